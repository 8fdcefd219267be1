"""Translates MATLAB and Octave into a `Program`."""

import re
from functools import cached_property

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.functions import is_function
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.options import quoted
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing import side_effects
from cod_explorer.formats.reading.parsing.matlab_expressions import Expressions, Syntax, inside
from cod_explorer.formats.reading.parsing.matlab_syntax import as_plain_matlab, bad_lines, syntax_tree
from cod_explorer.formats.reading.parsing.program import (
    Arm,
    Assignment,
    Function,
    Jump,
    Loop,
    Node,
    Program,
    Target,
    Unseen,
    node,
    operation,
    parts_of,
    unknown,
)
from cod_explorer.formats.reading.parsing.recovery import Recovery
from cod_explorer.formats.reading.source.positions import Rewritten

_SETS_NOTHING = {"clc", "clf", "cla", "close", "figure", "hold", "grid", "box", "legend", "colorbar", "drawnow"}
_SETS_NOTHING |= {"shg", "tic", "toc", "pause", "format", "who", "whos", "beep", "end", "ans"}
_CONSTANTS = {"i", "j", "pi"}
_JUMPS = {"break_statement": "break", "continue_statement": "continue", "return_statement": "return"}


def parse(text: str, forgiving: bool) -> Program | None:
    """Return the program, or None if the text is not MATLAB. With `forgiving`, a few bad lines are set aside."""
    plain, operators = as_plain_matlab(text)
    recovery = Recovery(plain)
    while True:
        if (root := syntax_tree(recovery.text)) is None:
            return None
        if not (lines := set(bad_lines(root, recovery.text))):
            break
        if not forgiving or not recovery.set_aside(lines):
            return None
    lowering = _Statements(Program(Rewritten(text), dialects.MATLAB, True), recovery, operators)
    lowering.body(root)
    lowering.note_calls_beside_globals()
    return side_effects.with_shared_cells(lowering.program) if lowering.shares_names else lowering.program


class _Statements(Expressions):
    """Adds each kind of statement to the program by its method `on_<kind>`."""

    def __init__(self, program: Program, recovery: Recovery, operators: dict[int, str]) -> None:
        super().__init__(recovery.text)
        self.program, self.recovery, self.operators = program, recovery, operators
        self.scopes_with_globals: set[Function | None] = set()  # None is the script
        self.shares_names = False  # whether a function sets global names, or those of a function around it

    def body(self, holder: Syntax) -> None:
        """Add the statements of the file, or those in the block of a statement."""
        blocks = [holder] if holder.type == "source_file" else [x for x in holder.children if x.type == "block"]
        for part in (part for block in blocks for part in inside(block)):
            span = part.start_byte, min(part.end_byte, len(self.text))
            if part.type in _JUMPS:
                self.program.add(Jump(*span, "", _JUMPS[part.type]))  # type: ignore[arg-type]
            elif not self.recovery.replay(span[0], self.program):
                getattr(self, f"on_{part.type}", self.on_expression)(part, span)

    def head(self, part: Syntax) -> Span:
        """Return the span of a statement without the block that it holds."""
        after = (x for x in part.children if x.type in ("block", "end", "comment") or "clause" in x.type)
        text = self.text[part.start_byte : next(after, part).start_byte]
        return part.start_byte, part.start_byte + len(text.rstrip())

    def on_expression(self, part: Syntax, span: Span) -> None:
        """Add an expression that stands alone, or what it does if it calls `eval`, `load` or the like."""
        text = self.source(part)
        word = found[1] if (found := re.match(r"(\w+)\s*\(", text)) else ""
        if word.startswith("eval"):
            side_effects.spoil_assigned(self.program, span, text)
            self.program.pass_over(span[0], f"the code that {quoted(text)} runs")
        elif found := re.match(r"assignin\s*\(\s*'\w+'\s*,\s*'(\w+)", text):
            self.program.spoil(span, found[1], f"changes {found[1]} with “assignin”")
        elif word == "run":
            self.program.pass_over(span[0], f"the script that {quoted(text)} runs")
        elif not self.acts_on_workspace(word, re.findall(r"""['"]([^'"]*)['"]""", text), span):
            self.program.assign(span, Target(""), self.lowered(part))
            if re.fullmatch(r"\w+\s*\(\s*\)", text):
                self.maybe_script(word, span)

    def acts_on_workspace(self, word: str, arguments: list[str], span: Span) -> bool:
        """Add `error`, `load` or `clear`, whether or not brackets follow it. Return False for any other word."""
        if word in ("error", "throw", "rethrow"):
            self.program.add(Jump(*span, "", "raise"))
        elif word == "load":
            self.load(arguments, span)
        elif word in ("clear", "clearvars"):
            self.clear(arguments, span)
        else:
            return False
        return True

    def maybe_script(self, word: str, span: Span) -> None:
        """Note a word that stands alone as a script, unless it is known to be something else."""
        if word not in _SETS_NOTHING and word not in self.names_set:
            self.program.pass_over(span[0], f"the script {quoted(word)}")

    def on_global_operator(self, part: Syntax, span: Span) -> None:
        self.scopes_with_globals.add(self.program.function)
        if function := self.program.function:
            function.outer_names.update(map(self.source, inside(part)))
            self.shares_names = True

    def on_persistent_operator(self, part: Syntax, span: Span) -> None:
        self.program.pass_over(span[0], "what “persistent” keeps from earlier calls")

    def on_command(self, part: Syntax, span: Span) -> None:
        """Add a call without brackets, such as `syms a b`."""
        word, *others = self.source(part).partition("%")[0].split() or [""]
        if word == "syms":
            self.program.declare(span, others, self.source(part))
        elif self.acts_on_workspace(word, others, span):
            return
        elif word in self.names_set and not others:
            self.program.assign(span, Target(""), node("apply", word, node("arguments")))
        elif len(others) == (word == "run"):
            self.maybe_script(others[0] if others else word, span)

    @cached_property
    def names_set(self) -> set[str]:
        """The names of the text's variables and functions. One that stands alone is no script."""
        found = re.findall(r"(?m)(?<!\w)(\w++)(?=(?:\([^=\n]{0,80}\))?\s*=)|^[ \t]*function\s+(\w+)", self.text)
        return {name for names in found for name in names}

    def clear(self, arguments: list[str], span: Span) -> None:
        """Make i, j and pi constants again. Other names keep their values, with a note if they come again."""
        names = {x.rstrip(";,") for x in arguments}
        for name in sorted(names & _CONSTANTS):
            self.program.assign(span, Target(name), node("cleared", name))
        clears_many = not names or "all" in names or not all(map(str.isidentifier, names))
        if clears_many or any(self.last_places.get(name, 0) >= span[1] for name in names - _CONSTANTS):
            self.program.pass_over(span[0], quoted(self.text[slice(*span)]))

    @cached_property
    def last_places(self) -> dict[str, int]:
        """The offset at which each word of the text stands last."""
        return {word[0]: word.start() for word in re.finditer(r"\w+", self.text)}

    def note_calls_beside_globals(self) -> None:
        """Note each call of a function outside the text, in a scope whose global names it might set."""
        for statement in (x for x in self.program.statements if x.scope in self.scopes_with_globals):
            value = statement.value if isinstance(statement, Assignment) else node("")
            for name in dict.fromkeys(x.children[0] for x in parts_of(value) if x.data == "apply"):
                is_known = name in FUNCTIONS or name in _SETS_NOTHING or is_function(name, dialects.MATLAB)
                if not is_known and name not in self.names_set:
                    what = f"what {quoted(name)} may do to global names"
                    self.program.unseen.append(Unseen(statement.start, statement.scope, what))

    def load(self, arguments: list[str], span: Span) -> None:
        """Spoil the names that `load` reads. If it names none, it may set any."""
        names = [x for x in arguments if not x.startswith("-")][1:]
        if not names or not all(map(str.isidentifier, names)):
            self.program.pass_over(span[0], "what “load” reads from a file")
        for name in names:
            self.program.spoil(span, name, f"loads {name} from a file")

    def target(self, left: Syntax, span: Span) -> Target | None:
        """Return where a value goes. A place that cannot be followed spoils its name, and gives None."""
        place = self.lowered(left)
        if place.data == "variable":
            return Target(place.children[0])
        if place.data == "apply":
            return Target(place.children[0], place.children[1], "(")
        if place.data == "index" and place.children[0].data == "variable":
            return Target(place.children[0].children[0], place.children[2], place.children[1])
        if found := re.match(r"\w+(?:\.\w+)*", self.source(left)):
            self.program.spoil(span, found[0], f"sets {quoted(self.source(left))}")
        return None

    def on_assignment(self, part: Syntax, span: Span) -> None:
        """Add an assignment, which may also define a function with @ or declare a symbol with `sym`."""
        left, right = inside(part)[0], inside(part)[-1]
        value = self.lowered(right)
        if left.type == "multioutput_variable":
            return self.several_outputs([self.target(x, span) for x in inside(left)], value, span)
        if sign := self.operators.get(next(x.start_byte for x in part.children if x.type == "=")):
            value = operation(sign, self.lowered(left), value)
        if not (target := self.target(left, span)):
            self.program.assign(span, Target(""), value)
        elif right.type == "lambda" and target.index is None:
            parameters = [self.source(x) for y in inside(right)[:-1] for x in inside(y)]
            self.program.define(span, target.name, parameters, self.lowered(inside(right)[-1])).outside = "copied"
        elif re.match(r"""sym\(\s*['"]\w+['"]""", self.source(right)):
            self.program.declare(span, [target.name], self.source(right))
        else:
            self.program.assign(span, target, value)

    def several_outputs(self, targets: list[Target | None], value: Node, span: Span) -> None:
        """Add [a, b] = f(x), or [a, b] = deal(x, y)."""
        dealt = value.children[1].children if value.data == "apply" and value.children[0] == "deal" else []
        if len(targets) < 2:
            self.program.unpack(span, targets, [value])
        else:
            self.program.unpack(span, targets, dealt if len(dealt) == len(targets) else [node("outputs", value)])

    def loop(self, part: Syntax, counter: str, over: Node) -> None:
        with self.program.inside(Loop(*self.head(part), counter, over)):
            self.body(part)

    def on_for_statement(self, part: Syntax, span: Span) -> None:
        counter, over = inside(next(x for x in part.children if x.type == "iterator"))
        self.loop(part, self.source(counter), self.lowered(over))

    def on_while_statement(self, part: Syntax, span: Span) -> None:
        self.loop(part, "", self.lowered(inside(part)[0]))

    def arms(self, parts: list[tuple[Syntax, Node | None]]) -> None:
        """Add the arms of one branch, each with its condition."""
        arm = None
        for part, condition in parts:
            with self.program.inside(Arm.after(arm, self.head(part), condition)) as arm:
                self.body(part)

    def on_if_statement(self, part: Syntax, span: Span) -> None:
        clauses = [part, *(x for x in part.children if x.type.endswith("_clause"))]
        self.arms([(x, None if x.type == "else_clause" else self.lowered(inside(x)[0])) for x in clauses])

    def on_switch_statement(self, part: Syntax, span: Span) -> None:
        """Add a switch as a branch whose conditions compare its subject with each case."""
        subject = self.lowered(inside(part)[0])

        def condition(case: Syntax) -> Node:
            values = [x for row in inside(case) for x in inside(row)] if case.type == "cell" else [case]
            tests = [node("compare", "==", subject, self.lowered(x)) for x in values]
            return tests[0] if len(tests) == 1 else node("logic", "or", *tests)

        clauses = [x for x in part.children if x.type.endswith("_clause")]
        self.arms([(x, condition(inside(x)[0]) if x.type == "case_clause" else None) for x in clauses])

    def on_try_statement(self, part: Syntax, span: Span) -> None:
        self.body(part)
        self.arms([(x, unknown("may not run")) for x in part.children if x.type == "catch_clause"])

    def on_function_definition(self, part: Syntax, span: Span) -> None:
        """Add a function. Only a nested one sees the names around it."""

        def names(kind: str) -> list[str]:
            return [x for y in part.children if y.type == kind for x in re.findall(r"\w+|~", self.source(y))]

        title, parameters = part.child_by_field_name("name"), dict.fromkeys(names("function_arguments"))
        function = Function(*self.head(part), self.source(title) if title else "", parameters)
        function.outputs = names("function_output")
        function.outside = "seen" if self.program.open else "hidden"
        with self.program.inside(function):
            self.body(part)
        if function.scope:  # A nested function shares all names but its parameters and outputs.
            own = {x.name for x in self.program.statements[function.number + 1 :]}
            function.outer_names |= own - {"", *function.parameters, *function.outputs}
            self.shares_names = True

    def on_class_definition(self, part: Syntax, span: Span) -> None:
        for method in (x for group in inside(part) for x in inside(group) if x.type == "function_definition"):
            self.on_function_definition(method, (method.start_byte, method.end_byte))
