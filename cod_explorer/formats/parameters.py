"""The constants of a design's text, as parameters: the text is read again with other values for them."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from cod_explorer.formats import files
from cod_explorer.formats.reading.entry import EntryReader
from cod_explorer.formats.reading.expressions.naming import constant_name
from cod_explorer.formats.reading.options import EntryError, Options, quoted
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import figure

_LONGEST_TEXT = 20_000  # characters: a sweep reads it some two hundred times
_MOST_NAMES = 24  # that are tried
_DEFINED = re.compile(r"(?<![\w\\])(\\?[^\W\d]\w{0,20}(?:\{\w{1,8}\})?)[ &]{0,8}(?::?=(?!=)|<-)")
_TRIAL = 0.4321  # a value that no text is likely to hold
_ANGLES = ("θ", "φ", "ψ", "ang", "rot", "phase")  # how the name of an angle begins
_PLAIN_DENOMINATOR, _PLAIN_WITHIN = 24, 1e-7


@dataclass(frozen=True)
class Parameter:
    """A parameter is a named constant of a text, with all that is needed to read that text again."""

    name: str
    text: str
    options: Options
    suffix: str = ""  # that of the text's file

    @property
    def usual_range(self) -> tuple[str, str]:
        return ("0", "pi/2") if self.name.lower().startswith(_ANGLES) else ("0", "2")

    def options_at(self, value: str) -> Options:
        others = [given for given in self.options.values if constant_name(given[0]) != self.name]
        return replace(self.options, values=(*others, (self.name, value)))

    def design_at(self, value: float | str) -> Design:
        """Read the design at this value of the parameter.

        A float is written with all its digits, so that it does not pass for a rounded one.
        """
        return files.read_any(
            self.text, self.options_at(value if isinstance(value, str) else f"{value:.17e}"), self.suffix
        )


def parameters(text: str, options: Options, design: Design, suffix: str = "") -> list[Parameter]:
    """List the names, given or defined, on which the design depends.

    The list is empty unless the text still reads as the design.
    """
    options, found = replace(options, kind=design.kind), []
    try:
        if len(text) > _LONGEST_TEXT or files.read_any(text, options, suffix) != design:
            return []
    except DesignError:
        return []
    written = [*(name for name, _ in options.values), *_DEFINED.findall(text)]
    for name in progress.steps(list(dict.fromkeys(written))[:_MOST_NAMES]):
        with suppress(DesignError):
            parameter = Parameter(constant_name(name), text, options, suffix)
            other = parameter.design_at(_TRIAL)
            if (other.variables, other.shape) == (design.variables, design.shape) and other != design:
                found.append(parameter)
    return list(dict.fromkeys(found))


def real_number(text: str) -> float:
    """Return the value of a formula such as pi/2."""
    with suppress(EntryError):
        form = EntryReader().form(text)
        if text.strip() and not form.terms and not (value := complex(form.constant)).imag:
            return value.real
    raise DesignError(f"{quoted(text)} is not a real number. Write it as 0.5 or pi/2.")


def plainest(value: float) -> str:
    """Write the value as a fraction such as pi/4 or 3/2, so that the design stays exact, or else as a decimal."""
    for unit, name in ((1.0, ""), (math.pi, "pi")):
        ratio = Fraction(value / unit).limit_denominator(_PLAIN_DENOMINATOR)
        if abs(ratio * unit - value) <= _PLAIN_WITHIN * min(1, 10 * abs(value)):
            top = "*".join(filter(None, [str(ratio.numerator), name])).removeprefix("1*")
            return top if ratio.denominator == 1 else f"{top}/{ratio.denominator}"
    return figure(value, 10)
