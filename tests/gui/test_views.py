"""The views beside the editor."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialog

from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.formula import Formula


def test_the_group_has_a_table_while_small_and_a_summary_beyond(user):
    panel = user.view("Structure", "Group")
    assert "order 64 and 34 conjugacy classes" in panel.story.text()
    assert "class (1, 1)" in panel.story.text()
    assert (panel.table.rowCount(), panel.table.columnCount()) == (35, 34)
    user.generate("Square COD", 6, 0, 1)
    assert "class (0, 1)" in panel.story.text() and panel.table.rowCount() == 4


def test_sums_of_squares_and_the_dual(user, tmp_path):
    user.paste("[a b; -b a; c 0; 0 c]")
    panel = user.view("Structure", "Sums of squares")
    assert "(a² + b² + c²)(y₁² + y₂²)" in panel.text.toPlainText() and "(exact)" in panel.caption.text()
    user.click(panel.export, tmp_path / "identity.tex")
    assert "(a^2 + b^2 + c^2)" in (tmp_path / "identity.tex").read_text()
    user.click(panel.dual)
    assert "an OD of size [4, 3, 2]" in user.verdict


@pytest.mark.parametrize(
    ("view", "reason"),
    [("Extend", "odd number"), ("Group", "not square"), ("Sums of squares", "real")],
)
def test_a_view_that_does_not_apply_says_why(user, view, reason):
    user.known("Tarokh's H3")
    user.do(view)
    panel = user.window.page.current
    assert panel.message.isVisible() and reason in panel.message.text() and not panel.body.isVisible()
    user.click([button for button in panel.buttons if button.isVisible()][-1])  # its example
    assert panel.body.isVisible() and len(user.window.workspace.documents) == 3


@pytest.mark.parametrize(
    ("view", "text", "way"),
    [
        ("Extend", "[z1 z2; -z2' z1']", "Drop its last real variable"),
        ("Sums of squares", "[z1 z2; -z2' z1']", "Open it as a real design of twice the size"),
    ],
)
def test_the_way_on_that_a_view_offers_makes_it_apply(user, view, text, way):
    user.paste(text)
    user.do(view)
    panel = user.window.page.current
    assert panel.buttons[0].accessibleName().startswith(way)
    user.click(panel.buttons[0])
    assert panel.body.isVisible()


def test_scrolling_text_ends_with_a_whole_line(user):
    details, cut = controls.text_view("Some lines"), 0
    user.bot.addWidget(details)
    details.setPlainText("a line\n" * 20)
    details.show()
    for height in range(40, 60):
        details.setFixedHeight(height)
        user.wait()
        view = details.viewport()
        bottom = (view.rect() if view.mask().isEmpty() else view.mask().boundingRect()).bottom()
        line = details.cursorRect(details.cursorForPosition(QPoint(0, bottom)))
        assert not line.top() <= bottom < line.bottom()
        cut += bottom < view.height() - 1
    assert cut


def test_the_coefficients_of_a_variable_and_o_at_a_point(user):
    user.known("Alamouti's code")
    view = user.view("Structure", "Coefficients")

    def shown():
        return {name: [x.value(r, c) for r in (0, 1) for c in (0, 1)] for _, name, x in view.pictures.row}

    assert shown() == {"A₁": ["1", "0", "0", "0"], "B₁": ["0", "0", "0", "1"]}
    user.pick(view.mode, "Coefficients of real variables")
    user.pick(view.variable, "z₂")
    assert shown() == {"E₃": ["0", "1", "−1", "0"], "E₄": ["0", "i", "i", "0"]}
    user.pick(view.mode, "O with numbers put in")
    view.point.setFocus()
    user.write("2, 3i")
    assert shown() == {"O at this point": ["2", "3i", "3i", "2"]}


def tabs(user):
    bar = user.window.page.tabs
    return [bar.tabText(i) for i in range(bar.count()) if bar.isTabVisible(i)]


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("Alamouti's code", ["Blocks", "Why", "Coefficients", "Group"]),
        ("Quaternions", ["Blocks", "Why", "Coefficients", "Group", "Sums of squares"]),
        ("Tarokh's H3", ["Why", "Coefficients"]),
    ],
)
def test_only_the_views_that_apply_have_tabs(user, name, titles):
    user.known(name)
    assert tabs(user) == titles


def test_a_view_gives_way_while_it_does_not_apply_and_then_comes_back(user):
    user.known("Alamouti's code")
    user.view("Structure", "Group")
    user.type_in(1, 1, "-z1")
    assert user.window.page.current.title == "Blocks" and "Group" not in tabs(user)
    user.do("Undo")
    assert user.window.page.current.title == "Group"


def test_a_split_is_offered_only_within_its_limits(user):
    for k, is_offered in ((8, True), (13, False)):
        user.generate("Square COD", k)
        user.type_in(1, 1, "z2")
        assert user.window.structure.split.isVisible() == is_offered


def test_the_blocks_of_an_edited_design_are_found_when_asked_for(user):
    user.generate("Square COD", 2)
    user.type_in(1, 2, "z2")
    user.type_in(2, 1, "z2")
    user.type_in(2, 2, "z1")
    user.click(user.window.structure.split)
    assert user.window.page.current is user.blocks and "splits into 2 blocks" in user.blocks.caption.text()


def test_the_theorem_is_one_click_from_the_picture(user):
    user.click(user.blocks.theorem)
    said = [x.accessibleName() for x in user.window.findChild(QDialog).findChildren(Formula)]
    assert any(text.startswith("O = U") for text in said) and any("Cₖ₋₁" in text for text in said)
