"""Problems and results as HTML fragments, for notebooks. Large ones are summarised."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ...assignment import pairs_alone
from ..content.assessment_tables import range_rows
from ..content.plan_tables import (
    further_sections,
    fuzzy_arithmetic,
    pair_notes,
    plan_notes,
    shipment_section,
    totals,
)
from ..content.problem_tables import problem_sections
from ..content.sections import MOST_ROWS, Section
from ..content.sensitivity_tables import sensitivity_sections
from ..content.wording import describe, heading, input_notes, provenance, range_heading
from ..pictures.flows import flows
from ..pictures.maps.layout import plan_map
from .charts import range_figure
from .flow_diagram import flow_figure
from .map import map_figure
from .tags import figures, fragment, table, tag

if TYPE_CHECKING:
    from ...assignment import Assignment
    from ...problem import Problem
    from ...ranges import CostRange
    from ...sensitivities import Sensitivity
    from ...solution import Solution


def sections_html(title: str, sections: Iterable[Section]) -> str:
    return fragment(title, _parts(sections))


def problem_html(problem: Problem) -> str:
    """The tableau and any limits, or a network's nodes and routes; of a large one, the first."""
    return _fragment(problem, describe(problem), _parts(problem_sections(problem)))


def solution_html(solution: Solution) -> str:
    """The totals, the verdict and the largest shipments; for a small plan, its flows too."""
    parts = _result(solution, shipment_section(solution), plan_notes(solution))
    if len(solution.shipments) <= MOST_ROWS:
        chart = plan_map(solution)
        parts.append(map_figure(chart) if chart else flow_figure(flows(solution)))
    parts += _parts(fuzzy_arithmetic(solution))
    return _fragment(solution.problem, heading(solution), parts)


def assignment_html(assignment: Assignment) -> str:
    """The totals, the first pairs, and who is left out."""
    solution = pairs_alone(assignment)
    parts = _result(
        solution, shipment_section(solution, with_quantities=False), pair_notes(solution)
    )
    return _fragment(solution.problem, "Optimal assignment", parts)


def range_html(span: CostRange) -> str:
    """The table of the levels, and their picture."""
    return _fragment(span.problem, range_heading(span), [_range_table(span), range_figure(span)])


def sensitivity_html(problem: Problem, ranges: Sensitivity) -> str:
    """What more capacity saves, and the ranges of the first costs."""
    return _fragment(
        problem, "Sensitivity", _parts(sensitivity_sections(problem, ranges, MOST_ROWS))
    )


def _range_table(span: CostRange) -> str:
    """The levels. A figure that is not proved says so in its own cell, as well as in its status.

    On a narrow screen the status may be scrolled out of sight.
    """
    rows = range_rows(span)
    for row, is_exact in zip(rows[1:], span.exact):
        row[2] += "" if is_exact else " (found)"
    return table(rows)


def _result(solution: Solution, shipments: Section, notes: Sequence[str]) -> list[str]:
    return [
        figures(totals(solution)),
        *_parts([Section(lines=notes), shipments, *further_sections(solution)]),
    ]


def _parts(sections: Iterable[Section]) -> list[str]:
    parts = []
    for section in sections:
        parts.append(f"<p>{tag('strong', section.title)}</p>" * bool(section.title))
        parts.append(table(section.rows, section.left) if section.rows else "")
        parts += [tag("p", line) for line in section.lines]
        parts += [tag("p", line, "ft-quiet") for line in section.more]
    return parts


def _fragment(problem: Problem, title: str, parts: Iterable[str]) -> str:
    """It opens with where the input was read, and what was passed over or assumed in taking it."""
    read = (tag("p", sentence, "ft-quiet") for sentence in provenance(problem))
    notes = (tag("p", note, "ft-warning") for note in input_notes(problem))
    return fragment(title, [*read, *notes, *parts])
