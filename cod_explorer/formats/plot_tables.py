"""The numbers of plots as CSV, JSON and .mat files, each with the settings that gave them."""

import csv
import io
import json
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import IO, Any

import numpy as np

from cod_explorer.formats import suffixes
from cod_explorer.formats.file_types import Format
from cod_explorer.formats.writing import text
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.surrogates import well_formed
from cod_explorer.model.link.simulate import COLUMNS, Curve

_MOST_TERMS = 4096  # of a design whose matrix is written beside its numbers
_FORMULA_STARTS = ("=", "+", "-", "@")  # a spreadsheet would calculate a cell that begins so
_EXACT_IN_A_FLOAT = 2**53


class Table(dict[str, Any]):
    """One curve: `columns` names its entries that have a value for each point, or are None."""

    def __init__(self, name: str, design: Design, settings: Mapping[str, Any], **columns: Any) -> None:
        small = design.store.terms <= _MOST_TERMS
        matrix = text.write_design(text.MATLAB, design.but(title="")) if small else None
        name = well_formed(name)
        super().__init__(name=name, size=list(design.size), matrix=matrix, settings=dict(settings), **columns)
        self.columns = list(columns)


def table_of(curve: Curve) -> Table:
    """Give the numbers of a simulated curve, with its design, its settings and its notes."""
    names = ["snr", "ebn0", *(name for columns in COLUMNS.values() for name in columns)]
    columns = {x.name: getattr(curve, x.name) for x in fields(curve) if x.name in names}
    table = Table(curve.name, curve.design, curve.settings, **columns)
    table.update(bits_per_slot=curve.bits_per_slot, notes=curve.notes)
    return table


def write_json(tables: Iterable[Table]) -> str:
    return json.dumps({"curves": list(tables)}) + "\n"


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return value
    line = text.one_line(value)
    return f"'{line}" if line.startswith(_FORMULA_STARTS) else line


def write_csv(tables: Iterable[Table]) -> str:
    """Write a row for each point, which repeats the settings of its curve."""
    rows = []
    for table in tables:
        for i in range(len(table[table.columns[0]])):
            values = {name: table[name] and table[name][i] for name in table.columns}
            size = dict(zip(("slots", "antennas", "variables"), table["size"]))
            extra = {key: table[key] for key in ("bits_per_slot",) if key in table}
            rows.append({"name": table["name"], **values, **size, **extra, **table["settings"]})
    output = io.StringIO()
    writer = csv.DictWriter(output, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _cell(value) for key, value in row.items()} for row in rows)
    return output.getvalue()


def _for_matlab(value: Any) -> Any:
    """Convert a value for SciPy. Counts become floats, since MATLAB would round a quotient of integers."""
    if isinstance(value, dict):
        return {key: _for_matlab(x) for key, x in value.items()}
    if isinstance(value, str):
        return well_formed(value)
    if isinstance(value, int) and value > _EXACT_IN_A_FLOAT:
        return np.uint64(value)
    if isinstance(value, list) and any(isinstance(x, str) for x in value):
        return np.array([well_formed(x) for x in value], object)
    return np.array([] if value is None else value, float)


def write_mat(tables: Iterable[Table], file: IO[bytes]) -> None:
    """Write `curves` as a cell array of structures, with the keys of the JSON as their fields."""
    from scipy.io import savemat

    savemat(file, {"curves": np.array([_for_matlab(table) for table in tables], object)})


TABLE_FORMATS = [
    Format("CSV numbers", suffixes.CSV, write_csv),
    Format("JSON numbers", suffixes.JSON, write_json),
    Format("MATLAB numbers", suffixes.MAT, binary=write_mat),
]
