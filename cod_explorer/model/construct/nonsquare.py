"""The subset designs, the classical rate-1/2 designs, and the bounds on rate."""

from fractions import Fraction
from itertools import combinations
from math import comb

import numpy as np

from cod_explorer.model.construct.real import dual, hurwitz_radon, real_design
from cod_explorer.model.core import edits, progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.scalars import ONE
from cod_explorer.model.core.sparse import Sparse

MAX_RATE_ANTENNAS = 16
HALF_RATE_ANTENNAS = 32
FULL_RATE_ANTENNAS = 2  # the most for which a COD can have rate 1
WANG_XIA_BOUND = Fraction(3, 4)  # on the rate of any COD with more antennas than that


def liang_bound(n: int) -> Fraction:
    """Return Liang's bound (m + 1)/(2m), with m = ⌈n/2⌉, on the rate of a COD without linear combinations."""
    m = (n + 1) // 2
    return Fraction(m + 1, 2 * m)


def square_bound(n: int) -> Fraction:
    """Return the best rate of n columns from a square COD: (e + 1)/2^e, for the least 2^e ≥ n."""
    doublings = (n - 1).bit_length()
    return Fraction(doublings + 1, 2**doublings)


def _require_antennas(n: int, most: int) -> None:
    if n < 1:
        raise DesignError("A design needs at least one antenna.")
    if n > most:
        raise TooLarge(f"The delay of this family doubles with every antenna or two. Up to {most} antennas fit.")


def _subset_sizes(n: int) -> tuple[int, int]:
    """Return m and `base`, where the variables of `max_rate` are the m-subsets of its first `base` columns."""
    return (n + 1) // 2, n - 1 if n % 4 == 0 else n


def subset_size(n: int, m: int) -> tuple[int, int, int]:
    """Give the size (p, n, k) of the design with a variable for each m-subset of n columns."""
    return comb(n, m + 1) + comb(n, m - 1), n, comb(n, m)


def max_rate_size(n: int) -> tuple[int, int, int]:
    """Give the size (p, n, k) of `max_rate(n)` without building it."""
    _require_antennas(n, MAX_RATE_ANTENNAS)
    m, base = _subset_sizes(n)
    p, _, k = subset_size(base, m)
    return p, n, k


def max_rate(n: int) -> Design:
    """Build the COD for n antennas with the best rate, and then the least delay, without linear combinations.

    It has a variable for each m-subset of the columns, and a row for each (m + 1)- and each (m − 1)-subset,
    where m = ⌈n/2⌉. If 4 divides n, the design for n − 1 antennas has room for one more column.

    Args:
        n: the number of antennas, or columns, from 1 to 16.

    Returns:
        A COD of size [p, n, k] and scale 1, with entries ±z, ±z* and 0. Its rate k/p is Liang's bound,
        (m + 1)/(2m).

    >>> import cod_explorer as cod
    >>> design = cod.max_rate(5)
    >>> design.size, cod.check(design).verdict
    ((15, 5, 10), 'orthogonal')
    """
    _require_antennas(n, MAX_RATE_ANTENNAS)
    m, base = _subset_sizes(n)
    return _by_subsets(n, m, base).but(title=f"Maximal rate, {n} antennas")


def subset_design(n: int, m: int) -> Design:
    """Build the COD with a variable for each m-subset of its columns, and a row for each one larger or smaller."""
    return _by_subsets(n, m, n)


def _by_subsets(n: int, m: int, base: int) -> Design:
    """Build the subset design on `base` columns. One more column holds the variable of each row's complement."""
    p, _, k = subset_size(base, m)

    def subsets(size: int) -> list[int]:
        return [sum(1 << j for j in chosen) for chosen in combinations(range(base), size)]

    variable, terms = {mask: i for i, mask in enumerate(subsets(m))}, []
    for row, mask in enumerate(progress.steps(subsets(m + 1) + subsets(m - 1))):
        small = mask.bit_count() < m
        for j in range(base):
            if bool(mask >> j & 1) != small:
                slot = Kind.COD.slot(variable[mask ^ 1 << j], conjugated=small)
                terms.append((row, j, slot, (mask % (1 << j)).bit_count() % 2))
        if small and base < n:
            sign = sum(j + 1 for j in range(base) if mask >> j & 1) % 2
            terms.append((row, base, Kind.COD.slot(variable[mask ^ (1 << base) - 1]), sign))
    rows, columns, slots, signs = np.array(terms).T
    store = Sparse.build((p, n), 2 * k, rows, columns, slots, signs, [ONE, -ONE])
    return Design.of_store(Kind.COD, store)


def full_rate_delay(n: int) -> int:
    """Return the least p for which a real design [p, n, p] exists: the least power of two with ρ(p) ≥ n."""
    return next(1 << e for e in range(n) if hurwitz_radon(1 << e) >= n)


def half_rate_size(n: int) -> tuple[int, int, int]:
    """Give the size (2k, n, k) of `half_rate(n)` without building it."""
    _require_antennas(n, HALF_RATE_ANTENNAS)
    return 2 * full_rate_delay(n), n, full_rate_delay(n)


def full_rate_real(n: int) -> Design:
    """Build the real design [p, n, p] of least delay, as the dual of a square one in n variables."""
    square = real_design(half_rate_size(n)[2])
    return dual(edits.renamed(square, [x if i < n else None for i, x in enumerate(square.variables)]))


def half_rate(n: int) -> Design:
    """Build the rate-1/2 COD for n antennas: a real design of rate 1 above its conjugate.

    If R(x) is a real design of size [k, n, k], then O = [R(z); R(z*)] has O^H O = 2 (|z1|² + … + |zk|²) I:
    the cross terms of the two halves cancel. k is the least power of two with ρ(k) ≥ n, where ρ is the
    Hurwitz–Radon number.

    Args:
        n: the number of antennas, or columns, from 1 to 32.

    Returns:
        A COD of size [2k, n, k] and scale 2, with entries ±z and ±z*.

    >>> import cod_explorer as cod
    >>> design = cod.half_rate(3)
    >>> design.size, cod.check(design).scale == 2
    ((8, 3, 4), True)
    """
    real = full_rate_real(n).store.as_terms()
    p = real.shape[0]
    row = np.concatenate([real.row, real.row + p])
    slot = np.concatenate([Kind.COD.slot(real.slot), Kind.COD.slot(real.slot, conjugated=True)])
    store = Sparse.build(
        (2 * p, n), 2 * p, row, np.tile(real.column, 2), slot, np.tile(real.code, 2), real.palette
    )
    return Design.of_store(Kind.COD, store, f"Rate 1/2, {n} antennas")
