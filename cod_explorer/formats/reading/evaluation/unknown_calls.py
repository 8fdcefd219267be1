"""Tells what can be told of a call that cannot be worked out: whether it is one, and the shape of its result."""

from __future__ import annotations

import math
import re
from collections import Counter
from contextlib import suppress
from typing import TYPE_CHECKING

from cod_explorer.formats.reading.evaluation.usual_names import SOURCE, SYMBOLS
from cod_explorer.formats.reading.expressions import functions
from cod_explorer.formats.reading.expressions.indexing import END
from cod_explorer.formats.reading.expressions.values import Array, forms_in
from cod_explorer.formats.reading.expressions.vocabulary import COUNTER, FAIR_NAMES, FUNCTIONS, LETTER_PAIR, OPAQUE
from cod_explorer.formats.reading.options import EntryError, Refusal
from cod_explorer.formats.reading.parsing.program import Assignment, Node, names_in, parts_of

if TYPE_CHECKING:
    from cod_explorer.formats.reading.evaluation.sizes_and_indices import IndexEvaluator

_ON_EACH_CELL = re.compile(
    r"(?i)(?:qam|psk|pam)mod|sign|round|floor|ceil|fix|double|astype.*|exp|sqrt|real|imag|conj|complex|where|array|mod"
)
_OTHER_FUNCTIONS = ("min", "max", "rem", "fix", "log2", "log10", "awgn", "nan")
_MAKES_DATA = re.compile(r"(?i)^rand|mod$|sample$|^step$|2(?:bi|de|int)")
_BY_CELLS = ("sum", "operation", "compare", "with_sign", "group", "function", "not")
# The random generators, each with the place of the first size among its arguments
_SIZES_FROM = {"rand": 0, "randn": 0, "random": 0, "standard_normal": 0, "randi": 1, "choice": 1}
_SIZES_FROM |= dict.fromkeys(("randint", "integers", "normal", "uniform"), 2)


class Lookup(EntryError):
    """It picks from a table of constants, such as a constellation, at a place that is not known."""


def is_called(name: str, arguments: Node, evaluator: IndexEvaluator) -> bool:
    """Return whether an undefined name with round brackets is a function, and not an array of symbols."""
    low, given = name.lower(), arguments.children
    if low in FUNCTIONS or low in OPAQUE or low in _OTHER_FUNCTIONS or name == "I":
        return True
    unknown = [
        x for x in names_in(arguments) if x != END and not COUNTER.fullmatch(x) and not _is_number(x, evaluator)
    ]
    has_others = not given or any(
        part.data in ("string", "table", "imaginary", "unknown") for part in parts_of(arguments)
    )
    if functions.is_function(name, evaluator.dialect) and (low not in FAIR_NAMES or unknown or has_others):
        return True
    lists = any(part.data == "range" or (_is_short(name) and part.data == "number") for part in given)
    return has_others or bool((unknown and not lists) or _MAKES_DATA.search(name))


def may_draw_anew(name: str, arguments: Node | None, evaluator: IndexEvaluator) -> bool:
    """Return whether an undefined name is used several times and always alike, as in a = qpsk(M); b = qpsk(M).

    That may be a function that draws another symbol each time. Taken for an array, it would make the two equal.
    """
    statement = evaluator.statement
    is_usual = _is_short(name) or SYMBOLS.fullmatch(name)
    if is_usual or evaluator.is_defined(name) or evaluator.dialect.prose or not isinstance(statement, Assignment):
        return False
    may_be_called = arguments or (SOURCE.search(name) and not name[-1].isdigit())
    if not may_be_called or any(table.is_two_dimensional for table in statement.tables):
        return False
    names = names_in(arguments) if arguments else set()
    if any(x.history.varies if (x := evaluator.binding(part)) else COUNTER.fullmatch(part) for part in names):
        return False
    uses = list(evaluator.dependencies.arguments.get(name, Counter()).values())
    return len(uses) == 1 and (uses[0] > 1 or bool(statement.loops and statement.index))


def _is_short(name: str) -> bool:
    """Return whether a name has no more letters than an array of symbols usually has, as s or tx2."""
    return len(name.rstrip("0123456789")) <= LETTER_PAIR


def _is_number(name: str, evaluator: IndexEvaluator) -> bool:
    binding = evaluator.binding(name)
    return bool(binding and not binding.failure and not any(form.terms for form in forms_in(binding.value)))


def shape_of(part: Node, evaluator: IndexEvaluator) -> tuple[int, ...] | None:
    """Return the shape of an array that cannot be worked out, if the way it is made shows the shape."""
    with suppress(EntryError, Refusal):
        if part.data in ("apply", "invoke") and part.children[0] in _SIZES_FROM:
            return _drawn_shape(part, evaluator)
        value = evaluator.value(part)
        return value.shape if isinstance(value, Array) and value.cells.size > 1 else None
    operands = [x for x in _operands_of_same_shape(part, evaluator) if isinstance(x, Node) and x.data != "range"]
    shapes = set(filter(None, (shape_of(x, evaluator) for x in operands)))
    is_transposed = part.data == "function" and part.children[0] in ("transpose", "adjoint")
    return shapes.pop()[:: -1 if is_transposed else 1] if len(shapes) == 1 else None


def _drawn_shape(call: Node, evaluator: IndexEvaluator) -> tuple[int, ...] | None:
    """Return the shape that a call of a random generator asks for."""
    name, arguments = call.children[:2]
    given = [x for x in arguments.children[call.children[-1] == "method" :] if x.data != "string"]
    first = 0 if (name, call.data) == ("randint", "apply") else _SIZES_FROM[name]  # MATLAB's has the sizes first.
    by_keyword = [x.children[1] for x in given if x.data == "keyword" and x.children[0] == "size"]
    by_place = [x for x in given if x.data != "keyword"][first : first + 2 if name == "randint" else None]
    reader = functions.Call(name, evaluator.algebra, evaluator.dialect)
    shape = tuple(reader.integers(*reader.shape([evaluator.on_size(x) for x in by_keyword or by_place])))
    return shape if math.prod(shape) > 1 and min(shape) > 0 else None


def _operands_of_same_shape(part: Node, evaluator: IndexEvaluator) -> list[object]:
    """Return the children whose shape an expression takes, since it acts on each cell or looks each one up."""
    kind, children = part.data, part.children
    if kind in ("apply", "invoke"):
        arguments, binding = children[1].children, evaluator.binding(children[0])
        takes_bits = any(x.children[0] == "bit" for x in arguments if x.data == "string")
        is_table = binding and isinstance(binding.value, Array) and not binding.value.symbolic
        return arguments[:1] if is_table or (_ON_EACH_CELL.fullmatch(children[0]) and not takes_bits) else []
    if kind == "index":
        return children[2].children if shape_of(children[0], evaluator) and len(children[2].children) == 1 else []
    return children if kind in _BY_CELLS and children[0] != "@" else []
