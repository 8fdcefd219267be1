"""Messages, and the progress of work that takes more than half a second, floating at the foot of the window."""

import time

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls

_PATIENCE = 0.4  # seconds. With the timer's interval, progress shows by half a second.
_MESSAGE_MS = 7000
_WIDEST_MESSAGE, _MARGIN = 520, 20


class Notices(QFrame):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.workspace, self.jobs = workspace, workspace.jobs
        self.setObjectName("floating")
        self.message, self.doing, self.bar = controls.label(), controls.label(), QProgressBar(textVisible=False)
        controls.named(self.bar, "Progress")
        self.bar.setFixedWidth(120)
        self.cancel = controls.button("Cancel", self.jobs.cancel, "Stop the work under way.", "link")
        self.progress = controls.container(controls.row(self.doing, self.bar, self.cancel))
        layout = controls.row(self.message, self.progress)
        layout.setContentsMargins(14, 6, 14, 6)
        self.setLayout(layout)
        self.setMinimumHeight(38)
        self._poll, self._expiry = QTimer(self, interval=100), QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._poll.timeout.connect(self._follow)
        self._expiry.timeout.connect(lambda: self._tell(""))
        self._subject: object = None  # the draft that the message is about
        self.progress.hide()
        self.hide()
        self.jobs.changed.connect(self._follow)
        workspace.told.connect(self._tell)
        workspace.changed.connect(self._forget)
        parent.installEventFilter(self)

    def _current(self) -> object:
        return self.workspace.current and self.workspace.current.draft

    def _tell(self, text: str) -> None:
        self._subject = self._current() if text else None
        is_long = self.message.fontMetrics().horizontalAdvance(text) > _WIDEST_MESSAGE
        self.message.setText(text)
        self.message.setWordWrap(is_long)
        self.message.setMinimumWidth(_WIDEST_MESSAGE * is_long)
        self._expiry.start() if text else self._expiry.stop()
        self._place()

    def _forget(self) -> None:
        """Drop a message along with the design that it was about."""
        if self._subject is not None and self._subject is not self._current():
            self._tell("")

    def _follow(self) -> None:
        job = self.jobs.oldest()
        is_slow = job is not None and time.monotonic() - job.started > _PATIENCE
        if job is None:
            self._poll.stop()
        elif not self._poll.isActive():
            self._poll.start()
        if job and is_slow:
            self.doing.setText(f"{job.label}…")
            self.bar.setRange(0, 100 if job.fraction else 0)
            self.bar.setValue(int(100 * job.fraction))
        if is_slow or not self.progress.isHidden():
            self.progress.setVisible(is_slow)
            self._place()

    def _place(self) -> None:
        has_message, has_progress = bool(self.message.text()), not self.progress.isHidden()
        self.message.setVisible(has_message)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, not has_progress)
        self.setVisible(has_message or has_progress)
        if (parent := self.parentWidget()) and not self.isHidden():
            self.adjustSize()
            self.move(parent.width() - self.width() - _MARGIN, parent.height() - self.height() - _MARGIN)
            self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
