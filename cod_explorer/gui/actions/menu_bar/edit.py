"""The Edit menu: undo, the clipboard, and changes to the selected cells."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from cod_explorer.formats import file_types
from cod_explorer.gui.actions import preconditions
from cod_explorer.gui.actions.menus import Key, Menus


def add_edit_menu(menus: Menus) -> None:
    menu, edit_actions, add = menus.menu(None, "&Edit"), menus.window.edit_actions, menus.add
    add(
        menu,
        "&Undo",
        lambda: menus.document.history.undo(),
        Key.Undo,
        lambda x: None if x.history.canUndo() else "There is nothing to undo.",
    )
    add(
        menu,
        "&Redo",
        lambda: menus.document.history.redo(),
        "Ctrl+Shift+Z; Ctrl+Y",
        lambda x: None if x.history.canRedo() else "There is nothing to redo.",
    )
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
    copy = menus.menu(menu, "Copy A&s", preconditions.any_design)
    _copies(menus, copy, file_types.DESIGN_FORMATS, lambda: menus.document.draft)
    copy.addSeparator()
    factors = menus.menu(copy, "U, Blocks and V", preconditions.equation)
    _copies(
        menus,
        factors,
        file_types.EQUATION_FORMATS,
        lambda: menus.document.analysis and menus.document.analysis.equation,
    )
    _copies(
        menus,
        menus.menu(copy, "Encoder and Combiner", preconditions.variables),
        file_types.encoder_formats(),
        lambda: menus.document.draft,
    )
    add(menu, "&Go to Cell…", edit_actions.go_to, "Ctrl+G")


def _copies(menus: Menus, menu: QMenu, formats: list[file_types.Format], subject: Callable[[], object]) -> None:
    def copy(form: file_types.Format) -> None:
        menus.window.editor.commit()
        menus.window.file_actions.copy_as(subject(), form)

    for form in formats:
        if form.text:
            menu.addAction(form.name, partial(copy, form))
