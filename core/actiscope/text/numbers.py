"""Numbers as exports and spreadsheets spell them."""

import math
import re

_MISSING = {"", "nan", "kz", "na", "n/a", "#n/a", "null", "none", "-", "–", "—", ".", "n.def.", "neun"}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[.,])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?")
_AS_ACTIWARE_PRINTS = re.compile(r"[0-9]{1,15}(?:\.[0-9]{2}(?:E[+-][0-9]{2})?)?")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def parse_number(text: str) -> float:
    """A number with a decimal point or comma; NaN for a missing value; ValueError for anything else.

    Three digits after a lone separator are read as thousands, since no file read here prints three
    decimals. "1.000" is therefore a thousand.
    """
    if _AS_ACTIWARE_PRINTS.fullmatch(text):
        return float(text)
    if is_missing(text):
        return math.nan
    text = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", text).replace("−", "-")
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["group"], "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text) or math.isinf(value := float(text)):
        raise ValueError(text)
    return value
