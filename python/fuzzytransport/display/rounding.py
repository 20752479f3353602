"""Figures for a reader: with thousands separators, and no more decimals than say something."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.values import Floats
from .numbers import DIGITS

# Of the largest figure in a group. Whole digits are never dropped.
_SHOWN_DIGITS = 5
# Outside these sizes, a figure is written with an exponent.
SMALLEST, LARGEST = 1e-7, 1e15
_HALF_UP = Context(prec=60, rounding=ROUND_HALF_UP)


def places(values: ArrayLike, *, is_money: bool = False, apart: bool = False) -> int:
    """The decimals that suit figures which are read together, such as those of a column.

    With `apart`, there are enough to show how the figures along the last axis differ.
    """
    given = np.asarray(values, float)
    sizes = np.abs(given[np.isfinite(given)])
    if not len(sizes) or not SMALLEST <= (largest := float(sizes.max())) < LARGEST:
        return 0
    most = _SHOWN_DIGITS - 1 - _exponent(largest)
    if is_money and largest >= 10:
        most = min(most, 2)
    if apart and (gap := _widest_gap(given)) > largest * 10.0**-DIGITS:
        # Cents, unless they are lost in the gap or are too coarse for it.
        most = max(most, 2 * (gap < 1000), 1 - _exponent(gap))
    most = max(most, 0)
    full = np.round(sizes, most)
    fewest = next(k for k in range(most + 1) if np.array_equal(np.round(full, k), full))
    return 2 if is_money and fewest == 1 and largest < 1e4 else fewest


def _exponent(x: float) -> int:
    return math.floor(math.log10(x))


def _widest_gap(values: Floats) -> float:
    finite = np.where(np.isfinite(values), values, np.nan)
    gaps = np.fmax.reduce(finite, axis=-1) - np.fmin.reduce(finite, axis=-1)
    return float(np.nanmax(gaps))


def rounded(x: float, decimals: int | None = None) -> str:
    """`1,234.5`. A figure that is not 0 is never shown as 0."""
    x = float(x)
    if x == 0:
        return f"{0:.{decimals or 0}f}"
    if not SMALLEST <= abs(x) < LARGEST:
        return f"{x:.{_SHOWN_DIGITS}g}"
    decimals = places([x]) if decimals is None else decimals
    if abs(x) < 0.5 * 10.0**-decimals:
        return f"{x:.{1 - _exponent(abs(x))}f}".rstrip("0")
    # Halves go up, as in a spreadsheet, which also leaves out the noise beyond 15 digits.
    exact = Decimal(int(x)) if x.is_integer() else Decimal(f"{x:.15g}")
    return f"{exact.quantize(Decimal(1).scaleb(-decimals), context=_HALF_UP):,f}"


def trimmed(x: float, decimals: int) -> str:
    """The same without decimals that are all 0, for a figure that stands in no column."""
    return rounded(x, decimals).removesuffix(f".{'0' * decimals}")


def spread(corners: Iterable[float], decimals: int | None = None) -> str:
    """A trapezoid as `1 / 2–3 / 5`, a triangle as `1 / 2 / 5`, an interval as `1 to 5`.

    With `decimals`, each number has so many, to line up with others.
    """
    a, b, c, d = values = list(corners)
    write, decimals = (
        (trimmed, places(values, apart=True)) if decimals is None else (rounded, decimals)
    )
    low, start, end, high = (write(x, decimals) for x in values)
    if low == start == end == high:
        return low
    if (a, c) == (b, d):
        return f"{low} to {high}"
    core = start if start == end else f"{start}{' to ' if b < 0 else '–'}{end}"
    return f"{low} / {core} / {high}"


def grouped(text: str) -> str:
    """A number that is written already, with thousands separators."""
    return re.sub(r"^(-?)(\d{4,})", lambda match: f"{match[1]}{int(match[2]):,}", text)


def percent_up(share: float) -> str:
    """To two digits and never less, for a gap that is promised."""
    digits = Context(prec=2, rounding=ROUND_CEILING).create_decimal(f"{100 * share:.12g}")
    return f"{digits.normalize():,f}%"


def percent(share: float) -> str:
    """`35%`, or with two digits where that is small: `0.42%`."""
    return f"{100 * share:,.0f}%" if share >= 0.1 else f"{float(f'{100 * share:.2g}'):g}%"
