"""How places in a plane or on the Earth come to lie in a frame, and the grid behind them.

The frame is `WIDTH` units wide, and its y runs down. A surface takes *positions*: points of the
plane, or of the unit sphere, which has no date line and no poles. So their averages make sense.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...._arguments.values import Floats
from ...rounding import grouped

WIDTH = 680
_LEAST_HEIGHT, _MOST_HEIGHT = 220, 500
# Between the outermost places and the frame, across and down. Names need the first.
_MARGINS = np.array([56, 36])
_EARTH_KM = 6371.0088
# Places that lie farther than this from their centre get a map of the world.
_WIDEST_REGION = math.radians(65)
# In radians: the least that a map shows, which is about 60 m, and the longest step of a curve.
_LEAST_ANGLE, _STEP = 1e-5, math.radians(6)
# The most lines of the grid in one direction. Each is tried at so many points.
_MOST_RULES, _SAMPLES = 9, 241
_DEGREE_STEPS = 10, 15, 30, 60


class Rule(NamedTuple):
    """A line of the grid, in the pieces that show. Its label belongs at `spot`."""

    pieces: list[Floats]
    label: str
    spot: tuple[float, float]


class ScaleBar(NamedTuple):
    length: float
    label: str


class Surface(ABC):
    """A projection, fitted so that the frame holds these positions with one scale on both axes."""

    # What a reader should know of the projection.
    note = ""

    def __init__(self, positions: Floats, least_span: float) -> None:
        flat = self._flatten(positions)
        low, high = flat.min(0), flat.max(0)
        room = np.array([WIDTH, _MOST_HEIGHT]) - 2 * _MARGINS
        self._middle = low / 2 + high / 2
        self._scale = 1 / float((np.maximum(high - low, least_span) / room).max())
        self.height = max(round((high - low)[1] * self._scale + 2 * _MARGINS[1]), _LEAST_HEIGHT)
        self._size = np.array([WIDTH, self.height], float)

    @abstractmethod
    def _flatten(self, positions: Floats) -> Floats:
        """The projection itself, with y upwards and at any scale."""

    @abstractmethod
    def rules(self) -> list[Rule]:
        """The grid."""

    def scale_bar(self) -> ScaleBar | None:
        return None

    def place(self, positions: Floats) -> Floats:
        """Where they lie in the frame."""
        offsets = (self._flatten(positions) - self._middle) * self._scale
        return np.asarray(self._size / 2 + offsets * [1, -1])

    def way(self, start: Floats, end: Floats) -> list[Floats]:
        """The shortest way between two positions, as the pieces of a line in the frame."""
        return [self.place(np.array([start, end]))]

    def _flat_bounds(self) -> tuple[Floats, Floats]:
        half = self._size / 2 / self._scale
        return self._middle - half, self._middle + half


class Plane(Surface):
    def __init__(self, positions: Floats) -> None:
        # A smaller span could not be told from the rounding of the coordinates.
        least = max(float(np.abs(positions).max()) * 1e-12, 1e-290)
        super().__init__(positions, least if np.ptp(positions, axis=0).any() else max(least, 1))

    def _flatten(self, positions: Floats) -> Floats:
        return positions

    def rules(self) -> list[Rule]:
        low, high = self._flat_bounds()
        step, rules = _round_above((high[0] - low[0]) / _MOST_RULES), []
        for axis in (0, 1):
            for value in _multiples(step, low[axis], high[axis]):
                ends = np.array([low, high])
                ends[:, axis] = value
                line = self.place(ends)
                rules.append(Rule([line], grouped(f"{value:.15g}"), (line[0, 0], line[0, 1])))
        return rules


class _Globe(Surface):
    def way(self, start: Floats, end: Floats) -> list[Floats]:
        """Along the great circle."""
        cosine = float(start @ end)
        across = end - cosine * start
        angle = math.atan2(sine := math.hypot(*across), cosine)
        if angle <= _STEP:
            return self._pieces(np.array([start, end]))
        # Between antipodes every way is as short.
        across = across / sine if sine > 1e-9 else _compass(start)[1]
        angles = np.linspace(0, angle, math.ceil(angle / _STEP) + 1)[:, None]
        between = (np.cos(angles) * start + np.sin(angles) * across)[1:-1]
        return self._pieces(np.vstack([start, between, end]))

    def _pieces(self, positions: Floats) -> list[Floats]:
        return [self.place(positions)]

    def _graticule(self, latitudes: Floats, longitudes: Floats) -> list[Rule]:
        """The parallels and the meridians between these bounds, in degrees."""
        rules = []
        for axis, (own, other) in enumerate([(latitudes, longitudes), (longitudes, latitudes)]):
            for value in _multiples(_degree_step(own[1] - own[0]), *own):
                places = np.full((_SAMPLES, 2), value)
                places[:, 1 - axis] = np.linspace(other[0], other[1], _SAMPLES)
                is_pole = axis == 0 and abs(value) == 90
                label = "" if is_pole else _in_degrees(value, "EW" if axis else "NS")
                rules.append(self._rule(self.place(on_sphere(places)), label, axis))
        return [rule for rule in rules if rule.pieces]

    def _rule(self, line: Floats, label: str, axis: int) -> Rule:
        is_inside = ((line >= 0) & (line <= self._size)).all(1)
        if not is_inside.any():
            return Rule([], label, (0, 0))
        # One more point at either end carries a piece up to the frame.
        kept = np.flatnonzero(np.convolve(is_inside, [1, 1, 1], "same"))
        runs = np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1)
        inside = line[is_inside]
        # Parallels are labelled on the left and meridians below, or else at another edge.
        gaps = np.column_stack([inside, self._size - inside]) + WIDTH / 8
        gaps[:, 3 * axis] -= WIDTH / 8
        x, y = inside[gaps.min(1).argmin()]
        return Rule([line[[*run[:-1:6], run[-1]]] for run in runs], label, (x, y))


class Region(_Globe):
    """The azimuthal equidistant projection about a centre, where north is up."""

    def __init__(self, positions: Floats, centre: Floats) -> None:
        self._axes = np.array([*_compass(centre), centre])
        super().__init__(positions, _LEAST_ANGLE)

    def _flatten(self, positions: Floats) -> Floats:
        turned = positions @ self._axes.T
        sines = np.hypot(turned[:, 0], turned[:, 1])
        stretch = np.arctan2(sines, turned[:, 2]) / np.maximum(sines, 1e-300)
        return np.asarray(turned[:, :2] * stretch[:, None])

    def rules(self) -> list[Rule]:
        low, high = self._flat_bounds()
        x, y = (side.ravel() for side in np.meshgrid(*np.linspace(low, high, 41).T))
        angles = np.hypot(x, y)
        shrink = np.sinc(angles / math.pi)
        seen = np.column_stack([x * shrink, y * shrink, np.cos(angles)]) @ self._axes
        middle = _degrees(self._axes[2:])[0, 1]
        places = _degrees(seen, middle)
        latitudes, longitudes = np.array([places.min(0), places.max(0)]).T
        longitudes += middle
        for end, sign in enumerate((-1, 1)):
            pole = np.array([[0.0, 0.0, sign]])
            is_near = sign * self._axes[2, 2] > -0.9
            if is_near and ((low <= (flat := self._flatten(pole))) & (flat <= high)).all():
                latitudes[end], longitudes[:] = 90 * sign, (-179.999, 180)
        return self._graticule(latitudes, longitudes)

    def scale_bar(self) -> ScaleBar:
        per_km = self._scale / _EARTH_KM
        km = _round_above(WIDTH / 12 / per_km)
        return ScaleBar(km * per_km, f"{km:,.0f} km" if km >= 1 else f"{1000 * km:.0f} m")


class World(_Globe):
    """Kavrayskiy's seventh projection, cut open along the widest gap between the places."""

    note = "Routes follow great circles, and may leave at one edge to come in at the other."

    def __init__(self, positions: Floats) -> None:
        longitudes = np.sort(_degrees(positions)[:, 1])
        gaps = np.diff(longitudes, append=longitudes[0] + 360)
        self._meridian = float(longitudes[gaps.argmax()] + gaps.max() / 2) % 360 - 180
        # Great circles swing towards the poles, so the frame holds the whole world.
        edge = [(90, 0), (-90, 0), (0, 179.999), (0, -179.999)]
        super().__init__(on_sphere(np.add(edge, (0.0, self._meridian))), _LEAST_ANGLE)

    def _flatten(self, positions: Floats) -> Floats:
        latitudes, longitudes = np.radians(_degrees(positions, self._meridian)).T
        x = 1.5 * longitudes * np.sqrt(1 / 3 - (latitudes / math.pi) ** 2)
        return np.column_stack([x, latitudes])

    def _pieces(self, positions: Floats) -> list[Floats]:
        places = _degrees(positions, self._meridian)
        cuts = np.flatnonzero(np.abs(np.diff(places[:, 1])) > 180) + 1
        pieces = np.split(self.place(positions), cuts)
        for k, cut in enumerate(cuts.tolist()):
            (before, leaving), (after, entering) = places[cut - 1 : cut + 1]
            out, back = 180 - abs(leaving), 180 - abs(entering)
            latitude = before + (after - before) * out / max(out + back, 1e-300)
            edges = [
                (latitude, self._meridian + math.copysign(179.999, x)) for x in (leaving, entering)
            ]
            ends = self.place(on_sphere(np.array(edges)))
            pieces[k] = np.vstack([pieces[k], ends[0]])
            pieces[k + 1] = np.vstack([ends[1], pieces[k + 1]])
        return pieces

    def rules(self) -> list[Rule]:
        edges = self._meridian + np.array([-179.999, 179.999])
        meridians = (np.linspace((-90, x), (90, x), _SAMPLES) for x in edges)
        outline = [self._rule(self.place(on_sphere(x)), "", 1) for x in meridians]
        return self._graticule(np.array([-90.0, 90.0]), edges) + outline


def globe(positions: Floats) -> Surface:
    """The projection that suits these positions on the unit sphere."""
    # The middle of their box, which unlike their mean does not lean towards a cluster.
    centre = positions.min(0) / 2 + positions.max(0) / 2
    if (length := float(np.linalg.norm(centre))) > 0:
        centre /= length
        if (positions @ centre).min() >= math.cos(_WIDEST_REGION):
            return Region(positions, centre)
    return World(positions)


def on_sphere(places: Floats) -> Floats:
    """The positions of latitudes and longitudes in degrees."""
    latitudes, longitudes = np.radians(places).T
    # The cosine of a float is never 0, so even a pole keeps its longitude.
    out = np.cos(latitudes)
    return np.column_stack([out * np.cos(longitudes), out * np.sin(longitudes), np.sin(latitudes)])


def _degrees(positions: Floats, meridian: float = 0) -> Floats:
    """The latitudes, and the longitudes east of a meridian."""
    x, y, z = positions.T
    longitudes = (np.degrees(np.arctan2(y, x)) - meridian + 180) % 360 - 180
    return np.column_stack([np.degrees(np.arctan2(z, np.hypot(x, y))), longitudes])


def _compass(position: Floats) -> tuple[Floats, Floats]:
    """East and north at a position."""
    longitude = math.atan2(position[1], position[0])
    east = np.array([-math.sin(longitude), math.cos(longitude), 0])
    return east, np.cross(position, east)


def _round_above(x: float) -> float:
    """The least of 1, 2, 5, 10, 20 and so on, at any power of ten, that is not below x."""
    power = 10.0 ** math.floor(math.log10(x))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= x)


def _degree_step(span: float) -> float:
    least = span / _MOST_RULES
    return _round_above(least) if least <= 5 else next(x for x in _DEGREE_STEPS if x >= least)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [float(k * step) for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _in_degrees(value: float, sides: str) -> str:
    """Such as `10°W`."""
    value = round((value + 180) % 360 - 180, 9)
    digits = f"{abs(value):.9f}".rstrip("0").rstrip(".")
    return f"{digits}°{sides[value < 0] * (abs(value) not in (0, 180))}"
