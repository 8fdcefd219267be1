"""The File menu: opening, saving, exporting and closing."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from cod_explorer.formats import file_types
from cod_explorer.formats.proof.document import proof_format
from cod_explorer.gui.actions import preconditions
from cod_explorer.gui.actions.menus import Key, Menus
from cod_explorer.gui.state.document import Document


def add_file_menu(menus: Menus) -> None:
    menu, file_actions, add = menus.menu(None, "&File"), menus.window.file_actions, menus.add
    add(menu, "&New…", file_actions.new, Key.New, None)
    add(menu, "&Open…", file_actions.ask_to_open, Key.Open, None)
    recent = menus.menu(menu, "Open &Recent")
    recent.aboutToShow.connect(partial(_list_recent, menus, recent))
    add(menu, "&Paste as New Design", file_actions.paste, "Ctrl+Shift+V", None)
    add(menu, "&Type a Matrix or Construction…", file_actions.type_text, "Ctrl+Shift+N", None)
    add(menu, "Change &How It Was Read…", file_actions.reread, need=preconditions.source)
    menu.addSeparator()
    add(menu, "&Save", lambda: file_actions.save(menus.document), Key.Save)
    add(menu, "Save &As…", lambda: file_actions.save(menus.document, ask=True), "Ctrl+Shift+S")
    export = menus.menu(menu, "&Export")
    add(
        export,
        "A &Figure…",
        lambda: menus.window.figure_actions.export_view(menus.window.page.current),
        "Ctrl+Shift+E",
        None,
    )
    add(export, "The &Design…", partial(_export, menus, file_types.DESIGN_FORMATS, ""), "Ctrl+E")
    add(export, "&U, the Blocks and V…", partial(_export_equation, menus), need=preconditions.equation)
    add(export, "The P&roof…", partial(_export, menus, [proof_format()], "proof"), need=preconditions.variables)
    add(
        export,
        "An &Encoder and Combiner…",
        partial(_export, menus, file_types.encoder_formats(), "encoder"),
        need=preconditions.variables,
    )
    menu.addSeparator()
    others = partial(_needs_others, menus)
    add(menu, "&Close Tab", lambda: file_actions.close(menus.document), "Ctrl+W")
    add(menu, "Close Other Tabs", lambda: file_actions.close_others(menus.document), need=others)
    add(menu, "Reopen Closed Ta&b", menus.workspace.reopen, "Ctrl+Shift+T", None)
    add(menu, "&Duplicate Tab", lambda: file_actions.duplicate(menus.document))
    menu.addSeparator()
    add(menu, "&Quit", menus.frame.close, "Ctrl+Q", None)


def _needs_others(menus: Menus, document: Document) -> str | None:
    return None if menus.workspace.documents[1:] else "No other design is open."


def _export(menus: Menus, formats: list[file_types.Format], part: str) -> None:
    menus.window.file_actions.export(menus.document.draft, formats, f"{menus.document.name} {part}".strip())


def _export_equation(menus: Menus) -> None:
    assert menus.document.analysis
    equation, name = menus.document.analysis.equation, f"{menus.document.name} decomposition"
    menus.window.file_actions.export(equation, file_types.EQUATION_FORMATS, name)


def _list_recent(menus: Menus, menu: QMenu) -> None:
    menu.clear()
    for name in menus.window.settings.recent:
        menu.addAction(name.replace("&", "&&"), partial(menus.window.file_actions.open, [Path(name)]))
    if menu.isEmpty():
        menu.addAction("No file has been opened yet").setEnabled(False)
