"""Someone at the window: clicks and types, answers its questions, and reads what it shows."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.window import MainWindow

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 600  # seconds of waiting for a condition, after which a test is taken to hang


class User:
    def __init__(self, qtbot, monkeypatch, folder):
        self.bot, self.folder, self.windows = qtbot, folder, []
        self.answers, self.questions, self.warnings = [], [], []
        monkeypatch.setattr(prompts, "warn", lambda parent, text, details="": self.warnings.append(text + details))
        for name in ("choose", "ask_text", "ask_numbers", "ask_to_open"):
            monkeypatch.setattr(prompts, name, self._answer)
        monkeypatch.setattr(prompts, "ask_to_save", self._name_a_file)

    def _answer(self, parent, question, *_):
        self.questions.append(question)
        return self.answers.pop(0)

    def _name_a_file(self, parent, title, folder, name, formats):
        path = self._answer(parent, title)
        return path and (path, next(form for form in formats if form.suffix == path.suffix))

    def start(self, *paths):
        self.window = MainWindow(self.folder)
        self.windows.append(self.window)
        self.window.begin(list(paths))
        self.window.showNormal()
        self.window.resize(1366, 768)
        with self.bot.waitActive(self.window):
            self.window.activateWindow()
        self.wait()
        return self.window

    def quit(self, *answers):
        self.do("Quit", *answers)
        self.bot.waitUntil(lambda: not self.window.isVisible())

    def wait(self):
        QApplication.processEvents()
        while not self.window.workspace.jobs.idle:
            self.bot.waitUntil(lambda: self.window.workspace.jobs.idle)
            QApplication.processEvents()

    @property
    def document(self):
        return self.window.workspace.current

    @property
    def design(self):
        return self.document.draft.build()

    @property
    def grid(self):
        return self.window.editor.grid

    @property
    def blocks(self):
        return self.window.structure.view("Blocks")

    @property
    def verdict(self):
        """The line, and then its details."""
        line = self.window.verdict
        was_open = line.details.isChecked()
        if not was_open:
            line.details.click()
        text = (
            f"{line.title.text()}: {line.sentence.whole} {line.precision.text()}\n{line.panel.text.toPlainText()}"
        )
        if not was_open:
            line.details.click()
        return text

    def do(self, name, *answers):
        """Choose from a menu. "Copy As > MATLAB" goes on into a submenu."""
        self.answers += answers
        first, *rest = name.split(" > ")
        action = self.window.menus.actions[first]
        for text in rest:
            action.menu().aboutToShow.emit()
            action = next(x for x in action.menu().actions() if x.text() == text)
        assert action.isEnabled(), action.statusTip()
        action.trigger()
        self.wait()
        assert not self.answers

    def click(self, button, *answers):
        assert button.isVisible() and button.isEnabled()
        self.answers += answers
        self.bot.mouseClick(button, LEFT)
        self.wait()

    def click_item(self, view, row):
        self.bot.mouseClick(view.viewport(), LEFT, pos=view.visualItemRect(view.item(row)).center())
        self.wait()

    def click_map(self, heatmap, row, column):
        self.bot.mouseClick(heatmap, LEFT, pos=heatmap.position_of((row - 1, column - 1)).toPoint())
        self.wait()

    def click_cell(self, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        index = self.grid.table.index(row - 1, column - 1)
        self.grid.scrollTo(index)
        self.bot.mouseClick(self.grid.viewport(), LEFT, modifier, self.grid.visualRect(index).center())

    def drag(self, widget, *points, release=True):
        self.bot.mousePress(widget, LEFT, pos=points[0].toPoint())
        for point in points[1:]:
            self.bot.mouseMove(widget, point.toPoint())
        if release:
            self.bot.mouseRelease(widget, LEFT, pos=points[-1].toPoint())
        self.wait()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.bot.keyClick(QApplication.focusWidget(), key, modifier)
        self.wait()

    def write(self, text, end=Qt.Key.Key_Return):
        for character in text:
            self.bot.keyClicks(QApplication.focusWidget(), character)
        self.press(end)

    def type_in(self, row, column, text):
        self.click_cell(row, column)
        self.write(text)

    def pick(self, combo, text):
        assert combo.findText(text) >= 0
        combo.setCurrentText(text)
        combo.activated.emit(combo.currentIndex())
        self.wait()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.do("Paste as New Design")

    def view(self, page, title=""):
        """Click a page on the rail, and then the tab of one of its views."""
        self.click(self.window.rail.buttons[page])
        if title:
            tabs = self.window.page.tabs
            index = next(i for i in range(tabs.count()) if tabs.tabText(i) == title)
            assert tabs.isTabVisible(index)
            self.bot.mouseClick(tabs, LEFT, pos=tabs.tabRect(index).center())
            self.wait()
        return self.window.page.current

    def known(self, name):
        """Open a design of the gallery, without leaving the page."""
        self.window.workspace.add(next(x.design for x in known_designs() if x.name == name))
        self.wait()

    def generate(self, family, number, n1=1, n2=0, scramble="None"):
        """Open it in a tab of its own."""
        bar, workspace = self.window.generate, self.window.workspace
        if self.document:
            self.document.request = None
        self.pick(bar.family, family)
        self.pick(bar.scramble, scramble)
        for box, value in ((bar.number, number), (bar.n1, n1), (bar.n2, n2)):
            box.setValue(value)
            self.wait()
        self.do("Generate")
        assert workspace.current.request == bar.request()

    def suggestions(self):
        """The buttons that mend the design: on the verdict's line, and in its details, which then stay open."""
        line = self.window.verdict
        if not line.details.isChecked():
            line.details.click()
        if not any(button.isVisible() for button in line.panel.buttons):
            line.details.click()
        return {x.accessibleName(): x for x in (line.repair, *line.panel.buttons) if x.isVisible()}
