"""U, the blocks and V of every kind of result, in every format."""

import json

import numpy as np
import pytest
from scipy.io import loadmat

import cod_explorer as cod
from cod_explorer.formats import file_types
from cod_explorer.formats.reading.entry import EntryReader
from cod_explorer.gallery import recognition
from cod_explorer.gui.drawing.equation_figure import equation_formats
from cod_explorer.model.core import edits
from cod_explorer.wording.equation import Equation
from tests.disguises import disguised
from tests.oracles import SAMPLES, e_matrices


def compared(a, b):
    return Equation.between(a, b, cod.compare(a, b).transformation)


EQUATIONS = {
    "exact": lambda: Equation.of(cod.decompose(cod.load(SAMPLES / "tarokh_h4.tex"))),
    "scaled": lambda: Equation.of(cod.decompose(cod.parse("sqrt(3) * [a b; -b a]"))),
    "floats": lambda: Equation.of(cod.decompose(cod.scramble(cod.canonical_hod(3, 2)))),
    "one entry": lambda: Equation.of(cod.decompose(cod.canonical(1))),
    "split": lambda: Equation.of(cod.split(cod.load(SAMPLES / "jafarkhani.md"))),
    "split with idle lines": lambda: Equation.of(cod.split(cod.parse("[a 0 0; 0 b 0; 0 0 0; 0 a 0]"))),
    "nonsquare pair": lambda: compared(cod.scramble(cod.max_rate(3)), cod.max_rate(3)),
    "relabelled pair": lambda: Equation.of(cod.compare(cod.parse("2*[p -q'; q p']"), cod.canonical(2), True)),
    "rotated real and complex pair": lambda: Equation.of(
        cod.compare(disguised(edits.to_hod(cod.max_rate(3)), "rotation", 0), cod.max_rate(3), True)
    ),
    "simplified": lambda: Equation.of(cod.simplify(cod.load(SAMPLES / "tarokh_h3.m"))),
    "named split": lambda: Equation.of(recognition.split(cod.load(SAMPLES / "jafarkhani.md"))),
    "real and complex pair": lambda: compared(cod.canonical_hod(4), cod.canonical(2)),
}


@pytest.mark.parametrize("name", EQUATIONS)
def test_every_format_holds_the_equation(tmp_path, qapp, name):
    equation = EQUATIONS[name]()
    for form in file_types.EQUATION_FORMATS + equation_formats():
        form.save(equation, tmp_path / f"a{form.suffix}")

    def numbers(cells):
        return np.array([[complex(EntryReader().form(x).value("a number")) for x in row] for row in cells])

    text = json.loads((tmp_path / "a.json").read_text("utf-8"))
    with np.load(tmp_path / "a.npz") as npz:
        written = [dict(npz), loadmat(tmp_path / "a.mat"), {key: numbers(text[key]) for key in "UV"}]
    for found in written:
        rebuilt = complex(equation.factor) * found["U"] @ e_matrices(equation.middle) @ found["V"]
        assert np.allclose(rebuilt, e_matrices(equation.design), atol=1e-12)


def test_a_numerical_scale_of_one_is_no_factor():
    design = cod.scramble(cod.canonical(2))
    assert "O = U * blocks * V" in file_types.EQUATION_FORMATS[0].as_text(Equation.of(cod.decompose(design)))


def test_saving_a_comparison(tmp_path):
    a, b = cod.scramble(cod.max_rate(3)), cod.max_rate(3)
    cod.save(cod.compare(a, b), tmp_path / "uv.npz")
    with np.load(tmp_path / "uv.npz") as arrays:
        assert np.allclose(arrays["U"] @ e_matrices(b) @ arrays["V"], e_matrices(a))
    with pytest.raises(cod.NotApplicable, match="not equivalent"):
        cod.save(cod.compare(a, cod.canonical(2)), tmp_path / "no.npz")
    for subject in (cod.check(a), cod.exists("COD", 2, 2, 2), np.eye(2), None):
        with pytest.raises(cod.DesignError, match="Only a design"):
            cod.save(subject, tmp_path / "no.npz")
    assert [path.name for path in tmp_path.iterdir()] == ["uv.npz"]


@pytest.mark.parametrize("extension", ["tex", ".m", "PY", "wl", "csv", "txt", "json"])
def test_to_text_is_what_save_writes(tmp_path, extension):
    for subject in (cod.canonical(3), cod.decompose(cod.canonical(3))):
        cod.save(subject, path := tmp_path / f"a.{extension.lstrip('.')}")
        assert cod.to_text(subject, extension) == path.read_text("utf-8-sig")


def test_to_text_refuses_what_cannot_be_text():
    with pytest.raises(cod.DesignError, match="Use tex, m, py, wl, csv, txt, json"):
        cod.to_text(cod.canonical(2), "npz")
    with pytest.raises(cod.DesignError, match="This is of type Report"):
        cod.to_text(cod.check(cod.canonical(2)), "m")
