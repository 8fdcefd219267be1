"""What exists, and what a search or a completion has come to, in words and as data."""

from fractions import Fraction
from typing import Any

from cod_explorer.model.construct import plans
from cod_explorer.model.construct.existence import Existence
from cod_explorer.model.construct.nonsquare import liang_bound
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.phrases import counted, figure, listed
from cod_explorer.model.search.outcome import Outcome

RESIDUAL = "The residual says how far the coefficients are from the identity. It is 0 for an orthogonal design."


def named_size(kind: Kind, size: tuple[int, int, int]) -> str:
    return f"{kind} {list(size)}"


def verdict(answer: Existence) -> str:
    """Say in a few words whether a size exists."""
    if answer.status == "ruled out":
        return "Ruled out"
    if not answer:
        return "Not known to this program"
    if answer.classes:
        return "Exists, in 1 class" if answer.classes == 1 else f"Exists, in {answer.classes:,} classes"
    return "Exists, found by search" if answer.searched else "Exists"


def headline(outcome: Outcome) -> str:
    """Say in a few words how a search or a completion stands."""
    name = named_size(outcome.kind, outcome.size)
    if outcome.design is not None:
        return f"{'Completed to' if outcome.completes else 'Found:'} {name}"
    if outcome.status == "ruled out":
        return "There is no completion" if outcome.completes else f"{name} is ruled out"
    if outcome.status == "not found":
        return "Undecided" if outcome.reason else f"Not found in {counted(outcome.starts, 'start')}"
    return f"Searching for {name}…"


def lines(outcome: Outcome) -> list[str]:
    """Write the sentences that follow the headline."""
    if outcome.design is not None:
        found = [_evidence(outcome), *_entries(outcome, outcome.design), *_effort(outcome)]
    elif outcome.status == "ruled out":
        found = [outcome.reason, _kind_of_proof(outcome)]
    elif outcome.status == "not found":
        found = [outcome.reason] if outcome.reason else _failure(outcome)
    elif outcome.status == "polishing":
        found = ["A start has come near a design, which is being polished."]
    else:
        least = "" if outcome.residual is None else f" The least residual so far is {figure(outcome.residual, 3)}."
        found = [f"{counted(outcome.starts, 'start')} in {outcome.seconds:,.0f} s.{least}"]
    return [*found, *outcome.notes]


def _evidence(outcome: Outcome) -> str:
    if outcome.exact:
        return "It is orthogonal, checked exactly."
    return f"It is orthogonal in floating point, to within {figure(outcome.tolerance)}. It is not exact."


def _kind_of_proof(outcome: Outcome) -> str:
    if outcome.tolerance:
        return f"This is a numerical result, with a tolerance of {figure(outcome.tolerance)}."
    return "This is a proof, and holds whatever the entries. Nothing was searched."


def _entries(outcome: Outcome, design: Design) -> list[str]:
    """Say what the entries are like, and what that means for the conjectures."""
    if outcome.status == "simplifying":
        return ["Now it is being simplified."]
    if not outcome.without_linear_combinations:
        return [_with_combinations(outcome)]
    symbols = ("z", "z*") if design.kind is Kind.COD else ("x",)
    units = ("±",) if design.store.is_real else ("±", "±i·")
    entries = listed(["0", *(unit + symbol for unit in units for symbol in symbols)], last=" and ")
    free = "It is free of linear combinations"
    if outcome.completes:
        return [f"{free}."]
    expected = "" if design.kind is Kind.HOD else " The conjecture expects that of every size that exists."
    return [f"{free}: its entries are {entries}.{expected}"]


def _with_combinations(outcome: Outcome) -> str:
    """Say that the design found has linear combinations, and whether its size is known to need them."""
    p, n, k = outcome.size
    has = "It has linear combinations, or coefficients of different sizes."
    if outcome.completes or outcome.kind is Kind.HOD:
        return has
    if outcome.kind is Kind.COD and Fraction(k, p) > liang_bound(n):
        holds = "It is" if outcome.exact else "If it holds exactly, it is"
        return (
            f"{has} Without them the rate is at most {liang_bound(n)} (Liang). {holds} a counterexample to the "
            "conjecture that they never help."
        )
    if plans.best(outcome.kind, n, k, True).rows <= p:
        return f"{has} Another design of this size needs none."
    return f"{has} That does not show that this size needs them."


def _effort(outcome: Outcome) -> list[str]:
    if outcome.unique:
        return ["It is the only completion: the conditions that are linear fix every unknown."]
    assert outcome.best
    took = f"in {figure(outcome.seconds)} s"
    came = f"It came from start {outcome.best.number:,}, with {outcome.best.family}, {took}."
    return [came, "There may be other completions."] if outcome.completes else [came]


def _failure(outcome: Outcome) -> list[str]:
    subject = "a completion" if outcome.completes else named_size(outcome.kind, outcome.size)
    fact = "does exist, and this program can build one" if outcome.known else "may still exist"
    caveat = f"That proves nothing: {subject} {fact}."
    if outcome.residual is None:
        return ["It was stopped before any start had ended.", caveat]
    return [f"The nearest was a miss with residual {figure(outcome.residual, 3)}.", caveat, RESIDUAL]


def facts(outcome: Outcome) -> dict[str, Any]:
    """Gather what --json prints of a search or a completion."""
    keys = (
        "found",
        "status",
        "exact",
        "without_linear_combinations",
        "starts",
        "seconds",
        "residual",
        "tolerance",
    )
    data = {"kind": outcome.kind, "size": outcome.size} | {key: getattr(outcome, key) for key in keys}
    return data | {"reason": outcome.reason} | ({"unique": outcome.unique} if outcome.completes else {})
