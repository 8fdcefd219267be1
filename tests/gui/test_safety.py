"""Nothing is lost: saving, quitting, damaged files and unexpected errors."""

import json
import os
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

import cod_explorer as cod
from cod_explorer.gui import app
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.dialogs.prompts import warn
from cod_explorer.gui.dialogs.reading_dialog import ReadingDialog
from cod_explorer.gui.state import analysis
from cod_explorer.model.core import edits, progress
from tests.oracles import SAMPLES


def test_saving_keeps_cells_that_do_not_parse(user, tmp_path):
    user.type_in(1, 1, "z1 +")
    user.do("Save", tmp_path / "a.json")
    assert not user.document.modified and cod.load(tmp_path / "a.json").unparsed == {(0, 0): "z1 +"}


def test_a_file_in_another_format_is_not_saved_over(user, tmp_path):
    (tmp_path / "a.txt").write_text("a b\n-b a")
    user.do("Open", [tmp_path / "a.txt"])
    user.type_in(1, 1, "c")
    user.do("Save", tmp_path / "a.json")
    assert (tmp_path / "a.txt").read_text() == "a b\n-b a" and cod.load(tmp_path / "a.json") == user.design


def test_a_file_changed_by_another_program_is_not_overwritten_in_silence(user, tmp_path):
    path = tmp_path / "a.json"
    user.do("Save", path)
    path.write_text("theirs")
    user.type_in(1, 1, "z2")
    user.do("Save", "Cancel")
    assert "Another program has changed a.json" in user.questions[-1] and path.read_text() == "theirs"
    user.do("Save", "Overwrite")
    assert cod.load(path) == user.design


def test_a_failed_save_keeps_the_old_file_and_the_window(user, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.json"
    user.do("Save", path)
    old = path.read_bytes()
    user.type_in(1, 1, "z2")
    monkeypatch.setattr(os, "fsync", full)
    user.do("Quit", "Save")
    assert any("No space left" in text and "a.json" in text for text in user.warnings)
    assert path.read_bytes() == old and user.document.modified and user.window.isVisible()


def test_quitting_asks_about_unsaved_edits_even_one_still_being_typed(user, tmp_path):
    user.click_cell(1, 1)
    user.write("z3", Qt.Key.Key_End)
    user.do("Quit", "Cancel")
    assert user.window.isVisible()
    user.answers += ["Save", tmp_path / "a.json"]
    user.press(Qt.Key.Key_Q, Qt.KeyboardModifier.ControlModifier)
    user.bot.waitUntil(lambda: not user.window.isVisible())
    assert list(cod.load(tmp_path / "a.json").entry(0, 0)) == [("z3", False)]
    assert not list((user.folder / "recovery").iterdir())


def test_a_file_from_a_newer_version_is_refused_by_its_number(user, tmp_path):
    (tmp_path / "a.json").write_text('{"format": "cod-explorer", "version": 7}')
    user.do("Open", [tmp_path / "a.json"])
    assert "format version 7" in user.window.findChild(ReadingDialog).status.text.toPlainText()


def test_tabs_theme_layout_and_recent_files_come_back(user):
    user.do("Open", [SAMPLES / "tarokh_h4.tex"])
    user.known("Quaternions")
    user.do("Previous Design")
    user.do("Dark")
    user.click(user.window.generate.fold)
    designs = [x.draft.build() for x in user.window.workspace.documents]
    user.quit()
    window = user.start()
    assert [x.draft.build() for x in window.workspace.documents] == designs
    assert user.document.name == "tarokh_h4.tex" and window.palette().window().color().lightness() < 80
    assert not window.tour.isVisible() and not window.generate.isVisible()
    user.click(window.unfold)
    assert window.generate.isVisible()
    user.do("Close Tab")
    user.do(f"Open Recent > {SAMPLES / 'tarokh_h4.tex'}")
    assert user.document.name == "tarokh_h4.tex"


@pytest.mark.parametrize(
    "content",
    [
        b"\xff\x00 {",
        b"[]",
        json.dumps({"theme": "pink", "recent": [1], "layout": ["é", "AAAA"], "current_tab": -9}).encode(),
        json.dumps({"tabs": ["{", "no such file", "\0"], "current_tab": 10**30}).encode(),
    ],
)
def test_damaged_settings_do_not_stop_the_start(newcomer, content):
    newcomer.folder.mkdir()
    (newcomer.folder / "settings.json").write_bytes(content)
    newcomer.start()
    assert "Orthogonal" in newcomer.verdict


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_shown_and_the_documents_stay(user, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(prompts, "warn", warn)
    monkeypatch.setattr(analysis, "check", lambda design: 1 / 0)
    app.report_exceptions(user.window)
    user.type_in(1, 1, "z3")
    box = user.window.findChild(QMessageBox)
    assert "still open" in box.text() and "ZeroDivisionError" in box.detailedText()
    assert user.document.draft.typed(0, 0) == "z3" and "Not checked" in user.verdict


@pytest.fixture
def slow_check(monkeypatch):
    """Checks wait until this event is set, as long work would."""
    released = threading.Event()

    def check(design):
        while not released.wait(0.01):
            progress.report(0.5)
        return cod.check(design)

    monkeypatch.setattr(analysis, "check", check)
    yield released
    released.set()


def test_long_work_shows_progress_hides_stale_results_and_can_be_cancelled(user, slow_check):
    window = user.window
    user.document.type_in(0, 0, "z3")
    assert "Checking…" in user.verdict and "out of date" in user.blocks.caption.text()
    assert not user.blocks.middle.isEnabled() and not window.menus.actions["U, the Blocks and V"].isEnabled()
    user.bot.waitUntil(window.notices.progress.isVisible)
    user.click(window.notices.cancel)
    assert "Not checked" in user.verdict
    slow_check.set()
    user.click(user.suggestions()["Check again"])
    assert "Not orthogonal" in user.verdict


def test_a_new_edit_supersedes_the_analysis_under_way(user, slow_check):
    shown = []
    user.document.changed.connect(lambda: shown.append(user.verdict))
    user.document.type_in(0, 0, "z3")
    user.document.history.undo()
    slow_check.set()
    user.wait()
    assert "Orthogonal" in user.verdict and not any("Not orthogonal" in text for text in shown)


def test_a_late_result_does_not_arrive_in_the_middle_of_an_undo(user):
    document, start, released = user.document, user.design, threading.Event()
    document.derive("Transpose", lambda design: released.wait(60) and edits.transpose(design))
    late = next(x for x in user.window.workspace.jobs.running.values() if x.label == "Transpose")
    document.type_in(0, 0, "z3")
    released.set()
    late.thread.join()
    document.history.undo()
    assert user.design is start
    user.wait()
    assert user.design == edits.transpose(start)
    user.do("Undo")
    assert user.design is start and not document.history.canUndo()


def test_a_tab_that_cannot_come_back_is_named(newcomer, tmp_path):
    newcomer.folder.mkdir()
    (newcomer.folder / "settings.json").write_text(json.dumps({"tabs": [str(tmp_path / "gone.tex")]}))
    assert "gone.tex" in newcomer.start().notices.message.text()


def test_the_other_meaning_of_a_and_b_is_one_click_that_can_be_undone(user, tmp_path):
    a, b = cod.canonical(2).arrays().values()
    np.savez(tmp_path / "a.npz", A=a + b, B=a - b)
    user.do("Open", [tmp_path / "a.npz"])
    assert "It is orthogonal if A and B mean" in user.verdict
    user.click(user.suggestions()["Read A and B as Re and Im parts"])
    assert user.design == cod.canonical(2) and user.verdict.startswith("Orthogonal")
    user.do("Undo")
    assert user.design == cod.load(tmp_path / "a.npz") and "Read A and B as Re and Im parts" in user.suggestions()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
@pytest.mark.parametrize("there_before", [False, True])
def test_the_data_folders_are_private(newcomer, there_before):
    if there_before:
        (newcomer.folder / "recovery").mkdir(0o755, parents=True)
    own = newcomer.start().recovery.folder
    assert [x.stat().st_mode & 0o777 for x in (own, own.parent)] == [0o700, 0o700]
    newcomer.quit()
    assert newcomer.folder.stat().st_mode & 0o777 == 0o700
