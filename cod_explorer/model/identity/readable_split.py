"""A split made readable: each block in its plainest form or as a known design, and tidy U and V."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cod_explorer.model.core import limits, progress, tolerances
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.matrix import Factors
from cod_explorer.model.core.scalars import ONE, Scalar
from cod_explorer.model.core.store import floats
from cod_explorer.model.identity import matrices as mx
from cod_explorer.model.identity import phases, plain_form
from cod_explorer.model.identity.ascent import Freedom
from cod_explorer.model.identity.compare import may_be_alike, up_to_variables
from cod_explorer.model.identity.exact_factors import polished
from cod_explorer.model.identity.exact_values import designs_for, moderate_value
from cod_explorer.model.identity.identify import Known
from cod_explorer.model.identity.matrices import ChangeOfBasis
from cod_explorer.model.identity.plain_form import Factorisation
from cod_explorer.model.identity.transformation import checked, is_sound
from cod_explorer.model.structure.decompose import obstacle
from cod_explorer.model.structure.equivalence import attempts
from cod_explorer.model.structure.split import Split
from cod_explorer.model.verify.ladder import tidy_span

_STARTS = 4
_IN_USE = 1e-6  # share of a block's largest singular value along the variables
_MONOMIAL = 1 - 1e-9  # the largest entry of a unit vector that has no other


class BlockName(NamedTuple):
    """The block is the factor times this known design, with its variables replaced by the entries of a column."""

    name: str
    factor: Scalar
    arguments: Design

    @property
    def short(self) -> str:
        """Return the name as a block has it, as in “Alamouti in (a, b)”."""
        return self.name.removesuffix("'s code")


@dataclass(frozen=True, eq=False, repr=False)
class ReadableSplit(Split):
    """A readable split also has names for those of its blocks that are known designs."""

    names: Sequence[BlockName | None] = ()  # one for each block
    proven: bool = False  # whether design = u · middle · v was checked in exact arithmetic


def names_in(found: Split) -> Sequence[BlockName | None]:
    """Give the name of each block of a split, or None for one that is not known."""
    return found.names if isinstance(found, ReadableSplit) else [None] * len(found.blocks)


class _Family(NamedTuple):
    """A family of equivalent blocks is given one form. Each copy has its columns of U and its rows of V."""

    matrices: np.ndarray
    name: BlockName | None
    copies: list[tuple[np.ndarray, np.ndarray]]


def readable(found: Split, catalogue: Sequence[Known]) -> Split:
    """Return the same blocks in better bases, or the split as it was if those fail the check."""
    design = found.design
    small = (
        mx.fits(design)
        and design.store.slots * design.shape[0] * design.shape[1] <= limits.READABLE_SPLIT_COEFFICIENTS
    )
    if len(found.blocks) == 1 or found.rounded or not small or obstacle(design) is None:
        return found
    freedom = Freedom(design.kind is Kind.COD, real=False, variables=False)
    families = [_with_tidy_copies(family) for family in _families(found, freedom, catalogue)]
    blocks = [family for family in families for _ in family.copies]
    middle = _direct_sum([x.matrices for x in blocks])
    lefts, rights = zip(*(copy for family in families for copy in family.copies))
    basis_change = ChangeOfBasis(np.hstack(lefts), np.eye(len(middle)), np.vstack(rights))
    for plain in designs_for(freedom.symbols(middle), design):
        transformation = checked(design, plain, basis_change)
        if not transformation.proven and design.exact and plain.exact:
            transformation = polished(design, plain, basis_change, rotate=False)
        if is_sound(transformation, design):
            factors = transformation.left, transformation.right, transformation.residual
            shapes, names = [(x.matrices.shape[1], x.matrices.shape[2]) for x in blocks], [x.name for x in blocks]
            return ReadableSplit(
                *factors, design, shapes, plain, found.tolerance, False, names, transformation.proven
            )
    return found


def _direct_sum(blocks: list[np.ndarray]) -> np.ndarray:
    corners = np.cumsum([(0, 0), *(block.shape[1:] for block in blocks)], 0)
    total = np.zeros((len(blocks[0]), *corners[-1]), complex)
    for block, (top, left), (bottom, right) in zip(blocks, corners, corners[1:]):
        total[:, top:bottom, left:right] = block
    return total


def _families(found: Split, freedom: Freedom, catalogue: Sequence[Known]) -> list[_Family]:
    """Sort the blocks into families, and give each family a known or a plain form."""
    middle, u, v = mx.matrices_of(found.middle), found.u, found.v
    corners = np.cumsum([(0, 0), *found.blocks], 0)
    families: list[_Family] = []
    for i in progress.steps(range(len(found.blocks))):
        rows, columns = (slice(*corners[i : i + 2, axis]) for axis in (0, 1))
        block, left, right = middle[:, rows, columns], u[:, rows], v[columns]
        if not block.size:
            families.append(_Family(block, None, [(left, right)]))
            continue
        for family in families:
            if family.matrices.shape == block.shape and (same := _equivalence(block, family.matrices)):
                family.copies.append((left @ same.u, same.v @ right))
                break
        else:
            as_written = all(np.abs(x).max(0).min() > _MONOMIAL for x in (left, right.T))
            named = _as_known(block, found.design, catalogue, as_written)
            factored, name = named or (_plain(block, freedom, as_written), None)
            families.append(
                _Family(
                    factored.matrices, name, [(left @ factored.basis_change.u, factored.basis_change.v @ right)]
                )
            )
    return families


def _equivalence(first: np.ndarray, second: np.ndarray) -> Factors | None:
    a, b = (Design.of_store(Kind.HOD, floats(x)) for x in (first, second))
    found = next(attempts(a, b, tolerances.INPUT_ERROR))
    return found if found and found.residual <= tolerances.ACCEPTED_RESIDUAL else None


def _with_tidy_copies(family: _Family) -> _Family:
    """Choose the unitary matrix by which equal blocks may be mixed, by pivoted Gram–Schmidt as in the ladder."""
    if not family.matrices.size:
        return family
    lefts, rights = (np.array(x) for x in zip(*family.copies))
    firsts = rights[:, 0].conj().T
    mixing = tidy_span(firsts).conj().T @ firsts
    return family._replace(copies=list(zip(mx.mixed(mixing.conj(), lefts), mx.mixed(mixing, rights))))


def _plain(block: np.ndarray, freedom: Freedom, as_written: bool) -> Factorisation:
    """Return the plainest form of a block. One that stands in the design as it is stays so."""
    if as_written:
        return Factorisation(block, ChangeOfBasis.none(block.shape))
    factored = plain_form.finished(plain_form.plainest(block, freedom, _STARTS, np.inf, 0), freedom)
    return factored.moved(phases.positive_first(factored.matrices, freedom))


def _as_known(
    block: np.ndarray, design: Design, catalogue: Sequence[Known], as_written: bool
) -> tuple[Factorisation, BlockName] | None:
    """Find a known design that the block is, in some combinations of the variables.

    A block may depend on a few combinations only. It is compared in those, evenly weighted.
    """
    squares, axes = np.linalg.eigh(mx.by_variables(block, block))
    basis = tidy_span(axes[:, squares > _IN_USE**2 * squares[-1]]).real
    reduced = mx.mixed(basis.T, block)
    squares, axes = np.linalg.eigh(mx.by_variables(reduced, reduced))
    weights = (axes * squares**0.5) @ axes.T
    even = mx.mixed(np.linalg.inv(weights), reduced)
    for known in catalogue:
        paired, (p, n, k) = known.kind == Kind.COD, known.size
        if known.same_as or (k * Kind(known.kind).width, p, n) != even.shape:
            continue
        mine = Design.of_store(Kind.COD if paired else Kind.HOD, floats(mx.to_symbols(even) if paired else even))
        if not may_be_alike(mine, known.design):
            continue
        theirs, basis_change = mx.matrices_of(known.design), ChangeOfBasis.none(block.shape)
        substitution = mx.by_variables(block, theirs) @ np.linalg.inv(mx.by_variables(theirs, theirs))
        if (
            not as_written
            or basis_change._replace(r=substitution).residual(block, theirs) > tolerances.ACCEPTED_RESIDUAL
        ):
            if not (w := up_to_variables(mine, known.design).transformation):
                continue
            substitution, basis_change = w.factor * basis @ weights @ w.r, basis_change._replace(u=w.u, v=w.v)
        return Factorisation(mx.mixed(substitution, theirs), basis_change), _name(known, substitution, design)
    return None


def _name(known: Known, substitution: np.ndarray, design: Design) -> BlockName:
    """Name the block after the known design. A size that all coefficients share is taken out as the factor."""
    sizes = np.abs(substitution[np.abs(substitution) > _IN_USE * np.abs(substitution).max()])
    factor = (
        moderate_value(float(sizes[0])) if np.ptp(sizes) < tolerances.ACCEPTED_RESIDUAL * sizes[0] else None
    ) or ONE
    forms = substitution[:, :, None] / complex(factor)
    if known.kind == Kind.COD:
        forms = forms[:, 0::2] + 1j * forms[:, 1::2]
    column = designs_for(mx.to_symbols(forms) if design.kind is Kind.COD else forms, design)[0]
    return BlockName(known.name, factor, column)
