import csv
import runpy
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cod_explorer as cod
from cod_explorer.formats import file_types, files
from cod_explorer.formats.reading.entry import read_cell
from cod_explorer.formats.writing.squares import write_identity
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.scalars import Approx, Nested, Surd
from cod_explorer.wording.entries import typed_entry
from cod_explorer.wording.equation import Equation
from cod_explorer.wording.notation import DISPLAY, UNICODE
from tests.formats.outside_programs import needs_latex, run_octave
from tests.oracles import SAMPLES

HOSTILE = 'coding: rot13 *) (* \n=1+1\r"""\\end{document} %{ \u2028disp(1) <b>&\\'
H4 = cod.load(SAMPLES / "tarokh_h4.tex")

surds = st.builds(
    Surd,
    st.dictionaries(st.sampled_from([1, -1, 2, -2, 3, 6]), st.integers(-4, 4), min_size=1, max_size=2),
    st.integers(1, 6),
).filter(bool)
floats = st.sampled_from([Approx(0.7071, 5e-5), Approx(-0.1234567890123 + 1e-9j), Approx(3.0), Approx(0.6j)])
names = st.sampled_from(
    [
        ["z1", "z2", "z10"],
        ["a", "e", "e1"],
        ["h", "i", "j"],
        ["α", "λ2", "ξ"],
        ["sym1", "x1_2", "y_a"],
        ["t1", "t2", "T"],
    ]
)


@st.composite
def designs(draw):
    kind, variables, shape = (
        draw(st.sampled_from(Kind)),
        draw(names),
        draw(st.tuples(st.integers(1, 3), st.integers(1, 3))),
    )
    symbols = st.tuples(st.sampled_from(variables), st.booleans() if kind is Kind.COD else st.just(False))
    values = st.sampled_from([Surd.of(1), Surd.of(-1)]) | (surds if draw(st.booleans()) else surds | floats)
    cells = st.tuples(*(st.integers(0, side - 1) for side in shape))
    entries = draw(st.dictionaries(cells, st.dictionaries(symbols, values, min_size=1, max_size=3), min_size=1))
    return Design.of_entries(kind, shape, entries).but(title=draw(st.sampled_from(["", "My code", HOSTILE])))


@pytest.mark.parametrize("form", file_types.DESIGN_FORMATS, ids=lambda form: form.suffix)
@given(design=designs())
def test_every_writer_round_trips(tmp_path, form, design):
    cod.save(design, path := tmp_path / f"design{form.suffix}")
    back = cod.load(path)
    assert back == design, form.text and form.as_text(design)
    assert back.exact == design.exact or form.binary


@given(designs())
def test_what_the_editor_shows_reads_back(design):
    for cell in np.ndindex(design.shape):
        assert (
            edits.with_cells(design, {cell: read_cell(design, typed_entry(design, design.entry(*cell)))}) == design
        )


@pytest.mark.parametrize("form", file_types.DESIGN_FORMATS, ids=lambda form: form.suffix)
def test_the_verdict_survives_a_round_trip(tmp_path, form):
    halved = edits.scale(cod.load(SAMPLES / "h4_rounded.csv"), Surd({1: 1}, 2))
    for design in (halved, cod.scramble(cod.canonical(3, 1, 1), 2), cod.max_rate(7)):
        cod.save(design, path := tmp_path / f"design{form.suffix}")
        assert cod.load(path) == design and cod.check(cod.load(path)).orthogonal


def test_entries_look_like_mathematics():
    shown = [DISPLAY.entry(H4.entry(*cell)) for cell in [(1, 0), (1, 3), (3, 2)]]
    assert shown == ["−x₂*", "−x₃/√2", "(x₁ − x₁* + x₂ + x₂*)/2"]
    assert UNICODE.constant(Nested(0.5, 0.0, Surd({2: 1}), Surd({1: 2, 2: 1}))) == "√2/√(2 + √2)"


@given(designs())
def test_no_csv_cell_is_a_formula(design):
    rows = csv.reader(
        file_types.format_for(files.Path("x.csv"), file_types.DESIGN_FORMATS).as_text(design).splitlines()
    )
    assert not any(cell.startswith(tuple("=+-@\t")) for row in rows for cell in row)


def nested_decomposition():
    design = cod.canonical(2, 2, 2)
    for seed in range(5):
        design = cod.scramble(design, seed, hadamard=True)
    return cod.decompose(edits.scale(design, Surd({3: 1})))


def test_numpy_exports_run(tmp_path):
    result, point = nested_decomposition(), [1 + 2j, 3 - 1j]
    cod.save(result.design.but(title=HOSTILE), tmp_path / "design.py")
    cod.save(result, tmp_path / "parts.py")
    design, parts = (runpy.run_path(str(tmp_path / name)) for name in ("design.py", "parts.py"))
    assert np.allclose(design["design"](*point), result.design.at(point))
    assert np.allclose(3**0.5 * parts["U"] @ parts["blocks"](*point) @ parts["V"], result.design.at(point))


def test_matlab_exports_run_in_octave(tmp_path):
    result = nested_decomposition()
    cod.save(result.design.but(title=HOSTILE), tmp_path / "design.m")
    cod.save(result, tmp_path / "parts.m")
    cod.save(H4, tmp_path / "h4.mat")
    script = ["z1 = 1 + 2i; z2 = 3 - 1i; design; parts; disp(norm(O - sqrt(3) * U * blocks * V));"]
    script += ["load h4.mat; A = permute(A, [2 3 1]); B = permute(B, [2 3 1]); save -v7 habit.mat A B"]
    done = run_octave(tmp_path, "\n".join(script))
    errors = [float(line) for line in done.stdout.split()]
    assert len(errors) == 1 and max(errors) < 1e-12, done.stderr
    assert cod.load(tmp_path / "habit.mat") == edits.renamed(H4, ["z1", "z2", "z3"])


@needs_latex
def test_latex_compiles_with_amsmath_alone(tmp_path):
    odd_names = edits.renamed(H4, ["α", "sym1", "x1_a"]).but(title=HOSTILE)
    parts = [
        file_types.DESIGN_FORMATS[0].as_text(x)
        for x in (odd_names, cod.canonical(6), cod.scramble(cod.canonical(2), 1))
    ]
    for result in (nested_decomposition(), cod.decompose(cod.canonical(5)), cod.split(cod.max_rate(3))):
        parts += [form.as_text(Equation.of(result)) for form in file_types.EQUATION_FORMATS[:2]]
    parts.append(write_identity(cod.real_design(8), latex=True))
    source = (
        "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n"
        + "".join(parts)
        + "\\typeout{THE END}\\end{document}"
    )
    (tmp_path / "all.tex").write_text(source, "utf-8")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0 and b"THE END" in done.stdout, done.stdout[-1500:]


def test_the_two_square_identity():
    assert (
        write_identity(cod.real_design(2), latex=False)
        == "(x₁² + x₂²)(y₁² + y₂²)\n= (x₁y₁ − x₂y₂)²\n+ (x₂y₁ + x₁y₂)²\n"
    )
