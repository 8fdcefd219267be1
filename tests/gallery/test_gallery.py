import re
from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.gallery import recognition
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.model.core import edits
from tests.oracles import class_by_trace, e_matrices, failing_pairs

EXHIBITS = {known_design.name: known_design for known_design in known_designs()}
KNOWN = {name: known_design.design for name, known_design in EXHIBITS.items()}


def differences(design):
    """The codewords at all nonzero points with parts −1, 0 and 1: the differences of 4-QAM codewords."""
    e = e_matrices(design)
    return np.tensordot([x for x in product((-1, 0, 1), repeat=len(e)) if any(x)], e, 1)


def weights(design):
    """Of each variable in each column, if the columns of a real design are orthogonal."""
    e = e_matrices(design).real
    products = np.einsum("ipa,jpb->ijab", e, e)
    table = np.einsum("iiaa->ai", products)
    wanted = np.einsum("ij,ab,ai->ijab", np.eye(len(e)), np.eye(e.shape[2]), table)
    assert np.array_equal(products + products.transpose(1, 0, 2, 3), 2 * wanted)
    return {tuple(row) for row in table.tolist()}


@pytest.mark.parametrize("known_design", known_designs(), ids=lambda known_design: known_design.name)
def test_the_gallery_keeps_its_claims(known_design):
    design, scale = known_design.design, float(Fraction(known_design.scale))
    assert (design.kind, list(design.size), cod.check(design).verdict) == (
        known_design.kind,
        known_design.size,
        known_design.verdict,
    )
    if design.shape[0] < 32:
        assert (failing_pairs(design, scale) == []) == (known_design.verdict == "orthogonal")
    assert known_design.blocks is None or list(class_by_trace(design, scale)) == known_design.blocks
    if known_design.same_as:
        matches = recognition.identify(design).matches
        assert matches[0].name == known_design.name
        assert any(x.name == known_design.same_as and x.change != "rotation" for x in matches)


@pytest.mark.parametrize("known_design", known_designs(), ids=lambda known_design: known_design.name)
def test_a_caption_claims_no_more_than_is_so(known_design):
    named = re.search(r"\b[CH]?OD\b", known_design.facts)
    assert bool(named) == cod.check(known_design.design).orthogonal
    assert known_design.facts.startswith(
        f"{known_design.kind} {known_design.size}" if named else known_design.design.size_in_words
    )
    assert not (known_design.checked_against and known_design.constructed) and (
        known_design.source or known_design.constructed
    )
    assert "constructed here" in known_design.credit or not known_design.family


def test_the_three_kinds_of_credit():
    assert EXHIBITS["Golden code"].facts == "2 × 2 in 4 complex variables, 2 antennas, rate 2"
    assert EXHIBITS["Alamouti's code"].credit.endswith("1998. The matrix was checked against the encoder of IT++.")
    assert EXHIBITS["OD(4; 1, 1, 2)"].credit == "The matrix is constructed here, from the quaternions."
    assert "was not checked against the source" in EXHIBITS["802.16e matrix C, 2 antennas"].credit


def test_names_are_distinct_and_groups_stand_together():
    groups = [x.group for x in known_designs()]
    assert len(KNOWN) == len(groups) >= 30 and groups == sorted(groups, key=groups.index)


def test_what_the_gallery_says_of_square_designs():
    names = ("Alamouti's code", "Square, rate 3/4", "Square 8×8, rate 1/2")
    assert [KNOWN[name] for name in names] == [cod.canonical(k) for k in (2, 3, 4)]
    assert KNOWN["Tarokh's H3"] == edits.delete(KNOWN["Tarokh's H4"], 1, [3])
    for name in (
        "Square 4×4 with no zeros",
        "Square 8×8 with no zeros",
        "Tarokh's G4",
        "Rate 1/2, 8 antennas",
        "Octonions",
        "OD(12; 1, 1, 5, 5)",
    ):
        assert e_matrices(KNOWN[name]).any(0).all()
    assert KNOWN["Square 8×8 with no zeros"].store.terms == 64


@pytest.mark.parametrize(("name", "k"), [("Square 4×4 with no zeros", 3), ("Square 8×8 with no zeros", 4)])
def test_the_designs_with_no_zeros_mix_rows_in_pairs(name, k):
    mixed, plain = e_matrices(KNOWN[name]), e_matrices(cod.canonical(k))
    u = mixed[0] @ np.linalg.inv(plain[0])
    assert np.allclose(u @ plain, mixed) and set(u.ravel()) == {-1, 0, 1} and set(abs(u).sum(1)) == {2}
    at_qpsk = KNOWN[name].at(list(product((1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j), repeat=k)))
    assert at_qpsk.all() == (k == 4)  # only the larger never switches an antenna off


def test_alamouti_blocks_in_time_and_side_by_side():
    a, b, c, d = point = np.random.default_rng(0).standard_normal(8).view(complex)
    block = KNOWN["Alamouti's code"].at
    first, second = block([a, b]), block([c, d])
    assert np.array_equal(KNOWN["Stacked Alamouti"].at(point), np.r_[first, second])
    assert np.array_equal(KNOWN["Double Alamouti"].at(point), np.c_[first, second])
    assert np.array_equal(KNOWN["The ABBA code"].at(point), np.block([[first, second], [second, first]]))
    turn = np.exp(1j * np.pi / 4)
    turned = KNOWN["Jafarkhani's code"].at([a, b, turn * c, turn * d])
    assert np.allclose(KNOWN["Jafarkhani's code, rotated"].at(point), turned)


def test_no_angle_serves_jafarkhanis_code_better_than_45_degrees():
    """ΔᴴΔ is a sum over the pairs (z1, z4) and (z2, z3), which are alike, so one pair suffices. It is 16-QAM."""
    steps = [complex(x, y) for x, y in product(range(-3, 4), repeat=2)]
    points = np.array([(a, 0, 0, d) for a, d in product(steps, repeat=2) if a or d])

    def least(degrees):
        deltas = KNOWN["Jafarkhani's code"].at(points * np.exp(1j * np.radians([0, 0, degrees, degrees])))
        return (abs(np.linalg.det(deltas)) ** 2).min()

    assert least(45) == pytest.approx(1) == max(map(least, range(0, 91, 5))) and least(15) < 0.5


@pytest.mark.parametrize("name", ["Complex numbers", "Quaternions", "Octonions"])
def test_the_real_designs_of_rate_1_multiply(name):
    """A product with a unit that multiplies norms is one of these three, by Hurwitz's theorem."""
    design, n = KNOWN[name], KNOWN[name].shape[0]
    x, y = np.random.default_rng(0).standard_normal((2, n))
    unit = np.eye(n)[0]
    assert np.allclose(design.at(unit) @ y, y) and np.allclose(design.at(x) @ unit, x)
    assert np.linalg.norm(design.at(x) @ y) == pytest.approx(np.linalg.norm(x) * np.linalg.norm(y))


def test_larger_real_designs_can_do_without_zeros_but_not_at_rate_1():
    assert [n for n in range(1, 65) if cod.exists("OD", n, n, n)] == [1, 2, 4, 8]
    assert cod.check(KNOWN["Baumert–Hall array"]) and e_matrices(KNOWN["Baumert–Hall array"]).any(0).all()


@pytest.mark.parametrize("name", ["Baumert–Hall array", "OD(12; 1, 1, 5, 5)"])
def test_the_goethals_seidel_arrays(name):
    matrix, r = KNOWN[name].at([1, 10, 100, 1000]).real, np.eye(3)[::-1]
    a, b, c, d = (block @ r if i else block for i, block in enumerate(np.hsplit(matrix[:3], 4)))
    assert all(np.array_equal(x, np.roll(x, (1, 1), (0, 1))) for x in (a, b, c, d))
    array = [
        [a, b @ r, c @ r, d @ r],
        [-b @ r, a, d.T @ r, -c.T @ r],
        [-c @ r, -d.T @ r, a, b.T @ r],
        [-d @ r, c.T @ r, -b.T @ r, a],
    ]
    assert np.array_equal(matrix, np.block(array))


def test_the_baumert_hall_array_gives_a_hadamard_matrix():
    ones = np.ones((3, 3))
    williamson = [ones, *[ones - 2 * np.eye(3)] * 3]
    h = sum(np.kron(e.real, w) for e, w in zip(e_matrices(KNOWN["Baumert–Hall array"]), williamson))
    assert set(h.ravel()) == {1, -1} and np.array_equal(h @ h.T, 36 * np.eye(36))


def test_what_the_gallery_says_of_rates_and_delays():
    for n in range(3, 9):
        (p, _, k), m = KNOWN[f"Maximal rate, {n} antennas"].size, (n + 1) // 2
        assert Fraction(k, p) == Fraction(m + 1, 2 * m) and p == comb(2 * m, m - 1) * (2 if n % 4 == 2 else 1)
    for n in (9, 10, 12):
        p, _, k = KNOWN[f"Low delay, {n} antennas"].size
        assert p == 2 * k == cod.half_rate(n).shape[0] / 2


@pytest.mark.parametrize(
    ("name", "determinant", "rank"),
    [
        ("Golden code", 1 / 5, 2),
        ("Silver code", 1 / 7, 2),
        ("802.16e matrix C, 2 antennas", 1 / 5, 2),
        ("Coordinate-interleaved code", 1 / 25, 4),
        ("Jafarkhani's code, rotated", 1, 4),
        ("Jafarkhani's code", 0, 2),
        ("Double Alamouti", 0, 2),
    ],
)
def test_least_determinants(name, determinant, rank):
    deltas = differences(KNOWN[name])
    squares = np.linalg.eigvalsh(deltas.conj().transpose(0, 2, 1) @ deltas)
    assert squares.prod(1).min() == pytest.approx(determinant, abs=1e-9) and (squares > 1e-9).sum(1).min() == rank


def test_what_the_gallery_says_of_coupled_columns_and_variables():
    assert failing_pairs(KNOWN["Jafarkhani's code"]) == [(1, 4), (2, 3)]
    assert failing_pairs(KNOWN["The ABBA code"]) == [(1, 3), (2, 4)]
    for name in ("LTE, 4 ports", "802.16e matrix A, 4 antennas"):
        assert all(a == b for a, b in failing_pairs(KNOWN[name]))
        assert set(e_matrices(KNOWN[name]).any(1).sum(0)) == {4}  # of the 8 real variables
    e = e_matrices(KNOWN["Coordinate-interleaved code"])
    products = np.einsum("ipa,jpb->ijab", e.conj(), e)
    coupled = np.abs(products + products.transpose(1, 0, 2, 3)).max((2, 3)) > 1e-12
    assert all(i // 2 == j // 2 for i, j in np.argwhere(coupled))


def test_the_streams_of_802_11n():
    block = KNOWN["802.11n, 1 stream on 2"].at([1, 2j])
    assert np.array_equal(block[:, 0], [1, 2j])
    assert np.array_equal(KNOWN["802.11n, 2 streams on 3"].at([1, 2j, 3, 4]), np.c_[block, [3, 4]])
    assert np.array_equal(KNOWN["802.11n, 2 streams on 4"].at([1, 2j, 1, 2j]), np.c_[block, block])
    assert np.array_equal(KNOWN["802.11n, 3 streams on 4"].at([1, 2j, 3, 4, 5, 6]), np.c_[block, [3, 4], [5, 6]])


def test_weighted_designs_have_their_types():
    assert weights(KNOWN["Baumert–Hall array"]) == {(3, 3, 3, 3)}
    assert weights(KNOWN["OD(12; 1, 1, 5, 5)"]) == {(1, 1, 5, 5)}
    assert weights(KNOWN["OD(4; 1, 1, 2)"]) == {(1, 1, 2)}
    assert np.array_equal(KNOWN["OD(4; 1, 1, 2)"].at([1, 2, 3]), KNOWN["Quaternions"].at([1, 2, 3, 3]))


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("GOLDEN code", ["Golden code"]),
        ("[15, 5, 10]", ["Maximal rate, 5 antennas"]),
        ("8 × 3", ["Tarokh's G3"]),
        ("rate 2/3", ["Maximal rate, 5 antennas", "Maximal rate, 6 antennas"]),
        ("3/4 3 antennas", ["Maximal rate, 3 antennas", "Tarokh's H3"]),
        ("lte rate 1 2x2", ["LTE, 2 ports"]),
        ("baumert-hall", ["Baumert–Hall array"]),
        ("OD(12; 1, 1, 5, 5)", ["OD(12; 1, 1, 5, 5)"]),
        ("rate 7/0", []),
        ("stacked alamouti", ["Double Alamouti", "Stacked Alamouti"]),
        ("Sezgin", ["Double Alamouti"]),
        ("Kan and Shen", ["Maximal rate, 8 antennas"]),
        ("Lu, Fu, Xia, closed-form", ["Maximal rate, 4 antennas", "Maximal rate, 8 antennas"]),
        ("Adams", [f"Maximal rate, {n} antennas" for n in range(3, 9)]),
        ("Su and Xia, rotation", ["Jafarkhani's code, rotated"]),
        ("Tirkkonen rate 2", ["Silver code"]),
    ],
)
def test_the_search(query, names):
    assert [x.name for x in known_designs() if x.answers_to(query)] == names


def test_every_design_is_found_by_its_own_name():
    assert all(x.answers_to(x.name) and x.answers_to("") for x in known_designs())


def test_the_silver_code_is_quicker_to_decode_than_the_golden():
    silver, golden = (cod.measure(KNOWN[name]).decoding_exponent for name in ("Silver code", "Golden code"))
    assert (silver, golden) == (2, 2.5)
