"""Figures are made on workers, which must share no font with the window and make no Qt class."""

import subprocess
import sys
import threading

from cod_explorer.gui.drawing.row_figure import RowFigure
from cod_explorer.gui.drawing.theme import font
from tests.gui.class_watch import WATCHED_WINDOW
from tests.gui.figures import export


def test_figures_are_laid_out_on_workers_with_fonts_of_their_own(user, tmp_path):
    seen = []

    class Watched(RowFigure):
        def drawing(self, *arguments):
            seen.append((threading.current_thread(), font(7)))
            return super().drawing(*arguments)

    user.window.workspace.figure_wanted.emit(Watched("", user.blocks.row))
    user.wait()
    export(user, tmp_path / "a.pdf")
    assert len(seen) >= 2 and all(x is not threading.main_thread() and face is not font(7) for x, face in seen)


CLASS_WATCH = f"""{WATCHED_WINDOW}
def export(subject, formats, name):
    for form in formats:
        window.file_actions._write(form, subject, Path(sys.argv[1], form.name), id)

def finish():
    while not window.workspace.jobs.idle:
        application.processEvents()

finish()
print("launch", "cod_explorer.gui.dialogs.figure_dialog" in sys.modules)
window.file_actions.export = export
window.menus.actions["A Figure"].trigger()
from cod_explorer.gui.dialogs.figure_dialog import FigureDialog
from cod_explorer.gui.widgets.plot.chart import Axis, Chart, Series
from cod_explorer.gui.widgets.plot.figure import ChartFigure
chart = Chart(Axis("x"), Axis("y", log=True), [Series("a", [1, 2], [1, 99], 0, "dashed", "star")])
window.workspace.figure_wanted.emit(ChartFigure("Plot", chart))
window.show_page("Sizes")
finish()
window.menus.actions["A Figure"].trigger()
for dialog in window.findChildren(FigureDialog):
    dialog.export.click()
    finish()
"""


def test_the_dialog_is_imported_late_and_its_workers_make_no_qt_class(tmp_path):
    command = [sys.executable, "-X", "utf8", "-c", CLASS_WATCH, tmp_path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.stdout.count("job: Writing PDF figure\n") == 3, done.stderr
    assert "|" not in done.stdout and "launch False" in done.stdout
