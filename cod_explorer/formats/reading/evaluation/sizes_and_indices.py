"""Works out sizes, ranges and indices, in which a program may have unknowns."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.evaluation import unknown_calls
from cod_explorer.formats.reading.evaluation.names import Binding, NameEvaluator
from cod_explorer.formats.reading.expressions import indexing
from cod_explorer.formats.reading.expressions.indexing import END, Index, Range
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.syntax import Node
from cod_explorer.formats.reading.expressions.values import (
    MAX_AXES,
    Array,
    Blank,
    Items,
    Value,
    forms_in,
    is_symbolic,
)
from cod_explorer.formats.reading.options import EntryError, Refusal, UnknownFunction
from cod_explorer.formats.reading.parsing.program import Assignment, names_in, node

_MOST_SIZES = 4  # that are remembered as likely lengths of a stream


class IndexEvaluator(NameEvaluator):
    """Gives sizes their trial values, and picks items from known and unknown arrays."""

    def on_size(self, part: Node) -> Value:
        """Return the value of a size. Whatever cannot be worked out in it gets a trial value."""
        if self.mode == "spelling":
            return self.value(part)
        with self.evaluating("size"):
            try:
                value = self.unknowns.resolved(self.value(part))
            except UnknownFunction as error:
                return self.unknowns.resolved(Form.variable(error.culprit or "size"))
        for number in (x.integer or 0 for x in forms_in(value)):
            if number > 1 and number not in self.sizes_seen and len(self.sizes_seen) < _MOST_SIZES:
                self.sizes_seen.append(number)
        if names_in(part) or not isinstance(value, Form | Array):
            return value
        return self.algebra.each(self.unknowns.shrunk, value)

    def on_range(self, *ends: Node | None) -> Value:
        if not self.dialect.prose and self.dialect is not dialects.R:
            ends = tuple(end and node("size", end) for end in ends)
        span = self.span(*ends)
        if span.stop and END in span.stop.names:
            raise EntryError("has a range up to an end that is not known.")
        return self.variables.vector(indexing.members(span, self.dialect, self.algebra))

    def blank_of_unknown_size(self, arguments: list[Node]) -> Blank | None:
        """Return zeros(n, 2) with its first size left open, if n is unknown. The cells that are set tell it."""
        parts = [x.children[1] if x.data == "keyword" else x for x in arguments]
        if parts and parts[0].data == "table" and len((table := parts[0].children[0]).rows) == 1:
            parts = [table.parsed[cell] for cell in table.rows[0].cells]
        counts, was_tried = len(self.unknowns.counts), self.unknowns.was_tried
        sizes: list[int | None] = []
        for part in parts:
            try:
                sides = self.algebra.array(self.on_size(part)).cells.ravel().tolist()
                sizes += [None if self.unknowns.counts[counts:] else side.integer for side in sides]
            except (EntryError, Refusal):
                sizes.append(None)
            del self.unknowns.counts[counts:]
        if None not in sizes:
            return None
        self.unknowns.was_tried = was_tried or bool(self.unknowns.large)
        is_square = len(sizes) == 1 and not self.dialect.elementwise and self.dialect is not dialects.JULIA
        return Blank(tuple(sizes * (1 + is_square)), "array" if self.dialect.elementwise else "matrix")

    def indices(self, node: Node) -> list[Index]:
        return super().indices(Node("", list(map(_bare_range, node.children))) if self.program.is_parsed else node)

    def open_indices(self, arguments: Node) -> list[Index]:
        """Return the indices with their unknowns as names, or with trial values if they need more than a sum."""
        try:
            with self.evaluating("value"):
                return self.indices(arguments)
        except (EntryError, Refusal):
            with self.evaluating("size"):
                return self.indices(arguments)

    def resolved(self, index: Index) -> Index:
        """Return an index with a trial value in place of each unknown."""
        if isinstance(index, Range):
            return self.unknowns.resolved_span(index)
        return self.unknowns.resolved(index) if isinstance(index, Form) else index

    def without_dots(self, indices: list[Index], value: Value | None) -> list[Index]:
        """Write out NumPy's "...". Before an unknown array it stands for no axis."""
        if "..." not in indices:
            return indices
        axes = len(value.sizes if isinstance(value, Blank) else getattr(value, "shape", ()))
        place = indices.index("...")
        return [*indices[:place], *[Range()] * (axes - len(indices) + 1), *indices[place + 1 :]] or [Range()]

    def operand(self, part: Node) -> Value:
        """Return the value of a node. In s[0][1], s[0] stays a name, since its length is still to be learnt."""
        if part.data == "index" and self.program.is_parsed:
            x, bracket, arguments = part.children
            return self.picked(self.operand(x), x, bracket, arguments, keeps_name=True)
        return super().operand(part)

    def picked(self, value: Value, x: Node, bracket: str, arguments: Node, keeps_name: bool = False) -> Value:
        """Return what some indices pick from the value of x. With `keeps_name`, an unknown array stays a name."""
        if self.dialect.prose:
            return super().picked(value, x, bracket, arguments)
        is_name = x.data in ("variable", "name") and isinstance(value, Form)
        if is_name and bracket == "(" and unknown_calls.may_draw_anew(str(x.children[0]), arguments, self):
            raise UnknownFunction.named(str(x.children[0]))
        counts, given = len(self.unknowns.counts), self.open_indices(arguments)
        indices = self.without_dots([index for index in given if index != "None"], value)
        if indices and isinstance(indices[0], Form):
            self.note_axes(x, (indices[0].integer or 0) + 1)
        if isinstance(value, Form) and value.terms:
            found = self.of_unknown_array(value, indices, arguments, bracket)
            found = found if keeps_name else self.unknowns.whole(found)
        else:
            indices = list(map(self.resolved, indices))
            if self.unknowns.counts[counts:] and not is_symbolic(value):
                del self.unknowns.counts[counts:]
                lookup = unknown_calls.Lookup("picks from a table at a place that is not known.")
                if self.is_in_cell and len(given) == 1 and isinstance(given[0], Form):
                    return self.unknowns.mapped(given[0], repr(x), lookup)
                raise lookup
            found = self.of_known_array(value, indices)
        return self.with_new_axes(found, given) if "None" in given else found

    def with_new_axes(self, found: Value, given: list[Index]) -> Array:
        """Return the value with an axis wherever NumPy's None stands among the indices."""
        cells = self.algebra.array(found).cells
        kept = [index for index in given if not isinstance(index, Form)]
        if len(kept) - kept.count("None") > cells.ndim or "..." in kept:
            raise EntryError("adds an axis in a way that is not understood.")
        return Array(np.expand_dims(cells, [axis for axis, index in enumerate(kept) if index == "None"]), "array")

    def note_axes(self, part: Node, axes: int) -> None:
        """If this is x.shape for an unknown array, record that x has at least so many axes."""
        is_shape = axes > 1 and part.data == "invoke" and part.children[0] == "shape"
        if is_shape and isinstance(array := self.operand(part.children[1].children[0]), Form) and array.terms:
            self.unknowns.note_extent(array.names[0], [0] * min(axes, MAX_AXES))

    def of_unknown_array(self, array: Form, indices: list[Index], arguments: Node, bracket: str) -> Value:
        """Return items of an unknown array, and learn their names from how the indices are spelled."""
        if not indices or any(is_symbolic(index) for index in indices if not isinstance(index, Range | Form)):
            raise EntryError("has an index whose value is not known.")
        spelled = indices
        if len(indices) == len(arguments.children):
            with suppress(EntryError, Refusal), self.evaluating("spelling"):
                spelled = self.indices(arguments)
        return self.unknowns.picked(array, indices, spelled, bracket)

    def of_known_array(self, value: Value, indices: list[Index]) -> Value:
        if isinstance(value, Items) and len(indices) == 1 and isinstance(indices[0], Form):
            (place,) = np.atleast_1d(indexing.positions(indices[0], len(value.items), self.dialect, self.algebra))
            return self.output(value.items[place])
        is_number = isinstance(value, Form) and not self.dialect.row_major
        array = Array(self.algebra.matrix(value)) if is_number else self.algebra.array(value)
        return indexing.picked(array, indices, self.dialect, self.algebra)

    def output(self, item: Value | Binding | None) -> Value:
        """Return an item of a list. The outputs of a function are held as bindings, which fail only if used."""
        if item is None:
            raise EntryError("uses the value of a function that gives none.")
        return self.bound(item, indexed=False) if isinstance(item, Binding) else item

    def on_item(self, whole: Node, place: int, count: int) -> Value:
        """Return what one of `count` names gets from a, b = …"""
        value = self.operand(whole)
        source = self.binding(whole.children[0]) if whole.data == "variable" else None
        if source and isinstance(source.statement, Assignment):
            self.note_axes(source.statement.value, count)
        if isinstance(value, Form) and value.terms:
            self.unknowns.note_extent(value.names[0], [count])
            index: list[Index] = [Form.of(place + self.dialect.first_index)]
            return self.unknowns.whole(self.unknowns.picked(value, index, index))
        by_rows = self.dialect.row_major or isinstance(value, Items)
        items = self.items(value) if by_rows else self.algebra.array(value).cells.ravel().tolist()
        may_leave_some = self.unknowns.was_tried or self.dialect is dialects.MATLAB
        if place >= len(items) or (len(items) > count and not may_leave_some):
            raise EntryError(f"sets {count} names from {len(items)} values.")
        return self.output(items[place])

    def items(self, value: Value) -> list[Value]:
        """Return what a loop over this value runs through."""
        if isinstance(value, Form) and value.terms:
            self.unknowns.note_extent(value.names[0], [0])
            value = self.unknowns.whole(value)
        if isinstance(value, Array) and self.dialect is dialects.MATLAB and value.cells.ndim > 1:
            return [self.algebra.wrapped(column[:, None], value) for column in value.cells.T]
        return self.operators.items(value)


def _bare_range(part: Node) -> Node:
    """Return the range itself for an index such as MATLAB's [1:2:end]."""
    inner = part
    while inner.data in ("group", "table"):
        inside = inner.children if inner.data == "group" else list(inner.children[0].parsed.values())
        if len(inside) != 1 or (inner.data == "table" and [len(x.cells) for x in inner.children[0].rows] != [1]):
            break
        inner = inside[0]
    return inner if inner.data == "range" else part
