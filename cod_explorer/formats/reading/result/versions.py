"""Lists the places where a result may be: each version of each name, from where it is set through its changes."""

import re
from bisect import bisect_right
from dataclasses import replace
from functools import cached_property

from cod_explorer.formats.reading.evaluation.interpreter import Version
from cod_explorer.formats.reading.evaluation.slicing import NUMBER, Dependencies, exclude_each_other
from cod_explorer.formats.reading.evaluation.usual_names import (
    CHANNEL,
    DISCRETE,
    FADING,
    GAIN_IF_GAUSSIAN,
    GAUSSIAN,
    MODULATOR,
    RANDOM,
    SYMBOLS,
)
from cod_explorer.formats.reading.expressions.vocabulary import MATRIX
from cod_explorer.formats.reading.parsing.program import (
    RETURNED,
    TEMPORARY,
    Assignment,
    Function,
    Loop,
    Node,
    Statement,
    Written,
    node,
    parts_of,
)
from cod_explorer.formats.reading.separators import pieces
from cod_explorer.formats.reading.tables import labels
from cod_explorer.formats.reading.tables.rows_and_cells import Table
from cod_explorer.model.core import progress

_BLANK = re.compile(
    r"\s*(?:\[\s*\]|\{\s*\}|0|None|(?:complex\()?(?:\w+\.)?(?:zeros|empty|cell)\w*\([^*]*(?:\*[^*]*\))?)\s*;?\s*"
)
_HOLDER = re.compile(
    r"\s*(?:[\w.]*(?:append|extend|print\w*|disp|display|show|latex|pretty|push!|struct|[dD]ict|list|Print)\s*[(\[]|[{\[(])"
)
_KEY = re.compile(r"""^\s*(?:"[^"]*"|'[^']*'|\w+)\s*(?::|=>|->|=)""")


class Versions:
    """The versions of the names in one program, and what can be told of them without working them out."""

    def __init__(self, dependencies: Dependencies, has_stated_names: bool) -> None:
        self.dependencies, self.program = dependencies, dependencies.program
        self.has_stated_names = has_stated_names  # A comment lists the variables, so words may be variables.
        self.assignments = [x for x in self.program.statements if isinstance(x, Assignment)]
        self.names = {x.name for x in self.assignments}
        tables = [table for x in self.assignments for table in x.tables if self.may_be_result(table, x)]
        tables = [table for table in tables if table.sure or table.is_two_dimensional] or tables
        best = max((table.likeness for table in progress.steps(tables)), default=None)
        # Vectors and constants count only if there is nothing better.
        self.written = {table for table in tables if table.likeness == best}
        self.readers: dict[str, list[int]] = {}
        for statement in self.assignments if self.assignments[1:] else ():
            for name in statement.reads:
                self.readers.setdefault(name, []).append(statement.number)
        self.overwritten: set[Assignment] = set()  # those whose value is set anew before anything uses it
        self.all: list[Version] = []
        self.by_name: dict[str, list[Version]] = {}
        changes: set[Assignment] = set()
        for statement in self.assignments:  # A written matrix always starts a version, even if it changes another.
            if self.written_in(statement) or not (statement in changes or self.is_preparation(statement)):
                self.all.append(version := self.starting_at(statement))
                self.by_name.setdefault(statement.name, []).append(version)
                changes.update(version.statements)

    def written_in(self, statement: Assignment) -> list[Table]:
        """Return the matrices that a statement writes out and that count as candidates."""
        return [table for table in statement.tables if table in self.written]

    def last_named(self, name: str, scope: Function | None) -> Version | None:
        """Return the last version of a name in a function, or in the script."""
        setting, versions = self.dependencies.setting.get((scope, name), []), self.by_name.get(name, [])
        place = bisect_right(versions, setting[-1].number, key=lambda x: x.first.number) if setting else 0
        return versions[place - 1] if place and versions[place - 1].first.scope is scope else None

    def may_be_result(self, table: Table, statement: Assignment) -> bool:
        """Return whether a table may be a candidate. A vector that fills cells, or goes into a plot, is none."""
        is_argument = self.program.is_parsed and not statement.name and statement.value.data != "table"
        return (
            bool(table.rows)
            and not self.is_words(table)
            and (table.is_two_dimensional or not (statement.index or is_argument or self.draws_symbols(statement)))
        )

    def is_words(self, table: Table) -> bool:
        """Return whether it is a table of words or of strings. In a program, bare words are names."""
        has_strings = re.search(r"""["']\w""", self.program.source.text[table.start : table.start + 80])
        may_be = not table.parsed and not self.has_stated_names and (self.program.dialect.prose or has_strings)
        return bool(may_be) and labels.is_words(table)

    def only_lists_words(self, table: Table) -> bool:
        """Return whether a table in a program holds words, each of them once, that the text does not define."""
        if self.has_stated_names or not labels.is_words(table):
            return False
        words = [cell for row in table.rows for cell in row.cells]
        parameters = {name for function in self.dependencies.functions.values() for name in function.parameters}
        return len(set(words) - self.names - parameters) == len(words) and all(map(str.isalpha, words))

    def is_preparation(self, statement: Assignment) -> bool:
        """Return whether it only declares a symbol, makes room for cells, or holds a value for a moment."""
        if statement.name.startswith(TEMPORARY) or statement.value.data in ("symbol", "shared"):
            return True
        value = re.split("=|<-", self.program.text_of(statement)[:400], maxsplit=1)[-1]
        return statement.index is None and bool(_BLANK.fullmatch(value))

    def starting_at(self, first: Assignment) -> Version:
        """Return what becomes of a name until it is set anew. A value that nothing has used is lost by that."""
        found = [first]
        for later in self.dependencies.later(first.name, first) if first.name else ():
            if exclude_each_other(first, later) and not first.loops:
                continue
            if not isinstance(later, Assignment) or self.is_unreachable(later, found[-1]):
                break
            temporaries = (x for x in later.reads if x.startswith(TEMPORARY))  # as in a, b = b, a
            held = [y for x in temporaries for y in self.dependencies.setting.get((later.scope, x), [])[:1]]
            is_change = later.amends or any(first.name in x.reads for x in held)
            if not is_change and not self.replaces(later, found[-1]):
                break
            if not self.program.dialect.prose or later.introduction in ("", "where") or later.tables:
                found.append(later)
        return Version(tuple(found))

    def is_unreachable(self, later: Statement, last: Statement) -> bool:
        """Return whether a jump that depends on no condition stands between the two."""
        jumps = self.dependencies.jumps.get(later.scope, [])
        first, stop = (bisect_right(jumps, x.number, key=NUMBER) for x in (last, later))
        return any(jump.word == "return" and later.is_in(jump.parent) for jump in jumps[first:stop])

    def replaces(self, later: Assignment, last: Assignment) -> bool:
        """Return whether a statement that is itself no candidate overwrites a matrix which nothing has used."""
        readers = self.readers.get(last.name, [])
        is_used = bisect_right(readers, later.number) > bisect_right(readers, last.number)
        around = last.parent
        while isinstance(around, Loop) and around is not later.parent and last.index:
            around = around.parent
        if is_used or later.parent is not around or later.name.startswith(RETURNED) or self.program.dialect.prose:
            return False
        was_written, is_written = (bool(self.written.intersection(x.tables)) for x in (last, later))
        if was_written and not is_written and not self.is_preparation(later):
            return True
        self.overwritten.update([] if was_written and is_written else [last])
        return False

    @cached_property
    def after_channel(self) -> set[Assignment]:
        """The statements that depend on a random or unknown channel, or on noise."""
        is_affected: dict[tuple[Function | None, str], bool] = {}  # what each name holds at the moment
        found = set()
        for statement in self.assignments if self.assignments[1:] and not self.program.dialect.prose else ():
            scope, name = statement.scope, statement.name
            is_affected[scope, name] = (
                self.draws_gains(statement)
                or any(is_affected.get((scope, x), self.is_unknown_channel(x)) for x in statement.reads_values)
                or (statement.amends and is_affected.get((scope, name), False))
            )
            found.update([statement] if is_affected[scope, name] else [])
        return found

    def draws_gains(self, statement: Assignment) -> bool:
        """Return whether it draws a channel. Beside a stream of data, Gaussian numbers are gains or noise."""
        text = self.program.text_of(statement)[:400]
        if CHANNEL.match(statement.name):
            return bool(FADING.search(text))
        is_gaussian = GAUSSIAN.search(text) and not DISCRETE.search(text) and not SYMBOLS.fullmatch(statement.name)
        return bool(is_gaussian and (GAIN_IF_GAUSSIAN.fullmatch(statement.name) or self.draws_data))

    @cached_property
    def draws_data(self) -> bool:
        """Whether the program draws bits, or the points of a constellation."""
        return any(DISCRETE.search(self.program.text_of(x)[:400]) for x in self.assignments)

    def draws_symbols(self, statement: Assignment) -> bool:
        """Return whether it only draws or modulates data. That it cannot be worked out is then no fault."""
        is_source = any(
            RANDOM.search(f"{x}(") or MODULATOR.fullmatch(x) for x in statement.reads if self.program.is_parsed
        )
        return (
            is_source and not statement.index and not any(table.is_two_dimensional for table in statement.tables)
        )

    def is_unknown_channel(self, name: str) -> bool:
        is_defined = name in self.dependencies.functions or (None, name) in self.dependencies.setting
        return bool(CHANNEL.match(name)) and not is_defined

    def alone(self, statement: Assignment, value: Node) -> Version:
        """Return the version for only a part of a statement."""
        part = replace(statement, name="", value=value, index=None)
        part.number, part.blocks = statement.number, statement.blocks
        return Version((part,))

    def node_of(self, table: Table) -> Node:
        return (
            node("table", table)
            if table.parsed
            else node("written", Written(MATRIX, [table], self.program.dialect))
        )


def held_part(value: Node, table: Table) -> Node | None:
    """Return the part of an expression with this matrix, if the rest only collects or prints it."""
    if value.data == "written":
        text, tables, dialect = value.children[0]
        if not (holder := _HOLDER.match(text)) or not text.rstrip().endswith((")", "]", "}")):
            return None
        for _, item in pieces(text.rstrip()[holder.end() : -1], "[,;]"):
            own, tables = tables[: item.count(MATRIX)], tables[item.count(MATRIX) :]
            if table in own and (holder[0].strip() != "(" or item.strip() != text.strip()[1:-1].strip()):
                return node("written", Written(_KEY.sub("", item).strip(), own, dialect))
        return None
    if value.data == "table" and value.children[0].form == "list":
        parts = list(value.children[0].parsed.values())
    elif value.data in ("apply", "invoke") and _HOLDER.fullmatch(f"{value.children[0]}("):
        parts = [x.children[1] if x.data == "keyword" else x for x in value.children[1].children]
    else:
        parts = value.children if value.data == "dictionary" else []
    part = next((x for x in parts if any(y.data == "table" and y.children[0] is table for y in parts_of(x))), None)
    return part and (held_part(part, table) or part)
