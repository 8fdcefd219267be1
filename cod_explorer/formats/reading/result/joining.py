"""Finds a design that no one name holds: a vector for each antenna or time slot, or the signals received."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence, Set

from cod_explorer.formats.reading.evaluation import sources
from cod_explorer.formats.reading.evaluation.interpreter import Goal
from cod_explorer.formats.reading.expressions.naming import read_name, stem_of
from cod_explorer.formats.reading.expressions.values import (
    Array,
    variables_of,
)
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.outcome import VECTORS, Guess
from cod_explorer.formats.reading.parsing.program import Assignment, Node, names_in
from cod_explorer.formats.reading.result.findings import Finder, Finding, Rank
from cod_explorer.formats.reading.result.plausibility import RECEIVED, Ranking
from cod_explorer.formats.reading.result.repetition import linked
from cod_explorer.model.core.names import natural

Treatment = tuple[str | int, ...]  # the functions around a name and its places in brackets, from the outside in
_MOST_JOINED = 16
_LONGEST_SIGNAL = 400  # characters of a statement that are searched for gains
_CONJUGATED = re.compile(r"[cC]onj\w*\(\s*([\w.]+)|(?<![\w.])([\w.]+?)(?:\([^()]*\)|\[[^\]]*\])?(?:'|\.conj)")


def of_vectors(found: list[Finding], goals: list[Goal], ranking: Ranking) -> list[Finding]:
    """Return the matrices whose columns are a function's outputs, or vectors of one size in the same symbols."""
    finder, groups = ranking.finder, list[Sequence[Goal]]()
    for function in finder.goals.dependencies.functions.values():
        outputs = list(filter(None, (finder.goals.last_named(name, function) for name in function.outputs)))
        groups += [outputs] if len(outputs) == len(function.outputs) and set(outputs) <= set(goals) else []
    if joined := _plausible([Finding(tuple(group)) for group in groups], ranking, must_conjugate=True):
        return joined
    vectors = [x for x in found if x.rank is Rank.VECTOR and x.name and not RECEIVED.match(x.name)]
    families = _numbered_families(goals)
    groups = [families[key] for key in dict.fromkeys(_family_of(x.first) for x in vectors) if key in families]
    if joined := _plausible([Finding(tuple(group)) for group in groups], ranking, must_conjugate=True):
        return joined
    vectors = [x for x in vectors if x.array]
    vectors = [x for x in vectors + _siblings(vectors, found, goals, finder) if not x.is_fed]
    lengths = [x.result and x.result.cells for x in vectors]
    lengths = [0] * len(vectors) if None in lengths else lengths
    sizes = [[f"{length} {symbol}" for symbol in _symbols(x)] for x, length in zip(vectors, lengths)]
    groups = [_without_source([vectors[place] for place in group]) for group in linked(sizes)]
    joined = _plausible([Finding(tuple(group)) for group in groups], ranking, must_conjugate=True)
    arrays = {x.name for x in found if x.array and x.array.symbolic}
    for finding in joined:  # Of x1 to x4, three are not the design. Nor are two if a third could not be read.
        kin = {x.first.name for goal in finding.goals for x in families.get(_family_of(goal.first), ())}
        kin |= {x.name for x in found if x.failure and x.first.index and x.reads & finding.reads & arrays}
        finding.is_contradicted |= not kin <= set(finding.name.split(","))
    return joined


def _family_of(statement: Assignment) -> Hashable:
    """Return what is equal for names such as tx1 and tx2, if they are set in one block."""
    return statement.parent, re.sub("[0-9]+", "0", statement.name)


def _numbered_families(goals: list[Goal]) -> dict[Hashable, list[Goal]]:
    """Return the last version of each name that has a number, by family and in order of the numbers."""
    last = {(x.first.parent, x.first.name): x for x in goals if re.search("[0-9]", x.first.shown_name)}
    families: dict[Hashable, list[Goal]] = {}
    for goal in sorted(last.values(), key=lambda x: (len(x.first.name), x.first.name)):
        families.setdefault(_family_of(goal.first), []).append(goal)
    return families


def orientation(joined: Array, names: str, asked: str | None) -> Guess:
    """Guess whether the columns of this matrix are time slots, and so belong in the rows, or antennas."""
    stars = [{star for form in vector for _, star in form.terms} for vector in joined.cells.T.tolist()]
    if asked:
        lines, why = asked, "as asked"
    elif {False} in stars and {True} in stars and {False, True} not in stars:
        lines, why = "rows", "since each conjugates all its symbols or none, as time slots do"
    elif joined.shape[1] > joined.shape[0]:
        lines, why = "rows", "since the matrix would otherwise have more antennas than time slots"
    else:
        lines, why = "columns", "one for each antenna"
    return Guess(f"The vectors {names} were joined as the {lines} of one matrix", why, "vectors", lines, VECTORS)


def _siblings(vectors: list[Finding], found: list[Finding], goals: list[Goal], finder: Finder) -> list[Finding]:
    """Return the vectors that only copy or conjugate what the others are made of, as t5 = conj(t1) does."""
    siblings, seen = [], {x.first for x in found} | finder.goals.after_channel
    names = {(x.first.parent, name) for x in vectors for name in x.reads}
    for goal in goals:
        first, inputs = goal.first, goal.first.reads_values - FUNCTIONS.keys()
        if first.name and first not in seen and inputs and all((first.parent, name) in names for name in inputs):
            sibling = finder.within_share(Finding((goal,)))
            if sibling.array and sibling.array.symbolic and not sibling.array.is_matrix:
                siblings.append(sibling)
                names.add((first.parent, first.name))
    return siblings


def _symbols(finding: Finding) -> list[str]:
    """Return a name for each array of symbols in it, which is the same in every evaluation."""
    assert finding.result
    unknowns = finding.result.run.unknowns
    arrays = map(unknowns.array_of, variables_of(finding.result.value))
    return [
        f"{id(finding.first.scope)} {id(unknowns.families[x]) if x in unknowns.families else x}" for x in arrays
    ]


def _without_source(vectors: list[Finding]) -> list[Goal]:
    """Return the goals of the vectors in order of name, without the plain stream that all are made of."""
    for vector in vectors if vectors[2:] else ():
        is_plain = vector.array and all(form.lone_name or form.is_zero for form in vector.array.distinct)
        if is_plain and all(vector.last in other.needs for other in vectors):
            return _without_source([other for other in vectors if other is not vector])
    names = natural(x.name for x in vectors)
    is_counted = len({stem_of(name) for name in names}) == 1
    return [
        x.goals[0] for x in sorted(vectors, key=lambda x: names.index(x.name) if is_counted else x.first.number)
    ]


def of_signals(goals: list[Goal], ranking: Ranking) -> list[Finding]:
    """Return the matrices that signals such as r1 = h1*s1 + h2*s2 + n1 were sent with."""
    signals = list(_signals(goals, ranking.finder))
    places = linked([[f"{id(x.first.parent)} {symbol}" for symbol in _symbols(x)] for x in signals])
    groups = [[signals[place] for place in group] for group in places]
    joined = [
        Finding(tuple(x.goals[0] for x in group), gains=tuple(dict.fromkeys(y for x in group for y in x.gains)))
        for group in groups
    ]
    return _plausible(joined, ranking, must_conjugate=False)


def _signals(goals: list[Goal], finder: Finder) -> Iterator[Finding]:
    """Yield the values that add up what two gains or more carry. What is made of one of these is passed over.

    A gain is named like one, or else it is Gaussian and the text conjugates it somewhere, as a combiner does.
    """
    text_of, assignments = finder.program.text_of, finder.goals.assignments
    conjugated = {name for x in assignments for name in _conjugated_in(text_of(x)[:_LONGEST_SIGNAL])}
    drawn = conjugated & {x.name for x in assignments if sources.GAUSSIAN.search(text_of(x)[:_LONGEST_SIGNAL])}
    carried: dict[tuple[object, str], set[str] | None] = {}  # the gains in one path, or None after the receiver
    for signal in (Finding((goal,)) for goal in goals if goal.first.name):
        scope, name, reads = signal.first.scope, signal.first.name, signal.reads - {signal.first.name}
        gains = set(filter(sources.CHANNEL.match, reads)) or (reads & drawn)
        paths = [carried.get((scope, x), set()) for x in reads - gains]
        carried[scope, name] = None if None in paths or gains & _conjugated_in(finder.text_of(signal)) else set()
        gains = gains.union(*filter(None, paths))
        if gains and carried[scope, name] is not None and not sources.CHANNEL.match(name) and name not in gains:
            signal.gains = tuple(map(read_name, sorted(gains)))
            if (array := finder.within_share(signal).array) and array.shape[1] > 1:
                yield signal
            carried[scope, name] = gains if array and array.shape[1] == 1 else None


def _conjugated_in(text: str) -> set[str]:
    return {x or y for x, y in _CONJUGATED.findall(text)}


def _plausible(findings: list[Finding], ranking: Ranking, must_conjugate: bool) -> list[Finding]:
    for finding in findings:
        count = len({goal.first.name for goal in finding.goals})
        if count == len(finding.goals) <= _MOST_JOINED and (finding.gains or count > 1):
            array = ranking.finder.within_share(finding).array
            if array and (not must_conjugate or any(star for form in array.distinct for _, star in form.terms)):
                finding.rank = ranking.of_result(finding)
                finding.is_contradicted = not finding.gains and _are_treated_unlike(finding, ranking.finder)
    return [finding for finding in findings if finding.rank is Rank.DESIGN]


def _are_treated_unlike(joined: Finding, finder: Finder) -> bool:
    """Return whether later statements do something to one vector, such as a delay, that they spare another."""
    treatments: dict[str, set[Treatment]] = {goal.first.name: set() for goal in joined.goals}
    for goal in joined.goals:
        name = goal.first.name
        for number in finder.goals.readers.get(name, ()):
            later = finder.program.statements[number]
            is_after = number > goal.last.number and later.scope is goal.last.scope and later not in joined.needs
            if is_after and isinstance(later, Assignment) and later.name:
                finder.algebra.spend(1)
                treatments[name].update(_treatments(later.value, name, treatments.keys()))
    return len({frozenset(found - {()}) for found in treatments.values()}) > 1


def _treatments(expression: Node, name: str, vectors: Set[str]) -> Iterator[Treatment]:
    """Yield, for each use of a name, the calls and brackets that hold it without any other of the vectors."""
    pending: list[tuple[Node, Treatment]] = [(expression, ())]
    while pending:
        part, around = pending.pop()
        held = names_in(part, without_sizes=True) & vectors
        if name not in held:
            continue
        callee = part.children[0] if part.data in ("apply", "invoke") else None
        if part.data == "variable" or callee == name:
            yield around
        elif part.data == "table":
            cells = enumerate(part.children[0].parsed.values())
            pending += [(cell, around if held - {name} else (*around, place)) for place, cell in cells]
        else:
            around = (*around, callee) if callee and held == {name} else around
            pending += [(child, around) for child in part.children if isinstance(child, Node)]
