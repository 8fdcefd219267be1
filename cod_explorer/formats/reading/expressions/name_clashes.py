"""Finds variables that are written differently and would get one name, such as s_1(2) and s_1^{(2)}."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from cod_explorer.formats.reading.expressions.indexing import Index
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.spelling import BOLD_ONE
from cod_explorer.formats.reading.options import EntryError
from cod_explorer.model.core.names import GREEK

SUBSCRIPT, SUPERSCRIPT = "a subscript", "a superscript"
_BRACKETS = {"(": "round brackets", "[": "square brackets", "{": "braces"}
_CASUAL = {SUBSCRIPT, _BRACKETS["("], _BRACKETS["["]}  # someone who types s1 may well type s(1) for it too
_FONT = (
    r"\\(?:math(?:bf|cal|bb|frak|scr|sf|tt|rm)|text(?:bf|sf|rm)|boldsymbol|bm|pmb|bf|cal|sf|rm)(?![A-Za-z])[\s{]*+"
)
_LETTER = re.compile(rf"(?P<font>(?:{_FONT}){{1,3}})?(?P<letter>\\?[A-Za-z]+|[^\W\d_])")
_SCRIPT = re.compile(r"[_^]\s*(?:\{[^{}]*\}|\w)")
_VARIANT = re.compile(r"\\var(epsilon|phi|theta|rho|sigma)(?![a-z])")


def index_form(bracket: str, indices: list[Index]) -> str:
    """Describe how an index was written.

    That is its kind of bracket and, since s(1, k) and s(k, 1) get one name, the places of the numbers in it.
    """
    places = ["1" if isinstance(x, Form) and not x.terms else "k" if isinstance(x, Form) else ":" for x in indices]
    if len(set(places)) > 1:
        return f"indices such as ({', '.join(places)})"
    return _BRACKETS[bracket[0]]


def notes_on_forms(forms: Iterable[tuple[str, str]], names: Collection[str]) -> list[str]:
    """Return a note for each of these variables that is written in two forms.

    Raise `EntryError` if the two are unlikely to mean one variable.
    """
    by_name: dict[str, set[str]] = {}
    for name, form in forms:
        by_name.setdefault(name, set()).add(form)
    stems = {name.partition("_")[0] for name in names}
    notes = []
    for name in sorted(x for x in by_name if len(by_name[x]) > 1 and (x in names or x in stems)):
        how = " and with ".join(sorted(by_name[name]))
        if "_" in name or not by_name[name] <= _CASUAL:
            raise EntryError(
                f"has variables with {how} that would get the same name, {name}. "
                "Write them alike if they are one variable, or else rename one."
            )
        notes.append(f"{name} is written with {how}. These were read as one variable.")
    return notes[:1]


def notes_on_fonts(text: str) -> list[str]:
    """Point out each letter that stands in two fonts. Fonts are dropped, so x and a bold x are one name."""
    notes = ["A bold 1 was read as the identity matrix."] if re.search(BOLD_ONE, text) else []
    fonts: dict[str, set[str]] = {}
    for found in _LETTER.finditer(_SCRIPT.sub(" ", text)) if re.search(_FONT, text) or not text.isascii() else ():
        letter, font = found["letter"], (found["font"] or "").strip("\\{ ")
        if unicodedata.decomposition(letter[0]).startswith("<font>"):
            font = re.sub("MATHEMATICAL|ITALIC|(?:SMALL|CAPITAL).*|PLANCK.*| ", "", unicodedata.name(letter[0]))
        name = unicodedata.normalize("NFKC", letter).lstrip("\\")
        if (len(name) == 1 or name in GREEK) and name not in "ijI":
            fonts.setdefault(name, set()).add(font)
    twice = sorted(name for name in fonts if len(fonts[name]) > 1)
    notes += [f"{name} is set in two fonts, which were read as the same letter." for name in twice]
    for word in sorted(set(_VARIANT.findall(text))):
        if re.search(rf"\\{word}(?![a-z])", text):
            notes.append(f"The two shapes of {word} were read as the same letter.")
    return notes
