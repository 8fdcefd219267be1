"""A worked entry or the receiver's equations by themselves: as LaTeX to paste into a paper, or as plain text."""

import re
from collections.abc import Iterable, Iterator

from cod_explorer.formats.proof import entry_text, receiver_text
from cod_explorer.formats.proof.entry import WorkedEntry
from cod_explorer.formats.proof.latex_text import as_text
from cod_explorer.formats.proof.receiver import Receiver
from cod_explorer.formats.proof.spelling import LATEX, PLAIN, Formula, Line

_SIGNS_IN_A_LINE = 40  # letters, digits and operators, which about fill the width of LaTeX's article class
_IN_GENERAL = "r = O·h + n. The estimate of a variable correlates r with what that variable sends through h."
_UNPRINTED = re.compile(r"\\[A-Za-z]+|[\s{}^_]")


def entry_as_latex(worked: WorkedEntry) -> str:
    """Write a worked entry as LaTeX that needs amsmath alone."""
    display = _aligned(entry_text.EntryFormulas(worked, LATEX).lines())
    return f"{as_text(entry_text.heading(worked))}:\n{display}\n{as_text(_after_entry(worked))}\n"


def entry_as_text(worked: WorkedEntry) -> str:
    """Write a worked entry in Unicode, for a screen reader."""
    lines = _plain(entry_text.EntryFormulas(worked, PLAIN).lines())
    return "\n".join([f"{entry_text.heading(worked)}:", *lines, _after_entry(worked)])


def receiver_as_latex(receiver: Receiver) -> str:
    """Write the receiver's equations as LaTeX that needs amsmath alone."""
    formulas = receiver_text.ReceiverFormulas(receiver, LATEX)
    parts: list[Iterable[Line]] = [formulas.received(), formulas.estimates()]
    if not receiver.estimates:
        parts = [receiver_text.in_general(receiver)]
    before, after = as_text(receiver_text.setting(receiver)), as_text(_after_receiver(receiver))
    return "\n".join([before, *map(_aligned, parts), after, ""])


def receiver_as_text(receiver: Receiver) -> tuple[str, str]:
    """Write the received signals and the estimates in Unicode, for a screen reader."""
    if not receiver.estimates:
        return "", _IN_GENERAL
    formulas = receiver_text.ReceiverFormulas(receiver, PLAIN)
    return "\n".join(_plain(formulas.received())), "\n".join(_plain(formulas.estimates()))


def _after_entry(worked: WorkedEntry) -> str:
    sentences = entry_text.omissions(worked), entry_text.conclusion(worked), entry_text.arithmetic(worked)
    return " ".join(filter(None, sentences))


def _after_receiver(receiver: Receiver) -> str:
    return f"{receiver_text.conclusion(receiver)} {receiver_text.arithmetic(receiver)}"


def _plain(lines: Iterable[Line]) -> list[str]:
    return [" ".join([line.left, *line.right]).strip() for line in lines]


def _broken(formula: Formula) -> Iterator[str]:
    """Gather the pieces into lines. The width of the reader's page is not known, so their signs are counted."""
    line: Formula = []
    for piece in formula:
        if line and len(_UNPRINTED.sub("", "".join([*line, piece]))) > _SIGNS_IN_A_LINE:
            yield " ".join(line)
            line = []
        line.append(piece)
    yield " ".join(line)


def _aligned(lines: Iterable[Line]) -> str:
    """Write the lines as an align* environment."""
    rows = []
    for left, right in lines:
        gap = "" if right[0].startswith(("=", LATEX.about)) else "\\quad "
        rows.append(f"  {left} {gap}&" + " \\\\\n    &\\qquad {}".join(_broken(right)))
    return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"
