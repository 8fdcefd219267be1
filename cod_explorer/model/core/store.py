"""What every store of coefficients can do, and the operations that choose between the two kinds.

A store holds one p × n matrix for each slot. Only this package knows whether it does so by terms (`Sparse`) or
as one array (`Dense`).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from cod_explorer.model.core import limits, progress
from cod_explorer.model.core.dense import Dense
from cod_explorer.model.core.exact_arrays import Array
from cod_explorer.model.core.scalars import Approx, Scalar, Surd, is_plain
from cod_explorer.model.core.sparse import Cell, Listing, Palette, Sparse, Terms

_FEW_VALUES = 4096  # distinct coefficients that a palette holds with ease
_SAMPLE = 9999  # coefficients that show whether there are more
_EXACT_DENOMINATOR = 64
_MAX_EXACT = 2**40  # far beyond it, every float is a whole number
_MAX_VARIED_PRODUCTS = 500_000  # products of terms worth doing one by one, if few of them are alike


class Store(Protocol):
    """A store holds the p × n matrix of coefficients of each slot, and never changes."""

    @property
    def shape(self) -> Cell: ...

    @property
    def slots(self) -> int: ...

    @property
    def terms(self) -> int:
        """Count the coefficients that it holds, which is what most work on it costs."""

    @property
    def exact(self) -> bool: ...

    @property
    def is_real(self) -> bool: ...

    @property
    def radicals(self) -> set[int]:
        """Return the square-free numbers under the roots of its exact coefficients."""

    @property
    def error(self) -> float:
        """Return the most that the digits leave open of any real or imaginary part."""

    @property
    def shared_error(self) -> float | None:
        """Return `error`, if one array and that one number say all there is to say about the coefficients."""

    def cell(self, r: int, c: int) -> Terms: ...

    def used_slots(self) -> np.ndarray: ...

    def row_counts(self) -> np.ndarray:
        """Count the coefficients that it holds in each row."""

    def listing(self) -> Listing:
        """List every nonzero coefficient."""

    def leaders(self) -> tuple[Listing, np.ndarray]:
        """List the largest coefficient of each nonzero cell, and count the terms of that cell."""

    def as_terms(self) -> Sparse:
        """Return the same coefficients in a palette. That is slow for many distinct floats."""

    def few_values(self, most: int) -> Sparse | None:
        """Return `as_terms()`, if it is cheap and the palette has at most that many values."""

    def stack(self, exact: bool = False) -> Array:
        """Return the matrices of all slots as one array of shape (slots, p, n)."""

    def matrix(self, slot: int) -> np.ndarray: ...

    def combine(self, weights: np.ndarray) -> Any:
        """Return Σ weights[s] · matrix(s), as a SciPy sparse array if that is large and mostly zero."""

    def only(self, slot: int) -> Store:
        """Return the matrix of one slot, as a store with a single slot."""

    def transposed(self) -> Store: ...

    def conjugated(self) -> Store:
        """Conjugate each coefficient, and leave it in its slot."""

    def dual(self) -> Store:
        """Exchange the slots with the columns."""

    def take(self, axis: int, lines: np.ndarray) -> Store:
        """Keep these rows (axis 0) or columns. −1 stands for a new line of zeros."""

    def scaled(self, axis: int, codes: np.ndarray, factors: Palette) -> Store:
        """Multiply row (axis 0) or column i by factors[codes[i]]."""

    def substituted(self, images: Sequence[Terms], slots: int) -> Store:
        """Replace the symbol of slot s by the combination images[s] of new symbols."""

    def cleared(self, rows: range, columns: range) -> Store: ...

    def with_cells(self, cells: Mapping[Cell, Terms]) -> Store: ...


def is_full(store: Store) -> bool:
    """Tell whether it holds a float for every coefficient, so that nothing is gained by going term by term."""
    return not store.exact and store.terms == store.slots * store.shape[0] * store.shape[1]


def store_of(array: np.ndarray, error: float = 0.0) -> Store:
    """Choose the store that suits matrices of shape (slots, p, n). Binary fractions such as i/2 count as exact."""
    array = np.ascontiguousarray(array, complex)
    count = sum(np.count_nonzero(matrix) for matrix in array)
    crowded = count > array.size / 4
    if count > limits.MAX_TERMS or (crowded and len(np.unique(array.ravel()[:_SAMPLE])) > _FEW_VALUES):
        return Dense(array, error)
    slot, row, column = np.nonzero(array)
    numbers, codes = np.unique(array[slot, row, column], return_inverse=True)
    scaled = numbers * _EXACT_DENOMINATOR
    palette: list[Scalar]
    moderate = np.abs(numbers).max(initial=0) <= _MAX_EXACT
    if len(numbers) <= _FEW_VALUES and moderate and np.array_equal(scaled, np.round(scaled)):
        parts = ({1: int(z.real), -1: int(z.imag)} for z in scaled.tolist())
        palette = [Surd(part, _EXACT_DENOMINATOR) for part in parts]
    elif crowded:
        return Dense(array, error)
    else:
        palette = [Approx.rounded(z, error) for z in numbers.tolist()]
    return Sparse.build(array.shape[1:], len(array), row, column, slot, codes, palette)


def floats(array: np.ndarray, error: float = 0.0) -> Store:
    """Store these matrices as floating-point numbers, however plain they look."""
    return Dense(np.ascontiguousarray(array, complex), error)


def product(left: Store, right: Store) -> Store:
    """Multiply two stores, of which one is constant. The result stays exact and sparse where it can."""
    if isinstance(left, Sparse) and isinstance(right, Sparse):
        plain = len(left.palette) * len(right.palette) <= _FEW_VALUES
        if left.product_terms(right) <= (limits.MAX_TERMS if plain else _MAX_VARIED_PRODUCTS):
            return left.product(right)
    slots, shape = left.slots * right.slots, (left.shape[0], right.shape[1])
    limits.require_dense(slots, *shape)
    array = np.empty((slots, *shape), complex)
    for s in progress.steps(range(slots)):
        np.matmul(left.matrix(s % left.slots), right.matrix(s % right.slots), out=array[s])
    return Dense(array, max(left.error, right.error))


def total(a: Store, b: Store) -> Store:
    """Add two stores of one shape, coefficient by coefficient."""
    if isinstance(a, Sparse) and isinstance(b, Sparse):
        return a.plus(b)
    return Dense(a.stack() + b.stack(), max(a.error, b.error))


def distance(a: Store, b: Store) -> float:
    """Return the largest difference between two coefficients. For exact stores it is 0 just if they are equal."""
    if isinstance(a, Sparse) and isinstance(b, Sparse):
        if all(map(np.array_equal, (a.row, a.column, a.slot), (b.row, b.column, b.slot))):
            codes = np.divmod(np.unique(a.code * np.int64(len(b.palette)) + b.code), max(len(b.palette), 1))
            pairs = ((a.palette[i], b.palette[j]) for i, j in zip(*(x.tolist() for x in codes)))
            return max((abs(complex(x - y)) for x, y in pairs if x is not y), default=0.0)
        return float(np.abs(a.plus(b.recoloured(lambda value: -value)).numbers).max(initial=0))
    return max((float(np.abs(a.matrix(s) - b.matrix(s)).max()) for s in range(a.slots)), default=0.0)


def peak(store: Store) -> float:
    """Return the size of the largest coefficient."""
    if isinstance(store, Sparse):
        return float(np.abs(store.numbers).max(initial=0))
    return max((float(np.abs(store.matrix(s)).max()) for s in range(store.slots)), default=0.0)


def margins(store: Store) -> np.ndarray:
    """Return the margin of each coefficient, laid out as in `stack`."""
    if isinstance(store, Sparse):
        limits.require_dense(store.slots, *store.shape)
        array = np.zeros((store.slots, *store.shape), complex)
        array[store.slot, store.row, store.column] = np.array([x.margin for x in store.palette])[store.code]
        return array
    return np.where(is_plain(store.stack().view(float)), 0.0, store.error).view(complex)


def with_margins(array: np.ndarray, margin: np.ndarray) -> Store:
    """Store these matrices, with a margin for each coefficient."""
    slot, row, column = places = np.nonzero(array)
    pairs = zip(array[places].astype(complex).tolist(), margin[places].astype(complex).tolist())
    return Sparse.build(
        array.shape[1:], len(array), row, column, slot, range(len(row)), [Approx(*x) for x in pairs]
    )


def column_squares(store: Store) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the slot, the column and the squared length of each nonzero column of coefficients."""
    if isinstance(store, Sparse):
        lines, line = np.unique(store.slot * np.int64(store.shape[1]) + store.column, return_inverse=True)
        return *np.divmod(lines, store.shape[1]), np.bincount(line, (np.abs(store.numbers) ** 2)[store.code])
    parts = store.stack().view(float)
    squares = np.einsum("spc,spc->sc", parts, parts).reshape(store.slots, -1, 2).sum(2)
    slot, column = np.nonzero(squares)
    return slot, column, squares[slot, column]
