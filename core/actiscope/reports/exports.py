"""Every kind of export, for the command line and the window alike."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from actiscope.analysis import Analysis
from actiscope.errors import StorageError
from actiscope.files import same_file, write_file
from actiscope.measures.intervals import available_columns
from actiscope.progress import Progress, no_progress
from actiscope.reports.actiware import TimeStyle, actiware_file
from actiscope.reports.audit_trail import HEADING, audit_rows
from actiscope.reports.awd import awd_file
from actiscope.reports.tables import as_csv, epoch_rows, inert, night_rows, statistics_rows
from actiscope.study.history import History
from actiscope.study.store import is_study_file


@dataclass(frozen=True)
class ExportRequest:
    analysis: Analysis
    history: History
    time_style: TimeStyle = field(default_factory=TimeStyle)
    for_spreadsheet: bool = False
    """Excel reads UTF-8 only after a byte-order mark, which scripts do not expect."""


@dataclass(frozen=True)
class ExportKind:
    title: str
    suffix: str
    render: Callable[[ExportRequest], tuple[bytes, list[str]]]


def csv_content(rows: Iterable[Sequence[str]], *, for_spreadsheet: bool) -> bytes:
    text = as_csv(rows)
    return text.encode("utf-8-sig" if for_spreadsheet and not text.isascii() else "utf-8")


def _table(
    rows: Callable[[ExportRequest], Iterable[Sequence[str]]],
) -> Callable[[ExportRequest], tuple[bytes, list[str]]]:
    return lambda request: (csv_content(rows(request), for_spreadsheet=request.for_spreadsheet), [])


def _pdf(request: ExportRequest) -> tuple[bytes, list[str]]:
    from actiscope.reports.pdf import pdf_file  # ReportLab is slow to import.

    return pdf_file(request.analysis)


EXPORTS = {
    "pdf": ExportKind("Report", ".pdf", _pdf),
    "nights": ExportKind("Nights", ".csv", _table(lambda r: night_rows(r.analysis))),
    "epochs": ExportKind("Epochs", ".csv", _table(lambda r: epoch_rows(r.analysis))),
    "statistics": ExportKind(
        "Statistics",
        ".csv",
        _table(lambda r: statistics_rows(r.analysis, available_columns(r.analysis.scored))),
    ),
    "audit": ExportKind(
        "Audit trail",
        ".csv",
        _table(lambda r: [HEADING, *([*map(inert, row)] for row in audit_rows(r.history))]),
    ),
    "actiware": ExportKind("Actiware export", ".csv", lambda r: (actiware_file(r.analysis, r.time_style), [])),
    "awd": ExportKind("Actiwatch file", ".awd", lambda r: awd_file(r.analysis)),
}


def export(
    kind: str, request: ExportRequest, path: Path, inputs: Iterable[Path] = (), progress: Progress = no_progress
) -> list[str]:
    """Write one export, whole or not at all. Returns warnings about it."""
    require_expendable(path, inputs)
    content, warnings = EXPORTS[kind].render(request)
    progress(0.9)  # the last chance to cancel
    write_file(path, content)
    return warnings


def require_expendable(path: Path, inputs: Iterable[Path]) -> None:
    if any(same_file(path, each) for each in inputs):
        raise StorageError(f"{path} is one of the files being read, and is never overwritten. Choose another name.")
    if path.is_file() and is_study_file(path):
        raise StorageError(
            f"{path} is a study, which may hold someone's work. Choose another name, or delete it first."
        )
