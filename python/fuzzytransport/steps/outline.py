"""The working as headings, sentences and tables, in no particular format."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..display.content.plan_tables import leftovers
from ..display.content.wording import BELOW_ZERO, describe, input_notes, provenance
from ..display.numbers import bracketed, fuzzy, number
from ..display.phrases import counted
from .hungarian_outline import describe_matrix, hungarian_blocks
from .notation import RANK_MARK, Notation, crossing, figure_text, listed, size
from .render.blocks import Block, Entry, Formula, Heading, Paragraph, Table
from .tableau import (
    Margin,
    cost_as_sum,
    cost_text,
    label,
    marginal,
    plan_table,
    quantities,
    shipment,
    tableau,
    total_text,
)
from .trace import by_line
from .working import Alternative, AssignmentSteps, Cell, Figure, Line, ModiRound, StartRound, Steps

START_TITLES = {
    "vogel": "Vogel's approximation",
    "least-cost": "least cost",
    "north-west": "north-west corner",
    "row-minimum": "row minimum",
    "russell": "Russell's approximation",
    "given": "given plan",
}
RANKS = {
    **dict.fromkeys(("mean", "yager", "robust"), "(a + b + c + d) / 4"),
    "graded-mean": "(a + 2b + 2c + d) / 6",
    "magnitude": "(a + 5b + 5c + d) / 12",
    "likely": "(b + c) / 2",
    "centroid": "the centre of its area",
}


def outline(steps: Steps | AssignmentSteps, *, with_notes: bool = True) -> list[Block]:
    """A document that holds the working, and has the notes on the input, needs them only once."""
    problem = steps.solution.problem
    if isinstance(steps, AssignmentSteps):
        title, opening = "The Hungarian method, step by step", describe_matrix(problem)
        body = list(hungarian_blocks(steps))
    else:
        title, opening = "The working, step by step", describe(problem)
        body = list(_transportation(steps))
    notes = provenance(problem) + input_notes(problem) if with_notes else []
    return [
        Heading(title, 1),
        Paragraph(f"{opening}."),
        *map(Paragraph, notes),
        *_legend(steps, body),
        *body,
    ]


def _transportation(steps: Steps) -> Iterator[Block]:
    words = Notation(steps.solution.problem, steps.balance)
    for section in _balance, _start, _initial_solution, _modi, _result:
        yield from section(steps, words)
    if steps.alternative is not None:
        yield from _alternative(steps.alternative, words)
    if steps.comparison:
        yield from _comparison(steps, words)
    if steps.given:
        yield Heading("Verdict on the given plan", 2)
        yield Paragraph(steps.given.verdict)


def _legend(steps: Steps | AssignmentSteps, body: Sequence[Block]) -> Iterator[Block]:
    """What the notation means, as far as the tables use it."""
    tables = (block for block in body if isinstance(block, Table))
    entries = (entry for table in tables for row in table.rows[1:] for entry in row[1:])
    used = "".join(line for entry in entries for line in entry.lines)
    ranking, notes = steps.solution.ranking, []
    if "±" in used:
        notes.append("The triangle with peak x that reaches s to each side is written x±s.")
    if RANK_MARK in used:
        notes.append(
            "An arrow points to a figure's rank: the same calculation on the data's ranks."
        )
    if not notes:
        return
    if isinstance(ranking, str):
        name = f"{ranking} ranking: the rank of [a, b, c, d] is {RANKS[ranking]}"
    else:
        name = f"weights {bracketed(ranking)}"
    yield Paragraph(f"Fuzzy numbers are compared by the {name}. {' '.join(notes)}")


def _balance(steps: Steps, words: Notation) -> Iterator[Block]:
    yield Heading("Balance", 2)
    yield plan_table(words, {})
    yield Paragraph(steps.balance.why)


def _start(steps: Steps, words: Notation) -> Iterator[Block]:
    yield Heading(f"Start: {START_TITLES[steps.start]}", 2)
    if steps.given:
        shipping = {cell: x for cell, x in steps.modi_rounds[0].basis.items() if x.rank > 0}
        yield plan_table(words, shipping)
        yield Paragraph(steps.given.why)
        if any(x.fuzzy.a < x.fuzzy.d for x in shipping.values()):
            yield Paragraph(
                "Only the ranks of its amounts count. Their spreads are taken from the supplies "
                "and demands that fix them."
            )
        return
    rule = "Each round gives one cell X, the smaller of what its row and its column have left."
    if steps.start == "vogel":
        lone = f"that cell's {words.cost}{', negated' * (words.sign < 0)}"
        rule += (
            f" A line's penalty is the gap between its two {words.best} open cells; "
            f"with only one, it is {lone}."
        )
    if steps.start == "russell":
        worst = "smallest profit" if words.sign < 0 else "largest cost"
        rule += (
            f" A row's u and a column's v are the {worst} among its open cells. Each cell has "
            f"Δ = C - (u + v), and the one with the {words.best_delta} Δ is filled."
        )
    yield Paragraph(f"{rule} Lines that have been struck are left out.")
    left, struck = None, frozenset[Line]()
    for k, step in enumerate(steps.start_rounds, 1):
        yield Heading(f"Start round {k}", 3)
        yield _start_table(words, step, quantities(words, left), struck)
        yield Paragraph(step.why)
        left, struck = step.remainders, struck | {step.struck}


def _start_table(
    words: Notation, step: StartRound, left: dict[Line, Entry], struck: frozenset[Line]
) -> Table:
    scale = words.cost_scale(step.deltas)

    def entry(cell: Cell) -> Entry:
        lines = [cost_text(words, cell)]
        if cell in step.deltas:
            lines.append(f"Δ = {figure_text(step.deltas[cell], scale)}")
        if cell != step.cell:
            return Entry(lines)
        return Entry([*lines, f"X = {words.amount(step.amount, *crossing(cell))}"], "chosen")

    after = {
        line: marginal(*left[line].lines, f"leaves {words.amount(step.remainders[line], line)}")
        for line in crossing(step.cell)
    }
    margins = [Margin("Supply", "Demand", left | after)]
    if step.line is not None:
        penalties = {
            line: marginal(figure_text(penalty, size(words.best_cost(line, struck))))
            for line, penalty in step.penalties.items()
        }
        penalties[step.line] = Entry([*penalties[step.line].lines, "largest"], "chosen")
        margins.append(Margin("Penalty", "Penalty", penalties))
    if step.dearest:
        dearest = {line: marginal(figure_text(cost)) for line, cost in step.dearest.items()}
        margins.append(Margin("u", "v", dearest))
    return tableau(words.names, entry, margins, struck)


def _initial_solution(steps: Steps, words: Notation) -> Iterator[Block]:
    first = steps.modi_rounds[0]
    yield Heading("Initial basic feasible solution" if first.cost else "Initial solution", 2)
    if not steps.given or steps.given.zeros:
        yield plan_table(words, first.basis)
    if any(
        figure_text(step.amount) != figure_text(first.basis[step.cell])
        and step.amount.fuzzy.a < step.amount.fuzzy.d
        for step in steps.start_rounds
    ):
        yield Paragraph(
            "Repeated subtraction widened the amounts of the rounds above. From here on each is "
            "taken directly from the supplies and demands that fix it, with the same rank."
        )
    yield from cost_as_sum(words, first.basis, first.cost)
    yield Paragraph(_count(words, first))


def _count(words: Notation, step: ModiRound) -> str:
    """The test for degeneracy."""
    m, n, empty = len(step.u), len(step.v), _empty_cells(words, step)
    dummy = ", counting the dummy" * (words.balance.dummy is not None)
    text = (
        f"A basis has m + n - 1 = {m} + {n} - 1 = {m + n - 1} cells{dummy}. "
        f"This plan ships in {counted(m + n - 1 - len(empty), 'cell')}, so it is "
    )
    if not empty:
        return f"{text}not degenerate."
    return f"{text}degenerate: the basis keeps {listed(empty)} with X = 0, often written ε."


def _empty_cells(words: Notation, step: ModiRound) -> list[str]:
    return [words.cell(cell) for cell, amount in step.basis.items() if amount.rank == 0]


def _modi(steps: Steps, words: Notation) -> Iterator[Block]:
    yield Heading("Improvement: MODI", 2)
    rule = (
        f"Each cell shows its {words.cost} C, then its amount X if it is basic, or else "
        f"Δ = C - (U + V). The row with the most basic cells gets U = {fuzzy(steps.zero)}, and the "
        "other potentials follow from the basic cells: each is C minus the one that is known."
    )
    if any(steps.balance.costs[i][j] is None for i, j in steps.modi_rounds[0].basis):
        rule += f" A closed basic cell has C = {words.big_m}, where M outweighs any number."
    yield Paragraph(rule)
    for k, step in enumerate(steps.modi_rounds, 1):
        yield Heading(f"MODI round {k}", 3)
        yield _modi_table(words, step)
        origin = f"U starts from {words.line(('row', step.zero_row))}."
        empty = _empty_cells(words, step)
        degenerate = f" It is degenerate, with X = 0 at {listed(empty)}." if empty else ""
        yield Paragraph(f"{total_text(words, step.cost)}{degenerate} {origin}")
        yield Paragraph(step.why)
        if step.loop:
            yield Formula(["Loop:", *words.loop(step.loop)])


def _modi_table(words: Notation, step: ModiRound) -> Table:
    scale = words.cost_scale(step.basis)

    def entry(cell: Cell) -> Entry:
        if cell in step.basis:
            return shipment(words, cell, step.basis[cell])
        delta = [f"Δ = {figure_text(step.deltas[cell], scale)}"] if cell in step.deltas else []
        return Entry(
            [cost_text(words, cell), *delta], "chosen" if cell == step.entering else "plain"
        )

    potentials = {
        line: marginal(figure_text(x, scale)) for line, x in by_line(step.u, step.v).items()
    }
    return tableau(words.names, entry, [Margin("U", "V", potentials)], loop=step.loop)


def _result(steps: Steps, words: Notation) -> Iterator[Block]:
    last = steps.modi_rounds[-1]
    yield Heading("Optimal plan", 2)
    yield plan_table(words, {cell: x for cell, x in last.basis.items() if x.rank > 0})
    yield from cost_as_sum(words, last.basis, last.cost)
    yield Paragraph(_count(words, last))
    yield from (Paragraph(f"{line}.") for line in leftovers(steps.solution))
    if steps.solution.reaches_below_zero:
        yield Paragraph(BELOW_ZERO)


def _alternative(other: Alternative, words: Notation) -> Iterator[Block]:
    yield Heading("Another optimal plan", 2)
    yield Paragraph(other.why)
    # The corners that the move emptied are still shown, as zeros.
    emptied = {cell: Figure(0 * other.moved.fuzzy, 0.0) for cell in other.loop}
    yield plan_table(words, emptied | other.shipments, other.loop)
    yield Paragraph(total_text(words, other.cost))


def _comparison(steps: Steps, words: Notation) -> Iterator[Block]:
    best = steps.modi_rounds[-1].cost
    costs = [cost for cost in (best, *(result.cost for result in steps.comparison)) if cost]
    is_fuzzy = any(cost.fuzzy.a < cost.fuzzy.d for cost in costs)
    optimum = abs(steps.solution.objective)

    def row(title: str, cost: Figure | None, gap: float | None, pivots: str) -> list[Entry]:
        figures = ["closed route", "", "", pivots, ""]
        if cost is not None and gap is not None:
            share = f"{100 * gap / optimum:.2f}" if optimum else ""
            figures = [
                number(cost.rank),
                number(gap, optimum),
                share,
                pivots,
                bracketed(cost.fuzzy),
            ]
        return [label(title), *(Entry([text]) for text in figures[: 4 + is_fuzzy])]

    titles = [
        "Start",
        "Objective" if is_fuzzy else words.cost.capitalize(),
        "Gap",
        "Gap %",
        "Pivots",
    ]
    rows = [[label(title) for title in (*titles, *[f"Fuzzy {words.cost}"] * is_fuzzy)]]
    for result in steps.comparison:
        # Vogel and Russell are known by their names alone.
        title = START_TITLES[result.start].removesuffix("'s approximation").capitalize()
        rows.append(row(title, result.cost, result.gap, str(result.pivots)))
    yield Heading("The starts compared", 2)
    yield Table([*rows, row("Optimum", best, 0, "")])
    yield Paragraph(
        "The gap is a start's distance from the optimum. The pivots are those that MODI then "
        "needs, counting any that move nothing."
    )
