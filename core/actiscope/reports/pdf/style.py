"""Fonts, colours and text of the PDF."""

from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from actiscope_resources import font_file

REGULAR, BOLD = "Roboto-Regular", "Roboto-Medium"
INK, MUTED, RULE, PANEL = HexColor("#1c2733"), HexColor("#5b6875"), HexColor("#cfd6dd"), HexColor("#f3f6f9")
ACCENT, CAUTION = HexColor("#1f5fa8"), HexColor("#fdf3dc")


@cache
def register_fonts() -> frozenset[int]:
    """Returns the code points that the font has."""
    fonts: list[Any] = [TTFont(name, str(font_file(name.partition("-")[2]))) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph)


def _style(size: float, **options: Any) -> ParagraphStyle:
    options = {"fontName": REGULAR, "textColor": INK, **options}
    return ParagraphStyle("", fontSize=size, leading=size * 1.3, **options)


TITLE = _style(19, fontName=BOLD)
HEADING = _style(11, fontName=BOLD, textColor=ACCENT, spaceBefore=12, spaceAfter=4, keepWithNext=True)
LOOSE_HEADING = ParagraphStyle("", HEADING, keepWithNext=False)
"""For what may run over several pages, and would be pushed to a new one if it were kept with its heading."""
BODY = _style(8.5)
LABEL = _style(7.5, textColor=MUTED)
SMALL = _style(7.5)
FIGURE = _style(15, fontName=BOLD)
COLUMN_HEAD = _style(7, fontName=BOLD, alignment=2)


class Typesetter:
    """Makes paragraphs of plain text, and remembers the characters that the font cannot draw."""

    def __init__(self) -> None:
        self._known = register_fonts()
        self.lacking: set[str] = set()

    def printable(self, text: str) -> str:
        lacking = {each for each in text if ord(each) not in self._known and not each.isspace()}
        self.lacking |= lacking
        return "".join(f"[U+{ord(each):04X}]" if each in lacking else each for each in text)

    def __call__(self, text: str, style: ParagraphStyle = BODY) -> Paragraph:
        return Paragraph(escape(self.printable(text)).replace("\n", "<br/>"), style)
