"""The cells of a design as Qt's table model, which is what screen readers and the cell editor go by."""

from collections.abc import Callable
from typing import Any, Protocol

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QWidget

from cod_explorer.model.core.sparse import Cell

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_EDITOR_WIDTH, _EDITOR_HEIGHT = 130, 28
LONGEST_ENTRY = 10**6  # characters


class CellSource(Protocol):
    @property
    def shape(self) -> Cell: ...

    def typed(self, row: int, column: int) -> str:
        """Give the entry as one would type it."""

    def problem(self, row: int, column: int) -> str:
        """Say why the cell does not parse, if it does not."""


class CellModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.source: CellSource | None = None
        self.shape = 0, 0

    def show_source(self, source: CellSource) -> None:
        self.source = source
        if source.shape != self.shape:
            self.beginResetModel()
            self.shape = source.shape
            self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return self.shape[0]

    def columnCount(self, parent: Index | None = None) -> int:
        return self.shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if self.source and role in (_Role.EditRole, _Role.DisplayRole, _Role.AccessibleTextRole):
            return self.source.typed(index.row(), index.column())
        if self.source and role == _Role.AccessibleDescriptionRole:
            return self.source.problem(index.row(), index.column())
        return None


class CellDelegate(QStyledItemDelegate):
    """Opens a line for typing over a cell, and hands on what was typed."""

    def __init__(self, parent: QWidget, typed: Callable[[int, int, str], object]) -> None:
        super().__init__(parent)
        self.typed = typed

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        editor = QLineEdit(parent, maxLength=LONGEST_ENTRY)
        editor.setAccessibleName(f"Row {index.row() + 1}, column {index.column() + 1}")
        return editor

    def updateEditorGeometry(self, editor: QWidget, option: Any, index: Index) -> None:
        cell, parent = option.rect, editor.parentWidget()
        place = QRect(cell.left(), 0, max(cell.width(), _EDITOR_WIDTH), _EDITOR_HEIGHT)
        place.moveTop(cell.center().y() - _EDITOR_HEIGHT // 2 + 1)
        place.moveRight(min(place.right(), parent.width() - 1) if parent else place.right())
        editor.setGeometry(place)

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            self.typed(index.row(), index.column(), editor.text())
