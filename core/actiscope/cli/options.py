"""The options that say how to analyse a file, and the study that they describe."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from actiscope.counts.te_lindert import SLOPES
from actiscope.epochs import is_converted, possible_epoch_lengths
from actiscope.errors import InputError, reading
from actiscope.opening import read_diary
from actiscope.presets import SHIPPED, find_preset
from actiscope.readers import read_recording
from actiscope.recording import Recording
from actiscope.rest.diary import DiaryOptions
from actiscope.rest.diary.columns import DATE_MEANING_LABELS, ROLE_LABELS
from actiscope.rest.protocol import Protocol, read_protocol
from actiscope.settings import EPOCH_LENGTHS, EndRule, Onset, Settings, parse_threshold
from actiscope.study.history import History
from actiscope.study.model import Study
from actiscope.study.proposals import (
    RestSource,
    apply_protocol,
    attach_diary,
    blank_study,
    propose_nights,
    set_timezone,
)
from actiscope.study.store import is_study_file, load_history
from actiscope.text.times import DATE_ORDERS
from actiscope.wording import listed, quoted

_SETTINGS = ("onset", "onset_minutes", "end_rule", "end_minutes", "epoch_s", "conversion", "valid_night_pct")


def add_file(parser: argparse.ArgumentParser, what: str = "a recording or a study") -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=what)
    parser.add_argument("--date-order", choices=DATE_ORDERS, help="for a file whose dates are ambiguous")


def add_analysis_options(parser: argparse.ArgumentParser) -> None:
    nights = parser.add_argument_group("nights").add_argument
    nights("--diary", type=Path, metavar="FILE", help="a sleep log")
    nights(
        "--rest",
        choices=get_args(RestSource),
        help="where rest intervals come from (default: the first that exists)",
    )
    nights(
        "--protocol",
        metavar="FILE",
        help="choose among marker, diary, light and activity: 'default' or a .toml",
    )
    nights("--timezone", metavar="ZONE", help="IANA zone in which the log was kept and times are shown")
    nights("--subject", metavar="ID", help="whose rows to take from a log of many subjects")
    nights(
        "--diary-dates",
        choices=[*DATE_MEANING_LABELS],
        help="what a log's dates mean, if the recording cannot tell",
    )
    nights(
        "--diary-columns",
        metavar="ROLE=HEADING,...",
        help=f"for an unknown layout; roles: {', '.join(ROLE_LABELS)}",
    )
    nights(
        "--skip-faulty-rows",
        action="store_true",
        help="leave out log rows that cannot be used, with a warning",
    )
    nights("--analysis", metavar="NAME", help="which of a study's analyses (default: the one last edited)")
    scoring = parser.add_argument_group("scoring").add_argument
    scoring(
        "--preset",
        metavar="NAME",
        help=f"{', '.join(SHIPPED)}, or a .toml (default: an export's own settings)",
    )
    scoring("--algorithm", choices=["oakley"], help="the Actiwatch algorithm")
    scoring("--threshold", help="low (20), medium (40), high (80), auto or a number")
    scoring("--onset", choices=get_args(Onset), help="how sleep start is found")
    scoring("--onset-minutes", type=float, metavar="MINUTES", help="the length of the onset rule")
    scoring("--end-rule", choices=get_args(EndRule), help="how sleep end is found")
    scoring("--end-minutes", type=float, metavar="MINUTES", help="the length of Actiware's end rule")
    scoring("--epoch", dest="epoch_s", type=int, choices=EPOCH_LENGTHS, help="scoring epoch in seconds")
    scoring("--conversion", choices=[*SLOPES], help="from raw acceleration to counts")
    scoring("--valid-night-pct", type=float, metavar="PERCENT", help="data that a night needs to count in means")


def open_with_options(arguments: argparse.Namespace) -> tuple[History, list[str]]:
    """The file's study as the options change it, and warnings about options without effect. Nothing is saved."""
    path, history = arguments.file, None
    if is_study_file(path):
        history = load_history(path)
    recording = history.recording if history else read_recording(path, date_order=arguments.date_order)
    with reading(path):
        if history:
            history.switch_to(arguments.analysis or history.current)
        elif arguments.analysis:
            raise InputError("it is a recording, and only a study has named analyses.")
        _require_epoch(recording, arguments.epoch_s)
    study = history.study if history else blank_study(recording)
    study = replace(study, settings=_settings(study.settings, arguments))
    if arguments.timezone:
        study = set_timezone(recording, study, arguments.timezone)
    study = _with_nights(recording, study, arguments, is_new=history is None)
    if history:
        history.edit("Change from the command line", study)
    warnings = []
    if arguments.conversion and not is_converted(recording):
        warnings.append("--conversion has no effect: the file already holds counts.")
    return history or History.begin(recording, study), warnings


def _settings(settings: Settings, arguments: argparse.Namespace) -> Settings:
    if arguments.preset:
        settings = find_preset(arguments.preset).applied_to(settings)
    given = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    if arguments.threshold is not None:
        given["threshold"] = parse_threshold(arguments.threshold)
    return replace(settings, **given)


def _require_epoch(recording: Recording, wanted_s: int | None) -> None:
    if wanted_s and wanted_s not in possible_epoch_lengths(recording):
        raise InputError(f"its epochs of {recording.epoch_s} s cannot be turned into epochs of {wanted_s} s.")


def _with_nights(recording: Recording, study: Study, arguments: argparse.Namespace, *, is_new: bool) -> Study:
    diary = None
    if arguments.diary:
        options = DiaryOptions(
            subject=arguments.subject,
            date_order=arguments.date_order,
            dates=arguments.diary_dates,
            skip_faulty_rows=arguments.skip_faulty_rows,
        )
        diary = read_diary(arguments.diary, recording, study, options, _headings(arguments.diary_columns))
    with reading(arguments.file):
        if diary:
            study = attach_diary(recording, study, diary, arguments.rest)
        elif is_new or arguments.rest:
            study = propose_nights(recording, study, arguments.rest)
    if arguments.protocol:
        protocol = Protocol() if arguments.protocol == "default" else read_protocol(Path(arguments.protocol))
        study = apply_protocol(recording, study, protocol)
    return study


def _headings(text: str | None) -> dict[str, str]:
    headings = {}
    for pair in text.split(",") if text else ():
        role, _, heading = (part.strip() for part in pair.partition("="))
        if role not in ROLE_LABELS or not heading:
            raise InputError(
                f"--diary-columns: {quoted(pair)} is not ROLE=HEADING with one of {listed([*ROLE_LABELS], 'or')}."
            )
        headings[role] = heading
    return headings
