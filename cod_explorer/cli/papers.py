"""The subcommand that lists every matrix of a paper."""

import json
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cod_explorer as cod
from cod_explorer.cli import output
from cod_explorer.cli.common import STANDARD_INPUT, Declare, options_of
from cod_explorer.formats.atomic import FileError
from cod_explorer.formats.writing.text import one_line
from cod_explorer.model.core.errors import DesignError
from cod_explorer.papers.assessment import Assessment, assess
from cod_explorer.papers.matrix import ScannedMatrix
from cod_explorer.papers.scanning import scan_file
from cod_explorer.wording.entries import typed_entry

Assessed = list[tuple[ScannedMatrix, Assessment]]


def scan(request: Namespace) -> int:
    """list every matrix of a PDF, LaTeX file, notebook or program, with its verdict"""
    try:
        with _as_file(request.file) as path:
            found = scan_file(path, options_of(request))
    except FileError:
        raise
    except DesignError as error:
        raise DesignError(f"{request.file}: {error}") from error
    assessed = [(matrix, assess(matrix)) for matrix in found.matrices]
    if request.json:
        output.write(json.dumps({"matrices": [_facts(*pair) for pair in assessed], "notes": found.notes}) + "\n")
    else:
        output.write("".join(f"{line}\n" for line in (*_lines(assessed), *map(one_line, found.notes))))
    return 0


@contextmanager
def _as_file(name: str) -> Iterator[Path]:
    """Give the path of the input. Standard input is copied to a temporary file."""
    if name != STANDARD_INPUT:
        yield Path(name)
        return
    with tempfile.TemporaryDirectory() as folder:
        with open(path := Path(folder, "input"), "wb") as copy:
            if sys.stdin:
                shutil.copyfileobj(sys.stdin.buffer, copy)
        yield path


def _facts(matrix: ScannedMatrix, assessment: Assessment) -> dict[str, Any]:
    design, place = matrix.design, ("page", "equation") if matrix.printed else ("line", "file")
    return {
        **{key: getattr(matrix, key) for key in ("number", *place, "size", "text", "verdict", "reason")},
        "exact": None if design is None else cod.check(design).exact,
        "tolerance": None if design is None else cod.check(design).tolerance,
        "caveat": assessment.caveat,
        "known_as": assessment.known_as or None,
        "transpose_is_orthogonal": assessment.is_transposed,
        "repair": [
            {"row": x.cell[0] + 1, "column": x.cell[1] + 1, "entry": typed_entry(design, x.entry)}
            for x in assessment.changes
            if design is not None
        ],
        "notes": [] if design is None else design.notes,
    }


def _lines(assessed: Assessed) -> Iterator[str]:
    if not assessed:
        yield "No matrix was found."
    rows = [(str(matrix.number), one_line(matrix.place), matrix.size_in_words) for matrix, _ in assessed]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row, (_, assessment) in zip(rows, assessed):
        verdict = assessment.title + (f" ({assessment.precision.lower()})" if assessment.precision else "")
        remark = assessment.sentence if assessment.tone in ("bad", "unread") else assessment.known_as
        sentences = filter(None, [verdict, remark.removesuffix("."), assessment.caveat.removesuffix(".")])
        yield "  ".join([*map(str.ljust, row, widths), one_line(". ".join(sentences) + ".")])


def declare(command: Declare) -> None:
    command(scan, "file", report=True)
