"""Two matrices of costs, of which one leaves from the depots that the other reaches."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations, permutations, product
from typing import TypeAlias

import numpy as np

from ...._arguments.values import Floats
from ....errors import InputError
from ..cells.areas import Labels
from ..options import Options
from ..survey.parts import Part, Survey
from ..vocabulary.words import fold
from . import solver_sheet
from .readings import Reading

Names: TypeAlias = frozenset[str]


@dataclass(frozen=True)
class Stages:
    # The matrices of each stage, apart from the plans.
    halves: list[list[Part]]
    plans: list[Part]
    depots: Names
    place: str

    def is_at_depots(self, line: Part) -> bool:
        return _names(line.labels[0]) == self.depots

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.place} are two stages with depots between them, which {cause}")


def _names(labels: Labels | None) -> Names:
    return frozenset(map(fold, labels.texts if labels else ()))


def find_stages(survey: Survey, options: Options) -> Stages | None:
    """Either matrix may have the depots along its rows or its columns."""
    groups: dict[frozenset[Names], list[Part]] = {}
    for part in (x for x in survey.matrices if min(x.area.shape) > 1 and all(x.labels)):
        groups.setdefault(frozenset(map(_names, part.labels)), []).append(part)
    roles = {(x.role, _names(x.labels[0])) for x in survey.lines}
    found = []
    for (own, first), (other, second) in permutations(groups.items(), 2):
        if tiers := _tiers(own, other):
            starts, depots, ends = tiers
            is_said = {("supply", starts), ("demand", ends)} <= roles
            if is_said or _names(first[0].labels[1]) == _names(second[0].labels[0]):
                found.append((is_said, depots, first, second))
    if not found:
        return None
    _, depots, first, second = max(found, key=lambda x: x[0])
    plans = [x for some in (first, second) for x in solver_sheet.find_plans(some, survey, options)]
    if not plans and first[1:] and second[1:]:
        # Whatever their captions, two halves of a plan pass the same amounts through each depot.
        pairs = [
            [a, b]
            for a, b in product(first, second)
            if solver_sheet.are_close(*(_through(x, depots, options) for x in (a, b)))
        ]
        plans = pairs[0] if len(pairs) == 1 else []
    stages = Stages(
        [[x for x in some if x not in plans] for some in (first, second)],
        plans,
        depots,
        f"{first[0].area.grid.name}: {first[0].area} and {second[0].area}",
    )
    if len(groups) > 2:
        raise stages.refusal("have a third matrix beside them; give them all as a list of routes")
    return stages


def _through(part: Part, depots: Names, options: Options) -> Floats:
    """The sum of each depot's line, in the order of their names."""
    axis = int(_names(part.labels[1]) == depots)
    labels = part.labels[axis]
    order = np.argsort([fold(x) for x in labels.texts] if labels else [])
    sums: Floats = part.area.means(options).sum(1 - axis)[order]
    return sums


def _tiers(own: frozenset[Names], other: frozenset[Names]) -> list[Names] | None:
    """The names that only the first has, those that both have, and the rest, if none is in two."""
    if not len(own) == len(other) == len(own | other) - 1 == 2:
        return None
    tiers = [*own - other, *own & other, *other - own]
    return tiers if all(x.isdisjoint(y) for x, y in combinations(tiers, 2)) else None


def in_order(first: Reading, second: Reading) -> Reading:
    """The second stage, with its depots in the order of the first."""
    if not second.sources or _names(first.destinations) != _names(second.sources):
        raise InputError(
            f"{first.costs[0].grid.name}: the supply and the demand do not show which way the "
            f"goods go through {first.costs[0]} and {second.costs[0]}; give each figure its name"
        )
    places = {fold(x): k for k, x in enumerate(second.sources.texts)}
    order = [places[fold(x)] for x in first.destinations.texts] if first.destinations else []
    return replace(
        second,
        costs=[x[order] for x in second.costs],
        limits={kind: [x[order] for x in areas] for kind, areas in second.limits.items()},
        sources=second.sources.take(order),
    )
