"""A substitution as LaTeX, with each variable in the colour that it has in the pictures."""

import re
from dataclasses import replace
from typing import NamedTuple

from cod_explorer.gui.drawing.cell_text import WHOLE
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.phrases import counted
from cod_explorer.wording import describe_identity
from cod_explorer.wording.notation import LATEX
from cod_explorer.wording.substitution import Substitution

_ARROW = r"\to"


class Rule(NamedTuple):
    latex: str
    plain: str


def _coloured(name: str, design: Design) -> str:
    return f"\\textcolor{{{design.index.get(name, 'ink')}}}{{{LATEX.name(name)}}}"


def rules_of(substitution: Substitution) -> tuple[list[Rule], str]:
    """Give a rule for each variable that changes, and some words on those that are not listed."""
    if not describe_identity.is_readable(substitution):
        return [], "its variables rotated by a matrix R, which is exported with U and V"
    first, second, _ = substitution
    style = replace(WHOLE, name=lambda name: _coloured(name, second))
    rules = []
    for name, latex, plain in zip(first.variables, substitution.rules(style, _ARROW), substitution.rules()):
        old, _, new = plain.partition(" → ")
        if old != new:
            image = latex.partition(f" {_ARROW} ")[2].replace("}^*", "^*}")  # so that a star is coloured too
            image = re.sub(r"\b(Re|Im) ", r"\\,\\mathrm{\1}\\,", image)
            rules.append(Rule(f"{_coloured(name, first)} {_ARROW} {image}", plain))
    most = describe_identity.MAX_RULES
    return rules[:most], f"and {counted(len(rules) - most, 'more rule')}, exported with U and V" * (
        len(rules) > most
    )
