"""Sheets called Low, Likely and High that each hold a whole problem, in whichever layout."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...._arguments.values import CORNERS_OF
from ...._data.figures import FIGURES, REQUIRED
from ...._data.table import RouteTable
from ....errors import InputError
from ....problem import Problem, table_of, with_account, with_notes, with_provenance, with_values
from ..cells.grid import Grid, shown
from ..cells.notation import narrowed
from ..vocabulary import corners


def cornered(grids: Sequence[Grid]) -> list[Grid]:
    """The sheets whose titles name different corners, from the lowest up."""
    ranked = [(rank, x) for x in grids if (rank := corners.rank(x.title or "")) is not None]
    ranked.sort(key=lambda x: x[0])
    return [x for _, x in ranked] if len({rank for rank, _ in ranked}) > 1 else []


def stacked(name: str, grids: Sequence[Grid], problems: Sequence[Problem]) -> Problem | None:
    """One problem with these as its corners, if they are crisp and have the same routes."""
    tables = list(map(table_of, problems))
    keys = dict.fromkeys(x for table in tables for x in (*REQUIRED, *table.figures))
    figures = {x: [y.compact(x) for y in tables if x in REQUIRED or y.has(x)] for x in keys}
    is_alike = all(_frame(x) == _frame(tables[0]) for x in tables)
    is_crisp = all(x.ndim == 1 for given in figures.values() for x in given)
    if not (is_alike and is_crisp and corners.order([corners.rank(x.title or "") for x in grids])):
        return None
    titles = ", ".join(shown(x.title) for x in grids)
    values = {}
    for key, given in figures.items():
        # An optional figure is crisp if one sheet alone has it.
        if all(np.array_equal(x, given[0]) for x in given) and len(given) == len(tables):
            continue
        if len(given) == 1:
            values[key] = given[0]
        elif FIGURES[key].is_text:
            texts = (filter(None, dict.fromkeys(x)) for x in zip(*np.broadcast_arrays(*given)))
            values[key] = np.array([" / ".join(x) for x in texts], object)
        elif len(given) < len(tables):
            raise InputError(f"{name}: only some of the sheets {titles} give a {key}")
        else:
            stack = np.stack(np.broadcast_arrays(*given), axis=1)
            values[key] = narrowed(stack[:, CORNERS_OF[len(given)]])
    try:
        problem = with_values(problems[0], **values)
    except InputError as error:
        raise InputError(f"{name}, sheets {titles}: {error}") from None
    with_provenance(problem, account=(f"The sheets {titles} are the corners, from the lowest up.",))
    for part in problems:
        with_account(with_notes(problem, *part.notes), *part.provenance)
    return problem


def _frame(table: RouteTable) -> tuple[object, ...]:
    """All that a problem has, apart from its figures."""
    ends = table.ends(np.arange(table.route_count))
    return table.is_network, table.names, table.maximize, *(x.tobytes() for x in ends)
