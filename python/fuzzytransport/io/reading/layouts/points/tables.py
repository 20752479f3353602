"""Whether some files or sheets are two tables of places, and which holds the sources."""

from __future__ import annotations

from contextlib import suppress
from pathlib import PurePath
from typing import NamedTuple

from .....display.content.points import ON_EARTH
from .....errors import InputError
from ...cells.grid import Grid, is_number
from ...options import SIDE_OF
from ...survey.surroundings import Trimmed, trim
from ...vocabulary import words
from ...vocabulary.headers import PENALTY, SHORTAGE, STORAGE, SURPLUS
from ...vocabulary.words import has
from ..request import Request
from ..route_blocks import has_ends
from .coordinates import axis_of
from .settings import is_settings

# So many rows and columns show what a table holds.
_SAMPLE = 100
_ONE_SIDE = (
    "lists the places of one side only; name the other table too, as in "
    "fuzzytransport solve plants.csv customers.csv, or give each a sheet of one workbook"
)


class Sheet(NamedTuple):
    """A grid, and the table on it."""

    whole: Grid
    table: Trimmed

    @property
    def headers(self) -> list[str]:
        return self.table.grid.texts(self.table.grid.ids[0])

    @property
    def axes(self) -> set[str]:
        return set(filter(None, map(axis_of, self.headers)))


def find_tables(request: Request) -> list[Sheet] | None:
    """The tables of the sources and of the destinations, or None for another kind of problem.

    Coordinates are often listed beside costs, and destinations are often called X and Y. So unless
    an option or a sheet of settings speaks of points, anything that may hold costs comes first.
    """
    options, given = request.options, request.tables
    is_said = options.says_points or any(map(is_settings, request.grids))
    free = [request.sheet(options.sheet)] if options.sheet is not None else request.grids
    free = [x for x in free if not is_settings(x) and not any(x is y for y in given.values())]
    if request.ranges or options.layout:
        if options.says_points:
            raise InputError("tables of points are read by their headers, with no layout or ranges")
        return None
    if not (is_said or all(map(_may_be_places, free))):
        return None
    if request.book and is_said and len(given) == len(SIDE_OF):
        free = []
    named = {role: _as_places(grid) for role, grid in given.items()}
    found = list(filter(None, map(_as_places, free)))
    sheets = [*found, *filter(None, named.values())]
    if not is_said and not all(_is_plainly_places(x, request) for x in sheets):
        return None
    if len(sheets) == 2 and all(named.values()) and (found or request.book):
        is_told = _leaning(sheets[0]) * _leaning(sheets[1]) < 0
        if is_said or is_told or given or sheets[0].axes >= {*ON_EARTH}:
            return _in_order(sheets, request, is_told=is_told)
    if options.says_points or (len(sheets) == len(found) == 1 and found[0].axes >= {*ON_EARTH}):
        lacking = [given[role] for role, x in named.items() if x is None]
        raise _refusal(request, sheets, lacking if found or request.book else free)
    return None


def _refusal(request: Request, sheets: list[Sheet], lacking: list[Grid]) -> InputError:
    if lacking or not sheets:
        return no_points(lacking[0].name if lacking else request.name, request.options.is_pair)
    if len(sheets) == 1:
        return InputError(f"{sheets[0].whole.name} {_ONE_SIDE}")
    return InputError(
        f"{request.name}: {len(sheets)} tables have coordinates; name the sheets of the sources "
        "and of the destinations with --supply and --demand (supply=, demand= in Python)"
    )


def no_points(name: str, is_pair: bool | None) -> InputError:
    what = "a second file goes" if is_pair else "--rate and --metric (rate=, metric= in Python) go"
    return InputError(
        f"{name} has no points: {what} with tables that have the columns latitude and longitude, "
        "or x and y"
    )


def _may_be_places(grid: Grid) -> bool:
    """Whether it has coordinates, or else no figures at all."""
    has_figures = is_number(grid.kinds(grid.ids[:_SAMPLE, :_SAMPLE])).any()
    return not has_figures or _as_places(grid) is not None


def _as_places(grid: Grid) -> Sheet | None:
    with suppress(InputError):
        sheet = Sheet(grid, trim(grid))
        if any(map(axis_of, sheet.headers[:_SAMPLE])) and _is_point(sheet.axes):
            return sheet
    return None


def _is_point(axes: set[str]) -> bool:
    return axes >= {*ON_EARTH} or not axes.isdisjoint(("x", "x1"))


def _is_plainly_places(sheet: Sheet, request: Request) -> bool:
    """Whether it cannot be a list of routes, or a part of a tableau."""
    grid, headers = sheet.table.grid, sheet.headers[:_SAMPLE]
    prices = SHORTAGE | SURPLUS | STORAGE | PENALTY
    if has_ends(grid) or any(words.mentions(x, "cost") and not has(x, prices) for x in headers):
        return False
    if any(
        words.names(x, *SIDE_OF) for x in grid.texts(grid.ids[1:, 0][[0, -1][: len(grid.ids) - 1]])
    ):
        return False
    if sheet.axes >= {*ON_EARTH}:
        return True
    has_quantity = any(words.mentions(x, role) for x in headers for role in (*SIDE_OF, "quantity"))
    return sheet.axes >= {"x", "y"} and (has_quantity or not request.options.needs_quantities)


def _leaning(sheet: Sheet) -> int:
    """Above 0 if its words say that it lists sources, and below if destinations."""
    title = sheet.whole.title or ""
    for labels, kinds in (
        (sheet.headers, SIDE_OF.keys()),
        ([title], SIDE_OF.keys()),
        ([title, *sheet.headers], SIDE_OF.values()),
        ([PurePath(sheet.whole.name).stem], SIDE_OF.values()),
    ):
        first, second = (any(words.mentions(x, kind) for x in labels) for kind in kinds)
        if first != second:
            return first - second
    return 0


def _in_order(sheets: list[Sheet], request: Request, *, is_told: bool) -> list[Sheet]:
    """A table that was named for a side has it. Otherwise words decide, and then the order."""
    if request.tables and not request.options.is_pair:
        is_turned = "supply" in request.tables and sheets[0].whole is not request.tables["supply"]
    elif request.tables:
        is_turned = is_told and _leaning(sheets[0]) < 0
    else:
        is_turned = _leaning(sheets[0]) < _leaning(sheets[1])
    return sheets[::-1] if is_turned else sheets
