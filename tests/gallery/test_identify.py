"""What designs and the blocks of their splits are known as, and the words for it."""

from itertools import product

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.gallery import recognition
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.model.core import edits, work
from cod_explorer.model.core.phrases import listed
from cod_explorer.model.link.settings import Link
from cod_explorer.wording import describe_equations, describe_identity, describe_link
from cod_explorer.wording.equation import Equation
from tests.disguises import disguised, of_matrices, witness_error
from tests.oracles import SAMPLES, e_matrices, is_unitary

KNOWN = {known_design.name: known_design.design for known_design in known_designs()}


@pytest.mark.parametrize(
    ("design", "phrase"),
    [
        (KNOWN["Tarokh's G4"], "Tarokh's G4 (entry for entry)"),
        (cod.parse("[a b; -b' a']"), "Alamouti's code (in other letters)"),
        (cod.parse("[s1 -s2'; s2 s1']"), "Alamouti's code (after a relabelling)"),
        (cod.load(SAMPLES / "g3_antennas_as_rows.m"), "Tarokh's G3 (transposed)"),
        (
            cod.parse("3*[b a; a' -b']"),
            "Alamouti's code (times 3, and up to the order and signs of rows and columns)",
        ),
        (edits.delete(KNOWN["Octonions"], 1, [2, 5]), "Octonions (without columns 3 and 6)"),
        (edits.delete(cod.max_rate(5), 1, [4]), "Maximal rate, 5 antennas (without column 5)"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_the_closest_match_says_in_what_sense(design, phrase):
    assert describe_identity.phrase(recognition.identify(design).matches[0]) == phrase


def test_rows_that_fall_empty_may_go_too():
    part = edits.delete(cod.max_rate(5), 1, [2, 3, 4])
    part = edits.take(part, 0, np.flatnonzero(e_matrices(part).any((0, 2))))
    assert recognition.matches(part) == [
        "Maximal rate, 5 antennas (without columns 3, 4 and 5 and the rows then empty)"
    ]


def test_a_real_design_is_a_complex_one_only_in_a_stated_sense():
    first, second, *_ = map(describe_identity.phrase, recognition.identify(cod.real_design(8)))
    assert first.startswith("Octonions") and second.startswith("Square 8×8, rate 1/2")
    assert "real variables read in pairs as complex ones" in second


@pytest.mark.parametrize("name", ["Tarokh's G4", "Silver code", "Maximal rate, 5 antennas", "Baumert–Hall array"])
def test_a_transposed_disguise_is_recognised_with_a_witness(name):
    design = edits.transpose(disguised(KNOWN[name], "relabelling", 2, factor=0.3))
    matches = recognition.identify(design).matches
    assert any(x.name == name and x.factor == pytest.approx(0.3) for x in matches)
    for match in matches:
        own = edits.transpose(design) if match.transposed else design
        known = edits.delete(KNOWN[match.name], 1, [c - 1 for c in match.left_out])
        assert witness_error(own, known, match.comparison, match.factor) < 1e-10


def test_a_dense_rotation_is_not_spelled_out():
    match = recognition.identify(disguised(cod.max_rate(5), "rotation", 0)).matches[0]
    assert describe_identity.proof_of(match)[0].startswith("Rotating the variables of O by the matrix R")


def test_a_typo_matches_nothing():
    result = recognition.identify(cod.load(SAMPLES / "one_typo_8x8.tex"))
    assert not result and result.matches == result.undecided == []


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (KNOWN["Jafarkhani's code"], "Alamouti in (z₁ − z₄, z₂ + z₃) ⊕ Alamouti in (z₁ + z₄, z₂ − z₃)"),
        (
            KNOWN["Tarokh's G4"],
            "2 copies of √2 · Stacked Alamouti in (Re z₁ + i·Re z₃, Re z₂ − i·Re z₄, "
            "Im z₁ + i·Im z₃, Im z₂ − i·Im z₄)",
        ),
        (KNOWN["LTE, 4 ports"], "1/√2 · Alamouti in (z₁, −z₂*) ⊕ 1/√2 · Alamouti in (z₃, −z₄*)"),
        (KNOWN["OD(12; 1, 1, 5, 5)"], "copies of Alamouti in (x₁ + i·x₂, "),
        (KNOWN["OD(4; 1, 1, 2)"], "2 blocks: 2 × 2, 2 × 2"),
        (cod.parse("[a 0 0; 0 b 0; 0 0 0; 0 a 0]"), "1 × 1, 2 × 1, with 1 unused row and 1 unused column"),
        (cod.parse("[a b 0; -b' a' 0]"), "one block, Alamouti in (a, b), with 1 unused column"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_splits_are_exact_and_name_their_blocks(design, words):
    result = recognition.split(design)
    assert words in describe_equations.splitting(result)
    assert result.left.exact and result.right.exact and result.middle.exact and result.residual == 0
    assert is_unitary(result.u) and is_unitary(result.v)
    assert np.allclose(result.u @ e_matrices(result.middle) @ result.v, e_matrices(design), atol=1e-12)
    assert not any(
        block.label.startswith("0") or block.label.endswith("×0") for block in Equation.of(result).blocks
    )


@pytest.mark.parametrize("name", ["Jafarkhani's code", "Tarokh's G4", "Coordinate-interleaved code"])
def test_a_named_block_is_the_known_design_at_its_arguments(name):
    result = recognition.split(cod.scramble(KNOWN[name], 1))
    point, top, left = np.random.default_rng(0).standard_normal(8).view(complex), 0, 0
    for (p, n), block in zip(result.blocks, result.names, strict=True):
        wanted = complex(block.factor) * KNOWN[block.name].at(block.arguments.at(point)[:, 0])
        assert np.allclose(result.middle.at(point)[top : top + p, left : left + n], wanted)
        top, left = top + p, left + n


def test_a_faint_part_survives_in_a_readable_split():
    design = cod.parse("[a + b/10^12, 0; 0, b]")
    assert recognition.split(design).middle.entry(0, 0).keys() == design.entry(0, 0).keys()


def test_any_choice_of_columns_of_a_small_design_is_found():
    result = cod.identify(edits.take(KNOWN["OD(12; 1, 1, 5, 5)"], 1, [5, 7, 8, 10, 11]))
    match = result.matches[0]
    assert (match.name, match.change, match.left_out) == ("OD(12; 1, 1, 5, 5)", "none", (1, 2, 3, 4, 5, 7, 10))
    assert result.undecided == []


def test_choices_of_columns_that_were_not_tried_are_not_ruled_out():
    stack = np.zeros((32, 32, 5), complex)
    stack[:20, :15] = e_matrices(cod.max_rate(5))
    stack[20:26, 15:23], stack[26:, 23:31] = (e_matrices(cod.canonical(3, 2))[:, :, :5],) * 2
    result = cod.identify(of_matrices(stack, "COD"))
    assert not result and result.undecided == ["Low delay, 10 antennas"]
    assert describe_identity.not_matched(result, 42)[0].startswith("No match was found")


@pytest.mark.parametrize("name", ["Jafarkhani's code", "The ABBA code"])
def test_a_plain_form_comes_with_a_plain_substitution(name):
    result = cod.simplify(KNOWN[name])
    assert np.allclose(result.r, np.kron(result.r[::2, ::2], np.eye(2)))
    for matrix in (result.u, result.r, result.v):
        assert np.allclose(np.sort(np.abs(matrix.real))[:, -2:], 0.5**0.5)
    assert result.tolerance == 0 and witness_error(KNOWN[name], result.design, result) < 1e-12
    assert describe_identity.simplification(result)[1].endswith("once the factor √2 is taken out.")


def test_named_blocks_are_tagged_with_their_names():
    assert [x.label for x in Equation.of(cod.split(KNOWN["Jafarkhani's code"])).blocks] == ["Alamouti"] * 2


def test_a_residual_of_zero_goes_unsaid():
    text = describe_equations.splitting(cod.split(KNOWN["Golden code"]))
    assert text == "It does not split (numerical, tolerance 1e-8)."


def error_rates(designs, **channel):
    return cod.simulate(designs, snr=15, bits=400_000, threads=1, **channel).curves


def test_a_relabelling_is_said_to_keep_the_error_rate_on_rayleigh_fading_alone():
    pair = [KNOWN["Jafarkhani's code"], KNOWN["The ABBA code"]]
    result = cod.compare(*pair, any_variables=True)
    claim = describe_identity.likeness(result)[-1]
    assert result.change == "relabelling" and "on uncorrelated Rayleigh fading the bit error rate" in claim
    first, second = error_rates(pair)
    assert first.low[0] < second.high[0] and second.low[0] < first.high[0]
    for channel, words in (
        ({"rician": 5}, "line of sight"),
        ({"transmit_correlation": 0.9}, "correlated transmit"),
    ):
        first, second = error_rates(pair, **channel)
        assert first.high[0] < second.low[0] and words in claim


def test_u_and_v_are_said_to_keep_the_error_rate_on_rayleigh_fading_alone():
    abba = KNOWN["The ABBA code"]
    pair = [of_matrices(e_matrices(abba) * [1, 1, 1, -1], "COD"), abba]
    result = cod.compare(*pair, any_variables=True)
    first, second = error_rates(pair, rician=5)
    assert result.change == "none" and first.high[0] < second.low[0]
    assert "on uncorrelated Rayleigh fading the error rate" in describe_identity.likeness(result)[-1]
    assert all("on uncorrelated Rayleigh fading" in claim for claim in describe_identity.PRESERVES.values())


def test_a_rician_channel_is_said_to_favour_some_codes():
    differences = [x for x in product((-1, 0, 1), repeat=8) if any(x)]
    jafarkhani, abba = (
        np.linalg.norm(differences @ e_matrices(KNOWN[name]).sum(2), axis=1).min()
        for name in ("Jafarkhani's code", "The ABBA code")
    )
    assert jafarkhani > 0 and abba == 0
    for parts in (describe_link.link_parts, describe_link.channel_parts):
        assert "all-ones line of sight (which can favour a code)" in listed(parts(Link(rician=5)))
        assert "line of sight" not in listed(parts(Link(transmit_correlation=0.5)))


def test_decimals_that_no_orthogonal_design_rounds_to_are_not_fitted_to_one():
    design = cod.parse("[z1 z2+0.02*z1; -z2' z1']")
    cod.check(design)
    with work.Budget(0).counting_floats():
        result = cod.compare(design, cod.canonical(2), any_variables=True)
    assert result.equivalent is False and result.reason.startswith("As written")
    assert not cod.identify(design) and not cod.identify(design).undecided


def test_what_the_limit_on_work_leaves_open_is_undecided(monkeypatch):
    monkeypatch.setattr("cod_explorer.model.identity.identify._WORK", 200_000)
    result = cod.identify(cod.parse("[a b c+0.02*a d; -b' a' -d' c'; -c' -d' a' b'; d -c -b a]"))
    assert not result and "Jafarkhani's code" in result.undecided
