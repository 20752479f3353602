"""Problems and results as HTML fragments, for notebooks. Large ones are summarised."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import text
from .ledger import pairs_alone
from .maps.layout import plan_map
from .maps.svg import map_figure
from .network_flows import layout
from .problem_tables import problem_tables
from .sections import section_parts
from .sensitivity_tables import sensitivity_tables
from .svg import flow_figure, range_figure
from .tags import figures, fragment, table, tag

if TYPE_CHECKING:
    from ..assignment import Assignment
    from ..problem import Problem
    from ..ranges import CostRange
    from ..sensitivities import Sensitivity
    from ..solution import Solution


def problem_html(problem: Problem) -> str:
    """The tableau and any limits, or a network's nodes and routes; of a large one, the first."""
    parts = (
        tag("p", title) * bool(title) + (table(rows, left) if rows else "")
        for title, rows, left in problem_tables(problem)
    )
    return _fragment(problem, text.describe(problem), parts)


def solution_html(solution: Solution) -> str:
    """The totals, the verdict and the largest shipments; for a small plan, its flows too."""
    rows = text.shipment_rows(solution, text.MOST_ROWS)
    parts = _result(solution, rows, text.plan_notes(solution))
    if len(solution.shipments) <= text.MOST_ROWS:
        chart = plan_map(solution)
        parts.append(map_figure(chart) if chart else flow_figure(layout(solution)))
    parts += section_parts(text.fuzzy_arithmetic(solution))
    return _fragment(solution.problem, text.heading(solution), parts)


def assignment_html(assignment: Assignment) -> str:
    """The totals, the first pairs, and who is left out."""
    solution = pairs_alone(assignment)
    parts = _result(solution, text.pair_rows(solution), text.pair_notes(solution))
    return _fragment(solution.problem, "Optimal assignment", parts)


def range_html(span: CostRange) -> str:
    """The table of the levels, and their picture."""
    return _fragment(
        span.problem, text.range_heading(span), [range_table(span), range_figure(span)]
    )


def sensitivity_html(problem: Problem, ranges: Sensitivity) -> str:
    """What more capacity saves, and the ranges of the first costs."""
    parts = []
    for listing in sensitivity_tables(problem, ranges, text.MOST_ROWS):
        parts.append(tag("p", listing.title))
        parts.append(table(listing.rows, left=2) if listing.rows else "")
        parts.append(tag("p", listing.more, "ft-quiet") * bool(listing.more))
    return _fragment(problem, "Sensitivity", parts)


def range_table(span: CostRange) -> str:
    """The levels. A figure that is not proved says so in its own cell, as well as in its status.

    On a narrow screen the status may be scrolled out of sight.
    """
    rows = text.range_rows(span)
    for row, is_exact in zip(rows[1:], span.exact):
        row[2] += "" if is_exact else " (found)"
    return table(rows)


def _result(solution: Solution, rows: list[list[str]], notes: Iterable[str]) -> list[str]:
    hidden = len(solution.shipments) - len(rows) + 1
    return [
        figures(text.totals(solution)),
        *(tag("p", note) for note in notes),
        table(rows, left=2) if len(rows) > 1 else tag("p", text.NOTHING_SHIPPED),
        tag("p", f"… and {hidden} more, none of them larger", "ft-quiet") * (hidden > 0),
    ]


def input_notes(*problems: Problem) -> str:
    """Where the input was read, and what was passed over or assumed in taking it."""
    read = [tag("p", sentence, "ft-quiet") for sentence in text.provenance(*problems)]
    return "".join(read + [tag("p", note, "ft-warning") for note in text.input_notes(*problems)])


def _fragment(problem: Problem, title: str, parts: Iterable[str]) -> str:
    return fragment(title, [input_notes(problem), *parts])
