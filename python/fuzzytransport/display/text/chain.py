"""The chain of a trade-off, drawn in letters."""

from __future__ import annotations

import numpy as np

from ...objectives.figures import Tradeoff
from ..content.wording import cost_noun
from ..names import printable
from ..rounding import places, rounded

_COLUMNS, _ROWS = 61, 13


def drawing(chain: Tradeoff) -> list[str]:
    """The measure runs across and the objective up. Corners are marked while they are few."""
    objectives, measures = chain.points[::-1].T
    xs, ys = ((x - x.min()) / np.ptp(x) for x in (measures, objectives))
    canvas, across = np.full((_ROWS, _COLUMNS), " "), np.linspace(0, 1, _COLUMNS)
    marks = [(across, np.interp(across, xs, ys), "."), (xs, ys, "o" if len(xs) <= _ROWS else ".")]
    for x, y, mark in marks:
        canvas[
            np.rint((1 - y) * (_ROWS - 1)).astype(int), np.rint(x * (_COLUMNS - 1)).astype(int)
        ] = mark
    (low, high), (left, right) = (
        [rounded(end, places(ends, is_money=is_money, apart=True)) for end in ends]
        for ends, is_money in ((np.sort(objectives[[0, -1]]), True), (measures[[0, -1]], False))
    )
    labels, margin = [high, *[""] * (_ROWS - 2), low], max(len(low), len(high))
    name = printable(chain.measure).center(_COLUMNS - len(left) - len(right) - 2)
    return [
        cost_noun(chain.problem).title().rjust(margin),
        *(f"{label:>{margin}} |{''.join(row)}".rstrip() for label, row in zip(labels, canvas)),
        f"{'':{margin}} +{'-' * _COLUMNS}",
        f"{'':{margin}}  {left} {name} {right}",
    ]
