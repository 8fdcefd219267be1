"""The rate-1/2 CODs of Das and Rajan, which take half the delay of the classical ones.

Let A(x) be C_4, and c(x) the sum of its first and last column over √2. That column holds each of the eight symbols
once, so c(x)^H c(y) is real. Define the 8 × 8 COD B by A(x)^H c(y) + B(y)^H c(x) = 0. With W_1 … W_t the matrices
of a real square design, and a group of four variables x_i and y_i for each of its rows, the design is

    A(x_i)   c((W_1 y)_i)    …   c((W_t y)_i)        one band of eight rows for each i
    B(y_i)   c((W_1^T x)_i)  …   c((W_t^T x)_i)      and another

The last t columns are orthogonal as those of a real design are. Against the first eight, the terms of the upper
bands cancel those of the lower ones.
"""

import numpy as np

from cod_explorer.model.construct.canonical import canonical
from cod_explorer.model.construct.nonsquare import HALF_RATE_ANTENNAS, full_rate_delay
from cod_explorer.model.construct.real import real_design
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.scalars import HALF, ONE
from cod_explorer.model.core.sparse import Sparse

_BAND = 8  # the side of C_4, and the number of its symbols
LOW_DELAY_ANTENNAS = range(_BAND + 1, HALF_RATE_ANTENNAS + 1)
_SCALED = 2  # added to the code of a sign for a coefficient ±1/√2


def low_delay_size(n: int) -> tuple[int, int, int]:
    """Give the size (p, n, p/2) for n antennas, where p is the least delay of a real design of rate 1."""
    if n < LOW_DELAY_ANTENNAS.start:
        raise DesignError(f"This family starts at {_BAND + 1} antennas. Up to {_BAND}, C₄ has rate 1/2 already.")
    if n not in LOW_DELAY_ANTENNAS:
        raise TooLarge(
            f"The delay of this family doubles with every antenna or two. Up to {HALF_RATE_ANTENNAS} fit."
        )
    return full_rate_delay(n), n, full_rate_delay(n) // 2


def _signed_terms(design: Design) -> np.ndarray:
    """List the terms as rows of (row, column, slot, 1 if negative)."""
    terms = design.store.listing()
    return np.stack([terms.row, terms.column, terms.slot, terms.value.real < 0], 1)


def _bands() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the signed terms of A, B and c."""
    a = _signed_terms(canonical(4))
    c = a[np.isin(a[:, 1], (0, _BAND - 1))]  # one term in each row, in order
    symbol, negative = c[:, 2], c[:, 3]
    row, column, slot, sign = a.T
    partner = np.argsort(symbol)[Kind.COD.mirror(slot)]
    b = np.stack([partner, column, Kind.COD.mirror(symbol[row]), 1 ^ sign ^ negative[row] ^ negative[partner]], 1)
    return a, b, c * (1, 0, 1, 1)


def low_delay(n: int) -> Design:
    """Build the rate-1/2 COD of Das and Rajan for n antennas, which has half the delay of `half_rate(n)`.

    Its delay p is the least power of two with ρ(p) ≥ n, where ρ is the Hurwitz–Radon number.

    Args:
        n: the number of antennas, or columns, from 9 to 32.

    Returns:
        A COD of size [p, n, p/2] and scale 1. The first eight columns hold ±z, ±z* and 0, and the others
        ±z/√2 and ±z*/√2.

    >>> import cod_explorer as cod
    >>> from cod_explorer.model.construct.low_delay import low_delay
    >>> low_delay(9).size, cod.check(low_delay(9)).verdict
    ((16, 9, 8), 'orthogonal')
    """
    p, _, k = low_delay_size(n)
    groups, (a, b, c) = p // (2 * _BAND), _bands()

    def placed(terms: np.ndarray, band: int, group: int, column: int = 0, code: int = 0) -> np.ndarray:
        return (terms + np.array([_BAND * band, column, _BAND * group, 0])) ^ (0, 0, 0, code)

    parts = [placed(a if band < groups else b, band, band) for band in range(2 * groups)]
    for i, j, matrix, negative in _signed_terms(real_design(groups)).tolist():
        if (column := _BAND + matrix) < n:
            parts.append(placed(c, i, groups + j, column, _SCALED + negative))
            parts.append(placed(c, groups + j, i, column, _SCALED + negative))
    rows, columns, slots, codes = np.concatenate(parts).T
    store = Sparse.build((p, n), 2 * k, rows, columns, slots, codes, [ONE, -ONE, HALF.sqrt(), -HALF.sqrt()])
    return Design.of_store(Kind.COD, store, f"Low delay, rate 1/2, {n} antennas")
