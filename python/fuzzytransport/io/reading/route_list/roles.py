"""Which column of which table holds what."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ...._data.figures import FIGURES, PRICES, ROUTES, optional_figures
from ....errors import InputError
from ..cells.grid import shown
from ..options import SIDE_OF, Options, advice
from ..tables.columns import (
    chosen_columns,
    column_advice,
    end_columns,
    matching_columns,
    optional_columns,
)
from ..tables.table import Table
from ..unhonoured import figure_of, is_lump_sum
from ..vocabulary import words
from ..vocabulary.words import fold
from .fields import Field, find_field, read_fields
from .measures import find_measures
from .optional import find_figures
from .route_limits import find_limits
from .sides import Columns
from .status import find_statuses
from .tiers import lists_buyers, type_column


@dataclass(frozen=True)
class Roles:
    routes: Table
    sides: tuple[Columns, Columns]
    cost: Field
    # The routes' limits, and any other optional numbers.
    optional: dict[str, Field]
    statuses: list[int]
    # One table was given for the supply and the demand together, so it lists nodes.
    has_node_table: bool

    def fields(self) -> Iterator[Field]:
        yield self.cost
        yield from (
            x for side in self.sides for x in (side.quantities, *side.optional.values()) if x
        )
        yield from self.optional.values()

    def used(self, table: Table) -> list[int]:
        # These are read from a copy of the routes.
        unmerged = [self.cost, *self.optional.values()] if table is self.routes else []
        fields = (x for x in self.fields() if x.table is table or x in unmerged)
        own = self.statuses if table is self.routes else []
        if table is not self.routes and lists_buyers(table):
            own = [k for k in [type_column(table)] if k is not None]
        return [*own, *(k for x in fields for k in x.keys + x.columns)]


def find_columns(
    routes: Table, supply: Table | None, demand: Table | None, options: Options
) -> Roles:
    """The optional columns are set aside first, since `Shortage cost` would pass for a cost."""
    if supply and demand and supply.is_same(demand):
        demand = supply
    only = None if (supply is None) == (demand is None) else supply or demand
    if has_node_table := bool(only and _lists_nodes(routes, only, supply is None, options)):
        supply = demand = only
    tables = {"supply": supply, "demand": demand}
    # The figure in a merged cell holds for each route that the cell covers.
    merged = routes.unmerged()
    others = find_figures(merged, ROUTES, options, is_shared=True)
    of_sides = {
        role: find_figures(
            x or routes, on, options, is_shared=x is None or supply is demand, is_routes=x is None
        )
        for on, (role, x) in enumerate(tables.items())
    }

    # If only whole loads are paid for, their cost stands in for that of a unit, which is 0.
    trips = others.get("fixed_cost") if "load_size" in others else None
    if trips and _has_other_cost(trips, "", options):
        trips = None

    # Where no other column is called a cost, a `Handling cost` is what a unit costs on its route.
    for some in others, *of_sides.values():
        for name, field in list(some.items()):
            is_doubtful = (
                FIGURES[name].is_money and name not in PRICES and field.table in (routes, merged)
            )
            if (
                is_doubtful
                and not trips
                and not _has_other_cost(field, FIGURES[name].column, options)
            ):
                del some[name]

    def claimed(table: Table) -> list[int]:
        fields = [x for some in of_sides.values() for x in some.values() if x.table is table]
        fields += others.values() if table is routes else ()
        return [k for x in fields for k in x.columns]

    taken = _named(routes, options, tables) + claimed(routes)
    has_supply = supply is not None or "supply" in options.columns
    statuses = find_statuses(routes, options, taken, has_supply=has_supply)
    limits = find_limits(merged, options, taken + statuses, has_supply=has_supply)
    taken = claimed(routes) + statuses + [k for x in limits.values() for k in x.columns]
    # A measure changes no plan, so it takes no column from the cost. CO2 may be what is minimised.
    measures = find_measures(merged, options, _named(routes, options, tables) + taken)
    apart = [k for x in measures.values() for k in x.columns]
    has_cost = trips or _has_other_cost(Field(routes, apart, []), "", options)
    for key, x in measures.items():
        is_named = FIGURES[key].column in options.measures
        if has_cost or (is_named and not words.mentions(x.header, "cost")):
            taken += x.columns

    sides: list[Columns] = []
    for role, table in tables.items():
        ends = [x.end for x in sides]
        if table is None:
            side = _among_routes(routes, role, options, ends, taken)
        else:
            side = _in_table(routes, table, role, options, ends + taken, claimed(table))
        keys = side.quantities.keys if side.quantities else [side.end]
        optional = {name: replace(x, keys=keys) for name, x in of_sides[role].items()}
        sides.append(replace(side, optional=optional))
    ends = [x.end for x in sides]
    own = [x.quantities for x in sides if x.quantities and x.quantities.table is routes]
    taken += [k for x in own for k in x.columns]
    if trips:
        cost = replace(trips, keys=ends, is_optional=False)
    else:
        cost = find_field(merged, "cost", options, ends, taken)
    is_said = trips or "cost" in options.columns
    if options.needs_quantities and not is_said and is_lump_sum(cost.header):
        raise InputError(
            f"{routes.name}: the column '{shown(cost.header)}' gives a fixed cost, and no column "
            "that of a unit; add one that is headed Cost, with 0 if there is none"
        )
    if options.maximize is None and words.speaks_of_profit(cost.header):
        raise InputError(
            f"{routes.name}: the column '{shown(cost.header)}' would be minimised; call it Cost, "
            f"or say {advice('maximize', True, False)}"
        )
    for key, x in measures.items():
        if FIGURES[key].column in options.measures or {*x.columns}.isdisjoint(cost.columns):
            others[key] = x
    optional = {name: replace(x, keys=ends) for name, x in (limits | others).items()}
    return Roles(routes, (sides[0], sides[1]), cost, optional, statuses, has_node_table)


def _has_other_cost(field: Field, role: str, options: Options) -> bool:
    others = (x for k, x in enumerate(field.table.headers) if k not in field.columns)
    is_said = "cost" in options.columns or role in options.columns
    return is_said or any(words.mentions(x, "cost") and not figure_of(x) for x in others)


def _named(routes: Table, options: Options, tables: dict[str, Table | None]) -> list[int]:
    """The columns of the routes to which the options give one of the usual roles, or text."""
    usual = (x for x in ("source", "destination", "cost", *tables) if not tables.get(x))
    found = [chosen_columns(routes, role, options) for role in usual]
    texts = (x.column for x in optional_figures(ROUTES) if x.is_text)
    found += [optional_columns(routes, role, options) for role in texts]
    return [k for columns in found for k in columns or ()]


def _lists_nodes(routes: Table, table: Table, is_demand: bool, options: Options) -> bool:
    """Whether the table of one side holds the other too: in a column, or as negative figures."""
    role, other = ("demand", "supply") if is_demand else ("supply", "demand")
    if any(words.names(x, other) and not words.mentions(x, "limit") for x in routes.headers):
        return False
    with suppress(InputError):
        side = SIDE_OF[other]
        ends = end_columns(routes, side, options, [])
        end, key = matching_columns(routes, ends, table, side)
        if set(map(fold, routes.names(end)[1])).isdisjoint(map(fold, table.names(key)[1])):
            return False
        if options.columns.get(other) or any(words.mentions(x, other) for x in table.headers):
            return True
        if lists_buyers(table):
            return True
        field = find_field(table, role, options, [key], [])
        return bool((read_fields([field], options)[field] < 0).any())
    return False


def _in_table(
    routes: Table, table: Table, role: str, options: Options, taken: list[int], claimed: list[int]
) -> Columns:
    side = SIDE_OF[role]
    ends = end_columns(routes, side, options, taken)
    end, key = matching_columns(routes, ends, table, side)
    return Columns(role, end, find_field(table, role, options, [key], claimed))


def _among_routes(
    routes: Table, role: str, options: Options, ends: list[int], taken: list[int]
) -> Columns:
    side = SIDE_OF[role]
    end, *rivals = end_columns(routes, side, options, ends + taken)
    if len(rivals) + len(ends) > 1 and not words.mentions(routes.headers[end], side):
        raise InputError(
            f"{routes.name}: several columns may name the {side}; say which with "
            + column_advice(routes, f"{side}_column", [[k] for k in (end, *rivals)])
        )
    headers = (x for k, x in enumerate(routes.headers) if k not in taken)
    if role in options.columns or any(words.mentions(x, role) for x in headers):
        own = find_field(routes, role, options, [end], ends + taken, is_among_routes=True)
        return Columns(role, end, own)
    if options.needs_quantities:
        raise InputError(
            f"{routes.name} is a list of routes, and its {role} is missing; give it a "
            f"{role.title()} column, or name a file or sheet with {advice(role, 'FILE')}"
        )
    return Columns(role, end, None)
