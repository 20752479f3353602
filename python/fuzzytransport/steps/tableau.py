"""A tableau as a table: its cells, the margins beside them, and a plan's cost under it."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..display.numbers import bracketed, fuzzy, number
from .notation import Notation, crossing, figure_text, objective_title, rank_text, size
from .render.blocks import Block, Entry, Formula, Paragraph, Table
from .trace import by_line
from .working import Cell, Figure, Line

# A longer name is wrapped, so that it cannot push a tableau off the page.
LABEL_WIDTH = 24


class Margin(NamedTuple):
    """A further column on the right and a further row at the foot, with their titles."""

    right: str
    foot: str
    entries: dict[Line, Entry]


def label(text: str) -> Entry:
    return Entry(textwrap.wrap(text, LABEL_WIDTH))


def marginal(*lines: str) -> Entry:
    return Entry(lines, "margin")


def tableau(
    names: dict[str, list[str]],
    entry: Callable[[Cell], Entry],
    margins: Sequence[Margin] = (),
    struck: frozenset[Line] = frozenset(),
    loop: Sequence[Cell] = (),
) -> Table:
    """The live lines of a tableau. A margin without a title for one side is left out there."""
    rows = [i for i in range(len(names["row"])) if ("row", i) not in struck]
    columns = [j for j in range(len(names["column"])) if ("column", j) not in struck]
    signs = {cell: "+-"[k % 2] for k, cell in enumerate(loop)}

    def signed(cell: Cell) -> Entry:
        return replace(entry(cell), sign=signs[cell]) if cell in signs else entry(cell)

    beside = [margin for margin in margins if margin.right]
    titles = ["", *(names["column"][j] for j in columns), *(margin.right for margin in beside)]
    table = [[label(title) for title in titles]]
    for i in rows:
        right = (margin.entries.get(("row", i), marginal()) for margin in beside)
        table.append([label(names["row"][i]), *(signed((i, j)) for j in columns), *right])
    for margin in (margin for margin in margins if margin.foot):
        foot = (margin.entries.get(("column", j), marginal()) for j in columns)
        table.append([label(margin.foot), *foot, *[marginal()] * len(beside)])
    return Table(table, [(1 + rows.index(i), 1 + columns.index(j)) for i, j in loop])


def cost_text(words: Notation, cell: Cell) -> str:
    return figure_text(words.balance.costs[cell[0]][cell[1]])


def shipment(words: Notation, cell: Cell, amount: Figure) -> Entry:
    return Entry([cost_text(words, cell), f"X = {words.amount(amount, *crossing(cell))}"], "basic")


def quantities(words: Notation, left: dict[Line, Figure] | None = None) -> dict[Line, Entry]:
    left = left or by_line(words.balance.supply, words.balance.demand)
    return {line: marginal(words.amount(x, line)) for line, x in left.items()}


def plan_table(words: Notation, amounts: dict[Cell, Figure], loop: Sequence[Cell] = ()) -> Table:
    def entry(cell: Cell) -> Entry:
        if cell in amounts:
            return shipment(words, cell, amounts[cell])
        return Entry([cost_text(words, cell)])

    return tableau(words.names, entry, [Margin("Supply", "Demand", quantities(words))], loop=loop)


def total_text(words: Notation, cost: Figure | None) -> str:
    if cost is None:
        return "This plan still ships on a closed route."
    if cost.fuzzy.a == cost.fuzzy.d:
        return f"This plan's {words.cost} is {number(cost.rank)}."
    corners = bracketed(cost.fuzzy)
    return f"This plan's objective is {number(cost.rank)}, and its fuzzy {words.cost} is {corners}."


def cost_as_sum(
    words: Notation, amounts: dict[Cell, Figure], total: Figure | None
) -> Iterator[Block]:
    """Each C × X of a plan, added up: on the ranks and, unless that says all, on the trapezoids."""
    factors = [(words.balance.costs[i][j], x) for (i, j), x in amounts.items() if x.rank > 0]

    def products(text: Callable[[Figure], str]) -> list[str]:
        return [
            f"{operand(text(c) if c else words.big_m)} × {operand(text(x))}" for c, x in factors
        ]

    on_ranks, title = products(lambda x: rank_text(x.rank, size(x))), words.cost.capitalize()
    if total is None:
        yield added(title, on_ranks, None)
        yield Paragraph("This plan ships on a closed route, which MODI will empty.")
    elif all(x and x.fuzzy.a == x.fuzzy.d for pair in factors for x in pair):
        yield added(title, products(lambda x: fuzzy(x.fuzzy)), number(total.rank))
    else:
        yield added(
            objective_title(x.rank for pair in factors for x in pair if x),
            on_ranks,
            number(total.rank),
        )
        on_corners = products(lambda x: fuzzy(x.fuzzy))
        yield added(f"Fuzzy {words.cost}", on_corners, bracketed(total.fuzzy))


def operand(text: str) -> str:
    return f"({text})" if text.startswith("-") or "±" in text else text


def added(title: str, terms: Sequence[str], total: str | None) -> Formula:
    """`title = a + b + c = total`."""
    signed = [f"{'+' if k else '='} {term}" for k, term in enumerate(terms)]
    return Formula([title, *signed, *[f"= {total}"] * (total is not None)])
