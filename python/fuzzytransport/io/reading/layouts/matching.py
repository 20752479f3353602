"""Fitting costs and quantities from different places together, by their names and their sizes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...._data.figures import FIGURES, LIMITS, REQUIRED
from ....errors import InputError
from ..cells.areas import Area, Labels
from ..cells.grid import shown
from ..survey.parts import Part
from ..vocabulary import corners, words
from ..vocabulary.measures import heading
from ..vocabulary.words import fold
from .readings import Reading

_SIDES = ("rows", "columns")


def common(first: Labels | None, second: Labels | None) -> int:
    """How many names two sets of labels share."""
    return len({*map(fold, first.texts)} & {*map(fold, second.texts)}) if first and second else 0


def axis_of(line: Part, matrix: Part) -> int:
    """Whether a line has a figure for each row of the matrix (0) or for each column (1)."""

    def merit(axis: int) -> tuple[int, bool, bool]:
        fits = len(line.area) == matrix.area.shape[axis]
        return common(line.labels[0], matrix.labels[axis]), fits, axis == line.area.is_across

    return max((0, 1), key=merit)


def matched(
    layout: str,
    costs: Sequence[Part],
    supply: Sequence[Part],
    demand: Sequence[Part],
    limits: Mapping[str, Sequence[Part]] | None = None,
    *,
    is_stated: bool = False,
) -> Reading:
    """The reading of these corners. If the user `is_stated` them, names may disagree."""
    if supply and demand and _share_labels(supply[0], demand[0]):
        # Two lines under one header cannot both go by its names, so neither does.
        supply, demand = (
            [replace(x, labels=(None,), is_margin=False) for x in side] for side in (supply, demand)
        )
    labels = [next((x.labels[axis] for x in costs if x.labels[axis]), None) for axis in (0, 1)]
    model = replace(costs[0], labels=tuple(labels))
    is_turned = _is_turned(model, supply, demand)
    matcher = _Matcher(model.area, is_stated)
    areas = []
    for role, lines, axis in ("supply", supply, int(is_turned)), ("demand", demand, 1 - is_turned):
        labels[axis] = labels[axis] or next((x.labels[0] for x in lines if x.labels[0]), None)
        areas.append([x.area[matcher.order(x, 0, labels[axis], axis, role)] for x in lines])

    def matrix(part: Part, role: str) -> Area:
        if common(part.labels[0], labels[1]) > common(part.labels[0], labels[0]):
            part = replace(part, area=part.area.turned(), labels=part.labels[::-1])
        rows, columns = (matcher.order(part, k, labels[k], k, f"block of {role}") for k in (0, 1))
        area = part.area[rows][:, columns]
        return area.turned() if is_turned else area

    limits = limits or {}
    parts = dict(zip(REQUIRED, (costs, supply, demand))) | dict(limits)
    return Reading(
        layout,
        [matrix(x, "costs") for x in costs],
        areas[0],
        areas[1],
        labels[is_turned],
        labels[not is_turned],
        limits={
            kind: [matrix(x, FIGURES[kind].column if x.measure else "limits") for x in some]
            for kind, some in limits.items()
        },
        captions=model.captions,
        moods=[role for role, x in parts.items() if x and any(map(corners.is_mood, x[0].captions))],
        understood=[x.area for some in parts.values() for part in some for x in part.labels if x],
        heeded=[x for role, some in parts.items() for x in _heeded(some, role)],
        remarks=["The rows of the costs are the destinations."] * is_turned,
        notes=list(dict.fromkeys(matcher.notes)),
    )


def _heeded(parts: Sequence[Part], role: str) -> Iterator[str]:
    """The captions that name the role of these parts, or their corners."""
    word = FIGURES[role].column if role in REQUIRED else "limit" if role in LIMITS else "cost"
    for caption in (x for part in parts for x in part.captions if not words.mentions(x, "title")):
        is_corner = len(parts) > 1 and corners.rank(caption) is not None
        is_role = words.mentions(caption, word) and not words.mentions(caption, "profit")
        if is_corner or is_role or (parts[0].measure and heading(caption, [FIGURES[role].column])):
            yield caption


def _share_labels(supply: Part, demand: Part) -> bool:
    first, second = supply.labels[0], demand.labels[0]
    if not (first and second) or first.is_own or second.is_own:
        return False
    return first.area.grid is second.area.grid and bool(first.area.ids[0] == second.area.ids[0])


def _is_turned(matrix: Part, supply: Sequence[Part], demand: Sequence[Part]) -> bool:
    """Whether the rows are the destinations: by names, else by sizes, else by the margins."""

    def merit(is_turned: bool) -> tuple[int, ...]:
        pairs = [(x[0], axis) for x, axis in ((supply, is_turned), (demand, not is_turned)) if x]
        return (
            sum(common(x.labels[0], matrix.labels[axis]) for x, axis in pairs),
            sum(len(x.area) == matrix.area.shape[axis] for x, axis in pairs),
            sum(x.is_margin and x.area.is_across == axis for x, axis in pairs),
        )

    return merit(True) > merit(False)


class _Matcher:
    def __init__(self, costs: Area, is_stated: bool) -> None:
        self.costs, self.is_stated = costs, is_stated
        self.notes: list[str] = []

    def order(
        self, part: Part, own_axis: int, wanted: Labels | None, axis: int, role: str
    ) -> list[int] | slice:
        """The lines of a part in the order of the `wanted` names, along an axis of the costs."""
        own, count, size = part.labels[own_axis], part.area.shape[own_axis], self.costs.shape[axis]
        where = f"{part.area.grid.name}: the {role} in {part.area}"
        if count != size:
            lacking = own and wanted and common(own, wanted) and _lacking(wanted, own)
            raise InputError(
                f"{where} is {count} long, but the costs in {self.costs} have {size} {_SIDES[axis]}"
                + (f"; it has no figure for '{shown(lacking)}'" if lacking else "")
            )
        if wanted and not own and count > 1 and set(wanted.texts) & set(part.captions[:-1]):
            raise InputError(f"{where} has names for some of its figures, but not for all")
        if not (own and wanted) or own.texts == wanted.texts:
            return slice(None)
        for key in str, fold:
            places = {key(x): k for k, x in enumerate(own.texts)}
            if len(places) == count and set(places) == set(map(key, wanted.texts)):
                return [places[key(x)] for x in wanted.texts]
        if all(map(_is_alike, own.texts, wanted.texts)):
            return slice(None)
        if not self.is_stated and (own.is_own or common(own, wanted)):
            raise InputError(
                f"{where} has no figure for '{shown(_lacking(wanted, own))}', and the costs in "
                f"{self.costs} have none for '{shown(_lacking(own, wanted))}'"
            )
        self.notes.append(f"{where} has other names than the costs, and was matched by position.")
        return slice(None)


def _lacking(wanted: Labels, own: Labels) -> str:
    known = set(map(fold, own.texts))
    return next((x for x in wanted.texts if fold(x) not in known), "")


def _is_alike(first: str, second: str) -> bool:
    """As `Leeds` and `From Leeds` are."""
    short, long = sorted((set(words.split(x)) for x in (first, second)), key=len)
    return bool(short) and short <= long
