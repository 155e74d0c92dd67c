"""The actogram as vector graphics. Every layer differs in shade or pattern, so it reads in greyscale."""

from collections.abc import Callable

import numpy as np
from reportlab.lib.colors import Color, HexColor, white
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from actiscope.actogram import BAND_LABELS, Actogram, BandKind
from actiscope.arrays import Floats, list_runs
from actiscope.reports.pdf.style import INK, MUTED, PANEL, REGULAR, RULE
from actiscope.wording import day_text

_LABEL_WIDTH, _AXIS_HEIGHT, _LEGEND_HEIGHT, _STRIP_HEIGHT, _ROW_GAP = 52.0, 12.0, 28.0, 2.5, 2.5
_COLUMNS = 720
_LIGHT, _WAKE, _MARKER = HexColor("#e0a100"), HexColor("#c8452d"), HexColor("#7a2fa3")
_FILLS: dict[BandKind, Color] = {
    "rest": HexColor("#d8e9f8"),
    "sleep": HexColor("#9cc4ea"),
    "missing": HexColor("#e3e6e9"),
    "off-wrist": white,
    "clock": HexColor("#efe9dc"),
}
_HATCHES: dict[BandKind, tuple[int, ...]] = {"off-wrist": (1,), "excluded": (1, -1)}
_FRAMES: dict[BandKind, tuple[Color, list[float]]] = {
    "proposed": (HexColor("#b36b00"), [2, 1.5]),
    "forced-sleep": (HexColor("#1f5fa8"), []),
    "forced-wake": (_WAKE, [4, 1, 1, 1]),
    "custom": (HexColor("#1d7f5f"), [0.7, 1.2]),
}


class ActogramFigure(Flowable):
    """Splits between rows when it does not fit; each part has its own axis and legend."""

    def __init__(self, actogram: Actogram, rows: range, row_height: float) -> None:
        super().__init__()
        self._actogram, self._rows, self._row_height = actogram, rows, row_height

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width = width
        self.height = _AXIS_HEIGHT + len(self._rows) * self._row_height + _LEGEND_HEIGHT
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        fitting = int((height - _AXIS_HEIGHT - _LEGEND_HEIGHT) // self._row_height)
        if fitting < 3:
            return []
        parts = (self._rows[:fitting], self._rows[fitting:])
        return [ActogramFigure(self._actogram, rows, self._row_height) for rows in parts if rows]

    def draw(self) -> None:
        canvas, plot_width = self.canv, self.width - _LABEL_WIDTH - 9
        canvas.setFont(REGULAR, 7)
        canvas.setFillColor(MUTED)
        for hour in range(0, 25, 3):
            x = _LABEL_WIDTH + plot_width * hour / 24
            canvas.drawCentredString(x, self.height - 8, self._actogram.clock_text(hour))
        for position, row in enumerate(self._rows, 1):
            bottom = self.height - _AXIS_HEIGHT - position * self._row_height + _ROW_GAP + _STRIP_HEIGHT
            height = self._row_height - _ROW_GAP - _STRIP_HEIGHT
            canvas.setFillColor(INK)
            canvas.drawString(0, bottom + height / 2 - 3, day_text(self._actogram.days[row]))
            canvas.saveState()
            canvas.translate(_LABEL_WIDTH, bottom)
            self._draw_row(canvas, row * 24.0, plot_width, height)
            canvas.restoreState()
        self._draw_legend(canvas)

    def _draw_row(self, canvas: Canvas, first: float, width: float, height: float) -> None:
        actogram, last, step = self._actogram, first + 24, width / _COLUMNS
        left, right = (min(max((hours - first) / 24, 0), 1) * width for hours in actogram.recorded)
        _fill(canvas, PANEL, left, 0, right - left, height)
        for kind, start, end in actogram.bands(first, last):
            _draw_band(canvas, kind, (start - first) / 24 * width, 0, (end - start) / 24 * width, height)
        canvas.setLineWidth(0.25)
        canvas.setStrokeColor(RULE)
        canvas.lines([(width * hour / 24, 0, width * hour / 24, height) for hour in range(0, 25, 3)])
        canvas.line(0, 0, width, 0)
        # Whole-number coordinates under one transform keep a long report small and quick.
        canvas.saveState()
        canvas.scale(step, height / 100)
        canvas.setFillColor(INK)
        canvas.addLiteral(_bars(actogram.activity(first, last, _COLUMNS)))
        canvas.restoreState()
        if actogram.has_light:
            canvas.setStrokeColor(_LIGHT)
            canvas.setLineWidth(0.45)
            canvas.setLineJoin(1)
            canvas.addLiteral(_curve(actogram.light(first, last, _COLUMNS // 2) * height, step * 2))
        for run in list_runs(actogram.wake(first, last, _COLUMNS * 2)):
            _fill(canvas, _WAKE, run.start * step / 2, -_STRIP_HEIGHT, len(run) * step / 2, _STRIP_HEIGHT - 0.5)
        for hour in actogram.markers(first, last):
            _draw_marker(canvas, (hour - first) / 24 * width, height)

    def _draw_legend(self, canvas: Canvas) -> None:
        actogram = self._actogram

        def band(kind: BandKind) -> Callable[[], None]:
            return lambda: _draw_band(canvas, kind, 0, 0, 12, 7)

        entries: dict[str, Callable[[], None]] = {
            f"Activity, 0–{actogram.ceiling:g} per {actogram.recording.epoch_s} s": lambda: _fill(
                canvas, INK, 4, 0, 4, 7
            )
        }
        if actogram.has_light:
            scale = "relative log scale" if actogram.is_light_relative else "log scale to 100,000 lux"
            entries[f"Light, {scale}"] = lambda: _fill(canvas, _LIGHT, 0, 3, 12, 0.8)
        entries["Scored as wake"] = lambda: _fill(canvas, _WAKE, 0, 2.5, 12, 2)
        if actogram.markers(-np.inf, np.inf):
            entries["Marker"] = lambda: _draw_marker(canvas, 6, 6)
        entries |= {BAND_LABELS[kind]: band(kind) for kind in actogram.all_bands}
        x, y = _LABEL_WIDTH, _LEGEND_HEIGHT - 12
        for label, draw_key in entries.items():
            width = 25 + canvas.stringWidth(label, REGULAR, 7)
            if x + width > self.width:
                x, y = _LABEL_WIDTH, y - 11
            canvas.saveState()
            canvas.translate(x, y)
            draw_key()
            canvas.setFillColor(MUTED)
            canvas.drawString(15, 1, label)
            canvas.restoreState()
            x += width


def _fill(canvas: Canvas, colour: Color, x: float, y: float, width: float, height: float) -> None:
    canvas.setFillColor(colour)
    canvas.rect(x, y, width, height, stroke=0, fill=1)


def _draw_band(canvas: Canvas, kind: BandKind, x: float, y: float, width: float, height: float) -> None:
    canvas.saveState()
    if kind in _FILLS:
        _fill(canvas, _FILLS[kind], x, y, width, height)
    if kind in _FRAMES:
        colour, dashes = _FRAMES[kind]
        canvas.setStrokeColor(colour)
        canvas.setLineWidth(0.8)
        canvas.setDash(dashes)
        canvas.rect(x, y + 0.4, width, height - 0.8)
    if kind in _HATCHES:
        outline = canvas.beginPath()
        outline.rect(x, y, width, height)
        canvas.clipPath(outline, stroke=0)
        canvas.setStrokeColor(MUTED)
        canvas.setLineWidth(0.35)
        starts = np.arange(x - height, x + width + height, 3.5).tolist()
        canvas.lines([(at, y, at + lean * height, y + height) for lean in _HATCHES[kind] for at in starts])
    canvas.restoreState()


def _draw_marker(canvas: Canvas, x: float, top: float) -> None:
    canvas.setFillColor(_MARKER)
    canvas.addLiteral(f"{x - 2.2:.1f} {top:.1f} m {x + 2.2:.1f} {top:.1f} l {x:.1f} {top - 4:.1f} l f")


def _bars(heights: Floats) -> str:
    """One outline for all bars, so that viewers draw no seams between them."""
    percents = np.ceil(heights * 100).astype(int).tolist()
    steps = (
        f"{x} {before} l {x} {now} l"
        for x, (before, now) in enumerate(zip([0, *percents], [*percents, 0], strict=True))
        if before != now
    )
    return f"0 0 m {' '.join(steps)} f"


def _curve(heights: Floats, step: float) -> str:
    points = [
        f"{(x + 0.5) * step:.1f} {heights[x]:.1f} {'m' if x == run.start else 'l'}"
        for run in list_runs(~np.isnan(heights))
        for x in run
    ]
    return f"{' '.join(points)} S" if points else ""
