"""Works out one candidate. A finding is a candidate while the text is read: its place and its value."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from enum import IntEnum

from cod_explorer.formats.reading.evaluation.interpreter import Version, symbols_in
from cod_explorer.formats.reading.evaluation.names import Assumptions
from cod_explorer.formats.reading.evaluation.usual_names import CHANNEL, DESIGN_NAME
from cod_explorer.formats.reading.expressions.naming import read_name, stem_of
from cod_explorer.formats.reading.expressions.syntax import Node
from cod_explorer.formats.reading.expressions.values import MATRIX_AXES, Array, is_symbolic, variables_of
from cod_explorer.formats.reading.options import NotLinear, Refusal, TooMuchWork
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.formats.reading.parsing.program import Assignment, Statement, names_in
from cod_explorer.formats.reading.result.repetition import pattern
from cod_explorer.formats.reading.result.trials import Result
from cod_explorer.formats.reading.result.variables_and_constants import Solver
from cod_explorer.formats.reading.result.versions import Versions, held_part
from cod_explorer.formats.reading.tables.rows_and_cells import Table

_WORK_IN_SIMULATOR = 60_000  # steps, of which an encoder takes a fraction at its trial lengths
_SHARE_IN_SIMULATOR = 0.15  # of the work that is left, so that a few costly values cannot starve the later ones
_TRANSPOSED = re.compile(r"(?:\s|\\right|[)\]}])*(?:[\^'ᵀᴴ]|\.['TH])")
BUILDS = re.compile(r"[⊗⊕∑▣]|\\(?:otimes|oplus|sum)")


class Rank(IntEnum):
    """How likely it is that a finding was meant as the design."""

    NONE = 0
    VECTOR = 1
    DOUBTFUL = 2  # a matrix of gains or of received signals, or one that merely holds symbols
    DESIGN = 3


@dataclass(eq=False)
class Finding:
    """A value that may be the design, with its result or its failure. The user sees it as a `Candidate`."""

    versions: tuple[Version, ...]  # several if it joins vectors or received signals
    table: Table | None = None  # if it is written out
    gains: tuple[str, ...] = ()  # those of the channel, if it is a received signal
    result: Result | None = None
    failure: Refusal | None = None
    rank: Rank = Rank.NONE
    guesses: list[Guess] = field(default_factory=list)  # on how it was found
    needs: set[Statement] = field(default_factory=set)  # the statements that it depends on
    is_built_on: bool = False  # whether another candidate builds on it
    is_contradicted: bool = False  # whether the program goes on to do something that speaks against it

    @property
    def first(self) -> Assignment:
        return self.versions[0].first

    @property
    def last(self) -> Assignment:
        return self.versions[0].last

    @property
    def statements(self) -> list[Assignment]:
        return [x for version in self.versions for x in version.statements]

    @property
    def reads(self) -> set[str]:
        return {name for x in self.statements for name in x.reads_values}

    @property
    def name(self) -> str:
        return ",".join(dict.fromkeys(version.first.shown_name for version in self.versions))

    @property
    def array(self) -> Array | None:
        return self.result.value if self.result and isinstance(self.result.value, Array) else None

    @property
    def is_matrix_of_variables(self) -> bool:
        return bool(
            self.array and self.array.symbolic and sum(side > 1 for side in self.array.shape) == MATRIX_AXES
        )

    @property
    def sources(self) -> list[str]:
        """A name for each array of symbols in its result, which is the same in every evaluation."""
        assert self.result
        unknowns = self.result.trace.unknowns
        arrays = map(unknowns.array_of, variables_of(self.result.value))
        return [
            f"{id(self.first.scope)} {id(unknowns.families[x]) if x in unknowns.families else x}" for x in arrays
        ]

    @property
    def key(self) -> Hashable:
        """What is equal for two findings with the same matrix. Of drawn symbols, names and layout do not count."""
        if not self.array or not self.result:
            return (self.failure.offset, str(self.failure)) if self.failure else self
        if self.result.is_drawn:
            return frozenset({pattern(self.array.cells), pattern(self.array.cells.T)})
        return pattern(self.array.cells, renamed=False)


class Finder:
    """Works findings out, each within its share of the limit on work."""

    def __init__(self, versions: Versions, assumed: Assumptions) -> None:
        self.has_given_up = False  # whether some candidate took more than its share of the work
        self.versions, self.program, self.assumed = versions, versions.program, assumed
        self.algebra, self.solver = versions.dependencies.algebra, Solver(versions.dependencies)

    def text_of(self, finding: Finding) -> str:
        return "\n".join(
            self.program.source.text[x.start : min(x.stop, x.start + 2000)] for x in finding.statements
        )

    def within_share(self, finding: Finding, tries_numbers: bool = False) -> Finding:
        """Work out what is not known to matter. It gets only a share of the work that is left."""
        if not self.versions.all[1:]:
            return self.worked_out(finding, tries_numbers=tries_numbers)
        try:
            with self.algebra.share(self.share_of(finding)):
                return self.worked_out(finding, tries_numbers=tries_numbers)
        except TooMuchWork as error:
            finding.failure = Refusal(str(error), error.offset or finding.first.start)
            finding.result, finding.needs = None, set()
            self.has_given_up = True
            return finding

    def second_try(self, finding: Finding) -> None:
        """Work out the chosen finding with all the work that is left. If it runs out, blame the furthest line."""
        reached = finding.failure.offset if finding.failure and self.has_given_up else 0
        try:
            self.worked_out(finding, asks=True, tries_numbers=True)
        except TooMuchWork as error:
            error.offset = max(error.offset, reached)
            raise

    def share_of(self, finding: Finding) -> float:
        """Return the most work for a finding. In a simulator most values are no design, and some are costly."""
        is_likely = finding.versions[1:] or finding.gains or (finding.table and finding.table.is_two_dimensional)
        if self.versions.dependencies.is_simulator and not is_likely:
            return min(_WORK_IN_SIMULATOR, _SHARE_IN_SIMULATOR * (self.algebra.allowed - self.algebra.spent))
        is_simulated = finding.first in self.versions.after_channel or any(x.loops for x in finding.statements)
        return _WORK_IN_SIMULATOR if is_simulated else math.inf

    def worked_out(self, finding: Finding, asks: bool = False, tries_numbers: bool = False) -> Finding:
        """Fill in the result or the failure. With `tries_numbers`, numbers in place of symbols are left out."""
        assumed = replace(self.assumed, gains=finding.gains)
        finding.result = finding.failure = None
        try:
            finding.result = self.solver.result(finding.versions, assumed, asks)
            if tries_numbers and not is_symbolic(finding.result.value):
                names = symbols_in(finding.result.trace.used, self.program)
                if stems := frozenset(stem_of(read_name(name)) for name in names):
                    other = self.solver.result(finding.versions, replace(assumed, symbols=stems))
                    finding.result = other if is_symbolic(other.value) else finding.result
        except Refusal as refusal:
            finding.failure = None if finding.result else refusal.detached()
        finding.needs = self.solver.last.used | self.solver.last.slice.statements
        if part := self.part_meant(finding):
            inner = self.worked_out(Finding((self.versions.alone(finding.first, part[0]),)), asks, tries_numbers)
            if inner.is_matrix_of_variables or (inner.failure and finding.table):
                finding.result, finding.failure, finding.guesses = inner.result, inner.failure, [Guess(part[1])]
        return finding

    def part_meant(self, finding: Finding) -> tuple[Node, str] | None:
        """Return the part of a statement that holds the matrix, if the rest only stores, shows or sends it."""
        first, table, array = finding.first, finding.table, finding.array
        is_part = self.program.statements[first.number] is not first
        is_matrix = array and sum(side > 1 for side in array.shape) == MATRIX_AXES
        if is_part or is_matrix or finding.versions[1:] or finding.gains:
            return None
        if self.only_stores(finding):
            place = self.program.text_of(first).partition("=")[0].strip(" .")[:40]
            return first.value, f"Read the matrix that is stored in {place}, and not the array around it"
        if not table or not table.is_two_dimensional or (array and not array.shape[2:]):
            return None
        if held := held_part(first.value, table):
            return held, "Read the matrix without what holds it"
        if self.only_sends(finding, table):
            return self.versions.node_of(table), "The rest of its statement was taken for a channel, and skipped"
        return None

    def only_stores(self, finding: Finding) -> bool:
        """Return whether it is X(…) = matrix, where the text says nothing else of the cells of X."""
        first = finding.first
        if not first.index or first.name in first.reads_values:
            return False
        if not finding.failure:
            return bool(finding.table or len(finding.statements) == 1)
        earlier = next(self.versions.dependencies.earlier(first.name, first), None)
        has_cells = isinstance(earlier, Assignment) and (
            earlier.tables or earlier.index or earlier.reads & self.versions.names
        )
        is_empty = not has_cells or (isinstance(earlier, Assignment) and self.versions.is_preparation(earlier))
        may_be_matrix = first.tables or first.value.data in ("variable", "written")
        return len(finding.statements) == 1 and is_empty and bool(may_be_matrix)

    def only_sends(self, finding: Finding, table: Table) -> bool:
        """Return whether the matrix is written out inside an equation such as y = X·h + n."""
        first, cause = finding.first, finding.failure and finding.failure.cause
        if not isinstance(cause, NotLinear) or DESIGN_NAME.fullmatch(first.name):
            return False
        is_transposed = _TRANSPOSED.match(self.program.source.text, table.stop, first.stop)
        if is_transposed or BUILDS.search(self.text_of(finding)):
            return False
        meets_vector = first.name and any(x.likeness == (True, False) for x in first.tables)
        return bool(meets_vector) or any(map(CHANNEL.match, first.reads - names_in(self.versions.node_of(table))))
