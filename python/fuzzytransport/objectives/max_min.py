"""Zimmermann's max-min: the plan whose least satisfied objective is as satisfied as can be."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from .._data.aims import Payoff
from .._data.plan import Plan
from ..errors import TimeLimitError
from .chain import Chain
from .program import Objectives, failure


def on_chain(chain: Chain) -> tuple[Plan, Payoff]:
    """Along the chain one satisfaction falls and the other rises, until they meet."""
    points, measures = chain.points, chain.points[:, 1]
    payoff = Payoff(points[[0, -1]])
    lead = np.diff(payoff.satisfactions(points))[:, 0]
    return chain.within(float(np.interp(0, lead, measures))), payoff


def by_program(objectives: Objectives) -> tuple[Plan, Payoff]:
    """The second phase raises the sum of the satisfactions, so that no plan dominates this one."""
    count = len(objectives.rows)
    alone = [objectives.best_for([k, *(x for x in range(count) if x != k)]) for k in range(count)]
    costs, signs = Payoff(np.array([x.totals for x in alone])), np.ones(count)
    signs[0], spans = objectives.sign, costs.worst - costs.best
    payoff = Payoff(costs.table * signs + 0.0)
    if not spans.any():
        return alone[0].plan, payoff
    if not (first := objectives.minimise(np.zeros(count), costs.table.max(0), spans)):
        raise failure()
    level = costs.satisfactions(first.totals).min()
    caps = np.maximum(costs.worst - level * spans, first.totals)
    with suppress(TimeLimitError):
        weights = objectives.volume / np.where(spans > 0, spans, np.inf)
        if not (second := objectives.minimise(weights, caps)):
            raise failure()
        return second.plan, payoff._replace(is_proved=first.bound is second.bound is None)
    return first.plan, payoff._replace(is_proved=False)
