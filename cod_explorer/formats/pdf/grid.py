"""Sorts terms into the rows and columns of a matrix, by their axes and the gaps between them."""

import re
from bisect import bisect
from itertools import dropwhile, pairwise
from typing import NamedTuple

from cod_explorer.formats.pdf.alphabet import DOTS, RELATIONS
from cod_explorer.formats.pdf.formulas import SAME_LINE, SCRIPT_SIZE, UNKNOWN, Term, latex_of
from cod_explorer.formats.pdf.geometry import Box, separate_runs

# All in ems. TeX leaves 1 between columns, 0.4 in a small matrix, and 0.22 on each side of an operator.
_WIDE_GAP = 0.62  # parts any two terms
_NARROW_GAP = 0.32  # parts two terms unless an operator joins them
_SIGN_BIAS = 0.2  # a minus that is this much nearer to what follows it is a sign, and no operator
_OVERHANG = 0.12  # by which the tail of a slanted j or f reaches back towards an operator
_LEAST_SHARE = 0.55  # of the widest gap between columns, for a narrow one to count too
_LEAST_SHARE_AT_SIGNS = 0.75  # for any gap, if each row goes on with what may be an operator
_LEAST_PITCH = 0.7  # from one row to the next
_WORD = re.compile("(?!real|imag|conj|sqrt)(?<![A-Za-z])[A-Za-z][a-z]{3}|[TR][xX]|[Aa]nt")
_OPERATORS = f"+-±·×/⊗⊕,{RELATIONS}"


class _Gap(NamedTuple):
    """The space between two neighbours in a row."""

    left: float
    right: float
    ends_entry: bool


class Grid(NamedTuple):
    cells: list[list[str]]  # LaTeX
    problem: str  # why the cells cannot be trusted, or "" if they can
    is_plausible: bool  # False for one line with limits or stray marks, such as a sum in parentheses

    @property
    def shape(self) -> tuple[int, int] | None:
        """Give the rows and columns, unless dots or holes leave them in doubt."""
        is_in_doubt = self.problem and any(not cell or r"\cdots" in cell for row in self.cells for cell in row)
        return None if is_in_doubt else (len(self.cells), len(self.cells[0]))

    @property
    def latex(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.cells)]
        rows = (" & ".join(map(str.rjust, row, widths)) for row in self.cells)
        return "\\begin{bmatrix}\n" + " \\\\\n".join(rows) + "\n\\end{bmatrix}"


def grid_of(terms: list[Term]) -> Grid:
    """Lay out at least one term. The grid has a problem unless each term has one evident place in it."""
    em = max(term.size for term in terms)
    rows = _rows(terms, em)
    borders = _borders(rows, em)
    cells: list[list[list[Term]]] = [[[] for _ in range(len(borders) + 1)] for _ in rows]
    for row, line in zip(rows, cells):
        for term in row:
            line[bisect(borders, term.box.x)].append(term)
    texts = [[latex_of(cell).replace(DOTS, r"\cdots ").strip() for cell in line] for line in cells]
    problem = _problem(texts, cells, em)
    return Grid(texts, problem, _is_plausible(cells, em, bool(problem)))


def _is_plausible(cells: list[list[list[Term]]], em: float, has_problem: bool) -> bool:
    """Tell whether the cells are meant as a matrix. With a problem, that takes two full rows or dots."""
    side = min(len(cells), len(cells[0]))
    if not has_problem:
        return side > 1

    def is_full_size(term: Term) -> bool:
        return term.size > SCRIPT_SIZE * em and term.nucleus != UNKNOWN

    full_rows = [line for line in cells if sum(any(map(is_full_size, cell)) for cell in line) > 1]
    has_dots = any(term.nucleus == DOTS for line in cells for cell in line for term in cell)
    return len(full_rows) > 1 or (side > 2 and has_dots and bool(cells[0][0] or cells[-1][-1]))


def without_headings(terms: list[Term]) -> list[Term]:
    """Leave out the first rows of a table if each of their cells has a word, and then such a first column."""
    em = max(term.size for term in terms)

    def cells_of(row: list[Term]) -> list[list[Term]]:
        runs = separate_runs(((term.box.left, term.box.right) for term in row), _WIDE_GAP * em)
        return [[term for term in row if left <= term.box.x <= right] for left, right in runs]

    def has_word(cell: list[Term]) -> bool:
        return bool(_WORD.search("".join(term.nucleus if len(term.nucleus) == 1 else " " for term in cell)))

    rows = list(dropwhile(lambda row: all(map(has_word, row)), map(cells_of, _rows(terms, em))))
    has_labels = all(len(row) > 1 and has_word(row[0]) for row in rows)
    return [term for row in rows for cell in row[has_labels:] for term in cell] or terms


def _rows(terms: list[Term], em: float) -> list[list[Term]]:
    """Group the terms by their axes. Dots lie on none, and join the nearest row unless they make their own."""
    rows: list[list[Term]] = []
    for term in sorted(terms, key=lambda term: (term.nucleus in (DOTS, UNKNOWN), term.axis)):
        reach = (_LEAST_PITCH if term.nucleus in (DOTS, UNKNOWN) else 2 * SAME_LINE) * em
        row = min(rows, key=lambda row: abs(row[0].axis - term.axis), default=None)
        if row and abs(row[0].axis - term.axis) < reach:
            row.append(term)
        else:
            rows.append([term])
    return [sorted(row, key=lambda term: term.box.left) for row in sorted(rows, key=lambda row: row[0].axis)]


def _borders(rows: list[list[Term]], em: float) -> list[float]:
    """Give the places between the columns: the white strips at which an entry ends in every row.

    Columns are spaced alike. So a narrow strip beside much wider ones is a space within the entries.
    """
    gaps = [gap for row in rows for gap in _gaps(row, em)]
    runs = separate_runs(((x.box.left, x.box.right) for row in rows for x in row), _NARROW_GAP * em / 2)
    strips = {(left + right) / 2: right - left for (_, left), (right, _) in pairwise(runs)}  # middle: width
    widths = {x: strips[x] for x in strips if all(gap.ends_entry for gap in gaps if gap.left < x < gap.right)}
    widest = max(widths.values(), default=0)

    def least_width(x: float) -> float:
        following = (next((term.nucleus for term in row if term.box.x > x), "") for row in rows)
        if all(nucleus in ("+", "-") for nucleus in following):
            return _LEAST_SHARE_AT_SIGNS * widest
        return min(_WIDE_GAP * em, _LEAST_SHARE * widest)

    return [x for x, width in widths.items() if width >= least_width(x)]


def _gaps(row: list[Term], em: float) -> list[_Gap]:
    """List the gaps in a row. An entry ends at a wide one, and at a narrow one that no operator bridges."""
    gaps = []
    for before, term, after in zip(row, row[1:], [*row[2:], None]):
        width = (term.box.left - before.box.right) / em
        bias = _SIGN_BIAS + (_OVERHANG if after and after.nucleus in ("j", "f") else 0)
        is_sign = term.nucleus in "+-" and after and (after.box.left - term.box.right) / em < width - bias
        is_joined = before.nucleus in _OPERATORS or (term.nucleus in _OPERATORS and not is_sign)
        gaps.append(_Gap(before.box.right, term.box.left, width > (_WIDE_GAP if is_joined else _NARROW_GAP)))
    return gaps


def _problem(texts: list[list[str]], cells: list[list[list[Term]]], em: float) -> str:
    """Name the first reason to distrust the layout, or give "" if there is none."""
    places = [(r, c) for r, row in enumerate(cells) for c in range(len(row))]
    for r, c in places:
        if UNKNOWN in texts[r][c]:
            return f"Row {r + 1}, column {c + 1} has ink that could not be explained."
    if any(term.nucleus == DOTS for r, c in places for term in cells[r][c]):
        return "It has dots in place of entries."
    pitches = [b - a for a, b in pairwise(next(cell for cell in row if cell)[0].axis for row in cells)]
    if pitches and min(pitches) < _LEAST_PITCH * em:
        return f"Something stands between the rows, near row {pitches.index(min(pitches)) + 1}."
    for r, c in places:
        if any(gap.ends_entry for gap in _gaps(cells[r][c], em)):
            return f"The columns cannot be told apart in row {r + 1}."
    is_diagonal = len(cells) == len(cells[0]) and all(cells[i][i] for i in range(len(cells)))
    for r, c in places:
        if not (cells[r][c] or is_diagonal):
            return f"Row {r + 1}, column {c + 1} is empty. It may mean 0, or an entry may run over two lines."
    return ""


def looks_like_matrix(boxes: list[Box], em: float) -> bool:
    """Tell from the places of the ink alone whether it has two columns, each of two lines or more."""
    columns = separate_runs(((box.left, box.right) for box in boxes), _WIDE_GAP * em)
    lines = (
        separate_runs(((b.top, b.bottom) for b in boxes if left <= b.x <= right), 0) for left, right in columns
    )
    return sum(len(runs) > 1 for runs in lines) > 1
