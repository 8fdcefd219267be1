"""The words and signs of all notations, and the terminals that they stand for."""

import re

Lexeme = tuple[str, str]  # a terminal of grammar.lark, and its value
Scanned = tuple[str, str, str]  # the same, and the characters that they were made from
MATRIX = "▦"  # stands for a matrix that is written out, whose cells are read one by one
IDENTITY = "▣"  # stands for a bold I
LETTER_PAIR = 2  # a word of this length may be a product of its letters, as in bi
MAX_FACTORS = 3  # and so may one of this length, if a letter of it is defined
COUNTER = re.compile(r"[ijklmntT]|ii|jj|kk|nn|mm|idx|ind|end|All")  # the usual names in an index
NO_DOTS = "has dots in place of entries. Write the matrix out in full."

BARS = ("bar", "overline", "widebar", "overbar", "macron")
_SYNONYMS = {
    "conj": f"conj conjugate conjg {' '.join(BARS)}",
    "re": "re real",
    "im": "im imag",
    "sqrt": "sqrt surd √",
    **{name: name for name in ("exp", "cos", "sin", "tan", "atan", "abs", "cis")},
}
FUNCTIONS = {word: name for name, words in _SYNONYMS.items() for word in words.split()} | {"arctan": "atan"}
METHODS = {"T": "transpose", "transpose": "transpose", "H": "adjoint", "adjoint": "adjoint", "C": "conj"}
# Functions whose names would suit a vector of symbols too, as sym(1) shows.
FAIR_NAMES = {"array", "constant", "mat", "matrix", "tensor", "sym", "block", "stack", "root", "power", "copy"}
FAIR_NAMES |= {"fill"}
# Functions that would pass for a vector of symbols, as rand(2) would.
OPAQUE = {"rand", "randn", "randi", "random", "dftmtx", "dft", "fft", "magic", "log", "pascal", "rot", "inv"}
OPAQUE |= {"hilb", "acos", "asin", "mod", "floor", "ceil", "round", "sign", "norm", "paulimatrix", "arange"}
NOT_FINITE = {"nan", "inf", "infinity", "infty", "indeterminate"}
TRUTHS = {"TRUE": "1", "T": "1", "FALSE": "0", "F": "0"}

COMMANDS: dict[str, Lexeme] = {
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac", "sfrac", "nicefrac"), ("_FRACTION", "")),
    **dict.fromkeys(("cdot", "times"), ("TIMES", "*")),
    **dict.fromkeys(("imath", "jmath", "iu"), ("UNIT", "i")),
    **{"lbrace": ("_OPEN", "{"), "rbrace": ("_CLOSE", "}"), "lbrack": ("_OPEN", "["), "rbrack": ("_CLOSE", "]")},
    **{"over": ("_OVER", ""), "div": ("TIMES", "/"), "pi": ("_PI", ""), "odot": ("TIMES", ".*")},
    **{"otimes": ("_KRONECKER", "⊗"), "oplus": ("DIRECT_SUM", "⊕")},
}
SIGNS: dict[str, Lexeme] = {
    **{sign: ("_OPEN", sign) for sign in "([{"},
    **{sign: ("_CLOSE", sign) for sign in ")]}"},
    **{sign: ("TIMES", sign) for sign in ("/", "./", "\\", "@")},
    **{"+": ("SIGN", "+"), "-": ("SIGN", "-"), ".+": ("SIGN", "+"), ".-": ("SIGN", "-"), ",": ("_COMMA", ",")},
    **{"·": ("TIMES", "*"), "⊙": ("TIMES", ".*"), "//": ("TIMES", "//"), "%*%": ("DOT", "@"), "%x%": ("DOT", "⊗")},
    **{"⊗": ("_KRONECKER", "⊗"), "⊕": ("DIRECT_SUM", "⊕"), ":": ("_COLON", ":"), ";;": ("_COLON", ";;")},
    **{"π": ("_PI", ""), "ⅇ": ("_EULER", "e"), "ⅈ": ("UNIT", "i")},
}
IN_BRACES = r"(?:[^{}]|\{[^{}]*\})*+"  # with braces of its own, one level deep
BRACED = rf"\{{{IN_BRACES}\}}"
DEEPLY_BRACED = rf"\{{(?:[^{{}}]|{BRACED})*+\}}"
STAR = r"(?:[*∗]|\\(?:ast|star)(?![a-zA-Z]))"
MARK = rf"(?:{STAR}|[HT](?![a-zA-Z])|\\?(?:dagger|dag|top|intercal)(?![a-zA-Z]))"
