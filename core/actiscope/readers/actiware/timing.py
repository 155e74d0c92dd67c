"""Place the rows of the epoch table on the device's grid, and settle the order of the dates on the way."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from actiscope.arrays import Indices
from actiscope.errors import AmbiguityError, InputError
from actiscope.readers.actiware.layout import Layout, Table
from actiscope.recording import require_plausible_length
from actiscope.text.times import DATE_ORDERS, DateOrder, parse_date, parse_moment, parse_time
from actiscope.wording import counted, quoted


@dataclass(frozen=True, eq=False)
class Timing:
    start: datetime
    epoch_s: int
    order: DateOrder
    epoch_of_row: Indices
    problems: list[str]
    seconds_lost: bool = False


def time_of_day(text: str) -> int | None:
    """Also a spreadsheet's fraction of a day."""
    if (seconds := parse_time(text)) is not None and ":" in text:
        return seconds
    try:
        fraction = float(text.replace(",", "."))
    except ValueError:
        return moment.seconds if (moment := parse_moment(text)) else None
    return round(fraction * 86400) if 0 <= fraction < 1 else seconds


def read_time(date_text: str, time_text: str, order: DateOrder) -> datetime | None:
    day, seconds = parse_date(date_text, order), time_of_day(time_text)
    if day is None or seconds is None:
        return None
    return datetime.combine(day, datetime.min.time()) + timedelta(seconds=seconds)


def find_timing(layout: Layout, table: Table, wanted_order: DateOrder | None) -> Timing:
    stated_s = int(layout.number("Epoch Length") or 0)
    if not {"date", "time"} <= table.columns.keys():
        return _timing_from_header(layout, table, stated_s, wanted_order)
    dates, times = table.column("date"), table.column("time")
    seconds = {text: time_of_day(text) for text in set(times)}
    for text, line in zip(times, table.lines, strict=True):
        if seconds[text] is None:
            raise InputError(f"line {line}: {quoted(text)} is not a time.")
    of_day = np.array([seconds[text] for text in times], dtype=np.int64)
    order = _settle_order(layout, table, dates, wanted_order)
    days = {text: day.toordinal() for text in set(dates) if (day := parse_date(text, order))}
    stamps = np.array([days[text] for text in dates], dtype=np.int64) * 86400 + of_day
    epoch_s = _epoch_length(stamps, stated_s)
    seconds_lost = epoch_s < 60 and not np.any(stamps % 60) and len(stamps) > 1
    if seconds_lost:
        stamps = _restore_seconds(stamps, epoch_s)
    require_plausible_length(float(stamps.max() - stamps.min()))
    steps = np.diff(stamps)
    for wrong, fault in (
        (
            steps <= 0,
            "is not later than the one before it. The rows may have been sorted, repeated or joined",
        ),
        (steps % epoch_s != 0, f"does not lie on the {epoch_s} s epochs of the rows before it"),
    ):
        if wrong.any():
            row = int(np.argmax(wrong)) + 1
            raise InputError(f"line {table.lines[row]}: the time {dates[row]} {times[row]} {fault}.")
    problems = []
    if len(gaps := np.flatnonzero(steps > epoch_s)):
        lacking = int((stamps[-1] - stamps[0]) // epoch_s + 1 - len(stamps))
        problems.append(
            f"The epoch table has no row for {counted(lacking, 'epoch')}, first before line "
            f"{table.lines[gaps[0] + 1]}. They are treated as missing."
        )
    start = datetime.fromordinal(int(stamps[0] // 86400)) + timedelta(seconds=int(stamps[0] % 86400))
    return Timing(start, epoch_s, order, (stamps - stamps[0]) // epoch_s, problems, seconds_lost)


def _timing_from_header(layout: Layout, table: Table, epoch_s: int, wanted: DateOrder | None) -> Timing:
    date_text = layout.text("Data Collection Start Date")
    start, order = None, wanted or "dmy"
    if date_text and epoch_s > 0:
        order = _settle_order(layout, table, [date_text], wanted)
        start = read_time(date_text, layout.text("Data Collection Start Time"), order)
    if start is None:
        raise InputError("the epochs have no date and time. Export again with the Date and Time columns.")
    return Timing(start, epoch_s, order, np.arange(len(table.rows)), [])


def _settle_order(layout: Layout, table: Table, dates: list[str], wanted: DateOrder | None) -> DateOrder:
    """The order under which the dates follow each other most closely. It is not declared anywhere."""
    in_table = list(dict.fromkeys(dates))
    readable = [order for order in DATE_ORDERS if all(parse_date(text, order) for text in in_table)]
    if not readable:
        best = max(DATE_ORDERS, key=lambda order: sum(bool(parse_date(text, order)) for text in in_table))
        text = next(text for text in in_table if not parse_date(text, best))
        raise InputError(f"line {table.lines[dates.index(text)]}: {quoted(text)} is not a date.")
    others = [layout.text("Data Collection End Date")]
    if layout.statistics and "end_date" in layout.statistics.columns:
        others += layout.statistics.column("end_date")
    others = [text for text in set(others) if any(parse_date(text, order) for order in DATE_ORDERS)]

    def roughness(order: DateOrder) -> tuple[int, int, int]:
        days = [day.toordinal() for text in in_table if (day := parse_date(text, order))]
        further = [day.toordinal() for text in others if (day := parse_date(text, order))]
        spread = max(days + further) - min(days + further)
        return int(np.abs(np.diff(days)).sum()), len(others) - len(further), spread

    smoothest = min(map(roughness, readable))
    tied = [order for order in readable if roughness(order) == smoothest]
    if wanted in tied:
        return wanted
    tied = [order for order in tied if order != "ymd"] or tied  # Only a two-digit year could still be either.
    if len({parse_date(in_table[0], order) for order in tied}) > 1:
        raise AmbiguityError(
            f"the date {quoted(in_table[0])} could be day first or month first, and no other date tells which.",
            "date_order",
            tuple(tied),
        )
    return tied[0]


def _epoch_length(stamps: Indices, stated_s: int) -> int:
    distinct, repeats = np.unique(stamps, return_counts=True)
    if len(distinct) < 2:
        if stated_s > 0:
            return stated_s
        raise InputError("it has too few epochs to tell their length.")
    steps, frequency = np.unique(np.diff(distinct), return_counts=True)
    usual = int(steps[frequency.argmax()])
    if usual == 60 and (per_minute := int(np.median(repeats))) in (2, 4):
        usual //= per_minute
    if stated_s and stated_s != usual:
        raise InputError(
            f"its header gives an epoch length of {stated_s} s, but its rows are {usual} s apart. "
            "Export it from Actiware again."
        )
    return usual


def _restore_seconds(stamps: Indices, epoch_s: int) -> Indices:
    """A spreadsheet that shows only hours and minutes saves only those; the rows' order gives the rest."""
    _, first_rows, repeats = np.unique(stamps, return_index=True, return_counts=True)
    if np.any(np.diff(stamps) < 0) or repeats.max() * epoch_s > 60:
        return stamps
    within = np.arange(len(stamps)) - np.repeat(first_rows, repeats)
    within[: repeats[0]] += 60 // epoch_s - repeats[0]
    return stamps + within * epoch_s
