"""A verdict short enough for one line, in which every figure has a word beside it."""

from fractions import Fraction
from typing import NamedTuple

from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.phrases import counted, listed
from cod_explorer.model.core.scalars import ONE
from cod_explorer.model.verify.repairs import suspect_columns
from cod_explorer.model.verify.report import Report
from cod_explorer.model.verify.weights import lacks_variables
from cod_explorer.wording import describe_verdict
from cod_explorer.wording.brief import Brief

_MOST_NAMED = 4  # columns


class Line(NamedTuple):
    title: str
    sentence: str
    precision: str  # whether the verdict is exact, and its tolerance if not


def line(design: Design, report: Report) -> Line:
    """Give the verdict's title, one sentence about it, and whether it is exact."""
    precision = describe_verdict.precision(report.tolerance, bool(report.witness)) if not report.exact else "exact"
    return Line(*_words(design, report), precision.capitalize())


def as_a_code(design: Design) -> str:
    """Spell out [p, n, k]: "4 time slots, 4 antennas, 3 symbols, rate 3/4"."""
    p, n, k = design.size
    real = "" if design.kind is Kind.COD else "real "  # a rate counts complex symbols, unless it says otherwise
    symbols = counted(k, f"{real}symbol")
    return f"{counted(p, 'time slot')}, {counted(n, 'antenna')}, {symbols}, {real}rate {Fraction(k, p)}"


def _words(design: Design, report: Report) -> tuple[str, str]:
    """Give the title of the verdict, and one sentence that explains it."""
    if report.orthogonal:
        weight = report.usual_weight
        is_one = weight == ONE if report.exact else report.scale == 1
        scale = "" if is_one else f", scale {Brief([weight, ONE]).constant(weight)}"
        return "Orthogonal", f"{design.kind} {describe_verdict.size(design)}: {as_a_code(design)}{scale}."
    if report.rounding_may_explain:
        fault = "the unequal weights" if report.verdict == "weighted" else "the error"
        return "Undecided", f"Rounding may explain {fault}. More digits, or exact values, may settle it."
    if report.verdict == "weighted":
        name = describe_verdict.type_name(design)
        return "Weighted", f"The columns are orthogonal, with unequal weights{f': an {name}' if name else ''}."
    if lacks_variables(design):
        return "Orthogonal columns", "The symbols decode apart, but not every antenna sends each of them."
    return "Not orthogonal", _failure(design, report)


def _columns(numbers: list[int]) -> str:
    if len(numbers) > _MOST_NAMED:
        return f"{len(numbers):,} columns"
    names = listed((f"{number + 1:,}" for number in numbers), last=" and ")
    return f"columns {names}" if len(numbers) > 1 else f"column {names}"


def _failure(design: Design, report: Report) -> str:
    """Say which columns fail, or how many pairs of them if no one column is to blame."""
    apart, n = report.wrong[report.wrong[:, 0] != report.wrong[:, 1]], design.shape[1]
    if not len(apart):
        subject = _columns(report.wrong[:, 0].tolist()).capitalize()
        return f"{subject} {'has' if len(report.wrong) == 1 else 'have'} the wrong length."
    if len(apart) == 1:
        return f"Column {apart[0, 0] + 1:,} fails against column {apart[0, 1] + 1:,}."
    if len(suspects := suspect_columns(report)) == 1:
        others = sorted(apart[apart != suspects[0]].tolist())
        return f"Column {suspects[0] + 1:,} fails against {_columns(others)}."
    count = f"{len(apart):,}" if report.complete else f"At least {len(apart):,}"
    return f"{count} of the {n * (n - 1) // 2:,} pairs of columns fail."
