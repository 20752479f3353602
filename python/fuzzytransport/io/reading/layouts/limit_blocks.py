"""Matrices of capacities, of minima, of fixed costs and of measures beside the costs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...._data.figures import FIGURES, LIMITS, ROUTES, measure_key
from ....errors import InputError
from ..options import NO_MEASURES, Options
from ..survey.limit_frames import limit_heading
from ..survey.parts import Part, Survey
from ..unhonoured import is_lump_sum
from ..vocabulary import corners, units, words
from ..vocabulary.headers import CAPACITY, LOWER, limit_words
from ..vocabulary.meanings import meanings
from ..vocabulary.measures import heading
from .corner_sets import check_no_corners, content, corner_set


def with_measures(survey: Survey, options: Options) -> Survey:
    """With the matrices of measures marked. Where that leaves no costs, CO2 may be those."""
    for wanted in options.measures, (*options.measures, NO_MEASURES):
        matrices = [_marked(x, wanted) for x in survey.matrices]
        # A lone `Max CO2` is no corner, and may be a limit.
        counts = Counter(x.measure for x in matrices)
        matrices = [
            own if counts[x.measure] == 1 and x.rank else x
            for own, x in zip(survey.matrices, matrices)
        ]
        if any(min(x.area.shape) > 1 and not limit_kind(x) for x in matrices):
            return replace(survey, matrices=matrices)
    return survey


def _marked(part: Part, wanted: Sequence[str]) -> Part:
    """By the nearest caption that says what a matrix is."""
    for caption in part.captions if min(part.area.shape) > 1 else ():
        if found := heading(caption, wanted):
            rank = found.rank if part.rank is None else part.rank
            return replace(part, measure=measure_key(found.name), rank=rank)
        if limit_heading([caption]) or any(words.mentions(caption, x) for x in ("cost", "plan")):
            break
    return part


def limit_kind(part: Part) -> str | None:
    """Whether a matrix is headed as a "capacity", a "minimum", a "fixed_cost" or a measure."""
    if part.measure:
        return part.measure
    if charge_heading(part):
        return "fixed_cost"
    parts = set(limit_words(limit_heading(part.captions)))
    if not parts or (parts & LOWER and parts & CAPACITY):
        # `Min capacity` may be a minimum, or the low end of an uncertain capacity.
        return None
    return "minimum" if parts & LOWER else "capacity"


def charge_heading(part: Part) -> str:
    """The nearest caption that speaks of a cost, if that is paid once for each route."""
    caption = next((x for x in part.captions if words.mentions(x, "cost") or is_lump_sum(x)), "")
    found = meanings([caption], [ROUTES], is_routes=True).get(0)
    is_fixed = found and found.figure.name == "fixed_cost" and not units.stated(caption).measures
    return caption if is_fixed and min(part.area.shape) > 1 else ""


def limit_sets(parts: Sequence[Part]) -> dict[str, list[Part]]:
    """The matrix of each kind of limit, or one for each of its corners."""
    found = {}
    for kind in *LIMITS, "fixed_cost", *dict.fromkeys(x.measure for x in parts if x.measure):
        if own := [x for x in parts if limit_kind(x) == kind]:
            distinct = list({content(x): x for x in own}.values())
            if distinct[1:] and not (distinct := _corners(own) or []):
                check_no_corners(own, FIGURES[kind].column)
                raise InputError(
                    f"{own[0].area.grid.name}: {own[0].area} and {own[-1].area} both give the "
                    f"{FIGURES[kind].noun} of the routes; remove one"
                )
            found[kind] = distinct
    return found


def _corners(parts: Sequence[Part]) -> list[Part] | None:
    """By their sheets or captions as for costs, or else by headings such as `Capacity low`."""
    ranks = (corners.rank(charge_heading(x) or limit_heading(x.captions)) for x in parts)
    return corner_set(parts) or corner_set([replace(x, rank=k) for x, k in zip(parts, ranks)])
