"""Whether A = U · B · V for unitary U and V: as written, or else to the digits given."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from cod_explorer.model.core import edits, tolerances
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import NotApplicable, TooLarge
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.structure import faint_parts, intertwine
from cod_explorer.model.structure.equivalence import Comparison, attempts, by_class, compare_as_written, verified
from cod_explorer.model.structure.rounded_pairs import BLURS, REACHED, Box, fitted
from cod_explorer.model.verify import rounding
from cod_explorer.model.verify.check import verdict_on
from cod_explorer.model.verify.decimals import has_short_decimals, witness_or_self
from cod_explorer.model.verify.snap import snapped
from cod_explorer.model.verify.witness_search import find_orthogonal


def compare(a: Design, b: Design) -> Comparison:
    """Decide whether a = U · b · V, with the variables matched in order.

    A COD is compared with a design in real variables through Re z1, Im z1, Re z2, … Designs that are too close to
    tell raise `NotApplicable`.
    """
    return replace(_compare(a, b), a=a, b=b)


def unequal_sizes(a: Design, b: Design) -> str | None:
    """Say how the shapes or the numbers of real variables differ, if they do."""
    if a.shape != b.shape:
        return "The shapes differ: {} × {} and {} × {}.".format(*a.shape, *b.shape)
    if a.store.slots != b.store.slots:
        counts = [f"{len(x.variables)} {'complex' if x.kind is Kind.COD else 'real'}" for x in (a, b)]
        return "The numbers of variables differ: {} and {}.".format(*counts)
    return None


def _compare(a: Design, b: Design) -> Comparison:
    """Compare as written. If that gives no yes and there are short decimals, compare to the digits given."""
    if reason := unequal_sizes(a, b):
        return Comparison(False, reason)
    # A unitary change of basis respects O^H O, so that is the identity to compare by, for an OD too.
    a, b = (x if x.kind is a.kind is b.kind is Kind.COD else _as_hod(x) for x in (a, b))
    if not any(has_short_decimals(x) for x in (a, b)):
        return compare_as_written(a, b)
    try:
        written = compare_as_written(a, b)
    except (NotApplicable, TooLarge):
        if found := _compare_roundings(a, b):
            return found
        raise
    if written or (found := _compare_roundings(a, b)) is None:
        return written
    return found


def _as_hod(design: Design) -> Design:
    return design if design.kind is Kind.HOD else edits.with_kind(edits.in_real_variables(design), Kind.HOD)


def _compare_roundings(a: Design, b: Design) -> Comparison | None:
    """Return a yes if two equivalent designs round to these, or a no if they are orthogonal of unequal class."""
    first, second = verdict_on(a), verdict_on(b)
    if a.is_square and first.orthogonal and second.orthogonal:
        by_classes = by_class(a, b, max(first.tolerance, second.tolerance))
        if by_classes.transformation is None:
            return replace(by_classes, rounded=True)
    for pair in _pairs_that_round_to(a, b):
        with suppress(NotApplicable, TooLarge):
            if (found := compare_as_written(*pair)).transformation:
                return _rounded_yes(a, b, found.transformation.left, found.transformation.right)
    with suppress(TooLarge):
        return _by_fitting(a, b)
    return None


def _pairs_that_round_to(a: Design, b: Design) -> Iterator[tuple[Design, Design]]:
    """Yield pairs that round to a and b, and that stand a chance of being equivalent."""
    yield snapped(a) or a, snapped(b) or b
    first, second = verdict_on(a), verdict_on(b)
    if a.is_square and first.orthogonal and second.orthogonal:
        yield witness_or_self(a), witness_or_self(b)
        if second.allows_for_rounding and (other := find_orthogonal(b, first.scale).witness):
            yield witness_or_self(a), other
        if first.allows_for_rounding and (other := find_orthogonal(a, second.scale).witness):
            yield other, witness_or_self(b)


def _by_fitting(a: Design, b: Design) -> Comparison | None:
    """Find U and V that nearly fit, and then move them until they carry a rounding of b to one of a."""
    if faint_parts.may_hide_a_part(REACHED, a, b):
        return None
    first, second = (Box(intertwine.slot_matrices(x), rounding.slack(x)) for x in (a, b))
    for blur in BLURS:
        near = next(attempts(a, b, blur * (first.noise + second.noise)))
        if near and (found := fitted(first, second, near.u, near.v)):
            u, _, v = found
            real = a.store.is_real and b.store.is_real
            return _rounded_yes(a, b, Matrix.of(u.real if real else u), Matrix.of(v.real if real else v))
    return None


def _rounded_yes(a: Design, b: Design, u: Matrix, v: Matrix) -> Comparison:
    factors = verified(a, b, u, v)
    reason = "They differ as written, but two equivalent designs round to them."
    return Comparison(True, reason, max(factors.residual, tolerances.INPUT_ERROR), factors, rounded=True)
