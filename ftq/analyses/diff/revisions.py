"""Files as a git revision has them, read from the repository without touching the work tree.

Nothing that a user typed can be taken for an option of git: a revision is resolved once, behind
--end-of-options, and paths go to its standard input.
"""

import os
import posixpath
import re
import subprocess
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ftq.errors import UsageError
from ftq.limits.formats import MAX_MODEL_BYTES

# The revision ends at the first colon outside braces, as in main@{10:30}:model.yaml.
_REVISION_AND_PATH = re.compile(r"((?:[^:{]|\{[^}]*\})+):(.+)", re.DOTALL)
_DRIVE = re.compile(r"[A-Za-z]:[\\/]")


def split_revision(text: str) -> tuple[str, str] | None:
    """The revision and the path in REVISION:path. None for a file that exists, or a path on a drive."""
    match = None if os.path.lexists(text) or _DRIVE.match(text) else _REVISION_AND_PATH.fullmatch(text)
    return (match[1], match[2]) if match else None


class Revision(NamedTuple):
    """One revision of the repository that `folder` is in. `prefix` leads from its root to that folder."""

    name: str
    tree: str
    folder: str
    prefix: str

    def shown(self, path: str) -> str:
        """The name of a file in messages. Its "./" lets includes be found beside it, as on a disk."""
        return f"{self.name}:./{path}"

    def read(self, path: str) -> bytes | None:
        """The file at a path from the root, following links, or None. Enough is read to tell if too large."""
        if "\n" in path or "\0" in path or path.split("/")[0] in ("", "..", "."):
            return None
        with _start(self.folder, "cat-file", "--batch", "--follow-symlinks") as git:
            assert git.stdin and git.stdout
            git.stdin.write(os.fsencode(f"{self.tree}:{path}\n"))
            git.stdin.close()
            header = re.fullmatch(rb"[0-9a-f]+ blob ([0-9]+)\n", git.stdout.readline())
            return git.stdout.read(min(int(header[1]), MAX_MODEL_BYTES + 1)) if header else None

    def paths(self) -> list[str]:
        listed = _run(self.folder, "ls-tree", "-r", "-z", "--name-only", "--full-tree", self.tree)
        return listed.split("\0")[:-1]


def locate(name: str, path: str) -> tuple[Revision, str]:
    """The revision, and the path from its root. Raises UsageError if there is no such revision.

    As in git, a path starts at the root unless it starts with ./ or ../. If nothing is there, it is a path on
    the disk, which may lead into another repository.
    """
    if os.path.isabs(path) or path.split("/")[0] in (".", ".."):
        return locate_file(name, path)
    try:
        revision, from_root = _revision(name, os.curdir), posixpath.normpath(path)
        if revision.read(from_root) is not None:
            return revision, from_root
    except UsageError:
        pass  # the path may yet lead into a repository; if not, the same error follows
    return locate_file(name, path)


def locate_file(name: str, path: str) -> tuple[Revision, str]:
    """As `locate`, for a path on the disk. Neither the file nor its folder need exist there."""
    folder = os.path.dirname(os.path.abspath(path))
    while not os.path.isdir(folder):
        folder = os.path.dirname(folder)
    revision = _revision(name, folder)
    return revision, revision.prefix + os.path.relpath(path, folder).replace(os.sep, "/")


class RevisionFiles(Mapping[str, bytes]):
    """The files of one model, fetched when they are asked for: see `read_model`."""

    def __init__(self) -> None:
        self._revisions: dict[str, Revision] = {}  # by how their files' names start
        self._folders: list[str] = []  # of the files on the disk
        self._contents: dict[str, bytes | None] = {}

    def add(self, revision: Revision, path: str) -> str:
        """Serve a revision, and give the name under which this file of it is found."""
        self._revisions[revision.shown("")] = revision
        return revision.shown(path)

    def add_from_disk(self, path: str) -> str:
        """Serve a file on the disk, and those in its folder, which it may include."""
        self._folders += (os.path.realpath(path), os.path.realpath(os.path.dirname(path)))
        return path

    def __getitem__(self, name: str) -> bytes:
        if name not in self._contents:
            self._contents[name] = self._fetch(name)
        if (content := self._contents[name]) is None:
            raise KeyError(name)
        return content

    def __iter__(self) -> Iterator[str]:
        return (revision.shown(path) for revision in self._revisions.values() for path in revision.paths())

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def _fetch(self, name: str) -> bytes | None:
        for start, revision in self._revisions.items():
            if name.startswith(start):
                return revision.read(posixpath.normpath(name.removeprefix(start)))
        real = os.path.realpath(name)
        if os.path.isfile(real) and any(os.path.commonpath([real, one]) == one for one in self._folders):
            with open(real, "rb") as stream:
                return stream.read(min(os.path.getsize(real), MAX_MODEL_BYTES) + 1)
        return None


def _revision(name: str, folder: str) -> Revision:
    prefix = _run(folder, "rev-parse", "--show-prefix").removesuffix("\n")
    try:
        if name.startswith("-") or "\0" in name:
            raise UsageError
        tree = _run(folder, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{tree}}")
    except UsageError:
        hint = "In a shallow clone, fetch it first."
        raise UsageError(f'the repository has no revision "{name}". {hint}') from None
    return Revision(name, tree.strip(), folder, prefix)


def _start(folder: str, *arguments: str) -> "subprocess.Popen[bytes]":
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(["git", *arguments], cwd=folder, stdin=pipe, stdout=pipe, stderr=pipe)
    except OSError as error:
        raise UsageError(f"git cannot be run: {(error.strerror or str(error)).lower()}.") from None


def _run(folder: str, *arguments: str) -> str:
    with _start(folder, *arguments) as git:
        output, errors = git.communicate()
    if git.returncode:
        said = os.fsdecode(errors).partition("\n")[0].removeprefix("fatal: ").removesuffix(".")
        raise UsageError(f"git says: {said}.")
    return os.fsdecode(output)
