"""The reading dialog is pointed at a simulator's code with the mouse, and what was pointed at is kept."""

import json

import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication

import cod_explorer as cod
from cod_explorer.formats.reading.options import Options
from cod_explorer.gui.dialogs.pointing_bar import Target
from cod_explorer.gui.persistence import stored_options
from tests.gui.reading import choose_matrix, dialog_of, settle, tinted_lines
from tests.gui.user import LEFT

SIMULATOR = """% 𝑥 is sent twice: on two ports, and over the air
u = sign(randn(200, 1));
left = zeros(200, 1); right = zeros(200, 1);
left(1:2:end) = u(1:2:end);
left(2:2:end) = -conj(u(2:2:end));
right(1:2:end) = u(2:2:end);
right(2:2:end) = conj(u(1:2:end));
plot(abs(left));
early = h1*a + h2*b + n1;
late = h1*conj(b) + h2*conj(a) + n2;
P = [p q; -q p];
Q = [p q r; -q p 0];
"""
PORTS = cod.parse("[z1 z2; -z2' z1']")


def same_matrix(design, other):
    return design.but(variables=other.variables) == other


def place_of(dialog, line, word):
    """Return the middle of the first letter of a word in a line that counts from 1."""
    block = dialog.text.document().findBlockByNumber(line - 1)
    cursor = QTextCursor(block)
    cursor.setPosition(block.position() + block.text().index(word))
    return dialog.text.cursorRect(cursor).center() + QPoint(3, 0)


def click_name(user, dialog, line, word):
    user.bot.mouseClick(dialog.text.viewport(), LEFT, pos=place_of(dialog, line, word))
    settle(user, dialog)


def aim(user, dialog, target):
    button = dialog.pointing.targets[target]
    user.bot.mouseClick(button, LEFT, pos=QPoint(9, button.height() // 2))


@pytest.fixture
def path(tmp_path):
    (tmp_path / "link.m").write_text(SIMULATOR, "utf-8")
    return tmp_path / "link.m"


@pytest.fixture
def dialog(user, path):
    user.do("Open", [path])
    return dialog_of(user)


def test_the_language_and_the_candidates_are_shown(user, dialog):
    assert dialog.language.currentText() == "MATLAB" and "several" in dialog.status.text.toPlainText()
    choose_matrix(user, dialog, ": Q,")
    assert dialog.picture.picture.shape == (2, 3) and tinted_lines(dialog) == {12}


def test_a_name_for_each_antenna_is_clicked_and_taken_back(user, dialog):
    for line, word in (4, "left"), (11, "P"), (6, "right"), (11, "P"):
        click_name(user, dialog, line, word)
    assert dialog.pointing.result.text() == "left, right"
    assert {4, 5, 6, 7} <= tinted_lines(dialog) <= {2, 3, 4, 5, 6, 7}
    user.click(dialog.go)
    assert same_matrix(user.design, PORTS) and not user.document.modified


def test_received_signals_and_their_gains_are_clicked(user, dialog):
    click_name(user, dialog, 9, "early")
    click_name(user, dialog, 10, "late")
    aim(user, dialog, Target.GAINS)
    click_name(user, dialog, 9, "h1")
    click_name(user, dialog, 9, "h2")
    user.click(dialog.go)
    assert user.design == cod.parse("[a b; b' a']") and "Not orthogonal" in user.verdict


@pytest.mark.parametrize("in_margin", [True, False])
def test_lines_are_selected_by_a_drag(user, dialog, in_margin):
    widget = dialog.text.numbers if in_margin else dialog.text.viewport()
    start, stop = place_of(dialog, 11, "P"), place_of(dialog, 11 if in_margin else 12, "p")
    user.drag(widget, QPointF(5, start.y()), QPointF(stop.x() * (not in_margin) + 5, stop.y()))
    settle(user, dialog)
    assert dialog.options.lines == (11, 11 if in_margin else 12)
    if in_margin:
        assert dialog.attempt.design == cod.parse("[p q; -q p]")
    user.click(dialog.start_over)
    assert dialog.options == Options() and not dialog.pointing.lines.text()


def test_clicks_only_move_the_cursor_once_the_user_types(user, dialog):
    user.bot.keyClicks(dialog.text, " ")
    settle(user, dialog)
    click_name(user, dialog, 4, "left")
    assert not dialog.options.result and dialog.text.textCursor().blockNumber() == 3


@pytest.mark.parametrize(("field", "text", "cause"), [("lines", "4 to", "10:24"), ("result", "nobody", "nobody")])
def test_pointing_at_nothing_is_refused_and_the_names_stay_clickable(user, dialog, field, text, cause):
    user.bot.keyClicks(getattr(dialog.pointing, field), text)
    settle(user, dialog)
    assert cause in dialog.status.text.toPlainText() and not dialog.go.isEnabled()
    getattr(dialog.pointing, field).clear()
    click_name(user, dialog, 11, "P")
    assert dialog.attempt.design == cod.parse("[p q; -q p]")


def test_pointing_comes_back_after_a_restart_and_can_be_changed(user, dialog):
    click_name(user, dialog, 4, "left")
    click_name(user, dialog, 6, "right")
    user.click(dialog.go)
    user.quit()
    user.start()
    assert same_matrix(user.design, PORTS) and not user.warnings
    user.do("Change How It Was Read")
    dialog = dialog_of(user)
    assert dialog.pointing.result.text() == "left, right"
    user.click(dialog.start_over)
    click_name(user, dialog, 11, "P")
    user.click(dialog.go)
    user.do("Close Tab")
    user.do("Reopen Closed Tab")
    user.quit()
    user.start()
    assert user.design == cod.parse("[p q; -q p]")


def test_a_saved_design_and_a_corrected_text_keep_no_pointing(user, dialog, tmp_path):
    click_name(user, dialog, 11, "P")
    user.pick(dialog.guesses.choices["kind"], "Complex (COD)")
    user.click(dialog.go)
    user.do("Save", tmp_path / "p.json")
    user.do("Open", [tmp_path / "link.m"])
    dialog = dialog_of(user)
    click_name(user, dialog, 12, "Q")
    user.bot.keyClicks(dialog.text, " ")
    dialog.text.undo()
    dialog.text.appendPlainText("% corrected")
    settle(user, dialog)
    user.click(dialog.go)
    user.quit("Discard")
    assert not any(json.loads((user.folder / "settings.json").read_text())["tab_options"])


def test_every_option_is_stored():
    options = Options.of(
        "hod",
        {"θ": "pi"},
        matrix=1,
        header=False,
        labels=True,
        units=False,
        layout="pnk",
        parts=False,
        language="python",
        result="a,b",
        channel="h",
        lines=(1, 9),
        vectors="rows",
    )
    assert None not in vars(options).values()
    assert stored_options.from_text(stored_options.as_text(options)) == options


@pytest.mark.parametrize(
    "text", ["", "[]", "{", '{"kind": "x"}', '{"lines": [1]}', '{"matrix": "2"}', '{"values": [1]}', '{"new": 1}']
)
def test_damaged_options_fall_back(text):
    assert stored_options.from_text(text) == Options()


def test_a_matlab_program_that_cannot_be_followed_offers_the_script(user, tmp_path):
    user.paste("function X = encode(s)\n" + "disp('wait');\n" * 80 + "X = mix([s(1) s(2); -s(2)' s(1)']);\nend")
    dialog = dialog_of(user)
    assert "Line 82" in dialog.status.text.toPlainText() and not dialog.status.copy_line.isVisible()
    dialog.text.verticalScrollBar().setValue(0)
    user.click(dialog.status.show_line)
    assert 82 in [number for number, *_ in dialog.text.lines_in_view()]
    user.click(dialog.status.save_script, tmp_path / "cod_probe.m")
    assert (tmp_path / "cod_probe.m").read_text().startswith("function cod_probe(")


def test_a_python_program_that_cannot_be_followed_offers_a_line_that_works(user, tmp_path, monkeypatch):
    user.paste("import numpy as np\ndef encode(a, b):\n    return mix(np.array([[a, b], [-b, a]]))")
    user.click(dialog_of(user).status.copy_line)
    monkeypatch.chdir(tmp_path)
    exec(QApplication.clipboard().text(), {"encoder": PORTS.at, "k": 2})  # our own line, and no text of a user
    user.do("Open", [tmp_path / "design.json"])
    assert user.design == PORTS


def test_only_what_is_in_view_of_a_long_text_is_marked(user):
    user.paste("".join(f"v{i} = {i};\n" for i in range(3000)) + "P = [a b; -b a];\nQ = [c d; d c];")
    dialog = dialog_of(user)
    assert len(dialog.text.marks.names) > 3000 and 0 < len(dialog.text.extraSelections()) < 200
    click_name(user, dialog, 3002, "Q")
    assert dialog.attempt.design == cod.parse("[c d; d c]")
