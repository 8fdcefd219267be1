"""Defines what reading a text gives: the design, the other candidates, and every guess that was made."""

from dataclasses import dataclass

from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError

Span = tuple[int, int]  # the offsets at which a stretch of text starts and stops
KINDS = (("Complex (COD)", Kind.COD), ("Real (HOD)", Kind.HOD), ("Real (OD)", Kind.OD))
LAYOUTS = (("k × p × n", "kpn"), ("p × n × k", "pnk"))
VECTORS = (("Time slots (rows)", "rows"), ("Antennas (columns)", "columns"))
PARTS = (("z·A + z*·B", False), ("Re z·A + i·Im z·B", True))


@dataclass(frozen=True)
class Guess:
    """One thing that the reader decided. A design's notes and the window's controls are made of these."""

    what: str
    why: str = ""
    option: str | None = None  # the field of `Options` that decides it otherwise, if there is one
    value: object = None  # the setting of that field which gives this reading
    alternatives: tuple[tuple[str, object], ...] = ()  # every setting with its label, the chosen one included
    noted: bool = True  # False if it is too plain to deserve a note

    @property
    def note(self) -> str:
        return f"{self.what}, {self.why}." if self.why else f"{self.what}."


@dataclass(frozen=True)
class Candidate:
    """A value of the text that may be the design. The option `matrix` takes its number."""

    number: int
    name: str
    line: int
    span: Span
    text: str
    size: tuple[int, int] | None
    design: Design | None = None  # Only a listing makes the design of every candidate.
    refusal: DesignError | None = None
    plausible: bool = True  # False for a vector, a channel, or a part of another candidate

    @property
    def description(self) -> str:
        size = f"{self.size[0]:,} × {self.size[1]:,}" if self.size else ""
        return f"{', '.join(filter(None, [self.name, size])) or 'the expression'} at line {self.line}"


@dataclass(frozen=True)
class Name:
    """A place where a name stands, which the user may point at."""

    name: str
    span: Span
    line: int
    is_set: bool  # True where it is assigned, or names a function


@dataclass(frozen=True)
class Reading:
    """A design, and how it came from its text."""

    design: Design
    language: str = ""
    used: tuple[Span, ...] = ()  # the stretches of the text that the design depends on
    candidates: tuple[Candidate, ...] = ()
    chosen: int | None = None  # the number of the candidate that was read
    guesses: tuple[Guess, ...] = ()
    clickable: tuple[Name, ...] = ()
    constants: tuple[str, ...] = ()  # the given values that the design depends on
