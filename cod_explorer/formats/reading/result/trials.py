"""Works out one result. Unknown sizes get trial values twice over, and the result is what both trials agree on."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from cod_explorer.formats.reading.evaluation import sources
from cod_explorer.formats.reading.evaluation.interpreter import Goal, Interpreter
from cod_explorer.formats.reading.evaluation.names import Assumptions, Binding
from cod_explorer.formats.reading.evaluation.paper import PaperInterpreter
from cod_explorer.formats.reading.evaluation.slicing import Dependencies
from cod_explorer.formats.reading.evaluation.unknowns import CostlyTrial, Extent, Trial
from cod_explorer.formats.reading.expressions.linear_forms import Form, shown
from cod_explorer.formats.reading.expressions.naming import stem_of, variable_name
from cod_explorer.formats.reading.expressions.values import (
    MATRIX_AXES,
    Array,
    Items,
    Value,
    is_symbolic,
    variables_of,
)
from cod_explorer.formats.reading.options import EntryError, Misfit, NotLinear, Refusal
from cod_explorer.formats.reading.parsing.program import Assignment, Statement, names_in, parts_of
from cod_explorer.formats.reading.parsing.sentences import Says, said_in
from cod_explorer.formats.reading.result.assembly import hidden_product
from cod_explorer.formats.reading.result.repetition import common_block, pattern, repeated_block, sent_matrix

MAX_CONSTANTS = 12
_CONSTANTS = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # trial values, all different so that a − b is not 0
_MOST_RERUNS = 4  # of one trial, each of which has shown more names to be arrays
_MOST_ANTENNAS = 8  # A fixed side of a block that is longer than this is taken to count subcarriers.
_MOST_SMALL_SIZES = 3  # unknown sizes that are tried as a number of antennas, one at a time
_COSTLY, _COSTLY_AGAIN = 15_000, 5_000  # steps for one evaluation, and for those after a costly one
_LARGE_IF_COSTLY = 16  # Numbers above it, such as 64 subcarriers, then get trial values too.
_LONG_TRIAL = Trial(40, 40)  # for blocks of five or eight symbols
# If the sizes of a program do not fit in the first trial, these follow: its vectors may be columns, and its
# unknown numbers may count blocks and not symbols.
_OTHER_TRIALS = [Trial(12, 12, True), Trial(12, 6), Trial(12, 6, True), Trial(12, 3), Trial(12, 4), Trial(12, 24)]
_OTHER_TRIALS += [_LONG_TRIAL]


class NeedsValues(Refusal):
    def __init__(self, refusal: Refusal, names: list[str]) -> None:
        what = (
            "are constants, they are unknown ones: give them values"
            if names[1:]
            else "is a constant, it is an unknown one: give it a value"
        )
        super().__init__(f"{refusal} If {', '.join(names)} {what}.", refusal.offset, refusal.cause)
        self.names = tuple(names)


@dataclass
class Result:
    value: Value
    run: Interpreter  # which knows the statements that were used, and what the variables are
    is_block: bool = False  # whether it is one block of a stream
    cells: int | None = 0  # how many the whole stream had at the usual trial length, if that was used

    @property
    def used(self) -> set[Statement]:
        """The statements that the value depends on. Those that only make the noise of a signal are left out."""
        if not self.run.assumed.gains:
            return self.run.used
        found: list[Statement] = list(self.run.members)
        for statement in found:
            found += self.run.read_from.get(statement, set()).difference(found)
        return self.run.used.intersection(found)

    @cached_property
    def is_drawn(self) -> bool:
        """Whether its symbols come from a source or a stream, as in a simulator."""
        arrays = {self.run.unknowns.array_of(name) for name in variables_of(self.value)}
        return self.is_block or not arrays.isdisjoint(self.run.unknowns.families)


class Trials:
    def __init__(self, dependencies: Dependencies) -> None:
        self.dependencies, self.program, self.algebra = dependencies, dependencies.program, dependencies.algebra
        self.says = said_in(self.program.source.text) if self.program.dialect.prose else Says()
        self.costly = _COSTLY
        self.last: Interpreter  # the latest evaluation, even if it failed

    def result(self, goals: Sequence[Goal], assumed: Assumptions, asks: bool = False) -> Result:
        """Return the value of the goals. If it is linear only when some names are constants, look for those.

        The text may define them further on. With `asks`, trial values show which others to ask the user for.
        """
        first, tried = None, list[str]()
        while True:
            try:
                result = self.consistent(goals, assumed)
                break
            except Refusal as refusal:
                if not first and (unscaled := self.without_scales(goals, assumed)):
                    return unscaled
                suspects = refusal.cause.suspects if isinstance(refusal.cause, NotLinear) else ()
                new = [name for name in dict.fromkeys(suspects) if name not in assumed.values and "[" not in name]
                scopes = {None, goals[0].first.scope}
                later = {x for x in new if any((scope, x) in self.dependencies.setting for scope in scopes)}
                if later - assumed.wanted:
                    assumed = replace(assumed, wanted=assumed.wanted | later)
                    continue
                failures = [
                    x.failure for name, x in self.last.stand_ins.items() if shown(name) in new and x.needs_index
                ]
                first = first or next(filter(None, failures), refusal).detached()
                if not asks or not new or len(tried) + len(new) > MAX_CONSTANTS:
                    raise first.detached() from None
                trials = {name: Form.of(number) for name, number in zip(new, _CONSTANTS[len(tried) :])}
                assumed, tried = replace(assumed, values={**assumed.values, **trials}), tried + new
        if first and (needed := [name for name in tried if name in result.run.given]):
            raise NeedsValues(first, needed)
        return result

    def without_scales(self, goals: Sequence[Goal], assumed: Assumptions) -> Result | None:
        """Return what a simulator sends without an unknown factor, such as sqrt(P/2), that all cells share."""
        failed, result = self.last, None
        names = (name for x in failed.slice.statements if self.program.is_parsed for name in x.reads)
        if any(name == "sqrt" or sources.SCALE.fullmatch(name) for name in names):
            with suppress(Refusal):
                result = self.consistent(goals, replace(assumed, drops_scales=True))
        if result and result.run.unknowns.scales and (result.is_drawn or assumed.gains):
            return result
        self.last = failed
        return None

    def consistent(self, goals: Sequence[Goal], assumed: Assumptions) -> Result:
        """Return the result under the reading of names that the result itself bears out."""
        result = self.fitting(goals, assumed)
        if assumed.units is None and result.run.usage.units and _has_run_of_letters(result.used):
            result = self.fitting(goals, assumed := replace(assumed, units=False))
        if result.run.usage.parts >= {"R", "I"}:
            result = self.fitting(goals, assumed := replace(assumed, i_is_imaginary=True))
        run, names = result.run, variables_of(result.value)
        arrays = {run.unknowns.array_of(name) for name in names}
        parts = [x for name, pair in run.joined.items() if name in arrays for x in pair]
        if parts and (len(set(parts)) < len(parts) or not run.real.isdisjoint(names)):
            return self.consistent(goals, replace(assumed, joins_parts=False))
        self.require_independent(result, arrays)
        found = self.program.dialect.prose and hidden_product(names, {*assumed.known.names, *run.usage.declared})
        if found and found[1].suspects:
            raise Refusal(f"the matrix has {found[0]}, which {found[1]}", goals[0].first.start, found[1])
        return result

    def require_independent(self, result: Result, arrays: set[str]) -> None:
        """Refuse a variable that stands in for something which may depend on another variable of the result."""
        run, present = result.run, Counter(map(shown, arrays))
        stems = {*present, *(map(stem_of, present) if self.program.dialect.prose else ())}
        stand_ins = {name: binding for name, binding in run.stand_ins.items() if name in arrays}
        distinct = {binding.statement: binding for binding in stand_ins.values()}
        for x, y in combinations(distinct.values(), 2) if any(x.data for x in distinct.values()) else ():
            self.algebra.spend(1 + len(x.data) * len(y.data))
            if any(a is b and (i == j or not i or not j) for a, i in x.data for b, j in y.data):
                assert x.statement and y.statement
                what = f"{y.statement.name} is mapped from the same data as {x.statement.name}"
                raise Refusal(f"{what}, so the two are no independent symbols.", y.statement.start)
        calls = Counter(call for binding in distinct.values() for call in _failed_calls(binding))
        for name, binding in stand_ins.items():
            has_input = not stems.isdisjoint({variable_name(x) for x in binding.history.names} - {shown(name)})
            has_namesake = present[shown(name)] > 1 and not (binding.statement and binding.statement.loops)
            if binding.failure and (
                has_input or has_namesake or any(calls[x] > 1 for x in _failed_calls(binding))
            ):
                raise binding.failure.detached()
        numbers = run.usage.indices | set(map(shown, run.unknowns.counts))
        if both := sorted(numbers.intersection(map(shown, variables_of(result.value)))):
            raise Refusal(
                f"{both[0]} is a variable, and is also used as an index or a size.", run.goals[0].first.start
            )

    def fitting(self, goals: Sequence[Goal], assumed: Assumptions) -> Result:
        """Return the result under the first trial values with which the program's sizes fit together."""
        result = refusal = None
        try:
            result = self.affordable(goals, assumed)
        except Refusal as failure:
            refusal = failure.detached()
        if self.has_shrunk_constants:
            return self.agreed(goals, replace(assumed, trial=Trial(large=math.inf)))
        cause = refusal.cause if refusal else _misfit_in(self.last)
        if self.last.unknowns.was_tried and isinstance(cause, Misfit | _NoBlock):
            for trial in self.other_trials() if isinstance(cause, Misfit) else [_LONG_TRIAL]:
                with suppress(Refusal):
                    if not _misfit_in((other := self.affordable(goals, replace(assumed, trial=trial))).run):
                        return other
        if not result:
            assert refusal
            raise refusal.detached()
        self.last = result.run
        return result

    def affordable(self, goals: Sequence[Goal], assumed: Assumptions) -> Result:
        """Return the result at a third of the trial values if they turn out costly, and if that gives one."""
        trial = assumed.trial
        with suppress(CostlyTrial):
            return self.agreed(goals, replace(assumed, trial=replace(trial, most_work=self.costly)))
        self.costly, length = _COSTLY_AGAIN, trial.length if trial.keeps_length else trial.length // 3
        with suppress(Refusal):
            short = replace(trial, length=length, count=max(trial.count // 3, 2), large=_LARGE_IF_COSTLY)
            if not _misfit_in((result := self.agreed(goals, replace(assumed, trial=short))).run):
                return replace(result, cells=None)
        return self.agreed(goals, assumed)

    @property
    def has_shrunk_constants(self) -> bool:
        """Whether the last evaluation gave large numbers trial values, and met no stream that they measure."""
        unknowns = self.last.unknowns
        return bool(unknowns.large) and not unknowns.families and not unknowns.is_stream

    def other_trials(self) -> list[Trial]:
        """Return what to try if sizes do not fit. A length may be one that the program names, and a count 2."""
        unknowns, has_columns = self.last.unknowns, not self.program.dialect.row_major
        if not unknowns.families and not unknowns.found:
            return []
        trials = [x for x in _OTHER_TRIALS if unknowns.counts or unknowns.large or x.length == x.count]
        trials += [Trial(x, columns=y, keeps_length=True) for x in self.last.sizes_seen for y in (False, True)]
        counts = list(dict.fromkeys(map(shown, unknowns.counts)))[:_MOST_SMALL_SIZES]
        trials += [Trial(columns=y, small=(x, n)) for n in (2, 3, 4) for x in counts for y in (False, True)]
        return [trial for trial in trials if has_columns or not trial.columns]

    def agreed(self, goals: Sequence[Goal], assumed: Assumptions) -> Result:
        """Return the value if it depends on no trial value, and else the block that two trials have in common."""
        run, value = self.evaluated(goals, assumed, {})
        unknowns, trial = run.unknowns, assumed.trial
        if not isinstance(value, Array) or not value.symbolic:
            if unknowns.counts and isinstance(value, Array):
                raise _no_block(run)
            return Result(value, run)
        if not unknowns.was_tried:
            return Result(value, run, unknowns.is_stream) if assumed.gains else self.folded(value, run, False)
        length, count = trial.length * (1 if trial.keeps_length else 2), trial.count * 2
        longer = replace(assumed, trial=replace(trial, length=length, count=count, is_second=True))
        second, other_value = self.evaluated(goals, longer, unknowns.found)
        self.last, cells, other = run, value.cells, self.algebra.array(other_value).cells
        axes = [axis for axis, (x, y) in enumerate(zip(cells.shape, other.shape)) if x != y]
        if axes and cells.ndim == other.ndim:
            self.algebra.spend(other.size)
            cells, other = common_block(cells, other, bool(run.slice.repeated))
        if pattern(cells, scaled=bool(unknowns.scales)) != pattern(other, scaled=bool(unknowns.scales)) or (
            run.may_have_stopped and not axes and not assumed.gains
        ):
            raise _no_block(run)
        self.require_effects(second)
        if not axes and (unknowns.counts or run.ran_unknown_loop):
            self.require_same_if_odd(goals, assumed, run, cells)
        if assumed.gains:
            return Result(Array(cells), run, True)
        return replace(self.folded(Array(cells) if axes else value, run, bool(axes)), cells=value.cells.size)

    def require_effects(self, run: Interpreter) -> None:
        """Refuse a line such as `if t > 100`, which acts on a long stream but not at the trial lengths."""
        for statement in (x for x, has_acted in run.has_acted.items() if not has_acted):
            numbers = re.findall(r"(?<![\w.])[0-9]{2,9}\b", self.program.text_of(statement))
            if any(int(number) > run.unknowns.trial.count for number in numbers):
                raise Refusal(
                    "this line acts only far along the stream, so the blocks are not all alike.", statement.start
                )

    def require_same_if_odd(
        self, goals: Sequence[Goal], assumed: Assumptions, run: Interpreter, cells: np.ndarray
    ) -> None:
        """Try a prime number of passes too, since a change that a loop makes twelve times may undo itself."""
        odd, prime = (
            cells,
            replace(
                assumed,
                trial=replace(assumed.trial, count=13 if assumed.trial.count > 4 else 5, most_work=math.inf),
            ),
        )
        with suppress(Refusal, EntryError):
            odd = self.algebra.array(self.evaluated(goals, prime, run.unknowns.found)[1]).cells
        self.last = run
        if odd.shape == cells.shape and pattern(odd) != pattern(cells):
            raise _no_block(run)

    def folded(self, value: Array, run: Interpreter, is_block: bool) -> Result:
        """Return one block of a stream whose short length the program gives, such as that of its subcarriers."""
        if run.may_have_stopped and not is_block:
            raise Refusal("a loop is left on a condition, which cannot be followed.", run.may_have_stopped.start)
        cells, unknowns = value.cells, run.unknowns
        for axis in np.argsort(cells.shape)[::-1].tolist() if unknowns.items or unknowns.families else ():
            block, count = repeated_block(cells, [axis])
            is_whole = Array(block).is_matrix or not Array(cells).is_matrix or count > 2
            may_be_antennas = is_block and Array(cells).is_matrix and cells.shape[axis] <= _MOST_ANTENNAS
            if (
                count >= (2 if unknowns.is_stream else 3)
                and not may_be_antennas
                and is_whole
                and (unknowns.is_stream or Array(block).is_matrix or not value.is_matrix)
            ):
                cells, is_block = block, True
        return (
            Result(_as_matrix(cells), run, True, value.cells.size)
            if is_block
            else Result(value, run, cells=cells.size)
        )

    def evaluated(
        self, goals: Sequence[Goal], assumed: Assumptions, extents: dict[object, Extent]
    ) -> tuple[Interpreter, Value]:
        """Follow the slice, and again if a name that it used whole has turned out to be an array."""
        for rerun in range(_MOST_RERUNS, -1, -1):
            if self.program.dialect.prose:
                self.last = PaperInterpreter(self.dependencies, goals, assumed, extents)
                self.last.says = self.says
            else:
                self.last = Interpreter(self.dependencies, goals, assumed, extents)
            run = self.last
            try:
                values = run.values()
                if not run.unknowns.needs_rerun:
                    return run, self.joined(values, assumed.gains)
            except EntryError as error:
                raise Refusal(f"the result {error}", goals[0].last.start, error) from None
            except RecursionError:
                raise Refusal("the definitions are nested too deeply.", goals[0].first.start) from None
            except Refusal:
                if not run.unknowns.needs_rerun or not rerun:
                    raise
            extents = run.unknowns.found
        raise Refusal("it cannot be told which names are arrays.", goals[0].first.start)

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


def _has_run_of_letters(statements: set[Statement]) -> bool:
    """Return whether i or j stands alone in a cell, and so does h or k, as in a, b, …, h, i, j."""
    tables = (table for x in statements if isinstance(x, Assignment) for table in x.tables)
    bare = {cell.strip("-−+ ") for table in tables for cell in table.cells}
    return bool(bare & {"i", "j"} and bare & {"h", "k"})


def _misfit_in(run: Interpreter) -> Misfit | None:
    """Find a variable that stands in for something only because the trial sizes did not fit it."""
    causes = (binding.failure.cause for binding in run.stand_ins.values() if binding.failure)
    return next((cause for cause in causes if isinstance(cause, Misfit)), None)


def _failed_calls(binding: Binding) -> set[str]:
    """Return the calls of unknown functions that a variable stands for, and that would give the same again."""
    culprit = binding.failure and binding.failure.cause and binding.failure.cause.culprit
    parts = parts_of(binding.statement.value) if isinstance(binding.statement, Assignment) else ()
    calls = (
        x for x in parts if x.data in ("apply", "invoke") and x.children[0] == culprit and x.children[1].children
    )
    return {repr(x) for x in calls if not sources.DRAWS_ANEW.search(" ".join(names_in(x)))}


class _NoBlock(NotLinear):
    """The result depends on a trial value in more than its length."""


def _no_block(run: Interpreter) -> Refusal:
    names = list(dict.fromkeys(map(shown, run.unknowns.counts)))
    cause = f"with {', '.join(names)}" if names else "with the length of a stream"
    message = f"the result changes {cause}, and does more than repeat one block in a loop or along a stream."
    return Refusal(message, run.goals[0].last.start, _NoBlock(message, names))


def _as_matrix(cells: np.ndarray) -> Array:
    """Drop the axis along which the blocks lay side by side."""
    spare = [axis for axis, side in enumerate(cells.shape) if side == 1][: max(cells.ndim - MATRIX_AXES, 0)]
    return Array(cells.squeeze(tuple(spare)))
