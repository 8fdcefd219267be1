import csv
import json
import random
from itertools import combinations
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QApplication

import cod_explorer as cod
from cod_explorer.gui.dialogs.figure_dialog import FigureDialog
from cod_explorer.gui.pages.code.equal_rates import equal_rates
from cod_explorer.model.link.code import Code
from cod_explorer.model.link.constellations import CONSTELLATIONS, QPSK
from cod_explorer.model.link.simulate import simulate
from tests.codes import TEXTS, known
from tests.gui.code_page import (
    add_known,
    choose,
    curves,
    entries,
    error_rates,
    figures,
    row_of,
    said,
    setting,
)

NUMBERS = "Numbers as CSV, JSON or .mat…"


def test_figures_follow_edits_and_settings(user):
    user.known("Alamouti's code")
    view = user.view("Code")
    user.pick(setting(view, "receive"), "2 receivers")
    assert "4 (full)" in figures(view) and "7.466 of 11.291" in figures(view)
    assert "From orthogonality" in figures(view) and "{Re z₁}" not in figures(view)
    user.click(view.merit.explain)
    assert "{Re z₁}" in figures(view) and "z1" not in figures(view)
    assert not view.merit.turn.isVisible()
    user.document.type_in(1, 0, "z2*")
    user.wait()
    assert "2 of 4" in figures(view) and view.merit.turn.isVisible()
    assert setting(user.view("Code", "Received"), "receive").currentText() == "2 receivers"


def test_the_golden_code_is_sent_in_complex_symbols_as_by_a_script(user):
    user.paste(TEXTS["golden"])
    view = user.view("Code")
    assert user.design.kind == "HOD" and "each was sent as a complex symbol" in said(view)
    assert view.merit.found.merit.coding_gain == cod.measure(cod.parse(TEXTS["golden"])).coding_gain
    user.pick(setting(view, "most_bits"), "100 thousand bits")
    user.click(view.curves.go)
    assert [(x.run.code.bits_per_slot, x.old) for x in view.simulator.curves] == [(4, False)]
    user.pick(setting(view, "constellation"), "16-QAM")
    assert "Exhaustive, over 2,882,400 differences" in figures(view)
    assert view.merit.found.merit.min_determinant == 0.2 and not view.as_complex.isVisible()


@pytest.mark.parametrize("title", ["Error rates", "Sweep", "Received"])
def test_every_view_tells_of_real_variables_and_offers_complex_ones(user, title):
    user.paste("[a b; b -a + b]")
    view = user.view("Code", title)
    assert "The variables are real" in said(view)
    if title == "Error rates":
        user.pick(setting(view, "most_bits"), "100 thousand bits")
        user.click(view.curves.go)
    assert any("The variables are real" in caveat for caveat in view.plot.chart.caveats)
    user.click(view.as_complex)
    assert user.design.kind == "COD" and not view.as_complex.isVisible()
    if title == "Error rates":
        choose(user, view.curves.more, "Remove Old Curves")
    assert "The variables are real" not in said(view)


def test_the_plot_is_tall_and_nothing_is_cut_off_in_the_smallest_window(user):
    view = error_rates(user)
    user.click(view.curves.go)
    add_known(user, view, "Tarokh's G4", "Maximal rate, 5 antennas")
    assert view.curves.equalise.isVisible() and view.plot.height() >= 450
    user.window.resize(960, 600)
    for title in ("Error rates", "Sweep", "Received"):
        user.known("Jafarkhani's code")
        view = user.view("Code", title)
        assert user.window.width() == 960 and view.side.widget().width() <= view.side.viewport().width()
        assert view.minimumSizeHint().width() <= view.width()
        assert view.plot.width() >= 400 and view.plot.height() >= 280
        for button in view.findChildren(QAbstractButton):
            assert button.accessibleName() or not button.isVisible()


def test_the_page_needs_no_open_design(user):
    user.do("Close Tab")
    view = user.view("Code")
    assert not view.curves.go.isEnabled() and "No design is open" in figures(view)
    user.pick(setting(view, "most_bits"), "100 thousand bits")
    add_known(user, view, "Alamouti's code")
    assert "Alamouti's code" in curves(view) and not user.window.workspace.documents


def test_the_window_counts_what_a_script_counts(user):
    view = error_rates(user, points="0:36:18")
    user.click(view.curves.go)
    expected = simulate(user.design, snr="0:36:18", most_bits=10**5)
    drawn = curves(view)
    assert list(drawn) == ["Alamouti's code", "uncoded, 1 antenna", "exact", "no errors: upper bound"]
    assert drawn["Alamouti's code"].y == expected.ber[:2]
    assert next((x.x, x.y) for x in view.plot.chart.series if x.mark == "down") == ([36], expected.high[2:])
    assert "Finished" in said(view) and not view.curves.go.isEnabled() and not view.plot.chart.caveats
    user.pick(setting(view, "plotted"), "Codeword errors")
    user.pick(setting(view, "per_bit"), "Eb/N0 (dB)")
    assert curves(view)["Alamouti's code"].y == expected.cer[:2]
    assert curves(view)["Alamouti's code"].x == pytest.approx(expected.ebn0[:2])
    assert view.curves.step.text() == "Update"
    user.click(view.curves.step)
    assert curves(view)["Alamouti's code"].x == pytest.approx([0, 18])


def test_an_edit_keeps_the_old_curve_for_comparison(user):
    view = error_rates(user)
    user.click(view.curves.go)
    user.document.type_in(1, 0, "z2*")
    user.wait()
    assert "Alamouti's code (old)" in curves(view) and "has changed" in said(view)
    user.click(view.curves.go)
    assert curves(view)[user.document.name].y[-1] > 2 * curves(view)["Alamouti's code (old)"].y[-1]
    user.do("Undo")
    assert curves(view)["Alamouti's code"].hollow is False and not view.curves.go.isEnabled()
    choose(user, view.curves.more, "Remove Old Curves")
    assert len(view.simulator.curves) == 1


def test_generating_another_design_does_not_make_a_curve_old(user):
    user.generate("Square COD", 2)
    view = user.view("Code")
    user.pick(setting(view, "most_bits"), "100 thousand bits")
    user.click(view.curves.go)
    user.view("Structure")
    user.window.generate.number.setValue(3)
    user.wait()
    assert "C₂" in curves(user.view("Code")) and view.curves.go.isEnabled()


def test_several_designs_share_the_plot(user):
    user.known("Tarokh's H3")
    user.generate("Square COD", 8)
    view = error_rates(user)
    choose(user, view.curves.add, "All Open Designs")
    assert {"Tarokh's H3, 1.5 bits/slot", "Alamouti's code, 2 bits/slot"} <= set(curves(view))
    assert "different bits per time slot (" in said(view)
    assert "was left out. A code with 128 antennas" in said(view)
    user.bot.mouseClick(row_of(view, "Tarokh's H3"), Qt.MouseButton.LeftButton)
    choose(user, view.curves.more, "Uncoded Single Antenna")
    assert not any(name.startswith(("Tarokh's H3", "uncoded")) for name in curves(view))
    setting(view, "rician").setValue(3)
    user.wait()
    user.click(view.curves.go)
    assert any(name.startswith("Alamouti's code, Rician fading (K = 3)") for name in curves(view))


def test_a_fair_figure_of_three_codes(user, tmp_path):
    view = error_rates(user)
    user.click(view.curves.go)
    add_known(user, view, "Tarokh's G4", "Tarokh's H4")
    unfair = ["Alamouti's code, 2 bits/slot", "Tarokh's G4, 1 bit/slot", "Tarokh's H4, 1.5 bits/slot"]
    (caveat,) = view.plot.chart.caveats
    assert list(curves(view))[:3] == unfair and "(1, 1.5, 2)" in caveat and caveat in said(view)
    words = exported_words(user, view, tmp_path / "unfair.svg")
    assert all(text in words for text in (*unfair, caveat))

    user.click(view.curves.equalise)
    fair = ["Alamouti's code, 8-PSK", "Tarokh's G4, 64-QAM", "Tarokh's H4, 16-QAM", "uncoded, 1 antenna, 8-PSK"]
    assert list(curves(view))[:4] == fair and not view.plot.chart.caveats and not view.curves.equalise.isVisible()
    h4 = view.simulator.ticked[2].run.design
    assert curves(view)[fair[2]].y == simulate(h4, "qam16", snr="0:12:6", most_bits=10**5).ber
    assert "3 bits per time slot" in exported_words(user, view, tmp_path / "fair.svg")
    assert len(view.simulator.curves) == 6 and setting(view, "constellation").currentText() == "8-PSK"

    user.pick(setting(view, "receive"), "2 receivers")
    choose(user, view.curves.more, "Redo Ticked Curves with These Receivers and Settings")
    assert list(curves(view))[:4] == fair and "2 receivers" in view.plot.chart.caption


def exported_words(user, view, path):
    choose(user, view.export, "Figure for a Paper…")
    dialog = next(x for x in user.window.findChildren(FigureDialog) if x.isVisible())
    next(x for x in dialog.formats.buttons() if "SVG" in x.text()).click()
    user.wait()
    user.click(dialog.export, path)
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


def test_it_says_so_when_no_constellations_make_the_rates_equal(user):
    view = error_rates(user)
    add_known(user, view, "Golden code", "Maximal rate, 7 antennas")
    assert "No choice of constellations" in said(view) and not view.curves.equalise.isVisible()
    user.click(row_of(view, "Golden code").remove)
    assert "No choice" not in said(view) and len(view.simulator.curves) == 1
    choose(user, view.curves.more, "Bring Back Removed Curves")
    assert "Golden code, 4 bits/slot" in curves(view)


def test_equal_rates_are_found_whenever_they_exist():
    designs = [known("alamouti"), known("golden"), cod.canonical(3), cod.canonical(4)]
    designs += [cod.real_design(3), cod.real_design(4), cod.parse("[a b c; b c a]")]
    usable = {
        design: [Code(design, x) for x in CONSTELLATIONS.values() if design.kind == "COD" or not x.is_real]
        for design in designs
    }
    outcomes = set()
    for three in combinations(designs, 3):
        possible = set.intersection(*({code.bits_per_slot for code in usable[x]} for x in three))
        found = equal_rates([Code(x, QPSK) for x in three])
        outcomes.add(bool(found))
        assert bool(found) == bool(possible)
        if found:
            assert {Code(*pair).bits_per_slot for pair in zip(three, found[1])} == {float(found[0])}
    assert outcomes == {True, False}


def test_the_settings_drop_down_each_time(user):
    view = error_rates(user)
    button = next(x for x in view.findChildren(QAbstractButton) if x.accessibleName() == "Settings")
    for _ in range(2):
        button.menu().popup(button.mapToGlobal(button.rect().bottomLeft()))
        assert setting(view, "detector").isVisible()
        button.menu().close()


def test_the_received_constellation_tightens_with_the_snr(user):
    user.known("Alamouti's code")
    panel = user.view("Code", "Received")
    for snr, share in ((10, 0.033), (40, 0)):  # twice the bit error rate, less its square on the same channel
        panel.snr.setValue(snr)
        user.wait()
        assert panel.found[1].wrong.mean() == pytest.approx(share, abs=0.012)
    assert abs(curves(panel)["nearest to the point sent"].x).mean() == pytest.approx(0.5**0.5, abs=0.01)


def test_exports(user, tmp_path):
    view = error_rates(user)
    assert not entries(view.export)["Figure for a Paper…"].isEnabled()
    user.click(view.curves.go)
    choose(user, view.export, NUMBERS, tmp_path / "ber.json")
    choose(user, view.export, "Encoder and Combiner…", tmp_path / "code.m")
    (curve,) = json.loads((tmp_path / "ber.json").read_text())["curves"]
    assert curve["ber"] == curves(view)["Alamouti's code"].y and cod.parse(curve["matrix"]) == user.design
    assert "function [encode, combine] = code()" in (tmp_path / "code.m").read_text()
    user.known("Jafarkhani's code")
    choose(user, view.export, "Encoder and Combiner…", tmp_path / "quasi.py")
    assert "def encode" in (tmp_path / "quasi.py").read_text("utf-8")

    def exported(view, column):
        choose(user, view.export, NUMBERS, tmp_path / "numbers.csv")
        rows = list(csv.DictReader((tmp_path / "numbers.csv").read_text("utf-8-sig").splitlines()))
        assert len({float(row[column]) for row in rows}) >= 10 and rows[-1]["name"] == "Jafarkhani's code"

    for plot, column in (("Mutual information", "capacity"), ("Rate and bounds", "rate")):
        user.pick(setting(view, "plotted"), plot)
        exported(view, column)
    exported(user.view("Code", "Sweep"), "coding_gain")
    exported(user.view("Code", "Received"), "estimate_real")


def test_a_random_walk_leaves_no_figure_or_curve_stale(user):
    rng, window, workspace = random.Random(0), user.window, user.window.workspace
    view = error_rates(user, "Jafarkhani's code", "0, 6")
    user.click(view.curves.go)
    sweep, simulator = user.view("Code", "Sweep"), view.simulator

    def press(button):
        window.show_page("Code", view.title)
        if button.isVisible():
            button.click()

    actions = [
        lambda: window.show_page("Code", rng.choice(["Error rates", "Sweep", "Received"])),
        lambda: user.document.type_in(0, rng.randrange(2), rng.choice(["z1", "-z2*", "0", "z1 +"])),
        lambda: user.document.history.undo(),
        lambda: workspace.add(rng.choice([known("alamouti"), cod.real_design(3), cod.canonical(8)])),
        lambda: workspace.select(rng.choice(workspace.documents)),
        lambda: len(workspace.documents) > 1 and workspace.remove(user.document),
        lambda: view.settings.set("constellation", rng.choice(["bpsk", "qpsk"])),
        lambda: view.settings.set("detector", rng.choice(["ml", "zf"])),
        lambda: view.settings.set("plotted", rng.choice(["ber", "rate", "information"])),
        lambda: press(view.curves.go),
        lambda: press(rng.choice([view.curves.step, view.curves.equalise])),
        lambda: simulator.curves and simulator.tick(rng.choice(simulator.curves), rng.random() < 0.5),
        lambda: simulator.remove(simulator.curves[:1]) if rng.random() < 0.5 else simulator.bring_back(),
        lambda: sweep.isVisible() and sweep.take.isVisible() and sweep.take.click(),
        workspace.jobs.cancel,
    ]
    for step in range(120):
        rng.choice(actions)()
        QApplication.processEvents()
        if step % 15 == 14:
            user.view("Code", view.title)
            design, found = user.design, view.merit.found
            if found and found.code:
                assert found.code.design == design and found.code.alphabet is view.settings.link.alphabet
            own = [x for x in simulator.curves if x.source and x.source.document == user.document.id]
            assert [x.old for x in own] == [x.run.design != design for x in own] and not simulator.running
            assert set(view.curves.list.rows) == set(simulator.curves)


def test_the_uncoded_antenna_stays_on_the_channel_of_the_curves(user):
    view = error_rates(user)
    user.click(view.curves.go)
    before = list(curves(view)["uncoded, 1 antenna"].y)
    user.pick(setting(view, "receive"), "2 receivers")
    assert list(curves(view)["uncoded, 1 antenna"].y) == before
