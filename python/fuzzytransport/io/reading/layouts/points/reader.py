"""From two tables of places to a problem, with faults placed in the files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ....._arguments.values import Floats
from ....._data.figures import ROUTES, optional_figures
from .....distances import Distances, at_rate
from .....errors import CellError, InputError
from .....problem import Problem, table_of, with_account, with_notes
from ...cells.areas import Area
from ...cells.grid import Grid, quoted, shown
from ...cells.notation import as_quantities
from ...options import SIDE_OF, Options, unused_options
from ...route_list.fields import Field, read_fields
from ...route_list.optional import with_defaults
from ...route_list.stamp import check_version
from ...tables.table import FileTable
from ...unhonoured import unit_notes
from ...vocabulary import words
from ..accounts import located, with_rest
from ..request import Request
from .coordinates import Coordinates, find_coordinates, for_metric
from .places import Places, find_places
from .settings import is_settings, measures_on, version_of, with_settings
from .tables import Sheet, find_tables, no_points

_NO_RATE = "No rate is given, so a unit costs 1 for each {}; --rate (rate= in Python) sets another."
_FOR_COSTS = ["empty", "labels", "cost_column", "status_column"]
_FOR_COSTS += [f"{x.column}_column" for x in optional_figures(ROUTES) if x.is_text]
_LIMITS = [x.column for x in optional_figures(ROUTES) if not x.is_text]


def read_points(request: Request) -> tuple[Problem, list[Grid]] | None:
    """The problem and the sheets that it was read from, or None if it is not one between points."""
    if (sheets := find_tables(request)) is None:
        return None
    settings = list(filter(is_settings, request.grids))[:1]
    options = _settled(request.options, sheets, settings)
    metric, coordinates = _coordinates(sheets, options.metric)
    sides = [
        find_places(FileTable(x.table.grid), role, found, options)
        for x, role, found in zip(sheets, SIDE_OF, coordinates)
    ]
    check_version(request.name, version := version_of(settings), (x.optional for x in sides), {})
    problem = _assemble(sides, metric, options, is_ours=version is not None)
    if settings and (costs := table_of(problem).points):
        measures = measures_on(settings[0], costs, options)
        problem = with_notes(replace(problem, measures=measures), *problem.notes)
    for side in sides:
        with_notes(problem, *side.notes(options))
    if all(headers := [x.quantities.header if x.quantities else "" for x in sides]):
        with_notes(problem, *unit_notes(request.name, headers, problem))
    with_notes(problem, *unused_options(options, _FOR_COSTS, request.name, "tables of points"))
    if options.rate is None and request.options.needs_quantities:
        with_notes(problem, _NO_RATE.format("km" if metric == "haversine" else "unit of distance"))
    areas = [Area.whole(x.table.grid) for x in sheets]
    parts = (_account(side, located([x], request.name)) for side, x in zip(sides, areas))
    with_account(problem, f"Read from {request.name} as points: {'; '.join(parts)}.")
    grids = [x.whole for x in sheets]
    return with_rest(problem, grids, areas), grids + settings


def with_rate_and_metric(problem: Problem, name: str, options: Options) -> Problem:
    """A problem that was read whole, as from JSON, with any rate or metric of the options."""
    if not options.says_points:
        return problem
    if (costs := table_of(problem).points) is None:
        raise no_points(name, options.is_pair)
    rate = costs.rate if options.rate is None else options.rate
    points = costs.source_points, costs.destination_points
    costs = Distances(*points, metric=options.metric or costs.metric, rate=rate)
    measures = {
        name: at_rate(costs, x.rate) if isinstance(x, Distances) else x
        for name, x in (problem.measures or {}).items()
    }
    return with_notes(replace(problem, costs=costs, measures=measures), *problem.notes)


def _settled(options: Options, sheets: Sequence[Sheet], settings: Sequence[Grid]) -> Options:
    for name in (x for x in _LIMITS if options.columns.get(x, "none") != "none"):
        raise InputError(
            f"{name}_column: routes between points cannot have limits; list the routes"
        )
    for grid in settings:
        options = with_settings(options, grid)
    headings = (x for sheet in sheets for x in sheet.table.headings[:-1])
    if options.maximize is None and any(map(words.says_maximize, headings)):
        return replace(options, maximize=True)
    return options


def _coordinates(sheets: Sequence[Sheet], metric: str | None) -> tuple[str, list[Coordinates]]:
    """The metric, and each side's columns in the order that it takes them."""
    found, spelled = [], []
    for sheet in sheets:
        if (columns := find_coordinates(sheet.whole.name, sheet.headers, metric)) is None:
            raise InputError(f"{sheet.whole.name}: the columns x1, x2 and so on have a gap")
        found.append(columns)
        spelled.append(f"{sheet.whole.name} has {quoted([sheet.headers[k] for k in columns[0]])}")
    if found[0].axes != found[1].axes:
        raise InputError(f"both sides need the same coordinates, but {' and '.join(spelled)}")
    metric = metric or ("haversine" if found[0].is_on_earth else "euclidean")
    if metric == "haversine" and not (found[0].is_on_earth or found[0].axes == ("x", "y")):
        raise InputError(f"haversine needs a latitude and a longitude, but {spelled[0]}")
    return metric, [for_metric(x, metric) for x in found]


def _assemble(sides: Sequence[Places], metric: str, options: Options, *, is_ours: bool) -> Problem:
    for side in sides:
        side.check_words()
    values = read_fields([field for side in sides for field in side.fields], options)
    notes: list[str] = []
    points, names = [x.points(values) for x in sides], [x.names(notes) for x in sides]
    supply, demand = (_quantities(x, values) for x in sides)
    optional = {k: values[x] for side in sides for k, x in side.optional.items()}
    terms = with_defaults(optional, keeps_empty=is_ours)
    terms["maximize"] = bool(options.maximize)
    try:
        costs = Distances(*points, metric=metric, rate=1 if options.rate is None else options.rate)
        return with_notes(Problem(costs, supply, demand, *names, **terms), *notes)
    except CellError as error:
        raise _placed(error, sides, points) from None


def _quantities(side: Places, values: Mapping[Field, Floats]) -> Floats:
    if side.quantities is None:
        return np.ones(len(side.table.grid.ids))
    return as_quantities(values[side.quantities], side.quantities.place, side.role)


def _placed(error: CellError, sides: Sequence[Places], points: Sequence[Floats]) -> InputError:
    """The error at its cell."""
    for side, own in zip(sides, points):
        fields = {side.role: side.quantities, **side.optional}
        if error.array == f"{SIDE_OF[side.role]}_points":
            point = own[error.index[0]]
            k = 0 if "latitude" in error.cause else 1 if "longitude" in error.cause else None
            k = int(np.abs(point).argmax()) if k is None else k
            rule = error.cause.partition(", got")[0].replace(", which comes first,", "")
            place = side.coordinates[k].place(error.index[0])
            return InputError(f"{place}: {rule}, got {point[k]:.12g}")
        if (field := fields.get(error.array)) and error.index:
            return InputError(f"{field.place(error.index[0])}: {error.cause}")
    return error


def _account(side: Places, place: str) -> str:
    """Such as `sources A1:D4 (names in Plant, supply in Tonnes)`."""
    headers = side.table.headers
    roles = {"names": [] if side.key is None else [side.key]}
    roles[side.role] = side.quantities.columns if side.quantities else []
    said = [
        f"{x} in {'/'.join(shown(headers[k]) for k in some)}" for x, some in roles.items() if some
    ]
    return f"{SIDE_OF[side.role]}s {place}" + f" ({', '.join(said)})" * bool(said)
