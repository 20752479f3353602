"""What was assumed in reading a route list, and what was passed over."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ....errors import InputError
from ....problem import Name
from ..options import Options
from ..tables import Table
from ..unused import restriction, unused_names
from .roles import Roles

# So many different entries of a column show whether it is a status.
MOST_STATUSES = 10


def notes_on(roles: Roles, also_used: list[int], options: Options) -> Iterator[str]:
    """`also_used` are columns of the routes that have no role, but were not passed over."""
    tables = [roles.routes, *(x.quantities.table for x in roles.sides if x.quantities)]
    for table in dict.fromkeys(tables):
        used = roles.used(table) + also_used * (table is roles.routes)
        rest = [(k, header) for k, header in enumerate(table.headers) if k not in used]
        parts = [(header, restriction(header, _entries(table, k))) for k, header in rest]
        yield from unused_names(table.name, "column", parts)
        yield from table.unused_rows(options)
    for field in roles.fields():
        yield from field.notes


def _entries(table: Table, k: int) -> Iterator[Name | None]:
    """The first different entries of a column, unless it cannot be read as words."""
    with suppress(InputError):
        yield from table.names(k)[1][:MOST_STATUSES]
