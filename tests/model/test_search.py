import threading
from functools import partial
from itertools import islice

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import cod_explorer as cod
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Kind
from cod_explorer.model.core.errors import TooLarge
from cod_explorer.model.search import polish, sizes, starts
from cod_explorer.model.search.batches import Multistart
from cod_explorer.model.search.outcome import Effort, Outcome
from cod_explorer.model.search.residual import AnyScale, Residual, flat, numerical_design, packed
from cod_explorer.model.search.size_table import Standing, known, size_table
from cod_explorer.model.search.sizes import search, searching
from cod_explorer.wording import describe_search
from tests.oracles import e_matrices, failing_pairs

pytestmark = pytest.mark.usefixtures("step_clock")
PATIENT = 600  # seconds of that clock


def residual_of(design):
    """By the definition, on the matrices of the real variables."""
    e = e_matrices(design)
    one = np.eye(design.shape[1])
    pairs = [
        a.conj().T @ b + b.conj().T @ a - 2 * (i == j) * one for i, a in enumerate(e) for j, b in enumerate(e)
    ]
    return np.linalg.norm(pairs)


@pytest.mark.parametrize(("kind", "k"), [(Kind.COD, 3), (Kind.HOD, 4), (Kind.HOD, 5), (Kind.OD, 3)])
def test_every_family_of_starts_measures_the_residual_of_its_design(kind, k):
    for batch in islice(starts.schedule(kind, 6, 4, k), 12):
        points = batch.draw(np.random.default_rng(0))
        for point, square in zip(points, batch.objective(points)[0]):
            design = numerical_design(kind, batch.coefficients(point))
            assert design.size == (6, 4, k) and square**0.5 == pytest.approx(residual_of(design), rel=1e-5)


@pytest.mark.parametrize("family", [Residual, AnyScale])
def test_the_gradient_against_a_difference(family):
    w, d = np.random.default_rng(1).standard_normal((2, 1, 1, 5, 24)).view(complex)
    residual, h = family.of(Kind.COD, 3, 2), 1e-6
    slope = (residual(w + h * d)[0] - residual(w - h * d)[0]) / (2 * h)
    assert slope == pytest.approx(8 * np.vecdot(flat(residual(w)[1]), flat(d)))


@pytest.mark.parametrize(
    ("kind", "size"), [("COD", (15, 5, 10)), ("OD", (16, 10, 10)), ("COD", (11, 5, 5)), ("COD", (26, 6, 15))]
)
def test_designs_come_out_with_plain_entries(kind, size):
    result = search(kind, *size, seconds=PATIENT)
    design = result.design
    assert (result.found, result.exact, result.without_linear_combinations) == (True, True, True)
    assert (design.kind, design.size, failing_pairs(design)) == (kind, size, [])
    stack = design.store.stack()
    assert set(stack.ravel()) == {0, 1, -1} and np.abs(stack).sum(0).max() == 1


def test_complex_starts_lose_their_phases(monkeypatch):
    every = starts.schedule
    monkeypatch.setattr(sizes, "schedule", lambda *size: (x for x in every(*size) if x.family == starts.GENERAL))
    for seed in range(3):
        result = search("COD", 15, 5, 10, PATIENT, seed)
        assert set(result.design.store.stack().ravel()) == {0, 1, -1} and result.without_linear_combinations


def test_an_hod_in_an_odd_number_of_variables():
    result = search("hod", 4, 4, 5, seconds=PATIENT)
    assert (result.design.kind, result.exact, failing_pairs(result.design)) == ("HOD", True, [])


def test_a_design_stays_numerical_if_there_is_no_time_to_simplify(monkeypatch):
    monkeypatch.setattr(sizes, "_ATTEMPTS", 0)
    monkeypatch.setattr(sizes, "GRACE", -1)
    found = next(x for x in searching(Kind.COD, (4, 3, 3), Effort(PATIENT, 0, 1)) if x)
    result = sizes._simplified(found.stopped(), found.design, Effort(1e-9, 0, 1))
    assert (result.status, result.exact, result.without_linear_combinations) == ("found", False, False)
    assert residual_of(result.design) < 1e-11 < result.tolerance and "time ran out" in result.notes[0]
    assert "It is not exact" in describe_search.lines(result)[0]


def test_polishing_reaches_a_degenerate_solution():
    w = packed(Kind.COD, cod.exists("COD", 7, 4, 4).build().store.stack().real)
    w = w + 0.02 * np.random.default_rng(0).standard_normal(w.shape)
    residual = Residual.of(Kind.COD, 4, 4)
    assert polish.is_solution(residual, polish.polished(residual, w, np.ones(w.shape, bool)))


def test_the_seed_decides_and_not_the_threads():
    one, many = (search("COD", 11, 5, 5, PATIENT, seed=3, threads=threads) for threads in (1, 4))
    assert (one.design, one.starts, one.best.number) == (many.design, many.starts, many.best.number)


def test_a_failure_gives_the_nearest_miss_and_claims_nothing():
    result = search("COD", 14, 5, 10, seconds=0.3)
    assert (bool(result), result.status, result.design, result.exact) == (False, "not found", None, False)
    assert result.starts > 0 and result.residual == pytest.approx(residual_of(result.nearest), rel=1e-4)
    assert result.residual <= min(trace.residuals[-1] for trace in result.traces) + 1e-9
    assert "proves nothing: COD [14, 5, 10] may still exist" in " ".join(describe_search.lines(result))


def test_no_more_threads_are_started_than_there_are_cores():
    counts, before = [], threading.active_count()
    with progress.watched(lambda _: counts.append(threading.active_count() - before)):
        search("COD", 14, 5, 10, seconds=0.3, threads=256)
    assert 1 <= max(counts) <= 4


def test_the_threads_stop_in_time_while_the_one_that_started_them_is_held_up():
    over, counted, steps = threading.Semaphore(0), [], {}

    class Watched(Multistart):
        def _run_batch(self, batch, number):
            super()._run_batch(batch, number)
            steps[number] = len(batch.history)
            over.release()

    def hold_up(_):
        """Once 16 batches are queued, it waits until they are all over."""
        counted.append(None)
        for _ in range(16 * (len(counted) == 16)):
            assert over.acquire(timeout=PATIENT)

    race = Watched(partial(starts.schedule, Kind.COD, 14, 5, 10), seed=0, seconds=0.1, threads=4)
    with progress.watched(hold_up):
        list(race.run())
    assert len(steps) == 16 and steps.pop(0) and sum(steps.values()) <= 100 + 4  # each may finish its step


def test_a_start_is_made_however_short_the_time():
    assert search("COD", 14, 5, 10, seconds=1e-9).nearest.size == (14, 5, 10)


def test_a_near_start_that_fails_the_check_is_not_reported(monkeypatch):
    monkeypatch.setattr(sizes, "_ATTEMPTS", 0)
    monkeypatch.setattr(polish, "_NEWTON_STEPS", 0)
    result = search("COD", 4, 3, 3, seconds=0.3, threads=1)
    assert (result.found, result.status) == (False, "not found") and result.residual < 0.01


def test_polishing_keeps_to_the_time_and_says_so(monkeypatch):
    monkeypatch.setattr("cod_explorer.model.search.outcome.GRACE", 0)
    monkeypatch.setattr("cod_explorer.model.search.batches._TICK", PATIENT)  # so the first start runs to its end
    result = search("OD", 4, 2, 2, seconds=1e-9)
    assert result.status == "not found" and result.residual < 0.01 and "being polished" in result.notes[0]
    assert "does exist" in " ".join(describe_search.lines(result))


def test_a_search_that_is_stopped_while_it_polishes_says_so():
    polishing = next(x for x in searching(Kind.COD, (4, 3, 3), Effort(PATIENT, 0, 1)) if x.status == "polishing")
    words = " ".join(describe_search.lines(polishing.stopped()))
    assert "does exist" in words and "still being polished" in words


@pytest.mark.parametrize("size", [(3, 2, 3), (8, 8, 5), (10**6, 3, 10**6)])
def test_what_is_ruled_out_is_not_searched(size):
    result = search("COD", *size)
    assert (result.status, result.starts, result.reason) == ("ruled out", 0, cod.exists("COD", *size).reason)


@pytest.mark.parametrize(("size", "limit"), [((129, 2, 2), "128 rows"), ((112, 10, 65), "up to 640")])
def test_too_large_a_size_is_refused_with_the_limit(size, limit):
    with pytest.raises(TooLarge, match=limit):
        search("COD", *size)


@pytest.mark.parametrize(
    "wrong",
    [{"seconds": x} for x in (0, -1, float("nan"), float("inf"), "5")]
    + [{"seed": -1}, {"seed": 0.5}, {"threads": 0}, {"threads": 10**6}],
)
def test_bad_arguments(wrong):
    with pytest.raises(cod.DesignError, match="must be"):
        search("COD", 4, 3, 3, **wrong)


def test_cancelling_leaves_no_thread_and_no_limit():
    def cancel(fraction):
        raise progress.Cancelled

    with threadpool_limits(2, "blas"):
        before = set(threading.enumerate()), threadpool_info()
        with progress.watched(cancel), pytest.raises(progress.Cancelled):
            search("COD", 14, 5, 10, seconds=PATIENT)
        assert (set(threading.enumerate()), threadpool_info()) == before


@pytest.mark.parametrize(
    ("size", "words"),
    [((14, 5, 10), "a counterexample"), ((15, 5, 10), "needs none"), ((16, 9, 8), "does not show")],
)
def test_what_linear_combinations_say_of_the_conjecture(size, words):
    outcome = Outcome(Kind.COD, size, "found", cod.scramble(cod.max_rate(3), 1, hadamard=True), unique=True)
    assert words in describe_search.lines(outcome)[1]


@pytest.mark.parametrize(("kind", "n"), [(Kind.COD, 5), (Kind.HOD, 3), (Kind.OD, 12)])
def test_the_map_agrees_with_each_answer(kind, n):
    chart = size_table(kind, n, 27)
    assert all(x.status == cod.exists(kind, p, n, k).status for (p, k), x in chart.answers.items())
    top = [{chart.answers[p, k].status for p in chart.rows} for k in chart.variables[-2:]]
    assert top[0] != top[1] == {"ruled out"}
    assert kind is not Kind.OD or set(map(Standing.of, chart.answers.values())) == set(Standing)


def test_a_find_settles_the_sizes_that_can_be_cut_from_it(monkeypatch):
    find, unknown = cod.max_rate(5), cod.exists("COD", 14, 5, 10)
    monkeypatch.setattr("cod_explorer.model.search.size_table.exists", lambda *size: unknown)
    for size in [(15, 5, 10), (16, 4, 9)]:
        answer = known(Kind.COD, *size, [find])
        assert (Standing.of(answer), answer.build().size, failing_pairs(answer.build())) == (
            Standing.FOUND,
            size,
            [],
        )
    assert not any(known(Kind.COD, *size, [find]) for size in [(14, 5, 10), (15, 6, 10), (15, 5, 11)])
    assert not known(Kind.OD, 15, 5, 10, [find])
