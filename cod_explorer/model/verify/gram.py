"""O^H O (O^T O for an OD), expanded into monomials a few columns at a time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.exact_arrays import Array, as_complex, nonzero, rearrange, scalar_at
from cod_explorer.model.core.scalars import Scalar
from cod_explorer.model.core.sparse import Sparse, ranges, run_starts
from cod_explorer.model.core.store import is_full
from cod_explorer.model.verify.gram_tolerance import Tolerance, calculates_exactly
from cod_explorer.model.verify.rounding_bounds import RoundingBounds

Quadratic = dict[tuple[int, int], Scalar]  # the coefficient of each product of two slots' symbols
_PIECE = 400_000  # products worked on at once
# As measured: handling one result of a matrix product costs as much as this many of its multiplications, and one
# pair of terms as much as this many results.
_PRODUCTS_PER_RESULT, _RESULTS_PER_PAIR = 200, 6
# Narrow strips skip most of the lower triangle, and their products stay in the cache.
_NARROWEST_STRIP = 8  # columns
_MAX_STACKED = 2e7  # coefficients of a sparse design that are laid out as matrices


class Monomials(NamedTuple):
    """Entry (a, b) holds value · (symbol s) · (symbol t), with s ≤ t. The list is complete for a in `columns`."""

    columns: np.ndarray
    a: np.ndarray
    b: np.ndarray
    s: np.ndarray
    t: np.ndarray
    value: Array

    def is_weight(self, kind: Kind) -> np.ndarray:
        """Tell which monomials are a |z_i|² on the diagonal."""
        return (self.a == self.b) & (self.t == kind.mirror(self.s))

    def is_within(self, rounding: RoundingBounds, noise: float) -> np.ndarray:
        """Tell which monomials are no larger than rounding and floating point can make of 0."""
        return np.abs(as_complex(self.value)) <= rounding.of_monomials(self.a, self.b, self.s, self.t) + noise


def prefers_matrices(design: Design) -> bool:
    """Tell whether products of whole matrices are cheaper than pairs of terms."""
    store = design.store
    if is_full(store):
        return True
    (p, n), pairs = store.shape, int((store.row_counts() ** 2).sum())
    cost = (store.slots * n) ** 2 * (1 + p / _PRODUCTS_PER_RESULT)
    return cost < _RESULTS_PER_PAIR * pairs and store.slots * p * n < _MAX_STACKED


def expand(design: Design, tolerance: Tolerance, columns: np.ndarray | None = None) -> Iterator[Monomials]:
    """Yield the monomials beyond the tolerance, in the upper triangle or else in the rows `columns` of O^H O."""
    exact = calculates_exactly(design)
    if columns is None and not prefers_matrices(design):
        pieces = _by_terms(design, design.store.as_terms(), exact, tolerance.narrowest)
    else:
        pieces = _by_matrices(design, design.store.stack(exact), tolerance.narrowest, columns)
    for piece in pieces:
        if tolerance.lengths is None:
            yield piece
            continue
        i, j = design.kind.variable_of(piece.s), design.kind.variable_of(piece.t)
        wanted = np.abs(piece.value) > tolerance.of_products(piece.a, piece.b, i, j)
        yield Monomials(piece.columns, *(x[wanted] for x in piece[1:]))


def _by_matrices(design: Design, stack: Array, limit: float, chosen: np.ndarray | None) -> Iterator[Monomials]:
    """Expand by products of the slots' matrices M: the symbols s and t have M_s̄ᴴ M_t + M_t̄ᴴ M_s.

    s̄ is the slot of the conjugate symbol, and for s = t there is one product. `stack` has the shape (slots, p,
    n).
    """
    slots, p, n = stack.shape
    s, t = np.triu_indices(slots)
    mirror = design.kind.mirror(np.arange(slots))
    todo = np.arange(n) if chosen is None else chosen
    width = max(1, min(4 * _PIECE // (slots * slots * n), max(_NARROWEST_STRIP, n // 8)))
    for start in progress.steps(range(0, len(todo), width)):
        columns = todo[start : start + width]
        first = int(columns[0]) if chosen is None else 0
        left = rearrange(stack[:, :, columns][mirror], lambda x: x.transpose(0, 2, 1).reshape(-1, p))
        products = (left if design.kind is Kind.OD else left.conj()) @ stack[:, :, first:]

        def monomials(x: np.ndarray) -> np.ndarray:
            x = x.reshape(slots, slots, -1, x.shape[-1])
            total = x[t, s]
            total[s != t] += x[s[s != t], t[s != t]]
            return total

        values = rearrange(products, monomials, growth=2)
        wanted = nonzero(values, limit)
        if chosen is None:
            wanted &= columns[:, None] <= np.arange(first, n)
        pair, a, b = np.nonzero(wanted)
        yield Monomials(columns, columns[a], b + first, s[pair], t[pair], values[wanted])


def _by_terms(design: Design, store: Sparse, exact: bool, limit: float) -> Iterator[Monomials]:
    """Expand by multiplying each term with those of its row from its own cell on, at a cost free of k."""
    n, slots = store.shape[1], store.slots
    right = store.values(exact)
    left = right if design.kind is Kind.OD else right.conj()
    cells = store.cell_starts()
    own_cell = np.repeat(cells, np.diff(cells, append=store.terms))
    partners = store.row_starts[store.row + 1] - own_cell
    by_column = np.argsort(store.column, kind="stable")
    column_starts = np.r_[0, np.cumsum(np.bincount(store.column, minlength=n))]
    work = np.r_[0, np.cumsum(partners[by_column])][column_starts]
    start = 0
    while start < n:
        progress.report(work[start] / max(work[-1], 1))
        stop = int(np.searchsorted(work, work[start] + _PIECE, "right")) - 1
        stop = min(max(stop, start + 1), start + 2**62 // (n * slots * slots))  # the key must fit 64 bits
        terms = by_column[column_starts[start] : column_starts[stop]]
        owner, second = ranges(own_cell[terms], partners[terms])
        first = terms[owner]
        s, t = design.kind.mirror(store.slot[first]), store.slot[second]
        key = (store.column[first] - start) * np.int64(n) + store.column[second]
        key = (key * slots + np.minimum(s, t)) * slots + np.maximum(s, t)
        order = np.argsort(key)
        runs = run_starts(key[order])
        values = _run_sums(left[first[order]] * right[second[order]], runs)
        wanted = nonzero(values, limit)
        a, b, s, t = np.unravel_index(key[order[runs[wanted]]], (stop - start, n, slots, slots))
        yield Monomials(np.arange(start, stop), a + start, b, s, t, values[wanted])
        start = stop


def _run_sums(values: Array, runs: np.ndarray) -> Array:
    return rearrange(values, lambda x: np.add.reduceat(x, runs), growth=values.shape[0]) if len(runs) else values


def gram_entry(design: Design, a: int, b: int, tolerance: Tolerance) -> Quadratic:
    """Return entry (a, b) of O^H O: the product of those two columns."""
    chosen = np.array([a] if a == b else [a, b])
    columns = design.but(store=design.store.take(1, chosen))
    rounding = tolerance.rounding and tolerance.rounding.of_columns(chosen)
    if calculates_exactly(columns):
        tolerance = Tolerance()
    elif tolerance.lengths is not None:
        tolerance = replace(tolerance, lengths=tolerance.lengths[chosen])
    entry: Quadratic = {}
    for piece in expand(columns, tolerance):
        wanted = (piece.a == 0) & (piece.b == len(chosen) - 1)
        if rounding:
            wanted &= piece.is_weight(design.kind) | ~piece.is_within(rounding, tolerance.narrowest)
        for i in np.flatnonzero(wanted):
            entry[int(piece.s[i]), int(piece.t[i])] = scalar_at(piece.value, i)
    return entry
