"""The working as a JSON object: what `--json --steps` adds."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from .working import AssignmentSteps, Figure, HungarianRound, Steps


def steps_record(steps: Steps | AssignmentSteps) -> dict[str, Any]:
    """The fields of `steps` under their own names, without the solution.

    A figure is an object of `fuzzy`, `rank` and `big_m`. A mapping becomes a list of figures, each
    with its `cell` or `line`.
    """
    if isinstance(steps, AssignmentSteps):
        names = (field.name for field in fields(steps) if field.name != "assignment")
        return {"method": "hungarian"} | {name: _plain(getattr(steps, name)) for name in names}
    return {
        "method": "modi",
        "start": steps.start,
        "zero": list(steps.zero),
        "balance": _step(steps.balance),
        "start_rounds": [_step(step) for step in steps.start_rounds],
        "initial_solution": _initial_solution(steps),
        "modi_rounds": [
            _step(step, "entering", "moved", "is_degenerate") for step in steps.modi_rounds
        ],
        "alternative": steps.alternative and _step(steps.alternative),
        "comparison": [_step(result) for result in steps.comparison],
        "given": steps.given and _step(steps.given),
    }


def _initial_solution(steps: Steps) -> dict[str, Any]:
    """The terms of the first plan's cost, and its count of cells beside m + n − 1."""
    first, costs = steps.modi_rounds[0], steps.balance.costs
    terms = [
        {"cell": [i, j], "cost": _plain(costs[i][j]), "amount": _plain(amount)}
        for (i, j), amount in first.basis.items()
        if amount.rank > 0
    ]
    return {
        "terms": terms,
        "cost": _plain(first.cost),
        "shipping_cells": len(terms),
        "basic_cells": len(first.basis),
        "is_degenerate": first.is_degenerate,
    }


def _step(step: Any, *properties: str) -> dict[str, Any]:
    names = [*(field.name for field in fields(step)), *properties]
    return {name: _plain(getattr(step, name)) for name in names}


def _plain(value: Any) -> Any:
    if isinstance(value, Figure):
        return {"fuzzy": list(value.fuzzy), "rank": value.rank, "big_m": value.big_m}
    if isinstance(value, HungarianRound):
        return _step(value)
    if isinstance(value, dict):
        return [
            {"line" if isinstance(key[0], str) else "cell": list(key), **_plain(figure)}
            for key, figure in value.items()
        ]
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
