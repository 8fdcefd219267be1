"""Tells what a name is worth: a value, a variable, or a failure that matters only if the name is used."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.evaluation.slicing import Dependencies
from cod_explorer.formats.reading.evaluation.unknowns import Extent, Trial, Unknowns
from cod_explorer.formats.reading.evaluation.usual_names import SCALE
from cod_explorer.formats.reading.expressions.evaluator import Evaluator
from cod_explorer.formats.reading.expressions.indexing import END
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.naming import Known, read_name, stem_of, variable_name
from cod_explorer.formats.reading.expressions.syntax import Token
from cod_explorer.formats.reading.expressions.values import Value, is_symbolic
from cod_explorer.formats.reading.expressions.variables import Usage
from cod_explorer.formats.reading.expressions.words import Context
from cod_explorer.formats.reading.options import EntryError, Refusal
from cod_explorer.formats.reading.parsing.program import Assignment, Function, Node, Statement, names_in, node

Mode = Literal[
    "value",
    "size",  # Every unknown stands for a whole number, and gets its trial value.
    "spelling",  # Counters stay names, so that s(k + 1) can be called s_kp1 in every pass.
]
_TRUTHS = {"true": 1, "false": 0}


@dataclass(frozen=True)
class Assumptions:
    """The choices that one evaluation takes for granted."""

    units: bool | None = None  # i and j are the imaginary unit; with None, unless the result speaks against it
    i_is_imaginary: bool = False  # x_I is an imaginary part, and not an in-phase one
    known: Known = field(default_factory=Known)
    values: Mapping[str, Form] = field(default_factory=dict)  # of constants, whatever the text says of them
    gains: tuple[str, ...] = ()  # the names of the channel
    wanted: frozenset[str] = frozenset()  # constants whose definition may follow their use
    symbols: frozenset[str] = frozenset()  # names that stay variables, although the text tries numbers for them
    joins_parts: bool = True  # x = a + i·b makes x a complex variable
    drops_scales: bool = False  # an unknown factor such as sqrt(P/2) is left out, if it is common to all cells
    trial: Trial = Trial()  # noqa: RUF009 (it is frozen)


@dataclass(frozen=True)
class History:
    """The kinds of thing that went into a value."""

    drawn: bool = False  # a source of symbols, such as a random generator or a modulator
    varies: bool = False  # the counter of a loop
    is_random: bool = False  # a random generator
    is_complex: bool = False  # a constellation with points off the real axis
    sent: bool = False  # a design or a channel, so that it is no symbol itself
    names: frozenset[str] = frozenset()  # those that stand for variables

    def __or__(self, other: History) -> History:
        return History(
            self.drawn or other.drawn,
            self.varies or other.varies,
            self.is_random or other.is_random,
            self.is_complex or other.is_complex,
            self.sent or other.sent,
            self.names | other.names,
        )


@dataclass(eq=False)
class Binding:
    """What a name holds at the moment, and the statement that put it there."""

    value: Value | None = None
    statement: Statement | None = None
    history: History = History()
    failure: Refusal | None = None  # With a value too, that is a variable which may stand in for what failed.
    needs_index: bool = False  # It may stand in only as an array of variables.
    is_patched: bool = False  # It is what an unknown function returned, and some cells of it were set anew.
    data: frozenset[tuple[object, str]] = frozenset()  # what a stand-in is mapped from
    spelling: Form | None = None  # a number in terms of counters, as it is written in the name of a symbol
    shifts: tuple[frozenset[str], ...] | None = None  # the unknowns in the indices at which its cells were set
    frame: Frame | None = None  # for a function, the names that it sees


@dataclass(eq=False)
class Frame:
    """The names of the script, or those of one call of a function."""

    names: dict[str, Binding] = field(default_factory=dict)
    outer: Frame | None = None
    exits: list[dict[str, Binding]] = field(default_factory=list)  # the names at each possible return


class NameEvaluator(Evaluator):
    """Looks names up, and holds all that one evaluation learns on its way."""

    def __init__(
        self, dependencies: Dependencies, dialect: Dialect, assumed: Assumptions, extents: dict[object, Extent]
    ) -> None:
        self.dependencies, self.program, self.assumed = dependencies, dependencies.program, assumed
        context = Context(dialect, assumed.units is not False, self.program.stars_multiply, known=assumed.known)
        if self.program.statements[1:] or assumed.values or assumed.gains:
            context.is_defined = self.is_defined
        super().__init__(context, Usage(assumed.i_is_imaginary), dependencies.algebra)
        self.unknowns = Unknowns(assumed.trial, self.variables, extents)
        self.frame, self.statement = Frame(), self.program.statements[0]
        self.mode: Mode = "value"
        self.in_index = self.is_in_cell = False
        self.given: set[str] = set()  # the constants whose given values were used
        self.stand_ins: dict[str, Binding] = {}  # the variables that stand in for what could not be worked out
        self.unshared: set[Binding | None] = set()  # those whose cells nothing else holds
        self.gains: dict[str, Form] = {}
        self.sizes_seen: list[int] = []  # the first sizes that the slice states, which a stream may have
        self.aliases: dict[str, tuple[str, int]] = {}  # the last name of each symbol, with its place in that name
        self.real: set[str] = set()  # the variables that the text shows to be real
        self.joined: dict[str, list[str]] = {}  # complex variables, each with the two parts that it was made of
        self.matrix_names: Collection[str] = ()  # those that the versions read, in a paper
        self.has_acted: dict[Statement, bool] = {}  # whether an arm in a loop has ever run, or a range held a cell
        self.read_from: dict[Statement, set[Statement]] = {}  # the statements whose values each one has used

    def release(self) -> None:
        """Undo the cycles of references, so that a long program is freed without the collector."""
        del self.operators, self.context

    def binding(self, name: str) -> Binding | None:
        """Return what a name holds in the frame at hand, or in one around it."""
        frame: Frame | None = self.frame
        while frame and name not in frame.names:
            frame = frame.outer
        return frame.names[name] if frame else None

    def variable(self, name: str) -> Form:
        """Return the variable that a name stands for. One that the text lists keeps its spelling."""
        return Form.variable(name if name in self.assumed.known.names else variable_name(name))

    def is_gain(self, name: str) -> bool:
        return bool(self.assumed.gains) and not {read_name(name), stem_of(name)}.isdisjoint(self.assumed.gains)

    def is_defined(self, name: str) -> bool:
        return name in self.assumed.values or self.is_gain(name) or self.binding(name) is not None

    @contextmanager
    def evaluating(self, mode: Mode, in_index: bool = True) -> Iterator[None]:
        """Work in another mode for a while. Inside a spelling, everything is a spelling."""
        outer = self.mode, self.in_index
        self.mode, self.in_index = "spelling" if self.mode == "spelling" else mode, in_index
        try:
            yield
        finally:
            self.mode, self.in_index = outer

    def on_variable(self, name: str) -> Value:
        if self.assumed.drops_scales and SCALE.fullmatch(name):
            return self.scale(node("variable", name), lambda: self.named(str(name), indexed=False))
        return self.named(str(name), indexed=False)

    def scale(self, part: Node, work_out: Callable[[], Value]) -> Value:
        """Return the value of a factor, or a trial value if it is unknown and does not measure the symbols."""
        with suppress(EntryError, Refusal):
            if not is_symbolic(value := work_out()):
                return value
        if self.mode != "value" or names_in(part) & {"abs", "norm", "real", "conj"}:
            return work_out()
        counters = [getattr(x and x.value, "integer", None) for x in map(self.binding, sorted(names_in(part)))]
        return self.unknowns.scale(f"{part} {counters}")

    def on_cleared(self, name: str) -> Value:
        return Evaluator(Context(self.dialect), self.usage, self.algebra).read(name)

    def on_defined(self, name: Token) -> Value:
        return self.named(str(name), indexed=False)

    def operand(self, part: Node) -> Value:
        """Return the value of a node, but leave an unknown array as its name."""
        if part.data in ("variable", "defined"):
            self.unshared.discard(self.binding(str(part.children[0])))
            return self.named(str(part.children[0]), indexed=True)
        return self.value(part)

    def named(self, name: str, indexed: bool) -> Value:
        """Return the value of a name. If an index follows, an unknown array stays one variable."""
        if self.assumed.values and (constant := read_name(name.rpartition(".")[2])) in self.assumed.values:
            self.given.add(constant)
            return self.assumed.values[constant]
        binding = self.binding(name)
        if binding and self.mode == "spelling" and binding.spelling:
            return binding.spelling
        is_size = self.mode == "size" and not indexed
        if is_size and binding and binding.failure and not self.is_array(binding.value):
            return self.size_of_failed(name, binding, binding.failure)
        value = self.bound(binding, indexed) if binding else self.undefined(name, indexed)
        if indexed:
            return value
        self.unshared.discard(binding)
        value = self.unknowns.whole(value) if self.mode == "value" or self.is_array(value) else value
        return self.unknowns.resolved(value) if self.mode == "size" and isinstance(value, Form) else value

    def is_array(self, value: Value | None) -> bool:
        """Return whether this is a variable that has turned out to be an array."""
        return isinstance(value, Form) and any(map(self.unknowns.shape, value.names))

    def bound(self, binding: Binding, indexed: bool) -> Value:
        """Return the value of a binding, or raise its failure if no variable may stand in for it."""
        if isinstance(binding.statement, Function) and binding.frame:
            raise EntryError(f"uses the function {binding.statement.name} as a value.", binding.statement.name)
        if binding.statement:
            self.read_from.setdefault(self.statement, set()).add(binding.statement)
        if binding.failure:
            may_stand_in = indexed or self.in_index or not binding.needs_index or self.is_array(binding.value)
            if not isinstance(binding.value, Form) or not may_stand_in:
                self.unknowns.used_whole.add(binding.statement)
                raise binding.failure.detached()
            self.stand_ins[binding.value.names[0]] = binding
        assert binding.value is not None
        return binding.value

    def size_of_failed(self, name: str, binding: Binding, failure: Refusal) -> Value:
        """Work out again, with trial values, a size such as half = floor(N/2). Failing that it is an unknown."""
        statement, outer = binding.statement, self.frame
        if isinstance(statement, Assignment) and statement.scope is self.statement.scope:
            self.frame = Frame({name: replace(binding, statement=None)}, outer)
            try:
                with suppress(EntryError, Refusal):
                    if not statement.amends and not binding.history.varies:
                        return self.value(statement.value)
            finally:
                self.frame = outer
        if binding.history.sent:
            raise failure.detached()
        return self.unknowns.resolved(self.variable(name))

    def undefined(self, name: str, indexed: bool) -> Value:
        """Return a variable, or what the scanner makes of a name such as pi, jx2 or x1_conj."""
        if self.is_gain(name):
            return self.gains.setdefault(name, self.unknowns.fresh(name, name, None, is_gain=True))
        if name in _TRUTHS:
            return Form.of(_TRUTHS[name])
        is_plain = name == END or not name.isidentifier() or re.fullmatch(r"[a-hk-z][0-9]*", name)
        if not (is_plain or indexed or self.in_index):
            try:
                return self.read(name)
            except EntryError:
                if name.lower() in ("nan", "inf") or name.startswith("rand"):
                    raise
        return self.variable(name)


def counter(name: str, value: Value) -> Binding:
    """Return the binding of a loop's counter in one pass."""
    is_number = isinstance(value, Form) and not value.terms
    return Binding(value, history=History(varies=True), spelling=Form.variable(name) if is_number else None)
