"""Figures for a paper: the files' widths and text sizes, what they say, and the dialog."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QFontMetricsF, QImage
from PySide6.QtWidgets import QAbstractButton

import cod_explorer as cod
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.dialogs.figure_dialog import FigureDialog
from cod_explorer.gui.drawing import boxes, devices, pictures
from cod_explorer.gui.drawing.equation_figure import of_equation
from cod_explorer.gui.drawing.figure import MILLIMETRE, ONE_COLUMN, TWO_COLUMNS
from cod_explorer.gui.drawing.row_figure import RowFigure
from cod_explorer.gui.drawing.theme import Scheme, font
from cod_explorer.gui.drawing.typeset import from_plain, typeset
from cod_explorer.gui.pages.design_figure import design_figure
from cod_explorer.gui.pages.sizes.map_figure import MapFigure
from cod_explorer.gui.state.analysis import analyse
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.widgets.plot.chart import MARKS, Axis, Chart, Series
from cod_explorer.gui.widgets.plot.figure import ChartFigure
from cod_explorer.model.construct.families import Request
from cod_explorer.model.construct.scramble import SIGNED, UNITARY
from cod_explorer.model.core.design import Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.search.size_table import size_table
from cod_explorer.wording.equation import Equation
from tests.gui import figures
from tests.gui.figures import export, needs_poppler, open_dialog, pixels_of, svg_words

pytestmark = pytest.mark.usefixtures("qapp")
both_widths = pytest.mark.parametrize("millimetres", [88, 181])
SUFFIXES = [pytest.param(".pdf", marks=needs_poppler), ".svg", ".png"]
HOSTILE = '</text><script>alert("&")</script> \\frac{'
UNFAIR = "The curves carry different numbers of bits per slot."


def known(name):
    return next(x.design for x in known_designs() if x.name == name)


def with_a_typo(design):
    entries = {(r, c): dict(design.entry(r, c)) for r, c in np.ndindex(design.shape)}
    symbol = next(iter(entries[3, 2]))
    entries[3, 2][symbol] = -entries[3, 2][symbol]
    return cod.Design.of_entries(design.kind, design.shape, entries)


def shown(design):
    analysis = next(x for x in analyse(Draft(design)) if x.diagnosis or (max(design.shape) > 64 and x.row))
    return design_figure(analysis, analysis.row if analysis.equation else None)


def three_curves():
    snr, series = np.arange(0.0, 21, 4), []
    for i, name in enumerate(["Alamouti's code, QPSK", "Tarokh's H4, 16-QAM", "Golden code, QPSK"]):
        rates = 0.2 / (1 + 10 ** (snr / 10)) ** (1 + i / 2)
        name = f"{name}, {2 + i} bits per slot"
        series.append(Series(name, snr, rates, i, mark=MARKS[i], interval=(0.7 * rates, 1.3 * rates)))
    chart = Chart(Axis("Eb/N0 (dB)"), Axis("bit error rate", log=True), series, caption="Rayleigh fading")
    return ChartFigure("Error rates", replace(chart, caveats=[UNFAIR]))


CASES = {
    "C3": lambda: shown(cod.canonical(3)),
    "C4 + C4-": lambda: shown(Request("cod", 4, 1, 1, SIGNED, 1).build()),
    "dense": lambda: shown(Request("cod", 4, 1, 1, UNITARY, 1).build()),
    "H4": lambda: shown(known("Tarokh's H4")),
    "H4 with a typo": lambda: shown(with_a_typo(known("Tarokh's H4"))),
    "Golden": lambda: shown(known("Golden code")),
    "[15, 5, 10]": lambda: shown(known("Maximal rate, 5 antennas")),
    "65,536": lambda: of_equation(Equation.of(cod.decompose(Request("cod", 16, 1, 1, SIGNED, 1).build()))),
    "three curves": three_curves,
    "map": lambda: MapFigure(size_table(Kind.COD, 4, 24)),
    "long names": lambda: RowFigure("W" * 300, [("", "a long name " * 9, pictures.of_array(np.eye(3)))] * 5),
}


@cache
def case(name):
    return CASES[name]()


@pytest.fixture
def save(tmp_path):
    def save(figure, suffix=".svg", width=TWO_COLUMNS, without=(), dark=False):
        parts = [part for part in figure.parts if part not in without]
        formats = devices.formats_for(lambda figure: figure, Scheme(dark), width, parts)
        next(x for x in formats if x.suffix == suffix).save(figure, path := tmp_path / f"figure{suffix}")
        return path

    return save


@pytest.fixture
def outlines(monkeypatch):
    """Each typeset formula that is drawn, with its size in the units of the device."""
    drawn, draw = [], boxes.Box.draw

    def recorded(box, painter, start, size, *rest):
        if box.paths:
            drawn.append((box, size * painter.worldTransform().determinant() ** 0.5))
        draw(box, painter, start, size, *rest)

    monkeypatch.setattr(boxes.Box, "draw", recorded)
    return drawn


def is_drawn(name, outlines):
    return any(box is typeset(from_plain(name)) for box, _ in outlines)


@needs_poppler
@both_widths
@pytest.mark.parametrize("name", CASES)
def test_a_pdf_has_its_width_and_no_small_or_stray_text(save, outlines, name, millimetres):
    path = save(case(name), ".pdf", millimetres * MILLIMETRE)
    (width, height), words = figures.pdf_size(path), figures.pdf_words(path)
    assert width == pytest.approx(millimetres * 72 / 25.4, abs=0.001) and height < 230 * MILLIMETRE
    line = QFontMetricsF(font(1000)).height() / 1000  # Poppler gives a word the height of its font's line
    upright = [x for x in words if x[0] not in ("bit", "error", "rate", "variables") and x[0].isascii()]
    assert min(bottom - top for _, _, top, _, bottom in upright) / line > 6.95
    assert all(
        left >= 0 and top >= 0 and right <= width and bottom <= height for _, left, top, right, bottom in words
    )
    assert min(size for _, size in outlines) >= 7
    pixels = pixels_of(path)
    assert min(pixels[0].min(), pixels[-1].min(), pixels[:, 0].min(), pixels[:, -1].min()) > 240


@both_widths
@pytest.mark.parametrize("name", CASES)
def test_an_svg_has_its_width_and_no_small_text(save, outlines, name, millimetres):
    path = save(case(name), ".svg", millimetres * MILLIMETRE)
    root = ElementTree.parse(path).getroot()
    *_, width, height = map(float, root.get("viewBox").split())
    assert root.get("width") == f"{millimetres}mm" and width == pytest.approx(millimetres * 72 / 25.4, abs=0.001)
    assert float(root.get("height").removesuffix("mm")) == pytest.approx(height * 25.4 / 72, abs=0.001)
    assert min(size for _, size in figures.svg_texts(path) + outlines) > 6.999  # as rounded in the file


@both_widths
@pytest.mark.parametrize("name", ["H4", "three curves"])
def test_a_png_has_its_width_at_print_density(save, name, millimetres):
    image = QImage(str(save(case(name), ".png", millimetres * MILLIMETRE)))
    assert 1000 * image.width() / image.dotsPerMeterX() == pytest.approx(millimetres, abs=0.005)
    assert round(image.dotsPerMeterX() * 0.0254) == round(image.dotsPerMeterY() * 0.0254) == 600


@pytest.mark.parametrize(
    ("name", "width", "is_stacked", "tiled"),
    [
        ("C3", TWO_COLUMNS, False, None),
        ("C4 + C4-", TWO_COLUMNS, False, "U and V"),
        ("C4 + C4-", ONE_COLUMN, True, "O, U, the blocks and V"),
        ("dense", TWO_COLUMNS, False, "O, U and V"),
        ("H4", ONE_COLUMN, True, None),
        ("Golden", ONE_COLUMN, False, None),
        ("[15, 5, 10]", ONE_COLUMN, False, None),
    ],
)
def test_the_notes_say_what_gave_way(name, width, is_stacked, tiled):
    notes = " ".join(devices.laid_out(case(name), width, None, Scheme()).notes)
    assert ("takes 2 lines" in notes) == is_stacked
    assert f"The entries of {tiled} would be under 7 points" in notes if tiled else "tiles" not in notes


def test_every_entry_is_written_or_none(save, outlines):
    def entries(width, without=()):
        outlines.clear()
        save(case("C4 + C4-"), ".svg", width, ["Legend", *without])
        return len(outlines) - len("O=U·B·V") - 2  # and the labels of the two blocks

    assert (entries(TWO_COLUMNS), entries(TWO_COLUMNS, ["Entries as text"]), entries(ONE_COLUMN)) == (128, 0, 0)
    assert all(is_drawn(name, outlines) for name in ("O", "U", "V", "blocks", "=", "C₄", "C₄⁻"))


def test_what_is_left_of_an_equation_is_still_true(save, outlines):
    figure, matrices = case("C4 + C4-"), ("O", "U and V", "The blocks")
    signs = {(): {"=", "·"}, ("O",): {"O =", "·"}, ("U and V",): {"∼"}}
    for without in (x for count in range(3) for x in combinations(matrices, count)):
        outlines.clear()
        words = svg_words(save(figure, without=without))
        assert {x for x in ("=", "·", "O =", "∼") if is_drawn(x, outlines)} == signs.get(without, set())
        assert ("∼ means equal up to a unitary matrix" in words) == (without == ("U and V",))
        assert [not is_drawn(x, outlines) for x in ("O", "U", "blocks")] == [x in without for x in matrices]
    with pytest.raises(DesignError, match="at least one"):
        save(figure, without=matrices)


def test_caveats_cannot_be_left_out(save):
    optional = ["Title", "Legend", "Verdict", "Settings"]
    whole, bare = (svg_words(save(case("dense"), without=x)) for x in ((), optional))
    assert all(x in whole and x not in bare for x in ("scrambled", "conjugated", "Orthogonal."))
    assert "Numerical, tolerance 1e-10." in bare and "U and V are numerical" in bare and "exact" not in whole
    whole, bare = (svg_words(save(case("three curves"), width=ONE_COLUMN, without=x)) for x in ((), optional))
    assert all(x in whole and x not in bare for x in ("Error rates", "H4, 16-QAM, 3 bits per slot", "Rayleigh"))
    assert UNFAIR in bare


def test_rounded_entries_are_said_to_be_so(save):
    figure = RowFigure("", [("", "M", pictures.of_array(np.array([[1 / 3, 1], [0, 2 / 3]])))])
    assert "The entries of M are rounded." in svg_words(save(figure))
    assert "rounded" not in svg_words(save(case("H4")))


def test_a_code_that_is_not_meant_to_be_orthogonal_is_described_calmly(save):
    assert "Not orthogonal (exact). 2 time slots, 2 antennas, 4 symbols" in svg_words(save(case("Golden")))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_suspect_cell_is_ringed_on_white_paper_in_any_theme(save, suffix):
    red = list(bytes.fromhex(Scheme().role["bad"][1:]))
    for name, has_ring in (("H4", False), ("H4 with a typo", True)):
        pixels = pixels_of(save(case(name), suffix, ONE_COLUMN, dark=True))
        assert (abs(pixels - red).max(2) < 8).any() == has_ring and pixels[:, 0].min() == 255


def test_names_stay_text(save):
    chart = Chart(Axis(HOSTILE), Axis("<b>y"), [Series("<b>a & b", [0, 1], [1, 2])], caption="\x00\ud800 c")
    for figure in (
        ChartFigure(HOSTILE, chart),
        of_equation(Equation.of(cod.decompose(cod.canonical(2).but(title=HOSTILE)))),
    ):
        assert HOSTILE in svg_words(path := save(figure))
        assert not any("script" in x.tag for x in ElementTree.parse(path).iter())
    assert "<b>a & b" in svg_words(save(ChartFigure("", chart)))


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("copies", [1, 300])
def test_points_lie_on_their_grid_lines(save, suffix, copies):
    series = Series("", [0, 10] * copies, [0, 10] * copies, "bad", "none", "circle")
    pixels = pixels_of(save(ChartFigure("", Chart(Axis("x"), Axis("y"), [series])), suffix))
    red, inked = pixels[..., 0] - pixels[..., 1] > 100, pixels[..., 0] < 250
    for axis in (0, 1):
        lines, marks = np.flatnonzero(inked.mean(axis) > 0.6), np.flatnonzero(red.any(axis))
        lines = [x.mean() for x in np.split(lines, np.flatnonzero(np.diff(lines) > 1) + 1)][1:-1]  # in the frame
        marks = [x.mean() for x in np.split(marks, np.flatnonzero(np.diff(marks) > 1) + 1)]
        assert marks == pytest.approx([lines[0], lines[-1]], abs=0.002 * pixels.shape[1])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_zoomed_curve_stays_in_its_frame(save, suffix):
    series = Series("", [0, 10, np.nan, 0, 10], [0, 10, 0, 5, 5], "bad", mark="star")
    pixels = pixels_of(save(ChartFigure("", Chart(Axis("x"), Axis("y"), [series]), [[4, 6], [4, 6]]), suffix))
    red, dark = pixels[..., 0] - pixels[..., 1] > 60, pixels[..., 0] < 200
    for axis in (0, 1):
        frame, curve = np.flatnonzero(dark.mean(axis) > 0.6), np.flatnonzero(red.any(axis))
        assert curve[[0, -1]] == pytest.approx(frame[[0, -1]], abs=0.004 * pixels.shape[1])


@pytest.mark.parametrize("values", [[], [0.0], [0.5], [np.nan, np.inf], [1e-300, 1e300]])
@pytest.mark.parametrize("log", [False, True])
def test_a_chart_with_little_to_show_still_has_axes(save, values, log):
    series = Series("a", values, values, mark="up", interval=(values, values))
    words = svg_words(save(ChartFigure("", Chart(Axis("across"), Axis("up", log), [series])), width=ONE_COLUMN))
    assert "across" in words and "up" in words and "nan" not in words


def test_the_dialog_previews_and_exports_what_is_chosen(user, tmp_path):
    user.generate("Square COD", 4, 1, 1, "Signed permutation")
    user.do("A Figure")
    dialog = open_dialog(user)
    assert list(dialog.parts) == ["O", "U and V", "The blocks", "Entries as text", "Title", "Legend", "Verdict"]
    assert all(x.accessibleName() for x in dialog.findChildren(QAbstractButton))
    assert (
        dialog.measures.text().startswith("181 × ")
        and dialog.preview.image.width() > dialog.preview.image.height()
    )
    dialog.widths.button(0).click()
    dialog.formats.button(1).click()
    dialog.parts["Title"].click()
    user.wait()
    assert (
        dialog.measures.text().startswith("88 × ") and dialog.preview.image.width() < dialog.preview.image.height()
    )
    assert "2 lines" in dialog.notes.text() and "tiles" in dialog.notes.text()
    user.click(dialog.export, None)  # no file is named, so the dialog stays
    path = export(user, tmp_path / "a.svg")
    assert ElementTree.parse(path).getroot().get("width") == "88mm"
    assert "scrambled" not in svg_words(path) and "COD [16, 16, 4]" in svg_words(path)
    user.do("A Figure")
    again = open_dialog(user)
    assert (again.widths.checkedId(), again.formats.checkedId(), again.parts["Title"].isChecked()) == (0, 1, False)


def test_the_dialog_refuses_a_figure_of_nothing(user):
    user.do("A Figure")
    dialog = open_dialog(user)
    for part in ("O", "U and V", "The blocks"):
        dialog.parts[part].click()
    user.wait()
    assert not dialog.export.isEnabled() and "at least one" in dialog.preview.message
    dialog.parts["O"].click()
    user.wait()
    assert dialog.export.isEnabled() and dialog.preview.image


def test_the_figure_is_the_equation_as_on_the_screen(user):
    user.generate("Square COD", 3, 1, 1, "Random unitary")
    view = user.window.structure.current
    user.click_map(view.middle, 1, 1)
    user.do("A Figure")
    figure = open_dialog(user).figure
    assert figure.row == view.row and "share" in figure.row[0][1] and figure.marks[2].kept


def test_the_figure_of_a_failing_design_rings_its_fault(user, tmp_path):
    user.window.workspace.add(with_a_typo(known("Tarokh's H4")))
    user.wait()
    user.do("A Figure")
    assert open_dialog(user).figure.marks[0].rings == ((3, 2),)
    words = svg_words(export(user, tmp_path / "typo.svg"))
    assert "Not orthogonal (exact). Column 3 fails" in words and "probably at fault" in words


def test_a_title_that_an_edit_may_have_made_false_says_so(user, tmp_path):
    user.generate("Square COD", 3, 2, 0, "Signed permutation")
    user.type_in(1, 1, "2z1")
    user.do("A Figure")
    texts = [text for text, _ in figures.svg_texts(export(user, tmp_path / "a.svg"))]
    assert "2 × C₃ scrambled" not in texts and any("from before the edit" in text for text in texts)


def test_with_no_design_there_is_a_reason_and_no_dialog(user):
    told = []
    user.window.workspace.told.connect(told.append)
    user.do("Close Tab")
    user.do("A Figure")
    assert "no design is open" in told[-1] and not user.window.findChildren(FigureDialog)
