"""Which column of which table holds what."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ....errors import InputError
from ..cells.grid import shown
from ..options import Options, advice
from ..tables.columns import chosen_columns, column_advice, end_columns, matching_columns
from ..tables.table import Table
from ..unhonoured import is_lump_sum
from ..vocabulary import words
from ..vocabulary.words import fold
from .fields import Field, find_field, read_fields
from .prices import find_price
from .route_limits import find_limits
from .sides import Columns
from .status import find_statuses

_SIDE_OF = {"supply": "source", "demand": "destination"}
_PLAIN_OPTIONS = "source", "destination", "cost", "supply", "demand", "carrier"


@dataclass(frozen=True)
class Roles:
    routes: Table
    sides: tuple[Columns, Columns]
    cost: Field
    limits: dict[str, Field]
    statuses: list[int]
    # One table was given for the supply and the demand together, so it lists nodes.
    has_node_table: bool

    def fields(self) -> Iterator[Field]:
        yield self.cost
        yield from (x for side in self.sides for x in (side.quantities, side.price) if x)
        yield from self.limits.values()

    def used(self, table: Table) -> list[int]:
        fields = (x for x in self.fields() if x.table is table or x in self._unmerged(table))
        own = self.statuses if table is self.routes else []
        return [*own, *(k for x in fields for k in x.keys + x.columns)]

    def _unmerged(self, table: Table) -> list[Field]:
        """The fields that are read from a copy of the routes."""
        return [self.cost, *self.limits.values()] if table is self.routes else []


def find_columns(
    routes: Table,
    supply: Table | None,
    demand: Table | None,
    options: Options,
    needs_quantities: bool,
) -> Roles:
    """The optional columns are set aside first, since `Shortage cost` would pass for a cost."""
    if supply and demand and supply.is_same(demand):
        demand = supply
    only = None if (supply is None) == (demand is None) else supply or demand
    if has_node_table := bool(only and _lists_nodes(routes, only, supply is None, options)):
        supply = demand = only
    tables = {"supply": supply, "demand": demand}
    prices = {
        role: find_price(x or routes, role, options, is_shared=x is None or supply is demand)
        for role, x in tables.items()
    }

    def priced(table: Table) -> list[int]:
        return [k for x in prices.values() if x and x.table is table for k in x.columns]

    taken = _named(routes, options, tables) + priced(routes)
    has_supply = supply is not None or options.supply_column is not None
    statuses = find_statuses(routes, options, taken, has_supply=has_supply)
    # The figure in a merged cell holds for each route that the cell covers.
    merged = routes.unmerged()
    limits = find_limits(merged, options, taken + statuses, has_supply=has_supply)
    taken = priced(routes) + statuses + [k for x in limits.values() for k in x.columns]

    sides: list[Columns] = []
    for role, table in tables.items():
        ends = [x.end for x in sides]
        if table is None:
            side = _among_routes(routes, role, options, ends, taken, needs_quantities)
        else:
            side = _in_table(routes, table, role, options, ends + taken, priced(table))
        keys = side.quantities.keys if side.quantities else [side.end]
        sides.append(replace(side, price=(x := prices[role]) and replace(x, keys=keys)))
    ends = [x.end for x in sides]
    own = [x.quantities for x in sides if x.quantities and x.quantities.table is routes]
    cost = find_field(merged, "cost", options, ends, taken + [k for x in own for k in x.columns])
    if needs_quantities and options.cost_column is None and is_lump_sum(cost.header):
        raise InputError(
            f"{routes.name}: the column '{shown(cost.header)}' gives a fixed cost, which cannot be "
            "honoured; head the cost of a unit Cost"
        )
    if options.maximize is None and words.speaks_of_profit(cost.header):
        raise InputError(
            f"{routes.name}: the column '{shown(cost.header)}' would be minimised; call it Cost, "
            f"or say {advice('maximize', True, False)}"
        )
    limits = {kind: replace(x, keys=ends) for kind, x in limits.items()}
    return Roles(routes, (sides[0], sides[1]), cost, limits, statuses, has_node_table)


def _named(routes: Table, options: Options, tables: dict[str, Table | None]) -> list[int]:
    """The columns of the routes to which the options give one of the usual roles."""
    wanted = {x: getattr(options, f"{x}_column") for x in _PLAIN_OPTIONS if not tables.get(x)}
    return [
        k
        for role, names in wanted.items()
        if names is not None
        for k in chosen_columns(routes, f"{role}_column", names)
    ]


def _lists_nodes(routes: Table, table: Table, is_demand: bool, options: Options) -> bool:
    """Whether the table of one side holds the other too: in a column, or as negative figures."""
    role, other = ("demand", "supply") if is_demand else ("supply", "demand")
    if any(words.names(x, other) and not words.mentions(x, "limit") for x in routes.headers):
        return False
    with suppress(InputError):
        side = _SIDE_OF[other]
        ends = end_columns(routes, side, getattr(options, f"{side}_column"), [])
        end, key = matching_columns(routes, ends, table, side)
        if set(map(fold, routes.names(end)[1])).isdisjoint(map(fold, table.names(key)[1])):
            return False
        if getattr(options, f"{other}_column") or any(
            words.mentions(x, other) for x in table.headers
        ):
            return True
        field = find_field(table, role, options, [key], [])
        return bool((read_fields([field], options)[field] < 0).any())
    return False


def _in_table(
    routes: Table, table: Table, role: str, options: Options, taken: list[int], priced: list[int]
) -> Columns:
    side = _SIDE_OF[role]
    ends = end_columns(routes, side, getattr(options, f"{side}_column"), taken)
    end, key = matching_columns(routes, ends, table, side)
    return Columns(role, end, find_field(table, role, options, [key], priced))


def _among_routes(
    routes: Table, role: str, options: Options, ends: list[int], taken: list[int], is_needed: bool
) -> Columns:
    side = _SIDE_OF[role]
    end, *rivals = end_columns(routes, side, getattr(options, f"{side}_column"), ends + taken)
    if len(rivals) + len(ends) > 1 and not words.mentions(routes.headers[end], side):
        raise InputError(
            f"{routes.name}: several columns may name the {side}; say which with "
            + column_advice(routes, f"{side}_column", [[k] for k in (end, *rivals)])
        )
    headers = (x for k, x in enumerate(routes.headers) if k not in taken)
    if getattr(options, f"{role}_column") is not None or any(
        words.mentions(x, role) for x in headers
    ):
        own = find_field(routes, role, options, [end], ends + taken, is_among_routes=True)
        return Columns(role, end, own)
    if is_needed:
        raise InputError(
            f"{routes.name} is a list of routes, and its {role} is missing; give it a "
            f"{role.title()} column, or name a file or sheet with {advice(role, 'FILE')}"
        )
    return Columns(role, end, None)
