"""The comparison sees each sort of loss, and excuses only what is known to have been wrong."""

import re
import shutil
import signal
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import cod_explorer as cod
from tests.releases import random_texts
from tests.releases.comparison import CORRECTIONS, KNOWN_WRONG, Difference, agree, compare, is_matrix
from tests.releases.installation import ROOT
from tests.releases.texts import Case
from tests.releases.worker import answer, answer_within, value_of


def reading(text):
    return answer(cod, {"text": text, "path": "", "choices": {}})


@pytest.mark.parametrize(
    "other",
    [
        "[a b; b' a']",
        "[a -b'; b a']",
        "[a c; -c' a']",
        "[a b; -b a]",
        "[a b; -b' a'; 0 0]",
        "[a b; -b'",
        "[a b; -b' 1.0*a']",
    ],
)
def test_any_other_reading_is_a_difference(other):
    then = reading("[a b; -b' a']")
    assert agree(then, reading("{{a, b}, {-Conjugate[b], Conjugate[a]}}"))
    assert not agree(then, reading(other))


def test_a_random_text_is_corrected_only_if_the_release_was_wrong():
    case = Case("[a b]", meant=np.array([[value_of("a"), value_of("b")]]))
    right, wrong, other, refused = (reading(f"% kind: COD\n{x}") for x in ("[a b]", "[a -b]", "[b a]", "[a"))
    pairs = [(wrong, right), (wrong, refused), (wrong, other), (right, wrong), (right, refused)]
    reasons = [Difference(case, then, now).reason("b4b7a1f") for then, now in pairs]
    assert reasons == [KNOWN_WRONG, KNOWN_WRONG, None, None, None]


def test_a_listed_correction_holds_for_one_release_and_one_outcome():
    case = Case("X = [a b; -b a]; X = X / 2;")
    difference = Difference(case, reading("[a b; -b a]"), reading(case.text))
    assert difference.reason("b4b7a1f") in [x["reason"] for x in CORRECTIONS]
    assert difference.reason("e27229c") is None
    assert replace(difference, now=reading("[a")).reason("b4b7a1f") is None


def test_a_checkout_that_has_lost_a_spelling_is_caught(tmp_path):
    shutil.copytree(ROOT / "cod_explorer", tmp_path / "cod_explorer", ignore=shutil.ignore_patterns("__pycache__"))
    with open(tmp_path / "cod_explorer" / "__init__.py", "a", encoding="utf-8") as file:
        file.write("\n_parse = __getattr__('parse')\nparse = lambda text: _parse(text.replace('conj', 'lost'))\n")
    cases = [Case("[a b; -b' a']"), Case("[conj(a) b; b a]"), Case("[a")]
    read, differences = compare(ROOT, tmp_path, cases)
    assert (read, [x.case for x in differences]) == (2, [cases[1]])


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="Windows has no timer of processor time.")
def test_a_release_that_hangs_has_not_read_the_text():
    release = SimpleNamespace(parse=re.compile("(a+)+b").match, DesignError=cod.DesignError)
    found = answer_within(0.01, release, {"text": "a" * 80, "path": "", "choices": {}})
    assert found["refusal"] == "It took more than 0.01 s."


def test_random_matrices_are_read_as_meant_or_refused():
    cases = [random_texts.framed_matrix(seed) for seed in range(400)]
    read = [(case, now) for case in cases if "refusal" not in (now := reading(case.text))]
    wrong = [case.text for case, now in read if not is_matrix(now, case.meant)]
    assert wrong == [] and len(read) > 300
