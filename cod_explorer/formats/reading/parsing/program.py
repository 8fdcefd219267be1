"""The one representation of a text: assignments and jumps, inside loops, arms of branches, and functions.

An expression is a tree. Its nodes are those of `expressions/grammar.lark`, and the few more that
`evaluation/operations.py` has methods for. The node "written" holds text that is scanned only when needed.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions.naming import mentioned
from cod_explorer.formats.reading.expressions.syntax import Node
from cod_explorer.formats.reading.options import MAX_NESTING, Refusal
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.source.positions import Rewritten
from cod_explorer.formats.reading.tables.rows_and_cells import Table

MAX_STATEMENTS = 100_000
_MOST_FIELDS = 64  # of a structure that follow a change to the whole
RETURNED = "return"  # the name under which a function holds its value
TEMPORARY = "heldSide"  # the start of the names that hold the right side of a, b = b, a
SIZE_QUERIES = {"size", "length", "numel", "len", "shape", "rows", "columns", "zeros_like", "empty_like"}
Introduction = Literal[  # how a sentence brings a formula in
    "",  # with no words
    "where",  # as an explanation of the matrix before it
    "let",
    "remark",  # in passing
    "if",  # as a special case
]


def node(kind: str, *children: Any) -> Node:
    """Return a node of an expression's tree."""
    return Node(kind, list(children))


def operation(sign: str, x: Node, y: Node) -> Node:
    """Return the node for two values with an arithmetic sign between them."""
    return node("sum", x, sign[-1], y) if sign[-1] in "+-" else node("operation", sign, x, y)


def unknown(why: str, *inside: Node) -> Node:
    """Return the node for what cannot be worked out. It is refused only if the result depends on it."""
    return node("unknown", why, *inside)


class Written(NamedTuple):
    """An expression as text, with one sign in place of each of its tables."""

    text: str
    tables: list[Table]
    dialect: Dialect


def parts_of(expression: Node, without_sizes: bool = False) -> Iterator[Node]:
    """Yield every node of an expression. With `without_sizes`, skip what is only asked for its size."""
    pending: list[Any] = [expression]
    while pending:
        if isinstance(part := pending.pop(), Table):
            pending += reversed(part.parsed.values())
        elif isinstance(part, Node) and not (
            without_sizes and part.data in ("invoke", "apply") and part.children[0] in SIZE_QUERIES
        ):
            yield part
            pending += reversed(part.children)


def names_in(expression: Node | None, without_sizes: bool = False) -> set[str]:
    """Return every name that the expression may refer to."""
    names: set[str] = set()
    for part in parts_of(expression, without_sizes) if expression else ():
        if part.data in ("variable", "apply", "invoke", "defined", "name"):
            names.add(str(part.children[0]))
        elif part.data == "written":
            text, tables, dialect = part.children[0]
            names |= mentioned(" ".join([text, *(cell for table in tables for cell in table.cells)]), dialect)
    return names


@dataclass(eq=False)
class Statement:
    """One step of a program, with its place in the text and among the blocks."""

    start: int  # in the prepared text
    stop: int
    name: str  # what it sets, or "" if it sets nothing
    number: int = field(default=-1, init=False)  # its place among all statements
    blocks: tuple[Block, ...] = field(default=(), init=False)  # those that it stands in, from the outside in

    @cached_property
    def reads(self) -> set[str]:
        """The names that the head of a loop or an arm refers to."""
        return names_in(getattr(self, "over", None) or getattr(self, "condition", None))

    @property
    def parent(self) -> Block | None:
        """The innermost block that the statement stands in."""
        return self.blocks[-1] if self.blocks else None

    @cached_property
    def scope(self) -> Function | None:
        """The innermost function that the statement stands in."""
        return next((block for block in reversed(self.blocks) if isinstance(block, Function)), None)

    @property
    def loops(self) -> list[Loop]:
        """The loops around the statement, within its function."""
        return [block for block in self.blocks if isinstance(block, Loop) and block.scope is self.scope]

    def is_in(self, block: Block | None) -> bool:
        """Return whether the statement stands in this block. None is the whole program."""
        return block is None or block.number < self.number <= block.last


@dataclass(eq=False)
class Assignment(Statement):
    """A statement that sets a name, or some cells of it. An expression that stands alone has no name."""

    value: Node
    index: Node | None = None
    bracket: str = ""  # that of the index; "][" for X[1][2]
    introduction: Introduction = ""
    is_own_clause: bool = True  # False if its sentence says more, so that it may only name a special case
    in_place: bool = False  # X *= 2, which other names for the same array would feel
    view_of: tuple[str, ...] = ()  # the names whose cells it shares, as after Y = X.T in Python
    holds: tuple[str, ...] = ()  # the names whose arrays it puts into a list without copying them

    @cached_property
    def reads(self) -> set[str]:
        """The names that its value and its index refer to."""
        return names_in(self.value) | names_in(self.index)

    @cached_property
    def reads_values(self) -> set[str]:
        """The names whose values it uses, and not only their sizes."""
        return names_in(self.value, without_sizes=True)

    @cached_property
    def tables(self) -> list[Table]:
        """The outermost matrices that it writes out. A list that holds matrices is looked into."""
        found: list[Table] = []
        pending: list[Any] = [self.value]
        while pending:
            if isinstance(part := pending.pop(), Written):
                found += part.tables
            elif isinstance(part, Node):
                pending += reversed(part.children)
            elif isinstance(part, Table):
                is_list = part.form == "list" and any(
                    x.data == "table" for x in parts_of(node("", *part.parsed.values()))
                )
                pending += reversed(part.parsed.values()) if is_list else ()
                found += [] if is_list or not part.rows else [part]
        return found

    @property
    def amends(self) -> bool:
        """Whether it builds on what its name was before."""
        return self.index is not None or self.value.data in ("spoiled", "shared") or self.name in self.reads

    @property
    def shown_name(self) -> str:
        """The name for messages: that of the function for its returned value, and none for a temporary."""
        if self.name.startswith(RETURNED) and self.scope:
            return self.scope.name
        return "" if self.name.startswith((RETURNED, TEMPORARY)) else self.name


@dataclass(eq=False)
class Jump(Statement):
    """A statement that leaves a pass, a loop or a function."""

    word: Literal["break", "continue", "return", "raise"]


@dataclass(eq=False)
class Block(Statement):
    """A statement that holds others. Its own span is that of its head."""

    last: int = field(default=MAX_STATEMENTS, init=False)  # the number of the last statement in it


@dataclass(eq=False)
class Loop(Block):
    """A loop whose counter runs over some values. One without a counter runs while a condition holds."""

    over: Node


@dataclass(eq=False)
class Arm(Block):
    """One arm of an `if` or a `switch`. That of an `else` has no condition."""

    condition: Node | None
    arms: list[Arm] = field(default_factory=list)  # all the arms of its branch, in one list that they share
    raises: bool = False  # it ends in an error, and so is taken not to run

    @staticmethod
    def after(earlier: Arm | None, span: Span, condition: Node | None) -> Arm:
        """Return a new arm of the branch that `earlier` belongs to, or else the first of a new branch."""
        arm = Arm(*span, "", condition, earlier.arms if earlier else [])
        arm.arms.append(arm)
        return arm


@dataclass(eq=False)
class Function(Block):
    """The definition of a function, or of a class, which is a scope too."""

    parameters: dict[str, Node | None]  # each with its default
    outputs: list[str] = field(default_factory=lambda: [RETURNED])
    outside: Literal["seen", "copied", "hidden"] = "seen"  # what it gets of the names around it
    outer_names: set[str] = field(default_factory=set)  # those that it declares global


class Unseen(NamedTuple):
    """Code outside the text that may change any name of its scope: a script, a loaded file or a decorator."""

    offset: int
    scope: Function | None
    what: str


class Target(NamedTuple):
    """The left side of an assignment: a name, with the index and its bracket if only some cells are set."""

    name: str
    index: Node | None = None  # type: ignore[assignment]
    bracket: str = ""


S = TypeVar("S", bound=Statement)
B = TypeVar("B", bound=Block)


@dataclass
class Program:
    """The statements of a text in their order. A parser adds them one by one."""

    source: Rewritten
    dialect: Dialect
    is_parsed: bool = False  # by the real parser of its language
    stars_multiply: bool = False
    statements: list[Statement] = field(default_factory=list)
    open: list[Block] = field(default_factory=list)
    fields: dict[str, dict[str, None]] = field(default_factory=dict)  # those of each structure that have been set
    names: set[str] = field(default_factory=set)  # those that have been set
    unseen: list[Unseen] = field(default_factory=list)

    @property
    def function(self) -> Function | None:
        """The innermost function that the next statement will stand in."""
        return next((block for block in reversed(self.open) if isinstance(block, Function)), None)

    def add(self, statement: S) -> S:
        """Append a statement to the blocks that are open, and return it."""
        if len(self.statements) >= MAX_STATEMENTS:
            raise Refusal(f"the text has more than {MAX_STATEMENTS:,} statements.", statement.start)
        statement.number, statement.blocks = len(self.statements), tuple(self.open)
        self.statements.append(statement)
        self.names.add(statement.name)
        if isinstance(statement, Jump) and statement.word == "raise" and isinstance(statement.parent, Arm):
            statement.parent.raises = True
        return statement

    def enter(self, block: Block) -> None:
        """Append a block and open it, so that it holds the statements that follow."""
        if len(self.open) >= MAX_NESTING:
            raise Refusal(f"blocks are nested more than {MAX_NESTING} deep.", block.start)
        self.open.append(self.add(block))

    def leave(self) -> Block:
        """Close the innermost block, and return it."""
        self.open[-1].last = len(self.statements) - 1
        return self.open.pop()

    @contextmanager
    def inside(self, block: B) -> Iterator[B]:
        """Add a block, which holds the statements that are added meanwhile."""
        self.enter(block)
        yield block
        self.leave()

    def assign(self, span: Span, target: Target, value: Node) -> Assignment:
        """Add an assignment. Each field of a structure is a name of its own, which changes with the whole."""
        owner, _, own = target.name.partition(".")
        source = self.fields.get(value.children[0], {}) if value.data == "variable" else {}
        if own:
            self.fields.setdefault(owner, {})[own] = None
        elif owner:
            for name in list(self.fields.get(owner, {}) | source)[:_MOST_FIELDS]:
                if name in source:
                    self.assign(span, Target(f"{owner}.{name}"), node("variable", f"{value.children[0]}.{name}"))
                else:
                    self.spoil(span, f"{owner}.{name}", f"sets all of {owner}")
        return self.add(Assignment(*span, target.name, value, target.index, target.bracket))

    def temporary(self, span: Span, value: Node, view_of: tuple[str, ...] = ()) -> Node:
        """Give a value a name of its own, and return a node that refers to it."""
        held = self.assign(span, Target(f"{TEMPORARY}{len(self.statements)}"), value)
        held.view_of = view_of
        return node("variable", held.name)

    def unpack(self, span: Span, targets: Sequence[Target | None], values: Sequence[Node]) -> list[Assignment]:
        """Set several names at once, from as many values or from the items of one."""
        held = [self.temporary(span, value) for value in values]
        if len(held) != len(targets):
            held = [node("item", held[0], place, len(targets)) for place in range(len(targets))]
        return [self.assign(span, target, value) for target, value in zip(targets, held) if target]

    def define(self, span: Span, name: str, parameters: Sequence[str], value: Node) -> Function:
        """Add a function that is one expression."""
        with self.inside(Function(*span, name, dict.fromkeys(parameters))) as function:
            self.assign(span, Target(RETURNED), value)
        return function

    def spoil(self, span: Span, name: str, how: str) -> None:
        """Record a change to a name that cannot be followed. A result that depends on it is refused with `how`."""
        self.assign(span, Target(name), node("spoiled", how))

    def pass_over(self, offset: int, what: str) -> None:
        """Record code that is not in the text, and that acts on the function or the script at hand."""
        self.unseen.append(Unseen(offset, self.function, what))

    def declare(self, span: Span, names: Sequence[str], declaration: str) -> None:
        """Record that these names are symbols, which the declaration may say are real."""
        is_real = bool(re.search(r"\b[rR]eal\b(?!\s*=\s*False)|\bpositive\b", declaration))
        for name in names:
            if name not in ("real", "Real", "positive"):
                self.assign(span, Target(name), node("symbol", is_real))

    def texts_of(self, statements: Iterable[Statement]) -> list[str]:
        """Return the text of each statement. Those that share one, as in a = b = c, give it once."""
        return [self.text_of(x) for x in {(x.start, x.stop): x for x in statements}.values()]

    def text_of(self, statement: Statement) -> str:
        return self.source.text[statement.start : statement.stop]
