"""Finds the backward slice: the statements that a result depends on. No other can change it, or be blamed."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from operator import attrgetter

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.evaluation.subscripts import COUNTERS
from cod_explorer.formats.reading.evaluation.usual_names import RANDOM
from cod_explorer.formats.reading.expressions.indexing import END
from cod_explorer.formats.reading.expressions.values import Algebra
from cod_explorer.formats.reading.parsing.program import (
    TEMPORARY,
    Arm,
    Assignment,
    Block,
    Function,
    Jump,
    Loop,
    Program,
    Statement,
    names_in,
)
from cod_explorer.formats.reading.parsing.sentences import Says, said_in

_LOOK_AHEAD, _LOOK_BACK = 8, 24  # statements that set the same name, among which a definition is sought
_LOOKING = 0.2  # steps of work to look at one statement
_NAME_WITH_ARGUMENTS = re.compile(r"(?<!\w)(\w++)(?=(?:\(([^;\n)]{0,80}))?)")
NUMBER = attrgetter("number")


@dataclass
class Slice:
    """The statements that have to be followed, and the loops among them in which a pass builds on the last."""

    statements: set[Statement] = field(default_factory=set)
    repeated: set[Loop] = field(default_factory=set)  # Of any other loop, one pass will do.


def exclude_each_other(x: Statement, y: Statement) -> bool:
    """Return whether the two stand in different arms of one branch."""
    first, second = next(((a, b) for a, b in zip(x.blocks, y.blocks) if a is not b), (None, None))
    return isinstance(first, Arm) and isinstance(second, Arm) and first.arms is second.arms


class Dependencies:
    """Tells which statements may have given a name its value at some place."""

    def __init__(self, program: Program, algebra: Algebra) -> None:
        self.program, self.algebra, self.dialect = program, algebra, program.dialect
        self.setting: dict[tuple[Function | None, str], list[Statement]] = {}
        self.jumps: dict[Function | None, list[Jump]] = {}
        functions = [x for x in program.statements if isinstance(x, Function)]
        self.functions = {x.name: x for x in functions if x.outside != "copied"}
        self.methods = Counter(x.name for x in functions if x.scope and x.scope.name.startswith("class "))
        for statement in program.statements:
            if isinstance(statement, Jump) and statement.word != "raise":
                self.jumps.setdefault(statement.scope, []).append(statement)
            elif statement.name:
                self.setting.setdefault((statement.scope, statement.name), []).append(statement)
        self.says = said_in(program.source.text) if self.dialect.prose else Says()  # what its sentences state
        self.general: dict[str, list[tuple[str, str]]] = {}  # for x, the name x_k with its counters
        for _, name in self.setting if self.dialect.prose else ():
            if found := re.fullmatch(rf"(\D+?)_([{COUNTERS}](?:,?[{COUNTERS}])?)", name):
                self.general.setdefault(found[1], []).append((name, found[2].replace(",", "")))

    @cached_property
    def is_simulator(self) -> bool:
        """Whether the program draws random numbers, in a statement and not in a comment."""
        names = (name for x in self.program.statements if self.program.is_parsed for name in x.reads)
        return any(RANDOM.search(f"{name}(") for name in names)

    @cached_property
    def encoders(self) -> set[str]:
        """The names of the functions that write out a matrix of variables."""
        assignments = (x for x in self.program.statements if isinstance(x, Assignment))
        return {x.scope.name for x in assignments if x.scope and any(t.sure and all(t.likeness) for t in x.tables)}

    @cached_property
    def arguments(self) -> dict[str, Counter[str]]:
        """For each name, how often each text stands in round brackets after it. Without brackets it is ""."""
        found: dict[str, Counter[str]] = {}
        for text in self.program.texts_of(x for x in self.program.statements if isinstance(x, Assignment)):
            for name, inside in _NAME_WITH_ARGUMENTS.findall(text):
                found.setdefault(name, Counter())["".join(inside.split())] += 1
        return found

    def earlier(self, name: str, at: Statement) -> Iterator[Statement]:
        """Yield the statements of the same scope that set the name before this one, from the nearest back."""
        versions = self.setting.get((at.scope, name), [])
        for place in reversed(range(bisect_left(versions, at.number, key=NUMBER))):
            self.algebra.spend(_LOOKING)
            yield versions[place]

    def later(self, name: str, at: Statement) -> Iterator[Statement]:
        versions = self.setting.get((at.scope, name), [])
        for place in range(bisect_right(versions, at.number, key=NUMBER), len(versions)):
            self.algebra.spend(_LOOKING)
            yield versions[place]

    def reaching(self, name: str, at: Statement, wanted: Collection[str]) -> list[Statement]:
        """Return the statements whose value for the name may reach this one, other than around a loop."""
        found = []
        for other in self.earlier(name, at):
            if not exclude_each_other(other, at) or other.loops:
                found.append(other)
                if at.is_in(other.parent):
                    return found
        scope = at.scope
        while scope and name not in scope.parameters and scope.outside != "hidden":
            found += self.setting.get((scope.scope, name), [])
            scope = scope.scope
        if scope and (default := scope.parameters.get(name)):
            found += [x for other in sorted(names_in(default)) for x in self.reaching(other, scope, wanted)]
        if found or (scope and name in scope.parameters):
            return found
        return list(filter(None, [self.functions.get(name) or self.definition(name, at, wanted)]))

    def carrying(self, name: str, at: Statement) -> Iterator[tuple[Loop, list[Statement]]]:
        """Yield each loop in which one pass may leave the next a value for the name, with what sets it there."""
        for loop in reversed(at.loops):
            for other in self.earlier(name, at):
                if other is loop or (
                    other.is_in(loop) and at.is_in(other.parent) and getattr(other, "index", None) is None
                ):
                    return
                if not other.is_in(loop):
                    break
            changes: list[Statement] = [at] if at.name == name else []
            for other in self.later(name, at):
                if not other.is_in(loop):
                    break
                changes.append(other)
            if changes:
                yield loop, changes

    def slice(self, results: Iterable[Statement], taken: Collection[Block], wanted: Collection[str]) -> Slice:
        """Work back from the results. The arms in `taken` are assumed to run, so their conditions are left out."""
        found, pending = Slice(), list(results)
        filled: set[Loop] = set()  # loops that set cells of an array which outlives a pass
        around: set[Block] = set()
        counted: set[Statement] = set()  # what other statements read, such as the loops whose counters they use
        while pending:
            while pending:
                if (statement := pending.pop()) not in found.statements:
                    self.algebra.spend(1)
                    found.statements.add(statement)
                    around.update(statement.blocks)
                    pending += (needed := self.needs(statement, wanted, found.repeated, filled))
                    counted.update(needed)
            found.repeated |= filled & counted
            for block in around - found.statements:
                if isinstance(block, Arm) and (block not in taken or found.repeated.intersection(block.loops)):
                    pending += block.arms[: block.arms.index(block) + 1]
                elif isinstance(block, Loop) and (block in found.repeated or block not in taken):
                    pending.append(block)
        return found

    def needs(
        self, statement: Statement, wanted: Collection[str], repeated: set[Loop], filled: set[Loop]
    ) -> list[Statement]:
        """Return what a statement depends on directly, and add the loops that carry it to the two sets."""
        found: list[Statement] = []
        if isinstance(statement, Function):
            found += [x for name in statement.outputs for x in self.setting.get((statement, name), [])]
            return [*found, *self.jumps.get(statement, [])]
        if isinstance(statement, Loop) and not statement.name:  # Its condition is asked again after each pass.
            found += [x for name in statement.reads for x in self.later(name, statement) if x.is_in(statement)]
            repeated.update([statement] if found else [])
        elif isinstance(statement, Assignment) and statement.amends:
            found += self.reaching(statement.name, statement, wanted)
            grows = END in statement.reads and re.search(r"end\s*\+", self.program.text_of(statement))
            for loop, changes in self.carrying(statement.name, statement):
                (repeated if grows else filled).add(loop)
                found += changes
            found += self.jumps_before(statement, found)
        for name in statement.reads:
            found += self.reaching(name, statement, wanted)
            for loop, changes in self.carrying(name, statement):
                repeated.add(loop)
                found += changes
        return found

    def jumps_before(self, change: Assignment, earlier: list[Statement]) -> list[Jump]:
        """Return the jumps that may skip a change to a name, and leave it as the earlier statements set it."""
        first = min((x.number for x in earlier), default=change.number)
        jumps = self.jumps.get(change.scope, [])
        last = change.loops[-1].last if change.loops else change.number
        first = min(first, change.loops[-1].number) if change.loops else first
        between = jumps[bisect_left(jumps, first, key=NUMBER) : bisect_right(jumps, last, key=NUMBER)]
        self.algebra.spend(_LOOKING * len(between))
        return [x for x in between if x.word == "return" or (x.loops and change.is_in(x.loops[-1]))]

    def definition(self, name: str, at: Statement, wanted: Collection[str]) -> Statement | None:
        """Return what defines a name where the order of statements does not settle it, as in a paper.

        A paper may define a name after its use, and that comes first if it is brought in by "where". A program may
        do so only for a block, or for a constant that is `wanted` because the matrix is not linear without it.
        """
        if at.scope and name in at.scope.parameters and name not in wanted:
            return None
        place = at.scope or at if self.dialect.prose else at
        before = next(
            (x for x in islice(self.earlier(name, place), _LOOK_BACK) if self.holds(x, at, wanted)), None
        )
        ahead = (
            x
            for x in islice(self.later(name, place), _LOOK_AHEAD)
            if x.start != at.start and self.holds(x, at, wanted)
        )
        after, own = next(ahead, None), at.name
        if after is None or name == own or getattr(after, "index", None) or isinstance(after, Loop):
            return before
        if not self.dialect.prose and (own in after.reads or exclude_each_other(after, at)):
            return before
        if self.explains(after, at) and (other := next(ahead, None)) and self.explains(other, at):
            return None  # "γ = 1 for BPSK and γ = j for QPSK"
        replaces = bool(getattr(before, "tables", ())) == bool(getattr(after, "tables", ()))
        return after if before is None or (replaces and self.explains(after, at)) else before

    def holds(self, definition: Statement, at: Statement, wanted: Collection[str]) -> bool:
        """Return whether a definition binds. A remark such as "for b = 0 it is diagonal" does not."""
        if not isinstance(definition, Assignment) or definition.name.startswith(TEMPORARY):
            return True
        name, how, ahead = definition.name, definition.introduction, definition.number > at.number
        if any(table.is_two_dimensional for table in definition.tables):
            return not self.program.is_parsed or name[0].isupper() or not ahead
        if not self.dialect.prose:
            return not ahead or self.dialect is dialects.MATHEMATICA or how == "where" or name in wanted
        if self.is_special_case(definition, at):
            return False
        needed = name in wanted or name[0].isupper()
        return how in ("", "where") or (how == "let" and not ahead) or (needed and (how != "if" or not ahead))

    def is_special_case(self, definition: Assignment, at: Statement) -> bool:
        """Return whether a sentence, in passing, sets a name to 0 or to another variable of the same matrix."""
        if definition.is_own_clause or definition.value.data != "written" or definition.name[0].isupper():
            return False
        plain = re.fullmatch(
            r"[\s{]*0[\s}]*|[-−+\s]*(?:\\pm|\\bar|\\overline)?[\w\s{}^*\\]+",
            text := definition.value.children[0].text,
        )
        variables = {name for name in definition.reads if name.isascii() and name not in ("i", "j", "e")}
        matrix = at.reads
        return bool(plain) and (text.strip(" {}") == "0" or (bool(variables) and variables <= matrix))

    def explains(self, definition: Statement, at: Statement) -> bool:
        """Return whether a definition belongs to the "where" that follows this statement."""
        between = (self.program.statements[i] for i in range(definition.number, at.number, -1))
        return all(getattr(x, "introduction", "where") == "where" or x.start == at.start for x in between)
