"""Writes out formulas that hold for every value of a subscript: "where x_k = …", and sums over k."""

import re
from collections.abc import Callable

from cod_explorer.formats.conventions import MAX_ENTRY
from cod_explorer.formats.reading.expressions.vocabulary import IN_BRACES, MATRIX
from cod_explorer.formats.reading.options import EntryError
from cod_explorer.formats.reading.separators import pieces
from cod_explorer.formats.reading.tables.rows_and_cells import Table

MAX_SUMMANDS = 256
COUNTERS = "ijklmnpq"
_SUM = re.compile(
    r"(?:\\sum|∑|\bsum)(?:\\(?:no)?limits)?\s*_\s*(?:[{(]\s*([^\W\d])\s*(?:=\s*(\w+)\s*)?[})]|([^\W\d]))"
    r"\s*(?:\^\s*(?:[{(]([^{}()]*)[})]|(\w)))?"
)
_SUBSCRIPT = re.compile(rf"_\s*(?:\{{({IN_BRACES})\}}|\(([^()]*)\)|(\w))")


def with_subscript(text: str, counter: str, number: int) -> str:
    """Return the text with a number for the counter, as for k in x_k, x_{kI} and x_{2k-1}."""

    def arithmetic(found: re.Match[str]) -> str:
        return str(int(found[1] or 1) * number + int(re.sub(r"\s", "", found[2] or "0")))

    def subscript(found: re.Match[str]) -> str:
        inside = found[found.lastindex or 0]
        pattern = rf"(?<![a-z\\])([0-9]{{0,4}})\s*{counter}(?![a-z])(\s*[-+]\s*[0-9]{{1,4}})?"
        return f"_{{{re.sub(pattern, arithmetic, inside)}}}" if counter in inside else found[0]

    text = _SUBSCRIPT.sub(subscript, text)
    return text if counter in "ij" else re.sub(rf"(?<![A-Za-z\\]){counter}(?![A-Za-z])", f"{{{number}}}", text)


def without_sums(text: str, number_of: Callable[[str], int | None], is_defined: Callable[[str], bool]) -> str:
    """Return the text with each sum written out. One with no end runs as far as its matrices are defined."""
    if not (found := _SUM.search(text)):
        return text
    counter, rest = found[1] or found[3], text[found.end() :]
    summand = pieces(pieces(rest, r"(?=[)\]}])")[0][1], r"(?<=\S)\s*(?=[-+])")
    length = next((at for at, term in summand[1:] if not re.search(rf"_[\s{{(0-9]*{counter}", term)), None)
    term = rest[:length] if length else pieces(rest, r"(?=[)\]}])")[0][1]
    if _SUM.search(term) or MATRIX in term:
        raise EntryError("has a sum over sums or written-out matrices, which is not understood.", "sum")
    stems = re.findall(rf"([A-Z])[\s}}]*_\s*[{{(]?\s*(?:[0-9]\s*)?{counter}", term)
    first = number_of(found[2]) if found[2] else 0 if any(is_defined(f"{stem}0") for stem in stems) else 1
    last = number_of(found[4] or found[5]) if found[4] or found[5] else None
    if last is None and first is not None:
        last = first - 1
        while last < MAX_SUMMANDS and _has_matrix(with_subscript(term, counter, last + 1), is_defined):
            last += 1
    if first is None or last is None or not 0 <= last - first < MAX_SUMMANDS:
        raise EntryError(f"has a sum whose ends are not known, or that has over {MAX_SUMMANDS} terms.", "sum")
    if len(text) + (last - first + 1) * len(term) > MAX_ENTRY:
        raise EntryError(f"is longer than {MAX_ENTRY:,} characters when its sums are written out.", "sum")
    terms = " + ".join(f"({with_subscript(term, counter, k)})" for k in range(first, last + 1))
    return f"{text[: found.start()]} ({terms}){without_sums(rest[len(term) :], number_of, is_defined)}"


def _has_matrix(term: str, is_defined: Callable[[str], bool]) -> bool:
    return any(is_defined(stem + digits) for stem, digits in re.findall(r"([A-Z])[\s}]*_\{([0-9]+)\}", term))


def without_mathematica_sum(
    text: str, tables: list[Table], number_of: Callable[[str], int | None]
) -> tuple[str, list[Table]]:
    """Write out Sum[term, {k, first, last}], and return the text with the tables that are left in it."""
    if not (found := re.search(r"(?<![\w.])Sum\[", text)):
        return text, tables
    inside, at = pieces(text[found.end() :], r"(?=[)\]])")[0][1], text.count(MATRIX, 0, found.start())
    term = re.fullmatch(rf"([^{MATRIX}]*),\s*{MATRIX}\s*", inside)
    counter, *ends = tables[at].rows[0].cells if term and tables[at].rows else [""]
    first, last = ([1, *map(number_of, ends)] if len(ends) in (1, 2) else [None, None])[-2:]
    if not term or first is None or last is None or not 0 <= last - first < MAX_SUMMANDS:
        raise EntryError(f"has a sum whose ends are not known, or that has over {MAX_SUMMANDS} terms.", "Sum")
    pattern = re.compile(rf"(?<![\w.]){re.escape(counter)}\b")
    total = " + ".join(f"({pattern.sub(str(k) if k >= 0 else f'({k})', term[1])})" for k in range(first, last + 1))
    rest = text[found.end() + len(inside) + 1 :]
    return f"{text[: found.start()]}({total}){rest}", tables[:at] + tables[at + 1 :]
