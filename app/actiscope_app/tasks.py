"""Long work off the GUI thread, with progress and Cancel."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from actiscope.errors import Cancelled
from actiscope.progress import Progress
from actiscope_app.widgets import ElidedLabel, button, row


class TaskBar(QWidget):
    """Runs one task at a time, and is visible while it does."""

    busy_changed = Signal(bool)
    _progressed = Signal(int)
    _finished = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._thread: threading.Thread | None = None
        self._cancelled = threading.Event()
        self._title, self.bar, self.cancel_button = ElidedLabel(), QProgressBar(), button("Cancel", self.cancel)
        self.bar.setFixedWidth(280)
        self.bar.setAccessibleName("Progress")
        self.cancel_button.setShortcut("Esc")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setProperty("notice", "info")
        self.setLayout(row(self._title, self.bar, self.cancel_button, margins=(12, 5)))
        self._progressed.connect(self.bar.setValue)
        self._finished.connect(self._finish)
        self.hide()

    @property
    def is_busy(self) -> bool:
        return self._thread is not None

    def run(
        self,
        title: str,
        work: Callable[[Progress], Any],
        on_done: Callable[[Any], None],
        on_error: Callable[[Exception], None],
    ) -> None:
        """`work` runs on another thread; `on_done` or `on_error` on this one, unless it was cancelled."""
        if self.is_busy:
            return

        def progress(fraction: float) -> None:
            if self._cancelled.is_set():
                raise Cancelled
            self._progressed.emit(round(fraction * 100))

        def guarded() -> None:
            try:
                outcome = (on_done, work(progress))
            except Exception as error:
                outcome = (on_error, error)
            self._finished.emit(outcome)

        self._cancelled.clear()
        self._title.setText(title)
        self.bar.setValue(0)
        self._thread = threading.Thread(target=guarded, name="task")
        self.show()
        self.busy_changed.emit(True)
        self._thread.start()

    def cancel(self) -> None:
        self._cancelled.set()
        self._title.setText("Cancelling…")

    def cancel_and_wait(self) -> None:
        if self._thread:
            self.cancel()
            self._thread.join()

    def _finish(self, outcome: tuple[Callable[[Any], None], Any]) -> None:
        if self._thread:
            self._thread.join()
        self._thread = None
        self.hide()
        self.busy_changed.emit(False)
        if not self._cancelled.is_set():
            outcome[0](outcome[1])
