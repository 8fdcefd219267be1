import random

import numpy as np
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QPlainTextEdit, QTextEdit, QWidget

import cod_explorer as cod
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.pages.structure.variables import Variables
from cod_explorer.gui.state import jobs
from cod_explorer.gui.widgets.heatmap import Heatmap
from cod_explorer.wording import describe_verdict
from tests.gui.test_layout import every_view
from tests.oracles import SAMPLES, e_matrices

ACTIONS = [
    *("Undo", "Undo", "Redo", "Transpose", "Cut", "Copy", "Paste", "Clear", "Select All", "Generate"),
    *("Add Row Below", "Add Column Left", "Delete Rows", "Delete Columns", "Swap Rows", "Negate Columns"),
    *("By Signed Permutations", "By a Hadamard Mix", "By Random Unitaries", "Next Design", "Previous Design"),
    *("Blocks", "Why", "Coefficients", "Extend", "Group", "Sums of squares", "Blocks", "Dark", "Light"),
    *("Reopen Closed Tab", "Duplicate Tab", "Identity", "Code", "Sizes", "Structure", "Structure", "Structure"),
    *("Move Rows Down", "Move Columns Left", "Negate Cells", "Conjugate Cells"),
]
SELF_CONTAINED = ("Blocks", "Coefficients", "Group", "Sums of squares")
ENTRIES = ["z1", "-z2*", "0", "(z1+z1*)/2", "i z3/sqrt(2)", "0.7071 x1", "z1 +", "a b"]
TEXTS = [SAMPLES / name for name in ("one_typo_8x8.tex", "odd_hermitian.txt", "quaternions.py", "tarokh_h3.m")]


def step(user, rng):
    """One real action, without waiting for the work that earlier ones began."""
    window, roll = user.window, rng.random()
    if roll < 0.25:
        user.grid.go_to(tuple(rng.randrange(size) for size in user.document.draft.shape))
        user.grid.typed.emit(*user.grid.current, rng.choice(ENTRIES))
    elif roll < 0.3:
        QApplication.clipboard().setText(rng.choice(TEXTS).read_text("utf-8"))
        window.menus.actions["Paste as New Design"].trigger()
    elif roll < 0.35:
        window.generate.family.setCurrentIndex(rng.randrange(window.generate.family.count()))
        window.generate.number.setValue(rng.randint(1, 4))
    elif roll < 0.42 and window.tabs.count() > 1:
        window.tabs.tabCloseRequested.emit(rng.randrange(1, window.tabs.count()))
    elif roll < 0.5:
        rng.choice([*user.suggestions().values(), window.notices.cancel]).click()
    elif roll < 0.56:
        user.blocks.middle.clicked.emit(0, 0)
    elif roll < 0.6:
        user.blocks.take_apart.slider.setValue(rng.randrange(200))
    else:
        window.menus.actions[rng.choice(ACTIONS)].trigger()
    if rng.random() < 0.7:
        QApplication.processEvents()


def displayed(window):
    """All the text about the design, apart from its name and what was noted on reading it."""
    texts = [window.verdict.title.text(), window.verdict.sentence.whole]
    for widget in window.page.current.findChildren(QWidget):
        if not widget.isVisible():
            continue
        if isinstance(widget, QLabel | QAbstractButton):
            texts.append(widget.text())
        elif isinstance(widget, QTextEdit | QPlainTextEdit):
            texts.append(widget.toPlainText())
        elif isinstance(widget, Heatmap):
            texts.append(widget.name)
    return [text for text in texts if text]


def assert_nothing_is_stale(user):
    """The equation and the title are true of the matrix, and a new tab with that matrix shows the same."""
    window, design, analysis = user.window, user.design, user.document.analysis
    if user.document.halted:
        return
    if design.title:
        assert cod.compare(design, user.titled[design.title.removesuffix(" scrambled")])
    if equation := analysis.equation:
        product = complex(equation.factor) * equation.factors.u @ e_matrices(equation.middle) @ equation.factors.v
        assert np.allclose(product, e_matrices(design), atol=1e-3)
        assert not user.blocks.isVisible() or user.blocks.correspondence.equation is equation
    user.grid.touched.emit()
    user.wait()
    title = window.page.current.title
    if title in SELF_CONTAINED and analysis.decomposition:  # what else is shown depends on what it was edited from
        shown = displayed(window)
        twin = window.workspace.add(design.but())
        window.show_page("Structure", title)
        user.wait()
        assert shown == displayed(window)
        window.workspace.remove(twin)
        window.workspace.closed.pop()


def widget_count():
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return sum(not isinstance(x.parentWidget(), Variables) for x in QApplication.allWidgets())  # those are reused


@pytest.mark.parametrize("seed", range(4))
def test_a_random_walk_over_the_real_actions(user, monkeypatch, seed):
    window, rng = user.window, random.Random(seed)
    monkeypatch.setattr(prompts, "choose", lambda *answers: answers[3])  # Discard, or Paste Here
    monkeypatch.setattr(prompts, "ask_numbers", lambda *_: [1, 2])
    list(every_view(user))  # views are built when first seen, which is no leak
    user.view("Structure", "Blocks")
    assert user.verdict
    widgets, starts = widget_count(), {}
    user.titled = {}

    def note_start():
        for document in window.workspace.documents:
            if document not in starts or (document.draft is document.saved and document.is_untouched):
                starts[document] = design = document.draft.build()
                user.titled.setdefault(design.title.removesuffix(" scrambled"), design)

    note_start()
    window.workspace.changed.connect(note_start)
    if seed % 2:  # no action waits even briefly for its analysis
        monkeypatch.setattr(jobs, "GRACE", 0)
    for count in range(120):
        step(user, rng)
        if count % 10 == 9:
            user.wait()
            assert_nothing_is_stale(user)
    user.wait()

    for document in list(window.workspace.documents):
        window.workspace.select(document)
        if document.halted:
            user.click(user.suggestions()["Check again"])
        fresh = user.design.but()
        assert "check" not in fresh.memo
        if fresh.unparsed or not fresh.variables:
            assert ("does not parse" if fresh.unparsed else "An empty design") in user.verdict
        else:
            assert describe_verdict.headline(fresh, cod.check(fresh)) in user.verdict
        while document.history.canUndo():
            window.menus.actions["Undo"].trigger()
        assert user.design is starts[document]
    while window.tabs.count() > 1:
        window.tabs.tabCloseRequested.emit(1)
    user.wait()
    assert widget_count() == widgets
