"""Which measure a header or a title gives: one that the user names, or one that we know."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from typing import NamedTuple

from ....problem import Problem, table_of, with_provenance
from ..options import NO_MEASURES
from . import corners, units, words
from .words import fold, known, without_unit

_CO2 = r"co ?2"
# Those that need no flag. Of several in one header, the first here gives the name.
_USUAL = {
    "CO2e": re.compile(rf"{_CO2}[ _-]?(e|eq|equivalents?)(?![a-z])"),
    "CO2": re.compile(_CO2),
    "Emissions": re.compile(r"emission(s|en)?|emisiones|ghg|carbon"),
}
# These leave a figure one for each unit on its route. `per km`, `per truck` and `total` do not.
_IDLE = known(
    """per pro in of g grams kg kgs t ton tons tonne tonnes lb lbs l litre liter cbm unit units pcs
    piece case box pallet pallets factor factors rate rates intensity footprint transport shipping
    shipped route routes lane fuzzy matrix table tableau"""
)
_LETTERED = re.compile(r"(.+)[ _]([a-d1-4])")
_PLACES = "a1", "b2", "c3", "d4"

# Set when a header is taken for a measure that the user did not name.
has_unasked = ContextVar("has_unasked", default=False)


class Heading(NamedTuple):
    """A measure's name, and its corner: by a word such as `low`, or by its place from 0 to 3."""

    name: str
    rank: int | None = None
    place: int | None = None


def saved_header(name: str, place: int | None = None) -> str:
    """A header that says so itself, whatever the name is."""
    return words.MEASURE_MARKS[0 if place is None else place + 1] + name


def heading(label: str, wanted: Sequence[str]) -> Heading | None:
    """A measure that is `wanted` goes by the name under which it is."""
    for k, mark in enumerate(words.MEASURE_MARKS):
        if label.startswith(mark) and (name := " ".join(label[len(mark) :].split())):
            alike = [] if name in wanted else [x for x in wanted if fold(x) == fold(name)]
            return Heading([*alike, name][0], None, k - 1 if k else None)
    ways = [Heading(label), Heading(*corners.split(label))]
    if match := _LETTERED.fullmatch(label):
        ways.append(Heading(match[1], None, [match[2] in x for x in _PLACES].index(True)))
    names = [x for x in wanted if x != NO_MEASURES]
    for is_alike in (lambda x, name: fold(x) == fold(name)), _is_called:
        for way, name in ((x, y) for x in ways for y in names if is_alike(x.name, y)):
            return way._replace(name=name)
    usual = (x._replace(name=name) for x in ways if (name := _usual_name(x.name)))
    found = None if NO_MEASURES in wanted else next(usual, None)
    if found:
        has_unasked.set(True)
    return found


def _is_called(label: str, name: str) -> bool:
    """As `Time (days)` and `Time per unit` are called Time, and `kg CO₂ per t` CO2."""
    if (usual := _usual_name(label)) and fold(name) in map(fold, _USUAL):
        return fold(name) == fold(usual) or bool(_USUAL[_usual_name(name)].search(fold(label)))
    parts, own = set(units.split(without_unit(label))), set(words.split(name))
    return bool(own) and own <= parts <= own | _IDLE and corners.rank(label) is None


def _usual_name(label: str) -> str:
    text, found = fold(label[:100]), []
    for name, pattern in _USUAL.items():
        text, count = pattern.subn(" ", text)
        found += [name] * count
    is_plain = found and set(units.split(text)) <= _IDLE and not units.stated(text).currencies
    return found[0] if is_plain and "%" not in text and not label.startswith("'") else ""


def with_unit_in(problem: Problem, name: str, headers: Iterable[str]) -> None:
    """Keeps the unit of a measure, if its headers agree on one."""
    if len(found := set(map(_unit, headers)) - {"", _unit(name)}) == 1:
        with_provenance(problem, units=(*table_of(problem).provenance.units, (name, *found)))


def _unit(label: str) -> str:
    """That of the total: kg, for `CO2 (kg)` and `kg CO2 per t`. Days times tonnes are no days."""
    parts = units.split(label.replace("₂", "2"))
    cut = next((k for k, x in enumerate(parts) if x in ("per", "pro")), len(parts))
    own = units.stated(" ".join(parts[:cut]))
    is_plain = own.scale == 1 and len(own.measures) == 1 and set(parts[cut:]) <= _IDLE
    return own.measures.pop() if is_plain and own.measures <= {"kg", "t", "lb"} else ""


def in_order(headings: Sequence[Heading]) -> list[int] | None:
    """Their positions from the lowest corner up, if they are one value or its corners."""
    places = [-1 if x.place is None else x.place for x in headings]
    if len(places) > 2 and sorted(places) == [*range(len(places))]:
        return sorted(range(len(places)), key=places.__getitem__)
    if max(places) >= 0:
        return None
    ranks = [x.rank for x in headings]
    return [0] if ranks in ([None], [corners.MIDDLE]) else corners.order(ranks)
