"""Decides the language of a text, and hands it to a `Reader`. `reader.py` tells the path from there."""

from __future__ import annotations

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from cod_explorer.formats.conventions import MAX_TEXT
from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.values import Algebra
from cod_explorer.formats.reading.options import (
    NoMatrix,
    NoSuchMatrix,
    Options,
    ParseError,
    Refusal,
    SeveralLanguages,
    Unread,
)
from cod_explorer.formats.reading.outcome import Candidate, Guess, Reading
from cod_explorer.formats.reading.parsing import languages
from cod_explorer.formats.reading.parsing.program import Program
from cod_explorer.formats.reading.reader import Reader
from cod_explorer.formats.reading.source import comments, directives, notebooks
from cod_explorer.formats.reading.source.decoding import as_plain_text
from cod_explorer.model.core import limits
from cod_explorer.model.core.errors import DesignError, TooLarge

_LINES_AROUND = 100  # that a text may have besides the rows of the largest matrix


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause Python's collector of cycles, whose passes over a long program's trees free nothing.

    They would make the time grow faster than the text. The limit on work bounds the garbage that waits meanwhile.
    """
    was_running = gc.isenabled()  # The window keeps it off, and collects on its own thread.
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@_collector_paused()
def reading_of(text: str, options: Options, suffix: str = "", for_display: bool = True) -> Reading:
    """Return the design in a text. `suffix` is that of its file, if it has one."""
    readers = _Readers(text, options, suffix)
    with readers.algebra.counting_scalars():
        reader = readers.best()
        in_prose = readers.of_prose_beside(reader) if options.matrix and not reader.is_pointed else None
        if in_prose and options.matrix and options.matrix > len(reader.numbered):
            return _reading_in_prose(reader, in_prose, options.matrix, for_display)
        try:
            return reader.reading(for_display)
        except ParseError as error:
            if not reader.program.stars_multiply:
                raise
            with suppress(Unread):  # In [x* y; …] the star may also conjugate.
                return readers.by_light_parser(stars_multiply=False).reading(for_display)
            raise error from None


@_collector_paused()
def candidates_of(text: str, options: Options, suffix: str = "") -> tuple[Candidate, ...]:
    """Return every candidate of a text, each with its design or its refusal."""
    readers = _Readers(text, replace(options, matrix=None, result=None, channel=None, lines=None), suffix)
    with readers.algebra.counting_scalars():
        try:
            reader = readers.best()
            return _listing(reader, readers.of_prose_beside(reader), with_designs=True)
        except NoMatrix:
            return ()


def _listing(reader: Reader, in_prose: Reader | None, with_designs: bool) -> tuple[Candidate, ...]:
    """List the candidates of a program, and after them those of its prose."""
    found = reader.listing(with_designs) + (in_prose.listing(with_designs) if in_prose else ())
    return tuple(replace(candidate, number=number) for number, candidate in enumerate(found, 1))


def _reading_in_prose(reader: Reader, in_prose: Reader, number: int, for_display: bool) -> Reading:
    """Read the matrix of a program's prose that has this number among all candidates."""
    candidates = _listing(reader, in_prose, with_designs=False)
    if number > len(candidates):
        raise NoSuchMatrix(f"There is no matrix {number}: the text holds {len(candidates)}.")
    in_prose.options = replace(in_prose.options, matrix=number - len(reader.numbered))
    try:
        found = in_prose.reading(for_display)
    except Unread as error:
        error.candidates, error.guesses = candidates, ()
        raise
    numbers = tuple((x.description, x.number) for x in candidates)
    guesses = [x for x in found.guesses if x.option not in ("matrix", "language")]
    guesses.append(Guess(f"Read matrix {number} of {len(candidates)}", "as asked", "matrix", number, numbers))
    design = found.design.but(notes=tuple(x.note for x in guesses if x.noted))
    return replace(found, design=design, candidates=candidates, chosen=number, guesses=tuple(guesses))


class _Readers:
    """Makes the readers of one text, one for each language that it may be in. They share one limit on work."""

    def __init__(self, text: str, options: Options, suffix: str) -> None:
        if len(text) > MAX_TEXT:
            raise TooLarge(
                f"The text has {len(text):,} characters. Up to {MAX_TEXT:,} are read; use .json or .npz."
            )
        self.text = as_plain_text(text).replace("\ufeff", " ").removesuffix("\x1a")
        if (lines := len(re.findall(r"\S.*", self.text))) > limits.MAX_SIDE + _LINES_AROUND:
            raise TooLarge(f"The text has {lines:,} lines. Up to {limits.MAX_SIDE:,} rows fit.")
        self.stated, self.body = directives.take(self.text)
        self.options = options if options.units is not None else replace(options, units=self.stated.units)
        self.language_of_suffix = languages.OF_SUFFIX.get(suffix.lower())
        self.algebra = Algebra(len(self.text))

    def of(self, program: Program, why: str = "by its signs") -> Reader:
        """Return the reader of a program. `why` is the reason for its language."""
        why = "as asked" if self.options.language else why
        return Reader(self.text, program, why, self.options, self.stated, self.algebra)

    def best(self) -> Reader:
        """Decide the language. The user's choice wins, then the extension, then the parser that accepts it."""
        try:
            parsed = [] if languages.is_lone_matrix(self.body) else self.by_real_parsers()
        except Refusal as refusal:
            raise ParseError(str(refusal), self.text, refusal.offset) from None
        found = [reader for reader in parsed if reader.has_matrix] if parsed[1:] else parsed
        is_open = any(reader.finder.has_given_up for reader in parsed if reader not in found)
        if (found and is_open) or (found[1:] and len({reader.likeliest[0].key for reader in found}) > 1):
            raise SeveralLanguages(reader.program.dialect.name for reader in parsed)
        if found and ((found[0].is_pointed and found[0].is_program) or found[0].has_matrix):
            return found[0]
        if not (programs := [reader for reader in parsed if reader.is_program]):
            return self.by_light_parser()
        with suppress(DesignError):
            if not programs[0].survey.findings and (reader := self.of_comments()).has_rows and reader.has_matrix:
                return reader
        return programs[0]

    def by_real_parsers(self) -> list[Reader]:
        """Return the reader for the language that is asked for or named, or else for each that parses the text."""
        language = self.options.language or self.language_of_suffix
        if language in languages.PARSED and (
            program := languages.by_real_parser(self.body, language, forgiving=True)
        ):
            reader = self.of(program, "as the file's extension says")
            if self.options.language or (
                not languages.looks_foreign(self.body) and (reader.is_program or reader.has_matrix)
            ):
                return [reader]
        if self.options.language:
            return []
        return [self.of(program, "whose parser accepts it") for program in languages.as_pasted(self.body)]

    def by_light_parser(self, stars_multiply: bool = True) -> Reader:
        """Return the reader of what stands outside the comments, or of the comments if only they hold a matrix."""
        if comments.is_all_marked(self.body) or not (program := self.light_program(stars_multiply)):
            return self.of_comments(stars_multiply)
        reader = self.of(program)
        with suppress(DesignError):
            if not reader.has_rows and (marked := comments.marked_lines(self.body)).strip():
                commented = None if reader.has_matrix else languages.by_light_parser(marked, None, False)
                if commented and self.of(commented).has_rows:
                    return self.of_comments(stars_multiply)
        return reader

    def of_comments(self, stars_multiply: bool = True) -> Reader:
        """Return the reader of the text without its comment marks. This is the last resort."""
        if not (program := self.light_program(stars_multiply, without_marks=True)):
            error = NoMatrix("No matrix was found." if self.text.strip() else "The text is empty.")
            error.language = self.options.language or "plain"
            raise error
        reader = self.of(program)
        reader.is_commented = True
        return reader

    def of_prose_beside(self, reader: Reader) -> Reader | None:
        """Return the reader of the LaTeX in a Python program's comments, which a notebook's Markdown becomes."""
        is_python = reader.program.is_parsed and reader.program.dialect is dialects.PYTHON
        if is_python and notebooks.MATRIX_IN_PROSE.search(self.body):
            with suppress(ParseError):  # The code is read all the same.
                program = languages.by_light_parser(notebooks.prose_of(self.body), dialects.LATEX, False)
                return self.of(program) if program else None
        return None

    def light_program(self, stars_multiply: bool, without_marks: bool = False) -> Program | None:
        """Return the text as the light parsers see it, or None if they find no matrix."""
        text, dialect = self.body, dialects.BY_NAME.get(self.options.language or "")
        if (
            not dialect
            and self.language_of_suffix == "julia"
            and dialects.dialect_of_code(text) is dialects.MATLAB
        ):
            dialect = dialects.JULIA  # The two look alike.
        program = languages.by_light_parser(text, dialect, self.stated.entries_only, without_marks, stars_multiply)
        if program is None and self.stated.units is False:  # A text that speaks of its variables is not all prose.
            return languages.by_light_parser(text, dialect, True, without_marks, stars_multiply)
        return program
