"""Works out the expressions that programs have beyond those of a single entry, such as matrices and conditions."""

from __future__ import annotations

import itertools
import math
import operator
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.evaluation import literals, subscripts
from cod_explorer.formats.reading.evaluation.names import Frame, counter
from cod_explorer.formats.reading.evaluation.sizes_and_indices import IndexEvaluator
from cod_explorer.formats.reading.expressions.linear_forms import GAIN, Form, shown
from cod_explorer.formats.reading.expressions.syntax import Node, Token
from cod_explorer.formats.reading.expressions.values import Value, is_symbolic, variables_of
from cod_explorer.formats.reading.options import EntryError, Refusal, UnknownFunction, quoted
from cod_explorer.formats.reading.parsing.program import Written, names_in, node, parts_of
from cod_explorer.formats.reading.tables.finding import within
from cod_explorer.formats.reading.tables.rows_and_cells import Table
from cod_explorer.model.core.scalars import Approx

OF_NUMBERS: dict[str, Any] = {  # the functions that are known only on real numbers
    "floor": math.floor, "ceil": math.ceil, "fix": math.trunc, "int": math.trunc, "rem": math.fmod,
    "mod": operator.mod, "%": operator.mod, "//": operator.floordiv, "log2": math.log2, "log10": math.log10,
    "min": lambda x, y: min(x, y), "max": lambda x, y: max(x, y),
}  # fmt: skip
_COMPARISONS: dict[str, Any] = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


class OperationEvaluator(IndexEvaluator):
    """Has a method on_… for each kind of node that the parsers add to the grammar of entries."""

    tables: Sequence[Table] = ()  # those of the written expression at hand
    vectors: Collection[str] = ()  # the names that the slice picks single items from

    def is_vector(self, name: str) -> bool:
        """Return whether s in U*s is a vector: the slice picks items out of it, or out of the product."""
        if GAIN in name:
            return len(self.assumed.gains) == 1
        if self.dialect.prose or re.search(r"[0-9\[]", shown(name)):
            return False
        after_table = self.program.text_of(self.statement).rpartition("]")[2]
        is_product = not re.search(r"[-+]", after_table)
        return shown(name) in self.vectors or (is_product and self.statement.name in self.vectors)

    def on_written(self, written: Written) -> Value:
        if not written.text:
            raise EntryError("has no value.")
        if written.text[0] == "+" and not self.statement.name:
            raise EntryError("is added to something that could not be found.", "+")
        return self.expression(written.text, written.tables)

    def expression(self, text: str, tables: list[Table], among_blocks: bool = False) -> Value:
        """Return the value of a text in which a sign stands for each of these tables."""
        if self.dialect is dialects.MATHEMATICA:
            text, tables = subscripts.without_mathematica_sum(text, tables, self.number_of)
        has_identity = self.dialect is dialects.JULIA or (among_blocks and self.dialect is dialects.MATLAB)
        return self.read_with(text, tables, has_identity)

    def number_of(self, text: str) -> int | None:
        value = self.expression(text, [])
        return value.integer if isinstance(value, Form) else None

    def read_with(self, text: str | Node, tables: Sequence[Table], identities: bool) -> Value:
        """Return the value of a text or a node. With `identities`, I is an identity matrix."""
        outer = self.tables, self.context.identities
        self.tables, self.context.identities = tables, identities
        try:
            return self.read(text) if isinstance(text, str) else self.value(text)
        finally:
            self.tables, self.context.identities = outer

    def cell(self, text: str, offset: int, among_blocks: bool) -> Value:
        return self.expression(*within(text, offset, self.dialect, self.context.stars_multiply), among_blocks)

    def on_literal(self, number: Token) -> Value:
        if int(number) >= len(self.tables):
            raise EntryError("has a matrix in a place where it makes no sense.")
        return self.on_table(self.tables[int(number)])

    def on_table(self, table: Table) -> Value:
        """Return the value of a matrix or a list that is written out."""

        def parsed(text: str, offset: int, among_blocks: bool) -> Value:
            self.algebra.spend(2)
            return self.read_with(table.parsed[text], (), among_blocks)

        is_design = table.is_two_dimensional or bool(getattr(self.statement, "index", None))
        read = parsed if table.parsed else self.cell
        outer, self.is_in_cell = (self.is_in_cell, self.is_in_cell or is_design)
        try:
            if any(x.data == "starred" for x in table.parsed.values()) and table.form == "list":
                return self.algebra.listed(self.spliced([table.parsed[cell] for cell in table.rows[0].cells]))
            return literals.value_of(table, read, self.program.source.text, self.dialect, self.algebra)
        finally:
            self.is_in_cell = outer

    def spliced(self, parts: list[Node]) -> list[Value]:
        """Return the items of a list in Python, with those of each *rest in its place."""
        lists = (self.items(self.value(*x.children)) if x.data == "starred" else [self.value(x)] for x in parts)
        return list(itertools.chain.from_iterable(lists))

    def on_starred(self, inner: Node) -> Value:
        raise EntryError("is not understood.", "*")

    def on_known(self, value: Value) -> Value:
        return value

    def on_unknown(self, reason: str, *parts: Node) -> Value:
        raise EntryError(f"{reason}.")

    def on_spoiled(self, how: str, sets_cells: bool = True) -> Value:
        raise Refusal(f"this statement cannot be followed: it {how}.", self.statement.start)

    def on_dictionary(self, *values: Node) -> Value:
        raise EntryError("holds several things.")

    def on_not(self, *parts: object) -> Value:
        raise EntryError("has a logical operator, which is understood only in a condition.", "~")

    on_shared, on_logic, on_compare = on_spoiled, on_not, on_not

    def truth(self, condition: Node) -> bool | None:
        """Return whether a condition holds, or None if that depends on something unknown."""
        kind, parts = condition.data, condition.children
        if kind in ("group", "not"):
            return None if (truth := self.truth(parts[0])) is None else truth == (kind == "group")
        if kind == "logic":
            truths, decides = [self.truth(part) for part in parts[1:]], parts[0] == "or"
            return decides if decides in truths else None if None in truths else not decides
        if kind == "apply" and parts[0] == "strcmp":
            kind, parts = "compare", ["==", *parts[1].children]
        with suppress(EntryError, Refusal, KeyError, TypeError):
            if kind != "compare":
                return bool(_real(self.value(condition)))
            sides = [self.value(part) for part in parts[1:]]
            are_texts = all(isinstance(side, str) for side in sides)
            return bool(_COMPARISONS[parts[0]](*(sides if are_texts else map(_real, sides))))
        return None

    def holds(self, condition: Node) -> bool:
        """Return whether a condition holds, and refuse one that depends on something unknown."""
        if (truth := self.truth(condition)) is None:
            raise EntryError("depends on a condition, which cannot be followed.", " if ")
        return truth

    def on_conditional(self, condition: Node, then: Node, otherwise: Node) -> Value:
        return self.value(then if self.holds(condition) else otherwise)

    def on_operation(self, sign: str, x: Node, y: Node) -> Value:
        """Return a power, a product, a quotient, or another operation on two numbers."""
        left, right = self.value(x), self.value(y)
        if sign in ("^", ".^"):
            return self.operators.power(left, right, by_cells=sign == ".^")
        if sign in OF_NUMBERS:
            return self.of_numbers(sign, [left, right])
        if sign not in ("*", "/", "\\", "@", ".*", "./"):
            raise EntryError(f"has {quoted(sign)}, which is not understood.", sign)
        return self.operators.operate(sign, left, right)

    def of_numbers(self, name: str, arguments: Sequence[Value]) -> Value:
        """Apply a function such as floor or mod to each cell. Its arguments must be real numbers."""

        def calculated(*forms: Form) -> Form:
            try:
                number = OF_NUMBERS[name](*map(_real, forms))
                return Form.of(int(number)) if number == int(number) else Form(constant=Approx(complex(number)))
            except (TypeError, ZeroDivisionError, OverflowError, ValueError):
                raise UnknownFunction(
                    f"has {quoted(name)} of something that is not a known number.", name
                ) from None

        return self.algebra.each(calculated, *arguments)

    def on_sum(self, first: Node, *rest: Any) -> Value:
        """Add up the terms. In a received signal those without a gain are noise, and are left out."""
        terms = list(zip(["+", *rest[::2]], [first, *rest[1::2]]))
        if self.assumed.gains and not self.is_gain(self.statement.name):
            terms = self.without_noise(terms)
        return self.operators.total([sign for sign, _ in terms], [self.value(term) for _, term in terms])

    def without_noise(self, terms: list[tuple[str, Node]]) -> list[tuple[str, Node]]:
        """Return the terms that hold a gain. A symbol that also stands in another term is refused."""
        sides: dict[bool, list[tuple[str, Node]]] = {True: [], False: []}
        for term in terms:
            sides[self.has_gain(term[1])].append(term)
        signal, noise = (
            {x for _, term in side for x in names_in(term, without_sizes=True)} for side in sides.values()
        )
        for name in sorted(signal & noise):
            if (binding := self.binding(name)) and is_symbolic(binding.value or "") and not binding.needs_index:
                raise EntryError(f"has {name} both with a gain and without one.", name)
        return sides[True] or terms

    def has_gain(self, term: Node) -> bool:
        if self.dialect.prose or any(part.data == "literal" for part in parts_of(term)):
            with suppress(EntryError, Refusal):
                return any(GAIN in name for name in variables_of(self.value(term)))
        names = names_in(term, without_sizes=True)
        behind = (x for name in names if (binding := self.binding(name)) for x in binding.history.names)
        return any(map(self.is_gain, itertools.chain(names, behind)))

    def on_comprehension(self, element: Node, clause: Node, *inner: Node) -> Value:
        """Return the list that [element for … in … if …] makes. `inner` holds its further clauses."""
        names, over, *conditions = clause.children
        found: list[Value] = []
        items, outer = self.items(self.value(over)), self.frame
        self.frame = Frame(outer=outer)
        try:
            for item in items:
                self.algebra.spend(4)
                for place, name in enumerate(names):
                    part = self.on_item(node("known", item), place, len(names)) if names[1:] else item
                    self.frame.names[name] = counter(name, part)
                if all(map(self.holds, conditions)):
                    found += self.items(self.on_comprehension(element, *inner)) if inner else [self.value(element)]
        finally:
            self.frame = outer
        return self.algebra.listed(found)


def _real(value: Value) -> float:
    if not isinstance(value, Form) or value.terms or complex(value.constant).imag:
        raise TypeError
    return complex(value.constant).real
