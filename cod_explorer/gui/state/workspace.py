"""The open documents, and what views may ask of the window."""

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace
from itertools import chain, count
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from cod_explorer.formats.reading.options import Options
from cod_explorer.gui.state.document import Document, Origin
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.jobs import Jobs, Stopped
from cod_explorer.model.construct.families import Request
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError

_REOPENABLE, _REOPENABLE_LARGE = 200, 3  # closed tabs that are kept, and large designs among them


class _Closed(NamedTuple):
    draft: Draft
    saved: Draft | None
    origin: Origin
    untitled: str
    own_titles: set[str]
    notes: tuple[str, ...]
    saved_options: Options | None


class Workspace(QObject):
    added = Signal(object)
    removed = Signal(object)
    changed = Signal()  # which document is current, or anything about any of them
    pointed = Signal(object, object)  # these two as from the current document
    lit = Signal(object, object)
    refused = Signal(str)
    told = Signal(str)
    export_wanted = Signal(object, object, str)  # what to write, the formats to offer, and a name
    figure_wanted = Signal(object)  # a drawing.figure.Figure, for the export dialog
    rereading_wanted = Signal()
    papers_wanted = Signal(object)  # paths, for the Paper page
    text_wanted = Signal(object)  # an Origin, for the dialog that reads a text
    view_wanted = Signal(str, str)  # a page, and the title of one of its views or ""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.documents: list[Document] = []
        self.current: Document | None = None
        self.is_editor_shown = True  # on other pages, a new design's blocks are not worth waiting for
        self.closed: deque[_Closed] = deque(maxlen=_REOPENABLE)
        self.finds: tuple[Design, ...] = ()  # what searches and completions have found since the window opened
        self.changed.connect(self._tell_names_apart)  # before any view hears of the change

    def add(self, design: Design, origin: Origin | None = None, request: Request | None = None) -> Document:
        """Open a design in a new tab. `request` is what generated it."""
        taken = {document.name for document in self.documents}
        names = chain(["Untitled"], (f"Untitled {i}" for i in count(2)))
        untitled = next(name for name in names if name not in taken)
        document = Document(design, self.jobs, origin or Origin(), untitled, self)
        document.request = request
        return self._enter(document)

    def show_generated(self, request: Request, design: Design) -> None:
        """Put a design in place of the current one if that is generated and untouched, and else in a new tab."""
        if self.current and self.current.is_untouched:
            self.current.regenerate(design, request)
        else:
            self.add(design, request=request)

    def arrange(self, documents: list[Document]) -> None:
        self.documents = documents
        self.changed.emit()

    def reopen(self) -> None:
        """Bring back the tab that was closed last, as it was but for its undo steps."""
        old = self.closed.pop()
        document = Document(old.draft.base, self.jobs, old.origin, old.untitled, self)
        document.draft, document.saved = old.draft, old.saved
        document.own_titles, document.notes = old.own_titles, old.notes
        document.saved_options = old.saved_options
        self._enter(document)

    def _enter(self, document: Document) -> Document:
        document.changed.connect(self.changed)
        document.refused.connect(self.refused)
        document.pointed.connect(self.pointed)
        document.lit.connect(self.lit)
        self.documents.append(document)
        self.current = document
        self.added.emit(document)
        document.analyse(awaited=self.is_editor_shown)
        return document

    def create(self, label: str, build: Callable[[], Design]) -> None:
        """Open what a worker builds."""
        self.jobs.start(object(), label, build, self.add, self.fail)

    def fail(self, error: DesignError) -> None:
        (self.told if isinstance(error, Stopped) else self.refused).emit(str(error))

    def _tell_names_apart(self) -> None:
        seen: Counter[str] = Counter()
        for document in sorted(self.documents, key=self.children().index):  # by age, wherever its tab has moved
            document.earlier_tabs_of_its_name = seen[document.plain_name]
            seen[document.plain_name] += 1

    def select(self, document: Document | None) -> None:
        self.current = document
        self.changed.emit()

    def remove(self, document: Document) -> None:
        if document in self.documents:  # it may have been closed while its save was under way
            place = self.documents.index(document)
            self.documents.remove(document)
            if document is self.current:
                self.current = self.documents[min(place, len(self.documents) - 1)] if self.documents else None
            origin = replace(document.origin, path=document.path, stamp=document.stamp)
            kept = document.untitled, document.own_titles, document.notes, document.saved_options
            self.closed.append(_Closed(document.draft, document.saved, origin, *kept))
            for old in [x for x in self.closed if not x.draft.is_small][:-_REOPENABLE_LARGE]:
                self.closed.remove(old)
            self.removed.emit(document)
            document.close()
            self.changed.emit()
