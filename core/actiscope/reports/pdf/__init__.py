"""The PDF report."""

import io
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, PageTemplate, Spacer, Table

from actiscope.actogram import Actogram
from actiscope.analysis import Analysis
from actiscope.measures.nightly import NIGHT_MEASURES, SLEEP_MEASURES
from actiscope.measures.printing import print_decimal
from actiscope.reports import summaries
from actiscope.reports.pdf import style
from actiscope.reports.pdf.actogram import ActogramFigure
from actiscope.reports.pdf.night_tables import flag_explanations, measures_table, times_table
from actiscope.reports.pdf.style import Typesetter
from actiscope.version import __version__
from actiscope.wording import counted

_MARGIN = 40
_WIDTH = A4[0] - 2 * _MARGIN
_KEY_MEASURES = ("tst_min", "sol_min", "waso_min", "efficiency_pct")
_FLUSH: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]


def pdf_file(analysis: Analysis) -> tuple[bytes, list[str]]:
    """The content, and warnings about it."""
    text, content = Typesetter(), io.BytesIO()
    details = analysis.recording.details
    name = details.subject_id or details.source_name
    story = [*_first_page(analysis, text), *_nights(analysis, text), *_methods(analysis, text)]
    footer = text.printable(name if len(name) <= 40 else f"{name[:39]}…")

    def decorate(canvas: Canvas, document: BaseDocTemplate) -> None:
        canvas.saveState()
        canvas.setFont(style.REGULAR, 7)
        canvas.setFillColor(style.MUTED)
        canvas.drawString(_MARGIN, 24, f"Actiscope {__version__}. Not a certified medical device.")
        canvas.drawRightString(A4[0] - _MARGIN, 24, f"{footer}  ·  Page {document.page}")
        canvas.restoreState()

    frame = Frame(_MARGIN, _MARGIN, _WIDTH, A4[1] - 2 * _MARGIN, 0, 0, 0, 0)
    BaseDocTemplate(
        content,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=decorate)],
        title=f"Actigraphy report: {name}",
        author="",
        subject="",
        creator=f"Actiscope {__version__}",
        initialFontName=style.REGULAR,
    ).build(story)
    lacking = " ".join(sorted(text.lacking))
    warning = f"The report's font lacks these characters, so their codes are printed instead: {lacking}"
    return content.getvalue(), [warning] if lacking else []


def _first_page(analysis: Analysis, text: Typesetter) -> list[Flowable]:
    details, actogram = analysis.recording.details, Actogram(analysis)
    facts = {
        "Subject": details.subject_id or "Not entered",
        "Recorded": summaries.describe_period(analysis),
        "Device": ", ".join(filter(None, (details.device, details.serial))),
        "Times": summaries.describe_clock(analysis),
        "Nights": summaries.describe_nights(analysis),
        "Data": f"{summaries.describe_valid_days(analysis)}, {summaries.describe_lost_time(analysis)}",
    }
    cells = [[text(label, style.LABEL), text(value)] for label, value in facts.items()]
    story: list[Flowable] = [
        text("Actigraphy report", style.TITLE),
        Spacer(0, 6),
        Table([cells[0:6:2], cells[1:6:2]], colWidths=_WIDTH / 3, style=_FLUSH),
        Spacer(0, 6),
        _key_figures(analysis, text),
    ]
    cautions = list(analysis.problems)
    if details.synthetic:
        cautions.insert(0, "Synthetic demonstration data. This is nobody's recording.")
    if waiting := summaries.unreviewed(analysis):
        cautions.append(f"Not yet reviewed: {waiting} of {counted(len(analysis.nights), 'rest interval')}.")
    if not analysis.nights:
        cautions.append("No rest interval was found or entered, so there are no nightly results.")
    if cautions:
        box: list[Any] = [("BACKGROUND", (0, 0), (-1, -1), style.CAUTION)]
        story += [Spacer(0, 6), Table([[text(caution)] for caution in cautions], colWidths=_WIDTH, style=box)]
    row_height = min(max(470 / len(actogram.days), 21), 46 if len(actogram.days) > 2 else 80)
    return [
        *story,
        text("Actogram", style.LOOSE_HEADING),
        ActogramFigure(actogram, range(len(actogram.days)), row_height),
    ]


def _key_figures(analysis: Analysis, text: Typesetter) -> Table:
    cells = []
    for key in _KEY_MEASURES:
        measure, summary = NIGHT_MEASURES[key], analysis.summary[key]
        sd = f"SD {print_decimal(summary.sd, 1)} {measure.unit}, " if summary.n > 1 else ""
        figure = f"{print_decimal(summary.mean, 1)} {measure.unit}"
        if key == "tst_min" and summary.n:
            figure = "{} h {} min".format(*summaries.hours_and_minutes(summary.mean).split(":"))
        cells.append(
            [
                text(f"{measure.label}, mean" if summary.n > 1 else measure.label, style.LABEL),
                text(figure if summary.n else "–", style.FIGURE),
                text(f"{sd}{counted(summary.n, 'night')}", style.LABEL),
            ]
        )
    panel: list[Any] = [
        ("BACKGROUND", (0, 0), (-1, -1), style.PANEL),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((side, (0, 0), (-1, -1), 7) for side in ("TOPPADDING", "BOTTOMPADDING", "LEFTPADDING")),
    ]
    return Table([cells], colWidths=_WIDTH / len(cells), style=panel)


def _nights(analysis: Analysis, text: Typesetter) -> list[Flowable]:
    if not analysis.nights:
        return []
    story: list[Flowable] = []
    for title, table in (("Sleep times", times_table), ("Sleep measures", measures_table)):
        heading = text(title, style.LOOSE_HEADING)
        story += [
            CondPageBreak(min(70 + 15 * (len(analysis.nights) + 2), 240)),
            heading,
            table(analysis, text, _WIDTH),
        ]
    if not all(result.in_means for result in analysis.nights):
        story += [
            Spacer(0, 3),
            text("* Not in the mean and SD: a nap, or see its review and remarks.", style.LABEL),
        ]
    if noted := [result for result in analysis.nights if result.night.note]:
        story.append(text("Reviewer's notes", style.HEADING))
        story += [text(f"{summaries.night_name(result)}: {result.night.note}") for result in noted]
    return story


def _methods(analysis: Analysis, text: Typesetter) -> list[Flowable]:
    details = analysis.recording.details
    source = {"File": details.source_name, "SHA-256": details.source_sha256}
    definitions = {
        m.short_label: f"{m.label}. {m.definition}" if m.label != m.short_label else m.definition
        for m in SLEEP_MEASURES
    }
    story: list[Flowable] = []
    for title, lines in (
        (
            "Settings",
            summaries.describe_settings(analysis) | {key: value for key, value in source.items() if value},
        ),
        ("Definitions", definitions | flag_explanations(analysis)),
    ):
        rows = [[text(label, style.LABEL), text(value, style.SMALL)] for label, value in lines.items()]
        tight: list[Any] = [
            *_FLUSH,
            ("TOPPADDING", (0, 0), (-1, -1), 1),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 1),
        ]
        story += [text(title, style.HEADING), Table(rows, colWidths=[105, _WIDTH - 105], style=tight)]
    return story
