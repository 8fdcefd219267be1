"""The sum-of-squares identity of an OD: c (Σ x²)(Σ y²) = Σ (O(x) y)²."""

from collections.abc import Callable

from cod_explorer.formats.writing.text import LATEX, UNICODE
from cod_explorer.model.construct.real import dual
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design, Symbol
from cod_explorer.model.core.errors import NotApplicable, TooLarge
from cod_explorer.model.core.names import numbered, split_name
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.report import Report
from cod_explorer.wording import notation

MAX_PRODUCTS = 100_000


def verified(design: Design) -> Report:
    """Expand the identity by powers of x. The design's own check expands it by powers of y."""
    report = check(dual(design))
    if report.verdict == "weighted":
        raise NotApplicable("The weights are unequal, so the identity is not one of plain sums of squares.")
    if not report.orthogonal:
        raise NotApplicable("The design is not orthogonal, so it states no sum-of-squares identity.")
    return report


def identity_sides(
    design: Design, style: notation.Style, square: str, spell: Callable[[Symbol], str]
) -> list[str]:
    """Give the product of the two sums, and then each square on the other side."""
    scale, (p, n, _) = verified(design).usual_weight, design.size
    if design.store.terms > MAX_PRODUCTS or p * n > 10 * MAX_PRODUCTS:
        raise TooLarge(f"The identity is written out for up to {MAX_PRODUCTS:,} products and 1,000 columns.")
    taken = {split_name(name)[0] for name in design.variables}
    ys = [style.name(y) for y in numbered(next(x for x in [*"ywvut", "yy" * 8] if x not in taken), n)]
    left = "" if complex(scale) == 1 else f"({style.constant(scale)})"
    left += "".join(
        f"({' + '.join(x + square for x in names)})" for names in (map(style.name, design.variables), ys)
    )
    gap = " " if style is notation.LATEX else ""
    rows = (
        [(spell(x) + gap + ys[c], value) for c in range(n) for x, value in design.entry(r, c).items()]
        for r in progress.steps(range(p))
    )
    return [left, *(f"({style.linear(terms)}){square}" for terms in rows if terms)]


def write_identity(design: Design, latex: bool) -> str:
    """Write the identity with one square on each line, as LaTeX or as Unicode text."""
    style, square = (notation.LATEX, "^2") if latex else (notation.UNICODE, "²")
    left, *squares = identity_sides(design, style, square, style.symbol)
    if not latex:
        return UNICODE.document([], [f"{left}\n= " + "\n+ ".join(squares)])
    body = " \\\\\n&\\quad + ".join(squares)
    return LATEX.document(
        [], [f"{{\\allowdisplaybreaks\n\\begin{{align*}}\n&{left} \\\\\n&= {body}\n\\end{{align*}}}}"]
    )
