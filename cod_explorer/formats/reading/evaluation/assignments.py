"""What one assignment makes of its name.

A statement that fails leaves its refusal under its name. That refusal is raised only if the result uses the name.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.evaluation import sources
from cod_explorer.formats.reading.evaluation.calls import CallEvaluator
from cod_explorer.formats.reading.evaluation.cells import CellSetter
from cod_explorer.formats.reading.evaluation.names import (
    Binding,
    History,
)
from cod_explorer.formats.reading.expressions.indexing import END, Index, Range
from cod_explorer.formats.reading.expressions.linear_forms import GAIN, Form
from cod_explorer.formats.reading.expressions.naming import stem_of, variable_name
from cod_explorer.formats.reading.expressions.syntax import Node
from cod_explorer.formats.reading.expressions.values import (
    Array,
    Blank,
    Items,
    Value,
    forms_in,
    is_symbolic,
    variables_of,
)
from cod_explorer.formats.reading.options import (
    EntryError,
    NotLinear,
    Refusal,
    TooMuchWork,
    UnknownFunction,
)
from cod_explorer.formats.reading.parsing.program import (
    RETURNED,
    TEMPORARY,
    Assignment,
    Statement,
    names_in,
    parts_of,
)

_WORK_PER_STATEMENT = 15
_HUGE = 2_000  # A calculated number beyond this comes from no trial value, and gets one itself.
_LONGEST_SOURCE = 2_000  # characters of a statement that may draw symbols


class AssignmentEvaluator(CallEvaluator):
    def history_of(self, names: Collection[str], text: str = "") -> History:
        """Return what goes into a value that is made of these names, by this text."""
        drawn, is_random, is_complex = (
            bool(text and x.search(text)) for x in (sources.SOURCE, sources.RANDOM, sources.COMPLEX)
        )
        history = History(drawn, is_random=is_random, is_complex=is_complex)
        for name in names:
            binding = self.binding(name)
            history |= binding.history if binding else History()
            if not binding or binding.failure or not (binding.statement or binding.history.varies):
                history |= History(names=frozenset([name]))
        self.algebra.spend(len(history.names) / 20)
        return history

    def right_side(self, statement: Statement) -> str:
        is_short = statement.stop - statement.start < _LONGEST_SOURCE
        return self.program.text_of(statement).partition("=")[2] if is_short else ""

    def assignment(self, statement: Assignment) -> Binding:
        """Return what the statement makes of its name."""
        outer, self.statement = (self.statement, self.tables), statement
        try:
            self.algebra.spend(_WORK_PER_STATEMENT)
            self.unknowns.require_cheap_trial()
            with self.evaluating("value", in_index=False):
                binding = self.assigned(statement)
            if binding.failure and binding.value and binding.statement is statement:
                binding.data = frozenset(self.random_data(statement))
            is_gain = self.is_gain(statement.name)
            if is_gain and (binding.failure or not any(GAIN in x for x in variables_of(binding.value))):
                shape = binding.value.shape if isinstance(binding.value, Array) else self.shape_of(statement)
                gain = self.symbol(statement.name, statement, shape)
                return Binding(gain, statement, History(names=frozenset([statement.name])))
            return binding
        except TooMuchWork as error:
            error.offset = error.offset or statement.start
            raise
        finally:
            self.statement, self.tables = outer

    def random_data(self, statement: Assignment) -> Iterator[tuple[Binding, str]]:
        """Yield the random bits or numbers that a statement reads, each with its index, or "" for all of them."""
        draws = statement.value.data == "item" or sources.DRAWS_ANEW.search(" ".join(statement.reads))
        parts = [] if draws or self.dialect.prose else list(parts_of(statement.value, without_sizes=True))
        indexed = {id(x.children[0]): x.children[2] for x in parts if x.data == "index"}
        for part in (x for x in parts if x.data in ("variable", "apply")):
            source = self.binding(part.children[0])
            if source and source.history.is_random and not source.history.is_complex:
                index = part.children[1] if part.data == "apply" else indexed.get(id(part))
                yield source, f"{index} {[id(self.binding(x)) for x in sorted(names_in(index))]}" if index else ""

    def assigned(self, statement: Assignment) -> Binding:
        if statement.value.data == "symbol":
            self.real.update([variable_name(statement.name)] if statement.value.children[0] else [])
            return Binding(self.symbol(statement.name))
        earlier = self.binding(statement.name) if statement.amends else None
        may_be_number = statement.value.data == "shared" and (
            statement.name.startswith(TEMPORARY) or not statement.value.children[1]
        )
        if may_be_number and earlier and isinstance(earlier.value, Form):
            return earlier  # A number has no cells to share.
        if statement.index and earlier and earlier.failure and getattr(earlier.statement, "index", None):
            return earlier
        history = self.history_of(statement.reads_values, self.right_side(statement))
        history |= History(varies=self.history_of(statement.reads - statement.reads_values).varies)
        history |= earlier.history if earlier else History()
        try:
            binding = self.cells_set(statement, earlier) if statement.index else self.whole_set(statement, history)
        except RecursionError:
            return Binding(
                None, statement, history, Refusal("the statement is nested too deeply.", statement.start)
            )
        except EntryError as error:
            return self.failure(statement, self.refusal(statement, error), history, earlier)
        except Refusal as refusal:
            return self.failure(statement, refusal, history, earlier)
        binding.history = history
        return binding

    def symbol(self, name: str, family: Statement | None = None, shape: tuple[int, ...] | None = None) -> Form:
        """Return the variable that a name stands for. One that a statement draws is new each time."""
        self.usage.declared.add(variable_name(name))
        if self.is_gain(name) or (family and not self.dialect.prose):
            return self.unknowns.fresh(name, family or name, shape, self.is_gain(name))
        return self.variable(name)

    def shape_of(self, statement: Assignment) -> tuple[int, ...] | None:
        return sources.shape_of(statement.value, self) if self.program.is_parsed and not statement.index else None

    def refusal(self, statement: Assignment, error: EntryError) -> Refusal:
        if statement.index:
            what = f"the assignment to {self.program.text_of(statement).partition('=')[0].strip(' +-*/<')[:40]}"
        elif any(table.sure for table in statement.tables):
            what = "the expression around the matrix"
        else:
            what = f"the definition of {statement.shown_name}" if statement.shown_name else "the expression"
        found = self.program.source.text.find(error.culprit, statement.start, statement.stop)
        return Refusal(f"{what} {error}", max(found, statement.start), error)

    def whole_set(self, statement: Assignment, history: History) -> Binding:
        name, source = statement.name, statement.value
        renamed = self.binding(source.children[0]) if source.data == "variable" else None
        keeps_open_end = renamed and (not renamed.needs_index or name.startswith(TEMPORARY))
        value = self.operand(source) if keeps_open_end else self.value(source)
        forms, binding = forms_in(value), Binding(value, statement)
        if not forms or not name or name.startswith((TEMPORARY, RETURNED)):
            return binding
        if isinstance(value, Array) and value.is_matrix and (statement.tables or not history.drawn):
            return binding
        is_zero = forms[0].is_zero and not forms[1:] and name.isalpha()
        if stem_of(name) in self.assumed.symbols and not is_symbolic(value) and not is_zero:
            return Binding(self.symbol(name, statement, getattr(value, "shape", None)), statement)
        if isinstance(value, Form) and value.integer is not None and not self.dialect.prose:
            return self.whole_number(statement, value, history)
        return binding if statement.tables else self.of_symbols(statement, value, history) or binding

    def whole_number(self, statement: Assignment, number: Form, history: History) -> Binding:
        """Return the binding of what may be a size or an index, with the way to spell it in a symbol's name."""
        inputs = list(filter(None, map(self.binding, statement.reads)))
        binding = Binding(number, statement)
        if self.program.is_parsed and (not inputs or (number.integer or 0) > _HUGE):
            binding.value = self.unknowns.shrunk(number)
        if history.varies or binding.value is not number or any(x.spelling for x in inputs):
            binding.spelling = self.variable(statement.name)
            with suppress(EntryError, Refusal), self.evaluating("spelling"):
                spelled = None if statement.amends else self.value(statement.value)
                binding.spelling = spelled if isinstance(spelled, Form) and spelled.terms else binding.spelling
        return binding

    def of_symbols(self, statement: Assignment, value: Value, history: History) -> Binding | None:
        """Notice a statement that only renames symbols, maps bits to them, or joins their parts."""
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
        elif all(pairs := [sources.parts_of_symbol(form) for form in forms]):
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
        is_sent = is_product and any(map(sources.CHANNEL.match, statement.reads_values))
        has_design = any(x.sure and x.has_variables and x.is_two_dimensional for x in statement.tables) or any(
            map(_is_arranged, inputs)
        )
        has_design |= not self.dialect.prose and not self.dependencies.encoders.isdisjoint(statement.reads_values)
        history |= History(sent=is_sent or has_design, drawn=isinstance(refusal.cause, sources.Lookup))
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
        is_source = sources.SOURCE.search(self.right_side(statement))
        cause = refusal.cause  # An unknown function of symbols may well make a block of them.
        may_encode = isinstance(cause, UnknownFunction) and not sources.KEEPS_SYMBOLS.fullmatch(cause.culprit)
        is_small &= not (may_encode and any(x and x.value and x.history.is_complex for x in inputs))
        binding.needs_index = not (is_source or (is_small and (history.drawn or statement.value.data == "item")))
        binding.value = self.symbol(name, statement, self.shape_of(statement))
        return binding

    def failed_argument(self, part: Node, refusal: Refusal) -> Binding:
        statement = Assignment(self.statement.start, self.statement.stop, "s", part)
        history = self.history_of(statement.reads_values, " ".join(f"{name}(" for name in statement.reads))
        binding = self.failure(statement, refusal, history, None)
        self.unknowns.families.update((name, id(part)) for name in variables_of(binding.value))
        return binding

    def cells_set(self, statement: Assignment, earlier: Binding | None) -> Binding:
        arguments = statement.index
        assert arguments
        value = self.value(statement.value)
        value = Form() if isinstance(value, Blank) and None in value.sizes else value
        if arguments.data == "written":
            text, self.tables, _ = arguments.children[0]
            arguments = self.parsed_indices(text, statement.bracket[-1])
        base = self.base(statement, earlier, indices := self.open_indices(arguments))
        indices = self.without_dots(indices, base)
        keeps_axes = getattr(base, "sort", "") == "matrix" and self.dialect is dialects.PYTHON
        if statement.bracket == "][" and (keeps_axes or not all(isinstance(x, Form) for x in indices[:-1])):
            raise EntryError("picks from a part of it, which is not understood.")
        indices = self.with_unknown_places_counted(indices, value)
        shifts = self.shifts(indices, base, earlier)
        indices = [self.resolved(_running_on(base, axis, index)) for axis, index in enumerate(indices)]
        has_steps = any(isinstance(x, Range) and x.step for x in indices)
        self.unknowns.is_stream |= has_steps or self.history_of(names_in(arguments)).varies
        setter = CellSetter(self.dialect, self.algebra, self.unknowns.was_tried, earlier in self.unshared)
        is_list = statement.bracket == "{" or isinstance(base, Items)
        binding = Binding((setter.with_item if is_list else setter.with_cells)(base, indices, value), statement)
        binding.shifts = shifts
        self.unshared.add(binding)
        self.has_acted[statement] = self.has_acted.get(statement, False) or setter.has_set
        return binding

    def with_unknown_places_counted(self, indices: list[Index], value: Value) -> list[Index]:
        """Return the indices of X(used, n) = v with 1, 2, … for `used`, if only that can hold the vector v."""
        unknown = [i for i, x in enumerate(indices) if isinstance(x, Form) and x.lone_name not in (None, END)]
        is_vector = isinstance(value, Array) and value.cells.size > 1 and not value.is_matrix
        if (
            len(unknown) != 1
            or not is_vector
            or self.dialect.row_major
            or not all(isinstance(x, Form) for x in indices)
        ):
            return indices
        self.unknowns.was_tried = True
        return [Range() if axis in unknown else index for axis, index in enumerate(indices)]

    def shifts(
        self, indices: list[Index], base: Value | None, earlier: Binding | None
    ) -> tuple[frozenset[str], ...]:
        """Return the unknowns in each index. They may only shift a block: X(n, 1) and X(n + 1, 2), or X(1, 1)."""
        shifts = tuple(frozenset(variables_of(x.start if isinstance(x, Range) else x)) - {END} for x in indices)
        if earlier and earlier.shifts is not None:
            is_clear = shifts == earlier.shifts or not any(shifts + earlier.shifts)
        else:
            is_clear = not any(shifts) or not is_symbolic(base or "")
        if not is_clear:
            raise EntryError("has an index whose value is not known, so the matrix is not known.")
        return shifts

    def base(self, statement: Assignment, earlier: Binding | None, indices: list[Index]) -> Value | None:
        """Return what is written into. If only some items of an unknown array are set, the rest are variables."""
        if not earlier and statement.name not in statement.reads:
            return None
        base = self.named(statement.name, indexed=True)
        if not isinstance(base, Form) or not base.terms or self.dialect.prose:
            return base
        made = earlier.statement if earlier and not earlier.failure and not self.is_array(base) else None
        if isinstance(made, Assignment) and any(
            x.data in ("apply", "index", "table") for x in parts_of(made.value)
        ):
            return base  # It is a single entry.
        self.unknowns.note_extent(
            base.names[0], list(map(self.unknowns.extent, indices)) if indices[1:] else [None]
        )
        whole = self.unknowns.whole(base)  # Later statements may show it to be larger.
        return replace(whole, open_axes=frozenset(range(whole.cells.ndim))) if isinstance(whole, Array) else whole


def _running_on(base: Value | None, axis: int, index: Index) -> Index:
    """Return a range up to an unknown, as 1:2:N, without its end if the length of its axis is unknown too."""
    if not isinstance(index, Range) or not index.is_open or not index.stop or END in index.stop.names:
        return index
    is_open = not isinstance(base, Array) or axis in base.open_axes
    is_open = base.sizes[axis : axis + 1] == (None,) if isinstance(base, Blank) else is_open
    return replace(index, stop=None) if is_open else index


def _is_arranged(binding: Binding | None) -> bool:
    """Return whether a value holds some symbol more than once, as a design does."""
    if not binding or binding.failure or not isinstance(binding.value, Array) or not binding.value.symbolic:
        return False
    return max(Counter(name for form in binding.value.cells.ravel().tolist() for name in form.names).values()) > 1
