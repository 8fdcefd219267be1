"""Takes a text that has been parsed in one language to its matrix.

1. `text.py` has decided the language, and `parsing` has made a `Program` of the text: a list of statements.
2. `result.versions` lists each version of each name. Any of them may be the design.
3. `result.choice` picks the one that the user points at. Otherwise `result.survey` works out all that may arrange
   symbols, `result.plausibility` ranks them, and the only plausible one is picked.
4. To work one out, `evaluation.slicing` finds the statements that it depends on, and
   `evaluation.interpreter` follows those on linear forms. `result.trials` does that at two lengths of a stream,
   and keeps the block that repeats.
5. `result.design_and_notes` names the variables, makes the design, and lists what was guessed.

The reader leads through these steps, numbers the candidates, and gives each refusal its line and a way on.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property

from cod_explorer.formats.reading.entry import constant_of
from cod_explorer.formats.reading.evaluation.names import Assumptions
from cod_explorer.formats.reading.evaluation.slicing import Dependencies
from cod_explorer.formats.reading.expressions.functions import TABLE
from cod_explorer.formats.reading.expressions.naming import IN_PROSE, Known, constant_name, read_name
from cod_explorer.formats.reading.expressions.values import Algebra, is_symbolic
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.options import (
    LANGUAGES,
    NoMatrix,
    NoSuchMatrix,
    Options,
    ParseError,
    Refusal,
    SeveralMatrices,
    TooMuchToRead,
    TooMuchWork,
    UnknownConstants,
    Unread,
)
from cod_explorer.formats.reading.outcome import Candidate, Guess, Name, Reading, Span
from cod_explorer.formats.reading.parsing.program import Assignment, Program
from cod_explorer.formats.reading.result import assembly, choice
from cod_explorer.formats.reading.result.design_and_notes import DesignAndNotes
from cod_explorer.formats.reading.result.findings import Finder, Finding, Rank
from cod_explorer.formats.reading.result.joined_vectors import orientation
from cod_explorer.formats.reading.result.survey import Survey
from cod_explorer.formats.reading.result.variables_and_constants import NeedsValues
from cod_explorer.formats.reading.result.versions import Versions
from cod_explorer.formats.reading.source.directives import Directives
from cod_explorer.formats.reading.source.preparation import located
from cod_explorer.formats.reading.tables import labels
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError

_LONGEST_SHOWN = 300_000  # characters, beyond which no editor shows the text for the user to click in
_POINT = "Name the result, or choose its lines."
_PROBE = "If the program cannot be followed, probe its encoder."


class Reader:
    """Reads one program. `why` is the reason for its language, and `stated` is what its comments declare."""

    def __init__(
        self, text: str, program: Program, why: str, options: Options, stated: Directives, algebra: Algebra
    ) -> None:
        self.text, self.program, self.why, self.options, self.stated = text, program, why, options, stated
        self.is_commented = self.for_display = False
        self.assignments = [x for x in program.statements if isinstance(x, Assignment)]
        self.tables = [table for x in self.assignments for table in x.tables if table.rows]
        for table in self.tables:
            if table.may_have_labels or table.is_two_dimensional or not self.tables[1:]:
                labels.trim(table, options)
        values = {constant_name(name): constant_of(name, value) for name, value in options.values}
        with self.placing_errors(surveyed=False):
            versions = Versions(Dependencies(program, algebra), bool(stated.names))
        self.finder = Finder(versions, Assumptions(options.units, known=Known(stated.names), values=values))
        self.survey = Survey(self.finder, versions.all)

    @property
    def is_pointed(self) -> bool:
        return bool(self.options.result or self.options.lines or self.options.channel)

    @property
    def has_rows(self) -> bool:
        """Whether the text writes out a matrix of several rows and columns."""
        return any(table.rows[1:] and table.is_two_dimensional for table in self.tables)

    @property
    def is_program(self) -> bool:
        """Whether it is a program of some length, not some lines that its parser happens to accept."""
        named = [
            x
            for x in self.program.statements
            if not isinstance(x, Assignment) or x.name or x.value.data in ("apply", "invoke")
        ]
        return 2 * len(named) > len(self.program.statements) and (len(named) > 3 or self.is_pointed)

    @cached_property
    def has_matrix(self) -> bool:
        """Whether the text, in this language, has something that may be a design."""
        return any(
            x.rank >= Rank.DOUBTFUL or (x.array and x.array.is_matrix and (x.array.symbolic or x.table))
            for x in self.likeliest
        )

    @cached_property
    def likeliest(self) -> list[Finding]:
        """The findings that may be the design if the user points at nothing, the likeliest first."""
        with self.placing_errors(surveyed=False):
            return choice.unaided(self.survey, self.options, self.text)

    def reading(self, for_display: bool) -> Reading:
        """Return the design. With `for_display`, add what a user needs to point at another."""
        self.for_display = for_display
        with self.placing_errors():
            finding = self.chosen()
            if (finding.failure and not finding.guesses) or (
                finding.result and not is_symbolic(finding.result.value)
            ):
                self.finder.second_try(finding)
            if finding.failure:
                raise self.with_way_on(finding, finding.failure)
            design, guesses = self.description(finding).design()
        assert finding.result
        candidates, trace = self.listing_if_affordable(), finding.result.trace
        number = self.number_of(finding) if candidates else None
        guesses += self.guesses(finding, number, candidates)
        used = sorted({self.origin((x.start, x.stop)) for x in finding.result.used})
        design = design.but(notes=tuple(dict.fromkeys(guess.note for guess in guesses if guess.noted)))
        language, constants = self.program.dialect.name, tuple(sorted(trace.given))
        return Reading(
            design, language, tuple(used), candidates, number, tuple(guesses), self.clickable(), constants
        )

    def description(self, finding: Finding) -> DesignAndNotes:
        return DesignAndNotes(self.finder, finding, self.options, self.stated, self.line_of)

    def chosen(self) -> Finding:
        """Return the finding that the options ask for, or the only plausible one. Raise if there is none."""
        if self.is_pointed:
            likeliest = choice.pointed_at(self.finder, self.options, self.line_of)
        elif self.options.matrix is not None:
            if not 1 <= self.options.matrix <= len(self.numbered):
                raise NoSuchMatrix(
                    f"There is no matrix {self.options.matrix}: the text holds {len(self.numbered)}."
                )
            return self.numbered[self.options.matrix - 1]
        else:
            likeliest = self.likeliest
        if not likeliest:
            error = (NoSuchMatrix if self.is_pointed else NoMatrix)(
                f"No matrix was found{' there' * self.is_pointed}."
            )
            error.way_on = _POINT if self.program.statements[1:] else ""
            raise error
        if likeliest[1:] or not (self.is_pointed or choice.is_safe(self.survey, likeliest[0])):
            numbers = [self.number_of(finding) for finding in likeliest]
            if None in numbers:
                lines = ", ".join(str(self.line_of(x.first.start)) for x in likeliest[:8])
                error = NoSuchMatrix(f"That gives different matrices at the lines {lines}.")
                error.way_on = "Choose the lines too."
                raise error
            raise SeveralMatrices(self.listing(), list(dict.fromkeys(filter(None, numbers))))
        return likeliest[0]

    @cached_property
    def numbered(self) -> list[Finding]:
        """The candidates by number: first the matrices that are written out, in order, then other results."""
        likeliest = self.likeliest
        if any(x.guesses and not x.table and x not in self.survey.findings for x in likeliest[:1]):
            return likeliest  # It is a sum over dispersion matrices.
        has_variables = any(x.rank for x in self.survey.findings)
        written = [x for x in self.survey.findings if x.table and (x.table.has_variables or not has_variables)]
        written = [
            x for x in written if x.table and (x.table.is_two_dimensional or x.rank or not self.program.is_parsed)
        ]
        ends = {x.last for x in written}
        return written + [x for x in likeliest if x.versions[1:] or x.gains or x.last not in ends]

    def number_of(self, finding: Finding) -> int | None:
        """Return the number of a finding among the candidates, or of the last one that ends where it does."""
        if finding in self.numbered:
            return self.numbered.index(finding) + 1
        ends = {version.last for version in finding.versions}
        places = [i for i, x in enumerate(self.numbered, 1) if {version.last for version in x.versions} == ends]
        return places[-1] if places else None

    def listing(self, with_designs: bool = False) -> tuple[Candidate, ...]:
        """Return the candidates as the user sees them."""
        found, likeliest = [], set(self.likeliest)
        for number, finding in enumerate(self.numbered, 1):
            design, table = self.design_of(finding) if with_designs else None, finding.table
            span = self.origin((table.start, table.stop) if table else (finding.last.start, finding.last.stop))
            line = self.line_of(table.rows[0].offset if table else finding.first.start)
            text, size = self.text[slice(*span)], design.shape if design else self.size_of(finding)
            refusal = finding.failure and self.error(finding.failure)
            is_plausible = finding in likeliest or (finding.rank is Rank.DESIGN and not finding.is_built_on)
            found.append(Candidate(number, finding.name, line, span, text, size, design, refusal, is_plausible))
        return tuple(found)

    def size_of(self, finding: Finding) -> tuple[int, int] | None:
        """Return the numbers of rows and columns that a finding has, or else that its table is written with."""
        array, table = finding.array, finding.table
        if not array or len(array.shape) != 2:
            return (len(table.rows), len(table.rows[-1].cells)) if table else None
        are_rows = (
            finding.versions[1:]
            and not finding.gains
            and orientation(array, "", self.options.vectors).value == "rows"
        )
        return (array.shape[1], array.shape[0]) if are_rows else (array.shape[0], array.shape[1])

    def listing_if_affordable(self) -> tuple[Candidate, ...]:
        """List the candidates, or none if that is too much work.

        What the user points at does not depend on the rest of the text.
        """
        with suppress(DesignError):
            return self.listing() if self.for_display or not self.is_pointed else ()
        return ()

    def design_of(self, finding: Finding) -> Design | None:
        """Return the design of a finding for a listing. If it has none, record why."""
        with self.placing_errors(surveyed=False):
            try:
                if finding.result and not is_symbolic(finding.result.value):
                    self.finder.worked_out(finding, tries_numbers=True)
                if finding.result:
                    design, guesses = self.description(finding).design()
                    return design.but(notes=tuple(guess.note for guess in guesses if guess.noted))
            except Refusal as refusal:
                finding.failure = refusal.detached()
        return None

    def guesses(
        self, finding: Finding | None, number: int | None, candidates: tuple[Candidate, ...]
    ) -> Iterator[Guess]:
        """Yield the guesses about the text as a whole."""
        language, is_lone = self.program.dialect.name, not self.program.statements[1:]
        settings = tuple((title, name) for name, title in LANGUAGES.items())
        what = f"The text was read as {LANGUAGES[language]}"
        yield Guess(
            what, self.why, "language", language, settings, noted=not is_lone and not self.program.dialect.prose
        )
        yield from map(Guess, self.program.source.notes)
        if self.is_commented:
            yield Guess("The comment mark on each line was ignored")
        if candidates[1:] and not self.is_pointed:
            why = "as asked" if self.options.matrix else "since no other is a plausible result"
            numbers = tuple((x.description, x.number) for x in candidates)
            yield Guess(
                f"Read matrix {number} of {len(candidates)}", why, "matrix", number, numbers, noted=bool(number)
            )
        if not finding or not finding.result or self.is_pointed:
            return
        used = {table for x in finding.result.trace.used for table in getattr(x, "tables", ())}
        if not candidates[1:] and (unused := sum(table.sure and table not in used for table in self.tables)):
            yield Guess(
                f"Skipped {unused} other {'matrices' if unused > 1 else 'matrix'} of constants, or of one line"
            )
        if uses := [x for x in self.survey.ranking.uses if x.number > finding.last.number]:
            yield Guess(f"Not followed, as a use of the design: {self.description(finding).lines(uses)}")

    def with_way_on(self, finding: Finding, failure: Refusal) -> ParseError:
        """Return the error of a finding, with a sentence on what would help."""
        error = self.error(failure)
        others = [] if self.is_pointed else self.numbered
        inputs = [x for x in others if x.result and x.rank is Rank.DESIGN and x.last in finding.needs]
        if inputs and not finding.table:
            error.way_on = (
                f"To read {inputs[-1].name or 'the matrix'} itself, choose matrix {self.number_of(inputs[-1])}."
            )
        elif self.program.is_parsed and len(finding.needs) > 1 and not isinstance(error, UnknownConstants):
            error.way_on = f"{_POINT} {_PROBE}"
        return error

    def error(self, refusal: Refusal) -> ParseError:
        """Return a refusal with its line and column in the text as the user gave it."""
        line = self.line_of(refusal.offset)
        error = located(refusal, self.program.source, self.text, line)
        if isinstance(refusal, NeedsValues):
            error = UnknownConstants(str(refusal), self.text, error.offset, line)
            error.names = refusal.names
        return error

    @contextmanager
    def placing_errors(self, surveyed: bool = True) -> Iterator[None]:
        """Give a refusal its line, and with `surveyed` all that the user needs to go on from it."""
        try:
            try:
                yield
            except Refusal as refusal:
                raise self.error(refusal) from None
            except TooMuchWork as work:
                error = TooMuchToRead(str(work), self.text, self.program.source.origin(work.offset))
                error.way_on = f"{_POINT} {_PROBE}" if self.program.is_parsed else ""
                raise error from None
        except Unread as error:
            error.language, error.offer_probing = self.program.dialect.name, self.program.is_parsed
            if surveyed:
                error.candidates, error.clickable = self.listing_if_affordable(), self.clickable()
                of_tables = [guess for table in self.tables[:1] for guess in table.guesses]
                of_names = assembly.choices_on_names(self.options, self.options.units is not False)
                error.guesses = (*self.guesses(None, self.options.matrix, error.candidates), *of_tables, *of_names)
            raise

    @cached_property
    def line_starts(self) -> list[int]:
        return [found.end() for found in re.finditer("\n", self.text)]

    def line_of(self, offset: int) -> int:
        """Return the line of an offset in the prepared text."""
        return bisect_right(self.line_starts, self.program.source.origin(offset)) + 1

    def origin(self, span: Span) -> Span:
        """Return where a stretch of the prepared text stands in the original."""
        return self.program.source.origin(span[0]), self.program.source.origin(span[1], end=True)

    def clickable(self) -> tuple[Name, ...]:
        """Return each place where a name is set, or is used without being a known function."""
        word = re.compile(IN_PROSE if self.program.dialect.prose else r"(?<![\w.])[^\W\d]\w*(?:\.[^\W\d]\w*)*")
        stretches: dict[Span, tuple[set[str], set[str]]] = {}  # each with the names that it sets and reads
        for statement in self.program.statements if self.for_display and len(self.text) <= _LONGEST_SHOWN else ():
            own, reads = stretches.setdefault((statement.start, statement.stop), (set(), set()))
            own.add(statement.name)
            reads.update(name for name in statement.reads if name not in TABLE and name not in FUNCTIONS)
        found = []
        for span, (own, reads) in stretches.items():
            for match in word.finditer(self.program.source.text, *span):
                name = match[0] if self.program.is_parsed else read_name(match[0])
                name = name if name in own or name in reads else name.partition(".")[0]
                if name in own or name in reads:
                    found.append(Name(name, self.origin(match.span()), self.line_of(match.start()), name in own))
        return tuple(found)
