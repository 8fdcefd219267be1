"""Decides which languages a text may be in, and parses it in each."""

import re

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.options import MAX_NESTING, Refusal
from cod_explorer.formats.reading.parsing import other_code, prose, side_effects
from cod_explorer.formats.reading.parsing.masked_text import MaskedText
from cod_explorer.formats.reading.parsing.program import Program
from cod_explorer.formats.reading.separators import pieces
from cod_explorer.formats.reading.source.preparation import located, prepared
from cod_explorer.formats.reading.tables import finding

OF_SUFFIX = {".m": "matlab", ".py": "python", ".ipynb": "python", ".jl": "julia", ".r": "r", ".wl": "mathematica"}
PARSED = ("matlab", "python")  # the languages that have a real parser
MAX_PARSED = 2**21  # characters, since a real parser is C code that cannot be stopped on its way
_MAX_STRETCH = 20_000  # characters without a separator, which bounds the depth of a chain of operators
_LARGE = 20_000  # characters of a matrix for which the light parser is much the quicker
_LINES_OF_PROGRAM = 10  # In a shorter text, a bad line is too likely a part of the matrix.
_LONE_MATRIX = re.compile(r"(?:\s*[%#].*\n)*+\s*(?:\w+\s*=\s*)?([\[{][^=]*+)\Z")
_LONG_STRETCH = re.compile(rf"(?<![^,;\n])[^,;\n]{{{_MAX_STRETCH}}}")
_NO_STRUCTURE = re.compile(r"""[%#].*|(?<![\w)\]}.'])'[^'\n]*'|"[^"\n]*"|[^()\[\]{}%#'"]+|['"]""")
_NOT_PARSED = re.compile(
    r"(?m)^[ \t]*\w[\w\[\], ]*<-"
    r"|^[^%#'\"\n]*(?<![\w)])\{\s*\{[^'\"{},]*+,[^'\"{}]*+\}\s*,\s*\{"
    r"|^[^%#'\"\n]*(?:\(ComplexF[36]|ComplexF[0-9]+\[|\b(?:conj|real|imag|sqrt|exp)\.\()"
)
_ROWS_OF_PYTHON = re.compile(r"\[\s*\[[^\]\[;,]*+,[^;\n]*\]\s*,\s*\[")


def by_real_parser(text: str, language: str, forgiving: bool) -> Program | None:
    """Return the program, or None if the text is not valid in that language. The limits come first."""
    if len(text) > MAX_PARSED or _LONG_STRETCH.search(text) or _depth(text) > MAX_NESTING:
        return None
    if language == "matlab":
        from cod_explorer.formats.reading.parsing import matlab

        return matlab.parse(text, forgiving)
    from cod_explorer.formats.reading.parsing import python

    program = python.parse(text, forgiving)
    return program and side_effects.with_shared_cells(program)


def _depth(text: str) -> int:
    """Return how deep the brackets are nested, outside strings and comments."""
    depth = deepest = 0
    for bracket in _NO_STRUCTURE.sub("", text):
        depth = depth + 1 if bracket in "([{" else max(depth - 1, 0)
        deepest = max(deepest, depth)
    return deepest


def is_lone_matrix(text: str) -> bool:
    """Return whether the text is one matrix, or little besides a large one. The light parser reads those."""
    if len(text) > _LARGE:
        stretches = re.split('=|return|%|#|"""', text, maxsplit=50)[:50]
        if max(map(len, stretches)) > 0.9 * len(text):
            return True
    found = _LONE_MATRIX.match(text)
    statements = pieces(found[1], r"[;\n]") if found and not re.search(r"\bfor\b", found[1]) else []
    return sum(bool(statement.strip()) for _, statement in statements) == 1


def looks_foreign(text: str) -> bool:
    """Return whether the text has signs of Julia, R, Mathematica or C, which a real parser may accept."""
    return bool(_NOT_PARSED.search(text))


def as_pasted(text: str) -> list[Program]:
    """Return the text in each language whose real parser accepts it.

    A long text that neither accepts whole is tried in the one that it looks like, without its few bad lines.
    """
    if looks_foreign(text):
        return []
    python = by_real_parser(text, "python", forgiving=False)
    if python and dialects.SURELY_PYTHON.search(text):
        return [python]
    if python and prepared(text, None)[1] is dialects.JULIA:
        python = None  # X[1, 2] = b is valid in both, but they count from different numbers.
    if python and _ROWS_OF_PYTHON.search(text):
        return [python]
    matlab = by_real_parser(text, "matlab", forgiving=False)
    if matlab and 2 * len(re.findall(r"(?m);[ \t]*$", text)) >= len(re.findall(r"\S.*", text)):
        python = None  # Python allows a semicolon at the end of each line, but nobody writes one.
    found = [matlab, python]
    if not any(found) and text.count("\n") >= _LINES_OF_PROGRAM and not dialects.is_latex(text):
        likely = prepared(text, None)[1].name
        found = [by_real_parser(text, likely, forgiving=True)] if likely in PARSED else []
    return [program for program in found if program]


def by_light_parser(
    text: str,
    dialect: Dialect | None,
    entries_only: bool,
    without_marks: bool = False,
    stars_multiply: bool = True,
) -> Program | None:
    """Return the program, or None if the text holds no matrix. Unless it is given, its signs tell the dialect."""
    source, dialect = prepared(text, dialect, without_marks)
    stars_multiply = stars_multiply and finding.stars_may_multiply(source.text)
    try:
        if not (found := finding.found_in(source.text, dialect, entries_only, stars_multiply)):
            return None
        program = Program(source, found[0], stars_multiply=stars_multiply and not found[0].prose)
        (prose if program.dialect.prose else other_code).Parser(MaskedText(program, found[1])).parse()
    except Refusal as refusal:
        raise located(refusal, source, text) from None
    return side_effects.with_shared_cells(program) if program.dialect.shares_memory else program
