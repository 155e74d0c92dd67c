"""Dates and times as people type them and programs print them."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
DATE_ORDER_LABELS: dict[DateOrder, str] = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
}

TICKS_PER_SECOND = 10**7
TICKS_AT_1970 = 62_135_596_800 * TICKS_PER_SECOND

_MONTH_NAMES = (
    "jan jän ene gen",
    "feb fév fev",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai maj mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec déc dez dic",
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*", re.IGNORECASE)
_TIME = re.compile(
    r"(?:(?P<hour>\d{1,2})(?:\s*[:.hu]\s*(?P<minute>\d{2})(?:[:.](?P<second>\d{2})(?:[.,:]\d+)?)?)?"
    r"|(?P<digits>\d{3,4}))\s*(?:(?P<half>[ap])\.?\s?(?:m\.?)?|h|hrs?|uhr|uur)?"
)
_TIME_WORDS = {"midnight": 0, "12 midnight": 0, "noon": 43200, "12 noon": 43200, "midday": 43200}
_OFFSET = re.compile(r"(?<=[\dm])\s*(?:z|utc|gmt|(?:utc|gmt)?(?P<sign>[+-])(?P<h>\d{2})(?::?(?P<m>\d{2}))?)$")
_DATE_THEN_TIME = re.compile(
    r"(?P<date>\d{1,4}[-./]\s?\w+\.?[-./]\s?\d{1,4}|\d{8}|\d{1,2}\w{0,2}\.? \w+\.?,? \d{2,4}"
    r"|[^\W\d]+\.? \d{1,2}\w{0,2},? \d{2,4})(?:(?:t|,? +(?:at )?)(?P<time>.+))?"
)
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
# A time without a date comes out of a spreadsheet on its day zero, and 24:00 on the next.
_DATES_OF_BARE_TIMES = ("1899-12-30", "1899-12-31", "1900-01-01", "1904-01-01", "1904-01-02")


@dataclass(frozen=True)
class Moment:
    """A cell that holds a time, a date or both. The date stays text until its order is known."""

    date_text: str | None
    seconds: int | None
    utc_offset: timedelta | None = None


def parse_time(text: str) -> int | None:
    """Seconds after midnight for 23:15, 2315, 23.15, 23h15, 11:15 pm and the like. 24:01 is 86,460."""
    text = " ".join(text.lower().split())
    if text in _TIME_WORDS:
        return _TIME_WORDS[text]
    if not (match := _TIME.fullmatch(text)):
        return None
    if match["digits"]:
        hour, minute = divmod(int(match["digits"]), 100)
    else:
        hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = int(match["second"] or 0)
    if match["half"]:
        if (hour > 12 and match["half"] == "a") or (hour == 0 and match["half"] == "p") or hour > 23:
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if hour > 24 or minute > 59 or second > 59:
        return None
    return hour * 3600 + minute * 60 + second


def parse_date(text: str, order: DateOrder) -> date | None:
    """A date whose numbers come in `order`. A four-digit year in front or a month's name overrides it."""
    text = _WEEKDAY.sub("", text.strip().lower())
    text = re.sub(r"[t ]00:00(:00)?(\.0+)?z?$", "", text)
    if re.fullmatch(r"[2-7]\d{4}", text):
        return _SPREADSHEET_DAY_ZERO + timedelta(days=int(text))
    if re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.split(r"[-./,\s]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text).strip("."))
    if len(parts) != 3:
        return None
    if named := [index for index, part in enumerate(parts) if not part.isdecimal()]:
        if len(named) > 1 or not (month := _month_number(parts[named[0]])):
            return None
        parts[named[0]] = str(month)
        order = "mdy" if named[0] == 0 else "dmy"
    if len(parts[0]) == 4:
        order = "ymd"
    year, month_text, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2 or len(month_text) > 2:
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return date(full_year, int(month_text), int(day)) if 1800 <= full_year <= 2200 else None
    except ValueError:
        return None


def parse_moment(text: str) -> Moment | None:
    """A time, a date, or a date and a time; also a spreadsheet's fraction of a day or serial number."""
    text = _WEEKDAY.sub("", " ".join(text.lower().split()))
    # This comes first because "0.30" is half past midnight as many Europeans write it, not 0.3 of a day.
    if (clock_time := parse_time(text)) is not None:
        return Moment(None, clock_time)
    if serial := re.fullmatch(r"(?P<day>0|[2-7]\d{4})[.,](?P<fraction>\d+)", text):
        seconds = round(float(f"0.{serial['fraction']}") * 1440) * 60
        return Moment(None if serial["day"] == "0" else serial["day"], seconds)
    if not (match := _DATE_THEN_TIME.fullmatch(text)):
        return Moment(text, None) if re.fullmatch(r"[2-7]\d{4}", text) else None
    dateless = match["date"] in _DATES_OF_BARE_TIMES
    if not match["time"]:
        return Moment(None, 0) if dateless else Moment(match["date"], None)
    time_text, utc_offset = match["time"], None
    if zone := _OFFSET.search(time_text):
        utc_offset = timedelta(hours=int(zone["h"] or 0), minutes=int(zone["m"] or 0))
        time_text, utc_offset = time_text[: zone.start()], -utc_offset if zone["sign"] == "-" else utc_offset
    if (clock_time := parse_time(time_text)) is None:
        return None
    return Moment(None if dateless else match["date"], clock_time, utc_offset)


def parse_utc_offset(text: str) -> int | None:
    """Minutes east of UTC from "+01:00" or "GMT -04"."""
    if not (match := re.fullmatch(r"(?:gmt|utc)?\s*([+-]?)\s*(\d{1,2})(?::(\d{2}))?(?::00)?", text.strip().lower())):
        return None
    minutes = int(match[2]) * 60 + int(match[3] or 0)
    return None if minutes > 14 * 60 else -minutes if match[1] == "-" else minutes


def from_ticks(text: str) -> datetime | None:
    """ActiGraph counts 100 ns from the year 1. It writes 0 for no time."""
    seconds = (int(text) - TICKS_AT_1970) / TICKS_PER_SECOND if text.isdecimal() and len(text) < 25 else -1
    return datetime(1970, 1, 1) + timedelta(seconds=seconds) if 0 < seconds < 1e10 else None


def _month_number(name: str) -> int | None:
    return next((n for n, names in enumerate(_MONTH_NAMES, 1) if name.startswith(tuple(names.split()))), None)
