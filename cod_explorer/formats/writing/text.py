"""Designs and matrices as text, in each language that we write."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from cod_explorer.formats.conventions import ENTRIES_ONLY, MAX_ENTRY, MAX_TEXT, NO_UNITS, implied_kind
from cod_explorer.formats.writing import aliases
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import TooLarge
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.core.names import split_name
from cod_explorer.model.core.sparse import Terms
from cod_explorer.model.core.store import Store, is_full
from cod_explorer.model.core.surrogates import well_formed
from cod_explorer.wording import notation
from cod_explorer.wording.notation import Style, shadows_unit

Cells = list[list[str]]
_TIMES = set("tTkn")  # letters that often label the rows of a table
_ALIGNED_WIDTH = 40  # wider entries are not padded
_ALIGNED_COLUMNS = 64  # and neither are more columns
_AMSMATH_COLUMNS = 10  # the most that its matrices take


def one_line(text: str) -> str:
    """Strip users' text of all that would end a line or control a terminal."""
    return " ".join("".join(x if x.isprintable() else " " for x in well_formed(text)).split())


def _require_room(characters: int) -> None:
    if characters > MAX_TEXT:
        raise TooLarge(
            f"As text that would take about {characters:,} characters, and up to {MAX_TEXT:,} can be read back. "
            "Use .json or .npz."
        )


def cells_of(store: Store, spell: Callable[[Terms], str]) -> Cells:
    """Give the text of every cell, row by row. In a sparse store, equal cells are spelled only once."""
    p, n = store.shape
    _require_room(2 * p * n + store.terms * (3 if store.exact else 20))
    if is_full(store):
        return [[spell(store.cell(r, c)) for c in range(n)] for r in progress.steps(range(p))]
    store, cells, known = store.as_terms(), [["0"] * n for _ in range(p)], {}
    starts = store.cell_starts().tolist()
    terms = list(zip(store.slot.tolist(), store.code.tolist()))
    for start, stop in zip(progress.steps(starts), [*starts[1:], store.terms]):
        key = tuple(terms[start:stop])
        if key not in known:
            known[key] = spell([(slot, store.palette[code]) for slot, code in key])
        cells[store.row[start]][store.column[start]] = known[key]
    return cells


def _joined(cells: Cells, separator: str) -> list[str]:
    """Join the cells of each row, with the columns aligned where that is affordable."""
    widths = [max(map(len, column)) for column in zip(*cells)]
    if max(widths) > _ALIGNED_WIDTH or len(widths) > _ALIGNED_COLUMNS:
        return [separator.join(row) for row in cells]
    return [separator.join(cell.rjust(width) for cell, width in zip(row, widths)) for row in cells]


def _latex(cells: Cells) -> str:
    body, n = " \\\\\n".join(f"  {row}" for row in _joined(cells, " & ")), len(cells[0])
    if n <= _AMSMATH_COLUMNS:
        return f"\\begin{{bmatrix}}\n{body}\n\\end{{bmatrix}}"
    return f"\\left[\\begin{{array}}{{*{{{n}}}{{c}}}}\n{body}\n\\end{{array}}\\right]"


def _matlab(cells: Cells) -> str:
    return "[\n" + ";\n".join(f"    {row}" for row in _joined(cells, ", ")) + "\n]"


def _numpy(cells: Cells) -> str:
    return "np.array([\n" + "".join(f"        [{row}],\n" for row in _joined(cells, ", ")) + "    ])"


def _mathematica(cells: Cells) -> str:
    return "{\n" + ",\n".join(f"  {{{row}}}" for row in _joined(cells, ", ")) + "\n}"


def _unicode(cells: Cells) -> str:
    rows = _joined(cells, "   ")
    sides = ["[]"] if len(rows) == 1 else ["⎡⎤", *["⎢⎥"] * (len(rows) - 2), "⎣⎦"]
    return "\n".join(f"{side[0]} {row} {side[1]}" for row, side in zip(rows, sides))


def _csv(cells: Cells) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(cells)
    return out.getvalue().rstrip("\n")


@dataclass(frozen=True)
class Language:
    """A language says how one text format spells an entry, lays out a matrix and writes a comment."""

    style: Style
    layout: Callable[[Cells], str]
    remark: str  # a template for one comment
    statement: str  # a template that gives a matrix a name
    preamble: str = ""
    function: str = ""  # a template that makes a design a function of its variables, if it must be one
    taken: Callable[[str], bool] | None = None  # where names are code: whether one means something else there

    def naming(self, design: Design, assigned: Collection[str]) -> tuple[Language, list[str]]:
        """Give this language with aliases for the names that it cannot use, and the comments that explain them.

        `assigned` holds the names that the text gives to its matrices.
        """
        chosen = aliases.choose(design.variables, self.taken, assigned) if self.taken else {}
        style = replace(self.style, name=lambda name: self.style.name(chosen.get(name, name)))
        comments = [NO_UNITS] if shadows_unit(design.variables) else []
        return replace(self, style=style), comments + aliases.declaration(design.variables, chosen)

    def comment(self, text: str) -> str:
        text = one_line(text)
        if self.remark.startswith("(*"):
            text = text.replace("\\", "/").replace("(*", "( *").replace("*)", "* )")
        return self.remark.format(text)

    def design_cells(self, design: Design) -> Cells:
        style = self.style.avoiding_i() if shadows_unit(design.variables) else self.style
        cells = cells_of(design.store, lambda terms: style.entry({design.symbol(s): value for s, value in terms}))
        if max(max(map(len, row)) for row in cells) > MAX_ENTRY:
            raise TooLarge(f"An entry would be longer than the {MAX_ENTRY:,} characters that are read. Use .json.")
        return cells

    def matrix(self, matrix: Design | Matrix) -> str:
        if isinstance(matrix, Design):
            matrix.require_parsed()
            return self.layout(self.design_cells(matrix))
        return self.layout(
            cells_of(matrix.store, lambda terms: self.style.constant(terms[0][1]) if terms else "0")
        )

    def named(self, name: str, matrix: Design | Matrix) -> str:
        body = self.matrix(matrix)
        if self.function and isinstance(matrix, Design):
            return self.function.format(name, ", ".join(map(self.style.name, matrix.variables)), body)
        return self.statement.format(name, body.replace("\n    ", "\n") if self.function else body)

    def document(self, comments: Sequence[str], statements: Sequence[str]) -> str:
        head = [self.preamble] if self.preamble else []
        text = "\n".join([*head, *map(self.comment, comments), "\n\n".join(statements)]) + "\n"
        _require_room(len(text))
        return text


# A cell that starts with "-" is a formula to a spreadsheet. One that starts with the true minus sign is text.
SPREADSHEET = replace(notation.PLAIN, minus="−", times="*")
LATEX = Language(notation.LATEX, _latex, "% {}", "\\[\n{} = {}\n\\]")
MATLAB = Language(notation.MATLAB, _matlab, "% {}", "{} = {};", taken=aliases.taken_in_matlab)
# The import keeps comments off the first two lines, where Python would look in them for an encoding.
NUMPY = Language(
    notation.NUMPY,
    _numpy,
    "# {}",
    "{} = {}",
    preamble="import numpy as np\n\n",
    function="def {}({}):\n    return {}",
    taken=aliases.taken_in_python,
)
MATHEMATICA = Language(
    notation.MATHEMATICA, _mathematica, "(* {} *)", "{} = {};", taken=aliases.taken_in_mathematica
)
UNICODE = Language(notation.UNICODE, _unicode, "# {}", "{} =\n{}")
CSV = Language(SPREADSHEET, _csv, "# {}", "{}\n{}")


def write_design(language: Language, design: Design) -> str:
    """Write a design, with comments on what its entries leave open, so that it reads back the same."""
    bare = language in (UNICODE, CSV)
    conjugates = design.kind is Kind.COD and design.store.used_slots()[1::2].any()
    comments = []
    if design.title and not bare:
        comments.append(f"title: {design.title}")
    if not bare or not (conjugates or implied_kind(design) is design.kind):
        comments.append(f"kind: {design.kind}")
    if bare and _may_pass_for_labelled(design):
        comments.append(ENTRIES_ONLY)
    name = "\\mathcal{O}" if language is LATEX else "O" if language is MATLAB else "design"
    language, on_names = language.naming(design, [name])
    body = language.matrix(design) if bare else language.named(name, design)
    return language.document(comments + on_names, [body])


def _may_pass_for_labelled(design: Design) -> bool:
    """Tell whether a row or a column of its bare table could be taken for a title, a header or labels."""
    stems = {split_name(name)[0] for name in design.variables}
    if stems & _TIMES or any(len(stem) > 1 for stem in stems) or any("_" in name for name in design.variables):
        return True
    p, n = design.shape
    if len(stems) <= 1 or p == 1:
        return False
    first, second = ({name for c in range(n) for name, _ in design.entry(r, c)} for r in (0, 1))
    return not first & second
