"""The column that says which routes are open."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ....errors import InputError
from ..cells.grid import shown
from ..options import Options, advice
from ..tables.columns import optional_columns
from ..tables.table import Table
from ..vocabulary import words
from ..vocabulary.headers import CLOSED, IS, NO, NOT, OPEN, ROUTE, STATE, STATUS, YES
from ..vocabulary.words import has

# A column with more different entries than this is not looked at for a status.
_MOST_ENTRIES = 10
_TICKS = {"x": "yes", "✓": "yes", "✔": "yes"}


def find_statuses(
    routes: Table, options: Options, taken: list[int], *, has_supply: bool
) -> list[int]:
    """The columns that any route must be open by."""
    if (named := optional_columns(routes, "status", options, most=1)) is not None:
        return named
    free = [k for k in range(len(routes.headers)) if k not in taken and routes.has_header]
    return [k for k in free if _is_status(routes, k, has_supply)]


def _is_status(routes: Table, k: int, has_supply: bool) -> bool:
    header = routes.headers[k]
    parts = set(words.split(header))
    if parts & STATE and parts <= STATE | ROUTE | {"de", "la"}:
        return any(_meaning(x) in ("open", "closed") for x in _entries(routes, k))
    if not parts or not parts <= OPEN | CLOSED | STATUS | NOT | IS | ROUTE | {"or"}:
        return not parts.isdisjoint(STATUS)
    if words.mentions(header, "supply"):
        # `Available` may be an amount, even one that is always 1.
        entries = _entries(routes, k)
        is_flag = all(_meaning(x) for x in entries)
        return is_flag and (has_supply or not all(isinstance(x, int) for x in entries))
    return not parts.isdisjoint(OPEN | CLOSED | STATUS)


def _entries(routes: Table, k: int) -> list[str | int]:
    return [x for x in routes.entries(k, _MOST_ENTRIES + 1) if x is not None]


def _meaning(entry: object) -> str | None:
    """`open`, `closed`, `yes` or `no`."""
    text = str(entry).strip().removesuffix(".0")
    parts = words.split(text) if text[:1].isalnum() else []
    if len(parts) == 2 and parts[0] in NOT:
        return "closed" if parts[1] in OPEN else "open" if parts[1] in CLOSED else None
    kinds = {"open": OPEN, "closed": CLOSED, "yes": YES, "no": NO}
    found = (kind for kind, known in kinds.items() if len(parts) == 1 and parts[0] in known)
    return next(found, _TICKS.get(text.lower()))


def check_other_columns(routes: Table, options: Options, used: list[int]) -> None:
    """Under a header such as `In winter`, only the user knows whether `closed` applies."""
    for k, header in enumerate(routes.headers if "status" not in options.columns else []):
        if k in used or not 0 < len(entries := _entries(routes, k)) <= _MOST_ENTRIES:
            continue
        meanings = {_meaning(x) for x in entries}
        is_flag = has(header, OPEN | CLOSED) and meanings <= {"yes", "no"}
        if ("closed" in meanings or is_flag) and len(routes.names(k)[1]) > 1:
            raise InputError(
                f"{routes.name}: the column '{shown(header)}' seems to close some routes; say "
                + advice("status_column", shown(header), "none")
            )


def closed_rows(routes: Table, k: int, is_route: NDArray[np.bool_]) -> NDArray[np.bool_]:
    codes, entries = routes.names(k)
    header = routes.headers[k]
    meanings: dict[int, str | None] = {}
    for code in np.unique(codes[is_route]).tolist():
        meanings[code] = "blank" if entries[code] is None else _meaning(entries[code])
    closes = {"open": False, "closed": True}
    # `Status` does not say what a yes is, and nor does `Open or closed`.
    if has(header, OPEN) != has(header, CLOSED):
        yes = has(header, CLOSED) != has(header, NOT)
        closes |= {"yes": yes, "no": not yes}
    # A list that marks only the closed routes leaves the others blank.
    if not any(closes.get(x or "") is False for x in meanings.values()):
        closes["blank"] = False
    is_closed = np.zeros(len(entries), bool)
    for code, meaning in meanings.items():
        # An x may tick `Allowed`, or cross it out.
        is_doubtful = str(entries[code]).lower() == "x" and not closes.get("yes")
        if meaning not in closes or is_doubtful:
            place = routes.place(int(np.argmax(is_route & (codes == code))), k)
            entry = "an empty cell" if meaning == "blank" else f"'{shown(entries[code])}'"
            raise InputError(
                f"{place}: {entry} does not say whether the route is open; write open or closed, "
                f"or pass the column over with {advice('status_column', 'none')}"
            )
        is_closed[code] = closes[meaning]
    closed: NDArray[np.bool_] = is_closed[codes] & is_route
    return closed
