"""Picks the result: the one that the user points at, or else the only plausible one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from cod_explorer.formats.reading.evaluation.interpreter import Version
from cod_explorer.formats.reading.evaluation.slicing import exclude_each_other
from cod_explorer.formats.reading.expressions.naming import constant_name, read_name
from cod_explorer.formats.reading.expressions.values import is_symbolic
from cod_explorer.formats.reading.options import NoSuchMatrix, Options, quoted
from cod_explorer.formats.reading.parsing.program import Function
from cod_explorer.formats.reading.result import numeric_designs
from cod_explorer.formats.reading.result.findings import Finder, Finding, Rank
from cod_explorer.formats.reading.result.repetition import pattern
from cod_explorer.formats.reading.result.survey import Survey
from cod_explorer.formats.reading.result.versions import Versions
from cod_explorer.formats.reading.separators import cut

LineOf = Callable[[int], int]  # gives the line of an offset in the prepared text
_SHORT_PROGRAM = 12  # statements, of which any that fails is likely to be meant
Named = tuple[
    Version, ...
]  # what a name that the user gives may mean: one version, or a function's outputs together


def unaided(survey: Survey, options: Options, text: str) -> list[Finding]:
    """Return the likeliest results. If there is just one, and it `is_safe`, it may be judged at once."""
    if roots := survey.roots(Rank.DESIGN):
        return sorted(_switched_on(roots), key=lambda x: x.result is None)
    numeric = [x for x in survey.findings if x.result and not is_symbolic(x.result.value)]
    if found := numeric_designs.dispersion_sum(survey, numeric, options, text):
        return [found]
    matrices = [x for x in numeric if x.array and x.array.is_matrix]
    fed = {statement for x in matrices for statement in x.needs.difference(x.statements)}
    matrices = [x for x in matrices if x.last not in fed]
    for finding in matrices:
        finding.rank = survey.ranking.of_result(survey.finder.within_share(finding, tries_numbers=True))
    tables = [x for x in matrices if numeric_designs.signed_integers(x.array)]
    if likeliest := survey.roots(Rank.DESIGN) or survey.roots(Rank.DOUBTFUL) or tables:
        return likeliest
    vectors = survey.roots(Rank.VECTOR)
    if survey.program.is_parsed and survey.program.statements[_SHORT_PROGRAM:]:
        return vectors
    failed = [x for x in survey.findings if x.failure and (x.table or x.first.index or not vectors)]
    failed = [x for x in failed if x.first not in survey.versions.after_channel or not survey.findings[1:]]
    failed = [x for x in failed if not survey.versions.draws_symbols(x.last)]
    return failed[-1:] or vectors or (matrices or [x for x in numeric if x.table])[-1:]


def _switched_on(findings: list[Finding]) -> list[Finding]:
    """Leave out the codes of a simulator that its own settings do not select, as `case 2` after `n = 4`."""
    off = {x for x in findings if x.result and x.result.trace.is_switched_off and x.result.is_drawn}
    return [x for x in findings if x not in off] or findings


def is_safe(survey: Survey, finding: Finding) -> bool:
    """Return whether a lone candidate may be judged unasked. In a simulator, only a plausible design may."""
    if finding.is_contradicted or (finding.table and survey.versions.only_lists_words(finding.table)):
        return False
    if finding.rank is Rank.DESIGN or not finding.result:
        return True
    is_program = survey.program.is_parsed and survey.program.statements[3:]
    if is_program and finding.array and numeric_designs.signed_integers(finding.array):
        return any(complex(form.constant).real < 0 for form in finding.array.distinct)  # Else it lists settings.
    has_others = any(
        x.last not in finding.needs and (x.rank or x.failure) and not x.table for x in survey.findings
    )
    is_stream = finding.result.trace.unknowns.is_stream and finding.result.trace.unknowns.items
    is_simulated = finding.result.is_drawn or is_stream or (has_others and finding.rank is Rank.DOUBTFUL)
    return not (is_simulated and survey.program.statements[2:])


def pointed_at(finder: Finder, options: Options, line_of: LineOf) -> list[Finding]:
    """Return what the names or the lines of the options may mean."""
    first, last = options.lines or (0, 0)

    def within_lines(versions: Sequence[Version]) -> list[Version]:
        """Return the versions that are set in the lines, each without the changes after them."""
        parts = (tuple(x for x in y.statements if not last or line_of(x.start) <= last) for y in versions)
        return [Version(part) for part in parts if part and line_of(part[-1].stop) >= first]

    gains = tuple(map(constant_name, _listed(options.channel)))
    if not (names := _listed(options.result)):
        return _made_in(finder, within_lines(finder.versions.all), gains)
    meanings = [
        [tuple(y) for x in _meanings(finder.versions, name) if len(y := within_lines(x)) == len(x)]
        for name in names
    ]
    if missing := [name for name, found in zip(names, meanings) if not found]:
        raise NoSuchMatrix(f"The {'lines do' if last else 'text does'} not set {quoted(missing[0])}.")
    findings = []
    for own in meanings[0]:
        finder.algebra.spend(sum(map(len, meanings[1:])))
        others = [min(found, key=partial(_distance, own)) for found in meanings[1:]]
        versions = tuple(version for named in (own, *others) for version in named)
        if len({version.first.scope for version in versions}) == 1:
            table = None if versions[1:] else next((x for x in own[0].first.tables if x.is_two_dimensional), None)
            work_out = finder.within_share if meanings[0][1:] else finder.worked_out
            findings.append(work_out(Finding(versions, table, gains), tries_numbers=True))
    if not findings:
        raise NoSuchMatrix(f"{', '.join(names)} are not set in one function.")
    return _distinct(findings)


def _distinct(findings: list[Finding]) -> list[Finding]:
    """Return one finding for each different matrix. If there is none, return the last failure or finding."""
    matrices = [x for x in findings if x.is_matrix_of_variables] + [x for x in findings if x.failure and x.table]
    is_drawn = any(x.result and x.result.is_drawn for x in matrices)  # Then a function's names do not count.
    distinct = {pattern(x.array.cells) if is_drawn and x.array else x.key: x for x in _switched_on(matrices)}
    return list(distinct.values()) or ([x for x in findings if x.failure] or findings)[-1:]


def _listed(names: str | None) -> list[str]:
    return [name for name in cut(names or "", ",") if name]


def _meanings(versions: Versions, name: str) -> list[Named]:
    """Return each version of a name. For a function, return its outputs, one by one and together."""
    spellings = dict.fromkeys(
        [name, f"self.{name}", name.removeprefix("self."), read_name(name), constant_name(name)]
    )
    found: list[Named] = [(version,) for x in spellings for version in versions.by_name.get(x, [])]
    if found:
        return found
    for function in versions.program.statements:
        if isinstance(function, Function) and function.name in (*spellings, name.rpartition(".")[2]):
            found += [
                (x,)
                for own in function.outputs
                for x in versions.by_name.get(own, [])
                if x.first.scope is function
            ]
            outputs = tuple(filter(None, (versions.last_named(own, function) for own in function.outputs)))
            found += [outputs] if outputs[1:] else []
    prepared: list[Named] = [(Version((x,)),) for x in versions.assignments if x.name in spellings]
    return found or prepared[-1:]


def _distance(one: Named, other: Named) -> tuple[bool, bool, int]:
    """Return what is least for two versions that belong together: in one function, one arm, and close by."""
    x, y = one[0].first, other[0].first
    return x.scope is not y.scope, exclude_each_other(x, y), abs(x.number - y.number)


def _made_in(finder: Finder, versions: list[Version], gains: tuple[str, ...]) -> list[Finding]:
    """Return what some lines make: the matrix that the others there feed, or their vectors or signals together."""
    if not gains:
        return unaided(Survey(finder, versions), Options(), "")
    signals = [x for x in versions if x.first.name and finder.within_share(Finding((x,), gains=gains)).array]
    signals = list({x.first.name: x for x in signals if x.first.scope is signals[-1].first.scope}.values())
    return [finder.worked_out(Finding(tuple(signals), gains=gains))] if signals else []
