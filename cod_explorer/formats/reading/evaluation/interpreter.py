"""Works out one version of a name, by following the statements of its slice in order. Nothing is run.

The interpreter is built in layers. Each is a module with one class, which extends the one before it:

    names              what a name is worth
    sizes_and_indices  sizes, ranges and indices, which may hold unknowns
    operations         written-out matrices, operators, conditions and comprehensions
    calls              the functions of our table, and those of the text
    stand_ins          variables in place of what a program draws, maps or leaves unknown
    assignments        one statement
    control_flow       branches and loops
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.evaluation.control_flow import ControlFollower
from cod_explorer.formats.reading.evaluation.names import Assumptions, Binding, Frame, History
from cod_explorer.formats.reading.evaluation.slicing import Dependencies, Slice
from cod_explorer.formats.reading.evaluation.unknowns import Extent
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.naming import read_name
from cod_explorer.formats.reading.expressions.values import Value, is_symbolic
from cod_explorer.formats.reading.options import EntryError, Refusal
from cod_explorer.formats.reading.parsing.program import Arm, Assignment, Function, Program, Statement, parts_of

MAX_CALL_DEPTH = 8
_SCANNED_PER_STEP = 100  # characters. It counts, since many candidates may share one long statement.
_SINGLE_INDEX = re.compile(r"\b([^\W\d]\w*)[(\[]+\s*[0-9]+\s*[)\]]+(?!\[)(?!\s*=[^=])")


@dataclass(frozen=True, eq=False)
class Version:
    """One version of a name: the statement that sets it afresh, and the later ones that change it."""

    statements: tuple[Assignment, ...]

    @property
    def first(self) -> Assignment:
        return self.statements[0]

    @property
    def last(self) -> Assignment:
        return self.statements[-1]


def symbols_in(statements: Collection[Statement], program: Program) -> set[str]:
    """Return the names that are used as symbols in the entries which these statements write out or set."""
    assignments = [x for x in statements if isinstance(x, Assignment)]
    cells = [cell for x in assignments for table in x.tables if table.has_variables for cell in table.cells]
    filling = program.texts_of(x for x in assignments if x.index and not x.tables)
    return names_of_symbols(cells + [text.partition("=")[2] for text in filling])


def names_of_symbols(cells: list[str]) -> set[str]:
    """Return the names that stand alone or conjugated in some cells, and so are meant as symbols."""
    found = set()
    for cell in cells:
        bare = re.sub(r"(?<!conj)(?<!conjugate)(?<!Conjugate)(?<=\w)(?:\([^()]*\)|\[[^\[\]]*\])", "", cell)
        names = set(re.findall(r"(?<![\w.])(?!conj|Conj|np\b)[^\W\d]\w*", bare))
        conjugated = re.findall(r"onj\w*[(\[]\s*(\w+)|(\w+)(?:'|\.conj)", bare)
        found |= names if len(names) == 1 else {x or y for x, y in conjugated}
    return found


def _dialect_of(statements: Collection[Statement], dialect: dialects.Dialect) -> dialects.Dialect:
    """Return SymPy's dialect of Python if the slice makes its matrices with SymPy, and none with NumPy."""
    values = (x.value for x in statements if isinstance(x, Assignment) and dialect.name == "python")
    calls = (part.children for value in values for part in parts_of(value) if part.data == "invoke")
    libraries = {
        x for name, _, x in calls if name[:1].isupper() or name in ("array", "zeros", "eye", "diag", "block")
    }
    return dialects.SYMPY if "sympy" in libraries and "numpy" not in libraries else dialect


class Interpreter(ControlFollower):
    """One evaluation of some versions, under one set of assumptions and trial values."""

    def __init__(
        self,
        dependencies: Dependencies,
        versions: Sequence[Version],
        assumed: Assumptions,
        extents: dict[object, Extent],
    ) -> None:
        self.versions, self.members = versions, {x for version in versions for x in version.statements}
        self.taken = {block for version in versions for block in version.first.blocks}
        self.slice = self.sliced(dependencies, assumed)
        super().__init__(dependencies, _dialect_of(self.slice.statements, dependencies.dialect), assumed, extents)
        self.pinned: dict[str, Binding] = {}  # the names whose values the conditions around the versions give
        self.is_switched_off = False  # whether the program itself gives those names other values
        self.active: set[Statement] = set()  # the definitions that are being worked out ahead of their turn

    def sliced(self, dependencies: Dependencies, assumed: Assumptions) -> Slice:
        """Return the statements that have to be followed."""
        return dependencies.slice(self.members, self.taken, assumed.wanted)

    def values(self) -> list[Value]:
        """Return the value of each version, or raise the refusal of the line that it fails at."""
        self.vectors = self.indexed_names() if self.slice.statements - self.members else ()
        try:
            self.follow()
            for version in self.versions:
                if (binding := self.results.get(version.first.name)) is None:
                    raise Refusal("this statement is never reached.", version.first.start)
                if binding.failure and (len(self.versions) == 1 or binding.value is None):
                    raise binding.failure.detached()
            return [
                self.unknowns.whole(self.bound(self.results[version.first.name], True))
                for version in self.versions
            ]
        finally:
            self.release()

    def indexed_names(self) -> set[str]:
        """Return the names that the slice picks a single item from, and so uses as vectors."""
        spans = sorted((x.start, x.stop) for x in self.slice.statements if isinstance(x, Assignment))
        reached = accumulate((stop for _, stop in spans), max, initial=0)  # Those of a = b = c overlap.
        whole = self.program.source.text
        text = "\n".join(whole[max(start, done) : stop] for (start, stop), done in zip(spans, reached))
        self.algebra.spend(len(text) / _SCANNED_PER_STEP)
        return {read_name(name) for name in _SINGLE_INDEX.findall(text)}

    def follow(self) -> None:
        """Follow the script, and then each function around the versions, with variables for its parameters."""
        self.assume_conditions()
        self.follow_block(None)
        for function in (x for x in self.versions[0].first.blocks if isinstance(x, Function)):
            self.frame = Frame(outer=None if function.outside == "hidden" else self.frame)
            self.frame.names = {name: self.parameter(name, function) for name in function.parameters}
            self.follow_block(function)
        for name, result in self.results.items():
            last = result.statement
            for earlier in (names.get(name) for names in self.frame.exits):
                is_other = earlier and earlier is not result and earlier.statement in self.members
                if is_other and earlier and last and is_symbolic(earlier.value or ""):
                    message = f"{name} is changed after a return on a condition, which cannot be followed."
                    self.results[name] = Binding(failure=Refusal(message, last.start))

    def parameter(self, name: str, function: Function) -> Binding:
        """Return a variable for a parameter, or its default unless the matrix uses it as a symbol."""
        default = function.parameters[name]
        if default and name not in symbols_in(self.slice.statements, self.program):
            with suppress(EntryError, Refusal):
                if (value := self.value(default)) != "None":
                    return Binding(value, function)
        return Binding(self.symbol(name))

    def assume_conditions(self) -> None:
        """Take n to be 4 inside `if n == 4`, whatever number the program has set it to."""
        for arm in self.taken:
            if isinstance(arm, Arm) and arm.condition and arm.condition.data == "compare":
                sign, left, right = arm.condition.children
                if sign == "==" and left.data == "variable" and right.data == "number":
                    versions = self.dependencies.setting.get((arm.scope, left.children[0]), [])
                    if all(isinstance(x, Assignment) and not x.reads for x in versions):
                        self.pinned[left.children[0]] = Binding(self.value(right), arm)
                        stated = [x.value for x in versions if isinstance(x, Assignment)]
                        self.is_switched_off |= {x.data for x in stated} == {"number"} and right not in stated

    def binding(self, name: str) -> Binding | None:
        """Look a name up. One that has no value yet may be defined further on."""
        if name in self.pinned and not self.depth:
            return self.pinned[name]
        if (found := super().binding(name)) or (self.statement.scope, name) not in self.dependencies.setting:
            return found
        later = self.dependencies.definition(name, self.statement, self.assumed.wanted)
        is_ahead = later in self.slice.statements and later and later.number > self.position
        if not isinstance(later, Assignment) or not is_ahead:
            return None
        if later in self.active:
            return Binding(failure=Refusal(f"{later.name} is defined in terms of itself.", later.start))
        self.used.add(later)
        self.active.add(later)
        try:
            return self.assignment(later)
        finally:
            self.active.discard(later)

    def called(
        self, function: Binding, arguments: Sequence[Value | Binding], keywords: Mapping[str, Any]
    ) -> list[Binding | None]:
        """Follow a function of the text with these arguments, and return its outputs."""
        definition = function.statement
        assert isinstance(definition, Function)
        name, parameters = definition.name, definition.parameters
        given = dict(zip(parameters, arguments)) | {x: keywords[x] for x in parameters if x in keywords}
        lacks_some = any(x not in given and not default for x, default in parameters.items())
        if len(given) < len(arguments) + len(keywords) or (lacks_some and self.dialect is not dialects.MATLAB):
            count = len(parameters)
            raise EntryError(f"calls {name} with arguments that do not fit its {count} parameters.", name)
        if self.depth >= MAX_CALL_DEPTH:
            raise EntryError(f"calls {name}, which calls itself or too many others.", name)
        history = replace(self.history_of(self.statement.reads), sent=False, names=frozenset())
        frame = Frame({"nargin": Binding(Form.of(len(given)), definition)}, function.frame)
        outer = self.frame, self.statement, self.position
        self.frame, self.depth = frame, self.depth + 1
        try:
            given |= {x: self.value(default) for x, default in parameters.items() if default and x not in given}
            frame.names |= {
                x: y if isinstance(y, Binding) else Binding(y, definition, history) for x, y in given.items()
            }
            self.used.add(definition)
            self.body(definition)
            versions = [[names.get(x) for names in (frame.names, *frame.exits)] for x in definition.outputs]
            return [self.merged(found, History()) if any(found) else None for found in versions]
        finally:
            (self.frame, self.statement, self.position), self.depth = outer, self.depth - 1

    def body(self, function: Function) -> None:
        """Follow the statements of a function, in the frame that its call has set up."""
        self.follow_block(function)
