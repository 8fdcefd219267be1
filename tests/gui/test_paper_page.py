"""The Paper page, as a user meets it."""

import json
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

import cod_explorer as cod
from cod_explorer.formats.pdf.document import PdfDocument
from cod_explorer.formats.pdf.geometry import Box
from cod_explorer.gui.dialogs.reading_dialog import ReadingDialog
from cod_explorer.gui.pages.paper.glyph_dialog import GlyphDialog
from tests.papers.made_by_hand import encrypted, pdf, rotation, text, with_unicode

ROTATION = cod.parse("[x1 x2; -x2 x1]")
TABLE = rotation().partition("\n")[2]  # the same without its brackets
PAGES = (
    rotation() + text(500, 692, r"\(7\)", font="Roman"),
    rotation() + text(134, 700, "-", font="Symbol"),
    rotation() + "0.4 w 139 686.5 m 149 686.5 l S",
    TABLE,
)


@pytest.fixture
def drop(user, tmp_path):
    def dropped(data, name="paper.pdf", wait=True):
        (tmp_path / name).write_bytes(data)
        carried = QMimeData()
        carried.setUrls([QUrl.fromLocalFile(tmp_path / name)])
        keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, carried, *keys))
        if wait:
            user.wait()
        return user.window.page.current.tab

    return dropped


def lines(tab):
    rows = map(tab.list.topLevelItem, range(tab.list.topLevelItemCount()))
    return [[row.text(column) for column in range(4)] for row in rows]


def click_line(user, tab, index):
    place = tab.list.visualItemRect(tab.list.topLevelItem(index)).center()
    user.bot.mouseClick(tab.list.viewport(), Qt.MouseButton.LeftButton, pos=place)
    user.wait()


def test_a_dropped_pdf_is_listed_and_a_click_opens_a_matrix(user, drop):
    tab = drop(pdf(*PAGES))
    assert lines(tab) == [
        ["1", "p. 1, (7)", "2 × 2", "Orthogonal"],
        ["2", "p. 2", "2 × 2", "Probable typo"],
        ["3", "p. 3", "2 × 2", "Unread"],
    ]
    assert tab.summary.whole == "3 matrices · 1 orthogonal · 1 probable typo · 1 unread"
    assert tab.list.topLevelItem(0).text(4) and not tab.source.images[1][1].isNull()
    assert tab.details.crop.isVisible() and not tab.details.crop.image.isNull()
    user.click(tab.details.open)
    assert user.design == ROTATION and user.window.page is user.window.structure
    assert user.window.windowTitle() == "paper.pdf, page 1, equation (7) — COD Explorer"


def test_the_cell_of_a_repair_is_marked_and_an_outline_can_be_clicked(user, drop):
    tab = drop(pdf(*PAGES))
    tab.source.zoom_by(0.4)
    user.drag(tab.source.viewport(), tab.source.rectangle(2, tab.paper.items[1].matrix.printed.box).center())
    ((row, column),) = tab.details.picture.marks.rings
    assert tab.list.current == 1 and f"row {row + 1}, column {column + 1}" in tab.details.sentence.whole


def test_the_text_of_an_unread_matrix_can_be_corrected(user, drop):
    tab = drop(pdf(*PAGES))
    click_line(user, tab, 2)
    details = tab.details
    assert "Row 2, column 2 has ink" in details.sentence.whole and not details.open.isEnabled()
    assert details.edit.text() == "Hide the text"
    details.text.replace_text("[x1 x2; -x2 x1]")
    click_line(user, tab, 0)  # before the text has been read
    assert lines(tab)[2][3] == "Orthogonal, as corrected"
    click_line(user, tab, 2)
    assert details.text.isVisible() and details.text.toPlainText() == "[x1 x2; -x2 x1]"
    user.click(details.open)
    assert (user.design, user.document.name) == (ROTATION, "paper.pdf, page 3")


def test_a_table_is_read_from_a_dragged_rectangle(user, drop):
    tab = drop(pdf(TABLE))
    assert "Drag a rectangle" in tab.message.text()
    area = tab.source.rectangle(1, Box(95, 78, 160, 118))
    user.drag(tab.source.viewport(), area.bottomRight(), area.topLeft())
    assert lines(tab) == [["+", "p. 1", "2 × 2", "Orthogonal"]]
    user.click(tab.details.remove)
    assert lines(tab) == [] and not tab.details.isVisible()


def test_shapes_are_named_once_for_the_whole_paper(user, drop):
    tab = drop(with_unicode([("2", "þ")], pages=2))
    assert [line[3] for line in lines(tab)] == ["Unread"] * 2
    for name, variables in ("3", ("x1", "x3")), ("2", ("x1", "x2")):  # a wrong answer can be changed
        user.click(tab.details.name)
        dialog = next(x for x in tab.findChildren(GlyphDialog) if x.isVisible())
        (field,) = dialog.fields.values()
        field.setText("two")
        assert not dialog.go.isEnabled()
        field.setText(name)
        user.click(dialog.go)
        assert [item.matrix.design.variables for item in tab.paper.items] == [variables] * 2


def test_cancel_keeps_what_was_found_and_the_scan_can_go_on(user, drop, monkeypatch):
    gate, find = threading.Event(), PdfDocument.matrices_on
    monkeypatch.setattr(
        PdfDocument, "matrices_on", lambda self, page: (page == 1 or gate.wait()) and find(self, page)
    )
    tab = drop(pdf(*PAGES), wait=False)
    try:
        user.bot.waitUntil(lambda: len(lines(tab)) == 1 and 1 in tab.source.images)
        assert tab.bar.isVisible() and tab.summary.whole.startswith("At page 2 of 4")
        tab.cancel.click()
    finally:
        gate.set()
    user.wait()
    assert tab.summary.whole.startswith("Stopped at page 2 of 4 · 1 matrix")
    user.click(tab.resume)
    assert [line[0] for line in lines(tab)] == ["1", "2", "3"] and not tab.resume.isVisible()


def test_a_bad_pdf_costs_no_work_and_closing_a_paper_ends_its_process(user, drop):
    user.type_in(1, 1, "z9")
    edited, good = user.design, drop(pdf(*PAGES))
    assert "encrypted" in drop(encrypted(), "locked.pdf").message.text()
    view, worker = user.window.page.current, good.paper.pdf._worker
    view.close_paper(0)
    view.close_paper(0)
    assert worker.poll() is not None and view.first.isVisible()
    assert user.design == edited and user.document.modified and not user.warnings


def test_a_latex_paper_is_listed_beside_its_source(user, tmp_path):
    matrices = [rf"\begin{{bmatrix}}a&b\\{sign}\cj{{b}}&\cj{{a}}\end{{bmatrix}}" for sign in ("", "-")]
    (tmp_path / "part.tex").write_text(f"𝑥\n${matrices[1]}$", "utf-8")
    source = f"\\documentclass{{article}}\\newcommand{{\\cj}}[1]{{#1^*}}\n${matrices[0]}$\n\\input{{part}}\n"
    (tmp_path / "main.tex").write_text(source, "utf-8")
    user.do("Open", [tmp_path / "main.tex"])
    tab = user.window.page.current.tab
    assert lines(tab) == [["1", "line 2", "2 × 2", "Probable typo"], ["2", "part.tex, 2", "2 × 2", "Orthogonal"]]
    assert [mark.cursor.selectedText() for mark in tab.source.extraSelections()] == matrices
    user.click(tab.details.edit)
    dialog = user.window.findChild(ReadingDialog)
    assert "newcommand" in dialog.origin.text and dialog.origin.options.matrix == 1
    dialog.reject()
    click_line(user, tab, 1)
    user.click(tab.details.open)
    assert (user.design, user.document.name) == (cod.parse("[a b; -b* a*]"), "main.tex, line 2 of part.tex")


@pytest.mark.parametrize("name", ["one.tex", "one.ipynb"])
def test_a_document_with_one_matrix_opens_as_that_design(user, tmp_path, name):
    cell = {"cell_type": "code", "source": "import numpy as np\nX = np.array([[x1, x2], [-x2, x1]])"}
    latex = r"\documentclass{article}\begin{document}$\begin{pmatrix}x_1&x_2\\-x_2&x_1\end{pmatrix}$\end{document}"
    content = latex if name == "one.tex" else json.dumps({"cells": [cell], "nbformat": 4})
    (tmp_path / name).write_text(content, "utf-8")
    user.do("Open", [tmp_path / name])
    assert (user.design, user.document.path) == (ROTATION, tmp_path / name)
    assert user.window.page is user.window.structure


def test_what_a_verdict_leaves_out_is_shown_beneath_it(user, drop):
    tab = drop(pdf(rotation() + text(162, 692, "U"), rotation()))
    assert tab.details.caveat.isVisible() and "only a part of its formula" in tab.details.caveat.whole
    click_line(user, tab, 1)
    assert not tab.details.caveat.isVisible()


def test_the_launch_imports_none_of_it():
    code = "import sys, cod_explorer.gui.app; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "gui.window" in loaded and not any(
        x in loaded for x in ("formats.pdf", "papers", "pages.paper", "pdfium")
    )
