"""Turns a matrix of linear forms into a design, and decides whether its variables are complex."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from cod_explorer.formats.conventions import implied_kind
from cod_explorer.formats.reading.entry import entry_of
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.naming import stem_of
from cod_explorer.formats.reading.expressions.values import UNIT, Array
from cod_explorer.formats.reading.expressions.variables import Usage
from cod_explorer.formats.reading.expressions.vocabulary import LETTER_PAIR
from cod_explorer.formats.reading.options import EntryError, NotLinear, Options, quoted
from cod_explorer.formats.reading.outcome import KINDS, Guess
from cod_explorer.formats.reading.source.directives import Directives
from cod_explorer.model.core import edits, limits
from cod_explorer.model.core.design import Design, Entry, Kind
from cod_explorer.model.core.names import split_name
from cod_explorer.model.core.scalars import ONE, Approx
from cod_explorer.model.verify.as_written import as_written
from cod_explorer.wording.notation import UNICODE

_WORD = 4  # letters, from which on a name is more likely a word than a variable
_UNITS = (("The imaginary unit", True), ("Variables", False))


class BadEntry(EntryError):
    """A cell of the result is no entry of a design."""

    def __init__(self, error: EntryError, form: Form) -> None:
        super().__init__(str(error))
        self.error, self.form = error, form


@dataclass
class Assembly:
    """Makes one design. It adds what it assumes to `guesses`."""

    stated: Directives
    options: Options
    usage: Usage
    real: Collection[str]  # variables that the text shows to be real
    complex: Collection[str]
    guesses: list[Guess]

    def design(self, value: Array) -> Design:
        """Return the design of a matrix, or raise `BadEntry` for the first cell that is not linear."""
        factor, plain = value.scaled if value.scaled and not value.scaled[0].is_zero else (UNIT, value)
        limits.require_sparse(*plain.shape)
        entries = self.entries(plain)
        symbols = {symbol for entry in entries.values() for symbol in entry}
        if not (names := {name for name, _ in symbols}):
            raise EntryError("has no variables.")
        filled = np.fromiter(
            map({x for x in entries if x.terms}.__contains__, plain.cells.flat), bool, plain.cells.size
        )
        rows, columns = (x.tolist() for x in np.nonzero(filled.reshape(plain.shape)))
        cells = dict(zip(zip(rows, columns), map(entries.__getitem__, plain.cells[rows, columns].tolist())))
        design = self.scaled(Design.of_entries(Kind.COD, (plain.shape[0], plain.shape[1]), cells), factor)
        self.note_names(names)
        conjugates = bool(self.usage.conjugated & names) or len({star for _, star in symbols}) > 1
        design = self.without_aliases(design)
        kind, guessed, why = self.kind_of(design, conjugates, names)
        design = edits.with_kind(design, kind)
        read_as = f"The variables were read as {'complex' if kind is Kind.COD else 'real'} ({kind})"
        self.guesses.insert(0, Guess(read_as, why, "kind", kind, KINDS))
        return replace(design, title=self.stated.title, kind_is_guessed=guessed)

    def entries(self, value: Array) -> dict[Form, Entry]:
        """Return the entry for each different cell."""
        entries = {}
        for form in value.distinct:
            try:
                entries[form] = entry_of(form)
            except EntryError as error:
                raise BadEntry(error, form) from None
        names = {name for entry in entries.values() for name, _ in entry}
        if found := hidden_product(names, {*self.stated.names, *self.usage.declared}):
            raise BadEntry(found[1], next(form for form in entries if found[0] in form.names))
        return entries

    def scaled(self, design: Design, factor: Form) -> Design:
        if factor.constant == ONE:
            return design
        number = factor.constant
        self.guesses.append(Guess(f"Every entry was multiplied by the factor {UNICODE.constant(number)}"))
        # Spread over the entries, the factor's rounding would let it stand for a different number in each.
        return edits.scale(design, number if number.exact or as_written(design) else Approx(complex(number)))

    def note_names(self, names: set[str]) -> None:
        """Add the guesses on i and j, on doubtful names, and on subscripts that were read as parts."""
        if names & {"i", "j"}:
            self.guesses.append(
                Guess("i and j were read as variables, not as the imaginary unit", "", "units", False, _UNITS)
            )
        elif letters := sorted(self.usage.units & {"i", "j"}):
            what = f"{' and '.join(letters)} {'were' if letters[1:] else 'was'} read as the imaginary unit"
            self.guesses.append(Guess(what, "", "units", True, _UNITS))
        elif self.options.units is not None:
            self.guesses += choices_on_names(self.options, self.options.units)[1:]
        self.guesses += map(Guess, _doubtful_names(names - self.stated.names.keys() - self.usage.declared))
        if "I" in self.usage.parts:
            pair = "R and I" if self.usage.i_is_imaginary else "I and Q"
            self.guesses.append(Guess(f"The subscripts {pair} were read as real and imaginary parts"))

    def without_aliases(self, design: Design) -> Design:
        """Return the design under the names that a comment in the text states."""
        meant = [self.stated.names.get(name, name) for name in design.variables]
        changes = [f"{alias} as {name}" for alias, name in zip(design.variables, meant) if alias != name]
        if not changes:
            return design
        self.guesses.append(Guess(f"Names were read as the text states: {quoted(', '.join(changes))}"))
        return edits.renamed(design, meant)

    def kind_of(self, design: Design, conjugates: bool, names: set[str]) -> tuple[Kind, bool, str]:
        """Return the kind, whether nothing in the text shows it, and the reason for it."""
        guessed = False
        kind = self.options.kind or Kind.__members__.get(self.stated.kind.upper())
        if kind:
            why = "as asked" if self.options.kind else "as the text states"
            if conjugates and kind is not Kind.COD:
                why += ", so conjugation has no effect"
        elif any(_is_among(name, self.complex) for name in names):
            kind, why = Kind.COD, "as the text shows"
        elif all(_is_among(name, self.real) for name in names):
            kind = Kind.OD if edits.with_kind(design, Kind.HOD).store.is_real else Kind.HOD
            why = "as the text shows"
        elif conjugates:
            kind, why = Kind.COD, "since some are conjugated or split into parts"
        else:
            kind = implied_kind(design)
            guessed = kind is not Kind.COD
            why = "since none is conjugated or named z" if guessed else "since they are named z"
        return kind, guessed, why


def hidden_product(names: Collection[str], declared: Collection[str]) -> tuple[str, NotLinear] | None:
    """Find a name that is a product: beside a and b, the name ab is one. Beside x1, so is ax2."""
    stems = {name: re.split("[0-9_]", name)[0] for name in sorted(names)}
    known = set(stems.values())
    for name, stem in stems.items():
        ends_in_variable = len(stem) > 1 and stem[-1] in known
        if ends_in_variable and (len(stem) == LETTER_PAIR or set(stem) <= known) and name not in declared:
            suspects = () if stem[0] in known else [stem[0]]
            return name, NotLinear(f"is a product of variables: {stem[0]} times {name[1:]}.", suspects)
    return None


def choices_on_names(options: Options, units: bool) -> list[Guess]:
    """Return the two choices that may mend a matrix which was refused."""
    return [
        Guess("The kind is not known", "", "kind", options.kind, KINDS, noted=False),
        Guess(
            f"i and j are {'the imaginary unit' if units else 'variables'}",
            "",
            "units",
            units,
            _UNITS,
            noted=False,
        ),
    ]


def _is_among(name: str, names: Collection[str]) -> bool:
    """Return whether the name, or the vector that it is an item of, is one of these."""
    return name in names or stem_of(name) in names


def _doubtful_names(names: set[str]) -> list[str]:
    """Point out variables that may be remarks, blocks or slips of the pen."""
    words = sorted(name for name in names if len(split_name(name)[0]) >= _WORD)
    twins = sorted(name for name in names if name != name.lower() and name.lower() in names)
    notes = [f"Words were read as variables: {quoted(', '.join(words[:9]))}"] if words else []
    notes += [f"{name} and {name.lower()} were read as different variables" for name in twins[:1]]
    if capitals := sorted(name for name in names if re.fullmatch("[A-Z]", name)):
        listed = ", ".join(capitals)
        notes.append(f"Capital letters were read as single variables: {listed}. If they are blocks, define them")
    return notes
