"""Translates Python into a `Program`. `ast` parses the text, and nothing runs it."""

import ast
import re
import warnings
from collections.abc import Sequence
from itertools import accumulate
from typing import Literal

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.options import quoted
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing import side_effects
from cod_explorer.formats.reading.parsing.program import (
    RETURNED,
    Arm,
    Function,
    Jump,
    Loop,
    Node,
    Program,
    Target,
    names_in,
    node,
    operation,
    unknown,
)
from cod_explorer.formats.reading.parsing.python_expressions import Expressions, dotted_name, sign_of
from cod_explorer.formats.reading.parsing.recovery import Recovery
from cod_explorer.formats.reading.source.positions import Rewritten

# Prompts, the magic commands of notebooks, the comments of other languages, and the print of Python 2.
_FOREIGN = re.compile(r"""(?m)^[ \t]*+((?:%|!|//|/\*|\(\*|print[ \t]+[\w'"]).*)""")
_KEEPS_RESULT = re.compile(  # the decorators that leave what a function returns as it is
    r"(?:\w+\.)*(?:(?:static|class|abstract)method|(?:cached_)?property|(?:lru_)?cache|n?jit|function|no_grad)\b"
)
_DECLARES = ("symbols", "Symbol", "var")
_JUMPS: dict[type, Literal["break", "continue", "raise"]] = {
    ast.Break: "break",
    ast.Continue: "continue",
    ast.Raise: "raise",
}


def parse(text: str, forgiving: bool) -> Program | None:
    """Return the program, or None if the text is not Python. With `forgiving`, a few bad lines are set aside."""
    recovery, is_first = Recovery(text), True
    while True:
        try:
            with warnings.catch_warnings(action="ignore"):
                indented = re.match(r"(?:[ \t]*(?:#.*)?\n)*+[ \t]", recovery.text)  # as a part of a function is
                tree = ast.parse("if 1:\n" * bool(indented) + recovery.text)
            break
        except SyntaxError as error:
            line = (error.lineno or 0) - bool(indented)
            if not (is_first and recovery.drop(_FOREIGN)) and not (forgiving and recovery.set_aside([line])):
                return None
            is_first = False
        except (ValueError, RecursionError, MemoryError):  # a null byte, or the parser's own limit on depth
            return None
    lowering = _Statements(Program(Rewritten(text), dialects.PYTHON, True), recovery, int(bool(indented)))
    lowering.learn_imports(tree)
    lowering.body(tree.body[0].body + tree.body[1:] if indented else tree.body)  # type: ignore[attr-defined]
    return lowering.program


class _Statements(Expressions):
    """Adds each class of statement to the program by its method `on_<class>`. Others set no value."""

    def __init__(self, program: Program, recovery: Recovery, lines_added: int) -> None:
        lines = recovery.text.split("\n")
        starts = list(accumulate((len(line) + 1 for line in lines), initial=0))
        super().__init__(recovery.text, [""] * lines_added + lines, [0] * lines_added + starts)
        self.program, self.recovery = program, recovery
        self.lists: set[str] = set()  # the names that were last set to a list or a dictionary

    def body(self, statements: Sequence[ast.stmt]) -> None:
        """Add these statements, or for a line that was set aside, what it may change."""
        for statement in statements:
            span = self.span(statement)
            if word := _JUMPS.get(type(statement)):
                self.program.add(Jump(*span, "", word))
            elif not self.recovery.replay(span[0], self.program):
                getattr(self, f"on_{type(statement).__name__}", lambda *_: None)(statement, span)

    def head(self, span: Span) -> Span:
        """Return the first line of a statement that holds others."""
        end = self.text.find("\n", *span)
        return span[0], span[1] if end < 0 else end

    def target(self, left: ast.expr, span: Span) -> Target | None:
        """Return where a value goes. A place that cannot be followed spoils its name, and gives None."""
        steps: list[Node] = []
        while isinstance(left, ast.Subscript) and not dotted_name(left):
            steps.insert(0, self.indices(left.slice))
            left = left.value
        name = dotted_name(left)
        if name and not name.endswith((".T", ".real", ".imag", ".flat", ".shape")):
            index = node("arguments", *(x for step in steps for x in step.children)) if steps else None
            return Target(name, index, "][" if steps[1:] else "[")
        if found := re.match(r"\*?((?:self\.)?\w+)", self.source(left)):
            self.program.spoil(span, found[1], f"sets {quoted(self.source(left))}")
        return None

    def store(self, left: ast.expr, right: ast.expr, span: Span) -> None:
        """Add left = right, which may also declare symbols, define a function or set several names."""
        names, values = getattr(left, "elts", []), getattr(right, "elts", [])
        if self.declares_symbols(right):
            self.program.declare(span, list(filter(None, map(dotted_name, names or [left]))), self.source(right))
        elif names and len(names) == len(values):  # All values are worked out before any name is set.
            held = [self.program.temporary(span, self.lowered(x), self.viewed(x)) for x in values]
            for name, value in zip(names, held):
                self.store_node(name, value, span, (value.children[0],))
        elif isinstance(right, ast.Lambda) and (own := dotted_name(left)):
            self.renamed.pop(own, None)
            self.program.define(span, own, [x.arg for x in right.args.args], self.lowered(right.body))
        else:
            if isinstance(left, ast.Name):  # After c = np.conj, a call of c is one of conj.
                self.renamed.pop(left.id, None)
                if isinstance(right, ast.Attribute) and dotted_name(right.value) in self.modules:
                    self.renamed[left.id] = right.attr
            self.store_node(left, self.lowered(right), span, self.viewed(right), self.held_by(left, right))

    def declares_symbols(self, value: ast.expr) -> bool:
        """Return whether this is SymPy's symbols("a b") or the like."""
        if not isinstance(value, ast.Call) or not value.args or not isinstance(value.args[0], ast.Constant):
            return False
        return (dotted_name(value.func) or "").rpartition(".")[2] in _DECLARES

    def store_node(
        self, left: ast.expr, value: Node, span: Span, view_of: tuple[str, ...] = (), holds: tuple[str, ...] = ()
    ) -> None:
        """Assign a tree to a target, or its items to several. `Assignment` explains `view_of` and `holds`."""
        if isinstance(left, ast.Tuple | ast.List):
            held = self.program.temporary(span, value)
            starred = any(isinstance(x, ast.Starred) for x in left.elts)
            for place, item in enumerate(left.elts):
                part = unknown("has a starred name") if starred else node("item", held, place, len(left.elts))
                self.store_node(item, part, span, view_of)
        elif target := self.target(left, span):
            statement = self.program.assign(span, target, value)
            statement.view_of, statement.holds = view_of, holds

    def on_Assign(self, statement: ast.Assign, span: Span) -> None:
        """Add an assignment to each target of a = b = value."""
        first, *others = statement.targets
        self.changes_in(statement.value, span)
        if others and not dotted_name(first):  # Python works the value out once, before any target changes.
            held = self.program.temporary(span, self.lowered(statement.value), self.viewed(statement.value))
            for target in statement.targets:
                self.store_node(target, held, span, (held.children[0],))
            return
        self.store(first, statement.value, span)
        for other in others:
            self.store(other, first, span)

    def on_AnnAssign(self, statement: ast.AnnAssign, span: Span) -> None:
        if statement.value:
            self.store(statement.target, statement.value, span)

    def on_AugAssign(self, statement: ast.AugAssign, span: Span) -> None:
        value = operation(sign_of(statement.op), self.lowered(statement.target), self.lowered(statement.value))
        if target := self.target(statement.target, span):
            change = self.program.assign(span, target, value)
            change.in_place, change.holds = True, self.held(statement.value) if target.name in self.lists else ()

    def on_Expr(self, statement: ast.Expr, span: Span) -> None:
        """Add an expression that stands alone, as an assignment if it is a change that can be followed."""
        call = statement.value
        owner, _, method = (dotted_name(getattr(call, "func", None)) or "").rpartition(".")
        if isinstance(call, ast.Call) and method in ("append", "extend") and owner and owner not in self.modules:
            change = self.program.assign(span, Target(owner), self.lowered(call))
            change.in_place, change.holds = True, tuple(name for x in call.args for name in self.held(x))
        elif isinstance(call, ast.Call) and self.is_diagonal_filled(call):
            name = dotted_name(call.args[0]) or ""
            self.program.assign(span, Target(name), self.lowered(call)).in_place = True
        elif not isinstance(call, ast.Constant) and not self.changes_in(call, span, stands_alone=True):
            self.program.assign(span, Target(""), self.lowered(call))

    def is_diagonal_filled(self, call: ast.Call) -> bool:
        """Return whether it is np.fill_diagonal(X, value), for a plain name X."""
        is_plain = len(call.args) == 2 and not call.keywords and isinstance(call.args[0], ast.Name)
        return is_plain and dotted_name(call.func) in ("np.fill_diagonal", "numpy.fill_diagonal")

    def held(self, item: ast.expr) -> tuple[str, ...]:
        """Return the names whose arrays a list shares if this is put into it. An item such as x[k] is a number."""
        if isinstance(item, ast.List | ast.Tuple):
            return tuple(name for x in item.elts for name in self.held(x))
        is_item = isinstance(item, ast.Subscript) and ":" not in self.source(item.slice)
        is_moving = isinstance(item, ast.Subscript) and names_in(self.lowered(item.slice))
        return () if is_item or is_moving else self.viewed(item)

    def held_by(self, left: ast.expr, right: ast.expr) -> tuple[str, ...]:
        """Return what `out[k] = B` or `out = out + [B]` puts into a list, and note which names are lists."""
        if isinstance(left, ast.Subscript):
            return self.held(right) if dotted_name(left.value) in self.lists else ()
        sides = [right.left, right.right] if isinstance(right, ast.BinOp) else [right]
        is_list = any(isinstance(x, ast.List | ast.ListComp | ast.Dict) for x in sides)
        (self.lists.add if is_list else self.lists.discard)(dotted_name(left) or "")
        return tuple(name for x in sides if isinstance(x, ast.List) for name in self.held(x))

    def changes_in(self, value: ast.expr, span: Span, stands_alone: bool = False) -> bool:
        """Spoil the names that an expression changes as it is worked out, and return whether there are any."""
        count = len(self.program.statements)
        for part in ast.walk(value) if re.search(r"\(|:=", self.source(value)) else ():
            changed: list[ast.expr] = [part.target] if isinstance(part, ast.NamedExpr) else []
            word = ":="
            if isinstance(part, ast.Call):
                owner = getattr(part.func, "value", None)
                word = getattr(part.func, "attr", dotted_name(part.func) or "")
                changed = [x.value for x in part.keywords if x.arg == "out"]
                if owner and dotted_name(owner) not in self.modules and word != "at":
                    changes = side_effects.CHANGING_METHOD.fullmatch(word) and (stands_alone or word == "pop")
                    changed += [owner] if changes else []
                elif word in ("exec", "eval") and part.args and isinstance(part.args[0], ast.Constant):
                    side_effects.spoil_assigned(self.program, span, str(part.args[0].value))
                elif side_effects.CHANGING_FUNCTION.fullmatch(word or ""):
                    changed += part.args[:1]
            for found in filter(None, (re.match(r"(?:self\.)?\w+", self.source(x)) for x in changed)):
                self.program.spoil(span, found[0], f"changes {found[0]} with {quoted(word)}")
        return len(self.program.statements) > count

    def on_Delete(self, statement: ast.Delete, span: Span) -> None:
        for part in statement.targets:
            for name in self.viewed(part) if isinstance(part, ast.Subscript) else ():
                self.program.spoil(span, name, f"deletes a part of {name}")

    def on_Global(self, statement: ast.Global, span: Span) -> None:
        if function := self.program.function:
            function.outer_names.update(statement.names)

    def on_Return(self, statement: ast.Return, span: Span) -> None:
        """Add an assignment to each output of the function, and then the jump out of it."""
        value = statement.value
        values = value.elts if isinstance(value, ast.Tuple) and not self.is_rows(value) else [value]
        names = [RETURNED + str(place or "") for place in range(len(values))]
        for name, item in zip(names, values):
            if item and self.source(item) != "None":
                self.program.assign(span, Target(name), self.lowered(item))
        scope = self.program.add(Jump(*span, "", "return")).scope
        if scope and len(names) > len(scope.outputs):
            scope.outputs = names

    def on_For(self, loop: ast.For, span: Span) -> None:
        """Add a loop. Its items may share their cells with the array that it runs over."""
        head, name = self.head(span), dotted_name(loop.target)
        counter, items = name or f"item{len(self.program.statements)}", loop.iter
        is_paired = isinstance(items, ast.Call) and dotted_name(items.func) in ("enumerate", "zip")
        sources = items.args if isinstance(items, ast.Call) and is_paired else [items]
        viewed = tuple(x for part in sources for x in self.viewed(part))
        with self.program.inside(Loop(*head, counter, self.lowered(items))):
            if not name or viewed:
                self.store_node(loop.target, node("variable", counter), head, viewed)
            self.body(loop.body)
        self.maybe(loop.orelse, span)

    def on_While(self, loop: ast.While, span: Span) -> None:
        with self.program.inside(Loop(*self.head(span), "", self.lowered(loop.test))):
            self.body(loop.body)
        self.maybe(loop.orelse, span)

    def arm(self, earlier: Arm | None, head: Span, condition: Node | None, body: Sequence[ast.stmt]) -> Arm:
        """Add an arm to the branch of `earlier`, and return it."""
        with self.program.inside(Arm.after(earlier, head, condition)) as arm:
            self.body(body)
        return arm

    def on_If(self, branch: ast.If, span: Span) -> None:
        """Add if, elif and else as the arms of one branch. The guard of a script always holds."""
        if "__main__" in self.source(branch.test):
            return self.body(branch.body)
        rest: list[ast.stmt] = [branch]
        arm = None
        while rest:
            step = rest[0] if len(rest) == 1 and isinstance(rest[0], ast.If) else None
            head = self.head(self.span(step)) if step else (self.span(rest[0])[0],) * 2
            arm = self.arm(arm, head, self.lowered(step.test) if step else None, step.body if step else rest)
            rest = step.orelse if step else []

    def on_Match(self, match: ast.Match, span: Span) -> None:
        arm = None
        for case in match.cases:
            value = case.pattern.value if isinstance(case.pattern, ast.MatchValue) and not case.guard else None
            condition = node("compare", "==", self.lowered(match.subject), self.lowered(value)) if value else None
            arm = self.arm(arm, self.span(case.pattern), condition or unknown("is a pattern"), case.body)

    def maybe(self, statements: Sequence[ast.stmt], span: Span) -> None:
        """Add statements of which it cannot be told whether they run."""
        if statements:
            self.arm(None, self.head(span), unknown("may not run"), statements)

    def on_Try(self, attempt: ast.Try, span: Span) -> None:
        self.body([*attempt.body, *attempt.orelse])
        for handler in attempt.handlers:
            self.maybe(handler.body, self.span(handler))
        self.body(attempt.finalbody)

    def on_With(self, statement: ast.With, span: Span) -> None:
        for item in statement.items:
            if item.optional_vars:
                self.store(item.optional_vars, item.context_expr, self.head(span))
        self.body(statement.body)

    def on_FunctionDef(self, function: ast.FunctionDef, span: Span) -> None:
        """Add a function with the defaults of its parameters. An unknown decorator gets a note."""
        given = function.args
        self.renamed.pop(function.name, None)
        names = [x.arg for x in (*given.posonlyargs, *given.args, *given.kwonlyargs)]
        defaults = [*given.defaults, *given.kw_defaults]
        parameters = dict.fromkeys(x for x in names if x not in ("self", "cls"))
        parameters |= {name: self.lowered(x) for name, x in zip(reversed(names), reversed(defaults)) if x}
        with self.program.inside(Function(*self.head(span), function.name, parameters)):
            for decorator in function.decorator_list:
                if not _KEEPS_RESULT.match(text := self.source(decorator)):
                    self.program.pass_over(self.span(decorator)[0], f"the decorator {quoted(text)}")
            self.body(function.body)

    def on_ClassDef(self, definition: ast.ClassDef, span: Span) -> None:
        """Add a class as a scope around its methods."""
        with self.program.inside(Function(*self.head(span), f"class {definition.name}", {})):
            self.fixed_attributes(definition)
            self.body(definition.body)

    def fixed_attributes(self, definition: ast.ClassDef) -> None:
        """Set the attributes that a class sets once, and from no other name, so that all its methods see them."""
        in_body = set(definition.body)
        stores: dict[str | None, list[ast.AST]] = {}
        for part in ast.walk(definition):
            for left in getattr(part, "targets", None) or [getattr(part, "target", None)]:
                own = f"self.{dotted_name(left)}" if part in in_body else dotted_name(left)
                stores.setdefault(own, []).append(part)
        for name, (first, *others) in stores.items():
            if name and name.startswith("self.") and not others and isinstance(first, ast.Assign):
                is_fixed = all(x.id in self.modules for x in ast.walk(first.value) if isinstance(x, ast.Name))
                if is_fixed and not (isinstance(first.value, ast.Constant) and first.value.value is None):
                    self.program.assign(self.span(first), Target(name), self.lowered(first.value))

    on_Nonlocal = on_Global
    on_AsyncFunctionDef, on_AsyncFor, on_AsyncWith, on_TryStar = on_FunctionDef, on_For, on_With, on_Try
