"""What the subcommands share: reading a design, and telling or writing a result."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, Protocol

import cod_explorer as cod
from cod_explorer.cli import output
from cod_explorer.formats import file_types, files, suffixes
from cod_explorer.formats.atomic import FileError
from cod_explorer.formats.reading.options import (
    Options,
    SeveralLanguages,
    SeveralMatrices,
    UnknownConstants,
    Unread,
)
from cod_explorer.formats.reading.outcome import Reading
from cod_explorer.formats.writing.text import one_line
from cod_explorer.gui import startup_checks
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError
from cod_explorer.wording.equation import Equation
from cod_explorer.wording.notation import code_name

STANDARD_INPUT = "-"  # in place of a file
OUTPUT = "the file to write; its extension picks the format"
OUTPUT_OR_FIGURE = f"{OUTPUT}; {', '.join(suffixes.FIGURES)} give a figure"


class Declare(Protocol):
    """Makes a subcommand of a function, which returns the exit status and has the help as its docstring."""

    def __call__(self, run: Callable[[Namespace], int], *files: str, report: bool = False) -> ArgumentParser: ...


def load(name: str, request: Namespace) -> Design:
    return reading(name, request).design


def options_of(request: Namespace) -> Options:
    """Gather the flags that say how to read the input."""
    return Options.of(**{field.name: getattr(request, field.name) for field in fields(Options)})


def reading(name: str, request: Namespace) -> Reading:
    """Read a file as the flags ask. An error names the file, and the flags that would help."""
    options, shown = options_of(request), "standard input" if name == STANDARD_INPUT else name
    try:
        if name == STANDARD_INPUT:
            return files.reading_of_standard_input(options)
        return files.reading_of_file(Path(name), options)
    except FileError:
        raise
    except DesignError as error:
        raise DesignError(f"{shown}: {error} {_flags_that_help(error)}".rstrip()) from error


def _flags_that_help(error: DesignError) -> str:
    """Name the flags that would get past this refusal, if there are any."""
    if isinstance(error, UnknownConstants):
        return f"Use {' '.join(f'--set {code_name(name)}=VALUE' for name in error.names)}."
    if isinstance(error, SeveralLanguages):
        return f"Use --language {' or '.join(error.languages)}."
    if isinstance(error, SeveralMatrices):
        return "Use --matrix N."
    if isinstance(error, Unread) and error.way_on and error.offer_probing:
        probing = "cod_explorer.from_function" if error.language == "python" else "the command probe-script"
        return f"Use --result, --channel or --lines; to probe, use {probing}."
    return ""


def tell(request: Namespace, facts: dict[str, Any], lines: Iterable[str], *read: Design) -> None:
    """Print the `facts` with --json, and otherwise the `lines`. The notes of the designs `read` follow."""
    notes = [note for design in read for note in design.notes]
    if getattr(request, "json", False):
        output.write(json.dumps(facts | {"notes": notes}) + "\n")
    else:
        output.write("".join(f"{one_line(line)}\n" for line in [*lines, *_note_lines(read)]))


def _note_lines(read: Sequence[Design]) -> Iterator[str]:
    """Give each note once. One that holds for only some of the inputs says for which."""
    for note in dict.fromkeys(note for design in read for note in design.notes):
        inputs = [str(number) for number, design in enumerate(read, 1) if note in design.notes]
        yield f"Note: {note}" if len(inputs) == len(read) else f"Note on input {' and '.join(inputs)}: {note}"


def write_equation(request: Namespace, equation: Equation) -> None:
    """Write U, the middle and V to the file that -o names, if it names one. Only a figure needs Qt."""
    if request.output:
        path, formats = Path(request.output), file_types.EQUATION_FORMATS
        if path.suffix.lower() in suffixes.FIGURES:
            startup_checks.require_qt()
            from cod_explorer.gui.drawing.devices import start_without_display
            from cod_explorer.gui.drawing.equation_figure import equation_formats

            start_without_display()
            formats = equation_formats()
        file_types.format_for(path, formats).save(equation, path)


def write_design(request: Namespace, design: Design, *read: Design) -> int:
    cod.save(design, request.output)
    tell(request, {}, [f"Wrote {request.output}: {design.size_in_words}."], *read)
    return 0
