"""A list of routes, whose supply and demand may be blocks beside it or sheets of any name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...._data.figures import DESTINATIONS, QUANTITIES
from ....problem import Problem, with_account, with_notes
from ..cells.areas import Area
from ..cells.grid import TEXT, Grid, is_number
from ..options import SIDE_OF
from ..route_list import read_routes
from ..route_list.stacked import StackedTable
from ..route_list.tiers import is_type_header
from ..survey.blocks import Box, cut, gaps, window
from ..survey.surroundings import Trimmed, trim
from ..tables.table import FileTable
from ..vocabulary import words
from ..vocabulary.meanings import meanings
from .accounts import located, whole_sheets, with_rest
from .request import Request
from .solver_sheet import check_signs

# So many rows and columns show what kind of table a grid is.
_SAMPLE = 100


def _header(grid: Grid) -> list[str]:
    return grid.texts(grid.ids[0, :_SAMPLE])


def _names_ends(header: list[str]) -> bool:
    return all(any(words.names(x, side) for x in header) for side in SIDE_OF.values())


def _lists_nodes(header: list[str]) -> bool:
    """Such as `Node, Type, Quantity`, whose two columns of words are not the ends of routes."""
    return len(header) > 2 and is_type_header(header[1])


def is_route_list(grid: Grid) -> bool:
    if min(grid.ids.shape) < 2 or grid.ids.shape[1] < 3:
        return False
    edge = grid.texts(grid.ids[[0, 1, -2, -1], 0])
    header = _header(grid)
    if _names_ends(header):
        return not any(words.names(label, *SIDE_OF) for label in edge[1:])
    if any(words.names(label, *SIDE_OF) for label in edge):
        return False
    if _lists_nodes(header):
        return False
    if any(words.names(x, "cost") for x in header[2:]):
        return True
    # Two columns of names, which a tableau never has, and numbers beside them.
    kinds = grid.kinds(grid.ids[1:_SAMPLE, :_SAMPLE])
    return bool((kinds == TEXT).all(axis=0).sum() > 1 and is_number(kinds).any() and grid.ids[0, 0])


def has_full_header(grid: Grid) -> bool:
    """Whether each column has a header, and two name the ends. A matrix's captions leave gaps."""
    header = _header(grid)
    has_names = bool((grid.kinds(grid.ids[1:_SAMPLE, :2]) == TEXT).all())
    has_cost = any(words.mentions(x, "cost") for x in header)
    return _names_ends(header) and all(header) and (has_cost or has_names)


def _tables(grid: Grid) -> list[tuple[Box, Trimmed]]:
    """The blocks of a sheet that have a header and figures, each without its titles."""
    parts = [(box, grid.take(*window(box))) for box in cut(grid, grid.ids > 0)]
    return [
        (box, trim(part))
        for box, part in parts
        if min(part.ids.shape) > 1 and is_number(part.kinds(part.ids[:_SAMPLE, :_SAMPLE])).any()
    ]


def _merit(table: Trimmed, role: str) -> int:
    """How plainly a block says that it lists the supply, or the demand."""
    grid = table.grid
    header = _header(grid)
    other = next(x for x in SIDE_OF if x != role)
    captions = [*table.headings[:-1], grid.title or ""]
    if any(words.mentions(x, role) for x in header):
        return 3 + any(words.names(x, role, SIDE_OF[role]) for x in captions)
    if any(words.mentions(x, other) for x in header):
        return 0
    if any(words.mentions(x, role) and not words.mentions(x, other) for x in captions):
        return 2
    side = QUANTITIES.index(role)
    is_side = _lists_nodes(header) or any(
        words.names(x, SIDE_OF[role]) for x in [*captions, header[0]]
    )
    is_side |= role == "supply" and words.is_filler(header[0], "site") and header[0] != ""
    # Beside a least amount, the most is the quantity. So is a throughput that stands alone.
    has_least = any(
        x.figure.name.startswith(("min", "through")) for x in meanings(header, [side]).values()
    )
    is_amount = (x and words.is_filler(x, "quantity") for x in header[1:])
    return int(is_side and (has_least or any(is_amount)))


def has_ends(grid: Grid) -> bool:
    """Whether the header speaks of a source and of a destination."""
    header = [x for x in _header(grid) if not meanings([x], [DESTINATIONS])]
    return all(any(words.mentions(x, side) for x in header) for side in SIDE_OF.values())


def _is_routes(table: Trimmed) -> bool:
    grid = table.grid
    has_signs = any(map(words.sign, grid.texts(grid.ids[1:2, :_SAMPLE])))
    header = _header(grid)
    has_quantity = any(words.mentions(x, role) for x in header for role in SIDE_OF)
    return is_route_list(grid) and not has_signs and (has_ends(grid) or not has_quantity)


def find_routes(grid: Grid) -> Trimmed | None:
    """The list of routes on a sheet. It may go on after blank lines, or have other lists by it."""
    tables = _tables(grid) if gaps(grid.rows).any() or gaps(grid.columns).any() else []
    lists = [box for box, table in tables if _is_routes(table)]
    others = [
        box for box, x in tables if box not in lists and any(_merit(x, role) for role in SIDE_OF)
    ]
    if not (lists and others):
        whole = trim(grid)
        return whole if is_route_list(whole.grid) else None
    rows, columns = lists[0]
    for box in cut(grid, grid.ids > 0):
        if box not in others and box[1].start == columns.start and 2 < len(box[1]) <= len(columns):
            rows = range(rows.start, box[0].stop) if box[0].start == rows.stop else rows
    return trim(grid.take(*window((rows, columns))))


def _quantities(request: Request, grid: Grid, routes: Trimmed, role: str) -> Trimmed | None:
    if role in request.tables:
        return trim(request.tables[role])
    if request.book and (title := request.book.titled(role)) and title != grid.title:
        return trim(request.book.peek(title))
    header = _header(routes.grid)
    if any(words.mentions(x, role) and not words.mentions(x, "limit") for x in header):
        return None
    found = [(_merit(x, role), x) for x in _lists(request, grid, routes)]
    best = [x for merit, x in found if merit == max(merit for merit, _ in found) > 0]
    if best[1:]:
        # Beside the plants, a list of depots says what may pass through them.
        best = [x for x in best if not words.mentions(_header(x.grid)[0], "site")]
    return best[0] if len(best) == 1 else None


def _lists(request: Request, grid: Grid, routes: Trimmed) -> Iterator[Trimmed]:
    """The tables beside the routes. A sheet with just one is taken whole, blank lines and all."""
    for sheet in request.grids:
        if sheet is not grid:
            yield from request.once(_lists_on, sheet)
            continue
        for box, table in _tables(sheet):
            is_own = np.isin(table.grid.filled(-1)[:1], routes.grid.ids).any()
            if not (is_own or _is_routes(table)):
                yield trim(grid.take(*window(_continued(grid, box, routes))))


def _lists_on(sheet: Grid) -> list[Trimmed]:
    tables = [x for _, x in _tables(sheet) if not _is_routes(x)]
    is_one = sum(any(_merit(x, role) for role in SIDE_OF) for x in tables) == 1
    return [trim(sheet)] if is_one else tables


def _continued(grid: Grid, box: Box, routes: Trimmed) -> Box:
    """A list beside the routes goes on after a blank line that they go on after, unless anew."""
    rows, columns = box
    for below, across in cut(grid, grid.ids > 0):
        if (below.start, across) == (rows.stop, columns):
            first = grid.ids[below.start, across.start : across.stop]
            if grid.rows[below.start] in routes.grid.rows and is_number(grid.kinds(first)).any():
                rows = range(rows.start, below.stop)
    return rows, columns


def _without_sums(grid: Grid) -> tuple[Grid, set[str]]:
    """A solver's table without its columns of sums and of signs, and those signs."""
    for k in range(2, min(grid.ids.shape[1] - 1, _SAMPLE)):
        if words.sign(grid.texts(grid.ids[-1, k])[0]):
            signs = {words.sign(x) for x in grid.texts(grid.ids[:, k])} - {""}
            if not words.names(grid.texts(grid.ids[0, k - 1])[0], *SIDE_OF):
                return grid.take(columns=np.delete(np.arange(len(grid.columns)), [k - 1, k])), signs
    return grid, set()


def read_route_list(
    request: Request, grid: Grid, routes: Trimmed, stages: Sequence[tuple[Grid, list[int]]] = ()
) -> tuple[Problem, list[Grid]]:
    """`stages` are the lists that are one with `routes`, from that on, each with its two ends."""
    options = request.options
    if options.maximize is None and any(map(words.says_maximize, routes.headings)):
        options = replace(options, maximize=True)
    found = {role: x for role in SIDE_OF if (x := _quantities(request, grid, routes, role))}
    plain = {role: _without_sums(x.grid) for role, x in found.items()}
    supply, demand = (FileTable(plain[role][0]) if role in plain else None for role in SIDE_OF)
    if supply and demand and supply.is_same(demand) and not request.tables:
        # One list that was found for both is a table of nodes.
        demand = None
    parts = [(FileTable(x), ends) for x, ends in stages]
    table = StackedTable(parts, options) if stages else FileTable(routes.grid)
    problem = read_routes(table, supply, demand, options)
    signs = [plain[role][1] if role in plain else set() for role in SIDE_OF]
    if any(signs):
        with_notes(problem, *check_signs(problem, grid.name, signs[0], signs[1]))
    areas = {role: Area.whole(x.grid) for role, x in ({"routes": routes} | found).items()}
    areas |= {f"routes of stage {k}": Area.whole(x) for k, (x, _) in enumerate(stages[1:], 2)}
    places = ", ".join(f"{role} {located([x], request.name)}" for role, x in areas.items())
    with_account(problem, f"Read from {request.name} as a list: {places}.")
    sheets = whole_sheets(areas.values(), [*request.grids, *request.tables.values(), grid])
    heeded = [y for role, x in found.items() for y in x.headings if words.mentions(y, role)]
    return with_rest(problem, sheets, list(areas.values()), heeded=heeded), sheets
