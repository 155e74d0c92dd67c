from datetime import date, timedelta

import pytest

from actiscope import InputError, Night, Span, Study, analyze, propose_study
from actiscope.study.night_edits import NightEditor
from actiscope.study.span_edits import add_span
from helpers.make import WEEK, at, sleeper

NIGHT = Night(at("02-02 22:30"), at("02-03 06:30"), bedtime=at("02-02 22:00"), final_wake=at("02-03 06:15"))
NAP = Night(at("02-03 09:00"), at("02-03 10:00"), kind="nap")


def editor_for(recording, study):
    analysis = analyze(recording, study)
    return NightEditor(analysis.recording, analysis.clock, study)


EDITOR = editor_for(sleeper(WEEK), Study(nights=(NIGHT, NAP)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("23:15", "02-02 23:15"),
        ("2315", "02-02 23:15"),
        ("11:15 pm", "02-02 23:15"),
        ("00:30", "02-03 00:30"),
        ("24:10", "02-03 00:10"),
        ("3/2/2026 1:00", "02-03 01:00"),
    ],
)
def test_a_typed_time_lands_on_the_right_day(text, expected):
    night = EDITOR.typed(NIGHT, "lights_out", text)
    assert (night.lights_out, night.status) == (at(expected), "edited")


@pytest.mark.parametrize(
    ("boundary", "text", "reason"),
    [
        ("lights_out", "21:00", r"Lights out \(21:00\) must come after bedtime \(22:00\)"),
        ("bedtime", "22:45", r"Bedtime \(22:45\) must come before lights out \(22:30\)"),
        ("get_up", "6:00", r"Get up \(06:00\) must come after final wake \(06:15\)"),
        ("final_wake", "22:00", r"Final wake \(22:00\) must come after lights out"),
        ("get_up", "9:30", "overlap the nap from Tue 3 Feb 09:00"),
        ("bedtime", "10:15", "20 h 15 min long. Type an evening time as"),
        ("get_up", "", "cannot be empty"),
        ("get_up", "soon", '"soon" is not a time'),
    ],
)
def test_an_impossible_time_is_refused_with_the_reason(boundary, text, reason):
    with pytest.raises(InputError, match=reason):
        EDITOR.typed(NIGHT, boundary, text)


def test_bedtime_and_final_wake_can_be_emptied():
    assert EDITOR.typed(NIGHT, "final_wake", " ").final_wake is None


def test_a_log_can_be_typed_from_left_to_right_over_automatic_limits():
    recording = sleeper(WEEK)
    study = propose_study(recording)
    night, times = study.nights[0], {"bedtime": "23:00", "lights_out": "23:10", "final_wake": "7:00", "get_up": "7:05"}
    for boundary, text in times.items():
        night = editor_for(recording, Study(nights=(night,))).typed(night, boundary, text)
    assert [f"{getattr(night, boundary):%H:%M}" for boundary in times] == ["23:00", "23:10", "07:00", "07:05"]


def test_a_moved_handle_snaps_pushes_its_outer_neighbour_and_stops_at_the_next_interval():
    early = EDITOR.moved(NIGHT, "lights_out", at("02-02 21:40:40"))
    assert (early.lights_out, early.bedtime) == (at("02-02 21:41"), None)
    assert EDITOR.moved(NIGHT, "get_up", at("02-03 06:00")).final_wake == at("02-03 06:00")
    assert EDITOR.moved(NIGHT, "get_up", at("02-03 11:00")).get_up == NAP.lights_out
    assert EDITOR.moved(NIGHT, "lights_out", at("02-03 11:00")).lights_out == NIGHT.final_wake - timedelta(minutes=1)
    assert EDITOR.moved(NIGHT, "bedtime", at("02-01 11:00")).bedtime == EDITOR.recording.start


def test_a_new_night_is_dated_by_its_evening_and_a_nap_by_its_day():
    assert EDITOR.free_evenings() == [date(2026, 2, day) for day in range(3, 7)]
    assert EDITOR.entered(date(2026, 2, 3), "0030", "830", "main").lights_out == at("02-04 00:30")
    assert EDITOR.entered(date(2026, 2, 3), "8:00", "15:00", "main").get_up == at("02-04 15:00")
    assert EDITOR.entered(date(2026, 2, 4), "11:00", "12:00", "nap").lights_out == at("02-04 11:00")
    assert EDITOR.typed_limits(date(2026, 2, 4), "18:00", "9:00") == (at("02-04 18:00"), at("02-05 09:00"))
    with pytest.raises(InputError, match="no recorded epoch"):
        EDITOR.entered(date(2026, 3, 3), "23:00", "7:00", "main")


def test_typing_into_the_repeated_and_the_skipped_hour():
    autumn = Night(at("10-24 23:00"), at("10-25 07:00"))
    editor = editor_for(sleeper([], at("10-24 12:00"), 2), Study(nights=(autumn,), timezone="Europe/Paris"))
    first, second = (editor.typed(autumn, "get_up", text).get_up for text in ("02:30", "02:30 (2nd)"))
    assert (first, second, editor.clock.text(second)) == (at("10-25 02:30"), at("10-25 03:30"), "02:30 (2nd)")
    spring = Night(at("03-28 23:00"), at("03-29 07:00"))
    with pytest.raises(InputError, match="There was no 02:30"):
        editor_for(sleeper([], at("03-28 12:00"), 2), Study(nights=(spring,), timezone="Europe/Paris")).typed(
            spring, "get_up", "2:30"
        )


def test_forcing_wake_over_forced_sleep_splits_it():
    study = add_span(Study(), Span("forced-sleep", at("02-03 01:00"), at("02-03 04:00")))
    spans = add_span(study, Span("forced-wake", at("02-03 02:00"), at("02-03 03:00"))).spans
    assert [(span.kind, span.start.hour, span.end.hour) for span in spans] == [
        ("forced-sleep", 1, 2),
        ("forced-wake", 2, 3),
        ("forced-sleep", 3, 4),
    ]
