"""The options that say how to analyse a file, and the study that they describe."""

import argparse
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

from actiscope.conversion import AXES, CONVERSIONS
from actiscope.epochs import conversion_of, is_converted, possible_epoch_lengths
from actiscope.errors import InputError, reading
from actiscope.opening import read_diary
from actiscope.presets import SHIPPED, find_preset, read_conversion
from actiscope.readers import read_with
from actiscope.readers.counts import plain
from actiscope.readers.source import ReadOptions
from actiscope.recording import SCALE_LABELS, Recording
from actiscope.rest.diary import DiaryOptions
from actiscope.rest.diary.columns import DATE_MEANING_LABELS, ROLE_LABELS
from actiscope.rest.protocol import Protocol, read_protocol
from actiscope.scoring.algorithms import ALGORITHMS
from actiscope.settings import EPOCH_LENGTHS, EndRule, Onset, Settings, changed, parse_threshold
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

_SETTINGS = (
    *("algorithm", "onset", "onset_minutes", "end_rule", "end_minutes", "epoch_s", "axis", "valid_night_pct"),
    *("count_divisor", "sadeh_variant", "scaled_factor", "average_epochs", "rescore"),
)


def add_file(parser: argparse.ArgumentParser, what: str = "a recording or a study") -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=what)
    parser.add_argument("--date-order", choices=DATE_ORDERS, help="for a file whose dates are ambiguous")
    roles = ", ".join(plain.ROLE_LABELS)
    parser.add_argument("--columns", metavar="ROLE=HEADING,...", help=f"for a table of counts; roles: {roles}")
    parser.add_argument("--count-scale", choices=[*SCALE_LABELS], help="whose counts a count file holds")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    columns = _headings("--columns", arguments.columns, plain.ROLE_LABELS)
    return ReadOptions(date_order=arguments.date_order, columns=columns, count_scale=arguments.count_scale)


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
    add_scoring_options(parser)


def add_scoring_options(parser: argparse.ArgumentParser) -> None:
    scoring = parser.add_argument_group("scoring").add_argument
    scoring(
        "--preset",
        metavar="NAME",
        help=f"{', '.join(SHIPPED)}, or a .toml (default: an export's own settings, or the device's)",
    )
    scoring("--algorithm", choices=[*ALGORITHMS], help="how epochs are scored")
    scoring("--count-divisor", type=float, metavar="N", help="what cole-kripke and spline divide counts by")
    scoring("--sadeh-variant", choices=["published", "actilife"])
    scoring("--scaled-factor", type=float, metavar="N", help="the scale of count-scaled")
    scoring("--average-epochs", type=int, choices=[1, 2, 4], help="Galland's moving average before scoring")
    scoring("--rescore", action="store_true", default=None, help="rescore by Webster's rules")
    scoring("--threshold", help="low (20), medium (40), high (80), auto or a number")
    scoring("--onset", choices=get_args(Onset), help="how sleep start is found")
    scoring("--onset-minutes", type=float, metavar="MINUTES", help="the length of the onset rule")
    scoring("--end-rule", choices=get_args(EndRule), help="how sleep end is found")
    scoring("--end-minutes", type=float, metavar="MINUTES", help="the length of Actiware's end rule")
    scoring("--epoch", dest="epoch_s", type=int, choices=EPOCH_LENGTHS, help="scoring epoch in seconds")
    scoring(
        "--conversion", metavar="NAME", help=f"from raw acceleration to counts: {', '.join(CONVERSIONS)}, or a .toml"
    )
    scoring("--axis", choices=AXES, help="of the raw acceleration (default: z, across the wrist)")
    scoring("--valid-night-pct", type=float, metavar="PERCENT", help="data that a night needs to count in means")


def open_with_options(
    arguments: argparse.Namespace, purpose: Literal["nights", "export", "study"]
) -> tuple[History, list[str]]:
    """The file's study as the options change it, and warnings about options without effect. Nothing is saved."""
    path, history = arguments.file, None
    if is_study_file(path):
        history = load_history(path)
    options, asked = read_options(arguments), settings_from(Settings(), arguments)
    options = replace(options, allows_slow=conversion_of(asked).method == "virkkala-10hz")
    if purpose != "study":  # Only a study must be able to convert again.
        in_full = purpose == "export" or bool(arguments.protocol)
        options = replace(options, sums=((conversion_of(asked).method, asked.axis),), in_full=in_full)
    recording = history.recording if history else read_with(path, options)
    with reading(path):
        if history:
            history.switch_to(arguments.analysis or history.current)
        elif arguments.analysis:
            raise InputError("it is a recording, and only a study has named analyses.")
    study = history.study if history else blank_study(recording)
    study = replace(study, settings=settings_from(study.settings, arguments))
    with reading(path):
        require_epoch(recording, study.settings, arguments.epoch_s)
    if arguments.timezone:
        study = set_timezone(recording, study, arguments.timezone)
    study = _with_nights(recording, study, arguments, is_new=history is None)
    if history:
        history.edit("Change from the command line", study)
    warnings = []
    if (arguments.conversion or arguments.axis) and not is_converted(recording):
        warnings.append("--conversion and --axis have no effect: the file already holds counts.")
    if arguments.threshold is not None and study.settings.algorithm != "oakley":
        warnings.append(f"--threshold has no effect on {study.settings.algorithm}. Add --algorithm oakley to use it.")
    return history or History.begin(recording, study), warnings


def settings_from(settings: Settings, arguments: argparse.Namespace) -> Settings:
    if arguments.preset:
        settings = find_preset(arguments.preset).applied_to(settings)
    given = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    if arguments.threshold is not None:
        given["threshold"] = parse_threshold(arguments.threshold)
    if (name := arguments.conversion) and Path(name).suffix.lower() == ".toml":
        given["calibration"] = read_conversion(Path(name))
    elif name:
        given |= {"conversion": name, "calibration": None}
    if not arguments.preset and given.get("algorithm", settings.algorithm) != settings.algorithm:
        given.setdefault("epoch_s", None)  # The former algorithm's epoch is no reason for this one.
    return changed(settings, **given)


def require_epoch(recording: Recording, settings: Settings, wanted_s: int | None) -> None:
    if wanted_s and wanted_s not in possible_epoch_lengths(recording, settings):
        given_s = conversion_of(settings).epoch_s if is_converted(recording) else recording.epoch_s
        raise InputError(f"its epochs of {given_s} s cannot be turned into epochs of {wanted_s} s.")


def _with_nights(recording: Recording, study: Study, arguments: argparse.Namespace, *, is_new: bool) -> Study:
    diary = None
    if arguments.diary:
        options = DiaryOptions(
            subject=arguments.subject,
            date_order=arguments.date_order,
            dates=arguments.diary_dates,
            skip_faulty_rows=arguments.skip_faulty_rows,
        )
        diary = read_diary(
            arguments.diary,
            recording,
            study,
            options,
            _headings("--diary-columns", arguments.diary_columns, ROLE_LABELS),
        )
    with reading(arguments.file):
        if diary:
            study = attach_diary(recording, study, diary, arguments.rest)
        elif is_new or arguments.rest:
            study = propose_nights(recording, study, arguments.rest)
    if arguments.protocol:
        protocol = Protocol() if arguments.protocol == "default" else read_protocol(Path(arguments.protocol))
        study = apply_protocol(recording, study, protocol)
    return study


def _headings(option: str, text: str | None, roles: Collection[str]) -> dict[str, str]:
    headings = {}
    for pair in text.split(",") if text else ():
        role, _, heading = (part.strip() for part in pair.partition("="))
        if role not in roles or not heading:
            raise InputError(f"{option}: {quoted(pair)} is not ROLE=HEADING with one of {listed([*roles], 'or')}.")
        headings[role] = heading
    return headings
