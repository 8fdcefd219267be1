"""What the Why view writes out: steps of LaTeX, with the terms that belong together marked. It needs no Qt."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from cod_explorer.formats.proof import entry_text, excerpts, receiver_text
from cod_explorer.formats.proof.entry import Monomial, Row, WorkedEntry, work_out
from cod_explorer.formats.proof.receiver import Receiver, receiver_of
from cod_explorer.formats.proof.spelling import LATEX, Formula, Line, Spelling
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.sparse import Cell

Fate = Literal["", "zero", "right", "wrong"]  # of a term: "right" if it cancels, or stays as it should

_FEW_STEPS, _LARGER = 5, 1.15  # an entry with so few short lines has room to be this much larger


class Piece(NamedTuple):
    """A part of a formula, before which a line may break."""

    latex: str
    fate: Fate = ""
    monomial: Monomial | None = None  # pieces that share it light up together


class Step(NamedTuple):
    """One equation. The steps of a derivation are aligned between `left` and `right`."""

    label: str  # in words
    left: tuple[Piece, ...]
    right: tuple[Piece, ...]
    is_ruled: bool = False  # whether a line stands above it, as above a total


class Join(NamedTuple):
    """A bracket at the right that joins some steps, and what it says of them."""

    steps: tuple[int, ...]
    fate: Fate
    caption: str


@dataclass(frozen=True)
class Steps:
    steps: list[Step] = field(default_factory=list)
    joins: list[Join] = field(default_factory=list)
    scale: float = 1.0  # of the formulas


class EntryDerivation(NamedTuple):
    worked: WorkedEntry
    steps: Steps
    is_plain: bool  # whether each row is one short product
    conclusion: str
    small_print: str
    spoken: str


class ReceiverDerivation(NamedTuple):
    receiver: Receiver
    received: Steps
    estimates: Steps
    setting: str
    conclusion: str
    spoken_signals: str
    spoken_estimates: str


def _in_colours(design: Design) -> Spelling:
    return replace(LATEX, mark=lambda name, text: f"\\textcolor{{{design.index[name]}}}{{{text}}}")


def _pieces(formula: Formula, fate: Fate = "", monomial: Monomial | None = None) -> tuple[Piece, ...]:
    return tuple(Piece(latex, fate, monomial) for latex in formula)


def _step(line: Line) -> Step:
    return Step("", _pieces([line.left] if line.left else []), _pieces(line.right))


def _fate(monomial: Monomial, worked: WorkedEntry) -> Fate:
    return "wrong" if monomial in worked.wrong else "right"


def _row_step(row: Row, worked: WorkedEntry, formulas: entry_text.EntryFormulas, is_plain: bool) -> Step:
    """Write one row's product, and the terms that it expands into."""
    label = entry_text.rows_label([row])
    quiet: Fate = "" if row.terms else "zero"
    terms = tuple(Piece(latex, _fate(x, worked), x) for latex, x in zip(formulas.terms(row), row.terms))
    if not row.is_whole:
        return Step(label, (), (*terms, Piece(f"+ {LATEX.dots}", "zero")))
    factors = _pieces(formulas.factors(row), quiet)
    expansion = (Piece("=", quiet), *(terms or _pieces(["0"], "zero")))
    return Step(label, factors, expansion) if is_plain else Step(label, (), factors + expansion)


def _collected_steps(worked: WorkedEntry, formulas: entry_text.EntryFormulas) -> list[Step]:
    """Write a sum for each monomial that several rows hold."""
    steps: list[Step] = []
    for monomial, rows in worked.like_terms().items():
        if len(rows) > 1:
            *terms, result = formulas.collected(monomial, rows)
            right = (*_pieces(terms, _fate(monomial, worked), monomial), Piece(result))
            steps.append(Step(entry_text.rows_label(rows), (), right, is_ruled=not steps))
    return steps


def entry_derivation(design: Design, cell: Cell) -> EntryDerivation:
    """Work out an entry. Lone terms are joined by brackets, and those of sums are collected beneath the rows."""
    worked = work_out(design, cell)
    formulas = entry_text.EntryFormulas(worked, _in_colours(design))
    is_joined = all(len(row.terms) <= 1 for row in worked.rows)
    is_plain = is_joined and all(row.is_whole for row in worked.rows)
    steps = [_row_step(row, worked, formulas, is_plain) for row in worked.rows]
    if not is_joined:
        steps += _collected_steps(worked, formulas)
    total = _step(formulas.total())
    sides = (total.left, total.right) if is_plain else ((), total.left + total.right)
    steps.append(Step("", *sides, is_ruled=bool(steps)))
    scale = _LARGER if is_plain and len(steps) <= _FEW_STEPS else 1.0
    conclusion, omissions = entry_text.conclusion(worked), entry_text.omissions(worked)
    arithmetic = entry_text.arithmetic(worked)
    return EntryDerivation(
        worked,
        Steps(steps, _joins(worked) if is_joined else [], scale),
        is_plain,
        conclusion if worked.is_whole else f"{conclusion} {omissions}",
        f"{omissions} {arithmetic}".strip() if worked.is_whole else arithmetic,
        excerpts.entry_as_text(worked),
    )


def _joins(worked: WorkedEntry) -> list[Join]:
    """Join the rows that hold like terms, and the two whose terms would have to cancel."""
    place = {row.number: i for i, row in enumerate(worked.rows)}
    pair = entry_text.failed_pair(worked)
    joins = [Join(tuple(place[row.number] for _, row in pair), "wrong", "do not cancel")] if pair else []
    for monomial, rows in worked.like_terms().items():
        if len(rows) > 1 and not (pair and monomial in worked.wrong):
            is_kept = worked.is_diagonal and worked.is_square(monomial) and monomial in worked.total
            is_wrong = monomial in worked.wrong and monomial in worked.total
            caption = "add up" if is_kept else "do not cancel" if is_wrong else "cancel"
            if monomial in worked.total and not (is_kept or is_wrong):
                caption = "nearly cancel"
            if worked.rows_left_out:
                caption += " with later rows"
            fate: Fate = "wrong" if is_wrong else "right"
            joins.append(Join(tuple(place[row.number] for row in rows), fate, caption))
    return joins


def receiver_derivation(design: Design) -> ReceiverDerivation:
    """Work out the receiver's equations, with the interference marked."""
    receiver = receiver_of(design)
    formulas = receiver_text.ReceiverFormulas(receiver, _in_colours(design))
    estimates = [] if receiver.estimates else list(map(_step, receiver_text.in_general(receiver)))
    for variable, estimate in enumerate(receiver.estimates):
        own, interference, noise = formulas.result(variable)
        first, *rest = formulas.combination(estimate)
        right = _pieces([f"= {first}", *rest, *own]) + _pieces(interference, "wrong") + _pieces(noise, "zero")
        estimates.append(Step("", _pieces([formulas.spelling.estimate(design.variables[variable])]), right))
    return ReceiverDerivation(
        receiver,
        Steps(list(map(_step, formulas.received()))),
        Steps(estimates),
        receiver_text.setting(receiver),
        f"{receiver_text.conclusion(receiver)} {receiver_text.arithmetic(receiver)}",
        *excerpts.receiver_as_text(receiver),
    )
