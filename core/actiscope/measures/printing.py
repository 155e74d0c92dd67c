"""Numbers as Actiware prints them, which is how Actiscope prints them everywhere."""

import math
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal

import numpy as np

from actiscope.measures.measure import Measure

_HALF_UP = Context(prec=60, rounding=ROUND_HALF_UP)
_SEVEN_DIGITS = Context(prec=7, rounding=ROUND_HALF_EVEN)
_THREE_DIGITS = Context(prec=3, rounding=ROUND_HALF_UP)


def print_decimal(value: float, decimals: int = 2) -> str:
    """Single precision, then seven significant digits, then halves away from zero. Missing is empty."""
    if math.isnan(value):
        return ""
    return f"{_HALF_UP.quantize(_single(value), Decimal(1).scaleb(-decimals)):f}"


def print_scientific(value: float) -> str:
    return "" if math.isnan(value) else f"{float(_THREE_DIGITS.plus(_single(value))):.2E}"


def print_measure(measure: Measure, value: float, *, averaged: bool = False) -> str:
    """A mean or SD of whole numbers is `averaged`, and gets decimals."""
    if measure.style == "scientific":
        return print_scientific(value)
    if measure.style == "whole" and not averaged:
        return "" if math.isnan(value) else f"{value:.0f}"
    return print_decimal(value)


def _single(value: float) -> Decimal:
    return _SEVEN_DIGITS.create_decimal_from_float(float(np.float32(value)))
