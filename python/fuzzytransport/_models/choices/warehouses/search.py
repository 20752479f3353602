"""Raise the bound, try the sets of sites that it suggests, and improve the best by local moves.

A move adds a site, drops one, or swaps two. The relaxation bounds its cost beforehand, so few
moves need a transportation problem solved. The search restarts from the sets that the relaxation
picks when its values are disturbed.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from .... import _core
from ...._arguments.options import Corners, Limits
from ...._data.table import RouteTable
from ..found import Found
from ..rules import Mask
from .relaxation import Values, ascend, sufficient_sites, values_at
from .sites import Sites, Trial

# The most steps for the bound, and for the plans. A small problem gets one for every few routes.
_ASCENT, _DESCENT, _ROUTES_A_STEP = 600, 1500, 3
# Under a time limit: the bound's share of it, and how many times as many steps are allowed.
_ASCENT_SHARE, _LONGER = 0.6, 10
# Of the moves that drop the same site, so many are tried.
_TRIES = 3
# A gap below this share of the cost is closed.
_CLOSED = 1e-7
# Seconds between reports.
_TICK = 0.05


def applies(table: RouteTable) -> bool:
    """Other choices and minima are left out, which can only lower the bound."""
    return table.has("opening_cost", "max_open") and not table.is_network


def search(table: RouteTable, ranking: str | Corners, limits: Limits) -> Found | None:
    state, was_interrupted = _Search(table, ranking, limits), False
    try:
        with suppress(_core.Stopped):
            state.run()
    except KeyboardInterrupt:
        was_interrupted = True
        if state.best is None:
            raise
    if state.best is None:
        return None
    bound = -state.bound if table.maximize else state.bound
    return Found(state.best.routes, state.best.quantities, bound, was_interrupted)


class _Search:
    # At the prices that gave the bound.
    values: Values

    def __init__(self, table: RouteTable, ranking: str | Corners, limits: Limits) -> None:
        self.started = self.reported = time.monotonic()
        self.sites, self.limits = Sites(table, ranking), limits
        self.seconds = math.inf if limits.time_limit is None else limits.time_limit
        self.best: Trial | None = None
        self.cost, self.bound, self.steps, self.last_step = math.inf, -math.inf, 0, math.inf
        # The cost of each set that was tried, and the sets whose moves were.
        self.costs: dict[bytes, float] = {}
        self.explored: set[bytes] = set()

    def run(self) -> None:
        effort = 10 + len(self.sites.routes) // _ROUTES_A_STEP
        longer = _LONGER if self.seconds < math.inf else 1
        self.raise_bound(longer * min(effort, _ASCENT))
        if self.best is None:
            return
        self.last_step = self.steps + longer * min(effort, _DESCENT)
        self.descend(self.best)
        generator = np.random.default_rng(0)
        while self.may_step():
            spread = (self.cost - self.bound) / math.sqrt(self.best.is_open.sum() or 1)
            noise = generator.normal(0, spread * generator.random(), len(self.sites.supply))
            if trial := self.try_new(sufficient_sites(self.sites, self.values.of_site + noise)):
                self.descend(trial)

    def may_step(self, share: float = 1.0) -> bool:
        """Count a step, and say whether the gap, the effort and this share of the time allow it."""
        self.steps, now = self.steps + 1, time.monotonic()
        if self.limits.report and now - self.reported >= _TICK:
            self.reported = now
            self.limits.report(self.steps, None, now - self.started)
        has_gap = self.cost - self.bound > _CLOSED * abs(self.cost)
        return (
            has_gap and self.steps <= self.last_step and now - self.started < share * self.seconds
        )

    def solve(self, is_open: Mask) -> Trial:
        left = max(0, self.started + self.seconds - time.monotonic())
        return self.sites.solve(is_open, Limits(self.limits.threads, left))

    def attempt(self, is_open: Mask) -> Trial:
        trial = self.solve(is_open)
        self.costs[is_open.tobytes()] = self.costs[trial.is_open.tobytes()] = trial.cost
        if trial.cost < self.cost:
            self.best, self.cost = trial, trial.cost
        return trial

    def try_new(self, is_open: Mask) -> Trial | None:
        is_hopeful = is_open.tobytes() not in self.costs and self.values.bound(is_open) < self.cost
        return self.attempt(is_open) if is_hopeful else None

    def raise_bound(self, steps: int) -> None:
        prices = self.solve(np.ones_like(self.sites.is_optional)).prices
        for values, bound in islice(ascend(self.sites, prices, lambda: self.cost), steps):
            if bound > self.bound:
                self.values, self.bound = values, bound
            # Neighbouring steps suggest much the same sites.
            if self.steps % 3 == 0:
                self.try_new(sufficient_sites(self.sites, values.of_site))
            if not self.may_step(_ASCENT_SHARE):
                return

    def descend(self, trial: Trial) -> None:
        """Make the first move that gains, taking the sites in turn, until none does."""
        turn = -1
        while trial.is_open.tobytes() not in self.explored:
            self.explored.add(trial.is_open.tobytes())
            for dropped, is_open in self.moves(trial, turn):
                if (moved := self.attempt(is_open)).cost < trial.cost:
                    trial, turn = moved, dropped
                    break

    def moves(self, trial: Trial, turn: int) -> Iterator[tuple[int, Mask]]:
        """The site to drop and the set that results. A site beyond the last stands for none."""
        sites, own = self.sites, values_at(self.sites, trial.prices)
        indices, none = np.arange(len(sites.supply)), len(sites.supply)
        droppable = [*indices[trial.is_open & sites.is_optional].tolist(), none]
        need = min(sites.need, sites.reach[trial.is_open].sum())
        for dropped in sorted(droppable, key=lambda site: site <= turn):
            if not self.may_step():
                return
            rest = trial.is_open & (indices != dropped)
            relaxations = self.values, own, values_at(sites, sites.prices_with(rest, trial.prices))
            bounds = np.max([x.bound(rest) + np.append(x.of_site, 0) for x in relaxations], axis=0)
            has_room = rest[sites.is_optional].sum() < sites.max_open
            is_allowed = np.append(~trial.is_open & has_room, dropped != none)
            is_allowed &= sites.reach[rest].sum() + np.append(sites.reach, 0) >= need
            hopeful = np.flatnonzero(is_allowed & (bounds < trial.cost))
            for added in hopeful[np.argsort(bounds[hopeful], kind="stable")[:_TRIES]]:
                is_open = rest | (indices == added)
                if self.costs.get(is_open.tobytes(), -math.inf) < trial.cost and self.may_step():
                    yield dropped, is_open
