import json
import shlex
from typing import Any, NamedTuple

import pytest

from cod_explorer.cli import main


class Outcome(NamedTuple):
    status: int
    said: Any  # the message of a refusal, or else the output, which is data with --json


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder. Its first argument may hold several words."""
    monkeypatch.chdir(tmp_path)

    def run(command, *arguments):
        words = [*shlex.split(command), *map(str, arguments)]
        status = main(words)
        out, error = capsys.readouterr()
        if error or status == 2:
            assert not out and error.count("\n") == 1, "A refusal is one line on standard error, with no result."
        return Outcome(status, error or (json.loads(out) if "--json" in words else out))

    return run
