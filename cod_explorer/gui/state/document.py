"""One open design: its undo stack and its latest analysis."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from cod_explorer.formats.reading.options import Options
from cod_explorer.formats.writing.text import one_line
from cod_explorer.gallery.titles import is_generated_title
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.state import equation_edits
from cod_explorer.gui.state.analysis import Analysis, analyse, is_live
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.jobs import Jobs, Stopped
from cod_explorer.model.construct.families import Request
from cod_explorer.model.core.design import Design, Entry
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.sparse import Cell
from cod_explorer.wording.equation import Equation

Stamp = tuple[int, int, int] | None
Edit = Callable[[Design], Design]
Areas = list[tuple[range, range]]  # rectangles, as rows and columns
_EDITED = "Edited from "
_LONGEST_NAME = 80  # characters
_MAX_SELECTION = 2**16  # cells that are listed one by one


def stamp_of(path: Path) -> Stamp:
    """Give the facts of a file that change when any program writes it."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


@dataclass(frozen=True)
class Origin:
    """Where a design was read from, so that it can be read again with other options."""

    text: str | None = None
    path: Path | None = None
    stamp: Stamp = None
    options: Options = Options()  # noqa: RUF009 (it is frozen)
    former_id: str = ""  # that of its tab in an earlier run

    @property
    def suffix(self) -> str:
        """The extension of its file, which speaks for a language."""
        return self.path.suffix.lower() if self.path else ""


class Provenance(NamedTuple):
    """How a design was read, and what that assumed."""

    origin: Origin
    notes: tuple[str, ...]


class _Change(QUndoCommand):
    """One step of the history. A design and its reading change at once, so that no view sees them disagree."""

    def __init__(self, label: str, document: "Document", draft: Draft, provenance: Provenance | None) -> None:
        super().__init__(label)
        self.document, self.after = document, (draft, provenance)
        self.before = document.draft, provenance and Provenance(document.origin, document.notes)

    def redo(self) -> None:
        self.document.become(*self.after)

    def undo(self) -> None:
        self.document.become(*self.before)


@lru_cache(maxsize=256)
def _name_of(title: str) -> str:
    return one_line(title)[:_LONGEST_NAME]


def _edited(draft: Draft, edit: Edit, axis: int | None, before: Equation | None) -> Draft:
    after = equation_edits.with_lines_edited(before, edit, axis) if before and axis is not None else None
    return Draft(edit(draft.build()), last_equation=after)


class Document(QObject):
    changed = Signal()  # its draft, its analysis, or its file
    refused = Signal(str)
    pointed = Signal(object, object)  # the user asks to see: a cell or None, and columns to light
    lit = Signal(object, object)  # rows and columns to light

    def __init__(self, design: Design, jobs: Jobs, origin: Origin, untitled: str, parent: QObject) -> None:
        super().__init__(parent)
        self.id, self.jobs, self.history = secrets.token_hex(6), jobs, QUndoStack(self)
        self.origin, self.path, self.stamp, self.notes = origin, origin.path, origin.stamp, design.notes
        self.draft, self.untitled = Draft(design), untitled
        self.saved: Draft | None = self.draft
        # How its file must be read to give the saved draft. It is None once that comes from anything but the file.
        self.saved_options: Options | None = origin.options if origin.path else None
        self.analysis: Analysis | None = None  # always that of the draft as it is now
        self.halted = ""  # why the analysis ended early
        self.request: Request | None = None  # that generated it
        self._picture: tuple[Draft, pictures.Picture] | None = None
        self._drawn: Design | None = None  # the base of a large draft, once it holds its picture
        self.earlier_tabs_of_its_name = 0
        self._areas: Areas = []
        was_read = origin.text is not None or origin.path is not None
        self.own_titles = {design.title} if was_read and not is_generated_title(design.title) else set()
        self.history.indexChanged.connect(self.changed)

    @property
    def name(self) -> str:
        return (
            f"{self.plain_name} ({self.earlier_tabs_of_its_name + 1})"
            if self.earlier_tabs_of_its_name
            else self.plain_name
        )

    @property
    def plain_name(self) -> str:
        return _name_of(self.draft.base.title or (self.path.name if self.path else self.untitled))

    @property
    def modified(self) -> bool:
        return self.draft is not self.saved

    @property
    def is_being_checked(self) -> bool:
        return self.analysis is None and not self.halted

    @property
    def can_be_read_again(self) -> bool:
        return bool(self.origin.text or self.origin.path)

    @property
    def is_untouched(self) -> bool:
        """Tell whether it is as it was generated, so that nothing is lost if another design takes its place."""
        return self.request is not None and not (self.history.count() or self.path)

    @property
    def picture(self) -> pictures.Picture | None:
        """Give the picture of the draft. That of a large one is None until a worker has drawn it."""
        draft = self.draft
        if not (self._picture and self._picture[0] is draft):
            if not (draft.is_small or self._drawn is draft.base):
                return None
            self._picture = draft, pictures.patched(pictures.of_design(draft.base), draft.changes)
        return self._picture[1]

    @property
    def last_equation(self) -> Equation | None:
        """Give the equation that an edit starts from."""
        equation = self.analysis.equation if self.analysis else None
        return equation if equation and not equation.is_damaged else self.draft.last_equation

    @property
    def selection(self) -> tuple[Cell, ...]:
        """List the cells that are selected in the grid, or none if they are too many to list."""
        if sum(len(rows) * len(columns) for rows, columns in self._areas) > _MAX_SELECTION:
            return ()
        return tuple(sorted({cell for area in self._areas for cell in product(*area)}))

    def select(self, areas: Areas) -> None:
        self._areas = areas

    def push(self, label: str, draft: Draft, provenance: Provenance | None = None) -> None:
        """Make an undoable change to this draft.

        A title that the program gave describes the matrix as it was, so an edit takes it away.
        """
        title = draft.base.title
        if title and title == self.draft.base.title and title not in self.own_titles:
            self.untitled = f"{_EDITED}{title.removeprefix(_EDITED)}"
            draft = replace(draft, base=draft.base.but(title="", notes=draft.base.notes))
        if draft.last_equation is None and draft.shape == self.draft.shape and provenance is None:
            draft = replace(draft, last_equation=self.last_equation)
        self.history.push(_Change(label, self, draft, provenance))

    def regenerate(self, design: Design, request: Request) -> None:
        """Put another generated design in the place of an untouched one."""
        self.request, self.saved = request, Draft(design)
        self.become(self.saved, None)

    def retitle(self, title: str) -> None:
        self.own_titles.add(title)
        self.push("Set Title", replace(self.draft, base=self.draft.base.but(title=title)))

    def set_cells(self, label: str, cells: Mapping[Cell, Entry | str]) -> None:
        if any(self.draft.cell(*cell) != content for cell, content in cells.items()):
            self.push(label, self.draft.with_cells(cells))

    def type_in(self, row: int, column: int, text: str) -> None:
        self.set_cells("Typing", {(row, column): self.draft.read(text)})

    def apply(self, label: str, edit: Edit, axis: int | None = None) -> None:
        """Make an undoable edit of the whole design; on a worker if the design is large.

        An edit that only reorders or negates rows (`axis` 0) or columns is made to U or V too.
        """
        if not self.draft.is_small:
            return self.derive(label, edit, axis)
        try:
            self.push(label, _edited(self.draft, edit, axis, self.last_equation))
        except DesignError as error:
            self.refused.emit(str(error))

    def derive(self, label: str, edit: Edit, axis: int | None = None) -> None:
        """Make such an edit on a worker, whatever the size."""
        draft = self.draft

        def done(edited: Draft) -> None:
            if self.draft is draft:
                self.push(label, edited)
            else:
                self.refused.emit(
                    f"“{label}” was not applied, because the design changed while it was worked out."
                )

        def failed(error: DesignError) -> None:
            if not isinstance(error, Stopped):
                self.refused.emit(str(error))

        work = partial(_edited, draft, edit, axis, self.last_equation)
        self.jobs.start((self.id, secrets.token_hex(4)), label, work, done, failed, draft.is_small)

    def analyse(self, split_anyway: bool = False, awaited: bool = True) -> None:
        """Start the analysis. If it is `awaited`, that of a small design usually arrives before this returns."""
        self.analysis, self.halted = None, ""
        if self.picture is None:
            base = self.draft.base
            work = partial(pictures.of_design, base)
            self.jobs.start((self.id, "picture"), "", work, partial(self._take_picture, base), self._halt)
        stages, quick = partial(analyse, self.draft, split_anyway), is_live(self.draft.base)
        key, label, is_large = (self.id, "analysis"), f"Analysing {self.name}", not (quick or self.draft.is_small)
        self.jobs.start(key, label, stages, self._analysed, self._halt, quick and awaited, after_painting=is_large)
        if self.analysis is None:
            self.changed.emit()

    def close(self) -> None:
        for key in [key for key in self.jobs.wanted if isinstance(key, tuple) and key[0] == self.id]:
            self.jobs.drop(key)
        self.history.blockSignals(True)
        self.history.clear()
        self.deleteLater()

    def become(self, draft: Draft, provenance: Provenance | None) -> None:
        """Take on a state of the history. Edits go through `push`."""
        self.draft = draft
        if provenance:
            self.origin, self.notes = provenance
        self.analyse()

    def _take_picture(self, base: Design, picture: pictures.Picture) -> None:
        self._drawn = base
        self.changed.emit()

    def _analysed(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.changed.emit()

    def _halt(self, error: DesignError) -> None:
        self.halted = str(error)
        self.changed.emit()
