"""What a user does on the Code page, and reads there."""

from PySide6.QtWidgets import QPushButton, QTextBrowser


def entries(button):
    """Give the entries of the menu under a button, and of its submenus. The first of a name counts."""
    button.menu().aboutToShow.emit()
    actions = button.menu().actions()
    inner = [entry for action in actions if action.menu() for entry in action.menu().actions()]
    return {entry.text(): entry for entry in reversed([*actions, *inner])}


def choose(user, button, text, *answers):
    user.answers += answers
    entry = entries(button)[text]
    assert button.isEnabled() and entry.isEnabled(), entry.toolTip()
    entry.trigger()
    user.wait()


def add_known(user, view, *names):
    for name in names:
        choose(user, view.curves.add, name)


def start(user, view, press=None):
    """Start a simulation and leave it running. A slow machine forecasts hours, and is told to go on."""
    (press or view.curves.go.click)()
    user.bot.waitUntil(lambda: view.simulator.batch is not None)
    if not view.simulator.running:
        view.curves.step.click()


def curves(view):
    return {series.name: series for series in view.plot.chart.series if series.name}


def setting(view, name):
    if name not in view.link_controls.fields:  # its form is made when Settings is first opened
        next(x for x in view.findChildren(QPushButton) if x.text() == "Settings").menu().aboutToShow.emit()
    return view.link_controls.fields[name]


def said(widget):
    return "\n".join(text.toPlainText() for text in widget.findChildren(QTextBrowser) if text.isVisible())


def figures(view):
    return said(view.merit)


def error_rates(user, name="Alamouti's code", points="0:12:6"):
    user.known(name)
    view = user.view("Code", "Error rates")
    user.pick(setting(view, "most_bits"), "100 thousand bits")
    view.points.setText(points)
    return view


def row_of(view, name):
    return next(row for curve, row in view.curves.list.rows.items() if curve.name == name)
