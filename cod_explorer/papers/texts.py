"""Lists the matrices of a LaTeX file, a notebook or a program, as the reader numbers them."""

from dataclasses import dataclass
from pathlib import Path

from cod_explorer.formats import files, suffixes
from cod_explorer.formats.latex_inputs import with_inputs
from cod_explorer.formats.pdf.designs import reason_for
from cod_explorer.formats.reading.options import Options
from cod_explorer.formats.reading.source.decoding import as_plain_text
from cod_explorer.formats.reading.source.notebooks import MATRIX_IN_PROSE, as_program
from cod_explorer.papers.matrix import ScannedMatrix


@dataclass(frozen=True)
class Listing:
    """A listing holds the matrices of a text, and the text in which the window shows them."""

    text: str  # which the spans of the matrices refer to
    matrices: list[ScannedMatrix]
    notes: list[str]
    language: str | None  # in which to read the text again without its file's name, if it is a program


def list_text(path: Path, text: str, options: Options) -> Listing:
    """List the matrices of the file at `path`, which holds `text`."""
    from cod_explorer.formats.reading.parsing.languages import OF_SUFFIX

    source = with_inputs(path, text) if path.suffix.lower() == suffixes.TEX else None
    text = source.text if source else as_plain_text(as_program(text))
    matrices = []
    for found in files.candidates(text, options, path.suffix.lower()):
        file, line = source.origins[found.line - 1] if source else (path.name, found.line)
        matrices.append(
            ScannedMatrix(
                found.number,
                found.text,
                found.design,
                reason_for(found.refusal) if found.refusal else "",
                line=line,
                file=None if file == path.name else file,
                shape=found.size,
                span=found.span,
            )
        )
    language = options.language or OF_SUFFIX.get(path.suffix.lower())
    notes = source.notes if source else []
    if path.suffix.lower() == suffixes.NOTEBOOK and _has_unlisted_prose_matrix(text, matrices):
        notes = ["A matrix in a Markdown cell or a comment could not be listed. Paste it to check it."]
    return Listing(text, matrices, notes, language)


def _has_unlisted_prose_matrix(text: str, listed: list[ScannedMatrix]) -> bool:
    """Tell whether the prose of a notebook has a LaTeX matrix that is none of those listed."""
    places = (match.end() for match in MATRIX_IN_PROSE.finditer(text))
    spans = [matrix.span for matrix in listed if matrix.span]
    return not all(any(start < place <= stop for start, stop in spans) for place in places)
