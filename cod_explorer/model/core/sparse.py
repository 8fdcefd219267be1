"""Storage by terms, for designs that are exact or mostly zero.

A term is a row, a column, a slot (which symbol: z1, z1*, z2, …) and a code into a palette of the distinct
coefficients. Even a huge design has few of those, so exact arithmetic costs next to nothing.
"""

from __future__ import annotations

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from cod_explorer.model.core import limits
from cod_explorer.model.core.exact_arrays import Array, Exact, concatenate
from cod_explorer.model.core.scalars import ONE, ZERO, Scalar, Surd

Cell = tuple[int, int]
Terms = Sequence[tuple[int, Scalar]]  # (slot, coefficient)
Palette = Sequence[Scalar]
_DENSE_RESULT = 2**21  # cells up to which `combine` returns a plain array
_FEW_PAIRS = 64  # pairs of coefficients that are quicker to work out than to sort


class Listing(NamedTuple):
    """A listing holds coefficients as floats with their places, in the order of (row, column, slot)."""

    row: np.ndarray
    column: np.ndarray
    slot: np.ndarray
    value: np.ndarray


def ranges(starts: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """List all (i, j) with starts[i] ≤ j < starts[i] + counts[i], as two arrays."""
    ends = np.cumsum(counts)
    # This is np.repeat(np.arange(len(counts)), counts), but that holds the interpreter, and so stalls the window.
    owner = np.cumsum(np.bincount(ends)[:-1])
    return owner, np.arange(len(owner)) + (starts - ends + counts)[owner]


def run_starts(keys: np.ndarray) -> np.ndarray:
    """Return where each run of equal keys begins."""
    return np.flatnonzero(np.concatenate([np.ones(min(len(keys), 1), bool), keys[1:] != keys[:-1]]))


def _pairwise(
    operation: Callable[[Scalar, Scalar], Scalar], a: np.ndarray, left: Palette, b: np.ndarray, right: Palette
) -> tuple[np.ndarray, list[Scalar]]:
    """Return codes and a palette of operation(left[a], right[b]), with one calculation for each distinct pair."""
    codes = a.astype(np.int64) * len(right) + b
    pairs: Sequence[int] = range(len(left) * len(right))
    if len(pairs) > _FEW_PAIRS:
        distinct, codes = np.unique(codes, return_inverse=True)
        pairs = distinct.tolist()
    results: dict[Scalar, int] = {}
    merged = [
        results.setdefault(operation(left[pair // len(right)], right[pair % len(right)]), len(results))
        for pair in pairs
    ]
    return np.array(merged, np.int32)[codes], list(results)


@dataclass(frozen=True, eq=False)
class Sparse:
    """The store lists terms by (row, column, slot), none twice and none zero. `Store` explains its methods."""

    shape: Cell
    slots: int
    row: np.ndarray
    column: np.ndarray
    slot: np.ndarray
    code: np.ndarray
    palette: tuple[Scalar, ...]

    @staticmethod
    def build(shape: Cell, slots: int, row: Any, column: Any, slot: Any, code: Any, palette: Palette) -> Sparse:
        """Sort terms, add up those that fall together, and drop the zeros."""
        limits.require_sparse(*shape, terms=len(row))
        row, column, slot, code = (np.asarray(x, np.int32) for x in (row, column, slot, code))
        key = (row.astype(np.int64) * shape[1] + column) * max(slots, 1) + slot
        order = np.argsort(key, kind="stable")
        key, code, palette = key[order], code[order], list(palette)
        while len(starts := run_starts(key)) < len(key):
            _, place = ranges(0 * starts, np.diff(starts, append=len(key)))
            second = np.flatnonzero(place % 2)
            codes, sums = _pairwise(operator.add, code[second - 1], palette, code[second], palette)
            code[second - 1] = codes + len(palette)
            palette += sums
            key, code, order = (x[place % 2 == 0] for x in (key, code, order))
        distinct: dict[Scalar, int] = {}
        recode = np.full(len(palette), -1, np.int32)
        used = [i for i in np.flatnonzero(np.bincount(code)).tolist() if palette[i]]
        recode[used] = [distinct.setdefault(palette[i], len(distinct)) for i in used]
        code = recode[code]
        order, code = order[code >= 0], code[code >= 0]
        return Sparse(shape, slots, row[order], column[order], slot[order], code, tuple(distinct))

    @staticmethod
    def of_cells(shape: Cell, slots: int, cells: Mapping[Cell, Terms]) -> Sparse:
        palette: dict[Scalar, int] = {}
        table = [
            (r, c, slot, palette.setdefault(value, len(palette)))
            for (r, c), terms in cells.items()
            for slot, value in terms
        ]
        row, column, slot, code = np.array(table, np.int32).reshape(-1, 4).T
        return Sparse.build(shape, slots, row, column, slot, code, list(palette))

    @staticmethod
    def of_codes(codes: np.ndarray, palette: Palette) -> Sparse:
        """Make the single matrix palette[codes]."""
        row, column = np.indices(codes.shape).reshape(2, -1)
        return Sparse.build(codes.shape, 1, row, column, 0 * row, codes.ravel(), palette)

    @staticmethod
    def monomial(rows: np.ndarray, codes: np.ndarray, palette: Palette) -> Sparse:
        """Make the square matrix whose column j holds palette[codes[j]], in row rows[j]."""
        n = len(rows)
        return Sparse.build((n, n), 1, rows, np.arange(n), np.zeros(n), codes, palette)

    @property
    def terms(self) -> int:
        return len(self.row)

    @cached_property
    def exact(self) -> bool:
        return all(value.exact for value in self.palette)

    @cached_property
    def is_real(self) -> bool:
        return all(value.is_real for value in self.palette)

    @cached_property
    def numbers(self) -> np.ndarray:
        return np.array([complex(value) for value in self.palette], complex)

    @cached_property
    def _surds(self) -> Exact:
        """Return the palette, followed by 0, as an exact array."""
        return Exact.of([*self.palette, ZERO])

    @cached_property
    def radicals(self) -> set[int]:
        return {r for value in self.palette if isinstance(value, Surd) for r, _ in value.parts}

    @cached_property
    def row_starts(self) -> np.ndarray:
        return np.searchsorted(self.row, np.arange(self.shape[0] + 1, dtype=np.int32))

    @cached_property
    def error(self) -> float:
        return max((value.error for value in self.palette), default=0.0)

    @property
    def shared_error(self) -> None:
        return None

    def cell(self, r: int, c: int) -> Terms:
        start, stop, columns = self.row_starts.item(r), self.row_starts.item(r + 1), self.column.data
        places = range(bisect_left(columns, c, start, stop), bisect_right(columns, c, start, stop))
        return [(self.slot.item(i), self.palette[self.code.item(i)]) for i in places]

    def used_slots(self) -> np.ndarray:
        return np.bincount(self.slot, minlength=self.slots) > 0

    def row_counts(self) -> np.ndarray:
        return np.diff(self.row_starts)

    def listing(self) -> Listing:
        return Listing(self.row, self.column, self.slot, self.numbers[self.code])

    def cell_starts(self) -> np.ndarray:
        """Return the place of the first term of each nonzero cell."""
        return run_starts(self.row * np.int64(self.shape[1]) + self.column)

    def leaders(self) -> tuple[Listing, np.ndarray]:
        starts = self.cell_starts()
        counts = np.diff(starts, append=self.terms)
        if len(starts) < self.terms:
            sizes = np.abs(self.numbers)[self.code]
            is_smaller = sizes < np.repeat(np.maximum.reduceat(sizes, starts), counts)
            starts = np.minimum.reduceat(np.where(is_smaller, self.terms, np.arange(self.terms)), starts)
        return Listing(
            self.row[starts], self.column[starts], self.slot[starts], self.numbers[self.code[starts]]
        ), counts

    def as_terms(self) -> Sparse:
        return self

    def few_values(self, most: int) -> Sparse | None:
        return self if len(self.palette) <= most else None

    def values(self, exact: bool) -> Array:
        """Return the coefficient of each term."""
        return (self._surds if exact else self.numbers)[self.code]

    def stack(self, exact: bool = False) -> Array:
        limits.require_dense(self.slots, *self.shape)
        codes = np.full((self.slots, *self.shape), len(self.palette), np.int32)
        codes[self.slot, self.row, self.column] = self.code
        return (self._surds if exact else concatenate([self.numbers, np.zeros(1)]))[codes]

    def matrix(self, slot: int) -> np.ndarray:
        limits.require_dense(1, *self.shape)
        matrix, mine = np.zeros(self.shape, complex), self.slot == slot
        matrix[self.row[mine], self.column[mine]] = self.numbers[self.code[mine]]
        return matrix

    def combine(self, weights: np.ndarray) -> Any:
        values = self.numbers[self.code] * weights[self.slot]
        if self.shape[0] * self.shape[1] > _DENSE_RESULT:
            from scipy.sparse import csr_array

            mine = values != 0
            return csr_array((values[mine], (self.row[mine], self.column[mine])), self.shape)
        total = np.zeros(self.shape, complex)
        np.add.at(total, (self.row, self.column), values)
        return total

    def only(self, slot: int) -> Sparse:
        return self.substituted([[(0, ONE)] if s == slot else [] for s in range(self.slots)], 1)

    def conjugated(self) -> Sparse:
        return self.recoloured(lambda value: value.conjugate())

    def dual(self) -> Sparse:
        shape = self.shape[0], self.slots
        return Sparse.build(shape, self.shape[1], self.row, self.slot, self.column, self.code, self.palette)

    def transposed(self) -> Sparse:
        shape = self.shape[1], self.shape[0]
        return Sparse.build(shape, self.slots, self.column, self.row, self.slot, self.code, self.palette)

    def recoloured(self, function: Callable[[Scalar], Scalar]) -> Sparse:
        """Replace every coefficient by its image under the function."""
        palette = tuple(function(value) for value in self.palette)
        if all(palette) and len(set(palette)) == len(palette):  # no terms vanish and no codes merge
            return replace(self, palette=palette)
        return Sparse.build(self.shape, self.slots, self.row, self.column, self.slot, self.code, palette)

    def take(self, axis: int, lines: np.ndarray) -> Sparse:
        shape = (self.shape[0], len(lines)) if axis else (len(lines), self.shape[1])
        index = [self.row, self.column]
        # The new places, grouped by the old line that fills them. A term goes to every place of its line.
        places = np.flatnonzero(lines >= 0)
        places = places[np.argsort(lines[places], kind="stable")]
        copies = np.bincount(lines[places], minlength=self.shape[axis])
        wanted = np.flatnonzero((copies > 0)[index[axis]])
        old = index[axis][wanted]
        limits.require_sparse(*shape, terms=int(copies[old].sum()))
        term, place = ranges((np.cumsum(copies) - copies)[old], copies[old])
        term = wanted[term]
        index[axis], index[1 - axis] = places[place], index[1 - axis][term]
        return Sparse.build(shape, self.slots, index[0], index[1], self.slot[term], self.code[term], self.palette)

    def scaled(self, axis: int, codes: np.ndarray, factors: Palette) -> Sparse:
        if len(used := np.flatnonzero(np.bincount(codes))) == 1:
            return self.recoloured(lambda value: value * factors[used[0]])
        lines = self.column if axis else self.row
        code, palette = _pairwise(operator.mul, self.code, self.palette, codes[lines], factors)
        return Sparse.build(self.shape, self.slots, self.row, self.column, self.slot, code, palette)

    def substituted(self, images: Sequence[Terms], slots: int) -> Sparse:
        table = Sparse.of_cells((1, len(images)), slots, {(0, s): image for s, image in enumerate(images)})
        starts = np.searchsorted(table.column, np.arange(len(images) + 1))
        mine, theirs = ranges(starts[self.slot], np.diff(starts)[self.slot])
        code, palette = _pairwise(operator.mul, self.code[mine], self.palette, table.code[theirs], table.palette)
        return Sparse.build(
            self.shape, slots, self.row[mine], self.column[mine], table.slot[theirs], code, palette
        )

    def product_terms(self, right: Sparse) -> int:
        return int(right.row_counts()[self.column].sum())

    def product(self, right: Sparse) -> Sparse:
        """Multiply the matrices. One of the two stores has a single slot, and counts as constant."""
        mine, theirs = ranges(right.row_starts[self.column], right.row_counts()[self.column])
        code, palette = _pairwise(operator.mul, self.code[mine], self.palette, right.code[theirs], right.palette)
        shape, slot = (self.shape[0], right.shape[1]), self.slot[mine] + right.slot[theirs]
        return Sparse.build(
            shape, self.slots * right.slots, self.row[mine], right.column[theirs], slot, code, palette
        )

    def plus(self, other: Sparse, kept: np.ndarray | slice = slice(None)) -> Sparse:
        """Add the other's terms to those of ours that are kept."""
        ours = self.row, self.column, self.slot, self.code
        theirs = other.row, other.column, other.slot, other.code + len(self.palette)
        row, column, slot, code = (np.concatenate([a[kept], b]) for a, b in zip(ours, theirs))
        return Sparse.build(self.shape, self.slots, row, column, slot, code, self.palette + other.palette)

    def cleared(self, rows: range, columns: range) -> Sparse:
        outside = (self.row < rows.start) | (self.row >= rows.stop)
        outside |= (self.column < columns.start) | (self.column >= columns.stop)
        return self.plus(Sparse.of_cells(self.shape, self.slots, {}), outside)

    def with_cells(self, cells: Mapping[Cell, Terms]) -> Sparse:
        """Replace the terms of some cells.

        A dense exact design has thousands of distinct coefficients. So that an edit costs no pass over them, the
        old ones keep their order, and what has been worked out about them is handed on.
        """
        new, n = Sparse.of_cells(self.shape, self.slots, cells), np.int64(self.shape[1])
        places = self.row * n + self.column
        kept = ~np.isin(places, [r * n + c for r, c in cells], kind="sort")
        limits.require_sparse(*self.shape, terms=int(np.count_nonzero(kept)) + new.terms)
        known = dict(zip(self.palette, range(len(self.palette))))
        added = [value for value in new.palette if value not in known]
        known |= {value: code for code, value in enumerate(added, len(self.palette))}
        new_codes = np.array([known[value] for value in new.palette], np.int32)[new.code]
        at = places[kept].searchsorted(new.row * n + new.column)
        pairs = (self.row, new.row), (self.column, new.column), (self.slot, new.slot), (self.code, new_codes)
        row, column, slot, code = (np.insert(old[kept], at, inserted) for old, inserted in pairs)
        is_used = np.bincount(code, minlength=len(self.palette) + len(added)) > 0
        palette = tuple(compress((*self.palette, *added), is_used.tolist()))
        code = (np.cumsum(is_used, dtype=np.int32) - 1)[code]
        edited = Sparse(self.shape, self.slots, row, column, slot, code, palette)
        if "numbers" in vars(self):
            vars(edited)["numbers"] = np.concatenate([self.numbers, [complex(x) for x in added]])[is_used]
        if "_surds" in vars(self) and new.exact:
            surds = concatenate([self._surds[:-1], Exact.of([*added, ZERO])])[np.append(is_used, True)].reduced()
            vars(edited).update(_surds=surds, exact=True, radicals={r for r, x in surds.parts.items() if x.any()})
        return edited
