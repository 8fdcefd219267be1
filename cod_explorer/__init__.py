"""Generate, check, repair and decompose complex orthogonal designs. Importing this imports no Qt."""

from cod_explorer.formats.files import load, parse, save
from cod_explorer.model.canonical import canonical, canonical_hod
from cod_explorer.model.check import check
from cod_explorer.model.compare import compare
from cod_explorer.model.decompose import decompose
from cod_explorer.model.design import Design
from cod_explorer.model.errors import DesignError, NotApplicable
from cod_explorer.model.existence import exists
from cod_explorer.model.extend import extend
from cod_explorer.model.nonsquare import half_rate, max_rate
from cod_explorer.model.real import real_design
from cod_explorer.model.scramble import scramble
from cod_explorer.model.split import split

__version__ = "1.0.0"
__all__ = [
    "Design",
    "DesignError",
    "NotApplicable",
    "canonical",
    "canonical_hod",
    "check",
    "compare",
    "decompose",
    "exists",
    "extend",
    "half_rate",
    "load",
    "max_rate",
    "parse",
    "real_design",
    "save",
    "scramble",
    "split",
]
