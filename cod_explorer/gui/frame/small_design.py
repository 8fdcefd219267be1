"""A small picture of the current design, for the pages that have no editor. A click leads back to it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton

from cod_explorer.gui.drawing.camera import Camera
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.paint import HeatmapPainter
from cod_explorer.gui.drawing.pictures import Picture, without_text
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look

_SIDE, _MARGIN = 74, 5


class SmallDesign(QAbstractButton):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.picture: Picture | None = None
        controls.named(self, "The current design", "The current design. Click to edit it.")
        self.setFixedSize(_SIDE, _SIDE)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: workspace.view_wanted.emit("Structure", ""))
        workspace.changed.connect(self._follow)

    def _follow(self) -> None:
        picture = self.workspace.current.picture if self.workspace.current else None
        if picture is not self.picture:
            self.picture = picture
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        scheme, area = look().scheme, QRectF(self.rect())
        with QPainter(self) as painter:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(scheme.colour("accent"), 2) if self.hasFocus() else QPen(scheme.colour("line"), 1))
            painter.setBrush(scheme.colour("paper"))
            painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
            painter.restore()
            if self.picture:
                camera = Camera(self.picture.shape, area.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN))
                picture = without_text(self.picture) if self.picture.sizes else self.picture  # no sum would fit
                HeatmapPainter(painter, picture, camera, scheme, self.devicePixelRatioF()).draw(Marks())
