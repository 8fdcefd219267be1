"""The exported encoders and combiners, run by Python and by Octave."""

import runpy

import numpy as np
import pytest
import scipy.io

import cod_explorer as cod
from cod_explorer.formats.encoder_file import save_encoder
from cod_explorer.formats.writing.encoder import function_name, matlab_encoder
from cod_explorer.gallery.catalogue import known_designs
from tests.formats.outside_programs import run_octave
from tests.oracles import SAMPLES, e_matrices

HOSTILE = 'coding: rot13 {name} \n=1+1\r""" %{ \u2028disp(1) \\'
KNOWN = {known_design.name: known_design.design for known_design in known_designs()}
WEIGHTED = cod.parse("[z1 2*z2; -2*z2' z1']")
COMBINED = {
    "H4": cod.load(SAMPLES / "tarokh_h4.tex").but(title=HOSTILE),
    "rate 1/2": cod.half_rate(3),
    "scrambled HOD": cod.scramble(cod.canonical_hod(5), 1),
    "real": cod.real_design(8),
    "one cell": cod.canonical(1),
    "scrambled COD": cod.scramble(cod.canonical(4), 1),
    "weighted variables": WEIGHTED.but(title=HOSTILE),
    "weighted columns": cod.parse("[z1 3*z2; -z2' 3*z1']"),
    "weights that are no products": cod.parse("[z1 0; 2*z2 0; 0 3*z1; 0 1i*z2']"),
    "weights with roots": cod.parse("[z1 (1+sqrt(2))*z2/3; -(1+sqrt(2))*z2'/3 z1']"),
    "huge weights": cod.parse("10^12*[z1 2*z2; -2*z2' z1']"),
    "weighted floats": cod.parse("exp(1i)*[z1 pi*z2; -pi*z2' z1']"),
    "weighted, one antenna": cod.parse("[z1; 2*z2']"),
    "weighted, one variable": cod.parse("[z1 0; 0 2*z1']"),
    "weighted HOD": cod.parse("[x1 2i*x2; 2i*x2 x1]", "hod"),
    "weighted OD": KNOWN["OD(12; 1, 1, 5, 5)"],
    "complex OD that is an HOD too": cod.parse("[2*x1; 1i*x1]", "od"),
}
ALONE = {
    "Golden": KNOWN["Golden code"].but(title=HOSTILE),
    "Jafarkhani": KNOWN["Jafarkhani's code"],
    "a typo": cod.load(SAMPLES / "one_typo_8x8.tex"),
    "decimals": cod.parse("[0.707*a 0.25*b; 0.5*b a]", "hod"),
    "complex OD": cod.parse("[x1 x2; -x2 x1] * [5/4 3i/4; -3i/4 5/4]", "od"),
}


def transmission(design):
    """Draw symbols, a channel to two receivers and a noisy reception, and find the symbols that fit it best."""
    rng, (p, n, _) = np.random.default_rng(0), design.size
    symbols, channel = design.random_point(rng), rng.standard_normal((n, 4)).view(complex)
    received = design.at(symbols) @ channel
    received += 0.1 * np.abs(received).max() * rng.standard_normal((p, 4)).view(complex)
    lattice = np.ascontiguousarray(e_matrices(design) @ channel).view(float).reshape(-1, 4 * p).T
    best = np.linalg.lstsq(lattice, received.view(float).ravel(), rcond=None)[0]
    return symbols, channel, received, best.view(symbols.dtype)


def octave(folder, script):
    done = run_octave(folder, script)
    assert "warning" not in done.stderr, done.stderr
    return done.stdout


@pytest.mark.parametrize("name", COMBINED)
def test_the_python_combiner_gives_the_least_squares_estimate(tmp_path, name):
    design, path = COMBINED[name], tmp_path / "code.py"
    assert save_encoder(design, path) == [f"Wrote an encoder and a combiner to {path}."]
    code, (symbols, channel, received, best) = runpy.run_path(str(path)), transmission(design)
    assert np.allclose(code["encode"](symbols), design.at(symbols), 1e-12, 1e-12)
    assert np.allclose(code["combine"](code["encode"](symbols) @ channel, channel), symbols, 0, 1e-12)
    estimate = code["combine"](received, channel)
    assert estimate.dtype == best.dtype and np.allclose(estimate, best, 0, 1e-12)
    assert np.allclose(code["combine"](design.at(symbols) @ channel[:, 0], channel[:, 0]), symbols, 0, 1e-12)


@pytest.mark.parametrize("name", ALONE)
def test_any_other_design_gets_an_encoder_alone(tmp_path, name):
    design, path = ALONE[name], tmp_path / "code.py"
    assert save_encoder(design, path)[0].startswith(f"Wrote an encoder alone to {path}. No combiner is included")
    code, symbols = runpy.run_path(str(path)), transmission(design)[0]
    assert np.allclose(code["encode"](symbols), design.at(symbols), 0, 1e-12)
    assert "combine" not in code and "# No combiner is included" in path.read_text("utf-8")


def test_an_od_that_is_orthogonal_only_with_the_plain_transpose_is_not_called_wrong(tmp_path):
    assert (
        cod.check(ALONE["complex OD"]) and "Hermitian" in save_encoder(ALONE["complex OD"], tmp_path / "a.py")[0]
    )


def test_a_rounded_weighted_design_is_encoded_by_its_witness(tmp_path):
    design = cod.parse("[0.7071*a 0.7071*a; 0.5*a -0.5*a; 0.5*a -0.5*a; 2*b 0; 0 2*b]", "cod")
    assert "weighted only to the digits given" in save_encoder(design, tmp_path / "code.py")[0]
    code, (symbols, channel, _, _) = runpy.run_path(str(tmp_path / "code.py")), transmission(design)
    assert np.allclose(code["combine"](code["encode"](symbols) @ channel, channel), symbols, 0, 1e-12)
    assert np.allclose(code["encode"](symbols), design.at(symbols), 0, 1e-3)


def test_the_matlab_functions_run_in_octave(tmp_path):
    designs, script = [*COMBINED.values(), *ALONE.values()], []
    for i, design in enumerate(designs):
        save_encoder(design, tmp_path / f"code{i}.m")
        symbols, channel, received, _ = transmission(design)
        scipy.io.savemat(tmp_path / f"in{i}.mat", {"s": symbols, "H": channel, "Y": received})
        calls = (
            f"[encode, combine] = code{i}(); t = combine(Y, H);" if i < len(COMBINED) else f"encode = code{i}();"
        )
        script.append(f"load in{i}.mat; t = nargout('code{i}'); {calls} X = encode(s); save -v7 out{i}.mat X t")
    assert octave(tmp_path, "\n".join(script)) == ""
    for i, design in enumerate(designs):
        found, (symbols, _, _, best) = scipy.io.loadmat(tmp_path / f"out{i}.mat"), transmission(design)
        assert np.allclose(found["X"], design.at(symbols), 1e-12, 1e-12)
        wanted = best[:, None] if i < len(COMBINED) else np.ones((1, 1))  # the estimates, or the number of outputs
        assert found["t"].shape == wanted.shape and np.allclose(found["t"], wanted, 0, 1e-12)


UNUSABLE = {
    "my-code": "my_code",
    "Alamouti's code": "Alamouti_s_code",
    "2x2": "code_2x2",
    "v1.2": "v1_2",
    "_a": "code_a",
    "código": "c_digo",
    "码": "code",
    "end": "code_end",
    "sum": "code_sum",
    "encode_symbols": "code_encode_symbols",
    "a" * 64: "a" * 63,
}


@pytest.mark.parametrize("stem", UNUSABLE)
def test_a_name_that_matlab_cannot_call_gets_a_note_with_one_that_it_can(tmp_path, stem):
    with pytest.raises(cod.DesignError, match=f"Save it as {UNUSABLE[stem]}.m"):
        matlab_encoder(WEIGHTED, stem)
    assert f"Rename the file to {UNUSABLE[stem]}.m" in save_encoder(WEIGHTED, tmp_path / f"{stem}.m")[1]
    assert (tmp_path / f"{stem}.m").read_text("utf-8") == matlab_encoder(WEIGHTED, UNUSABLE[stem])
    assert len(save_encoder(WEIGHTED, tmp_path / f"{stem}.py")) == 1
    assert "combine" in runpy.run_path(str(tmp_path / f"{stem}.py"))


def test_octave_calls_each_function_by_the_name_of_its_file(tmp_path):
    keywords = octave(tmp_path, "printf('%s ', iskeyword(){:})").split()
    names = [*UNUSABLE.values(), "encode", "combine", "weights", "s", "a__b_", *map(function_name, keywords)]
    for name in names:
        save_encoder(WEIGHTED, tmp_path / f"{name}.m")
    script = "".join(f"[f, g] = {name}(); disp(g(f([3 4]) * [1; 1], [1; 1])(2));\n" for name in names)
    assert "while" in keywords and octave(tmp_path, script).split() == ["4"] * len(names)
