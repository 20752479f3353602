"""The tornado chart: how far each uncertain figure moves the total, to the left and to the right.

It is made of boxes and not drawn, so that long names wrap and a phone can put them above the bars.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...assessment import Driver
from ...solution import Solution
from ..content.briefing import Briefing, driver_name
from ..content.risk_listings import others_stay
from ..html.tags import escape, tag
from ..rounding import places, rounded
from ..text.grid import digits_wide

MOST_BARS = 10
# Of the largest change. A smaller one is rounding.
_NOISE = 1e-9


class _End(NamedTuple):
    """One end of a figure. `change` is NaN if there is then no plan."""

    kind: str
    change: float
    is_short: bool


def tornado_figure(briefing: Briefing, drivers: Sequence[Driver], optimum: Solution) -> str:
    """The changes are from `optimum`, which has every figure at its rank."""
    base, unmet = optimum.objective, briefing.unmet_anyway
    drivers = [x for x in drivers if x.swing > 0 or math.isnan(x.at_low + x.at_high)][:MOST_BARS]
    if not drivers:
        return ""
    rows = [
        [
            _End("low", x.at_low - base, x.unmet_at_low > unmet),
            _End("high", x.at_high - base, x.unmet_at_high > unmet),
        ]
        for x in drivers
    ]
    chart = _Chart([end for row in rows for end in row])
    bars = "".join(
        f'<div class="ft-driver"><div>{escape(driver_name(briefing, driver))} '
        f"{tag('small', _ends(briefing, driver))}</div>{chart.track(row)}</div>"
        for driver, row in zip(drivers, rows)
    )
    key = f'<p class="ft-key">{tag("span", "at its low", "ft-low")}'
    key += f"{tag('span', 'at its high', 'ft-high')}</p>"
    money = briefing.captions.money(base)
    caption = (
        f"The change from {money} when one figure moves and the plan is made again{briefing.held}. "
        f"{others_stay(briefing)}"
    )
    if chart.marks_shortage:
        caption += f" *\N{NO-BREAK SPACE}{'More' if unmet else 'Some'} demand then goes unmet"
        caption += "." if briefing.problem.shortage_cost is not None else ", at no charge."
    return (
        f'<figure class="ft-tornado" style="--label:{chart.label_width:.1f}ch">'
        f"{key}{bars}{tag('figcaption', caption)}</figure>"
    )


def _ends(briefing: Briefing, driver: Driver) -> str:
    kind = "rate" if driver.figure.endswith("cost") else "amount"
    decimals = places([driver.low, driver.high], is_money=kind == "rate", apart=True)
    low, high = (rounded(x, decimals) for x in (driver.low, driver.high))
    return f"{low} to {high} {briefing.captions.of_kind(kind)}".strip()


class _Chart:
    def __init__(self, ends: Sequence[_End]) -> None:
        changes = [end.change for end in ends if not math.isnan(end.change)]
        self.left, self.right = min([0, *changes]), max([0, *changes])
        self.decimals = places(changes, is_money=True) if self.right - self.left < 1000 else 0
        self.marks_shortage = any(end.is_short for end in ends)
        self.label_width = max(digits_wide(self.text(end)) for end in ends) + 1

    def share(self, change: float) -> float:
        return (change - self.left) / (self.right - self.left) if self.right > self.left else 0.5

    def text(self, end: _End) -> str:
        if math.isnan(end.change):
            return "no plan"
        if abs(end.change) <= _NOISE * (self.right - self.left):
            return "0" + "*" * end.is_short
        return "+" * (end.change > 0) + rounded(end.change, self.decimals) + "*" * end.is_short

    def track(self, ends: Sequence[_End]) -> str:
        """The two bars of one figure, each on a line of its own since both may go the same way."""
        zero, lines = self.share(0), []
        for end in ends:
            tip = zero if math.isnan(end.change) else self.share(end.change)
            start, length = min(tip, zero), abs(tip - zero)
            place = f"right:{1 - tip:.2%}" if tip < zero else f"left:{tip:.2%}"
            lines.append(
                f'<div><i class="ft-{end.kind}" style="left:{start:.2%};width:{length:.2%}"></i>'
                f'<span style="{place}">{escape(self.text(end))}</span></div>'
            )
        return f'<div class="ft-track" style="--zero:{zero:.2%}">{"".join(lines)}</div>'
