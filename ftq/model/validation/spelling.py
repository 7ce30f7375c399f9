"""Finds the keyword that a word is a mistyping of. One that is merely similar may mean something else."""

from collections.abc import Iterable

_SHORT = 4  # one other letter makes another word of these: and, nand, pand; sin, sinh; rate, gate
_LONG = 9  # from here on, two slips leave a word recognisable


def intended_keyword(word: str, known: Iterable[str]) -> str:
    """The one keyword that `word` is a slip for, or ""."""
    slips = {keyword: _slips(word.lower(), keyword.lower()) for keyword in known}
    fewest = min((count for count in slips.values() if count is not None), default=None)
    nearest = [keyword for keyword, count in slips.items() if count is not None and count == fewest]
    return nearest[0] if len(nearest) == 1 else ""


def _slips(word: str, keyword: str) -> int | None:
    """How many typing mistakes lie between the two, or None if that is too many to be sure."""
    if keyword in (f"{word}-deviate", f"{word}-factor", f"define-{word}") or word == f"{keyword}-deviate":
        return 1
    word, keyword = ("".join(filter(str.isalnum, text)) for text in (word, keyword))
    if abs(len(word) - len(keyword)) > 2:
        return None
    count = _distance(word, keyword)
    if min(len(word), len(keyword)) < _SHORT:  # only swapped or doubled letters
        return count if count <= 1 and set(word) == set(keyword) else None
    if len(keyword) == _SHORT and word[0] != keyword[0] and set(word) != set(keyword):
        return None
    if count == 2 and word[:3] != keyword[:3]:  # another prefix is another word: undetected, max-order
        return None
    return count if count <= (2 if len(keyword) >= _LONG else 1) else None


def _distance(a: str, b: str) -> int:
    """The optimal string alignment distance: insertions, deletions, changes and swaps of neighbours."""
    rows = [list(range(len(b) + 1))]
    for i in range(1, len(a) + 1):
        row = [i]
        for j in range(1, len(b) + 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (a[i - 1] != b[j - 1])))
            if i > 1 and j > 1 and (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]):
                row[j] = min(row[j], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]
