"""Which rule is to blame, when there is a flow but none that the choices allow."""

from __future__ import annotations

import time
from collections.abc import Callable
from copy import copy

import numpy as np

from ..._data.table import ranks
from ...errors import InfeasibleError
from .highs import Highs
from .program import ChoiceProgram
from .rules import Rules

# The rules that can leave no plan, with the way out of each. The others only cost money.
_ADVICE = {
    "max_open": "let more sites open",
    "single_source": "let some destinations be served by several routes",
    "minimum_if_used": "lower some of those minima",
}
# The most seconds for finding out whether there is a plan without a rule.
_SECONDS = 3.0


def blame(
    model: ChoiceProgram, model_for: Callable[[Rules], ChoiceProgram], seconds: float | None
) -> InfeasibleError:
    rules, table = model.rules, model.rules.table
    if error := _too_much_for_one_route(model):
        return error
    names = [name for name in _ADVICE if table.has(name)] or rules.names
    share, culprits = min(_SECONDS, np.inf if seconds is None else seconds / len(names)), []
    for name in names if len(names) > 1 else ():
        without = copy(table)
        without.figures = {x: values for x, values in table.figures.items() if x != name}
        culprits += [name] * _has_plan(model_for(Rules(without, rules.ranking)), share)
    names = culprits or names
    shown = [f"max_open={rules.max_open:g}" if x == "max_open" else x for x in names]
    cause = f"{' and '.join(shown)} cannot {'be kept' if len(names) == 1 else 'be kept together'}"
    advice = (", or " if culprits else ", and ").join(_ADVICE[x] for x in names if x in _ADVICE)
    return InfeasibleError(f"no plan exists: {cause}" + f". To get a plan, {advice}" * bool(advice))


def _too_much_for_one_route(model: ChoiceProgram) -> InfeasibleError | None:
    rules, ranked, table = model.rules, model.ranked, model.rules.table
    needs = ranks(table.values("minimum_received"), rules.ranking)
    needs = np.where(np.isinf(ranked.shortage_cost), ranked.demand, needs)
    needs -= ranked.supply if table.is_network else 0
    most = np.zeros(len(needs))
    np.maximum.at(most, rules.heads[rules.moves], model.ceilings.routes[rules.moves])
    for j in np.flatnonzero((table.values("single_source") > 0) & (needs > most * (1 + 1e-9)))[:1]:
        return InfeasibleError(
            f"no plan exists: {table.labels[1][j]} needs {needs[j]:.15g} by one route, for "
            f"single_source, but none can bring more than {most[j]:.15g}. To get a plan, let it "
            "be served by several routes",
            destinations=[table.destinations[j]],
            missing=float(needs[j] - most[j]),
        )
    return None


def _has_plan(model: ChoiceProgram, seconds: float) -> bool:
    highs, until = Highs(model.program, None, {}, seconds), time.monotonic() + seconds
    try:
        while highs.status is None and time.monotonic() < until:
            if any(values is not None for values in highs.news(0.05)):
                return True
    finally:
        highs.stop()
    return False
