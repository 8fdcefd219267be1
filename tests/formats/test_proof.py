"""The worked entries and the receiver's equations: their printed LaTeX is evaluated, and compiled."""

import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import cod_explorer as cod
from cod_explorer.formats.proof import entry_text, excerpts, receiver_text
from cod_explorer.formats.proof.document import write_proof
from cod_explorer.formats.proof.entry import telling_entry, work_out
from cod_explorer.formats.proof.receiver import receiver_of
from cod_explorer.formats.proof.spelling import LATEX
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.model.core import edits
from tests.formats import printed
from tests.formats.outside_programs import needs_latex

KNOWN = {x.name: x for x in known_designs()}
ALAMOUTI = cod.parse("[z1 z2; -z2' z1']")
ROUNDED = "[0.7071*z1 0.7071*z2; -0.70711*z2' 0.7071*z1']"
NUMBERS = [
    "1",
    "-1",
    "2",
    "1i",
    "-1i",
    "1/2",
    "1/sqrt(2)",
    "(1+1i)",
    "(sqrt(3)-1i)/2",
    "(1-sqrt(5))",
    "-sqrt(2)/3",
]
DECIMALS = ["0.25", "-1.5", "(0.3-0.2i)", "0.7i", "1", "0.00002"]


def with_typo(design):
    r, c = next((r, 1) for r in range(design.shape[0]) if design.entry(r, 1))
    return edits.with_cells(design, {(r, c): {symbol: -x for symbol, x in design.entry(r, c).items()}})


def random_design(seed):
    """Every third is orthogonal or weighted in disguise. The others have random entries."""
    rng = np.random.default_rng(seed)
    if seed % 3 == 0:
        base = [cod.canonical(3), cod.canonical_hod(3), cod.real_design(4), cod.max_rate(3), cod.half_rate(3)]
        design = cod.scramble(base[seed // 3 % 5], seed=seed, hadamard=seed % 2 == 0, signed=seed % 4 == 1)
        factor = cod.parse(f"[{rng.choice(['1', '2', 'sqrt(3)/2'])}*z1]").store.cell(0, 0)[0][1]
        return edits.scale_lines(design, 1, [0], factor) if seed % 9 else edits.scale(design, factor)
    kind, numbers = str(rng.choice(["cod", "hod", "od"])), DECIMALS if seed % 4 == 0 else NUMBERS
    symbols = ["z1", "z2", "z3", *(["conj(z1)", "conj(z2)"] if kind == "cod" else [])]

    def cell(least):
        chosen = rng.choice(symbols, rng.integers(least, 4), replace=False)
        return " + ".join(f"({rng.choice(numbers)})*{x}" for x in chosen) or "0"

    p, n = rng.integers(1, 5, 2)
    return cod.parse("[" + "; ".join(", ".join(cell(r + c == 0) for c in range(n)) for r in range(p)) + "]", kind)


def check_equations(design, lines, seed=0):
    """Each line must be true at a random point, of O as NumPy has it. Returns how many were evaluated."""
    rng, (p, n, _) = np.random.default_rng(seed), design.size
    point = design.random_point(rng)
    matrix, h, noise = design.at(point), *(rng.standard_normal(2 * size).view(complex) for size in (n, p))
    left = matrix if design.kind == "OD" else matrix.conj()
    gain, signal, disturbance = receiver_text.letters(design)
    values = {name: complex(x) for name, x in zip(design.variables, point)}
    for letter, vector in ((gain, h), (disturbance, noise), (signal, matrix @ h + noise)):
        values |= {f"{letter}{i + 1}": x for i, x in enumerate(vector)}
    silent = values | {f"{signal}{t + 1}": x for t, x in enumerate(noise)}
    is_exact = all("." not in right for _, right in lines)
    close = {"abs": 1e-9} if is_exact else {"abs": 2e-3 * (1 + np.abs(matrix).max() ** 2 * max(p, n))}
    products, estimate, count = [], None, 0
    for label, right in lines:
        if r"\cdots" in right:
            continue
        count += 1
        if label.startswith("O^"):
            (scale,) = printed.sides_of(right, values | {"I": 1})
            assert left.T @ matrix == pytest.approx(scale * np.eye(n), **close)
            continue
        sides = printed.sides_of(right, values)
        assert sides == pytest.approx([sides[0]] * len(sides), **close), right
        if (row := re.fullmatch(r"\\text\{row (\d+):\}", label)) and r" \cdot " in right:
            products.append((int(row[1]) - 1, sides[0]))
        elif place := re.fullmatch(r"\(O.*\)_\{(\d+),(\d+)\}", label):
            a, b = int(place[1]) - 1, int(place[2]) - 1
            assert sides[0] == pytest.approx(left[:, a] @ matrix[:, b], **close), right
            assert [x for _, x in products] == pytest.approx(
                [left[r, a] * matrix[r, b] for r, _ in products], **close
            )
            products = []
        elif label.startswith(r"\hat"):
            estimate, values[r"\text{noise}"] = sides[0], printed.sides_of(right, silent)[0]
            name = re.sub(r"\\hat|[{}_]", "", label)
            assert estimate == pytest.approx(matched_filter(design, name, h, matrix @ h + noise), **close)
        elif label.startswith(signal):
            assert sides[0] == pytest.approx(printed.value_of(label, values), **close), right
        elif not label:
            assert sides[0] == pytest.approx(estimate, **close), right
        if not label.startswith((r"\text", "(")):
            products = []
    return count


def matched_filter(design, name, h, received):
    """Correlate with what each real part of the variable sends."""
    unit = np.eye(len(design.variables))[design.variables.index(name)]
    parts = [1, 1j] if design.kind == "COD" else [1]
    return sum(part * np.vdot(design.at(part * unit) @ h, received).real for part in parts)


def equations_of(design):
    """Those of the document, without the general ones that stand in for a receiver too large to read."""
    steps = printed.steps_of(write_proof(design))
    return steps if receiver_of(design).estimates else steps[:-4]


@pytest.mark.parametrize("seed", range(90))
def test_the_printed_equations_of_random_designs_are_true(seed):
    design = random_design(seed)
    assert check_equations(design, equations_of(design), seed) > 1
    copied = printed.lines_of(excerpts.entry_as_latex(work_out(design, (design.shape[1] - 1, 0))))
    if (receiver := receiver_of(design)).estimates:
        copied += printed.lines_of(excerpts.receiver_as_latex(receiver))
    assert check_equations(design, copied, seed) or not design.exact


@pytest.mark.parametrize("name", KNOWN)
def test_the_printed_equations_of_the_gallery_are_true(name):
    assert check_equations(KNOWN[name].design, equations_of(KNOWN[name].design)) > 1


def test_the_evaluation_notices_a_wrong_sign():
    steps = equations_of(ALAMOUTI)
    for i, (label, right) in enumerate(steps):
        if " + " in right or "}+ " in right:
            with pytest.raises(AssertionError):
                check_equations(ALAMOUTI, [*steps[:i], (label, right.replace("+ ", "- ", 1)), *steps[i + 1 :]])


@pytest.mark.parametrize("seed", range(45))
def test_entries_and_estimates_agree_with_the_verdict(seed):
    design = random_design(seed)
    report, n = cod.check(design), design.shape[1]
    wrong = [(a + 1, b + 1) for a in range(n) for b in range(a, n) if work_out(design, (a, b)).wrong]
    assert wrong == report.failures
    if report.verdict != "not-orthogonal" and design.is_hermitian:
        assert not any(x.interference for x in receiver_of(design).estimates)


@pytest.mark.parametrize("seed", range(12))
def test_entries_of_rounded_designs_agree_with_the_verdict(seed):
    design = cod.scramble(cod.canonical(2 + seed % 2), seed=seed)
    text = cod.to_text(with_typo(design) if seed % 3 else design, "m")
    design = cod.parse(re.sub(r"\d\.\d+", lambda number: f"{float(number[0]):.{2 + seed % 4}f}", text))
    cells = [(a, b) for a in range(design.shape[1]) for b in range(a, design.shape[1])]
    assert [(a + 1, b + 1) for a, b in cells if work_out(design, (a, b)).wrong] == cod.check(design).failures
    assert cod.check(design).rounded


def test_alamouti_reads_as_in_a_textbook():
    assert excerpts.entry_as_text(work_out(ALAMOUTI, telling_entry(ALAMOUTI))).splitlines() == [
        "Column 1, conjugated, times column 2:",
        "row 1: z₁* · z₂ = z₁*·z₂",
        "row 2: (−z₂) · z₁* = −z₁*·z₂",
        "rows 1, 2: z₁*·z₂ − z₁*·z₂ = 0",
        "(OᴴO)[1,2] = 0",
        "The two terms cancel, so columns 1 and 2 are orthogonal. Exact.",
    ]
    assert "\n".join(excerpts.receiver_as_text(receiver_of(ALAMOUTI))).splitlines()[:4] == [
        "r₁ = h₁·z₁ + h₂·z₂ + n₁",
        "r₂ = −h₁·z₂* + h₂·z₁* + n₂",
        "z\u0302₁ = h₁*·r₁ + h₂·r₂*",
        "= (|h₁|² + |h₂|²)·z₁ + noise",
    ]


@pytest.mark.parametrize(
    ("text", "cell", "words"),
    [
        ("[z1 z2; z2' z1']", (0, 1), "rows 1 and 2 would have to cancel, but have the same sign"),
        ("[z1 z2; -z2' z1]", (0, 1), "but are conjugated differently"),
        ("[z1 z2; -z3' z1']", (0, 1), "but hold different variables"),
        ("[z1 z2; -2*z2' z1']", (0, 1), "but have unlike coefficients"),
        ("[z1 z2; 0 z1']", (0, 1), "Nothing cancels the term that is left in row 1"),
        ("[z1 z2; 0 z1']", (0, 0), "column 1 gives none of z₂"),
        ("[z1+z2 0; 0 z1]", (0, 0), "keeps 2 other products"),
        ("[z1 2*z2 0; -2*z2' z1' 0; z3 0 z1]", (0, 0), "the weight of z₂ is not the usual one, which is 1"),
        ("[z1 0; 0 z1]", (1, 0), "In every row one of the two factors is 0"),
        ("[z1 z2; -z2' z1']", (1, 1), "the squares of all the variables"),
    ],
)
def test_the_sentence_names_the_fault(text, cell, words):
    assert words in entry_text.conclusion(work_out(cod.parse(text), cell))


def test_the_sums_of_h4_cancel_across_rows():
    worked = work_out(KNOWN["Tarokh's H4"].design, (2, 3))
    assert worked.is_whole and not worked.total and max(len(row.terms) for row in worked.rows) > 4
    assert all(len(rows) > 1 for rows in worked.like_terms().values())


def test_the_arithmetic_says_how_exact_it_is():
    rounded = work_out(cod.parse(ROUNDED), (0, 1))
    assert not rounded.wrong and entry_text.arithmetic(rounded).startswith("To the digits given, with tolerance")
    assert rounded.total and "rounding of the decimals can explain" in entry_text.conclusion(rounded)
    assert not any(x.interference for x in receiver_of(cod.parse(ROUNDED)).estimates)
    assert "tolerance 1e-10" in entry_text.arithmetic(work_out(cod.scramble(ALAMOUTI), (0, 1)))
    slight = cod.parse("[z1 z2; -z2' (1 + 1/10^30)*z1']")
    assert work_out(slight, (0, 1)).wrong and receiver_of(slight).estimates[0].interference
    assert "shown rounded" in entry_text.arithmetic(work_out(slight, (0, 1)))


def test_a_huge_design_shows_its_wrong_entry_and_says_what_it_leaves_out():
    design = with_typo(cod.canonical(13))
    document = write_proof(design)
    assert document.count("Entry (") == 1 and "have the same sign" in document and "too large to read" in document
    assert "Entry (7, 9)" in write_proof(design, (6, 8))


def test_a_dense_entry_follows_one_product_through_its_rows():
    design = cod.scramble(cod.canonical(5))
    worked = work_out(design, (0, 1))
    ((monomial, rows),) = worked.like_terms().items()
    assert len(rows) == 16 and abs(sum(complex(row.terms[monomial]) for row in rows)) < 1e-12
    assert "too large to read" in entry_text.omissions(worked)
    assert work_out(cod.scramble(cod.canonical(6)), (0, 1)).rows_left_out == 16


def test_letters_and_the_unit_avoid_the_variables():
    design = cod.parse("[h1 r2; -r2' h1'; n1 0; 0 n1]")
    assert receiver_text.letters(design) == ("g", "y", "w") and check_equations(design, equations_of(design)) > 9
    shadowed = edits.rename_variable(cod.parse("[1i*z1 z2; z2' 1i*z1']"), "z1", "i")
    assert r"\mathrm{i}" not in write_proof(shadowed) and check_equations(shadowed, equations_of(shadowed)) > 9


def test_the_caller_may_mark_the_variables():
    spelling = replace(LATEX, mark=lambda name, text: f"<{name}:{text}>")
    first, second, *_ = receiver_text.ReceiverFormulas(receiver_of(ALAMOUTI), spelling).estimates()
    assert first.left == r"<z1:\hat{z}_{1}>" and "<" not in "".join(first.right)
    assert second.right[1] == "+ |h_{2}|^2) <z1:z_{1}>"


def compiled(folder, source):
    """The log of pdflatex, which must have succeeded with all within the margins."""
    (folder / "proof.tex").write_text(source, "ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "proof.tex"]
    result = subprocess.run(command, cwd=folder, capture_output=True, encoding="latin-1")
    log = (folder / "proof.log").read_text("latin-1")
    assert result.returncode == 0, result.stdout[-1500:]
    assert not re.findall(r"Overfull.*|Missing character.*|.*mktex.*", log + result.stderr)
    return log


TO_COMPILE = {
    **{name: lambda name=name: KNOWN[name].design for name in ("Golden code", "Silver code")},
    **{name: lambda name=name: KNOWN[name].design for name in ("Maximal rate, 8 antennas", "Baumert–Hall array")},
    "typo": lambda: with_typo(KNOWN["Tarokh's H4"].design),
    "weighted": lambda: cod.parse("[alpha 2*beta; -2*beta' alpha']"),
    "dense": lambda: cod.scramble(cod.canonical(3)),
    "dense and large": lambda: cod.scramble(cod.canonical(6)),
    "wide": lambda: cod.canonical(5),
    "huge": lambda: with_typo(cod.canonical(13)),
    "rounded": lambda: cod.parse(ROUNDED),
    "long numbers": lambda: cod.parse("[(sqrt(2)+sqrt(3)+sqrt(5)+1i*sqrt(7))^9*z1 z2/10^40; z2' z1']"),
    "long names": lambda: edits.renamed(cod.real_design(4), [f"{x * 16}123456789_{x * 16}" for x in "MWmw"]),
    "random": lambda: random_design(7),
}


@needs_latex
@pytest.mark.parametrize("name", TO_COMPILE)
def test_the_document_compiles_and_fits_its_page(tmp_path, name):
    assert "Output written on proof.pdf" in compiled(tmp_path, write_proof(TO_COMPILE[name]()))


@needs_latex
def test_the_proof_for_alamouti_is_one_page(tmp_path):
    assert "(1 page," in compiled(tmp_path, write_proof(KNOWN["Alamouti's code"].design))


@needs_latex
def test_a_title_stays_text(tmp_path):
    title = r"} \typeout{RAN} ^^5ctypeout{RAN} $#&_~ 5% C₃⁻ ⊕ α Überblick 码 " + "W" * 300
    log = compiled(tmp_path, write_proof(ALAMOUTI.but(title=f"{title}\n\\end{{document}}")))
    assert "RAN" not in log and "Output written" in log


@needs_latex
def test_what_is_copied_compiles_with_amsmath_alone(tmp_path):
    designs = [ALAMOUTI, KNOWN["Tarokh's H4"].design, KNOWN["Golden code"].design, cod.canonical(8)]
    parts = [excerpts.entry_as_latex(work_out(x, (x.shape[1] - 2, x.shape[1] - 1))) for x in designs]
    parts += [excerpts.receiver_as_latex(receiver_of(x)) for x in designs]
    body = "\n\\clearpage\n".join(parts)
    source = f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}\n"
    assert "Output written" in compiled(tmp_path, source)
