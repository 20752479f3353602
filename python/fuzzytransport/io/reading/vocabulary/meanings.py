"""Which of the figures of sites and of yes/no choices a header gives, by the table that it heads.

A `Fixed cost` is a route's among routes, and opens a site among sites. Every word of a header must
be accounted for: what is left in doubt here is refused by `unhonoured`.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...._data.figures import DESTINATIONS, FIGURES, ROUTES, SOURCES, Figure
from . import corners, units, words
from .corners import corner_tag
from .headers import BOUND, CAPACITY, ENDS, ROUTE
from .words import known, without_unit

MONEY = known("charge charges fee fees expense expenses eur usd gbp")
# These need no further word for money.
COSTS = known("rent lease overhead overheads fixcost fixedcost fixkosten")
_PLACES = words.of("site") | known("facility facilities plant plants factory supplier source")
_IDLE = units.WORDS | known("of the for to a an is each at estimate transport shipping")
_LOADS = known("trip trips load loads truck trucks truckload lorry vehicle container wagon ftl lkw")
_SIZES = CAPACITY | known("size payload max maximum")
_ORDERS = known("order orders lot batch load shipment")
_SENT = known("sent send supply production output outflow throughput shipped dispatch")
_RECEIVED = known("received receive receipt demand delivery delivered deliveries served service")
_AMOUNTS = words.of("quantity") | CAPACITY | known("level required total")
# Each header is compared with the others. A figure further on is refused by `unhonoured`.
_MOST_HEADERS = 100


class Meaning(NamedTuple):
    figure: Figure
    # The words that name a corner, if any.
    corner: list[str]


def meanings(
    headers: Sequence[str], on: Collection[int], *, is_routes: bool = False
) -> dict[int, Meaning]:
    """By column, in a table that has figures `on` any of the sources, destinations and routes."""
    headers, found = headers[:_MOST_HEADERS], {}
    for k, header in enumerate(headers):
        parts = _parts(header)
        if not parts or _TELLING.isdisjoint(parts):
            continue
        tags = [x for x in parts if corner_tag(x)]
        # `Min` and `Max` are limits, unless they stand round a likely value.
        if not (_is_money(header) or _has_middle(header, headers)):
            tags = [x for x in tags if x not in ENDS] or [x for x in tags[1:] if x in ENDS]
        own = {x for x in parts if x not in tags}
        name = _of_route(header, own, headers) if is_routes else None
        if name := name or _of_site(header, own - _IDLE, is_routes):
            found[k] = Meaning(FIGURES[name], tags)
    if not is_routes:
        found |= _minima(headers, on, is_planned=bool(found))
    return {k: x for k, x in found.items() if x.figure.on in on or x.figure.name == "max_open"}


def _parts(header: str) -> list[str]:
    """Any unit may stand in brackets, but so may a corner, a condition or a period."""
    bare = without_unit(header)
    rest = units.split(header[len(bare) :])
    is_unit = len(rest) < 2 or not units.WORDS.isdisjoint(rest) or rest == ["y", "n"]
    is_unit |= rest == ["yes", "no"]
    kept = [x for x in rest if corners.rank(x) is not None or x in _LOADS | units.WORDS]
    return units.split(bare) + (kept if is_unit else rest)


def _declared(name: str) -> frozenset[str]:
    return known(FIGURES[name].headers) | known(FIGURES[name].hints)


_FIXED, _OPENING = _declared("fixed_cost"), _declared("opening_cost")
_HANDLING, _THROUGHPUT = _declared("handling_cost"), _declared("throughput")
_SINGLE = known("single sole one singlesource")
_TELLING = _FIXED.union(_OPENING, _HANDLING, _THROUGHPUT, _SINGLE, _LOADS, ENDS, MONEY)
_TELLING |= words.of("cost") | known("moq payload")


def _is_money(header: str) -> bool:
    parts = words.split(header)
    has_sign = any(x in header for x in "$€£")
    return words.mentions(header, "cost") or has_sign or not (MONEY | COSTS).isdisjoint(parts)


def _has_middle(header: str, headers: Sequence[str]) -> bool:
    stem, rank = corners.split(header)
    fellows = (corners.split(x) for x in headers if rank is not None)
    ranks = {rank or 0 for rest, rank in fellows if rest.casefold() == stem.casefold()}
    return len(ranks) > 2


def _without_money(own: set[str]) -> set[str]:
    return own - _IDLE - MONEY - words.of("cost")


def _is_load_size(header: str) -> bool:
    parts = {x for x in _parts(header) if x in ENDS or not corner_tag(x)}
    if _is_money(header) or not parts <= _LOADS | _SIZES | _IDLE | words.of("quantity"):
        return False
    # A `Max load` is a route's capacity, and `Max trucks` counts vehicles.
    has_vehicle = not parts.isdisjoint(_LOADS - {"load", "loads", "trucks", "trips"})
    is_sized = not parts.isdisjoint(_SIZES | {"per"}) and not units.stated(header).periods
    return {"load", "size"} <= parts or "payload" in parts or (has_vehicle and is_sized)


def _is_load_cost(header: str) -> bool:
    parts = {x for x in _parts(header) if not corner_tag(x)}
    is_known = _without_money(parts) <= _LOADS | _FIXED
    return _is_money(header) and is_known and not parts.isdisjoint(_LOADS)


def _of_route(header: str, own: set[str], headers: Sequence[str]) -> str | None:
    if _is_money(header):
        rest = _without_money(own) - ROUTE - _LOADS
        is_fixed = (rest and rest <= _FIXED) or (rest <= _OPENING and rest and own & ROUTE)
        # Without a size, `Cost per truck` may be the cost of a unit that is a truck.
        is_trip = _is_load_cost(header) and any(map(_is_load_size, headers))
        return "fixed_cost" if is_fixed or is_trip else None
    if _is_load_size(header):
        is_paid = any(_is_money(x) and _of_route(x, {*_parts(x)} - _TAGS, headers) for x in headers)
        return "load_size" if is_paid or {"load", "size"} <= own else None
    rest = own - _IDLE - words.of("quantity") - {"size"}
    if least := rest & words.of("least"):
        rest -= least
        is_conditional = "used" in rest and rest <= ROUTE | {"if", "when", "used"}
        return "minimum_if_used" if is_conditional or rest in ({"lot"}, {"batch"}) else None
    return "minimum_if_used" if rest == {"moq"} else None


_TAGS = known("low likely high min max mid a b c d 1 2 3 4")


def _of_site(header: str, own: set[str], is_routes: bool) -> str | None:
    """Among routes, a header must say that it is a site's."""
    rest = own - _PLACES
    if _is_money(header):
        rest, stated = _without_money(rest), units.stated(header)
        is_rate = bool(stated.measures) or "variable" in rest
        rest -= {"variable"}
        lump = _FIXED | _OPENING
        if rest & lump and rest <= lump | _HANDLING:
            is_own = not is_routes or own & _PLACES or rest & known(FIGURES["opening_cost"].headers)
            return "opening_cost" if is_own and not is_rate else None
        if is_routes:
            return "handling_cost" if rest and rest <= known("handling umschlagkosten") else None
        # What is paid by the year is no cost of a unit, and an `Operating cost` may be either.
        is_rate |= bool(rest - {"operating"}) and not stated.periods
        return "handling_cost" if is_rate and rest <= _HANDLING else None
    if rest & _THROUGHPUT or (rest & {"handling"} and rest & (CAPACITY | BOUND)):
        upper = ENDS - words.of("least")
        is_most = rest <= _THROUGHPUT | CAPACITY | BOUND | upper | {"handling"}
        return "throughput" if is_most else None
    if own & _SINGLE and own - _SINGLE <= known("source sourced sourcing supplier only"):
        return "single_source" if own - _SINGLE or "singlesource" in own else None
    if is_max_open(header):
        return "max_open"
    exact = (x for x in ("minimum_sent", "minimum_received") if own == known(x))
    return next(exact, None)


def is_max_open(label: str) -> bool:
    """Such as `Max open` and `Maximum number of open depots`."""
    parts = set(words.split(label))
    rest = parts - _PLACES - known("number no of to at dcs open opened")
    is_most = len(rest) == 1 and rest <= known("max maximum most")
    return is_most and bool(
        parts & {"open", "opened"} or {x for x in parts & _PLACES if x[-1] == "s"}
    )


def _minima(headers: Sequence[str], on: Collection[int], *, is_planned: bool) -> dict[int, Meaning]:
    """A least amount, beside the quantity that is the most.

    `Min demand` and `Max demand` are the ends of an uncertain demand. So are a bare `Min` and
    `Max`, unless the table `is_planned` with other figures of sites.
    """
    found = {}
    for k, header in enumerate(headers):
        parts = _parts(header)
        if words.of("least").isdisjoint(parts) or _is_money(header) or _has_middle(header, headers):
            continue
        tags = [x for x in parts if corner_tag(x) and x not in words.of("least")]
        rest = set(parts) - words.of("least") - _IDLE - _PLACES - {*tags}
        stem = corners.split(header)[0].casefold()
        others = [x for x in headers if x != header]
        most = [x for x in others if (corners.rank(x) or 0) > 0 and stem in x.casefold()]
        most = [x for x in most if corners.split(x)[0].casefold() == stem]
        has_quantity = any(_is_quantity(x) for x in others if x not in most)
        if most and not rest & _THROUGHPUT:
            is_decided = words.mentions(header, "decided")
            is_interval = not rest - _AMOUNTS or (_is_quantity(header) and not is_decided)
            if has_quantity or (is_interval and not (is_planned and rest <= _AMOUNTS)):
                continue
        elif not (has_quantity or most) or not rest <= _SENT | _RECEIVED | _AMOUNTS:
            continue
        sides = [x for x in (SOURCES, DESTINATIONS) if x in on and x != ROUTES]
        if len(sides) > 1:
            sides = [x for x, own in zip(sides, (_SENT, _RECEIVED)) if rest & own]
        if len(sides) == 1 and rest.isdisjoint(_ORDERS - {"orders"}):
            found[k] = Meaning(FIGURES[("minimum_sent", "minimum_received")[sides[0]]], tags)
    return found


def _is_quantity(header: str) -> bool:
    roles = "supply", "demand", "quantity"
    is_named = any(words.mentions(header, x) for x in roles) or words.split(header) == ["max"]
    return (is_named or not _THROUGHPUT.isdisjoint(words.split(header))) and not _is_money(header)
