"""Reads a copy from a PDF that keeps its place on the page, or that runs column by column."""

import re
from dataclasses import dataclass

_PROSE = re.compile(r"[^\W\d_]{3}")
_STAR_FIRST = re.compile(r"∗([0-9]+)")
_TOKEN = re.compile(r"[^\s\x01-\x15\uf8eb-\uf8fe]+")


@dataclass(frozen=True)
class LaidOutMatrix:
    """The cells that stand between two brackets, with the lines that they take and the exponent after them."""

    start: int
    stop: int
    rows: list[list[str]]
    exponent: str
    sure: bool  # every line was a whole row, and nothing but a name stood beside them


def on_the_page(text: str, left: str, right: str) -> LaidOutMatrix | None:
    """Find the matrix in a text whose two brackets share a line. `left` and `right` match their pieces."""
    lines = text.split("\n")
    framed = [i for i, line in enumerate(lines) if re.search(f"[{left}].*[{right}]", line)]
    if not framed:
        return None
    first = min(x.start() for line in lines if (x := re.search(f"[{left}]", line)))
    last = max(x.start() for line in lines for x in re.finditer(f"[{right}]", line))

    def belongs(i: int) -> bool:
        return 0 <= i < len(lines) and bool(lines[i].strip()) and not _PROSE.search(lines[i])

    top = bottom = framed[0]
    while belongs(top - 1):
        top -= 1
    while belongs(bottom + 1):
        bottom += 1
    tokens = [(i, x) for i in range(top, bottom + 1) for x in _TOKEN.finditer(lines[i]) if not _PROSE.search(x[0])]
    inside = [(i, x) for i, x in tokens if first <= x.start() < last and "=" not in x[0]]
    beside = [x[0] for i, x in tokens if x.start() < first or "=" in x[0]] if belongs(framed[0]) else ["?"]
    after = [x[0] for _, x in tokens if x.start() >= last and not re.fullmatch(r"[,.]?(?:\([0-9.]+\))?", x[0])]
    rows = [row for i in range(top, bottom + 1) if (row := [_cell(x[0]) for j, x in inside if j == i])]
    if not rows:
        return None
    even = len({len(row) for row in rows}) == 1 and len(rows[0]) > 1
    exponent = f"^{after[0]}" if after in (["T"], ["H"], ["∗"]) else ""
    named = re.fullmatch(r"(?:\w{1,3} ?=)?", " ".join(beside))
    sure = even and bool(named) and bool(exponent or not after) and not any("√" in x[0] for _, x in inside)
    start = sum(len(line) + 1 for line in lines[:top])
    stop = start + len("\n".join(lines[top : bottom + 1]))
    return LaidOutMatrix(start, stop, rows if even else _by_columns([x for _, x in inside]), exponent, sure)


def _cell(token: str) -> str:
    """Put a star behind the subscript that it came before."""
    return _STAR_FIRST.sub(r"\1∗", token)


def _by_columns(tokens: list[re.Match[str]]) -> list[list[str]]:
    """Return the rows of cells, given that tokens which overlap stand in one column."""
    columns: list[list[re.Match[str]]] = []
    for token in sorted(tokens, key=lambda x: x.start()):
        if not columns or token.start() > max(x.end() for x in columns[-1]):
            columns.append([])
        columns[-1].append(token)
    return transposed([[_cell(x[0]) for x in tokens if x in column] for column in columns])


def transposed(columns: list[list[str]]) -> list[list[str]]:
    """Turn columns into rows. A question mark stands where a column is short."""
    height = max(map(len, columns))
    return [[column[r] if r < len(column) else "?" for column in columns] for r in range(height)]


def column_by_column(body: str) -> list[list[str]] | None:
    """Return the rows of a copy in which blank lines part the columns, or None if it is no such copy."""
    blocks = [block.split("\n") for block in re.split(r"\n[ \t]*\n", body)]
    columns = [
        [x.strip() for x in block if x.strip() and "=" not in x and not _PROSE.search(x)] for block in blocks
    ]
    columns = [column for column in columns if column]
    is_even = len({len(column) for column in columns}) == 1
    return transposed(columns) if is_even and columns[1:] and columns[0][1:] else None
