"""The command line. Exit status: 0 yes, 1 no, 2 unusable input or a failed write."""

import io
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout

from cod_explorer.cli import output
from cod_explorer.cli.window import open_window, opens_window
from cod_explorer.formats.writing.text import one_line
from cod_explorer.model.core.errors import DesignError, NotApplicable


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a subcommand or open the window, and give the exit status: 0 yes, 1 no, 2 unusable input."""
    try:
        request = _request(sys.argv[1:] if arguments is None else list(arguments))
        return request.run(request)
    except (DesignError, MemoryError, OSError) as error:
        output.write_error(f"cod-explorer: {one_line(str(error)) or 'There is not enough memory.'}\n")
        return 1 if isinstance(error, NotApplicable) else 2
    except KeyboardInterrupt:
        return 130


def _request(arguments: list[str]) -> Namespace:
    """Parse the arguments. The parser's help and its complaints go out the same way as all other text."""
    if opens_window(arguments):
        return Namespace(run=open_window, files=arguments)
    from cod_explorer.cli.arguments import parsed

    told, complaints = io.StringIO(), io.StringIO()
    try:
        with redirect_stdout(told), redirect_stderr(complaints):
            return parsed(arguments)
    finally:
        output.write_error(complaints.getvalue())
        output.write(told.getvalue())
