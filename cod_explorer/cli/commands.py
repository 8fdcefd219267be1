"""The subcommands that check, decompose, convert and extend one design."""

import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import cod_explorer as cod
from cod_explorer.cli.common import (
    OUTPUT,
    OUTPUT_OR_FIGURE,
    Declare,
    load,
    reading,
    tell,
    write_design,
    write_equation,
)
from cod_explorer.formats import file_types
from cod_explorer.formats.encoder_file import save_encoder
from cod_explorer.formats.probing import SCRIPT_NAME, save_script
from cod_explorer.formats.proof.document import proof_format
from cod_explorer.gallery import recognition
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError, NotApplicable
from cod_explorer.model.structure.decompose import obstacle
from cod_explorer.model.verify.diagnosis import Diagnosis, diagnose
from cod_explorer.model.verify.repairs import Repair
from cod_explorer.model.verify.report import Report
from cod_explorer.wording import describe_equations, describe_remedies, describe_verdict
from cod_explorer.wording.entries import typed_entry
from cod_explorer.wording.equation import Equation

_FORMULAS, _FORMULAS_IF_LARGE = 500, 12  # wrong entries that are written out
_LARGE = 10_000  # terms


def _changes(design: Design, repairs: Iterable[Repair]) -> list[dict[str, Any]]:
    return [
        {"row": x.cell[0] + 1, "column": x.cell[1] + 1, "entry": typed_entry(design, x.entry)} for x in repairs
    ]


def check(request: Namespace) -> int:
    """say whether a design is orthogonal, and if not, what would mend it"""
    found = reading(request.file, request)
    design = found.design
    report, diagnosis = cod.check(design), diagnose(design)
    facts = _facts_of_check(design, found.language, report, diagnosis)
    tell(request, facts, _lines_of_check(design, report, diagnosis), design)
    return 0 if report.orthogonal else 1


def _facts_of_check(design: Design, language: str | None, report: Report, diagnosis: Diagnosis) -> dict[str, Any]:
    """Gather what `check --json` prints. Rows and columns count from 1."""
    return {
        "verdict": report.verdict,
        "kind": design.kind,
        "size": design.size,
        "variables": design.variables,
        "exact": report.exact,
        "scale": report.scale,
        "tolerance": report.tolerance,
        "evidence": report.evidence,
        "miss_chance": report.miss_chance,
        "failures": report.failures,
        "language": language,
        "failures_complete": report.complete,
        "rounding_may_explain": report.rounding_may_explain,
        "weights": None if report.weights is None else report.weights.tolist(),
        "transpose_is_orthogonal": diagnosis.transpose_is_orthogonal,
        "repairs": _changes(design, diagnosis.repairs),
        "joint_repairs": [_changes(design, x.changes) for x in diagnosis.joint_repairs],
        "joint_repairs_transposed": any(x.transposed for x in diagnosis.joint_repairs),
        "remedies": list(diagnosis.remedies),
        "column_groups": [[c + 1 for c in group] for group in diagnosis.column_groups],
        "variable_groups": [[design.variables[i] for i in group] for group in diagnosis.variable_groups],
    }


def _lines_of_check(design: Design, report: Report, diagnosis: Diagnosis) -> Iterable[str]:
    """Yield the verdict, the remedies, the evidence, the wrong entries, and what the design is known as."""
    yield f"{describe_verdict.headline(design, report)}."
    groups = describe_remedies.couplings(design, diagnosis)
    if diagnosis.is_quasi_orthogonal:
        yield groups.pop(0)
    for fix in diagnosis.fixes:
        flag = " Use --parts to read them so." if fix == "parts" else ""
        yield describe_remedies.advice(fix, diagnosis) + flag
    yield from groups
    yield from describe_verdict.findings(design, report)
    yield f"{describe_verdict.as_a_code(design)} {describe_verdict.evidence(design, report)}"
    if report.verdict == "not-orthogonal":
        most = _FORMULAS if design.store.terms < _LARGE else _FORMULAS_IF_LARGE
        yield from describe_verdict.wrong_entries(design, report, most)
        if len(report.wrong) > most:
            yield f"Wrong entries that are not shown: {len(report.wrong) - most:,}."
    yield from (f"It is equivalent to: {name}." for name in recognition.matches(design))


def decompose(request: Namespace) -> int:
    """find the class (n1, n2), U and V of a square design"""
    given = load(request.file, request)
    if cod.check(given).verdict == "weighted" and given.is_square and not request.rescale:
        raise NotApplicable(f"{obstacle(given)} Use --rescale.")
    result = cod.decompose(given, rescale=request.rescale)
    design = result.design
    equation, report = Equation.of(result), cod.check(design)
    write_equation(request, equation)
    lines = [
        f"{describe_verdict.headline(design, report)}, of {describe_equations.class_of(result)}.",
        describe_verdict.evidence(design, report),
        *describe_verdict.findings(design, report),
    ]
    if design is not given:
        lines.insert(0, "It was rescaled to equal weights. What follows is about the result.")
    tell(request, equation.facts, [*lines, describe_equations.decomposition(result)], given)
    return 0


def convert(request: Namespace) -> int:
    """write a design in another format"""
    if request.entry and not request.proof:
        raise DesignError("--entry chooses an entry for the proof. Use it with --proof.")
    design, path = load(request.file, request), Path(request.output)
    if request.proof:
        file_types.format_for(path, [proof_format(request.entry)]).save(design, path)
        lines = [f"Wrote the proof to {path}.", f"{describe_verdict.headline(design, cod.check(design))}."]
    elif request.encoder:
        lines = save_encoder(design, path)
    else:
        return write_design(request, design, design)
    tell(request, {}, lines, design)
    return 0


def _entry(text: str) -> tuple[int, int]:
    """Read a row and a column that count from 1, and return them counted from 0."""
    if not (match := re.fullmatch(r"\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*", text)):
        raise ArgumentTypeError("write it as ROW,COLUMN, such as 2,4")
    return int(match[1]) - 1, int(match[2]) - 1


def extend(request: Namespace) -> int:
    """add one variable to a square HOD in an odd number of them"""
    design = load(request.file, request)
    return write_design(request, cod.extend(design, request.n1), design)


def probe_script(request: Namespace) -> int:
    """write cod_probe.m, which finds the design of an encoder in MATLAB or Octave by calling it"""
    tell(request, {}, save_script(Path(request.output)))
    return 0


def declare(command: Declare) -> None:
    command(check, "file", report=True)
    sub = command(decompose, "file", report=True)
    sub.add_argument("--rescale", action="store_true", help="first rescale a weighted design to equal weights")
    sub.add_argument("-o", "--output", metavar="OUT", help=OUTPUT_OR_FIGURE)
    sub = command(convert, "file")
    sub.add_argument("output", metavar="OUT", help=OUTPUT)
    instead = sub.add_mutually_exclusive_group()
    instead.add_argument(
        "--encoder",
        action="store_true",
        help="write an encoder as .m or .py, with a combiner if the design is orthogonal or weighted",
    )
    instead.add_argument(
        "--proof",
        action="store_true",
        help="write a .tex document that works out O^H O term by term, and the receiver's equations",
    )
    sub.add_argument(
        "--entry",
        type=_entry,
        metavar="ROW,COLUMN",
        help="the entry of O^H O that the proof works out, if there are too many to show them all",
    )
    sub = command(extend, "file")
    sub.add_argument("--n1", type=int, metavar="N", help="how many blocks get the plain sign (default: all)")
    sub.add_argument("-o", "--output", metavar="OUT", required=True, help=OUTPUT)
    sub = command(probe_script)
    sub.add_argument("-o", "--output", metavar="OUT", required=True, help=f"the file to write: {SCRIPT_NAME}")
