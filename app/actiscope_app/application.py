"""Starts Qt and the window."""

import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from actiscope.version import __version__
from actiscope_app.dialogs.messages import show_error
from actiscope_app.window import MainWindow


def run_window(path: Path | None, *, demo: bool) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        print("actiscope: there is no display for the window. `actiscope --help` lists the commands.", file=sys.stderr)
        return 2
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Actiscope")
    application.setApplicationVersion(__version__)
    sys.excepthook = FaultReporter()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt would swallow Ctrl+C; every edit is already saved.
    window = MainWindow()
    if demo:
        window.files.open_demo()
    elif path:
        QTimer.singleShot(0, window, lambda: window.files.open(path))
    window.show()
    return application.exec()


class FaultReporter:
    """Shows any uncaught exception in a dialog, and lets the program go on."""

    def __init__(self) -> None:
        self._is_showing = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if sys.stderr:  # A windowed build has none.
            traceback.print_exception(kind, error, trace)
        # Later, since a fault may come from painting; and one at a time, since it may come again and again.
        if not self._is_showing:
            self._is_showing = True
            QTimer.singleShot(0, lambda: self._show(error))

    def _show(self, error: BaseException) -> None:
        show_error(QApplication.activeWindow(), "Something went wrong", error)
        self._is_showing = False
