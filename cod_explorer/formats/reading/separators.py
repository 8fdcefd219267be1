"""Cuts a text at the separators that stand outside all brackets."""

import re
from collections.abc import Iterator
from functools import cache

from cod_explorer.model.core import limits, progress


@cache
def _splitter(separator: str, opening: str, closing: str) -> re.Pattern[str]:
    """Return the pattern that finds each separator and each bracket."""
    return re.compile(f"(?P<cut>{separator})|(?P<open>[{re.escape(opening)}])|[{re.escape(closing)}]")


@cache
def _enclosing(separator: str) -> re.Pattern[str]:
    """Return the pattern of a bracket that may hold the separator. Without one, a plain split is right."""
    return re.compile(rf"[(\[{{](?:(?!{separator})[^()\[\]{{}}])*+(?![)\]}}])")


def _cuts(text: str, separator: str, start: int, opening: str, closing: str) -> Iterator[re.Match[str]]:
    """Yield the separators from `start` on that no bracket encloses."""
    depth = 0
    for match in _splitter(separator, opening, closing).finditer(text, start):
        if match.lastgroup != "cut":
            depth = depth + 1 if match.lastgroup == "open" else max(depth - 1, 0)
        elif not depth:
            yield match


def pieces(text: str, separator: str, opening: str = "([{", closing: str = ")]}") -> list[tuple[int, str]]:
    """Return the offset and the text of each piece between the separators that no bracket encloses."""
    found, start = [], 0
    for match in _cuts(text, separator, 0, opening, closing):
        found.append((start, text[start : match.start()]))
        start = match.end()
        if len(found) % 4096 == 0:
            limits.require_sparse(1, len(found))
            progress.report(start / len(text))
    return [*found, (start, text[start:])]


def closing_bracket(text: str, start: int, opening: str = "([{", closing: str = ")]}") -> int:
    """Return the offset of the bracket that closes the one before `start`, or else the length of the text."""
    match = next(_cuts(text, f"(?=[{re.escape(closing)}])", start, opening, closing), None)
    return match.start() if match else len(text)


def cut(text: str, separator: str) -> list[str]:
    """Return the stripped pieces between the separators, which are a pattern without groups."""
    if not _splits_plainly(text, separator):
        return [piece.strip() for _, piece in pieces(text, separator)]
    return list(map(str.strip, text.split(separator) if len(separator) == 1 else re.split(separator, text)))


def words_of(text: str) -> list[str]:
    """Return the pieces between spaces, none of which is empty."""
    return text.split() if _splits_plainly(text, r"\s") else list(filter(None, cut(text, r"\s+")))


def _splits_plainly(text: str, separator: str) -> bool:
    """Return whether no bracket holds the separator, so that the much quicker `str.split` is right."""
    return len(text) <= limits.MAX_SIDE and not _enclosing(separator).search(text)
