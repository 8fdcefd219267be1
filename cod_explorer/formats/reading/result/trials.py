"""Works a result out at two trial lengths, and returns the block that both have in common.

An encoder works on a stream of any length. So each unknown length gets a small value, and then twice that value.
If the sizes of the program do not fit together with these, other values are tried.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cod_explorer.formats.reading.evaluation.interpreter import Interpreter, Version
from cod_explorer.formats.reading.evaluation.names import Assumptions
from cod_explorer.formats.reading.evaluation.paper_interpreter import PaperInterpreter
from cod_explorer.formats.reading.evaluation.slicing import Dependencies
from cod_explorer.formats.reading.evaluation.unknowns import CostlyTrial, Extent, Trial
from cod_explorer.formats.reading.expressions.linear_forms import shown
from cod_explorer.formats.reading.expressions.values import (
    MATRIX_AXES,
    Array,
    Items,
    Value,
    is_symbolic,
    variables_of,
)
from cod_explorer.formats.reading.options import EntryError, Misfit, NotLinear, Refusal
from cod_explorer.formats.reading.parsing.program import Statement
from cod_explorer.formats.reading.result.repetition import common_block, pattern, repeated_block, sent_matrix

_MOST_RERUNS = 4  # of one trial, each of which has shown more names to be arrays
_MOST_ANTENNAS = 8  # A fixed side of a block that is longer than this is taken to count subcarriers.
_FEW = (2, 3, 4)  # the usual numbers of antennas, and of symbols in a block
_MOST_SMALL_SIZES = 3  # unknown sizes that are tried as a number of antennas, one at a time
_COSTLY, _COSTLY_AGAIN = 15_000, 5_000  # steps for one evaluation, and for those after a costly one
_LARGE_IF_COSTLY = 16  # Numbers above it, such as 64 subcarriers, then get trial values too.
_LONGEST_WHOLE = 2_000  # symbols of a stream that repeats no block, and is therefore read whole
_AS_STATED = Trial(large=math.inf)  # Every number keeps the value that the program gives it.
_LONG_TRIAL = Trial(40, 40)  # for blocks of five or eight symbols
# If the sizes of a program do not fit in the first trial, these follow: its vectors may be columns, and its
# unknown numbers may count blocks and not symbols.
_OTHER_TRIALS = [Trial(12, 12, True), Trial(12, 6), Trial(12, 6, True), Trial(12, 3), Trial(12, 4), Trial(12, 24)]
_OTHER_TRIALS += [_LONG_TRIAL]


@dataclass
class Result:
    """The value of a candidate, with the evaluation that gave it."""

    value: Value
    trace: Interpreter  # which knows the statements that were used, and what the variables are
    is_block: bool = False  # whether it is one block of a stream
    cells: int | None = 0  # how many the whole stream had at the usual trial length, if that was used
    is_whole_stream: bool = False  # whether it is all of a stream that repeats no block

    @property
    def used(self) -> set[Statement]:
        """The statements that the value depends on. Those that only make the noise of a signal are left out."""
        if not self.trace.assumed.gains:
            return self.trace.used
        found: list[Statement] = list(self.trace.members)
        for statement in found:
            found += self.trace.read_from.get(statement, set()).difference(found)
        return self.trace.used.intersection(found)

    @cached_property
    def is_drawn(self) -> bool:
        """Whether its symbols come from a source or a stream, as in a simulator."""
        arrays = {self.trace.unknowns.array_of(name) for name in variables_of(self.value)}
        return self.is_block or not arrays.isdisjoint(self.trace.unknowns.families)


class Trials:
    """Evaluates the slices of one program under trial values."""

    def __init__(self, dependencies: Dependencies) -> None:
        self.dependencies, self.program, self.algebra = dependencies, dependencies.program, dependencies.algebra
        self.costly = _COSTLY
        self.last: Interpreter  # the latest evaluation, even if it failed

    def fitting(self, versions: Sequence[Version], assumed: Assumptions) -> Result:
        """Return the result under the first trial values with which the program's sizes fit together."""
        result = refusal = None
        try:
            result = self.affordable(versions, assumed)
        except Refusal as failure:
            refusal = failure.detached()
        if self.has_shrunk_constants:
            return self.agreed(versions, replace(assumed, trial=_AS_STATED))
        cause = refusal.cause if refusal else _misfit_in(self.last)
        is_written_out = isinstance(cause, NoBlock) and self.has_stated_length and bool(versions[0].last.tables)
        if self.last.unknowns.was_tried and isinstance(cause, Misfit | NoBlock):
            for trial in self.other_trials() if isinstance(cause, Misfit) else [_LONG_TRIAL]:
                with suppress(Refusal):
                    if not _misfit_in((other := self.affordable(versions, replace(assumed, trial=trial))).trace):
                        return other
        if is_written_out:
            with suppress(Refusal):
                whole = self.agreed(versions, replace(assumed, trial=_AS_STATED))
                return replace(whole, is_whole_stream=True)
        if not result:
            assert refusal
            raise refusal.detached()
        self.last = result.trace
        return result

    def affordable(self, versions: Sequence[Version], assumed: Assumptions) -> Result:
        """Return the result at a third of the trial values if they turn out costly, and if that gives one."""
        trial = assumed.trial
        with suppress(CostlyTrial):
            return self.agreed(versions, replace(assumed, trial=replace(trial, most_work=self.costly)))
        self.costly, length = _COSTLY_AGAIN, trial.length if trial.keeps_length else trial.length // 3
        with suppress(Refusal):
            short = replace(trial, length=length, count=max(trial.count // 3, 2), large=_LARGE_IF_COSTLY)
            if not _misfit_in((result := self.agreed(versions, replace(assumed, trial=short))).trace):
                return replace(result, cells=None)
        return self.agreed(versions, assumed)

    @property
    def has_shrunk_constants(self) -> bool:
        """Whether the last evaluation gave large numbers trial values, and met no stream that they measure."""
        unknowns = self.last.unknowns
        return bool(unknowns.large) and not unknowns.families and not unknowns.is_stream

    @property
    def has_stated_length(self) -> bool:
        """Whether the program gives every size, and they are small enough to work out the whole stream."""
        unknowns = self.last.unknowns
        return not unknowns.counts and 0 < max(unknowns.large, default=0) <= _LONGEST_WHOLE

    def other_trials(self) -> list[Trial]:
        """Return what to try if sizes do not fit. The program may name the length, or count few antennas."""
        unknowns, has_columns = self.last.unknowns, not self.program.dialect.row_major
        if not unknowns.families and not unknowns.found:
            return []
        trials = [x for x in _OTHER_TRIALS if unknowns.counts or unknowns.large or x.length == x.count]
        lengths = dict.fromkeys((*self.last.sizes_seen, *_FEW))
        trials += [Trial(x, columns=y, keeps_length=True) for x in lengths for y in (False, True)]
        counts = list(dict.fromkeys(map(shown, unknowns.counts)))[:_MOST_SMALL_SIZES]
        trials += [Trial(columns=y, small=(x, n)) for n in _FEW for x in counts for y in (False, True)]
        return [trial for trial in trials if has_columns or not trial.columns]

    def agreed(self, versions: Sequence[Version], assumed: Assumptions) -> Result:
        """Return the value if it depends on no trial value, and else the block that two trials have in common."""
        trace, value = self.evaluated(versions, assumed, {})
        unknowns, trial = trace.unknowns, assumed.trial
        if not isinstance(value, Array) or not value.symbolic:
            if unknowns.counts and isinstance(value, Array):
                raise _no_block(trace)
            return Result(value, trace)
        if not unknowns.was_tried:
            return Result(value, trace, unknowns.is_stream) if assumed.gains else self.folded(value, trace, False)
        length, count = trial.length * (1 if trial.keeps_length else 2), trial.count * 2
        longer = replace(assumed, trial=replace(trial, length=length, count=count, is_second=True))
        second, other_value = self.evaluated(versions, longer, unknowns.found)
        self.last, cells, other = trace, value.cells, self.algebra.array(other_value).cells
        axes = [axis for axis, (x, y) in enumerate(zip(cells.shape, other.shape)) if x != y]
        if axes and cells.ndim == other.ndim:
            self.algebra.spend(other.size)
            cells, other = common_block(cells, other, bool(trace.slice.repeated))
        agree = len({pattern(x, scaled=bool(unknowns.scales)) for x in (cells, other)}) == 1
        if not agree or (trace.may_have_stopped and not axes and not assumed.gains):
            raise _no_block(trace)
        self.require_effects(second)
        if not axes and (unknowns.counts or trace.ran_unknown_loop):
            self.require_same_if_odd(trace, cells)
        if assumed.gains:
            return Result(Array(cells), trace, True)
        return replace(self.folded(Array(cells) if axes else value, trace, bool(axes)), cells=value.cells.size)

    def require_effects(self, trace: Interpreter) -> None:
        """Refuse a line such as `if t > 100`, which acts on a long stream but not at the trial lengths."""
        for statement in (x for x, has_acted in trace.has_acted.items() if not has_acted):
            numbers = re.findall(r"(?<![\w.])[0-9]{1,9}\b", self.program.text_of(statement))
            if any(int(number) > trace.unknowns.trial.count for number in numbers):
                raise Refusal(
                    "this line acts only far along the stream, so the blocks are not all alike.", statement.start
                )

    def require_same_if_odd(self, trace: Interpreter, cells: np.ndarray) -> None:
        """Try an odd number of passes too, since a change that a loop makes twelve times may undo itself."""
        trial = replace(trace.assumed.trial, count=trace.assumed.trial.count + 1, most_work=math.inf)
        odd = cells
        with suppress(Refusal, EntryError):
            _, value = self.evaluated(trace.versions, replace(trace.assumed, trial=trial), trace.unknowns.found)
            odd = self.algebra.array(value).cells
        self.last = trace
        if odd.shape == cells.shape and pattern(odd) != pattern(cells):
            raise _no_block(trace)

    def folded(self, value: Array, trace: Interpreter, is_block: bool) -> Result:
        """Return one block of a stream whose short length the program gives, such as that of its subcarriers."""
        if trace.may_have_stopped and not is_block:
            raise Refusal("a loop is left on a condition, which cannot be followed.", trace.may_have_stopped.start)
        cells, unknowns = value.cells, trace.unknowns
        for axis in np.argsort(cells.shape)[::-1].tolist() if unknowns.items or unknowns.families else ():
            block, count = repeated_block(cells, [axis])
            is_whole = Array(block).is_matrix or not Array(cells).is_matrix or count > 2
            may_be_antennas = is_block and Array(cells).is_matrix and cells.shape[axis] <= _MOST_ANTENNAS
            repeats = count >= (2 if unknowns.is_stream else 3)
            keeps_matrix = unknowns.is_stream or Array(block).is_matrix or not value.is_matrix
            if repeats and is_whole and keeps_matrix and not may_be_antennas:
                cells, is_block = block, True
        return Result(_as_matrix(cells) if is_block else value, trace, is_block, value.cells.size)

    def evaluated(
        self, versions: Sequence[Version], assumed: Assumptions, extents: dict[object, Extent]
    ) -> tuple[Interpreter, Value]:
        """Follow the slice, and again if a name that it used whole has turned out to be an array."""
        for rerun in range(_MOST_RERUNS, -1, -1):
            interpreter = PaperInterpreter if self.program.dialect.prose else Interpreter
            trace = self.last = interpreter(self.dependencies, versions, assumed, extents)
            try:
                values = trace.values()
                if not trace.unknowns.needs_rerun:
                    return trace, self.joined(values, assumed.gains)
            except EntryError as error:
                raise Refusal(f"the result {error}", versions[0].last.start, error) from None
            except RecursionError:
                raise Refusal("the definitions are nested too deeply.", versions[0].first.start) from None
            except Refusal:
                if not trace.unknowns.needs_rerun or not rerun:
                    raise
            extents = trace.unknowns.found
        raise Refusal("it cannot be told which names are arrays.", versions[0].first.start)

    def joined(self, values: list[Value], gains: Sequence[str]) -> Value:
        """Return the matrix that received signals show, or the one that has several vectors as its columns."""
        if not gains and not values[1:]:
            is_stream = isinstance(values[0], Items) and self.last.unknowns.was_tried and is_symbolic(values[0])
            return self.algebra.array(values[0]) if is_stream else values[0]
        arrays = [np.atleast_1d(self.algebra.array(value).cells.squeeze()) for value in values]
        self.algebra.spend(sum(x.size for x in arrays))
        if gains:
            return Array(sent_matrix([form for x in arrays for form in x.ravel().tolist()], gains))
        if len({x.shape for x in arrays}) > 1:
            raise Misfit("joins vectors whose lengths differ.")
        return Array(np.stack(arrays, -1))


def _misfit_in(trace: Interpreter) -> Misfit | None:
    """Find a variable that stands in for something only because the trial sizes did not fit it."""
    causes = (binding.failure.cause for binding in trace.stand_ins.values() if binding.failure)
    return next((cause for cause in causes if isinstance(cause, Misfit)), None)


class NoBlock(NotLinear):
    """The result depends on a trial value in more than its length."""


def _no_block(trace: Interpreter) -> Refusal:
    names = list(dict.fromkeys(map(shown, trace.unknowns.counts)))
    cause = f"with {', '.join(names)}" if names else "with the length of a stream"
    message = f"the result changes {cause}, and does more than repeat one block in a loop or along a stream."
    return Refusal(message, trace.versions[0].last.start, NoBlock(message, names))


def _as_matrix(cells: np.ndarray) -> Array:
    """Drop the axis along which the blocks lay side by side."""
    spare = [axis for axis, side in enumerate(cells.shape) if side == 1][: max(cells.ndim - MATRIX_AXES, 0)]
    return Array(cells.squeeze(tuple(spare)))
