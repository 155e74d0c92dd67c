"""Whom a study is about, and what the lab says of it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from actiscope.errors import InputError
from actiscope.recording import Details

CASE_LABELS = {
    "subject_id": "ID",
    "name": "Name",
    "birth_date": "Date of birth",
    "sex": "Sex",
    "referrer": "Referred by",
    "code": "Study code",
    "notes": "Technician's notes",
    "interpretation": "Interpretation",
}
HEADER_LABELS = {"name": "Full Name", "birth_date": "Date of Birth", "sex": "Gender"}


@dataclass(frozen=True, kw_only=True)
class Case:
    """None leaves a detail as the recording's header has it."""

    subject_id: str | None = None
    name: str | None = None
    birth_date: str | None = None
    sex: str | None = None
    referrer: str = ""
    code: str = ""
    """What a de-identified export calls the wearer."""
    notes: str = ""
    interpretation: str = ""
    free_days: tuple[int, ...] = (5, 6)
    """From 0 for Monday. A night belongs to the day on which it ends."""

    def __post_init__(self) -> None:
        if not set(self.free_days) <= set(range(7)):
            raise InputError("Free days are numbered from 0 for Monday to 6 for Sunday.")

    def completed_from(self, details: Details) -> Case:
        header = {name: details.subject.get(label, "") for name, label in HEADER_LABELS.items()}
        header["subject_id"] = details.subject_id
        return replace(self, **{name: value for name, value in header.items() if getattr(self, name) is None})  # type: ignore[arg-type]

    def applied_to(self, details: Details) -> Details:
        """Only what the study shows is kept: an address or telephone number in the header never leaves."""
        case = self.completed_from(details)
        subject = {label: value for name, label in HEADER_LABELS.items() if (value := getattr(case, name))}
        return replace(details, subject_id=case.subject_id or "", subject=subject)
