"""Reads a design from a file or a text, whichever format it is in."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from cod_explorer.formats import array_files, arrays, project, suffixes
from cod_explorer.formats.atomic import FileError
from cod_explorer.formats.conventions import MAX_TEXT
from cod_explorer.formats.latex_inputs import WholeText, with_inputs
from cod_explorer.formats.paper_files import is_pdf
from cod_explorer.formats.reading.options import Options, ParseError, SeveralMatrices
from cod_explorer.formats.reading.outcome import Candidate, Reading
from cod_explorer.formats.reading.source import notebooks
from cod_explorer.formats.reading.source.decoding import decode
from cod_explorer.model.core import edits, limits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.surrogates import well_formed

PathLike = str | os.PathLike[str]
Source = Design | tuple[str, list[str]]
_HEAD = 256  # bytes that tell what a file is
_JSON = re.compile(r'\s*\{\s*"[^"\n]*"\s*:')
_WRAPPING = re.compile(r"\ufeff*(?:\s*(?:```|//).*\n)*")  # a fence or comments, as around JSON pasted from a chat


def read_source(path: Path, options: Options) -> Source:
    """Return the design that a file gives at once, as a PDF does, or else its text to show, with notes on it."""
    source, _ = _source_at(path, options)
    if isinstance(source, tuple):
        return notebooks.as_program(source[0]), source[1]
    return source.design if isinstance(source, Reading) else source


def _source_at(path: Path, options: Options) -> tuple[Source | Reading, WholeText | None]:
    """Return what a file holds, and where each line comes from if it includes other files."""
    with opened(path) as file:
        source = _source_in(file, path.suffix.lower(), options)
    if path.suffix.lower() != suffixes.TEX or not isinstance(source, tuple):
        return source, None
    whole = with_inputs(path, source[0])
    notes = source[1] + whole.notes
    if not whole.files:
        return (source[0], notes), None
    return _own_reading((source[0], notes), whole, path, options) or (whole.text, notes), whole


def _own_reading(source: Source, whole: WholeText, path: Path, options: Options) -> Reading | None:
    """Give the design that a LaTeX file makes alone, if none is asked for and its included files hold others.

    There is none if those files change it, as by defining its blocks.
    """
    if options.matrix is not None or options.result or options.lines:
        return None
    with suppress(DesignError):
        own, found = _reading_of(source, options, path.suffix), candidates(whole.text, options, path.suffix)
        here = [x for x in found if whole.origins[x.line - 1][0] == path.name]
        if len(here) < len(found) and (same := next((x for x in here if x.design == own.design), None)):
            note = (
                f"This is the file's own matrix, number {same.number} of {len(found):,}. "
                "The files that it includes hold more, which scan lists."
            )
            return Reading(own.design.but(notes=(*own.design.notes, note)), own.language)
    return None


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """Open a file for its bytes, and turn any failure to read it into a `FileError`."""
    if "\0" in str(path):
        raise FileError(f"Could not read {path}. Its name holds a null byte.")
    with _naming_errors(str(path)), open(path, "rb") as file:
        yield file


def _source_in(file: IO[bytes], suffix: str, options: Options) -> Source | Reading:
    """Read an open file in one pass, since it may be a pipe."""
    head, size = file.read(_HEAD), os.fstat(file.fileno()).st_size
    if is_pdf(head, suffix):
        from cod_explorer.formats.pdf.designs import chosen_reading

        return chosen_reading(file, head, options)
    if reader := array_files.reader_for(suffix, head):
        if file.seekable():
            file.seek(0)
            return reader(file, size, options)
        with tempfile.TemporaryFile() as copy:
            return reader(copy, _copy_pipe(head, file, copy), options)
    is_json = _JSON.match(head.replace(b"\0", b"").decode("ascii", "ignore"))
    most = project.MAX_BYTES if is_json else 2 * MAX_TEXT
    data = b"" if size > most else head + file.read(most)
    if max(size, len(data)) > most:
        raise TooLarge(f"The file is too large. Up to {limits.in_bytes(most)} of this kind of text is read.")
    return decode(data)


@contextmanager
def _naming_errors(name: str) -> Iterator[None]:
    """Turn an error of the system into a `FileError` that names the file."""
    try:
        yield
    except (OSError, UnicodeEncodeError) as error:
        raise FileError(f"Could not read {name}. {getattr(error, 'strerror', None) or error}.") from error


def _copy_pipe(head: bytes, pipe: IO[bytes], copy: IO[bytes]) -> int:
    """Copy a pipe into a file, leave the copy at its start, and return its size."""
    size = copy.write(head)
    while piece := pipe.read(2**20):
        size += copy.write(piece)
        if size > array_files.MAX_FILE:
            raise TooLarge(f"The input is too large. Up to {limits.in_bytes(limits.MAX_DENSE_BYTES)} is read.")
    copy.seek(0)
    return size


def read_file(path: Path, options: Options) -> Design:
    """Return the design in a file of any format."""
    return reading_of_file(path, options).design


def reading_of_file(path: Path, options: Options) -> Reading:
    """Return the design in a file, with how it was found. An error names the included file at fault."""
    source, whole = _source_at(path, options)
    try:
        return _reading_of(source, options, path.suffix)
    except ParseError as error:
        if whole:
            name, line = whole.origins[min(error.line, len(whole.origins)) - 1]
            error.way_on = f"Without the included files, that is line {line} of {name}. {error.way_on}"
        raise
    except SeveralMatrices as error:
        if whole:
            error.way_on = f"These lines count the included files too; scan gives each one's file. {error.way_on}"
        raise


def reading_of_standard_input(options: Options) -> Reading:
    """Return the design on standard input, with how it was found."""
    if sys.stdin is None:
        raise FileError("Could not read standard input. It is closed.")
    with _naming_errors("standard input"):
        source = _source_in(sys.stdin.buffer, "", options)
    return _reading_of(source, options, "")


def _reading_of(source: Source | Reading, options: Options, suffix: str) -> Reading:
    """Finish reading what a file holds, and add the notes on its source."""
    if isinstance(source, Reading):
        return source
    if isinstance(source, Design):
        return Reading(source, "arrays", guesses=arrays.choices_on(source, options))
    found = reading(source[0], options, suffix, for_display=False)
    return replace(found, design=found.design.but(notes=(*found.design.notes, *source[1]))) if source[1] else found


def read_any(source: str, options: Options, suffix: str = "") -> Design:
    """Return the design in a text of any format."""
    return reading(source, options, suffix, for_display=False).design


def reading(source: str, options: Options, suffix: str = "", for_display: bool = True) -> Reading:
    """Read a text. `suffix` is its file's extension, and `for_display` asks for all that can be pointed at."""
    source = well_formed(notebooks.as_program(source))
    if (design := _project_in(source, options)) is not None:
        return Reading(design, "json")
    from cod_explorer.formats.reading.text import reading_of

    return reading_of(source, options, suffix, for_display)


def candidates(source: str, options: Options, suffix: str = "") -> tuple[Candidate, ...]:
    """List the values of a text that may be its design, each with that design or with its refusal."""
    source = well_formed(notebooks.as_program(source))
    if (design := _project_in(source, options)) is not None:
        return (Candidate(1, design.title, 1, (0, len(source)), source, design.shape, design),)
    from cod_explorer.formats.reading.text import candidates_of

    return candidates_of(source, options, suffix)


def _project_in(source: str, options: Options) -> Design | None:
    """Return the design of a text in the project's own JSON, or None if it is any other text."""
    wrapping = _WRAPPING.match(source)
    start = wrapping.end() if wrapping else 0
    if not _JSON.match(source, start, start + _HEAD):
        return None
    lines = "\n" * source.count("\n", 0, start)  # so that an error names the right one
    design = project.read_project(lines + source[start:].rstrip("` \r\n") if start else source)
    return edits.with_kind(design, options.kind) if options.kind else design


def parse(source: str, kind: Kind | str | None = None, **choices: Any) -> Design:
    """Read a design from text: a matrix whose entries are linear in some variables and their conjugates.

    The notation is recognised, and the text is never evaluated. `.notes` of the result says what was assumed.

    Args:
        source: LaTeX, MATLAB, NumPy, Mathematica, CSV, plain text, or the project's own JSON.
            It may define constants and blocks, and build the matrix from them.
        kind: "cod" (complex variables, OᴴO), "hod" (real ones, OᴴO) or "od" (real ones, OᵀO). None guesses.
        choices: `matrix` (which of several, from 1), and `header`, `labels` and `units` (True or False: a
            header row, a column of labels, i and j as the imaginary unit). `values` maps the names of
            constants that the text leaves open to numbers or formulas. `language` is "matlab", "python",
            "latex" or the like. To point at the code in a program, `result` names a variable, a function or
            several vectors ("tx1,tx2"), `channel` names the gains in received signals ("h1,h2"), and `lines` is
            the first and the last line that make the result.

    >>> import cod_explorer as cod
    >>> cod.parse("[z1 z2; -z2' z1']")
    <Design: 2 x 2 in 2 complex variables>
    >>> cod.parse("{{a, b}, {-b, a}}", kind="od").variables
    ('a', 'b')
    >>> cod.check(cod.parse("P = [a b; -b a]; X = g * kron(eye(2), P)", values={"g": "sqrt(2)"})).scale
    2.0
    """
    return read_any(source, Options.of(kind, **choices))


def load(path: PathLike, kind: Kind | str | None = None, **choices: Any) -> Design:
    """Read a design from a file: text as for `parse`, or a .npz or .mat file of arrays as for `from_arrays`.

    From a PDF it reads the matrix that `matrix` names, by the numbers of `scan`.

    Args:
        path: The file. Its content tells the format.
        kind: As for `parse`.
        choices: Those of `parse`; `layout`, the order of the axes of arrays ("kpn" or "pnk"); and `parts`,
            True if the arrays mean O = Σ Re zᵢ·Aᵢ + i·Im zᵢ·Bᵢ and not O = Σ zᵢ·Aᵢ + zᵢ*·Bᵢ.

    >>> import cod_explorer as cod
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "alamouti.m")
    ...     _ = path.write_text("X = [s(1) s(2); -conj(s(2)) conj(s(1))];")
    ...     cod.load(path).variables
    ('s1', 's2')
    """
    return read_file(Path(path), Options.of(kind, **choices))
