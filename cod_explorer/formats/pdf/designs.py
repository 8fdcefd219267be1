"""From the matrices of a PDF to designs, for `--matrix N` and for the list of a paper alike."""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from cod_explorer.formats.pdf import limits
from cod_explorer.formats.pdf.document import PageError, PdfDocument
from cod_explorer.formats.pdf.geometry import PrintedMatrix
from cod_explorer.formats.reading.options import NoSuchMatrix, Options, ParseError, Unread
from cod_explorer.formats.reading.outcome import Reading
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.limits import in_bytes

_MOST_FAILED_PAGES = 3  # each may take the whole time limit


def opened(file: IO[bytes], head: bytes = b"") -> PdfDocument:
    """Open the PDF in a file, of which `head` has been read. The file is free to change afterwards."""
    data = head + file.read(limits.MAX_BYTES + 1)
    if len(data) > limits.MAX_BYTES:
        raise TooLarge(
            f"The PDF is too large. Up to {in_bytes(limits.MAX_BYTES)} is read. "
            "Print the pages that matter to a new PDF."
        )
    return PdfDocument(data)


def pages_of(document: PdfDocument, first: int = 1) -> Iterator[list[PrintedMatrix] | PageError]:
    """Give the matrices of each page from the `first` on, or the reason why it could not be read."""
    failures = 0
    for page in range(first, len(document.page_boxes) + 1):
        try:
            yield document.matrices_on(page)
        except PageError as error:
            if (failures := failures + 1) == _MOST_FAILED_PAGES:
                raise DesignError(f"{error} After {failures} such pages, the rest was not tried.") from None
            yield error


def entries_only(options: Options) -> Options:
    """Give the options for the text of one printed matrix, in which no row is a header and no column labels."""
    whole = replace(options, matrix=None, result=None, channel=None, lines=None)
    return replace(whole, header=bool(options.header), labels=bool(options.labels))


def design_of(matrix: PrintedMatrix, options: Options) -> Design:
    """Read the matrix's text, or raise the reason why it is unread."""
    if matrix.problem:
        raise DesignError(matrix.problem)
    from cod_explorer.formats.reading.text import reading_of

    design = reading_of(matrix.text, entries_only(options)).design
    return design.but(notes=(*design.notes, *matrix.notes))


def reason_for(error: DesignError) -> str:
    """Give the error as a sentence without its line and column, and without advice on how to point in a text."""
    message = str(error).removesuffix(error.way_on).strip() if isinstance(error, Unread) else str(error)
    if isinstance(error, ParseError):
        message = message.removeprefix(f"Line {error.line}, column {error.column}: ")
    return message[:1].upper() + message[1:]


def chosen_reading(file: IO[bytes], head: bytes, options: Options) -> Reading:
    """Read the matrix of a PDF that `options.matrix` names, or its only one. Later pages are not looked at."""
    if options.result or options.channel or options.lines:
        raise DesignError(
            "A PDF has no names or lines to point at. Choose a matrix by the number that scan lists."
        )
    found: list[PrintedMatrix] = []
    notes = []
    with opened(file, head) as document:
        for page in pages_of(document):
            if isinstance(page, PageError):
                notes.append(str(page))
            else:
                found += page
            if options.matrix and 0 < options.matrix <= len(found):
                break
    if not found:
        raise DesignError(" ".join(["No matrix in brackets was found. The window can read a table too.", *notes]))
    if options.matrix is None and len(found) > 1:
        raise DesignError(
            f"Found {len(found):,} matrices. Choose one by its number, which scan lists: --matrix N."
        )
    if not 0 < (number := 1 if options.matrix is None else options.matrix) <= len(found):
        raise NoSuchMatrix(f"There is no matrix {number}: the PDF has {len(found):,}.")
    matrix = found[number - 1]
    try:
        design = design_of(matrix, options)
    except DesignError as error:
        error.args = (f"Matrix {number}, on {matrix.place}, is unread. {reason_for(error)}",)
        raise
    place = f"This is matrix {number} of the PDF, on {matrix.place}."
    return Reading(design.but(notes=(place, *design.notes, *notes)), "pdf")
