"""Gives the variables of a result the names that the text suggests for them."""

from collections import Counter
from dataclasses import replace

import numpy as np

from cod_explorer.formats.reading.evaluation.interpreter import Interpreter
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.naming import stem_of
from cod_explorer.formats.reading.expressions.values import Array, variables_of
from cod_explorer.formats.reading.options import EntryError
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.names import natural, require_name


def final_names(array: Array, trace: Interpreter, is_block: bool) -> dict[str, str]:
    """Return a name for each variable: the last that it was given (s1 = data(1)), or that of its item (s_k).

    Where those are not all different and valid, the items are named by their places, or else simply counted.
    """
    variables, unknowns = natural(variables_of(array)), trace.unknowns

    def plain(name: str) -> str:
        try:
            return unknowns.plain_name(name)
        except EntryError:
            return ""

    by_place = {name: plain(name) for name in variables}
    by_index = {name: unknowns.labels.get(name, by_place[name]) for name in variables}
    keeps_order = not is_block or natural(by_index.values()) == tuple(by_index.values())
    by_index = by_index if keeps_order else by_place  # s_k2 would come before s_k2m1.
    for names in (_aliases(by_index, trace, is_block), by_index, by_place):
        if len(set(names.values())) == len(variables) and all(map(_is_valid, names.values())):
            return names
    are_usable = all(map(_is_valid if trace.program.is_parsed else bool, by_place.values()))
    if are_usable and not is_block and not trace.unknowns.families:
        return by_place  # s(1) and s1 are one variable, and a bad name is reported.
    return {name: f"s{number}" for number, name in enumerate(variables, 1)}


def _aliases(own: dict[str, str], trace: Interpreter, is_block: bool) -> dict[str, str]:
    """Return the names that statements gave the variables, unless they swap names or cover part of a vector."""
    given = {name: trace.aliases[name] for name in own if name in trace.aliases}
    uses = Counter(alias for alias, _ in given.values())
    if is_block:  # The places in the whole array depend on the trial length, so they are counted within the block.
        order, first = sorted(given.values()), trace.dialect.first_index
        given = {name: (x[0], first + sum(y[0] == x[0] and y < x for y in order)) for name, x in given.items()}
    names = {name: alias if uses[alias] == 1 else f"{alias}{place}" for name, (alias, place) in given.items()}
    stems = {stem_of(own[name]) for name in names}
    is_partial = any(stem_of(own[name]) in stems for name in own if name not in names)
    is_swap = any(alias in own and alias != own[name] for name, alias in names.items())
    return own if is_partial or is_swap else own | names


def _is_valid(name: str) -> bool:
    try:
        require_name(name)
    except DesignError:
        return False
    return True


def renamed(array: Array, names: dict[str, str]) -> Array:
    """Return the array with these new names for its variables. Two that get one name become one."""
    if all(old == new for old, new in names.items()):
        return array
    forms = {}
    for form in array.distinct:
        terms = [Form({(names[name], star): x}) for (name, star), x in form.terms.items()]
        forms[form] = Form.total([Form(constant=form.constant), *terms])
    scaled = array.scaled and (array.scaled[0], renamed(array.scaled[1], names))
    return replace(with_cells_replaced(array, forms), scaled=scaled)


def with_cells_replaced(array: Array, forms: dict[Form, Form]) -> Array:
    cells = np.fromiter(map(forms.__getitem__, array.cells.ravel().tolist()), object, array.cells.size)
    return Array(cells.reshape(array.shape))
