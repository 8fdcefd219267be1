"""Keeps simulated curves between runs. Nothing is read until the Code page asks for it.

Each curve has two files: its design, which is written once, and its counts, which hold a checksum of both. So
damage costs one curve at most, and two running copies of the program do not write over each other's curves.
"""

import json
import secrets
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, QTimer

from cod_explorer.formats.atomic import make_private_folder, replacing
from cod_explorer.formats.project import read_project, write_project
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError

VERSION = 1
_DELAY_MS = 1000  # so a kill costs about a second of simulation
_JOB = "keeping curves"
_COUNTS, _DESIGN, _SET_ASIDE = ".counts.json", ".design.json", "damaged"
_DAMAGE = (DesignError, FileNotFoundError, ValueError, LookupError, TypeError, ArithmeticError, RecursionError)
T = TypeVar("T")


class StoredCurve(NamedTuple):
    design: Design
    facts: dict[str, Any]  # all else about it, as JSON can hold it


Stored = dict[str, StoredCurve]  # by a key that names its files


class _FromNewerRelease(Exception):
    """The file has a version that this release does not know."""


def _checksum(facts: object, design_file: bytes) -> int:
    return zlib.crc32(design_file, zlib.crc32(json.dumps(facts).encode()))


def _read(folder: Path, key: str) -> StoredCurve:
    content = json.loads((folder / f"{key}{_COUNTS}").read_bytes())
    if content["version"] > VERSION:
        raise _FromNewerRelease
    design_file = (folder / f"{key}{_DESIGN}").read_bytes()
    if content["checksum"] != _checksum(content["curve"], design_file):
        raise ValueError("The checksum is wrong.")
    return StoredCurve(read_project(design_file.decode()), content["curve"])


def _set_aside(folder: Path, key: str) -> Path:
    """Move the files of a damaged curve out of the way, and give the folder where they now are."""
    aside = folder / _SET_ASIDE / secrets.token_hex(4)
    try:
        make_private_folder(aside)
        (folder / f"{key}{_COUNTS}").rename(aside / f"{key}{_COUNTS}")
    except OSError:
        return folder
    with suppress(OSError):
        (folder / f"{key}{_DESIGN}").rename(aside / f"{key}{_DESIGN}")
    return aside


def read_curves(folder: Path, revive: Callable[[str, StoredCurve], T]) -> tuple[list[T], list[str]]:
    """Give what `revive` makes of each curve, and a sentence on each that could not be read."""
    curves, problems = [], []
    for path in sorted(folder.glob(f"[!.]*{_COUNTS}")):
        key = path.name.removesuffix(_COUNTS)
        try:
            curves.append(revive(key, _read(folder, key)))
        except _FromNewerRelease:
            problems.append(f"A curve needs a newer release of COD Explorer. It was left in {path}.")
        except _DAMAGE:
            problems.append(f"A stored curve is damaged. Its files are kept in {_set_aside(folder, key)}.")
        except OSError as error:
            problems.append(f"A curve could not be read, and was left in {path}. {error.strerror}.")
    return curves, problems


def _write(folder: Path, wanted: Stored, written: dict[str, Any]) -> None:
    """Bring the files up to date, and `written` with them. A file that this run does not know is never touched."""
    try:
        for key, (design, facts) in wanted.items():
            if written.get(key) != facts:
                _write_curve(folder, key, design, facts)
                written[key] = facts
        for key in written.keys() - wanted.keys():
            for suffix in (_COUNTS, _DESIGN):
                (folder / f"{key}{suffix}").unlink(missing_ok=True)
            del written[key]
    except OSError as error:
        raise DesignError(str(error)) from error


def _write_curve(folder: Path, key: str, design: Design, facts: dict[str, Any]) -> None:
    make_private_folder(folder)
    design_path = folder / f"{key}{_DESIGN}"
    if not design_path.exists():
        with replacing(design_path) as file:
            file.writelines(part.encode() for part in write_project(design.but(title="")))
    content = {"version": VERSION, "checksum": _checksum(facts, design_path.read_bytes()), "curve": facts}
    with replacing(folder / f"{key}{_COUNTS}") as file:
        file.write(json.dumps(content).encode())


class CurveFiles(QObject):
    def __init__(self, workspace: Workspace, folder: Path) -> None:
        super().__init__(workspace)
        self.workspace, self.folder = workspace, folder
        self._source: Callable[[], Stored] = dict
        self._written: dict[str, Any] = {}  # the facts in each file. While a worker writes, it alone uses them.
        self._complained = False
        self.timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self.timer.timeout.connect(self._keep)

    def watch(self, source: Callable[[], Stored]) -> None:
        """Keep what `source` gives from now on. At this moment it gives the curves that were read."""
        self._source, self._written = source, {key: curve.facts for key, curve in source().items()}

    def store_soon(self) -> None:
        """Store the curves soon, since they may have changed."""
        if not self.timer.isActive():
            self.timer.start()

    def _keep(self) -> None:
        if _JOB in self.workspace.jobs.wanted:
            return self.timer.start()
        wanted = self._source()
        if {key: curve.facts for key, curve in wanted.items()} != self._written:
            work = partial(_write, self.folder, wanted, self._written)
            self.workspace.jobs.start(_JOB, "", work, self._kept, self._failed)

    def _kept(self, _: None) -> None:
        self._complained = False

    def _failed(self, error: DesignError) -> None:
        if not self._complained:
            self._complained = True
            self.workspace.refused.emit(
                f"The curves cannot be kept for the next start, so export their numbers. {error}"
            )

    def close(self) -> None:
        """Store the last counts. The workers have ended."""
        self.timer.stop()
        with suppress(DesignError):
            _write(self.folder, self._source(), self._written)
