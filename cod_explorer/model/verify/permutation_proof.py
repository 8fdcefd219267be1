"""The proof that a square design without linear combinations is orthogonal, by permuting it into its blocks.

It is the method of `ladder.py` on indices and signs alone, and takes O(nk) steps.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cod_explorer.model.construct.canonical import TermTable, canonical_table
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.scalars import PHASES, Scalar
from cod_explorer.model.core.sparse import Sparse
from cod_explorer.model.core.store import Store

_MINUS_I = 3  # as a power of i


@dataclass(frozen=True, eq=False)
class PermutationProof:
    """The proof says where each entry of the canonical form stands in the design.

    Entry (s, t) is entry (rows[s], columns[t]) of the design, but for the factor gain · i^(row_phases[s] −
    column_phases[t]).
    """

    n1: int
    n2: int
    gain: Scalar
    rows: np.ndarray
    row_phases: np.ndarray
    columns: np.ndarray
    column_phases: np.ndarray


class Phased(NamedTuple):
    """Term t of the store has the coefficient gain · i^powers[t], and the gain is positive."""

    gain: Scalar
    store: Sparse
    powers: np.ndarray


def powers_of_i(whole: Store) -> Phased | None:
    """Write every coefficient as one positive gain times a power of i, if that is possible."""
    store = whole.few_values(len(PHASES))
    if store is None or not store.terms:
        return None
    turns = (store.palette[0] * phase for phase in PHASES)
    gain = next((g for g in turns if g.is_real and complex(g).real > 0), None)
    if gain is None:
        return None
    allowed = [gain * phase for phase in PHASES]
    if any(value not in allowed for value in store.palette):
        return None
    return Phased(gain, store, np.array([allowed.index(value) for value in store.palette], np.int8)[store.code])


def permutation_proof(design: Design) -> PermutationProof | None:
    """Find the permutations with phases that turn the design into a canonical form, or None if none do.

    The answer is compared with every entry, so it proves that the design is orthogonal.
    """
    if "permutation proof" not in design.memo:
        design.memo["permutation proof"] = _find_proof(design)
    return design.memo["permutation proof"]


def _find_proof(design: Design) -> PermutationProof | None:
    """Start a block at each column with the conjugation pattern of a block's first, and climb from those."""
    store, (_, n, k) = design.store, design.size
    if not design.is_square or not design.is_hermitian:
        return None
    if store.terms != n * k:  # the table has room for one term of each variable in each column
        return None
    if (found := powers_of_i(store)) is None:
        return None
    table = _table(design, found.store, found.powers)
    if table is None:
        return None
    odd = store.slots % 2 == 1
    first_column = table.conjugated ^ (np.arange(len(table.row)) == 0)[:, None]  # z1, z2*, …, zk*
    starts = first_column[:-1].all(0)
    plain = starts & (first_column[-1] | odd)
    n1, n2 = int(plain.sum()), int((starts & ~plain).sum())
    if (n1 + n2) * design.block_side != n:  # the blocks must cover every column
        return None
    result = PermutationProof(
        n1, n2, found.gain, *_climb(table, np.r_[np.flatnonzero(plain), np.flatnonzero(starts & ~plain)])
    )
    return result if _reproduces(table, result, odd) else None


def _table(design: Design, store: Sparse, powers: np.ndarray) -> TermTable | None:
    """Lay the design out by variable and column, or return None if it cannot be a permuted canonical form."""
    _, n, k = design.size
    place = design.kind.variable_of(store.slot) * np.int64(n) + store.column
    row, phase, conjugated = np.full((k, n), -1, np.int32), np.zeros((k, n), np.int8), np.zeros((k, n), bool)
    row.ravel()[place], phase.ravel()[place] = store.row, powers
    conjugated.ravel()[place] = design.kind.is_conjugate(store.slot)
    if row.min() < 0:  # a column lacks a variable
        return None
    if design.kind is Kind.COD:
        return TermTable(row, phase, conjugated)
    # Real variables must pair up in their cells, as x + i·x′ or x − i·x′.
    if not np.array_equal(row[1::2], row[: k - 1 : 2]):
        return None
    turn = (phase[1::2] - phase[: k - 1 : 2]) % 4
    if not (turn % 2).all():
        return None
    return TermTable(row[::2], phase[::2], np.vstack([turn == _MINUS_I, np.zeros((k % 2, n), bool)]))


def _climb(table: TermTable, first: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Repeat W, U ← [W, R^H U], [U, −R W], for unit vectors that are given by an index and a power of i."""
    w, w_phase = first[:, None], np.zeros((len(first), 1), np.int8)
    u, u_phase = table.row[0][w], table.phase[0][w]
    for row, phase in zip(table.row[1:], table.phase[1:]):
        column_of = np.zeros_like(row)
        column_of[row] = np.arange(len(row))
        back = column_of[u]
        w, w_phase, u, u_phase = (
            np.hstack([w, back]),
            np.hstack([w_phase, (u_phase - phase[back]) & 3]),
            np.hstack([u, row[w]]),
            np.hstack([u_phase, (w_phase + phase[w] + 2) & 3]),
        )
    return u.ravel(), u_phase.ravel(), w.ravel(), w_phase.ravel()


def _reproduces(table: TermTable, found: PermutationProof, odd: bool) -> bool:
    """Compare every entry of the design with that of the canonical form."""
    # The columns are then distinct too: the first variable must stand in row rows[t] of column columns[t].
    if np.bincount(found.rows).max() > 1:
        return False
    k, columns = len(table.row), found.columns
    wanted = canonical_table(k, found.n1, found.n2)
    for j in range(k):
        phase = wanted.phase[j] + found.row_phases[wanted.row[j]] - found.column_phases
        if not np.array_equal(table.row[j][columns], found.rows[wanted.row[j]]):
            return False
        if ((table.phase[j][columns] - phase) & 3).any():
            return False
        if not (odd and j == k - 1) and not np.array_equal(table.conjugated[j][columns], wanted.conjugated[j]):
            return False
    return True
