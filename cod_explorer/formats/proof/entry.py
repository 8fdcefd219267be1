"""One entry of O^H O (O^T O for an OD), worked out row by row.

Entry (a, b) is Σ_r conj(O[r, a]) · O[r, b]. Each row's product expands into monomials, and the terms of one
monomial in different rows either cancel or are left in the total.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.scalars import ZERO, Scalar
from cod_explorer.model.core.sparse import Cell, Terms
from cod_explorer.model.core.store import is_full
from cod_explorer.model.verify.as_written import as_written
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.gram import Quadratic, gram_entry
from cod_explorer.model.verify.gram_tolerance import Tolerance
from cod_explorer.model.verify.report import Report

Monomial = tuple[int, int]  # two slots, the lower first
_ROWS_WITH_ZEROS = 8  # up to this many rows, those whose product is 0 are listed too
_MOST_ROWS, _MOST_PRODUCTS, _MOST_IN_A_ROW = 64, 160, 25  # past these an entry fills pages, and is not read
_FOLLOWED_TERMS = 16  # that are shown of an entry too large to read: about one screen
_NOISE = 1e-14  # the share of a row's largest term that rounding may leave of terms that cancel within the row
_SLACK = 1.001  # a witness's tolerance is the largest error itself, which another order of summing may exceed


class Row(NamedTuple):
    """One row's part in an entry: two cells, of which the left is already conjugated, and their product."""

    number: int  # from 0
    left: Terms
    right: Terms
    terms: Quadratic
    is_whole: bool = True  # False if `terms` holds only some of the product's monomials


@dataclass(frozen=True, eq=False)
class WorkedEntry:
    """An entry with its rows and its total. If it is too large to read, the rows hold only a few monomials."""

    design: Design
    report: Report
    cell: Cell
    rows: list[Row]
    total: Quadratic  # as written, without what floating point leaves of 0
    wrong: list[Monomial]  # whose coefficient is not that of an orthogonal design, even allowing for rounding
    meeting_rows: int  # how many rows are nonzero in both columns
    is_whole: bool = True  # False if only a few monomials are followed
    rows_left_out: int = 0  # how many rows hold one of those, but are not among `rows`

    @property
    def is_diagonal(self) -> bool:
        return self.cell[0] == self.cell[1]

    def like_terms(self) -> dict[Monomial, list[Row]]:
        """Give the rows in which each monomial occurs."""
        found: dict[Monomial, list[Row]] = {}
        for row in self.rows:
            for monomial in row.terms:
                found.setdefault(monomial, []).append(row)
        return found

    def is_square(self, monomial: Monomial) -> bool:
        """Tell whether the monomial is |z|², or x² for a real variable."""
        return monomial[1] == self.design.kind.mirror(monomial[0])


def tolerance_for(report: Report) -> Tolerance:
    """Give the tolerance under which an expansion agrees with the verdict."""
    if report.witness:
        return replace(report.tolerances, share=_SLACK * report.tolerances.share)
    return report.tolerances


def telling_entry(design: Design) -> Cell:
    """Choose the entry to show first: a wrong one, or else one in which terms cancel. Both count from 0."""
    wrong = check(design).wrong
    if len(wrong):
        a, b = wrong[np.argmax(wrong[:, 0] != wrong[:, 1])].tolist()
        return a, b
    if is_full(design.store):
        return 0, min(1, design.shape[1] - 1)
    terms = design.store.as_terms()
    meets = (terms.row[1:] == terms.row[:-1]) & (terms.column[1:] != terms.column[:-1])
    if not meets.any():
        return 0, 0
    first = int(meets.argmax())
    return int(terms.column[first]), int(terms.column[first + 1])


def work_out(design: Design, cell: Cell) -> WorkedEntry:
    """Work out an entry of O^H O, whose row and column count from 0.

    >>> import cod_explorer as cod
    >>> worked = work_out(cod.parse("[z1 z2; -z2' z1']"), (0, 1))
    >>> [[row.number for row in rows] for rows in worked.like_terms().values()], worked.total
    ([[0, 1]], {})
    """
    report, (p, n) = check(design), design.shape
    if not all(0 <= x < n for x in cell):
        raise DesignError(f"There is no entry ({cell[0] + 1}, {cell[1] + 1}). Both numbers must be from 1 to {n}.")
    total = dict(sorted(gram_entry(design, *cell, tolerance_for(report)).items()))
    wrong = _wrong_on_diagonal(design, report, total, cell[0]) if cell[0] == cell[1] else list(total)
    if report.rounded:  # what the verdict puts down to rounding is still part of the sum
        total = dict(sorted(gram_entry(design, *cell, as_written(design).tolerances).items()))
    columns = _ColumnPair(design, cell)
    meeting = np.flatnonzero(columns.products)
    worked = WorkedEntry(design, report, cell, [], total, wrong, len(meeting))
    is_long = len(meeting) > _MOST_ROWS or columns.products.sum() > _MOST_PRODUCTS
    if is_long or columns.products.max() > _MOST_IN_A_ROW:
        return _with_few_monomials(worked, columns, meeting[:_FOLLOWED_TERMS].tolist())
    shown = range(p) if p <= _ROWS_WITH_ZEROS else meeting.tolist()
    return replace(worked, rows=[columns.row(r) for r in shown])


def _wrong_on_diagonal(design: Design, report: Report, total: Quadratic, column: int) -> list[Monomial]:
    """List the products that should not be there, and then the squares that are absent or of another weight."""
    squares = {(design.kind.slot(i), design.kind.slot(i, True)): None for i in range(len(design.variables))}
    strays = [x for x in total if x not in squares]

    def off_by_more_than(limit: float) -> list[Monomial]:
        gaps = ((x, total[x] - report.usual_weight if x in total else None) for x in squares)
        return [x for x, gap in gaps if gap is None or (bool(gap) if report.exact else abs(complex(gap)) > limit)]

    if not (report.rounded and report.complete):
        return strays + off_by_more_than(report.tolerance)
    # Each rounded weight has a tolerance of its own, so only the check can tell whether any is off.
    if not (report.wrong == column).all(1).any():
        return []
    return strays + off_by_more_than(report.tolerance) or off_by_more_than(report.tolerances.narrowest)


class _ColumnPair:
    """The two columns of an entry, with the left one conjugated unless the design is an OD."""

    def __init__(self, design: Design, cell: Cell) -> None:
        self.kind, self.store = design.kind, design.store.take(1, np.array(cell))
        rows, sides, slots, _ = self.store.listing()
        self._left = rows[sides == 0], self.kind.mirror(slots[sides == 0])
        self._right = rows[sides == 1], slots[sides == 1]
        counts = [np.bincount(side[0], minlength=design.shape[0]) for side in (self._left, self._right)]
        self.products = counts[0] * counts[1]  # how many pairs of terms each row multiplies

    def cells(self, r: int) -> tuple[Terms, Terms]:
        """Give the two cells of row r, as they are multiplied."""
        left = self.store.cell(r, 0)
        if self.kind is not Kind.OD:
            left = sorted((self.kind.mirror(slot), value.conjugate()) for slot, value in left)
        return left, self.store.cell(r, 1)

    def row(self, r: int) -> Row:
        """Expand the product of the two cells of row r."""
        left, right = self.cells(r)
        terms: Quadratic = {}
        for s, x in left:
            for t, y in right:
                monomial = min(s, t), max(s, t)
                terms[monomial] = terms.get(monomial, ZERO) + x * y
        return Row(r, left, right, _without_zeros(sorted(terms.items())))

    def part_of_row(self, r: int, monomials: Iterable[Monomial]) -> Row:
        """Give a row with these monomials alone, without expanding all of it."""
        if self.products[r] == 1:
            return self.row(r)
        left, right = self.cells(r)
        x, y = dict(left), dict(right)
        terms = [
            ((s, t), sum((x[i] * y[j] for i, j in {(s, t), (t, s)} if i in x and j in y), ZERO))
            for s, t in monomials
        ]
        return Row(r, left, right, _without_zeros(terms), is_whole=False)

    def monomials(self, r: int) -> Iterator[Monomial]:
        """Yield the monomial of each pair of terms in row r, without multiplying their coefficients."""
        left, right = self.cells(r)
        return ((min(s, t), max(s, t)) for s, _ in left for t, _ in right)

    def rows_with(self, monomial: Monomial) -> np.ndarray:
        """Give the numbers of the rows whose product has this monomial."""
        (left_rows, left_slots), (right_rows, right_slots) = self._left, self._right
        one, other = (
            np.intersect1d(left_rows[left_slots == s], right_rows[right_slots == t])
            for s, t in (monomial, monomial[::-1])
        )
        return np.union1d(one, other)


def _without_zeros(terms: list[tuple[Monomial, Scalar]]) -> Quadratic:
    """Drop the terms that are 0, or in floating point no more than noise beside the largest."""
    floor = _NOISE * max((abs(complex(x)) for _, x in terms), default=0.0)
    return {monomial: x for monomial, x in terms if (x if x.exact else abs(complex(x)) > floor)}


def _with_few_monomials(worked: WorkedEntry, columns: _ColumnPair, first_rows: list[int]) -> WorkedEntry:
    """Follow as many monomials through their rows as can be read, the wrong ones first."""
    present = (x for x in worked.wrong if x in worked.total)
    candidates = chain(present, *map(columns.monomials, first_rows))
    followed: dict[Monomial, np.ndarray] = {}
    for monomial in islice(candidates, _FOLLOWED_TERMS):
        rows = columns.rows_with(monomial)
        if followed and len(rows) + sum(map(len, followed.values())) > _FOLLOWED_TERMS:
            break
        followed[monomial] = rows
    numbers = np.unique(np.concatenate(list(followed.values())))
    shown = [columns.part_of_row(r, followed) for r in numbers[:_FOLLOWED_TERMS].tolist()]
    left_out = len(numbers) - len(shown)
    return replace(worked, rows=[x for x in shown if x.terms], is_whole=False, rows_left_out=left_out)
