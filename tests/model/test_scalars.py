import cmath
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import cod_explorer as cod
from cod_explorer.model.core.exact_arrays import Exact, as_complex
from cod_explorer.model.core.roots import recognised, sums_to_try
from cod_explorer.model.core.scalars import ONE, Surd
from tests import oracles

surds = st.builds(
    Surd,
    st.dictionaries(st.sampled_from([1, -1, 2, -2, 3, 6, -15, 10]), st.integers(-9, 9), max_size=4),
    st.integers(1, 9),
)


def symbolic(x):
    return sum(sympy.Rational(c, x.den) * sympy.sqrt(r) for r, c in x.parts)


@given(surds, surds)
def test_arithmetic_agrees_with_sympy(a, b):
    assert (
        sympy.expand(symbolic(a * b + a.conjugate()) - symbolic(a) * symbolic(b) - sympy.conjugate(symbolic(a)))
        == 0
    )


@given(surds)
def test_inverse(a):
    assume(a)
    assert a * a.inverse() == ONE


@pytest.mark.parametrize(
    ("square", "exact"),
    [
        (Surd.of(Fraction(-9, 8)), True),
        (Surd({1: 3, 2: -2}), True),
        (Surd({-1: 1}), True),
        (Surd.of(2 * 1_000_003**2), True),
        (Surd({1: 2, 2: 1}), False),
    ],
)
def test_square_roots(square, exact):
    root = square.sqrt()
    assert root.exact == exact
    assert complex(root) == pytest.approx(cmath.sqrt(complex(square)))


def test_exact_arrays_move_to_python_integers_before_they_overflow():
    value = Surd({1: 3**30, 2: 1}, 7)
    matrix = Exact.of([value])[np.zeros((2, 2), int)]
    cube = matrix @ matrix @ matrix
    assert cube.item((0, 1)) == value * value * value * Surd.of(4)
    assert as_complex(cube)[0, 0] == pytest.approx(4 * complex(value) ** 3)


@pytest.mark.parametrize("power", [12, 30, 60])
def test_cancelling_roots_convert_at_full_precision(power):
    design = cod.parse(f"(sqrt(2)-1)^{power}*[z1 z2; -z2' z1']")
    factor = (1 + 2**0.5) ** -power
    assert cod.check(design).scale == pytest.approx(factor**2, rel=1e-13, abs=0)
    assert design.at([1, 0])[0, 0] == pytest.approx(factor, rel=1e-13, abs=0)
    hidden = cod.scramble(design, seed=1, hadamard=True)
    found = cod.decompose(hidden)
    assert (found.n1, found.n2) == (1, 0) and oracles.decomposition_error(hidden, found) < 1e-12 * factor
    weights = cod.check(cod.parse(f"[z1; (sqrt(2)-1)^{power}*z2]")).weights
    assert weights[0, 1] == pytest.approx(factor**2, rel=1e-13, abs=0)


@given(st.integers(-400, 400), st.integers(1, 64))
def test_the_root_of_a_fraction_is_recognised_from_ten_digits(a, b):
    root = Surd.of(Fraction(abs(a), b)).sqrt() * Surd.of(-1 if a < 0 else 1)
    assert recognised(round(complex(root).real, 10), 1e-10, 64, None) == root


def test_a_sum_is_recognised_only_if_sums_are_tried():
    sums = sums_to_try(denominators=[1, 2], multiples=[1, -1])
    assert recognised(1.618034, 1e-6, 64, sums) == Surd({1: 1, 5: 1}, 2)
    assert recognised(1.618034, 1e-6, 64, None) is recognised(np.pi, 1e-6, 64, sums) is None


@pytest.mark.parametrize("bits", [8, 10, 11, 12, 13, 24, 25, 26, 27, 40])
def test_exact_products_stay_exact_where_each_type_of_float_runs_out(bits):
    a, b = np.random.default_rng(bits).integers(2**bits - 9, 2**bits, size=(2, 3, 3))
    product = Exact({1: a}) @ Exact({1: b})
    assert product.parts[1].tolist() == (a.astype(object) @ b.astype(object)).tolist()
