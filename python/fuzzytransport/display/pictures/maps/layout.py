"""The marks and the lanes of a plan's map. Their number is bounded, whatever the problem's size."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats
from ....problem import table_of
from ....solution import Solution
from ...content.captions import Captions
from ...content.wording import NOTHING_SHIPPED, sure_shortages
from ...names import named
from ...phrases import counted
from ...rounding import percent
from ..flows import COLOURS, MOST_NAMES
from .surfaces import WIDTH, Plane, Rule, ScaleBar, Surface, globe, on_sphere

# A map brings its own paper, so that it reads alike on a light page and on a dark one.
PAPER, INK, FAINT, GRID, RED = "#f8fafc", "#1f2933", "#66717e", "#d9dfe6", "#c81e1e"
# Red is for unmet demand alone.
_COLOURS = tuple("#8c6d4f" if x == "#d5602e" else x for x in COLOURS)
# A side with more places has its neighbours merged. Of more lanes, the largest are drawn.
MOST_MARKS, MOST_LANES = 1500, 3000
# So few can be followed one by one.
FEW_LANES = 200
# From the smallest to the largest: half the width of a mark, and the width of a lane.
_RADII, _WIDTHS = (1.3, 9.0), (0.5, 7.0)
# The share of the frame that the marks of one side may cover, and that the lanes may.
_MARK_INK, _LANE_INK = 0.06, 0.12

Symbol = Literal["source", "idle", "destination", "unmet", "lane"]


class Mark(NamedTuple):
    """A square for a source or a circle for a destination, or for several that lie close.

    Its area stands for `amount`: what is sent, or what is asked for. `short` is what that lacks.
    """

    x: float
    y: float
    radius: float
    is_source: bool
    name: str
    places: int
    amount: float
    short: float
    colour: str

    @property
    def title(self) -> str:
        return self.name + f" +{self.places - 1:,}" * (self.places > 1)

    @property
    def fill(self) -> str:
        return self.colour if self.is_source and self.amount else "#ffffff"

    @property
    def outline(self) -> str:
        return RED if self.short else INK

    @property
    def outline_width(self) -> float:
        return min(self.radius / 4, 1) * (1.5 if self.short else 1)

    @property
    def short_radius(self) -> float:
        """Of the red disc within a destination."""
        return self.radius * math.sqrt(self.short / self.amount) if self.short else 0


class Lane(NamedTuple):
    """All that goes from one mark to another."""

    source: Mark
    destination: Mark
    amount: float
    width: float
    pieces: list[Floats]


class Map(NamedTuple):
    """Lanes and marks are in the order of drawing: as a rule, the larger ones first."""

    height: int
    rules: list[Rule]
    scale_bar: ScaleBar | None
    lanes: list[Lane]
    marks: list[Mark]
    # The marks that deserve a name, by their claim to one.
    worth_naming: list[Mark]
    key: list[tuple[Symbol, str]]
    note: str


class _Side(NamedTuple):
    """`mark_of` is, for each line that is drawn, the index of its mark."""

    marks: list[Mark]
    positions: Floats
    mark_of: NDArray[np.intp]


def plan_map(
    solution: Solution, captions: Captions | None = None, *, is_assignment: bool = False
) -> Map | None:
    """None unless the plan is between points with two coordinates, and has any quantity."""
    costs, plan = table_of(solution.problem).points, solution.shipments
    if costs is None or costs.source_points.shape[1] != 2:
        return None
    (m, n), unmet = costs.shape, sure_shortages(solution)
    sent = np.bincount(plan.rows, plan.quantities, m).astype(float)
    asked = np.bincount(plan.columns, plan.quantities, n) + unmet
    lines = np.flatnonzero(sent + solution.unused_supply), np.flatnonzero(asked)
    if not all(map(len, lines)):
        return None
    positions = [x[k] for x, k in zip((costs.source_points, costs.destination_points), lines)]
    if is_round := costs.metric == "haversine":
        positions = list(map(on_sphere, positions))
    surface = (globe if is_round else Plane)(np.concatenate(positions))
    sides = [
        _side(solution, side, surface, lines[side], positions[side], amounts)
        for side, amounts in enumerate((sent, asked))
    ]
    lanes, left_out = _lanes(solution, surface, *sides)
    marks = sorted((x for side in sides for x in side.marks), key=lambda x: -x.radius)
    if len(sides[0].marks) <= MOST_NAMES < len(sides[1].marks):
        # A few sources must not drown among many destinations, and nor must a shortage.
        marks.sort(key=lambda x: (x.short > 0, x.is_source))
    notes = [_merging(sides, [*map(len, lines)], is_assignment=is_assignment)]
    worth_naming = _worth_naming(solution, sides)
    if any(x.places > 1 for x in worth_naming):
        notes.append("A name with +2 stands for that place and two smaller ones.")
    if empty := m + n - sum(map(len, lines)):
        notes.append(f"Not drawn: {counted(empty, 'place')} with no quantity.")
    return Map(
        surface.height,
        surface.rules(),
        surface.scale_bar(),
        lanes,
        marks,
        worth_naming,
        _key(solution, marks, lanes, captions or Captions(), is_assignment=is_assignment),
        " ".join(filter(None, [*notes, left_out, surface.note])),
    )


def _side(
    solution: Solution,
    side: int,
    surface: Surface,
    lines: NDArray[np.intp],
    positions: Floats,
    amounts: Floats,
) -> _Side:
    """The marks of these sources (side 0) or destinations (1). Each is named after its largest."""
    problem, amounts = solution.problem, amounts[lines]
    groups = _neighbourhoods(surface.place(positions))
    counts, totals = np.bincount(groups), np.bincount(groups, amounts)
    shorts = np.bincount(groups, sure_shortages(solution)[lines]) if side else 0 * totals
    largest = lines[np.lexsort((-amounts, groups))[np.cumsum(counts) - counts]]
    own_names = (problem.sources, problem.destinations)[side]
    names = named(problem, side, (own_names[k] for k in largest.tolist()))
    centres = np.column_stack([np.bincount(groups, x) / counts for x in positions.T])
    if not isinstance(surface, Plane):
        centres /= np.linalg.norm(centres, axis=1, keepdims=True)

    shares = totals / (totals.max() or 1)
    room = _MARK_INK * WIDTH * surface.height / (4 * max(shares.sum(), 1))
    # Marks of one size say nothing by it.
    top = min(_RADII[1] if shares.min() < 1 else _RADII[1] / 2, math.sqrt(room))
    least = _RADII[0] * (2.2 if len(counts) <= MOST_NAMES else 1)
    radii = np.maximum(top * np.sqrt(shares), least)
    # Colours tell the sources' territories apart, until there are too many to follow.
    colours = _COLOURS if len(counts) <= MOST_NAMES else _COLOURS[:1]
    rows = zip(*(x.tolist() for x in (surface.place(centres), radii, counts, totals, shorts)))
    marks = [
        Mark(x, y, radius, not side, names[k], count, total, short, colours[k % len(colours)])
        for k, ((x, y), radius, count, total, short) in enumerate(rows)
    ]
    mark_of = np.zeros(problem.shape[side], np.intp)
    mark_of[lines] = groups
    return _Side(marks, centres, mark_of)


def _neighbourhoods(spots: Floats) -> NDArray[np.intp]:
    """For each spot a group of its own, or else its square in a grid that leaves few enough."""
    groups, width = np.arange(len(spots)), 2.0
    while groups.max() >= MOST_MARKS:
        columns, rows = (spots // width).astype(np.intp).T
        squares = rows * WIDTH + columns
        groups = (np.cumsum(np.bincount(squares) > 0) - 1)[squares]
        width *= 1.2
    return groups


def _lanes(
    solution: Solution, surface: Surface, sources: _Side, destinations: _Side
) -> tuple[list[Lane], str]:
    """The lanes, and a note if they are not all."""
    plan, count = solution.shipments, len(destinations.marks)
    # A ranking that ignores some corners can give a fuzzy shipment the quantity 0.
    if not (is_used := plan.quantities > 0).any():
        return [], NOTHING_SHIPPED
    keys = sources.mark_of[plan.rows] * count + destinations.mark_of[plan.columns]
    pairs, lane_of = np.unique(keys[is_used], return_inverse=True)
    amounts = np.bincount(lane_of, plan.quantities[is_used])
    # Ties are broken in no order of the places, or one part of the map would get all the lanes.
    scatter = np.arange(len(pairs)) * (math.sqrt(5) - 1) / 2 % 1
    chosen = np.lexsort((scatter, -amounts))[:MOST_LANES]
    ends = [divmod(pair, count) for pair in pairs[chosen].tolist()]
    ways = [surface.way(sources.positions[i], destinations.positions[j]) for i, j in ends]
    lengths = [sum(np.hypot(*np.diff(x, axis=0).T).sum() for x in way) for way in ways]
    shares = amounts[chosen] / amounts.max()
    room = _LANE_INK * WIDTH * surface.height / max(float(shares @ lengths), 1)
    # No lane is wider than the largest destination, which it would hide.
    top = min(_WIDTHS[1], room, max(x.radius for x in destinations.marks))
    widths = np.maximum(top * shares, _WIDTHS[0] * (2.4 if len(ends) <= FEW_LANES else 1))
    lanes = [
        Lane(sources.marks[i], destinations.marks[j], amount, width, way)
        for (i, j), amount, width, way in zip(ends, amounts[chosen].tolist(), widths.tolist(), ways)
    ]
    note = (
        f"Only the {len(lanes):,} largest of {len(pairs):,} lines between the marks are drawn, "
        f"with {percent(amounts[chosen].sum() / amounts.sum())} of all that is shipped."
    )
    return lanes, note * (len(lanes) < len(pairs))


def _merging(sides: list[_Side], places: list[int], *, is_assignment: bool) -> str:
    nouns = ("rows", "columns") if is_assignment else ("sources", "destinations")
    parts = [
        f"{count:,} {noun} make {len(side.marks):,} marks"
        for side, count, noun in zip(sides, places, nouns)
        if len(side.marks) < count
    ]
    return f"Places that lie close are added up, so {' and '.join(parts)}." * bool(parts)


def _worth_naming(solution: Solution, sides: list[_Side]) -> list[Mark]:
    """A few sources come first, then what is short, and then the larger marks."""
    marks = [
        mark
        for side, names in zip(sides, table_of(solution.problem).labels)
        # In a crowd, a serial number tells nothing.
        if len(side.marks) <= MOST_NAMES or not isinstance(names, range)
        for mark in side.marks
    ]
    are_few = len(sides[0].marks) <= MOST_NAMES
    return sorted(marks, key=lambda x: (not (x.is_source and are_few), -x.short, -x.amount))


def _key(
    solution: Solution,
    marks: list[Mark],
    lanes: list[Lane],
    captions: Captions,
    *,
    is_assignment: bool,
) -> list[tuple[Symbol, str]]:
    """What each kind of shape on the map means."""
    amounts: dict[Symbol, list[float]] = {
        "source": [x.amount for x in marks if x.is_source and x.amount],
        "idle": [0 for x in marks if x.is_source and not x.amount],
        "destination": [x.amount for x in marks if not x.is_source],
        "unmet": [x.short for x in marks if x.short],
        "lane": [x.amount for x in lanes],
    }
    words = ["Row", "Row with no partner", "Column", "Column with no partner", "Pair"]
    if not is_assignment:
        most = {x: captions.amount(max(some, default=0)) for x, some in amounts.items()}
        gets = "getting" if solution.model == "hedged" else "asking for"
        words = [
            f"Source, sending up to {most['source']}",
            "Source that sends nothing",
            f"Destination, {gets} up to {most['destination']}",
            f"Unmet demand, {captions.amount(sum(amounts['unmet']))} in all",
            f"Route, carrying up to {most['lane']}",
        ]
    return [(symbol, text) for (symbol, some), text in zip(amounts.items(), words) if some]
