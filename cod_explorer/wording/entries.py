"""An entry of a design in a sentence, or as a user would type it."""

import math

from cod_explorer.model.core.design import Design, Entry
from cod_explorer.model.core.phrases import figure
from cod_explorer.model.core.scalars import Scalar
from cod_explorer.wording.brief import Brief
from cod_explorer.wording.notation import DISPLAY, PLAIN, shadows_unit

MAX_TERMS = 10  # of a formula in a sentence
_TYPED_DIGITS = 10  # a number with no more is shown whole


def more_terms(count: int) -> str:
    return " + …" if count > MAX_TERMS else ""


def brief_if_computed(values: list[Scalar]) -> Brief:
    """Choose the digits for these numbers. Those that someone typed keep all of theirs."""
    parts = [x for z in map(complex, values) for x in (z.real, z.imag)]
    typed = all(math.isclose(float(figure(x, _TYPED_DIGITS)), x, rel_tol=1e-14) for x in parts)
    return Brief(values, digits=_TYPED_DIGITS) if typed else Brief(values, math.inf)


def short_entry(entry: Entry) -> str:
    """Spell an entry for a sentence. A long one is cut short."""
    terms = [(DISPLAY.symbol(symbol), value) for symbol, value in list(entry.items())[:MAX_TERMS]]
    return brief_if_computed([value for _, value in terms]).linear(terms) + more_terms(len(entry))


def typed_entry(design: Design, entry: Entry) -> str:
    """Spell an entry in full as a user would type it, so that it reads back the same."""
    return (PLAIN.avoiding_i() if shadows_unit(design.variables) else PLAIN).entry(entry)
