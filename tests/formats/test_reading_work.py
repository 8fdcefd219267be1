"""The short cuts that keep reading quick must not change what is read."""

import gc
import random
from types import SimpleNamespace

import pytest

import cod_explorer as cod
from cod_explorer.formats.reading.parsing import matlab, matlab_syntax
from cod_explorer.formats.reading.separators import cut, pieces, words_of


@pytest.mark.parametrize("separator", [",", "[,;]", r"\s+", r"\s{2,}|\t", r"(?<=[\w:.,])\s+(?=[^\W\d])"])
def test_a_plain_split_agrees_with_counting_brackets(separator):
    rng = random.Random(0)
    for _ in range(2000):
        text = "".join(rng.choices([*"ab1,; \t\xa0([{)]}", "f(x)", "  "], k=rng.randrange(9)))
        assert cut(text, separator) == [piece.strip() for _, piece in pieces(text, separator)]
        assert words_of(text) == [piece.strip() for _, piece in pieces(text, r"\s+") if piece]


@pytest.mark.parametrize("repeats", [1, 40])
def test_a_chain_of_targets_sets_each(repeats):
    text = "X = np.array([[a, b], [-b, a]])\n" + "X[0, 0] = X[1, 1] = " * repeats + "c\n"
    assert cod.parse(text) == cod.parse("[c b; -b c]")


@pytest.mark.parametrize("is_running", [True, False])
def test_a_refused_text_leaves_the_garbage_collector_as_it_was(is_running):
    was_running = gc.isenabled()
    (gc.enable if is_running else gc.disable)()
    try:
        with pytest.raises(cod.DesignError):
            cod.parse("[a b; c]")
        assert gc.isenabled() == is_running
    finally:
        (gc.enable if was_running else gc.disable)()


def test_a_chain_of_targets_takes_one_value():
    text = "import numpy as np\nP = np.array([[a, b], [c, d]])\nP[0] = P[1] = P[0] + P[1]\n"
    assert cod.parse(text) == cod.parse("[a+c b+d; a+c b+d]")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("P = [real(a) a];\n" + "P = " * 40 + "P(P);", "subscript|index"),
        ("v = [a b];\nX = [v(1" + ", 1" * 70 + ") b; -b a];", "71 indices"),
        ("import numpy as np\nX = np.array([10**6 * [a, b, c, d], [a, b]])", "cells fit"),
    ],
    ids=["a name that doubles", "many indices", "a repeated list"],
)
def test_what_grows_without_bound_is_refused(text, cause):
    with pytest.raises(cod.DesignError, match=cause):
        cod.parse(text)


LONG_RUNS = {  # Each would take many minutes if some step were quadratic in it.
    "blank lines": ("\n" * 200_000, "r"),
    "comments": ("// a\n" * 40_000, "c"),
    "one word": ("a" * 300_000, "r"),
    "signs without operands": ("-;" * 20_000, "matlab"),
}


@pytest.mark.parametrize(("run", "language"), LONG_RUNS.values(), ids=LONG_RUNS)
def test_a_long_run_before_the_matrix_is_passed_over(run, language):
    matrix = {"r": "rbind(c(a, b), c(-b, a))", "c": "{{a, b}, {-b, a}};", "matlab": "[a b; -b a];"}[language]
    assert cod.parse(f"w = 1;\n{run}\nX = {matrix}", language=language) == cod.parse("[a b; -b a]")


@pytest.mark.parametrize(
    "text",
    [
        "import numpy as np\nw = ('é', " + "0, " * 100_000 + ")\nX = np.array([[a, b], [-b, a]])",
        "$ mat(a, b; -b, a) $ $ vec(" + "c" * 300_000 + ") $",
        "{|\n| a || b\n|-\n| -b || a\n|}\n{|\n| " + "c=" * 200 + "\n|}",
        r"\pmatrix{a & b \cr -b & a}" + "\n" + " " * 20_000 + "$",
    ],
    ids=["a long line beyond ASCII", "a long word in Typst", "attributes in a wiki", "an indented line of LaTeX"],
)
def test_a_long_run_beside_the_matrix_is_passed_over(text):
    assert cod.parse(text, matrix=1) == cod.parse("[a b; -b a]")


def test_the_part_of_a_program_that_the_parser_reached_is_not_taken_for_the_whole(monkeypatch):
    text = "X = [a b; -b a];\n" + "w = 1;\n" * 500 + "X = X.';\n"
    assert len(matlab.parse(text, forgiving=True).statements) == 502
    monkeypatch.setattr(matlab_syntax, "_BASE_SECONDS", -1.0)
    assert matlab.parse(text, forgiving=True) is None


def test_an_interrupt_inside_the_parser_stays_one(monkeypatch):
    readings = iter([0.0, 0.0])

    def clock():
        if (reading := next(readings, None)) is None:
            raise KeyboardInterrupt
        return reading

    monkeypatch.setattr(matlab_syntax, "time", SimpleNamespace(thread_time=clock))
    with pytest.raises(KeyboardInterrupt):
        matlab.parse("w = 1;\n" * 500, forgiving=True)
