"""The verdict that rests on U and V, against the expansion of OᴴO."""

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.model.construct.families import Request
from cod_explorer.model.core.store import floats
from cod_explorer.model.verify.unitary_proof import unitary_proof

REQUESTS = [
    Request("cod", 6, 1, 1, "unitary"),
    Request("cod", 4, 5, 4, "unitary", 2),
    Request("hod", 9, 5, 0, "unitary"),
]


def largest_error(design, scale):
    """By the real variables' matrices E, for which E_sᴴ E_t + E_tᴴ E_s is 2cI or 0."""
    units = (1, 1j) if design.kind == "COD" else (1,)
    e = [np.asarray(design.at(unit * point)) for point in np.eye(design.size[2]) for unit in units]
    identity = 2 * scale * np.eye(design.shape[1])
    errors = (a.conj().T @ b + b.conj().T @ a - identity * (a is b) for a in e for b in e)
    return max(np.abs(error).max() for error in errors)


def disturbed(design, size, seed, everywhere=False):
    rng, stack = np.random.default_rng(seed), design.store.stack().copy()
    if everywhere:
        stack += size * rng.standard_normal(stack.shape)
    else:
        stack[tuple(rng.integers(stack.shape))] += size
    return design.but(store=floats(stack))


@pytest.mark.parametrize("wanted", REQUESTS)
def test_it_gives_the_scale_and_the_class(wanted):
    design = wanted.build()
    design = design.but(store=floats(3 * design.store.stack()))
    report, result = cod.check(design), cod.decompose(design)
    assert (report.verdict, report.evidence, report.scale) == ("orthogonal", "decomposition", 9)
    assert (result.n1, result.n2) == (wanted.n1, wanted.n2)
    point = design.random_point(np.random.default_rng(1))
    assert np.allclose(3 * result.u @ result.blocks.at(point) @ result.v, design.at(point), rtol=0, atol=1e-12)


@pytest.mark.parametrize("wanted", REQUESTS)
def test_its_bound_covers_the_true_error(wanted):
    design = disturbed(wanted.build(), 1e-14, 0, everywhere=True)
    proof = unitary_proof(design)
    assert 1e-14 < largest_error(design, proof.scale) < 2 * proof.largest_error


@pytest.mark.parametrize("size", [1e-12, 1e-11, 1e-10, 3e-9, 1e-6, 1])
def test_one_wrong_coefficient_is_judged_as_by_the_expansion(size, monkeypatch):
    designs = [disturbed(wanted.build(), size, seed) for seed, wanted in enumerate(REQUESTS)]
    verdicts = [cod.check(design).verdict for design in designs]
    monkeypatch.setattr("cod_explorer.model.verify.as_written.unitary_proof", lambda design: None)
    assert verdicts == [cod.check(design.but()).verdict for design in designs]
    assert set(verdicts) == {"orthogonal" if size <= 1e-10 else "not-orthogonal"}
