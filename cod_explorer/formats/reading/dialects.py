"""Which language a text is in, and what that decides about its meaning."""

import re
from dataclasses import dataclass
from functools import lru_cache

_SAMPLE = 20_000  # characters at each end of a text


@dataclass(frozen=True)
class Dialect:
    """A language, with the conventions in which it differs from the others."""

    name: str
    prose: bool = False  # mathematics: letters side by side multiply, and a definition may follow its use
    first_index: int = 1
    elementwise: bool = False  # what * does to two matrices
    row_major: bool = False  # the order in which reshaping goes
    shares_memory: bool = False  # whether Y = X gives one array two names


PLAIN = Dialect("plain", prose=True)
LATEX = Dialect("latex", prose=True)
TYPST = Dialect("typst", prose=True)
MATLAB = Dialect("matlab")
JULIA = Dialect("julia", shares_memory=True)
R = Dialect("r", elementwise=True)
PYTHON = Dialect("python", first_index=0, elementwise=True, row_major=True, shares_memory=True)
SYMPY = Dialect("python", first_index=0, row_major=True, shares_memory=True)
MATHEMATICA = Dialect("mathematica", elementwise=True, row_major=True)
C = Dialect("c", first_index=0, row_major=True)  # with C++ and Java
BY_NAME = {x.name: x for x in (PLAIN, LATEX, TYPST, MATLAB, JULIA, R, PYTHON, MATHEMATICA, C)}

_SIGNS = [  # the first that is found decides
    (
        C,
        r"\b(?:std|arma|itpp|Eigen)::\w|(?m:^[ \t]*(?:(?:const|static|final) )*"
        r"(?:(?:cx_|c)?mat|Matrix[234X]c?[dfi]|double|float|[cC]omplex(?:<\w+>)?)(?: complex|\[\]\[\])?"
        r" +\w+ *(?:\[\w*\]\[|\([^()\n]*\) *;|=.*[;{,] *$|;))"
        r"|(?m:^[ \t]*\w+\(0, *0\) *=[^=])|\b[AB] *= *\"[-0-9 ]+;",
    ),
    (TYPST, r"(?<![\w.\\])mat\((?:delim|[^\"'\[;]{1,2000};)"),
    (R, r"\w\s*<-\s*[\w(-]|\b[rc]bind\(|%[*x]%|\bmatrix\(\s*c\("),
    (PYTHON, r"\b(?:np|numpy|torch|jnp|tf)\.\w"),
    (SYMPY, r"\b(?:sp|sympy)\.\w|\bsympy\b|\b(?:Block)?Matrix\(\s*[\[0-9]"),
    (
        MATHEMATICA,
        r"\b(?:Conjugate|Sqrt|Exp|Transpose|ArrayFlatten|Subscript|KroneckerProduct|MatrixForm)\b(?!\()",
    ),
    (
        JULIA,
        r"\busing \w|[0-9]im\b|\bim\s*\*|\*\s*im\b|\bComplexF[36]|\b[hv]cat\(|\^[ \t]*=|@variables"
        r"|(?<![\w.])I\([0-9]\)|=\s*\[\[[^\]\[;,]*+,[^\]\[;]*+\] +\[",
    ),
    (
        PYTHON,
        r"(?m)^[ \t]*(?:def|import|from) \w|\]\s*,\s*\[|\]\[\s*\w+\s*\]\s*="
        r"|\w\[[^\]\[]{0,20}\b0\b[^\]\[]{0,20}\]\s*=|\brange\(",
    ),
    (MATHEMATICA, r"(?<![_^])\{\s*\{|(?:^|=)\s{0,80}\{[^{}=;\n]*,"),
    (JULIA, r"(?m)^[ \t]*\w+\[[^\]\[]{1,40}\]\s*[.*+/-]?="),
    (PLAIN, r"[^\x00-\x7f]|\^[*HT]"),
    (MATLAB, r"[\[;]|\w\("),
]
_ROWS_OF_MATLAB = re.compile(r"\[[^\]\[\n'\"]*(?:'[^\]\[\n]*)?;|\] *; *\[|\.'")
_ZEROS = re.compile(r" (?: |0,? ){3,}")  # most of a large matrix, which tells nothing
SURELY_PYTHON = re.compile(r"\b(?:np|numpy|torch|jnp|tf)\.|(?m:^[ \t]*(?:def|import) )")
_LATEX = re.compile(
    r"\\(?:begin|newenvironment)\s*\{\w{0,12}(?:[mM]atrix|[aA]rray|tabular|tblr)|\\\w{0,7}matrix\s*[*{]"
    r"|\\(?:newcommand|def|[pb]?mqty)(?![a-z])"
)


def is_latex(text: str) -> bool:
    """Return whether the text has a matrix, a macro or the rows of one in LaTeX."""
    return bool(_LATEX.search(text)) or ("&" in text and "\\\\" in text)


def dialect_of_code(text: str) -> Dialect:
    """Return the dialect that its signs show, for a text that is not LaTeX and has no comments."""
    return _dialect_of(text[:_SAMPLE] + text[_SAMPLE:][-_SAMPLE:])


@lru_cache(maxsize=1)
def _dialect_of(sample: str) -> Dialect:
    """Find the dialect of a sample. The last answer is kept, since each step of reading asks."""
    sample = _ZEROS.sub(" 0, ", sample)
    found = next((dialect for dialect, sign in _SIGNS if re.search(sign, sample)), PLAIN)
    # [[a, b], [c, d]] is a list of rows everywhere but in MATLAB, where it is one row.
    if found is PYTHON and _ROWS_OF_MATLAB.search(sample) and not SURELY_PYTHON.search(sample):
        return JULIA if re.search(r"\w\[", sample) else MATLAB
    return found
