"""The structure theorem (Theorems 5, 21 and 22 of the paper): O = √c · U · blocks · V for a square design."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from cod_explorer.model.construct.canonical import canonical_form
from cod_explorer.model.core import limits
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import NotApplicable, TooLarge
from cod_explorer.model.core.exact_arrays import Exact, adjoint, as_complex, nonzero
from cod_explorer.model.core.matrix import Factors, Matrix
from cod_explorer.model.core.notebook import ShownAsMathematics
from cod_explorer.model.core.phrases import figure
from cod_explorer.model.core.scalars import Approx, Nested, Scalar, Surd
from cod_explorer.model.core.sparse import Sparse
from cod_explorer.model.core.store import Store, distance
from cod_explorer.model.core.unitary import polar
from cod_explorer.model.verify import probes, unitary_proof
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.ladder import Bases, Ladder
from cod_explorer.model.verify.permutation_proof import PermutationProof, permutation_proof
from cod_explorer.model.verify.report import Report
from cod_explorer.model.verify.weights import lacks_variables, reweighed

# Exact U and V are found up to these sides. Beyond them the integers grow too long for a live answer.
_EXACT_SIDE, _EXACT_SIDE_FEW_ROOTS, _FEW_ROOTS = 16, 64, 8


@dataclass(frozen=True, eq=False)
class Decomposition(Factors, ShownAsMathematics):
    """The design is √scale · u · blocks · v, with n1 plain blocks and then n2 blocks of the other sign."""

    design: Design
    n1: int
    n2: int
    exact: bool
    weight: Scalar  # the scale, exact if the design is
    carriers: Callable[[], tuple[Matrix, Matrix]]  # X and Y with design = X · blocks · Y, free of nested radicals
    probed: bool = False  # whether the residual comes from random vectors and not from every coefficient

    @property
    def scale(self) -> float:
        return complex(self.weight).real

    @property
    def blocks(self) -> Design:
        return canonical_form(self.design, self.n1, self.n2)

    def __repr__(self) -> str:
        return f"<Decomposition: class ({self.n1}, {self.n2}), residual {figure(self.residual)}>"


def obstacle(design: Design, lacking: str = "canonical blocks") -> str | None:
    """Say why the structure theorem does not apply to this design, if it does not."""
    report = check(design)
    if not design.is_hermitian:
        return "An OD with complex coefficients is only checked: the theorem is about OᴴO."
    if not design.is_square:
        return f"The design is not square ({design.shape[0]} × {design.shape[1]}), so it has no {lacking}."
    if report.rounding_may_explain and report.verdict == "not-orthogonal":
        return f"Rounding may explain the error, but without a witness the design has no known {lacking}."
    if report.verdict == "weighted":
        return f"The weights are unequal, so the design has no {lacking} until it is rescaled."
    if lacks_variables(design):
        return f"Some columns lack variables, so the design has no {lacking}."
    if not report.orthogonal:
        return f"The design is not orthogonal, so it has no {lacking}."
    return None


def decompose(design: Design, *, rescale: bool = False) -> Decomposition:
    """Write a square orthogonal design as O = √c · U · (n1 blocks C_k, n2 blocks C_k^-) · V, with U and V unitary.

    A design that is orthogonal only to the digits given gets the factors of its witness. The residual is
    always measured against the design as written.

    Args:
        design: a square COD, HOD or real OD. Any other raises `NotApplicable`, with the reason.
        rescale: first rescale the variables and columns of a weighted design to equal weights. The result's
            `design` is the rescaled one.

    Returns:
        The class `n1` and `n2`, the `scale` c, `u`, `blocks`, `v` and the `residual`.

    >>> import cod_explorer as cod
    >>> result = cod.decompose(cod.scramble(cod.canonical(3, n1=2, n2=1), seed=1))
    >>> result.n1, result.n2, result.residual < 1e-12
    (2, 1, True)
    """
    if rescale and check(design).verdict == "weighted":
        design = reweighed(design)
        if not check(design).orthogonal:
            raise NotApplicable("No rescaling of the variables and columns makes the weights equal.")
    if reason := obstacle(design):
        raise NotApplicable(reason)
    report, n = check(design), design.shape[1]
    if report.witness:
        near = decompose(report.witness)
        residual = near.residual + distance(design.store, report.witness.store) / near.scale**0.5
        return replace(near, design=design, residual=residual, exact=False)
    if found := permutation_proof(design):
        return _from_permutations(design, report, found)
    if report.evidence == "decomposition" and (proof := unitary_proof.unitary_proof(design)):
        return _numerical(design, report, (proof.n1, proof.n2), proof.u, proof.v, proof.residual)
    limits.require_dense_factor(n)
    exact = report.exact and n <= (
        _EXACT_SIDE_FEW_ROOTS if len(design.store.radicals) <= _FEW_ROOTS else _EXACT_SIDE
    )
    if exact:
        with suppress(TooLarge):  # An exact quotient would be too long.
            return _by_ladder(design, report, exact=True)
    return _by_ladder(design, report, exact=False)


def _by_ladder(design: Design, report: Report, exact: bool) -> Decomposition:
    bases = Ladder(design, report.usual_weight, exact).bases()
    if bases.w.shape != design.shape:
        raise NotApplicable("The entries have too few digits to tell the blocks apart.")
    return (_from_exact if exact else _from_floats)(design, report, bases)


def _from_permutations(design: Design, report: Report, found: PermutationProof) -> Decomposition:
    u = Matrix.permutation(found.rows, found.row_phases)
    v = Matrix.permutation(found.columns, found.column_phases).adjoint()
    carriers = partial(_scaled_carriers, found.gain, u, v)
    # The proof has compared every entry, so nothing is left over.
    return Decomposition(u, v, 0.0, design, found.n1, found.n2, report.exact, report.usual_weight, carriers)


def _from_exact(design: Design, report: Report, bases: Bases) -> Decomposition:
    """Normalise exact bases into U and V, and multiply the decomposition out exactly for its residual."""
    block = np.arange(design.shape[1]) // design.block_side
    weight: Any = report.usual_weight
    back = (adjoint(bases.w) * Exact.of([norm.exact_inverse() for norm in bases.norms])[block[:, None]]).reduced()
    rebuilt = (bases.u @ canonical_form(design, bases.n1, bases.n2).store.stack(True)) @ back
    difference = rebuilt - design.store.stack(True)
    residual = (
        np.abs(as_complex(difference)).max() / complex(weight).real ** 0.5 if nonzero(difference).any() else 0
    )
    u = _over_roots(bases.u, block[None, :], [norm.times(weight) for norm in bases.norms])
    v = _over_roots(adjoint(bases.w), block[:, None], bases.norms)
    carriers = partial(_exact_carriers, bases.u, back)
    return Decomposition(u, v, float(residual), design, bases.n1, bases.n2, True, weight, carriers)


def _exact_carriers(x: Exact, y: Exact) -> tuple[Matrix, Matrix]:
    return Matrix(Sparse.of_codes(*x.encoded())), Matrix(Sparse.of_codes(*y.encoded()))


def _scaled_carriers(root: Scalar, u: Matrix, v: Matrix) -> tuple[Matrix, Matrix]:
    return Matrix(u.store.scaled(0, np.zeros(u.shape[0], np.int32), [root])), v


def _over_roots(matrix: Exact, block: np.ndarray, norms: list[Surd]) -> Matrix:
    """Divide each entry by the square root of its block's norm."""
    codes, values = matrix.encoded()
    pairs, codes = np.unique(codes * len(norms) + block, return_inverse=True)
    inverse_roots = {norm: norm.sqrt().inverse() for norm in set(norms)}
    palette: list[Scalar] = []
    for pair in pairs.tolist():
        value, norm = values[pair // len(norms)], norms[pair % len(norms)]
        quotient = value * inverse_roots[norm]
        palette.append(quotient if quotient.exact else Nested(complex(quotient), 0.0, value, norm))
    return Matrix(Sparse.of_codes(codes.reshape(matrix.shape), palette))


def _from_floats(design: Design, report: Report, bases: Bases) -> Decomposition:
    """Make U and V of bases in floating point, and measure their residual."""
    root = complex(report.usual_weight).real ** 0.5
    u, v = bases.u if root == 1 else bases.u / root, adjoint(bases.w)
    if not report.tolerances.full_precision and design.store.error:
        u, v = polar(u), polar(v)  # rounded entries give bases that are only nearly orthonormal
    blocks = canonical_form(design, bases.n1, bases.n2)
    probed = probes.worthwhile(design)
    residual = (_probed_residual if probed else unitary_proof.residual)(design, u, blocks.store, v, root)
    return replace(_numerical(design, report, (bases.n1, bases.n2), u, v, residual), probed=probed)


def _numerical(
    design: Design, report: Report, counts: tuple[int, int], u: np.ndarray, v: np.ndarray, residual: float
) -> Decomposition:
    left, right, root = Matrix.of(u), Matrix.of(v), complex(report.usual_weight).real ** 0.5
    carriers = partial(_scaled_carriers, Approx(complex(root)), left, right)
    return Decomposition(left, right, residual, design, *counts, False, report.usual_weight, carriers)


def _probed_residual(design: Design, u: np.ndarray, blocks: Store, v: np.ndarray, root: float) -> float:
    """Estimate the residual on Gaussian vectors, whose images are about as large as a whole row of errors."""
    vectors, images = probes.images(design)
    turned, middle = v @ vectors, np.zeros((len(u), blocks.slots, vectors.shape[1]), complex)
    for slot in range(blocks.slots):
        row, column, value = unitary_proof.terms_of_slot(blocks, slot)
        middle[row, slot] = value[:, None] * turned[column]
    rebuilt = (u @ middle.reshape(len(u), -1)).reshape(middle.shape)
    return float(np.abs(images / root - rebuilt.transpose(1, 0, 2)).max())
