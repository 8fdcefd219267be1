"""Reads a Jupyter notebook as one Python program."""

import json
import re

from cod_explorer.formats.reading.source.comments import blank

# A notebook has only these keys. Its start must tell, since searching a large file would stall the window.
_START = re.compile(r'\s*\{\s*"(?:cells|metadata|nbformat|nbformat_minor)"\s*:')
MATRIX_IN_PROSE = re.compile(r"^#.*?\\begin\{(?:\w*matrix|array)", re.MULTILINE)


def as_program(text: str) -> str:
    """Return a notebook's code cells as one program, with the other cells as comments. Other text is kept."""
    try:
        cells = json.loads(text)["cells"] if _START.match(text) and '"cell_type"' in text else None
        lines = [
            line if cell["cell_type"] == "code" else f"# {line}"
            for cell in cells or ()
            for line in [*"".join(cell["source"]).splitlines(), ""]
        ]
    except (ValueError, KeyError, TypeError, RecursionError):
        return text
    return text if cells is None else "\n".join(lines)


def prose_of(program: str) -> str:
    """Return the Markdown cells of such a program, each in its place, with blanks for the code."""
    return re.sub(r"(?m)^(?:#|.+)", blank, program)
