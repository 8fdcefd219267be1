"""Syntax trees, and the way from tokens to one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from cod_explorer.formats.reading.expressions.vocabulary import Scanned
from cod_explorer.formats.reading.options import EntryError, quoted


class Token(str):
    """A leaf of a tree: its text, with the terminal of the grammar that it is."""

    type: str

    def __new__(cls, terminal: str, text: str) -> Token:
        token = super().__new__(cls, text)
        token.type = terminal
        return token


@dataclass(slots=True)
class Node:
    """An expression. The evaluator's method `on_<data>` takes its children, and returns its value."""

    data: str
    children: list[Any]


@cache
def _parser() -> Any:
    """Build the parser when it is first needed, since that and importing Lark take a tenth of a second."""
    import lark

    class GivenTokens(lark.lexer.Lexer):
        def __init__(self, configuration: Any) -> None:
            pass

        def lex(self, terminals: tuple[str, ...]) -> Iterator[lark.Token]:  # type: ignore[override]
            return (lark.Token(terminal, str(place)) for place, terminal in enumerate(terminals))

    grammar = (files("cod_explorer.formats.reading.expressions") / "grammar.lark").read_text("utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=GivenTokens, maybe_placeholders=True)


def tree_of(tokens: list[Scanned]) -> Node:
    """Parse the tokens.

    The entries of a matrix have few shapes, so each shape is parsed once and then filled with the values.
    """
    shape = _shape(tuple(terminal for terminal, _, _ in tokens))
    if not isinstance(shape, int):
        return _filled(shape, tokens)
    if shape == len(tokens):
        raise EntryError("ends where a number or a variable should follow.")
    terminal, _, written = tokens[shape]
    raise EntryError(
        f"has {'a matrix' if terminal == 'LITERAL' else quoted(written)} in a place where it makes no sense."
    )


@lru_cache(maxsize=256)
def _shape(terminals: tuple[str, ...]) -> Any:
    """Return a tree whose tokens hold their own places, or else the place of the token that does not fit."""
    from lark import UnexpectedToken

    try:
        return _parser().parse(terminals)
    except UnexpectedToken as error:
        return len(terminals) if error.token.type == "$END" else int(error.token)


def _filled(shape: Any, tokens: list[Scanned]) -> Any:
    """Return the tree of this shape, with the tokens in their places."""
    if isinstance(shape, str):
        return Token(*tokens[int(shape)][:2])
    return shape and Node(str(shape.data), [_filled(child, tokens) for child in shape.children])
