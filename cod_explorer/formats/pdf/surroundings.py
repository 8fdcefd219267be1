"""Reads what stands around the brackets of a matrix: factors, an exponent, and the number of the equation."""

import re
from typing import NamedTuple

import numpy as np

from cod_explorer.formats.pdf.alphabet import DAGGER, MINUS, RELATIONS
from cod_explorer.formats.pdf.formulas import SAME_LINE, UNKNOWN, Term, latex_of
from cod_explorer.formats.pdf.geometry import Box
from cod_explorer.formats.pdf.page import Page

_FARTHEST = 0.85  # ems between the parts of one formula
_LOWEST_EXPONENT = 0.9  # ems from the top of the bracket to its foot. The next bracket reaches further.
_LONGEST_QUOTE = 30  # characters of a factor that a note spells out
_EXPONENTS = {"T": "T", "t": "T", "*": "*", **dict.fromkeys(["H", DAGGER, "*T", "T*"], "H")}
_CONSTANT = r"(?:\\frac|\\sqrt|\d)(?:\\frac|\\sqrt|[\d{}.])*"  # a number in digits, fractions and roots
_DIVISOR = r"/(?:[\d.]+|\\sqrt\{[\d.]+\})"  # a longer one, such as /2√2, can be meant in two ways
_PART_OF_FORMULA = "The matrix is only a part of its formula, and the rest was left out."
_LINE_REACH = 0.5  # ems from the brackets to an overline or a fraction's bar
_LINE_SCALE = 3  # pixels to the point, at which such a line is looked for
_LINE_SHARE = 0.95  # of the matrix's width, which it must cover
_LINE_CONTRAST = 48  # grey levels from the paper
_EQUATION_NUMBER = re.compile(r"\( ?((?:[A-Z]\.?)?\d{1,3}(?:[.\-–]\d{1,3}){0,2}[a-z]?) ?\)")
_LEAST_NUMBER_HEIGHT = 0.72  # ems, of the number of an equation
_CLEARANCE = 7  # points beside an equation's number that are free of text, unlike those beside a reference to it
_NEXT_LINE = 16  # points beneath a wide equation, to which its number may be moved
_GUTTER, _GUTTER_SEARCH = 3, 40  # points: half the least width of a gutter, and how far it may be off the middle
_LEAST_DENSITY = 10  # characters that a strip of that width crosses, in about five lines. Fewer show no columns.
_GUTTER_SHARE = 0.3  # of the usual density of text, at most, in a gutter that titles and wide formulas cross


class Affix(NamedTuple):
    """What is read with a matrix, before or after it, or else a note on what was left out."""

    latex: str = ""
    boxes: tuple[Box, ...] = ()
    note: str = ""


def factor_before(terms: list[Term], brackets: Box, em: float) -> Affix:
    """Read the number that multiplies the matrix. `terms` are those on its left."""
    taken: list[Term] = []
    edge, is_first = brackets.left, True
    em = max([em, *(term.size for term in terms if term.box.top < brackets.y < term.box.bottom)])  # the line's own
    level = [term for term in terms if abs(term.box.y - brackets.y) < em]
    for term in sorted(level, key=lambda term: -term.box.right):
        if edge - term.box.right > _FARTHEST * em or term.nucleus in f"{RELATIONS},;(":
            break
        if term.nucleus in "+⊗⊕" or (taken and taken[-1].nucleus == MINUS):  # the matrix is one term of a sum
            is_first = False
            break
        taken.append(term)
        edge = term.box.left
    taken = [term for term in taken if is_first or term.nucleus != MINUS]
    text, note = latex_of(taken).rstrip("·×."), "" if is_first else _PART_OF_FORMULA
    if not text or re.fullmatch("[A-Za-z]{3,}", text):  # the last word of a sentence
        return Affix(note=note)
    is_on_axis = all(_is_on_axis(term, brackets, em) for term in taken)
    if is_on_axis and re.fullmatch(f"-?(?:{_CONSTANT}(?:{_DIVISOR})?)?", text):
        return Affix(re.sub("(.+)/(.+)", r"\\frac{\1}{\2}", text) + " ", tuple(term.box for term in taken), note)
    is_quotable = not {UNKNOWN, ")", "\\"} & set(text) and len(text) <= _LONGEST_QUOTE
    return Affix(note=f"The factor {text} was left out." if is_quotable else _PART_OF_FORMULA)


def exponent_and_factor_after(terms: list[Term], brackets: Box, em: float) -> list[Affix]:
    """Read the exponent of the matrix, and a number that multiplies or divides it. `terms` are on its right."""
    raised: list[Term] = []
    level: list[Term] = []
    edge = brackets.right
    beside = [term for term in terms if term.box.bottom > brackets.top and term.box.top < brackets.bottom]
    for term in sorted(beside, key=lambda term: term.box.left):
        if term.box.left - edge > _FARTHEST * em:
            break
        if _is_on_axis(term, brackets, em):
            if term.nucleus in f"{RELATIONS},;":
                break
            level.append(term)
        elif not level and term.box.bottom - brackets.top < _LOWEST_EXPONENT * em:
            raised.append(term)
        edge = max(edge, term.box.right)
    return [_exponent(raised), _factor_after(level)]


def _is_on_axis(term: Term, brackets: Box, em: float) -> bool:
    return abs(term.axis - brackets.y) < 3 * SAME_LINE * em


def _exponent(terms: list[Term]) -> Affix:
    """Read a transpose or a conjugate. Any other exponent gets a note."""
    if not terms:
        return Affix()
    if sign := _EXPONENTS.get(latex_of(terms).replace(" ", "")):
        return Affix(f"^{{{sign}}}", tuple(term.box for term in terms))
    return Affix(note="The exponent of the matrix was left out.")


def _factor_after(terms: list[Term]) -> Affix:
    """Read a number that multiplies or divides the matrix from the right. Any other formula there gets a note."""
    text = latex_of(terms).removesuffix(".")
    if not text or re.match(r"\.|[a-z]{2}", text) or _EQUATION_NUMBER.fullmatch(text):  # the sentence goes on
        return Affix()
    if re.fullmatch(rf"{_DIVISOR}|(?:[·×]|(?=\\)){_CONSTANT}", text):
        latex = text if text.startswith("/") else rf"\cdot {text.lstrip('·×')}"
        return Affix(f" {latex}", tuple(term.box for term in terms))
    return Affix(note=_PART_OF_FORMULA)


def line_along(page: Page, brackets: Box, em: float) -> Affix:
    """Note a line along the top or the foot of the whole matrix, which may conjugate or divide it."""
    grey = page.render(brackets.grown(0, _LINE_REACH * em), _LINE_SCALE).astype(np.int16)
    is_line = (abs(grey - np.median(grey[::4, ::4])) > _LINE_CONTRAST).mean(1) > _LINE_SHARE
    depth = round(_LINE_REACH * em * _LINE_SCALE) + 1
    if is_line[:depth].any() or is_line[-depth:].any():
        return Affix(note="A line above or beneath the whole matrix was left out.")
    return Affix()


def gutter(page: Page) -> float:
    """Give the place of the white strip between two columns of text, or the right edge of a page that has none.

    A column of formulas has white strips of its own, so the one nearest to the middle of the page is taken.
    """
    boxes = page.characters[1]
    places = page.box.x + np.arange(-_GUTTER_SEARCH, _GUTTER_SEARCH + 1)[:, None]
    crossings = ((boxes[:, 0] < places + _GUTTER) & (boxes[:, 2] > places - _GUTTER)).sum(1)
    density = np.median(crossings)
    white = places[crossings < _GUTTER_SHARE * density, 0] if density >= _LEAST_DENSITY else []
    return float(min(white, key=lambda x: abs(x - page.box.x), default=page.box.right))


def equation_number(page: Page, brackets: Box, em: float) -> str:
    """Find a number in parentheses that stands alone, level with the matrix and in its column."""
    text, boxes = page.characters
    printed = boxes[np.array([not character.isspace() for character in text], bool)]
    found, middle = [], gutter(page)
    for match in _EQUATION_NUMBER.finditer(text):
        box = Box.around(Box(*boxes[index]) for index in (match.start(), match.end() - 1))
        is_beside = brackets.top < box.y < brackets.bottom
        if not (is_beside or (brackets.bottom <= box.y < brackets.bottom + _NEXT_LINE and box.x > brackets.x)):
            continue
        if box.height < _LEAST_NUMBER_HEIGHT * em:  # a script, as in x⁽²⁾
            continue
        around = box.grown(_CLEARANCE, -box.height / 4)
        touching = ((printed[:, 2:] > around[:2]) & (printed[:, :2] < around[2:])).all(1).sum()
        in_column = brackets.right > middle if box.x > middle else brackets.left < middle
        if touching <= len(match[0].replace(" ", "")) and in_column and not box.overlap(brackets):
            found.append((abs(box.y - brackets.y), match[1]))
    return min(found)[1] if found else ""
