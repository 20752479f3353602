"""Routes that join the same two names: several carriers on a lane, or a row typed twice."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats
from ....errors import InputError
from ..cells.grid import shown
from ..options import Options, advice
from ..tables.table import Table
from ..unhonoured import division_of, division_refusal
from ..vocabulary import words
from ..vocabulary.words import fold
from .roles import Roles


def check_one_product(table: Table | None, ends: int, options: Options) -> None:
    """Refuses rows with the same names, of which there are `ends`, for other goods or weeks."""
    if table is None:
        return
    named = [options.columns.get(x) for x in ("source", "destination", "carrier")]
    for k, header in enumerate(table.headers):
        division = division_of(header)
        is_figure = any(words.mentions(header, x) for x in ("cost", "supply", "demand", "limit"))
        if division in (None, "carrier") or is_figure or fold(header) in map(fold, named):
            continue
        keys = [
            j
            for j, x in enumerate(table.headers)
            if division_of(x) not in ("product", "period")
            and (not table.is_numeric(j) or words.names(x, "source", "destination"))
        ]
        if len(keys) < ends or not all(map(table.entries, [*keys, k])):
            continue
        *codes, own = (table.names(j)[0] for j in [*keys, k])
        if _first_repeat(codes) not in (None, _first_repeat([*codes, own])):
            raise division_refusal(table.name, [header], str(division))


def check_repeats(
    roles: Roles,
    listed: NDArray[np.intp],
    lanes: NDArray[np.intp],
    figures: list[Floats],
    carriers: list[int],
    options: Options,
) -> None:
    """Refuses repeated routes, unless their rates or the columns of `carriers` tell them apart.

    `lanes` numbers the pair of names in each of the `listed` rows. `figures` are their costs, and
    their capacities if they have any. A column such as `Product` or `Month` tells rows apart too,
    but those are no choice of ways for the same goods.
    """
    routes, used = roles.routes, roles.used(roles.routes)
    free = (k for k in range(len(routes.headers)) if k not in used and routes.entries(k))
    codes = {k: routes.names(k)[0][listed] for k in free}
    carriers = [k for k in carriers if k in codes]
    marks = [lanes, *(codes[k] for k in carriers)]
    if (repeat := _first_repeat(marks)) is None:
        return
    count = len(np.unique(lanes))
    telling = [k for k in codes if len(np.unique(np.c_[lanes, codes[k]], axis=0)) > count]
    telling = [k for k in telling if k not in carriers]
    if not telling and _are_tiers(marks, figures, is_network=options.layout == "network"):
        return
    fault = f"{roles.cost.place(int(listed[repeat]))}: this route is listed twice"
    for k in telling:
        if _first_repeat([*marks, codes[k]]) is None:
            headers = ",".join(shown(routes.headers[x]) for x in [*carriers, k])
            raise InputError(
                f"{fault}; if the same goods may take either then say "
                + advice("carrier_column", headers)
            )
    raise InputError(fault)


def _are_tiers(marks: list[NDArray[np.intp]], figures: list[Floats], *, is_network: bool) -> bool:
    """Whether the rows of each lane are rates for so much each, with at most one for any amount."""
    costs, *capacities = figures
    if is_network:
        return _first_repeat([*marks, *np.concatenate(figures, axis=1).T]) is None
    if not capacities:
        return False
    is_free = np.isinf(capacities[0][:, 0])
    return all(_first_repeat(x) is None for x in ([*marks, *costs.T], [x[is_free] for x in marks]))


def _first_repeat(columns: Sequence[NDArray[Any]]) -> int | None:
    """The first row that equals an earlier one in all the columns."""
    order = np.lexsort(columns)
    is_same = np.all([x[order][1:] == x[order][:-1] for x in columns], axis=0)
    return int(order[1:][is_same].min()) if is_same.any() else None
