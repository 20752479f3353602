"""The Hungarian method on the ranks of an assignment's costs, as a student does it by hand.

The engine has found the pairs already, by another road. Every optimal pairing lies on the zeros of
the last matrix, so where those leave a choice, the engine's is taken.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from ..assignment import Assignment
from ..errors import InputError
from ..problem import table_of
from .trace import read_cost
from .working import AssignmentSteps, Cell, HungarianRound, Line, Matrix

# A closed cell is None.
Exact: TypeAlias = list[list[Fraction | None]]

MOST_SIDE = 30


def explain_assignment(pairs: Assignment) -> AssignmentSteps:
    _check(pairs)
    problem, ranking = pairs.solution.problem, pairs.solution.ranking
    m, n = problem.shape
    costs = tuple(tuple(read_cost(problem, ranking, (i, j)) for j in range(n)) for i in range(m))
    ranks = [[None if cost is None else _as_meant(cost.rank) for cost in row] for row in costs]
    square = _squared(_as_losses(ranks) if problem.maximize else ranks)
    noise = _noise(sum(abs(ranks[i][j] or 0) for i, j in zip(pairs.rows, pairs.columns)))
    row_minima, by_rows = _reduced(square, noise)
    column_minima, transposed = _reduced(_transposed(by_rows), noise)
    return AssignmentSteps(
        assignment=pairs,
        costs=costs,
        matrix=_floats(square),
        row_minima=tuple(map(float, row_minima)),
        row_reduced=_floats(by_rows),
        column_minima=tuple(map(float, column_minima)),
        rounds=tuple(_rounds(_transposed(transposed), noise)),
        pairs=_with_dummies(pairs, len(square)),
    )


def _check(pairs: Assignment) -> None:
    if pairs.solution is None:
        raise InputError("there is nothing to assign, and so nothing to explain")
    m, n = pairs.solution.problem.shape
    if not table_of(pairs.solution.problem).is_plain:
        raise InputError(
            "the Hungarian method pairs every line of the shorter side, so it cannot explain a "
            "partial assignment or one with a limit; assign it without the steps"
        )
    if max(m, n) > MOST_SIDE:
        raise InputError(
            f"a matrix of {m} × {n} is too large to explain: the limit is {MOST_SIDE} rows and "
            f"{MOST_SIDE} columns; it can still be assigned without the steps"
        )


def _as_meant(rank: float) -> Fraction:
    """The decimal or the simple fraction that a float stands for, so that ties are exact."""
    simple = Fraction(rank).limit_denominator(10**5)
    return simple if abs(simple - Fraction(rank)) <= 1e-15 * abs(rank) else Fraction(repr(rank))


def _noise(total: Fraction | int) -> float:
    """What is only rounding error beside a total, as it is to the engine. A whole unit never is."""
    return min(1e-14 * total, 0.25) if total <= 2**53 else 1e-14 * total


def _less(entry: Fraction | None, amount: Fraction, noise: float) -> Fraction | None:
    if entry is None:
        return None
    return entry - amount if entry - amount > noise else Fraction(0)


def _as_losses(profits: Exact) -> Exact:
    most = max(x for row in profits for x in row if x is not None)
    return [[None if x is None else most - x for x in row] for row in profits]


def _squared(matrix: Exact) -> Exact:
    side, zero = max(len(matrix), len(matrix[0])), Fraction(0)
    rows: Exact = [*matrix, *([] for _ in range(side - len(matrix)))]
    return [[*row, *[zero] * (side - len(row))] for row in rows]


def _transposed(matrix: Exact) -> Exact:
    return [list(column) for column in zip(*matrix)]


def _floats(matrix: Exact) -> Matrix:
    return tuple(tuple(None if x is None else float(x) for x in row) for row in matrix)


def _reduced(matrix: Exact, noise: float) -> tuple[list[Fraction], Exact]:
    """The least of each row, and the rows less that."""
    minima = [min(x for x in row if x is not None) for row in matrix]
    rows = zip(matrix, minima)
    return minima, [[_less(x, least, noise) for x in row] for row, least in rows]


def _rounds(matrix: Exact, noise: float) -> Iterator[HungarianRound]:
    """Cover the zeros, and make a new one outside the cover, until no line can be spared."""
    side = range(len(matrix))
    while True:
        rows, columns = _cover([[j for j in side if row[j] == 0] for row in matrix])
        covered: list[Line] = [("row", i) for i in sorted(rows)]
        covered += [("column", j) for j in sorted(columns)]
        if len(covered) == len(matrix):
            yield HungarianRound(_floats(matrix), tuple(covered), None)
            return
        bare = (matrix[i][j] for i in side if i not in rows for j in side if j not in columns)
        least = min(x for x in bare if x is not None)
        yield HungarianRound(_floats(matrix), tuple(covered), float(least))
        matrix = [
            [_less(x, least * (1 - (i in rows) - (j in columns)), noise) for j, x in enumerate(row)]
            for i, row in enumerate(matrix)
        ]


def _cover(zeros: Sequence[Sequence[int]]) -> tuple[set[int], set[int]]:
    """The fewest rows and columns that hold every zero, given the columns of each row's zeros.

    By König's theorem: pair as many zeros as can be paired, and mark the columns that an unpaired
    row reaches through zeros and pairs in turn. Those are covered, and the other pairs' rows.
    """
    row_of: dict[int, int] = {}

    def pair(row: int, seen: set[int]) -> bool:
        for column in zeros[row]:
            if column not in seen:
                seen.add(column)
                if column not in row_of or pair(row_of[column], seen):
                    row_of[column] = row
                    return True
        return False

    marked: set[int] = set()
    for row in [row for row in range(len(zeros)) if not pair(row, set())]:
        pair(row, marked)
    return {row for column, row in row_of.items() if column not in marked}, marked


def _with_dummies(pairs: Assignment, side: int) -> tuple[Cell, ...]:
    """The pairs, and each line that has no partner with a dummy."""
    rows, columns = pairs.rows.tolist(), pairs.columns.tolist()
    for lines in rows, columns:
        lines += [k for k in range(side) if k not in lines]
    return tuple(sorted(zip(rows, columns)))
