"""From launch to the window, and to a 14-day Actiware export on the screen, for the standalone program.

Build it first with `dev.py installer`, or name an installed one. It needs Xvfb and xdotool.
"""

import gzip
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from support import ROOT, machine, real_data

sys.path.append(str(ROOT / "packaging"))
from virtual_screen import Screen, virtual_screen, wait_for

RUNS = 7


def seconds_until(screen: Screen, title: str, *command: str | Path) -> str:
    times = []
    for _ in range(RUNS):
        started = time.perf_counter()
        with subprocess.Popen(command, env=os.environ | {"DISPLAY": screen.name}) as program:
            has_appeared = wait_for(lambda: screen.window(title), step_s=0.02)
            times.append(time.perf_counter() - started)
            program.kill()
        assert has_appeared
        wait_for(lambda: not screen.window(title))
    return f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s"


if __name__ == "__main__":
    print(machine())
    window = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "build/frozen/actiscope/actiscope-window"
    with tempfile.TemporaryDirectory() as scratch, virtual_screen() as virtual:
        os.environ["ACTISCOPE_HOME"] = scratch
        export = Path(scratch, "P1277.csv")
        export.write_bytes(gzip.decompress((real_data() / "actiware/cohort/P1277.csv.gz").read_bytes()))
        print(f"The first window: {seconds_until(virtual, '^Actiscope$', window)}")
        print(f"A 14-day export on the screen: {seconds_until(virtual, export.name, window, export)}")
