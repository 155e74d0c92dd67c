"""Users' text in the PDF: never markup, and no character silently lost."""

from __future__ import annotations

import os
import unicodedata
from functools import cache
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont
from reportlab.platypus import Paragraph

from actiscope_resources import font_file

REGULAR, BOLD = "Roboto-Regular", "Roboto-Medium"
_WINDOWS = Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts")
# Roboto has Latin, Greek and Cyrillic. These come with the systems, and have TrueType outlines as ReportLab needs.
FALLBACK_FONTS = (
    *(_WINDOWS / name for name in ("msyh.ttc", "YuGothR.ttc", "msgothic.ttc", "malgun.ttf", "segoeui.ttf")),
    Path("/System/Library/Fonts/Supplemental/Arial Unicode.ttf"),
    *(
        Path("/usr/share/fonts/truetype", name)
        for name in ("wqy/wqy-microhei.ttc", "droid/DroidSansFallbackFull.ttf", "dejavu/DejaVuSans.ttf")
    ),
)
_NEEDS_SHAPING = range(0x0590, 0x10A0)  # Hebrew to Myanmar: set letter by letter, a name would read wrongly.


class Typesetter:
    def __init__(self) -> None:
        self._own = _register(REGULAR, font_file("Regular"))
        _register(BOLD, font_file("Medium"))
        self.lacking: set[str] = set()

    def __call__(self, text: str, style: ParagraphStyle) -> Paragraph:
        pieces = (
            f'<font name="{font}">{escape(part, quote=False)}</font>' if font else escape(part, quote=False)
            for font, part in self.runs(text)
        )
        return Paragraph("".join(pieces).replace("\n", "<br/>"), style)

    def runs(self, text: str) -> list[tuple[str, str]]:
        """Stretches of text with their font, which is "" for the usual one. What no font has becomes its code."""
        if text.isascii() and text.isprintable():
            return [("", text)]
        runs = []
        for font, group in groupby(unicodedata.normalize("NFC", text), self._font_for):
            part = "".join(group)
            if font is None:
                self.lacking |= set(part)
            runs.append((font or "", "".join(f"[U+{ord(each):04X}]" for each in part) if font is None else part))
        return runs

    def warnings(self) -> list[str]:
        lacking = " ".join(sorted(each if each.isprintable() else f"U+{ord(each):04X}" for each in self.lacking))
        return [f"The report's fonts lack these characters, so their codes are printed instead: {lacking}"] * bool(
            lacking
        )

    def _font_for(self, character: str) -> str | None:
        if ord(character) in self._own or character.isspace():
            return ""
        if (
            ord(character) in _NEEDS_SHAPING
            or unicodedata.bidirectional(character) in ("R", "AL")
            or not character.isprintable()
        ):
            return None
        return next((path.stem for path in FALLBACK_FONTS if ord(character) in _register(path.stem, path)), None)


@cache
def _register(name: str, path: Path) -> frozenset[int]:
    """Returns the code points that the font has."""
    try:
        font: Any = TTFont(name, str(path))
    except (TTFError, OSError):
        return frozenset()
    pdfmetrics.registerFont(font)
    return frozenset(code for code, glyph in font.face.charToGlyph.items() if glyph)
