"""The ladder: bases on which a square orthogonal design acts as its canonical form.

The projectors A_i^H A_i commute. Their product for the pattern z1, z2*, …, zk* of the first column of C_k has
rank n1, and with zk in place of zk* it has rank n2. Each vector of those ranges starts one block, and the
matrix of each further variable doubles the block. The same steps serve exact and floating-point arrays.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.exact_arrays import Array, Exact, adjoint, as_complex, concatenate, nonzero, times
from cod_explorer.model.core.scalars import HALF, IMAGINARY, ONE, ZERO, Scalar, Surd

_TIE = 1 - 1e-6  # pivots this close count as equal, so that rounding does not choose between them
# Up to this side, or if the blocks are this small, forming whole projectors costs no more than sampling them.
_WHOLE_PROJECTOR_SIDE, _SMALL_BLOCK = 64, 8
_IN_RANGE = 0.25  # divides the singular values of about 1 or more from those that are 0 but for rounding


@dataclass(frozen=True, eq=False)
class Bases:
    """The bases have O · w = u · blocks. The columns of w are orthogonal, with ‖w‖² = norms[b] in block b."""

    n1: int
    n2: int
    u: Array
    w: Array
    norms: list[Surd]


class Ladder:
    """A ladder finds the bases of one design of side n and scale c, exactly or in floating point."""

    def __init__(self, design: Design, scale: Scalar, exact: bool) -> None:
        self.design, self.exact = design, exact
        self.unscale = scale.exact_inverse() if exact and isinstance(scale, Surd) else scale.inverse()
        self.k, self.n = (design.store.slots + 1) // 2, design.shape[1]
        self.odd = design.store.slots % 2 == 1
        self.matrix: Callable[[int], Array] = (
            design.store.stack(True).__getitem__ if exact else design.store.matrix
        )

    def half(self, j: int, conjugated: bool) -> Array:
        """Return A_j, or B_j if `conjugated`."""
        if self.design.kind is Kind.COD:
            return self.matrix(Kind.COD.slot(j, conjugated))
        turned = times(self.matrix(2 * j + 1), IMAGINARY if conjugated else -IMAGINARY)
        return times(self.matrix(2 * j) + turned, HALF)

    def rung(self, j: int) -> tuple[Array, Array]:
        """Return the matrix R of Re z_j, twice.

        Before the last variable, A_j can stand in for the first and B_j for the second, because each meets only
        vectors that the other annihilates. That saves adding them.
        """
        if self.design.kind is not Kind.COD:
            real = self.matrix(2 * j)
            return real, real
        a, b = self.half(j, False), self.half(j, True)
        if j < self.k - 1:
            return a, b
        real = a + b
        return real, real

    def pull(self, matrix: Array, vectors: Array) -> Array:
        """Return M^H vectors / c, without a transposed copy of M."""
        return times(adjoint(adjoint(vectors) @ matrix), self.unscale)

    def ranges(self, start: Array | None) -> list[Array]:
        """Apply the two projectors (one for an odd HOD) to `start`. None stands for the identity."""

        def project(j: int, vectors: Array | None) -> Array:
            half = self.half(j, conjugated=j > 0)
            return self.pull(half, half if vectors is None else half @ vectors)

        for j in progress.steps(range(self.k - 1)):
            start = project(j, start)
        plain = None if self.odd else project(self.k - 1, start)
        if start is None:
            start = (
                Exact.of([ZERO, ONE])[np.eye(self.n, dtype=int)] if self.exact else np.eye(self.n, dtype=complex)
            )
        return [start] if plain is None else [plain, start - plain]

    def bases(self) -> Bases:
        """Start a block from each vector of the ranges, and double it by W, U ← [W, R^H U / c], [U, −R W]."""
        blocks = self.n >> (self.k - 1)
        norms: list[Surd] = []
        starts: list[Array]
        if self.exact:
            starts = [_exact_basis(projector, norms) for projector in self.ranges(None)]
        elif self.n <= _WHOLE_PROJECTOR_SIDE or _SMALL_BLOCK * blocks > self.n:
            starts = [_basis_of_projector(projector) for projector in self.ranges(None)]
        else:
            thin = np.random.default_rng(0).standard_normal((self.n, 2 * (blocks + blocks // 2 + 4))).view(complex)
            starts = [_basis_of_span(span) for span in self.ranges(thin)]
        w = concatenate(starts, 1)
        u = self.rung(0)[0] @ w
        for j in progress.steps(range(1, self.k)):
            up, down = self.rung(j)
            # The minus sign is the one in the lower left block of C_k.
            u, w = concatenate([u, -(down @ w)], 1), concatenate([w, self.pull(up, u)], 1)
        by_block = np.arange(w.shape[1]).reshape(1 << (self.k - 1), -1).T.ravel()
        n1 = starts[0].shape[1]
        return Bases(n1, sum(start.shape[1] for start in starts) - n1, u[:, by_block], w[:, by_block], norms)


def _pivot(diagonal: np.ndarray) -> int:
    return int(np.argmax(diagonal >= _TIE * diagonal.max()))


def _exact_basis(projector: Exact, norms: list[Surd]) -> Exact:
    """Apply pivoted Gram–Schmidt to a projector's own columns, and append the squared lengths to `norms`."""
    columns = [projector[:, :0]]
    while nonzero(diagonal := projector.map(np.diagonal)).any():
        j = _pivot(as_complex(diagonal).real)
        columns.append(column := projector[:, j : j + 1])
        norms.append(diagonal.item(j))
        projector = (projector - times(column, norms[-1].exact_inverse()) @ adjoint(column)).reduced()
    return concatenate(columns, 1)


def _tidy_basis(diagonal: np.ndarray, column: Callable[[int], np.ndarray]) -> np.ndarray:
    """Return the projector's pivoted Cholesky factor, which is the same in floating point and normalised."""
    rows = np.zeros((round(diagonal.sum()), len(diagonal)), complex)
    for i in range(len(rows)):
        j = _pivot(diagonal)
        vector = column(j) - rows[:i, j].conj() @ rows[:i]
        rows[i] = vector / np.sqrt(vector[j].real)
        diagonal = diagonal - np.abs(rows[i]) ** 2
    return rows.T


def _basis_of_projector(projector: np.ndarray) -> np.ndarray:
    return _tidy_basis(np.diagonal(projector).real, lambda j: projector[:, j])


def _basis_of_span(vectors: np.ndarray) -> np.ndarray:
    """Return a basis from a projector's images of Gaussian vectors, whose singular values are 0 or about 1 up."""
    q, values, _ = np.linalg.svd(vectors, full_matrices=False)
    return tidy_span(q[:, values > _IN_RANGE])


def tidy_span(q: np.ndarray) -> np.ndarray:
    """Return an orthonormal basis that depends on the span of q's orthonormal columns alone."""
    return _tidy_basis((np.abs(q) ** 2).sum(1), lambda j: q @ q[j].conj())
