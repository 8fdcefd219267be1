"""One attempt to read a source, with all that the reading dialog shows of it. It runs on a worker, without Qt."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field, replace

from cod_explorer.formats import files
from cod_explorer.formats.reading.options import ParseError, SeveralMatrices, Unread
from cod_explorer.formats.reading.outcome import Candidate, Guess, Name, Reading, Span
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.state.document import Origin
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError

_WIDE_LETTER = re.compile("[\U00010000-\U0010ffff]")  # such as 𝑥, which takes two places in Qt


@dataclass(frozen=True)
class TextMarks:
    """What to mark in a text, at Qt's positions and in their order."""

    used: list[Span] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    fault: int | None = None


@dataclass(frozen=True)
class Attempt:
    """It has a design, or an error, or both if the design is only the likeliest of several."""

    origin: Origin
    design: Design | None = None
    picture: pictures.Picture | None = None
    error: DesignError | None = None
    language: str = ""
    candidates: tuple[Candidate, ...] = ()
    chosen: int | None = None
    guesses: tuple[Guess, ...] = ()
    marks: TextMarks = field(default_factory=TextMarks)


def _read(origin: Origin) -> Reading:
    if origin.text is not None:
        return files.reading(origin.text, origin.options, origin.suffix)
    assert origin.path
    return files.reading_of_file(origin.path, origin.options)


def attempt(origin: Origin) -> Attempt:
    """Read a text for the dialog. If it has several plausible matrices, show the likeliest beside the question."""
    try:
        reading = _read(origin)
    except SeveralMatrices as several:
        options = replace(origin.options, matrix=several.likeliest)
        is_plausible = any(x.plausible and x.number == several.likeliest for x in several.candidates)
        if not is_plausible or options.result or options.lines or options == origin.options:
            return _failed(origin, several)
        likeliest = attempt(replace(origin, options=options))
        return replace(likeliest, error=likeliest.error or several.with_traceback(None))
    except Unread as error:
        return _failed(origin, error)
    marks = _marks(origin.text or "", reading.used, reading.clickable, None)
    told = {guess.note for guess in reading.guesses}
    remarks = (Guess(note.removesuffix(".")) for note in reading.design.notes if note not in told)  # of arrays
    found = reading.language, reading.candidates, reading.chosen, (*reading.guesses, *remarks)
    return Attempt(origin, reading.design, pictures.of_design(reading.design), None, *found, marks)


def _failed(origin: Origin, error: Unread) -> Attempt:
    marks = _marks(origin.text or "", (), error.clickable, error.offset if isinstance(error, ParseError) else None)
    found = error.language, error.candidates, origin.options.matrix, error.guesses
    return Attempt(origin, None, None, error.with_traceback(None), *found, marks)


def _marks(text: str, used: tuple[Span, ...], names: tuple[Name, ...], fault: int | None) -> TextMarks:
    wide = [match.start() for match in _WIDE_LETTER.finditer(text)]

    def position(offset: int) -> int:
        return offset + bisect_left(wide, offset)

    stretches: list[Span] = []
    for start, stop in sorted((position(start), position(stop)) for start, stop in used):
        if stretches and start <= stretches[-1][1]:
            start, earlier_stop = stretches.pop()
            stop = max(stop, earlier_stop)
        stretches.append((start, stop))
    if wide:
        names = tuple(replace(x, span=(position(x.span[0]), position(x.span[1]))) for x in names)
    return TextMarks(stretches, sorted(names, key=lambda x: x.span), None if fault is None else position(fault))
