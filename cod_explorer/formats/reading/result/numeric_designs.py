"""Reads designs that are given by numbers: as dispersion matrices, as signed integers, or in mapped bits."""

import re
from dataclasses import dataclass

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.values import MATRIX_AXES, Array, Items, Value
from cod_explorer.formats.reading.expressions.variables import Usage
from cod_explorer.formats.reading.options import EntryError, Options, Refusal
from cod_explorer.formats.reading.outcome import PARTS, Guess
from cod_explorer.formats.reading.result.assembly import Assembly
from cod_explorer.formats.reading.result.findings import Finding, Rank
from cod_explorer.formats.reading.result.survey import Survey
from cod_explorer.formats.reading.result.trials import Result
from cod_explorer.formats.reading.result.variable_names import with_cells_replaced
from cod_explorer.formats.reading.source.directives import Directives
from cod_explorer.model.core.scalars import HALF, IMAGINARY, ONE, Scalar
from cod_explorer.model.verify.as_written import as_written

_SAYS_PARTS = re.compile(r"(?i)\b(?:real|imag\w*|re|im)\b|\\[RI][em]\b|[ℜℑ]|\\alpha.{0,80}\\beta")
_SAYS_CONJUGATES = re.compile(r"(?i)conj|\^\{?(?:\*|\\ast)")
_SYMBOL_COUNT = "symb_block"
_PAGES = 3  # axes of a stack of matrices


@dataclass
class Family:
    """Constant matrices of one size that share a name."""

    name: str
    pages: list[np.ndarray]
    findings: list[Finding]
    stacked: bool = False  # one below the other in one matrix, as in IT++, where B goes with the imaginary parts


def signed_integers(value: Value | None) -> Array | None:
    """Read n as the n-th variable, and n + j as its conjugate. Every variable up to the last must occur."""
    if not isinstance(value, Array) or value.cells.ndim != MATRIX_AXES or min(value.shape) <= 1 or value.symbolic:
        return None
    numbers = {form: complex(form.constant) for form in value.distinct}
    if any(
        not x.real.is_integer() or abs(x.imag) not in (0, 1) or (x.imag and not x.real) for x in numbers.values()
    ):
        return None
    used = {abs(int(x.real)) for x in numbers.values()} - {0}
    if len(used) <= 1 or max(used) != len(used):
        return None
    stem = "z" if any(x.imag for x in numbers.values()) else "x"
    forms = {
        form: Form({(f"{stem}{abs(int(x.real))}", bool(x.imag)): ONE if x.real > 0 else -ONE} if x else {})
        for form, x in numbers.items()
    }
    return with_cells_replaced(value, forms)


def with_bits_mapped(array: Array) -> Array | None:
    """Return the matrix with a symbol for each 1 − 2b or 2b − 1, if that leaves no constant in any cell."""
    if not any(form.constant for form in array.distinct) or not array.symbolic:
        return None
    factors: dict[str, Scalar] = {}
    forms = {}
    for form in array.distinct:
        if sum((x * HALF for x in form.terms.values()), form.constant):
            return None  # The cell does not vanish at b = 1/2.
        for (name, _), x in form.terms.items():
            factors.setdefault(name, HALF if complex(x).real >= 0 else -HALF)
        forms[form] = Form({key: x * factors[key[0]] for key, x in form.terms.items()})
    return with_cells_replaced(array, forms)


def on_signed_integers(design: Array) -> Guess:
    conjugates = any(star for form in design.distinct for _, star in form.terms)
    more = ", and n + j its conjugate" if conjugates else ""
    return Guess(f"The matrix holds signed integers. Each n was read as the n-th variable{more}")


def dispersion_sum(survey: Survey, numeric: list[Finding], options: Options, text: str) -> Finding | None:
    """Return Σ x·A, Σ z·A + z*·B or Σ Re z·A + i·Im z·B, if the text has one or two families of such matrices."""
    families = sorted(_families(survey, {x.name: x for x in numeric if x.name}), key=lambda family: family.name)
    if not families or any(signed_integers(Array(family.pages[0])) for family in families):
        return None
    members, names = [x for family in families for x in family.findings], {x.name for x in families}
    for other in survey.findings:  # The text's own sum over them, or a member, may have failed.
        is_sum = other.failure and not other.first.loops and any(x.name in other.first.reads for x in members)
        if is_sum or (other.failure and re.sub(r"_?[0-9]+$", "", other.first.name) in names):
            return other
    start = members[0].first.start
    if families[2:] or len({(len(family.pages), family.pages[0].shape) for family in families}) > 1:
        sizes = ", ".join(f"{len(family.pages)} of {family.name}" for family in families)
        raise Refusal(f"the dispersion matrices do not pair up: there are {sizes}.", start)
    parts, why = (options.parts, "as asked") if options.parts is not None else _means_parts(survey, families, text)
    a, b = families[0].name, families[-1].name
    formula = f"Σ x·{a}" if not families[1:] else f"Σ Re z·{a} + i·Im z·{b}" if parts else f"Σ z·{a} + z*·{b}"
    what = f"The matrices were read as dispersion matrices: {formula}"
    assert members[0].result
    trace = members[0].result.trace
    trace.used.update(*(x.result.trace.used for x in members if x.result))
    guess = Guess(what, why, "parts", parts, PARTS) if families[1:] else Guess(what)
    return Finding(
        members[0].versions,
        result=Result(_summed(survey, families, parts), trace),
        rank=Rank.DESIGN,
        guesses=[guess],
    )


def _means_parts(survey: Survey, families: list[Family], text: str) -> tuple[bool, str]:
    """Guess whether two families go with the real and imaginary parts of the symbols, and say why."""
    if families[0].stacked:
        return True, "as in IT++"
    stems = "|".join(re.escape(family.name) for family in families)
    passages = re.split(r"\n\s*\n" if survey.program.dialect.prose else "\n", text)
    about = " ".join(x for x in passages if re.search(rf"\b(?:{stems})(?![a-zA-Z])", x))
    if (says_parts := bool(_SAYS_PARTS.search(about))) != bool(_SAYS_CONJUGATES.search(about)):
        return says_parts, "as the text says"
    if families[1:] and not _is_orthogonal(survey, families, False) and _is_orthogonal(survey, families, True):
        return True, "since only that reading is orthogonal"
    return False, ""


def _families(survey: Survey, named: dict[str, Finding]) -> list[Family]:
    """Return the arrays of pages, and the runs of names such as A1, A2, A3."""
    found: list[Family] = []
    numbered: dict[str, dict[int, Finding]] = {}
    for name, finding in named.items():
        result = finding.result
        if result and not result.trace.unknowns.was_tried and (pages := _pages(result.value, survey)):
            found.append(Family(name, pages, [finding]))
        elif member := re.fullmatch(r"(\D+?)_?([0-9]{1,4})", name):
            numbered.setdefault(member[1], {})[int(member[2])] = finding
    inside = {x for family in found for x in family.findings[0].needs}
    for name, by_number in numbered.items():
        members = [by_number[number] for number in sorted(by_number)]
        is_run = members[1:] and max(by_number) - min(by_number) < len(members)
        values = Items([x.result.value for x in members if x.result])
        if is_run and inside.isdisjoint(x.last for x in members) and (pages := _pages(values, survey)):
            found.append(Family(name, pages, members))
    return found or (_stacked(survey, named) if survey.program.dialect is dialects.C else [])


def _stacked(survey: Survey, named: dict[str, Finding]) -> list[Family]:
    """Return the two families of IT++, which keeps each in one tall matrix and their number in `symb_block`."""
    stems = [name[:-1] for name in named if name.endswith("A") and f"{name[:-1]}B" in named]
    pair = [named[stems[0] + letter] for letter in "AB"] if len(stems) == 1 else []
    stacks = [x.array.cells for x in pair if x.array]
    if not stacks[1:] or stacks[0].ndim != MATRIX_AXES or stacks[0].shape != stacks[1].shape:
        return []
    first = pair[0].first
    if any(survey.versions.by_name[x.name][1:] and x.first.blocks for x in pair):
        raise Refusal("the dispersion matrices are set under conditions. Keep those of one code.", first.start)
    version = survey.versions.last_named(_SYMBOL_COUNT, first.scope)
    stated = version and survey.finder.worked_out(Finding((version,))).result
    count = stated.value.integer if stated and isinstance(stated.value, Form) else None
    if count is None or count < 1 or len(stacks[0]) % count:
        raise Refusal(
            f"{pair[0].name} and {pair[1].name} hold only numbers. If each is a stack of dispersion matrices, "
            f"add a line ({_SYMBOL_COUNT} = 2;) that says how many share its {len(stacks[0])} rows.",
            first.start,
        )
    return [Family(x.name, np.split(stack, count), [x], stacked=True) for x, stack in zip(pair, stacks)]


def _pages(value: Value, survey: Survey) -> list[np.ndarray]:
    """Return the matrices in a stack or a list of them, or none if the value is no such thing."""
    try:
        array = survey.finder.algebra.array(value)
    except (EntryError, IndexError):
        return []
    if array.cells.ndim != _PAGES or all(form.is_zero for form in array.distinct):
        return []
    last = not survey.program.dialect.row_major or re.search(r"\[\s*:\s*,\s*:\s*,", survey.program.source.text)
    return list(np.moveaxis(array.cells, -1, 0) if last and isinstance(value, Array) else array.cells)


def _summed(survey: Survey, families: list[Family], parts: bool) -> Array:
    """Return Σ x·A for one family. For two, return Σ z·A + z*·B, or with `parts` Σ Re z·A + i·Im z·B."""
    algebra = survey.finder.algebra
    total: Value = Form()
    for number, pages in enumerate(zip(*(family.pages for family in families)), 1):
        z = Form.variable(f"{'z' if pages[1:] else 'x'}{number}")
        factors = (
            (z.real_part(), z.imaginary_part().scaled(IMAGINARY)) if parts and pages[1:] else (z, z.conjugate())
        )
        for factor, page in zip(factors, pages):
            total = algebra.add(total, algebra.scale(factor, Array(page)))
    return Array(algebra.array(total).cells)


def _is_orthogonal(survey: Survey, families: list[Family], parts: bool) -> bool:
    return bool(
        as_written(Assembly(Directives(), Options(), Usage(), (), (), []).design(_summed(survey, families, parts)))
    )
