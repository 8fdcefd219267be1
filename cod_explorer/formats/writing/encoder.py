"""An encoder, with a linear combiner for an orthogonal or a weighted design, as MATLAB and as Python source.

The symbol z_i is its sum from `combiner.taps`, divided by Σ w_ai ‖h_a‖². Here h_a is row a of H, and w_ai is the
weight of z_i in column a. For an orthogonal design of scale c every divisor is c ‖H‖².
"""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, replace

from cod_explorer.formats.writing.combiner import Tap, channel_report, taps
from cod_explorer.formats.writing.text import MATLAB, NUMPY, Language
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.exact_arrays import scalar_at
from cod_explorer.model.core.phrases import ALL_DIGITS
from cod_explorer.model.core.scalars import Approx, Scalar
from cod_explorer.model.verify.report import Report
from cod_explorer.wording.notation import Style

_LONGEST_NAME = 63  # characters: Octave's namelengthmax
_COMMENT_WIDTH = 90
_TERMS_IN_BRACKETS = 50  # both languages nest a sum as deep as it is long, and limit that depth
# The functions that the MATLAB source defines or calls, which a file of the same name would hide.
_CALLED = {"encode_symbols", "combine_received", "abs", "conj", "real", "sqrt", "sum"}
# The keywords of MATLAB and Octave, as `iskeyword` lists them.
_KEYWORDS = {
    *("break", "case", "catch", "classdef", "continue", "do", "else", "elseif", "end", "for", "function"),
    *("global", "if", "otherwise", "parfor", "persistent", "return", "spmd", "switch", "try", "until", "while"),
    *("end_try_catch", "end_unwind_protect", "endarguments", "endclassdef", "endenumeration", "endevents"),
    *("endfor", "endfunction", "endif", "endmethods", "endparfor", "endproperties", "endspmd", "endswitch"),
    *("endwhile", "unwind_protect", "unwind_protect_cleanup"),
}


@dataclass(frozen=True)
class _Templates:
    """The source in one language, as templates for str.format."""

    language: Language
    alone: str  # the file without a combiner
    with_combiner: str
    symbol: Callable[[int], str]
    received: Callable[[int, int], str]
    row: str  # of the column of sums
    vector: str  # what is applied to that column for complex symbols
    real_part: str  # and for real ones
    one_divisor: str
    weights: str
    divisors: str


_MATLAB = _Templates(
    MATLAB,
    alone="""\
function encode = {name}()
% Encoder for a design of size [{p}, {n}, {k}].
{comments}%
%   encode = {name}();
%   X = encode(s);      % {k} {field} symbols give {p} time slots by {n} antennas
encode = @encode_symbols;
end

function X = encode_symbols(s)
X = {matrix};
end
""",
    with_combiner="""\
function [encode, combine] = {name}()
% Encoder and linear combiner for {a_design} of size [{p}, {n}, {k}].
{comments}%
%   [encode, combine] = {name}();
%   X = encode(s);      % {k} {field} symbols give {p} time slots by {n} antennas
%   Y = X * H + noise;  % H is {n} by the number of receive antennas
%   s = combine(Y, H);  % the estimates, as a column
encode = @encode_symbols;
combine = @combine_received;
end

function X = encode_symbols(s)
X = {matrix};
end

function s = combine_received(Y, H)
Z = Y * H';
{weights}s = {outer}([
{sums}
]) {division};
end
""",
    symbol=lambda i: f"s({i + 1})",
    received=lambda r, c: f"Z({r + 1},{c + 1})",
    row="    {};",
    vector="",
    real_part="real",
    one_divisor="/ ({} * sum(abs(H(:)).^2))",
    weights="% The weight of each symbol (row) at each antenna (column).\nweights = {};\n",
    divisors="./ (weights * sum(abs(H).^2, 2))",
)
_PYTHON_ENCODER = '''\
{comments}import numpy as np


def encode(s):
    """{k} {field} symbols give a code word of {p} time slots by {n} antennas."""
    return {matrix}
'''
_PYTHON = _Templates(
    NUMPY,
    alone='"""Encoder for a design of size [{p}, {n}, {k}]."""\n\n' + _PYTHON_ENCODER,
    with_combiner='"""Encoder and linear combiner for {a_design} of size [{p}, {n}, {k}]."""\n\n'
    + _PYTHON_ENCODER
    + '''

def combine(Y, H):
    """Estimate the symbols from Y = encode(s) @ H + noise. H is {n} by the number of receive antennas."""
    H = np.reshape(H, ({n}, -1))
    Z = np.reshape(Y, ({p}, -1)) @ H.conj().T
{weights}    return {outer}([
{sums}
    ]) {division}
''',
    symbol=lambda i: f"s[{i}]",
    received=lambda r, c: f"Z[{r}, {c}]",
    row="        {},",
    vector="np.array",
    real_part="np.real",
    one_divisor="/ ({} * np.sum(np.abs(H) ** 2))",
    weights="    # The weight of each symbol (row) at each antenna (column).\n    weights = {}.astype(float)\n",
    divisors="/ (weights @ np.sum(np.abs(H) ** 2, axis=1))",
)


def matlab_encoder(design: Design, name: str) -> str:
    """Write the MATLAB function for the file `name`.m, which returns the encoder and any combiner."""
    if name != (usable := function_name(name)):
        raise DesignError(
            f"MATLAB calls a function by the name of its file, and “{name}” cannot name this one. "
            f"A name is a letter and then letters, digits or underscores, {_LONGEST_NAME} in all at most. "
            f"It must be no keyword, and no function that the code uses. Save it as {usable}.m."
        )
    return _source(_MATLAB, design, name)


def python_encoder(design: Design) -> str:
    """Write a Python module with the function `encode`, and with `combine` if the design gets a combiner."""
    return _source(_PYTHON, design)


def function_name(text: str) -> str:
    """Return the text if it can name the MATLAB function, and otherwise a name like it that can."""
    name = re.sub(r"[^A-Za-z0-9_]+", "_", text)
    if not name[:1].isalpha() or name in _CALLED or name in _KEYWORDS:
        name = f"code_{name.lstrip('_')}".rstrip("_")
    return name[:_LONGEST_NAME]


def has_combiner(design: Design) -> bool:
    """Tell whether the design is exported with a combiner, as an orthogonal or a weighted one is."""
    return channel_report(design).verdict != "not-orthogonal"


def caveat(design: Design) -> str:
    """Say how the code falls short of the design's own encoder and combiner, or return "" if it does not."""
    report = channel_report(design)
    if not has_combiner(design):
        sense = "" if design.is_hermitian else " in the Hermitian sense, which is the one that a channel needs"
        return f"No combiner is included, since the design is neither orthogonal nor weighted{sense}."
    if report.witness:
        return (
            f"The design is {report.verdict} only to the digits given. The code uses the coefficients of "
            f"{_a_design(report)} that rounds to it, so that the combiner returns the symbols."
        )
    return ""


def _a_design(report: Report) -> str:
    return "an orthogonal design" if report.orthogonal else "a weighted design"


def _source(templates: _Templates, design: Design, name: str = "") -> str:
    """Fill in the templates of one language. A design that needs a witness is encoded by that."""
    comments = [f"title: {design.title}"] if design.title else []
    comments += textwrap.wrap(caveat(design), _COMMENT_WIDTH)
    combines = has_combiner(design)
    encoded = (combines and channel_report(design).witness) or design
    style, (p, n, k) = replace(templates.language.style, digits=ALL_DIGITS), design.size
    language = replace(templates.language, style=replace(style, name=lambda x: templates.symbol(encoded.index[x])))
    fields = {
        **{"name": name, "p": p, "n": n, "k": k, "field": "complex" if design.kind is Kind.COD else "real"},
        "comments": "".join(f"{language.comment(line)}\n" for line in comments),
        "matrix": language.matrix(encoded),
    }
    if not combines:
        return templates.alone.format(**fields)
    return templates.with_combiner.format(**fields, **_combiner(templates, style, encoded))


def _combiner(templates: _Templates, style: Style, design: Design) -> dict[str, str]:
    """Fill in the fields that only the template with a combiner has."""
    report, (_, n, k) = channel_report(design), design.size

    def term(tap: Tap) -> tuple[str, Scalar]:
        z = templates.received(tap.row, tap.column)
        return style.conjugate.format(z) if tap.conjugated else z, tap.weight

    sums = [list(map(term, own)) for own in taps(design)]
    if report.orthogonal:
        scale = style.constant(report.usual_weight)
        weights, division = "", templates.one_divisor.format(f"({scale})" if " " in scale else scale)
    else:
        table = [
            [style.constant(_real(scalar_at(report.weight_table, (a, i)))) for a in range(n)]
            for i in progress.steps(range(k))
        ]
        weights, division = templates.weights.format(templates.language.layout(table)), templates.divisors
    return {
        "a_design": _a_design(report),
        "outer": templates.vector if design.kind is Kind.COD else templates.real_part,
        "sums": "\n".join(templates.row.format(_long_sum(style, terms)) for terms in sums),
        "weights": weights,
        "division": division,
    }


def _real(weight: Scalar) -> Scalar:
    """Drop the imaginary part that floating point may leave in a weight."""
    return weight if weight.exact else Approx(complex(complex(weight).real))


def _long_sum(style: Style, terms: list[tuple[str, Scalar]]) -> str:
    """Spell a sum, and if it is long, in brackets of a few terms each."""
    if len(terms) <= _TERMS_IN_BRACKETS:
        return style.linear(terms)
    starts = range(0, len(terms), _TERMS_IN_BRACKETS)
    return " + ".join(f"({style.linear(terms[i : i + _TERMS_IN_BRACKETS])})" for i in starts)
