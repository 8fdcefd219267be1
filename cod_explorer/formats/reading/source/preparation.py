"""The steps from the text as given to the text that is read."""

import re

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.options import ParseError, Refusal, Undecided
from cod_explorer.formats.reading.source import c_family, comments, macros, markup, pdf, scoping
from cod_explorer.formats.reading.source.positions import Rewritten
from cod_explorer.formats.reading.source.quotations import as_typed

_CONTINUATION = re.compile(r"(?<![.\[,:])\.\.\.(?![ \t]*[,\]]).*\n|(?<=,)\.\.\.[ \t]*\n|(?<=[ ,])\\\n")
_PROMPT = re.compile(r"^[ \t]*(?:>>>?|julia>|octave:\d+>|(?:In|Out) ?\[\d+\](?::?=|:))(?=.*[=\[{])", re.MULTILINE)
_COLOUR = r"\x1b\[[0-9;]*+m"  # as in the log of a terminal
_TYPST = {
    r"times\.(?:circle|o)\b": "⊗",
    r"plus\.(?:circle|o)\b": "⊕",
    r"\b(?:dot(?:\.(?:c|op))?|times)\b": "·",
    r"\b(?:ast(?:\.op)?|star)\b": "∗",
    r"\bbold\(I\)|\bII\b": "𝐈",
    # Fonts become those of LaTeX, so that a letter in two of them gets the same note.
    r"\bitalic\((\w+)\)": r"\1",
    r"\bupright\((\w+)\)": r"\\mathrm{\1}",
    r"\bsans\((\w+)\)": r"\\mathsf{\1}",
    r"\b(cal|bb|frak|scr)\((\w+)\)": r"\\math\1{\2}",
    r"\bbold\((\w+|\\math\w+\{\w+\})\)": r"\\mathbf{\1}",
    r"\b(tilde|hat)\((\w)\)": r"\2\1",
    r"\b(tilde|hat)\((\\math\w+\{\w\})\)": r"\\\1{\2}",
    r"\bfrac\(([^,;]{1,80}),": r"((\1)/",
    r"\b(?:quad|thin|med|space)\b": " ",
    r"\\(?=\s)": "\n",
}


def prepared(text: str, dialect: Dialect | None, without_marks: bool = False) -> tuple[Rewritten, Dialect]:
    """Return the text without its comments and with its macros expanded, and its dialect if none is given."""
    source = Rewritten(comments.without_marks(text) if without_marks else text)
    try:
        if "\x1b[" in text:
            source = source.substituted(_COLOUR, "")
        if any(sign in text for sign in ("{|", "<table", "<TABLE", "■")):
            source = source.rewritten(markup.tables(source.text))
        source.text = comments.without_comments(source.text, dialect)
        if dialect is dialects.LATEX or (dialect is None and dialects.is_latex(source.text)):
            if "\\\\begin{" in source.text and not re.search(r"(?<!\\)\\begin\{", source.text):
                source = source.substituted(r"\\\\", r"\\")  # It stood in a string.
            source.text = source.text.replace("&amp;", "&    ")  # It stood in a web page.
            return source.rewritten(macros.expansions(source.text)), dialects.LATEX
        source = source.rewritten(pdf.repairs(source.text))
    except Refusal as refusal:
        raise located(refusal, source, text) from None
    if source.edits or pdf.has_stars_before_subscripts(source.text):
        source.notes.append(pdf.COPIED)
    return _prepared_code(source, dialect)


def _prepared_code(source: Rewritten, dialect: Dialect | None) -> tuple[Rewritten, Dialect]:
    """Respell what is peculiar to Mathematica, C and Typst, join continued lines, and blank the prompts."""
    if any(word in source.text for word in ("With[", "Module[", "Block[")):
        source = source.rewritten(scoping.statements(source.text))
    likely = dialect or dialects.dialect_of_code(source.text)
    if likely is dialects.C:
        dialect = likely  # The rewriting hides the signs of it.
        source = source.rewritten(c_family.assignments(source.text))
    if likely is dialects.TYPST:
        for pattern, replacement in _TYPST.items():
            source = source.substituted(pattern, replacement)
        return source, likely
    if "..." in source.text or "\\\n" in source.text:
        lines, end, last = source.text.rpartition("\n")  # The last cannot go on.
        source.text = _CONTINUATION.sub(_joined, lines + end) + last
    if any(prompt in source.text for prompt in (">", "In", "Out")):
        source.text = _PROMPT.sub(comments.blank, source.text)
    return source, dialect or dialects.dialect_of_code(source.text)


def _joined(found: re.Match[str]) -> str:
    """Blank a continuation mark, which joins two lines.

    Dots on a line of their own stand for more rows, unless the line before goes on too.
    """
    alone = re.search(r"(?<![.\s])[ \t]*\n[ \t]*\Z", found.string[max(0, found.start() - 80) : found.start()])
    return found[0] if alone and "[" not in found.string else " " * len(found[0])


def located(refusal: Refusal, source: Rewritten, text: str, line: int | None = None) -> ParseError:
    """Return the error for a refusal in the prepared `source`, with its place and its words in `text`."""
    offset = source.origin(refusal.offset)
    if not isinstance(refusal, pdf.LostLayout):
        return ParseError(as_typed(str(refusal), text, source, refusal.offset), text, offset, line)
    error = Undecided(f"{refusal} The best guess, for you to check:\n{refusal.guess}", text, offset)
    error.guess = refusal.guess
    error.way_on = (
        "A copy also loses overlines. Better still, open the PDF itself: "
        "drop it on the window, or use the command scan."
    )
    return error
