"""Arrays of exact numbers, with as much of NumPy's interface as lets one algorithm serve both."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from cod_explorer.model.core import work
from cod_explorer.model.core.scalars import ONE, Approx, Scalar, Surd, radical_product

Array = Any  # an Exact, or a NumPy array of floating-point numbers
_CANCELLATION = 1000  # terms this much larger than their sum have cost it three digits
_SAFE = 2**53  # integers below it are exact in float64 too, so BLAS may multiply them
_Types = tuple[tuple[type, int], ...]  # each with the size from which it no longer holds every integer
_INTEGERS: _Types = ((np.int64, _SAFE),)
_FLOATS: _Types = ((np.float32, 2**24), (np.float64, _SAFE))


class Exact:
    """An exact array is (Σ √r · parts[r]) / den, with one integer array for each square-free r.

    The integers are int64 while a bound shows that they fit, and Python's own after that.
    """

    def __init__(self, parts: dict[int, np.ndarray], den: int = 1) -> None:
        self.parts, self.den = parts, den

    @staticmethod
    def of(palette: Sequence[Any]) -> Exact:
        """Make the vector of these surds."""
        den = math.lcm(*{value.den for value in palette})
        columns: dict[int, list[int]] = {}
        for index, value in enumerate(palette):
            for r, c in value.parts:
                if r not in columns:
                    columns[r] = [0] * len(palette)
                columns[r][index] = c * (den // value.den)
        columns = columns or {1: [0] * len(palette)}
        small = all(max(map(abs, column), default=0) < _SAFE for column in columns.values())
        return Exact({r: np.array(column, np.int64 if small else object) for r, column in columns.items()}, den)

    def map(self, function: Callable[[np.ndarray], np.ndarray], growth: int = 1) -> Exact:
        """Apply a function that moves entries about, or adds up to `growth` of them."""
        wide = growth > 1 and self._bound * growth >= _SAFE
        return Exact({r: function(x.astype(object) if wide else x) for r, x in self.parts.items()}, self.den)

    @property
    def shape(self) -> tuple[int, ...]:
        return next(iter(self.parts.values())).shape

    @property
    def T(self) -> Exact:
        return self.map(np.transpose)

    def __getitem__(self, index: Any) -> Exact:
        return self.map(lambda x: x[index])

    def __neg__(self) -> Exact:
        return self.map(np.negative)

    def conj(self) -> Exact:
        return Exact({r: -x if r < 0 else x for r, x in self.parts.items()}, self.den)

    def __add__(self, other: Exact) -> Exact:
        left, right = _aligned([self, other])
        return Exact({r: x + right.parts[r] for r, x in left.parts.items()}, left.den)

    def __sub__(self, other: Exact) -> Exact:
        left, right = _aligned([self, other])
        return Exact({r: x - right.parts[r] for r, x in left.parts.items()}, left.den)

    def __mul__(self, other: Exact) -> Exact:
        return self._product(other, np.multiply, 1, _INTEGERS)

    def __matmul__(self, other: Exact) -> Exact:
        return self._product(other, np.matmul, self.shape[-1], _FLOATS)

    def _product(self, other: Exact, multiply: Callable[..., np.ndarray], length: int, types: _Types) -> Exact:
        """Multiply part by part, in the first of the types in which sums of `length` products are exact."""
        work.spend(work.PLAIN * len(self.parts) * len(other.parts))
        growth = sum(abs(r) for r in self.parts) * len(other.parts) * max(length, 1)
        largest = self._bound * other._bound * growth
        dtype: Any = next((kind for kind, limit in types if largest < limit), object)
        small = dtype is not object
        left, right = ([(r, x.astype(dtype)) for r, x in a.parts.items()] for a in (self, other))
        total: dict[int, np.ndarray] = {}
        for a, x in left:
            for b, y in right:
                g, r = radical_product(a, b)
                product = multiply(x if g == 1 else g * x, y)
                total[r] = total[r] + product if r in total else product
        return Exact({r: x.astype(np.int64) if small else x for r, x in total.items()}, self.den * other.den)

    @cached_property
    def _bound(self) -> int:
        return max(1, *(int(max(x.max(initial=0), -x.min(initial=0))) for x in self.parts.values()))

    def reduced(self) -> Exact:
        """Return the same numbers in lowest terms, without the parts that have cancelled."""
        parts = {r: x for r, x in self.parts.items() if x.any()}
        if not parts:
            return Exact({1: np.zeros(self.shape, np.int64)})
        g = math.gcd(self.den, *(int(np.gcd.reduce(x, axis=None)) for x in parts.values()))
        return Exact({r: x // g for r, x in parts.items()}, self.den // g)

    def item(self, index: Any) -> Surd:
        return Surd({r: int(x[index]) for r, x in self.parts.items()}, self.den)

    def encoded(self) -> tuple[np.ndarray, list[Surd]]:
        """Return codes and a palette with self = palette[codes]."""
        codes = np.zeros(math.prod(self.shape), np.int64)
        for part in self.parts.values():  # each part tells some more entries apart
            numbers, own = np.unique(part.ravel(), return_inverse=True)
            _, firsts, codes = np.unique(codes * len(numbers) + own, return_index=True, return_inverse=True)
        entries = self.map(np.ravel)
        return codes.reshape(self.shape), [entries.item(first) for first in firsts.tolist()]


def _aligned(arrays: Sequence[Exact]) -> list[Exact]:
    """Put the arrays over one denominator and one set of radicals."""
    den = math.lcm(*(a.den for a in arrays))
    radicals = {r for a in arrays for r in a.parts}
    dtype = np.int64 if all(a._bound * (den // a.den) < _SAFE for a in arrays) else object

    def part(a: Exact, r: int) -> np.ndarray:
        if r not in a.parts:
            return np.zeros(a.shape, dtype)
        x = a.parts[r].astype(dtype, copy=False)
        return x if a.den == den else x * (den // a.den)

    return [Exact({r: part(a, r) for r in radicals}, den) for a in arrays]


def concatenate(arrays: Sequence[Array], axis: int = 0) -> Array:
    if not isinstance(arrays[0], Exact):
        return np.concatenate(arrays, axis)
    aligned = _aligned(arrays)
    return Exact(
        {r: np.concatenate([a.parts[r] for a in aligned], axis) for r in aligned[0].parts}, aligned[0].den
    )


def rearrange(array: Array, function: Callable[[np.ndarray], np.ndarray], growth: int = 1) -> Array:
    """Apply a function that moves entries about, or adds up to `growth` of them, to an array of either kind."""
    return array.map(function, growth) if isinstance(array, Exact) else function(array)


def times(array: Array, factor: Scalar) -> Array:
    if isinstance(array, Exact):
        return (array if factor == ONE else array * Exact.of([factor])).reduced()
    return array if complex(factor) == 1 else array * complex(factor)


def adjoint(matrix: Array) -> Array:
    return matrix.conj().T


def as_complex(array: Array) -> np.ndarray:
    """Return the array in floating point, to full precision even where the roots of an entry cancel."""
    if not isinstance(array, Exact):
        return array
    total, bulk = np.zeros(array.shape, complex), np.zeros(array.shape)
    for r, x in array.parts.items():
        term = ((x if array.den < _SAFE else x.astype(object)) / array.den).astype(float) * cmath.sqrt(r)
        total += term
        bulk += np.abs(term)
    if len(array.parts) > 1 and (cancelled := bulk > _CANCELLATION * np.abs(total)).any():
        codes, values = array[cancelled].encoded()
        total[cancelled] = np.array([complex(value) for value in values])[codes]
    return total


def nonzero(array: Array, tolerance: float = 0.0) -> np.ndarray:
    """Tell where the array is not zero: exactly if it is exact, and otherwise beyond the tolerance."""
    if isinstance(array, Exact):
        return np.logical_or.reduce([x != 0 for x in array.parts.values()])
    return np.abs(array) > tolerance


def scalar_at(array: Array, index: Any) -> Scalar:
    """Give one element of an array as a coefficient, which is exact if the array is."""
    return array.item(index) if isinstance(array, Exact) else Approx(complex(array[index]))
