"""The `actiscope` program: a command if one is named, otherwise the window."""

from __future__ import annotations

import multiprocessing
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from actiscope import cli


def main(argv: Sequence[str] | None = None) -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # as in a windowed program on Windows
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    multiprocessing.freeze_support()  # In the standalone program, a batch's workers start here too.
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not _is_for_window(arguments):
        return cli.main(arguments)
    try:
        from actiscope_app.application import run_window  # Commands must work where Qt cannot load.
    except ImportError as error:
        print(f"actiscope: the window cannot start, because Qt does not load: {error}", file=sys.stderr)
        return cli.EXIT_BAD_INPUT
    demo = arguments == ["--demo"]
    return run_window(Path(arguments[0]) if arguments and not demo else None, demo=demo)


def _is_for_window(arguments: list[str]) -> bool:
    if len(arguments) != 1:
        return not arguments
    return arguments == ["--demo"] or not (arguments[0] in cli.COMMANDS or arguments[0].startswith("-"))
