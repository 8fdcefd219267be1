"""Exact values for numbers that a calculation gave to nearly full precision. They are guesses: callers check."""

from functools import lru_cache

import numpy as np

from cod_explorer.model.core import edits, tolerances
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.core.roots import recognised, sums_to_try
from cod_explorer.model.core.scalars import IMAGINARY, ONE, Approx, Scalar
from cod_explorer.model.core.sparse import Sparse
from cod_explorer.model.core.store import store_of
from cod_explorer.model.verify.decimals import has_short_decimals

_PLACES = 12  # numbers that agree to this many places are looked up once
_MAX_DENOMINATOR = 1000  # of a square; with this error about one random number in ten thousand then passes
_MAX_VALUES = 512  # different ones in one array
_MAX_SQUARE = 1e4  # beyond it the error of a square lets almost any number pass
_SUMS = sums_to_try(denominators=(1, 2, 3, 4, 5, 6, 8, 10, 12), multiples=[b for b in range(-6, 7) if b])


@lru_cache(maxsize=4096)
def exact_value(x: float) -> Scalar | None:
    """Recognise a number of size about 1 as ±√(a/b) or (a + b√r)/d."""
    return recognised(x, tolerances.CONVERGED, _MAX_DENOMINATOR, _SUMS) if x * x <= _MAX_SQUARE else None


def moderate_value(x: float) -> Scalar | None:
    """Recognise a factor. It has no natural size, so a tiny one is not taken for 0."""
    return exact_value(x) if x * x * _MAX_SQUARE > 1 else None


def exact_store(array: np.ndarray) -> Sparse | None:
    """Store these matrices with exact entries, if every entry is recognised."""
    slot, row, column = places = np.nonzero(np.abs(array) > tolerances.CONVERGED)
    numbers, codes = np.unique(np.round(array[places].astype(complex), _PLACES), return_inverse=True)
    if len(numbers) > _MAX_VALUES:
        return None
    palette = []
    for number in numbers.tolist():
        real, imaginary = exact_value(number.real), exact_value(number.imag)
        if real is None or imaginary is None:
            return None
        palette.append(real + imaginary * IMAGINARY)
    return Sparse.build(array.shape[1:], len(array), row, column, slot, codes, palette)


def exact_matrix(array: np.ndarray) -> Matrix | None:
    """Give the matrix with an exact value for every entry, or None if they are not all recognised."""
    store = exact_store(array[None])
    return None if store is None else Matrix(store)


def without_dust(array: np.ndarray) -> np.ndarray:
    """Set to zero each real or imaginary part that is only the error of a calculation."""
    clean = np.array(array, complex, order="C")
    parts = clean.view(float)
    parts[np.abs(parts) <= tolerances.CONVERGED / 100 * np.abs(parts).max(initial=0)] = 0
    return clean


def designs_for(symbols: np.ndarray, like: Design) -> list[Design]:
    """List designs with these matrices in their slots, from the most exact to plain floats.

    They have the kind and the variables of `like`. Its short decimals stay decimals.
    """
    size, found = float(np.abs(symbols).max()), []
    units: list[Scalar] = [ONE] if 1 / _MAX_SQUARE < size**2 < _MAX_SQUARE and not has_short_decimals(like) else []
    if like.exact:
        largest = max(like.store.as_terms().palette, key=lambda value: abs(complex(value)))
        units.append(
            largest if largest.is_real and complex(largest).real > 0 else (largest * largest.conjugate()).sqrt()
        )
    for unit in [*units, Approx(complex(size))]:
        if store := exact_store(symbols / complex(unit)):
            found.append(edits.scale(like.but(store=store), unit))
            break
    return [*found, like.but(store=store_of(without_dust(symbols)))]
