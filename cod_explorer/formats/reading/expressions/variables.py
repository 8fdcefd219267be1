"""Variables that are named by a subscript or an index: x_1, s(n + 1), x_{1I}."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions import functions, indexing
from cod_explorer.formats.reading.expressions.indexing import Index, Range
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.naming import require_short, subscript_of_indices
from cod_explorer.formats.reading.expressions.values import Algebra, Array, Value, is_symbolic
from cod_explorer.formats.reading.options import EntryError, UnknownFunction
from cod_explorer.model.core.names import names_a_part


@dataclass
class Usage:
    """What the expressions of one design have used. It decides the kind, and goes into the notes."""

    i_is_imaginary: bool = False  # x_I is the imaginary part (beside x_R), and not the in-phase part (beside x_Q)
    conjugated: set[str] = field(default_factory=set)
    units: set[str] = field(default_factory=set)
    parts: set[str] = field(default_factory=set)
    declared: set[str] = field(default_factory=set)  # names that the text sets, which are therefore no products
    indices: set[str] = field(default_factory=set)  # the unknowns in indices, such as n in s(n + 1)
    forms: set[tuple[str, str]] = field(default_factory=set)  # ("s1", "(1)") if s1 was written as s(1)

    def require_clear_parts(self) -> None:
        """Refuse the subscript I unless either Q or R stands beside it, and so tells its meaning."""
        if "I" in self.parts and ("Q" in self.parts) == ("R" in self.parts):
            raise EntryError("has the subscript I, which may mean in-phase or imaginary. Write Re(…) or Im(…).")


@dataclass(frozen=True)
class Variables:
    """Makes the variables that a name with a subscript or an index stands for."""

    dialect: Dialect
    usage: Usage
    algebra: Algebra

    def vector(self, forms: Sequence[Form]) -> Array:
        """Return these forms as a vector of the dialect, which in MATLAB is a row."""
        cells = np.array(forms, object)
        return functions.Call("", self.algebra, self.dialect).made(
            cells[None] if self.dialect is dialects.MATLAB else cells
        )

    def item(self, x: Form, indices: list[Index]) -> Value:
        """Pick from a name. The items of a vector that the text does not define are variables: s(1) is s1."""
        fixed: list[Form] = []
        for axis, index in enumerate(indices):
            if isinstance(index, Form):
                fixed.append(index)
            elif isinstance(index, Range) and not index.is_open:
                steps = indexing.members(index, self.dialect, self.algebra)
                items = [self.item(x, [*indices[:axis], step, *indices[axis + 1 :]]) for step in steps]
                if not all(isinstance(item, Form) for item in items):
                    raise EntryError("takes a matrix out of something that is not defined.")
                return self.vector(items)  # type: ignore[arg-type]
            elif not isinstance(index, Range):
                name = "".join(x.names[:1])
                if is_symbolic(index):
                    raise UnknownFunction.named(name)
                raise EntryError(f"picks several items of {name}, which is not defined.", name)
            elif not index.is_whole:
                if index.step is None or (index.step.integer or 0) == 1 or complex(index.step.constant).real < 0:
                    raise EntryError("takes a part of unknown length out of something that is not defined.")
                return self.item(x, [index.start or Form.of(self.dialect.first_index)])
        self.usage.indices.update(name for index in fixed for name in index.names)
        if not fixed:
            return x
        return self.subscripted(x, f"({subscript_of_indices(fixed)})")

    def subscripted(self, x: Form, index: str) -> Form:
        """Join a subscript to a variable's name, even from outside a bar or a star, unless it picks a part.

        An index in round brackets never picks a part.
        """
        if len(x.names) != 1 or not index.strip("()"):
            raise EntryError("has a subscript that belongs to no single variable.")
        require_short(index)
        old, bracketed, index = x.names[0], index[0] == "(", index.strip("()")
        joined = old + index if old.isalpha() and index[0].isdigit() else f"{old}_{index}"
        name, _, tail = joined.partition("_")
        first, _, last = tail.rpartition("_")
        part = names_a_part(first or "".join(filter(str.isdigit, name)), last) and last
        if bracketed:
            tail, part = tail.replace("_", "") + (last if part else ""), ""
        if kept := first if part else tail:
            name += f"_{kept}"
        x = Form({(name, star): value for (_, star), value in x.terms.items()}, x.constant)
        if old in self.usage.conjugated:
            self.usage.conjugated.add(name)
        if not part:
            return x
        self.usage.parts.add(letter := part.upper())
        imaginary = letter in ("Q", "IM", "IMAG") or (letter == "I" and self.usage.i_is_imaginary)
        self.usage.conjugated.add(name)
        if letter in ("CONJ", "STAR"):
            return x.conjugate()
        return x.imaginary_part() if imaginary else x.real_part()
