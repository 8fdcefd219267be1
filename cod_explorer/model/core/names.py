"""Names of variables. They are so plain that no format has to escape them."""

import re
from collections.abc import Iterable

from cod_explorer.model.core.errors import DesignError

GREEK = dict(
    zip(
        (
            *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda"),
            *("mu", "nu", "xi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
            *("Gamma", "Delta", "Theta", "Lambda", "Xi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
        ),
        "αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΣΥΦΨΩ",
    )
)
# Words that mean something else in an entry, or in a language that we write.
RESERVED = re.compile(
    r"(?i:conj|conjugate|bar|overline|sqrt|exp|cos|sin|tan|re|im|real|imag|abs|pi|nan|inf|infinity|frac|complex"
    r"|rational|subscript|np|sp|numpy|sympy|math|cmath|lamda|and|as|assert|async|await|break|case|catch|class"
    r"|continue|def|del|do|elif|else|elseif|end|except|false|finally|for|from|function|global|if|import|in|is"
    r"|none|nonlocal|not|or|pass|raise|return|switch|true|try|until|while|with|yield)|I"
)
NAME = re.compile(rf"([A-Za-z]{{1,16}}|[{''.join(GREEK.values())}])([0-9]{{0,9}})(?:_([A-Za-z0-9]{{1,16}}))?")
_WITH_UNIT = re.compile(r"[ij][A-Za-z]|[A-Za-z][ij]")  # "bi" reads as b times i
_PARTS = re.compile(r"(?i:[riq]|re|im|real|imag|conj|star)")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def superscripted(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def subscripted(number: int | str) -> str:
    return str(number).translate(_SUBSCRIPTS)


def names_a_part(digits: str, tail: str) -> bool:
    """Tell whether a subscript names a part of a variable, as in z1_I and z_Q but not in z_q."""
    return bool(_PARTS.fullmatch(tail)) and bool(digits or tail not in "riq")


def split_name(name: str) -> tuple[str, str, str]:
    """Split a name into its letters, digits and subscript, such as ("x", "1", "a") for x1_a."""
    match = NAME.fullmatch(name)
    if not match:
        raise DesignError(
            f"“{name[:40]}” cannot name a variable. Use up to 16 letters or one Greek letter, "
            "then digits if you like, as in z1 or α2."
        )
    return match[1], match[2], match[3] or ""


def require_name(name: str) -> None:
    """Refuse a name that would be read back as something else, such as a function or the imaginary unit."""
    stem, digits, tail = split_name(name)
    taken = RESERVED.fullmatch(stem) or _WITH_UNIT.fullmatch(stem) or stem in GREEK
    if taken or names_a_part(digits, tail) or (not digits and tail[:1].isdigit()):
        raise DesignError(f"“{name}” cannot name a variable, because it would be read as something else.")


def natural(names: Iterable[str]) -> tuple[str, ...]:
    """Sort names so that z2 comes before z10."""

    def key(name: str) -> tuple[list[int | str], str]:
        return [int(x) if i % 2 else x for i, x in enumerate(re.split(r"([0-9]+)", name))], name

    return tuple(sorted(names, key=key))


def numbered(stem: str, count: int) -> tuple[str, ...]:
    return tuple(f"{stem}{i + 1}" for i in range(count))
