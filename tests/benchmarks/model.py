"""The mathematics. Each figure is a median over designs made afresh, so that no cache answers."""

import resource
import tracemalloc
from functools import partial
from statistics import median

import numpy as np

import cod_explorer as cod
from tests.benchmarks.common import exact_dense, growth, ms, ratio, timed


def product():
    a, b = np.random.default_rng(0).standard_normal((2, 1024, 2048)).view(complex)
    return median(timed(lambda: a @ b) for _ in range(7))


def analyse(design, wanted):
    assert cod.check(design).orthogonal
    result = cod.decompose(design)
    assert (result.n1, result.n2) == wanted and result.residual < 1e-12


def exact():
    import sympy

    designs = [exact_dense(5, seed) for seed in range(5)]
    ours = median(timed(partial(cod.check, design)) for design in designs)
    assert all(cod.check(design).orthogonal and cod.check(design).exact for design in designs)

    def symbolic(r, c):
        return sum(
            sum(sympy.Rational(x, value.den) * sympy.sqrt(root) for root, x in value.parts)
            * (sympy.conjugate(sympy.Symbol(name)) if star else sympy.Symbol(name))
            for (name, star), value in designs[0].entry(r, c).items()
        )

    matrix = sympy.Matrix(16, 16, symbolic)
    theirs = timed(lambda: (matrix.H * matrix).expand())
    yield (
        "exact check, dense 16×16, k = 5, with √2",
        ms(ours),
        ms(theirs),
        f"{theirs / ours:,.0f}× faster",
        "≥ 200",
        theirs >= 200 * ours,
    )


def dense():
    for k, blocks, most in ((9, (3, 1), 5), (2, (300, 212), 10)):
        times = [
            timed(partial(analyse, cod.scramble(cod.canonical(k, *blocks), seed), blocks)) for seed in range(3)
        ]
        yield ratio(f"check and decompose, dense n = 1024, k = {k}", median(times), product(), most, " products")
    design = cod.scramble(cod.canonical(9, 3, 1), 9)
    own = design.store.array.nbytes
    tracemalloc.start()
    analyse(design, (3, 1))
    peak = own + tracemalloc.get_traced_memory()[1]
    yield (
        "memory for k = 9, the design included",
        f"{peak / 1e6:.0f} MB",
        f"{own / 1e6:.0f} MB",
        f"{peak / own:.2f}×",
        "≤ 2",
        peak <= 2 * own,
    )


def sparse():
    times = {
        k: median(
            timed(partial(analyse, cod.scramble(cod.canonical(k), seed, signed=True), (1, 0))) for seed in range(5)
        )
        for k in (13, 17)
    }
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    yield ratio("check and decompose, sparse n = 65,536, k = 17", times[17], product(), 5, " products")
    yield (
        "peak memory of that process, generating included",
        f"{peak / 1e6:.0f} MB",
        "",
        "",
        "< 500 MB",
        peak < 500e6,
    )
    yield growth("time per nonzero entry, k = 17 against k = 13", *(times[k] / (k << (k - 1)) for k in (17, 13)))
