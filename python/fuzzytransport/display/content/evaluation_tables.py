"""An evaluation as sentences and tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...problem import Problem, table_of
from ..names import named_place, printable, route_labels
from ..numbers import fuzzy, number
from .sections import MOST_ROWS, Section, with_column
from .wording import cost_noun

if TYPE_CHECKING:
    from ...evaluation import Evaluation, Violation

TITLE = "The given plan"


def evaluation_sections(evaluation: Evaluation, most: int = MOST_ROWS) -> list[Section]:
    """The verdict, the details, and the notes."""
    notes = [f"Note: {printable(note)}" for note in evaluation.notes]
    return [Section(lines=_verdict(evaluation)), *details(evaluation, most), Section(lines=notes)]


def details(evaluation: Evaluation, most: int = MOST_ROWS) -> list[Section]:
    """What the plan breaks, and the largest changes; `most` of each."""
    broken = [_violation_text(evaluation.problem, x) for x in evaluation.violations[:most]]
    hidden = len(evaluation.violations) - len(broken)
    breaks = Section("What it breaks" * bool(broken), lines=broken, hidden=hidden)
    return [breaks, _changes(evaluation, most)]


def _verdict(evaluation: Evaluation) -> list[str]:
    maximize, count = evaluation.problem.maximize, len(evaluation.violations)
    (a, *_, d), saving = evaluation.cost.corners, evaluation.saving
    lines = [f"It {'earns' if maximize else 'costs'} {number(evaluation.objective)}."]
    if a < d:
        noun = cost_noun(evaluation.problem)
        lines.append(f"Its fuzzy {noun} is {fuzzy(evaluation.cost.corners)}.")
    if any(x.rule == "closed" for x in evaluation.violations):
        lines.append("What goes by a closed route is not counted in that.")
    if count:
        lines.append(f"It is not feasible: it breaks {count} rule{'s' * (count > 1)}.")
    if evaluation.is_optimal:
        lines.append("It is feasible and optimal: no plan is better.")
    elif evaluation.optimum and saving is not None:
        best, gap = evaluation.optimum.objective, number(abs(saving), abs(evaluation.objective))
        side = "more" if (saving > 0) == maximize else "less"
        compared = f"which is {gap} {side}" if saving else "the same"
        reason = ", since it keeps every rule" * (saving < 0)
        start = "The optimum" if count else "It is feasible, but the optimum"
        lines.append(
            f"{start} {'earns' if maximize else 'costs'} {number(best)}, {compared}{reason}."
        )
    elif not count:
        lines.append("It is feasible.")
    return lines


_AT_SITES = {
    "throughput": ("sends", "throughput"),
    "minimum_sent": ("sends", "minimum"),
    "minimum_received": ("gets", "minimum"),
}


def _violation_text(problem: Problem, violation: Violation) -> str:
    """Such as `Leeds sends 50, which is 5 more than its supply of 45.`"""
    place = " to ".join(named_place(problem, violation.source, violation.destination))
    rule, scale = violation.rule, max(abs(violation.actual), violation.limit)
    actual, limit = number(violation.actual, scale), number(violation.limit)
    gap = number(violation.amount, scale)
    gap += " more" if violation.actual > violation.limit else " less"
    if rule == "max_open":
        return f"{actual} sites send, which is {gap} than the {limit} that may."
    if rule == "single_source":
        return f"{place} is served by {actual} routes, but must be served by one."
    if rule == "minimum_if_used":
        return f"{place} carries {actual}, but must carry nothing or at least {limit}."
    if rule == "closed":
        return f"{place} carries {actual}, but that route is closed."
    if rule == "balance":
        return f"{place} sends on {actual}, which is {gap} than the {limit} that it gets."
    if rule in _AT_SITES:
        verb, noun = _AT_SITES[rule]
        return f"{place} {verb} {actual}, which is {gap} than its {noun} of {limit}."
    verb = {"supply": "sends", "demand": "gets"}.get(rule, "carries")
    net = " net" * (table_of(problem).is_network and verb != "carries")
    return f"{place} {verb} {actual}{net}, which is {gap} than its {rule} of {limit}."


def _changes(evaluation: Evaluation, most: int) -> Section:
    if not evaluation.changes:
        return Section()
    shown = sorted(evaluation.changes, key=lambda x: -abs(x.after - x.before))[:most]
    problem = evaluation.problem
    rows = [["From", "To"], *(named_place(problem, x.source, x.destination) for x in shown)]
    title, cells = route_labels(problem, np.array([x.route or 0 for x in shown]))
    with_column(rows, title, [cell * (x.route is not None) for x, cell in zip(shown, cells)])
    left = len(rows[0])
    rows[0] += ["Given", "Optimum", f"Change in {cost_noun(evaluation.problem)}"]
    for row, change in zip(rows[1:], shown):
        cost = "+" * (change.cost_change > 0) + number(change.cost_change)
        row += [number(change.before), number(change.after), cost]
    hidden = len(evaluation.changes) - len(shown)
    return Section("What the optimum changes, the largest first", rows, left, hidden=hidden)
