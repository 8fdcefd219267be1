"""The verdict: on the design as written, and only if that fails, on the designs that round to it."""

from dataclasses import replace

import numpy as np

from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.exact_arrays import as_complex
from cod_explorer.model.core.scalars import Approx
from cod_explorer.model.core.store import distance
from cod_explorer.model.verify import rounding
from cod_explorer.model.verify.as_written import as_written, judged
from cod_explorer.model.verify.gram_tolerance import Tolerance
from cod_explorer.model.verify.report import Report
from cod_explorer.model.verify.snap import snappings
from cod_explorer.model.verify.witness_search import Finding, find_orthogonal, find_weighted

_FINE = 1e-6  # margins up to this share of the longest column, as in single precision
_MAX_BLAMED = 3  # columns left out in turn, to tell a mistake from rounding
_STANDS_OUT = 2  # a mistake is this many times larger than what rounding does elsewhere


def check(design: Design) -> Report:
    """Decide whether O^H O = c (Σ|z_i|²) I for some scale c > 0. For an OD the identity is about O^T O.

    Exact constants are judged exactly. A decimal is the number written. If the design fails so, it may still
    be orthogonal or weighted to the digits given: then `rounded` is true, and `witness` is such a design that
    rounds to it. If none is found but one may exist, `rounding_may_explain` is true.

    Args:
        design: a design of any shape and kind.

    Returns:
        A report, which is true if the design is orthogonal. `verdict` is "orthogonal", "weighted" (orthogonal
        columns with unequal weights) or "not-orthogonal", and `failures` lists the wrong entries of O^H O.
        Where some errors are more than rounding can explain, it lists only those.

    >>> import cod_explorer as cod
    >>> cod.check(cod.parse("0.9*[z1; z2]")).scale
    0.81
    >>> cod.check(cod.parse("[z1 z2; z2' z1']")).failures
    [(1, 2)]
    """
    if "check" not in design.memo:
        report = _best_verdict(design)
        if report.verdict == "not-orthogonal" and report.tolerances.short_decimals:
            report = replace(_without_rounding_errors(design), rounding_may_explain=report.rounding_may_explain)
        design.memo["check"] = report
    return design.memo["check"]


def verdict_on(design: Design) -> Report:
    """Decide only whether the design is orthogonal, which is quicker than `check` for one that is not."""
    if "verdict" not in design.memo:
        report = as_written(design)
        if not report.orthogonal and report.tolerances.short_decimals:
            report = _orthogonal_by_witness(design, report)
        design.memo["verdict"] = report
    return design.memo["verdict"]


def _orthogonal_by_witness(design: Design, report: Report) -> Report:
    """Give the verdict "orthogonal" if something proves it, and otherwise the report on the design as written."""
    exact, longest = _snapped_to(design, "orthogonal"), report.tolerances.longest
    if not exact and not rounding.fits(design) and design.store.error <= _FINE * longest:
        # Too large for a witness, so the verdict claims no more than this tolerance.
        return judged(design, Tolerance.flat(_most_effect(design, design.store.error, longest)))
    found = Finding(exact) if exact else find_orthogonal(design)
    if not found.witness:
        return replace(report, rounding_may_explain=found.is_open and _may_exist(design))
    shift = abs(complex(as_written(found.witness).usual_weight) - complex(report.usual_weight))
    return _report_of_witness(found.witness, report.largest_error + shift)


def _best_verdict(design: Design) -> Report:
    """Give the best verdict that holds as written or has a witness."""
    report = verdict_on(design)
    written = as_written(design)
    if report.orthogonal or written.verdict == "weighted" or not written.tolerances.short_decimals:
        return report
    exact = _snapped_to(design, "weighted")
    if not exact and not report.tolerances.short_decimals:
        return report  # it was judged with a tolerance that covers all rounding
    found = Finding(exact) if exact else find_weighted(design)
    if not found.witness:
        is_open = report.rounding_may_explain or (found.is_open and _may_exist(design))
        return replace(report, rounding_may_explain=is_open)
    moved = distance(design.store, found.witness.store)
    vouched = _report_of_witness(found.witness, _most_effect(design, moved, written.tolerances.longest))
    if not exact and (certain := rounding.beyond_rounding(design)).verdict == vouched.verdict == "weighted":
        vouched = replace(vouched, usual_weight=certain.usual_weight, wrong=certain.wrong, errors=certain.errors)
    return replace(vouched, rounding_may_explain=report.rounding_may_explain and not vouched.orthogonal)


def _snapped_to(design: Design, verdict: str) -> Design | None:
    return next((exact for exact, _ in snappings(design) if as_written(exact).verdict == verdict), None)


def _may_exist(design: Design) -> bool:
    """Say whether the size leaves room for an orthogonal design, by rank and by the structure theorem."""
    p, n = design.shape
    return p > n or (p == n and not (design.is_hermitian and n % design.block_side))


def _most_effect(design: Design, error: float, longest: float) -> float:
    """Bound what this error in every part can change in a coefficient of O^H O, which is two inner products.

    A column moves by at most d = error · √(2p), so the bound is 2 (2 L d + d²) for the longest column L.
    """
    length = error * (2 * design.shape[0]) ** 0.5
    return 2 * (2 * longest * length + length**2)


def _report_of_witness(witness: Design, tolerance: float) -> Report:
    """Pass on the verdict of a witness as one that holds to the digits given, within this tolerance."""
    proven = as_written(witness)
    weight, tolerances = Approx(complex(proven.usual_weight)), Tolerance.flat(tolerance)
    table = None if proven.weight_table is None else as_complex(proven.weight_table)
    return replace(
        proven,
        exact=False,
        usual_weight=weight,
        weight_table=table,
        tolerances=tolerances,
        rounded=True,
        witness=witness,
    )


def _without_rounding_errors(design: Design) -> Report:
    """Narrow the failures of a design that is not orthogonal to those that rounding does not explain."""
    written, certain = as_written(design), rounding.beyond_rounding(design)
    if certain.verdict == "not-orthogonal":
        return replace(certain, rounded=True) if certain.tolerance > written.tolerance else written
    narrowed = _standing_out(design) if rounding.fits(design) else None
    return written if narrowed is None else narrowed


def _standing_out(design: Design) -> Report | None:
    """Look for a few columns without which the rest has a witness, and give the errors that stand out from its.

    This finds a fault that is hidden in each coefficient, because rounding at its very worst could do as much.
    """
    kept, rest = np.arange(design.shape[1]), as_written(design)
    for _ in range(min(_MAX_BLAMED, len(kept) - 1)):
        blame = np.bincount(rest.wrong.ravel(), np.repeat(rest.errors**2, 2), len(kept))
        kept = np.delete(kept, blame.argmax())
        rest = verdict_on(edits.take(design, 1, kept))
        if rest.orthogonal:
            narrowed = judged(design, Tolerance.flat(_STANDS_OUT * rest.tolerance)) if rest.rounded else rest
            return replace(narrowed, rounded=True) if narrowed.verdict == "not-orthogonal" else None
    return None
