"""O turns into its blocks while U and V turn into I, and the equation is true all the way."""

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.gui.pages.structure import take_apart, timeline
from cod_explorer.model.core import edits
from cod_explorer.model.core.scalars import HALF, IMAGINARY
from cod_explorer.wording.equation import Equation
from tests.oracles import e_matrices

C3 = cod.canonical(3, 1, 1)
DESIGNS = {
    "signed": cod.scramble(C3, 2, signed=True),
    "with i": edits.scale_lines(cod.scramble(C3, 3, signed=True), 1, [2], IMAGINARY),
    "mixed and scaled": edits.scale(cod.scramble(C3, 2, hadamard=True), HALF),
    "dense": cod.scramble(C3, 2),
    "real": cod.scramble(cod.real_design(4), 1),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_the_equation_is_true_at_every_moment_and_ends_with_u_and_v_as_i(name):
    equation = Equation.of(cod.decompose(DESIGNS[name]))
    way, blocks = timeline.timeline_of(equation), complex(equation.factor) * e_matrices(equation.middle)
    is_stepwise = isinstance(way, timeline.Stepwise)
    assert is_stepwise == (name in ("signed", "with i"))
    states = list(map(way.state, range(way.length + 1) if is_stepwise else np.linspace(0, 2, 41)))
    for design, u, v in states:
        assert np.allclose(e_matrices(design), u.numbers @ blocks @ v.numbers) and cod.check(design)
    assert np.allclose(e_matrices(states[0].design), e_matrices(DESIGNS[name]))
    assert all(np.array_equal(x.numbers, np.eye(len(blocks[0]))) for x in states[-1][1:])
    if not is_stepwise:
        assert np.abs(np.diff([e_matrices(x.design) for x in states], axis=0)).max() < 0.4


def values(picture):
    return [[picture.value(r, c) for c in range(picture.shape[1])] for r in range(picture.shape[0])]


@pytest.mark.parametrize("scramble", ["Signed permutation", "Random unitary"])
def test_playing_ends_on_blocks_equal_to_i_times_blocks_times_i(user, monkeypatch, scramble):
    monkeypatch.setattr(take_apart.TakeApart, "_seconds", 0.2)
    user.generate("Square COD", 4, 1, 1, scramble)
    view, legend_at_rest = user.blocks, user.blocks.legends[1].lines
    user.click(view.take_apart.play)
    user.bot.waitUntil(lambda: view.take_apart.is_done)
    assert (user.grid.stand_in[0], view.left.name, view.middle.name, view.right.name) == (
        "blocks",
        "I",
        "blocks",
        "I",
    )
    assert values(user.grid.stand_in[1]) == values(view.middle.picture)
    assert values(view.left.picture) == values(view.right.picture) == np.eye(16, dtype=int).astype(str).tolist()
    assert [key.latex for line in view.legends[1].lines for key in line] == ["+1", "-1"]
    user.click(view.take_apart.play)
    assert view.legends[1].lines == legend_at_rest
    assert user.grid.stand_in is None and view.left.name == "U" and not user.document.modified


def test_the_reduction_is_walked_step_by_step_in_words(user):
    controls, said = user.blocks.take_apart, []
    while not controls.is_done:
        user.click(controls.next)
        said.append(user.blocks.caption.text())
    assert said[0].startswith(f"Step 1 of {len(said)}: swap rows 1 and 8, in O and in U. One of them has")
    assert any("negate column" in text and "in O and in V" in text for text in said)
    for _ in said:
        user.click(controls.back)
    assert user.grid.stand_in is None


def test_it_can_be_paused_and_scrubbed_and_a_click_on_o_or_an_edit_puts_it_back(user, monkeypatch):
    monkeypatch.setattr(take_apart.TakeApart, "_seconds", 10**6)
    controls = user.blocks.take_apart
    user.click(controls.play)
    user.bot.waitUntil(lambda: controls.slider.value() > 0)
    user.click(controls.play)
    assert not controls.timer.isActive() and controls.play.accessibleName() == "Take apart"
    for put_back in (lambda: user.click_cell(1, 1), lambda: user.do("Transpose")):
        controls.slider.setValue(take_apart.TICKS // 2)
        user.wait()
        assert user.grid.marks.shift is user.blocks.left.marks.shift is not None and not user.grid.grab().isNull()
        put_back()
        assert user.grid.stand_in is None and user.grid.marks.shift is None and controls.slider.value() == 0


def test_a_design_too_large_for_the_window_s_thread_is_followed_by_a_worker(user):
    user.generate("Square COD", 10, 1, 1, "Signed permutation")
    controls = user.blocks.take_apart
    controls.slider.setValue(controls.slider.maximum())
    user.wait()
    assert (
        controls.is_done and not controls.timeline.is_quick and user.blocks.left.picture.value(1023, 1023) == "1"
    )


def test_blocks_that_are_apart_already_say_so(user):
    user.known("Alamouti's code")
    assert not user.blocks.take_apart.isEnabled() and "apart already" in user.blocks.take_apart.toolTip()
