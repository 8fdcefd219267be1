"""The verdict's line: its tone, its repair and its details."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton

import cod_explorer as cod
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.drawing.typeset import typeset
from cod_explorer.gui.frame.repair_button import change_formula
from cod_explorer.gui.state.analysis import analyse
from cod_explorer.gui.state.draft import Draft
from tests.oracles import SAMPLES


@pytest.mark.parametrize(
    "known_design", [x for x in known_designs() if x.verdict != "orthogonal"], ids=lambda x: x.name
)
def test_a_code_that_is_not_meant_to_be_orthogonal_is_never_red_and_gets_no_repair(known_design):
    for analysis in analyse(Draft(known_design.design)):
        assert analysis.tone != "bad" and not analysis.suspect_cells
        assert analysis.is_sound or analysis.likeliest_fix is None


def test_the_golden_code_is_told_calmly_until_it_is_edited_into_a_slip(user):
    user.known("Golden code")
    line = user.window.verdict
    assert (line.title.text(), line.tone) == ("Not orthogonal", "calm") and "Golden code" in line.sentence.whole
    user.known("Alamouti's code")
    user.type_in(1, 1, "-z1")
    assert line.tone == "bad"


def test_the_repair_stands_once_and_shows_the_very_term_that_it_changes(user):
    user.known("Tarokh's H4")
    user.type_in(3, 3, "(-z1 - z1* + z2 + z2*)/2")
    for width in (1366, 960):
        user.window.resize(width, 768)
        user.wait()
        repairs = [x for x in user.window.findChildren(QAbstractButton) if "row 3, column 3" in x.accessibleName()]
        (button,) = [x for x in repairs if x.isVisible()]
        old, new = button.latex.split(r"\to")
        assert r"\underline{+z_{2}^*/2}" in old and r"\underline{-z_{2}^*/2}" in new
        assert button.width() >= button.sizeHint().width() and user.window.width() == width


@pytest.mark.parametrize(("old", "new"), [("0", "z1"), ("-z2'", "0"), ("z1+z2", "z1-z2")])
def test_a_change_is_marked_on_both_sides(qapp, old, new):
    entries = cod.parse(f"[{old}, {new}, z9]", "cod")
    assert {"bad", "good"} <= set(typeset(change_formula(entries.entry(0, 0), entries.entry(0, 1))).paths)


def test_the_change_of_a_dense_entry_fits_a_button(qapp):
    design = cod.scramble(cod.canonical(5), 1)
    assert typeset(change_formula(design.entry(0, 0), design.entry(0, 1))).width * 16 < 560


def test_a_failure_leads_with_its_likeliest_remedy_and_the_details_give_the_rest(user):
    user.do("Open", [SAMPLES / "g3_antennas_as_rows.m"])
    line = user.window.verdict
    assert (
        "It is orthogonal when transposed" in line.sentence.whole and line.repair.accessibleName() == "Transpose"
    )
    user.click(line.details)
    assert line.panel.isVisible() and "not orthogonal" in line.panel.text.toPlainText()
    user.press(Qt.Key.Key_Escape)
    assert not line.panel.isVisible()
    user.click(line.repair)
    assert "COD [8, 3, 4]: 8 time slots, 3 antennas, 4 symbols, rate 1/2" in line.sentence.whole


def test_a_weighted_design_is_no_failure_and_decomposes_once_rescaled(user):
    user.do("Open", [SAMPLES / "weights_1_1_2.txt"])
    assert user.window.verdict.tone == "good" and "OD(4; 1, 1, 2)" in user.window.verdict.sentence.whole
    user.click(user.window.verdict.repair)
    assert user.document.analysis.decomposition


def test_what_reading_assumed_is_in_sight(user):
    user.paste("[a b; -b a]")
    line = user.window.verdict
    assert line.notes.isVisible() and "read as real" in line.notes.text() and line.reread.isVisible()


def test_empty_columns_can_be_deleted_in_a_click(user):
    user.paste("[z1 z2 0; -z2* z1* 0; 0 0 0]")
    user.click(user.suggestions()["Delete the empty columns"])
    assert "COD [3, 2, 2]" in user.verdict
