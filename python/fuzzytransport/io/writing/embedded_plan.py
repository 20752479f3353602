"""A report rounds its figures, so it carries its plan in full for `--compare` to read."""

from __future__ import annotations

import html
import json

from ...display.content.points import is_too_long
from ...problem import table_of
from ...solution import Solution, plan_of
from ..reading.plans.files import META


def with_plan(page: str, solution: Solution) -> str:
    if is_too_long(solution.problem, len(solution.shipments)):
        return page
    table = solution.shipments.to_dict()
    plan = {key: table[key] for key in ("source", "destination")}
    plan["quantity"] = table["quantity"].tolist()
    if table_of(solution.problem).is_network:
        plan["route"] = plan_of(solution).routes.tolist()
    content = html.escape(json.dumps(plan, separators=(",", ":")))
    return page.replace("</head>", f'<meta name="{META}" content="{content}"></head>', 1)
