"""The commands. They need no display."""

import argparse
import io
import json
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

from actiscope.analysis import Analysis, analyze
from actiscope.cli.options import add_analysis_options, add_file, open_with_options, read_options
from actiscope.errors import ActiscopeError, AmbiguityError, reading
from actiscope.readers import describe_file, describe_recording, read_recording
from actiscope.reports.actiware import TimeStyle
from actiscope.reports.exports import EXPORTS, ExportRequest, export, require_expendable
from actiscope.reports.tables import as_csv, night_rows
from actiscope.study.history import History
from actiscope.study.store import StudyFile, is_study_file, load_history
from actiscope.text.times import DATE_ORDERS
from actiscope.validation.actiware_check import check_against_actiware
from actiscope.version import __version__

COMMANDS = ("analyze", "export", "info", "verify")
EXIT_DIFFERENCES, EXIT_BAD_INPUT = 1, 2


def main(argv: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Whatever the console's code page, a redirected table is UTF-8 and no name can fail to print.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = _parser().parse_args(argv)
    try:
        code: int = arguments.run(arguments)
        sys.stdout.flush()
    except ActiscopeError as error:
        print(f"actiscope: {error}{_advice(error)}", file=sys.stderr)
        return EXIT_BAD_INPUT
    except BrokenPipeError:  # As with `| head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    return code


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "actiscope",
        usage="actiscope [FILE | --demo]\n       actiscope COMMAND ...",
        description="Actigraphy analysis. Without a command, the window opens.",
    )
    parser.add_argument("--version", action="version", version=f"Actiscope {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="actiscope")

    def add_command(name: str, run: object, summary: str) -> argparse.ArgumentParser:
        # Abbreviations are off, so that a new option can never break a script.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(run=run)
        return command

    command = add_command("analyze", _analyze, "print the nights table as CSV")
    add_file(command)
    add_analysis_options(command)
    command = add_command("export", _export, "write a report, a table, a study or another program's file")
    add_file(command)
    command.add_argument("--as", dest="kind", required=True, choices=[*EXPORTS, "study"])
    command.add_argument("-o", "--output", type=Path, required=True, metavar="PATH")
    command.add_argument("--export-dates", choices=DATE_ORDERS, default="dmy", help="in an Actiware export")
    command.add_argument("--export-clock", choices=["24", "12"], default="24", help="in an Actiware export")
    add_analysis_options(command)
    add_file(add_command("info", _info, "describe a file as JSON"))
    add_file(add_command("verify", _verify, "recompute an Actiware export and list every difference"), "the export")
    return parser


def _analyze(arguments: argparse.Namespace) -> int:
    _, analysis, warnings = _analysis(arguments, "nights")
    _warn(arguments.file, warnings)
    sys.stdout.write(as_csv(night_rows(analysis)))
    return 0


def _export(arguments: argparse.Namespace) -> int:
    inputs = [
        Path(each)
        for each in (arguments.file, arguments.diary, arguments.preset, arguments.protocol, arguments.conversion)
        if each
    ]
    require_expendable(arguments.output, inputs)
    history, analysis, warnings = _analysis(arguments, "study" if arguments.kind == "study" else "export")
    if arguments.kind == "study":
        StudyFile.create(arguments.output, history)
    else:
        request = ExportRequest(analysis, history, TimeStyle(arguments.export_dates, arguments.export_clock == "12"))
        warnings += export(arguments.kind, request, arguments.output, inputs)
    _warn(arguments.file, warnings)
    return 0


def _info(arguments: argparse.Namespace) -> int:
    if is_study_file(arguments.file):
        history = load_history(arguments.file)
        details = history.recording.details
        description = describe_recording(history.recording) | {
            "format": "study",
            "source": {
                "name": details.source_name,
                "format": details.format,
                "sha256": details.source_sha256,
            },
            "analyses": list(history.analyses),
        }
    else:
        description = describe_file(arguments.file, read_options(arguments))
    print(json.dumps(description, indent=2))
    return 0


def _verify(arguments: argparse.Namespace) -> int:
    path = arguments.file
    recording = (
        load_history(path).recording if is_study_file(path) else read_recording(path, date_order=arguments.date_order)
    )
    with reading(path):
        check = check_against_actiware(recording)
    _warn(path, recording.problems)
    print(check.headline)
    for each in check.differences:
        when = f" at {each.start.isoformat()}" if each.start else ""
        print(f"Difference: {each.where}{when}, {each.what}: Actiscope {each.ours}, Actiware {each.actiware}")
    for remark in check.remarks:
        print(remark)
    return EXIT_DIFFERENCES if check.differences else 0


def _analysis(
    arguments: argparse.Namespace, purpose: Literal["nights", "export", "study"]
) -> tuple[History, Analysis, list[str]]:
    history, warnings = open_with_options(arguments, purpose)
    with reading(arguments.file):
        analysis = analyze(history.recording, history.study)
    if not analysis.nights:
        warnings.append("No rest interval was found. Give one with --diary.")
    return history, analysis, [*analysis.problems, *warnings]


def _warn(path: Path, warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"actiscope: warning: {path.name}: {warning}", file=sys.stderr)


def _advice(error: ActiscopeError) -> str:
    if not isinstance(error, AmbiguityError):
        return ""
    values = "|".join(error.choices) if error.option in ("date_order", "diary_dates") else ""
    values = (
        values
        or {
            "subject": "ID",
            "columns": "time=HEADING,counts=HEADING",
            "diary_columns": "lights_out=HEADING,get_up=HEADING,date=HEADING",
        }[error.option]
    )
    return f" Say which with --{error.option.replace('_', '-')} {values}."
