"""The main jobs, from start to end, by mouse and keyboard."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

import cod_explorer as cod
from tests.oracles import SAMPLES, blocks_at, e_matrices

CONTROL = Qt.KeyboardModifier.ControlModifier


def test_the_first_start_shows_a_scrambled_design_decomposed(user):
    assert user.verdict.startswith(
        "Orthogonal: COD [8, 8, 3]: 8 time slots, 8 antennas, 3 symbols, rate 3/8. "
        "Made of one C₃ and one C₃⁻. Exact"
    )
    assert [x.name for x in user.blocks.maps if x.isVisible()] == ["U", "blocks", "V"]
    assert user.design != cod.canonical(3, 1, 1)


def test_open_flip_a_sign_undo_and_export(user, tmp_path):
    window = user.window
    user.do("Open", [SAMPLES / "tarokh_h4.tex"])
    assert window.windowTitle() == "tarokh_h4.tex — COD Explorer"
    assert "COD [4, 4, 3]" in user.verdict and "Made of one C₃. Exact" in user.verdict
    assert "Known as Tarokh's H4" in user.verdict

    user.type_in(1, 2, "-x2")
    assert "Not orthogonal: Column 2 fails against columns 1, 3 and 4. Exact" in user.verdict
    assert "(1, 2), (2, 3), (2, 4)" in user.verdict
    assert window.page.current.title == "Blocks" and user.blocks.middle.title == ("blocks", "C₃, damaged")
    assert "their product is −2·x₁*·x₂" in user.verdict

    user.press(Qt.Key.Key_Z, CONTROL)
    assert window.page.current.title == "Blocks" and not user.document.modified
    user.do("The Design", tmp_path / "h4.tex")
    assert cod.load(tmp_path / "h4.tex") == cod.load(SAMPLES / "tarokh_h4.tex")
    user.do("U, the Blocks and V", tmp_path / "uv.npz")
    with np.load(tmp_path / "uv.npz") as arrays:
        rebuilt = [arrays["U"] @ blocks_at(x, 1, 0) @ arrays["V"] for x in np.eye(6)]
    assert np.allclose(rebuilt, e_matrices(user.design))
    user.quit()
    assert user.questions[-1] == "Export" and not user.warnings


def test_find_two_blocks_in_a_dense_design(user):
    user.generate("Square COD", 4, 1, 1, "Random unitary")
    assert "Made of one C₄ and one C₄⁻. Numerical, tolerance 1e-10" in user.verdict
    user.click_map(user.blocks.middle, 12, 12)
    assert user.grid.stand_in[0] == "the share of C₄⁻ in O"
    user.click_cell(1, 1)
    assert user.grid.stand_in is None


def test_paste_repair_and_copy_as_matlab(user):
    user.paste((SAMPLES / "one_typo_8x8.tex").read_text())
    user.click(user.suggestions()["Change row 6, column 4 to z₂*"])
    assert "Orthogonal: a COD of size [8, 8, 4]" in user.verdict
    user.do("Copy As > MATLAB")
    assert "conj(z2)" in QApplication.clipboard().text()
    assert cod.parse(QApplication.clipboard().text()) == user.design
    user.do("Undo")
    assert "Not orthogonal" in user.verdict


def test_type_alamouti_and_reach_every_part_by_keyboard_alone(user):
    user.answers.append([2, 2])
    user.press(Qt.Key.Key_N, CONTROL)
    for text in ("z1", "z2", "-z2*"):
        user.write(text, Qt.Key.Key_Tab)
    user.write("conj(z1)")
    assert "Known as Alamouti's code" in user.verdict
    reached = set()
    for _ in range(8):
        user.press(Qt.Key.Key_F6)
        reached.add(QApplication.focusWidget().accessibleName())
    assert reached >= {
        "Structure",
        "Open designs",
        "Family",
        "Show why",
        "Views",
        "The matrix",
        "The current entry",
    }
    user.press(Qt.Key.Key_2, CONTROL)
    assert user.window.page is user.window.pages["Identity"]


def test_extend_an_odd_hod_and_turn_it_into_a_cod(user):
    user.generate("Square HOD", 5, n1=2)
    view = user.view("Structure", "Extend")
    assert not user.window.menus.actions["Pair into Complex Variables"].isEnabled()
    view.n1.setValue(1)
    user.wait()
    user.click(view.extend)
    assert "HOD [8, 8, 6]" in user.verdict and "Made of one H₆ and one H₆⁻. Exact" in user.verdict
    user.do("Pair into Complex Variables")
    assert "COD [8, 8, 3]" in user.verdict and "Made of one C₃ and one C₃⁻. Exact" in user.verdict
    user.do("Drop > z₃")
    assert user.design.variables == ("z1", "z2")


def test_why_a_quasi_orthogonal_code_fails_and_how_it_splits(user):
    user.known("Jafarkhani's code")
    assert "{1, 4}, {2, 3}" in user.verdict and "its side must be a multiple of 8" in user.verdict
    assert "2 blocks: Alamouti in (z₁ − z₄, z₂ + z₃) ⊕" in user.blocks.caption.text()


def test_zoom_to_a_cell_of_a_large_design_spoil_it_and_find_it_again(user):
    user.generate("Square COD", 14, scramble="Signed permutation")
    before, grid = user.design, user.grid
    at = QPointF(grid.camera.box.center().toPoint())
    for _ in range(17):
        still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(grid.viewport(), QWheelEvent(at, at, QPoint(), QPoint(0, 120), *still))
    user.drag(grid.viewport(), at)
    row, column = cell = grid.current
    assert grid.camera.cell.width() > 26 and before.entry(*cell)
    user.write("2 z1")
    user.do("Go to Cell", [1, 1])
    assert grid.current == (0, 0) and f"Changing row {row + 1}, column {column + 1} to" in user.verdict
    line = user.window.verdict
    user.click(line.details)
    assert f'href="cell:{row},{column}"' in line.panel.text.toHtml()
    line.panel.text.anchorClicked.emit(QUrl(f"cell:{row},{column}"))
    assert (
        grid.current == cell and grid.camera.box.contains(grid.camera.place(*cell)) and not line.panel.isVisible()
    )
    user.do("Undo")
    assert user.design is before and user.verdict.startswith("Orthogonal")


def test_the_ten_minute_walk(user):
    window, bar = user.window, user.window.generate
    user.pick(bar.scramble, "None")
    for box, value in ((bar.number, 2), (bar.n2, 0)):
        box.setValue(value)
    user.wait()
    user.click(window.verdict.why)
    assert user.design == cod.canonical(2) and "terms cancel" in window.page.current.conclusion.text()
    user.click_cell(1, 2)
    user.click(window.editor.negate)
    assert window.verdict.tone == "bad" and "would have to cancel" in window.page.current.conclusion.text()
    user.click(window.verdict.repair)
    assert window.verdict.tone == "good" and user.design == cod.canonical(2)

    user.view("Structure", "Blocks")
    bar.number.setValue(3)
    user.wait()
    assert user.design == cod.canonical(3)
    user.click(window.editor.variables.buttons[2])
    assert user.blocks.middle.title[0] == "C₃⁻" and "in the framed cells" in user.blocks.caption.text()
