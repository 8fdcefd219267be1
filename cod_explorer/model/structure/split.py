"""The finest O = U · blocks · V of any design: nonsquare and quasi-orthogonal ones too."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from cod_explorer.model.core import edits, progress, tolerances
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import NotApplicable
from cod_explorer.model.core.exact_arrays import adjoint
from cod_explorer.model.core.matrix import Factors, Matrix
from cod_explorer.model.core.phrases import figure
from cod_explorer.model.core.store import distance
from cod_explorer.model.core.unitary import polar
from cod_explorer.model.structure import faint_parts, intertwine
from cod_explorer.model.structure.decompose import decompose, obstacle
from cod_explorer.model.structure.rounded_pairs import BLURS, REACHED, Box, fitted
from cod_explorer.model.verify import rounding
from cod_explorer.model.verify.as_written import as_written
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.ladder import tidy_span

_FINEST, _FINE = 1e-13, 2e-3  # margins between these shares of the longest column may hide a split
_LEAST_NOISE = 4 * tolerances.INPUT_ERROR  # that is allowed for, since the method adds some of its own
_LEAST_GAP = 1e-7  # between the eigenvalues of two blocks
_WELL_SPREAD = 1e-2  # ratio of squared singular values
_DUST = 1e-14


@dataclass(frozen=True, eq=False)
class Split(Factors):
    """The design is u · middle · v, where `middle` is block diagonal with blocks of these shapes."""

    design: Design
    blocks: list[tuple[int, int]]  # (rows, columns). Rows that no column needs come last, as (rows, 0).
    middle: Design
    tolerance: float
    rounded: bool = False  # whether it splits so only to the digits given

    def __repr__(self) -> str:
        return f"<Split: {len(self.blocks)} blocks, residual {figure(self.residual)}>"


def split(design: Design) -> Split:
    """Find the finest blocks, in the bases that the numerical method gives. `readable_split` improves those."""
    report = check(design)
    if obstacle(design) is None:
        found = decompose(design)
        shapes = [(design.block_side,) * 2] * (found.n1 + found.n2)
        middle = found.blocks if found.scale == 1 else edits.scale(found.blocks, found.weight.sqrt())
        tolerance = max(report.tolerance / found.scale, 0 if report.exact else found.residual)
        return Split(found.left, found.right, found.residual, design, shapes, middle, tolerance, report.rounded)
    best = _split_as_written(design)
    if design.store.error > _FINEST * as_written(design).tolerances.longest:
        for near in _splits_of_roundings(design):
            if len(near.blocks) > len(best.blocks):
                rebuilt = edits.sandwich(near.left, near.middle, near.right)
                residual = distance(design.store, rebuilt.store) / intertwine.longest_column(
                    intertwine.slot_matrices(design)
                )
                best = replace(near, design=design, residual=residual, tolerance=residual, rounded=True)
    return best


def _split_as_written(design: Design) -> Split:
    """Split with every number as it stands, or raise `NotApplicable` if that hangs on a part too faint."""
    limit = tolerances.ACCEPTED_RESIDUAL
    gains, doubtful = faint_parts.variable_gains(design), False
    strong = faint_parts.amplified(design, gains)

    def splits() -> Iterator[Split]:
        yield from (x for x in _attempts(strong, tolerances.INPUT_ERROR) if x.residual <= limit)
        whole = [np.eye(design.shape[1])]
        if not doubtful and (
            found := _split_along(strong, intertwine.slot_matrices(strong), whole, tolerances.INPUT_ERROR)
        ):
            yield found

    for found in splits():
        if len(found.blocks) == 1 and doubtful:
            continue
        if len(found.blocks) == 1 or not faint_parts.may_hide_a_part(found.residual, strong):
            return replace(found, design=design, middle=faint_parts.restored(found.middle, gains), tolerance=limit)
        doubtful = True
    raise NotApplicable(
        f"Undecided: how the design splits hangs on parts fainter than the tolerance, {figure(limit)}."
    )


def _attempts(design: Design, tolerance: float) -> Iterator[Split]:
    """Yield the split along the eigenspaces of each matrix that commutes with more and more products EᵢᴴEⱼ."""
    matrices = intertwine.slot_matrices(design)
    for commuting in intertwine.candidates(matrices, matrices, tolerance):
        if commuting is not None and (
            found := _split_along(design, matrices, _eigenspaces(commuting, tolerance), tolerance)
        ):
            yield found


def _splits_of_roundings(design: Design) -> Iterator[Split]:
    """Yield splits of designs that round to this one."""
    if witness := check(design).witness:
        with suppress(NotApplicable):
            yield _split_as_written(witness)
    box = Box(intertwine.slot_matrices(design), rounding.slack(design))
    if design.store.error > _FINE * intertwine.longest_column(box.centre) or faint_parts.may_hide_a_part(
        REACHED, design
    ):
        return
    for blur in BLURS:
        near = next(_attempts(design, blur * max(box.noise, _LEAST_NOISE)), None)
        if near is None or len(near.blocks) == 1:
            continue
        # Within its blocks the middle is free, and outside them it stays zero.
        freedom = (
            (1 + 1j) * intertwine.longest_column(box.centre) * _inside(near.blocks) * np.ones(box.centre.shape)
        )
        if found := fitted(box, Box(near.middle.store.stack(), freedom), near.u, near.v):
            u, middle, v = found
            yield replace(near, left=Matrix.of(u), right=Matrix.of(v), middle=_like(design, middle))


def _inside(shapes: list[tuple[int, int]]) -> np.ndarray:
    """Mark the cells that lie in the diagonal blocks."""
    rows, columns = (np.repeat(np.arange(len(shapes)), counts) for counts in zip(*shapes))
    return rows[:, None] == columns


def _like(design: Design, matrices: np.ndarray) -> Design:
    return Design.of_arrays(design.kind, matrices).but(variables=design.variables)


def _eigenspaces(commuting: np.ndarray, tolerance: float) -> list[np.ndarray]:
    """Return the eigenspaces of its Hermitian part, with tidy bases, in the order of the columns they lie on."""
    values, vectors = np.linalg.eigh(commuting + adjoint(commuting))
    label = intertwine.clusters(
        values, max(_LEAST_GAP, tolerances.ERROR_GROWTH * tolerance) * np.abs(values).max()
    )
    spaces = [_tidied(vectors[:, label == i]) for i in range(label[-1] + 1)]
    return sorted(spaces, key=lambda q: (-q.shape[1], int(np.argmax(np.abs(q[:, 0]) > tolerances.VISIBLE))))


def _tidied(basis: np.ndarray) -> np.ndarray:
    return np.eye(len(basis)) if basis.shape[0] == basis.shape[1] else tidy_span(basis)


def _reaches_every_row(matrices: np.ndarray) -> bool:
    """Tell whether the columns plainly span all rows. It spares most designs that do not split an SVD."""
    columns = np.hstack(list(matrices))
    squares = np.linalg.eigvalsh(columns @ adjoint(columns))
    return bool(squares[0] > _WELL_SPREAD * squares[-1])


def _split_along(design: Design, matrices: np.ndarray, spaces: list[np.ndarray], tolerance: float) -> Split | None:
    """Return the split with these column spaces. Each block's rows span the images of its columns."""
    (p, n), size, images = design.shape, intertwine.longest_column(matrices), []
    if len(spaces) == 1 and _reaches_every_row(matrices):
        return Split(Matrix.identity(p), Matrix.identity(n), 0.0, design, [(p, n)], design, tolerance)
    for space in progress.steps(spaces):
        q, values, _ = np.linalg.svd(np.hstack(list(matrices @ space)), full_matrices=False)
        images.append(_tidied(q[:, values > 4 * tolerance * size]))
    shapes = [(rows.shape[1], columns.shape[1]) for rows, columns in zip(images, spaces)]
    u, w = np.hstack(images), np.hstack(spaces)
    if u.shape[1] > p:
        return None
    if spare := p - u.shape[1]:
        shapes.append((spare, 0))
        u = np.hstack([u, _tidied(np.linalg.svd(u)[0][:, -spare:])])
    if np.abs(adjoint(u) @ u - np.eye(p)).max() > 100 * _DUST:
        u = polar(u)
    middle = adjoint(u) @ matrices @ w * _inside(shapes) + 0j
    for part in (middle.real, middle.imag):
        part[np.abs(part) < _DUST * size] = 0
    residual = float(np.abs(u @ middle @ adjoint(w) - matrices).max()) / size
    return Split(Matrix.of(u), Matrix.of(adjoint(w)), residual, design, shapes, _like(design, middle), tolerance)
