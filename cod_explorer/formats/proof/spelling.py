"""How the formulas of a proof are written: as LaTeX, or as plain text for a screen reader.

A formula is a list of pieces. Each piece can be typeset alone, so a line may break between any two.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from cod_explorer.model.core.design import Design, Kind, Symbol
from cod_explorer.model.core.phrases import USUAL_DIGITS, figure
from cod_explorer.model.core.scalars import ONE, Approx, Scalar, Surd
from cod_explorer.model.verify.report import Report
from cod_explorer.wording import notation
from cod_explorer.wording.notation import Style, shadows_unit

Formula = list[str]
Term = tuple[str, Scalar]  # a product of symbols, and its coefficient
_LONGEST_EXACT = 48  # characters of an exact number that can still be read at a glance
_TERMS_IN_ONE_PIECE = 4  # as in an entry of Tarokh's H4, which reads best over one denominator
_CHARACTERS_IN_ONE_PIECE = 40  # of such a sum's coefficients, so that it fits a narrow window


class Line(NamedTuple):
    """One line of a display. The lines of a display are aligned between their two parts."""

    left: str
    right: Formula


@lru_cache(maxsize=4096)
def _length(value: Scalar) -> int:
    return len(notation.DISPLAY.constant(value))


def _readable(value: Scalar) -> Scalar:
    """Give the number as a float if it is too long to read in its exact form."""
    return Approx(complex(value)) if value.exact and _length(value) > _LONGEST_EXACT else value


def precision(report: Report, shown: Iterable[Scalar]) -> str:
    """Say in a sentence whether the arithmetic is exact, and whether the numbers shown are rounded."""
    if not report.exact:
        manner = "To the digits given" if report.rounded else "Numerical"
        return f"{manner}, with tolerance {figure(report.tolerance)}. Decimals are shown rounded."
    if any(not _readable(value).exact for value in shown):
        return "Exact, but numbers too long to read are shown rounded."
    return "Exact."


def _unmarked(name: str, text: str) -> str:
    return text


@dataclass(frozen=True)
class Spelling:
    """A spelling holds the signs of one notation. Those with braces are templates for str.format."""

    style: Style
    squared: str
    hatted: str
    words: str  # for text within a formula
    tall_brackets: str
    indexed: str
    grams: tuple[str, str]  # O^H O and O^T O
    real_part: str
    dot: str  # between the two cells of a row
    dots: str  # in place of terms that are left out
    about: str  # in place of =, where numbers are rounded
    # This decorates the text of a symbol, given the name of its variable. The window colours the text here.
    mark: Callable[[str, str], str] = _unmarked

    def suited_to(self, design: Design) -> Spelling:
        """Give the spelling whose imaginary unit cannot be taken for a variable of this design."""
        return replace(self, style=self.style.avoiding_i()) if shadows_unit(design.variables) else self

    def without_marks(self) -> Spelling:
        """Give the spelling for symbols that are no variables, such as the channel's gains."""
        return replace(self, mark=_unmarked)

    def symbol(self, symbol: Symbol) -> str:
        return self.mark(symbol[0], self.style.symbol(symbol))

    def estimate(self, name: str) -> str:
        """Spell a variable with a hat on its letter."""
        text = self.style.name(name)
        letter = self.style.name(name.partition("_")[0].rstrip("0123456789"))
        return self.mark(name, self.hatted.format(letter) + text.removeprefix(letter))

    def times(self, *factors: str) -> str:
        return self.style.times.join(factors)

    def monomial(self, first: Symbol, second: Symbol) -> str:
        """Spell the product of two symbols, as a square if it is one."""
        name = first[0]
        if name != second[0]:
            return self.times(self.symbol(first), self.symbol(second))
        if first != second:
            return self.mark(name, self.squared.format(f"|{self.style.name(name)}|"))
        text = self.style.symbol(first)
        return self.mark(name, self.squared.format(f"({text})" if first[1] else text))

    def term(self, symbols: str, value: Scalar) -> str:
        return self.style.linear([(symbols, _readable(value))])

    def added(self, parts: Iterable[Formula]) -> Formula:
        """Join formulas into their sum. A minus at the start of one takes the place of the plus."""
        total: Formula = []
        for first, *rest in filter(None, parts):
            total += [self.signed(first) if total else first, *rest]
        return total or ["0"]

    def signed(self, piece: str) -> str:
        """Spell a term as one that continues a sum."""
        minus = self.style.minus
        return f"{minus} {piece.removeprefix(minus)}" if piece.startswith(minus) else f"+ {piece}"

    def sum(self, terms: Iterable[Term]) -> Formula:
        return self.added([self.term(*term)] for term in terms)

    def factor(self, terms: Sequence[Term]) -> Formula:
        """Spell a sum so that it can be multiplied: in brackets, unless it is one fraction or one plain term."""
        values = [value for _, value in terms]
        is_short = len(terms) <= _TERMS_IN_ONE_PIECE and sum(map(_length, values)) <= _CHARACTERS_IN_ONE_PIECE
        if len(terms) > 1 and not is_short:
            return bracketed(self.sum(terms))
        text = self.term(*terms[0]) if len(terms) == 1 else self.style.linear(terms)
        surds = [value for value in values if isinstance(value, Surd)]
        is_fraction = len(surds) == len(terms) and any(value.den > 1 for value in surds)
        is_bare = (len(terms) == 1 or is_fraction) and not text.startswith(self.style.minus)
        return [text if is_bare else self.tall_brackets.format(text)]

    def multiple(self, terms: Sequence[Term], symbol: str) -> Formula:
        """Spell a sum times a symbol. A coefficient that all its terms share stands before the brackets."""
        if len(terms) == 1:
            return [self.term(self.times(terms[0][0], symbol), terms[0][1])]
        value = _readable(terms[0][1])
        if len({self.style.constant(_readable(x)) for _, x in terms}) > 1:
            formula = self.factor(terms)
        else:
            formula = bracketed(self.sum((symbols, ONE) for symbols, _ in terms))
            formula[0] = self._coefficient(value) + formula[0]
        return [*formula[:-1], self.times(formula[-1], symbol)]

    def _coefficient(self, value: Scalar) -> str:
        """Spell a number that stands before a bracket."""
        text, minus = self.style.constant(value), self.style.minus
        if text in ("1", f"{minus}1"):
            return text.removesuffix("1")
        is_sum = " + " in text or f" {minus} " in text
        return (self.tall_brackets.format(text) if is_sum else text) + self.style.times

    def gram_name(self, design: Design) -> str:
        return self.grams[design.kind is Kind.OD]


def bracketed(formula: Formula, before: str = "") -> Formula:
    """Put brackets round a formula that may break into lines."""
    pieces = [f"{before}({formula[0]}", *formula[1:]]
    return [*pieces[:-1], f"{pieces[-1]})"]


def related(sign: str, formula: Formula) -> Formula:
    """Put a sign such as = before a formula."""
    return [f"{sign} {formula[0]}", *formula[1:]]


LATEX = Spelling(
    replace(notation.LATEX, digits=USUAL_DIGITS),
    squared="{}^2",
    hatted="\\hat{{{}}}",
    words="\\text{{{}}}",
    tall_brackets="\\left({}\\right)",
    indexed="{}_{{{}}}",
    grams=("O^{\\mathrm{H}} O", "O^{\\mathrm{T}} O"),
    real_part="\\operatorname{Re}",
    dot="\\cdot",
    dots="\\cdots",
    about="\\approx",
)
PLAIN = Spelling(
    notation.DISPLAY,
    squared="{}²",
    hatted="{}\N{COMBINING CIRCUMFLEX ACCENT}",
    words="{}",
    tall_brackets="({})",
    indexed="{}[{}]",
    grams=("OᴴO", "OᵀO"),
    real_part="Re",
    dot="·",
    dots="…",
    about="≈",
)
