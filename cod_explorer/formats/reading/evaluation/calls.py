"""Works out calls of the functions in our table, and of those that the text defines."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from cod_explorer.formats.reading.evaluation import unknown_calls
from cod_explorer.formats.reading.evaluation.names import Binding, Frame
from cod_explorer.formats.reading.evaluation.operations import OF_NUMBERS, OperationEvaluator
from cod_explorer.formats.reading.evaluation.usual_names import MODULATOR
from cod_explorer.formats.reading.expressions import functions
from cod_explorer.formats.reading.expressions.evaluator import Formula
from cod_explorer.formats.reading.expressions.indexing import Range
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.syntax import Node
from cod_explorer.formats.reading.expressions.values import Blank, Items, Value, forms_in
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.options import EntryError, Refusal, UnknownFunction
from cod_explorer.formats.reading.parsing.program import SIZE_QUERIES, Function, node

_FIRST_SIZE = {  # the functions that take sizes, each with the place of the first among its arguments
    **dict.fromkeys(("zeros", "empty", "ndarray", "ones", "eye", "identity", "range", "arange", "cell"), 0),
    **dict.fromkeys(("reshape", "view", "repmat", "tile", "repeat", "repelem"), 1),
}
_TAKES_ARRAYS = {*SIZE_QUERIES, "reshape", "view", "flatten", "ravel", "zip", "enumerate", "list", "unsqueeze"}
_TAKES_ARRAYS |= {"flip", "flipud", "fliplr", "circshift", "roll", "expand_dims", "upsample", "downsample"}
Outputs = list[Binding | None]


class CallEvaluator(OperationEvaluator):
    """Tells a call from an index, finds the function, and prepares its arguments."""

    def called(
        self, function: Binding, arguments: Sequence[Value | Binding], keywords: Mapping[str, Any]
    ) -> Outputs:
        """Return the outputs of a function that the text defines."""
        raise NotImplementedError

    def failed_argument(self, part: Node, refusal: Refusal) -> Binding:
        raise NotImplementedError

    def function_named(self, name: str) -> Binding | None:
        """Return the text's function of this name, unless a variable hides it or several classes have one."""
        if binding := self.binding(name):
            return binding if binding.frame else None
        function = self.dependencies.functions.get(name.removeprefix("obj."))
        return self.defined(function) if function and self.dependencies.methods[function.name] <= 1 else None

    def defined(self, function: Function) -> Binding:
        """Return the binding of a function, which holds the names that it sees."""
        self.unshared.clear()
        frame = self.frame
        if function.outside != "seen":
            frame = Frame(dict(frame.names), frame.outer) if function.outside == "copied" else Frame()
        while function.outside == "seen" and frame.outer and not function.scope:
            frame = frame.outer
        return Binding(statement=function, frame=frame)

    def formula(self, name: str, arguments: Node) -> Formula | None:
        function = self.function_named(name)
        return (lambda *given: self.result_of(self.called(function, *given))) if function else None

    def result_of(self, outputs: Outputs) -> Value:
        """Return the value of a call: its first output, or in Python all of them together."""
        if self.dialect.name == "python" and any(outputs[1:]):
            return Items(outputs)  # type: ignore[arg-type]
        return self.output(outputs[0] if outputs else None)

    def on_outputs(self, call: Node) -> Value:
        """Return every output of a call, for MATLAB's [a, b] = f(…)."""
        if call.data == "apply" and (function := self.function_named(call.children[0])):
            return Items(self.called_with(function, call.children[1].children))  # type: ignore[arg-type]
        return self.value(call)

    def called_with(self, function: Binding, parts: list[Node]) -> Outputs:
        """Call a function of the text. A last argument *s is spread over the parameters that are left."""
        keywords = {str(x.children[0]): self.argument(x.children[1]) for x in parts if x.data == "keyword"}
        plain = [x for x in parts if x.data != "keyword"]
        if plain and plain[-1].data == "starred" and isinstance(function.statement, Function):
            count = sum(x is None for x in function.statement.parameters.values()) - len(plain) + 1
            plain[-1:] = [node("item", *plain[-1].children, place, count) for place in range(count)]
        return self.called(function, list(map(self.argument, plain)), keywords)

    def argument(self, part: Node) -> Value | Binding:
        """Return the value of an argument, or else its failure, which the function may never use."""
        try:
            return self.operand(part)
        except EntryError as error:
            return self.failed_argument(part, Refusal(f"an argument {error}", self.statement.start, error))
        except Refusal as refusal:
            return self.failed_argument(part, refusal)

    def on_apply(self, name: str, arguments: Node) -> Value:
        """In MATLAB, name(…) picks from a variable and calls anything else. An unknown name may be either."""
        if self.function_named(name) or (
            not self.is_defined(name) and unknown_calls.is_called(name, arguments, self)
        ):
            return self.on_invoke("eye" if name == "I" else name, arguments, "")
        return self.picked(self.named(name, indexed=True), node("variable", name), "(", arguments)

    def on_invoke(self, name: str, arguments: Node, library: str) -> Value:
        """Call a function of a library, a method, or with no library one that the text may define."""
        parts, is_in_table = arguments.children, functions.is_function(name, self.dialect)
        is_own_method = library == "method" and not is_in_table and name.lower() not in FUNCTIONS
        is_sibling = library == "numpy" and name in self.dependencies.methods and not is_in_table  # self.name(…)
        if (not library or is_own_method or is_sibling) and (function := self.function_named(name)):
            return self.unknowns.whole(self.result_of(self.called_with(function, parts[is_own_method:])))
        if self.is_in_cell and MODULATOR.fullmatch(name) and parts:
            return self.unknowns.mapped(self.value(parts[0]), repr((name, parts[1:])), UnknownFunction.named(name))
        if name.lower() == "nan":  # It only makes room for cells.
            return self.on_call("zeros", arguments)
        if name in OF_NUMBERS:
            return self.of_numbers(name, self.arguments(arguments)[0])
        if name == "sqrt" and len(parts) == 1 and self.assumed.drops_scales:
            return self.scale(parts[0], lambda: self.function(name, self.value(parts[0])))
        if name.lower() in FUNCTIONS and len(parts) == 1:
            return self.function(FUNCTIONS[name.lower()], self.value(parts[0]))
        if name == "awgn" and self.assumed.gains and parts:
            return self.value(parts[0])  # It only adds noise.
        if not is_in_table:
            raise UnknownFunction.named(name)
        return self.on_call("permute" if name == "transpose" and parts[1:] else name, arguments)

    def on_call(self, name: str, arguments: Node) -> Value:
        """Call a function of our table. Sizes get trial values, and an unknown that must be an array is one."""
        name, counts = str(name), len(self.unknowns.counts)
        parts = [x for x in arguments.children if x is not None]
        if name in ("zeros", "empty", "ndarray") and (blank := self.blank_of_unknown_size(parts)):
            return blank
        if (first := _FIRST_SIZE.get(name)) is not None:
            parts[first:] = [x if x.data in ("keyword", "string") else node("size", x) for x in parts[first:]]
        if name in _TAKES_ARRAYS and parts and parts[0].data != "keyword":
            arrays = len(parts) if name == "zip" else 1
            with self.evaluating("value", in_index=False):
                parts[:arrays] = [node("known", self.as_array(x, name)) for x in parts[:arrays]]
        plain, keywords = self.arguments(node("", *parts))
        subject = plain[0] if plain and isinstance(plain[0], Form) else None
        if name == "repeat" and subject and subject.is_zero and self.unknowns.counts[counts:]:
            return Blank((None,), "array")
        if name in ("reshape", "view") and subject and subject.terms:  # It is not yet known to be an array.
            count = math.prod(x.integer or 1 for size in plain[1:] for x in forms_in(size))
            plain[0] = self.unknowns.picked(subject, [Range(None, Form.of(abs(count)))], None)
        return self.call(name, plain, keywords)

    def as_array(self, part: Node, function: str) -> Value:
        """Return an argument that this function shows to be an array."""
        value = self.operand(part)
        if isinstance(value, Blank) and function in SIZE_QUERIES:
            self.unknowns.was_tried |= None in value.sizes
            return Blank(tuple(self.unknowns.trial.count if x is None else x for x in value.sizes), value.sort)
        if isinstance(value, Form) and value.terms and not function.endswith("_like"):
            is_item = value.names[0] in self.unknowns.items and not self.dialect.row_major
            if not is_item:
                self.unknowns.note_extent(value.names[0], [0])
        return self.unknowns.whole(value)
