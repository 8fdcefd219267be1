"""The canonical forms C_k, C_k^-, H_2k, H_2k^- and H_2k−1, and their direct sums."""

from typing import NamedTuple

import numpy as np

from cod_explorer.model.core import limits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.names import subscripted, superscripted
from cod_explorer.model.core.scalars import PHASES
from cod_explorer.model.core.sparse import Sparse

_MAX_DOUBLINGS = 200  # beyond this a side is too long a number to work out for a message


class TermTable(NamedTuple):
    """The table holds a square design in which variable j stands once in each column c.

    It stands in row[j, c], with the coefficient i^phase[j, c]. All three arrays have the shape (k, n).
    """

    row: np.ndarray
    phase: np.ndarray
    conjugated: np.ndarray


def canonical_table(k: int, n1: int, n2: int) -> TermTable:
    """Lay out n1 blocks C_k and n2 blocks C_k^-, where C_k = [C_{k−1}, z_k I; −z_k* I, C_{k−1}^H].

    That is Definition 3 of the paper.
    """
    side = 1 << (k - 1)
    steps = (1 << np.arange(k, dtype=np.int32)) >> 1  # z_j stands in row c xor steps[j] of column c
    phase, conjugated = np.zeros((k, side), np.int8), np.zeros((k, side), bool)
    for j in range(1, k):
        half = steps[j]
        for i in range(j):
            mirror = np.arange(half) ^ steps[i]
            phase[i, half : 2 * half] = phase[i, mirror]
            conjugated[i, half : 2 * half] = ~conjugated[i, mirror]
        phase[j, :half], conjugated[j, :half] = 2, True
    phase, conjugated = np.tile(phase, n1 + n2), np.tile(conjugated, n1 + n2)
    conjugated[-1, n1 * side :] ^= True
    return TermTable(np.arange(side * (n1 + n2), dtype=np.int32) ^ steps[:, None], phase, conjugated)


def block_doublings(kind: Kind, variables: int) -> int:
    """Return e, where a canonical block in this many variables has the side 2^e."""
    return (variables * kind.width - 1) // 2


def has_minus_block(kind: Kind, variables: int) -> bool:
    """Tell whether there is a second kind of block, as there is in an even number of real variables."""
    return variables * kind.width % 2 == 0


def class_count(kind: Kind, variables: int, blocks: int) -> int:
    """Count the inequivalent square designs with this many blocks: one for each possible (n1, n2)."""
    return blocks + 1 if has_minus_block(kind, variables) else 1


def canonical_side(kind: Kind, variables: int, n1: int, n2: int) -> int:
    """Return the side n of the direct sum, or raise an error if the request makes no sense or would not fit."""
    if variables < 1:
        raise DesignError("A design needs at least one variable.")
    if min(n1, n2) < 0 or n1 + n2 == 0:
        raise DesignError("n₁ and n₂ cannot be negative, and at least one block is needed.")
    if n2 and not has_minus_block(kind, variables):
        raise DesignError("In an odd number of real variables there is only one kind of block, so n₂ must be 0.")
    doublings = block_doublings(kind, variables)
    if doublings > _MAX_DOUBLINGS or n1 + n2 > 2**_MAX_DOUBLINGS:
        raise TooLarge(
            f"That design would have over 2{superscripted(_MAX_DOUBLINGS)} rows. Up to {limits.MAX_SIDE:,} fit."
        )
    n = (n1 + n2) << doublings
    limits.require_sparse(n, n, terms=n * variables)
    return n


def direct_sum(kind: Kind, variables: int, n1: int, n2: int) -> Design:
    """Build n1 plain canonical blocks and then n2 of the other sign, in complex or in real variables."""
    n = canonical_side(kind, variables, n1, n2)
    row, phase, conjugated = canonical_table(block_doublings(kind, variables) + 1, n1, n2)
    slot = np.broadcast_to(np.arange(variables, dtype=np.int32)[:, None], (variables, n))
    if kind is Kind.COD:
        slot = kind.slot(slot, conjugated)
    else:  # z = x + i·x′, and z* = x − i·x′
        row, phase = np.repeat(row, 2, 0)[:variables], np.repeat(phase, 2, 0)
        phase[1::2] += np.where(conjugated, np.int8(3), np.int8(1))  # −i or i, as powers of i
        phase = phase[:variables] % 4
    column = np.tile(np.arange(n, dtype=np.int32), variables)
    store = Sparse.build((n, n), variables * kind.width, row.ravel(), column, slot.ravel(), phase.ravel(), PHASES)
    return Design.of_store(kind, store, sum_name(block_name(kind, variables), n1, n2))


def canonical_form(design: Design, n1: int, n2: int) -> Design:
    """Build the direct sum in the variables of a design. It is kept with the design."""
    if (key := f"canonical form {n1}, {n2}") not in design.memo:
        kind = Kind.COD if design.kind is Kind.COD else Kind.HOD
        design.memo[key] = direct_sum(kind, len(design.variables), n1, n2).but(variables=design.variables)
    return design.memo[key]


def block_name(kind: Kind, variables: int) -> str:
    """Name the canonical block in so many variables, such as C₃ or H₅."""
    return ("C" if kind is Kind.COD else "H") + subscripted(variables)


def sum_name(block: str, n1: int, n2: int) -> str:
    """Name a direct sum of blocks, such as 2 × C₃ ⊕ C₃⁻."""
    parts = []
    for count, name in ((n1, block), (n2, f"{block}⁻")):
        if count:
            parts.append(name if count == 1 else f"{count} × {name}")
    return " ⊕ ".join(parts)


def canonical(k: int, n1: int = 1, n2: int = 0) -> Design:
    """Build the square COD in z1 … zk with n1 blocks C_k and then n2 blocks C_k^- on its diagonal.

    C_1 = [z1] and C_k = [C_{k−1}, z_k I; −z_k* I, C_{k−1}^H], so that C_k^H C_k = (|z1|² + … + |zk|²) I.
    C_k^- is C_k with z_k conjugated. Every square COD of scale 1 is U · canonical(k, n1, n2) · V, with U and
    V unitary, for just one pair (n1, n2): its class.

    Args:
        k: the number of complex variables, at least 1.
        n1: the number of blocks C_k.
        n2: the number of blocks C_k^-. There must be at least one block in all.

    Returns:
        An exact COD of size [n, n, k], where n = (n1 + n2) · 2^(k−1).

    >>> import cod_explorer as cod
    >>> cod.canonical(2) == cod.parse("[z1 z2; -z2' z1']")
    True
    >>> cod.canonical(3, n1=2, n2=1).size
    (12, 12, 3)
    """
    return direct_sum(Kind.COD, k, n1, n2)


def canonical_hod(m: int, n1: int = 1, n2: int = 0) -> Design:
    """Build the square HOD in x1 … xm with n1 blocks H_m and then n2 blocks H_m^- on its diagonal.

    H_2k and H_2k^- are C_k and C_k^- with z_j = x_{2j−1} + i·x_{2j}, and H_{2k−1} is H_2k with x_2k = 0.
    So H_m^H H_m = (x1² + … + xm²) I. For odd m the two kinds of block fall together.

    Args:
        m: the number of real variables, at least 1.
        n1: the number of blocks H_m.
        n2: the number of blocks H_m^-, which must be 0 if m is odd.

    Returns:
        An exact HOD of size [n, n, m], where n = (n1 + n2) · 2^(⌈m/2⌉−1).

    >>> import cod_explorer as cod
    >>> cod.canonical_hod(3) == cod.parse("[x1+i*x2 x3; -x3 x1-i*x2]", "hod")
    True
    >>> cod.canonical_hod(4, n1=1, n2=2).size
    (6, 6, 4)
    """
    return direct_sum(Kind.HOD, m, n1, n2)
