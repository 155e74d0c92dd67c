"""Recordings from files. The format is found by content, never by the file's name."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from actiscope.counts.convert import convert_signal, count_and_average, why_no_counts
from actiscope.counts.signal import RawSignal
from actiscope.errors import InputError, reading
from actiscope.progress import Progress, no_progress, part_of
from actiscope.readers import actiware, awd, geneactiv, unsupported
from actiscope.readers.source import SourceFile
from actiscope.recording import Recording
from actiscope.text.times import DateOrder


@dataclass(frozen=True)
class _Format:
    recognises: Callable[[SourceFile], bool]
    read: Callable[[SourceFile], Recording | RawSignal]


_FORMATS = (
    _Format(geneactiv.recognises, geneactiv.read),
    _Format(actiware.recognises, actiware.read),
    _Format(awd.recognises, awd.read),
)


def read_recording(
    path: str | os.PathLike[str], *, date_order: DateOrder | None = None, progress: Progress = no_progress
) -> Recording:
    """Read a GENEActiv .bin, an Actiwatch .awd or an Actiware export. Raw acceleration becomes 15 s counts.

    Args:
        date_order: "dmy", "mdy" or "ymd", used only if the file leaves the order open.
        progress: Called with the finished fraction. An exception raised in it stops the reading.

    Raises:
        InputError: The file cannot be used; the message names it and the cause.
    """
    path = Path(path)
    with reading(path):
        content = _open(SourceFile(path, date_order, part_of(progress, 0, 0.15)))
        if isinstance(content, RawSignal):
            content = convert_signal(content, part_of(progress, 0.15, 0.9))
        checksum = file_checksum(path, part_of(progress, 0.9, 1))
    return replace(content, details=replace(content.details, source_name=path.name, source_sha256=checksum))


def is_recording(path: Path) -> bool:
    with reading(path):
        source = SourceFile(path)
        return any(candidate.recognises(source) for candidate in _FORMATS)


def describe_file(path: Path, date_order: DateOrder | None = None) -> dict[str, Any]:
    """What `actiscope info` prints. A raw file that cannot give counts is described all the same."""
    with reading(path):
        content = _open(SourceFile(path, date_order))
        if isinstance(content, Recording):
            return describe_recording(content)
        samples, mean_g = count_and_average(content)
        reason = why_no_counts(content)
        description = (
            {
                "format": content.details.format,
                "device": content.details.device,
                "problems": [*content.problems, f"It cannot give counts: {reason}"],
            }
            if reason
            else describe_recording(convert_signal(content))
        )

    def stamp(seconds: float) -> str:
        time = content.origin + timedelta(milliseconds=round(seconds * 1000))
        return time.isoformat(timespec="milliseconds" if time.microsecond else "seconds")

    return description | {
        "start": stamp(content.first_second),
        "end": stamp(content.last_second),
        "rate_hz": round(content.rate_hz, 4),
        "samples": samples,
        "mean_g": [round(mean, 6) for mean in mean_g],
    }


def describe_recording(recording: Recording) -> dict[str, Any]:
    return {
        "format": recording.details.format,
        "device": recording.details.device,
        "start": recording.start.isoformat(),
        "end": recording.end.isoformat(),
        "utc_offset_min": recording.details.utc_offset_min,
        "epoch_s": recording.epoch_s,
        "epochs": len(recording),
        "channels": list(recording.channels),
        "problems": list(recording.problems),
    }


def file_checksum(path: Path, progress: Progress = no_progress) -> str:
    digest, size = hashlib.sha256(), max(path.stat().st_size, 1)
    with path.open("rb") as file:
        while chunk := file.read(1 << 23):
            digest.update(chunk)
            progress(min(file.tell() / size, 1))
    return digest.hexdigest()


def _open(source: SourceFile) -> Recording | RawSignal:
    if not source.head.strip(b" \t\r\n\xef\xbb\xbf"):
        raise InputError("the file is empty.")
    for candidate in _FORMATS:
        if candidate.recognises(source):
            return candidate.read(source)
    raise InputError(unsupported.explain(source))
