"""The words and figures that the window and the PDF both show."""

import math

from actiscope.analysis import TIME_COLUMNS, Analysis, NightResult
from actiscope.counts.te_lindert import CONVERSION_LABELS
from actiscope.epochs import is_converted
from actiscope.measures.nightly import NIGHT_MEASURES
from actiscope.measures.printing import print_decimal, print_measure
from actiscope.presets import matching_preset
from actiscope.settings import Settings, threshold_name
from actiscope.wording import counted, day_text, duration_text


def night_name(result: NightResult) -> str:
    return day_text(result.date) + (" (nap)" if result.night.kind == "nap" else "")


def cell_text(analysis: Analysis, result: NightResult, column: str) -> str:
    """A time or measure of one night, by its name in the nights table."""
    if column in TIME_COLUMNS:
        return analysis.clock.text(result.time(column))
    return print_measure(NIGHT_MEASURES[column], result.measures[column])


def mean_and_sd(analysis: Analysis, column: str) -> tuple[str, str]:
    summary = analysis.summary[column]
    if column not in TIME_COLUMNS:
        return print_decimal(summary.mean), print_decimal(summary.sd)
    return clock_text(summary.mean), "" if math.isnan(summary.sd) else f"{summary.sd / 60:.0f} min"


def clock_text(seconds: float) -> str:
    if math.isnan(seconds):
        return ""
    hours, minutes = divmod(round(seconds / 60) % 1440, 60)
    return f"{hours:02d}:{minutes:02d}"


def hours_and_minutes(minutes: float) -> str:
    return "" if math.isnan(minutes) else "{}:{:02d}".format(*divmod(math.floor(minutes + 0.5), 60))


def describe_onset(settings: Settings) -> str:
    return {
        "immobile": f"the first {settings.onset_minutes:g} immobile minutes",
        "sleep": f"the first {settings.onset_minutes:g} minutes of consecutive sleep",
        "none": "lights out",
    }[settings.onset]


def describe_end(settings: Settings) -> str:
    if settings.end_rule == "final-wake":
        return "the log's final wake, or get up without one"
    return {
        "immobile": f"the last {settings.end_minutes:g} immobile minutes, by Actiware's rule",
        "sleep": f"the last {settings.end_minutes:g} minutes of consecutive sleep",
        "none": "get up",
    }[settings.onset]


def describe_settings(analysis: Analysis) -> dict[str, str]:
    settings = analysis.study.settings
    preset = matching_preset(settings, analysis.recording.epoch_s)
    lines = {
        "Preset": preset.title if preset else "Custom settings",
        "Scoring": f"Actiwatch algorithm on {analysis.recording.epoch_s} s epochs",
        "Wake threshold": f"{round(analysis.threshold, 2):g} ({threshold_name(settings.threshold)})",
        "Sleep start": describe_onset(settings),
        "Sleep end": describe_end(settings),
        "Valid night": f"at least {settings.valid_night_pct:g}% of the rest interval with data",
        "Valid day": f"at least {settings.valid_day_hours:g} hours with data",
    }
    if is_converted(analysis.recording):
        lines["Counts"] = f"from raw acceleration ({CONVERSION_LABELS[settings.conversion]})"
    return lines


def describe_clock(analysis: Analysis) -> str:
    if analysis.clock.zone:
        return analysis.clock.zone.key
    if (offset := analysis.recording.details.utc_offset_min) is None:
        return "Device clock"
    return f"Device clock, UTC{utc_offset_text(offset)}"


def utc_offset_text(minutes: int) -> str:
    return "{}{:02d}:{:02d}".format("-" if minutes < 0 else "+", *divmod(abs(minutes), 60))


def describe_period(analysis: Analysis) -> str:
    first, last = (analysis.clock.face(time) for time in (analysis.recording.start, analysis.recording.end))
    return f"{day_text(first, year=first.year != last.year)} – {day_text(last, year=True)}"


def describe_wear(analysis: Analysis) -> str:
    scored = analysis.scored
    lost = {"off-wrist": scored.off_wrist, "excluded": scored.excluded, "missing": scored.missing}
    parts = [
        f"{duration_text(int(flags.sum()) * scored.epoch_min)} {name}" for name, flags in lost.items() if flags.any()
    ]
    return ", ".join([f"{analysis.valid_days} of {counted(len(analysis.days), 'day')} valid", *parts])


def describe_nights(analysis: Analysis) -> str:
    main = [result for result in analysis.nights if result.night.kind == "main"]
    naps = len(analysis.nights) - len(main)
    text = f"{sum(result.in_means for result in main)} of {counted(len(main), 'night')} in the means"
    return f"{text}, {counted(naps, 'nap')}" if naps else text


def unreviewed(analysis: Analysis) -> int:
    return sum(result.night.status == "proposed" for result in analysis.nights)
