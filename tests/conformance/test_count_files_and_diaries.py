"""Real count files and real sleep logs."""

from datetime import datetime

import numpy as np
import pytest

from actiscope import Recording, analyze, propose_study, read_recording
from helpers.make import sleeper


def test_every_awd_file_has_the_counts_and_markers_of_its_lines(data):
    paths = sorted(path for path in (data / "counts").iterdir() if path.suffix.lower() == ".awd")
    assert len(paths) == 13
    for path in paths:
        lines = [line for line in path.read_text("latin-1").split("\n") if line.strip()][7:]
        recording = read_recording(path)
        assert recording.counts.tolist() == [int(line.split()[0]) for line in lines], path.name
        assert recording.markers.tolist() == ["M" in line for line in lines], path.name
        assert recording.problems == ()


@pytest.mark.parametrize(
    ("name", "start", "epoch_s", "channel", "third_value"),
    [
        ("test_sample_awlp.AWD", "1997-04-22 09:38", 60, "light", 345.1),
        ("test_sample_aw7.AWD", "2009-11-17 19:30", 15, "light", 0),
        ("test_sample_awt.AWD", "2001-01-30 18:11", 60, "temperature", 32.23),
        ("test_sample_aws.AWD", "1999-01-14 15:07", 60, "sound", 46),
    ],
)
def test_an_awd_files_second_column_follows_its_model(data, name, start, epoch_s, channel, third_value):
    recording = read_recording(data / "counts" / name)
    assert (recording.start, recording.epoch_s) == (datetime.fromisoformat(start), epoch_s)
    assert recording.channels[channel][2] == third_value


@pytest.mark.parametrize(
    ("name", "scale", "separator", "first_line", "column"),
    [
        ("counts/ActiGraph61.csv", "actigraph", ",", 10, 0),
        ("counts/ActiGraph13.csv", "actigraph", ",", 10, 0),
        ("counts/ActiGraph13_timestamps_headers.csv", "actigraph", ",", 10, "axis1"),
        ("actilife/GT3XPlus-RawData-Day01-10sec60sec.csv", "actigraph", ",", 0, "axis1"),
        ("counts/acttrust-201.txt", "acttrust", ";", 0, "pim"),
        ("counts/acttrust-221.txt", "acttrust", ";", 0, "pim"),
        ("counts/test_sample_atr.txt", "acttrust", ";", 0, "pim"),
    ],
)
def test_another_makers_table_has_the_counts_of_its_column_and_its_own_scale(
    data, name, scale, separator, first_line, column
):
    rows = [
        line.replace(" ", "").lower().split(separator)
        for line in (data / name).read_text("latin-1").splitlines()[first_line:]
        if line
    ]
    if isinstance(column, str):
        at = next(at for at, row in enumerate(rows) if column in row and len(row) > 1)
        rows, column = rows[at + 1 :], rows[at].index(column)
    recording = read_recording(data / name)
    assert (recording.counts.tolist(), recording.details.count_scale) == ([float(row[column]) for row in rows], scale)


def test_an_actical_export_gives_its_counts_and_not_its_intensity(data):
    recording = read_recording(data / "counts/Actical.csv")
    assert (recording.start, recording.counts[:2].tolist()) == (datetime(2021, 5, 13), [250, 361])
    assert (recording.channels["steps"][:2].tolist(), len(recording.markers)) == ([12, 50], 501)


def test_rest_is_found_on_a_scale_ten_times_an_actiwatchs(data):
    errors = []
    for number in (201, 214, 221):
        recording = read_recording(data / f"counts/acttrust-{number}.txt")
        found = propose_study(recording).nights
        logged = propose_study(
            recording, diary=data / f"diaries/redcap-{number}.csv", rest="diary", timezone="Europe/Berlin"
        )
        errors += [
            min(abs(f.lights_out - n.lights_out) + abs(f.get_up - n.get_up) for f in found).total_seconds() / 120
            for n in logged.nights
        ]
    assert len(errors) == 21
    assert np.median(errors) < 30


def test_type_start_end_rows_in_an_ods_sheet(data):
    recording = read_recording(data / "counts/example_01.AWD")
    study = propose_study(recording, diary=data / "diaries/example_01_sleepdiary.ods", rest="diary")
    assert [night.kind for night in study.nights] == ["nap", "main"] * 10
    assert study.nights[5].lights_out == datetime(1918, 1, 27, 0, 0)
    assert [(span.kind, span.end) for span in study.spans] == [
        ("off-wrist", datetime(1918, 1, 28, 12, 30)),
        ("off-wrist", datetime(1918, 2, 1, 21, 33)),
    ]


@pytest.mark.parametrize(
    ("number", "start", "lights_out", "answers"),
    [
        (201, "2023-08-14 12:00", "2023-08-14 23:00", (10, 1, 15)),
        (214, "2023-09-25 12:00", "2023-09-25 22:35", (5, 2, 10)),
        (221, "2023-10-23 12:00", "2023-10-23 23:45", (10, 2, 2)),
    ],
)
def test_redcap_exports(data, number, start, lights_out, answers):
    recording = sleeper([], datetime.fromisoformat(start), days=7)
    study = propose_study(recording, diary=data / f"diaries/redcap-{number}.csv", rest="diary")
    first = analyze(recording, study).nights[0]
    assert len(study.nights) == 7
    assert first.night.lights_out == datetime.fromisoformat(lights_out)
    assert (first.diary.latency_min, first.diary.awakenings, first.diary.awake_min) == answers
    assert first.diary.quality in tuple("12345")


def test_a_real_diary_and_its_real_counts_agree_after_the_clocks_went_back(data):
    """The ActTrust of participant 221 ran through the October change; its column PIM stands in for counts."""
    lines = (data / "counts/acttrust-221.txt").read_text("latin-1").splitlines()
    heading, *rows = (
        line.split(";") for line in lines[next(n for n, line in enumerate(lines) if "DATE/TIME" in line) :]
    )
    counts = np.array([row[heading.index("PIM")] for row in rows], dtype=float)
    recording = Recording(datetime.strptime(rows[0][0], "%d/%m/%Y %H:%M:%S"), 60, counts // 10)
    diary = data / "diaries/redcap-221.csv"
    plain, zoned = (
        propose_study(recording, diary=diary, timezone=zone, rest="diary") for zone in (None, "Europe/Berlin")
    )
    assert (zoned.nights[0], zoned.nights[-1].get_up) == (plain.nights[0], datetime(2023, 10, 30, 8, 45))

    def counts_after_getting_up(study):
        return recording.counts[recording.epochs_between(study.nights[5].get_up, recording.end)][:30].sum()

    assert counts_after_getting_up(plain) < counts_after_getting_up(zoned) / 3
    assert "clock-change" in analyze(recording, zoned).nights[5].flags
    assert any("set the time zone" in problem for problem in analyze(recording, plain).problems)
