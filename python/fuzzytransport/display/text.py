"""Problems and results as plain text."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING

import numpy as np

from .._arguments.values import Floats, corners
from ..distances import Distances
from ..network import Network
from ..problem import Problem
from . import ledger
from .grid import grid
from .names import labels, printable
from .numbers import bracketed, brief, fuzzy, number
from .phrases import counted
from .points import distance_header, tariff
from .problem_tables import figure, header, problem_tables, with_column
from .sections import Section, sections_text
from .sensitivity_tables import sensitivity_tables

if TYPE_CHECKING:
    from ..assignment import Assignment
    from ..ranges import CostRange
    from ..sensitivities import Sensitivity
    from ..solution import Solution

# A longer table is cut down to its first rows, or to its largest.
MOST_ROWS = 40
MOST_LEFTOVERS = 10

NO_SCENARIO = "no admissible scenario"
NOTHING_SHIPPED = "Nothing is shipped."
_SPREADS = "Some fuzzy shipments reach below zero, because spreads add up in the ranked model."
BELOW_ZERO = (
    f"{_SPREADS} "
    'The feasible model (model="feasible", --model feasible) gives shipments that never do.'
)
# The feasible model refuses limits and prices.
_BELOW_ZERO_WITH_TERMS = (
    f"{_SPREADS} The range of the optimum (cost_range, --range) gives only figures that can occur."
)
APART = "Fuzzy arithmetic, for specialists"
ADDS_SPREADS = (
    "Fuzzy arithmetic carries every low and high through this one plan, adding the spreads"
)
NO_FORECAST = (
    f"{ADDS_SPREADS} from route to route. The results are no forecast, and some cannot occur."
)
WIDTH = 96
_TERMS = {
    "capacity": "capacities",
    "minimum": "minima",
    "shortage_cost": "priced shortage",
    "surplus_cost": "priced surplus",
}


def closed_routes(problem: Problem) -> int:
    if isinstance(problem, Network):
        return len(problem.tails) - len(ledger.open_route_indices(problem))
    return math.prod(problem.shape) - problem._table.count_open()


def describe(problem: Problem) -> str:
    """The size, the totals and the number of closed routes, by which to tell a misread file."""
    m, n = problem.shape
    supply, demand = (fuzzy(corners(x, 1).sum(0)) for x in (problem.supply, problem.demand))
    size = f"{counted(m, 'source')} × {counted(n, 'destination')}"
    if isinstance(problem, Network):
        depots = counted(int(ledger.is_depot(problem).sum()), "depot")
        size = f"{counted(m, 'node')} ({depots}), {counted(len(problem.tails), 'route')}"
    terms = "".join(f", {words}" for name, words in _TERMS.items() if name in problem._terms)
    closed = counted(closed_routes(problem), "closed route")
    if isinstance(problem.costs, Distances):
        closed = f"between points ({tariff(problem.costs)})"
    sense = ", maximising" * problem.maximize
    return f"{size}, supply {supply}, demand {demand}, {closed}{terms}{sense}"


def input_notes(*problems: Problem) -> list[str]:
    """What was passed over or assumed in taking the input, each thing once."""
    notes = dict.fromkeys(note for problem in problems for note in problem.notes)
    return [f"Note: {printable(note)}" for note in notes]


def provenance(*problems: Problem) -> list[str]:
    """Where the figures were read, each thing once."""
    return list(dict.fromkeys(printable(x) for problem in problems for x in problem.provenance))


def noted(text: str, problem: Problem, *, with_notes: bool = True) -> str:
    """A whole result: its text, and under it the provenance of the input and the notes on it."""
    lines = provenance(problem) + input_notes(problem) * with_notes
    return "\n\n".join(filter(None, [text, "\n".join(lines)]))


def problem_text(problem: Problem) -> str:
    tables = (
        "\n".join([title] * bool(title) + grid(rows, left))
        for title, rows, left in problem_tables(problem)
    )
    return noted("\n\n".join([describe(problem), *tables]), problem)


def below_zero(solution: Solution) -> list[str]:
    """The warning about fuzzy shipments, if it applies, with advice that this problem can take."""
    warning = _BELOW_ZERO_WITH_TERMS if solution.problem._terms else BELOW_ZERO
    return [warning] * solution.reaches_below_zero


def has_sound_shipments(solution: Solution) -> bool:
    """Whether no fuzzy shipment, and no priced leftover, reaches below zero."""
    return bool((solution.cost._terms[:, 1] >= 0).all())


def wrapped(text: str, width: int = WIDTH) -> list[str]:
    """Neither a name nor an option is broken."""
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def heading(solution: Solution) -> str:
    ranking = solution.ranking if isinstance(solution.ranking, str) else bracketed(solution.ranking)
    kind = "Optimal plan" if solution.is_optimal else "Plan"
    return f"{kind} ({solution.model} model, {ranking} ranking)"


def verdict(solution: Solution) -> str:
    if not solution.is_optimal:
        return "This plan is feasible but not shown to be optimal."
    if solution.is_unique is None:
        return "This plan is optimal."
    text = "The optimum is unique" if solution.is_unique else "Other plans are equally good"
    return text + ("; the plan is degenerate." if solution.is_degenerate else ".")


def objective_parts(solution: Solution) -> dict[str, float]:
    """By name, the figures that add up to the objective, if leftovers have a price."""
    problem = solution.problem
    if not ledger.is_priced(problem):
        return {}
    routes, *sides = ledger.charges(solution)
    parts, sign = {f"Route {figure_name(problem)}": routes}, -1 if problem.maximize else 1
    for name, charged in zip(ledger.PRICES, sides):
        if name in problem._terms:
            parts[header(name)] = sign * math.fsum(charged) + 0.0
    return parts


def totals(solution: Solution) -> list[list[str]]:
    """The objective after any parts of it, and the fuzzy cost if that is sound and has a spread."""
    rows = [[name, number(part)] for name, part in objective_parts(solution).items()]
    rows.append(["Objective", number(solution.objective)])
    if solution.cost.corners[0] != solution.cost.corners[3] and has_sound_shipments(solution):
        rows.append([f"Fuzzy {figure_name(solution.problem)}", str(solution.cost)])
    return rows


def largest(amounts: Floats, count: int) -> list[int]:
    """The indices of the `count` largest amounts, in their own order."""
    return sorted(np.argsort(-amounts, kind="stable")[:count].tolist())


def shipment_rows(solution: Solution, most: int) -> list[list[str]]:
    """A header, and the `most` largest shipments. Fuzzy quantities are there if they are sound."""
    (sources, destinations), shipments = labels(solution.problem), solution.shipments
    rows = [["From", "To", "Quantity", "Fuzzy quantity", "Unit cost"]]
    shown, distances = largest(shipments.quantities, most), ledger.distances(solution)
    for k in shown:
        ends = sources[shipments.rows[k]], destinations[shipments.columns[k]]
        unit_cost, amount = solution.cost._unit_costs[k], shipments.corners[k]
        if distances is not None and isinstance(costs := solution.problem.costs, Distances):
            # That of the distance as it is shown. More digits would only widen the table.
            unit_cost = float(brief(distances[k])) * corners(costs.rate, 0)
        rows.append([*ends, number(shipments.quantities[k]), fuzzy(amount), fuzzy(unit_cost)])
    if solution.problem.maximize:
        rows[0][-1] = "Unit profit"
    is_crisp = np.array_equal(shipments.corners[:, 0], shipments.corners[:, 3])
    rows = (
        [[*row[:3], row[4]] for row in rows]
        if is_crisp or not has_sound_shipments(solution)
        else rows
    )
    if distances is not None:
        cells = [brief(x) for x in distances[shown]]
        with_column(rows, len(rows[0]) - 1, distance_header(solution.problem), cells)
    if not solution.problem._is_plain:
        _add_limits(rows, solution, shown)
    return rows


def _add_limits(rows: list[list[str]], solution: Solution, shown: list[int]) -> None:
    """Put each shipment's limits beside it, and tell parallel routes apart."""
    for name, limit in ledger.shipment_limits(solution).items():
        with_column(rows, len(rows[0]), header(name), [figure(name, x) for x in limit[shown]])
    reached = ledger.limits_reached(solution)
    with_column(rows, len(rows[0]), "At limit", [reached[k] or "" for k in shown])
    with_column(rows, 2, "Route", ledger.parallel_labels(solution.problem, solution._routes[shown]))


def limit_notes(solution: Solution) -> list[str]:
    """How many shipments stand at a limit, which a shortened table does not show."""
    reached, notes = ledger.limits_reached(solution), []
    for name in ledger.shipment_limits(solution):
        if count := reached.count(name) + reached.count("both"):
            notes.append(f"At their {name}: {count} of {counted(len(reached), 'shipment')}")
    return notes


def depot_notes(solution: Solution, most: int = MOST_LEFTOVERS) -> list[str]:
    """A sentence on what passes through the busiest depots, if there are any."""
    if not (passing := ledger.passing_nodes(solution)):
        return []
    (traffic, nodes), names = passing, labels(solution.problem)[0]
    through = traffic.through[nodes]
    parts = (f"{names[nodes[k]]} {number(through[k])}" for k in largest(through, most))
    more = f", and {len(nodes) - most} more" * (len(nodes) > most)
    return [f"Passing through: {', '.join(parts)}{more}"]


def _leftover_sides(solution: Solution) -> list[tuple[str, Floats, Floats | None, list[str]]]:
    sources, destinations = labels(solution.problem)
    return [
        ("Unused supply", solution.unused_supply, solution.unused_supply_corners, sources),
        ("Unmet demand", solution.unmet_demand, solution.unmet_demand_corners, destinations),
    ]


def _prices(solution: Solution, side: int, lines: list[int]) -> list[str]:
    """The price of a unit left at each of these lines, or nothing if their side has no prices."""
    name = ledger.PRICES[side]
    given = getattr(solution.problem, name)
    return [] if given is None else [figure(name, given[k]) for k in lines]


def leftovers(solution: Solution, most: int = MOST_LEFTOVERS) -> list[str]:
    """A sentence for the unused supply and one for the unmet demand, where there is any."""
    lines = []
    for side, (title, amounts, by_corner, names) in enumerate(_leftover_sides(solution)):
        sizes = amounts if by_corner is None else by_corner.sum(1)
        if count := int(np.count_nonzero(sizes)):
            shown = largest(sizes, min(count, most))
            parts = [
                f"{names[k]} {number(amounts[k]) if by_corner is None else bracketed(by_corner[k])}"
                for k in shown
            ]
            for k, price in enumerate(_prices(solution, side, shown)):
                parts[k] += f" at {price} each"
            more = f", and {count - most} more; {number(amounts.sum())} in all" * (count > most)
            lines.append(
                f"{title}{' by corner' * (by_corner is not None)}: {', '.join(parts)}{more}"
            )
    return lines + centroid_leftover(solution)


def centroid_leftover(solution: Solution) -> list[str]:
    """A sentence, without its full stop, if the totals differ only because of the ranking."""
    if solution.ranking != "centroid":
        return []
    supply, demand = (
        corners(x, 1).sum(0) for x in (solution.problem.supply, solution.problem.demand)
    )
    gap = abs(solution.unused_supply.sum() - solution.unmet_demand.sum())
    sentence = (
        f"Supply and demand balance corner by corner; a leftover of {number(gap)} arises only "
        "because centroids do not add up, and the mean ranking has none"
    )
    return [sentence] * bool(gap > 1e-9 * supply[3] and np.allclose(supply, demand, 1e-12, 0))


def _result(title: str, rows: list[list[str]], solution: Solution, notes: list[str]) -> str:
    hidden = len(solution.shipments) - len(rows) + 1
    table = grid(rows, left=2) if len(rows) > 1 else [NOTHING_SHIPPED]
    table += [f"… and {hidden} more, none of them larger"] * (hidden > 0)
    figures = grid(totals(solution), left=2)
    return "\n".join([title, "", *table, "", *figures, *notes])


def plan_notes(solution: Solution) -> list[str]:
    """The sentences that go with a plan's totals."""
    notes = [*limit_notes(solution), *depot_notes(solution), *leftovers(solution)]
    if solution.unmet_demand.any() and solution.problem.shortage_cost is None:
        notes.append("The objective counts nothing for the unmet demand.")
    return [*notes, verdict(solution)]


def plan_text(solution: Solution) -> str:
    rows = shipment_rows(solution, MOST_ROWS)
    return _result(heading(solution), rows, solution, plan_notes(solution))


def fuzzy_arithmetic(solution: Solution) -> list[Section]:
    """The fuzzy cost and the largest fuzzy shipments, where they are too wild for the plan."""
    if has_sound_shipments(solution):
        return []
    (sources, destinations), plan = labels(solution.problem), solution.shipments
    wide = np.flatnonzero(plan.corners[:, 0] < plan.corners[:, 3])
    shown = wide[largest(plan.quantities[wide], MOST_ROWS)]
    rows = [["From", "To", "Quantity", "Fuzzy quantity"]]
    for k in shown:
        ends = sources[plan.rows[k]], destinations[plan.columns[k]]
        rows.append([*ends, number(plan.quantities[k]), fuzzy(plan.corners[k])])
    with_column(rows, 2, "Route", ledger.parallel_labels(solution.problem, solution._routes[shown]))
    cost = f"Fuzzy {figure_name(solution.problem)}  {solution.cost}"
    return [
        Section(APART, lines=[NO_FORECAST, *below_zero(solution)]),
        Section(rows=rows * bool(len(wide)), left=2, hidden=len(wide) - len(shown)),
        Section(lines=[cost]),
    ]


def fuzzy_arithmetic_text(solution: Solution) -> str:
    sections = (
        x._replace(lines=[line for text in x.lines for line in wrapped(text)])
        for x in fuzzy_arithmetic(solution)
    )
    return sections_text("", sections)


def solution_text(solution: Solution) -> str:
    return "\n\n".join(filter(None, [plan_text(solution), fuzzy_arithmetic_text(solution)]))


def pair_rows(solution: Solution) -> list[list[str]]:
    """The shipments of an assignment, without their quantities of 1."""
    return [[*row[:2], *row[3:]] for row in shipment_rows(solution, MOST_ROWS)]


def pair_notes(solution: Solution) -> list[str]:
    """Who is left out of an assignment, and its verdict."""
    notes, sides = [], (solution.unused_supply, solution.unmet_demand)
    # Lines of both sides may share their names, as the rows and columns of a square table do.
    kinds = ("Rows not", "Columns not") if all(left.any() for left in sides) else ("Not", "Not")
    for kind, names, left in zip(kinds, labels(solution.problem), sides):
        if idle := [names[k] for k in np.flatnonzero(left)]:
            more = f", and {len(idle) - MOST_LEFTOVERS} more" * (len(idle) > MOST_LEFTOVERS)
            notes.append(f"{kind} assigned: {', '.join(idle[:MOST_LEFTOVERS])}{more}")
    notes.append("The optimum is unique." if solution.is_unique else "Others are equally good.")
    return notes


def assignment_text(assignment: Assignment) -> str:
    solution = ledger.pairs_alone(assignment)
    return _result("Optimal assignment", pair_rows(solution), solution, pair_notes(solution))


def figure_name(problem: Problem) -> str:
    return "profit" if problem.maximize else "cost"


def limit_name(problem: Problem) -> str:
    """What the proved bound on the worst case is called."""
    return "floor" if problem.maximize else "ceiling"


def range_rows(span: CostRange) -> list[list[str]]:
    """A header and a row for each level. A figure that is not proved says so."""
    limit = limit_name(span.problem)
    rows = [["α", "Best", "Worst", "Status"]]
    for alpha, best, worst, ceiling, exact in zip(
        span.alphas, span.best, span.worst, span.ceiling, span.exact
    ):
        if np.isnan(best):
            rows.append([number(alpha), "-", "-", NO_SCENARIO])
        else:
            status = "exact" if exact else f"worst found; proved {limit} {number(ceiling)}"
            rows.append([number(alpha), number(best), number(worst), status])
    return rows


def range_statuses(span: CostRange) -> list[str]:
    return [
        NO_SCENARIO if math.isnan(best) else "exact" if is_exact else "worst found"
        for best, is_exact in zip(span.best, span.exact)
    ]


def range_heading(span: CostRange) -> str:
    if ledger.is_priced(span.problem):
        return f"Range of the optimal {figure_name(span.problem)}, with leftovers at their prices"
    rule = "covers" if span.balance == "surplus" else "equals"
    return f"Range of the optimal {figure_name(span.problem)}, where supply {rule} demand"


def range_text(span: CostRange) -> str:
    return "\n".join([range_heading(span), "", *grid(range_rows(span))])


def sensitivity_text(problem: Problem, ranges: Sensitivity) -> str:
    parts = []
    for listing in sensitivity_tables(problem, ranges, 5 * MOST_ROWS):
        parts += [listing.title, "\n".join(filter(None, [*grid(listing.rows, 2), listing.more]))]
    return "\n\n".join(filter(None, parts))
