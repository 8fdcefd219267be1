"""Puts together a matrix that was copied from a PDF.

Its tall brackets arrive in pieces, as private or control characters. A star and the subscript under it arrive
one after the other, often on lines of their own.
"""

import math
import re

from cod_explorer.formats.reading.options import Refusal
from cod_explorer.formats.reading.source import pdf_layout
from cod_explorer.formats.reading.source.positions import Edit

_LEFT, _RIGHT = "\x02\x10\x12\x14\uf8eb-\uf8f0\uf8f1-\uf8f3", "\x01\x03\x11\x13\x15\uf8f6-\uf8fe"


def _bracket(private: str, drawn: str, *spelled: str) -> str:
    """Return the pattern of a tall bracket's pieces.

    Some programs give the pieces as the letters at their places in TeX's font.
    """
    lone = "|".join([rf"[{drawn}](?:\s*[{drawn}])+", *spelled])
    return rf"[{private}](?:\s*[{private}])*|(?<!\S)(?:{lone})(?!\S)"


_OPENING = re.compile(_bracket(_LEFT, "⎡⎢⎣⎛⎜⎝", r"2(?:\s*6)+\s*4(?=\s*\n)", r"0(?:\s*B)*\s*@"))
_CLOSING = re.compile(_bracket(_RIGHT, "⎤⎥⎦⎞⎟⎠", r"3(?:\s*7)+\s*5", r"1(?:\s*C)*\s*A"))
_ANY_PIECE = re.compile(rf"[{_LEFT}]|[⎡⎛]\s*[⎢⎣⎜⎝]|[6B0]\s*(?:4\s*\n|@)")
_FALLEN_STAR = re.compile(r"(?<=[^\W\d_])\s*([∗*])\s*([0-9]{1,2})(?![\w.(])|(?<=\w)[ \t]*\n[ \t]*∗(?!\s*[0-9])")
_FALLEN_INDEX = re.compile(r"(?<![^\W\d_]{2})(?<=[^\W\d_])[ \t]*\n[ \t]*([1-9][0-9]?)(?![\w.(])")
_BROKEN_LINE = re.compile(r"[^\W\d_]\s*∗[ \t]*\n[ \t]*[0-9]|\w[ \t]*\n[ \t]*∗[ \t]*\n|[a-z]\*\n[1-9]\s")
_FACTOR = re.compile(r"(?:(?<==)|^)\s*(?:1\s*√\s*([0-9]+)|√\s*1\s+([0-9]+)|1[ \t]*\n\s*([0-9]+))\s*$")
_EXPONENT = re.compile(r"\s*([TH∗†])(?=[ \t]*(?:[,.\n]|\(\d|$))")
_ROOT_BELOW = re.compile(r"√\s*([^\W\d_]\S*)\s+([0-9]+)(?!\S)|(?<!\S)(\S*\w∗?)\s*+√\s*\n\s*([0-9]+)")
_SMALL_BRACKETS = re.compile(r"(?m)^[ \t]*[(\[]([^()\[\]{};,&=\\\n]*+\n[^()\[\]{};,&=\\]*+)[)\]]")
_STAR_BEFORE_SUBSCRIPT = re.compile(r"[^\W\d_]∗[0-9]")  # as TeX sets them, and as nobody types them
COPIED = "The text seems copied from a PDF, which loses overlines without a trace. Opening the PDF itself does not"
_WIDE = 8  # spaces
_LOOK_BACK = 60  # characters
_LONGEST = 20_000  # characters: more than a page holds


class LostLayout(Refusal):
    """The copy does not determine its matrix. `guess` is the likeliest one, as plain text."""

    def __init__(self, message: str, offset: int, guess: str) -> None:
        super().__init__(message, offset)
        self.guess = guess


def has_stars_before_subscripts(text: str) -> bool:
    """Return whether the text has a sign of a copy from a PDF that needs no repair: z∗2 for z₂*."""
    return "∗" in text and bool(_STAR_BEFORE_SUBSCRIPT.search(text))


def repairs(text: str) -> list[Edit]:
    """Return the edits that turn each matrix copied from a PDF into [a b; c d]."""
    if text.isascii() and not re.search(r"[\x01-\x08\x10-\x15*@4]\s*\n|[\x01-\x08\x10-\x15]", text[:_LONGEST]):
        return []
    has_pieces = _ANY_PIECE.search(text)
    if len(text) >= _LONGEST:
        return _in_tall_brackets(text) if has_pieces else []
    if has_pieces and (edits := _laid_out(text) or _in_tall_brackets(text)):
        return edits
    return _in_small_brackets(text) or _without_brackets(text)


def _laid_out(text: str) -> list[Edit]:
    """Repair a copy that keeps the layout of the page: its two brackets stand on one line, far apart."""
    framed = re.findall(f"[{_LEFT}][^{_RIGHT}\n]{{0,200}}[{_RIGHT}]", text)
    is_wide = any(x.count(" ") >= _WIDE for x in framed)
    if not is_wide or not (found := pdf_layout.on_the_page(text, _LEFT, _RIGHT)):
        return []
    matrix = _written(found.rows) + found.exponent
    if not found.sure:
        raise _lost("where each part belongs", found.start, matrix)
    return [(found.start, found.stop, matrix)]


def _in_tall_brackets(text: str) -> list[Edit]:
    """Repair each matrix that stands between the pieces of two tall brackets."""
    edits, at = [], 0
    while opening := _OPENING.search(text, at):
        if not (closing := _CLOSING.search(text, opening.end(), opening.end() + _LONGEST)):
            break
        edits.append(_repaired(text, at, opening.span(), closing.span()))
        at = edits[-1][1]
    return edits


def _in_small_brackets(text: str) -> list[Edit]:
    """Repair each matrix whose brackets arrived whole, and whose inside fell apart."""
    edits, at = [], 0
    for small in _SMALL_BRACKETS.finditer(text):
        if _shows_copying(text, small):
            edits.append(_repaired(text, at, (small.start(), small.start(1)), (small.end(1), small.end())))
            at = edits[-1][1]
    return edits


def _without_brackets(text: str) -> list[Edit]:
    """Repair a lone matrix that has lost its brackets, and whose stars fell on lines of their own."""
    if not _BROKEN_LINE.search(text) or re.search(r"[\[{;&\\]", text):
        return []
    body = re.fullmatch(r"(?s)(?:.*=)?(.*?)(?:[,.\s]*\([0-9.]+\))?[,.\s]*", text)
    assert body
    return [(body.start(1), body.end(1), _matrix(body[1], body.start(1), " ", ""))]


def _repaired(text: str, earliest: int, opening: tuple[int, int], closing: tuple[int, int]) -> Edit:
    """Rewrite the matrix between these brackets, with the fraction before it and the exponent after it."""
    start, factor = _factor(text, max(earliest, opening[0] - _LOOK_BACK), opening[0])
    exponent = _EXPONENT.match(text, closing[1])
    after = "" if not exponent else "^H" if exponent[1] == "†" else f"^{exponent[1]}"
    matrix = _matrix(text[opening[1] : closing[0]], opening[1], factor, after)
    return start, exponent.end() if exponent else closing[1], matrix


def _shows_copying(text: str, matrix: re.Match[str]) -> bool:
    """Return whether the matrix was copied from a PDF.

    The brackets of one with two rows arrive whole, so only what fell apart tells it from a typed one.
    """
    factor = _FACTOR.search(text[max(0, matrix.start() - _LOOK_BACK) : matrix.start()])
    fell_apart = factor or _EXPONENT.match(text, matrix.end()) or _BROKEN_LINE.search(matrix[1])
    return bool(fell_apart and re.search("[∗−]", matrix[1]))


def _written(rows: list[list[str]]) -> str:
    return "[" + ";\n ".join(" ".join(row) for row in rows) + "]"


def _lost(what: str, offset: int, guess: str) -> LostLayout:
    """Return the refusal of a copy that does not show `what`."""
    return LostLayout(
        f"this matrix was copied from a PDF, and the copy does not show {what}.", offset, guess.strip()
    )


def _factor(text: str, earliest: int, stop: int) -> tuple[int, str]:
    """Return where the matrix starts with the fraction before it, and that fraction."""
    before = text[earliest:stop]
    if found := _FACTOR.search(before):
        return earliest + found.start(), f" 1/{found[3]} " if found[3] else f" 1/√{found[1] or found[2]} "
    if (rest := re.search(r"=([^=]*)$", before)) and len(lines := rest[1].strip().split("\n")) > 1:
        return earliest + rest.start(1), f" ({lines[0]})/({' '.join(lines[1:])})?"
    return earliest + len(before.rstrip()), " "


def _matrix(body: str, offset: int, factor: str, after: str) -> str:
    """Write the copied rows as [a b; c d]. A factor that ends in a question mark is itself a guess."""
    body = _FALLEN_STAR.sub(lambda found: f"{found[2] or ''}∗", body)
    body, roots = _ROOT_BELOW.subn(lambda x: f"{x[1] or x[3]}/√{x[2] or x[4]}", _FALLEN_INDEX.sub(r"\1", body))
    if columns := pdf_layout.column_by_column(body):
        raise _lost("whether it runs by rows or by columns", offset, _written(columns) + after)
    body = re.sub(r"(?<!\S)([−-])[ \t]*\n\s*", r"\1", body)
    lines = [" ".join(line.split()) for line in body.split("\n")]
    rows = [re.sub(r" ?\+ ?| ([−-]) ", lambda x: x[1] or "+", line).split() for line in lines]
    rows = [row for row in rows if row]
    cells = [cell for row in rows for cell in row]
    whole = len({len(row) for row in rows}) == 1 and (len(rows[0]) > 1 or not cells[2:] or "∗" not in body)
    if not whole and cells:
        width = _likely_width([len(row) for row in rows])
        rows = [cells[i : i + width] for i in range(0, len(cells), width)]
    matrix = factor.rstrip("?") + _written(rows) + after
    if cells and (not whole or roots or factor.endswith("?")):
        raise _lost("where its rows end" if not whole else "how its fractions were set", offset, matrix)
    return matrix


def _likely_width(widths: list[int]) -> int:
    """Return the width at whose multiples the lines end most surely, and of those the one nearest to a square."""
    total = sum(widths)
    ends = {sum(widths[: i + 1]) for i in range(len(widths))}
    fitting = [width for width in range(max(*widths, 2), total) if total % width == 0]

    def merit(width: int) -> tuple[bool, float]:
        return ends.issuperset(range(width, total, width)), -abs(width - math.sqrt(total) + 0.25)

    return max(fitting, key=merit, default=max(widths))
