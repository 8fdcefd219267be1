"""Starts the application."""

import gc
import signal
import sys
import threading
import traceback
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from cod_explorer import __version__
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.window import MainWindow

# The collector's own default thresholds: new objects before a collection, and collections before an older one.
_NEW_OBJECTS, _COLLECTIONS = 700, 10
_COLLECTION_MS = 100  # so that no one collection has much to go through
_FLOOD = 10_000  # new objects, as after compiling. They are moved on at once, or they would pile up.


def application() -> QApplication:
    app = QApplication(["cod-explorer"])
    app.setApplicationName("cod-explorer")
    app.setApplicationVersion(__version__)
    # Python's collector would run on any thread and could destroy a Qt object there. It runs on this one alone.
    gc.freeze()
    gc.disable()
    timer = QTimer(app, interval=_COLLECTION_MS)
    timer.timeout.connect(partial(_Collector.collect, _Collector()))  # which keeps the collector alive
    timer.start()
    # Each of Qt's calls into Python waits this long for a busy worker, and painting makes hundreds of them.
    sys.setswitchinterval(2e-5)
    return app


class _Collector:
    """Collects cycles as Python would, but never goes through what imports have made."""

    def __init__(self) -> None:
        self.modules, self.is_importing = len(sys.modules), False

    def collect(self) -> None:
        has_imported, self.modules = len(sys.modules) != self.modules, len(sys.modules)
        was_importing = self.is_importing  # a worker's import may go on for seconds, as Numba compiles
        self.is_importing = (has_imported or was_importing) and threading.active_count() > 1
        if has_imported or was_importing != self.is_importing:
            # Modules live for ever, and one pass over Numba's takes a quarter of a second. Any cycles that exist
            # now are kept with them, which is bounded, since each module is imported once.
            return gc.freeze()
        new_objects, young_collections, middle_collections = gc.get_count()
        if new_objects <= _NEW_OBJECTS:
            return
        if middle_collections > _COLLECTIONS and not self.is_importing:
            gc.collect(2)
        else:
            gc.collect(1 if young_collections > _COLLECTIONS or new_objects > _FLOOD else 0)


def report_exceptions(window: MainWindow) -> None:
    """Show an unexpected exception and carry on, with every document still open."""

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = f"COD Explorer {__version__}\n" + "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        if not any(box.isVisible() and box.detailedText() for box in window.findChildren(QMessageBox)):
            prompts.warn(
                window,
                "Something unexpected went wrong. Your designs are still open.\n\n"
                f"{kind.__name__}: {str(error)[:300]}",
                details,
            )

    sys.excepthook = hook


def start(paths: list[Path]) -> MainWindow:
    window = MainWindow(
        Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))
    )
    report_exceptions(window)
    window.begin(paths)
    window.show()
    return window


def run(paths: list[Path]) -> int:
    app = application()
    window = start(paths)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    return app.exec()
