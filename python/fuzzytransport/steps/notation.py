"""How the lines, cells and figures of one tableau are written."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from ..display.content.wording import cost_noun
from ..display.names import labels
from ..display.numbers import fuzzy, number
from ..problem import Problem
from .working import Balance, Cell, Figure, Line

RANK_MARK = " → "


def size(figure: Figure | None) -> float:
    return 0.0 if figure is None else max(abs(figure.fuzzy.a), abs(figure.fuzzy.d))


def figure_text(figure: Figure | None, scale: float = 0) -> str:
    """Such as `13±0.05`, `M - 4`, or `[1, 2, 3, 8] → 3.5` where the rank is not plain to see.

    `scale` is the size of the numbers that it came from, which tells digits from rounding error.
    """
    if figure is None:
        return "closed"
    value, rank, scale = figure.fuzzy, figure.rank, max(scale, size(figure))
    prefix = ""
    if figure.big_m:
        prefix = {1: "M", -1: "-M"}.get(figure.big_m, f"{figure.big_m}M")
        if fuzzy(value, scale) == "0":
            return prefix
        prefix, value, rank = (
            (f"{prefix} - ", -value, -rank) if rank < 0 else (f"{prefix} + ", value, rank)
        )
    text = fuzzy(value, scale)
    if text.partition("±")[0] == number(rank, scale):
        return prefix + text
    return prefix + text + RANK_MARK + rank_text(rank, scale)


def rank_text(rank: float, scale: float = 0) -> str:
    """A centroid or a sixth runs on for ever, and a few decimals are enough to compare them."""
    text = number(rank, scale)
    if len(text.partition(".")[2]) <= 6:
        return text
    return number(round(rank, 4)) if abs(rank) >= 1 else f"{rank:.5g}"


def objective_title(ranks: Iterable[float]) -> str:
    """For a sum of ranks, whose total is exact even where its terms are not."""
    is_rounded = any(rank_text(rank) != number(rank) for rank in ranks)
    return "Objective, on the ranks" + " (shown rounded)" * is_rounded


def dummy_name(taken: Container[str], suffix: str = "") -> str:
    name = f"Dummy{suffix}"
    while name in taken:
        name += "'"
    return name


def listed(items: Sequence[str], most: int = 4) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def crossing(cell: Cell) -> tuple[Line, Line]:
    return ("row", cell[0]), ("column", cell[1])


class Notation:
    """The names and the words of one problem."""

    def __init__(self, problem: Problem, balance: Balance) -> None:
        self.balance = balance
        self.names = dict(zip(("row", "column"), labels(problem)))
        if balance.dummy is not None:
            side = self.names[balance.dummy[0]]
            side.append(dummy_name(side))
        self.sign = -1 if problem.maximize else 1
        self.cost = cost_noun(problem)
        self.big_m = "-M" if problem.maximize else "M"
        self.best = "most profitable" if problem.maximize else "cheapest"
        self.best_delta = "greatest" if problem.maximize else "least"
        self.improving = "positive" if problem.maximize else "negative"

    def name(self, line: Line) -> str:
        return self.names[line[0]][line[1]]

    def line(self, line: Line) -> str:
        return f"{line[0]} {self.name(line)}"

    def cell(self, cell: Cell) -> str:
        return f"({', '.join(map(self.name, crossing(cell)))})"

    def loop(self, corners: Iterable[Cell]) -> list[str]:
        return ["+-"[k % 2] + self.cell(cell) for k, cell in enumerate(corners)]

    def amount(self, figure: Figure, *lines: Line) -> str:
        """A quantity that is what is left of these lines' quantities, or else of any."""
        sides = {"row": self.balance.supply, "column": self.balance.demand}
        origins = [sides[side][k] for side, k in lines if (side, k) != self.balance.dummy]
        totals = self.balance.total_supply, self.balance.total_demand
        return figure_text(figure, min(map(size, origins or totals)))

    def cost_scale(self, cells: Iterable[Cell]) -> float:
        return max((size(self.balance.costs[i][j]) for i, j in cells), default=0.0)

    def best_cost(self, line: Line, struck: Container[Line]) -> Figure:
        """The cost of the best live open cell of a line that has one."""
        costs, (side, k) = self.balance.costs, line
        along, other = (costs[k], "column") if side == "row" else ([x[k] for x in costs], "row")
        live = (cost for index, cost in enumerate(along) if cost and (other, index) not in struck)
        return min(live, key=lambda cost: self.sign * cost.rank)
