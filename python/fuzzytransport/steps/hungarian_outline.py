"""The Hungarian method's working as headings, sentences and tables."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from ..display.content.points import tariff
from ..display.content.wording import cost_noun
from ..display.names import labels
from ..display.numbers import bracketed, fuzzy, number
from ..display.phrases import counted
from ..problem import Problem, table_of
from .notation import dummy_name, figure_text, listed, objective_title, rank_text
from .render.blocks import Block, Entry, Heading, Paragraph, Table
from .tableau import Margin, added, marginal, operand, tableau
from .working import AssignmentSteps, Cell, HungarianRound, Line, Matrix

Names = dict[str, list[str]]


def describe_matrix(problem: Problem) -> str:
    """Such as `3 rows × 4 columns, 1 closed cell`. An assignment's quantities say nothing."""
    m, n = problem.shape
    cells = counted(table_of(problem).count_closed(), "closed cell")
    if points := table_of(problem).points:
        cells = f"between points ({tariff(points)})"
    sense = ", maximising" * problem.maximize
    return f"{counted(m, 'row')} × {counted(n, 'column')}, {cells}{sense}"


def hungarian_blocks(steps: AssignmentSteps) -> Iterator[Block]:
    names = _names(steps)
    yield from _preparation(steps, names)
    yield Heading("Row reduction", 2)
    yield Paragraph("Subtract from each row its least entry, which is written beside it.")
    yield _table(names, steps.matrix, [Margin("Least", "", _minima("row", steps.row_minima))])
    yield Heading("Column reduction", 2)
    yield Paragraph("Subtract from each column of the result its least entry, written under it.")
    minima = _minima("column", steps.column_minima)
    yield _table(names, steps.row_reduced, [Margin("", "Least", minima)])
    yield Heading("Covering the zeros", 2)
    yield Paragraph(
        "Cover every zero with as few rows and columns as will do. An assignment on zeros alone "
        f"exists when that takes n = {len(steps.matrix)} lines."
    )
    for k, step in enumerate(steps.rounds, 1):
        yield Heading(f"Round {k}", 3)
        yield _cover_table(names, step)
        yield Paragraph(_cover_reason(names, step))
    yield from _result(steps, names)


def _names(steps: AssignmentSteps) -> Names:
    names = dict(zip(("row", "column"), labels(steps.solution.problem)))
    for side in names.values():
        count = len(steps.matrix) - len(side)
        side += [dummy_name(side, f" {k + 1}" * (count > 1)) for k in range(count)]
    return names


def _preparation(steps: AssignmentSteps, names: Names) -> Iterator[Block]:
    problem = steps.solution.problem
    (m, n), noun = problem.shape, cost_noun(problem)
    given = [cost for row in steps.costs for cost in row if cost]
    yield Heading(f"The {noun}s", 2)
    real = {"row": names["row"][:m], "column": names["column"][:n]}
    yield tableau(real, lambda cell: Entry([figure_text(steps.costs[cell[0]][cell[1]])]))
    notes = []
    if any(cost.fuzzy.a < cost.fuzzy.d for cost in given):
        notes.append(f"From here on, each {noun} is replaced by its rank.")
    if problem.maximize:
        most = rank_text(max(cost.rank for cost in given))
        notes.append(f"To maximise, subtract each profit from the largest, {most}, and minimise.")
    if m != n:
        dummies = counted(abs(m - n), f"dummy {'row' if m < n else 'column'}")
        notes.append(f"The matrix is made square with {dummies} of zeros.")
    if len(given) < m * n:
        notes.append("A closed cell costs M, which outweighs any number and so stays M.")
    yield Paragraph(" ".join(notes) or "The matrix is square, so no dummy is needed.")


def _minima(side: Literal["row", "column"], minima: Sequence[float]) -> dict[Line, Entry]:
    return {(side, k): marginal(rank_text(least)) for k, least in enumerate(minima)}


def _table(
    names: Names, matrix: Matrix, margins: Sequence[Margin] = (), chosen: Container[Cell] = ()
) -> Table:
    def entry(cell: Cell) -> Entry:
        value = matrix[cell[0]][cell[1]]
        text = "M" if value is None else rank_text(value)
        # Brackets mark it where there is no colour or bold type.
        return Entry([f"[{text}]"], "chosen") if cell in chosen else Entry([text])

    return tableau(names, entry, margins)


def _cover_table(names: Names, step: HungarianRound) -> Table:
    side = range(len(step.matrix))
    cells = [(i, j) for i in side for j in side]
    across = {cell for cell in cells if ("row", cell[0]) in step.covered}
    down = {cell for cell in cells if ("column", cell[1]) in step.covered}
    bare = (cell for cell in cells if cell not in across and cell not in down)
    least = [(i, j) for i, j in bare if step.matrix[i][j] == step.least_uncovered][:1]
    marks = Margin(
        "Covered" * bool(across),
        "Covered" * bool(down),
        {line: marginal("yes") for line in step.covered},
    )
    rules = [frozenset((i + 1, j + 1) for i, j in ruled) for ruled in (across, down)]
    return replace(_table(names, step.matrix, [marks], least), ruled=(rules[0], rules[1]))


def _cover_reason(names: Names, step: HungarianRound) -> str:
    count, side = len(step.covered), len(step.matrix)
    text = f"The zeros need {counted(count, 'line')}"
    if step.least_uncovered is None:
        return f"{text}, as many as n, so they hold an optimal assignment."
    lines = listed([f"{kind} {names[kind][k]}" for kind, k in step.covered], most=side)
    return (
        f"{text} ({lines}), fewer than n = {side}. The least uncovered entry, in brackets, "
        f"is {rank_text(step.least_uncovered)}: subtract it from every uncovered entry, and add "
        "it where two lines cross."
    )


def _result(steps: AssignmentSteps, names: Names) -> Iterator[Block]:
    problem, pairs = steps.solution.problem, steps.assignment
    yield Heading("Optimal assignment", 2)
    yield _table(names, steps.rounds[-1].matrix, chosen=steps.pairs)
    yield Paragraph(
        "Choose a zero in each row and each column, striking out both lines each time. "
        + " ".join(_choices(steps, names))
    )
    costs = [cost for i, j in zip(pairs.rows, pairs.columns) if (cost := steps.costs[i][j])]
    noun, objective = cost_noun(problem), number(pairs.objective)
    given = [operand(fuzzy(cost.fuzzy)) for cost in costs]
    if all(cost.fuzzy.a == cost.fuzzy.d for cost in costs):
        yield added(noun.capitalize(), given, objective)
    else:
        ranks = [operand(rank_text(cost.rank)) for cost in costs]
        yield added(objective_title(cost.rank for cost in costs), ranks, objective)
        yield added(f"Fuzzy {noun}", given, bracketed(pairs.cost.corners))
    alone = [names["row"][i] for i in pairs.unmatched_rows]
    alone += [names["column"][j] for j in pairs.unmatched_columns]
    if alone:
        yield Paragraph(f"Paired with a dummy, and so left over: {listed(alone, len(alone))}.")
    is_unique = steps.solution.is_unique
    yield Paragraph(
        f"{'No other assignment is' if is_unique else 'Other assignments are'} as good."
    )


def _choices(steps: AssignmentSteps, names: Names) -> Iterator[str]:
    """Why each pair is taken: first those whose row, or else whose column, has no other zero."""
    matrix, left = steps.rounds[-1].matrix, list(steps.pairs)
    while left:
        by_row = [(i, j) for i, j in left if all(matrix[i][k] != 0 for _, k in left if k != j)]
        by_column = [(i, j) for i, j in left if all(matrix[k][j] != 0 for k, _ in left if k != i)]
        i, j = cell = (by_row or by_column or left)[0]
        row, column = names["row"][i], names["column"][j]
        if by_row:
            yield f"Row {row} has one zero left, in column {column}."
        elif by_column:
            yield f"Column {column} has one zero left, in row {row}."
        else:
            yield f"Every line has several zeros left, so ({row}, {column}) is a choice."
        left.remove(cell)
