"""Works out every value of a text that may be the design."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from cod_explorer.formats.reading.evaluation.interpreter import Version
from cod_explorer.formats.reading.evaluation.slicing import NUMBER, exclude_each_other
from cod_explorer.formats.reading.expressions import functions
from cod_explorer.formats.reading.expressions.values import Array, Items
from cod_explorer.formats.reading.parsing.program import SIZE_QUERIES, Arm, Assignment, Function, Statement
from cod_explorer.formats.reading.result.findings import BUILDS, Finder, Finding, Rank
from cod_explorer.formats.reading.result.joined_vectors import joined_vectors
from cod_explorer.formats.reading.result.plausibility import Ranking
from cod_explorer.formats.reading.result.received_signals import joined_signals
from cod_explorer.formats.reading.tables.rows_and_cells import Table
from cod_explorer.model.core import progress

_MOST_AHEAD = 8  # definitions that follow their use, one inside the other
_ARRANGES_NOTHING = {*SIZE_QUERIES, "zeros", "range", "arange"}


class Survey:
    """Goes through a text once, and works out and ranks each value that may put symbols in new places."""

    def __init__(self, finder: Finder, among: list[Version]) -> None:
        """Prepare the survey. Only the versions in `among` may be results."""
        self.finder, self.versions, self.program, self.among = finder, finder.versions, finder.program, among
        self.ranking = Ranking(finder)
        self.waiting = {version.first: version for version in among}
        self.ending: dict[Statement, list[Finding]] = {}  # the findings that end with each statement
        self.arrays = {x.first.name for x in among if self.versions.written_in(x.first)}  # names that hold one

    @cached_property
    def findings(self) -> list[Finding]:
        """Every version that may give an array, in the order of the text, each worked out and ranked."""
        for version in progress.steps(self.among):
            if version.first in self.waiting:
                self.visit(version, 0)
        found = sorted((x for findings in self.ending.values() for x in findings), key=lambda x: x.first.number)
        in_arms = [x for x in found if x.rank is Rank.DESIGN and isinstance(x.first.parent, Arm)]
        for other in (x for x in found if x.failure and in_arms and (x.first.index or x.first.tables)):
            if any(x.first.name == other.first.name and exclude_each_other(x.first, other.first) for x in in_arms):
                other.rank = Rank.DESIGN  # It is another code of the same function.
        if not any(x.rank is Rank.DESIGN and x.result for x in found) and not self.program.dialect.prose:
            found += self.joined(found)
        return found

    def joined(self, found: list[Finding]) -> list[Finding]:
        """Return the designs that several vectors or signals make. A failure that builds on one is a use of it."""
        joined = joined_vectors(found, self.among, self.ranking) or joined_signals(self.among, self.ranking)
        members = {version.last for x in joined for version in x.versions}
        for use in (x for x in found if x.failure and not members.isdisjoint(x.needs)):
            self.ranking.uses.append(use.first)
            use.rank = Rank.NONE if joined[0].gains else use.rank  # It failed because the gains were not known.
        return joined

    def visit(self, version: Version, depth: int) -> None:
        """Work out and rank one version, after any later ones that it needs."""
        del self.waiting[version.first]
        tables: list[Table | None] = [*self.versions.written_in(version.first)]
        if not tables and (
            version.first in self.versions.after_channel or not any(map(self.arranges, version.statements))
        ):
            self.ranking.uses += [version.first] if self.arrays & version.first.reads_values else []
            return
        for table in tables or [None]:
            same = [
                x
                for x in self.ending.get(version.last, ())
                if not x.guesses and x.first.blocks == version.first.blocks
            ]
            if same:
                finding = replace(same[0], versions=(version,), table=table)
            else:
                finding = self.finder.within_share(Finding((version,), table))
            for later in sorted(finding.needs, key=NUMBER) if depth < _MOST_AHEAD else ():
                if isinstance(later, Assignment) and later in self.waiting and later not in version.statements:
                    self.visit(self.waiting[later], depth + 1)  # It may be a function below its call.
            inputs = [x for y in finding.needs if y is not version.last for x in self.ending.get(y, ())]
            finding.rank = self.ranking.rank(finding, inputs)
            finding.is_built_on = version.last in self.versions.overwritten
            self.ending.setdefault(version.last, []).append(finding)
            if finding.rank or (finding.result and isinstance(finding.result.value, Array | Items)):
                self.arrays.add(version.first.name)

    def arranges(self, statement: Assignment) -> bool:
        """Return whether a statement may put symbols in new places, or builds on one that does."""
        if any(map(self.versions.is_words, statement.tables)):
            return False
        if self.program.is_parsed and not statement.name and statement.value.data in ("apply", "invoke"):
            return self.builds(statement.value.children[0], statement)  # Any other call only shows or stores.
        is_literal = statement.value.data in ("table", "written")
        has_table = any(is_literal or any(table.likeness) for table in statement.tables)
        if statement.index or has_table or not self.arrays.isdisjoint(statement.reads_values):
            return True
        is_formula = self.program.dialect.prose and BUILDS.search(self.program.text_of(statement))
        return bool(is_formula) or any(self.builds(name, statement) for name in statement.reads_values)

    def builds(self, name: str, at: Statement) -> bool:
        """Return whether a name is that of a function which may give a matrix."""
        dependencies = self.versions.dependencies
        is_own = any(isinstance(x, Function) for x in dependencies.setting.get((at.scope, name), [])[:1])
        is_in_table = functions.builds_matrix(name, self.program.dialect) and name not in _ARRANGES_NOTHING
        return is_own or is_in_table or name in dependencies.functions

    def roots(self, rank: Rank) -> list[Finding]:
        """Return the findings of this rank that no other builds on. Of several with one matrix, the last stays."""
        found = [x for x in self.findings if x.rank is rank and not x.is_built_on]
        return list({x.key: x for x in found}.values()) if found[1:] else found
