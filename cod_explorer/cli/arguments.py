"""The parser, with the flags that every command that reads has."""

import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from functools import cache

from cod_explorer import __version__
from cod_explorer.cli import commands, existence, identity, papers, performance
from cod_explorer.formats.reading.options import LANGUAGES


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name.strip() or not value.strip():
        raise ArgumentTypeError("write it as NAME=VALUE, such as theta=pi/4")
    return name.strip(), value.strip()


def _lines(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[:-]\s*([0-9]{1,9})\s*)?", text)
    if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
        raise ArgumentTypeError("write it as FIRST:LAST, such as 10:24")
    return int(found[1]), int(found[2] or found[1])


def _reading_flags() -> ArgumentParser:
    flags = ArgumentParser(add_help=False)
    group = flags.add_argument_group("how to read the input (each is guessed, and reported, if not given)")
    group.add_argument(
        "--kind",
        type=str.lower,
        choices=["cod", "hod", "od"],
        help="the variables: complex (cod), real (hod), or real with the plain transpose (od)",
    )
    group.add_argument("--matrix", type=int, metavar="N", help="which of several matrices in the text, from 1")
    group.add_argument(
        "--language", type=str.lower, choices=list(LANGUAGES), metavar="L", help=", ".join(LANGUAGES)
    )
    group.add_argument(
        "--result", metavar="NAME[,NAME]", help="a variable, a function, or a vector for each antenna"
    )
    group.add_argument(
        "--channel", metavar="NAME[,NAME]", help="the gains or their array, if the result is received"
    )
    group.add_argument("--vectors", choices=["rows", "columns"], help="what the vectors of --result become")
    group.add_argument("--lines", type=_lines, metavar="FIRST:LAST", help="the lines that make the result")
    group.add_argument("--header", action=BooleanOptionalAction, help="the first row is a header")
    group.add_argument("--labels", action=BooleanOptionalAction, help="the first column holds labels")
    group.add_argument("--units", action=BooleanOptionalAction, help="i and j are the imaginary unit")
    group.add_argument("--layout", choices=["kpn", "pnk"], help="the order of the axes of arrays")
    group.add_argument("--parts", action=BooleanOptionalAction, help="A and B mean Re(z) A + i Im(z) B")
    group.add_argument(
        "--set",
        action="append",
        type=_assignment,
        dest="values",
        metavar="NAME=VALUE",
        help="the value of a constant, such as theta=pi/4; may be given several times",
    )
    return flags


def _with_ranges_attached(arguments: list[str]) -> list[str]:
    """Join a negative range to its flag. In `--snr -5:20:5` the parser would take it for a flag of its own."""
    joined: list[str] = []
    for word in arguments:
        if joined and joined[-1] in performance.RANGE_FLAGS and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


@cache
def parser_and_subcommands() -> tuple[ArgumentParser, list[str]]:
    """Build the parser, and list the names of its subcommands."""
    parser = ArgumentParser(
        prog="cod-explorer",
        usage="cod-explorer [FILE ...]\n       cod-explorer COMMAND ...",
        description="Without a command, open the window.",
        epilog="Exit status: 0 yes, 1 no, 2 unusable input or a failed write.",
    )
    parser.add_argument("--version", action="version", version=f"COD Explorer {__version__}")
    subcommands, reading = parser.add_subparsers(metavar="COMMAND", prog="cod-explorer"), _reading_flags()

    def command(run: Callable[[Namespace], int], *files: str, report: bool = False) -> ArgumentParser:
        parents = [reading] if files else []
        word = run.__name__.replace("_", "-")
        sub = subcommands.add_parser(word, help=run.__doc__, description=run.__doc__, parents=parents)
        sub.set_defaults(run=run)
        for name in files:
            shown, count = ("FILE", "+") if name == "files" else (name.upper(), None)
            sub.add_argument(name, metavar=shown, nargs=count, help="a file, or - for standard input")
        if report:
            sub.add_argument("--json", action="store_true", help="print the result as JSON")
        return sub

    for group in (commands, papers, identity, performance, existence):
        group.declare(command)
    return parser, list(subcommands.choices)


def parsed(arguments: list[str]) -> Namespace:
    parser, _ = parser_and_subcommands()
    return parser.parse_args(_with_ranges_attached(arguments))
