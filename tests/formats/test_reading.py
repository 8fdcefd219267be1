import json
import re

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import cod_explorer as cod
from cod_explorer.formats.reading.entry import EntryReader
from cod_explorer.formats.reading.options import SeveralMatrices
from cod_explorer.model.diagnosis import diagnose
from tests.oracles import SAMPLES

EXPECTED = json.loads((SAMPLES / "expected.json").read_text("utf-8"))
ROOT = 2**-0.5
Z = np.array([0.3 + 0.7j, -1.1 + 0.2j])
ALAMOUTI = np.array([[Z[0], Z[1]], [-Z[1].conj(), Z[0].conj()]])


@pytest.mark.parametrize("name", [name for name in EXPECTED if "error" not in EXPECTED[name]])
def test_samples(name):
    wanted, design = EXPECTED[name], cod.load(SAMPLES / name)
    report, diagnosis = cod.check(design), diagnose(design)
    assert (design.kind, list(design.size), report.verdict) == (wanted["kind"], wanted["size"], wanted["verdict"])
    assert (report.scale, report.exact) == (wanted.get("scale"), wanted.get("exact", True))
    assert [[a, b] for a, b in report.failures if a != b] == wanted.get("non_orthogonal_columns", [])
    assert diagnosis.transpose_is_orthogonal == wanted.get(
        "transpose_is_orthogonal", report.orthogonal and design.is_square
    )
    point = design.random_point(np.random.default_rng(0))
    names = {f"{stem}{i + 1}": x for i, x in enumerate(point) for stem in "zx"} | {
        "conj": sympy.conjugate,
        "i": sympy.I,
    }
    meant = [[complex(sympy.sympify(cell, names)) for cell in row] for row in wanted["matrix"]]
    assert np.allclose(design.at(point), meant, atol=1e-13)
    if "n1" in wanted:
        assert (cod.decompose(design).n1, cod.decompose(design).n2) == (wanted["n1"], wanted["n2"])
    if "repair" in wanted:
        (repair,) = diagnosis.repairs
        assert repair.cell == (wanted["repair"]["row"] - 1, wanted["repair"]["column"] - 1)
        assert repair.entry == EntryReader().entry(wanted["repair"]["entry"])


SPELLINGS_OF_ALAMOUTI = [
    r"{\displaystyle C={\begin{bmatrix}c_{1}&c_{2}\\\text{-}c_{2}^{*}&{c_{1}^{*}}.\end{bmatrix}}}",
    r"\begin{bmatrix} \tilde{x}_1 & \tilde x_2 \\ -\widetilde{x_2}^* & \tilde{\mathbf{x}}_1^*, \end{bmatrix}",
    "x̂₁ x̂₂\n−x̂₂* x̂₁*",
    ">> G\n\nG =\n\n[        s1,       s2]\n[ -conj(s2), conj(s1)]\n",
    "⎡z₁   z₂⎤\n⎢       ⎥\n⎢ __  __⎥\n⎣-z₂  z₁⎦",
    "[z1   z2]\n[       ]\n[ __  __]\n[-z2  z1]",
    "X(:,:,k) = [data(1,k) data(2,k); -conj(data(2,k)) conj(data(1,k))];",
    "X = [s(i,1) s(i,2); -s(i,2)' s(i,1)'];",
    "X = [s(2*i) s(2*i+1); -s(2*i+1)' s(2*i)'];",
    "{{Subscript[x, 1], Subscript[x, 2]}, {-Conjugate@Subscript[x, 2], Conjugate @ Subscript[x, 1]}}",
    "X = ComplexF64[s[1] s[2]; -conj(s[2]) s[1]']",
    r"\begin{bmatrix*}[r] z_1 & z_2 \\ -z^*_2 & z^{*}_{1} \end{bmatrix*}",
    r"\[ \mathbf{X} \triangleq \left( \begin{array}{@{}c|c@{}} s_0 & s_1 \\ \hline -\bar{s}_1 & "
    r"\overline{s_0} \\ \end{array} \right). \]",
    r"\begin{align} X &= \begin{pmatrix}\alpha&\beta\\[1ex]-\bar\beta&\bar\alpha\end{pmatrix}, "
    r"\label{a} \end{align}",
    r"\begin{eqnarray} G_2 & = & \left[\begin{matrix} a & b \cr -b^\ast & a^\star "
    r"\end{matrix}\right]_{2\times 2} \nonumber \end{eqnarray}",
    "The code is $\\bigl(\\begin{smallmatrix} x & y \\\\ % first [slot\n -y^{*} & x^{*} "
    "\\end{smallmatrix}\\bigr)$, as usual.",
    r"\pmatrix{ {\bf x}_1 & \,\mathbf{x}_2 \cr -{x_2}^* & \boldsymbol{x}_{1}^{\dagger} }",
    r"\begin{tabular}{c|cc} & Antenna 1 & Antenna 2 \\ \hline $t$ & $s_1$ & $s_2$ \\ $t+T$ & "
    r"$-s_2^*$ & $s_1^*$ \end{tabular}",
    r"\begin{Bmatrix} x_{1R}+jx_{1I} & x_{2,R}+\jmath x_{2,I} \\ -x_2^R+jx_2^I & x_{1R}-jx_{1I} \end{Bmatrix}",
    r"\renewcommand{\arraystretch}{1.2}\setlength{\arraycolsep}{2pt}\begin{vmatrix} \color{red}{z_1} "
    r"& \hphantom{-}z_2 \\ e^{j\pi}z_2^* & \left(z_1\right)^* \end{vmatrix}",
    r"z_1 & z_2 \\ -z_2^* & z_1^*",
    r"<math>C_2 = \begin{bmatrix} c_1 & c_2\\ -c_2^* & c_1^* \end{bmatrix},</math>",
    r"\begin{bmatrix} s_{2k} & s_{2k+1} \\ -s_{2k+1}^* & s_{2k}^* \end{bmatrix}",
    r"\begin{bmatrix} s[n] & s[n+1] \\ -s^*[n+1] & s^*[n] \end{bmatrix}",
    r"\begin{bmatrix} x(1) & x(2) \\ -x^*(2) & x^{*}(1) \end{bmatrix}",
    "X = [s(1) s(2); -s(2)' s(1)'];",
    "function X = enc(s)\n  % it's Alamouti\n  h = [1 2];\n  X(:,:,k) = [s(1,:), s(2,:) ; ... "
    "next\n -conj(s(2,:)) , conj(s(1,:))];\nend",
    "[a b\n -b' a']",
    "[real(z1) + 1i*imag(z1) z2; -conj(z2) real(z1) - 1im*imag(z1)]",
    "X = [z1 -z2'; z2 z1'].';",
    "X = [z1' -z2; z2' z1]'",
    "G = @(x1, x2) [x1, x2; -conj(x2), conj(x1)];",
    "[[z1, z2]; [-z2', z1']]",
    "z1, z2; -z2*, z1*",
    "(z1 z2; -z2* z1*)",
    'import numpy as np\ndef f(s):\n    """Encode [a, b]."""\n    return np.array([[s[0], s[1]],  # '
    "slot 1\n [-np.conj(s[1]), s[0].conj()]], dtype=np.complex128)",
    "M = sp.Matrix([[z1, z2], [-sp.conjugate(z2), re(z1) - I*im(z1)]])",
    "Matrix(2, 2, [z1, z2, -conjugate(z2), conjugate(z1)])",
    "codes.append(np.array(((a, -b.conjugate()), (b, a.real - 1j*a.imag))).T)",
    '["z1 z2", "-z2* z1*"]',
    "[['z1', 'z2'], ['-z2*', 'z1*']]",
    "np.matrix('z1 z2; -z2* z1*')",
    "[[z1 z2]\n [-conj(z2) conj(z1)]]",
    "[[symbols[0], symbols[1]], [-symbols[1].conj(), symbols[0].conj()]]",
    "(* Alamouti *)\nm = {{Subscript[z, 1], Subscript[z, 2]}, {-Conjugate[Subscript[z, 2]], "
    "Subscript[z, 1]\\[Conjugate]}} // MatrixForm",
    "MatrixForm[{{z[[1]], z[2]}, {Exp[I Pi] Conjugate[z[2]], Re[z[1]] - I Im[z[1]]}}]",
    "⎡ z₁   z₂ ⎤\n⎣−z̄₂   z̄₁ ⎦",
    "    ┌         ┐\nX = │ z₁   z₂ │\n    │−z₂*  z₁*│\n    └         ┘",
    "( 𝑥₁  𝑥₂ )\n( –𝑥₂∗ 𝑥₁∗ )",
    "x1 x2\n−x∗2 x∗1",
    "z1 z2\n-z\u03052\u0305 z\u03051\u0305",
    "Alamouti code\n\nz1 z2\n\n-z2* z1*\n",
    "G2 =\n  z1   z2\n  - z2*   z1*",
    "// z1 z2\n// -z2* z1*",
    "/*\n * z1 z2\n * -z2* z1*\n */",
    "% Alamouti's code\n% [z1 z2\n%  -z2' z1']",
    "> z1, z2\n> -z2*, z1*",
    "z1\tz2\r\n'-z2*\tz1*\r\n",
    'sep=;\n"z1";"z2"\n;\n"-z2*";"z1*"',
    ",,\n,z1,z2,\n,-z2*,z1*,\n",
    ",0,1\n0,z1,z2\n1,-z2*,z1*",
    "Tx1,Tx2\nz1,z2\n-z2*,z1*",
    "A,B\nz1,z2\n-z2*,z1*",
    "Table 1: the code\ntime,antenna 1,antenna 2\nt1,z1,z2\nt2,-z2*,z1*\nSource: a paper",
    "     Tx1  Tx2\nt=1  z1   z2\nt=2  -z2* z1*",
    "t1: z1 z2\nt2: -z2* z1*",
    "# Code\n\nSome words.\n\n| z1 | z2 |\n|:--|--:|\n| -z2\\* | `z1*` |\n",
    "a1 | a2\n--- | ---\nz<sub>1</sub> | z<sub>2</sub>\n-z<sub>2</sub><sup>*</sup> | z1^*",
    "| | |\n|-|-|\n| z1 | z2 |\n| -z2* | z1* |",
    "```\n[ z1 z2 ]\n[ -z2* z1* ]\n```",
    "+-----+-----+\n| z1 | z2 |\n+-----+-----+\n| -z2* | z1* |\n+-----+-----+",
    "z1 z2;\n-z2* z1*;",
    "X = [x1 x2; -x2_conj x1_conj]",
]


@pytest.mark.parametrize("text", SPELLINGS_OF_ALAMOUTI)
def test_spellings_of_alamouti(text):
    design = cod.parse(text)
    assert design.kind == "COD" and design.exact and design.size == (2, 2, 2)
    assert np.allclose(design.at(Z), ALAMOUTI)


@pytest.mark.parametrize(
    ("template", "factor"),
    [
        (r"X = \frac{1}{\sqrt2}\begin{pmatrix}z_1&z_2\\-z_2^*&z_1^*\end{pmatrix}", ROOT),
        (r"$\sqrt{\tfrac34}\,\left[\begin{array}{cc}z_1&z_2\\-z_2^*&z_1^*\end{array}\right]/2.$", 0.75**0.5 / 2),
        (r"X=-\begin{pmatrix}z_1&z_2\\-z_2^*&z_1^*\end{pmatrix}\cdot e^{j\pi/4}", -(1j**0.5)),
        (r"\begin{pmatrix}z_1&z_2\\-z_2^*&z_1^*\end{pmatrix}\frac12", 0.5),
        ("X = (1/sqrt(2))*[z1 z2; -z2' z1'];", ROOT),
        ("X = sqrt(1/2) * ...\n [z1 z2; -z2' z1'] ./ 3", ROOT / 3),
        ("x = 1 / np.sqrt(2) * np.array(\n  [[z1, z2], [-z2.conj(), z1.conj()]]\n) * 2j", 2j * ROOT),
        ("1/Sqrt[2] {{z1, z2}, {-Conjugate[z2], Conjugate[z1]}}", ROOT),
        ("X = ½ ⎡ z₁ z₂ ⎤\n      ⎣ −z₂* z₁* ⎦", 0.5),
        ("1/√2 ⎡ z₁ z₂ ⎤\n     ⎣ −z₂* z₁* ⎦", ROOT),
        ("X = 1/sqrt(2) *\nz1 z2\n-z2* z1*", ROOT),
        ("i z1   i z2\n-i z2*   i z1*", 1j),
        ("[i z1, i z2; -i z2*, i z1*]", 1j),
        ("0,25*z1 0,25*z2\n-0,25*z2* 0,25*z1*", 0.25),
        ('"0,25*z1","0,25*z2"\n"-0,25*z2*","0,25*z1*"', 0.25),
    ],
)
def test_factors(template, factor):
    assert np.allclose(cod.parse(template).at(Z), factor * ALAMOUTI)


@pytest.mark.parametrize(
    ("text", "a", "b", "exact"),
    [
        ("i z/sqrt(2)", 1j * ROOT, 0, True),
        ("(z+z*)/2", 0.5, 0.5, True),
        ("(z-z*)/2i", -0.5j, 0.5j, True),
        ("z* * 2", 0, 2, True),
        ("z*i", 1j, 0, True),
        ("sqrt(2)*-z", -(2**0.5), 0, True),
        (r"\sqrt2jz", 2**0.5 * 1j, 0, True),
        (r"{z^* \over \sqrt{8}}", 0, 8**-0.5, True),
        (r"\frac z2", 0.5, 0, True),
        (r"e^{-2\pi i/3}z", np.exp(-2j * np.pi / 3), 0, True),
        (r"je^{j\frac{\pi}{12}}z", 1j * np.exp(1j * np.pi / 12), 0, True),
        (r"z\cos(\pi/6)+jz^*\sin\frac{\pi}{4}", 0.75**0.5, 1j * ROOT, True),
        ("exp(0.3i)*z", np.exp(0.3j), 0, False),
        ("sqrt(2+sqrt(2))*z", (2 + 2**0.5) ** 0.5, 0, False),
        ("z/(1+sqrt(5))", 1 / (1 + 5**0.5), 0, True),
        ("2**(-1/2)*z + Rational(1, 3)*z'", ROOT, 1 / 3, True),
        ("-2^2*z", -4, 0, True),
        ("1e-1*z + .5z*", 0.1, 0.5, False),
        (r"\mathfrak{R}(z)+\text{Im}\left\{z\right\}", 0.5 - 0.5j, 0.5 + 0.5j, True),
        ("conj((1+i)z)", 0, 1 - 1j, True),
    ],
)
def test_constants(text, a, b, exact):
    entry = EntryReader().entry(text)
    assert [complex(entry.get(("z", star), 0)) for star in (False, True)] == pytest.approx([a, b])
    assert all(value.exact for value in entry.values()) == exact


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ((SAMPLES / "missing_cell.tex").read_text(), "Line 4.*row 3 has 3 cells; the others have 4"),
        ((SAMPLES / "not_linear.txt").read_text(), "Line 1, column 6: row 1, column 2 is a product of variables"),
        ("z1 z2\n-z2* z1*+1", "Line 2, column 6: row 2, column 2 has a constant term"),
        ("z1\n-z2* z1*", "row 1 has 1 cell"),
        ("z1 z2 z3\n-z2* z1*\nz3 z1 z2", "row 2 has 2 cells"),
        ("z1 z2\n-z2* oops!", "row 2, column 2"),
        ("z1 (z2\n-z2* z1*", "row 1, column 2|never closed"),
        ("[z1 z2; -z2' z1'", "never closed"),
        (r"\begin{bmatrix} z_1 & \theta z_2 \\ z_2 & z_1 \end{bmatrix}", "product.*θ.*unknown"),
        (r"\begin{bmatrix} z_1 & e^{j\theta} z_2 \\ z_2 & z_1 \end{bmatrix}", "θ.*unknown"),
        (r"\begin{bmatrix} x_1 & ax_2 \\ x_2 & x_1 \end{bmatrix}", "product"),
        (r"X = \sqrt{P}\begin{bmatrix} a & b \\ -b & a \end{bmatrix}", "around the matrix.*P"),
        (r"\begin{bmatrix} a & \cdots \\ -b & a \end{bmatrix}", "dots"),
        (r"\begin{bmatrix} a & \foo b \\ -b & a \end{bmatrix}", "unknown command"),
        (r"\begin{bmatrix} x_{1I} & x_2 \\ x_2 & x_1 \end{bmatrix}", "in-phase or imaginary"),
        ("[a b; -b a] + 1", "adds something"),
        ("[a ab; -b a]", "product"),
        ("[a b**2; -b a]", "not linear"),
        ("[z1/2√2, z2; z2, z1]", "ambiguous"),
        ("[z1/0 z2; z2 z1]", "divides by zero"),
        ("[z1/(sqrt(2)^2-2) z2; z2 z1]", "divides by zero"),
        ("[NaN*z1 z2; z2 z1]", "not a finite number"),
        ("[9^9^9^9*z1 z2; z2 z1]", "exponent"),
        ("[1e999*z1 z2; z2 z1]", "digits"),
        ("[((9^60)^60)^60*z1 z2; z2 z1]", "number"),
        ("[" * 100_000, "nested"),
        ("[__import__('os').system('x'), z1; z1, z2]", "row 1, column 1"),
        ("z1,z2\n#NAME?,z1*", "row 2, column 1"),
        ("1 0\n0 1", "constant"),
        ("0 0\n0 0", "no variables"),
        ("", "empty"),
        ("Just some words here.", "No matrix"),
        ("z " * 5_000_000, "characters"),
        ("z," * 300_000, "too large"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_the_place_and_the_cause(text, message):
    with pytest.raises(cod.DesignError, match=message):
        cod.parse(text)


def test_matlab_spacing():
    assert cod.parse("[a -b; b a]").shape == (2, 2)
    assert cod.parse("[a - b; b + a]").shape == (2, 1)


@pytest.mark.parametrize(
    "text",
    [
        "A = [a b; -b a]\nB = [z1 z2; -z2' z1']",
        "First code\na b\n-b a\nSecond code\nz1 z2\n-z2* z1*",
        "a b\n-b a\n\nz1 z2\n-z2* z1*",
        r"\begin{matrix}a&b\\-b&a\end{matrix}, \quad \begin{matrix}z_1&z_2\\-z_2^*&z_1^*\end{matrix}",
    ],
)
def test_several_matrices(text):
    with pytest.raises(SeveralMatrices, match="Found 2 matrices"):
        cod.parse(text)
    assert np.allclose(cod.parse(text, matrix=2).at(Z), ALAMOUTI)


def test_assumptions_are_stated_and_can_be_changed():
    text = "A,B\nz1,z2\n-z2*,z1*"
    assert "dropped as a header" in " ".join(cod.parse(text).notes) and cod.parse(text, header=False).shape == (
        3,
        2,
    )
    assert cod.parse("[a b; -b a]").kind == "OD" and cod.parse("[a b; -b a]", kind="cod").kind == "COD"
    assert cod.parse("[h i; -i h]").variables == ("h", "i") == cod.parse("[h i; -i h]", units=False).variables
    assert cod.parse("[x10 x2; -x2 x10]").variables == ("x2", "x10")


def test_decimals_are_judged_to_their_digits_and_can_be_snapped():
    text = (SAMPLES / "h4_rounded.csv").read_text("utf-8")
    snapped = diagnose(cod.parse(text)).remedies["snap"]
    assert snapped.exact and cod.compare(snapped, cod.load(SAMPLES / "tarokh_h4.tex")).equivalent
    assert not cod.check(cod.parse(text.replace("0,7071", "0,7091", 1))).orthogonal
    assert not cod.check(cod.parse("[0.1*a 0.1*b; 0.1*b 0.1*a]")).orthogonal
    assert not cod.check(cod.parse("[1.0*a 1.0*b; -1.0*b 1.1*a]")).orthogonal


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_they_are_saved(tmp_path, encoding, newline):
    path = tmp_path / "design.csv"
    path.write_bytes(newline.join(["Télé code;", "z1;z2", "", "–z2*;z1*", ""]).encode(encoding))
    assert np.allclose(cod.load(path).at(Z), ALAMOUTI)


FRAGMENTS = [
    *"[](){}&;,|*'^_=+-/.#%$\"\t\n \\∗√₁²\u0305ij0123",
    "z1",
    "z2",
    "a",
    "conj",
    "\\\\",
    "\\frac",
    "e^",
    "0.5",
    "pi",
    "\\begin{matrix}",
    "\\end{matrix}",
    "...",
    "---",
    "t1",
    "Tx 1",
]


def reads_or_refuses(text):
    try:
        design = cod.parse(text)
    except cod.DesignError as error:
        assert re.search(r"\w", str(error))
    else:
        assert min(design.shape) > 0


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(FRAGMENTS), max_size=30).map("".join))
def test_arbitrary_text_gives_a_design_or_our_own_error(text):
    reads_or_refuses(text)


@settings(max_examples=600)
@given(
    st.sampled_from(SPELLINGS_OF_ALAMOUTI),
    st.integers(0, 200),
    st.integers(0, 3),
    st.sampled_from(["", *FRAGMENTS]),
)
def test_damaged_text_gives_a_design_or_our_own_error(text, at, length, fragment):
    at %= len(text)
    reads_or_refuses(text[:at] + fragment + text[at + length :])


def test_a_space_after_each_semicolon():
    design = cod.parse("Rate 1/1 code; \nz1*0,7071; z2*0,7071\n-conj(z2)*0,7071; conj(z1)*0,7071")
    assert np.allclose(design.at(Z), 0.7071 * ALAMOUTI)
    assert cod.parse("Rate 3/4 code; ; ; \n" + "a; b; c; d\n" * 4).size == (4, 4, 4)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("z1;z2;Remarks\n-z2*;z1*;checked", "Words were read as variables: “Remarks, checked”."),
        ("Z1 z2\n-z2* z1*", "Z1 and z1 were read as different variables."),
    ],
)
def test_doubtful_variables_are_pointed_out(text, note):
    assert note in cod.parse(text).notes


@pytest.mark.parametrize("unicode", [True, False])
def test_fractions_drawn_over_several_lines_are_refused(unicode):
    a, b = sympy.symbols("z1 z2")
    with pytest.raises(cod.DesignError, match="a fraction is drawn over several lines"):
        cod.parse(sympy.pretty(sympy.Matrix([[a, b / 2], [-b / 2, a]]), use_unicode=unicode))
