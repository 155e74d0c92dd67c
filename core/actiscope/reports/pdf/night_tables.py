"""The PDF's tables of nights."""

from typing import Any

from reportlab.platypus import Flowable, Table

from actiscope.analysis import TIME_COLUMNS, Analysis
from actiscope.flags import FLAGS, flag_labels
from actiscope.measures.nightly import SLEEP_MEASURES
from actiscope.reports.pdf.style import BOLD, COLUMN_HEAD, INK, MUTED, PANEL, REGULAR, RULE, SMALL, Typesetter
from actiscope.reports.summaries import cell_text, mean_and_sd, night_name

_NAME_WIDTH = 74


def times_table(analysis: Analysis, text: Typesetter, width: float) -> Table:
    headings = [text(label, COLUMN_HEAD) for label in TIME_COLUMNS.values()]
    rows = _rows(analysis, [*TIME_COLUMNS], headings)
    rows[0] += ["Review", "Remarks"]
    for row, result in zip(rows[1:], analysis.nights, strict=False):
        status = "Unreviewed" if result.night.status == "proposed" else result.night.status.capitalize()
        row += [status, text(flag_labels(tuple(flag for flag in result.flags if flag != "excluded")), SMALL)]
    for row in rows[-2:]:
        row += ["", ""]
    widths = [_NAME_WIDTH, *[47.0] * len(TIME_COLUMNS), 56]
    text_columns = [("ALIGN", (-2, 0), (-1, -1), "LEFT"), ("LEFTPADDING", (-2, 0), (-2, -1), 10)]
    return _table(analysis, rows, [*widths, width - sum(widths)], text_columns)


def measures_table(analysis: Analysis, text: Typesetter, width: float) -> Table:
    headings = [text(f"{m.short_label}\n{m.unit}" if m.unit else m.short_label, COLUMN_HEAD) for m in SLEEP_MEASURES]
    rows = _rows(analysis, [measure.key for measure in SLEEP_MEASURES], headings)
    each = (width - _NAME_WIDTH) / len(SLEEP_MEASURES)
    return _table(analysis, rows, [_NAME_WIDTH, *[each] * len(SLEEP_MEASURES)], [])


def flag_explanations(analysis: Analysis) -> dict[str, str]:
    used = {flag for result in analysis.nights for flag in result.flags}
    return {flag.label: flag.explanation for code, flag in FLAGS.items() if code in used}


def _rows(analysis: Analysis, columns: list[str], headings: list[Any]) -> list[list[str | Flowable]]:
    summaries = [mean_and_sd(analysis, column) for column in columns]
    return [
        ["Night", *headings],
        *(
            [
                night_name(result) + ("" if result.in_means else " *"),
                *(cell_text(analysis, result, c) or "–" for c in columns),
            ]
            for result in analysis.nights
        ),
        ["Mean", *(mean or "–" for mean, _ in summaries)],
        ["SD", *(sd or "–" for _, sd in summaries)],
    ]


def _table(analysis: Analysis, rows: list[list[str | Flowable]], widths: list[float], extra: list[Any]) -> Table:
    uncounted = [row for row, result in enumerate(analysis.nights, 1) if not result.in_means]
    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, 7.5, 9.5),
        ("FONT", (0, 0), (-1, 0), BOLD, 7, 9),
        ("FONT", (0, -2), (-1, -2), BOLD, 7.5, 9.5),
        ("TEXTCOLOR", (0, 0), (-1, -1), INK),
        ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *((side, (0, 0), (-1, -1), 2.5) for side in ("LEFTPADDING", "RIGHTPADDING", "TOPPADDING", "BOTTOMPADDING")),
        ("LINEBELOW", (0, 1), (-1, -3), 0.25, RULE),
        ("LINEBELOW", (0, 0), (-1, 0), 0.6, INK),
        ("BACKGROUND", (0, -2), (-1, -1), PANEL),
        ("NOSPLIT", (0, -3), (-1, -1)),
        *(("TEXTCOLOR", (0, row), (-1, row), MUTED) for row in uncounted),
        *extra,
    ]
    return Table(rows, colWidths=widths, style=style, repeatRows=1)
