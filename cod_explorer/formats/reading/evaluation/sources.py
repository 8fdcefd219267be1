"""Where a program gets its symbols: it draws them, maps them from bits, or takes them from something unknown.

None of that is part of the design, so the name that it is given to stays a variable.
"""

from __future__ import annotations

import math
import re
from contextlib import suppress
from typing import TYPE_CHECKING

from cod_explorer.formats.reading.expressions import functions
from cod_explorer.formats.reading.expressions.indexing import END
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.values import Array, forms_in
from cod_explorer.formats.reading.expressions.vocabulary import COUNTER, FAIR_NAMES, FUNCTIONS, LETTER_PAIR, OPAQUE
from cod_explorer.formats.reading.options import EntryError, Refusal
from cod_explorer.formats.reading.parsing.program import Node, names_in, parts_of

if TYPE_CHECKING:
    from cod_explorer.formats.reading.evaluation.picking import PickingEvaluator

SOURCE = re.compile(
    r"(?i)rand|rnorm|runif|mod(?:ul\w*)?\s*\(|map|qam|psk|sym|input|load|read|constel|choice|sample|normal\(|gauss|bits"
)
CHANNEL = re.compile(
    r"(?i)(?:.*\.)?(?:h[a-z]?(?:[0-9]+[a-z]?)?(?:_\w+)?$|h(?:mat|eff|eq|est|rx|tx|mod|hat)|ch(?:an|[0-9_]|$)|fad|rayl)"
)
GAUSSIAN = re.compile(r"randn|normrnd|normal\(|wgn\(")
RANDOM = re.compile(r"(?i)rand|normal\(|wgn\(")
MODULATOR = re.compile(r"(?i)(?:[pq]am|psk)_?mod")  # the functions that map each whole number to a symbol
COMPLEX = re.compile(  # the signs that a statement draws points off the real axis
    r"(?i:qam|qpsk|8psk)|pskmod\(.*,\s*(?:4|8|16|32|64)\s*[,)]|[-+,]\s*(?:1[ij]\b|[ij]\s*\*)|exp\(.*[0-9][ij]\b.*/"
)
KEEPS_SYMBOLS = re.compile(
    r"(?i).*(?:fft|norm|mean|abs|leav|filter|sample|single|double|type).*"
)  # in their number
SCALE = re.compile(r"(?i)(?:.*\.)?(?:scal|norm|amp)\w*")
DRAWS_ANEW = re.compile(r"(?i)rand|choice|normal|wgn|integers|uniform|input|read|next|pop")
DISCRETE = re.compile(  # the ways to draw bits or the points of a constellation
    r"rand(?:i|int|src)\(|(?:integers|choice|pskmod|qammod)\(|(?:sign|round)\([\w.]*rand|rand\w*\([^()]*\)\s*[<>]"
)
_ON_EACH_CELL = re.compile(
    r"(?i)(?:qam|psk|pam)mod|sign|round|floor|ceil|fix|double|astype.*|exp|sqrt|real|imag|conj|complex|where|array|mod"
)
_SIZES_FROM = {"rand": 0, "randn": 0, "random": 0, "standard_normal": 0, "randi": 1, "choice": 1}
_SIZES_FROM |= dict.fromkeys(("randint", "integers", "normal", "uniform"), 2)


class Lookup(EntryError):
    """It picks from a table of constants, such as a constellation, at a place that is not known."""


def is_called(name: str, arguments: Node, evaluator: PickingEvaluator) -> bool:
    """Return whether an undefined name with round brackets is a function, and not an array of symbols."""
    low, given = name.lower(), arguments.children
    if (
        low in FUNCTIONS
        or low in OPAQUE
        or name == "I"
        or low in ("min", "max", "rem", "fix", "log2", "log10", "awgn", "nan")
    ):
        return True
    unknown = [
        x for x in names_in(arguments) if x != END and not COUNTER.fullmatch(x) and not _is_number(x, evaluator)
    ]
    has_others = not given or any(
        part.data in ("string", "table", "imaginary", "unknown") for part in parts_of(arguments)
    )
    if functions.is_function(name, evaluator.dialect) and (low not in FAIR_NAMES or unknown or has_others):
        return True
    is_short = len(name.rstrip("0123456789")) <= LETTER_PAIR
    lists = any(part.data == "range" or (is_short and part.data == "number") for part in given)
    return (
        has_others
        or (bool(unknown) and not lists)
        or bool(re.search(r"(?i)^rand|mod$|^step$|2(?:bi|de|int)", name))
    )


def _is_number(name: str, evaluator: PickingEvaluator) -> bool:
    binding = evaluator.binding(name)
    return bool(binding and not binding.failure and not any(form.terms for form in forms_in(binding.value)))


def shape_of(part: Node, evaluator: PickingEvaluator) -> tuple[int, ...] | None:
    """Return the shape of an array that cannot be worked out, if the way it is made shows the shape."""
    kind, children = part.data, part.children
    with suppress(EntryError, Refusal):
        if kind in ("apply", "invoke") and children[0] in _SIZES_FROM:
            given = [x for x in children[1].children[children[-1] == "method" :] if x.data != "string"]
            sizes = [x.children[1] for x in given if x.data == "keyword" and x.children[0] == "size"]
            first = 0 if (children[0], kind) == ("randint", "apply") else _SIZES_FROM[children[0]]
            sizes = (
                sizes
                or [x for x in given if x.data != "keyword"][
                    first : first + 2 if children[0] == "randint" else None
                ]
            )
            call = functions.Call(children[0], evaluator.algebra, evaluator.dialect)
            shape = tuple(call.integers(*call.shape([evaluator.on_size(x) for x in sizes])))
            return shape if math.prod(shape) > 1 and min(shape) > 0 else None
        value = evaluator.value(part)
        return value.shape if isinstance(value, Array) and value.cells.size > 1 else None
    if kind in ("apply", "invoke"):
        by_cells = _ON_EACH_CELL.fullmatch(children[0]) and not any(
            x.children[0] == "bit" for x in children[1].children if x.data == "string"
        )
        binding = evaluator.binding(children[0])
        is_table = binding and isinstance(binding.value, Array) and not binding.value.symbolic
        children = children[1].children[:1] if by_cells or is_table else []
    elif kind == "index":
        children = (
            children[2].children if shape_of(children[0], evaluator) and len(children[2].children) == 1 else []
        )
    elif (
        kind not in ("sum", "operation", "compare", "with_sign", "group", "function", "not") or children[0] == "@"
    ):
        return None
    shapes = [shape_of(x, evaluator) for x in children if hasattr(x, "data") and x.data != "range"]
    known = [shape for shape in shapes if shape]
    if kind == "function" and part.children[0] in ("transpose", "adjoint"):
        known = [shape[::-1] for shape in known]
    return known[0] if len(set(known)) == 1 else None


def parts_of_symbol(form: Form) -> list[str]:
    """Return a and b if the form is a + i·b, up to real factors."""
    if len(form.terms) != 2 or form.constant or any(star for _, star in form.terms):
        return []
    kinds = sorted((bool(x.real), bool(x.imag)) for x in map(complex, form.terms.values()))
    return form.names if kinds == [(False, True), (True, False)] else []


def names_of_symbols(cells: list[str]) -> set[str]:
    """Return the names that stand alone or conjugated in some cells, and so are meant as symbols."""
    found = set()
    for cell in cells:
        bare = re.sub(r"(?<!conj)(?<!conjugate)(?<!Conjugate)(?<=\w)(?:\([^()]*\)|\[[^\[\]]*\])", "", cell)
        names = set(re.findall(r"(?<![\w.])(?!conj|Conj|np\b)[^\W\d]\w*", bare))
        conjugated = re.findall(r"onj\w*[(\[]\s*(\w+)|(\w+)(?:'|\.conj)", bare)
        found |= names if len(names) == 1 else {x or y for x, y in conjugated}
    return found
