"""The Design menu: changes to whole rows, columns and variables."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QMenu

from cod_explorer.gui.actions import preconditions
from cod_explorer.gui.actions.menus import Menus
from cod_explorer.gui.actions.preconditions import Precondition
from cod_explorer.gui.frame.generate_bar import SCRAMBLES
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Kind
from cod_explorer.wording.notation import DISPLAY


def add_design_menu(menus: Menus) -> None:
    menu, edit_actions, add = menus.menu(None, "&Design"), menus.window.edit_actions, menus.add
    add(menu, "&Generate", menus.window.generate.generate, "Ctrl+R", None)
    menu.addSeparator()
    lines = menus.menu(menu, "&Rows and Columns", preconditions.any_design)
    _lines(menus, lines, 0, "Row", ("Above", "Below"), ("Up", "Down"), "Ctrl+Return")
    lines.addSeparator()
    _lines(menus, lines, 1, "Column", ("Left", "Right"), ("Left", "Right"), "Ctrl+Shift+Return")
    menus.add_edit(menu, "&Complete…", edit_actions.complete, need=preconditions.variables)
    add(menu, "&Transpose", partial(edit_actions.apply, "Transpose", edits.transpose), "Ctrl+T")
    variables = menus.menu(menu, "&Variables", preconditions.any_design)
    for text, (act, need) in _variable_edits(menus).items():
        submenu = menus.menu(variables, f"&{text}", need)
        submenu.aboutToShow.connect(partial(_list_variables, menus, submenu, act))
    variables.addSeparator()
    for text, edit, kind in (
        ("Split into Real and Imaginary Parts", edits.to_hod, Kind.HOD),
        ("Pair into Complex Variables", edits.to_cod, Kind.COD),
    ):
        add(
            variables, text, partial(edit_actions.apply, text, edit), need=partial(preconditions.convertible, kind)
        )
    scramble = menus.menu(menu, "&Scramble", preconditions.variables)
    for method, (_, text) in SCRAMBLES.items():
        add(
            scramble,
            text,
            partial(edit_actions.scramble, method),
            need=partial(preconditions.room_to_scramble, method),
        )
    add(menu, "Set T&itle…", edit_actions.retitle)
    menus.window.editor.variables.menu_wanted.connect(partial(_show_for_variable, menus))


def _lines(
    menus: Menus, menu: QMenu, axis: int, name: str, sides: tuple[str, str], ways: tuple[str, str], keys: str
) -> None:
    actions, edit, two = (
        menus.window.edit_actions,
        partial(menus.add_edit, menu),
        partial(preconditions.two_lines, axis),
    )
    edit(f"Add {name} {sides[0]}", partial(actions.insert, axis, False))
    edit(f"Add {name} {sides[1]}", partial(actions.insert, axis, True), keys)
    edit(f"Delete {name}s", partial(actions.delete, axis), need=two)
    for way, places in zip(ways, (-1, 1)):
        edit(f"Move {name}s {way}", partial(actions.move, axis, places), f"Alt+{way}", two)
    edit(f"Swap {name}s…", partial(actions.swap, axis), need=two)
    edit(f"Negate {name}s", partial(actions.negate, axis))


def _variable_edits(menus: Menus) -> dict[str, tuple[Callable[[str], object], Precondition]]:
    actions = menus.window.edit_actions
    return {
        "Conjugate": (
            partial(actions.apply, "Conjugate Variable", edits.conjugate_variable),
            preconditions.complex_variables,
        ),
        "Negate": (partial(actions.apply, "Negate Variable", edits.negate_variable), preconditions.variables),
        "Rename": (actions.rename, preconditions.variables),
        "Drop": (partial(actions.apply, "Drop Variable", edits.drop_variable), preconditions.variables),
    }


def _show_for_variable(menus: Menus, name: str) -> None:
    """Offer what can be done to this variable, or with no name to any."""
    if not name:
        return menus.menus["Variables"].popup(QCursor.pos())
    menus.window.editor.commit()
    menu = QMenu(menus.frame)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for text, (act, need) in _variable_edits(menus).items():
        if not (need and need(menus.document)):
            menu.addAction(f"{text} {DISPLAY.name(name)}", partial(act, name))
    menu.popup(QCursor.pos())


def _list_variables(menus: Menus, menu: QMenu, act: Callable[[str], object]) -> None:
    menus.window.editor.commit()
    menu.clear()
    for text, name in menus.window.edit_actions.variables():
        menu.addAction(text, partial(act, name))
