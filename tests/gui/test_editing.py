import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAccessible, QDropEvent
from PySide6.QtWidgets import QApplication

import cod_explorer as cod
from cod_explorer.gui.dialogs.reading_dialog import ReadingDialog
from cod_explorer.model.core import edits
from tests.oracles import SAMPLES

NO_KEY, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
START = "[z1 z2; -z2' z1']"


@pytest.mark.parametrize(
    ("command", "answers", "result"),
    [
        ("Add Row Above", [], "[0 0; z1 z2; -z2' z1']"),
        ("Add Row Below", [], "[z1 z2; 0 0; -z2' z1']"),
        ("Add Column Left", [], "[z1 0 z2; -z2' 0 z1']"),
        ("Add Column Right", [], "[z1 z2 0; -z2' z1' 0]"),
        ("Delete Rows", [], "[-z2' z1']"),
        ("Delete Columns", [], "[z1; -z2']"),
        ("Swap Rows", [[1, 2]], "[-z2' z1'; z1 z2]"),
        ("Swap Columns", [[1, 2]], "[z2 z1; z1' -z2']"),
        ("Negate Rows", [], "[-z1 -z2; -z2' z1']"),
        ("Negate Columns", [], "[z1 -z2; -z2' -z1']"),
        ("Move Rows Down", [], "[-z2' z1'; z1 z2]"),
        ("Move Columns Left", [], "[z2 z1; z1' -z2']"),
        ("Negate Cells", [], "[z1 -z2; -z2' z1']"),
        ("Conjugate Cells", [], "[z1 z2'; -z2' z1']"),
        ("Split into Real and Imaginary Parts", [], "[x1+1i*x2 x3+1i*x4; -x3+1i*x4 x1-1i*x2]"),
        ("Transpose", [], "[z1 -z2'; z2 z1']"),
        ("Conjugate > z₂", [], "[z1 z2'; -z2 z1']"),
        ("Negate > z₁", [], "[-z1 z2; -z2' -z1']"),
        ("Rename > z₁", ["a"], "[a z2; -z2' a']"),
        ("Drop > z₂", [], "[z1 0; 0 z1']"),
        ("Clear", [], "[z1 0; -z2' z1']"),
        ("Cut", [], "[z1 0; -z2' z1']"),
    ],
)
def test_each_edit_is_one_step_to_undo_and_redo(user, command, answers, result):
    user.paste(START)
    user.click_cell(1, 2)
    user.do(command, *answers)
    wanted = cod.parse(result, "hod" if "x1" in result else None)
    assert user.design == wanted
    user.do("Undo")
    assert user.design == cod.parse(START) and not user.document.modified
    user.do("Redo")
    assert user.design == wanted


def test_switching_the_kind(user):
    user.paste("[a b; -b a]")
    assert "an OD of size [2, 2, 2]" in user.verdict and "read as real" in user.verdict
    user.pick(user.window.editor.variables.kind, "Complex")
    assert "Not orthogonal" in user.verdict
    user.click(user.suggestions()["Read the variables as real"])
    assert "Orthogonal" in user.verdict and user.window.editor.variables.kind.currentText() != "Complex"


def test_a_cell_that_does_not_parse_keeps_its_text_and_says_why(user):
    user.type_in(2, 3, "z1 z2 <b>")
    assert "Row 2, column 3" in user.verdict and user.document.draft.typed(1, 2) == "z1 z2 <b>"
    assert "Row 2, column 3" in user.grid.table.index(1, 2).data(Qt.ItemDataRole.AccessibleDescriptionRole)
    assert "How to write an entry" in user.blocks.notice.toPlainText()
    user.click_cell(1, 1)
    user.click(user.suggestions()["Show it"])
    assert user.grid.current == (1, 2)


def test_ranges_are_copied_and_pasted_and_the_design_grows(user):
    user.paste(START)
    user.click_cell(1, 1)
    user.click_cell(2, 2, SHIFT)
    user.do("Copy")
    user.click_cell(2, 2)
    user.do("Paste")
    assert user.design == cod.parse("[z1 z2 0; -z2' z1 z2; 0 -z2' z1']")
    QApplication.clipboard().setText("z3\tz1*z2")
    user.click_cell(1, 1)
    user.do("Paste")
    assert [user.document.draft.typed(0, c) for c in (0, 1)] == ["z3", "z1*z2"]


@pytest.mark.parametrize(
    ("sample", "offer"),
    [
        ("g3_antennas_as_rows.m", "Transpose"),
        ("h4_rounded.csv", "Snap to exact values"),
        ("weights_1_1_2.txt", "Rescale to equal weights"),
        ("tarokh_g4.py", "Rescale to 1"),
    ],
)
def test_remedies_are_one_click(user, sample, offer):
    user.do("Open", [SAMPLES / sample])
    before = user.design
    user.click(user.suggestions()[offer])
    assert "Orthogonal" in user.verdict and "Exact" in user.verdict and offer not in user.suggestions()
    user.do("Undo")
    assert user.design == before


def test_text_that_does_not_read_stays_to_be_corrected(user):
    user.paste("[z1 θ*z2; -z2' z1']")
    dialog = user.window.findChild(ReadingDialog)
    assert "Line 1, column 5" in dialog.status.text.toPlainText() and "θ" in dialog.status.text.toPlainText()
    assert dialog.text.toPlainText() == "[z1 θ*z2; -z2' z1']" and not dialog.go.isEnabled()
    dialog.text.setPlainText(START)
    user.bot.waitUntil(dialog.go.isEnabled)
    user.click(dialog.go)
    assert user.design == cod.parse(START) and user.document.modified


def test_the_user_picks_among_several_matrices_and_changes_what_was_assumed(user):
    user.paste(f"A = {START}\nB = [a b; -b a]")
    dialog = user.window.findChild(ReadingDialog)
    assert dialog.candidates.count() == 2
    user.click_item(dialog.candidates, 1)
    user.click(dialog.go)
    assert user.design == cod.parse("[a b; -b a]")
    user.do("Change How It Was Read")
    dialog = next(x for x in user.window.findChildren(ReadingDialog) if x.isVisible())
    user.pick(dialog.guesses.choices["kind"], "Complex (COD)")
    user.click(dialog.go)
    assert user.design == cod.parse("[a b; -b a]", "cod")


def test_dropping_a_file(user):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(SAMPLES / "alamouti.txt"))])
    still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *still))
    user.wait()
    assert user.document.path == SAMPLES / "alamouti.txt"


def test_designs_without_a_name_can_be_told_apart(user):
    user.paste(START)
    user.paste(START)
    assert [x.name for x in user.window.workspace.documents[1:]] == ["Untitled", "Untitled 2"]


def test_what_is_on_screen_after_edits_is_what_a_full_repaint_gives(user):
    def on_screen():
        user.wait()
        return user.window.screen().grabWindow(user.window.winId()).toImage()

    for edit in ("-z1*", "a", "z1 +", None, None, None):
        user.type_in(1, 1, edit) if edit else user.do("Undo")
        shown = on_screen()
        user.window.update()
        assert not shown.isNull() and shown == on_screen()


def test_dragging_shift_and_ctrl_select_ranges(user):
    grid, place = user.grid, lambda r, c: user.grid.camera.place(r, c).center()
    user.drag(grid.viewport(), place(3, 4), place(2, 2), place(1, 2))
    assert grid.areas() == [(range(1, 4), range(2, 5))] and grid.current == (1, 2)
    user.click_cell(7, 7, CONTROL)
    user.press(Qt.Key.Key_Down, SHIFT)
    assert set(grid.areas()) == {(range(1, 4), range(2, 5)), (range(6, 8), range(6, 7))}
    assert len(user.document.selection) == 11


@pytest.mark.parametrize(
    ("key", "modifier", "cell"),
    [
        ("Left", NO_KEY, (2, 1)),
        ("Down", CONTROL, (7, 2)),
        ("Home", NO_KEY, (2, 0)),
        ("End", CONTROL, (7, 7)),
        ("PageUp", NO_KEY, (0, 2)),
        ("Tab", NO_KEY, (2, 3)),
        ("Backtab", SHIFT, (2, 1)),
    ],
)
def test_keys_move_the_current_cell(user, key, modifier, cell):
    user.click_cell(3, 3)
    user.press(getattr(Qt.Key, f"Key_{key}"), modifier)
    assert (
        user.grid.current == cell and user.window.editor.place.text() == f"Row {cell[0] + 1}, column {cell[1] + 1}"
    )


def test_a_screen_reader_finds_a_table_with_each_entry_in_its_place(user):
    user.paste(START)
    reader = QAccessible.queryAccessibleInterface(user.grid)
    assert (reader.role(), reader.text(QAccessible.Text.Name)) == (QAccessible.Role.Table, "The matrix")
    cells = [x for x in map(reader.child, range(reader.childCount())) if x.role() == QAccessible.Role.Cell]
    assert [cell.text(QAccessible.Text.Name) for cell in cells] == ["z1", "z2", "-z2*", "z1*"]
    centre = user.grid.viewport().mapToGlobal(user.grid.camera.place(1, 0).center().toPoint())
    assert [cell.rect().contains(centre) for cell in cells] == [False, False, True, False]


def test_the_last_of_262144_rows_is_reached_by_keyboard_and_edited(user):
    user.window.workspace.add(edits.grown(cod.canonical(2), (262_144, 2)))
    user.wait()
    user.grid.setFocus()
    user.press(Qt.Key.Key_End, CONTROL)
    camera = user.grid.camera
    assert camera.cell.height() >= 20 and camera.box.contains(camera.place(262_143, 1).center())
    user.write("-z2")
    assert user.design.entry(262_143, 1) == cod.parse("[z1 -z2]", "cod").entry(0, 1) and "Weighted" in user.verdict


def test_a_cell_that_is_being_typed_stays_with_its_own_tab(user):
    first = user.document
    user.paste(START)
    second = user.document
    user.click_cell(1, 1)
    user.write("q", Qt.Key.Key_End)
    user.window.workspace.select(first)
    user.wait()
    assert second.draft.typed(0, 0) == "q" and not first.modified
