"""What the benchmarks share."""

import os
import platform
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from actiscope import Recording
from actiscope.demo import make_demo

ROOT = Path(__file__).parents[1]
# A child's peak memory starts at its parent's, so a fresh Python starts it.
_LAUNCH = (
    "import os, sys; _, status, use = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0); "
    "print(use.ru_maxrss); sys.exit(bool(status))"
)


def measure(*command: str | Path, **environment: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB, of a whole process. For Linux and macOS."""
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCH, *command],
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - started, int(done.stdout.split()[-1]) / (2**20 if sys.platform == "darwin" else 1024)


def machine() -> str:
    return f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}"


def real_data() -> Path:
    folder = Path(os.environ.get("ACTISCOPE_TEST_DATA") or ROOT.parent / "shared" / "data")
    if not folder.is_dir():
        sys.exit(f"There are no real recordings in {folder}. Set ACTISCOPE_TEST_DATA.")
    return folder


def long_recording(days: int) -> Recording:
    """The demo week again and again, in 15 s epochs."""
    week, _ = make_demo()

    def stretched(values: np.ndarray) -> np.ndarray:
        return np.resize(np.repeat(np.resize(values, 7 * 2880), 2), days * 5760)

    return replace(
        week,
        epoch_s=15,
        counts=np.floor(stretched(week.counts) / 2),
        off_wrist=stretched(week.off_wrist),
        markers=stretched(week.markers),
        channels={"light": stretched(week.channels["light"])},
        details=replace(week.details, synthetic=False),
    )
