"""Files and tables in, files out.

`read` is the way into `reading`, and `write.write` into `writing`. The readers are not imported
until a file is read.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..problem import Problem
from .reading.options import ColumnNames, Options, Source

__all__ = ["read", "read_costs"]


def read(
    source: Source,
    destinations: Source | None = None,
    *,
    sheet: str | None = None,
    costs: str | Sequence[str] | None = None,
    supply: Source | Sequence[str] | None = None,
    demand: Source | Sequence[str] | None = None,
    maximize: bool | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    spaces: str | None = None,
    empty: str | None = None,
    layout: str | None = None,
    labels: str | None = None,
    source_column: str | None = None,
    destination_column: str | None = None,
    cost_column: ColumnNames | None = None,
    supply_column: ColumnNames | None = None,
    demand_column: ColumnNames | None = None,
    capacity_column: ColumnNames | None = None,
    minimum_column: ColumnNames | None = None,
    status_column: str | None = None,
    carrier_column: ColumnNames | None = None,
    shortage_cost_column: ColumnNames | None = None,
    surplus_cost_column: ColumnNames | None = None,
    ignore: str | Sequence[str] | None = None,
    measures: str | Sequence[str] | None = None,
    rate: Any = None,
    metric: str | None = None,
    **columns: ColumnNames | None,
) -> Problem:
    """The problem in CSV, TSV, aligned text, a workbook, JSON, AMPL, Parquet or Arrow.

    `source` is a path, "-" for standard input, or an open file. It holds a matrix of costs or a
    list of routes. `supply` and `demand` may name other files or sheets that hold them. `sheet`
    picks a sheet of a workbook, and `maximize` overrides what the file says.

    `costs`, `supply` and `demand` also take ranges of cells such as "Rates!C4:F6", or a list with
    one for each corner. The problem's `provenance` says which cells were read.

    Two tables of places with a latitude and a longitude, or x and y, are a problem too: `source`
    and `destinations`, or two sheets. `rate` and `metric` are then those of `Distances`.

    `measures` names further columns of the routes, or further tableaux, to be totalled along each
    plan. One that is headed CO2 or Emissions needs no naming, unless "none" is among the names.

    The other options are seldom needed. Where a file can be read in two ways, the `InputError`
    names the one that settles it:

    - `encoding`: a codec such as "cp1250".
    - `delimiter`: a character, "tab", "space" (any run) or "spaces" (two or more).
    - `decimal`: "." or ",".
    - `spaces`: whether those in `100 200` part "thousands" or "corners".
    - `empty`: whether an empty cost is "closed" or "zero".
    - `layout`: "routes", a "network" of routes whose names may all pass goods on, or a tableau with
      its "amounts-last" or "amounts-first".
    - `labels`: which lines of a tableau have names: "both", "rows", "columns" or "none".
    - `source_column`, `destination_column`: headers in a route list.
    - `cost_column`, `supply_column`, `demand_column`: a header, or one for each corner.
    - `capacity_column`, `minimum_column`, `shortage_cost_column`, `surplus_cost_column`: likewise,
      or "none".
    - `status_column`, `carrier_column`: the header that says which routes are open, and those
      that say who runs each route; or "none".
    - `ignore`: figures that cannot be honoured, and are to be passed over, such as "fixed-cost".

    >>> import io
    >>> read(io.StringIO(",Oslo,Lyon,Supply\\nLeeds,9,14 ± 1,45\\nDemand,30,15,"))
    <Problem: 1 source × 2 destinations, supply 45, demand 45, 0 closed routes>
    """
    keywords: Any = {k: x for k, x in locals().items() if k != "columns"} | columns
    return _read(Options(), **keywords)


def read_costs(
    source: Source,
    destinations: Source | None = None,
    *,
    supply: Source | None = None,
    demand: Source | None = None,
    **options: Any,
) -> Problem:
    """An assignment problem: as `read`, but the quantities are all 1 and may be left out."""
    return _read(Options(needs_quantities=False), source, destinations, supply, demand, **options)


def _read(
    options: Options, source: Source, destinations: Any, supply: Any, demand: Any, **keywords: Any
) -> Problem:
    from .reading.dispatch import read_problem

    if destinations is not None:
        if not (supply is demand is None):
            raise InputError(
                "two tables of points hold their own supply and demand; name no others"
            )
        demand, keywords["is_pair"] = destinations, True
    options = options.updated(keywords | {"costs": _joined(keywords.get("costs"))})
    return read_problem(source, _joined(supply), _joined(demand), options)


def _joined(given: Any) -> Any:
    """A list of ranges, one for each corner, as the command takes it."""
    is_list = isinstance(given, (list, tuple)) and all(isinstance(x, str) for x in given)
    return ",".join(given) if is_list else given
