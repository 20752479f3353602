"""A problem in another kind of fuzzy number: its ranks, its plan, and its total in that kind."""

from __future__ import annotations

from ..._arguments.other_kinds import KINDS, Components
from ...kinds import RankedSolution
from ..numbers import number
from .plan_tables import plan_notes, shipment_section, totals
from .problem_tables import problem_sections
from .sections import MOST_ROWS, Section, largest
from .wording import cost_noun


def rank_sections(result: RankedSolution) -> list[Section]:
    kind = "LR" if result.kind == "lr" else result.kind
    rule = f"The rank of each {kind} number is {result.formula}."
    return [Section("Ranked problem", lines=[rule]), *problem_sections(result.solution.problem)]


def ranked_plan_sections(result: RankedSolution) -> list[Section]:
    def spelled(components: Components) -> str:
        return KINDS[result.kind].spelled([*map(number, components)])

    solution, noun = result.solution, cost_noun(result.solution.problem)
    shipments = shipment_section(solution)
    rows = [list(row) for row in shipments.rows]
    if rows:
        rows[0][rows[0].index(f"Unit {noun}")] = "Rank"
        shown = largest(solution.shipments.quantities, MOST_ROWS)
        cells = f"Unit {noun}", *(spelled(result.unit_costs[k]) for k in shown)
        rows = [[*row, cell] for row, cell in zip(rows, cells)]
    sums = [*totals(solution), [f"Total {noun}", spelled(result.total)]]
    return [
        Section("Optimal plan"),
        shipments._replace(rows=rows),
        Section(totals=sums, lines=plan_notes(solution)),
    ]
