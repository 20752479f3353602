"""One sentence for each step, saying why it was taken."""

from __future__ import annotations

from dataclasses import replace

from ..display.numbers import number
from ..display.phrases import counted
from .notation import Notation, crossing, figure_text, listed, size
from .working import Alternative, Balance, Cell, GivenPlan, Line, ModiRound, StartRound, Steps


def with_reasons(steps: Steps) -> Steps:
    """The same steps with each `why` filled in."""
    words = Notation(steps.solution.problem, steps.balance)
    struck: set[Line] = set()
    start = []
    for step in steps.start_rounds:
        choice = _choice(words, step, steps.start, struck)
        outcome = _outcome(words, step, is_last=step is steps.start_rounds[-1])
        start.append(replace(step, why=f"{choice[0].upper()}{choice[1:]}; {outcome}."))
        struck.add(step.struck)
    *pivots, last = steps.modi_rounds
    rounds = [replace(step, why=_pivot(words, step)) for step in pivots]
    rounds.append(replace(last, why=_verdict(words, last, bool(steps.solution.is_unique))))
    other, given = steps.alternative, steps.given
    return replace(
        steps,
        balance=replace(steps.balance, why=_balance(words, steps.balance)),
        start_rounds=tuple(start),
        modi_rounds=tuple(rounds),
        alternative=other and replace(other, why=_alternative(words, other)),
        given=given
        and replace(given, why=_completion(words, given), verdict=_judgement(words, given, steps)),
    )


def _ties(x: float, y: float, scale: float = 0) -> bool:
    return abs(x - y) <= 1e-14 * max(abs(x), abs(y), scale)


def _balance(words: Notation, balance: Balance) -> str:
    supply = f"Total supply {figure_text(balance.total_supply)}"
    demand = f"total demand {figure_text(balance.total_demand)}"
    if balance.dummy is None:
        is_crisp = all(x.fuzzy.a == x.fuzzy.d for x in (balance.total_supply, balance.total_demand))
        return f"{supply} equals {demand}{' in rank' * (not is_crisp)}, so no dummy is needed."
    dummy = f"a dummy {balance.dummy[0]} with zero {words.cost}s"
    if balance.dummy[0] == "row":
        gap = words.amount(balance.supply[-1])
        return f"{supply} falls short of {demand}, so {dummy} stands for the unmet {gap}."
    gap = words.amount(balance.demand[-1])
    return f"{supply} exceeds {demand}, so {dummy} takes the unused {gap}."


def _choice(words: Notation, step: StartRound, start: str, struck: set[Line]) -> str:
    cell, costs = words.cell(step.cell), words.balance.costs
    if (cost := costs[step.cell[0]][step.cell[1]]) is None:
        price = f"a prohibitive {words.cost} of {words.big_m}"
        return f"no open cell is left, so the closed cell {cell} is used, at {price}"
    if step.line is not None:
        return f"{_penalty(words, step, step.line, struck)}, and its {words.best} cell is {cell}"
    if start == "north-west":
        return f"cell {cell} is the first open cell left, reading from the north-west corner"
    if start == "russell":
        return _russell(words, step)
    is_in_row = start == "row-minimum"
    tied = sum(
        other is not None and _ties(other.rank, cost.rank) and struck.isdisjoint(crossing((i, j)))
        for i, row in enumerate(costs)
        for j, other in enumerate(row)
        if i == step.cell[0] or not is_in_row
    )
    which = f"first of the {tied} {words.best} cells" if tied > 1 else f"{words.best} cell"
    where = f" in {words.line(('row', step.cell[0]))}, the first row with an open cell"
    return f"cell {cell} is the {which} left{where * is_in_row}"


def _russell(words: Notation, step: StartRound) -> str:
    delta, scale = step.deltas[step.cell], words.cost_scale(step.deltas)
    text = f"cell {words.cell(step.cell)} has the {words.best_delta} Δ, {figure_text(delta, scale)}"
    rivals = [
        cell
        for cell, other in step.deltas.items()
        if cell != step.cell and _ties(other.rank, delta.rank, scale)
    ]
    if not rivals:
        return text
    own, *others = (words.balance.costs[i][j] for i, j in (step.cell, *rivals))
    is_level = any(own and other and _ties(other.rank, own.rank) for other in others)
    rule = f"the {words.best} cell wins{', then the first' * is_level}"
    return f"{text} (tied with {listed([words.cell(cell) for cell in rivals])}: {rule})"


def _penalty(words: Notation, step: StartRound, line: Line, struck: set[Line]) -> str:
    penalty, best = step.penalties[line], words.best_cost(line, struck)
    text = f"{words.line(line)} has the largest penalty, {figure_text(penalty, size(best))}"
    rivals = [
        other
        for other, value in step.penalties.items()
        if other != line and _ties(value.rank, penalty.rank, abs(best.rank))
    ]
    if not rivals:
        return text
    level = [other for other in rivals if _ties(words.best_cost(other, struck).rank, best.rank)]
    rule = f"the {words.best} cell wins"
    if level:
        rule += ", then the first line" if level[0][0] == line[0] else ", then a row"
    return f"{text} (tied with {listed([words.line(other) for other in rivals])}: {rule})"


def _outcome(words: Notation, step: StartRound, is_last: bool) -> str:
    lines, struck = crossing(step.cell), words.line(step.struck)
    gets = f"it gets {words.amount(step.amount, *lines)}"
    if step.amount.rank == 0:
        gets += " as an empty basic cell"
    if is_last:
        return f"{gets}, which completes the plan"
    if all(step.remainders[line].rank == 0 for line in lines):
        return (
            f"{gets}, and both lines are used up, but only {struck} is struck, to keep a full basis"
        )
    return f"{gets}, and {struck} is used up and struck"


def _completion(words: Notation, given: GivenPlan) -> str:
    text = "The plan meets the supplies and demands, and its cells form no loop, so it is basic."
    if not given.zeros:
        return text
    idle = [cell for cell in given.zeros if words.balance.supply[cell[0]].rank == 0]
    links = [cell for cell in given.zeros if cell not in idle]

    def named(cells: list[Cell]) -> str:
        return listed([words.cell(cell) for cell in cells], len(cells))

    text += f" It is {counted(len(given.zeros), 'cell')} short of a basis, which links all lines."
    if links:
        text += (
            f" X = 0 goes to {named(links)}: {'each in turn' if links[1:] else 'it'} is the "
            f"{words.best} cell from the rows that are linked with "
            f"{words.line(('row', given.first_row))} to a column that is not, so it closes no loop."
        )
    if idle:
        text += f" A row with nothing to send gets X = 0 in its {words.best} cell: {named(idle)}."
    if any(words.balance.costs[i][j] is None for i, j in given.zeros):
        text += " A closed cell is taken only where no such cell is open, and it stays empty."
    return text


def _judgement(words: Notation, given: GivenPlan, steps: Steps) -> str:
    *pivots, _ = steps.modi_rounds
    before, after = (x.cost.rank for x in (steps.modi_rounds[0], steps.modi_rounds[-1]) if x.cost)
    count = counted(len(pivots), "pivot")
    if not given.is_optimal:
        saving = number(given.saving, max(abs(before), abs(after)))
        return (
            f"The given plan was not optimal: {count} took its objective from {number(before)} to "
            f"{number(after)}, which {'gains' if words.sign < 0 else 'saves'} {saving}."
        )
    text = f"The given plan was optimal, with an objective of {number(before)}."
    if any(step.moved and step.moved.rank for step in pivots):
        return f"{text} The plan of the last round is no better."
    return text + f" {count} moved nothing, and only found a basis that proves it." * bool(pivots)


def _pivot(words: Notation, step: ModiRound) -> str:
    assert step.leaving is not None
    delta, moved = step.deltas[step.loop[0]], step.basis[step.leaving]
    tied = sum(x.big_m == delta.big_m and _ties(x.rank, delta.rank) for x in step.deltas.values())
    scale = words.cost_scale(step.basis)
    is_noise = not delta.big_m and number(delta.rank, scale) == "0"
    enters = (
        f"Cell {words.cell(step.loop[0])} enters because its Δ, "
        f"{figure_text(delta, scale)}, is the most {words.improving}"
        + f" (the first of {tied} that tie)" * (tied > 1)
        + ", if only by rounding error" * is_noise
    )
    leaves = f"{words.cell(step.leaving)} leaves"
    if (emptied := sum(step.basis[cell].rank == moved.rank for cell in step.loop[1::2])) > 1:
        leaves += f" (of {emptied} that tie, the one that the ε rule picks to prevent cycling)"
    if moved.rank == 0:
        return f"{enters}; a minus corner of its loop is empty, so nothing moves, and {leaves}."
    amount = words.amount(moved, *crossing(step.leaving))
    return f"{enters}; its loop moves {amount}, the least on a minus corner, and {leaves}."


def _verdict(words: Notation, last: ModiRound, is_unique: bool) -> str:
    if not last.deltas:
        return "Every open cell is basic, so this is the only plan, and it is optimal."
    optimal = f"No Δ is {words.improving}"
    if not last.zero_deltas:
        return f"{optimal} or zero, so this plan is the only optimum."
    zero = f"Δ is zero at {listed([words.cell(cell) for cell in last.zero_deltas])}"
    if is_unique:
        return (
            f"{optimal}, so this plan is optimal; {zero}, but every loop that would keep the "
            f"{words.cost} has an empty minus corner, so it is the only optimum."
        )
    return f"{optimal}, so this plan is optimal; {zero}, and other plans are equally good."


def _alternative(words: Notation, other: Alternative) -> str:
    loop = " ".join(words.loop(other.loop))
    return (
        f"The loop {loop} of the last round passes only basic cells and zero Δs, "
        f"so moving {words.amount(other.moved)} round it gives another plan that is just as good."
    )
