"""An assessment and an evaluation as JSON objects. A figure that is not finite is null."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from ...assessment import Assessment
from ...display.content.comparison import off_the_ranks
from ...evaluation import Evaluation
from .json_records import range_record


def assessment_record(assessment: Assessment) -> dict[str, Any]:
    record = {name: x for name, x in vars(assessment).items() if name != "solution"}
    record["span"] = assessment.span and range_record(assessment.span)
    record["shortfall"] = assessment.shortfall and asdict(assessment.shortfall)
    record["drivers"] = list(map(asdict, assessment.drivers))
    return {name: _plain(x) for name, x in record.items()}


def evaluation_record(evaluation: Evaluation) -> dict[str, Any]:
    return {
        "objective": evaluation.objective,
        "cost": list(evaluation.cost.corners),
        "is_feasible": evaluation.is_feasible,
        "is_optimal": evaluation.is_optimal,
        "violations": list(map(asdict, evaluation.violations)),
        "changes": list(map(asdict, evaluation.changes)),
        "saving": evaluation.saving,
        "notes": [*evaluation.notes, *filter(None, [off_the_ranks(evaluation)])],
    }


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(x) for key, x in value.items()}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [_plain(x) for x in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
