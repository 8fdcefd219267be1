"""Keeps what a program leaves unknown: its symbols, the arrays that they come in, and the sizes of those arrays.

An unknown name is one variable until the program shows it to be an array. Its items are then variables, and its
length, like every other unknown size, gets a small trial value.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import cycle, product

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions import indexing
from cod_explorer.formats.reading.expressions.indexing import END, Index, Range
from cod_explorer.formats.reading.expressions.linear_forms import GAIN, Form, shown
from cod_explorer.formats.reading.expressions.name_clashes import index_form
from cod_explorer.formats.reading.expressions.naming import require_short, variable_name
from cod_explorer.formats.reading.expressions.values import Array, Value, forms_in
from cod_explorer.formats.reading.expressions.variables import Variables
from cod_explorer.formats.reading.options import EntryError

MAPPED = "#mapped"  # ends the name of the symbol that a number is mapped to
_RATIOS = (Fraction(1, 6), 8)  # Two large numbers keep their ratio if it lies between these.
Extent = list[int | None]  # for each axis the largest index that is written out, or None if the index runs


@dataclass(frozen=True)
class Trial:
    """The values that one evaluation gives to whatever is unknown."""

    length: int = 12  # of an array; many small blocks divide it
    count: int = 12  # any other whole number
    columns: bool = False  # whether MATLAB's vectors are columns
    large: float = 64  # A larger whole number is taken for the length of a stream, and gets a trial value.
    is_second: bool = False  # It takes the first pass of a loop that may be left early, and unequal scales.
    most_work: float = math.inf  # steps, after which shorter streams are tried
    keeps_length: bool = False  # whether the program's sizes fit only with this length
    small: tuple[str, int] = ("", 0)  # an unknown size that fits only with a small value, such as that of antennas


class CostlyTrial(Exception):
    """The trial values make the evaluation long, as when several of them multiply."""


@dataclass
class Unknowns:
    """The variables of one evaluation, and what it has learnt of their shapes."""

    trial: Trial
    variables: Variables
    extents: dict[object, Extent]  # as earlier evaluations found them; this one adds to a copy
    found: dict[object, Extent] = field(default_factory=dict)  # that copy
    used_whole: set[object] = field(default_factory=set)  # the families whose shape has mattered
    families: dict[str, object] = field(default_factory=dict)  # the statement that drew a symbol, in any pass
    shapes: dict[str, tuple[int, ...]] = field(default_factory=dict)  # those that the program gives
    labels: dict[str, str] = field(default_factory=dict)  # s_k for the item s(k), whatever k is
    items: dict[str, tuple[str, list[Form]]] = field(default_factory=dict)  # the array and the place of each item
    mappings: dict[str, str] = field(default_factory=dict)  # what turns each of these variables into a symbol
    scales: dict[str, int] = field(default_factory=dict)  # the unknown factors, each with a number of its own
    counted_from_end: dict[str, bool] = field(default_factory=dict)
    counts: list[str] = field(default_factory=list)  # the names that were given a trial value, once for each use
    large: list[int] = field(default_factory=list)  # the numbers that got a trial value
    was_tried: bool = False  # whether anything depends on the trial
    has_broken_range: bool = False  # whether a loop's range did not fit the trial values, as 1:N/5 may not
    is_stream: bool = False  # whether an index runs along an array

    def __post_init__(self) -> None:
        self.dialect, self.algebra = self.variables.dialect, self.variables.algebra
        self.spent_before = self.algebra.spent
        self.found = {key: list(extent) for key, extent in self.extents.items()}

    def require_cheap_trial(self) -> None:
        if self.was_tried and self.algebra.spent > self.spent_before + self.trial.most_work:
            raise CostlyTrial

    @property
    def needs_rerun(self) -> bool:
        """Whether a name was used whole before it turned out to be an array, or a longer one."""
        return any(self.found.get(key) != self.extents.get(key) for key in self.used_whole)

    def fresh(self, name: str, family: object, shape: tuple[int, ...] | None, is_gain: bool = False) -> Form:
        """Return a new variable, or an array of them."""
        own = f"{variable_name(name)}{GAIN if is_gain else '#'}{len(self.families)}"
        self.families[own] = family
        self.shapes |= {own: shape} if shape else {}
        return Form.variable(own)

    def shrunk(self, form: Form) -> Form:
        """Return the trial value for a large number. Those that are small multiples of each other stay so."""
        if (number := form.integer or 0) <= self.trial.large:
            return form
        self.large.append(number)
        self.was_tried, ratio = True, Fraction(number, self.large[0])
        keeps_ratio = _RATIOS[0] <= ratio <= _RATIOS[1] and (ratio * Trial.count).denominator == 1
        return Form.of(math.ceil(self.trial.count * (ratio if keeps_ratio else 1)))

    def resolved_span(self, span: Range) -> Range:
        return Range(*(end and self.resolved(end) for end in (span.start, span.stop, span.step)))  # type: ignore[arg-type]

    def resolved(self, value: Value) -> Value:
        """Return a size with a trial value in place of each unknown in it."""
        if not any(name != END for form in forms_in(value) for name, _ in form.terms):
            return value
        if not isinstance(value, Form):
            return self.algebra.each(self.resolved, value) if isinstance(value, Array) else value  # type: ignore[arg-type]
        self.counts += [name for name in value.names if name != END]
        self.was_tried = True
        terms = (Form({k: x}) if k[0] == END else self.count(k[0]).scaled(x) for k, x in value.terms.items())
        return Form.total([Form(constant=value.constant), *terms])

    def count(self, name: str) -> Form:
        """Return the trial value of an unknown whole number."""
        small, value = self.trial.small
        return Form.of(value if shown(name) == small else self.trial.count)

    def scale(self, key: str) -> Form:
        """Return 1 for an unknown factor. The second trial gives each another value, to see if it is common."""
        self.was_tried, number = True, self.scales.setdefault(key, len(self.scales))
        return Form.of(number**2 + number + 41 if self.trial.is_second else 1)  # Euler's formula for primes

    def mapped(self, value: Value, mapping: str, otherwise: EntryError) -> Value:
        """Return the symbol that a modulator or a constellation makes of an unknown number, under the same name.

        That holds only while the number is always mapped in one way. If it is not, raise the given error.
        """
        if not isinstance(value, Form) or not (name := Form(value.terms).lone_name):
            raise otherwise
        mapping = f"{mapping} {complex(value.constant)}"
        if self.mappings.setdefault(name, mapping) != mapping:
            raise otherwise
        self.items[symbol := name + MAPPED] = name, []
        self.labels[symbol] = self.labels.get(name) or self.plain_name(name)
        return Form.variable(symbol)

    def note_extent(self, name: str, extent: Extent) -> None:
        """Record that a name is an array. An extent of 0 says nothing of its axis."""
        key = self.families.get(name, name)
        known = self.found.setdefault(key, [0] * len(extent))
        if len(extent) != len(known):
            self.used_whole.add(key)
            if len(extent) < len(known) and not self.dialect.row_major:
                return  # One index runs through all the cells.
            known += [0] * (len(extent) - len(known))
        known[: len(extent)] = [None if None in (x, y) else max(x or 0, y or 0) for x, y in zip(known, extent)]

    def shape(self, name: str, axes: int = 0) -> tuple[int, ...] | None:
        """Return the shape of an unknown array. That of a name which is not known to be one has these axes."""
        if name in self.shapes and len(self.shapes[name]) >= axes:
            return self.shapes[name]
        if not (extent := self.extents.get(self.families.get(name, name), [None] * axes)):
            return None
        shape = tuple(side or self.trial.length for side in extent)
        is_vector = len(shape) == 1 and self.dialect is dialects.MATLAB
        return shape if not is_vector else (*shape, 1) if self.trial.columns else (1, *shape)

    def whole(self, value: Value) -> Value:
        """Return the value with each unknown array in it written out."""
        if not isinstance(value, Form) or not value.terms:
            return value
        self.used_whole.update(self.families.get(name, name) for name, _ in value.terms)
        shape = next(filter(None, map(self.shape, value.names)), None)
        return value if shape is None else self.picked(value, [Range()] * len(shape), None)

    def picked(self, array: Form, indices: list[Index], spelled: list[Index] | None, bracket: str = "(") -> Value:
        """Return items of an unknown array, or a sum of such. `spelled` has indices with counters as names."""
        first = array.names[0]
        for name in array.names if spelled else ():
            self.note_extent(name, [self.extent(index) for index in spelled or ()])
        shape = self.shape(first, len(indices)) or ()
        if self.dialect.row_major:
            indices = indices + [Range()] * (len(shape) - len(indices))
        sides = [math.prod(shape)] if len(indices) == 1 else [*shape, *[1] * len(indices)]
        axes = [self.places(index, side, first) for index, side in zip(indices, sides)]
        self.algebra.room_for(*map(len, axes))
        self.algebra.spend(math.prod(map(len, axes)) * (2 + len(array.terms)))
        cells = [self.item(array, list(place), shape) for place in product(*axes)]
        if spelled and not array.names[1:]:
            self.label(first, cells, spelled, bracket)
        if all(isinstance(index, Form) for index in indices) or (len(cells) == 1 and not self.dialect.row_major):
            return cells[0]
        if self.dialect is not dialects.MATLAB:
            lengths = [len(x) for x, index in zip(axes, indices) if not isinstance(index, Form)]
            return Array(
                np.array(cells, object).reshape(lengths), "array" if self.dialect.elementwise else "matrix"
            )
        if isinstance(index := indices[0], Array) and index.is_matrix and not indices[1:]:
            return Array(np.array(cells, object).reshape(index.shape, order="F"))
        is_column = shape[1:] == (1,) or (isinstance(index, Range) and index.is_whole)
        lengths = list(map(len, axes)) if indices[1:] else [len(cells), 1] if is_column else [1, len(cells)]
        return Array(np.array(cells, object).reshape(lengths))

    def extent(self, index: Index) -> int | None:
        """Return how long an axis must be for this index, or None if the index runs along it."""
        if isinstance(index, Range) and index.is_whole:
            return 0
        numbers = [x.integer for x in forms_in(index.stop if isinstance(index, Range) else index)]
        if not numbers or any(x is None or x < 0 for x in numbers):
            self.is_stream = True
            return None
        return max(filter(None, numbers), default=0) + (
            not isinstance(index, Range) and not self.dialect.first_index
        )

    def places(self, index: Index, side: int, name: str) -> list[Form]:
        """Return the places that an index picks. They may lie past the end, since a stream has none."""
        if isinstance(index, Range):
            ends = filter(None, (index.start, index.stop))
            if not index.is_open and not any(map(_is_from_end, ends)) and not (index.step and index.step.terms):
                return indexing.members(index, self.dialect, self.algebra)
            self.note_use_of_length(name)
            found = indexing.positions(self.resolved_span(index), side, self.dialect, self.algebra, grows=True)
            return [Form.of(place + self.dialect.first_index) for place in np.atleast_1d(found).tolist()]
        places = self.algebra.array(index).cells.ravel("F").tolist()
        if any(not x.terms and x.integer is None for x in places):
            raise EntryError("has an index that is not a whole number.")
        if len(places) == 1 and name not in self.shapes and side == self.trial.length:
            from_end = _is_from_end(places[0])
            if self.counted_from_end.setdefault(name, from_end) != from_end:
                raise EntryError(f"counts items of {shown(name)} from both ends, and its length is not known.")
        if any(map(_is_from_end, places)):
            self.note_use_of_length(name)
        return [
            Form.of(indexing.whole_number(x, side) + side * (not x.terms)) if _is_from_end(x) else x
            for x in places
        ]

    def note_use_of_length(self, name: str) -> None:
        """Record that the value depends on how long this array is."""
        key = self.families.get(name, name)
        self.was_tried |= name not in self.shapes and not all(self.extents.get(key, [None]))
        self.used_whole.add(key)

    def item(self, array: Form, place: list[Form], shape: tuple[int, ...]) -> Form:
        """Return the variable for one item of an unknown array, such as s[3]."""
        if len(place) == 1 and sum(side > 1 for side in shape) > 1 and place[0].integer is not None:
            column, row = divmod(place[0].integer - self.dialect.first_index, shape[0])
            place = [Form.of(x + self.dialect.first_index) for x in (row, column)]
        if len(place) == len(shape) and max(shape) > 1:
            place = [x for x, side in zip(place, shape) if side > 1 or x.integer != self.dialect.first_index]
        key = ",".join(str(x.integer) if not x.terms else _spelled(x) for x in place)
        require_short(key)
        self.items.update((f"{name}[{key}]", (name, place)) for name in array.names)
        terms = {(f"{name}[{key}]", star): value for (name, star), value in array.terms.items()}
        return Form(terms, array.constant)

    def label(self, name: str, cells: list[Form], spelled: list[Index], bracket: str) -> None:
        """Remember the names that the indices suggest for these items: s(k + 1) is s_kp1, and s(1, :) is s1."""
        with suppress(EntryError):
            stem = Form.variable(self.labels.get(name) or self.plain_name(name))
            named = self.variables.item(stem, [_as_shown(index) for index in spelled])
            labels = [form.names[0] for form in self.algebra.array(named).cells.ravel().tolist()]
            self.variables.usage.forms.update(
                (x, index_form(bracket, spelled)) for x in labels if x not in stem.names
            )
            for cell, label in zip(cells, cycle(labels) if len(labels) in (1, len(cells)) else ()):
                self.labels.setdefault(cell.names[0], label)

    def plain_name(self, name: str) -> str:
        """Return the name of a variable with its place as a number: s1 for the first item of s."""
        if name not in self.items:
            return shown(name)
        array, place = self.items[name]
        named = self.variables.item(Form.variable(self.plain_name(array)), [_as_shown(x) for x in place])
        return named.names[0]  # type: ignore[union-attr]

    def array_of(self, name: str) -> str:
        """Return the array that a variable is an item of, or else the variable itself."""
        while name in self.items:
            name = self.items[name][0]
        return name


def _is_from_end(index: Form) -> bool:
    return END in index.names or (index.integer or 0) < 0


def _spelled(index: Form) -> str:
    terms = (f"{complex(value).real:g}*{name}+" for (name, _), value in sorted(index.terms.items()))
    return f"{''.join(terms)}{complex(index.constant).real:g}".replace("1*", "", 1).removesuffix("+0")


def _as_shown(index: Index) -> Index:
    if not isinstance(index, Form):
        return index
    return Form({(shown(name), star): value for (name, star), value in index.terms.items()}, index.constant)
