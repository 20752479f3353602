"""The one place that calls HiGHS. It also runs as a script, so it imports nothing of ours."""

from __future__ import annotations

import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

_STATUSES = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    # The ceilings leave nothing unbounded.
    "kUnboundedOrInfeasible": "infeasible",
    "kTimeLimit": "stopped",
    "kInterrupt": "stopped",
}


def run(
    task: dict[str, Any], tell: Callable[[tuple[str, Any]], object], must_stop: Callable[[], bool]
) -> None:
    """Tell of the "values" of each better plan and each better "bound", and last the "status"."""
    try:
        status = _solve(task, tell, must_stop)
    except Exception as error:
        status = repr(error)
    tell(("status", status))


def _solve(
    task: dict[str, Any], tell: Callable[[tuple[str, Any]], object], must_stop: Callable[[], bool]
) -> str:
    import highspy

    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **task["options"]}.items():
        highs.setOptionValue(name, value)
    (starts, rows, values), counts = task["matrix"], (len(task["costs"]), len(task["rows"][0]))
    by_columns, minimize = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    status = highs.passModel(
        *(*counts, len(values), by_columns, minimize, 0.0),
        *(task["costs"], *task["columns"], *task["rows"]),
        *(starts.astype(np.int32), rows.astype(np.int32), values),
        task["is_whole"].astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        return "figures that are too far apart in size"
    if task["start"] is not None:
        start = highspy.HighsSolution()
        start.col_value = task["start"]
        highs.setSolution(start)
    bound = -np.inf

    def poll(event: Any) -> None:
        nonlocal bound
        if event.data_out.mip_dual_bound > bound:
            tell(("bound", bound := event.data_out.mip_dual_bound))
        event.data_in.user_interrupt = must_stop()

    highs.cbMipInterrupt.subscribe(poll)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: tell(("values", np.array(event.data_out.mip_solution)))
    )
    highs.run()
    info, name = highs.getInfo(), highs.getModelStatus().name
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        tell(("values", np.array(highs.getSolution().col_value)))
    if _STATUSES.get(name) in ("optimal", "stopped") and task["is_whole"].any():
        tell(("bound", info.mip_dual_bound))
    elif name == "kOptimal":
        tell(("bound", info.objective_function_value))
    return _STATUSES.get(name, str(name))


def _serve() -> None:
    """Take a task from the standard input, and stop when that closes: the parent is gone."""
    task, channel = pickle.load(sys.stdin.buffer), os.fdopen(os.dup(1), "wb")
    # Whatever HiGHS prints must not get between the messages.
    os.dup2(2, 1)

    def tell(message: tuple[str, Any]) -> None:
        pickle.dump(message, channel)
        channel.flush()

    tell(("bound", -np.inf))
    threading.Thread(target=run, args=(task, tell, lambda: False)).start()
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    _serve()
