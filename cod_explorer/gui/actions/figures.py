"""Opens the export dialog for a figure. The dialog and what draws a figure are imported when first needed."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from cod_explorer.gui.actions import preconditions
from cod_explorer.gui.actions.file_actions import FileActions
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.pages.base import View
from cod_explorer.gui.pages.design_figure import design_figure
from cod_explorer.gui.state.workspace import Workspace

if TYPE_CHECKING:
    from cod_explorer.gui.dialogs.figure_dialog import FigureChoices


class FigureActions:
    def __init__(self, window: QWidget, workspace: Workspace, file_actions: FileActions) -> None:
        self.window, self.workspace, self.file_actions = window, workspace, file_actions
        self._choices: FigureChoices | None = None
        workspace.figure_wanted.connect(self.export)

    def export_view(self, view: View) -> None:
        """Export what the view shows, or O if the view has no figure of its own."""
        document = self.workspace.current
        if figure := view.figure():
            self.export(figure)
        elif document is None:
            self.workspace.told.emit("There is no figure to export: no design is open.")
        elif obstacle := preconditions.picture(document):
            self.workspace.told.emit(f"There is no figure to export. {obstacle}")
        elif document.analysis:
            self.export(design_figure(document.analysis))

    def export(self, figure: Figure) -> None:
        from cod_explorer.gui.dialogs.figure_dialog import FigureChoices, FigureDialog

        self._choices = self._choices or FigureChoices()
        name = figure.name or "figure"
        FigureDialog(
            self.window,
            self.workspace.jobs,
            figure,
            self._choices,
            lambda formats: self.file_actions.export(None, formats, name),
        ).open()
