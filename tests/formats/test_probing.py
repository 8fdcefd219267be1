"""Encoders are probed in Python and in Octave, and both give the same designs and the same refusals."""

import re

import numpy as np
import pytest
from scipy import sparse

import cod_explorer as cod
from cod_explorer.cli import main
from tests.formats.outside_programs import run_octave

ALAMOUTI = "[z1 z2; -z2' z1']"


def alamouti(s):
    return np.array([[s[0], s[1]], [-np.conj(s[1]), np.conj(s[0])]])


def with_corner(s, value):
    return alamouti(s) + np.array([[0, 0], [value, 0]])


# The name, k and kind; the encoder in Python and in MATLAB; and the design.
DESIGNS = [
    ("plain", 2, "COD", alamouti, "alamouti(s)", ALAMOUTI),
    ("root", 2, "COD", lambda s: alamouti(s) / 2**0.5, "alamouti(s) / sqrt(2)", f"{ALAMOUTI} / sqrt(2)"),
    (
        "phase",
        2,
        "COD",
        lambda s: alamouti(s) * np.exp(0.5j * np.pi),
        "alamouti(s) * exp(pi/2*i)",
        f"1i*{ALAMOUTI}",
    ),
    ("third", 2, "COD", lambda s: alamouti(s) / 3, "alamouti(s) / 3", f"{ALAMOUTI} / 3"),
    ("typo", 2, "COD", lambda s: with_corner(s, 2 * s[1].conj()), "corner(s, 2 * s(2)')", "[z1 z2; z2' z1']"),
    ("single", 2, "COD", lambda s: alamouti(s).astype(np.complex64), "single(alamouti(s))", ALAMOUTI),
    ("sparse", 2, "COD", lambda s: sparse.csr_array(alamouti(s)), "sparse(alamouti(s))", ALAMOUTI),
    ("batch", 2, "COD", lambda s: alamouti(s)[None], "reshape(alamouti(s), 1, 2, 2)", ALAMOUTI),
    ("lone", 1, "COD", lambda s: [s, s.conj()], "[s; s']", "[z1; z1']"),
    ("real", 2, "OD", alamouti, "alamouti(s)", "[x1 x2; -x2 x1]"),
    ("hermitian", 2, "HOD", lambda s: [[s[0] + 1j * s[1]]], "s(1) + i * s(2)", "[x1+1i*x2]"),
]
# The name and k; the encoder in Python and in MATLAB; and the cause.
REFUSALS = [
    ("product", 2, lambda s: with_corner(s, s[0] * s[1]), "corner(s, s(1) * s(2))", "2, column 1 .* of z1 and z2"),
    ("faint", 2, lambda s: with_corner(s, s[0] * s[1] / 1e7), "corner(s, s(1) * s(2) / 1e7)", "of z1 and z2"),
    ("triple", 3, lambda s: [[*s, s.prod()]], "[s.', prod(s)]", "column 4 .* product of z1, z2 and z3"),
    ("square", 2, lambda s: with_corner(s, s[1] ** 2), "corner(s, s(2)^2)", "not linear in z2"),
    ("modulus", 2, lambda s: with_corner(s, abs(s[0])), "corner(s, abs(s(1)))", "not linear in z1"),
    ("clipped", 2, lambda s: alamouti(s).real.clip(-9, 9), "min(real(alamouti(s)), 9)", "not linear in"),
    ("offset", 2, lambda s: with_corner(s, 1e-9), "corner(s, 1e-9)", "Row 2, column 1 has an offset"),
    (
        "power",
        2,
        lambda s: alamouti(s) * (1 / (np.linalg.norm(s) or np.nan)),
        "alamouti(s) / norm(s)",
        "normalises",
    ),
    ("noise", 2, lambda s: with_corner(s, np.random.rand()), "corner(s, rand())", "differs between two calls"),
    ("shape", 2, lambda s: alamouti(s)[: 1 + s.all()], "alamouti(s)(1:1 + all(s), :)", "shape changes.* 1 . 2"),
    ("unused", 3, alamouti, "alamouti(s)", "does not depend on z3"),
    ("failed", 1, alamouti, "alamouti(s)", "(?s)failed at a random point.* 1 symbol"),
    ("words", 2, lambda s: [["1", "2"]], "'12'", "matrix of numbers"),
    ("cube", 2, lambda s: np.stack([alamouti(s)] * 2), "cat(3, alamouti(s), alamouti(s))", "a row for each time"),
]
FUNCTIONS = {
    "alamouti": "function X = alamouti(s)\nX = [s(1) s(2); -s(2)' s(1)'];\nend",
    "corner": "function X = corner(s, value)\nX = alamouti(s) + [0 0; value 0];\nend",
    "antennas": "function [a, b, name] = antennas(s)\na = [s(1) -s(2)']; b = [s(2) s(1)']; name = 'ab';\nend",
}
OTHER_CALLS = {
    "antennas": "@antennas, 2, 'antennas.mat'",
    "turned": "@(s) alamouti(s) * exp(0.3i), 2, 'turned.mat'",
    "coarse": "@(s) single(alamouti(s) / sqrt(2)), 2, 'coarse.mat'",
    "no_handle": "'alamouti', 2, 'no_handle.mat'",
    "no_count": "@alamouti, 1.5, 'no_count.mat'",
    "no_kind": "@alamouti, 2, 'no_kind.mat', 'real'",
}


@pytest.fixture(scope="module")
def octave(tmp_path_factory):
    """Run every case in one Octave. Each leaves NAME.mat, or its error in NAME.txt."""
    folder = tmp_path_factory.mktemp("probing")
    assert main(["probe-script", "-o", str(folder / "cod_probe.m")]) == 0
    for name, text in FUNCTIONS.items():
        (folder / f"{name}.m").write_text(text)
    calls = {name: f"@(s) {body}, {k}, '{name}.mat', '{kind}'" for name, k, kind, _, body, _ in DESIGNS}
    calls |= {name: f"@(s) {body}, {k}, '{name}.mat'" for name, k, _, body, _ in REFUSALS} | OTHER_CALLS
    script = "randn('state', 1);" + "".join(
        f"try, cod_probe({call}); catch e, f = fopen('{name}.txt', 'w'); fputs(f, e.message); fclose(f); end\n"
        for name, call in calls.items()
    )
    run_octave(folder, script)
    return folder


def ids(cases):
    return [case[0] for case in cases]


@pytest.mark.parametrize("case", DESIGNS, ids=ids(DESIGNS))
def test_python_finds_the_exact_design(case):
    _, k, kind, encoder, _, text = case
    design = cod.from_function(encoder, k, kind)
    assert design == cod.parse(text, kind) and design.exact
    assert "linear at 8 random points" in " ".join(design.notes)


@pytest.mark.parametrize("case", DESIGNS, ids=ids(DESIGNS))
def test_octave_finds_the_exact_design(octave, case):
    name, _, kind, _, _, text = case
    design = cod.load(octave / f"{name}.mat")
    assert design == cod.parse(text, kind) and design.exact
    assert "linear at 8 random points" in " ".join(design.notes)


@pytest.mark.parametrize("case", REFUSALS, ids=ids(REFUSALS))
def test_python_refuses_with_the_cause(case):
    _, k, encoder, _, cause = case
    with pytest.raises(cod.DesignError, match=cause):
        cod.from_function(encoder, k)


@pytest.mark.parametrize("case", REFUSALS, ids=ids(REFUSALS))
def test_octave_refuses_with_the_cause_and_writes_no_file(octave, case):
    name, *_, cause = case
    assert re.search(cause, (octave / f"{name}.txt").read_text())
    assert not (octave / f"{name}.mat").exists()


@pytest.mark.parametrize(("name", "cause"), [("handle", "@encoder"), ("count", "whole number"), ("kind", "HOD")])
def test_octave_checks_its_arguments(octave, name, cause):
    assert cause in (octave / f"no_{name}.txt").read_text()


def test_an_output_for_each_antenna_gives_the_columns(octave):
    assert cod.load(octave / "antennas.mat") == cod.parse(ALAMOUTI)


def test_the_command_line_checks_a_probed_file(octave, capsys):
    assert main(["check", str(octave / "root.mat")]) == 0
    printed = capsys.readouterr().out
    assert "The verdict is exact" in printed and "match exact values" in printed
    assert main(["check", str(octave / "typo.mat")]) == 1


def test_other_coefficients_give_a_numerical_verdict(octave):
    turned = cod.from_function(lambda s: alamouti(s) * np.exp(0.3j), 2)
    coarse = cod.from_function(lambda s: (alamouti(s) / np.sqrt(2)).astype(np.complex64), 2)
    for design in turned, coarse, cod.load(octave / "turned.mat"), cod.load(octave / "coarse.mat"):
        assert cod.check(design).orthogonal and not cod.check(design).exact
    assert "single precision" in " ".join(coarse.notes)


def test_a_coefficient_near_an_exact_value_is_left_alone():
    design = cod.from_function(lambda s: alamouti(s) * [1, 1 + 3e-13], 2)
    assert not design.exact


@pytest.mark.parametrize("seed", range(4))
def test_any_design_comes_back_from_its_own_values(seed):
    for given in cod.max_rate(3 + seed), cod.canonical_hod(3 + seed), cod.real_design(2 + seed):
        design = cod.scramble(given, seed, signed=seed % 2 == 0)
        assert cod.from_function(design.at, design.size[2], design.kind) == design


def test_an_encoder_may_spoil_its_argument_and_reuse_its_result():
    block = np.empty((2, 2), complex)

    def encoder(s):
        block[:] = alamouti(s)
        s[:] = 7
        return block

    assert cod.from_function(encoder, 2) == cod.parse(ALAMOUTI)


def test_dropped_imaginary_parts_are_pointed_out():
    assert "probe it as an OD" in " ".join(cod.from_function(lambda s: alamouti(s).real, 2).notes)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((ALAMOUTI, 2), "must be a function"),
        ((alamouti, 0), "at least one symbol"),
        ((alamouti, 10**9), "too many"),
        ((alamouti, 2, "real"), "COD, HOD or OD"),
        ((lambda s: None, 2), "NoneType"),
        ((lambda s: [s, s[:1]], 2), "rows of one length"),
        ((lambda s: s, 2), r"shape \(2,\)"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(cod.DesignError, match=cause):
        cod.from_function(*arguments)


def test_a_script_under_another_name_gets_a_note(tmp_path, capsys):
    assert main(["probe-script", "-o", str(tmp_path / "mine.m")]) == 0
    assert "Rename the file to cod_probe.m" in capsys.readouterr().out
    assert main(["probe-script", "-o", str(tmp_path / "missing" / "cod_probe.m")]) == 2
