"""Sentences show the difference that they are about, in numbers that can be read."""

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.gallery import recognition
from cod_explorer.model.core.phrases import figure
from cod_explorer.model.verify.diagnosis import diagnose
from cod_explorer.wording import describe_remedies, describe_verdict
from tests.oracles import SAMPLES, tarokh_h3


def said(text):
    design = cod.parse(text)
    report, diagnosis = cod.check(design), diagnose(design)
    lines = [describe_verdict.headline(design, report), *describe_verdict.findings(design, report)]
    lines += describe_verdict.wrong_entries(design, report, 5)
    advice = [describe_remedies.advice(fix, diagnosis) for fix in diagnosis.fixes]
    return "\n".join(lines + advice + describe_remedies.couplings(design, diagnosis))


def stacked(count, more):
    return "[" + "; ".join(f"x{i} 0; 0 x{i}" for i in range(1, count + 1)) + f"; {more}]"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("[1.000001*z1 z2; -z2' z1']", "length 1.000002·|z₁|² + |z₂|², not |z₁|² + |z₂|²."),
        ("[1.000001*z1 z2; -z2' z1']", "is 2e-6, which is 2e-6 times the scale"),
        ("[0.300001*z1 0.300000*z2; -0.300000*z2' 0.300000*z1']", "0.090001·|z₁|² + 0.09·|z₂|², not 0.09·"),
        ("[0.123457*z1 0.123457*z2; 0.123457*z2' 0.123457*z1']", "column 1 to −0.123457·z₂*"),
        (tarokh_h3("0.7072"), "are 1, 1, 1.0003."),
        (
            tarokh_h3("0.7071"),
            "It is weighted as written. In every column the weights of z₁, z₂, z₃ are 1, 1, 0.9",
        ),
        ("1.0000001*[z1 z2; -z2' z1']", "with scale 1.0000002, numerically"),
        (stacked(13, "x13 0; x1 x2"), "+ 2·x₁₃² + …, not"),
        (stacked(13, "x13 0"), "x₁₃ are: 1, 1, 1, 1, 1, 1, 1, 2 in column 1"),
        ("[z1 z2; -z2' z1'; 0.999*z1 0.999*z2]", "about as large as the scale"),
        ("[z1 z2; -z2' z1'; 0.5*z1 0.5*z2]", "25% of the scale"),
        ("(sqrt(2)-1)^30*[z1 z2; -z2' z1']", "with scale ≈1.08e-23\n"),
        ("(sqrt(2)-1)*[z1 z2; -z2' z1']", "with scale 3 − 2√2\n"),
        ("[z1 z2/1000000000; -z2'/1000000000 z1']", "are 1, ≈1e-18."),
        ("[z1 z2; 0.7071*z3 0.7071*z3; 1/sqrt(2)*z3 -0.7071*z3; -z2' z1'; 0.3*z4 0; 0 0.3*z4]", "1, 1, 1, 0.09."),
        ("[z1 0; 0 2*z1]", "The weight of z₁ is: 1 in column 1; 4 in column 2."),
        (tarokh_h3("0.7071"), "Its decimals match exact values: 0.7071 → 1/√2."),
    ],
)
def test_sentences(text, wanted):
    assert wanted in said(text)


def test_only_a_numerical_headline_says_so():
    assert "numerical" in said("0.9*[z1; z2]") and "numerical" in said("[0.9*z1 z2; z2 z1]")
    assert "numerical" not in said("9/10*[z1; z2]")


@pytest.mark.parametrize("text", [tarokh_h3("0.7171"), tarokh_h3("0.7071").replace("0.7071", "0.7171", 1)])
def test_a_typo_is_not_snapped_to_some_root_near_it(text):
    assert "snap" not in diagnose(cod.parse(text)).remedies


@pytest.mark.parametrize(
    ("number", "text"), [(0, "0"), (99.6, "100"), (0.012345, "0.012"), (2e-6, "2e-6"), (1.04e10, "1e10")]
)
def test_figures(number, text):
    assert figure(number) == text


def test_a_comparison_says_when_it_speaks_of_the_numbers_as_written():
    found = cod.compare(cod.parse("[0.9*z1 z2; z2' z1']"), cod.canonical(2))
    assert found.reason == "As written, the second is orthogonal and the first is not."
    found = cod.compare(cod.parse("1000001/1000000*[z1; z2]"), cod.parse("[z1; z2]"))
    assert found.reason.startswith("The scales differ: 1.000002 and 1.")


def test_two_caveats_share_their_brackets():
    found = recognition.matches(cod.parse("0.9*" + tarokh_h3("0.7071")))
    assert found == ["Tarokh's H3 (up to a factor, and to the digits given)"]


@pytest.mark.parametrize("point", [["a", "b"], [[1, 2], [3]], None, [1, None], {"z1": 1}, [10**400, 1], "12"])
def test_a_point_that_is_none(point):
    with pytest.raises(cod.DesignError, match="point"):
        cod.canonical(2).at(point)


def test_a_point_of_the_wrong_length():
    with pytest.raises(cod.DesignError, match=r"has 2 variables, but the point has 1 value\."):
        cod.canonical(2).at(np.ones(1))


LTE = "[z1 0 z2 0; -z2' 0 z1' 0; 0 z3 0 z4; 0 -z4' 0 z3']"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("[a b c c; -b a c -c; -c -c a b; -c c -b a]", "Weighted orthogonal design: OD(4; 1, 1, 2)"),
        ("[a 2*b; -2*b a]", "Weighted: a [2, 2, 2] design"),  # an OD(n; …) has no coefficient 2
        ("[a a; a -a]", "Combinatorialists write OD(2; 2)."),
        (LTE, "Orthogonal columns that lack some variables"),
        (LTE, "columns 1, 3 hold z₁, z₂; columns 2, 4 hold z₃, z₄."),
    ],
)
def test_designs_with_orthogonal_columns_are_named_for_what_they_are(text, wanted):
    assert wanted in said(text)


def test_quasi_orthogonal_is_said_only_if_the_variables_fall_into_groups():
    jafarkhani = cod.load(SAMPLES / "jafarkhani.md")
    for design in (jafarkhani, cod.scramble(jafarkhani, seed=1)):  # the second has no groups of columns
        assert "quasi-orthogonal: its variables fall into the groups" in said(cod.to_text(design, "m"))
    assert "quasi" not in said("[a b 0; b a 0; a+b a-b 0; 0 0 a; 0 0 b]") + said(LTE)


def test_a_missing_conjugate_is_likelier_than_real_variables():
    fixes = diagnose(cod.load(SAMPLES / "one_typo_8x8.tex")).fixes
    assert fixes[0].cell == (5, 3) and fixes[-1] == "real"
    assert diagnose(cod.parse("[a b; -b a]", "cod")).fixes[0] == "real"


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("[a b; c d]", "COD", "2 × 2 in 4 complex variables"),
        ("[a 1i*a; a a; a 0]", "HOD", "3 × 2 in 1 real variable"),
        ("[a b; b a]", "OD", "2 × 2 in 2 real variables"),
    ],
)
def test_a_design_that_is_not_orthogonal_is_not_called_a_cod(text, kind, words):
    design = cod.parse(text, kind)
    assert not cod.check(design) and design.size_in_words == words
    assert repr(design) == f"<Design: {words.replace('×', 'x')}>"
