"""An equation O = U · blocks · V as text."""

import json

from cod_explorer.formats.writing import text
from cod_explorer.formats.writing.text import LATEX, Language
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.core.phrases import figure
from cod_explorer.model.core.scalars import ONE
from cod_explorer.wording import notation
from cod_explorer.wording.equation import Equation


def _name(equation: Equation) -> str:
    return equation.names[0].replace("′", "'")


def _summary(equation: Equation) -> str:
    factor = notation.PLAIN.constant(equation.factor)
    factor = "" if equation.factor == ONE else f"({factor}) * " if " " in factor else f"{factor} * "
    return f"{_name(equation)} = {factor}U * {equation.names[1]} * V; residual {figure(equation.factors.residual)}"


def _remarks(equation: Equation) -> list[str]:
    if equation.substitution is None:
        return [_summary(equation)]
    before = equation.names[0].removesuffix("′")
    lead = f"{_name(equation)} is {before} after the substitution (real variables x = R y):"
    return [_summary(equation), lead, *_rules(equation)]


def _rules(equation: Equation) -> list[str]:
    return equation.substitution.rules(notation.PLAIN, "->") if equation.substitution else []


def write_parts(language: Language, equation: Equation) -> str:
    """Write U, the middle and V, each under its name."""
    middle = f"\\mathrm{{{equation.names[1]}}}" if language is LATEX else equation.names[1]
    language, on_names = language.naming(
        equation.middle, ["U", middle, "V", *(["R"] if equation.substitution else [])]
    )
    parts = [
        language.named("U", equation.factors.left),
        language.named(middle, equation.middle),
        language.named("V", equation.factors.right),
    ]
    if equation.substitution:
        parts.append(language.named("R", equation.substitution.rotation))
    return language.document([*_remarks(equation), *on_names], parts)


def write_whole(equation: Equation) -> str:
    """Write the whole equation in LaTeX, with a line for each matrix."""
    factor = LATEX.style.constant(equation.factor) if equation.factor != ONE else ""
    factor = f"\\left({factor}\\right)" if " + " in factor or " - " in factor else factor
    lines: list[tuple[str, Design | Matrix, str]] = [
        ("", equation.design, _name(equation)),
        (f"= {factor}", equation.factors.left, "U"),
        ("\\cdot ", equation.middle, equation.names[1]),
        ("\\cdot ", equation.factors.right, "V"),
    ]
    body = " \\\\\n".join(
        f"{sign}\\underbrace{{{LATEX.matrix(x)}}}_{{\\mathrm{{{name}}}}}" for sign, x, name in lines
    )
    return LATEX.document(_remarks(equation), [f"\\begin{{gather*}}\n{body}\n\\end{{gather*}}"])


def write_json(equation: Equation) -> str:
    """Write the figures of the result, and the cells of U, the middle matrix and V as text."""

    def cells(matrix: Matrix) -> text.Cells:
        return text.cells_of(matrix.store, lambda terms: notation.PLAIN.constant(terms[0][1]) if terms else "0")

    plain = Language(notation.PLAIN, str, "", "")
    content = {
        "equation": _summary(equation),
        **equation.facts,
        **({"substitution": _rules(equation)} if equation.substitution else {}),
        "U": cells(equation.factors.left),
        "middle": plain.design_cells(equation.middle),
        "V": cells(equation.factors.right),
    }
    lines = (f" {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in content.items())
    return "{\n" + ",\n".join(lines).replace('], ["', '],\n  ["') + "\n}\n"
