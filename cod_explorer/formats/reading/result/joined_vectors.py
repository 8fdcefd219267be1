"""Finds a design that no one name holds, but a vector for each antenna or for each time slot."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Set

from cod_explorer.formats.reading.evaluation.interpreter import Version
from cod_explorer.formats.reading.evaluation.usual_names import SIGNAL_OR_NOISE
from cod_explorer.formats.reading.expressions.naming import stem_of
from cod_explorer.formats.reading.expressions.values import Array
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.outcome import VECTORS, Guess
from cod_explorer.formats.reading.parsing.program import Assignment, Node, names_in
from cod_explorer.formats.reading.result.findings import Finder, Finding, Rank
from cod_explorer.formats.reading.result.plausibility import Ranking
from cod_explorer.formats.reading.result.repetition import linked
from cod_explorer.model.core.names import natural

Treatment = tuple[str | int, ...]  # the functions around a name and its places in brackets, from the outside in
MOST_JOINED = 16  # vectors or signals


def joined_vectors(found: list[Finding], versions: list[Version], ranking: Ranking) -> list[Finding]:
    """Return the plausible matrices that vectors make, from the first way of grouping them that gives any.

    Those are the outputs of a function, names that differ in a number, and vectors in the same symbols.
    """
    finder, families = ranking.finder, _numbered_families(versions)
    vectors = [x for x in found if x.rank is Rank.VECTOR and x.name and not SIGNAL_OR_NOISE.match(x.name)]
    numbered = [families[key] for key in dict.fromkeys(family_of(x.first) for x in vectors) if key in families]
    if joined := _designs_among(_outputs(versions, finder), ranking) or _designs_among(numbered, ranking):
        return joined
    joined = _designs_among(_in_same_symbols([x for x in vectors if x.array], found, versions, finder), ranking)
    arrays = {x.name for x in found if x.array and x.array.symbolic}
    for finding in joined:  # Of x1 to x4, three are not the design. Nor are two if a third could not be read.
        kin = {x.first.name for version in finding.versions for x in families.get(family_of(version.first), ())}
        kin |= {x.name for x in found if x.failure and x.first.index and x.reads & finding.reads & arrays}
        finding.is_contradicted |= not kin <= set(finding.name.split(","))
    return joined


def _outputs(versions: list[Version], finder: Finder) -> Iterator[list[Version]]:
    """Yield the outputs of each function, if all of them are among these versions."""
    allowed = set(versions)
    for function in finder.versions.dependencies.functions.values():
        outputs = list(filter(None, (finder.versions.last_named(name, function) for name in function.outputs)))
        if len(outputs) == len(function.outputs) and allowed.issuperset(outputs):
            yield outputs


def _in_same_symbols(
    vectors: list[Finding], found: list[Finding], versions: list[Version], finder: Finder
) -> list[list[Version]]:
    """Group the vectors that have one length and share symbols."""
    vectors = [x for x in vectors + _siblings(vectors, found, versions, finder) if not x.is_built_on]
    lengths = [x.result and x.result.cells for x in vectors]
    lengths = [0] * len(vectors) if None in lengths else lengths  # Those of unlike trials cannot be compared.
    keys = [[f"{length} {symbol}" for symbol in x.sources] for x, length in zip(vectors, lengths)]
    return [_without_source([vectors[place] for place in group]) for group in linked(keys)]


def family_of(statement: Assignment) -> Hashable:
    """Return what is equal for names such as tx1 and tx2, if they are set in one block."""
    return statement.parent, re.sub("[0-9]+", "0", statement.name)


def _numbered_families(versions: list[Version]) -> dict[Hashable, list[Version]]:
    """Return the last version of each name that has a number, by family and in order of the numbers."""
    last = {(x.first.parent, x.first.name): x for x in versions if re.search("[0-9]", x.first.shown_name)}
    families: dict[Hashable, list[Version]] = {}
    for version in sorted(last.values(), key=lambda x: (len(x.first.name), x.first.name)):
        families.setdefault(family_of(version.first), []).append(version)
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


def _siblings(
    vectors: list[Finding], found: list[Finding], versions: list[Version], finder: Finder
) -> list[Finding]:
    """Return the vectors that only copy or conjugate what the others are made of, as t5 = conj(t1) does."""
    siblings, seen = [], {x.first for x in found} | finder.versions.after_channel
    names = {(x.first.parent, name) for x in vectors for name in x.reads}
    for version in versions:
        first, inputs = version.first, version.first.reads_values - FUNCTIONS.keys()
        if first.name and first not in seen and inputs and all((first.parent, name) in names for name in inputs):
            sibling = finder.within_share(Finding((version,)))
            if sibling.array and sibling.array.symbolic and not sibling.array.is_matrix:
                siblings.append(sibling)
                names.add((first.parent, first.name))
    return siblings


def _without_source(vectors: list[Finding]) -> list[Version]:
    """Return the versions of the vectors in order of name, without the plain stream that all are made of."""
    for vector in vectors if vectors[2:] else ():
        is_plain = vector.array and all(form.lone_name or form.is_zero for form in vector.array.distinct)
        if is_plain and all(vector.last in other.needs for other in vectors):
            return _without_source([other for other in vectors if other is not vector])
    names = natural(x.name for x in vectors)
    is_counted = len({stem_of(name) for name in names}) == 1
    return [
        x.versions[0] for x in sorted(vectors, key=lambda x: names.index(x.name) if is_counted else x.first.number)
    ]


def _designs_among(groups: Iterable[list[Version]], ranking: Ranking) -> list[Finding]:
    """Join each group, and return those that conjugate some symbol and look like a design."""
    findings = [Finding(tuple(x)) for x in groups if 1 < len({y.first.name for y in x}) == len(x) <= MOST_JOINED]
    for finding in findings:
        array = ranking.finder.within_share(finding).array
        if array and any(star for form in array.distinct for _, star in form.terms):
            finding.rank = ranking.of_result(finding)
            finding.is_contradicted = _are_treated_unlike(finding, ranking.finder)
    return [finding for finding in findings if finding.rank is Rank.DESIGN]


def _are_treated_unlike(joined: Finding, finder: Finder) -> bool:
    """Return whether later statements do something to one vector, such as a delay, that they spare another."""
    treatments: dict[str, set[Treatment]] = {version.first.name: set() for version in joined.versions}
    for version in joined.versions:
        name = version.first.name
        for number in finder.versions.readers.get(name, ()):
            later = finder.program.statements[number]
            is_after = (
                number > version.last.number and later.scope is version.last.scope and later not in joined.needs
            )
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
