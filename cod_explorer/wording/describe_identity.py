"""In words: a comparison up to a change of variables, what a design is known as, and its plainest form."""

import numpy as np

from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.phrases import counted, figure, listed
from cod_explorer.model.core.scalars import ONE
from cod_explorer.model.identity.compare import Likeness
from cod_explorer.model.identity.identify import Identification, Match
from cod_explorer.model.identity.simplify import Simplified, common_factor, terms_in
from cod_explorer.model.identity.transformation import Change, Transformation, both_complex, change_of
from cod_explorer.model.structure.equivalence import Comparison
from cod_explorer.wording.describe_verdict import precision
from cod_explorer.wording.notation import DISPLAY
from cod_explorer.wording.substitution import Substitution

MAX_RULES, _MAX_NAMES = 12, 2  # of a substitution, and of known designs, in one sentence
_MAX_COEFFICIENTS, _LONGEST_RULES = 16, 330  # of R for each variable, and characters in all
_AFTER: dict[Change, str] = {
    "none": "",
    "relabelling": "after a relabelling",
    "rotation": "after a rotation of the variables",
}
# V turns the channel H into V H. That has the law of H on uncorrelated Rayleigh fading, but not on every channel.
_OTHER_CHANNELS = "With a line of sight or correlated transmit antennas, the error rates can differ."
PRESERVES: dict[Change, str] = {
    "none": (
        "Unitary U and V keep orthogonality and diversity, and on uncorrelated Rayleigh fading the error rate. "
        f"{_OTHER_CHANNELS}"
    ),
    "relabelling": (
        "A relabelling keeps a square QAM constellation. With one it keeps the diversity, and on uncorrelated "
        f"Rayleigh fading the bit error rate. {_OTHER_CHANNELS}"
    ),
    "rotation": (
        "A rotation keeps orthogonality, and on uncorrelated Rayleigh fading the mutual information of Gaussian "
        "symbols. It moves the constellation, so it can change the diversity and the error rate of a design that "
        "is not orthogonal."
    ),
}
NO_CHANGE_HELPS = "No change of variables and no factor can alter that."
OF_THE_TRANSPOSE = "That holds for Oᵀ: transposing exchanges antennas and time slots, and so gives another code."


def _some(names: list[str]) -> str:
    """List the first names with semicolons, since they may hold commas themselves."""
    more = counted(len(names) - _MAX_NAMES, "other")
    return "; ".join(names[:_MAX_NAMES]) + (f"; and {more}" if len(names) > _MAX_NAMES else "")


def is_readable(substitution: Substitution) -> bool:
    """Tell whether its rules can be spelled out, or would be a wall of digits."""
    first, second, rotation = substitution
    r = rotation.numbers.real
    if np.count_nonzero(r) > _MAX_COEFFICIENTS * len(first.variables):
        return False
    is_short = len(listed(substitution.rules(), MAX_RULES)) <= _LONGEST_RULES
    return is_short or change_of(r, both_complex(first, second)) != "rotation"


def _substituting(a: Design, b: Design, witness: Transformation, name: str) -> str:
    if is_readable(substitution := Substitution(a, b, witness.rotation)):
        return f"Substituting {listed(substitution.rules(), MAX_RULES)} in {name}"
    return f"Rotating the variables of {name} by the matrix R, which is saved with U and V,"


def evidence(result: Comparison | Simplified) -> str:
    """Say whether the answer is exact, and give its tolerance and residual if not."""
    residual = f"; residual {figure(result.residual)}" if result.residual else ""
    return precision(result.tolerance, result.rounded) + residual


def equivalence(witness: Transformation) -> str:
    """Say in what sense two designs are equivalent: "Equivalent after a relabelling and up to a factor"."""
    senses = [_AFTER[witness.change], "up to a factor" if witness.gain != ONE else ""]
    return f"Equivalent {' and '.join(filter(None, senses))}".strip()


def likeness(result: Likeness) -> list[str]:
    """Give the answer, its reason, and for a yes the substitution and what it preserves."""
    if result.equivalent is None:
        return ["Undecided", result.reason]
    if not (witness := result.transformation):
        return [
            f"Not equivalent ({evidence(result)})",
            result.reason,
            NO_CHANGE_HELPS,
        ]
    return [f"{equivalence(witness)} ({evidence(result)})", result.reason, *proof(result)]


def proof(result: Likeness, first: str = "A", second: str = "B") -> list[str]:
    """Give two sentences on a yes: the equation with its substitution, and what that change preserves."""
    a, b, witness = result.a, result.b, result.transformation
    assert a and b and witness
    factor = "" if witness.gain == ONE else f"{DISPLAY.constant(witness.gain)} · "
    equation = f"{factor}U · {second} · V"
    if witness.change == "none" and a.variables == b.variables:
        return [f"{first} = {equation}.", PRESERVES["none"]]
    if witness.change == "none" and a.kind.width == b.kind.width:
        rules = listed(Substitution(a, b, witness.rotation).rules(), MAX_RULES)
        return [f"With the variables matched in order ({rules}), {first} = {equation}.", PRESERVES["none"]]
    return [f"{_substituting(a, b, witness, first)} gives {first}′ = {equation}.", PRESERVES[witness.change]]


def _senses(match: Match, briefly: bool = False) -> list[str]:
    """List every way in which the design differs from the known one. Briefly, U and V go without saying."""
    found = match.comparison
    assert found.a and found.b and found.transformation
    lines = "column" if len(match.left_out) == 1 else "columns"
    emptied = " and the rows then empty" if match.fewer_rows else ""
    gain = found.transformation.gain
    pairing = (
        "with each complex variable read as two real ones"
        if found.a.kind is Kind.COD
        else "with its real variables read in pairs as complex ones"
    )
    phrases = {
        f"without {lines} {listed(map(str, match.left_out), last=' and ')}{emptied}": bool(match.left_out),
        "transposed": match.transposed,
        "up to a factor" if briefly else f"times {DISPLAY.constant(gain)}": gain != ONE,
        pairing: match.across_kinds,
        _AFTER[match.change]: match.change != "none",
        _bases(found.transformation): not (match.literal or briefly),
        "to the digits given": found.rounded,
    }
    if any(phrases.values()):
        return [text for text, holds in phrases.items() if holds]
    if not match.literal:
        return [_bases(found.transformation)]
    return ["entry for entry" if found.a.variables == found.b.variables else "in other letters"]


def _bases(witness: Transformation) -> str:
    return (
        "up to the order and signs of rows and columns" if witness.signed_permutation else "up to unitary U and V"
    )


def phrase(match: Match, briefly: bool = False) -> str:
    """Name a match with its sense: "Jafarkhani's code (times 2, and after a relabelling)"."""
    return f"{match.name} ({sense(match, briefly)})"


def sense(match: Match, briefly: bool = False) -> str:
    """Say how the design differs from the known one: "times 2, and after a relabelling"."""
    return listed(_senses(match, briefly), last=", and ")


def own_name(match: Match) -> str:
    return "Oᵀ" if match.transposed else "O"


def proof_of(match: Match) -> list[str]:
    """Give those two sentences for a match in the gallery, in which the known design is called K."""
    equation, preserved = proof(match.comparison, own_name(match), "K")
    known = "the rest of the known design" if match.left_out else "the known design"
    if match.transposed:
        preserved += f" {OF_THE_TRANSPOSE}"
    return [f"{equation.removesuffix('.')}, where K is {known} ({evidence(match.comparison)}).", preserved]


def not_matched(result: Identification, known: int) -> list[str]:
    """Say that none of the `known` designs matches, if so, and name those that are undecided."""
    lines = []
    if not result:
        outcome = "No match was found among" if result.undecided else "It matches none of"
        lines.append(f"{outcome} the {known} designs of the gallery, whole, transposed or with columns left out.")
    if result.undecided:
        lines.append(f"Neither matched nor ruled out: {'; '.join(result.undecided)}.")
    return lines


def known_as(matches: list[Match]) -> str:
    """Write one sentence on the closest match, and one that names the others."""
    if not matches:
        return ""
    others = list(dict.fromkeys(x.name for x in matches if x.name != matches[0].name))
    more = f" In other senses it also matches {_some(others)}." if others else ""
    return f"Known as {phrase(matches[0])}.{more}"


def simplification(result: Simplified) -> list[str]:
    """Say what was gained, what the entries are like, and how the two designs are related."""
    before, after = terms_in(result.original), terms_in(result.design)
    if not result.plainer:
        why = "Each variable stands once in each column, which is the least that an orthogonal design allows."
        if result.plainest:
            return ["It is as plain as it can be", _entries(result), why]
        return ["Nothing plainer was found", _entries(result), "That is the outcome of a search, and no proof."]
    gained = f"{counted(after, 'term')} in place of {before:,}" if after != before else "plainer coefficients"
    witness = result.transformation
    equation = f"U · S · V ({evidence(result)})"
    if witness.change == "none":
        relation = f"The variables are unchanged: O = {equation}."
    else:
        relation = f"{_substituting(result.original, result.design, witness, 'O')} gives O′ = {equation}."
    return [f"A plainer form S: {gained}", _entries(result), relation, PRESERVES[witness.change]]


def _entries(result: Simplified) -> str:
    nature = "exact" if result.exact else "floating point"
    if (shared := common_factor(result.design)) is None:
        return f"The entries are {nature}."
    aside = f" once the factor {DISPLAY.constant(shared)} is taken out" if shared != ONE else ""
    return f"The entries are {nature}, and free of linear combinations{aside}."
