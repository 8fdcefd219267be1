"""Finds Typst's matrices: mat(a, b; c, d)."""

import re

from cod_explorer.formats.reading.options import Refusal
from cod_explorer.formats.reading.separators import cut, pieces
from cod_explorer.formats.reading.source.comments import blank
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table

_START = re.compile(r"(?<![\w.\\])(mat|vec)\(")
_SETTING = re.compile(r"""(?<![a-z-])[a-z-]++\s*:\s*(?:#?"[^"]*"|#?\([^()]*\)|[^,;()]*)\s*,?""")
_BRACKET = re.compile(r'"[^"\n]*"|[()]')


def find(text: str) -> list[Table]:
    """Return the outermost matrices and vectors, without their settings such as `delim`."""
    tables, at = [], 0
    while start := _START.search(text, at):
        depth = 1
        for bracket in _BRACKET.finditer(text, start.end()):
            if not (depth := depth + (bracket[0] == "(") - (bracket[0] == ")")):
                break
        else:
            raise Refusal("this “(” is never closed.", start.end() - 1)
        at, body = bracket.end(), _SETTING.sub(blank, text[start.end() : bracket.start()])
        lines = pieces(body, ";" if start[1] == "mat" else ",")
        rows = [Row(start.end() + offset, cut(line.rstrip(", \n"), ",")) for offset, line in lines if line.strip()]
        tables.append(Table(rows, start.start(), at))
    return [table for table in tables if table.rows]
