"""Removes from an entry what only affects its looks: fonts, spacing, colours, Unicode variants."""

import re
import unicodedata
from functools import lru_cache

from cod_explorer.formats.reading.expressions.vocabulary import BRACED

_ARGUMENT = rf"\s*{BRACED}"
_WORDS = "mathrm|mathit|mathbf|mathsf|mathtt|mathbb|mathcal|mathfrak|mathscr|mathnormal|boldsymbol|bm|pmb|text"
_WORDS += r"|textrm|textit|textbf|textsf|textnormal|mbox|operatorname\*?|mathop|emph|boxed|ensuremath|smash"
_MODULES = (
    "np|numpy|sp|sy|sym|sympy|scipy|linalg|la|math|cmath|torch|jnp|tf|cp|cupy|Base|LinearAlgebra|Matrix|self"
)
# A type as an argument. Most could name a variable too, so each is dropped only where its language puts it.
_LAST_TYPE = r"(?:(?:\w+\.)?(?:complex|float|object)_?[0-9]*|'(?:sym|double|single)')"
_FIRST_TYPE = rf"(?:{_LAST_TYPE}|(?:Float|ComplexF)[0-9]+|Complex\{{\w+\}}|Num|SR|QQ|ZZ|CC|RR)"
_ANGLE = r"[0-9]*\s*\\(?:pi|theta|(?:var)?phi|psi|alpha|beta|gamma)(?![a-z])(?:_\w|_\{\w+\})?"
BOLD_ONE = r"(?:\\(?:mathbf|boldsymbol|bm)\s*(?:\{\s*1\s*\}|1)|\{\s*\\bf\s*1\s*\})(?=\s*_)"
_STEPS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (rf"\\(?:[hv]?phantom|[hv]space\*?|mspace|label|tag\*?){_ARGUMENT}|\\[hv]?phantom\s*[-+]", " "),
        (rf"\\(?:(?:text|cell|row)?color)(?:\[[^\]]*\])?{_ARGUMENT}|\\multicolumn\s*\{{1\}}{_ARGUMENT}", " "),
        (r"\\(?:m?kern|[hm]skip)\s*-?[\d.]+\s*[a-z]{2}|\\(?:left|right)\.", " "),
        (
            r"\\(?:left|right|middle|[bB]igg?[lrm]?|(?:display|text|script|scriptscript)style|q?quad)(?![a-zA-Z])",
            " ",
        ),
        (r"\\(?:(?:neg)?(?:thin|med|thick)space|enspace|hfill?|(?:math)?strut|nonumber|notag)(?![a-zA-Z])", " "),
        (r"(?<![0-9.])([0-9.]++)\s*\^\s*(?:\\circ|\{\s*\\circ\s*\})", r"(\1 π/180)"),
        (r"\\tan\s*\^\s*\{\s*-1\s*\}", r"\\arctan "),
        (rf"\\(sin|cos|tan)\s*\^\s*\{{?([0-9])\}}?\s*({_ANGLE}|\([^()]*\))", r"(\\\1(\3))^\2"),
        (rf"\\(sin|cos|tan)\s*({_ANGLE})", r"\\\1(\2)"),
        (rf"\{{\s*\\bf\s+I\s*\}}|{BOLD_ONE}", " ▣"),
        (r"\\(?:rm|bf|it|sf|cal|small|footnotesize|scriptsize|tiny|(?:no)?limits|mathstrut)(?![a-zA-Z])", " "),
        (r"[_^]\s*\{\s*\}", " "),
        (r"\\[,;:!> ()\[\]]|[$`~]|\{\s*\}", " "),
        (
            r"\\math(?:frak|cal|scr)\s*\{?([RI])\}?(?=\s*(?:[(\[{]|\\\{))",
            lambda m: " Re " if m[1] == "R" else " Im ",
        ),
        (rf"\\(?:{_WORDS})\s*\{{\s*(Re|Im|conj|exp|e|[-+ij])\s*\}}(?!\s*_)", r" \1 "),
        (
            r"\\(?:mathbf|mathbb|boldsymbol|bm|pmb|textbf)\s*(?:\{\s*I\s*\}|I)|\\math(?:bbm?|ds)\s*(?:\{1\}|1)",
            " ▣",
        ),
        (rf"\\(?:{_WORDS})\s*\{{\s*([A-Za-z]{{3,}}|0)\s*\}}(?=\s*[(\[_])", r" \1"),
        (rf"\\(?:{_WORDS})(?![a-zA-Z])", " "),
        (rf"\\(?:under|over)brace({BRACED})\s*[_^]\s*(?:{BRACED}|\w)", r"\1"),
        (r"\\(?:wide)?(tilde|hat|check|breve)(?![a-zA-Z])([\s{]*)([a-zA-Z])", r"\2 \3\1 "),
        (r"\b((?:Conjugate)?Transpose|ArrayFlatten)\s*@\s*(▦|\w+)(?![\[(\w^])", r"\1[\2]"),
        (r"\b(Conjugate|Re|Im|Sqrt)\s*/?@", r"\1 "),
        (r"<(su[bp])>([^<]*)</\1>", lambda m: ("_" if m[1] == "sub" else "^") + "{" + m[2] + "}"),
        (r"\\([{}*_])|\{(,)\}", lambda m: m[1] or "."),
        (r"(\\[dtcs]?frac)\s*(\d)", r"\1{\2}"),
        (rf"(\\[dtcs]?frac{_ARGUMENT})\s*(\d)", r"\1{\2}"),
        (r"(\\[dtcs]?frac\s*)([a-zA-Z])(?<!frac[a-zA-Z])", r"\1{\2}"),
        (r",\s*(?:(?:dtype|device|like|requires_grad)\s*=\s*[\w.'\"]+|'like'\s*,[^(),]*)\s*(?=[,)])", ""),
        (rf",\s*{_LAST_TYPE}\s*(?=\))", ""),
        (rf"\b(zeros|ones|[mM]atrix|vector|astype|to|type)\(\s*{_FIRST_TYPE}\s*(?:,|(?=\)))", r"\1("),
        (rf"\b(?:{_MODULES})\.(?:linalg\.)?(?=[A-Za-z])(?!conj\w*\(\))", ""),
        (r"\b(?:std|arma|itpp|Eigen)::|(?<=complex)<\w+>", ""),
        (r"Subscript\[\s*([^\s,\[\]]+|\\\[\w+\])\s*,([\w\s,]+)\]", r"\1_{\2}"),
    ]
]
_MATHEMATICA = re.compile(r"\\\[(\w+)\]")
_NAMED = {"ImaginaryI": "ⅈ", "ImaginaryJ": "ⅈ", "ExponentialE": "ⅇ", "Conjugate": "^*", "Transpose": "^T"}
_NAMED |= {"ConjugateTranspose": "^H", "HermitianConjugate": "^H", "CircleTimes": "⊗", "CirclePlus": "⊕"}
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("×⋅∙•", "·")
    | dict.fromkeys("⋆★☆﹡＊⁎✱\u20f0", "∗")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("’′‘", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff\u00ad", "")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
)
_SPECIAL = {"ℜ": " Re ", "ℑ": " Im ", "ⅈ": "ⅈ", "ⅉ": "ⅈ", "ⅇ": "ⅇ", "ℯ": "ⅇ", "†": "^H", "ᴴ": "^H", "ᵀ": "^T"}
_SPECIAL |= dict.fromkeys("𝐈𝕀𝑰𝟙", "▣")
_SPECIAL |= dict.fromkeys("\u0304\u0305¯‾", "\u0305") | {"\u0302": "hat", "\u0303": "tilde"}


def plain_signs(text: str) -> str:
    """Replace the many dashes, dots, stars and spaces of Unicode by one character for each kind."""
    return text if text.isascii() else text.translate(_SIGNS)


def same_length(text: str) -> str:
    """Replace signs as `plain_signs` does, but keep every character in its place."""
    return text if text.isascii() else text.translate({key: sign or " " for key, sign in _SIGNS.items()})


@lru_cache(maxsize=64)  # several steps of reading ask for the same cell
def plain(text: str) -> str:
    """Return the text in the one spelling that the scanner reads."""
    if "\\[" in text:
        text = _MATHEMATICA.sub(lambda m: _named_character(m[1]), text)
    if not text.isascii():
        text = re.sub(r"(?<![0-9.])([0-9.]++)°", r"(\1 π/180)", text) if "°" in text else text
        text = re.sub(r"[^\x00-\x7f]", lambda m: _character(m[0]), unicodedata.normalize("NFD", plain_signs(text)))
        # A bar over a name is drawn as one over its letter, or over each of its characters.
        text = re.sub("\u0305(?:(?:\0_)?[0-9]\u0305?)+", lambda m: m[0].replace("\u0305", "") + "\u0305", text)
        text = re.sub(r"\0([_^])(.)(?:\0\1.)*", lambda m: f"{m[1]}{{{m[0][2::3]}}}", text)
    if re.search(r"[\\$`~<{@,]|\.[A-Za-z]|Subscript|::\w", text):
        for pattern, replacement in _STEPS:
            text = pattern.sub(replacement, text)  # type: ignore[call-overload]
    return text.strip()


def _named_character(name: str) -> str:
    """Translate a named character: Mathematica's Alpha is our alpha, and its CapitalGamma our Gamma."""
    return _NAMED.get(name) or (name.removeprefix("Capital") if name.startswith("Capital") else name.lower())


def _character(x: str) -> str:
    """Respell one character of Unicode. A null byte marks a sub- or superscript, until a run of them is joined."""
    if x in _SPECIAL:
        return _SPECIAL[x]
    form, folded = unicodedata.decomposition(x), plain_signs(unicodedata.normalize("NFKC", x))
    if form.startswith(("<sub>", "<super>")) and len(folded) == 1:
        return "\0" + ("_" if form.startswith("<sub>") else "^") + folded
    return f"({folded})" if form.startswith("<fraction>") else folded
