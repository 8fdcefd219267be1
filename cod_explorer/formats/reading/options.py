"""Defines what a reader may be told instead of having to guess, and the errors that it raises."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from cod_explorer.formats.reading.outcome import Candidate, Guess, Name
from cod_explorer.model.core.design import Kind
from cod_explorer.model.core.errors import DesignError, TooLarge

MAX_NESTING = 64
MAX_EXPONENT = 64
MAX_DIGITS = 300
_LISTED_MATRICES = 8
LANGUAGES = {
    **{"matlab": "MATLAB", "python": "Python", "latex": "LaTeX", "typst": "Typst", "mathematica": "Mathematica"},
    **{"julia": "Julia", "r": "R", "c": "C, C++ or Java", "plain": "plain text"},
}


@dataclass(frozen=True)
class Options:
    """The choices of the user. None leaves a choice to the reader, which then says what it assumed."""

    kind: Kind | None = None
    matrix: int | None = None  # which of several, from 1
    header: bool | None = None  # is the first row a header?
    labels: bool | None = None  # is the first column one of labels?
    units: bool | None = None  # are i and j the imaginary unit?
    layout: str | None = None  # the order of axes in a .mat file: "kpn" or "pnk"
    parts: bool | None = None  # do the arrays A and B mean Σ Re z·A + i·Im z·B, and not Σ z·A + z*·B?
    values: tuple[tuple[str, str], ...] = ()  # names of constants, each with its value as text
    language: str | None = None  # a key of LANGUAGES
    result: str | None = None  # a variable, a function, or several vectors with commas between them
    channel: str | None = None  # the gains or their array, if the result is a received signal
    lines: tuple[int, int] | None = None  # the first and the last of those that make the result, from 1
    vectors: str | None = None  # "rows" if joined vectors are time slots, and "columns" if they are antennas

    def __post_init__(self) -> None:
        if self.vectors not in (None, "rows", "columns"):
            raise DesignError("Vectors are joined as “rows” or as “columns”.")
        if self.language is not None and self.language not in LANGUAGES:
            raise DesignError(f"{quoted(self.language)} is no language that is read. Use {', '.join(LANGUAGES)}.")
        if self.lines is not None and not 1 <= self.lines[0] <= self.lines[1]:
            raise DesignError("Lines count from 1, and the first must not come after the last.")

    @staticmethod
    def of(kind: Kind | str | None, values: Mapping[str, object] | None = None, **choices: Any) -> Options:
        """Return the options for the arguments of `parse` and `load`."""
        given = tuple((str(name), str(value)) for name, value in dict(values or {}).items())
        if isinstance(choices.get("language"), str):
            choices["language"] = choices["language"].lower()
        return Options(None if kind is None else Kind.named(kind), values=given, **choices)


class EntryError(DesignError):
    """One entry is unusable. The message goes on from its place: "Row 1, column 2 " + message."""

    def __init__(self, message: str, culprit: str = "") -> None:
        super().__init__(message)
        self.culprit = culprit  # the word to point at, if there is one


class Misfit(EntryError):
    """The sizes in an expression do not fit together. They may with other trial values."""


class UnknownFunction(EntryError):
    """An expression calls something outside our table of functions."""

    @classmethod
    def named(cls, name: str) -> Self:
        return cls(f"calls the unknown function {quoted(name)}.", name)


class NotLinear(EntryError):
    """An expression multiplies or divides variables. It might be linear if the suspects were constants."""

    def __init__(self, message: str, suspects: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.suspects = tuple(suspects)


class TooMuchWork(TooLarge):
    """The text as a whole takes more calculation than its length warrants."""

    offset = 0  # of the statement in which the work ran out


class Refusal(DesignError):
    """Something at this offset of the prepared text cannot be read. The reader makes a `ParseError` of it."""

    def __init__(self, message: str, offset: int, cause: EntryError | None = None) -> None:
        super().__init__(message)
        self.offset, self.cause = offset, cause

    def detached(self) -> Refusal:
        """Return a copy to keep or to raise again. A traceback would hold on to the whole program."""
        copy = type(self).__new__(type(self), *self.args)
        vars(copy).update(vars(self))
        if self.cause:
            self.cause.__traceback__ = self.cause.__context__ = None
        return copy


class Unread(DesignError):
    """A text gave no design. The error keeps what was learnt of the text, so that the user can go on."""

    language = ""
    candidates: tuple[Candidate, ...] = ()
    clickable: tuple[Name, ...] = ()
    guesses: tuple[Guess, ...] = ()
    way_on = ""  # a sentence on what would help, which ends the message
    offer_probing = False  # whether calling the encoder would find what reading it did not

    def __str__(self) -> str:
        return f"{super().__str__()} {self.way_on}".rstrip()


class ParseError(Unread):
    """An error at a place in a text. `line` and `column` count from 1."""

    def __init__(self, message: str, text: str, offset: int, line: int | None = None) -> None:
        self.offset, self.line = offset, line or text.count("\n", 0, offset) + 1
        self.reason = message  # without the place
        self.column = offset - text.rfind("\n", 0, offset)
        super().__init__(f"Line {self.line}, column {self.column}: {message}")


class UnknownConstants(ParseError):
    """The text would read if these names were given values."""

    names: tuple[str, ...] = ()


class TooMuchToRead(ParseError, TooLarge):
    """The limit on work was reached at this place."""


class Undecided(ParseError):
    """The text has lost too much of its layout to be read. `guess` is the likeliest matrix, as plain text."""

    guess = ""


class NoMatrix(Unread):
    """Nothing in the text is a matrix of variables."""


class NoSuchMatrix(Unread):
    """The text does not have the number, the name or the lines that were asked for."""


class SeveralLanguages(Unread):
    """The text is valid in several languages, and gives different matrices in them."""

    def __init__(self, languages: Iterable[str]) -> None:
        self.languages, self.way_on = tuple(languages), "Choose the language."
        titles = " and as ".join(LANGUAGES[language] for language in self.languages)
        super().__init__(f"The text gives different matrices as {titles}.")


class SeveralMatrices(Unread):
    """No candidate is the one plausible result. `likely` has the numbers of the best, the likeliest first."""

    def __init__(self, candidates: tuple[Candidate, ...], likely: list[int]) -> None:
        self.candidates, self.likeliest = candidates, likely[0]
        self.descriptions = [candidate.description for candidate in candidates]
        numbers = list(dict.fromkeys([*likely, *range(1, len(candidates) + 1)]))
        listed = "; ".join(f"{number}: {self.descriptions[number - 1]}" for number in numbers[:_LISTED_MATRICES])
        more = "; …" if numbers[_LISTED_MATRICES:] else ""
        found = f"{len(numbers)} matrices" if numbers[1:] else "1 matrix, which does not look like a design"
        self.way_on = "Choose one by its number, or name the result."
        super().__init__(f"Found {found} ({listed}{more}).")


def quoted(text: str, most: int = 40) -> str:
    """Return a text for a message: in quotes, on one line, and cut to this many characters."""
    text = "".join(x if x.isprintable() else "�" for x in " ".join(text[: 4 * most].split()))
    return f"“{text[:most]}…”" if len(text) > most else f"“{text}”"
