"""A published nine-night result table of Actiware 6.0.4."""

import csv
from datetime import datetime

import pytest


def _iso(text):
    return datetime.strptime(text, "%d-%b-%y %H:%M:%S").isoformat()


@pytest.fixture
def published(data):
    with (data / "counts/actiwatch-l.actiware-results.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("rests", ["own template", "consensus diary", "automatic"])
def test_all_nine_nights_equal_actiware(data, tmp_path, run, published, rests):
    log = tmp_path / "log.csv"
    lines = [f",{_iso(row['rest_start'])},,{_iso(row['rest_end'])}" for row in published]
    log.write_text("\n".join(["bedtime,lights_out,final_wake,get_up", *lines]))
    options = {"own template": ["--diary", log], "consensus diary": ["--diary", data / "diaries/actiwatch-l.csv"]}
    nights = run("analyze", data / "counts/actiwatch-l.awd", *options.get(rests, [])).rows
    times = {"lights_out": "rest_start", "get_up": "rest_end", "sleep_start": "sleep_start", "sleep_end": "sleep_end"}
    numbers = {
        "sol_min": "latency_min",
        "asp_min": "sleep_interval_min",
        "tst_min": "sleep_min",
        "waso_min": "wake_min",
        "efficiency_pct": "efficiency",
        "wake_bouts": "wake_bouts",
    }
    assert len(nights) == len(published) == 9
    for ours, theirs in zip(nights, published, strict=True):
        assert [ours[key] for key in times] == [_iso(theirs[key]) for key in times.values()]
        assert [float(ours[key]) for key in numbers] == [float(theirs[key]) for key in numbers.values()]


def test_the_last_night_is_doubted_for_the_watch_lay_still_for_ten_hours(data, run):
    nights = run("analyze", data / "counts/actiwatch-l.awd").rows
    assert ["possible-non-wear" in night["flags"] for night in nights] == [False] * 8 + [True]
