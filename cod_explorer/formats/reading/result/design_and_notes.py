"""Makes the design of the finding that was picked, and lists every guess that went into it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Set

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.evaluation import literals
from cod_explorer.formats.reading.expressions.linear_forms import listed, shown
from cod_explorer.formats.reading.expressions.name_clashes import notes_on_fonts, notes_on_forms
from cod_explorer.formats.reading.expressions.naming import constant_name
from cod_explorer.formats.reading.expressions.values import MATRIX_AXES, Array, forms_in
from cod_explorer.formats.reading.options import EntryError, Options, Refusal
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.formats.reading.parsing import sentences
from cod_explorer.formats.reading.parsing.program import Arm, Assignment, Statement
from cod_explorer.formats.reading.result import numeric_designs
from cod_explorer.formats.reading.result.assembly import Assembly, BadEntry
from cod_explorer.formats.reading.result.choice import LineOf
from cod_explorer.formats.reading.result.findings import Finder, Finding
from cod_explorer.formats.reading.result.joined_vectors import orientation
from cod_explorer.formats.reading.result.variable_names import final_names, renamed
from cod_explorer.formats.reading.source.directives import Directives
from cod_explorer.model.core.design import Design

_LISTED_LINES = 6
_REAL_ARRAY = re.compile(
    r"=\s*(?:np|numpy)\.(?:zeros|empty)\((?!.*(?:complex|dtype|object|[0-9]j))"
    r"|dtype\s*=\s*['\"]?(?:np\.)?(?:float|int|double)(?!.*(?:complex|[0-9]j))"
)


class DesignAndNotes:
    """The last step for one finding: its matrix, the names of its variables, and the notes."""

    def __init__(
        self, finder: Finder, finding: Finding, options: Options, stated: Directives, line_of: LineOf
    ) -> None:
        assert finding.result
        self.finder, self.finding, self.line_of = finder, finding, line_of
        self.options, self.stated = options, stated
        self.result, self.trace, self.program = finding.result, finding.result.trace, finder.program
        self.statement = finding.last
        self.orientation: Guess | None = None  # whether joined vectors are the rows or the columns
        self.used = sorted((x for x in finding.result.used if isinstance(x, Assignment)), key=lambda x: x.number)
        self.tables = [table for x in self.used for table in x.tables]

    def design(self) -> tuple[Design, list[Guess]]:
        """Return the design and its guesses, or raise the refusal of the cell that is no entry of a design."""
        array, guesses, usage = self.matrix(), list(self.finding.guesses), self.trace.usage
        if not array.symbolic and (table := numeric_designs.signed_integers(array)):
            array = table
            guesses.append(numeric_designs.on_signed_integers(table))
        if self.program.is_parsed and (symbols := numeric_designs.with_bits_mapped(array)):
            array = symbols
            guesses.append(Guess("Each bit b that the cells map to ±(2b − 1) was read as one symbol"))
        names = final_names(array, self.trace, self.result.is_block)
        array = renamed(array, names)
        try:
            assembly = self.assembly(array, names, guesses)
            usage.require_clear_parts()
            guesses += self.guesses(set(names.values()), set(map(self.trace.unknowns.array_of, names)))
            return assembly.design(array), guesses
        except BadEntry as bad:
            raise self.in_entry(array, bad) from None
        except EntryError as error:
            cells = ((table, x) for table in self.tables for x in table.cells if re.search(r"[_^0-9,{]\s*[Ii]", x))
            if "I" in usage.parts and (place := next(cells, None)):
                raise literals.in_cell(*place, error, self.program.source.text) from None
            raise Refusal(f"the matrix {error}", self.statement.start) from None

    def assembly(self, array: Array, names: dict[str, str], guesses: list[Guess]) -> Assembly:
        """Carry over to the variables' final names whether they are conjugated, real or complex."""
        trace, usage, says = self.trace, self.trace.usage, self.trace.dependencies.says

        def among(old_names: Set[str]) -> set[str]:
            return {new for old, new in names.items() if {old, trace.unknowns.array_of(old)} & old_names}

        usage.conjugated = among(usage.conjugated) | (usage.conjugated - names.keys())
        if self.result.is_drawn:
            usage.conjugated |= {name for form in array.distinct for name, star in form.terms if star}
        usage.declared |= {new for old, new in names.items() if new != old and not old.isalnum()}
        usage.declared |= {x.name for x in self.used}
        drawn = {name for name, x in trace.stand_ins.items() if x.history.is_complex and not usage.conjugated}
        complex_names = says.complex | among(drawn | trace.joined.keys())
        return Assembly(self.stated, self.options, usage, says.real | among(trace.real), complex_names, guesses)

    def matrix(self) -> Array:
        """Return the result with two axes, and with joined vectors turned the right way."""
        algebra = self.trace.algebra
        try:
            array = algebra.array(self.result.value)
            cells = array.cells.squeeze() if array.shape[2:] else array.cells
            if cells.shape[2:] and cells.size and (cells == cells[:1]).all():  # a batch of equal pages
                cells = cells[0]
            if not cells.size:
                raise EntryError("is empty.")
            must_be_matrix = self.result.is_block or self.finding.versions[1:] or self.finding.gains
            if must_be_matrix and not Array(cells).is_matrix:
                for binding in self.trace.stand_ins.values():  # That it is unknown is then the better clue.
                    if binding.failure and binding.statement in self.finding.statements:
                        raise binding.failure.detached()
                raise EntryError(
                    "is only one row or column. Name a vector or a signal for each antenna or time slot."
                )
            array = array if array.cells.ndim == MATRIX_AXES else Array(algebra.matrix(Array(cells)))
        except EntryError as error:
            raise Refusal(f"the result {error}", self.statement.start, error) from None
        is_joined = bool(self.finding.versions[1:]) and not self.finding.gains
        if is_joined:
            self.orientation = orientation(array, self.finding.name, self.options.vectors)
        return Array(array.cells.T) if self.orientation and self.orientation.value == "rows" else array

    def in_entry(self, array: Array, bad: BadEntry) -> Refusal:
        """Return the refusal of a bad entry, at its cell in the text if the matrix stands there as it is."""
        plain = array.scaled[1] if array.scaled and bad.form not in array.distinct else array
        r, c = (int(x[0]) for x in np.nonzero(np.atleast_2d(plain.cells) == bad.form))
        text, tables = self.program.source.text, self.statement.tables
        shapes = {(len(table.rows), len(row.cells)) for table in tables for row in table.rows}
        is_as_written = len(tables) == 1 and shapes == {plain.shape}
        if is_as_written and not re.search(r"['T^]", text[tables[0].stop : self.statement.stop]):
            return literals.in_cell(tables[0], tables[0].rows[r].cells[c], bad.error, text)
        return Refusal(f"row {r + 1}, column {c + 1} of the result {bad.error}", self.statement.start, bad.error)

    def lines(self, statements: Iterable[Statement]) -> str:
        """Return the lines of these statements in words."""
        lines = sorted({self.line_of(x.start) for x in statements})
        if len(lines) > _LISTED_LINES:
            return f"{len(lines)} lines from {lines[0]} to {lines[-1]}"
        return f"line{'s' if lines[1:] else ''} {', '.join(map(str, lines))}"

    def guesses(self, names: set[str], arrays: set[str]) -> Iterator[Guess]:
        """Yield the guesses, given the names of the variables and the arrays that they are items of."""
        yield from dict.fromkeys(guess for table in self.tables for guess in table.guesses)
        if any("" in table.cells for table in self.tables):
            yield Guess("Empty cells were read as 0")
        yield from self.on_finding()
        yield from self.on_unseen()
        if self.result.is_block:
            yield Guess("The text repeats one block for each set of symbols. That block was read")
        yield from self.on_values(names, arrays)
        cells = " ".join(dict.fromkeys(cell for table in self.tables for cell in table.cells))
        formulas = " ".join(x.value.children[0].text for x in self.used if x.value.data == "written")
        notes = [*notes_on_forms(self.trace.usage.forms, names), *notes_on_fonts(f"{cells} {formulas}")]
        yield from (Guess(note.removesuffix(".")) for note in notes)
        if self.program.dialect.prose:
            yield from self.on_prose(names, cells)

    def on_finding(self) -> Iterator[Guess]:
        """Yield the guesses on where the matrix was found, and how it was put together."""
        finding = self.finding
        if len({x.start for x in self.used}) > 1:
            yield Guess(f"{finding.name or 'The matrix'} was worked out from {self.lines(self.used)}")
        if finding.gains:
            verb = "were" if finding.versions[1:] else "was"
            what = f"{finding.name} {verb} read as received through the gains {', '.join(finding.gains)}"
            yield Guess(what, "and terms without a gain as noise", "channel", ",".join(finding.gains))
        elif self.orientation:
            yield self.orientation
        if finding.is_contradicted:
            yield Guess("Other lines add to these or treat them unlike, so the program may send another matrix")
        if arms := [x for x in finding.first.blocks if isinstance(x, Arm)]:
            yield Guess(f"It stands under a condition ({self.lines(arms)}), which was taken to hold")
        in_python = self.used if self.program.dialect is dialects.PYTHON else []
        floats = [x for x in in_python if _REAL_ARRAY.search(self.program.text_of(x)[:200])]
        if floats and any(star for form in forms_in(self.result.value) for _, star in form.terms):
            what = f"The array of {self.lines(floats)} was read as complex"
            yield Guess(f"{what}. NumPy makes it real, and drops the imaginary parts")

    def on_values(self, names: set[str], arrays: set[str]) -> Iterator[Guess]:
        """Yield the guesses on which names are variables, and on the values of the others."""
        trace, (size, value) = self.trace, self.trace.unknowns.trial.small
        if trace.unknowns.scales:
            yield Guess("An unknown factor that all entries share was taken as 1")
        if size:
            what = f"The unknown size {size} was taken as {value}"
            yield Guess(what, "the least with which the sizes fit", "values", (size, str(value)))
        if stand_ins := [x.statement for name, x in trace.stand_ins.items() if name in arrays and x.statement]:
            what = listed(list(dict.fromkeys(shown(name) for name in trace.stand_ins if name in arrays)))
            yield Guess(
                f"Read as variables, whatever values the text gives them: {what} ({self.lines(stand_ins)})"
            )
        if trace.assumed.symbols:
            what = f"The text tries numbers for its variables ({listed(sorted(names))})"
            yield Guess(f"{what}. Those numbers were left out")
        for name, text in self.options.values:
            if constant_name(name) in trace.given:
                what = f"The constant {constant_name(name)} was set to {text}"
                yield Guess(what, "as asked", "values", (name, text))
        for late in (x for x in self.used if x.name in trace.assumed.wanted):
            what = f"The value of {late.name} was taken from {self.lines([late])}"
            yield Guess(what, "since it must be a constant")

    def on_unseen(self) -> Iterator[Guess]:
        """Point out code outside the text that acts in a function that is used, or after a line that is."""
        starts: dict[Statement | None, int] = {x.scope: x.start for x in reversed(self.used)}
        around = [x for x in self.program.unseen if x.scope in starts]
        for unseen in [x for x in around if x.scope or x.offset > starts[None]][:_LISTED_LINES]:
            yield Guess(
                f"Not followed, and taken to change nothing: {unseen.what} (line {self.line_of(unseen.offset)})"
            )

    def on_prose(self, names: set[str], cells: str) -> Iterator[Guess]:
        """Yield the guesses on the sentences around a formula: remarks, doubts and primes."""
        says, text, dialect = self.trace.dependencies.says, self.program.source.text, self.program.dialect
        about = [x for x in self.finder.versions.assignments if x.name in names or x.name[-1:] in ("*", "′")]
        kept = set(self.trace.joined) | {alias for alias, _ in self.trace.aliases.values()}
        for remark in [x for x in about if x not in self.trace.used and x.name not in kept][:3]:
            what = f"Taken for a remark, and not for a definition: {remark.name} = … ({self.lines([remark])})"
            is_constant = not remark.reads and remark.value.data == "written"
            yield Guess(what, "", *(("values", (remark.name, "")) if is_constant else ()))
        yield from sentences.doubts_on(text, self.statement, says)
        has_prime = dialect is dialects.LATEX and "'" in cells and not says.prime_is_transpose
        if has_prime and not any("′" in x.name for x in self.used):
            yield Guess("A prime on a variable was read as its conjugate")
