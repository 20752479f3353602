"""Writing a problem so that `read` gives the same one back."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import BinaryIO

import numpy as np

from ..._arguments.values import Floats, corners
from ...errors import InputError
from ...problem import Name, Problem, table_of
from .. import limits
from ..reading.cells.labels import to_labels, to_name
from ..reading.cells.notation import spelled_corners
from ..reading.vocabulary.measures import saved_header
from . import arrow
from .csv import write_csv
from .json_records import problem_record
from .point_sheets import point_sheets
from .route_list import RouteList, route_list
from .rows import Cell, Rows
from .xlsx import write_xlsx

SUFFIXES = (".csv", ".tsv", ".json", ".xlsx", *arrow.SUFFIXES)


def write_problem(problem: Problem, stream: BinaryIO, suffix: str) -> None:
    """Writes a plain dense problem as a tableau and any other as a route list, or as JSON."""
    suffix = suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"a problem is written as {', '.join(SUFFIXES)}; got {suffix!r}")
    if suffix == ".json":
        stream.write(json.dumps(problem_record(problem), allow_nan=False).encode() + b"\n")
        return
    table, labels = table_of(problem), (_labels(problem.sources), _labels(problem.destinations))
    if table.points:
        if suffix != ".xlsx":
            raise InputError(
                f"a problem between points has two tables, and {suffix} holds one; write .xlsx or "
                ".json, or for the cost of every route .mps or .min"
            )
        write_xlsx(stream, point_sheets(table, table.points, labels, _cells))
        return
    if suffix in arrow.SUFFIXES:
        arrow.write_table(stream, arrow.problem_table(table, *labels), suffix)
        return
    m, n = problem.shape
    if table.is_listed or table.figures:
        listed = route_list(table)
        rows: Rows = _route_list(listed, *labels, maximize=problem.maximize)
        height, width = len(listed.sources) + 3, len(listed.columns) + 2
    else:
        rows, height, width = _tableau(problem, table.values("costs"), *labels), m + 2, n + 2
    limits.check_cells("a table of this problem", height * width)
    if suffix == ".xlsx":
        write_xlsx(stream, {"Problem": rows})
    else:
        write_csv(stream, rows, "," if suffix == ".csv" else "\t")


def _labels(names: Sequence[Name]) -> list[Name]:
    for name in names:
        if isinstance(name, int) and to_name(str(name)) != name:
            raise InputError(f"the name {name} is too long a number for a table; write JSON")
    return to_labels(names)


def _cells(values: Floats, infinite: str = "closed") -> list[Cell]:
    if values.ndim == 1:
        cells: list[Cell] = values.tolist()
        for k in np.flatnonzero(values == math.inf).tolist():
            cells[k] = infinite
        return cells
    return [
        infinite if a == math.inf else a if a == d else spelled_corners(a, b, c, d)
        for a, b, c, d in corners(values, 1).tolist()
    ]


def _texts(texts: list[str]) -> list[Cell]:
    distinct = list(filter(None, set(texts)))
    labels = dict(zip(distinct, to_labels(distinct)))
    return [labels.get(x, x) for x in texts]


def _tableau(
    problem: Problem, costs: Floats, sources: list[Name], destinations: list[Name]
) -> Iterator[list[Cell]]:
    yield ["Maximize" if problem.maximize else None, *destinations, "Supply"]
    for source, row, supply in zip(sources, costs, _cells(problem.supply)):
        yield [source, *_cells(row), supply]
    yield ["Demand", *_cells(problem.demand), None]


def _route_list(
    table: RouteList, sources: list[Name], destinations: list[Name], *, maximize: bool
) -> Iterator[Sequence[Cell]]:
    titles = (saved_header(x.title) if x.is_measure else x.title for x, _, _ in table.columns)
    headers: list[Cell] = ["From", "To", *titles]
    if maximize:
        yield ["Maximize", *[None] * (len(headers) - 1)]
    yield headers
    if table.stamp:
        yield [None, None, table.stamp, *[None] * (len(headers) - 3)]
    columns: list[Iterable[Cell]] = [
        np.array([*names, None], object)[indices].tolist()
        for names, indices in ((sources, table.sources), (destinations, table.destinations))
    ]
    for figure, start, values in table.columns:
        infinite = "closed" if figure.name == "costs" else "inf"
        cells = _texts(values.tolist()) if figure.is_text else _cells(values, infinite)
        columns.append(chain(repeat(None, start), cells, repeat(None)))
    yield from zip(*columns)
