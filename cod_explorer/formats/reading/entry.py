"""The text of one cell, as a linear form."""

from dataclasses import dataclass, field
from functools import lru_cache

from cod_explorer.formats.reading.expressions.evaluator import Evaluator
from cod_explorer.formats.reading.expressions.linear_forms import Form, listed
from cod_explorer.formats.reading.expressions.naming import Known
from cod_explorer.formats.reading.expressions.values import Algebra
from cod_explorer.formats.reading.expressions.variables import Usage
from cod_explorer.formats.reading.expressions.words import Context
from cod_explorer.formats.reading.options import EntryError, TooMuchWork, quoted
from cod_explorer.formats.reading.source.positions import Rewritten
from cod_explorer.formats.reading.source.quotations import as_typed
from cod_explorer.model.core.design import Design, Entry, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.names import require_name
from cod_explorer.wording.notation import shadows_unit


@dataclass
class EntryReader:
    """Reads the entries of one design, and remembers what they used."""

    units: bool = True  # i and j are the imaginary unit
    known: Known = field(default_factory=Known)
    usage: Usage = field(default_factory=Usage)
    algebra: Algebra = field(default_factory=lambda: Algebra(0))  # All entries share one limit on the work.

    def form(self, text: str) -> Form:
        """Return the linear form of a text, which may have a constant term."""
        context = Context(units=self.units, known=self.known)
        self.algebra.allow_for(len(text))
        try:
            with self.algebra.counting_scalars():
                value = Evaluator(context, self.usage, self.algebra).read(text)
        except TooMuchWork:
            raise EntryError(f"passes the limit of {self.algebra.allowed:,} steps of calculation.") from None
        except EntryError as error:
            error.args = (as_typed(str(error), text, Rewritten(text), 0),)
            raise
        if not isinstance(value, Form):
            raise EntryError("is a matrix, where a single entry should stand.")
        return value

    def entry(self, text: str) -> Entry:
        """Return the terms of a text that is to be an entry of a design."""
        return entry_of(self.form(text))


def constant_of(name: str, text: str) -> Form:
    """Return the value that the user gives a constant."""
    try:
        form = EntryReader().form(text)
        if form.terms or not text.strip():
            raise EntryError(f"has the unknown {listed(form.names)}." if form.terms else "is empty.")
    except EntryError as error:
        raise DesignError(f"The value {quoted(text)} for {quoted(name)} {error}") from None
    return form


def entry_of(form: Form) -> Entry:
    """Return the terms of a linear form. Refuse a constant term, and a name that no variable may have."""
    if form.constant:
        raise EntryError("has a constant term. Each term needs one variable, or else the entry is 0.")
    for name, _ in form.terms:
        try:
            require_name(name)
        except DesignError as error:
            raise EntryError(f"has a bad name. {error}") from None
    return form.terms


@lru_cache(maxsize=1)
def _known(variables: tuple[str, ...]) -> Known:
    """Index the variables' names. The last answer is kept, since the editor asks for it at every cell."""
    return Known(variables)


def reader_for(design: Design) -> EntryReader:
    """Return a reader that knows the names of this design's variables."""
    return EntryReader(units=not shadows_unit(design.variables), known=_known(design.variables))


def read_cell(design: Design, text: str) -> Entry:
    """Return what the text means in a cell of this design, or raise `EntryError`."""
    reader = reader_for(design)
    entry = reader.entry(text)
    if "R" in reader.usage.parts:
        entry = EntryReader(reader.units, reader.known, Usage(i_is_imaginary=True)).entry(text)
    reader.usage.require_clear_parts()
    if reader.usage.conjugated and design.kind is not Kind.COD:
        raise EntryError(f"conjugates a variable, but those of an {design.kind} are real. Switch the kind to COD.")
    return entry
