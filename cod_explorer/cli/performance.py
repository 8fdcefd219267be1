"""The subcommands that tell how good a code a design is."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path

from cod_explorer.cli import output
from cod_explorer.cli.common import STANDARD_INPUT, Declare, load, tell
from cod_explorer.formats import file_types, plot_tables, suffixes
from cod_explorer.formats.atomic import FileError
from cod_explorer.formats.file_types import Format
from cod_explorer.formats.writing.text import one_line
from cod_explorer.gui import startup_checks
from cod_explorer.model.core import progress
from cod_explorer.model.core.arguments import checked_seed
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import listed
from cod_explorer.model.core.threads import cores
from cod_explorer.model.link import compiling
from cod_explorer.model.link import simulate as simulation
from cod_explorer.model.link.code import as_meant
from cod_explorer.model.link.constellations import NAMES
from cod_explorer.model.link.measure import measure as merit_of
from cod_explorer.model.link.runs import Run, Task
from cod_explorer.model.link.settings import DETECTORS, MAX_RECEIVE, MAX_SEED, Link, StoppingRule
from cod_explorer.wording import describe_link

RANGE_FLAGS = ("--snr", "--ebn0")
_FIGURES = [Format("figure", suffix) for suffix in suffixes.FIGURES]  # their names alone, which need no Qt


def measure(request: Namespace) -> int:
    """give the diversity, coding gain, decoding cost and mutual information of a design"""
    design = load(request.file, request)
    merit = merit_of(design, request.constellation, request.receive, request.snr)
    pair = [{name: [complex(x).real, complex(x).imag] for name, x in values.items()} for values in merit.pair]
    facts = asdict(merit) | {"rate": float(merit.rate), "pair": pair}
    lines = [f"{name}: {value}. {remark}" for name, value, remark in describe_link.figures(merit)]
    tell(request, facts, lines, design.but(notes=(*design.notes, *merit.notes)))
    return 0


def simulate(request: Namespace) -> int:
    """simulate the error rates of designs on a fading channel"""
    link = Link(**{x.name: getattr(request, x.name) for x in fields(Link)})
    if request.bits is None:
        rule = StoppingRule(request.precision, request.most_bits)
    else:
        rule = StoppingRule(None, request.bits)
    if request.files.count(STANDARD_INPUT) > 1:
        raise DesignError("Only one design can come from standard input.")
    path = _destination(request.output) if request.output else None
    wanted = simulation.SnrPoints.of(request.snr, request.ebn0)
    tasks = [(run, wanted.points(run)) for run in (_run(name, link, request) for name in request.files)]
    _run_with_progress(tasks, rule, request)
    names = [run.design.title or Path(name).name for (run, _), name in zip(tasks, request.files)]
    curves = [simulation.curve_of(run, snr, rule, name) for (run, snr), name in zip(tasks, names)]
    tables = [plot_tables.table_of(curve) for curve in curves]
    if not request.json:
        _print_curves(curves, link, rule)
    tell(request, {"curves": tables}, [], curves[0].design.but(notes=_notes_of(curves, request.files)))
    if path:
        form = file_types.format_for(path, plot_tables.TABLE_FORMATS + _FIGURES)
        if form in _FIGURES:
            form = _figure(tasks, names, wanted.per_bit, form.suffix)
        form.save(tables, path)
    return 0


def _run_with_progress(tasks: Sequence[Task], rule: StoppingRule, request: Namespace) -> None:
    try:
        with _shown("Compiling the detectors, which is needed once"):
            compiling.prepare()
        with _shown("Simulating"):
            simulation.run_to_completion(tasks, rule, request.threads, request.hours)
    except simulation.TooSlow as error:
        raise DesignError(f"{error} Use --hours H to allow more than {request.hours:g}.") from error


def _print_curves(curves: Sequence[simulation.Curve], link: Link, rule: StoppingRule) -> None:
    output.write(f"{listed(describe_link.link_parts(link))}. {describe_link.stopping(rule)}\n")
    for curve in curves:
        heading = f"{one_line(curve.name)}: {describe_link.per_slot(curve.bits_per_slot)}"
        output.write("\n".join(["", heading, *describe_link.curve_lines(curve), ""]))


def _notes_of(curves: Sequence[simulation.Curve], files: Sequence[str]) -> tuple[str, ...]:
    """Give each note once, with the name of its file if there are several, and a warning if the rates differ."""
    notes = [
        f"{name}: {note}" if len(curves) > 1 else note
        for name, curve in zip(files, curves)
        for note in (*curve.design.notes, *curve.notes)
    ]
    warning = describe_link.unequal_loads(curve.bits_per_slot for curve in curves)
    return tuple(dict.fromkeys(filter(None, [*notes, warning])))


def _run(name: str, link: Link, request: Namespace) -> Run:
    design, seed = load(name, request), checked_seed(request.seed, MAX_SEED)
    try:
        return Run(as_meant(design), link, seed)
    except DesignError as error:
        raise DesignError(f"{name}: {error}") from error


def _destination(name: str) -> Path:
    """Give the path to write to, and refuse it before the work if it can be seen to be wrong."""
    path = Path(name)
    if file_types.format_for(path, plot_tables.TABLE_FORMATS + _FIGURES) in _FIGURES:
        startup_checks.require_qt()
    if not path.absolute().parent.is_dir():
        raise FileError(f"Could not write {path}. Its folder does not exist.")
    return path


def _figure(tasks: Sequence[Task], names: list[str], per_bit: bool, suffix: str) -> Format:
    from cod_explorer.gui.drawing.devices import formats_for, start_without_display
    from cod_explorer.gui.drawing.theme import Scheme
    from cod_explorer.gui.pages.code.curve_chart import ChartedCurve, curve_chart, exact_curves
    from cod_explorer.gui.widgets.plot.figure import ChartFigure

    start_without_display()
    shown = [
        ChartedCurve(one_line(name), run, snr, exact_curves(run, snr), i)
        for i, ((run, snr), name) in enumerate(zip(tasks, names))
    ]
    figure = ChartFigure("", curve_chart(shown, shown[0].run.link, "ber", per_bit))
    return next(form for form in formats_for(lambda _: figure, Scheme(safe=True)) if form.suffix == suffix)


@contextmanager
def _shown(doing: str) -> Iterator[None]:
    """Show progress on a terminal's standard error, in one line that is wiped at the end."""
    line = ""

    def show(fraction: float) -> None:
        nonlocal line
        if fraction and line != (line := f"{doing}: {fraction:.0%}"):
            output.write_error(f"{line}\r")

    try:
        with progress.watched(show if sys.stderr and sys.stderr.isatty() else lambda fraction: None):
            yield
    finally:
        if line:
            output.write_error(" " * len(line) + "\r")


def _count(text: str) -> float:
    """Read a count, which may be written as 1e7."""
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise ArgumentTypeError("write a number, such as 1000000 or 1e6") from None


def _link_flags(sub: ArgumentParser) -> None:
    sub.add_argument("--constellation", metavar="C", default="qpsk", help=f"{', '.join(NAMES)} (default: qpsk)")
    sub.add_argument(
        "--receive", type=int, metavar="N", default=1, help=f"antennas, 1 to {MAX_RECEIVE} (default: 1)"
    )


def declare(command: Declare) -> None:
    sub = command(measure, "file", report=True)
    _link_flags(sub)
    sub.add_argument(
        "--snr", type=float, metavar="DB", default=20, help="for the mutual information (default: 20)"
    )
    sub = command(simulate, "files", report=True)
    _link_flags(sub)
    axis = sub.add_mutually_exclusive_group()
    axis.add_argument("--snr", metavar="DB", help=f"a value, or first:last:step (default: {simulation.USUAL_SNR})")
    axis.add_argument("--ebn0", metavar="DB", help="the same, for each bit")
    sub.add_argument("--detector", type=str.lower, choices=list(DETECTORS), default="ml", help="(default: ml)")
    usual = StoppingRule()
    for flag, kind, name, default, meaning in (
        ("--rician", float, "K", 0, "the power of the line of sight over that of the scatter"),
        ("--transmit-correlation", float, "RHO", 0, "between neighbouring antennas"),
        ("--receive-correlation", float, "RHO", 0, "the same at the receiver"),
        ("--estimate-error", float, "V", 0, "the variance of the noise on the receiver's channel estimate"),
        ("--bits", _count, "N", None, "at least so many at each point, with no early stop"),
        ("--precision", float, "P", usual.precision, "or stop once half the interval is this share of the rate"),
        ("--most-bits", _count, "N", usual.most_bits, "and at the latest after so many"),
        ("--seed", int, "S", 0, "the same seed gives the same counts"),
        ("--threads", int, "N", cores(), "up to one for each core; they do not change the counts"),
        ("--hours", float, "H", 1, "refuse what is forecast to take longer"),
    ):
        said = meaning if default is None else f"{meaning} (default: {default:,})"
        sub.add_argument(flag, type=kind, metavar=name, default=default, help=said)
    sub.add_argument(
        "-o", "--output", metavar="OUT", help=".csv, .json or .mat for numbers; .pdf, .svg or .png for a plot"
    )
