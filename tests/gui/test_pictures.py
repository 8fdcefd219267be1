"""What the cells of a heatmap show, at every size."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

import cod_explorer as cod
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.drawing import cell_painter, colours, labels, legend, paint, pictures
from cod_explorer.gui.drawing.camera import Camera
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.raster import Raster
from cod_explorer.gui.drawing.theme import Scheme
from cod_explorer.gui.drawing.typeset import from_plain, text, typeset
from cod_explorer.gui.state.correspondence import Correspondence
from cod_explorer.model.core import edits
from cod_explorer.wording.equation import Equation
from tests.oracles import e_matrices

SCHEME = Scheme()


def cells(picture, side):
    """The pixels of each cell as painted, by row and column."""
    p, n = picture.shape
    image = QImage(n * side + 4, p * side + 4, QImage.Format.Format_RGB32)
    image.fill(SCHEME.colour("paper"))
    with QPainter(image) as painter:
        camera = Camera(picture.shape, QRectF(2, 2, n * side, p * side))
        paint.HeatmapPainter(painter, picture, camera, SCHEME).draw(Marks())
    pixels = np.array(image.constBits()).view(np.uint32).reshape(image.height(), -1)[2:-2, 2:-2]
    return pixels.reshape(p, side, n, side).transpose(0, 2, 1, 3)


def among_zeros(entries):
    """So that the outline of the picture hides nothing."""
    row = f"0 {entries} 0"
    zeros = " ".join("0" for _ in row.split())
    return pictures.of_design(cod.parse(f"[{zeros}; {row}; {zeros}]"))


def tile(variable):
    return QColor(SCHEME.tile(variable)).rgb()


@pytest.mark.parametrize("side", [5, 8, 12, 17, 26])
def test_sign_and_conjugation_change_the_shape_of_a_cell_and_not_only_its_colour(qapp, side):
    drawn = cells(among_zeros("z1 z1' -z1 -z1'"), side)[1, 1:5]
    assert len({(cell == cell[-2, 1]).tobytes() for cell in drawn}) == 4


@pytest.mark.parametrize("side", [13, 20])
def test_no_variable_vanishes_from_a_sum_and_each_has_a_bar_of_its_size(qapp, side):
    drawn = cells(among_zeros("z1+z2/100+z3/2+z4+z5+z6+z7 z2-z7'"), side)[1]
    heights = [[(cell == tile(variable)).sum(0).max() for variable in range(7)] for cell in drawn[1:3]]
    full = heights[0][0]
    assert heights == [[full, 1, (full + 1) // 2, full, full, full, full], [0, full, 0, 0, 0, 0, full]]


def test_a_dense_design_shows_magnitudes_and_not_equal_icons(qapp):
    drawn = cells(pictures.of_design(cod.scramble(cod.canonical(4, 1, 1), seed=1)), 26)
    assert len({cell.tobytes() for row in drawn for cell in row}) > 250


@pytest.mark.parametrize("scheme", [Scheme(dark, safe) for dark in (False, True) for safe in (False, True)])
def test_no_number_has_the_colour_of_a_variable_and_real_ones_are_grey(scheme):
    def saturation(code):
        return np.ptp(QColor(colours.colour_of(code, scheme)).getRgb()[:3])

    phases = colours.phase_codes(np.exp(2j * np.pi * np.arange(64) / 64), 1).tolist()
    assert max(map(saturation, phases[::32])) < 40
    assert max(map(saturation, phases)) < min(saturation(int(colours.term_codes(i))) for i in range(8))


@pytest.mark.parametrize("design", [cod.canonical(4, 1, 1), cod.canonical_hod(6, 1, 1)])
def test_just_the_cells_in_which_the_two_kinds_of_block_differ_are_framed_in_both(design):
    half, middle = design.shape[0] // 2, pictures.of_equation(Equation.of(cod.decompose(design)))[2][2]
    codes = middle.raster.window((0, 2 * half), (0, 2 * half), (1, 1))
    differing = [
        (r, c) for r, c in np.ndindex(half, half) if design.entry(r, c) != design.entry(r + half, c + half)
    ]
    assert np.argwhere(codes & colours.DIFFERS).tolist() == [
        [r + x, c + x] for x in (0, half) for r, c in differing
    ]


@pytest.mark.parametrize("width", [300, 700, 1800])
def test_the_legend_wraps_and_keeps_every_variable(qapp, width):
    row = pictures.of_equation(Equation.of(cod.decompose(cod.canonical(7, 1, 1))))
    lines = legend.lines_of([picture for *_, picture in row], width)
    said = {key.words or key.latex for line in lines for key in line}
    assert {"z_{1}", "z_{7}", "negated", "conjugated", from_plain("C₇ ≠ C₇⁻"), "-1"} <= said
    assert all(sum(key.width for key in line) <= width for line in lines)


@pytest.mark.parametrize("options", [{}, {"signed": True}, {"hadamard": True}])
def test_the_shares_of_the_blocks_add_up_to_the_design(options):
    doubled = edits.scale(cod.canonical(2, 2, 1), cod.check(cod.parse("2*[z1]")).usual_weight)
    design = cod.scramble(doubled, 3, **options)
    correspondence = Correspondence(Equation.of(cod.decompose(design)))
    assert np.allclose(sum(e_matrices(correspondence.share(block)) for block in range(3)), e_matrices(design))


def test_no_label_drops_a_coefficient_in_silence():
    picture = pictures.of_design(cod.parse("[1.000001*z1 -0.7071*z2'; z2/sqrt(2) -z1]"))
    for cell, digits in zip(np.ndindex(2, 2), ("1.000001", "0.7", "sqrt{2}|0.7", "-")):
        texts = [x for group in picture.spellings(*cell) for x in group]
        assert texts and all(any(part in x for part in digits.split("|")) for x in texts)


def test_numbers_are_written_in_all_cells_or_in_none(qapp):
    picture = pictures.of_array(np.array([[1, 0.123456 - 0.654321j]]))
    row = [(0, c, code) for c, code in enumerate(picture.raster.window((0, 1), (0, 2), (1, 1))[0].tolist())]
    assert labels.labels_of(picture, row, 23, 23) == [None, None]
    assert [x.latex for x in labels.labels_of(picture, row, 90, 90)] == ["1", r"0.12 \\ -0.65\mathrm{i}"]


def test_a_changed_cell_of_a_large_design_is_drawn_as_if_all_were_drawn_anew(qapp):
    design = cod.canonical(3)
    changes = {(1, 2): design.entry(1, 0), (2, 2): {}, (1, 1): "z1 +"}
    patched, whole = pictures.patched(pictures.of_design(design), changes), edits.with_cells(design, changes)
    assert np.array_equal(cells(patched, 40), cells(pictures.of_design(whole), 40))


@pytest.mark.parametrize("step", [1, 8, 64, 512])
def test_a_single_entry_stays_visible_at_every_zoom(step):
    row, column, code = np.array([40_001]), np.array([777]), np.array([70], np.uint16)
    raster = Raster.of_points((65_536, 65_536), row, column, code)
    top, left = (max(0, x // step - 50) * step for x in (40_001, 777))
    seen = raster.window((top, top + 100 * step), (left, left + 100 * step), (step, step))
    assert np.argwhere(seen).tolist() == [[(40_001 - top) // step, (777 - left) // step]] and seen.max() == 70


def test_a_crowd_of_both_signs_looks_mixed_and_the_largest_entry_wins():
    signs = np.random.default_rng(0).choice([1.0, -1.0], (1024, 1024))
    signs[333, 555] = 3
    codes = colours.phase_codes(signs, 3)
    seen = Raster(codes.shape, codes).window((0, 1024), (0, 1024), (16, 16))
    assert 0.4 < (seen % colours.HUES == 0).mean() < 0.6 and seen[333 // 16, 555 // 16] == codes[333, 555]


@pytest.mark.parametrize("words", [r"\frac{a}{b", "}^_&\\", r"\textcolor{bad}{x}", "a\nb $", "\\"])
def test_a_user_s_words_are_never_taken_for_commands(qapp, words):
    for latex in (text(words), from_plain(words)):
        box = typeset(latex)
        assert set(box.paths) == {""} and box.width > 0.2 * len(words) and box.height < 1.3


def test_every_entry_of_the_gallery_is_typeset_with_its_variables_in_their_colours(qapp):
    for known_design in known_designs():
        design, picture = known_design.design, pictures.of_design(known_design.design)
        for cell in np.ndindex(*np.minimum(design.shape, 8)):
            wanted = {str(design.index[name]) for name, _ in design.entry(*cell)}
            for group in picture.spellings(*cell):
                assert all(set(typeset(latex).paths) - {""} == wanted for latex in group)


@pytest.mark.parametrize("side", [8, 9, 12, 14])
def test_small_tiles_look_the_same_in_one_image_as_one_by_one(side, monkeypatch):
    picture = pictures.of_design(cod.scramble(cod.canonical(4, 1, 1), 1, signed=True))
    together = cells(picture, side)
    monkeypatch.setattr(cell_painter, "TERMS_FROM", 0)
    assert np.array_equal(np.array(together)[1:-1, 1:-1], np.array(cells(picture, side))[1:-1, 1:-1])


def test_small_cells_do_not_label_the_plain_terms_and_leave_out_the_negated():
    picture = pictures.of_design(cod.canonical(3))
    codes = picture.raster.window((0, 4), (0, 4), (1, 1))
    shown = [(r, c, int(codes[r, c])) for r, c in np.argwhere(codes).tolist()]
    counts = [sum(map(bool, labels.labels_of(picture, shown, side, side))) for side in range(14, 25)]
    assert set(counts) == {0, len(shown)}
