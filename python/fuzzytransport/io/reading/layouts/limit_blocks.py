"""Matrices of capacities and of minima beside the costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...._data.figures import LIMITS
from ....errors import InputError
from ..survey.limit_frames import limit_heading
from ..survey.parts import Part
from ..vocabulary import corners
from ..vocabulary.headers import CAPACITY, LOWER, limit_words
from .corner_sets import check_no_corners, content, corner_set


def limit_kind(part: Part) -> str | None:
    """Whether a matrix is headed as a "capacity" or as a "minimum"."""
    parts = set(limit_words(limit_heading(part.captions)))
    if not parts or (parts & LOWER and parts & CAPACITY):
        # `Min capacity` may be a minimum, or the low end of an uncertain capacity.
        return None
    return "minimum" if parts & LOWER else "capacity"


def limit_sets(parts: Sequence[Part]) -> dict[str, list[Part]]:
    """The matrix of each kind of limit, or one for each of its corners."""
    found = {}
    for kind in LIMITS:
        if own := [x for x in parts if limit_kind(x) == kind]:
            distinct = list({content(x): x for x in own}.values())
            if distinct[1:] and not (distinct := _corners(own) or []):
                check_no_corners(own, kind)
                raise InputError(
                    f"{own[0].area.grid.name}: {own[0].area} and {own[-1].area} both give the "
                    f"{kind} of the routes; remove one"
                )
            found[kind] = distinct
    return found


def _corners(parts: Sequence[Part]) -> list[Part] | None:
    """By their sheets or captions as for costs, or else by headings such as `Capacity low`."""
    return corner_set(parts) or corner_set(
        [replace(x, rank=corners.rank(limit_heading(x.captions))) for x in parts]
    )
