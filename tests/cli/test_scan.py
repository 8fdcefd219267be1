"""`scan`, and the numbers that it shares with --matrix."""

import io
import json
import os

import pytest

import cod_explorer as cod
from cod_explorer.papers.scanning import holds_one_matrix
from tests.papers.made_by_hand import pdf, rotation, text

ALAMOUTI = r"\begin{bmatrix} x_1 & x_2 \\ -x_2^* & x_1^* \end{bmatrix}"
TYPO = ALAMOUTI.replace("-", "")
DOTS = r"\begin{bmatrix} a & \cdots \\ \vdots & b \end{bmatrix}"


@pytest.fixture
def paper(tmp_path):
    """Its matrices are orthogonal, unread, and spoiled by one sign."""
    blot, minus = "140 690 3 3 re f", text(134, 700, "-", font="Symbol")
    pages = rotation() + text(500, 692, r"\(7\)", font="Roman"), "", rotation() + blot, rotation() + minus
    (tmp_path / "paper.pdf").write_bytes(pdf(*pages))
    return "paper.pdf"


def test_the_list_of_a_pdf(run, paper):
    status, printed = run("scan", paper)
    first, second, third = printed.splitlines()
    assert status == 0 and first.startswith("1  page 1, equation (7)  2 × 2  Orthogonal (exact).")
    assert "Unread. The PDF gives no usable name" in second and "Probable typo" in third and "repairs it" in third
    found = run("scan", paper, "--json").said["matrices"]
    assert [(x["number"], x["page"], x["size"], x["verdict"]) for x in found] == [
        (1, 1, [2, 2, 2], "orthogonal"),
        (2, 3, [2, 2], "unread"),
        (3, 4, [2, 2, 2], "not-orthogonal"),
    ]
    assert cod.parse(found[0]["text"]) == cod.parse("[x1 x2; -x2 x1]") and len(found[2]["repair"]) == 1


def test_every_command_takes_the_numbers_of_the_list(run, paper):
    status, printed = run("check", paper, "--matrix", "1")
    assert status == 0 and "This is matrix 1 of the PDF, on page 1, equation (7)." in printed
    assert run("convert", paper, "third.json", "--matrix", "3", "--kind", "cod")[0] == 0
    assert cod.load("third.json") == cod.parse("[x1 -x2; -x2 x1]", "cod")
    for flags, message in (
        ([], "Found 3 matrices. Choose one by its number"),
        (["--matrix", "2"], "Matrix 2, on page 3, is unread. The PDF gives no usable name"),
        (["--matrix", "4"], "There is no matrix 4: the PDF has 3."),
    ):
        status, complaint = run("check", paper, *flags)
        assert status == 2 and message in complaint


def test_a_pdf_on_standard_input(run, monkeypatch, tmp_path):
    (tmp_path / "input").write_bytes(pdf(rotation()))
    for command, expected in (("scan", "1  page 1"), ("check", "Orthogonal")):
        with open(tmp_path / "input", "rb") as file:
            monkeypatch.setattr("sys.stdin", io.TextIOWrapper(file))
            assert run(command, "-")[1].startswith(expected)


def test_an_empty_list_is_no_error_but_an_unusable_file_is(run, tmp_path):
    (tmp_path / "prose.pdf").write_bytes(pdf(text(99, 99, "Words")))
    (tmp_path / "cut.pdf").write_bytes(b"%PDF-1.5")
    assert run("scan", "prose.pdf") == (0, "No matrix was found.\n")
    write(tmp_path, {"empty.pdf": "", "page.pdf": "<html>Please sign in.</html>"})
    assert [run("scan", f"{name}.pdf")[0] for name in ("cut", "missing", "empty", "page")] == [2] * 4


def test_a_line_of_the_list_says_what_its_verdict_leaves_out(run, tmp_path):
    write(tmp_path, {"blocks.tex": r"$\begin{bmatrix} A & B \\ -B & A \end{bmatrix}$"})
    assert run("scan", "blocks.tex")[1].endswith("If they are blocks, it says nothing.\n")
    assert "blocks" in run("scan", "blocks.tex", "--json").said["matrices"][0]["caveat"]


def test_a_copy_that_has_lost_its_layout_points_to_the_pdf(run, tmp_path):
    (tmp_path / "copy.txt").write_text("G =\n\uf8ee\n\uf8f0\nx1 x2\n−x∗\n2\nx∗\n1\n\uf8f9\n\uf8fb", "utf-8")
    assert "open the PDF itself" in run("check", "copy.txt")[1]


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, "utf-8", newline="")


def test_latex_is_listed_with_the_files_that_it_includes(run, tmp_path):
    main_file = "\\input{macros}\n$A = %s$\n%% \\input{old}\n\\include{parts/two}\n$D = %s$\n" % (ALAMOUTI, DOTS)  # noqa: UP031
    write(
        tmp_path,
        {
            "main.tex": main_file,
            "macros.tex": "\\newcommand{\\cj}[1]{#1^*}\n",
            "old.tex": f"${TYPO}$",
            "parts/two.tex": f"Text.\r\n\r\n$B = {TYPO}$\r\n\\input parts/three.tex\r\n",
            "parts/three.tex": r"$C = \begin{bmatrix} a & b \\ -\cj{b} & \cj{a} \end{bmatrix}$",
        },
    )
    found = run("scan", "main.tex", "--json").said["matrices"]
    assert [(x["file"], x["line"], x["verdict"]) for x in found] == [
        (None, 2, "orthogonal"),
        ("parts/two.tex", 3, "not-orthogonal"),
        ("parts/three.tex", 1, "orthogonal"),
        (None, 5, "unread"),
    ]
    assert [run("check", "main.tex", "--matrix", str(x["number"]))[0] for x in found] == [0, 1, 0, 2]
    assert "line 5 of main.tex" in run("check", "main.tex", "--matrix", "4")[1].lower()


def test_a_file_gives_its_own_matrix_though_the_included_ones_hold_more(run, tmp_path):
    write(tmp_path, {"main.tex": f"\\input{{part}}\n$G = {TYPO}$", "part.tex": f"$A = {ALAMOUTI}$"})
    design = cod.load(tmp_path / "main.tex")
    assert design == cod.parse(TYPO) and "own matrix, number 2 of 2" in design.notes[-1]
    assert [run("check", "main.tex", *flags)[0] for flags in ([], ["--matrix", "1"], ["--matrix", "2"])] == [
        1,
        0,
        1,
    ]


def test_blocks_that_an_included_file_defines_are_used(tmp_path):
    blocks = r"\input{part} $G = \begin{bmatrix} A & 0 \\ 0 & A \end{bmatrix}$"
    write(tmp_path, {"main.tex": blocks, "part.tex": f"$A = {ALAMOUTI}$"})
    assert cod.load(tmp_path / "main.tex").size == (4, 4, 2)


def test_no_file_outside_the_folder_is_read(tmp_path):
    names = ["../secret", (tmp_path / "secret").as_posix(), "parts/../../secret", "main", "absent", r"\folder/a"]
    write(tmp_path, {"secret.tex": f"${TYPO}$", "paper/parts/empty.tex": ""})
    if os.name != "nt":
        (tmp_path / "paper" / "link.tex").symlink_to(tmp_path / "secret.tex")
        names.append("link")
    write(tmp_path, {"paper/main.tex": f"${ALAMOUTI}$\n" + "".join(f"\\input{{{name}}}\n" for name in names)})
    result = cod.scan(tmp_path / "paper" / "main.tex")
    assert [x.verdict for x in result.matrices] == ["orthogonal"]
    assert [
        name for name, note in zip(names, result.notes, strict=True) if f"“{name}” was not read" not in note
    ] == []


def test_inputs_that_multiply_are_refused(tmp_path):
    write(tmp_path, {f"f{i}.tex": f"\\input{{f{i + 1}}}" * 10 for i in range(9)} | {"f9.tex": "x"})
    with pytest.raises(cod.DesignError, match="It includes too much"):
        cod.scan(tmp_path / "f0.tex")


def test_notebooks_and_programs(tmp_path):
    code = "import numpy as np\nA = np.array([[a, b], [-b, a]])\nB = np.array([[c, d], [d, c]])\n"
    cells = [{"cell_type": "markdown", "source": ["# Codes"]}, {"cell_type": "code", "source": code}]
    notebook = json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
    write(tmp_path, {"a.ipynb": notebook, "a.py": code, "a.m": "A = [a b; -b a];\nB = [c d; d c];"})
    for path in (tmp_path / name for name in ("a.ipynb", "a.py", "a.m")):
        found = cod.scan(path).matrices
        assert [x.verdict for x in found] == ["orthogonal", "not-orthogonal"]
        assert [cod.load(path, matrix=x.number) for x in found] == [x.design for x in found]


def notebook_with(prose, folder):
    code = {"cell_type": "code", "source": "import numpy as np\nA = np.array([[a, b], [-b, a]])"}
    cells = [{"cell_type": "markdown", "source": prose}, code]
    write(folder, {"a.ipynb": json.dumps({"cells": cells, "nbformat": 4})})
    return folder / "a.ipynb"


def test_the_matrices_in_the_prose_of_a_notebook_are_listed_after_those_of_its_code(tmp_path):
    symmetric = r"\begin{bmatrix} c & g d \\ d & c \end{bmatrix}"
    path = notebook_with(f"# Codes\n$${ALAMOUTI}$$\n\nThen ${symmetric}$, where $g = 2$.", tmp_path)
    found = cod.scan(path)
    meant = [cod.parse(text) for text in ("[a b; -b a]", ALAMOUTI, "[c 2*d; d c]")]
    assert [x.design for x in found.matrices] == meant and not found.notes
    assert [cod.load(path, matrix=x.number) for x in found.matrices] == meant
    assert "Read matrix 3 of 3" in " ".join(cod.load(path, matrix=3).notes)
    assert cod.load(path) == meant[0] and not holds_one_matrix(path)
    with pytest.raises(cod.DesignError, match="no matrix 4: the text holds 3"):
        cod.load(path, matrix=4)


@pytest.mark.parametrize(("prose", "notes"), [(r"$\begin{bmatrix} a & b$", 1), ("Words", 0)])
def test_a_matrix_in_the_prose_of_a_notebook_is_not_passed_over_in_silence(tmp_path, prose, notes):
    path = notebook_with(prose, tmp_path)
    assert len(cod.scan(path).notes) == notes
    assert holds_one_matrix(path) == (not notes)
