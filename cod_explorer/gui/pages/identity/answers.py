"""Works out what the page says and draws for each question. All of it runs on a worker."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.pages.identity.differences import Difference, difference
from cod_explorer.gui.pages.identity.substitution_rules import Rule, rules_of
from cod_explorer.model.construct.canonical import direct_sum
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import NotApplicable, TooLarge
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.core.scalars import ONE
from cod_explorer.model.core.store import distance
from cod_explorer.model.identity.compare import Likeness, compare, up_to_variables
from cod_explorer.model.identity.identify import Identification, Match
from cod_explorer.model.identity.matrices import LIMITS, fits
from cod_explorer.model.identity.simplify import simplify
from cod_explorer.model.structure.decompose import decompose, obstacle
from cod_explorer.model.structure.equivalence import Comparison
from cod_explorer.wording import describe_equations, describe_identity
from cod_explorer.wording.describe_identity import PRESERVES, evidence
from cod_explorer.wording.describe_verdict import precision
from cod_explorer.wording.equation import Equation

Names = tuple[str, str]  # of the two designs, in the pictures and in the sentences
_MOST_SPELLED = 64  # cells. In a larger picture they are too small for a sum.
_ANOTHER_SEED = "Another seed tries other starts."


@dataclass(frozen=True, eq=False)
class Answer:
    tone: Literal["good", "unsure", "calm"]  # a no is calm, since it is no mistake
    headline: str
    precision: str = ""
    summary: str = ""  # above the pictures. The rules go on from it.
    row: pictures.Row = field(default_factory=list)
    marks: Sequence[Marks] = ()  # of the first pictures
    rules: Sequence[Rule] = ()
    after_rules: str = ""
    reasons: Sequence[str] = ()
    equation: Equation | None = None  # to export
    plainer: Design | None = None
    # What a change of variables does, if the answer is that they are not equivalent as written.
    after_change: "Answer | None" = None

    @property
    def is_exact(self) -> bool:
        return self.precision == precision(0)

    @property
    def figures(self) -> list[str]:
        """Give the tolerance and the residual as a sentence, if the answer has any."""
        return [f"{self.precision.capitalize()}."] if self.precision and not self.is_exact else []

    @property
    def sentence(self) -> str:
        """Give the summary with its rules, in plain text."""
        rest = " ".join(filter(None, [", ".join(rule.plain for rule in self.rules), self.after_rules]))
        return f"{self.summary} {rest}." if rest else self.summary


def spelled_ahead(work: Callable[[], Answer]) -> Answer:
    """Work an answer out and spell its entries, which for long exact sums would hold up the first paint."""
    answer = work()
    for *_, picture in answer.row:
        if picture.sum_area and math.prod(picture.shape) <= _MOST_SPELLED:
            for cell in np.ndindex(picture.shape):
                picture.spellings(*cell)
    return answer


def _is_identity(matrix: Matrix) -> bool:
    return distance(matrix.store, Matrix.identity(matrix.shape[0]).store) == 0


def _between_designs(sign: str) -> str:
    """Give a sign the wider space that it needs between two large pictures."""
    return f"  {sign.strip()}  "


def _with_proof(answer: Answer, equation: Equation, names: Names) -> Answer:
    """Add the pictures and the substitution. If U and V are I, the two designs stand as they were written."""
    first, second = names
    substitution = equation.substitution
    equation = replace(equation, names=(f"{first}′" if substitution else first, second))
    row = pictures.of_equation(equation)
    rules, after_rules = rules_of(substitution) if substitution else ([], "")
    right = f"{row[1][0].removeprefix('=')} ".lstrip()  # the factor, if there is one
    if _is_identity(equation.factors.left) and _is_identity(equation.factors.right):
        original = substitution.first if substitution else equation.design
        sign = _between_designs(f"{'→' if substitution else '='} {right}")
        row = [("", first, pictures.of_design(original)), (sign, second, row[2][2])]
        summary = f"{first} becomes {right}{second} with" if substitution else f"{first} = {right}{second}."
    else:
        summary = f"{equation.names[0]} = {right}U · {second} · V"
        summary += f", where {first}′ is {first} with" if substitution else ", for unitary U and V."
    return replace(answer, summary=summary, row=row, rules=rules, after_rules=after_rules, equation=equation)


def _with_pair(answer: Answer, a: Design, b: Design, names: Names, sign: str) -> Answer:
    """Add the two designs side by side, with the cells that differ framed if they are few."""
    sign = _between_designs(sign)
    if (cells := difference(a, b)) and cells.are_few:
        row = [("", names[0], cells.picture_of(a)), (sign, names[1], cells.picture_of(b))]
        marks = [cells.marks_with_veil(a.shape)] * 2
        return replace(answer, summary=f"{cells.sentence} {answer.summary}", row=row, marks=marks)
    shares_colours = len(a.variables) == len(b.variables) or set(a.variables) & set(b.variables)
    second = pictures.of_design(b) if shares_colours else pictures.of_blocks(b, first_colour=len(a.variables))
    return replace(answer, row=[("", names[0], pictures.of_design(a)), (sign, names[1], second)])


def _have_classes(a: Design, b: Design) -> bool:
    return a.size == b.size and a.kind.width == b.kind.width and not (obstacle(a) or obstacle(b))


def _on_classes(a: Design, b: Design, names: Names) -> list[str]:
    if not _have_classes(a, b):
        return []
    first, second = (describe_equations.made_of(decompose(x)) for x in (a, b))
    return [f"A class counts the blocks: {names[0]} is made of {first}, and {names[1]} of {second}."]


def _as_written(a: Design, b: Design, result: Comparison, names: Names) -> Answer:
    """Word a comparison in which the variables are matched in order."""
    _, reason, order = describe_equations.comparison(a, b, result)
    if result:
        reasons = [reason, order, PRESERVES["none"]]
        return _with_proof(
            Answer("good", "Equivalent", evidence(result), reasons=reasons), Equation.of(result), names
        )
    summary = f"No unitary U and V give {names[0]} = U · {names[1]} · V."
    reasons = [" ".join([reason, *_on_classes(a, b, names)])] + [order] * (a.variables != b.variables)
    answer = Answer("calm", "Not equivalent as written", evidence(result), summary, reasons=reasons)
    return _with_pair(answer, a, b, names, "≁")


def _up_to_variables(a: Design, b: Design, result: Likeness, names: Names) -> Answer:
    if transformation := result.transformation:
        headline, reasons = describe_identity.equivalence(transformation), [PRESERVES[transformation.change]]
        if result.rounded or not result.weakest:  # otherwise the reason only repeats the headline
            reasons.insert(0, result.reason)
        if transformation.change == "none" and a.variables != b.variables:
            reasons.append(describe_equations.comparison(a, b, result)[-1])
        return _with_proof(Answer("good", headline, evidence(result), reasons=reasons), Equation.of(result), names)
    if result.equivalent is None:
        answer = Answer("unsure", "Undecided", "", result.reason, reasons=[_ANOTHER_SEED])
        return _with_pair(answer, a, b, names, "?")
    reasons = [*_on_classes(a, b, names), describe_identity.NO_CHANGE_HELPS]
    answer = Answer("calm", "Not equivalent", evidence(result), result.reason, reasons=reasons)
    return _with_pair(answer, a, b, names, "≁")


def _as_written_first(answer: Answer, result: Likeness, names: Names) -> Answer:
    """Lead with the answer as written where a yes would hide the point: the two look alike, or differ in class."""
    a, b, transformation = result.a, result.b, result.transformation
    assert a and b
    cells = difference(a, b)
    look_alike = bool(cells and cells.are_few)
    if transformation and transformation.change == "none" and transformation.gain == ONE:
        return _framed(answer, cells)
    is_other_class = bool(transformation and transformation.gain == ONE and _have_classes(a, b))
    if result.equivalent is not False and (look_alike or is_other_class):
        with suppress(NotApplicable, TooLarge):
            if not (written := compare(a, b)):
                return replace(_as_written(a, b, written, names), after_change=answer)
    return answer


def _framed(answer: Answer, cells: Difference | None) -> Answer:
    """Frame the few cells in which the two designs of an equation differ."""
    if not (cells and cells.are_few and cells.has_rings):
        return answer
    marks = [cells.marks if picture.legend == "variables" else Marks() for *_, picture in answer.row]
    return replace(answer, summary=f"{cells.sentence} Yet {answer.summary}", marks=marks)


def compared(a: Design, b: Design, any_variables: bool, seed: int, names: Names = ("O", "B")) -> Answer:
    b.require_parsed()
    if any_variables:
        result = up_to_variables(a, b, seed)
        return _as_written_first(_up_to_variables(a, b, result, names), result, names)
    written = compare(a, b)
    answer = _as_written(a, b, written, names)
    return _framed(answer, difference(a, b)) if written else answer


def two_blocks(kind: Kind, variables: int) -> Answer:
    """Set the canonical block in this many variables against the one that has its last variable changed."""
    plus, minus = (direct_sum(kind, variables, *counts) for counts in ((1, 0), (0, 1)))
    answer = compared(plus, minus, True, 0, (plus.title, minus.title))
    reason = (
        f"The classes differ: (1, 0) and (0, 1). A class counts the blocks {plus.title} and {minus.title} in a "
        "design, and U and V never change it."
    )
    return replace(answer, reasons=[reason])


def matched(match: Match, remarks: Sequence[str]) -> Answer:
    result, names = match.comparison, (describe_identity.own_name(match), "K")
    preserved = PRESERVES[match.change] + f" {describe_identity.OF_THE_TRANSPOSE}" * match.transposed
    is_the_same = match.change == "none" and match.literal and not match.transposed  # so no U or V is shown
    lead = "Equivalent to" if match.change == "rotation" else "Known as"
    headline = f"{lead} {describe_identity.phrase(match)}"
    answer = Answer("good", headline, evidence(result), reasons=remarks if is_the_same else [preserved, *remarks])
    answer = _with_proof(answer, Equation.of(result), names)
    return answer if match.transposed or match.left_out else _as_written_first(answer, result, names)


def unmatched(design: Design, result: Identification) -> Answer:
    row = [("", "O", pictures.of_design(design))]
    if not fits(design):
        return Answer("calm", "Too large for the gallery", "", f"Designs are identified with {LIMITS}.", row)
    summary, *reasons = describe_identity.not_matched(result, len(known_designs()))
    if result.undecided:
        return Answer("unsure", "No match was found", "", summary, row, reasons=reasons)
    return Answer("calm", "Not in the gallery", "", summary, row)


def simplified(design: Design, any_variables: bool, seed: int) -> Answer:
    result = simplify(design, any_variables, seed)
    headline, entries, *rest = describe_identity.simplification(result)
    if result:
        unchanged = "The variables are unchanged. " * (result.change == "none")
        reasons = [entries, unchanged + PRESERVES[result.change]]
        answer = Answer("good", headline, evidence(result), reasons=reasons, plainer=result.design)
        return _with_proof(answer, Equation.of(result), ("O", "S"))
    if not result.plainest:
        rest.append(_ANOTHER_SEED if any_variables else "Letting the variables change may help.")
    row = [("", "O", pictures.of_design(design))]
    return Answer("good" if result.plainest else "calm", headline, "", entries, row, reasons=[" ".join(rest)])
