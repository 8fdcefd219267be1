"""Whole programs: finding the design unaided, pointing at it, and saying what was guessed."""

import json
import random
import shutil
import subprocess
import sys

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.formats import files
from cod_explorer.formats.reading.options import Options, ParseError, SeveralMatrices
from tests.formats import fuzzing, random_encoders, simulators
from tests.oracles import SAMPLES

FOLDER = SAMPLES / "simulators"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
WITH_DESIGN = [name for name, label in EXPECTED.items() if "matrix" in label]
ALAMOUTI = cod.parse("[a b; -b' a']")
TWO_RESULTS = "P = [a b; -b' a'];\nQ = [a b; b' a'];\n"


def dispersion(evaluate, count, units):
    """Return the matrices of each symbol, with the largest entry scaled to 1."""
    matrices = np.array([[evaluate(unit * row) for unit in units] for row in np.eye(count)], complex)
    return matrices / abs(matrices).max()


def has_matrix(design, label):
    """Return whether the design is the labelled one, up to the order of symbols, a factor and a transpose."""

    def labelled(symbols):
        names = {f"{letter}{number}": z for number, z in enumerate(symbols, 1) for letter in "zx"}
        names |= {"conj": np.conj, "sqrt": np.sqrt}
        return [[eval(entry, names) for entry in row] for row in label["matrix"]]

    units = (1, 1j) if label["kind"] == "COD" else (1,)
    read, wanted = dispersion(design.at, design.size[2], units), dispersion(labelled, label["size"][2], units)
    return any(
        turned.shape == wanted.shape and all(any(np.allclose(a, b) for a in turned) for b in wanted)
        for turned in (read, read.swapaxes(2, 3))
    )


@pytest.mark.parametrize("pointed", [False, True])
@pytest.mark.parametrize("name", WITH_DESIGN)
def test_sample_simulators(name, pointed):
    label = EXPECTED[name]
    design = cod.load(FOLDER / name, **(label["point"] if pointed else {}))
    assert design.kind == label["kind"] and has_matrix(design, label)


def test_a_table_of_words_is_no_design():
    with pytest.raises(cod.DesignError):
        cod.load(FOLDER / "frame_table.tex")


@pytest.mark.parametrize(
    ("suffix", "name"), [*((".m", x) for x in simulators.MATLAB), *((".py", x) for x in simulators.PYTHON)]
)
def test_ways_to_write_an_encoder(suffix, name):
    text, pointing = (simulators.MATLAB if suffix == ".m" else simulators.PYTHON)[name]
    for options in (Options(), Options(**pointing)):
        design = files.read_any(text, options, suffix)
        assert design.size == (2, 2, 2) and design.kind == "COD" and cod.check(design).orthogonal


@pytest.mark.parametrize("suffix", [".py", ".m"])
def test_random_encoders_send_what_was_read(suffix):
    if suffix == ".m" and not shutil.which("octave"):
        pytest.skip("Octave is not installed")
    assert [text for outcome, text in random_encoders.outcomes(suffix, range(8)) if outcome != "equal"] == []


@pytest.mark.parametrize("name", [x for x in WITH_DESIGN if x.endswith((".m", ".py"))])
def test_random_unrelated_lines_change_nothing(name):
    text, suffix = (FOLDER / name).read_text(), (FOLDER / name).suffix
    design = files.read_any(text, Options(), suffix)
    for seed in range(2):
        longer = random_encoders.with_unrelated_lines(suffix, text, random.Random(seed))
        assert files.read_any(longer, Options(), suffix) == design, longer


def test_randomly_damaged_texts_are_read_or_refused():
    texts = fuzzing.starting_texts()
    for seed in range(100):
        fuzzing.read_or_refuse(*fuzzing.case(seed, texts))


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("X = [a b; -b' a'];\ndisp(X)", "matlab"),
        ("import numpy as np\nX = np.array([[a, b], [-np.conj(b), np.conj(a)]])", "python"),
        (r"\begin{pmatrix} a & b \\ -b^* & a^* \end{pmatrix}", "latex"),
        ("{{a, b}, {-Conjugate[b], Conjugate[a]}}", "mathematica"),
    ],
)
def test_the_language_is_reported(text, language):
    reading = files.reading(text, Options())
    assert (reading.language, reading.design) == (language, ALAMOUTI)
    assert cod.parse(text, language=language) == ALAMOUTI


@pytest.mark.parametrize("row", ["[-a (b - b)]", "[a, -b'; b', 0]"])
def test_semicolons_at_the_ends_of_lines_mean_matlab(row):
    assert cod.parse(f"g = 2;\nP = {row};\nX = blkdiag(P);") == cod.parse(row)


def test_setting_one_cell_does_not_make_a_factor_a_vector():
    design = cod.parse("Q = a*[1 1; 1 -1];\nQ(1) = b;\nX = flipud(Q);")
    assert design == cod.parse("[a -a; b a]")


def test_an_unknown_language_is_refused():
    with pytest.raises(cod.DesignError, match="no language that is read"):
        cod.parse(TWO_RESULTS, language="cobol")


@pytest.mark.parametrize("pointing", [{"matrix": 1}, {"result": "P"}, {"lines": (1, 1)}])
def test_pointing_chooses_between_results(pointing):
    with pytest.raises(SeveralMatrices):
        cod.parse(TWO_RESULTS)
    assert cod.parse(TWO_RESULTS, **pointing) == ALAMOUTI


def test_candidates_have_the_numbers_that_matrix_takes():
    found = files.candidates(TWO_RESULTS, Options())
    assert [(x.number, x.name, x.line, x.size) for x in found] == [(1, "P", 1, (2, 2)), (2, "Q", 2, (2, 2))]
    assert [x.design for x in found] == [cod.parse(TWO_RESULTS, matrix=x.number) for x in found]


def test_only_the_slice_is_used():
    text = "w = -1;\nv = mystery(3);\nX = [a b; w*b' a'];\nplot(v)\n"
    reading = files.reading(text, Options(), ".m")
    assert reading.design == ALAMOUTI
    assert {text.count("\n", 0, start) + 1 for start, _ in reading.used} == {1, 3}


def test_a_refusal_in_the_slice_says_how_to_go_on():
    with pytest.raises(ParseError) as caught:
        files.read_any("X = [a b; -b' a'];\nX = mystery(X);\n", Options(result="X"), ".m")
    assert caught.value.line == 2 and caught.value.way_on and caught.value.offer_probing


@pytest.mark.parametrize("name", WITH_DESIGN)
def test_every_note_is_a_guess(name):
    reading = files.reading_of_file(FOLDER / name, Options())
    assert set(reading.design.notes) == {guess.note for guess in reading.guesses if guess.noted}


@pytest.mark.parametrize(
    "text",
    [
        "p = s\np[1::2] = -np.conj(s[1::2])\n"
        "q = np.zeros(len(s), complex)\nq[0::2] = s[1::2]\nX = np.array([p, q])",
        "B = np.zeros((2, 2), complex)\nX = []\nfor k in range(0, len(s), 2):\n    B[0] = [s[k], s[k + 1]]\n"
        "    B[1] = [-np.conj(s[k + 1]), np.conj(s[k])]\n    X.append(B)",
    ],
)
def test_arrays_that_share_their_cells_are_refused(text):
    with pytest.raises(cod.DesignError):
        files.read_any(f"import numpy as np\n{text}", Options(result="X"), ".py")


def test_the_command_line_points_and_names_the_language(tmp_path):
    (path := tmp_path / "two.m").write_text(TWO_RESULTS)
    command = [sys.executable, "-m", "cod_explorer", "check", str(path), "--json", "--language", "matlab"]
    for flags, verdict in ((["--result", "P"], "orthogonal"), (["--lines", "2-2"], "not-orthogonal")):
        answer = json.loads(subprocess.run([*command, *flags], capture_output=True, check=False).stdout)
        assert (answer["verdict"], answer["language"]) == (verdict, "matlab")


def test_the_parsers_are_imported_with_the_first_text():
    code = "import sys, cod_explorer as c; c.parse; sys.exit(bool({'lark', 'tree_sitter'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_block_of_five_symbols_is_found_at_a_length_that_it_divides():
    cells = "".join(f"tx({k}, 2*m-1) = s(5*m-{5 - k}); tx({k}, 2*m) = -s(5*m-{k - 1});\n" for k in range(1, 6))
    design = cod.parse(f"function tx = f(s)\ncount = length(s)/5;\nfor m = 1:count\n{cells}end\nend")
    assert design.size == (5, 2, 5)
