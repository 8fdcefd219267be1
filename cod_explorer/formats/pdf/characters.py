"""Decides which character a glyph is. What the PDF says is believed only if the glyph's shape agrees."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from cod_explorer.formats.pdf import shapes
from cod_explorer.formats.pdf.alphabet import MINUS, ROOT, STAR, character_named, plain_form
from cod_explorer.formats.pdf.geometry import AXIS_HEIGHT, MINUS_WIDTH, Box, Glyph
from cod_explorer.formats.pdf.ink import Ink, is_flat

# How far the ink of a character reaches above and below the baseline, in ems, in the usual faces for mathematics.
_EXTENTS = {
    **dict.fromkeys("acemnorsuvwxzαεικνοπστυω", (0.44, 0.01)),
    **dict.fromkeys("gpqyγημρφχ", (0.44, 0.21)),
    **dict.fromkeys("fjβζξψQ", (0.69, 0.2)),
    **dict.fromkeys("()[]{}/|", (0.75, 0.25)),
    **{"+": (0.58, 0.08), STAR: (0.47, -0.03), "=": (0.37, -0.13), "'": (0.56, -0.04), "t": (0.63, 0.01)},
    **{",": (0.11, 0.19), ".": (0.11, 0.0), "·": (0.305, -0.195), "×": (0.49, -0.01), ROOT: (0.04, 0.96)},
}
_CAPITAL_EXTENT = 0.68, 0.01  # also of digits, and of letters with an ascender
_JOINT = 1.0  # points between two edges that meet, such as those of a radical sign and its bar
_LEAST_RADICAL_HEIGHT = 0.8  # ems
_LARGEST_DOT = 1.7  # points
_LEAST_BRACKET_RATIO = 2.2  # of height to width
_MOST_HEIGHT_ERROR = 1.45  # the factor by which a letter's height may differ from _EXTENTS
_LEAST_CHANGE_OF_FACE = 0.005  # ems in the width or height of a letter
_MOST_WIDTH_ERROR = 0.04  # ems by which two prints of one character of one font may differ


def identify_glyphs(ink: Ink, names: Mapping[str, str], brackets: Mapping[Box, str]) -> list[Glyph]:
    """Give the glyphs with plain characters, with "" where none can be trusted, and without overprinted copies.

    Args:
        ink: The ink of one matrix.
        names: The characters that the user has given to shapes.
        brackets: The tall brackets of the page, each as "(" or ")".
    """
    glyphs, known = _without_copies(ink.glyphs), dict.fromkeys(names)
    ambiguous, result = _ambiguous_shapes(glyphs), []
    for glyph in glyphs:
        shape = shapes.matching(glyph.shape, known)
        known[shape] = None
        character = _character_by_shape(glyph, ink.bars, brackets) or _character_by_name(glyph, ambiguous)
        character = character or character_named(names.get(shape, ""))
        result.append(_with_estimated_size(replace(glyph, character=character, shape=shape)))
    return _without_dots_of_letters(result)


def _character_by_shape(glyph: Glyph, bars: list[Box], brackets: Mapping[Box, str]) -> str:
    """Give the character that the glyph's box shows, whatever the PDF calls it, or "" if that shows none."""
    box = glyph.box
    if max(box.width, box.height) < _LARGEST_DOT and not plain_form(glyph.character):
        return "."
    if any(_is_radical_sign(glyph, bar) for bar in bars):
        return ROOT
    if box.height < _LEAST_BRACKET_RATIO * box.width:
        return ""
    return next((sign for x, sign in brackets.items() if max(abs(a - b) for a, b in zip(x, box)) < _JOINT), "")


def _character_by_name(glyph: Glyph, ambiguous: set[str]) -> str:
    """Give the character that the PDF states, unless the glyph cannot be that."""
    character = plain_form(glyph.character)
    has_its_shape = is_flat(glyph.box) if character == MINUS else _has_height_of(glyph, character)
    return character if has_its_shape and glyph.shape not in ambiguous else ""


def _without_dots_of_letters(glyphs: list[Glyph]) -> list[Glyph]:
    """Drop the dot of each i or j that is known only by its ink, and so comes as two blots."""
    dots = [
        x.box._replace(top=x.box.top - x.size / 3, bottom=x.box.top) for x in glyphs if x.character in ("i", "j")
    ]
    return [x for x in glyphs if x.character != "." or not any(dot.overlap(x.box) for dot in dots)]


def runs_into(sign: Box, bar: Box) -> bool:
    """Tell whether the top right corner of a sign meets the left end of a bar."""
    return max(abs(sign.right - bar.left), abs(sign.top - bar.top)) < _JOINT


def _is_radical_sign(glyph: Glyph, bar: Box) -> bool:
    """Return whether the glyph is the radical sign of this bar.

    Large radical signs have odd codes, but few other signs are so tall and run into the end of a bar.
    """
    is_tall = glyph.box.height > max(glyph.box.width, _LEAST_RADICAL_HEIGHT * glyph.size)
    return runs_into(glyph.box, bar) and is_tall and plain_form(glyph.character) not in tuple("jf()[]{}/|")


def _without_copies(glyphs: list[Glyph]) -> list[Glyph]:
    """Drop the copies of a glyph that was printed several times, a little apart, to make it bold."""
    kept: defaultdict[str, list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        core = glyph.box.grown(-glyph.box.width / 4, -glyph.box.height / 4)
        if not any(core.holds_centre_of(other.box) for other in kept[glyph.shape]):
            kept[glyph.shape].append(glyph)
    return [glyph for alike in kept.values() for glyph in alike]


def _ambiguous_shapes(glyphs: list[Glyph]) -> set[str]:
    """Find the shapes that differ, though the PDF calls them the same letter of the same font and size."""
    prints = defaultdict(list)
    for glyph in glyphs:
        if glyph.character.isalnum() and glyph.size:
            prints[glyph.character, glyph.font, round(glyph.size, 1)].append(glyph)
    return {
        glyph.shape
        for alike in prints.values()
        if any(
            max(abs(x.box.width - alike[0].box.width), abs(x.box.height - alike[0].box.height))
            > _MOST_WIDTH_ERROR * x.size
            for x in alike
        )
        for glyph in alike
    }


def letter_in_two_faces(glyphs: list[Glyph]) -> str:
    """Give a letter that looks different in two places at one size, such as bold and plain, or "" if none does."""
    first: dict[tuple[str, int], Glyph] = {}
    for glyph in glyphs:
        if (letter := plain_form(glyph.character)).isalpha() and glyph.size:
            other = first.setdefault((letter, round(glyph.size)), glyph)
            # One face may be stored under several names, so the ink must differ too.
            is_named_alike = (glyph.font, glyph.character) == (other.font, other.character)
            errors = abs(glyph.box.width - other.box.width), abs(glyph.box.height - other.box.height)
            if not is_named_alike and max(errors) > _LEAST_CHANGE_OF_FACE * glyph.size:
                return letter
    return ""


def _has_height_of(glyph: Glyph, character: str) -> bool:
    """Tell whether the glyph is about as tall as this letter or digit is in a font of its size."""
    if not (glyph.size and character.isascii() and character.isalnum()):
        return True
    ratio = glyph.box.height / glyph.size / sum(_EXTENTS.get(character, _CAPITAL_EXTENT))
    return 1 / _MOST_HEIGHT_ERROR < ratio < _MOST_HEIGHT_ERROR


def _with_estimated_size(glyph: Glyph) -> Glyph:
    """Give a glyph whose font has no size the size and baseline that its character suggests."""
    if glyph.size or not glyph.character:
        return glyph
    if glyph.character == MINUS:
        size = glyph.box.width / MINUS_WIDTH
        return replace(glyph, size=size, baseline=glyph.box.y + AXIS_HEIGHT * size)
    above, below = _EXTENTS.get(glyph.character, _CAPITAL_EXTENT)
    if glyph.character in ("i", "j") and glyph.shape.startswith(shapes.PREFIX):  # its dot is a blot apart
        above = _EXTENTS["x"][0]
    size = glyph.box.height / (above + below)
    return replace(glyph, size=size, baseline=glyph.box.bottom - below * size)
