"""HiGHS at work on a program in the background, so that the caller can watch it and stop it."""

from __future__ import annotations

import math
import queue
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._arguments.values import Floats
from ..linear_program import LinearProgram
from .worker import run

# HiGHS's tolerances are absolute, and suit figures of about these sizes.
_QUANTITIES, _COSTS = (1.0, 1e5), (1.0, 1e5)


class Highs:
    """It always minimises: `bound` is on the objective with its sign turned, for a maximum.

    `status` is None while it runs, and then "optimal", "infeasible", "stopped" or a fault's name.
    """

    def __init__(self, program: LinearProgram, start: Floats | None, options: dict[str, Any]):
        self.bound = -math.inf
        self.status: str | None = None
        task, self._units, self._money = _scaled(program)
        task.update(options=options, start=None if start is None else start / self._units)
        self._news: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=run, args=(task, self._news.put, self._stop.is_set))
        self._thread.start()

    def plans(self, wait: float) -> Iterator[Floats]:
        """The values of the best plan since the last call, if any. Waits so long for news."""
        values = None
        try:
            while True:
                kind, news = self._news.get(timeout=wait)
                wait = 0
                if kind == "values":
                    values = news
                elif kind == "bound":
                    self.bound = max(self.bound, news * self._money)
                else:
                    self.status = news
        except queue.Empty:
            if values is not None:
                yield values * self._units

    def stop(self) -> None:
        self._stop.set()
        self._thread.join()


def _scaled(program: LinearProgram) -> tuple[dict[str, Any], Floats, float]:
    """The program in other units, with those of its columns and of its objective."""
    (lower, upper), (least, most) = program.columns.bounds(), program.rows.bounds()
    is_whole, (starts, rows, values) = program.is_whole(), program.matrix()
    columns = np.arange(len(lower)).repeat(np.diff(starts))
    # Any other row only counts choices.
    has_flow = np.bincount(rows[~is_whole[columns]], minlength=len(least)) > 0
    sizes = np.r_[least[has_flow], most[has_flow], values[is_whole[columns] & has_flow[rows]]]
    unit = _unit(sizes, *_QUANTITIES)
    units, row_units = np.where(is_whole, 1, unit), np.where(has_flow, unit, 1)
    costs = program.costs() * units * (-1 if program.maximize else 1)
    money = _unit(costs, *_COSTS)
    task = {
        "costs": costs / money,
        "columns": (lower / units, upper / units),
        "rows": (least / row_units, most / row_units),
        "matrix": (starts, rows, values * units[columns] / row_units[rows]),
        "is_whole": is_whole,
    }
    return task, units, money


def _unit(figures: Floats, low: float, high: float) -> float:
    """A power of two, which rounds nothing, that brings the middle figure within a range."""
    sizes = abs(figures[np.isfinite(figures) & (figures != 0)])
    middle = float(np.median(sizes)) if len(sizes) else low
    return 1.0 if low <= middle <= high else 2.0 ** round(math.log2(middle / math.sqrt(low * high)))
