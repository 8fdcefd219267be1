"""`check` on designs with several typos."""

from pathlib import Path

import pytest

import cod_explorer as cod
from tests.model.test_joint_repairs import TWO_TYPOS

ANTENNAS_AS_ROWS = "[z1 -z2' -z3' 0; z2 z1' 0 -z3'; z3 0 z1' -w]"


@pytest.fixture
def check(run):
    def check(text, *flags):
        Path("design.m").write_text(text, "utf-8")
        return run("check", "design.m", *flags)

    return check


def test_the_cells_of_a_repair_are_named(check):
    status, facts = check(TWO_TYPOS, "--json")
    assert (status, facts["repairs"], facts["joint_repairs_transposed"]) == (1, [], False)
    assert facts["joint_repairs"] == [
        [{"row": 3, "column": 4, "entry": "-z2"}, {"row": 6, "column": 5, "entry": "z2*"}]
    ]
    words = check(TWO_TYPOS).said
    assert "Changing 2 cells repairs it: row 3, column 4 to −z₂; row 6, column 5 to z₂*." in words
    assert "quasi-orthogonal" not in words


def test_a_repair_of_the_transpose_says_so(check):
    facts = check(ANTENNAS_AS_ROWS, "--json").said
    assert facts["joint_repairs"] == [[{"row": 3, "column": 4, "entry": "z2*"}]]
    assert facts["joint_repairs_transposed"]
    words = check(ANTENNAS_AS_ROWS).said
    assert "Changing 1 cell and then transposing repairs it: row 3, column 4 to z₂*. That removes w." in words


def test_there_is_no_joint_repair_where_fewer_cells_will_do(check):
    facts = check("[a b; b' a']", "--json").said
    assert facts["repairs"] and facts["joint_repairs"] == []
    facts = check(cod.to_text(cod.canonical(3), "txt"), "--json").said
    assert (facts["verdict"], facts["joint_repairs"]) == ("orthogonal", [])


def test_a_single_cell_that_only_the_joint_search_finds_is_a_plain_repair(check, monkeypatch):
    for module in ("diagnosis", "joint_repairs"):
        monkeypatch.setattr(f"cod_explorer.model.verify.{module}.repairs", lambda design: [])
    facts = check(TWO_TYPOS.replace("z2   z1 ", "z2'  z1 "), "--json").said
    assert (facts["repairs"], facts["joint_repairs"]) == ([{"row": 3, "column": 4, "entry": "-z2"}], [])
