"""The proof as a LaTeX document: the design, O^H O entry by entry, and the receiver's equations.

Each equation is a paragraph, so TeX itself breaks it into lines and pages, and nothing here guesses at widths.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations_with_replacement

from cod_explorer.formats import suffixes
from cod_explorer.formats.file_types import Format
from cod_explorer.formats.proof import entry_text, receiver_text
from cod_explorer.formats.proof.entry import WorkedEntry, telling_entry, work_out
from cod_explorer.formats.proof.latex_text import as_text
from cod_explorer.formats.proof.receiver import receiver_of
from cod_explorer.formats.proof.spelling import LATEX, PLAIN, Line, bracketed, related
from cod_explorer.formats.writing import text
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.verify.check import check
from cod_explorer.wording import describe_verdict

_MOST_COLUMNS = 8  # of a design whose entries are all worked out: 36 of them
_MOST_ROWS = 56  # of a matrix that is printed: that of the maximal rate for 8 antennas
_WIDEST_MATRIX = 160  # characters, which shrink to about half their size on the page
_CELL_GAP = 2  # characters between two columns
_LONGEST_TITLE = 200  # characters
_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[a4paper,hmargin=22mm,vmargin=16mm,footskip=7mm]{geometry}
\usepackage{amsmath,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\raggedright
\raggedbottom
% \fit{width}{formula} shrinks a formula that is too wide, or too high for the page.
\newsavebox{\formula}
\newcommand{\fit}[2]{\sbox{\formula}{$\displaystyle #2$}%
  \ifdim\wd\formula>#1\relax\sbox{\formula}{\resizebox{#1}{!}{\usebox{\formula}}}\fi
  \ifdim\ht\formula>.4\textheight\sbox{\formula}{\resizebox{!}{.4\textheight}{\usebox{\formula}}}\fi
  \usebox{\formula}}
% \step{left}{right} is one equation. Its lines may break before each \piece.
\newcommand{\step}[2]{\par{\leftskip=38mm\lineskiplimit=4pt\lineskip=4pt
  \hspace*{-8mm}\llap{\fit{29mm}{#1}\,}#2\par}}
\newcommand{\piece}[1]{\fit{\dimexpr\linewidth-40mm\relax}{#1}\allowbreak}
"""


def proof_format(cell: Cell | None = None) -> Format:
    """Give the format that saves a design as its proof. `cell` is as for `write_proof`."""
    return Format("LaTeX document", suffixes.TEX, lambda design: write_proof(design, cell))


def write_proof(design: Design, cell: Cell | None = None) -> str:
    """Write a document that says why the design is orthogonal, or where it is not.

    Args:
        design: A design of any shape and verdict.
        cell: The entry of O^H O, counted from 0, that is worked out if there are too many to read.
            By default it is a wrong one, or else one in which terms cancel.
    """
    chosen = work_out(design, cell or telling_entry(design))
    parts = [*_opening(design), *_entries_section(chosen), *_receiver_section(design)]
    return f"{_PREAMBLE}\\begin{{document}}\n\n" + "\n\n".join(filter(None, parts)) + "\n\n\\end{document}\n"


def _displayed(lines: Iterable[Line]) -> str:
    """Write equations with the two macros of the preamble that let TeX break them into lines."""
    steps = []
    for left, (first, *rest) in lines:
        start = first if first.startswith(("=", LATEX.about)) else f"\\ {{}}\\mathopen{{}}{first}"
        pieces = "".join(f"\\piece{{{{}}{piece}}}" for piece in (start, *rest))
        steps.append(f"\\step{{{left}}}{{{pieces}}}")
    return "\n".join(steps)


def _opening(design: Design) -> Iterator[str]:
    """Yield the paragraphs with the title, the verdict, the matrix and the definition."""
    report, title = check(design), design.title or "A design"
    short = title if len(title) <= _LONGEST_TITLE else f"{title[:_LONGEST_TITLE]}…"
    yield f"{{\\Large\\bfseries {as_text(short)}\\par}}"
    yield as_text(f"{describe_verdict.headline(design, report)}. {describe_verdict.evidence(design, report)}")
    if matrix := _matrix(design):
        yield f"\\[ \\fit{{.98\\linewidth}}{{O = {matrix}}} \\]"
    else:
        yield as_text(f"The matrix O, which is {design.size_in_words}, is too large to print.")
    square = "x_i^2" if design.kind is not Kind.COD else "|z_i|^2"
    yield (
        f"A design is orthogonal if ${LATEX.gram_name(design)} = c\\,(\\sum_i {square})\\,I$ for some $c > 0$, "
        "where the sum is over all its variables."
    )


def _matrix(design: Design) -> str:
    """Give the design as a matrix, or "" if it could not be read on a page."""
    p, n = design.shape
    if p > _MOST_ROWS or n * (1 + _CELL_GAP) > _WIDEST_MATRIX or design.store.terms > p * _WIDEST_MATRIX:
        return ""
    widths = (max(len(PLAIN.style.entry(design.entry(r, c))) for r in range(p)) for c in range(n))
    if sum(width + _CELL_GAP for width in widths) > _WIDEST_MATRIX:
        return ""
    return replace(text.LATEX, style=LATEX.style).matrix(design)


def _entries_section(chosen: WorkedEntry) -> Iterator[str]:
    """Yield the paragraphs on O^H O: every entry on or above the diagonal, or else the chosen one alone."""
    design, report, n = chosen.design, chosen.report, chosen.design.shape[1]
    yield f"\\section*{{${LATEX.gram_name(design)}$, entry by entry}}"
    cells = list(combinations_with_replacement(range(n), 2)) if n <= _MOST_COLUMNS and chosen.is_whole else []
    entries = [work_out(design, cells[i]) for i in progress.steps(range(len(cells)))]
    if entries:
        mirror = "equal to" if design.kind is Kind.OD else "the conjugates of"
        yield f"The entries below the diagonal are {mirror} those above it."
    else:
        entries = [chosen]
        yield "There is too much to read in all the entries, so one is worked out. The verdict covers the others."
    if len(report.wrong):
        places = [f"({a + 1}, {b + 1})" for a, b in report.wrong[: _MOST_COLUMNS**2].tolist()]
        more = "" if len(places) == len(report.wrong) else " and more"
        yield f"These entries are not those of an orthogonal design: {', '.join(places)}{more}."
    # The longest of these sentences covers the others, since they differ only in saying what is rounded.
    arithmetic = max(map(entry_text.arithmetic, entries), key=len)
    yield as_text(f"The arithmetic is {arithmetic[0].lower()}{arithmetic[1:]}")
    for worked in entries:
        a, b = worked.cell
        yield f"\\subsubsection*{{Entry ({a + 1}, {b + 1}). {entry_text.heading(worked)}}}"
        yield _displayed(entry_text.EntryFormulas(worked, LATEX).lines())
        yield as_text(f"{entry_text.omissions(worked)} {entry_text.conclusion(worked)}")
    if report.orthogonal and len(entries) > 1:
        yield "Together, the entries say that the design is orthogonal:"
        yield _displayed([_identity(entries[0])])


def _identity(diagonal: WorkedEntry) -> Line:
    """Spell O^H O = (…) I, with the value of a diagonal entry in the brackets."""
    *start, last = bracketed(entry_text.EntryFormulas(diagonal, LATEX).value())
    sign = "=" if diagonal.report.exact else LATEX.about
    return Line(LATEX.gram_name(diagonal.design), related(sign, [*start, f"{last} I"]))


def _receiver_section(design: Design) -> Iterator[str]:
    """Yield the paragraphs on the receiver: what it gets, its estimates, and what they mean for decoding."""
    receiver = receiver_of(design)
    formulas = receiver_text.ReceiverFormulas(receiver, LATEX)
    yield "\\section*{What the receiver does}"
    yield as_text(receiver_text.setting(receiver))
    if receiver.estimates:
        yield _displayed(formulas.received())
        yield "The receiver knows the gains. These are its estimates, and what they come to."
        yield _displayed(formulas.estimates())
    else:
        yield _displayed(receiver_text.in_general(receiver))
    yield as_text(f"{receiver_text.conclusion(receiver)} {receiver_text.arithmetic(receiver)}")
