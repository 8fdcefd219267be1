"""Settles which names of a result are independent variables, and which are constants.

A result may be linear only if some names are constants, or may show that a name was read wrongly. It is then
worked out again under other assumptions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from cod_explorer.formats.reading.evaluation.interpreter import Version
from cod_explorer.formats.reading.evaluation.names import Assumptions, Binding
from cod_explorer.formats.reading.evaluation.unknowns import MAPPED
from cod_explorer.formats.reading.evaluation.usual_names import SCALE
from cod_explorer.formats.reading.expressions.linear_forms import Form, shown
from cod_explorer.formats.reading.expressions.naming import stem_of, variable_name
from cod_explorer.formats.reading.expressions.values import variables_of
from cod_explorer.formats.reading.options import NotLinear, Refusal
from cod_explorer.formats.reading.parsing.program import Assignment, Statement
from cod_explorer.formats.reading.result.assembly import hidden_product
from cod_explorer.formats.reading.result.trials import Result, Trials

MAX_CONSTANTS = 12
_CONSTANTS = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # trial values, all different so that a − b is not 0


class NeedsValues(Refusal):
    """The result would be linear if these names were given values."""

    def __init__(self, refusal: Refusal, names: list[str]) -> None:
        what = (
            "are constants, they are unknown ones: give them values"
            if names[1:]
            else "is a constant, it is an unknown one: give it a value"
        )
        super().__init__(f"{refusal} If {', '.join(names)} {what}.", refusal.offset, refusal.cause)
        self.names = tuple(names)


class Solver(Trials):
    """Finds the assumptions under which a result is linear in independent variables."""

    def result(self, versions: Sequence[Version], assumed: Assumptions, asks: bool = False) -> Result:
        """Return the value of the versions. If it is linear only when some names are constants, look for those.

        The text may define them further on. With `asks`, trial values show which others to ask the user for.
        """
        first, tried = None, list[str]()
        while True:
            try:
                result = self.consistent(versions, assumed)
                break
            except Refusal as refusal:
                if not first and (unscaled := self.without_scales(versions, assumed)):
                    return unscaled
                new, cause = self.suspected_constants(refusal, assumed)
                scopes = {None, versions[0].first.scope}
                later = {x for x in new if any((scope, x) in self.dependencies.setting for scope in scopes)}
                if later - assumed.wanted:
                    assumed = replace(assumed, wanted=assumed.wanted | later)
                    continue
                first = first or cause.detached()
                if not asks or not new or len(tried) + len(new) > MAX_CONSTANTS:
                    raise first.detached() from None
                trials = {name: Form.of(number) for name, number in zip(new, _CONSTANTS[len(tried) :])}
                assumed, tried = replace(assumed, values={**assumed.values, **trials}), tried + new
        if first and (needed := [name for name in tried if name in result.trace.given]):
            raise NeedsValues(first, needed)
        return result

    def suspected_constants(self, refusal: Refusal, assumed: Assumptions) -> tuple[list[str], Refusal]:
        """Return the names that keep a result from being linear, and the refusal that best explains why."""
        suspects = refusal.cause.suspects if isinstance(refusal.cause, NotLinear) else ()
        names = [name for name in dict.fromkeys(suspects) if name not in assumed.values and "[" not in name]
        failures = (x.failure for name, x in self.last.stand_ins.items() if shown(name) in names and x.needs_index)
        return names, next(filter(None, failures), refusal)

    def without_scales(self, versions: Sequence[Version], assumed: Assumptions) -> Result | None:
        """Return what a simulator sends without an unknown factor, such as sqrt(P/2), that all cells share."""
        failed, result = self.last, None
        names = (name for x in failed.slice.statements if self.program.is_parsed for name in x.reads)
        if any(name == "sqrt" or SCALE.fullmatch(name) for name in names):
            with suppress(Refusal):
                result = self.consistent(versions, replace(assumed, drops_scales=True))
        if result and result.trace.unknowns.scales and (result.is_drawn or assumed.gains):
            return result
        self.last = failed
        return None

    def consistent(self, versions: Sequence[Version], assumed: Assumptions) -> Result:
        """Return the result under the reading of names that the result itself bears out."""
        result = self.fitting(versions, assumed)
        if assumed.units is None and result.trace.usage.units and _has_run_of_letters(result.used):
            result = self.fitting(versions, assumed := replace(assumed, units=False))
        if result.trace.usage.parts >= {"R", "I"}:
            result = self.fitting(versions, assumed := replace(assumed, i_is_imaginary=True))
        trace, names = result.trace, variables_of(result.value)
        arrays = {trace.unknowns.array_of(name) for name in names}
        parts = [x for name, pair in trace.joined.items() if name in arrays for x in pair]
        if parts and (len(set(parts)) < len(parts) or not trace.real.isdisjoint(names)):
            return self.consistent(versions, replace(assumed, joins_parts=False))
        self.require_independent(result, arrays)
        found = self.program.dialect.prose and hidden_product(names, {*assumed.known.names, *trace.usage.declared})
        if found and found[1].suspects:
            raise Refusal(f"the matrix has {found[0]}, which {found[1]}", versions[0].first.start, found[1])
        return result

    def require_independent(self, result: Result, arrays: set[str]) -> None:
        """Refuse a variable that stands in for something which may depend on another variable of the result."""
        trace, present = result.trace, Counter(map(shown, arrays))
        stems = {*present, *(map(stem_of, present) if self.program.dialect.prose else ())}
        stand_ins = {name: binding for name, binding in trace.stand_ins.items() if name in arrays}
        _require_separate_data({x.statement: x for x in stand_ins.values() if x.statement})
        for name, binding in stand_ins.items():
            has_input = not stems.isdisjoint({variable_name(x) for x in binding.history.names} - {shown(name)})
            is_set_twice = present[shown(name)] > 1 and not (binding.statement and binding.statement.loops)
            if binding.failure and (has_input or is_set_twice or binding.is_patched):
                raise binding.failure.detached()
        numbers = trace.usage.indices | set(map(shown, trace.unknowns.counts))
        names = set(variables_of(result.value))
        numbers |= {shown(name) for name in names if name + MAPPED in names}
        if both := sorted(numbers.intersection(map(shown, names))):
            message = f"{both[0]} is a variable, and is also used as an index or a size."
            raise Refusal(message, trace.versions[0].first.start)


def _require_separate_data(stand_ins: dict[Statement, Binding]) -> None:
    """Refuse two variables that are mapped from the same data, such as exp(iθ) and exp(−iθ)."""
    readers: dict[object, dict[str, Statement]] = {}  # of each source, by the index that they use
    for statement, binding in stand_ins.items():
        for source, index in binding.data:
            seen = readers.setdefault(source, {})
            for other in [seen.get(index), seen.get("")] if index else seen.values():
                if other and other is not statement:
                    what = f"{statement.name} is mapped from the same data as {other.name}"
                    raise Refusal(f"{what}, so the two are no independent symbols.", statement.start)
            seen[index] = statement


def _has_run_of_letters(statements: set[Statement]) -> bool:
    """Return whether i or j stands alone in a cell, and so does h or k, as in a, b, …, h, i, j."""
    tables = (table for x in statements if isinstance(x, Assignment) for table in x.tables)
    bare = {cell.strip("-−+ ") for table in tables for cell in table.cells}
    return bool(bare & {"i", "j"} and bare & {"h", "k"})
