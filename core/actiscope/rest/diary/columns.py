"""What the columns of a sleep log mean, from their headings."""

import re
from collections.abc import Mapping
from typing import Literal

from actiscope.night import BOUNDARY_LABELS
from actiscope.text.decoding import word_key
from actiscope.text.tables import Row

DateMeaning = Literal["evening", "morning", "bedtime"]
DATE_MEANING_LABELS: dict[DateMeaning, str] = {
    "evening": "the evening on which the night began",
    "morning": "the day of getting up",
    "bedtime": "the calendar date at bedtime",
}
ROLE_LABELS: dict[str, str] = {
    "date": "Date",
    **{str(boundary): label for boundary, label in BOUNDARY_LABELS.items()},
    "subject": "Subject ID",
    "kind": "Night or nap",
    "latency_min": "Latency (min)",
    "awakenings": "Awakenings",
    "awake_min": "Time awake (min)",
    "quality": "Quality",
    "comment": "Comment",
}

# In order of precedence, over headings without case, spaces or punctuation. A column takes one role, and
# None sets a column aside: "How long were you in bed?" must not be taken for a time.
_PATTERNS: tuple[tuple[str | None, str], ...] = (
    ("bedtime", r"^bedtime$"),
    ("lights_out", r"^lightsout$"),
    ("final_wake", r"^finalwake$"),
    ("get_up", r"^getup$"),
    (
        "subject",
        r"^(subject|participant|patient|record|study)?(id|code|number|no|nr)$|^(subject|participant|patient|pid)$",
    ),
    ("kind", r"^(type|kind|intervaltype)$"),
    ("comment", r"^(comments?|notes?|remarks?)"),
    ("latency_min", r"howlong.*fallasleep|latency|sleepdelay|^sol(min)?$"),
    ("awake_min", r"howlong.*awakenings|awakeduration|^waso"),
    ("awakenings", r"howmanytimes.*wake|^(n|no|number)?(of)?awakenings$|^nwak$"),
    ("quality", r"quality"),
    (
        None,
        r"how(long|many|much)|earlier|duration|total|^timeinbed|nap|caffein|alcohol|medic|birth|(min|minutes|hours)$",
    ),
    ("date", r"^(date|datum|night|nightof|morning|morningof|evening|eveningof)$"),
    ("date", r"^(?!.*time).*date"),
    (None, r"^(?!.*time).*date"),
    ("lights_out", r"lights?(out|off)|tr(y|ied)to(goto|fall)?a?sleep|^reststart"),
    ("get_up", r"outofbed|outbed|g[eo]tup|^(a?rise|rising)(time)?$|lights?on|^(rest|bed)end"),
    ("final_wake", r"finala?wak|^(sleep)?offset(time)?$|^w[ao]ke(up)?(time)?$|timeyouwoke|didyouwakeup$"),
    ("bedtime", r"(in|to)bed|bedtime|^bed(start)?$"),
    ("lights_out", r"^(sleep|start|starttime|(sleep)?onset(time)?)$"),
    ("get_up", r"^(end|endtime)$"),
    ("date", r"^day$"),
)


def recognise_columns(heading: Row) -> dict[str, int]:
    keys = {at: word_key(cell) for at, cell in enumerate(heading) if cell}
    columns: dict[str, int] = {}
    for role, pattern in _PATTERNS:
        matching = [at for at, key in keys.items() if re.search(pattern, key)]
        if role is None:
            keys = {at: key for at, key in keys.items() if at not in matching}
        elif matching and role not in columns:
            columns[role] = matching[0]
            del keys[matching[0]]
    return columns


def has_both_ends(columns: Mapping[str, int]) -> bool:
    return bool({"bedtime", "lights_out"} & columns.keys() and {"final_wake", "get_up"} & columns.keys())


def stated_date_meaning(heading: str) -> DateMeaning | None:
    key = word_key(heading)
    if re.search(r"morning|wake|getup|today|^end", key):
        return "morning"
    if re.search(r"evening|^night", key):
        return "evening"
    return "bedtime" if re.search(r"bed|^start|lights", key) else None
