"""The arithmetic of entries: linear forms whose constants stay exact wherever they can."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from cod_explorer.formats.reading.options import MAX_DIGITS, MAX_EXPONENT, EntryError, NotLinear, quoted
from cod_explorer.model.core import limits
from cod_explorer.model.core.design import Symbol
from cod_explorer.model.core.scalars import HALF, IMAGINARY, ONE, ZERO, Approx, Scalar, Surd, carried, is_plain

_MAX_RADICALS = 32
_LISTED_NAMES = 3
GAIN = "#gain"  # ends the name of a channel's gain. After "#", a name holds only what tells it from others.
RECEIVED = "⊗"  # joins the name of a gain to that of a symbol, for their product
_MAX_ANGLE = 1e6  # beyond it, a float no longer holds enough digits of the phase
_HARMLESS_BITS = 100  # integers this short are within every limit
_MAX_BITS = MAX_DIGITS * 10 // 3
_EXPONENT_LENGTH = 5  # characters
_RANGE = f"{limits.SMALLEST:g} … {limits.LARGEST:g}"
_COSINES = [  # of 0°, 15°, …, 90°
    *(ONE, Surd({6: 1, 2: 1}, 4), Surd({3: 1}, 2), Surd({2: 1}, 2)),
    *(HALF, Surd({6: 1, 2: -1}, 4), ZERO),
]


@dataclass(eq=False)
class Form:
    """A linear form, constant + Σ coefficient · symbol. It is never changed, so many cells can share one."""

    terms: dict[Symbol, Scalar] = field(default_factory=dict)
    constant: Scalar = ZERO
    of_pi: Scalar | None = None  # the constant over π, if that is exact

    @staticmethod
    def of(number: int) -> Form:
        return Form(constant=Surd.of(number))

    @staticmethod
    def variable(name: str) -> Form:
        return Form({(name, False): ONE})

    @staticmethod
    def total(forms: Iterable[Form]) -> Form:
        """Add up the forms, in time that is linear in the number of terms."""
        terms: dict[Symbol, Scalar] = {}
        constant: Scalar = ZERO
        of_pi: Scalar | None = ZERO
        for form in forms:
            for symbol, value in form.terms.items():
                terms[symbol] = bounded(terms[symbol] + value) if symbol in terms else value
            if form.constant:
                constant = bounded(constant + form.constant) if constant else form.constant
                of_pi = None if of_pi is None or form.of_pi is None else _if_short(of_pi + form.of_pi)
        return Form({symbol: value for symbol, value in terms.items() if value}, constant, of_pi or None)

    @property
    def names(self) -> list[str]:
        """The variables that it holds, conjugated or not."""
        return list(dict.fromkeys(name for name, _ in self.terms))

    @property
    def is_zero(self) -> bool:
        return not self.terms and not self.constant

    @property
    def lone_name(self) -> str | None:
        """Return the variable that this form is, if it is no more than that."""
        if len(self.terms) != 1 or self.constant:
            return None
        (((name, star), value),) = self.terms.items()
        return name if value == ONE and not star else None

    @property
    def integer(self) -> int | None:
        """The whole number that it is, or None."""
        number = complex(self.constant)
        return int(number.real) if not self.terms and not number.imag and number.real.is_integer() else None

    def scaled(self, factor: Scalar) -> Form:
        """Return the form times a constant."""
        if not factor:
            return Form()
        of_pi = _if_short(self.of_pi * factor) if self.of_pi and factor.exact else None
        terms = {
            symbol: factor if value is ONE else bounded(value * factor) for symbol, value in self.terms.items()
        }
        return Form(terms, bounded(self.constant * factor) if self.constant else ZERO, of_pi)

    def add(self, other: Form) -> Form:
        return Form.total((self, other))

    def negated(self) -> Form:
        terms = {symbol: -value for symbol, value in self.terms.items()}
        return Form(terms, -self.constant if self.constant else ZERO, self.of_pi and -self.of_pi)

    def times(self, other: Form) -> Form:
        """Return the product. Refuse one of two variables, unless one side is the gains of a channel."""
        if self.terms and other.terms:
            for gains, symbols in ((self, other), (other, self)):
                if gains.is_gain and not any(GAIN in name for name in symbols.names):
                    return gains.received(symbols)
            sides = [[shown(name) for name in form.names] for form in (self, other)]
            odd = min(sides, key=lambda names: (names[0].isascii(), names[0][-1] in "0123456789]"))
            plain = odd[0].isascii() and (odd[0][-1] in "0123456789]" or set(sides[0]) & set(sides[1]))
            message = f"is a product of variables: {listed(self.names)} times {listed(other.names)}."
            raise NotLinear(message, () if plain else odd)
        return other.scaled(self.constant) if other.terms or other.of_pi else self.scaled(other.constant)

    @property
    def is_gain(self) -> bool:
        """Whether all its variables are gains of a channel."""
        return bool(self.terms) and all(GAIN in name and RECEIVED not in name for name, _ in self.terms)

    def received(self, symbols: Form) -> Form:
        """Multiply these gains by some symbols. Each product is a variable of its own, so the result is linear.

        It has the star of its gain, and its name ends in a star if the symbol's differs. So h*·s* is (h·s)*.
        """
        products = {
            (f"{gain}{RECEIVED}{name}{'*' * (star != conjugated)}", conjugated): bounded(factor * value)
            for (gain, conjugated), factor in self.terms.items()
            for (name, star), value in symbols.terms.items()
        }
        return Form.total(
            [Form(products), self.scaled(symbols.constant), Form(symbols.terms).scaled(self.constant)]
        )

    def inverse(self) -> Form:
        """Return 1/x for a constant x."""
        if not self.value("a denominator"):
            raise EntryError("divides by zero.")
        return Form(constant=bounded(self.constant.inverse()))

    def conjugate(self) -> Form:
        terms = {(name, not star): value.conjugate() for (name, star), value in self.terms.items()}
        return Form(terms, self.constant.conjugate())

    def real_part(self) -> Form:
        return self.conjugate().add(self).scaled(HALF)

    def imaginary_part(self) -> Form:
        return self.scaled(-IMAGINARY).real_part()

    def value(self, place: str) -> Scalar:
        """Return the constant that this form is. `place` tells the user where a variable must not stand."""
        if self.terms:
            raise NotLinear(f"is not linear: {listed(self.names)} stands in {place}.", map(shown, self.names))
        return self.constant

    def exp(self, place: str = "an exponent") -> Form:
        """Return eˣ, which is exact if x is i times a multiple of π/12."""
        x = self.value(place)
        turn = self.of_pi * Surd({-1: -12}) if self.of_pi else None
        if isinstance(turn, Surd) and turn.rational is not None and turn.den == 1:
            steps = int(turn.rational)
            return Form(constant=_cosine(steps) + _cosine(steps - 6) * IMAGINARY)
        if abs(complex(x).real) > 2 * MAX_EXPONENT or abs(complex(x)) > _MAX_ANGLE:
            raise EntryError("has too large an exponent.")
        result = cmath.exp(complex(x))
        return Form(constant=Approx(result, carried(x.margin, result)) if x else ONE)

    def cos(self) -> Form:
        """Return cos x = (eⁱˣ + e⁻ⁱˣ)/2."""
        up, down = (self.scaled(unit).exp("a cosine or sine") for unit in (IMAGINARY, -IMAGINARY))
        return up.add(down).scaled(HALF)

    def sin(self) -> Form:
        """Return sin x = (eⁱˣ − e⁻ⁱˣ)/2i."""
        up, down = (self.scaled(unit).exp("a cosine or sine") for unit in (IMAGINARY, -IMAGINARY))
        return down.scaled(-ONE).add(up).scaled(-HALF * IMAGINARY)

    def raised(self, exponent: Form) -> Form:
        """Return a power of a constant. It is exact for a whole exponent, and where the roots allow it."""
        power = complex(exponent.value("an exponent"))
        if power == 1:
            return self
        base = self.value("a power")
        if abs(power) > MAX_EXPONENT:
            raise EntryError(f"has an exponent beyond ±{MAX_EXPONENT}.")
        if base and abs(power.real * math.log10(abs(complex(base)))) > math.log10(limits.LARGEST):
            raise EntryError(f"has an exponent that gives a number outside {_RANGE}.")
        if power.real < 0:
            return self.inverse().raised(exponent.scaled(-ONE))
        if not power.imag and (4 * power.real) % 2 == 1:  # a fourth root, which may be exact
            return Form(constant=base.sqrt()).raised(exponent.scaled(Surd.of(2)))
        if power.imag or not (2 * power.real).is_integer():
            if not base:
                return Form()
            logarithm = Approx(cmath.log(complex(base)) * power, carried(base.margin, power / complex(base)))
            return Form(constant=logarithm).exp()
        result = base.sqrt() if power.real % 1 else ONE
        for _ in range(int(power.real)):
            result = bounded(result * base)
        return Form(constant=result)


def shown(name: str) -> str:
    """Return the name of a variable as the text has it."""
    return re.sub(r"#\w+", "", name)


def listed(names: list[str]) -> str:
    """Write the first few of these variables for a message."""
    return ", ".join(map(shown, names[:_LISTED_NAMES]))


def _cosine(steps: int) -> Scalar:
    """Return cos(steps · π/12) exactly."""
    steps = min(steps % 24, -steps % 24)
    return _COSINES[steps] if steps < len(_COSINES) else -_COSINES[12 - steps]


def _bits(value: Surd) -> int:
    """Return the length of the longest integer in an exact number."""
    return max([value.den.bit_length(), *(c.bit_length() + r.bit_length() for r, c in value.parts)])


def _if_short(value: Scalar) -> Scalar | None:
    """Return an exact value that is within the limits of a coefficient, or else None."""
    short = isinstance(value, Surd) and len(value.parts) <= _MAX_RADICALS and _bits(value) <= _MAX_BITS
    return value if short else None


def bounded(value: Scalar) -> Scalar:
    """Return the value, or refuse it if calculating with it would not stay quick and finite."""
    if isinstance(value, Surd):
        bits = _bits(value)
        if bits < _HARMLESS_BITS and len(value.parts) <= _MAX_RADICALS:
            return value
        if bits > _MAX_BITS:
            raise EntryError(f"holds a number of more than {MAX_DIGITS} digits.")
        if len(value.parts) > _MAX_RADICALS:
            value = Approx(complex(value))
    if value and not limits.SMALLEST <= abs(complex(value)) <= limits.LARGEST:
        raise EntryError(f"holds a number outside {_RANGE}.")
    return value


def literal(text: str) -> Scalar:
    """Read a number.

    An integer is exact. A decimal is known to half its last digit, unless it is a plain one like 0.5 or 2.0.
    """
    mantissa, _, exponent = re.sub(r"E|\*\^", "e", text).partition("e")
    if len(text) > MAX_DIGITS or len(exponent) > _EXPONENT_LENGTH or abs(int(exponent or 0)) > MAX_DIGITS:
        raise EntryError(f"holds the number {quoted(text, 20)}, which has more than {MAX_DIGITS} digits.")
    if text.isdigit():
        return bounded(Surd.of(int(text)))
    number, digits = float(f"{mantissa}e{exponent or 0}"), mantissa.partition(".")[2]
    places = len(digits) - int(exponent or 0)
    plain = is_plain(number) and (digits == "0" or not digits.endswith("0"))
    return bounded(Approx(complex(number), 0.0 if plain or not digits else 0.5 * 10.0**-places))
