"""The Why view, used with the mouse and the keyboard."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

import cod_explorer as cod
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.drawing import colours
from cod_explorer.gui.drawing.typeset import typeset
from cod_explorer.gui.pages.structure.why import derivation_view, derivations
from cod_explorer.gui.pages.structure.why.derivation_layout import source_of
from cod_explorer.model.core import edits

ALAMOUTI = "[z1 z2; -z2' z1']"
NESTED_LAYOUTS = 4  # each learns of a new height in a turn of the event loop of its own


def settled(user, view):
    user.wait()
    user.bot.waitUntil(lambda: all(derivation.is_ready for derivation in view.derivation_views))
    for _ in range(NESTED_LAYOUTS):
        user.wait()
    return view


def why(user, design):
    """Open a design, a text or a name from the gallery, and go to the view."""
    if isinstance(design, cod.Design):
        user.window.workspace.add(design)
        user.wait()
    else:
        (user.paste if design.startswith("[") else user.known)(design)
    return settled(user, user.view("Structure", "Why"))


def lit_columns(user):
    return [x.start + 1 for x in user.grid.marks.columns]


def joins(view):
    steps = view.rows.content.steps
    return [([steps[i].label for i in x.steps], x.caption) for x in view.rows.content.joins]


def code_at(view, row, column):
    return view.gram.picture.raster.window((row - 1, row), (column - 1, column), (1, 1)).item()


def negated(design, row, column):
    return edits.with_cells(design, {(row, column): {s: -x for s, x in design.entry(row, column).items()}})


def test_it_opens_on_two_terms_that_cancel(user):
    view = why(user, ALAMOUTI)
    assert view.heading.text() == "Column 1, conjugated, times column 2" and lit_columns(user) == [1, 2]
    assert joins(view) == [(["row 1", "row 2"], "cancel")] and len(view.rows.arranged().brackets) == 1
    assert (code_at(view, 1, 1), code_at(view, 1, 2)) == (colours.RIGHT, colours.NIL)
    assert "row 2: (−z₂) · z₁* = −z₁*·z₂" in view.rows.accessibleDescription()
    assert "r₁ = h₁·z₁ + h₂·z₂ + n₁" in view.received.accessibleDescription()
    assert "= (|h₁|² + |h₂|²)·z₁ + noise" in view.estimates.accessibleDescription()


def test_an_entry_is_chosen_by_a_click_or_by_the_arrows(user):
    view = why(user, cod.canonical(3))
    user.click_map(view.gram, 3, 4)
    assert view.heading.text() == "Column 3, conjugated, times column 4" and lit_columns(user) == [3, 4]
    user.press(Qt.Key.Key_Right)
    user.press(Qt.Key.Key_Down)
    assert view.heading.text() == "Column 4, conjugated, times itself" and lit_columns(user) == [4]
    assert view.gram.accessibleName() == "OᴴO, row 4, column 4: the sum of the squares, as it should be"


def test_the_columns_are_lit_only_while_it_is_shown(user):
    why(user, ALAMOUTI)
    user.view("Structure", "Blocks")
    assert lit_columns(user) == []
    user.view("Structure", "Why")
    assert lit_columns(user) == [1, 2]


def test_a_typo_is_shown_and_then_its_repair(user, any_pace):
    view = why(user, cod.canonical(3))
    user.type_in(4, 2, "z3*")
    settled(user, view)
    assert view.gram.chosen == (1, 2) and code_at(view, 3, 2) == colours.WRONG and view.rows.fault == "bad"
    assert joins(view) == [(["row 1", "row 4"], "do not cancel")] and "same sign" in view.conclusion.text()
    assert "Interference" in view.outcome.text() and lit_columns(user) == [2, 3]
    user.do("Undo")
    settled(user, view)
    assert joins(view) == [(["row 1", "row 4"], "cancel")] and "own variable alone" in view.outcome.text()


def test_a_code_that_is_not_meant_to_be_orthogonal_is_told_so_calmly(user):
    view = why(user, "Golden code")
    assert code_at(view, 1, 2) == colours.COUPLED and {
        derivation.fault for derivation in view.derivation_views
    } == {"calm"}
    assert any(piece.fate == "wrong" for piece in view.estimates.content.steps[0].right)


def test_the_terms_of_sums_are_collected_and_light_up_together(user):
    view = why(user, "Tarokh's H4")
    user.click_map(view.gram, 1, 3)
    rows = settled(user, view).rows
    assert "rows 1, 3, 4" in [step.label for step in rows.content.steps]
    term = next(x for x in rows.arranged().pieces if x.piece.monomial)
    user.bot.mouseMove(rows, QPoint(0, 0))
    user.bot.mouseMove(rows, rows.position_of(term).toPoint())
    user.bot.waitUntil(lambda: rows.lit == term.piece.monomial)
    assert sum(x.piece.monomial == rows.lit for x in rows.arranged().pieces) == 6


def test_a_large_design_shows_any_entry_and_says_what_is_too_large(user):
    design = cod.canonical(9)
    view = why(user, negated(design, 0, 1))
    assert view.gram.chosen == (0, 1) and "too large to read" in view.setting.text()
    user.click(view.next_wrong)
    assert view.gram.chosen == (1, 2) and "not orthogonal" in view.conclusion.text()
    for box, number in zip(view.place, (200, 256)):
        box.setValue(number)
    assert settled(user, view).heading.text() == "Column 200, conjugated, times column 256"
    assert lit_columns(user) == [200, 256] and "are orthogonal" in view.conclusion.text()


def test_a_dense_design_states_its_tolerance(user):
    view = why(user, cod.scramble(cod.canonical(5)))
    assert "too large to read in full" in view.conclusion.text() and "1e-10" in view.small_print.text()


def test_both_parts_are_copied_as_plain_latex(user):
    view = why(user, ALAMOUTI)
    user.click(view.copy_entry)
    assert r"z_{1}^* \cdot z_{2} = z_{1}^* z_{2}" in QApplication.clipboard().text()
    user.click(view.copy_receiver)
    copied = QApplication.clipboard().text()
    assert r"\hat{z}_{1} &= h_{1}^* r_{1} + h_{2} r_{2}^*" in copied and "textcolor" not in copied


def test_the_proof_and_the_combiner_are_handed_in(user, tmp_path):
    view = why(user, cod.canonical(5))
    user.click_map(view.gram, 3, 7)
    user.click(view.export_proof, tmp_path / "proof.tex")
    assert "Entry (3, 7)" in (tmp_path / "proof.tex").read_text("ascii")
    user.click(view.export_code, tmp_path / "code.py")
    assert "def combine(Y, H)" in (tmp_path / "code.py").read_text("utf-8")
    user.do("The Proof", tmp_path / "menu.tex")
    assert "Entry (1, 2)" in (tmp_path / "menu.tex").read_text("ascii")


@pytest.mark.parametrize("width", [960, 1366])
def test_nothing_is_clipped(user, width):
    user.window.resize(width, 768)
    for name in ("Tarokh's H4", "Golden code", "Octonions", "Maximal rate, 5 antennas"):
        view = why(user, name)
        user.click_map(view.gram, *[user.design.shape[1] - i for i in (1, 0)])
        for derivation in settled(user, view).derivation_views:
            layout = derivation.arranged()
            assert layout.pieces and min(x.size for x in layout.pieces) >= 12, name
            assert all(derivation.rect().contains(x.area.toRect()) for x in layout.pieces), name
            assert all(x.x < derivation.width() for x in layout.brackets)
        assert view.scroller.widget().width() <= view.scroller.viewport().width()
        assert view.export_code.width() >= view.export_code.sizeHint().width()


def test_typesetting_gives_way_to_the_event_loop(user, monkeypatch):
    view = why(user, ALAMOUTI)
    monkeypatch.setattr(derivation_view, "_SLICE", -1.0)
    steps = derivations.receiver_derivation(cod.max_rate(5)).estimates
    view.estimates.show_steps(steps)
    assert not view.estimates.is_ready
    assert settled(user, view).estimates.content == steps


def test_the_typesetter_knows_every_formula(qapp):
    odd = ["[alpha 0.25i*Sigma; 1e-7*Sigma' ab12_c]", "[x1 2*x2; -2*x2 x1]"]
    designs = [*(x.design for x in known_designs()), *map(cod.parse, odd), cod.scramble(cod.real_design(8))]
    for design in designs:
        receiver, last = derivations.receiver_derivation(design), design.shape[1] - 1
        derivation_views = (
            derivations.entry_derivation(design, (0, last)).steps,
            receiver.received,
            receiver.estimates,
        )
        pieces = {
            piece
            for derivation in derivation_views
            for step in derivation.steps
            for piece in step.left + step.right
        }
        assert all(typeset(source_of(piece)).width > 0 for piece in pieces)
