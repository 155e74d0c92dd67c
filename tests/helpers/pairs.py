"""Generated pairs of files for the tools."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from actiscope import Recording, Study
from actiscope.study.history import History
from actiscope.study.store import StudyFile
from helpers.make import at, write_awd


def psg_pair(folder, name, seed, *, late_s=0, labels=("N2", "W")):
    """Eight hours in which the wearer moves when awake. The PSG's clock is `late_s` behind."""
    random, start = np.random.default_rng(seed), at("02-02 23:00")
    is_wake = np.repeat(random.random(240) < 0.12, 4) | (np.arange(960) < random.integers(10, 60))
    counts = np.round(
        random.exponential(np.where(is_wake, 90, 8)) * (random.random(960) < np.where(is_wake, 0.9, 0.05))
    )
    write_awd(folder / f"{name}.awd", Recording(start, 30, counts), name)
    rows = (f"{start + timedelta(seconds=30 * n - late_s)},{labels[int(wake)]}" for n, wake in enumerate(is_wake))
    (folder / f"{name}-psg.csv").write_text("\n".join(["time,stage", *rows]))
    return f"{name}.awd,{name}-psg.csv"


def psg_list(folder, participants, nights=1, **options):
    rows = [
        f"P{who},{'ab'[who % 2]},{psg_pair(folder, f'P{who}-{night}', 10 * who + night, **options)}"
        for who in range(participants)
        for night in range(nights)
    ]
    (folder / "pairs.csv").write_text("\n".join(["participant,group,recording,hypnogram", *rows]))
    return folder / "pairs.csv"


def as_study(path, recording):
    StudyFile.create(path, History.begin(recording, Study()))
    return path


def noisy_reference(raw, seed, *, slope, offset, lag_s):
    """What an Actiwatch beside this raw recording might have counted, with its clock `lag_s` ahead."""
    random, sums = np.random.default_rng(seed), raw._raw["te-lindert/z"]
    counts = np.round(np.maximum(sums - offset, 0) * slope * random.lognormal(0, 0.1, len(sums)))
    counts = np.where(random.random(len(sums)) < 0.01, random.integers(0, 6, len(sums)), counts)
    return replace(raw, start=raw.start + timedelta(seconds=lag_s), counts=counts, _raw={}, channels={}, markers=None)


def write_counts(path, recording):
    rows = (f"{recording.time_of(epoch).isoformat()},{count:.0f}" for epoch, count in enumerate(recording.counts))
    path.write_text("\n".join(["time,counts", *rows]))
    return path
