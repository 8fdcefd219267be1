"""Finds matrices in LaTeX."""

import re
from itertools import accumulate

from cod_explorer.formats.reading.expressions.vocabulary import DEEPLY_BRACED
from cod_explorer.formats.reading.options import MAX_NESTING, Refusal
from cod_explorer.formats.reading.separators import pieces
from cod_explorer.formats.reading.source.comments import blank
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table
from cod_explorer.model.core import progress

_ENVIRONMENT = re.compile(
    r"\\(begin|end)\s*\{(\w{0,12}(?:[mM]atrix|[aA]rray|tabular|tblr)\*?)\}(?<!eqnarray\})(?<!eqnarray\*\})"
)
_COMMAND = re.compile(r"\\(?:(?:[pbv]|k?border)?matrix|[pb]?mqty)\s*(?:\*\s*)?(?:\{|(?<=mqty)[(\[])")
_ARGUMENT = re.compile(rf"{DEEPLY_BRACED}|\((?:[^()]|\([^()]*\))*+\)|\[[^\[\]]*\]")
_POSITION = re.compile(r"\s*\[[^\]\n]{0,80}\]")
_COLUMNS = re.compile(rf"\s*{DEEPLY_BRACED}")
_RULES = re.compile(
    r"\\(?:hline|hdashline|toprule|midrule|bottomrule|Hline)(?![a-zA-Z])(?:\[[^\]\n]{0,20}\])?"
    rf"|\\(?:cline|cdashline|cmidrule|noalign|hhline|rule(?:\[[^\]\n]{{0,20}}\])?{DEEPLY_BRACED})(?:\(\w*\))?{DEEPLY_BRACED}"
    r"|\\(?:vline|vrule)(?![a-zA-Z])"
)
_ROW_END = r"\\\\\*?(?:\s*\[\s*-?[0-9.]*\s*(?:[a-z]{2}|\\[a-z]+)\s*\])?|\\(?:cr|tabularnewline)(?![a-zA-Z])"
_SIZE = r"(?:\\(?:left|right|[bB]igg?[lr]?)\s*)?"
_BAR = r"\\?\||\\[lr]?[vV]ert"
# Round and square brackets around a matrix are read like any others. These cannot be.
_OPENING = re.compile(rf"(?:{_SIZE}(?:{_BAR})|\\left\.)(?:\s|\\[,;!])*$")
_CLOSING = re.compile(rf"(?:\s|\\[,;!])*(?:{_SIZE}(?:{_BAR})|\\right\.)")
_LOOK_BACK = 40  # characters


def find(text: str) -> list[Table]:
    """Return the outermost matrices. An array that holds equations is only their layout, and is looked into."""
    tables: list[Table] = []
    begun: list[tuple[re.Match[str], int]] = []  # each with the number of tables before it
    for match in _ENVIRONMENT.finditer(text):
        if match[1] == "begin":
            begun.append((match, len(tables)))
            if len(begun) > MAX_NESTING:
                raise Refusal(f"matrices are nested more than {MAX_NESTING} deep.", match.start())
        elif begun:
            first, known = begun.pop()
            start, tabular = _body_start(text, first)
            inner = tables[known:]
            if not inner or "=" not in _masked(text, start, match.start(), inner):
                tables[known:] = [_table(text, (first.start(), start, match.start(), match.end()), tabular, inner)]
    if begun:
        raise Refusal(f"\\begin{{{begun[-1][0][2]}}} has no \\end.", begun[-1][0].start())
    for match in _COMMAND.finditer(text):
        if body := _ARGUMENT.match(text, match.end() - 1):
            span = match.start(), match.end(), body.end() - 1, body.end()
            tables.append(_table(text, span, "border" in match[0], []))
    outermost: list[Table] = []
    for table in sorted(tables, key=lambda table: table.start):
        if table.rows and (not outermost or table.start >= outermost[-1].stop):
            outermost.append(table)
    return outermost


def bare_rows(text: str) -> list[Table]:
    """Read the text as the inside of a matrix, without its environment."""
    table = _table(text, (0, 0, len(text), len(text)), True, []) if "&" in text and "\\\\" in text else None
    return [table] if table and table.rows else []


def _body_start(text: str, begin: re.Match[str]) -> tuple[int, bool]:
    """Return the place past the environment's options, and whether it is a kind of table."""
    name, start = begin[2], begin.end()
    tabular = bool(re.search("rray|tabular|tblr", name))
    for wanted, pattern in ((tabular or "*" in name or "Nice" in name, _POSITION), (tabular, _COLUMNS)):
        if wanted and (options := pattern.match(text, start)):
            start = options.end()
    option = re.compile(r"\[[rcl|]+\]").match(text, start)
    return option.end() if option else start, tabular


def _masked(text: str, start: int, stop: int, inner: list[Table]) -> str:
    """Return this stretch of the text with the rows and cells of inner matrices hidden."""
    parts = []
    for table in inner:
        parts += [text[start : table.start], "x" * (table.stop - table.start)]
        start = table.stop
    return "".join([*parts, text[start:stop]])


def _table(text: str, span: tuple[int, int, int, int], may_have_labels: bool, inner: list[Table]) -> Table:
    """Cut one matrix into cells.

    `span` holds where its environment begins, where its body starts and stops, and where the environment ends.
    `inner` are the matrices in its cells.
    """
    begin, start, stop, end = span
    body = _RULES.sub(blank, text[start:stop]).rstrip()
    if re.search(r"(?<![\\.])(?<!\\right)[.,;]$", body[-8:]):  # the sentence ends inside the matrix
        body = body[:-1]
    masked = _RULES.sub(blank, _masked(text, start, stop, inner))[: len(body)] if inner else body
    rows = []
    for offset, line in progress.steps(pieces(masked, _ROW_END, "\0", "\1")):
        cells = re.split(r"(?<!\\)&", line) if "\\&" in line else line.split("&")
        if inner:
            starts = accumulate((len(cell) + 1 for cell in cells), initial=offset)
            cells = [body[at : at + len(cell)] for at, cell in zip(starts, cells)]
        if line.strip():
            rows.append(Row(start + offset, list(map(str.strip, cells))))
    opening, closing = _OPENING.search(text, max(0, begin - _LOOK_BACK), begin), _CLOSING.match(text, end)
    if opening and closing:
        begin, end = opening.start(), closing.end()
    return Table(rows, begin, end, may_have_labels=may_have_labels and not inner)
