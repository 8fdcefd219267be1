import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.cli import main
from tests.oracles import SAMPLES, blocks_at, e_matrices, is_unitary

H4, TYPO, QUASI = (SAMPLES / name for name in ("tarokh_h4.tex", "one_typo_8x8.tex", "jafarkhani.md"))
pytestmark = pytest.mark.usefixtures("qapp")


def test_check(run):
    status, facts = run("check", H4, "--json")
    wanted = {"verdict": "orthogonal", "kind": "COD", "size": [4, 4, 3], "variables": ["x1", "x2", "x3"]}
    wanted |= {"exact": True, "scale": 1, "failures": [], "transpose_is_orthogonal": True, "repairs": []}
    assert status == 0 and facts.items() >= wanted.items()
    status, facts = run("check", TYPO, "--json")
    assert (status, facts["failures"]) == (1, [[3, 4], [4, 6], [4, 8]])
    assert facts["repairs"] == [{"row": 6, "column": 4, "entry": "z2*"}]
    assert run("check", SAMPLES / "weights_1_1_2.txt", "--json")[0] == 1
    assert run("check", SAMPLES / "quaternions.py", "--kind", "cod")[0] == 1
    status, text = run("check", SAMPLES / "h4_rounded.csv")
    assert status == 0 and "numerical, to the digits given, with tolerance" in text and "decimal comma" in text


@pytest.mark.parametrize("scramble", ["unitary", "signed"])
def test_generate_then_decompose(run, scramble):
    assert (
        run("generate", "cod", 3, "--n1", 1, "--n2", 2, "--scramble", scramble, "--seed", 5, "-o", "a.npz")[0] == 0
    )
    status, facts = run("decompose", "a.npz", "--json", "-o", "uv.npz")
    assert (status, facts["n1"], facts["n2"], facts["scale"]) == (0, 1, 2, 1) and facts["residual"] < 1e-12
    assert facts["exact"] == facts["signed_permutation"] == (scramble == "signed")
    with np.load("uv.npz") as arrays:
        rebuilt = [arrays["U"] @ blocks_at(x, 1, 2) @ arrays["V"] for x in np.eye(6)]
    assert np.allclose(rebuilt, e_matrices(cod.load("a.npz")), atol=1e-12)


@pytest.mark.parametrize(
    ("family", "number", "size"),
    [("hod", 5, [4, 4, 5]), ("real", 24, [24, 24, 8]), ("max-rate", 6, [30, 6, 20]), ("half-rate", 3, [8, 3, 4])],
)
def test_generate(run, family, number, size):
    run("generate", family, number, "-o", "a.json")
    status, facts = run("check", "a.json", "--json")
    assert (status, facts["size"]) == (0, size)


def test_compare_split_extend_and_convert(run):
    run("generate", "cod", 3, "-o", "c3.m")
    status, facts = run("compare", H4, "c3.m", "--json", "-o", "uv.npz")
    with np.load("uv.npz") as arrays:
        assert np.allclose(arrays["U"] @ e_matrices(cod.canonical(3)) @ arrays["V"], e_matrices(cod.load(H4)))
    assert status == 0 and facts["equivalent"] and facts["residual"] < 1e-12
    status, facts = run("compare", H4, QUASI, "--json")
    assert status == 1 and not facts["equivalent"] and facts["reason"]
    status, facts = run("split", QUASI, "--json", "-o", "uv.npz")
    with np.load("uv.npz") as arrays:
        assert (status, facts["blocks"]) == (0, [[2, 2], [2, 2]]) and is_unitary(arrays["U"])
    run("generate", "hod", 3, "--n1", 3, "--scramble", "signed", "-o", "odd.txt")
    assert run("extend", "odd.txt", "--n1", 1, "-o", "even.wl")[0] == 0
    assert run("decompose", "even.wl", "--json")[1].items() >= {"n1": 1, "n2": 2}.items()
    assert run("convert", H4, "h4.csv")[0] == 0 and cod.load("h4.csv") == cod.load(H4)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["check", "absent.tex"], 2, "Could not read absent.tex"),
        (["check", SAMPLES / "not_linear.txt"], 2, "product of variables"),
        (["check", SAMPLES / "missing_cell.tex", "--json"], 2, "cells; the others have"),
        (["convert", H4, "out.docx"], 2, "names no format"),
        (["convert", H4, "absent/out.tex"], 2, os.path.join("absent", "out.tex")),
        (["generate", "cod", 60, "-o", "a.json"], 2, "too large"),
        (["generate", "cod", 17, "--scramble", "unitary", "-o", "a.npz"], 2, "would need"),
        (["decompose", TYPO, "-o", "uv.npz"], 1, "not orthogonal"),
        (["decompose", SAMPLES / "tarokh_h3.m"], 1, "not square"),
        (["extend", H4, "-o", "a.json"], 1, "odd number"),
    ],
)
def test_refusals_give_one_message_and_write_nothing(run, tmp_path, arguments, status, words):
    result = run(*arguments)
    assert result.status == status and words in result.said and not list(tmp_path.iterdir())


def test_figures_have_labels_and_keep_titles_as_text(run, tmp_path):
    title = '</text><script>alert("&")</script>'
    cod.save(cod.scramble(cod.canonical(2, 1, 1)).but(title=title), "a.json")
    for suffix, start in ((".png", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<?xml")):
        assert run("decompose", "a.json", "-o", f"a{suffix}")[0] == 0
        assert (tmp_path / f"a{suffix}").read_bytes().startswith(start)
    elements = list(ElementTree.parse("a.svg").iter())
    texts = {(x.text or "").strip() for x in elements if x.tag.endswith("text")}
    assert texts >= {title, "4 × 4", "negated", "conjugated"} and not any("script" in x.tag for x in elements)
    assert elements[0].get("width") == "181mm" and any("COD [4, 4, 2]" in x for x in texts)


def test_checking_imports_no_qt():
    code = "import sys, cod_explorer.cli as c; c.main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, "decompose", H4], capture_output=True)
    assert done.returncode == 0 and b"class (1, 0)" in done.stdout


def test_the_other_meaning_of_a_and_b_is_a_remedy_and_a_flag(run):
    a, b = cod.canonical(3).arrays().values()
    np.savez("a.npz", A=a + b, B=a - b)
    status, text = run("check", "a.npz")
    assert status == 1 and "orthogonal if A and B mean Σ Re z·A + i·Im z·B. Use --parts" in text
    assert run("check", "a.npz", "--json")[1]["remedies"] == ["parts"]
    assert run("convert", "a.npz", "a.tex", "--parts")[0] == 0 and cod.load("a.tex") == cod.canonical(3)


PROGRAM = [sys.executable, "-m", "cod_explorer"]


@pytest.mark.skipif(os.name == "nt", reason="There is no /dev/stdin")
@pytest.mark.parametrize("suffix", [".npz", ".mat", ".tex"])
@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_a_design_through_a_pipe(tmp_path, suffix, name):
    cod.save(cod.scramble(cod.canonical(6), 1), path := tmp_path / f"a{suffix}")
    done = subprocess.run([*PROGRAM, "check", name, "--json"], input=path.read_bytes(), capture_output=True)
    assert done.returncode == 0 and json.loads(done.stdout)["size"] == [32, 32, 6], done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"), [(["check", "-"], "standard input: "), (["compare", "-", "-"], "Only one of")]
)
def test_standard_input_that_cannot_serve(arguments, message):
    done = subprocess.run([*PROGRAM, *arguments], input="", capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.startswith(f"cod-explorer: {message}")


def test_constants_are_set_on_every_command_that_reads(run, tmp_path):
    (tmp_path / "a.tex").write_text(r"\frac1g \pmatrix{a & e^{j\theta} b \cr b^* & a^*}")
    status, error = run("check", "a.tex")
    assert status == 2 and error.endswith("Use --set g=VALUE --set theta=VALUE.\n")
    settings = ["--set", "theta=pi", "--set", "g = 2"]
    assert run("check", "a.tex", *settings, "--json")[1]["scale"] == 0.25
    assert run("compare", "a.tex", "a.tex", *settings)[0] == run("convert", "a.tex", "b.m", *settings)[0] == 0
    assert run("decompose", "a.tex", *settings)[0] == run("split", "a.tex", *settings)[0] == 0
    assert run("check", "a.tex", "--set", "theta=0", "--set", "g=1")[0] == 1


def test_the_likeliest_remedy_follows_the_verdict(capsys):
    main(["check", str(SAMPLES / "g3_antennas_as_rows.m")])
    assert capsys.readouterr().out.splitlines()[1].startswith("It is orthogonal when transposed")


def test_a_weighted_design_is_decomposed_after_rescaling(run, capsys):
    assert main(["decompose", str(SAMPLES / "weights_1_1_2.txt")]) and "--rescale" in capsys.readouterr().err
    status, facts = run("decompose", SAMPLES / "weights_1_1_2.txt", "--rescale", "--json")
    assert (status, facts["n1"], facts["exact"]) == (0, 2, True)


def test_a_note_is_told_once_and_says_which_input_it_is_about(capsys):
    main(["compare", str(H4), str(QUASI)])
    out = capsys.readouterr().out
    assert out.count("were read as complex") == 1 and "Note on input 2: The first row" in out


def test_convert_writes_an_encoder_of_any_design(run, tmp_path):
    (tmp_path / "weighted.txt").write_text("[z1 2*z2; -2*z2' z1']")
    status, words = run("convert", "weighted.txt", "a.m", "--encoder")
    assert status == 0 and words.startswith("Wrote an encoder and a combiner to a.m.\n")
    assert (tmp_path / "a.m").read_text("utf-8").startswith("function [encode, combine] = a()\n")
    status, words = run("convert", QUASI, "b.m", "--encoder")
    assert status == 0 and words.startswith("Wrote an encoder alone to b.m. No combiner is included")
    assert (tmp_path / "b.m").read_text("utf-8").startswith("function encode = b()\n")
    status, words = run("convert", "weighted.txt", "my-code.m", "--encoder")
    assert status == 0 and "Rename the file to my_code.m" in words
    assert (tmp_path / "my-code.m").read_text("utf-8").startswith("function [encode, combine] = my_code()\n")


def test_convert_writes_the_proof_of_any_design(run, tmp_path):
    status, words = run("convert", QUASI, "quasi.tex", "--proof")
    assert status == 0 and words.startswith("Wrote the proof to quasi.tex.\nNot orthogonal")
    assert "Interference is left in every estimate" in (tmp_path / "quasi.tex").read_text("ascii")
    cod.save(cod.canonical(6), tmp_path / "large.json")
    assert run("convert", "large.json", "large.tex", "--proof", "--entry", "3,7")[0] == 0
    assert "Entry (3, 7)" in (tmp_path / "large.tex").read_text("ascii")


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["proof.m", "--proof"], "Use .tex"),
        (["proof.tex", "--proof", "--entry", "0,5"], "must be from 1 to 4"),
        (["proof.tex", "--entry", "1,2"], "Use it with --proof"),
    ],
)
def test_a_proof_that_cannot_be_written_is_refused(run, tmp_path, arguments, advice):
    status, words = run("convert", H4, *arguments)
    assert status == 2 and advice in words and not list(tmp_path.glob("proof*"))


@pytest.mark.parametrize("command", [["convert", "in.txt"], ["simplify", "in.txt", "-o"]])
def test_a_written_design_that_is_not_orthogonal_is_not_called_a_cod(run, tmp_path, command):
    (tmp_path / "in.txt").write_text("[z1 z2; z2' z1']", "utf-8")
    said = run(*command, "out.json")[1]
    assert "Wrote out.json: 2 × 2 in 2 complex variables." in said and "COD [" not in said
