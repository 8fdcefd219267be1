import numpy as np

import cod_explorer as cod
from cod_explorer.model.core import edits
from cod_explorer.model.core.scalars import Surd
from tests.disguises import undecided_pair
from tests.oracles import SAMPLES, e_matrices

H3 = SAMPLES / "tarokh_h3.m"


def test_compare_writes_u_v_and_r(run):
    usual = edits.scale(cod.max_rate(3), Surd.of(2))
    cod.save(usual, "usual.tex")
    assert run("compare", H3, "usual.tex")[0] == 1
    status, facts = run("compare", H3, "usual.tex", "--any-variables", "--json", "-o", "out.npz")
    assert (status, facts["equivalent"], facts["change"], facts["factor"], facts["residual"]) == (
        0,
        True,
        "rotation",
        0.5,
        0,
    )
    with np.load("out.npz") as found:
        rebuilt = facts["factor"] * found["U"] @ np.tensordot(found["R"], e_matrices(usual), 1) @ found["V"]
    assert np.allclose(rebuilt, e_matrices(cod.load(H3))) and len(facts["substitution"]) == 3


def test_undecided_is_null_with_status_1(run):
    for number, design in enumerate(undecided_pair(), 1):
        cod.save(design, f"{number}.json")
    status, facts = run("compare", "1.json", "2.json", "--any-variables", "--json")
    assert (status, facts["equivalent"], facts["change"]) == (1, None, None)


def test_identify(run):
    status, facts = run("identify", SAMPLES / "g3_antennas_as_rows.m", "--json")
    wanted = {"name": "Tarokh's G3", "change": "none", "factor": 1.0, "transposed": True}
    assert status == 0 and wanted.items() <= facts["matches"][0].items()
    lines = run("identify", H3)[1].splitlines()
    assert lines[0].startswith("Known as Tarokh's H3") and lines[lines.index("It also matches:") + 1].startswith(
        "Tarokh's H4"
    )
    status, text = run("identify", SAMPLES / "one_typo_8x8.tex")
    assert status == 1 and "matches none" in text


def test_simplify(run):
    status, facts = run("simplify", H3, "--json", "-o", "plain.m", "--witnesses", "proof.npz")
    assert (status, facts["exact"], facts["without_linear_combinations"]) == (0, True, True)
    with np.load("proof.npz") as found:
        rebuilt = found["U"] @ np.tensordot(found["R"], e_matrices(cod.load("plain.m")), 1) @ found["V"]
    assert np.allclose(rebuilt, e_matrices(cod.load(H3)))
    assert "as plain as it can be" in run("simplify", "plain.m")[1]
    assert run("simplify", H3, "--no-any-variables", "--json")[1]["change"] == "none"
