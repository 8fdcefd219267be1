import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtWidgets import QApplication

from cod_explorer.gui.drawing import devices
from cod_explorer.gui.drawing.theme import Scheme
from cod_explorer.gui.widgets.plot.widget import Axis, Chart, Series

CHART = Chart(Axis("SNR"), Axis("BER", log=True), [Series("<b>a & b", [0, 5, 10], [0.1, 1e-3, 0], mark="circle")])


def draw(plot, chart):
    plot.draw(chart)
    QApplication.processEvents()
    plot.grab()


def shown(user):
    user.known("Alamouti's code")
    plot = user.view("Code").plot
    user.bot.waitUntil(lambda: plot.canvas is not None and plot.canvas.isVisible())
    draw(plot, CHART)
    return plot


def save(plot, path):
    formats = devices.formats_for(lambda figure: figure, Scheme())
    next(form for form in formats if form.suffix == path.suffix).save(plot.figure(), path)


def test_the_legend_keeps_off_the_curves_and_counts_what_does_not_fit(user):
    plot = shown(user)
    canvas, x = plot.canvas, np.linspace(0, 1, 9)
    for y, is_low in ((1 - x**3, True), (x**3, False)):
        draw(plot, Chart(Axis("x"), Axis("y"), [Series("a curve", x, y)], legend_inside=True))
        frame = canvas.view.sceneBoundingRect()
        corner = canvas.legend.emptiest_corner(frame, *canvas._inked(frame))
        assert corner.x() < frame.center().x() and (corner.y() > frame.center().y()) == is_low
    draw(
        plot, Chart(Axis("x"), Axis("y"), [Series(f"curve {i}", x, x + i) for i in range(99)], legend_inside=True)
    )
    *listed, (_, last) = canvas.legend.entries
    assert last == [f"and {99 - len(listed)} more"] and canvas.legend.size.height() < plot.height()
    assert canvas.view.sceneBoundingRect().right() + canvas.legend.size.width() <= plot.width()


def test_a_redraw_leaves_nothing_of_the_last_chart(user):
    plot = shown(user)
    first = plot.grab().toImage()
    draw(plot, Chart(CHART.x, CHART.y, [Series("other", [0, 10], [0.1, 1e-3], 1), *CHART.series]))
    assert plot.grab().toImage() != first
    draw(plot, CHART)
    assert plot.grab().toImage() == first


def test_the_pointer_shows_values_and_the_wheel_zooms(user):
    plot = shown(user)
    view = plot.canvas.view
    place = view.mapViewToScene(QPointF(5, -3))
    assert plot.canvas.tip_at(place) == "<b>a & b: SNR = 5, BER = 0.001"
    assert plot.canvas.tip_at(place + QPointF(60, 0)) == ""
    whole = view.viewRange()
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    port = plot.canvas.viewport()
    QApplication.sendEvent(port, QWheelEvent(place, port.mapToGlobal(place), QPoint(), QPoint(0, 240), *nothing))
    draw(plot, CHART)
    assert view.viewRange()[0][1] < whole[0][1]
    user.click(plot.whole)
    assert view.viewRange() == whole and not plot.whole.isVisible()


def test_figures_keep_names_as_text(user, tmp_path):
    plot = shown(user)
    for suffix in (".pdf", ".svg", ".png"):
        save(plot, tmp_path / f"plot{suffix}")
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")
    assert QImage(str(tmp_path / "plot.png")).width() > 1000
    words = "".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert "<b>a & b" in words and "BER" in words


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_in_a_figure_points_lie_on_their_grid_lines(user, tmp_path, suffix):
    plot, path = shown(user), tmp_path / f"plot{suffix}"
    draw(plot, Chart(Axis("x"), Axis("y"), [Series("", [0, 10], [0, 10], "bad", "none", "circle")]))
    save(plot, path)
    if suffix == ".pdf":
        if not shutil.which("pdftoppm"):
            pytest.skip("pdftoppm is not installed")
        subprocess.run(["pdftoppm", "-r", "72", "-singlefile", "-png", path, tmp_path / "page"], check=True)
        path = tmp_path / "page.png"
    image = QImage(str(path)).convertToFormat(QImage.Format.Format_RGBX8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4).astype(int)
    red, inked = pixels[..., 0] - pixels[..., 1] > 100, pixels[..., 0] < 250
    for axis, end in ((0, np.max), (1, np.min)):  # the last line to the right, and the first from the top
        lines, mark = np.flatnonzero(inked.mean(axis) > 0.6), end(np.flatnonzero(red.any(axis)))
        within_frame = lines[abs(lines - end(lines)) > 0.01 * image.width()]
        assert abs(end(within_frame) - mark) < 0.012 * image.width()
