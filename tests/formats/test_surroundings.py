"""What stands around a matrix, and the less common ways to write one. Nothing may be lost in silence."""

import numpy as np
import pytest

import cod_explorer as cod
from tests.formats.programs import ALAMOUTI, RATE_3_4, TEX

# ruff: noqa: E501 (a text is easier to check in one piece)

TRANSPOSED = "[a -b'; b a']"
UNITARY = "[a b; -b' a']/sqrt(2)"
REAL = "[a b; -b a]"
Z = "[z1 z2; -z2' z1']"
STACKS = 'A = "1 0; 0 1;"\n    "0 1; -1 0";\nB = "1 0; 0 -1;\\\n 0 1; 1 0";\n'

READ = {
    "colours of a terminal": ("[a b; -\x1b[1;32mb\x1b[0m' a']", ALAMOUTI),
    "full stop in a box": (rf"\boxed{{X = {TEX}^T.}}", TRANSPOSED),
    "full stop as text": (rf"$X = {TEX}/\sqrt2\text{{.}}$", UNITARY),
    "full stop in a string": (f'"X = {TEX}."', ALAMOUTI),
    "exclamation": (f"${TEX}!$", ALAMOUTI),
    "exclamation after a bracket": (r"$\left( \begin{array}{cc} a&b\\-b&a \end{array} \right)!$", REAL),
    "a remark after and": (f"${TEX}$ and its determinant vanishes only for $b = 0$.", ALAMOUTI),
    "stored at an unknown place": ("X = zeros(N, M);\nX(rows, cols) = [a b; -b a];", REAL),
    "stored as a page": ("X(:, :, k) = [a b; -b a];", REAL),
    "after a return": ("X = [a b; -b a];\nreturn\nX = 2*X;", REAL),
    "after a returned value": ("def f(X):\n    return np.array([[a, b], [-b, a]])\n    return X", REAL),
    "after a function that returns": ("def f(a, b):\n    return np.array([[a, b], [-b, a]])\nX = 2*f(a, b)", f"2*{REAL}"),
    "labels with a colon": ("Port 1: a, -b*\nPort 2: b, a*", TRANSPOSED),
    "labels with an arrow": ("slot 1 -> a b\nslot 2 -> -b* a*", ALAMOUTI),
    "remarks": ("slot,Tx1,Tx2,Notes\n1.0,a,b,fine\n2.0,-b*,a*,fine", ALAMOUTI),
    "slots counted last": ("Tx1,Tx2,slot\na,b,1\n-b*,a*,2", ALAMOUTI),
    "bold cell": ("| Tx1 | Tx2 |\n|-|-|\n| a | **b** |\n| -b* | a* |", ALAMOUTI),
    "wiki": ('{| class="wikitable"\n|+ A code\n! Tx1 !! Tx2\n|-\n| align="right" | \'\'a\'\' || b\n|-\n| <math>-b^*</math>\n| a*\n|}', ALAMOUTI),
    "HTML": ("<table><tr><td>z<sub>1</sub><td><i>z</i><sub>2</sub></tr><tr><td>&minus;z<sub>2</sub><sup>*</sup></td><td>z<sub>1</sub>*</td></tr></table>", Z),
    "Word": ("X=[■(a&b@-b^*&a^* )]", ALAMOUTI),
    "PDF, factor": ("X = 1√\n2\n(\nz1 z2\n−z∗2 z∗1\n)", f"{Z}/sqrt(2)"),
    "PDF, fallen subscripts": ("X =\n[\nz1 z2\n−z∗\n2 z∗\n1\n]\n. (3)", Z),
    "PDF, exponent": ("X =\n[\na b\n−b∗ a∗\n]\nT", TRANSPOSED),
    "factor on the line before": (rf"X &= \frac{{1}}{{\sqrt2}} \\ & {TEX}", UNITARY),
    "factor in its own formula": (rf"$X = \frac{{1}}{{\sqrt2}}$ ${TEX}$", UNITARY),
    "a rate is no factor": (rf"$R = \frac12$ ${TEX}$", ALAMOUTI),
    "a constant is no factor": (r"$K = \frac12$ $\pmatrix{a & K b \cr b & a}$", "[a b/2; b a]"),
    "exponent in its own formula": (f"${TEX}$$^T$", TRANSPOSED),
    "small t": (f"{TEX}^{{t}}", TRANSPOSED),
    "bar for minus": (r"\pmatrix{a & b \cr \bar{b} & a}, where $\bar{x}$ denotes $-x$.", REAL),
    "bar said to conjugate": (r"\pmatrix{a & b \cr -\bar b & \bar a}. Here $\bar{x}$ denotes the conjugate, so $\bar{y} = -y$ if y is imaginary.", ALAMOUTI),
    "drawn bar for minus": ("A bar denotes negation.\n[a b; b̄ a]", REAL),
    "defined numerator": (rf"\frac{{\rho}}{{6}} {TEX}, \quad \rho = 3", f"{ALAMOUTI}/2"),
    "empty exponent": (r"\newcommand{\s}[2][]{z_{#2}^{#1}} \pmatrix{\s1 & \s2 \cr -\s[*]2 & \s[*]1}", Z),
    "bold 1": (r"A = \pmatrix{z_1 & z_2 \cr -z_2^* & z_1^*}, \pmatrix{A & z_3\mathbf{1}_2 \cr -z_3^*\mathds{1} & A^H}", RATE_3_4),
    "With": ("X = With[{m = 2, n = -1}, {{a, m b}, {n b, a}}];", "[a 2*b; -b a]"),
    "Module": ("f[u_, v_] := Module[{p, s = -1},\n p = {{u, v}, {s v, u}};\n Transpose[p]];\nX = f[b, a]", "[b -a; a b]"),
    "prefix call": ("Transpose@{{a, b}, {-Conjugate[b], Conjugate[a]}}", TRANSPOSED),
    "a call in a loop's head": ("X <- rbind(c(0, b), c(-b, 0))\nfor (k in c(1, 2)) X[k, k] <- a", REAL),
    "a loop in R": ("X <- rbind(c(0, b), c(-b, 0))\nfor (k in 1:2) {\n  X[k, k] <- k * a\n}", "[a b; -b 2*a]"),
    "a loop in Julia": ("X = [0 b; -b 0]\nfor k in 1:2\n  X[k, k] = k * a\nend", "[a b; -b 2*a]"),
    "a loop over a list in Julia": ("X = [0 b; -b 0]\nfor k in [1, 2]\n  X[k, k] = a\nend", REAL),
    "Word, with brackets in a cell": ("[■((a)&b@-(b)&a)]", REAL),
    "C counts from 0": ("mat X = {{a, b}, {-b, a}};\nX(1,1) = 0;", "[a b; -b 0]"),
    "C++ cells": ("cx_mat X(3, 2);\nX.zeros();\nX(0,0) = a; X(0,1) = b;\nX(1,0) = -std::conj(b); X(1,1) = std::conj(a);", "[a b; -b' a'; 0 0]"),
    "C++ product": ("arma::mat P = {{0, 1}, {1, 0}};\narma::mat Q = {{a, b}, {-b, a}};\narma::mat X = Q * P;", "[b a; a -b]"),
    "Eigen": ("Eigen::Matrix2cd X;\nX << a, b, -std::conj(b),\n std::conj(a);", ALAMOUTI),
    "Java": ("double[][] X = {{a, b}, {-b, a}};", REAL),
    "IT++": (f"symb_block = 2;\n{STACKS}", Z),
    "constellation": ("z = [1, -1, i, -i];\nk = randi(4); m = randi(4);\nz1 = z(k); z2 = z(m);\nX = [z1 z2; -z2' z1'];", Z),
    "condition after the matrix": ("U = [[a, b], [-conj(b), conj(a)]],  |a|^2 + |b|^2 = 1", ALAMOUTI),
    "only in a docstring": (f'show(\n r"""\n $${TEX}$$\n """\n)', ALAMOUTI),
    "only in a comment": ("% C = [a b; -b' a']\nn = size(x, 1);\ny = zeros(n, 1);", ALAMOUTI),
    "code before comments": ("% C = [c d; d c]\nr1 = [a b];\nr2 = [-b a];\nX = [r1; r2];", REAL),
    "comment within comments": ("// (* a remark *)\n// X = {{a, b}, {-b, a}}", REAL),
}  # fmt: skip

REFUSED = [
    ("X <- rbind(c(0, b), c(-b, 0))\nif (f(y)) X[1, 1] <- a", "under a condition"),
    ("mat X = {{0, b}, {-b, 0}};\nif (f(y)) X(0, 0) = a;", "under a condition"),
    (r"\pmatrix{s_1(2) & s_1^{(2)} \cr 0 & s_3}", "superscript and with round brackets.*same name, s1_2"),
    (r"\pmatrix{s_1(2) & s_1[2] \cr 0 & s_3}", "round brackets and with square brackets"),
    (r"\pmatrix{s_1 & s^{(1)} \cr 0 & s_3}", "same name, s1"),
    ("X = [s(k,1) s(1,k); 0 s(k,2)]", r"\(1, k\) and with indices such as \(k, 1\)"),
    ("X = [s(1,:) s(:,1); 0 s(2,:)]", "different heights"),
    ("a b\n-b* a*\n...\n", "Line 3.*dots"),
    ("     1   [ a  b ]\nX = ---  [-b  a ]\n     2", "fraction is drawn"),
    ("X = [a b; -b a];\nX(~eye(2)) = 0;", "Line 2, column 3.*logical operator"),
    ("X = [a b; -b a];\nX(0,1) = 0;", "indices start at 1"),
    ("X = {{a, b}, {c, a}};\nX /. c -> b", "Line 2.*replacement rule"),
    ("X = {{a, b}, {-b, a}};\nReplacePart[X, {2, 1} -> b]", "ReplacePart"),
    ("With[{a = b, b = a}, {{a, b}, {-b, a}}]", "Line 1"),
    ("X <- rbind(c(a, b), c(-b, a)) |> t()", "pipe"),
    ("mat X = {{a, b}, {-b, a}};\nX.swap_rows(0, 1);", "changes X with “swap_rows”"),
    ("mat X = {{a, b}, {-b, a}};\nX(1) = 0;", "one index for a matrix"),
    ("Eigen::MatrixXd X;\nX << a, b, -b, a;", "“<<”"),
    ("<table><tr><td>a</td><td><u>b</u></td></tr><tr><td>b</td><td>a</td></tr></table>", "draws lines"),
    ("double X[2][2] = {{in[0], in[1]}, {-in[1], in[0]}};", "“in”, which may be a vector"),
    ("double X[2][2] = {{a, 1/2*b}, {0, a}};", "divides two integers"),
    ("mat X = {{a, b}, {-b, a}};\nX = X % Y;", "“%”"),
    ("mat X = {{a, b}, {-b, a}};\nstd::swap(X(0,0), X(0,1));", "changes X with “swap”"),
    (STACKS, "stack of dispersion matrices"),
    (rf"\mathbf{{1}}_2 \otimes {TEX}", "identity or a vector of ones"),
    ('<table><tr><td colspan="2">a</td></tr><tr><td>b</td><td>a</td></tr></table>', "merged cells"),
]

NOTED = [
    ("[s(1) s2; -s2 s1]", "s1 is written with a subscript and with round brackets"),
    (r"\pmatrix{x & \mathbf{x} \cr 0 & x}", "x is set in two fonts"),
    (r"\pmatrix{\phi & \varphi \cr 0 & \phi}", "two shapes of phi"),
    (f"We send the transpose of ${TEX}$.", "not applied to it: “transpose of”"),
    (f"${TEX}$ with the first column negated.", "not applied to it: “with the first column negated”"),
    ("X = [a b; -b a];\nH = hadamard(2);\nY = X*H;", "Not followed, as a use of the design: line 3"),
    ("X = np.array([[a, b], [-b, a]])\nspoil(X)", "Not followed, as a use of the design: line 2"),
]


@pytest.mark.parametrize(("text", "meant"), READ.values(), ids=READ)
def test_it_is_read(text, meant):
    design, wanted = cod.parse(text), cod.parse(meant)
    assert (design.kind, design.variables, design.shape) == (wanted.kind, wanted.variables, wanted.shape)
    point = design.random_point(np.random.default_rng(0))
    assert np.allclose(design.at(point), wanted.at(point))


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_it_is_refused_with_its_place(text, message):
    with pytest.raises(cod.DesignError, match=message) as caught:
        cod.parse(text)
    assert caught.value.line and caught.value.column


@pytest.mark.parametrize(("text", "note"), NOTED)
def test_a_doubt_gets_a_note(text, note):
    assert note in " ".join(cod.parse(text).notes)


def test_a_plain_matrix_has_no_such_notes():
    assert len(cod.parse(rf"Let $\mathbf{{X}} = {TEX}$ be the code.").notes) == 1


def test_separate_vectors_are_joined():
    assert cod.parse("first = [a; -b'];\nsecond = [b; a'];") == cod.parse("[a b; -b' a']")


@pytest.mark.parametrize("frame", ["```json\n{}\n```\n", "// exported\n{}"])
def test_a_project_file_may_be_wrapped(frame):
    design = cod.canonical(2)
    assert cod.parse(frame.format(cod.to_text(design, "json"))) == design


@pytest.mark.parametrize("name", ["", "X = "])
def test_the_silver_code_as_printed(name):
    text = (
        f"Al(a, b) = [a b; -b* a*]\n{name}(Al(a, b) + Al(u, v) · diag(1, −1)) / √2, "
        "with (u; v) = [1 + i, −1 + 2i; 1 + 2i, 1 − i] (c; d) / √7"
    )
    assert cod.measure(cod.parse(text)).min_determinant == pytest.approx(1 / 7)


def test_a_list_of_names_that_is_set_after_where_is_never_passed_over_in_silence():
    text = "A(a, b) = [a b; -b* a*]\nX = A(a, b) + A(u, v), where (u; v) = [1 1; 1 -1] * [c; d]"
    assert cod.parse(text).variables == ("a", "b", "c", "d")


@pytest.mark.parametrize(
    "copy", ["z1 z2\n−z∗2 z∗1", "X =\n[\nz1 z2\n−z∗2 z∗1\n]", "z1 z2\n−z∗\n2 z∗\n1", "⎡\n⎣\nz1 z2\n−z2∗ z1∗\n⎤\n⎦"]
)
def test_a_copy_from_a_pdf_is_said_to_lose_overlines(copy):
    design = cod.parse(copy)
    assert design == cod.parse(Z) and "loses overlines" in " ".join(design.notes)


def test_the_guess_at_a_copy_is_said_to_lose_overlines_and_a_typed_star_is_not():
    with pytest.raises(cod.DesignError, match=r"loses overlines.*open the PDF itself"):
        cod.parse("⎡\n⎣\nz1 z2 −z2∗\nz1∗\n⎤\n⎦")
    assert "overlines" not in " ".join(cod.parse("[z₁ z₂; −z₂∗ z₁∗]").notes)


@pytest.mark.parametrize("font", ["bold(x)", "cal(x)", "bb(x)", "upright(x)", "sans(x)", "bold(upright(x))"])
def test_a_letter_in_two_fonts_of_typst_gets_a_note(font):
    mixed, alike = (cod.parse(f"$ bold(X) = mat({x}_1, {font}_2; -{font}_2^*, {font}_1^*) $") for x in ("x", font))
    assert mixed == alike == cod.parse("[x1 x2; -x2' x1']")
    assert "x is set in two fonts" in " ".join(mixed.notes) and "fonts" not in " ".join(alike.notes)


def test_the_fonts_of_typst_change_no_meaning():
    text = "$ bold(A) = mat(tilde(bold(x)), upright(i) bold(alpha); b, bold(0)), mat(bold(A), 0; 0, bold(A)) $"
    assert cod.parse(text) == cod.parse("A = [xtilde 1i*alpha; b 0]; X = blkdiag(A, A)")


@pytest.mark.parametrize(
    "program",
    [
        "x = 1;\ny = f(2);\nz",
        "a = 1;\nfor k = 1:3\nb\nend",
        "x = 1;\ng = 2 * (1\n-a;\nX = build(a, g);",
        "x <- 1\ny <- f(2\na b\nc d",
        "x = f(1\na b\nc d\n);",
    ],
)
def test_the_lines_of_a_program_are_no_grid(program):
    with pytest.raises(cod.DesignError):
        cod.parse(program)


@pytest.mark.parametrize("above", ["w = exp(j * pi);", ">> X = alamouti(a, b);\nw = -1\nX =", "N = 2;\nw = -1;"])
def test_a_grid_may_stand_below_its_definitions(above):
    assert cod.parse(f"{above}\na b\nw*b a") == cod.parse(REAL)


@pytest.mark.parametrize(
    ("between", "note"),
    [
        ("clear", "“clear”"),
        ("clear all;", "“clear all”"),
        ("clear g", "“clear g”"),
        ("clearvars -except w", "“clearvars -except w”"),
        ("clear('g')", "“clear('g')”"),
        ("global g\ntune(3);", "what “tune” may do to global names"),
        ("global g\nw = 1 + tune(3);", "what “tune” may do to global names"),
        ("clear w", None),
        ("tune(3);", None),
        ("global g\nw = sqrt(zeros(2));", None),
    ],
)
def test_what_may_unset_or_change_a_name_in_matlab_gets_a_note(between, note):
    text = f"clear all;\nw = 1;\ng = 2;\n{between}\nX = [a g*b; -b a];"
    unseen = [x for x in cod.parse(text, language="matlab").notes if "taken to change nothing" in x]
    assert [note in x for x in unseen] == ([True] if note else [])


@pytest.mark.parametrize(
    "change", ["X.at(0, 0) = b;", "X.row(0) *= -1;", "X.col(1) = -X.col(1);", "X.diag().fill(b);"]
)
def test_a_change_through_a_method_of_cpp_is_refused(change):
    with pytest.raises(cod.DesignError, match=r"Line 2.*cannot be followed"):
        cod.parse("mat X = {{a, b}, {-b, a}};\n" + change)


@pytest.mark.parametrize(
    ("program", "meant"),
    [
        ("X = upsample([a b; -b a], 2, 1);", "[0 0; a b; 0 0; -b a]"),
        ("X = downsample([a b; c d; -b a; d c], 2);", REAL),
        ("X = [upsample([a b], 2); upsample([b a], 2, 1)];", "[a 0 b 0; 0 b 0 a]"),
        (
            "s = randn(N, 1); u = downsample(s, 2); v = downsample(s, 2, 1);\n"
            "X = [upsample(u, 2) - upsample(conj(v), 2, 1), upsample(v, 2) + upsample(conj(u), 2, 1)];",
            "[u v; -v' u']",
        ),
    ],
)
def test_resampling(program, meant):
    assert cod.parse(program, language="matlab", result="X") == cod.parse(meant)


def test_a_star_spreads_a_list_in_python():
    text = "import numpy as np\nrest = [b, c]\ntop = [a, *rest]\nlow = [*rest, a]\nX = np.array([top, low])"
    assert cod.parse(text) == cod.parse("[a b c; b c a]")
