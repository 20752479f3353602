"""An assessment and an evaluation as JSON objects. A figure that is not finite is null."""

from __future__ import annotations

from typing import Any

from ...assessment import Assessment
from ...display.content.comparison import off_the_ranks
from ...evaluation import Evaluation
from .json_records import range_record
from .rows import plain


def assessment_record(assessment: Assessment) -> dict[str, Any]:
    record = {name: x for name, x in vars(assessment).items() if name != "solution"}
    record["span"] = assessment.span and range_record(assessment.span)
    return {name: plain(x) for name, x in record.items()}


def evaluation_record(evaluation: Evaluation) -> dict[str, Any]:
    return {
        "objective": evaluation.objective,
        "cost": list(evaluation.cost.corners),
        "is_feasible": evaluation.is_feasible,
        "is_optimal": evaluation.is_optimal,
        "violations": plain(evaluation.violations),
        "changes": plain(evaluation.changes),
        "saving": evaluation.saving,
        "notes": [*evaluation.notes, *filter(None, [off_the_ranks(evaluation)])],
    } | ({"totals": evaluation.totals} if evaluation.totals else {})
