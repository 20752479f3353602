"""HiGHS at work on a program in the background, so that the caller can watch it and stop it.

On a large program HiGHS can go for minutes without asking whether to stop, so it then runs in a
process of its own, which can be ended at once. A small one needs only a thread.
"""

from __future__ import annotations

import math
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..._arguments.values import Floats
from ..linear_program import LinearProgram
from . import worker

# HiGHS's tolerances are absolute, and suit figures of about these sizes.
_QUANTITIES, _COSTS = (1.0, 1e5), (1.0, 1e5)
_DEAREST = 1e15
# A program with more columns is worth the fifth of a second that a process takes to start.
_MOST_IN_A_THREAD = 1000
_CHILD = (
    "import pickle, runpy, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "runpy.run_path(sys.argv[1], run_name='__main__')"
)


class Highs:
    """It always minimises: `bound` is on the objective with its sign turned, for a maximum.

    `status` is None while it runs, and then "optimal", "infeasible", "stopped" or a fault's name.
    """

    def __init__(
        self,
        program: LinearProgram,
        start: Floats | None,
        options: dict[str, Any],
        seconds: float | None,
    ):
        self.bound = -math.inf
        self.status: str | None = None
        task, self._units, self._money = _scaled(program)
        options = options | {"mip_abs_gap": 0.0, "threads": 1}
        options["time_limit"] = math.inf if seconds is None else float(seconds)
        task.update(options=options, start=None if start is None else start / self._units)
        self._news: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._stop = threading.Event()
        self._process = _child() if len(self._units) > _MOST_IN_A_THREAD else None
        self._thread = threading.Thread(target=self._work, args=(task,))
        self._thread.start()

    def news(self, wait: float) -> Iterator[Floats | None]:
        """Each better plan's values, and None for other news, in order. Waits for the first."""
        with suppress(queue.Empty):
            while self.status is None:
                (kind, news), wait = self._news.get(timeout=wait), 0
                if kind == "bound":
                    self.bound = max(self.bound, news * self._money)
                elif kind == "status":
                    self.status = news
                yield news * self._units if kind == "values" else None

    def stop(self) -> None:
        self._stop.set()
        if self._process:
            self._process.kill()
        self._thread.join()

    def _work(self, task: dict[str, Any]) -> None:
        if (process := self._process) and process.stdin and process.stdout:
            has_spoken = False
            with suppress(OSError, EOFError, pickle.UnpicklingError), process:
                for message in sys.path, task:
                    pickle.dump(message, process.stdin)
                process.stdin.flush()
                while True:
                    self._news.put(pickle.load(process.stdout))
                    has_spoken = True
            if has_spoken or self._stop.is_set():
                self._news.put(("status", "its process ended, perhaps for lack of memory"))
                return
        worker.run(task, self._news.put, self._stop.is_set)


def _child() -> subprocess.Popen[bytes] | None:
    """None where Python cannot be started, as inside another program."""
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.startswith("python"):
        return None
    pipe, command = subprocess.PIPE, [sys.executable, "-I", "-c", _CHILD, worker.__file__]
    try:
        # In a session of its own, it does not get the terminal's Ctrl-C.
        return subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, start_new_session=True
        )
    except OSError:
        return None


def _scaled(program: LinearProgram) -> tuple[dict[str, Any], Floats, float]:
    """The program in other units, with those of its columns and of its objective."""
    (lower, upper), (least, most) = program.columns.bounds(), program.rows.bounds()
    is_whole, (starts, rows, values) = program.is_whole(), program.matrix()
    columns = np.arange(len(lower)).repeat(np.diff(starts))
    # Any other row only counts choices.
    has_flow = np.bincount(rows[~is_whole[columns]], minlength=len(least)) > 0
    # The supplies and demands, and the ceilings. A limit may be far above anything that moves.
    sizes = np.r_[most[has_flow & (least == most)], values[is_whole[columns] & has_flow[rows]]]
    unit = _unit(sizes, *_QUANTITIES)
    units, row_units = np.where(is_whole, 1, unit), np.where(has_flow, unit, 1)
    costs = program.costs() * units * (-1 if program.maximize else 1)
    money = _unit(costs, *_COSTS)
    task = {
        # HiGHS would take a greater one for infinite. A lower cost keeps its bound sound.
        "costs": np.minimum(costs / money, _DEAREST),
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
