"""Works out mathematics, where a definition may follow its use, be made of parts, or hold for every subscript."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from cod_explorer.formats.reading.evaluation import literals, subscripts
from cod_explorer.formats.reading.evaluation.interpreter import Interpreter
from cod_explorer.formats.reading.evaluation.names import Assumptions, Binding, Frame, History
from cod_explorer.formats.reading.evaluation.slicing import Dependencies, Slice
from cod_explorer.formats.reading.expressions import spelling
from cod_explorer.formats.reading.expressions.evaluator import Formula
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.naming import marked_name, stem_of
from cod_explorer.formats.reading.expressions.syntax import Token
from cod_explorer.formats.reading.expressions.values import NOTHING, Array, Identity, Value
from cod_explorer.formats.reading.expressions.vocabulary import MARK
from cod_explorer.formats.reading.options import EntryError, Refusal
from cod_explorer.formats.reading.parsing.program import Assignment, Function, Node, Statement, Written, node
from cod_explorer.formats.reading.tables.finding import within
from cod_explorer.formats.reading.tables.rows_and_cells import Table

_MARK_BEFORE_SUBSCRIPT = re.compile(rf"(\^\s*(?:{MARK}|\{{\s*{MARK}\s*\}})|')\s*(_\s*(?:\{{[^{{}}]*\}}|\w))")
_SHOWS_IDENTITY = re.compile(r"(?<![A-Za-z_\\])I(?:[\s}]*_|[₀-₉])|[⊗⊕]|\\o(?:times|plus)|kron")
_KRONECKER = r"\s*(?:\\otimes|⊗)\s*"
_ONES_IN_PRODUCT = re.compile(
    rf"{spelling.BOLD_ONE}\s*_\s*(?:\{{[^{{}}]*\}}|\w)(?:\^\S+?)?{_KRONECKER}|(?:\\otimes|⊗)\s*{spelling.BOLD_ONE}"
)
_HAS_I = re.compile(r"I(?![A-Za-z])")
_ZERO_BLOCK = re.compile(r"\{?\s*O\s*\}?(?:_.*)?")


class PaperInterpreter(Interpreter):
    """Works each definition out when it is first needed, so that the slice is found on the way."""

    among_blocks = False
    naming = 0  # how deep it is inside a name with subscripts

    def sliced(self, dependencies: Dependencies, assumed: Assumptions) -> Slice:
        self.says = dependencies.says
        self.worked_out: dict[tuple[Statement, str], Binding] = {}
        self.definitions: dict[tuple[str, int], Statement | None] = {}
        return Slice(set(self.members))

    def follow(self) -> None:
        self.context.bar_is_minus = self.says.bar_is_minus
        self.matrix_names = frozenset().union(*(x.reads for x in self.members))
        for statement in (x for version in self.versions for x in version.statements):
            self.used.add(statement)
            self.results[statement.name] = self.once(statement, statement)

    def binding(self, name: str) -> Binding | None:
        """Look a name up in the definition that holds here, which in a paper may follow its use."""
        self.algebra.spend(1)
        if self.depth and name in self.frame.names:
            return self.frame.names[name]
        if (None, name) not in self.dependencies.setting:
            return self.instance(name)
        if (key := (name, self.statement.number)) not in self.definitions:
            self.definitions[key] = self.dependencies.definition(name, self.statement, self.assumed.wanted)
        if isinstance(definition := self.definitions[key], Assignment):
            return self.once(definition, definition)
        return self.defined(definition) if isinstance(definition, Function) else self.instance(name)

    def once(self, definition: Assignment, filled_in: Assignment) -> Binding:
        """Return the binding of a definition, or of one instance of it, which is worked out only once."""
        key = definition, filled_in.name
        if key not in self.worked_out:
            outer = self.frame, self.depth, self.naming, self.among_blocks
            self.frame, self.depth, self.naming, self.among_blocks = Frame(), 0, 0, False
            self.worked_out[key] = Binding(
                failure=Refusal(f"{filled_in.name} is defined in terms of itself.", definition.start)
            )
            self.worked_out[key] = self.assignment(filled_in)
            self.frame, self.depth, self.naming, self.among_blocks = outer
        return self.worked_out[key]

    def bound(self, binding: Binding, indexed: bool) -> Value:
        if isinstance(binding.statement, Assignment):
            self.used.add(self.program.statements[binding.statement.number])
        return super().bound(binding, indexed)

    def history_of(self, names: Collection[str], text: str = "") -> History:
        """Return only the names themselves, since looking each up would work out what may not be used."""
        return History(names=frozenset(names))

    def instance(self, name: str) -> Binding | None:
        """Return x_2 from the definition of x_k, or A_{12} from that of A_{ij}."""
        found = re.fullmatch(r"(\D+?)_?([0-9]{1,4})(?:[,_]([0-9]{1,4}))?", name)
        for general, counters in self.dependencies.general.get(found[1], ()) if found else ():
            assert found
            numbers = [found[2], found[3]] if found[3] else list(found[2]) if counters[1:] else [found[2]]
            definition = self.dependencies.definition(general, self.statement, self.assumed.wanted)
            fits = len(numbers) == len(counters) and definition and definition.number != self.statement.number
            if fits and isinstance(definition, Assignment) and definition.value.data == "written":
                values = {} if (definition, name) in self.worked_out else dict(zip(counters, map(int, numbers)))
                return self.once(definition, self.filled_in(definition, name, values))
        return None

    def filled_in(self, definition: Assignment, name: str, numbers: dict[str, int]) -> Assignment:
        """Return the definition of x_k as that of this name, with numbers for its counters."""

        def with_numbers(text: str) -> str:
            self.algebra.spend(len(text) * len(numbers))
            for counter, number in numbers.items():
                text = subscripts.with_subscript(spelling.plain(text), counter, number)
            return text

        text, tables, dialect = definition.value.children[0]
        value = Written(with_numbers(text), [literals.rewritten(x, with_numbers) for x in tables], dialect)
        instance = replace(definition, name=name, value=node("written", value))
        instance.number, instance.blocks = definition.number, definition.blocks
        return instance

    def body(self, function: Function) -> None:
        """Work out the one formula of a function, which must use each of its parameters."""
        formula = self.program.statements[function.last]
        assert isinstance(formula, Assignment)
        used = {*formula.reads, *map(stem_of, formula.reads)}
        if formula.tables and (unused := [x for x in function.parameters if x not in used]):
            raise EntryError(
                f"calls {function.name}, in whose definition {unused[0]} cannot be found.", function.name
            )
        naming, self.naming = self.naming, 0
        self.frame.names[formula.name], self.naming = self.assignment(formula), naming

    def expression(self, text: str, tables: list[Table], among_blocks: bool = False) -> Value:
        """Return the value of a formula. I is the imaginary unit, unless it has to be the identity matrix."""
        if _ONES_IN_PRODUCT.search(text):
            raise EntryError(
                "has a bold 1 in a Kronecker product, where it may be the identity or a vector of ones. "
                "Write I, or the vector."
            )
        if not tables:
            text, tables = within(text, self.statement.start, self.dialect, False)
        if self.program.statements[1:] or "sum" in text:
            text = _MARK_BEFORE_SUBSCRIPT.sub(r"\2\1", spelling.plain(text))
            if "sum" not in self.assumed.known.words:  # The text may state that this names a variable.
                text = subscripts.without_sums(text, self.number_of, self.is_defined)
        if not _HAS_I.search(text):
            return self.read_with(text, tables, False)
        if among_blocks or _SHOWS_IDENTITY.search(text) or self.says.identity:
            return self.read_with(text, tables, True)
        try:
            return self.read_with(text, tables, False)
        except EntryError as error:
            try:
                return self.read_with(text, tables, True)
            except EntryError:
                raise error from None

    def cell(self, text: str, offset: int, among_blocks: bool) -> Value:
        if among_blocks and not self.among_blocks:
            self.usage.parts.discard("I")  # that of z_3I, which is read again
        self.among_blocks = among_blocks
        if among_blocks and _ZERO_BLOCK.fullmatch(spelling.plain(text)) and not self.is_defined("O"):
            return NOTHING
        return super().cell(text, offset, among_blocks)

    def formula(self, name: str, arguments: Node) -> Formula | None:
        """Return the function of this name. σ(θ) = 1 − θ, for a constant θ, defines σ at θ and nowhere else."""
        functions = [x for x in self.dependencies.setting.get((None, name), ()) if isinstance(x, Function)]
        given = [_name_of(x) for x in arguments.children]
        special = [
            x
            for x in functions
            if all(map(self.is_defined, x.parameters))
            and not getattr(self.program.statements[x.last], "tables", ())
        ]
        if own := next((x for x in special if list(x.parameters) == given), None):
            return lambda *values: self.result_of(self.called(self.defined(own), *values))
        if special and len(special) == len(functions):
            raise EntryError(
                f"has {name}({', '.join(x or '…' for x in given)}), which the text does not define.", name
            )
        return super().formula(name, arguments)

    def on_function(self, name: Token, x: Node) -> Value:
        """Apply a mark or a function. A bar or a prime may make a name, and the text may say what a star does."""
        base = _name_of(x)
        own = marked_name(base or "", str(name))
        if base and (None, own) in self.dependencies.setting and own != self.statement.name:
            definition = self.dependencies.definition(own, self.statement, {own})
            if (name == "adjoint" or self.is_defined(base)) and isinstance(definition, Assignment):
                return self.bound(self.once(definition, definition), indexed=False)
        value = self.value(x)
        if isinstance(value, Array | Identity) and name.type == "METHOD":
            if name == "conj" and self.says.star_is_adjoint:
                return self.function("adjoint", value)
            if name == "adjoint" and self.says.prime_is_transpose:
                return self.function("transpose", value)
        return self.function(str(name), value)

    def value(self, node: Node) -> Value:
        """Return the value of a node. A name with subscripts is put together before it is looked up."""
        if node.data not in ("subscript", "index") or not (
            self.program.statements[1:] or self.assumed.values or self.assumed.gains
        ):
            return super().value(node)
        self.naming += 1
        try:
            value = super().value(node)
        finally:
            self.naming -= 1
        if (
            self.naming
            or not isinstance(value, Form)
            or len(value.names) != 1
            or self.starts_with_definition(node)
        ):
            return value
        if (meant := self.meaning_of(value.names[0])) is None:
            return value
        terms = [
            self.algebra.scale(
                Form(constant=factor), self.algebra.linear(Form.conjugate, meant) if star else meant
            )
            for (_, star), factor in value.terms.items()
        ]
        return terms[0] if len(terms) == 1 else self.algebra.add(*terms)

    def meaning_of(self, name: str) -> Value | None:
        """Return what a name stands for, if anything. In G(s) = …, called as G(c*), s_1 is c_1*."""
        if self.is_defined(name):
            return self.named(name, indexed=False)
        item = re.fullmatch(r"(\D+)([0-9]+)", name)
        if not item or not self.depth or item[1] not in self.frame.names:
            return None
        argument = self.named(item[1], indexed=True)
        if isinstance(argument, Form):
            return self.variables.subscripted(argument, item[2])
        cells = self.algebra.array(argument).cells.ravel()
        if not 1 <= int(item[2]) <= len(cells):
            raise EntryError(f"has {name}, but {item[1]} has {len(cells)} items.")
        return cells[int(item[2]) - 1]


def _name_of(node: Any) -> str | None:
    while node is not None and node.data == "group":
        node = node.children[0]
    if node is not None and node.data == "subscript" and (stem := _name_of(node.children[0])):
        return f"{stem}{node.children[1]}" if node.children[1].isdigit() else f"{stem}_{node.children[1]}"
    return str(node.children[0]) if node is not None and node.data in ("name", "defined") else None
