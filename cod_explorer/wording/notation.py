"""Entries as text. One layout serves every notation; a `Style` supplies the spelling."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from cod_explorer.model.core.design import Entry, Symbol
from cod_explorer.model.core.names import GREEK, split_name, subscripted
from cod_explorer.model.core.phrases import USUAL_DIGITS, digits_to_differ, figure
from cod_explorer.model.core.scalars import Approx, Nested, Scalar, Surd
from cod_explorer.wording import float_text
from cod_explorer.wording.cancellation import sound_inverse, survives_floats

_SPELLED = {letter: name for name, letter in GREEK.items()}
_AS_GOOD_AS_ONE = 1e-12
Piece = tuple[bool, str]  # whether it is negative, and its text without that sign


@dataclass(frozen=True)
class Style:
    """A style holds the signs with which one notation spells an entry."""

    name: Callable[[str], str]
    conjugate: str  # these are templates for str.format
    root: str
    unit: str
    plain_unit: str  # for designs with a variable named i or j
    times: str = "*"
    between_numbers: str = "*"  # where `times` may be a mere space
    minus: str = "-"
    suffix: str = ""  # that makes a number imaginary, as in 2i
    fraction: str = ""  # if not a/b
    power: str = "{}e{}"  # a number times a power of ten
    digits: int | None = None  # significant digits of a float. None keeps all that are known.
    floating: bool = False  # whether the language works its constants out in floating point

    def avoiding_i(self) -> Style:
        return replace(self, unit=self.plain_unit, suffix="")

    def symbol(self, symbol: Symbol) -> str:
        name = self.name(symbol[0])
        return self.conjugate.format(name) if symbol[1] else name

    def entry(self, entry: Entry) -> str:
        return self.linear([(self.symbol(symbol), value) for symbol, value in entry.items()])

    def constant(self, value: Scalar) -> str:
        if isinstance(value, Nested) and value.above and value.below:
            below = self.constant(value.below)
            root = self.root.format(f"({below})" if self.root.endswith("√{}") else below)
            above = self.constant(value.above)
            return self._over(above, root, bracket_above=len(value.above.parts) > 1 or value.above.den > 1)
        return self.linear([("", value)] if value else [])

    def linear(self, terms: Sequence[tuple[str, Scalar]]) -> str:
        """Spell Σ coefficient · symbol, over one denominator if all coefficients are exact."""
        surds = [value for _, value in terms if isinstance(value, Surd) and self._can_expand(value)]
        if len(surds) < len(terms) or not terms:
            return self._sum([self._single_term(symbol, value) for symbol, value in terms]) or "0"
        den = math.lcm(*(value.den for value in surds))
        radicals = {abs(r) for value in surds for r, _ in value.parts}
        # z/√2 reads better than √2·z/2.
        shared = r if len(radicals) == 1 and den % (r := max(radicals)) == 0 else 1
        pieces = []
        for (symbol, _), value in zip(terms, surds):
            parts = sorted(value.parts, key=lambda part: (part[0] < 0, abs(part[0])))
            factors = [(c < 0, self._factors(abs(c) * den // value.den, r // shared)) for r, c in parts]
            pieces += self._term(factors, symbol)
        if den == 1:
            return self._sum(pieces)
        below = self._factors(den // shared, shared)
        text = self._product(below) if len(below) == 1 or self.fraction else f"({self._product(below)})"
        if len(pieces) > 1:
            return self._over(self._sum(pieces), text, bracket_above=True)
        return self._sum([(pieces[0][0], self._over(pieces[0][1], text, bracket_above=False))])

    def _can_expand(self, value: Surd) -> bool:
        return not self.floating or survives_floats(value)

    def _single_term(self, symbol: str, value: Scalar) -> Piece:
        if isinstance(value, Surd):
            if self._can_expand(value):
                text = self.linear([(symbol, value)])
                return text.startswith(self.minus), text.removeprefix(self.minus)
            if inverse := sound_inverse(value):
                return False, f"{symbol or 1}/({self.constant(inverse)})"
            value = Approx(complex(value))
        z = complex(value)
        floor = abs(z) * 10.0**-self.digits if self.digits else 0
        parts = [
            (x < 0, self._number(self._decimal(abs(x), margin), imaginary))
            for x, margin, imaginary in ((z.real, value.margin.real, False), (z.imag, value.margin.imag, True))
            if abs(x) > floor
        ]
        pieces = self._term(parts, symbol)
        return pieces[0] if len(pieces) == 1 else (False, self._sum(pieces))

    def _term(self, parts: list[tuple[bool, list[str]]], symbol: str) -> list[Piece]:
        if not symbol or len(parts) == 1:
            return [(negative, self._product([*factors, symbol])) for negative, factors in parts]
        coefficient = self._sum([(negative, self._product(factors)) for negative, factors in parts])
        return [(False, self._product([f"({coefficient})", symbol]))]

    def _factors(self, count: int, radical: int) -> list[str]:
        number = self._number(str(count) if count > 1 else "", radical < 0)
        return [*number, self.root.format(abs(radical))] if abs(radical) > 1 else number

    def _number(self, text: str, imaginary: bool) -> list[str]:
        if imaginary and self.suffix and text[-1:].isdigit():
            return [text + self.suffix]
        return [x for x in (text, self.unit if imaginary else "") if x]

    def _product(self, factors: list[str]) -> str:
        text = self.times.join(filter(None, factors)) or "1"
        return re.sub(r"(?<=[0-9])·√", "√", text) if "√" in text else text

    def _sum(self, pieces: list[Piece]) -> str:
        signs = [f" {self.minus if negative else '+'} " for negative, _ in pieces]
        signs[:1] = [self.minus if negative else "" for negative, _ in pieces[:1]]
        return "".join(sign + text for sign, (_, text) in zip(signs, pieces))

    def _over(self, above: str, below: str, bracket_above: bool) -> str:
        if self.fraction:
            return self.fraction.format(above, below)
        return f"({above})/{below}" if bracket_above else f"{above}/{below}"

    def _decimal(self, x: float, error: float) -> str:
        """Spell a float to the style's digits, or to more if it would pass for 1.

        A style without digits spells it so that it reads back the same.
        """
        if self.digits:
            if math.isclose(x, 1, rel_tol=_AS_GOOD_AS_ONE):
                return ""
            mantissa, _, exponent = figure(x, max(self.digits, digits_to_differ([x, 1]))).partition("e")
            return self.power.format(mantissa, exponent) if exponent else mantissa
        return float_text.spelled(x, error, self.between_numbers)


def shadows_unit(variables: tuple[str, ...]) -> bool:
    """Tell whether a variable would be read as, or with, the imaginary unit. Code spells ξ as xi."""
    return any(name == "ξ" or (name[0] in "ij" and not name[1:2].isalpha()) for name in variables)


def _braced(index: str) -> str:
    return f"_{{{index}}}" if index else ""


def _unicode_name(name: str) -> str:
    stem, digits, tail = split_name(name)
    return stem + subscripted(digits) + _braced(tail)


def _typed_name(name: str) -> str:
    stem, digits, tail = split_name(name)
    return stem + digits + _braced(tail)


def code_name(name: str) -> str:
    """Give a variable's name as code has it, with a Greek letter spelled out."""
    stem = split_name(name)[0]
    spelled = "lamda" if stem == "λ" else _SPELLED.get(stem, stem)  # as in SymPy, since lambda is a keyword
    return spelled + name[len(stem) :]


def _latex_name(name: str) -> str:
    stem, digits, tail = split_name(name)
    letter = f"\\{_SPELLED[stem]}" if stem in _SPELLED else stem if len(stem) == 1 else f"\\mathit{{{stem}}}"
    index = ",".join(filter(None, (digits, tail)))
    return letter + _braced(index)


def _mathematica_name(name: str) -> str:
    """Spell a name that has no tail. One with a tail needs an alias."""
    stem = split_name(name)[0]
    if stem not in _SPELLED:
        return name
    capital = "" if stem.islower() else "Capital"
    return f"\\[{capital}{_SPELLED[stem].title()}]{name[1:]}"


UNICODE = Style(_unicode_name, "{}*", "√{}", "i", "ⅈ", times="·", between_numbers="·", minus="−", suffix="i")
DISPLAY = replace(UNICODE, digits=USUAL_DIGITS)
PLAIN = Style(_typed_name, "{}*", "sqrt({})", "i", "1i", times=" ", suffix="i")  # what a user would type
LATEX = Style(
    _latex_name,
    "{}^*",
    "\\sqrt{{{}}}",
    "\\mathrm{i}",
    "\\imath",
    times=" ",
    between_numbers=" \\cdot ",
    fraction="\\frac{{{}}}{{{}}}",
    power="{} \\cdot 10^{{{}}}",
)
MATLAB = Style(code_name, "conj({})", "sqrt({})", "1i", "1i", suffix="i", floating=True)
NUMPY = Style(code_name, "np.conj({})", "np.sqrt({})", "1j", "1j", suffix="j", floating=True)
MATHEMATICA = Style(_mathematica_name, "Conjugate[{}]", "Sqrt[{}]", "I", "I")
