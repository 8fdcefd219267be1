"""The ways in which a statement changes a name without assigning to it."""

import re
from collections.abc import Iterator

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing.program import (
    Assignment,
    Block,
    Function,
    Loop,
    Program,
    Statement,
    node,
    parts_of,
)

CHANGING_METHOD = re.compile(
    r"\w+_|append|extend|insert|pop|remove|clear|reverse|sort|resize|fill|put|itemset|setfield|partition"
    r"|(?:row|col)_(?:swap|op|del)|zip_row_op|copyin_\w+|update"
    r"|(?:swap|shed|insert|append|del|set)_\w+|swap|set[A-Z]\w*|\w+InPlace|normalize"
)
CHANGING_FUNCTION = re.compile(
    r"\w+!|fill_diagonal|put|putmask|place|copyto|shuffle|AppendTo|PrependTo|put_along_axis|at|swap|inplace_\w+"
)
VIEW = re.compile(
    r"as(?:array|matrix)|transpose|reshape|ravel|flip\w*|rot90|diag\w*|squeeze|real|imag|\w+axes|moveaxis|view|T|flat"
)
_MOST_SHARING = 64  # names for one array, or for parts of it


def spoil_assigned(program: Program, span: Span, code: str, only_cells: bool = False) -> None:
    """Spoil the names that some code inside a statement assigns to, such as the string given to `eval`."""
    pattern = r"(?<![\w.])([^\W\d]\w*+)\s*+(\([^=()]*\)|(?:\[\[?[^=\[\]]*\]\]?)+)?\s*(?:[-+*/]?=(?!=)|<-)"
    for name, index in re.findall(pattern, code) if "=" in code or "<-" in code else ():
        if index or not only_cells:
            program.spoil(span, name, f"changes {name} inside another one")


def spoil_unfinished(program: Program, stop: int) -> None:
    """Spoil the last definition if a bracket that closes nothing, just before `stop`, may be a part of it."""
    last = next((x for x in reversed(program.statements[-2:]) if x.name), None)
    if isinstance(last, Assignment) and not last.tables:
        between = program.source.text[last.stop : stop]
        if ";" not in between and between.count("\n") <= 1:
            program.spoil((last.start, stop), last.name, "runs on to a bracket that closes nothing")


def stores_one_array(statement: Statement) -> bool:
    """Return whether it marks a list in which every pass of a loop stores the same array."""
    return isinstance(statement, Assignment) and statement.value.data == "shared" and bool(statement.holds)


def with_shared_cells(program: Program) -> Program:
    """Return the program with a statement added wherever an array is changed through another of its names."""
    result = Program(program.source, program.dialect, program.is_parsed, program.stars_multiply)
    result.unseen = program.unseen
    sharing = _Sharing(program)
    ends = [(x, x.last) for x in program.statements if isinstance(x, Block)]
    places = []  # the new number of the last statement that each old one gave
    for statement in program.statements:
        result.open = list(statement.blocks)
        result.add(statement)
        if isinstance(statement, Assignment):
            span = statement.start, statement.stop
            for name, how in sharing.also_changed(statement):
                changes_numbers = bool(statement.index) or name in sharing.outer_names
                result.add(Assignment(*span, name, node("shared", how, changes_numbers)))
            for name in sharing.refilled(statement):
                how = f"stores {name} without a copy, and the next pass overwrites its cells"
                result.add(Assignment(*span, statement.name, node("shared", how, True), holds=(name,)))
        places.append(len(result.statements) - 1)
    for block, last in ends:
        block.last = places[min(last, len(places) - 1)]
    return result


def _is_in_place(statement: Assignment) -> bool:
    """Return whether the statement may change the array that its name has, and not give it a new one."""
    return statement.index is not None or statement.in_place or statement.value.data == "spoiled"


class _Sharing:
    """Follows, statement by statement, which names stand for the same cells."""

    def __init__(self, program: Program) -> None:
        self.groups: dict[tuple[Function | None, str], set[str]] = {}  # the names for the same cells as each name
        self.changed_by: dict[str, tuple[Function, set[str]]] = {}  # the outer names that each function changes
        self.holders: dict[tuple[Function | None, str], set[str]] = {}  # the lists that hold each name's array
        self.is_refilled: dict[tuple[Loop, str], bool] = {}  # whether a loop sets cells of a name, but never all
        self.outer_names = {name for x in program.statements if isinstance(x, Function) for name in x.outer_names}
        own: set[tuple[Function, str]] = set()
        for statement in program.statements:
            if isinstance(statement, Assignment) and not statement.in_place:
                for key in ((loop, statement.name) for loop in statement.loops):
                    self.is_refilled[key] = self.is_refilled.get(key, True) and _is_in_place(statement)
            if isinstance(statement, Assignment) and (function := statement.scope):
                name = statement.name
                is_in_place = _is_in_place(statement) and program.dialect is not dialects.MATLAB
                if name in function.outer_names or (is_in_place and (function, name) not in own):
                    self.changed_by.setdefault(function.name, (function, set()))[1].add(name)
                elif name not in statement.view_of:
                    own.add((function, name))

    def also_changed(self, statement: Assignment) -> list[tuple[str, str]]:
        """Return the other names that the statement changes, each with how, and note what it makes share cells."""
        scope, name = statement.scope, statement.name
        changed = [(x, f"lets {function} change {x}") for function, x in self.by_calls(statement) if x != name]
        for own in [x for x, _ in changed] + [name] * _is_in_place(statement):
            group = self.groups.get((scope, own)) or self.groups.get((scope, own.partition(".")[0]), set())
            others = sorted(group - {own, own.partition(".")[0]})
            changed += [(other, f"changes {own}, which shares its cells with another name") for other in others]
            may_be_number = own == name and statement.in_place  # Then x += 1 leaves the list as it is.
            holders = [] if may_be_number else sorted(self.holders.pop((scope, own), set()) - {*others, own})
            changed += [(holder, f"changes {own}, which {holder} holds without a copy") for holder in holders]
        if not _is_in_place(statement) and name not in statement.view_of:
            self.groups.pop((scope, name), set()).discard(name)
            self.holders.pop((scope, name), None)
        for item in statement.holds:
            self.holders.setdefault((scope, item), set()).add(name)
        if name and statement.index is None:
            group = {name}.union(*(self.groups.get((scope, x), {x}) for x in statement.view_of))
            self.groups.update(((scope, x), group) for x in group if 1 < len(group) <= _MOST_SHARING)
        return changed

    def refilled(self, statement: Assignment) -> list[str]:
        """Return the arrays that the statement adds to a list, and whose cells a later pass sets again."""
        loops = statement.loops if statement.holds and statement.amends else []
        return [x for x in statement.holds if any(self.is_refilled.get((loop, x)) for loop in loops)]

    def by_calls(self, statement: Assignment) -> Iterator[tuple[str, str]]:
        """Yield each function that the statement calls with a name that the function changes."""
        for call in parts_of(statement.value) if not self.changed_by.keys().isdisjoint(statement.reads) else ():
            if call.data in ("invoke", "apply") and call.children[0] in self.changed_by:
                function, names = self.changed_by[call.children[0]]
                arguments = call.children[1].children[call.children[-1] == "method" :]
                given = dict(zip(function.parameters, arguments))
                given |= {x.children[0]: x.children[1] for x in arguments if x.data == "keyword"}
                for name in sorted(names):
                    argument = given.get(name, node("variable", name) if name not in function.parameters else None)
                    if argument and argument.data == "variable":
                        yield function.name, argument.children[0]
