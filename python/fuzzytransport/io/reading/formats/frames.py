"""A problem from data frames of routes, supply and demand."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

from ...._arguments.containers import collected, index_labels
from ...._arguments.headers import is_key
from ...._arguments.labels import as_name
from ...._arguments.options import check_flag
from ....errors import InputError
from ....problem import Problem, with_notes
from ..options import COLUMNS, SIDE_OF, Options
from ..route_list import read_routes
from ..tables.columns import end_columns
from ..tables.table import FrameTable
from ..trials import sparing_measures
from ..unhonoured import checked
from ..unused import announced
from ..vocabulary import words
from ..vocabulary.words import fold


def read_frames(
    layout: str | None, /, routes: Any, supply: Any, demand: Any, maximize: bool, **columns: Any
) -> Problem:
    for name in columns.keys() - {*COLUMNS, "ignore", "measures"}:
        raise TypeError(f"from_tables() got an unexpected keyword argument {name!r}")
    maximize = check_flag("maximize", maximize)
    options = Options(maximize=maximize, decimal=".", layout=layout).updated(columns)
    listed = FrameTable(collected(routes), "routes")
    notes: list[str] = []
    first = _quantities(collected(supply), "supply", listed, options, notes)
    second = None
    if demand is not None or options.layout != "network":
        second = _quantities(collected(demand), "demand", listed, options, notes)
    tables = [first, second] if second else [first]
    read = partial(read_routes, listed, first, first if demand is supply else second)
    problem = sparing_measures(read, options)
    notes += _index_notes(listed, problem, options)
    with_notes(problem, *notes, *(note for table in (listed, *tables) for note in table.notes))
    problem = announced(checked(problem, options))
    # The readers work in float64, but the rounding is that of the frame's own type.
    narrow = {x.name: getattr(problem, x.name).astype(x.narrow) for x in tables if x.narrow}
    return replace(problem, **narrow) if narrow else problem


def _index_notes(routes: FrameTable, problem: Problem, options: Options) -> list[str]:
    """Say so if the index of the routes could name one of their ends, and no header does."""
    if routes.index is None or isinstance(labels := index_labels(routes.index), range):
        return []
    return [
        f"routes: the index was not used; if it names the {side}s, say rename_axis('{side}')."
        for side, names in (("source", problem.sources), ("destination", problem.destinations))
        if side not in options.columns
        and not any(words.mentions(header, side) for header in routes.headers)
        and set(labels) <= set(names)
    ]


def _quantities(
    frame: Any, role: str, routes: FrameTable, options: Options, notes: list[str]
) -> FrameTable:
    """The table of one side, with its index as a column if that is where its names are."""
    if isinstance(frame, Mapping) and frame and all(isinstance(x, Real) for x in frame.values()):
        frame = {"name": list(frame), role: list(frame.values())}
    if hasattr(frame, "iloc") and frame.ndim == 1 and frame.name is None:
        frame = frame.rename(role)
    table, side = FrameTable(frame, role), SIDE_OF[role]
    if table.index is None:
        return table
    ends = end_columns(routes, side, options, [])
    used = [{str(name) for name in routes.names(end)[1]} for end in ends]

    def fits(names: list[Any]) -> bool:
        known = set(map(str, names))
        return any(wanted <= known for wanted in used)

    index = [as_name(label) for label in table.index]
    columns = _name_columns(table, role, options.columns.get(role))
    rivals = [k for k, names in columns.items() if fits(names)]
    headers = {fold(routes.headers[end]) for end in ends}
    named = [
        k
        for k in columns
        if is_key(table.headers[k])
        or fold(table.headers[k]) in headers
        or words.mentions(table.headers[k], side)
        or not table.is_numeric(k)
    ]
    if set(named) & set(rivals) or any(columns[k] == index for k in rivals):
        return table
    is_default = isinstance(index_labels(table.index), range)
    if not fits(index) and (rivals or named or (columns and is_default)):
        if rivals and not is_default:
            notes.append(f"{role}: the index was not used; it lacks names that the routes use.")
        return table
    if named and is_default:
        return table
    if rivals and is_default:
        raise InputError(
            f"{role}: the {side}s may be named by the index or by the column "
            f"{table.headers[rivals[0]]!r}; say which with rename_axis('{side}') or "
            f"rename(columns={{{table.headers[rivals[0]]!r}: '{side}'}})"
        )
    return FrameTable(frame.rename_axis(f"{side} index").reset_index(), role)


def _name_columns(table: FrameTable, role: str, wanted: Any) -> dict[int, list[Any]]:
    """The name in each row of each column that could hold the names rather than the quantities."""
    chosen = [wanted] if isinstance(wanted, str) else wanted or []
    found = {}
    for k, header in enumerate(table.headers):
        is_quantity = header in chosen or any(words.mentions(header, x) for x in (role, "quantity"))
        if table.headers[1:] and not (is_quantity and table.is_numeric(k)) and table.entries(k):
            codes, names = table.names(k)
            found[k] = [names[code] for code in codes]
    return found
