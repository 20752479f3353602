"""Which columns of a table say where its places are."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from .....display.content.points import ON_EARTH
from .....errors import InputError
from ...cells.grid import quoted
from ...vocabulary import words
from ...vocabulary.words import without_unit

_SYNONYMS = {
    "latitude": """lat latitude breitengrad breite latitud latitudine breedtegraad szerokosc
        breddgrad enlem широта 纬度 緯度 위도""",
    "longitude": """lon long lng longitude langengrad laengengrad lange laenge longitud longitudine
        lengtegraad dlugosc langdgrad boylam долгота 经度 経度 경도""",
    "x": "x xcoord xpos easting east rechtswert ostwert",
    "y": "y ycoord ypos northing north hochwert nordwert",
    "z": "z zcoord zpos",
}
_AXES = {x: axis for axis, text in _SYNONYMS.items() for x in words.known(text)}
# These may stand beside the word for an axis, as in `Latitude (deg)` and `x_coord`.
_PADDING = words.known("""coord coords coordinate coordinates koordinate coordonnee coordenada pos
    position point location loc site geo gps geographic geografische geographische geograficzna
    wgs 84 utm decimal deg degrees grad dd in m km mi miles""")
_POSITIVE = {"n": "latitude", "e": "longitude"}
_NUMBERED = re.compile(r"x[ _]?([1-9]\d{0,5})", re.IGNORECASE)


class Coordinates(NamedTuple):
    """The columns of a point, and what each one is."""

    columns: list[int]
    axes: tuple[str, ...]

    @property
    def is_on_earth(self) -> bool:
        return self.axes == ON_EARTH


def axis_of(header: str) -> str | None:
    if numbered := _NUMBERED.fullmatch(header):
        return f"x{numbered[1]}"
    rest = [
        x
        for x in words.split(without_unit(header))
        if x not in _PADDING and not words.names(x, "source", "destination")
    ]
    # The `N` of `Latitude N` says what holds anyway. `Longitude W` would change the sign.
    if len(rest) == 2 and _AXES.get(rest[0]) == _POSITIVE.get(rest[1], ""):
        rest.pop()
    return _AXES.get(rest[0]) if len(rest) == 1 else None


def find_coordinates(name: str, headers: Sequence[str], metric: str | None) -> Coordinates | None:
    """Latitude and longitude come before x and y, unless the metric is one for a plane."""
    found: dict[str, list[int]] = {}
    for k, header in enumerate(headers):
        if axis := axis_of(header):
            found.setdefault(axis, []).append(k)
    numbered = tuple(f"x{k + 1}" for k in range(sum(x[1:].isdigit() for x in found)))
    flat = [("x", "y", "z"), ("x", "y"), numbered, ("x",)]
    for axes in [ON_EARTH, *flat] if metric in (None, "haversine") else [*flat, ON_EARTH]:
        if axes and all(x in found for x in axes):
            for axis in (x for x in axes if len(found[x]) > 1):
                rivals = quoted([headers[k] for k in found[axis]])
                raise InputError(f"{name}: the {axis} may be in any of {rivals}; keep only one")
            return Coordinates([found[x][0] for x in axes], axes)
    return None


def for_metric(found: Coordinates, metric: str) -> Coordinates:
    """In the order that the metric takes. On a map, x is the longitude and y the latitude."""
    is_turned = found.axes == (("x", "y") if metric == "haversine" else ON_EARTH)
    return Coordinates(found.columns[::-1], found.axes[::-1]) if is_turned else found
