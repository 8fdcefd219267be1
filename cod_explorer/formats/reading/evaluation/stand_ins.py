"""Decides where a variable stands in for a value: one that a program draws, maps from bits or leaves unknown.

How a simulator gets its symbols is no part of the design. But no variable may stand in for something that is
itself a design, or that has passed through a channel.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator

from cod_explorer.formats.reading.evaluation import unknown_calls
from cod_explorer.formats.reading.evaluation.calls import CallEvaluator
from cod_explorer.formats.reading.evaluation.names import Binding, History
from cod_explorer.formats.reading.evaluation.usual_names import (
    CHANNEL,
    COMPLEX,
    ENCODER,
    KEEPS_SYMBOLS,
    NEW_EACH_TIME,
    RANDOM,
    SOURCE,
)
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.naming import variable_name
from cod_explorer.formats.reading.expressions.syntax import Node
from cod_explorer.formats.reading.expressions.values import Array, Value, forms_in, is_symbolic, variables_of
from cod_explorer.formats.reading.options import NotLinear, Refusal, UnknownFunction
from cod_explorer.formats.reading.parsing.program import (
    RETURNED,
    TEMPORARY,
    Assignment,
    Statement,
    names_in,
    parts_of,
)

_LONGEST_SOURCE = 2_000  # characters of a statement that may draw symbols


class StandInEvaluator(CallEvaluator):
    """Makes the variables, and keeps the history of each value."""

    def history_of(self, names: Collection[str], text: str = "") -> History:
        """Return what goes into a value that is made of these names, by this text."""
        drawn, is_random, is_complex = (bool(text and x.search(text)) for x in (SOURCE, RANDOM, COMPLEX))
        history = History(drawn, is_random=is_random, is_complex=is_complex)
        for name in names:
            binding = self.binding(name)
            history |= binding.history if binding else History()
            if not binding or binding.failure or not (binding.statement or binding.history.varies):
                history |= History(names=frozenset([name]))
        self.algebra.spend(len(history.names) / 20)
        return history

    def right_side(self, statement: Statement) -> str:
        """Return the text after the equals sign, unless it is too long to be a source of symbols."""
        is_short = statement.stop - statement.start < _LONGEST_SOURCE
        return self.program.text_of(statement).partition("=")[2] if is_short else ""

    def symbol(self, name: str, family: Statement | None = None, shape: tuple[int, ...] | None = None) -> Form:
        """Return the variable that a name stands for. One that a statement draws is new each time."""
        self.usage.declared.add(variable_name(name))
        if self.is_gain(name) or (family and not self.dialect.prose):
            return self.unknowns.fresh(name, family or name, shape, self.is_gain(name))
        return self.variable(name)

    def shape_of(self, statement: Assignment) -> tuple[int, ...] | None:
        """Return the shape of a value that could not be worked out, if its statement shows that."""
        is_whole = self.program.is_parsed and not statement.index
        return unknown_calls.shape_of(statement.value, self) if is_whole else None

    def of_symbols(self, statement: Assignment, value: Value, history: History) -> Binding | None:
        """Return a stand-in if the statement maps bits to symbols or joins their parts. Note a mere renaming."""
        name, forms, shape = statement.name, forms_in(value), getattr(value, "shape", None)
        lone = {form.lone_name for form in forms}
        if None not in lone:
            bindings = filter(None, map(self.binding, statement.reads_values))
            is_plain = not shape and not any(isinstance(x.value, Array) for x in bindings)
            if is_plain or (len(lone) == math.prod(shape or ()) and lone <= self.unknowns.items.keys()):
                for place, form in enumerate(forms, self.dialect.first_index):
                    self.aliases[form.names[0]] = variable_name(name), place
        elif all(form.terms and form.constant for form in forms) and not self.dialect.prose:
            maps_bits = all(
                abs(complex(x)) == 2 * abs(complex(forms[0].constant)) for x in forms[0].terms.values()
            )
            if history.drawn or maps_bits:
                refusal = Refusal(f"the definition of {name} has a constant term.", statement.start)
                return Binding(self.symbol(name, statement, shape), statement, failure=refusal)
        elif all(pairs := [_parts_of_symbol(form) for form in forms]):
            parts = [part for pair in pairs for part in pair]
            self.real.update(parts)
            is_plain = history.drawn or {complex(x) for x in forms[0].terms.values()} == {1, 1j}
            if self.assumed.joins_parts and is_plain and len(set(parts)) == len(parts):
                symbol = self.symbol(name, statement, shape)
                self.joined[symbol.names[0]] = parts
                return Binding(symbol, statement)
        return None

    def failure(
        self, statement: Assignment, refusal: Refusal, history: History, earlier: Binding | None
    ) -> Binding:
        """Return the binding of a name that could not be worked out. A variable may still stand in for it."""
        name, is_product = statement.name, isinstance(refusal.cause, NotLinear)
        inputs = [earlier, *map(self.binding, () if self.dialect.prose else statement.reads_values)]
        is_sent = is_product and any(map(CHANNEL.match, statement.reads_values))
        has_design = any(x.sure and all(x.likeness) for x in statement.tables) or any(map(_is_arranged, inputs))
        has_design |= not self.dialect.prose and not self.dependencies.encoders.isdisjoint(statement.reads_values)
        has_design |= isinstance(refusal.cause, UnknownFunction) and bool(ENCODER.match(refusal.cause.culprit))
        history |= History(sent=is_sent or has_design, drawn=isinstance(refusal.cause, unknown_calls.Lookup))
        binding = Binding(None, statement, history, refusal.detached())
        if history.sent or not name or name.startswith((TEMPORARY, RETURNED)):
            return binding
        if earlier and statement.value.data in ("spoiled", "shared"):
            return binding
        was_filled = earlier and not earlier.failure and is_symbolic(earlier.value or "")
        if statement.index and (was_filled or not (statement.loops or history.drawn)):
            return binding
        is_small = not name.rpartition(".")[2][:1].isupper()  # A capital letter may stand for a block.
        if self.dialect.prose:  # The sentence then only describes a variable, unless it ties it to another.
            is_tied = is_product and not history.names.isdisjoint(self.matrix_names)
            binding.value = self.symbol(name) if is_small and refusal.cause and not is_tied else None
            return binding
        is_mapped = is_small and (history.drawn or statement.value.data == "item")
        is_source = SOURCE.search(self.right_side(statement))
        binding.needs_index = not (is_source or (is_mapped and not _may_encode(refusal, inputs)))
        binding.value = self.symbol(name, statement, self.shape_of(statement))
        return binding

    def failed_argument(self, part: Node, refusal: Refusal) -> Binding:
        """Return the binding of an argument that could not be worked out, as if it were assigned to s."""
        statement = Assignment(self.statement.start, self.statement.stop, "s", part)
        history = self.history_of(statement.reads_values, " ".join(f"{name}(" for name in statement.reads))
        binding = self.failure(statement, refusal, history, None)
        self.unknowns.families.update((name, id(part)) for name in variables_of(binding.value))
        return binding

    def data_mapped(self, statement: Assignment, refusal: Refusal) -> Iterator[tuple[object, str]]:
        """Yield what a stand-in is made of: random data with its index ("" for all of it), or a whole call.

        Two stand-ins that share any of these are not independent.
        """
        if statement.value.data == "item" or NEW_EACH_TIME.search(" ".join(statement.reads)):
            return
        parts = list(parts_of(statement.value, without_sizes=True))
        indices = {id(x.children[0]): x.children[2] for x in parts if x.data == "index"}
        for part in (x for x in parts if x.data in ("variable", "apply", "invoke")):
            name, index = part.children[0], indices.get(id(part)) if part.data == "variable" else part.children[1]
            source = None if self.dialect.prose else self.binding(name)
            if source and source.history.is_random and not source.history.is_complex:
                yield source, f"{index} {[id(self.binding(x)) for x in sorted(names_in(index))]}" if index else ""
            may_repeat = index.children if index else part is statement.value  # f(M) or a bare f, but not f()
            if refusal.cause and name == refusal.cause.culprit and may_repeat:
                yield repr(part), ""


def _parts_of_symbol(form: Form) -> list[str]:
    """Return a and b if the form is a + i·b, up to real factors."""
    if len(form.terms) != 2 or form.constant or any(star for _, star in form.terms):
        return []
    kinds = sorted((bool(x.real), bool(x.imag)) for x in map(complex, form.terms.values()))
    return form.names if kinds == [(False, True), (True, False)] else []


def _may_encode(refusal: Refusal, inputs: list[Binding | None]) -> bool:
    """Return whether an unknown function was given symbols, and so may well have made a block of them."""
    is_unknown = isinstance(refusal.cause, UnknownFunction) and not KEEPS_SYMBOLS.fullmatch(refusal.cause.culprit)
    return is_unknown and any(x and x.value and x.history.is_complex for x in inputs)


def _is_arranged(binding: Binding | None) -> bool:
    """Return whether a value holds some symbol more than once, as a design does."""
    if not binding or binding.failure or not isinstance(binding.value, Array) or not binding.value.symbolic:
        return False
    return max(Counter(name for form in binding.value.cells.ravel().tolist() for name in form.names).values()) > 1
