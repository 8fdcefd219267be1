"""Writes any result as a file or as text, in the format that an extension names."""

from pathlib import Path

from cod_explorer.formats import file_types, files
from cod_explorer.formats.reading.options import quoted
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.identity.simplify import Simplified
from cod_explorer.model.structure.compare import Comparison
from cod_explorer.model.structure.decompose import Decomposition
from cod_explorer.model.structure.split import Split
from cod_explorer.wording.equation import Equation

Subject = Design | Decomposition | Split | Comparison | Simplified


def _writable(subject: Subject) -> tuple[Design | Equation, list[file_types.Format]]:
    """Give what is written of a design or a result, and the formats that can hold it."""
    if isinstance(subject, Design):
        return subject, file_types.DESIGN_FORMATS
    if isinstance(subject, Decomposition | Split | Comparison | Simplified):
        return Equation.of(subject), file_types.EQUATION_FORMATS
    raise DesignError(
        "Only a design, or the result of decompose, split, compare or simplify, can be written. "
        f"This is of type {type(subject).__name__}."
    )


def save(subject: Subject, path: files.PathLike) -> None:
    """Write a design, or the three factors of O = U · blocks · V or of A = U · B · V, to a file.

    The old file stays whole if the write fails.

    Args:
        subject: A design, or the result of `decompose`, `split`, `compare` or `simplify`. A comparison of
            designs that are not equivalent has no U and V, and raises `NotApplicable`.
        path: The file. Its extension picks the format: .tex, .m, .py, .wl, .csv, .txt, .npz, .mat or .json.

    >>> import cod_explorer as cod
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cod.save(cod.canonical(3), path := pathlib.Path(folder, "c3.tex"))
    ...     cod.load(path) == cod.canonical(3)
    True
    """
    written, formats = _writable(subject)
    file_types.format_for(Path(path), formats).save(written, Path(path))


def to_text(subject: Subject, extension: str) -> str:
    """Give the text that `save` would write. `parse` reads that of a design back as the same design.

    Args:
        subject: As for `save`.
        extension: "tex", "m", "py", "wl", "csv", "txt" or "json", with or without the dot.

    >>> import cod_explorer as cod
    >>> print(cod.to_text(cod.parse("[z1 z2; -z2' z1']"), "m"), end="")
    % kind: COD
    O = [
               z1,       z2;
        -conj(z2), conj(z1)
    ];
    """
    written, formats = _writable(subject)
    wanted = str(extension).lower().removeprefix(".")
    textual = [(form.suffix.removeprefix("."), form) for form in formats if form.text]
    for name, form in textual:
        if name == wanted:
            return form.as_text(written)
    raise DesignError(f"{quoted(wanted)} names no text format. Use {', '.join(dict(textual))}.")
