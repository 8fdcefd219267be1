"""The Edit menu: undo, the clipboard, and changes to the selected cells."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from cod_explorer.formats import file_types
from cod_explorer.gui.actions import preconditions
from cod_explorer.gui.actions.menus import Key, Menus


def add_edit_menu(menus: Menus) -> None:
    menu, edit_actions, add = menus.menu(None, "&Edit"), menus.window.edit_actions, menus.add
    add(menu, "&Undo", lambda: menus.document.history.undo(), Key.Undo, preconditions.undoable)
    add(menu, "&Redo", lambda: menus.document.history.redo(), "Ctrl+Shift+Z; Ctrl+Y", preconditions.redoable)
    menu.addSeparator()
    edit, editor = menus.add_edit, menus.window.editor
    edit(menu, "Cu&t", edit_actions.cut, Key.Cut)
    edit(menu, "&Copy", edit_actions.copy, Key.Copy)
    edit(menu, "&Paste", edit_actions.paste, Key.Paste)
    edit(menu, "C&lear", edit_actions.clear, "Del; Backspace")
    edit(menu, "Select &All", editor.grid.selectAll, Key.SelectAll)
    edit(menu, "&Negate Cells", editor.negate.click, "Ctrl+-", preconditions.variables)
    edit(menu, "Con&jugate Cells", editor.conjugate.click, "Ctrl+J", preconditions.variables)
    menu.addSeparator()
    _fill_copy_menu(menus, menus.menu(menu, "Copy A&s", preconditions.any_design))
    add(menu, "&Go to Cell…", edit_actions.go_to, "Ctrl+G")


def _fill_copy_menu(menus: Menus, menu: QMenu) -> None:
    def draft() -> object:
        return menus.document.draft

    def equation() -> object:
        return menus.document.analysis and menus.document.analysis.equation

    _copies(menus, menu, file_types.DESIGN_FORMATS, draft)
    menu.addSeparator()
    factors = menus.menu(menu, "U, Blocks and V", preconditions.equation)
    _copies(menus, factors, file_types.EQUATION_FORMATS, equation)
    encoder = menus.menu(menu, "Encoder and Combiner", preconditions.variables)
    _copies(menus, encoder, file_types.encoder_formats(), draft)


def _copies(menus: Menus, menu: QMenu, formats: list[file_types.Format], subject: Callable[[], object]) -> None:
    def copy(file_format: file_types.Format) -> None:
        menus.window.editor.commit()
        menus.window.file_actions.copy_as(subject(), file_format)

    for file_format in formats:
        if file_format.text:
            menu.addAction(file_format.name, partial(copy, file_format))
