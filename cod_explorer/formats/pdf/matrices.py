"""From a page to its matrices: brackets, then ink, characters, terms and the grid."""

from collections.abc import Mapping
from dataclasses import replace

from cod_explorer.formats.pdf import limits, surroundings
from cod_explorer.formats.pdf.brackets import Pair, find_pairs
from cod_explorer.formats.pdf.characters import identify_glyphs, letter_in_two_faces
from cod_explorer.formats.pdf.formulas import UNKNOWN, Term, terms_of
from cod_explorer.formats.pdf.geometry import Box, Glyph, PrintedMatrix, separate_runs
from cod_explorer.formats.pdf.grid import grid_of, looks_like_matrix, without_headings
from cod_explorer.formats.pdf.ink import Ink, ink_in, with_attachments
from cod_explorer.formats.pdf.page import Page
from cod_explorer.model.core.phrases import counted

_USUAL_EM = 9.0  # points, for glyphs whose size is unknown
_FACTOR_ROOM = 6  # ems beside the brackets
_TALL = 1.5  # ems, from which brackets may hold two lines
_ROOM = 2  # ems around a dragged rectangle, in which the rest of a formula that it cuts is looked for
_EDGE = 0.6  # points around a box that its smoothed ink may take


class PageReader:
    """Reads the matrices of one page. `names` holds the characters that the user has given to shapes."""

    def __init__(self, page: Page, number: int, names: Mapping[str, str]) -> None:
        self.page, self.number, self.names = page, number, names
        self.pairs = find_pairs(page)
        self._brackets = {box: sign for pair in self.pairs for box, sign in zip(pair, "()")}

    def matrices(self) -> list[PrintedMatrix]:
        """Give the bracketed matrices of at least 2 × 2, in reading order."""
        if len(found := self._matrices_between(self.pairs)) < 2:
            return found
        gutter = surroundings.gutter(self.page)
        return [
            matrix
            for column in ([x for x in found if x.box.left <= gutter], [x for x in found if x.box.left > gutter])
            for top, bottom in separate_runs(((x.box.top, x.box.bottom) for x in column), 0)
            for matrix in sorted((x for x in column if top < x.box.y < bottom), key=lambda x: x.box.left)
        ]

    def matrix_in(self, area: Box) -> PrintedMatrix:
        """Read the one bracketed matrix in an area, or else all that the area holds as a table."""
        if len(found := self._matrices_between([x for x in self.pairs if all(map(area.holds_centre_of, x))])) == 1:
            return found[0]
        glyphs = self.page.glyphs_in(area)
        em, table = _font_size(glyphs), Box.around([glyph.box for glyph in glyphs] or [area])
        ink = ink_in(self.page, area.grown(_ROOM * em, _ROOM * em), table)
        taken = with_attachments(list(filter(area.holds_centre_of, ink.boxes)), ink.boxes, em)
        # A blot that reaches in, such as a crossing of ruled lines, is not passed over for lying mostly outside.
        taken.update(box for box in ink.blots if box.overlap(table))
        return self._matrix_of(Box.around([area, *taken - {*ink.blots}]), ink.restricted_to(taken), is_table=True)[
            0
        ]

    def _matrices_between(self, pairs: list[Pair]) -> list[PrintedMatrix]:
        """Read what each pair of brackets holds, from the innermost outwards."""
        found: list[PrintedMatrix] = []
        for pair in sorted(pairs, key=lambda pair: pair.box.width):
            # Parentheses around a formula with a matrix in it make no second matrix.
            encloses = any(pair.box.holds_centre_of(x.box) and x.box.height > pair.box.height / 2 for x in found)
            if not encloses and (matrix := self._matrix_between(pair)):
                found.append(matrix)
        return found

    def _matrix_between(self, pair: Pair) -> PrintedMatrix | None:
        """Read what a pair of brackets holds, unless that is plainly no matrix."""
        glyphs = [glyph for glyph in self.page.glyphs_in(pair.box) if not pair.owns(glyph.box)]
        em, table = _font_size(glyphs), Box.around([glyph.box for glyph in glyphs] or [pair.box])
        if glyphs and max(table.height, pair.box.height) < _TALL * em and _share_a_line(glyphs):
            return None  # this spares most parentheses the rendering
        ink = ink_in(
            self.page, pair.box.grown(_EDGE, em), table if glyphs else None, [x.grown(_EDGE, _EDGE) for x in pair]
        )
        letters, listed = [x.box for x in glyphs if x.character.isalnum()], {x.box for x in ink.glyphs if x.handle}

        def is_bracket(box: Box) -> bool:
            """Tell whether this box is a piece of the brackets.

            A drawn bracket that reaches over a letter may have run together with its overline.
            """
            return pair.owns(box) and (box in listed or not any(map(box.holds_centre_of, letters)))

        marks = [box for box in ink.boxes if pair.box.left < box.x < pair.box.right and not is_bracket(box)]
        taken = with_attachments([box for box in marks if box.overlap(pair.box.grown(0, -_EDGE))], marks, em)
        matrix, is_plausible = self._matrix_of(pair.box, ink.restricted_to(taken))
        return self._with_surroundings(matrix, em) if is_plausible else None

    def _matrix_of(self, box: Box, ink: Ink, is_table: bool = False) -> tuple[PrintedMatrix, bool]:
        """Give the matrix that the ink makes, and whether it looks like one. A table may have headings."""
        unread = PrintedMatrix(self.number, box, "", None)
        if len(ink.boxes) > limits.MAX_GLYPHS:
            return replace(unread, problem=f"It has more than {limits.MAX_GLYPHS:,} signs."), True
        has_columns = looks_like_matrix([*(x.box for x in ink.glyphs), *ink.blots], _font_size(ink.glyphs))
        if not any(glyph.font or glyph.size for glyph in ink.glyphs) and self.page.is_in_image(box):
            return replace(unread, problem="It is a picture or a scan, with no text to read."), has_columns
        if not ink.glyphs:
            return replace(unread, problem="There is no text to read in it."), False
        glyphs = identify_glyphs(ink, self.names, self._brackets)
        shapes = {x.shape: x.box for x in glyphs if not x.character or x.shape in self.names}
        unnamed = {glyph.shape for glyph in glyphs if not glyph.character}
        problem = f"The PDF gives no usable name to {counted(len(unnamed), 'shape')} in it." if unnamed else ""
        unread = replace(unread, problem=problem, shapes=tuple(shapes.items()))
        if 2 * sum(not glyph.character for glyph in glyphs) > len(glyphs):  # too little is known for a layout
            return unread, has_columns
        terms = terms_of(glyphs, ink.bars, ink.blots)
        grid = grid_of(entries := without_headings(terms) if is_table else terms)
        if len(entries) < len(terms):
            unread = replace(unread, notes=("The headings of the table were left out.",))
        problem = problem or grid.problem
        in_entries = [x for x in ink.glyphs if any(term.box.holds_centre_of(x.box) for term in entries)]
        if not problem and (letter := letter_in_two_faces(in_entries)):
            problem = f"The letter {letter} is printed in two typefaces, which may stand for two things."
        matrix = replace(unread, text=grid.latex, shape=grid.shape, problem=problem)
        return matrix, grid.is_plausible or (has_columns and bool(grid.problem))

    def _with_surroundings(self, matrix: PrintedMatrix, own_em: float) -> PrintedMatrix:
        """Add the factor, the exponent and the number of the equation, and notes on what else stands around it.

        `own_em` is the size of the type in the matrix.
        """
        box, em = matrix.box, max(own_em, _USUAL_EM)  # a small matrix stands in a line of the usual size
        before = Box(box.left - _FACTOR_ROOM * em, box.y - 2 * em, box.left - _EDGE, box.y + 2 * em)
        after = Box(box.right + _EDGE, box.top - em, box.right + _FACTOR_ROOM * em, box.bottom + em / 2)
        # The next tall bracket ends the search, or an H in the corner of its matrix would pass for an exponent.
        ends = sorted(x for x in self._brackets if after.left < x.x < after.right and x.top < box.y < x.bottom)[:1]
        after = after._replace(right=max(ends[0].left, after.left + _EDGE)) if ends else after
        following = self._terms_in(after, box) + [Term(UNKNOWN, x, box.y, em) for x in ends]
        factor = surroundings.factor_before(self._terms_in(before, box), box, em)
        suffixes = surroundings.exponent_and_factor_after(following, box, em)
        affixes = [factor, *suffixes, surroundings.line_along(self.page, box, em)]
        return replace(
            matrix,
            box=Box.around([box, *(x for affix in affixes for x in affix.boxes)]),
            text=matrix.text and factor.latex + matrix.text + "".join(affix.latex for affix in suffixes),
            equation=surroundings.equation_number(self.page, box, own_em),
            notes=tuple(dict.fromkeys(affix.note for affix in affixes if affix.note)),
        )

    def _terms_in(self, area: Box, brackets: Box) -> list[Term]:
        """Give the terms in an area beside a matrix."""
        ink = ink_in(self.page, area)
        # The rule of a partitioned matrix may stick out through its bracket.
        stubs = {x for x in ink.boxes if x.height < 2 * _EDGE and x.overlap(brackets.grown(1.5 * _EDGE, 0))}
        ink = ink.restricted_to({x for x in ink.boxes if area.holds_centre_of(x)} - stubs)
        return terms_of(identify_glyphs(ink, self.names, {}), ink.bars, ink.blots)


def _share_a_line(glyphs: list[Glyph]) -> bool:
    return min(glyph.box.bottom for glyph in glyphs) > max(glyph.box.top for glyph in glyphs)


def _font_size(glyphs: list[Glyph]) -> float:
    return max((glyph.size for glyph in glyphs), default=0) or _USUAL_EM
