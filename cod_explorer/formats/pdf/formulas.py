"""Puts glyphs and bars together into terms: letters with their scripts and accents, fractions and roots.

Heights are compared by the mathematical axis, on which all the terms of a line lie whatever their size. The
distances are in ems of the larger part. They leave room around those of TeX and of Word.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from cod_explorer.formats.pdf.alphabet import ACCENTS, DAGGER, DOTS, MINUS, ROOT, STAR
from cod_explorer.formats.pdf.characters import runs_into
from cod_explorer.formats.pdf.geometry import AXIS_HEIGHT, MINUS_WIDTH, Box, Glyph

UNKNOWN = "?"  # stands in the text for what could not be read
SAME_LINE = 0.13  # between two axes. TeX shifts that of a script by 0.22 or more.
_FARTHEST_SCRIPT = 0.62  # between the axis of a script and that of its base
SCRIPT_SIZE = 0.88  # of a script at most, as a share of its base's. TeX has 0.7, and Word 0.73.
_SMALLEST_TYPE = 5.5  # points. Beneath this, TeX gives scripts the size of their base.
_SCRIPT_GAP = 0.3  # across, between a script and what comes before it
_SCRIPT_OVERLAP = 0.1  # by which a script may reach back over its base
_FARTHEST_ACCENT = 0.6  # from an accent to its letter
_FARTHEST_OVERLINE = 0.36  # from an overline to the ink beneath. TeX has 0.12.
_NEAREST_DISPLAY_FRACTION = 0.2  # from the bar of a fraction in full size to the ink beneath
_FARTHEST_PART = 0.75  # from the bar of a fraction to the ink of its numerator or denominator
_NUMERATOR_AXIS = 0.55  # above the bar, at most, in a small fraction. The row above an overline has 0.6 or more.
_NEXT_BAR = 0.5  # a line that is this near to another bar may be part of that one's fraction
_OVERHANG = 0.4  # of a bar beyond what it covers, at each end
_DOT_SPACING = 0.7  # at most, between the dots of an ellipsis
_LARGE_DELIMITER = 1.1  # the height above which a bracket is one of the enlarged ones
_LONGEST_MINUS = 1.5 * MINUS_WIDTH
_BAR_JOINT = 0.1  # points between the pieces of one bar
_USUAL_EM = 10.0  # points, where there is no letter or digit to measure


@dataclass(eq=False)
class Term:
    """A glyph, a fraction, a root or an overlined formula, with its scripts."""

    nucleus: str  # LaTeX
    core: Box  # around the nucleus
    axis: float  # the height on the page of the line that it stands on
    size: float  # of its font
    scripts: dict[str, list[Term]] = field(default_factory=dict)  # under "_" and "^"
    has_variable: bool = False  # whether a letter stands in the nucleus
    takes_scripts: bool = False

    def __post_init__(self) -> None:
        self.box = self.core  # It grows to hold the scripts and the accent too.

    @property
    def latex(self) -> str:
        scripts = {sign: latex_of(terms) for sign, terms in sorted(self.scripts.items(), reverse=True)}
        primes = scripts.pop("^") if set(scripts.get("^", "")) == {"'"} else ""
        written = (sign + (script if len(script) == 1 else f"{{{script}}}") for sign, script in scripts.items())
        return self.nucleus + primes + "".join(written)


BarReading = tuple[list[Term], Term]  # the terms that a bar takes, and the one that it makes of them


def latex_of(terms: list[Term]) -> str:
    """Write the terms of one line as LaTeX. Terms that are not on one line have something unknown between them."""
    text, ordered = "", sorted(terms, key=lambda term: term.core.x)
    for before, term in zip([None, *ordered], ordered):
        if before and not _follows(before, term):
            text += f" {UNKNOWN} "
        elif before and before.scripts and term.nucleus not in "+-()[]|/,":
            text += " "
        text += term.latex
    return text


def _follows(before: Term, term: Term) -> bool:
    """Tell whether the term continues the line of the one before it."""
    is_level = abs(before.axis - term.axis) < 2 * SAME_LINE * max(before.size, term.size)
    is_beside = term.core.x > before.core.right or term.core.left > before.core.x
    return is_beside and (is_level or DOTS in (before.nucleus, term.nucleus))


def terms_of(glyphs: list[Glyph], bars: list[Box], blots: list[Box]) -> list[Term]:
    """Give the terms that the ink makes. What cannot be placed becomes a term that reads UNKNOWN.

    The bars are read from the shortest to the longest, so that inner fractions and roots are built first.
    """
    em = max((glyph.size for glyph in glyphs if glyph.character.isalnum()), default=_USUAL_EM)
    bars, terms = _whole_bars(bars), [_term(glyph, em) for glyph in glyphs]
    terms = _with_accents(_with_ellipses(terms)) + [Term(UNKNOWN, blot, blot.y, em) for blot in blots]
    # Inner bars are no wider than outer ones. Of two that are equal, one is the overline of a numerator.
    bars.sort(key=lambda bar: (round(bar.width), bar.top))
    terms = _with_scripts(terms, bars)
    for done, bar in enumerate(bars, 1):
        rest = bars[done:]
        parts, whole = (
            _root(bar, terms) or _fraction(bar, terms, rest, em) or _overline(bar, terms) or _minus(bar, em)
        )
        terms = [term for term in terms if term not in parts] + [whole]
        near = [term for term in terms if whole.box.grown(2 * em, em).overlap(term.box)]
        terms = [term for term in terms if term not in near] + _with_scripts(near, rest)
    for term in terms:
        term.nucleus = UNKNOWN if term.nucleus in (ROOT, *ACCENTS) else term.nucleus
    return terms


def _term(glyph: Glyph, em: float) -> Term:
    character, size = glyph.character or UNKNOWN, glyph.size or em
    hangs_from_baseline = character in "()[]{}|" and glyph.box.height > _LARGE_DELIMITER * size
    axis = glyph.box.y if hangs_from_baseline else glyph.baseline - AXIS_HEIGHT * size
    takes_scripts = character.isalnum() or character in f")]}}|{UNKNOWN}"
    nucleus = {"{": r"\{", "}": r"\}", "†": f"{DAGGER} "}.get(character, character)
    return Term(nucleus, glyph.box, axis, size, has_variable=character.isalpha(), takes_scripts=takes_scripts)


def _whole_bars(bars: list[Box]) -> list[Box]:
    """Join the pieces of a bar that is made of several glyphs."""
    whole: list[Box] = []
    for bar in sorted(bars):
        touched = [other for other in whole if other.grown(_BAR_JOINT, 0).overlap(bar)]
        whole = [other for other in whole if other not in touched] + [Box.around([bar, *touched])]
    return whole


def _with_ellipses(terms: list[Term]) -> list[Term]:
    """Make one term of three or more dots in a row, a column or a diagonal."""
    groups: list[list[Term]] = []
    for dot in (term for term in terms if term.nucleus in ".·"):
        reach = dot.box.grown(_DOT_SPACING * dot.size, _DOT_SPACING * dot.size)
        near = [group for group in groups if any(reach.holds_centre_of(other.box) for other in group)]
        groups = [group for group in groups if group not in near] + [[dot, *(x for group in near for x in group)]]
    for group in (group for group in groups if len(group) >= 3):
        box = Box.around(dot.box for dot in group)
        terms = [term for term in terms if term not in group] + [Term(DOTS, box, box.y, group[0].size)]
    return terms


def _with_accents(terms: list[Term]) -> list[Term]:
    """Put each accent on the nearest letter beneath it."""
    for accent in [term for term in terms if term.nucleus in ACCENTS]:
        below = accent.box._replace(
            top=accent.box.bottom, bottom=accent.box.bottom + _FARTHEST_ACCENT * accent.size
        )
        letters = [term for term in terms if term.has_variable and below.overlap(term.box)]
        if letter := min(letters, key=lambda term: abs(term.box.x - accent.box.x), default=None):
            letter.nucleus = f"{ACCENTS[accent.nucleus]}{{{letter.nucleus}}}"
            letter.box = Box.around([letter.box, accent.box])
            terms.remove(accent)
    return terms


def _with_scripts(terms: list[Term], bars: list[Box]) -> list[Term]:
    """Attach each script to its base, from left to right. `bars` are those that are not yet part of a term."""
    free: list[Term] = []
    in_reach: list[Term] = []
    for term in sorted(terms, key=lambda term: term.core.left):
        in_reach = [base for base in in_reach if term.core.left - base.box.right < _SCRIPT_GAP * base.size]
        bases = [base for base in in_reach if _is_script(term, base, bars, _SMALLEST_TYPE)]
        last_scripts = ((line[-1], base) for base in in_reach for line in base.scripts.values())
        if base := min(bases, key=lambda base: abs(base.axis - term.axis), default=None):
            _attach(term, base)
        elif hosts := [(script, owner) for script, owner in last_scripts if _is_script(term, script, bars)]:
            script, base = hosts[0]  # the exponent of a subscript may be level with the base
            _attach(term, script)
            base.box = Box.around([base.box, term.box])
        else:
            free.append(term)
            in_reach.append(term)
    return free


def _is_script(term: Term, base: Term, bars: list[Box], least: float = 0) -> bool:
    """Tell whether a term is a script of a base. One whose size is under `least` need not be the smaller."""
    shift = abs(term.axis - base.axis) / base.size
    is_small = term.size < max(SCRIPT_SIZE * base.size, least) or term.nucleus in (STAR, "'")
    farthest = max(_FARTHEST_SCRIPT, base.core.height / base.size / 2)  # a tall bracket has them at its ends
    if not (base.takes_scripts and is_small and SAME_LINE < shift < farthest):
        return False
    end_of_base = base.core.right - _SCRIPT_OVERLAP * base.size
    if term.core.x < end_of_base or term.nucleus == ROOT:
        return False
    # The parts of a small fraction or root look like scripts, but its bar starts between them and the base.
    return not any(
        base.core.x < bar.left <= term.core.x <= bar.right
        and bar.left > end_of_base
        and abs(bar.y - term.core.y) < term.size
        and -_FARTHEST_SCRIPT < (bar.y - base.axis) / base.size < SAME_LINE
        for bar in bars
    )


def _attach(term: Term, base: Term) -> None:
    """Append the term to the subscript or the exponent of the base, or to a script of that in turn."""
    line = base.scripts.setdefault("_" if term.axis > base.axis else "^", [])
    if line and _is_script(term, line[-1], []):
        _attach(term, line[-1])
    else:
        line.append(term)
    base.box = Box.around([base.box, term.box])


def _nearest_line(bar: Box, terms: list[Term], side: int) -> tuple[list[Term], float]:
    """Give the nearest line of terms beneath (`side` 1) or above (−1) a bar, and its distance in points."""

    def distance(term: Term) -> float:
        return term.box.top - bar.bottom if side > 0 else bar.top - term.box.bottom

    beyond = [x for x in terms if (x.core.top > bar.top if side > 0 else x.core.bottom < bar.bottom)]
    within = [term for term in beyond if any(bar.left < x < bar.right for x in (term.core.x, term.box.x))]
    if not within:
        return [], 0.0
    nearest = min(within, key=distance)
    line = [term for term in within if abs(term.axis - nearest.axis) < 2 * SAME_LINE * nearest.size]
    return line, distance(nearest)


def _spans(bar: Box, line: list[Term]) -> bool:
    """Tell whether the bar is about as long as the line, with or without the scripts of its last term."""
    whole, most = Box.around(term.box for term in line), _OVERHANG * max(term.size for term in line)
    return abs(bar.left - whole.left) < most and bar.right - whole.right < most


def _merged(latex: str, bar: Box, parts: list[Term], axis: float) -> BarReading:
    """Make one term of a bar and its parts."""
    box, size = Box.around([bar, *(part.box for part in parts)]), max(part.size for part in parts)
    return parts, Term(latex, box, axis, size, has_variable=any(part.has_variable for part in parts))


def _root(bar: Box, terms: list[Term]) -> BarReading | None:
    """Read the bar as that of a root, if a radical sign runs into it and something stands beneath."""
    for sign in (term for term in terms if term.nucleus == ROOT and runs_into(term.box, bar)):
        under = Box(bar.left, bar.bottom, bar.right, sign.box.bottom)
        if inside := [term for term in terms if term is not sign and under.holds_centre_of(term.core)]:
            parts, root = _merged(rf"\sqrt{{{latex_of(inside)}}}", bar, inside, inside[0].axis)
            root.box = root.core = Box.around([root.box, sign.box])
            return [sign, *parts], root
    return None


def _fraction(bar: Box, terms: list[Term], other_bars: list[Box], em: float) -> BarReading | None:
    """Read the bar as that of a fraction, if lines are centred close above and beneath it.

    An overline has a row above it too. So a bar over a variable is a fraction's only if it is set like one.
    """
    (above, rise), (below, drop) = _nearest_line(bar, terms, -1), _nearest_line(bar, terms, 1)
    if not (above and below):
        return None
    size = max(term.size for term in above + below)
    is_centred = all(abs(Box.around(x.box for x in line).x - bar.x) < _OVERHANG * size for line in (above, below))
    if max(rise, drop) > _FARTHEST_PART * size or not is_centred or not (_spans(bar, above) or _spans(bar, below)):
        return None
    if any(term.has_variable and not term.nucleus.startswith(r"\sqrt") for term in below):
        whole = Box.around(term.box for term in above + below).grown(0, _NEXT_BAR * size)
        is_small = size < SCRIPT_SIZE * em or bar.y - above[0].axis < _NUMERATOR_AXIS * size
        is_spaced_as_fraction = is_small or drop > _NEAREST_DISPLAY_FRACTION * size
        is_of_one_size = min(max(term.size for term in line) for line in (above, below)) > SCRIPT_SIZE * size
        if not (is_spaced_as_fraction and is_of_one_size) or any(whole.overlap(other) for other in other_bars):
            return None
    return _merged(rf"\frac{{{latex_of(above)}}}{{{latex_of(below)}}}", bar, above + below, bar.y)


def _overline(bar: Box, terms: list[Term]) -> BarReading | None:
    """Read the bar as an overline, if it spans a line close beneath it."""
    below, drop = _nearest_line(bar, terms, 1)
    if not below or drop > _FARTHEST_OVERLINE * below[0].size or not _spans(bar, below):
        return None
    parts, whole = _merged(rf"\overline{{{latex_of(below)}}}", bar, below, below[0].axis)
    whole.takes_scripts = True
    if len(below) == 1:  # its scripts stay outside, where more of them may follow
        whole.nucleus, whole.scripts = rf"\overline{{{below[0].nucleus}}}", below[0].scripts
        whole.core = Box.around([bar, below[0].core])
    return parts, whole


def _minus(bar: Box, em: float) -> BarReading:
    """Read a bar that stands alone.

    A short bar that covers nothing is a minus. If it lies on no line, that shows in the line's LaTeX.
    """
    is_short = bar.width < _LONGEST_MINUS * em
    return [], Term(MINUS if is_short else UNKNOWN, bar, bar.y, min(bar.width / MINUS_WIDTH, em))
