"""Whether reading and writing grow linearly."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import cod_explorer as cod
from tests.benchmarks.common import growth, timed


def per_entry(suffix, k):
    design, entries = (
        cod.scramble(cod.canonical(k), k, signed=True),
        4 ** (k - 1) if suffix == "tex" else k << k - 1,
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"a.{suffix}")
        steps = partial(cod.save, design, path), partial(cod.load, path)
        return [median(timed(step) for _ in range(3)) / entries for step in steps]


def linear():
    for suffix, what, ks in (("json", "JSON per nonzero entry", (17, 13)), ("tex", "LaTeX per cell", (11, 9))):
        for verb, large, small in zip(("saving", "loading"), *(per_entry(suffix, k) for k in ks)):
            yield growth(f"{verb} {what}, k = {ks[0]} against k = {ks[1]}", large, small)
