"""Any words as LaTeX that prints them, and that pdflatex can set with its basic fonts alone."""

import re
import unicodedata
from itertools import groupby

from cod_explorer.formats.writing.text import one_line
from cod_explorer.model.core.names import GREEK

_LONGEST_WORD = 24  # letters, after which a word may break so that it stays within the margin
# These are commands, or are missing from the text font. The typewriter font has them all.
_SPECIAL = '\\{}$&#^_%~<>|"`'
_IN_FORMULAS = {
    **{letter: f"\\{name}" for name, letter in GREEK.items()},
    **dict(zip("×⊕⊗·−±≈≠", (r"\times", r"\oplus", r"\otimes", r"\cdot", "-", r"\pm", r"\approx", r"\ne"))),
    **{"√": r"\surd", "…": r"\ldots", "→": r"\to", "°": r"^\circ"},
}
_IN_TEXT = {"-": "-{}", "–": "--{}", "—": "---{}", "‘": "{}`", "’": "'", "“": "{}``", "”": "''"}
_IN_TEXT |= {letter: f"\\{name}{{}}" for letter, name in zip("ßøØæÆ", ("ss", "o", "O", "ae", "AE"))}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030b\u030c\u0327", "`'^~=u.\"Hvc"))
_SCRIPTS = {"<sub>": "\\textsubscript", "<super>": "\\textsuperscript"}


def as_text(words: str) -> str:
    r"""Give LaTeX that shows the words and runs nothing. A character that the fonts lack shows its code point.

    >>> print(as_text("C₃ at 50%"))
    C\textsubscript{3} at 50\texttt{\char37}
    """
    pieces = re.sub(rf"\S{{{_LONGEST_WORD}}}(?=\S)", "\\g<0>\n", unicodedata.normalize("NFC", one_line(words)))
    return "\\allowbreak{}".join(map(_with_scripts, pieces.split("\n")))


def _with_scripts(words: str) -> str:
    """Escape a piece of text, and set its runs of Unicode subscripts and superscripts as scripts."""
    parts = []
    for script, run in groupby(words, lambda x: _SCRIPTS.get(unicodedata.decomposition(x).partition(" ")[0])):
        if script:
            parts.append(f"{script}{{{''.join(map(_character, unicodedata.normalize('NFKC', ''.join(run))))}}}")
        else:
            parts += map(_character, run)
    return "".join(parts)


def _character(character: str) -> str:
    """Give LaTeX that prints one character."""
    if character in _SPECIAL:
        return f"\\texttt{{\\char{ord(character)}}}"
    if character in _IN_FORMULAS:
        return f"${_IN_FORMULAS[character]}$"
    if character in _IN_TEXT or character.isascii():
        return _IN_TEXT.get(character, character)
    apart = unicodedata.normalize("NFD", character)
    letter, accent = apart[0], apart[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"[U+{ord(character):04X}]\\allowbreak{{}}"
