"""gzip, which any model file may be packed with. The content decides, not the ending."""

import io

from ftq.budget import is_starvation
from ftq.errors import Where
from ftq.formats.text import HEAD_BYTES, head, refusal

GZIP_ENDING = ".gz"
_GZIP_MARK = b"\x1f\x8b"


def unpacked_name(path: str) -> str:
    """The path without a final ".gz", so that its ending tells the format."""
    return path[: -len(GZIP_ENDING)] if path.lower().endswith(GZIP_ENDING) else path


def unpack(content: bytes, most: int, where: Where) -> bytes | None:
    """The content, unpacked if it is gzipped; None if that has over `most` bytes. Raises ModelError."""
    if len(content) > most:
        return None
    if not content.startswith(_GZIP_MARK):
        return content
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            size = stream.seek(most + 1)  # measures without keeping, so a refusal takes no memory
            if size > most:
                return None
            stream.seek(0)
            return stream.read(size)
    except EOFError:
        raise refusal(*where, "the gzip file is cut short. Copy or pack it again.") from None
    except (OSError, zlib.error) as error:
        if is_starvation(error):
            raise MemoryError from None
        raise refusal(*where, "the gzip file is damaged. Copy or pack it again.") from None


def file_head(path: str) -> str:
    """The start of a file on disk as text, unpacked if it is gzipped and sound. Raises OSError."""
    with open(path, "rb") as stream:
        start = stream.read(HEAD_BYTES)
    if start.startswith(_GZIP_MARK):
        import zlib

        try:
            return head(zlib.decompressobj(wbits=31).decompress(start, HEAD_BYTES))
        except zlib.error:
            pass
    return head(start)
