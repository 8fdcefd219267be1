"""Works out what one assignment makes of its name.

A statement that fails leaves its refusal under its name. That refusal is raised only if the result uses the name.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.evaluation import unknown_calls
from cod_explorer.formats.reading.evaluation.names import Binding, History
from cod_explorer.formats.reading.evaluation.setting_cells import CellSetter
from cod_explorer.formats.reading.evaluation.stand_ins import StandInEvaluator
from cod_explorer.formats.reading.evaluation.usual_names import SOURCE
from cod_explorer.formats.reading.expressions.indexing import END, Index, Range
from cod_explorer.formats.reading.expressions.linear_forms import GAIN, Form
from cod_explorer.formats.reading.expressions.naming import stem_of, variable_name
from cod_explorer.formats.reading.expressions.values import (
    Array,
    Blank,
    Items,
    Value,
    forms_in,
    is_symbolic,
    variables_of,
)
from cod_explorer.formats.reading.options import EntryError, Misfit, Refusal, TooMuchWork, UnknownFunction
from cod_explorer.formats.reading.parsing.program import RETURNED, TEMPORARY, Assignment, names_in, parts_of

_WORK_PER_STATEMENT = 15
_HUGE = 2_000  # A calculated number beyond this comes from no trial value, and gets one itself.


class AssignmentEvaluator(StandInEvaluator):
    """Works out assignments, to a whole name or to some of its cells."""

    def assignment(self, statement: Assignment) -> Binding:
        """Return what the statement makes of its name. A gain becomes a variable, whatever it is set to."""
        outer, self.statement = (self.statement, self.tables), statement
        try:
            self.algebra.spend(_WORK_PER_STATEMENT)
            self.unknowns.require_cheap_trial()
            with self.evaluating("value", in_index=False):
                binding = self.assigned(statement)
            if binding.failure and binding.value and binding.statement is statement:
                binding.data = frozenset(self.data_mapped(statement, binding.failure))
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

    def assigned(self, statement: Assignment) -> Binding:
        """Return the binding that the statement gives, which holds its refusal if it cannot be worked out."""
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
            too_deep = Refusal("the statement is nested too deeply.", statement.start)
            return Binding(None, statement, history, too_deep)
        except EntryError as error:
            return self.failure(statement, self.refusal(statement, error), history, earlier)
        except Refusal as refusal:
            return self.failure(statement, refusal, history, earlier)
        binding.history = history
        return binding

    def refusal(self, statement: Assignment, error: EntryError) -> Refusal:
        """Return the error as a sentence on this statement, placed at the word that caused it."""
        if statement.index:
            what = f"the assignment to {self.program.text_of(statement).partition('=')[0].strip(' +-*/<')[:40]}"
        elif any(table.sure for table in statement.tables):
            what = "the expression around the matrix"
        else:
            what = f"the definition of {statement.shown_name}" if statement.shown_name else "the expression"
        found = self.program.source.text.find(error.culprit, statement.start, statement.stop)
        return Refusal(f"{what} {error}", max(found, statement.start), error)

    def whole_set(self, statement: Assignment, history: History) -> Binding:
        """Return the binding for name = value."""
        name, source = statement.name, statement.value
        renamed = self.binding(source.children[0]) if source.data == "variable" else None
        is_bare_call = source.data == "variable" and self.dialect is dialects.MATLAB
        if is_bare_call and unknown_calls.may_draw_anew(source.children[0], None, self):
            raise UnknownFunction.named(source.children[0])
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

    def cells_set(self, statement: Assignment, earlier: Binding | None) -> Binding:
        """Return the binding for name(index) = value."""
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
        shifts = self.shifts(indices, base, earlier)
        indices = self.with_unknown_places_counted(indices, value)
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
        is_vector = isinstance(value, Array) and value.cells.size > 1 and not value.is_matrix
        if not is_vector or self.dialect.row_major or not all(isinstance(x, Form) for x in indices):
            return indices
        unknown = [x for x in indices if isinstance(x, Form) and x.lone_name not in (None, END)]
        self.unknowns.was_tried |= len(unknown) == 1
        return [Range() if [index] == unknown else index for index in indices]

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
            error = Misfit if self.unknowns.has_broken_range else EntryError
            raise error("has an index whose value is not known, so the matrix is not known.")
        return shifts

    def base(self, statement: Assignment, earlier: Binding | None, indices: list[Index]) -> Value | None:
        """Return what is written into. If only some items of an unknown array are set, the rest are variables."""
        if not earlier and statement.name not in statement.reads:
            return None
        base = self.named(statement.name, indexed=True)
        if not isinstance(base, Form) or not base.terms or self.dialect.prose:
            return base
        if earlier and earlier.failure and isinstance(cause := earlier.failure.cause, UnknownFunction):
            earlier.is_patched = not SOURCE.search(f"{cause.culprit}(")
        made = earlier.statement if earlier and not earlier.failure and not self.is_array(base) else None
        if isinstance(made, Assignment) and any(
            x.data in ("apply", "index", "table") for x in parts_of(made.value)
        ):
            return base  # It is a single entry.
        self.unknowns.note_extent(
            base.names[0], list(map(self.unknowns.extent, indices)) if indices[1:] else [None]
        )
        whole = self.unknowns.whole(base)
        if isinstance(whole, Array) and earlier and not earlier.statement:  # An argument is as large as is needed.
            return replace(whole, open_axes=frozenset(range(whole.cells.ndim)))
        return whole


def _running_on(base: Value | None, axis: int, index: Index) -> Index:
    """Return a range up to an unknown, as 1:2:N, without its end if the length of its axis is unknown too."""
    if not isinstance(index, Range) or not index.is_open or not index.stop or END in index.stop.names:
        return index
    is_open = not isinstance(base, Array) or axis in base.open_axes
    is_open = base.sizes[axis : axis + 1] == (None,) if isinstance(base, Blank) else is_open
    return replace(index, stop=None) if is_open else index
