"""Mending several typos in the window."""

import threading

import cod_explorer as cod
from cod_explorer.model.verify import diagnosis
from tests.cli.test_joint_repairs import ANTENNAS_AS_ROWS
from tests.model.test_joint_repairs import TWO_TYPOS


def test_one_click_mends_two_typos_and_one_undo_brings_them_back(user):
    user.paste(TWO_TYPOS)
    assert "Changing 2 cells repairs it: row 3, column 4 to −z₂; row 6, column 5 to z₂*." in user.verdict
    user.click(user.suggestions()["Change 2 cells"])
    assert user.design == cod.canonical(4)
    assert "Orthogonal" in user.verdict
    user.do("Undo")
    assert user.design == cod.parse(TWO_TYPOS)


def test_the_click_also_transposes(user):
    user.paste(ANTENNAS_AS_ROWS)
    user.click(user.suggestions()["Change 1 cell and transpose"])
    assert user.design == cod.parse("[z1 z2 z3; -z2' z1' 0; -z3' 0 z1'; 0 -z3' z2']")
    user.do("Undo")
    assert user.design == cod.parse(ANTENNAS_AS_ROWS)


def test_each_of_several_repairs_has_its_own_button(user):
    text = "[a' b'; b' a']"
    user.paste(text)
    second = diagnosis.diagnose(cod.parse(text)).joint_repairs[1]
    label, button = list(user.suggestions().items())[1]
    assert all(f"({x.cell[0] + 1}, {x.cell[1] + 1}) →" in label for x in second.changes)
    user.click(button)
    assert user.design == second.mended


def test_the_verdict_does_not_wait_for_the_search(user, monkeypatch):
    search, released, threads = diagnosis.smallest_repairs, threading.Event(), []

    def held(design):
        threads.append(threading.current_thread())
        released.wait()
        return search(design)

    monkeypatch.setattr(diagnosis, "smallest_repairs", held)
    try:
        user.window.workspace.add(cod.parse(TWO_TYPOS))
        user.bot.waitUntil(lambda: bool(threads) and "Not orthogonal" in user.verdict)
        assert not user.suggestions()
    finally:
        released.set()
    user.wait()
    assert list(user.suggestions()) == ["Change 2 cells"]
    assert threading.main_thread() not in threads
