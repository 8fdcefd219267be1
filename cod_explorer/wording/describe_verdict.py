"""A verdict and its reasons in words, for the window and the command line alike."""

import math
from fractions import Fraction
from itertools import islice

import numpy as np

from cod_explorer.model.core import limits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.exact_arrays import as_complex, nonzero, scalar_at
from cod_explorer.model.core.names import superscripted
from cod_explorer.model.core.phrases import FEW, counted, figure, listed
from cod_explorer.model.core.scalars import ONE, ZERO
from cod_explorer.model.verify import gram, probes, rounding
from cod_explorer.model.verify.as_written import as_written
from cod_explorer.model.verify.repairs import suspect_columns
from cod_explorer.model.verify.report import Report
from cod_explorer.model.verify.weights import combinatorial_type, lacks_variables, variables_by_columns
from cod_explorer.wording.brief import Brief
from cod_explorer.wording.entries import MAX_TERMS, more_terms
from cod_explorer.wording.notation import DISPLAY

_MAX_PAIRS, _MAX_WEIGHTS = 6, 8  # shown in one sentence
_MAX_SPELT = 20  # variables, beyond which a power of two is not written out
_LEAST_PERCENTAGE = 1e-5


def size(design: Design) -> str:
    return "[{}, {}, {}]".format(*design.size)


def as_a_code(design: Design) -> str:
    """State its rate, antennas and delay."""
    p, n, k = design.size
    real = "" if design.kind is Kind.COD else " in real symbols"
    return f"Rate {Fraction(k, p)}{real}, {counted(n, 'antenna')}, delay {p:,}."


def type_name(design: Design) -> str:
    """Give a name such as OD(12; 1, 1, 5, 5), if combinatorialists would name it so."""
    weights = combinatorial_type(design)
    return f"{design.kind}({design.shape[1]}; {listed(list(map(str, weights)), MAX_TERMS)})" if weights else ""


def gram_name(design: Design) -> str:
    return "OᵀO" if design.kind is Kind.OD else "OᴴO"


def precision(tolerance: float, rounded: bool = False) -> str:
    """Say that a result is exact, or else give its tolerance."""
    if not tolerance:
        return "exact"
    return f"{'to the digits given' if rounded else 'numerical'}, tolerance {figure(tolerance)}"


def headline(design: Design, report: Report) -> str:
    """Give the verdict in one line, which says so if it is not exact, and first of all if it is in doubt."""
    kind = f"{'a' if design.kind is Kind.COD else 'an'} {design.kind}"
    if report.orthogonal:
        weight = report.usual_weight
        is_one = weight == ONE if report.exact else report.scale == 1
        scale = "" if is_one else f", with scale {Brief([weight, ONE]).constant(weight)}"
        manner = "" if report.exact else ", numerically"
        return f"Orthogonal: {kind} of size {size(design)}{scale}{manner}"
    manner = "" if report.exact else f" ({precision(report.tolerance, bool(report.witness))})"
    if report.rounding_may_explain and report.verdict == "weighted":
        return f"Rounding may explain the unequal weights: a {size(design)} design with orthogonal columns{manner}"
    if report.rounding_may_explain:
        return f"Rounding may explain the error: as written, this {size(design)} design is not {kind}{manner}"
    if report.verdict == "weighted":
        if name := type_name(design):
            return f"Weighted orthogonal design: {name}"
        return f"Weighted: a {size(design)} design with orthogonal columns, unequal weights{manner}"
    if lacks_variables(design):
        return f"Orthogonal columns that lack some variables: a {size(design)} design, not {kind}{manner}"
    return f"Not orthogonal: this {size(design)} design is not {kind}{manner}"


def evidence(design: Design, report: Report) -> str:
    """Say in one sentence whether the verdict is exact, and what it rests on."""
    basis = {
        "expansion": f"{'all' if report.complete else 'part'} of {gram_name(design)} was expanded",
        "decomposition": "its decomposition reproduces every entry",
        "probes": f"it rests on {probes.COUNT} random probes, which miss an error of "
        f"{figure(probes.SMALLEST_ERROR)} or more with a chance below {figure(report.miss_chance, 1)}",
    }[report.evidence]
    if report.exact:
        return f"The verdict is exact: {basis}."
    if report.witness:
        return (
            f"The verdict is numerical, to the digits given, with tolerance {figure(report.tolerance)}: "
            f"{gram_name(design)} as written is off by at most that, and a checked {report.verdict} design rounds "
            "to these decimals."
        )
    return f"The verdict is numerical, with tolerance {figure(report.tolerance)}: {basis}."


def nearness(design: Design, report: Report) -> list[str]:
    """Say how far a design in floating point is from orthogonal, and whether its rounding may be the cause."""
    if report.exact or report.orthogonal or design.shape[0] < design.shape[1]:
        return []
    share = report.largest_error / abs(complex(report.usual_weight))
    if figure(share) == "1":
        portion = "about as large as"
    else:
        portion = f"{figure(100 * share)}% of" if _LEAST_PERCENTAGE <= share < 1 else f"{figure(share)} times"
    error = figure(report.largest_error)
    line = f"The largest error in {gram_name(design)} is {error}, which is {portion} the scale."
    if report.rounding_may_explain or not (report.tolerances.short_decimals or report.rounded):
        return [line]
    if rounding.beyond_rounding(design).verdict != "not-orthogonal":
        line += " Rounding could cause each error in a product by itself, but no one rounding causes them all."
    else:
        line += " That is more than the rounding of its decimals explains."
    if report.rounded:
        line += f" Errors that rounding can explain, of up to {figure(report.tolerance)}, are left out."
    return [line]


def _open_question(design: Design, report: Report) -> list[str]:
    """Say that no witness was found, where one may exist."""
    if not report.rounding_may_explain:
        return []
    sought = "an orthogonal" if rounding.beyond_rounding(design).orthogonal else "a weighted"
    if rounding.fits(design):
        outcome = (
            f"The search for {sought} design that rounds to these decimals neither found one nor ruled one out"
        )
    else:
        outcome = f"The design is too large to search for {sought} design that rounds to these decimals"
    return [f"{outcome}. More digits, or exact values, may settle it."]


def findings(design: Design, report: Report) -> list[str]:
    """Say what the check shows, apart from the single entries."""
    if report.orthogonal:
        if (written := as_written(design)).verdict == "weighted":
            return [f"It is weighted as written. {_weights(design, written)}"]
        name = type_name(design) if report.scale != 1 else ""
        return [f"Combinatorialists write {name}."] if name else []
    if report.verdict == "weighted":
        return [*_open_question(design, report), _weights(design, report)]
    if lacks_variables(design):
        return [_variables_of_columns(design)]
    (p, n, k), lines = design.size, _open_question(design, report)
    apart = report.wrong[report.wrong[:, 0] != report.wrong[:, 1]]
    if len(apart) > 1:
        count = f"{len(apart):,}" if report.complete else f"Over {limits.MAX_FAILURES:,}"
        pairs = ", ".join(f"({a + 1}, {b + 1})" for a, b in apart[:_MAX_PAIRS].tolist())
        more = " and more" if len(apart) > _MAX_PAIRS else ""
        suspects = suspect_columns(report)
        blame = f" Column {suspects[0] + 1} is in every pair." if len(suspects) == 1 else ""
        manner = " as written" if report.tolerances.short_decimals and not report.rounded else ""
        lines.append(f"{count} pairs of columns are not orthogonal{manner}: {pairs}{more}.{blame}")
    if p < n:
        lines.append(f"No design has fewer rows ({p}) than columns ({n}).")
    elif p == n and design.is_hermitian and n % design.block_side:
        side = design.block_side
        unit = f"{side:,}" if k < _MAX_SPELT else f"2{superscripted(side.bit_length() - 1)}"
        lines.append(
            f"No square orthogonal design has this size: with {k} variables its side must be a multiple of {unit}."
        )
    return lines + nearness(design, report)


def _variables_of_columns(design: Design) -> str:
    """Say which variables each column carries, for a design in which some columns lack some."""
    clauses = []
    for variables, columns in list(variables_by_columns(design).items())[: _MAX_PAIRS + 1]:
        numbers = listed([str(c + 1) for c in columns], FEW)
        subject = f"columns {numbers} hold" if len(columns) > 1 else f"column {numbers} holds"
        clauses.append(
            f"{subject} {listed([DISPLAY.name(design.variables[i]) for i in variables], FEW) or 'nothing'}"
        )
    text = "; ".join(clauses[:_MAX_PAIRS]) + ("; …" if len(clauses) > _MAX_PAIRS else ".")
    return f"The symbols decode apart, but not every antenna sends each of them: {text}"


def _first_with(count: int, odd: int) -> list[int]:
    """List the first few of that many, with the odd one among them."""
    shown = list(range(min(count, _MAX_WEIGHTS)))
    return shown if odd in shown else [*shown[:-1], odd]


def _weights(design: Design, report: Report) -> str:
    """List the weights of a weighted design. Of many, the first are shown, with the one that differs most."""
    (_, n, k), table = design.size, report.weight_table
    gaps = np.abs(as_complex(table - table[:1, :1]))
    odd_column, odd_variable = divmod(int(gaps.argmax()), k)
    variables = _first_with(k, odd_variable)
    values = {c: [scalar_at(table, (c, i)) for i in variables] for c in _first_with(n, odd_column)}
    alike = min(report.tolerance, gaps.max() / 2)  # a witness's weights may differ by less than its tolerance
    brief = Brief((x for row in values.values() for x in row), alike)
    rows = {c: ", ".join(map(brief.constant, row)) for c, row in values.items()}
    names = ", ".join(DISPLAY.name(design.variables[i]) for i in variables)
    subject, verb = ("weight", "is") if k == 1 else ("weights", "are")
    more = " …" if k > _MAX_WEIGHTS else ""
    if len(set(rows.values())) == 1 and not nonzero(table - table[:1], alike).any():
        return f"In every column the {subject} of {names} {verb} {rows[0]}.{more}"
    columns = "; ".join(f"{row} in column {c + 1}" for c, row in rows.items())
    return f"The {subject} of {names} {verb}: {columns}.{' …' if n > _MAX_WEIGHTS else more}"


def _quadratic(design: Design, terms: gram.Quadratic, brief: Brief) -> str:
    """Spell the first terms of an entry of OᴴO."""

    def monomial(s: int, t: int) -> str:
        first, second = (DISPLAY.symbol(design.symbol(slot)) for slot in (s, t))
        if s == t:
            return f"({first})²" if first.endswith("*") else f"{first}²"
        return f"|{first}|²" if second == f"{first}*" else f"{first}·{second}"

    shown = sorted(islice(terms, MAX_TERMS))
    return brief.linear([(monomial(*pair), terms[pair]) for pair in shown]) + more_terms(len(terms))


def gram_cell(design: Design, report: Report, a: int, b: int) -> str:
    """State entry (a, b) of OᴴO as a formula, in a sentence. One that is cut short keeps its wrong terms."""
    found = dict(sorted(gram.gram_entry(design, a, b, report.tolerances).items()))
    if a != b:
        if not found:
            return f"Columns {a + 1} and {b + 1} are orthogonal{' within rounding' if report.rounded else ''}."
        formula = _quadratic(design, found, Brief(islice(found.values(), MAX_TERMS), math.inf))
        return f"Columns {a + 1} and {b + 1} are not orthogonal: their product is {formula}."
    squares = [(design.kind.slot(i), design.kind.slot(i, True)) for i in range(len(design.variables))]
    wanted = dict.fromkeys(squares, report.usual_weight)
    error = report.errors[(report.wrong == a).all(1)]  # which may be less than rounding does elsewhere
    alike = (error / 2).min(initial=report.tolerance)

    def is_right(pair: tuple[int, int]) -> bool:
        return abs(complex(found.get(pair, ZERO) - wanted.get(pair, ZERO))) <= alike

    found, wanted = ({pair: x[pair] for pair in sorted(x, key=is_right)} for x in (found, wanted))
    brief = Brief([report.usual_weight, *islice(found.values(), MAX_TERMS)], alike)
    ending = f"not {_quadratic(design, wanted, brief)}" if len(error) else "as it should"
    return f"Column {a + 1} has squared length {_quadratic(design, found, brief)}, {ending}."


def wrong_entries(design: Design, report: Report, most: int) -> list[str]:
    """State the first wrong entries of OᴴO. The products of two columns lead, since they tell more."""
    wrong = report.wrong[(report.wrong[:, 0] == report.wrong[:, 1]).argsort(kind="stable")]
    return [gram_cell(design, report, a, b) for a, b in wrong[:most].tolist()]
