"""Works out every value of a text that may be the design."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from cod_explorer.formats.reading.evaluation.interpreter import Goal
from cod_explorer.formats.reading.evaluation.slicing import NUMBER, exclude_each_other
from cod_explorer.formats.reading.expressions import functions
from cod_explorer.formats.reading.expressions.values import (
    Array,
    Items,
)
from cod_explorer.formats.reading.parsing.program import (
    SIZE_QUERIES,
    Arm,
    Assignment,
    Function,
    Statement,
)
from cod_explorer.formats.reading.result import joining
from cod_explorer.formats.reading.result.findings import BUILDS, Finder, Finding, Rank
from cod_explorer.formats.reading.result.plausibility import Ranking
from cod_explorer.formats.reading.tables.rows_and_cells import Table
from cod_explorer.model.core import progress

_MOST_AHEAD = 8  # definitions that follow their use, one inside the other
_ARRANGES_NOTHING = {*SIZE_QUERIES, "zeros", "range", "arange"}


class Survey:
    def __init__(self, finder: Finder, among: list[Goal]) -> None:
        """Only the goals in `among` may be results."""
        self.finder, self.goals, self.program, self.among = finder, finder.goals, finder.program, among
        self.ranking = Ranking(finder)
        self.waiting = {goal.first: goal for goal in among}
        self.ending: dict[Statement, list[Finding]] = {}  # the findings that end with each statement
        self.arrays = {
            goal.first.name for goal in among if self.goals.written_in(goal.first)
        }  # names that hold one

    @cached_property
    def findings(self) -> list[Finding]:
        """Every goal that may give an array, in the order of the text, each worked out and ranked."""
        for goal in progress.steps(self.among):
            if goal.first in self.waiting:
                self.visit(goal, 0)
        found = sorted((x for findings in self.ending.values() for x in findings), key=lambda x: x.first.number)
        in_arms = [x for x in found if x.rank is Rank.DESIGN and isinstance(x.first.parent, Arm)]
        for other in (x for x in found if x.failure and in_arms and (x.first.index or x.first.tables)):
            if any(x.first.name == other.first.name and exclude_each_other(x.first, other.first) for x in in_arms):
                other.rank = Rank.DESIGN  # It is another code of the same function.
        if not any(x.rank is Rank.DESIGN and x.result for x in found) and not self.program.dialect.prose:
            found += joining.of_vectors(found, self.among, self.ranking) or joining.of_signals(
                self.among, self.ranking
            )
            members = {goal.last for x in found if x.goals[1:] for goal in x.goals}
            uses = [x for x in found if x.failure and not members.isdisjoint(x.needs)]
            self.ranking.uses += [x.first for x in uses]
            signals = {goal.last for x in found if x.gains for goal in x.goals}
            for finding in (x for x in found if x.failure and signals & x.needs):
                finding.rank = Rank.NONE  # It failed only as long as the gains were not known.
        return found

    def visit(self, goal: Goal, depth: int) -> None:
        del self.waiting[goal.first]
        tables: list[Table | None] = [*self.goals.written_in(goal.first)]
        if not tables and (goal.first in self.goals.after_channel or not any(map(self.arranges, goal.statements))):
            self.ranking.uses += [goal.first] if self.arrays & goal.first.reads_values else []
            return
        for table in tables or [None]:
            same = [
                x for x in self.ending.get(goal.last, ()) if not x.guesses and x.first.blocks == goal.first.blocks
            ]
            finding = (
                replace(same[0], goals=(goal,), table=table)
                if same
                else self.finder.within_share(Finding((goal,), table))
            )
            for later in sorted(finding.needs, key=NUMBER) if depth < _MOST_AHEAD else ():
                if isinstance(later, Assignment) and later in self.waiting and later not in goal.statements:
                    self.visit(self.waiting[later], depth + 1)  # It may be a function below its call.
            inputs = [x for y in finding.needs if y is not goal.last for x in self.ending.get(y, ())]
            finding.rank, finding.is_fed = self.ranking.rank(finding, inputs), goal.last in self.goals.overwritten
            self.ending.setdefault(goal.last, []).append(finding)
            if finding.rank or (finding.result and isinstance(finding.result.value, Array | Items)):
                self.arrays.add(goal.first.name)

    def arranges(self, statement: Assignment) -> bool:
        """Return whether a statement may put symbols in new places, or builds on one that does."""
        if any(map(self.goals.is_words, statement.tables)):
            return False
        if self.program.is_parsed and not statement.name and statement.value.data in ("apply", "invoke"):
            return self.builds(statement.value.children[0], statement)  # Any other call only shows or stores.
        has_table = any(
            table.has_variables or table.is_two_dimensional for table in statement.tables
        ) or statement.value.data in (
            "table",
            "written",
        )
        if (
            statement.index
            or (statement.tables and has_table)
            or not self.arrays.isdisjoint(statement.reads_values)
        ):
            return True
        is_formula = self.program.dialect.prose and BUILDS.search(self.program.text_of(statement))
        return bool(is_formula) or any(self.builds(name, statement) for name in statement.reads_values)

    def builds(self, name: str, at: Statement) -> bool:
        """Return whether a name is that of a function which may give a matrix."""
        dependencies = self.goals.dependencies
        is_own = any(isinstance(x, Function) for x in dependencies.setting.get((at.scope, name), [])[:1])
        is_in_table = functions.builds_matrix(name, self.program.dialect) and name not in _ARRANGES_NOTHING
        return is_own or is_in_table or name in dependencies.functions

    def roots(self, rank: Rank) -> list[Finding]:
        """Return the findings of this rank that no other builds on. Of several with one matrix, the last stays."""
        found = [x for x in self.findings if x.rank is rank and not x.is_fed]
        return list({x.key: x for x in found}.values()) if found[1:] else found
