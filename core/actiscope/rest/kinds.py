"""Tell main rest intervals from naps where their source does not."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from actiscope.night import Night, midpoint

_LONGEST_NAP = timedelta(hours=3)
_DAYTIME_HOURS = range(9, 21)


def day_of(night: Night, day_start_minute: int) -> date:
    """As in Actiware, a rest interval belongs to the day that holds its midpoint."""
    return (midpoint(night) - timedelta(minutes=day_start_minute)).date()


def is_daytime_nap(night: Night) -> bool:
    return night.get_up - night.lights_out <= _LONGEST_NAP and midpoint(night).hour in _DAYTIME_HOURS


def classify(nights: Iterable[Night], day_start_minute: int) -> list[Night]:
    """Each day's longest interval is its main one, unless it is a short one by day. Stated naps stay naps."""
    nights = sorted(nights, key=lambda night: night.lights_out)
    longest: dict[date, Night] = {}
    for night in sorted(nights, key=lambda night: night.lights_out - night.get_up):
        if night.kind == "main" and not is_daytime_nap(night):
            longest.setdefault(day_of(night, day_start_minute), night)
    main = set(longest.values())
    return [night if night in main else replace(night, kind="nap") for night in nights]
