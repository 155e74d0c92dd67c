"""A file on its way to a reader."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from actiscope.progress import Progress, no_progress
from actiscope.text.decoding import decode, read_bytes
from actiscope.text.tables import Row, is_workbook, read_sheets, split_rows
from actiscope.text.times import DateOrder

_HEAD_BYTES = 32_768


@dataclass(frozen=True)
class SourceFile:
    path: Path
    date_order: DateOrder | None = None
    progress: Progress = no_progress

    @cached_property
    def head(self) -> bytes:
        return read_bytes(self.path, _HEAD_BYTES)

    @cached_property
    def head_text(self) -> str:
        return decode(self.head)

    @cached_property
    def rows(self) -> list[Row]:
        """The file as a table; of a workbook, its longest sheet."""
        return max(read_sheets(self.path).values(), key=len)

    @cached_property
    def head_rows(self) -> list[Row]:
        """The first rows, or none if the file is not a table."""
        if is_workbook(self.head):
            return self.rows[:200] if self.path.suffix.lower() in (".xlsx", ".xls", ".ods") else []
        is_binary = len(re.findall(r"[\x01-\x08\x0e-\x19]", self.head_text)) > len(self.head_text) / 100
        return [] if is_binary else split_rows(self.head_text[: self.head_text.rfind("\n") + 1] or self.head_text)
