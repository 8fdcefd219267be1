"""Texts that hold a good design and send something else. None may be judged without a word."""

import re

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.formats.reading.options import NoMatrix, ParseError, SeveralMatrices

ALAMOUTI = cod.parse("[a b; -b' a']")
MATLAB = "X = [a b; -b' a'];\n"
SIGNED = "X = [a b; g*b' a'];\n"
NUMPY = "import numpy as np\nX = np.array([[a, b], [-np.conj(b), np.conj(a)]])\n"
ENCODER = "def encode(a, b):\n    return np.array([[a, b], [-np.conj(b), np.conj(a)]])\n"
ANTENNAS = """N = 1000; s = pskmod(randi([0 3], 1, N), 4);
p = zeros(N, 1); q = zeros(N, 1);
p(1:2:end) = s(1:2:end); q(1:2:end) = s(2:2:end);
p(2:2:end) = -conj(s(2:2:end)); q(2:2:end) = conj(s(1:2:end));
"""
LONG_ANTENNAS = ANTENNAS.replace("1000", "10^6")
BLOCKS = """import numpy as np
N = 1000
s = np.exp(1j * np.pi / 2 * np.random.randint(0, 4, N))
B = np.zeros((2, 2), complex)
out = {start}
for m in range(0, N, 2):
    {first}
    B[0] = s[m], s[m + 1]
    B[1] = -s[m + 1].conj(), s[m].conj()
    {store}
X = np.vstack(out)
"""


def is_alamouti(design):
    return design.but(variables=ALAMOUTI.variables) == ALAMOUTI


@pytest.mark.parametrize(
    "sending",
    [
        "X = [p [0; q(1:end-1)]];",
        "X = [[p; 0] [0; q]];",
        "late = [0; q(1:end-1)];\nX = [p late];",
        "X = horzcat(p, delay(q));",
        "y = h1*p + h2*filter([1 0.5], 1, q);",
    ],
)
def test_vectors_that_the_program_treats_unlike_are_not_joined_unasked(sending):
    with pytest.raises(cod.DesignError):
        cod.parse(LONG_ANTENNAS + sending)
    assert is_alamouti(cod.parse(LONG_ANTENNAS + sending, result="p,q"))


@pytest.mark.parametrize(
    ("sending", "slots"),
    [
        ("X = [p [0; q(1:end-1)]];", 1000),
        ("X = [[p; 0] [0; q]];", 1001),
        ("late = [0; q(1:end-1)];\nX = [p late];", 1000),
    ],
)
def test_a_stream_of_stated_length_that_repeats_no_block_is_read_whole(sending, slots):
    assert cod.parse(ANTENNAS + sending).size == (slots, 2, 1000)


def test_such_a_join_says_why_it_is_in_doubt():
    notes = cod.parse(LONG_ANTENNAS + "X = [p [0; q(1:end-1)]];", matrix=2).notes
    assert "may send another matrix" in " ".join(notes)


@pytest.mark.parametrize("sending", ["y = h1*p + h2*q;", "y = conv(h1, p) + conv(h2, q);", "plot(abs(q));"])
def test_vectors_that_it_treats_alike_are_joined(sending):
    assert is_alamouti(cod.parse(ANTENNAS + sending))


@pytest.mark.parametrize(
    ("start", "store"),
    [
        ("[]", "out.append(B)"),
        ("[]", "out.append(B.T)"),
        ("[]", "out.append(B[:])"),
        ("[]", "out.extend([B])"),
        ("[]", "out += [B]"),
        ("[]", "out = out + [B]"),
        ("[0] * (N // 2)", "out[m // 2] = B"),
    ],
)
def test_one_array_that_every_pass_stores_is_refused(start, store):
    with pytest.raises(ParseError, match="Line 10"):
        cod.parse(BLOCKS.format(start=start, first="pass", store=store))


@pytest.mark.parametrize(
    ("first", "store"), [("pass", "out.append(B.copy())"), ("B = np.zeros((2, 2), complex)", "out.append(B)")]
)
def test_a_new_array_in_every_pass_is_read(first, store):
    assert is_alamouti(cod.parse(BLOCKS.format(start="[]", first=first, store=store)))


def test_a_list_feels_a_later_change_to_what_it_holds():
    with pytest.raises(ParseError, match=r"Line 5.*without a copy"):
        cod.parse(NUMPY + "L = []\nL.append(X)\nX[1, 0] = b\nY = np.vstack(L)", result="Y")


@pytest.mark.parametrize("text", ["authors = [[Ann, Bob], [Cy, Di]]", "authors = [Ann Bob; Cyril Dora];"])
def test_a_list_of_words_is_only_listed(text):
    with pytest.raises(SeveralMatrices, match="does not look like a design"):
        cod.parse(text)


@pytest.mark.parametrize(
    ("marked", "plain"),
    [(x, "x") for x in (r"\mathbf{x}", r"{\bf x}", r"\textbf{x}", r"\mathrm{x}", r"\bm x", "𝐱")]
    + [(r"\boldsymbol{\alpha}", r"\alpha"), (r"\mathbf{e}", "e"), (r"\mathcal{X}_1", r"\mathbf{X}_1")],
)
def test_one_letter_in_two_fonts_gets_a_note(marked, plain):
    def notes(second):
        return " ".join(cod.parse(rf"\pmatrix{{b & {marked} \cr -{second}^* & b^*}}").notes)

    assert "two fonts" in notes(plain) and "two fonts" not in notes(marked)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (MATLAB + "adjust;", "the script “adjust” (line 2)"),
        (MATLAB + "adjust();", "the script “adjust” (line 2)"),
        (MATLAB + "run adjust.m", "the script “adjust.m” (line 2)"),
        (MATLAB + "run('adjust.m');", "runs (line 2)"),
        (MATLAB + "eval(command);", "runs (line 2)"),
        ("g = -1;\nload settings.mat\n" + SIGNED, "“load” reads from a file (line 2)"),
        ("g = -1;\nload('-mat', file);\n" + SIGNED, "“load” reads from a file (line 2)"),
        ("function X = f(a, b)\npersistent g\nif isempty(g), g = 1; end\ng = -g;\n" + SIGNED, "earlier calls"),
        ("import numpy as np\n@negate_row\n" + ENCODER, "the decorator “negate_row” (line 2)"),
        (NUMPY.replace("]])", "]], dtype=float)"), "drops the imaginary parts"),
    ],
)
def test_what_is_passed_over_gets_a_note(text, note):
    assert note in " ".join(cod.parse(text).notes)


@pytest.mark.parametrize(
    "text",
    [
        "setup;\nload settings.mat\ng = -1;\n" + SIGNED + "figure\nX\ntoc",
        "import numpy as np\n@numba.njit(cache=True)\n" + ENCODER,
        NUMPY + "@timed\ndef other():\n    return 1",
    ],
)
def test_what_cannot_change_the_result_gets_no_note(text):
    assert "change nothing" not in " ".join(cod.parse(text).notes)


@pytest.mark.parametrize(
    "text",
    [
        "global g\ng = -1;\nturn();\n" + SIGNED + "function turn()\nglobal g\ng = 1;\nend",
        "function X = f(a, b)\ng = -1;\nturn;\n" + SIGNED + "function turn\ng = 1;\nend\nend",
        "def turn():\n    global g\n    g = 1\ng = -1\nturn()\nX = np.array([[a, b], [g * b, a]])",
    ],
)
def test_a_name_that_a_call_sets_is_refused(text):
    with pytest.raises(ParseError, match="lets turn change g"):
        cod.parse(text)


@pytest.mark.parametrize("language", [None, "matlab"])
@pytest.mark.parametrize("damaged", ["s1 = data\n1); s2 = data(2);", "s1 = data\n1);\ns2 = data(2);"])
def test_a_definition_that_is_cut_in_two_is_refused(damaged, language):
    with pytest.raises(ParseError):
        cod.parse(f"n = 2;\nm = 3;\n{damaged}\nX = [s1 s2; -conj(s2) conj(s1)];", language=language)


def test_a_stream_of_gaussian_gains_is_not_judged_beside_the_data():
    gains = """N = 1000;
fall = randn(1, N) + 1j*randn(1, N);
E = zeros(2, N);
E(1, 1:2:end) = fall(1:2:end); E(2, 1:2:end) = fall(2:2:end);
E(1, 2:2:end) = conj(fall(2:2:end)); E(2, 2:2:end) = -conj(fall(1:2:end));
"""
    assert cod.parse(gains).shape == (2, 2)
    with pytest.raises(NoMatrix):
        cod.parse("s = 2*(rand(1, 1000) > 0.5) - 1;\n" + gains)


@pytest.mark.parametrize("antennas", [4, 6, 8])
def test_a_block_is_not_folded_along_its_antennas(antennas):
    pairs = " ".join(f"-conj(V(:, {k + 1})) conj(V(:, {k}))" for k in range(1, antennas, 2))
    text = f"""N = 1000; V = zeros(N, {antennas});
for k = 1:N
  V(k, :) = pskmod(randi([0 3], 1, {antennas}), 4);
end
t1 = V;
t2 = [{pairs}];
"""
    design = cod.parse(text, result="t1,t2")
    assert design.size == (2, antennas, antennas) and "as time slots do" in " ".join(design.notes)
    assert cod.parse(text, result="t1,t2", vectors="columns").size == (antennas, 2, antennas)


@pytest.mark.parametrize(
    "lines",
    [
        "np.fill_diagonal(X, -a)",
        "np.fill_diagonal(X, [b, 2 * a])",
        "X = np.vstack([X, X])\nnp.fill_diagonal(X, X[0, 1])",
        "conj = np.real\nX = conj(X)",
        "c = np.conj\nX = c(X)",
    ],
)
def test_numpy_agrees(lines):
    names = {"a": 1 + 2j, "b": 3 - 5j}
    exec(NUMPY + lines, names)
    assert np.allclose(cod.parse(NUMPY + lines).at([names["a"], names["b"]]), names["X"])


@pytest.mark.parametrize("matrix", ["[a g*b; -b a];", "np.array([[a, g*b], [-b, a]])", "{{a, g b}, {-b, a}}"])
def test_a_bracket_left_open_does_not_turn_a_program_into_a_grid(matrix):
    with pytest.raises(cod.DesignError, match="Line 3"):
        cod.parse(f"x=1;\ny=2;\ng = 2 * (1\n-3;\nX = {matrix}\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("k = randi(8, 2, 1);\na = exp(1i*k(1)); b = exp(1i*k(2)); c = exp(-1i*k(1));\nX = [a b; -b' c];", "same"),
        ("d = randi(4, 2, 1);\np = qammod(d, 4);\nq = conj(qammod(flipud(d), 4));\nX = [p q];", "same data"),
        ("u = qammod(d, 4); v = qammod(e, 4);\np = pair(u); q = pair(v);\nX = [p q; -q' p'];", "“pair”"),
        ("d = randi(4, 2, 1);\nX = [pskmod(d(1), 4) pskmod(d(2), 4); pskmod(d(2), 8) pskmod(d(1), 4)];", "pskmod"),
        ("s = qammod(d, 4);\nX = [sqrt(P)*s(1) s(2); -sqrt(P)*s(2)' s(1)'];", "give it a value"),
        ("s = qammod(d, 4);\nX = [sqrt(P)*s(1) sqrt(Q)*s(2); -sqrt(P)*s(2)' sqrt(Q)*s(1)'];", "give them"),
        ("X = build(s, 'a');\nX(2, 1) = -X(2, 1);\nX(2, 2) = 0;", "“build”"),
        ("s = qammod(d, 4);\nA = alamouti(s);\nX = [A(:, 1) A(:, 2); conj(A(:, 1)) conj(A(:, 2))];", "“alamouti”"),
        (
            "a = s(1:2:end); b = s(2:2:end);\nX(odd, 1) = a; X(even, 1) = -b; X(odd, 2) = b; X(even, 2) = a;",
            "not known",
        ),
        ("X = [pskmod(d(1), 4) d(2); -pskmod(d(2), 4) d(1)];\nY = X;", "also used as an index"),
        ("X = [1-2*b(1), 1-2*b(2); b(2), 1-2*b(1)];\nY = X;", "constant term"),
    ],
)
def test_what_is_no_matrix_of_independent_symbols_is_refused(text, cause):
    with pytest.raises(ParseError, match=cause):
        cod.parse(text, language="matlab", result="X")


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("qammod(d, 16)", "COD"),
        ("pskmod(d, 4)", "COD"),
        ("sign(randn(2, 1)) + 1i*sign(randn(2, 1))", "COD"),
        ("pskmod(d, 2)", "OD"),
        ("2*randi([0 1], 2, 1) - 1", "OD"),
    ],
)
def test_complex_symbols_stay_complex_if_the_conjugates_are_forgotten(source, kind):
    design = cod.parse(f"s = {source};\nX = [s(1) s(2); -s(2) s(1)];")
    assert design.kind == kind and cod.check(design).orthogonal == (kind == "OD")


@pytest.mark.parametrize("pointing", [{}, {"result": "X"}])
def test_a_change_to_what_an_encoder_returned_is_not_lost(pointing):
    with pytest.raises(cod.DesignError):
        cod.parse(f"import numpy as np\n{ENCODER}s = draw(2)\nX = encode(**s)\nX[1, 0] *= -1", **pointing)


def test_the_matrix_of_a_combiner_is_only_listed():
    text = "function e = combine(r, g)\nW = [g(1)' g(2); g(2)' -g(1)];\ne = W*[r(1); r(2)'];\nend"
    with pytest.raises(SeveralMatrices):
        cod.parse(text)


def test_methods_of_one_name_in_two_classes_are_not_mixed_up():
    coder = "class {0}:\n    def word(self, a, b):\n        return np.array([[a, b], [{1}b, a]])\n"
    text = "import numpy as np\n" + coder.format("P", "-") + coder.format("Q", "") + "X = P().word(u, v)"
    with pytest.raises(ParseError):
        cod.parse(text, result="X")


def test_some_of_the_numbered_slots_are_not_joined_unasked():
    with pytest.raises(SeveralMatrices):
        cod.parse(
            ANTENNAS.replace("p(", "t1(").replace("q(", "t2(").replace("p =", "t1 =").replace("q =", "t2 =")
            + "t3 = other(s, 3);"
        )


def test_only_the_slice_decides_whether_i_is_the_imaginary_unit():
    text = "X = [a i*b; i*b a];\nnames = [h i; j k];"
    assert cod.parse(text, result="X") == cod.parse("[a 1i*b; 1i*b a]")
    assert cod.parse(text, result="names").variables == ("h", "i", "j", "k")


def test_a_list_whose_rows_are_one_list_is_refused():
    with pytest.raises(cod.DesignError):
        cod.parse("X = [[0] * 2] * 2\nX[0][0] = a\nX[0][1] = b\nX[1][0] = -b\nX[1][1] = a", result="X")


def test_pointing_at_a_name_that_is_set_very_often_ends_at_the_limit_on_work():
    with pytest.raises(cod.DesignError, match="steps"):
        cod.parse("g = 2;\n" * 3000 + "X = [a g*b; -b a];", language="matlab", result="g,g")


LIKE_CALLS = [
    "a = qpsk(4); b = qpsk(4);",
    "n = 100;\na = draw(n)/2; b = draw(n)/2;",
    "v = [draw(4) draw(4)];\na = v(1); b = v(2);",
]
IN_MATLAB = ["a = getsym; b = getsym;", "for k = 1:2\nv(k) = draw(4);\nend\na = v(1); b = v(2);"]


@pytest.mark.parametrize(
    ("drawing", "language"), [(x, "julia") for x in LIKE_CALLS] + [(x, "matlab") for x in LIKE_CALLS + IN_MATLAB]
)
def test_two_like_calls_are_not_taken_for_one_item_of_an_array(drawing, language):
    try:
        assert is_alamouti(cod.parse(f"{drawing}\n{MATLAB}", language=language))
    except ParseError as error:
        assert re.search("unknown function|no independent symbols", str(error))


@pytest.mark.parametrize("items", ["a = s(1); b = s(1);", "a = burst(1); b = burst(1); c = burst(2);"])
def test_one_item_that_is_taken_twice_by_mistake_is_one_variable(items):
    assert cod.parse(f"{items}\n{MATLAB}").size == (2, 2, 1)


def test_an_item_in_a_statement_with_several_targets_is_used_once():
    assert is_alamouti(cod.parse(f"[a, b] = deal(left(1), right(1));\n{MATLAB}"))


def test_the_default_of_a_parameter_may_be_a_name():
    body = "    return np.array([[a, b], [g * np.conj(b), np.conj(a)]])\n"
    assert is_alamouti(cod.parse(f"import numpy as np\nSIGN = -1\ndef encode(a, b, g=SIGN):\n{body}"))


def test_a_part_is_not_judged_in_place_of_the_whole_that_failed():
    part = "P = [exp(1i*pi/4)\\a a + d];\nP(:, 2) = [];\nfor n = 1:2\n  P = P*3;\nend\n"
    with pytest.raises(ParseError, match="Line 8"):
        cod.parse(part + "Q = circshift(P, 1);\nQ(end+1, :) = Q(1, :);\nX = blkdiag(P, Q);")
