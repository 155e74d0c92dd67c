"""Which files of a folder are recordings, studies and sleep logs, and which belong together."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from actiscope.errors import InputError, reading
from actiscope.files import recording_stem
from actiscope.opening import is_sleep_log
from actiscope.readers import ENDINGS, file_checksum, is_recording
from actiscope.recording import Details
from actiscope.rest.diary.sheet import find_table, match_subject, subjects_in
from actiscope.study.store import SUFFIX, source_checksum
from actiscope.text.tables import read_sheets
from actiscope.wording import listed

_NEVER_RECORDINGS = (".pdf", ".png", ".svg", ".jpg", ".docx", ".md", ".json", ".toml", ".lock", ".tmp")


@dataclass(frozen=True)
class Log:
    path: Path
    subjects: tuple[str, ...]
    """The IDs in its rows, its title or the names of its sheets."""


@dataclass
class Found:
    recordings: list[Path] = field(default_factory=list)
    """With studies in the place of the recordings that they were made from."""
    logs: list[Log] = field(default_factory=list)


def find_files(paths: Sequence[Path], logs: Sequence[Path] = (), skip: Iterable[Path] = ()) -> Found:
    """Folders are searched in depth. A file that only has a recording's ending is listed too, to fail visibly."""
    found, skipped = Found(), {path.resolve() for path in skip}
    for path, is_named in _walk(logs, skipped):
        if is_named or is_sleep_log(path):
            found.logs.append(_log(path))
    for path, is_named in _walk(paths, skipped | {log.path.resolve() for log in found.logs}):
        if is_sleep_log(path):
            found.logs.append(_log(path))
        elif is_named or path.suffix.lower() in (*ENDINGS, SUFFIX) or _looks_like_recording(path):
            found.recordings.append(path)
    studies = [path for path in found.recordings if path.suffix.lower() == SUFFIX]
    found.recordings = [path for path in found.recordings if path in studies or not _has_study(path, studies)]
    return found


def log_for(path: Path, details: Details, logs: Sequence[Log]) -> Path | None:
    """By an ID inside a log; else by the ID, the file's name or its number in a log's name."""
    names = [
        name for name in (details.subject_id, recording_stem(details.source_name), recording_stem(path.name)) if name
    ]
    own = [_words(name) for name in names]
    numbers = [word for word in own[-1] if word.isdecimal()]
    for fitting in (
        [log for log in logs if match_subject(log.subjects, names)],
        [log for log in logs if any(words and _holds(_words(recording_stem(log.path.name)), words) for words in own)],
        [
            log
            for log in logs
            if numbers
            and [w for w in _words(recording_stem(log.path.name)) if w.isdecimal()] == numbers
            and len(log.subjects) < 2
            and len(numbers[0]) > 1
        ],
    ):
        if len(fitting) > 1:
            raise InputError(f"{path.name}: several sleep logs fit it: {listed([log.path.name for log in fitting])}.")
        if fitting:
            return fitting[0].path
    return None


def _walk(paths: Sequence[Path], skipped: set[Path]) -> Iterator[tuple[Path, bool]]:
    """Each file once, and whether it was named itself."""
    seen = set(skipped)
    for given in paths:
        root = given.resolve()
        for path in sorted(given.rglob("*")) if given.is_dir() else [given]:
            is_hidden = any(part.startswith((".", "~$")) for part in path.relative_to(given).parts)
            in_skipped = any(
                folder in skipped and folder != root and folder.is_relative_to(root)
                for folder in path.resolve().parents
            )
            if path.resolve() not in seen and (path == given or (path.is_file() and not is_hidden and not in_skipped)):
                seen.add(path.resolve())
                yield path, path == given


def _looks_like_recording(path: Path) -> bool:
    try:
        return path.suffix.lower() not in _NEVER_RECORDINGS and is_recording(path)
    except InputError:
        return False


def _has_study(path: Path, studies: Sequence[Path]) -> bool:
    stem = recording_stem(path.name)
    for study in (
        each
        for each in studies
        if each.parent == path.parent and re.sub(r" \(\d+\)$", "", each.stem) in (stem, re.sub(r" \(\d+\)$", "", stem))
    ):
        with suppress(InputError), reading(path):
            if source_checksum(study) == file_checksum(path):
                return True
    return False


def _log(path: Path) -> Log:
    with reading(path):
        sheets = {name: find_table(rows) for name, rows in read_sheets(path).items()}
    subjects = [*sheets] if len(sheets) > 1 else []
    for sheet in sheets.values():
        known = subjects_in(sheet, sheet.columns)
        numbers_rows = sheet.layout != "wide" and known == [str(n + 1) for n in range(len(sheet.rows))]
        subjects += [sheet.stated_subject or ""] if numbers_rows or not known else known
    return Log(path, tuple(filter(None, subjects)))


def _words(name: str) -> list[str]:
    """So that S01 is s-1, and is not S011."""
    return [word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", name.lower())]


def _holds(words: list[str], part: list[str]) -> bool:
    return any(words[at : at + len(part)] == part for at in range(len(words)))
