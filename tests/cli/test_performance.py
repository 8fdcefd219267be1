import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from scipy.io import loadmat

from tests.codes import TEXTS


@pytest.fixture
def said(run, tmp_path):
    """Gives what a command says about three well-known codes, once it has ended with the expected status."""
    for name in ("alamouti", "golden", "jafarkhani"):
        (tmp_path / f"{name}.m").write_text(f"% kind: COD\n{TEXTS[name]}")

    def said(command, status=0):
        outcome = run(command)
        assert outcome.status == status, outcome.said
        return outcome.said

    return said


def test_measure(said):
    facts = said("measure jafarkhani.m --set theta=pi/4 --receive 2 --json")
    keys = "diversity", "min_determinant", "coding_gain", "decoding_exponent", "complete"
    assert [facts[key] for key in keys] == [8, 1, 0.5, 1, True]
    words = said("measure jafarkhani.m --set theta=0")
    assert "Diversity: 2 of 4. Least rank 2 × 1 receive antenna. Exhaustive, over 16 differences" in words
    assert "Decoding: 4 separate groups. {Re a, Re d}, " in words


def test_a_code_that_was_read_in_real_variables_says_so(said):
    assert "If each is a complex symbol, read it as a COD" in said("measure golden.m --kind hod")
    assert "complex symbol" not in said("measure golden.m")


GOLDEN_IN_PRINT = (
    "[α(a + bθ), α(c + dθ); iβ(c + dη), β(a + bη)] / √5, with θ = (1 + √5)/2, η = 1 − θ, α = 1 + iη, β = 1 + iθ"
)


def test_the_golden_code_as_printed_has_its_published_figures(said, tmp_path):
    (tmp_path / "g.txt").write_text(GOLDEN_IN_PRINT, "utf-8")
    facts = said("measure g.txt --json")
    assert (facts["rate"], facts["min_determinant"], facts["decoding_exponent"]) == (2, 0.2, 2.5)
    assert "sent as a complex symbol" in facts["notes"][-1]
    (curve,) = said("simulate g.txt --receive 2 --snr 10 --bits 4e5 --json")["curves"]
    assert curve["ber"] == pytest.approx([2.29e-2], rel=0.1)
    assert said("measure g.txt --kind hod --json")["rate"] == 1


@pytest.mark.parametrize("text", ["[a 2*b; -2*b a]", "[a b; b a]", "[x1 i*x2; x2 x1]", "% kind: OD\n[a i*b; b a]"])
def test_variables_that_are_meant_as_real_stay_real(said, tmp_path, text):
    (tmp_path / "real.m").write_text(text)
    assert said("measure real.m --json")["rate"] == 0.5


def test_simulate_gives_a_curve_for_each_file(said):
    facts = said("simulate alamouti.m golden.m --receive 2 --snr -10:10:10 --bits 1e5 --json")
    alamouti, golden = facts["curves"]
    assert alamouti["snr"] == [-10, 0, 10] and min(golden["bits"]) >= 10**5
    assert alamouti["theory"][2] == pytest.approx(1.03867e-3, rel=1e-5) and golden["theory"] is None
    assert golden["low"][2] < golden["ber"][2] == golden["errors"][2] / golden["bits"][2] < golden["high"][2]
    assert "different bits per time slot (2, 4)" in facts["notes"][-1]
    assert {note.split(": ")[0] for note in facts["notes"][:-1]} == {"alamouti.m", "golden.m"}
    assert "1.71e-02" in said("simulate alamouti.m --snr 10")


def test_numbers_are_written_with_all_settings(said, tmp_path):
    (tmp_path / "a.m").write_text(f"% title: =1+1\n{TEXTS['alamouti']}")
    for suffix in ("json", "csv", "mat"):
        said(f"simulate a.m golden.m --snr 0,4 --seed 7 --rician 2 --detector mmse -o out.{suffix}")
    curves = json.loads((tmp_path / "out.json").read_text())["curves"]
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    stored = loadmat(tmp_path / "out.mat", simplify_cells=True)["curves"]
    assert [float(row["ber"]) for row in rows] == curves[0]["ber"] + curves[1]["ber"]
    assert stored[1]["ber"].tolist() == curves[1]["ber"] and stored[0]["name"] == "=1+1"
    assert (rows[0]["name"], rows[0]["seed"], rows[3]["detector"], rows[3]["theory"]) == ("'=1+1", "7", "mmse", "")
    assert stored[0]["settings"] == curves[0]["settings"] and curves[0]["settings"]["rician"] == 2


def test_a_plot_needs_no_display(said, tmp_path):
    command = "-m cod_explorer simulate alamouti.m --snr 0:40:20 --bits 1000 -o plot.svg"
    done = subprocess.run([sys.executable, *command.split()], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    words = "".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert all(x in words for x in ("alamouti.m", "uncoded", "upper bound", "QPSK, 1 receiver", "bit error rate"))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("measure golden.m --constellation qam8", "no constellation “qam8”"),
        ("simulate golden.m --receive 0", "from 1 to 8, not 0"),
        ("simulate golden.m --snr 20:0:2", "last ≥ first"),
        ("simulate golden.m --detector zf", "golden.m: Zero forcing needs"),
        ("simulate golden.m --bits 1e15", "Use --hours H"),
        ("simulate golden.m --bits 1e15 -o out.doc", "Use .csv, .json, .mat, .pdf"),
        ("simulate golden.m --hours -1", "hours must be a number from 0 up, not -1"),
        ("simulate golden.m --seed -1", "cod-explorer: The seed must be"),
        ("simulate golden.m --bits 1e15 -o nowhere/out.csv", "folder does not exist"),
    ],
)
def test_refusals(said, command, message):
    assert message in said(command, 2)
