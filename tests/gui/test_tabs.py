"""Tabs: their names, and that none is lost by closing, pasting, quitting or a kill."""

import json
import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMenu

import cod_explorer as cod
from cod_explorer.gallery.titles import is_generated_title
from cod_explorer.model.construct.families import KINDS, Request
from tests.oracles import SAMPLES


def names(user):
    return [user.window.tabs.tabText(i) for i in range(user.window.tabs.count())]


def kill(user):
    """Leave the data folder as it is, once what is due has been written."""
    window = user.window
    user.bot.waitUntil(lambda: not (window.session.timer.isActive() or window.recovery.timer.isActive()))
    user.wait()
    window.hide()
    window.session.has_begun = False
    window.recovery.lock.unlock()


def test_a_generated_title_goes_with_the_edit_that_may_make_it_false(user, tmp_path):
    user.generate("Square COD", 3, 2, 0, "Signed permutation")
    user.do("Save", tmp_path / "a.json")
    for reopened in (False, True):
        if reopened:
            user.do("Close Tab")
            user.do("Open", [tmp_path / "a.json"])
        user.do("Variables > &Conjugate > z₁")
        assert not user.design.title and user.document.name in ("a.json", "Edited from 2 × C₃ scrambled")
        user.do("Undo")
        assert user.design.title == user.document.name == "2 × C₃ scrambled"


def test_a_title_of_ones_own_stays(user):
    bar = user.window.tabs
    user.answers.append("Mine")
    user.bot.mouseDClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(0).center())
    user.type_in(1, 1, "z1")
    assert user.design.title == "Mine" and names(user) == ["Mine •"]


@pytest.mark.parametrize("family", KINDS)
def test_every_generated_title_is_known_as_one(family):
    assert is_generated_title(Request(family, 10, 2, 1).build().title) and not is_generated_title(
        "Code from table 2"
    )


def test_tabs_have_distinct_names_and_a_menu(user):
    user.do("Duplicate Tab")
    assert names(user) == ["C₃ ⊕ C₃⁻ scrambled", "C₃ ⊕ C₃⁻ scrambled (2)"]
    bar = user.window.tabs
    bar.customContextMenuRequested.emit(bar.tabRect(1).center())
    menu = user.window.tabs.findChild(QMenu)
    next(x for x in menu.actions() if x.text() == "Close Other Tabs").trigger()
    menu.close()
    assert names(user) == ["C₃ ⊕ C₃⁻ scrambled"]


def test_a_closed_tab_comes_back_even_if_its_edits_were_discarded(user):
    assert not user.window.menus.actions["Reopen Closed Tab"].isEnabled()
    user.paste("[a b; -b a]")
    user.type_in(1, 1, "c")
    edited = user.design
    user.do("Close Tab", "Discard")
    user.grid.setFocus()
    user.press(Qt.Key.Key_T, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
    assert user.design == edited and user.document.modified and user.document.origin.text == "[a b; -b a]"


@pytest.mark.parametrize(
    "text", ["[z1 z2; -z2' z1']", r"\begin{pmatrix} z_1 & z_2 \\ -z_2^* & z_1^* \end{pmatrix}"]
)
def test_a_whole_matrix_of_another_size_is_offered_a_new_tab(user, text):
    first, before = user.document, user.design
    QApplication.clipboard().setText(text)
    user.do("Paste", "Open in a New Tab")
    assert user.design == cod.canonical(2) and first.draft.build() is before
    user.window.workspace.select(first)
    user.do("Paste", "Paste Here")
    assert user.design.shape == (8, 8) and user.document.draft.typed(1, 0) == "-z2*"


def test_a_status_message_goes_with_its_design(user):
    user.do("Copy As > MATLAB")
    assert user.window.notices.isVisible()
    user.do("Transpose")
    assert not user.window.notices.isVisible()


@pytest.mark.parametrize("answer", ["Save All", "Discard All"])
def test_quitting_asks_once(user, tmp_path, answer):
    for text in ("a", "b"):
        user.known("Alamouti's code")
        user.type_in(1, 1, text)
    paths = [tmp_path / "a.json", tmp_path / "b.json"] if answer == "Save All" else []
    user.quit(answer, *paths)
    assert user.questions[0].startswith("2 designs have unsaved") and set(user.questions[1:]) <= {"Save As"}
    assert [cod.load(path).variables[0] for path in paths] == [path.stem for path in paths]


def test_a_kill_keeps_the_settings_and_the_tabs_in_their_order(user, tmp_path):
    user.do("Open", [SAMPLES / "tarokh_h4.tex"])
    user.type_in(1, 1, "q")
    for name in "cab":
        user.paste(f"[{name} z; -z {name}]")
        user.type_in(1, 2, "2 z")
    user.window.tabs.moveTab(4, 0)
    user.do("Dark")
    designs = [x.draft.build() for x in user.window.workspace.documents]
    kill(user)
    user.answers.append("Restore")
    window = user.start()
    user.bot.waitUntil(lambda: not user.answers)
    user.wait()
    assert [x.draft.build() for x in window.workspace.documents] == designs and window.settings.theme == "dark"
    assert window.workspace.documents[2].path == SAMPLES / "tarokh_h4.tex"


def test_settings_tabs_and_recovered_work_of_version_1_open(newcomer):
    shutil.copytree(SAMPLES / "data_folder_v1", newcomer.folder)
    stored = newcomer.folder / "settings.json"
    stored.write_text(stored.read_text().replace("DESIGNS", json.dumps(SAMPLES.as_posix())[1:-1]))
    newcomer.answers.append("Restore")
    window = newcomer.start()
    newcomer.bot.waitUntil(lambda: not newcomer.answers)
    newcomer.wait()
    assert names(newcomer)[:3] == ["tarokh_h4.tex", "C₂ ⊕ C₂⁻ scrambled", "Maximal rate, 3 antennas"]
    restored = {x.name: x.draft for x in window.workspace.documents[3:]}
    assert restored["C₂"].typed(0, 1) == "z1 +" and restored["My draft"].typed(1, 1) == "c/sqrt(2)"
    assert (window.settings.theme, window.settings.safe_colours) == ("dark", True) and window.settings.recent
    assert not window.tour.isVisible()


def test_the_last_click_on_the_rail_wins_over_a_page_that_is_still_being_made(user):
    user.known("Alamouti's code")
    for name in ("Sizes", "Gallery", "Structure"):
        user.window.rail.buttons[name].click()
    user.wait()
    assert user.window.page is user.window.structure
    assert [name for name, button in user.window.rail.buttons.items() if button.isChecked()] == ["Structure"]
