"""The proof that a dense square design is orthogonal, by finding its U and V and multiplying out.

For k variables it takes O(k) matrix products, where expanding OᴴO takes O(k²).
"""

from dataclasses import dataclass

import numpy as np

from cod_explorer.model.construct.canonical import canonical_form
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.exact_arrays import adjoint
from cod_explorer.model.core.scalars import Approx
from cod_explorer.model.core.store import Store, is_full
from cod_explorer.model.verify import probes
from cod_explorer.model.verify.ladder import Ladder

_CHEAP_EXPANSION = 2e7  # multiplications. Up to so many, expanding is no slower.
_FEWEST_SLOTS = 8  # with fewer, the expansion has hardly more products than the proof


@dataclass(frozen=True, eq=False)
class UnitaryProof:
    """The design is √scale · u · (n1 blocks C_k, n2 blocks C_k^-) · v, but for the residual."""

    n1: int
    n2: int
    scale: float
    u: np.ndarray
    v: np.ndarray
    residual: float

    @property
    def largest_error(self) -> float:
        """Bound how far any coefficient of OᴴO is from its right value.

        A coefficient is a sum of two products M_sᴴ M_t, where M_s = √c (U B_s V + E_s) and ‖B_s‖ ≤ 1. If UᴴU and
        VᴴV are within δ of I and ‖E_s‖ ≤ ε, it is off by at most 2c ((1 + δ + ε)² − 1). The norm of an n × n
        matrix is at most n times its largest entry.
        """
        n = len(self.u)
        defect = max(float(np.abs(adjoint(x) @ x - np.eye(n)).max()) for x in (self.u, self.v))
        excess = n * (defect + self.residual)
        return 2 * self.scale * excess * (2 + excess)


def unitary_proof(design: Design) -> UnitaryProof | None:
    """Find U and V for a design of middling size that passes the probes. The answer is kept with the design."""
    if "unitary proof" not in design.memo:
        design.memo["unitary proof"] = _find_proof(design) if _pays(design) else None
    return design.memo["unitary proof"]


def _pays(design: Design) -> bool:
    slots, (p, n) = design.store.slots, design.shape
    is_covered = design.is_square and design.is_hermitian and n % design.block_side == 0
    is_costly = slots >= _FEWEST_SLOTS and (slots * n) ** 2 * p > _CHEAP_EXPANSION
    return is_covered and is_costly and is_full(design.store) and not probes.worthwhile(design)


def _find_proof(design: Design) -> UnitaryProof | None:
    probed = probes.suspects(design)
    if probed is None or len(probed[0]):  # the ladder is for orthogonal designs alone
        return None
    scale = probed[1]
    bases = Ladder(design, Approx(complex(scale)), exact=False).bases()
    if bases.w.shape != design.shape:
        return None
    u, v, blocks = bases.u / scale**0.5, adjoint(bases.w), canonical_form(design, bases.n1, bases.n2)
    return UnitaryProof(bases.n1, bases.n2, scale, u, v, residual(design, u, blocks.store, v, scale**0.5))


def terms_of_slot(blocks: Store, slot: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the row, the column and the value of each coefficient of one slot."""
    row, column, slots, value = blocks.listing()
    wanted = slots == slot
    return row[wanted], column[wanted], value[wanted]


def residual(design: Design, u: np.ndarray, blocks: Store, v: np.ndarray, root: float) -> float:
    """Return the largest coefficient of O/√c − U · blocks · V, where `root` is √c."""
    worst = 0.0
    for slot in progress.steps(range(blocks.slots)):
        row, column, value = terms_of_slot(blocks, slot)
        worst = max(worst, np.abs(design.store.matrix(slot) / root - (u[:, row] * value) @ v[column]).max())
    return float(worst)
