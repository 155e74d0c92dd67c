"""Actiscope's own exports look like recordings and sleep logs, and must not come back as either."""

import zipfile
from contextlib import suppress
from pathlib import Path

from actiscope.errors import InputError, reading
from actiscope.files import recording_stem
from actiscope.readers.source import SourceFile
from actiscope.reports import audit_trail

STATE_FILE = ".actiscope-batch.json"
"""Marks a folder of a batch's results."""

_HEADINGS = (
    {"night", "sleep_start", "tst_min", "in_means"},
    {"time", "score", "wear", "interval"},
    {"measure", "unit"},
    {"file", "error"},
    {"file", "valid_nights"},
    {"Interval Type", "Interval#", "Label"},
    {"Night", "Agreement"},
    set(audit_trail.HEADING),
)
_COPY_ENDINGS = ("-actiware", "-awd")


def is_own_table(path: Path) -> bool:
    with suppress(InputError, zipfile.BadZipFile, KeyError), reading(path):
        if path.suffix.lower() == ".xlsx":
            with zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as listing:
                sheets = listing.read(65_536)
            return all(f'name="{name}"'.encode() in sheets for name in ("nights", "epochs", "definitions"))
        if path.suffix.lower() == ".csv" and not (source := SourceFile(path)).is_workbook:
            return any(heading <= set(row) for row in source.head_rows[:1] for heading in _HEADINGS)
    return False


def without_copies(recordings: list[Path]) -> list[Path]:
    """Not those that were exported from another of them, under the name that Actiscope suggests."""
    stems = {path: recording_stem(path.name) for path in recordings}
    copies = {stem + ending for stem in stems.values() for ending in _COPY_ENDINGS}
    return [path for path, stem in stems.items() if stem not in copies]
