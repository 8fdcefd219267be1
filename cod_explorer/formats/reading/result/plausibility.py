"""Tells how plausible it is that a value was meant as the design. It orders candidates, and changes no matrix."""

from __future__ import annotations

import re
from collections import Counter

from cod_explorer.formats.reading.evaluation.interpreter import names_of_symbols
from cod_explorer.formats.reading.evaluation.usual_names import CHANNEL, DESIGN_NAME, RECEIVER, SIGNAL_OR_NOISE
from cod_explorer.formats.reading.expressions import functions
from cod_explorer.formats.reading.expressions.linear_forms import Form, shown
from cod_explorer.formats.reading.expressions.values import Array, is_symbolic, variables_of
from cod_explorer.formats.reading.options import NotLinear
from cod_explorer.formats.reading.parsing.program import Assignment
from cod_explorer.formats.reading.parsing.side_effects import stores_one_array
from cod_explorer.formats.reading.result.findings import Finder, Finding, Rank
from cod_explorer.formats.reading.result.repetition import linked
from cod_explorer.formats.reading.result.trials import NoBlock
from cod_explorer.formats.reading.tables.rows_and_cells import Table

_MEASURES = re.compile(
    r"(?i)[=~!<>]=|\b(?:norm|det|rank|trace|tr|eig\w*|svd|abs|sum|mean|max|min|i?fft\w*|p?inv|awgn|simplify\w*|subs|size)\b"
)
_JOINS = {"kron", "blkdiag", "block_diag", "block", "vstack", "hstack", "vertcat", "horzcat"}
_CONJUGATES = re.compile(r"(?i)conj|(?<=[\w)\]])'|\^\*")


class Ranking:
    """Ranks findings by their values, their names and what they are built on."""

    def __init__(self, finder: Finder) -> None:
        self.finder, self.versions, self.program = finder, finder.versions, finder.program
        self.uses: list[Assignment] = []  # the statements that use a design, and are not followed

    def rank(self, finding: Finding, inputs: list[Finding]) -> Rank:
        """Rank a finding, and mark those of its inputs that it builds on."""
        has_design = any(x.rank is Rank.DESIGN for x in inputs)
        rank = self.of_result(finding, has_design) if finding.result else self.of_failure(finding, inputs)
        if has_design and rank < Rank.DESIGN and not finding.table:
            self.uses += [finding.first] if finding.failure or not rank else []
            return min(rank, Rank.VECTOR)
        for other in inputs:
            other.is_built_on |= self.builds_on(finding, rank, other)
        return rank

    def builds_on(self, finding: Finding, rank: Rank, other: Finding) -> bool:
        """Return whether a finding takes the place of one of its inputs as a candidate."""
        own, size = (x.array.cells.size if x.array else 0 for x in (finding, other))
        outputs = (
            other.first.scope.outputs if other.first.scope and other.first.scope is finding.first.scope else []
        )
        if other.first.name in outputs and finding.first.name not in outputs:
            return False
        if rank is Rank.DESIGN:  # In a simulator, a part of a design is rather a use of it.
            return not (finding.result and finding.result.is_drawn and other.rank is Rank.DESIGN and own < size)
        is_rescaled = own == size and not _CONJUGATES.search(self.finder.text_of(finding))
        return rank is other.rank and (rank is Rank.DOUBTFUL or is_rescaled or (own > 0 and not size))

    def of_result(self, finding: Finding, has_design: bool = False) -> Rank:
        """Return the rank of a finding that has a value. `has_design` says that a design went into it."""
        result, array = finding.result, finding.array
        uses_design = has_design and not finding.table
        if not result or not is_symbolic(result.value) or (uses_design and self.is_sent(finding)):
            return Rank.NONE
        if not array or not array.is_matrix:
            return Rank.VECTOR if array or (finding.table and isinstance(result.value, Form)) else Rank.NONE
        if self.program.dialect.prose or not self.versions.assignments[1:]:
            return Rank.DESIGN
        names = {shown(result.trace.unknowns.array_of(name)) for name in variables_of(array)}
        is_in_receiver = finding.first.scope and RECEIVER.match(finding.first.scope.name) and not finding.gains
        if is_in_receiver or all(map(CHANNEL.match, names)) or all(map(SIGNAL_OR_NOISE.match, names)):
            return Rank.DOUBTFUL
        if not result.is_drawn and not uses_design:
            return Rank.DESIGN
        counts = list(Counter(name for form in array.cells.ravel().tolist() for name in form.names).values())
        if uses_design and counts.count(1) >= array.cells.size:
            return Rank.NONE  # Noise was added to it.
        if not result.is_drawn:
            return Rank.DESIGN
        is_plain = max(counts) == 1 and not finding.table
        is_channel = finding.first in self.versions.after_channel or CHANNEL.match(finding.name)
        is_doubtful = is_plain or (is_channel and not finding.gains and not finding.guesses)
        is_one_piece = result.is_block or (result.is_whole_stream and not has_design)
        return Rank.DOUBTFUL if is_doubtful or not _is_one_block(array, is_one_piece) else Rank.DESIGN

    def is_sent(self, finding: Finding) -> bool:
        """Return whether it sends something through a channel, as Y = H*X does."""
        reads = finding.reads - {"dot", "matmul"}
        builds = any(functions.builds_matrix(name, self.program.dialect) for name in reads)
        return bool(SIGNAL_OR_NOISE.match(finding.first.name)) and any(map(CHANNEL.match, reads)) and not builds

    def of_failure(self, finding: Finding, inputs: list[Finding]) -> Rank:
        """Return how likely it is that what could not be worked out was meant as the design."""
        first, reads = finding.first, finding.reads - {finding.first.name}
        if self.versions.draws_symbols(finding.last):
            return Rank.NONE
        table = finding.table if finding.table and finding.table.has_variables else None
        built_on = [x for x in inputs if (x.rank or x.failure) and x.first.name in reads]
        names, has_blocks = {x.first.name for x in built_on}, any(x.rank is Rank.DESIGN for x in built_on)
        if table and not self.program.is_parsed:
            return Rank.DESIGN if table.is_two_dimensional or has_blocks else Rank.VECTOR
        if has_blocks and any(map(stores_one_array, finding.needs)):
            return Rank.DESIGN  # What is sent is not the block that each pass makes.
        is_received = SIGNAL_OR_NOISE.match(first.name) and first.name not in ("y", "Y")
        has_channel = any(map(CHANNEL.match, {first.name, *reads} - names))
        if is_received or has_channel or any(x in self.versions.after_channel for x in finding.statements):
            return Rank.DOUBTFUL if table and table.is_two_dimensional else Rank.NONE
        if table:
            return Rank.DESIGN if has_blocks else self.of_failed_table(finding, table)
        return Rank.DESIGN if self.seems_to_build(finding, inputs, built_on) else Rank.NONE

    def seems_to_build(self, finding: Finding, inputs: list[Finding], built_on: list[Finding]) -> bool:
        """Return whether a failed finding joins blocks, changes what an encoder returned, or fills in a code."""
        first, reads, names = finding.first, finding.reads, {x.first.name for x in built_on}
        cause, text = finding.failure and finding.failure.cause, self.finder.text_of(finding)
        suspects = cause.suspects if isinstance(cause, NotLinear) and not isinstance(cause, NoBlock) else None
        if suspects is not None and not (suspects and names.isdisjoint(suspects)):
            return False  # It multiplies its inputs, as a check or a channel does.
        builders = [x for x in inputs if x.rank is Rank.DESIGN and x.first.scope is not first.scope]
        if builders and first.index is None and any(x.index for x in finding.statements):
            return True
        calls_builder = builders and DESIGN_NAME.fullmatch(first.name) and not first.scope
        is_drawn = any(x.result and x.result.is_drawn for x in inputs)
        if (built_on or calls_builder) and any(x.rank for x in inputs) and not is_drawn:
            is_named = DESIGN_NAME.fullmatch(first.name) if first.name else re.search(r"->|/\.", text)
            if (is_named or (first.name and reads & _JOINS)) and not _MEASURES.search(text.partition("=")[2]):
                return True
        fills_cells = sum(x.index is not None for x in finding.statements) > 1
        return fills_cells and all(x.rank < Rank.DESIGN for x in built_on) and bool(_CONJUGATES.search(text))

    def of_failed_table(self, finding: Finding, table: Table) -> Rank:
        """Return the rank of a written-out matrix that failed. A design holds some symbol twice."""
        if not table.is_two_dimensional:
            return Rank.VECTOR
        symbols = Counter(x for row in table.rows for cell in row.cells for x in names_of_symbols([cell]))
        repeats = max(symbols.values(), default=0) > 1 or not self.versions.assignments[1:]
        return Rank.DESIGN if repeats and finding.needs.isdisjoint(self.uses) else Rank.DOUBTFUL


def _is_one_block(array: Array, is_one_piece: bool) -> bool:
    """Return whether it codes its symbols at all, and is no frame of many unlike parts."""
    factors = {(star, complex(x)) for form in array.distinct for (_, star), x in form.terms.items()}
    if len(factors) == 1 or (cells := array.cells.squeeze()).shape[2:]:
        return False
    lines = (cells if cells.shape[0] >= cells.shape[1] else cells.T).tolist()
    return is_one_piece or len(linked([[name for form in line for name in form.names] for line in lines])) <= 2
