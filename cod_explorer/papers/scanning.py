"""The scan of a whole file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cod_explorer.formats import files, suffixes
from cod_explorer.formats.paper_files import is_pdf
from cod_explorer.formats.pdf import designs
from cod_explorer.formats.pdf.document import PageError, PdfDocument
from cod_explorer.formats.reading.options import Options
from cod_explorer.formats.reading.source.decoding import decode
from cod_explorer.model.core.design import Kind
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.limits import in_bytes
from cod_explorer.papers.matrix import ScannedMatrix
from cod_explorer.papers.texts import list_text

_HEAD = 256  # bytes that tell what a file is
_MOST_TEXT_BYTES = 64 * 2**20  # most of a large notebook is pictures


@dataclass(frozen=True)
class Scan:
    matrices: list[ScannedMatrix]  # in reading order
    notes: list[str]  # on what was passed over


def scan(path: files.PathLike, kind: Kind | str | None = None, **choices: Any) -> Scan:
    r"""List every matrix of a PDF, a LaTeX file, a notebook or a program, and check each.

    Args:
        path: The file. Those that a LaTeX file includes are read too, if they lie in its folder or beneath it.
        kind: As for `parse`.
        choices: Those of `parse`, for all the matrices.

    Returns:
        `matrices` in reading order, and `notes` on what was passed over. Each matrix has its `number`, which
        `load` takes as `matrix`, its `page` or `line`, its `size` and `text`, and its `design`. Its `verdict` is
        "orthogonal", "weighted", "not-orthogonal" or "unread". An unread one has a `reason` and no design.

    >>> import cod_explorer as cod
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "paper.tex")
    ...     _ = path.write_text(r'''$A = \begin{bmatrix} a & b \\ -b & a \end{bmatrix}$ and
    ...         $B = \begin{bmatrix} a & b \\ b & a \end{bmatrix}$''')
    ...     [(x.number, x.line, x.verdict) for x in cod.scan(path).matrices]
    [(1, 1, 'orthogonal'), (2, 2, 'not-orthogonal')]
    """
    return scan_file(Path(path), Options.of(kind, **choices))


def scan_file(path: Path, options: Options) -> Scan:
    """List the matrices of a PDF or a text, as `scan` does with its choices already checked."""
    content = open_paper(path)
    if isinstance(content, PdfDocument):
        with content:
            return _scan_pdf(content, options)
    listing = list_text(path, content, options)
    return Scan(listing.matrices, listing.notes)


def open_paper(path: Path) -> PdfDocument | str:
    """Give a file as an open PDF, which the caller must close, or else as its text."""
    with files.opened(path) as file:
        if is_pdf(head := file.read(_HEAD), path.suffix.lower()):
            return designs.opened(file, head)
        if path.suffix.lower() == suffixes.PDF:
            raise DesignError("It is named as a PDF, but is none. A download may have failed: get a fresh copy.")
        data = head + file.read(_MOST_TEXT_BYTES + 1)
    if len(data) > _MOST_TEXT_BYTES:
        raise TooLarge(f"The file is too large. Up to {in_bytes(_MOST_TEXT_BYTES)} of text is listed.")
    return decode(data)[0]


def holds_one_matrix(path: Path) -> bool:
    """Tell whether a text and the files that it includes hold exactly one matrix, so that it needs no list."""
    try:
        found = scan_file(path, Options())
    except DesignError:
        return False
    has_more_in_prose = path.suffix.lower() == suffixes.NOTEBOOK and found.notes
    return len(found.matrices) == 1 and not has_more_in_prose


def _scan_pdf(document: PdfDocument, options: Options) -> Scan:
    result = Scan([], [])
    for page in designs.pages_of(document):
        if isinstance(page, PageError):
            result.notes.append(str(page))
        else:
            first = len(result.matrices) + 1
            result.matrices.extend(ScannedMatrix.of_printed(i, x, options) for i, x in enumerate(page, first))
    return result
