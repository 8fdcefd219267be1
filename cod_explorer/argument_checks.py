"""The one check of the types of the public functions' arguments, which follows their annotations.

Ranges are checked where the values are used, since the window and the command line need that too.
"""

import inspect
import operator
import os
import reprlib
import types
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, wraps
from numbers import Real
from typing import Any, ParamSpec, TypeVar

import numpy as np

from cod_explorer.formats.reading.options import Options
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError

P = ParamSpec("P")
R = TypeVar("R")
_MOST_BITS = 1000  # A longer integer overflows a float, and is too long to show in a message.


class ArgumentError(DesignError, TypeError):
    """An argument of a public function has the wrong type, or a name that the function does not know."""


@dataclass(frozen=True)
class _Type:
    """A type in words, and a function that returns a value as that type or else raises TypeError."""

    words: str
    convert: Callable[[Any], Any]


class _Lines:
    """Stands for the type of the choice `lines`, which is a pair of whole numbers."""


def _instance_of(*classes: type) -> Callable[[Any], Any]:
    def convert(value: Any) -> Any:
        if not isinstance(value, classes):
            raise TypeError
        return value

    return convert


def _whole(value: Any) -> int:
    """Return a Python integer, which cannot overflow as NumPy's do. A float such as 1e6 will do."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return int(value)
    return int(operator.index(value))


def _flag(value: Any) -> bool | None:
    """Return the truth of 0, 1 or None too, but not that of a text: "no" would count as true."""
    if value is None:
        return None
    if isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    raise TypeError


def _path(value: Any) -> Any:
    _instance_of(str)(os.fspath(value))
    return value


def _function(value: Any) -> Any:
    if not callable(value):
        raise TypeError
    return value


def _values(value: Any) -> dict[Any, Any]:
    try:
        return dict(value or {})
    except ValueError:
        raise TypeError from None


def _pair(value: Any) -> tuple[int, int]:
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 2:
        raise TypeError
    return _whole(value[0]), _whole(value[1])


_TYPES: dict[Any, _Type] = {
    Design: _Type("a design", _instance_of(Design)),
    Kind: _Type("a string", _instance_of(Kind)),
    str: _Type("a string", _instance_of(str)),
    typing.Literal: _Type("a string", _instance_of(str)),
    os.PathLike: _Type("a path", _path),
    int: _Type("a whole number", _whole),
    float: _Type("a number", _instance_of(Real)),
    bool: _Type("True or False", _flag),
    Mapping: _Type("a dictionary from names to values", _values),
    Callable: _Type("a function", _function),
    _Lines: _Type("the first and the last line", _pair),
    types.NoneType: _Type("None", _instance_of(types.NoneType)),
}


def _alternatives(annotation: Any) -> list[_Type]:
    """Return the types that an annotation allows. There are none if the function must look inside the value."""
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    allowed = [typing.get_origin(x) or x for x in (typing.get_args(annotation) if is_union else [annotation])]
    return [_TYPES[x] for x in allowed] if all(x in _TYPES for x in allowed) else []


@cache
def _parameters(function: Callable[..., Any]) -> dict[str, list[_Type]]:
    """Return the types of each parameter. The choices of a function that reads are the fields of `Options`."""
    hints = typing.get_type_hints(function)
    del hints["return"]
    if hints.pop("choices", None):
        hints = typing.get_type_hints(Options) | {"values": Mapping, "lines": _Lines | None} | hints
    return {name: _alternatives(annotation) for name, annotation in hints.items()}


def _converted(function: Callable[..., Any], name: str, value: Any) -> Any:
    """Give the value as the first type of that parameter that takes it, or raise an `ArgumentError`."""
    parameters = _parameters(function)
    if name not in parameters:
        raise ArgumentError(f"{function.__name__}() has no argument {name!r}. It takes {', '.join(parameters)}.")
    place, allowed = f"The argument {name} of {function.__name__}()", parameters[name]
    if isinstance(value, int) and value.bit_length() > _MOST_BITS:
        raise ArgumentError(f"{place} is far too large.")
    for candidate in allowed:
        try:
            return candidate.convert(value)
        except TypeError:
            continue
    if not allowed:
        return value
    wanted = " or ".join(dict.fromkeys(x.words for x in allowed))
    raise ArgumentError(f"{place} must be {wanted}, not {_shown(value)}.{_advice(allowed, value)}")


def _shown(value: Any) -> str:
    plain = value is None or isinstance(value, str | bytes | int | float | complex | np.generic)
    return reprlib.repr(value) if plain else f"an object of type {type(value).__name__}"


def _advice(allowed: list[_Type], value: Any) -> str:
    """Return the way to a design from what was given in its place, if there is one."""
    if _TYPES[Design] not in allowed:
        return ""
    if isinstance(value, str | os.PathLike):
        return " Use parse() for a text, or load() for a file."
    if isinstance(value, list | tuple | np.ndarray):
        return " Use from_arrays() for coefficients."
    return " Use its .design." if isinstance(getattr(value, "design", None), Design) else ""


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Return the function as the package exports it, with each argument checked before it runs."""
    positional = [x.name for x in inspect.signature(function).parameters.values() if x.kind < x.VAR_POSITIONAL]

    @wraps(function)
    def public(*args: Any, **kwargs: Any) -> R:
        leading = [_converted(function, name, value) for name, value in zip(positional, args)]
        named = {name: _converted(function, name, value) for name, value in kwargs.items()}
        return function(*leading, *args[len(leading) :], **named)

    public.__module__ = "cod_explorer"  # where pickle looks for it, as when it is sent to a pool of processes
    return public
