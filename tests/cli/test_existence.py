import json
import subprocess
import sys
from pathlib import Path

import pytest

import cod_explorer as cod
from cod_explorer.model.construct.found_designs import shipped
from tests.oracles import failing_pairs

pytestmark = pytest.mark.usefixtures("step_clock")


def test_search(run):
    status, facts = run("search cod 7 4 4 --seconds 100 --seed 1 --json -o found.tex")
    assert status == 0 and facts["starts"] >= 1
    assert facts.items() >= {"found": True, "exact": True, "without_linear_combinations": True}.items()
    assert cod.load("found.tex").size == (7, 4, 4) and failing_pairs(cod.load("found.tex")) == []


def test_a_failed_search_writes_only_the_miss(run):
    status, text = run("search cod 14 5 10 --seconds 0.2 -o found.json --nearest miss.npz")
    assert status == 1 and text.startswith("Not found in ") and "The nearest was" in text
    assert not Path("found.json").exists() and not cod.check(cod.load("miss.npz"))


def test_sizes_that_are_not_searched(run):
    status, facts = run("search cod 6 5 3 --json -o found.json")
    assert (status, facts["found"], facts["starts"]) == (1, False, 0) and "Hopf" in facts["reason"]
    for wrong, words in [("200 4 4", "128 rows"), ("0 4 4", "at least 1"), ("4 3 3 --seconds nan", "seconds")]:
        status, text = run(f"search cod {wrong} -o found.json")
        assert status == 2 and words in text
    assert run("search cod 14 5 10 --seconds 1000 -o found.xyz")[0] == 2


def test_exists(run):
    assert run("exists od 26 12 12 --json -o a.json")[1]["searched"] and cod.load("a.json").size == (26, 12, 12)
    assert [run(f"exists cod {size}")[0] for size in ("7 4 4", "3 2 3", "14 5 10")] == [0, 1, 1]
    assert run("generate low-delay 9 -o b.json")[0] == 0 and cod.load("b.json").size == (16, 9, 8)


def test_complete(run):
    cod.save(cod.max_rate(3), "a.json")
    assert run("complete a.json --add column --seconds 100 -o b.json")[0] == 0
    assert cod.load("b.json").size == (4, 4, 3) and failing_pairs(cod.load("b.json")) == []
    assert run("complete a.json --cell 1,1 --cell 2,2 --json")[1]["unique"]
    status, facts = run("complete a.json --add variable --json")
    assert (status, facts["status"]) == (1, "ruled out")
    assert run("complete a.json --cell 9,1")[0] == 2


@pytest.mark.parametrize("found", shipped(), ids=lambda found: str(found.size))
def test_a_shipped_design_is_exact_and_its_command_names_its_size(found):
    design = found.build()
    assert (list(design.size), design.exact, failing_pairs(design)) == (found.size, True, [])
    assert found.command.startswith(f"cod-explorer search {found.kind.lower()} {' '.join(map(str, found.size))} ")


def test_the_command_of_a_shipped_design_finds_one_again(run):
    found = shipped()[0]
    assert run(found.command.removeprefix("cod-explorer ") + " --seconds 100")[0] == 0
    assert list(cod.load("found.json").size) == found.size and failing_pairs(cod.load("found.json")) == []


def test_a_search_ends_by_the_real_clock_with_any_number_of_threads():
    command = "-m cod_explorer search cod 24 6 16 --seconds 0.3 --threads 256 --json"
    facts = json.loads(subprocess.run([sys.executable, *command.split()], capture_output=True).stdout)
    assert facts["status"] == "not found" and facts["seconds"] >= 0.3
