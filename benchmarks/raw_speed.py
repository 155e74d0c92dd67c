"""`actiscope analyze` on a week at 100 Hz, as a whole process, in turn with a peer that makes only the counts.

With --long, also 70 days, which need 8 GB in the temporary folder. For Linux and macOS.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from raw_files import write_bin, write_cwa
from support import machine

RUNS = 3
# A child's peak memory starts at its parent's, so a fresh Python starts it.
LAUNCH = "import os, sys; print(*os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2][2:3])"


def measure(*arguments: str | Path, **environment: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    started = time.perf_counter()
    command = [sys.executable, "-S", "-c", LAUNCH, sys.executable, *arguments]
    *output, peak = subprocess.check_output(command, env=os.environ | environment, text=True).splitlines()
    assert output, "the command printed no result"
    return time.perf_counter() - started, int(peak) / (2**20 if sys.platform == "darwin" else 1024)


def summary(runs: list[tuple[float, float]]) -> tuple[float, float]:
    return statistics.median(seconds for seconds, _ in runs), max(memory for _, memory in runs)


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        peer_folder = f"{scratch}/peer"
        subprocess.check_call([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", peer_folder, "actfast"])
        for write, path in ((write_bin, Path(scratch, "wrist.bin")), (write_cwa, Path(scratch, "wrist.cwa"))):
            write(path, 7)
            ours, theirs = [], []
            for _ in range(RUNS):
                ours.append(measure("-m", "actiscope_app", "analyze", path))
                theirs.append(measure(Path(__file__).with_name("peer_counts.py"), path, PYTHONPATH=peer_folder))
            (seconds, memory), (peer_seconds, peer_memory) = summary(ours), summary(theirs)
            print(
                f"{path.suffix}, 7 days, {path.stat().st_size / 1e6:.0f} MB: {seconds:.2f} s, {memory:.0f} MB; "
                f"peer {peer_seconds:.2f} s, {peer_memory:.0f} MB; {peer_seconds / seconds:.1f} times as fast"
            )
            if "--long" in sys.argv:
                write(path, 70)
                print(
                    "{}, 70 days: {:.1f} s, {:.0f} MB".format(
                        path.suffix, *measure("-m", "actiscope_app", "analyze", path)
                    )
                )
            path.unlink()
