"""Problems and results as plain text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from ...assignment import Assignment, pairs_alone
from ...problem import Problem
from ...ranges import CostRange
from ...sensitivities import Sensitivity
from ...solution import Solution
from ..content.assessment_tables import range_rows
from ..content.briefing import Briefing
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
from ..content.summary import MAIN_DRIVER, findings
from ..content.wording import describe, heading, input_notes, provenance, range_heading
from .grid import grid

WIDTH = 96


def sections_text(title: str, sections: Iterable[Section]) -> str:
    parts = ([x.title, *grid(x.rows, x.left), *x.lines, *x.more] for x in sections)
    return "\n\n".join(filter(None, [title, *("\n".join(filter(None, x)) for x in parts)]))


def problem_text(problem: Problem) -> str:
    return noted(sections_text(describe(problem), problem_sections(problem)), problem)


def plan_text(solution: Solution) -> str:
    return _result(heading(solution), shipment_section(solution), solution, plan_notes(solution))


def assignment_text(assignment: Assignment) -> str:
    solution = pairs_alone(assignment)
    pairs = shipment_section(solution, with_quantities=False)
    return _result("Optimal assignment", pairs, solution, pair_notes(solution))


def _result(title: str, shipments: Section, solution: Solution, notes: list[str]) -> str:
    return sections_text(
        title,
        [
            shipments,
            Section(rows=totals(solution), left=2, lines=notes),
            *map(_wrapped_section, further_sections(solution)),
        ],
    )


def range_text(span: CostRange) -> str:
    return sections_text(range_heading(span), [Section(rows=range_rows(span))])


def sensitivity_text(problem: Problem, ranges: Sensitivity) -> str:
    return sections_text("", sensitivity_sections(problem, ranges, 5 * MOST_ROWS))


def summary_text(briefing: Briefing) -> str:
    """The findings for a terminal, each beside its topic. The drivers have a table there."""
    found = [x for x in findings(briefing) if x.topic != MAIN_DRIVER]
    indent, lines = max((len(x.topic) for x in found), default=0) + 2, []
    for topic, text, advice, _ in found:
        paragraph = wrapped(f"{text} {advice}", WIDTH - indent)
        lines += [f"{topic * (k == 0):{indent}}{line}" for k, line in enumerate(paragraph)]
    return "\n".join(lines).replace("\N{NO-BREAK SPACE}", " ")


def noted(text: str, problem: Problem, *, with_notes: bool = True) -> str:
    """A whole result: its text, and under it the provenance of the input and the notes on it."""
    lines = provenance(problem) + input_notes(problem) * with_notes
    return "\n\n".join(filter(None, [text, "\n".join(lines)]))


def wrapped(text: str, width: int = WIDTH) -> list[str]:
    """Neither a name nor an option is broken."""
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _wrapped_section(section: Section) -> Section:
    return section._replace(lines=[line for text in section.lines for line in wrapped(text)])


def fuzzy_arithmetic_text(solution: Solution) -> str:
    return sections_text("", map(_wrapped_section, fuzzy_arithmetic(solution)))


def solution_text(solution: Solution) -> str:
    return "\n\n".join(filter(None, [plan_text(solution), fuzzy_arithmetic_text(solution)]))
