"""The Identity page, as a user meets it."""

import numpy as np
import pytest
from PySide6.QtCore import Qt, QUrl

import cod_explorer as cod
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gallery.recognition import identify
from cod_explorer.gui.drawing.labels import labels_of
from cod_explorer.gui.drawing.typeset import typeset
from cod_explorer.gui.pages.identity import answers
from cod_explorer.gui.pages.identity.differences import difference
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design, Kind
from tests.oracles import e_matrices

JAFARKHANI_RELABELLED = "[p q s r; -q' p' -r' s'; -s' -r' p' q'; r -s -q p]"
CELLS_OF_Z3 = {(0, 2), (1, 3), (2, 0), (3, 1)}


def said(statement):
    rules = [x.accessibleName() or x.text() for x in statement.parts]
    return " ".join(
        [statement.headline.text(), f"({statement.precision.text()})", statement.sentence.text(), *rules]
    )


def words(view):
    assert view.pane.isVisible(), view.message.text()
    return f"{said(view.pane.first)} {view.pane.reasons.text()}"


def shown(view):
    return [x for x in view.pane.pictures.maps if x.isVisible()]


def entries(heatmap):
    p, n = heatmap.picture.shape
    return {(r, c): heatmap.picture.value(r, c) for r in range(p) for c in range(n)}


def ask(user, group, title):
    """Click a row of the list."""
    view = user.view("Identity")
    row = next(i for i, x in enumerate(view.question_list.rows) if x and group in x.group and x.title == title)
    view.question_list.list.scrollToItem(view.question_list.list.item(row))
    user.click_item(view.question_list.list, row)
    return view


def exports(view):
    view.export.menu().aboutToShow.emit()
    return {action.text(): action for action in view.export.menu().actions()}


def add(user, design):
    user.window.workspace.add(design)
    user.wait()


def toggle_variables(user, view):
    view.question_list.any_variables.click()
    user.wait()


def test_compare_with_an_open_design_and_export_the_witnesses(user, tmp_path):
    user.known("Jafarkhani's code")
    other = user.design
    user.paste(JAFARKHANI_RELABELLED)
    view = ask(user, "open design", "Jafarkhani's code")
    assert "Equivalent after a relabelling (Exact)" in words(view) and "square QAM constellation" in words(view)
    assert "p → z₁ q → z₂ r → z₄ s → z₃" in words(view)
    user.answers.append(tmp_path / "uv.npz")
    exports(view)["U, V and the Substitution…"].trigger()
    user.wait()
    with np.load(tmp_path / "uv.npz") as found:
        rebuilt = found["U"] @ np.tensordot(found["R"], e_matrices(other), 1) @ found["V"]
    assert np.allclose(rebuilt, e_matrices(user.design))


@pytest.mark.parametrize(
    ("group", "title"), [("Other forms", "C₃ and C₃⁻"), ("open design", "C₃"), ("Known as", "Square, rate 3/4")]
)
def test_c3_and_its_twin_are_first_told_apart_and_then_linked(user, any_pace, group, title):
    add(user, cod.canonical(3))
    add(user, cod.canonical(3, 0, 1))
    view = ask(user, group, title)
    assert words(view).startswith("Not equivalent as written (Exact) They differ in 4 framed cells. No unitary U")
    assert "The classes differ" in words(view) and "A class counts the blocks" in words(view)
    left, right = shown(view)
    assert {cell for cell, text in entries(left).items() if text != entries(right)[cell]} == CELLS_OF_Z3
    assert set(left.marks.highlights) == set(right.marks.highlights) == CELLS_OF_Z3
    assert "after a relabelling" in said(view.pane.second) and said(view.pane.second).endswith("with z₃ → z₃*")
    assert "on uncorrelated Rayleigh fading the bit error rate" in view.pane.remarks.text()
    assert view.pane.sequel.isVisible() and not view.pane.onward.isVisible()


def test_a_scrambled_twin_has_its_u_and_v_a_click_away(user):
    add(user, cod.scramble(cod.canonical(3, 0, 1), seed=2))
    view = ask(user, "Known as", "Square, rate 3/4")
    assert words(view).startswith("Not equivalent as written (Numerical)") and not shown(view)[0].marks.highlights
    user.click(view.pane.onward)
    assert [x.name for x in shown(view)] == ["O′", "U", "K", "V"] and "Numerical, tolerance" in words(view)
    substitution, tolerance = view.figure().caveats
    assert substitution.endswith("O′ is O with z₃ → z₃*.") and tolerance.startswith("Numerical, tolerance")
    user.click(view.pane.back)
    assert [x.name for x in shown(view)] == ["O", "K"]


def test_few_differing_cells_do_not_make_designs_inequivalent():
    design = cod.canonical(3)
    for any_variables in (True, False):
        answer = answers.compared(edits.negate(design, 0, [1]), design, any_variables, 0)
        assert answer.headline == "Equivalent" and answer.after_change is None
        assert set(answer.marks[0].highlights) == set(answer.marks[2].highlights) == {(1, 0), (1, 1), (1, 3)}


def test_a_typo_is_framed_against_the_known_design(user):
    user.known("Tarokh's H4")
    user.type_in(3, 3, "(-z1-z1*+z2+z2*)/2")
    view = ask(user, "with the gallery", "Tarokh's H4")
    assert words(view).startswith("Not equivalent (Exact) They differ in 1 framed cell.")
    assert [x.marks.highlights for x in shown(view)] == [((2, 2),)] * 2 and not view.pane.sequel.isVisible()


@pytest.mark.parametrize(("kind", "variables"), [("COD", 1), ("COD", 2), ("COD", 5), ("COD", 10), ("HOD", 4)])
def test_the_two_blocks_of_any_size_differ_in_one_framed_cell_of_each_row(kind, variables):
    answer = answers.two_blocks(Kind(kind), variables)
    side = answer.row[0][2].shape[0]
    assert answer.headline == "Not equivalent as written" and f"in {side} framed cell" in answer.summary
    assert len(answer.after_change.rules) == 1


def test_floats_that_differ_by_rounding_alone_are_not_framed():
    design = cod.scramble(cod.canonical(2), seed=1)
    arrays = design.store.stack() * (1 + 1e-15)
    assert difference(design, Design.of_arrays(design.kind, arrays.copy())) is None
    arrays[0, 1, 0] += 1e-6
    assert difference(design, Design.of_arrays(design.kind, arrays.copy())).cells.tolist() == [[1, 0]]


def test_the_strict_comparison_is_a_switch_away(user):
    user.paste("[z1 z2; -z2' z1']")
    view = ask(user, "Other forms", "Its transpose")
    assert "Equivalent after a relabelling" in said(view.pane.second)
    toggle_variables(user, view)
    assert "Not equivalent as written (Exact)" in words(view) and not view.pane.sequel.isVisible()
    assert "Conjugating any one variable" in words(view) and list(exports(view)) == ["A Figure…"]
    user.paste("2 * [a b; -b' a']")
    ask(user, "with the gallery", "Alamouti's code")
    assert "The scales differ" in words(view) and "matched in order: a ↔ z₁, b ↔ z₂" in words(view)
    toggle_variables(user, view)
    assert "Equivalent up to a factor (Exact) O = 2 · B." in words(view)


def test_each_match_shows_its_proof_and_follows_an_edit(user, any_pace):
    user.paste(JAFARKHANI_RELABELLED)
    assert "Jafarkhani's code" in user.verdict
    view = user.view("Identity")
    assert "Known as Jafarkhani's code (after a relabelling)" in words(view)
    ask(user, "Known as", "The ABBA code")
    assert "Known as The ABBA code" in words(view) and shown(view)[2].picture.variables[0] == "z1"
    user.view("Structure")
    user.type_in(1, 1, "2p")
    user.view("Identity")
    assert "matches none" in words(view) and not view.open.isVisible()
    user.do("Undo")
    assert "Known as The ABBA code" in words(view)
    user.window.verdict.panel.text.anchorClicked.emit(QUrl("page:Identity"))  # "Show the proof"
    user.wait()
    user.click(view.open)
    assert user.document.name == "Jafarkhani's code" and "entry for entry" in words(view)


@pytest.mark.parametrize("size", [(1366, 768), (960, 600)])
def test_the_sums_of_a_proof_are_written_out(user, size):
    user.known("Tarokh's H4")
    view = ask(user, "Known as", "Square, rate 3/4")
    user.window.resize(*size)
    user.bot.waitUntil(lambda: view.question_list.list.isVisible() == (size[0] > 1000))
    user.wait()
    picture, cell = shown(view)[0].picture, shown(view)[0].camera.cell
    codes = picture.raster.window((0, 4), (0, 4), (1, 1))
    cells = [(r, c, int(codes[r, c])) for r in range(4) for c in range(4)]
    labels = labels_of(picture, cells, int(cell.width()), int(cell.height()))
    assert all(x and x.latex in picture.spellings(r, c).whole for x, (r, c, _) in zip(labels, cells))


def test_a_narrow_window_has_every_question_in_a_drop_down_list(user):
    user.known("Tarokh's H3")
    view = user.view("Identity")
    user.window.resize(960, 600)
    user.bot.waitUntil(view.question_list.folded.isVisible)
    for _ in range(len(identify(user.design).matches)):  # past the other matches, and over a heading
        user.bot.keyClick(view.question_list.folded, Qt.Key.Key_Down)
    user.wait()
    assert view.question_list.folded.currentText() == "Its plainest form" and "9 terms in place of 18" in words(
        view
    )


def test_one_button_simplifies_and_undo_takes_it_back(user, any_pace):
    user.known("Tarokh's H3")
    before, view = user.design, ask(user, "Other forms", "Its plainest form")
    assert "9 terms in place of 18" in words(view) and "rotation" in words(view)
    user.click(view.use)
    assert user.design.store.terms == 9 and cod.check(user.design).orthogonal
    assert "as plain as it can be" in words(view) and not view.use.isVisible()
    user.do("Undo")
    toggle_variables(user, view)
    assert user.design == before and "The variables are unchanged" in words(view)
    user.click(view.open)
    assert cod.compare(user.design, before).equivalent and user.design.store.terms < before.store.terms


def test_the_plainest_form_is_offered_only_where_it_can_be_sought(user):
    for design, offered in ((cod.parse("[a b; c 2a]"), True), (cod.max_rate(9), False)):
        add(user, design)
        view = user.view("Identity")
        assert view.plainest.isVisible() == offered and ("matches none" in words(view)) == offered


def test_a_question_that_cannot_be_answered_leaves_the_list_in_place(user):
    user.paste("[a b; c d]")
    user.type_in(1, 1, "a +")
    name = user.document.name
    user.known("Alamouti's code")
    view = ask(user, "open design", name)
    assert "does not parse" in view.message.text() and view.question_list.list.isVisible()
    assert "Known as Alamouti's code" in words(ask(user, "Known as", "Alamouti's code"))


def test_a_hidden_page_does_no_work(user, monkeypatch):
    user.known("Alamouti's code")
    view = user.view("Identity")
    user.view("Structure")
    answer = view.pane.answer
    monkeypatch.setattr(view, "refresh", pytest.fail)
    user.type_in(1, 1, "2 z1")
    assert view.pane.answer is answer


def test_every_small_match_is_typeset_and_names_the_channel_of_its_error_rate(qapp):
    rules = 0
    for known_design in (x for x in known_designs() if x.size[0] <= 4):
        for match in identify(known_design.design).matches:
            first = answers.matched(match, [])
            answer = first.after_change or first
            rules += sum(typeset(rule.latex).width > 0 for rule in answer.rules)
            if match.literal and match.change == "none" and not match.transposed:
                assert "U and V" not in " ".join(answer.reasons)  # since none are shown
            else:
                assert "uncorrelated Rayleigh fading" in answer.reasons[0]
            assert bool(answer.rules or answer.after_rules) == bool(answer.equation.substitution), match
    assert rules > 50
