"""The steps of reading a route list, in order."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats, corners
from ...._data.figures import FIGURES, LIMITS, ROUTES, optional_figures
from ....errors import InputError
from ....problem import Problem, table_of, with_account, with_notes
from ..cells.grid import quoted, shown
from ..cells.notation import as_costs
from ..options import Options, offer
from ..tables.columns import optional_columns
from ..tables.table import Table
from ..unused import load_notes
from ..vocabulary.measures import with_unit_in
from . import stamp
from .assembly import Listing, as_network, as_problem
from .depots import Passage, separate_nodes
from .fields import Field, read_compact_fields
from .notes import notes_on
from .optional import read_text, text_columns, with_defaults
from .repeats import check_one_product, check_repeats
from .roles import Roles, find_columns
from .route_limits import as_route_capacity, check_limits
from .sides import Side, read_sides
from .signs import split_by_sign
from .spelling import misspelling_notes
from .status import check_other_columns, closed_rows
from .tiers import split_by_type

_TEXTS = [x for x in optional_figures(ROUTES) if x.is_text]


def read_routes(
    routes: Table, supply: Table | None, demand: Table | None, options: Options
) -> Problem:
    """A table that we saved has a stamp. Its headers mean just what they say."""
    routes, options, version = stamp.without_stamp(routes, options)
    is_ours = version is not None
    for table, ends in (routes, 2), (supply, 1), (demand, 1):
        check_one_product(table, ends, options)
    roles = find_columns(routes, supply, demand, options)
    named = [k for x in _TEXTS for k in optional_columns(routes, x.column, options) or ()]
    check_other_columns(routes, options, roles.used(routes) + named)
    values = read_compact_fields(list(roles.fields()), options)
    if not is_ours:
        limits = {name: x for name, x in roles.optional.items() if name in LIMITS}
        check_limits(limits, roles.cost, values, options)
    sources, destinations = sides = read_sides(routes, roles.sides, values)
    listed = _route_rows(roles, sides, values)
    has_signs = split_by_type(sources, destinations) or split_by_sign(sources, destinations, listed)
    passage = Passage(sources, destinations, listed, options, loosely=routes.is_typed)
    is_network = options.needs_quantities or not all(x.is_given.all() for x in sides)
    is_network = (is_network or options.layout == "network") and passage.is_network(
        has_node_table=has_signs or roles.has_node_table or _has_gaps_in_one_table(sides),
    )

    figures = {"costs": _costs(roles, values, listed, options)}
    optional = {name: corners(values[x][listed], 1) for name, x in roles.optional.items()}
    for figure in (x for x in map(FIGURES.__getitem__, [*optional]) if x.is_measure):
        # A column that is left empty is as none, unless it was asked for.
        is_wanted = is_ours or figure.column in options.measures
        if not is_wanted and np.isnan(optional[figure.name]).all():
            del optional[figure.name]
    if "fixed_cost" in optional and roles.optional["fixed_cost"].columns == roles.cost.columns:
        is_closed = np.isinf(corners(figures["costs"], 1)[:, 0])
        figures["costs"] = np.where(is_closed, np.inf, 0)
    figures |= with_defaults(optional, keeps_empty=is_ours)
    fields = {name: roles.optional.get(name, roles.cost) for name in figures}
    listing = Listing(sides, listed, figures, fields, bool(options.maximize), is_ours)
    if "capacity" in figures and "capacity" not in options.columns and not is_ours:
        _settle_capacity(listing, is_network=is_network)

    rows, columns = listing.ends()
    if not (is_ours or supply or "load_size" in figures or "fixed_cost" in options.columns):
        _check_fixed_costs(listing)
    lanes = rows * len(destinations.names) + columns
    is_parallel = _has_repeats(lanes)
    used = [k for k, x in enumerate(routes.headers) if is_ours and x == stamp.COLUMN]
    texts = _text_columns(roles, options, is_needed=is_parallel)
    if is_parallel and not (is_ours and is_network):
        rates = [corners(figures[x], 1) for x in ("costs", "capacity") if x in figures]
        check_repeats(roles, listed, lanes, rates, texts.get("carriers", []), options)
    notes = stamp.check_version(routes.name, version, [x.optional for x in (roles, *sides)], texts)
    for name, some in texts.items():
        used += some
        if ((text := read_text(routes, some)[listed]) != "").any() or is_ours:
            figures[name] = text
    # Only a network has such a figure as a throughput.
    if is_network or is_parallel or not all(hasattr(Problem, x) for x in sources.optional):
        nodes = passage.nodes if is_network else separate_nodes(sources, destinations)
        problem = as_network(listing, nodes)
    else:
        problem = as_problem(listing)
    notes += [
        *(() if is_ours else passage.handling_notes()),
        *notes_on(roles, used, options, problem),
        *(x for field in fields.values() for x in field.notes),
        *misspelling_notes(sources, destinations, has_carriers="carriers" in figures),
        *misspelling_notes(destinations, sources, has_carriers="carriers" in figures),
    ]
    if "minimum" in figures and figures["minimum"].any():
        notes += load_notes(routes.name, fields["minimum"].header)
    for name, key in table_of(problem).measure_keys.items():
        if not is_ours and (headers := [routes.headers[k] for k in fields[key].columns]) != [name]:
            with_account(problem, f"The measure {name} is in {quoted(headers)}.")
            with_unit_in(problem, name, headers)
    return with_notes(problem, *notes, *sources.notes, *destinations.notes, *passage.notes)


def _route_rows(
    roles: Roles, sides: tuple[Side, ...], values: Mapping[Field, Floats]
) -> NDArray[np.intp]:
    """A row with one name and no figure of a route only gives that name its quantity."""
    is_route = (sides[0].indices >= 0) & (sides[1].indices >= 0)
    has_own = any(x.quantities and x.quantities.table is roles.routes for x in roles.sides)
    has_figure = ~np.isnan([values[x][:, 0] for x in (roles.cost, *roles.optional.values())])
    for i in np.flatnonzero(~is_route & (has_figure.any(axis=0) | (not has_own)))[:1]:
        end = roles.sides[int(sides[0].indices[i] >= 0)].end
        raise InputError(f"{roles.cost.place(int(i), end)}: the name is missing")
    return np.flatnonzero(is_route)


def _has_gaps_in_one_table(sides: tuple[Side, ...]) -> bool:
    """Whether one table was named for both sides, and leaves out what a name does not have."""
    tables = {x.columns.quantities and x.columns.quantities.table for x in sides}
    is_shared = len(tables) == 1 and not tables & {None, sides[0].routes}
    return is_shared and not all(x.is_given.all() for x in sides)


def _costs(
    roles: Roles, values: Mapping[Field, Floats], listed: NDArray[np.intp], options: Options
) -> Floats:
    costs, routes = values[roles.cost], roles.routes
    for k in roles.statuses:
        is_route = np.bincount(listed, minlength=len(costs)) > 0
        costs[closed_rows(routes, k, is_route)] = np.inf
    if not routes.is_typed:
        for i in np.flatnonzero(np.isnan(costs).any(axis=1))[:1]:
            place = roles.cost.place(int(i))
            raise InputError(f"{place}: the cost is null; drop the row to close it")
    return as_costs(costs[listed], lambda k: roles.cost.place(listed[k]), options.empty)


def _text_columns(roles: Roles, options: Options, *, is_needed: bool) -> dict[str, list[int]]:
    """The columns of each figure that is text. One that cannot be read as names is left over."""
    routes, found = roles.routes, {}
    for figure in _TEXTS:
        columns = text_columns(routes, figure, roles.used(routes), options, is_needed=is_needed)
        if readable := [k for k in columns if routes.entries(k)]:
            found[figure.name] = readable
    return found


def _settle_capacity(listing: Listing, *, is_network: bool) -> None:
    """A column called `Capacity` may be the source's."""
    field, limits = listing.fields.pop("capacity"), listing.figures.pop("capacity")
    own, is_likely = listing.ends()[0], is_network or "minimum" in listing.figures
    supplies = listing.sides[0].quantities[own]
    if kept := as_route_capacity(field, corners(limits, 1), own, supplies, is_likely=is_likely):
        listing.fields["capacity"], listing.figures["capacity"] = kept, limits


def _check_fixed_costs(listing: Listing) -> None:
    """A list that repeats each site's figures on its routes may repeat the cost of opening it."""
    if "fixed_cost" not in listing.figures:
        return
    costs, header = listing.figures["fixed_cost"], shown(listing.fields["fixed_cost"].header)
    _, firsts, codes = np.unique(listing.ends()[0], return_index=True, return_inverse=True)
    is_repeated = len(codes) >= 2 * len(firsts) and (costs == costs[firsts[codes]]).all()
    if is_repeated and (costs != costs[0]).any():
        raise InputError(
            f"{listing.sides[0].routes.name}: '{header}' is the same on all the routes of a "
            "source, so it may be paid for each route or once for the source; say "
            + offer({"fixed_cost_column": header}, {"opening_cost_column": header})
        )


def _has_repeats(lanes: NDArray[np.intp]) -> bool:
    ordered = np.sort(lanes)
    return bool((ordered[1:] == ordered[:-1]).any())
