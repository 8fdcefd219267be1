"""The theorem by hand: rows and columns are dragged and negated, and variables conjugated."""

import random
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

import cod_explorer as cod
from cod_explorer.gui.state import equation_edits
from cod_explorer.gui.widgets.grid.headers import Handle, place_of
from cod_explorer.model.core import edits
from cod_explorer.wording.equation import Equation
from tests.oracles import e_matrices


def holds(equation):
    product = complex(equation.factor) * equation.factors.u @ e_matrices(equation.middle) @ equation.factors.v
    return np.allclose(product, e_matrices(equation.design))


def header(user, axis, line, is_button=False):
    return place_of(user.grid.camera, Handle(axis, line, is_button)).center()


def parts(user):
    equation = user.document.analysis.equation
    assert equation.design == user.design and holds(equation)
    return equation.factors.u, equation.middle, equation.factors.v


@pytest.mark.parametrize("scramble", ["Signed permutation", "Hadamard mix", "Random unitary"])
@pytest.mark.parametrize("axis", [0, 1])
def test_dragging_or_negating_a_line_changes_that_line_of_u_or_v_and_nothing_else(user, axis, scramble):
    user.generate("Square COD", 3, 1, 1, scramble)
    start, (u, blocks, v) = user.design, parts(user)
    user.drag(user.grid.viewport(), *(header(user, axis, line) for line in (1, 3, 5)))
    user.drag(user.grid.viewport(), header(user, axis, 0, is_button=True))
    change = np.eye(8)[[0, 2, 3, 4, 5, 1, 6, 7]] * [[-1], *[[1]] * 7]
    wanted = (u, v @ change.T) if axis else (change @ u, v)
    new_u, new_blocks, new_v = parts(user)
    assert np.array_equal(new_u, wanted[0]) and np.array_equal(new_v, wanted[1]) and new_blocks == blocks
    user.do("Undo")
    user.do("Undo")
    assert user.design is start and np.array_equal(parts(user)[0], u)


def test_the_row_of_u_moves_with_the_row_that_is_held_and_escape_lets_go(user):
    start = user.design
    user.drag(user.grid.viewport(), header(user, 0, 0), header(user, 0, 2) + QPointF(0, 13), release=False)
    offsets = user.grid.marks.shift.offsets
    assert user.blocks.left.marks.shift.offsets is offsets and user.blocks.right.marks.shift is None
    assert offsets[0] == pytest.approx(2.25, abs=0.03) and offsets[1:].tolist() == [-1, -1, 0, 0, 0, 0, 0]
    user.press(Qt.Key.Key_Escape)
    user.bot.mouseRelease(user.grid.viewport(), Qt.MouseButton.LeftButton)
    assert user.design is start and user.blocks.left.marks.shift is None


def test_selected_rows_are_dragged_together(user):
    start = user.design
    user.drag(user.grid.viewport(), header(user, 0, 0))
    shift = Qt.KeyboardModifier.ShiftModifier
    user.bot.mouseClick(user.grid.viewport(), Qt.MouseButton.LeftButton, shift, header(user, 0, 2).toPoint())
    user.drag(user.grid.viewport(), header(user, 0, 1), header(user, 0, 7))
    assert user.design == edits.take(start, 0, [3, 4, 5, 6, 7, 0, 1, 2]) and user.grid.lines(0) == [5, 6, 7]


def test_a_click_on_a_variable_conjugates_it_and_the_counts_of_blocks_trade_places(user):
    user.generate("Square COD", 2, 2, 1, "Signed permutation")
    user.click(user.window.editor.variables.buttons[0])
    assert "Made of one C₂ and two C₂⁻" in user.verdict and "class, (1, 2)," in user.blocks.caption.text()
    user.do("Undo")
    assert "Made of two C₂ and one C₂⁻" in user.verdict


def test_one_click_negates_or_conjugates_the_selected_cells(user):
    user.paste("[a 1i*b; -b' 2*a']")
    user.click_cell(1, 2)
    user.click_cell(2, 2, Qt.KeyboardModifier.ShiftModifier)
    user.click(user.window.editor.conjugate)
    assert user.design == cod.parse("[a -1i*b'; -b' 2*a]")
    user.click(user.window.editor.negate)
    assert user.design == cod.parse("[a 1i*b'; -b' -2*a]")


def test_after_a_typo_the_intact_block_keeps_its_place_and_label_and_the_other_is_marked(user):
    u, blocks, v = parts(user)
    row, column = cell = int(np.abs(u[:, 4]).argmax()), int(np.abs(v[4]).argmax())  # where C₃⁻ begins
    user.click_cell(row + 1, column + 1)
    user.click(user.window.editor.negate)
    new_u, middle, new_v = parts(user)
    assert np.array_equal(new_u, u) and np.array_equal(new_v, v) and user.window.page.current is user.blocks
    assert middle == edits.negate_cells(blocks, [(range(4, 5), range(4, 5))])
    assert [(x.label, x.is_damaged) for x in user.blocks.middle.picture.blocks] == [("C₃", False), ("C₃⁻", True)]
    assert user.grid.suspects == (cell,) and user.blocks.middle.marks.rings == ((4, 4),)
    user.do("Move Rows Down" if row < 7 else "Move Rows Up")
    assert parts(user)[1] == middle
    user.click(user.window.verdict.repair)
    assert parts(user)[1] == blocks and np.array_equal(parts(user)[2], v)


@pytest.mark.parametrize("seed", range(12))
def test_the_equation_is_true_after_any_moves_and_typos(seed):
    rng = random.Random(seed)
    start = edits.scale(cod.canonical(2, 3, 2), cod.parse("[3*x]").entry(0, 0)["x", False])
    equation = Equation.of(cod.decompose(cod.scramble(start, seed, signed=True, hadamard=seed % 2 == 1)))
    for _ in range(4):
        axis, line = rng.randrange(2), rng.randrange(8)
        move = partial(edits.move, axis=axis, lines=range(line, line + 2), places=rng.randint(-9, 9))
        edit = rng.choice([move, partial(edits.negate, axis=axis, lines=[line])])
        equation = equation_edits.with_lines_edited(equation, edit, axis)
        x, y = (matrix.numbers for matrix in equation.factors.carriers())
        assert holds(equation) and np.allclose(x @ e_matrices(equation.middle) @ y, e_matrices(equation.design))
    typo = cod.parse(f"[{rng.choice(['z1/2', 'q', 'z1-z2'])}]", "cod").entry(0, 0)
    spoiled = edits.with_cells(equation.design, {(rng.randrange(10), rng.randrange(10)): typo})
    damaged = equation_edits.damaged(equation, spoiled)
    assert damaged.design == spoiled and holds(damaged) and damaged.is_damaged
    flags = [run.is_damaged for run in damaged.blocks for _ in range(run.copies)]
    for number in np.flatnonzero(~np.array(flags)):
        for r, c in np.ndindex(2, 10):
            assert damaged.middle.entry(2 * number + r, c) == equation.middle.entry(2 * number + r, c)
    assert any(flags) and not all(flags)


def test_a_click_on_a_block_finds_it_in_o_until_the_next_edit(user):
    user.click_map(user.blocks.middle, 6, 6)
    rows, columns = map(np.flatnonzero, user.grid.marks.kept)
    found = cod.decompose(edits.take(edits.take(user.design, 0, rows), 1, columns))
    assert (found.n1, found.n2) == (0, 1) and "Block 2, C₃⁻, lies in rows" in user.blocks.caption.text()
    user.do("Variables > &Conjugate > z₁")
    assert "Block 2" not in user.blocks.caption.text() and user.grid.marks.kept is None


def test_a_block_is_let_go_with_its_tab_and_with_its_view(user):
    for leave in (lambda: user.do("Duplicate Tab"), lambda: user.view("Structure", "Group")):
        user.click_map(user.blocks.middle, 1, 1)
        assert user.grid.marks.kept
        leave()
        assert user.grid.marks.kept is None


def test_pointing_at_a_cell_marks_where_it_goes(user):
    u, middle, v = user.blocks.maps
    found = user.document.analysis.decomposition
    cell = next((2, c) for c in range(8) if user.design.entry(2, c))
    user.bot.mouseMove(user.grid.viewport(), user.grid.camera.place(*cell).center().toPoint())
    user.wait()
    ((i, j),) = middle.marks.highlights
    assert (u.marks.highlights, v.marks.highlights) == (((2, i),), ((j, cell[1]),))
    sign = found.u[2, i] * found.v[j, cell[1]]
    assert {x: sign * complex(y) for x, y in found.blocks.entry(i, j).items()} == {
        x: complex(y) for x, y in user.design.entry(*cell).items()
    }
    user.bot.mouseMove(middle, middle.position_of((i, j)).toPoint())
    user.wait()
    assert user.grid.marks.highlights == (cell,)


@pytest.mark.parametrize(
    "variables, scramble", [(3, "Hadamard mix"), (4, "Random unitary"), (6, "Random unitary")]
)
@pytest.mark.parametrize("axis", [0, 1])
def test_a_held_line_is_seen_whole_where_it_is_held(user, variables, scramble, axis):
    user.window.resize(1600, 900)
    user.generate("Square COD", variables, 1, 1, scramble)
    camera, viewport = user.grid.camera, user.grid.viewport()

    def middle_of(line):
        """The pixels along the middle of a line, clear of its ends."""
        image, place = viewport.grab().toImage(), camera.place(line, line).center()
        start = camera.box.top() if axis else camera.box.left()
        along = range(int(start) + 6, int(start + camera.box.height()) - 6)
        return [image.pixel(*((int(place.x()), i) if axis else (i, int(place.y())))) for i in along]

    held, displaced = middle_of(2), middle_of(5)
    user.drag(viewport, header(user, axis, 2), header(user, axis, 5), release=False)
    seen = np.array(middle_of(5))
    assert np.mean(seen == held) > max(0.75, np.mean(seen == displaced))
    user.press(Qt.Key.Key_Escape)
    user.bot.mouseRelease(viewport, Qt.MouseButton.LeftButton)


def test_zooming_o_moves_nothing_beside_it_and_keeps_the_current_cell_whole(user):
    user.generate("Square COD", 4, 1, 1, "Hadamard mix")

    def layout():
        return [part.geometry() for part in user.blocks.maps], [key.lines for key in user.blocks.legends]

    before = layout()
    user.grid.zoom(4)
    assert user.grid.camera.box.contains(user.grid.camera.place(0, 0))
    user.view("Gallery")
    user.view("Structure")
    assert layout() == before
