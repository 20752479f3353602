"""What each kind of result shows of itself, when it is printed or ends a notebook's cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...assessment import Assessment
from ...assignment import Assignment, EmptyAssignment, pairs_alone
from ...evaluation import Evaluation
from ...kinds import RankedSolution
from ...objectives import Compromise, Tradeoff
from ...problem import Problem
from ...ranges import CostRange
from ...scenarios import Comparison
from ...sensitivities import Sensitivity, problem_of
from ...shipments import Shipments
from ...simulation import Simulation
from ...solution import Solution
from ..names import printable
from . import (
    assessment_tables,
    comparison,
    plan_tables,
    scenario_tables,
    simulation_tables,
    tradeoff_tables,
)
from .briefing import Briefing
from .kind_tables import rank_sections, ranked_plan_sections
from .outlook import Outlook, Sampling
from .problem_tables import problem_sections
from .sections import MOST_ROWS, Section
from .sensitivity_tables import sensitivity_sections
from .summary import summary_section
from .wording import describe, heading, range_heading, same_choices


class View(NamedTuple):
    """With a `problem`, it also says where that was read, and gives its notes."""

    title: str
    sections: Sequence[Section] = ()
    problem: Problem | None = None


def view(item: object, most_routes: int = 5 * MOST_ROWS) -> View:
    """`most_routes` is for a sensitivity, which lists every open route."""
    match item:
        case Problem():
            return View(describe(item), problem_sections(item), item)
        case Solution():
            sections = plan_tables.plan_sections(item) + plan_tables.fuzzy_arithmetic(item)
            return View(heading(item), sections, item.problem)
        case RankedSolution():
            sections = rank_sections(item) + ranked_plan_sections(item)
            return View(describe(item.solution.problem), sections, item.solution.problem)
        case Compromise():
            return view(item.solution)
        case Tradeoff() if not same_choices(item.problem):
            return View(tradeoff_tables.title(item), tradeoff_tables.sections(item), item.problem)
        case EmptyAssignment():
            return View("There is nothing to assign.")
        case Assignment():
            sections = plan_tables.pair_sections(pairs_alone(item))
            return View("Optimal assignment", sections, item.solution.problem)
        case Shipments():
            return View("Shipments", plan_tables.shipment_sections(item))
        case CostRange():
            levels = assessment_tables.range_section(item)._replace(pictured=item)
            return View(range_heading(item), [levels], item.problem)
        case Sensitivity() if problem := problem_of(item):
            return View("Sensitivity", sensitivity_sections(problem, item, most_routes), problem)
        case Assessment():
            summary = summary_section(Briefing(item.solution.problem, item.solution, item))
            sections = [summary, *assessment_tables.assessment_sections(item)]
            return View(assessment_tables.TITLE, sections)
        case Evaluation():
            return View(comparison.TITLE, comparison.evaluation_sections(item))
        case Simulation():
            return View("Chances", _simulation_sections(item))
        case Comparison():
            return View(scenario_tables.TITLE, scenario_tables.comparison_sections(item))
    return View(repr(item))


def _simulation_sections(simulation: Simulation) -> list[Section]:
    sampling = Sampling(samples=simulation.samples)
    outlook = Outlook(simulation.problem, sampling=sampling, given=(simulation,))
    return [
        summary_section(Briefing(simulation.problem, outlook=outlook)),
        Section(lines=simulation_tables.basis(simulation)),
        *simulation_tables.simulation_tables(simulation),
        Section(lines=[f"Note: {printable(note)}" for note in simulation.notes]),
    ]
