"""Follows the branches and the loops of a slice, as far as their conditions and ranges can be worked out."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from cod_explorer.formats.reading.evaluation.assignments import AssignmentEvaluator
from cod_explorer.formats.reading.evaluation.names import Binding, History, counter
from cod_explorer.formats.reading.evaluation.slicing import NUMBER, Slice
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.values import Array, Value, is_symbolic
from cod_explorer.formats.reading.options import EntryError, Misfit, Refusal
from cod_explorer.formats.reading.parsing.program import (
    Arm,
    Assignment,
    Block,
    Function,
    Jump,
    Loop,
    Statement,
    names_in,
)

_MOST_ROUNDS = 4  # of a `while` on trial values, as a multiple of the trial count. It may never end on those.


class ControlFollower(AssignmentEvaluator):
    """Follows blocks of statements, and merges the outcomes where it cannot tell which of them runs."""

    slice: Slice
    members: set[Assignment]  # the statements that set the versions
    taken: set[Block]  # the blocks around the versions. The result is there, so they run.

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.bodies: dict[Block | None, list[Statement]] = {}
        for statement in sorted({y for x in self.slice.statements for y in (x, *x.blocks)}, key=NUMBER):
            self.bodies.setdefault(statement.parent, []).append(statement)
        self.results: dict[str, Binding] = {}
        self.used: set[Statement] = set()
        self.depth = self.position = 0  # how deep it is inside calls, and the number of the statement at hand
        self.may_have_stopped: Statement | None = None  # where a loop may have been left, for all that is known
        self.ran_unknown_loop = False

    def follow_block(self, block: Block | None) -> Jump | None:
        """Follow what the slice has of a block. Return the jump that ends it, if one does."""
        arms: list[Arm] = []
        for statement in self.bodies.get(block, ()):
            self.position, self.statement, jump = statement.number, statement, None
            if isinstance(statement, Assignment):
                self.used.add(statement)
                self.store(statement.name, self.assignment(statement), statement in self.members)
            elif isinstance(statement, Function):
                self.frame.names[statement.name] = self.defined(statement)
            elif isinstance(statement, Loop):
                jump = self.loop(statement)
            elif isinstance(statement, Arm) and statement.arms is not arms:
                jump = self.branch(arms := statement.arms)
            if jump or isinstance(statement, Jump):
                return statement if isinstance(statement, Jump) else jump
        return None

    def store(self, name: str, binding: Binding, is_result: bool) -> None:
        self.frame.names[name] = binding
        if is_result and not self.depth:
            self.results[name] = binding

    def branch(self, arms: list[Arm]) -> Jump | None:
        """Follow the arm that holds the result, or the one whose condition holds, or else each that may."""
        taken = next((arm for arm in arms if arm in self.taken and not self.depth), None)
        history = self.history_of({name for arm in arms for name in arm.reads}, self.program.text_of(arms[0]))
        if taken and not (taken in self.slice.statements and history.varies):
            return self.follow_block(taken)
        possible: list[Block | None] = []
        for arm in arms:
            truth = self.truth(arm.condition) if arm.condition and arm in self.slice.statements else None
            if history.varies and arm in self.bodies:
                self.has_acted[arm] = self.has_acted.get(arm, False) or truth is not False
            if truth is not False and not arm.raises:
                possible.append(arm)
            if truth or not arm.condition:
                break
        else:
            possible.append(None)
        if taken and taken in possible:
            return self.follow_block(taken)
        if len(possible) == 1:
            return self.follow_block(possible[0]) if possible[0] else None
        return self.any_of(possible, history)

    def any_of(self, blocks: Sequence[Block | None], history: History) -> Jump | None:
        """Follow each of several blocks, of which it cannot be told which runs. None stands for no block."""
        before, results, outcomes, jump = self.frame.names, dict(self.results), [], None
        for block in blocks:
            self.unshared.clear()
            self.algebra.spend(len(before) / 10)
            self.frame.names = dict(before)
            if not (jump := self.follow_block(block) if block else None):
                outcomes.append(self.frame.names)
            elif jump.word == "return":
                self.frame.exits.append(self.frame.names)
            else:
                self.may_have_stopped = jump
        changed, self.results = self.results, results
        self.frame.names = dict(outcomes[0] if outcomes else before)
        for name in sorted({name for names in outcomes for name in names if names[name] is not before.get(name)}):
            merged = self.merged([names.get(name) for names in outcomes], history)
            self.store(name, merged, is_result=changed.get(name) is not results.get(name))
        return None if outcomes else jump

    def merged(self, versions: list[Binding | None], history: History) -> Binding:
        """Return what a name is worth if it may be any of these. It is unknown unless there is only one."""
        found = sorted(
            dict.fromkeys(filter(None, versions)), key=lambda x: x.statement.number if x.statement else -1
        )
        statement = found[-1].statement
        if not isinstance(statement, Assignment):
            return found[-1]
        if not found[1:] and not (None in versions and statement.name in statement.reads):
            return found[0]
        plain = [x.value.scaled[1] if isinstance(x.value, Array) and x.value.scaled else x.value for x in found]
        if self.assumed.drops_scales and isinstance(plain[0], Array) and all(x is plain[0] for x in plain):
            factor = self.unknowns.scale(str(statement.number))  # They differ only in a factor.
            return replace(found[0], value=self.algebra.scale(factor, plain[0]))
        for version in found:
            history |= version.history
        with_symbols = [x for x in found if not x.failure and is_symbolic(x.value or "")]
        history |= History(sent=any(x.shifts for x in with_symbols))
        message = f"{statement.shown_name} is set under a condition or in a loop that cannot be followed."
        binding = self.failure(statement, Refusal(message, statement.start), history, found[0])
        binding.needs_index |= bool(with_symbols)
        return binding

    def loop(self, loop: Loop) -> Jump | None:
        """Follow the passes of a loop that matter, and return the jump if it leaves the function."""
        for name, binding in list(self.frame.names.items()) if loop in self.slice.repeated else ():
            later = next(self.dependencies.later(name, loop), None)
            is_changed = later and later.is_in(loop)
            if is_changed and isinstance(binding.value, Form) and binding.value.integer is not None:
                self.frame.names[name] = counter(name, binding.value)  # The loop counts with it.
        passes: Iterable[None] = [None]
        if loop in self.slice.statements:
            self.used.add(loop)
            passes = self.for_passes(loop) if loop.name else self.while_passes(loop)
        for _ in passes:
            self.algebra.spend(2)
            if (jump := self.follow_block(loop)) and jump.word != "continue":
                return jump if jump.word == "return" else None
        return None

    def for_passes(self, loop: Loop) -> Iterator[None]:
        """Set the counter for each pass that matters. If every pass starts afresh, one stands for all."""
        unknowns, is_repeated = self.unknowns, loop in self.slice.repeated
        try:
            items = self.items(self.operand(loop.over))
        except (EntryError, Refusal) as error:
            unknowns.has_broken_range |= isinstance(error, Misfit)
            items = [
                unknowns.fresh(loop.name, loop, None) for _ in range(unknowns.trial.count if is_repeated else 1)
            ]
            unknowns.was_tried |= is_repeated
        self.ran_unknown_loop |= unknowns.was_tried
        if not is_repeated:
            may_stop = any(jump.is_in(loop) for jump in self.dependencies.jumps.get(loop.scope, ()))
            unknowns.was_tried |= may_stop
            if self.dependencies.is_simulator and loop in self.taken and loop.loops:
                items = self.unlike_outer_counters(loop, items)
            items = items[:1] if may_stop and unknowns.trial.is_second else items[-1:]
        history = self.history_of(names_in(loop.over, without_sizes=True))
        for item in items:
            self.frame.names[loop.name] = binding = counter(loop.name, item)
            binding.history |= history if is_symbolic(item) else History()
            yield

    def unlike_outer_counters(self, loop: Loop, items: list[Value]) -> list[Value]:
        """Leave out the values of the counters around a loop, so that c(p) and c(q) are different symbols."""
        outer = {getattr(x.value, "integer", None) for around in loop.loops if (x := self.binding(around.name))}
        return [x for x in items if getattr(x, "integer", None) not in outer - {None}] or items

    def while_passes(self, loop: Loop) -> Iterator[None]:
        """Go on while a condition holds. If that cannot be told, a loop around the result gets a trial count."""
        for count in itertools.count():
            self.statement = loop
            with self.evaluating("size" if loop in self.taken and loop.over.data == "compare" else "value"):
                truth = self.truth(loop.over)
            may_not_end = self.unknowns.was_tried or loop.reads <= {"True", "true"}
            if truth and may_not_end and count > _MOST_ROUNDS * self.unknowns.trial.count:
                self.may_have_stopped = loop
                return
            if not truth:
                break
            yield
        if loop in self.taken and (truth is None or not count):
            self.unknowns.was_tried = self.ran_unknown_loop = True
            yield from [None] * self.unknowns.trial.count
        elif truth is None:
            self.any_of([loop, None], History())
