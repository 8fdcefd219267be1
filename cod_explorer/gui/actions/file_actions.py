"""Opening, saving, exporting and closing, with the questions that keep work from being lost."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QApplication, QWidget

from cod_explorer.formats import file_types, files, project
from cod_explorer.formats.file_types import Format
from cod_explorer.formats.paper_files import paper_kind
from cod_explorer.formats.reading.options import Unread
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.dialogs.reading_dialog import MAX_SHOWN, ReadingDialog
from cod_explorer.gui.persistence.settings import Settings
from cod_explorer.gui.state.document import Document, Origin, Provenance, Stamp, stamp_of
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.jobs import Stopped
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.model.core import limits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import FEW, listed

Opened = tuple[Origin, Design | DesignError]


def _opened(origin: Origin) -> Opened:
    """Read a file or a text. An error comes with the text, so that the user can correct it."""
    notes: list[str] = []
    try:
        if origin.path:
            origin = replace(origin, stamp=stamp_of(origin.path))
            assert origin.path
            source = files.read_source(origin.path, origin.options)
            if isinstance(source, Design):
                return replace(origin, text=None), source
            text, notes = source
            origin = replace(origin, text=text)
        design = files.read_any(origin.text or "", origin.options, origin.suffix)
        result: Design | DesignError = design.but(notes=(*design.notes, *notes))
    except DesignError as error:
        result = error
    return replace(origin, text=None) if len(origin.text or "") > MAX_SHOWN else origin, result


def _papers_among(kinds: Mapping[Path, str | None]) -> list[Path]:
    from cod_explorer.papers.scanning import holds_one_matrix

    return [path for path, kind in kinds.items() if kind == "pdf" or (kind and not holds_one_matrix(path))]


def _built(subject: Any) -> Any:
    return subject.build() if isinstance(subject, Draft) else subject


def _write(file_format: Format, subject: Any, path: Path) -> Stamp:
    file_format.save(_built(subject), path)
    return stamp_of(path)


class FileActions:
    def __init__(self, window: QWidget, workspace: Workspace, settings: Settings) -> None:
        self.window, self.workspace, self.settings = window, workspace, settings
        workspace.export_wanted.connect(self.export)
        workspace.rereading_wanted.connect(self.reread)
        workspace.text_wanted.connect(self._ask_how_to_read)

    def new(self) -> None:
        if size := prompts.ask_numbers(
            self.window, "New Design", {"Rows": (2, limits.MAX_SIDE), "Columns": (2, limits.MAX_SIDE)}
        ):
            self.workspace.add(Design.of_entries(Kind.COD, (size[0], size[1]), {}))

    def ask_to_open(self) -> None:
        self.open(prompts.ask_to_open(self.window, self.settings.folder))

    def open(self, paths: Iterable[Path]) -> None:
        """Open each file as a design, or on the Paper page if it is a PDF or a document of several matrices."""
        kinds = {path.absolute(): paper_kind(path) for path in paths}

        def show(papers: list[Path]) -> None:
            self.read([Origin(path=path) for path in kinds if path not in papers])
            if papers:
                self.workspace.view_wanted.emit("Paper", "Paper")
                self.workspace.papers_wanted.emit(papers)

        if "text" in kinds.values():
            self.workspace.jobs.start(
                object(), "Reading", partial(_papers_among, kinds), show, self.workspace.fail
            )
        else:
            show([path for path, kind in kinds.items() if kind])

    def paste(self, text: str | None = None) -> None:
        self.read([Origin(QApplication.clipboard().text() if text is None else text)])

    def type_text(self) -> None:
        self._ask_how_to_read(Origin(""))

    def _ask_how_to_read(self, given: Origin) -> None:
        def opened(design: Design, origin: Origin) -> None:
            is_as_on_disk = origin.path is not None and origin.text == given.text
            (self._add if is_as_on_disk else self._add_corrected)(design, origin)

        ReadingDialog(self.window, self.workspace.jobs, given, opened).show()

    def read(self, origins: list[Origin], then: Callable[[], object] | None = None, quietly: bool = False) -> None:
        """Read these files and texts in one job, so that their tabs keep this order."""

        def done(results: list[Opened]) -> None:
            for origin, result in results:
                if isinstance(result, Design):
                    self._add(result, replace(origin, text=None) if quietly and not origin.path else origin)
                elif quietly:
                    self.workspace.told.emit(f"A tab could not be opened again. {result}")
                elif origin.text is not None or (origin.path and isinstance(result, Unread) and result.candidates):
                    self._ask_how_to_read(origin)
                else:
                    self.workspace.refused.emit(f"{origin.path.name}: {result}" if origin.path else str(result))
            if then:
                then()

        self.workspace.jobs.start(
            object(), "Reading", lambda: list(map(_opened, origins)), done, self.workspace.fail, quick=quietly
        )

    def _add(self, design: Design, origin: Origin) -> Document:
        if origin.path:
            self.settings.remember(origin.path)
            source = origin.path, origin.stamp, origin.options
            for document in self.workspace.documents:
                if (document.path, document.stamp, document.origin.options) == source and not document.modified:
                    self.workspace.select(document)
                    return document
        return self.workspace.add(design, origin)

    def _add_corrected(self, design: Design, origin: Origin) -> None:
        """Open a design whose text the user corrected, and mark it as unsaved work."""
        document = self.workspace.add(design, origin)
        document.saved = document.saved_options = None
        document.changed.emit()

    def reread(self) -> None:
        """Read the current design's source again, with other choices. The result can be undone.

        Another reading of an unchanged file is no unsaved work, since the choices are stored with its tab.
        """
        document = self.workspace.current
        assert document

        def opened(design: Design, origin: Origin) -> None:
            if document not in self.workspace.documents:
                return self._add_corrected(design, origin)
            draft = Draft(design)
            if (
                document.saved_options is not None
                and not document.modified
                and origin.text == document.origin.text
            ):
                document.saved, document.saved_options = draft, origin.options
            document.push("Read Again", draft, Provenance(origin, design.notes))

        ReadingDialog(self.window, self.workspace.jobs, document.origin, opened).show()

    def save(self, document: Document, ask: bool = False, then: Callable[[], object] | None = None) -> None:
        """Save in the project's own format. Only that is lossless, so a file in another is never saved over."""
        draft, path = document.draft, document.path
        formats = [file_types.lossless_format(as_text=project.fits(draft.base))]
        if path and not ask and path.suffix.lower() == formats[0].suffix:
            if stamp_of(path) not in (document.stamp, None):
                question = f"Another program has changed {path.name} since it was opened or saved here."
                answer = prompts.choose(self.window, question, "Save As…", "Overwrite", "Cancel")
                if answer != "Overwrite":
                    return self.save(document, True, then) if answer == "Save As…" else None
        elif chosen := prompts.ask_to_save(self.window, "Save As", self.settings.folder, document.name, formats):
            path = chosen[0]
        else:
            return None

        def done(stamp: Stamp) -> None:
            document.path, document.stamp, document.saved = path, stamp, draft
            document.saved_options = None
            self.settings.remember(path)
            self.workspace.told.emit(f"Saved {path}.")
            self.workspace.changed.emit()
            if then:
                then()

        self._write(formats[0], draft, path, done)

    def export(self, subject: Any, formats: list[Format], name: str) -> bool:
        """Ask for a file and start to write it. Tell whether one was named."""
        if chosen := prompts.ask_to_save(self.window, "Export", self.settings.folder, name, formats):
            path, file_format = chosen
            file_format = next(
                (x for x in file_types.encoder_formats(path.stem) if x.name == file_format.name), file_format
            )
            self.settings.folder = str(path.parent)
            self._write(file_format, subject, path, lambda stamp: self.workspace.told.emit(f"Exported {path}."))
        return chosen is not None

    def _write(self, file_format: Format, subject: Any, path: Path, done: Callable[[Stamp], object]) -> None:
        def failed(error: DesignError) -> None:
            self.workspace.fail(
                DesignError(f"{path.name} was not written.") if isinstance(error, Stopped) else error
            )

        self.workspace.jobs.start(
            path, f"Writing {path.name}", partial(_write, file_format, subject, path), done, failed
        )

    @property
    def writing(self) -> bool:
        return any(isinstance(key, Path) for key in self.workspace.jobs.wanted)

    def copy_as(self, subject: Any, file_format: Format) -> None:
        def done(text: str) -> None:
            QApplication.clipboard().setText(text)
            self.workspace.told.emit(f"Copied as {file_format.name}.")

        self.workspace.jobs.start(
            "copy", "Copying", lambda: file_format.as_text(_built(subject)), done, self.workspace.fail, quick=True
        )

    def ask_about_unsaved(self, documents: list[Document], then: Callable[[], object]) -> None:
        """Go on once the unsaved edits of these documents are saved or let go. It asks one question at most."""
        unsaved = [document for document in documents if document.modified]
        if len(unsaved) > 1:
            names = listed([f"“{document.name}”" for document in unsaved], FEW)
            question = f"{len(unsaved)} designs have unsaved changes: {names}."
            save, discard = "Save All", "Discard All"
        elif unsaved:
            self.workspace.select(unsaved[0])
            question, save, discard = f"Save the changes to “{unsaved[0].name}”?", "Save", "Discard"
        else:
            return self._save_each([], then)
        answer = prompts.choose(self.window, question, save, discard, "Cancel")
        if answer in (save, discard):
            self._save_each(unsaved if answer == save else [], then)

    def _save_each(self, documents: list[Document], then: Callable[[], object]) -> None:
        """Save the documents in turn, and then go on. A save that is cancelled or fails stops it all."""
        if documents:
            self.workspace.select(documents[0])
            self.save(documents[0], then=partial(self._save_each, documents[1:], then))
        else:
            then()

    def close(self, *documents: Document) -> None:
        def remove() -> None:
            for document in documents:
                self.workspace.remove(document)

        self.ask_about_unsaved(list(documents), remove)

    def close_others(self, document: Document) -> None:
        self.close(*(x for x in self.workspace.documents if x is not document))

    def duplicate(self, document: Document) -> None:
        self.workspace.create("Copying", document.draft.build)
