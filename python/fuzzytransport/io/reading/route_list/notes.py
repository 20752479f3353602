"""What was assumed in reading a route list, and what was passed over."""

from __future__ import annotations

import shlex
from collections.abc import Iterator

from ...._data.figures import FIGURES
from ....problem import Problem
from ..cells.grid import quoted, shown
from ..options import Options, advice
from ..tables.table import Table
from ..unhonoured import price_unit_notes, unit_notes
from ..unused import depots_of, restriction, unused_names
from ..vocabulary import words
from .fields import Field
from .roles import Roles


def notes_on(
    roles: Roles, also_used: list[int], options: Options, problem: Problem
) -> Iterator[str]:
    """`also_used` are columns of the routes that have no role, but were not passed over."""
    tables = [roles.routes, *(x.quantities.table for x in roles.sides if x.quantities)]
    for table in dict.fromkeys(tables):
        used = roles.used(table) + also_used * (table is roles.routes)
        rest = [(k, header) for k, header in enumerate(table.headers) if k not in used]
        at_sites = table is not roles.routes
        depots = depots_of(problem) if rest else set()
        lists_depots, parts = at_sites and _lists(table, used, depots), []
        for k, x in rest:
            at_depots = lists_depots or (bool(depots) and words.mentions(x, "site"))
            kind = restriction(x, table.entries(k), at_sites=at_sites, at_depots=at_depots)
            parts.append((x, kind))
        notes = unused_names(table.name, "column", parts)
        spare = [x for (k, x), (_, kind) in zip(rest, parts) if not kind and table.is_numeric(k)]
        if spare and not at_sites:
            flag = f"--measure {shlex.quote(shown(spare[0]))} (measures= in Python)"
            notes[-1] += f" To total a column along the plan, say {flag}."
        yield from notes
        yield from table.unused_rows(options)
    for field in roles.fields():
        yield from field.notes
    if all(headers := [x.quantities.header if x.quantities else "" for x in roles.sides]):
        yield from unit_notes(roles.routes.name, headers, problem)
    # A measure has a unit of its own.
    fields = [
        ("costs", roles.cost),
        *(x for x in roles.optional.items() if not FIGURES[x[0]].is_measure),
    ]
    for side in roles.sides:
        fields += [(side.role, side.quantities)] if side.quantities else []
        fields += side.optional.items()
        if side.quantities and side.role not in options.columns:
            yield from _interval_notes(side.quantities, side.role)
    yield from price_unit_notes(roles.routes.name, [(name, x.header) for name, x in fields])


def _interval_notes(field: Field, role: str) -> Iterator[str]:
    """A bare `Min` and `Max` are corners, though a planner may mean limits by them."""
    if len(field.columns) == 2 and words.split(field.header) in (["min"], ["minimum"]):
        option = f"minimum_{'sent' if role == 'supply' else 'received'}_column"
        yield (
            f"{field.table.name}: {quoted([field.table.headers[k] for k in field.columns])} were "
            f"read as the ends of an uncertain {role}; if they are limits, say "
            f"{advice(option, shown(field.header))}."
        )


def _lists(table: Table, columns: list[int], names: set[str]) -> bool:
    texts = (k for k in columns if names and not table.is_numeric(k))
    return any(str(x).casefold() in names for k in texts for x in table.names(k)[1])
