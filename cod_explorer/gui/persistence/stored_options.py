"""The options with which a file was read, as text for the settings."""

import json
from dataclasses import asdict
from typing import Any

from cod_explorer.formats.reading.options import Options
from cod_explorer.model.core.design import Kind

_PLAIN_TYPES = {
    **dict.fromkeys(["layout", "language", "result", "channel", "vectors"], str),
    **dict.fromkeys(["header", "labels", "units", "parts"], bool),
    "matrix": int,
}


def as_text(options: Options | None) -> str:
    """Return the options that are set as JSON, or "" if none is."""
    chosen = {name: value for name, value in asdict(options or Options()).items() if value not in (None, ())}
    return json.dumps(chosen) if chosen else ""


def from_text(text: str) -> Options:
    """Return the stored options, or none if any is damaged: the others alone may mean another matrix."""
    try:
        return Options(**{name: _value(name, value) for name, value in json.loads(text).items()})
    except (ValueError, TypeError, AttributeError, RecursionError):
        return Options()


def _value(name: str, stored: Any) -> Any:
    match name, stored:
        case "kind", str():
            return Kind(stored)
        case "lines", [int(), int()]:
            return tuple(stored)
        case "values", list():
            return tuple((str(constant), str(value)) for constant, value in stored)
        case _ if type(stored) is _PLAIN_TYPES.get(name):
            return stored
    raise ValueError(name)
