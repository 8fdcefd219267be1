"""The real window, at 1366×768. It needs a display, and `./run benchmark` starts Xvfb for it."""

import compileall
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest

import cod_explorer as cod
from cod_explorer.formats import file_types
from cod_explorer.gui import app as starter
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.widgets.grid.headers import Handle, place_of
from cod_explorer.model.construct.families import Request
from cod_explorer.model.construct.scramble import HADAMARD, METHODS, SIGNED, UNITARY
from cod_explorer.model.core.edits import transpose
from tests.benchmarks.common import exact_dense, ratio, timed

BARE = """
import os, PySide6.QtWidgets, pyqtgraph
class Window(pyqtgraph.GraphicsLayoutWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        os._exit(0)
app = pyqtgraph.mkQApp()
window = Window(size=(1366, 768), show=True)
app.exec()
"""
OURS = """
import os
from cod_explorer.cli import main
from cod_explorer.gui.widgets.heatmap import Heatmap
paint = Heatmap.paintEvent
def painted(self, event):
    paint(self, event)
    if self.name == "V":
        os._exit(0)
Heatmap.paintEvent = painted
main([])
"""


def launch():
    compileall.compile_dir(Path(cod.__file__).parent, quiet=1)  # as pip does, and has done for the baseline
    times = [
        [timed(partial(subprocess.run, [sys.executable, "-c", x], check=True)) for x in (OURS, BARE)]
        for _ in range(11)
    ]
    yield ratio("launch to the first painted design", *map(median, zip(*times)), 1.4)


def opened():
    app, window = starter.application(), starter.start([])
    window.tour.end()
    window.resize(1366, 768)
    spin(lambda: window.workspace.jobs.idle and window.windowHandle().isExposed())
    return app, window


def spin(done):
    """Run the event loop until the condition holds."""
    loop, timer = QEventLoop(), QTimer(interval=1)
    timer.timeout.connect(lambda: done() and loop.quit())
    timer.start()
    loop.exec()
    timer.stop()


def frame_time(app, move):
    def frame(step):
        move(step)
        app.processEvents()
        app.processEvents()

    return median(timed(partial(frame, step)) for step in range(24))


def bare_frame(app):
    """Four 1024² images, in the form that pyqtgraph draws fastest, all panned and zoomed in each frame."""
    import pyqtgraph

    window, views = pyqtgraph.GraphicsLayoutWidget(size=(1366, 768), show=True), []
    for i in range(4):
        pixels = np.random.default_rng(i).integers(256, size=(1024, 1024, 4), dtype=np.uint8) | np.uint8(
            [0, 0, 0, 255]
        )
        views.append(window.addViewBox(row=0, col=i, lockAspect=True, invertY=True))
        views[-1].addItem(pyqtgraph.ImageItem(pixels, axisOrder="row-major", levels=None))
    spin(lambda: window.windowHandle().isExposed())

    def move(step):
        for view in views:
            view.scaleBy((0.9, 0.9) if step % 2 else (1 / 0.9, 1 / 0.9))
            view.translateBy(x=9 * (-1) ** step)

    result = median(frame_time(app, move) for _ in range(3))
    window.close()
    window.deleteLater()
    return result


def beside_frames(app, measure):
    """A time, and the mean of a frame just before and just after it. A shared machine's speed drifts."""
    before, seconds = bare_frame(app), measure()
    return seconds, (before + bare_frame(app)) / 2


def slowest(times):
    """The case that takes the most frames."""
    return max(times, key=lambda case: times[case][0] / times[case][1])


def flipped(document, cell=None):
    design = document.draft.base
    cell = cell or (int(design.store.row[5]), int(design.store.column[5]))
    return {cell: {symbol: -value for symbol, value in document.draft.cell(*cell).items()}}


def shown(app, document):
    """Wait until the verdict and the equation of the document have been painted."""
    if not (document.analysis and document.analysis.row):
        spin(lambda: document.analysis and document.analysis.row)
    app.processEvents()
    app.processEvents()  # a new layout is painted in the round after it


def edit_time(app, workspace, make):
    """The slower of spoiling a design by one sign and mending it again, each the median over seven designs."""

    def edit(document, cells):
        document.set_cells("Typing", cells)
        shown(app, document)

    times = []
    for seed in range(7):
        document = workspace.add(make(seed))
        for _ in ("spoil", "mend"):
            spin(lambda: workspace.jobs.idle)
            times.append(timed(partial(edit, document, flipped(document))))
        assert document.analysis.decomposition.exact
        workspace.remove(document)
    return max(median(times[0::2]), median(times[1::2]))


@contextmanager
def one_core_busy():
    process = subprocess.Popen(
        [sys.executable, "-c", "print(flush=True)\nwhile True: pass"], stdout=subprocess.PIPE
    )
    try:
        process.stdout.readline()
        yield
    finally:
        process.kill()
        process.communicate()


def edits():
    app, window = opened()
    cases = [
        ("32×32 with entries ±z", lambda seed: cod.scramble(cod.canonical(6), seed, signed=True), 3),
        (
            "32×32 with entries ±z, two blocks",
            lambda seed: cod.scramble(cod.canonical(5, 1, 1), seed, signed=True),
            3,
        ),
        ("dense 32×32 with √2", partial(exact_dense, 6), 5),
    ]
    for name, make, most in cases:
        idle, baseline = beside_frames(app, partial(edit_time, app, window.workspace, make))
        yield ratio(f"edit to repainted verdict and picture, {name}", idle, baseline, most, " frames")
        with one_core_busy():
            busy = edit_time(app, window.workspace, make)
        yield ratio(f"that edit with one core kept busy, against idle, {name}", busy, idle, 1.5)
    window.workspace.jobs.shut_down()


def generating():
    app, window = opened()
    bar, workspace = window.generate, window.workspace

    def change():
        before = workspace.current.draft
        bar.again.click()
        if workspace.current.draft is before:
            spin(lambda: workspace.current.draft is not before)
        shown(app, workspace.current)

    def change_time(k, scramble):
        bar.show_request(Request("cod", k, 1, 1, scramble, 1))
        times = []
        for _ in range(7):
            spin(lambda: workspace.jobs.idle)
            times.append(timed(change))
            assert workspace.current.analysis.decomposition and workspace.current.draft.shape == (2**k, 2**k)
        spin(lambda: workspace.jobs.idle)
        return median(times)

    for scramble in METHODS:
        times = {2**k: beside_frames(app, partial(change_time, k, scramble)) for k in range(3, 7)}
        n = slowest(times)
        work = f"a change in Generate to repaint, the slowest of 8×8 to 64×64, {scramble} scramble"
        yield ratio(work, *times[n], 5, " frames")._replace(note=f", at {n}×{n}")
    workspace.jobs.shut_down()


def motion():
    app, window = opened()
    workspace, grid, view = window.workspace, window.editor.grid, window.page.current

    def drag():
        start = place_of(grid.camera, Handle(0, 1)).center().toPoint()
        QTest.mousePress(grid.viewport(), Qt.MouseButton.LeftButton, pos=start)
        seconds = frame_time(app, lambda step: QTest.mouseMove(grid.viewport(), start + QPoint(0, 9 + 7 * step)))
        assert view.left.marks.shift
        QTest.keyClick(grid, Qt.Key.Key_Escape)
        QTest.mouseRelease(grid.viewport(), Qt.MouseButton.LeftButton, pos=start)
        return seconds

    def take_apart():
        """Each frame lies a step or more after the last, so that none finds its pictures made."""
        slider = view.take_apart.slider
        view.take_apart.next.click()
        spin(lambda: workspace.jobs.idle)
        assert view.take_apart.timeline.is_quick
        seconds = frame_time(app, lambda step: slider.setValue((step + 1) * slider.maximum() // 25 + 1))
        view.take_apart.rewind()
        return seconds

    def pan_and_zoom():
        def move(step):
            for picture in (grid, *view.maps):
                picture.zoom(1 / 0.9 if step % 2 else 0.9)
                picture.pan(QPointF(3, 3) * (-1) ** step)

        times = []
        for _ in range(grid.table.shape[0].bit_length()):
            times.append(frame_time(app, move))
            for picture in (grid, *view.maps):
                picture.zoom(2)
        return max(times)

    small = [(4, SIGNED), (5, SIGNED), (5, HADAMARD), (4, UNITARY), (5, UNITARY)]
    zoomed = [(3, HADAMARD), (4, UNITARY), (6, HADAMARD), (10, UNITARY), (16, SIGNED)]
    for work, measure, cases in (
        ("a step of a drag", drag, small),
        ("a step of Take Apart", take_apart, small),
        ("a step of pan and zoom of all four pictures, at the slowest zoom", pan_and_zoom, zoomed),
    ):
        times = {}
        for k, scramble in cases:
            document = workspace.add(Request("cod", k, 1, 1, scramble).build())
            spin(lambda: workspace.jobs.idle)
            times[f"n = {2**k:,}, {scramble}"] = beside_frames(app, measure)
            workspace.remove(document)
        case = slowest(times)
        work += f", the slowest of {len(cases)} designs up to n = {2 ** max(cases)[0]:,}"
        yield ratio(work, *times[case], 1.5, " frames")._replace(note=f", at {case}")
    workspace.jobs.shut_down()


def stalls():
    app, window = opened()
    baseline = bare_frame(app)  # which imports pyqtgraph. That stall has a row of its own, in the part "curves".
    workspace, file_actions, folder = window.workspace, window.file_actions, Path(os.environ["XDG_DATA_HOME"])
    ticks, timer = [], QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    workspace.refused.connect(sys.exit)

    def export(subject, formats, name):
        prompts.ask_to_save = lambda *_: (folder / name, file_types.format_for(Path(name), formats))
        file_actions.export(subject, formats, name)

    def steps(request, name):
        yield "generate", lambda: workspace.create("Generating", request.build)
        document = workspace.current
        yield "export U and V", lambda: export(document.analysis.equation, file_types.EQUATION_FORMATS, "uv.npz")
        yield "preview a figure", window.menus.actions["A Figure"].trigger
        prompts.ask_to_save = lambda *given: (folder / "f.pdf", given[-1][0])
        yield "export a figure", app.activeModalWidget().export.click
        assert (folder / "f.pdf").exists()
        for page in reversed(window.rail.buttons):
            yield f"page {page}", window.rail.buttons[page].click
            for kind in reversed(window.page.kinds):
                yield f"view {kind.title}", partial(window.show_page, page, kind.title)
        yield "select all", window.editor.grid.selectAll
        yield "scroll", lambda: document.pointed.emit((1000, 1000), [])
        yield "edit", lambda: document.type_in(1000, 1000, "z1")
        assert [repair.cell for repair in document.analysis.diagnosis.repairs] == [(1000, 1000)]
        yield "undo", document.history.undo
        yield "move a row", lambda: window.editor.move_lines(0, range(1000, 1001), 3)
        yield "transpose", lambda: document.apply("Transpose", transpose)
        yield "save", lambda: export(document.draft, file_types.DESIGN_FORMATS, name)
        yield "close", lambda: workspace.remove(document)
        yield "load", lambda: file_actions.open([folder / name])
        assert workspace.current.analysis.report.orthogonal
        yield "close", lambda: workspace.remove(workspace.current)

    cases = [
        ("sparse n = 65,536", Request("cod", 17, 1, 0, SIGNED), "a.json"),
        ("dense n = 1024", Request("cod", 9, 3, 1, UNITARY), "a.npz"),
    ]
    for label, request, name in cases:
        longest = {}
        for step, act in steps(request, name):
            ticks[:] = [start := time.perf_counter()]
            act()
            spin(lambda start=start: workspace.jobs.idle and time.perf_counter() > start + 0.6)
            longest[step] = max(longest.get(step, 0), np.diff(ticks).max())
        step = max(longest, key=longest.get)
        row = ratio(f"longest stall of the event loop, {label}", longest[step], baseline, 8, " frames")
        yield row._replace(note=f", in “{step}”")
    workspace.jobs.shut_down()
