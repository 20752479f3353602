"""Saying it outright: ranges of cells name the costs, the supply and the demand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ...._data.figures import measure_key
from ....errors import InputError
from ..cells.areas import Area, Labels
from ..cells.grid import Grid, shown
from ..cells.references import Reference
from ..options import advice
from ..survey.blocks import Box, Sheet
from ..survey.headings import role_of
from ..survey.parts import Part, Survey
from . import sections
from .limit_blocks import limit_sets, with_measures
from .matching import matched
from .readings import Reading
from .request import Request

_MOST_CORNERS = 4


def readings(request: Request) -> Iterator[Reading]:
    """What no range names is looked for by its words."""
    if "costs" not in request.ranges:
        raise InputError(
            f"{request.name}: a range of quantities needs the range of the costs too; name it "
            f"with {advice('costs', 'RANGE')}"
        )
    costs = _parts(request, "costs", None)
    grid = costs[0].area.grid
    sides = [_quantities(request, role, grid, costs[0]) for role in ("supply", "demand")]
    measures = _measures(request)
    for supply, demand in product(*sides):
        _check_apart(costs, [*supply, *demand])
        yield matched("the ranges say", costs, supply, demand, measures, is_stated=True)


def _measures(request: Request) -> dict[str, list[Part]]:
    """Those that are asked for by name. Ranges say that nothing else is to be guessed."""
    survey, names = Survey(), request.options.measure_names
    for grid in request.grids if names else ():
        survey.add(grid, "")
    matrices = with_measures(survey, request.options).matrices
    return limit_sets([x for x in matrices if x.measure in map(measure_key, names)])


def _quantities(request: Request, role: str, grid: Grid, costs: Part) -> list[list[Part]]:
    if role in request.ranges:
        return [[_as_line(x, role, costs.area) for x in _parts(request, role, grid)]]
    found: list[list[Part]] = []
    given = request.tables.get(role)
    for grids in [[given]] if given else [[grid], request.grids]:
        survey = Survey()
        for sheet in grids if not found else ():
            survey.add(sheet, role * bool(given))
        found = found or sections.quantities(survey.lines, role, [], request.options)
    if not found and request.options.needs_quantities:
        raise InputError(
            f"{request.name}: found no {role} for the costs in {costs.area}; name its cells with "
            f"{advice(role, 'RANGE')}"
        )
    return found or [[]]


def _parts(request: Request, role: str, default: Grid | None) -> list[Part]:
    references = request.ranges[role]
    if len(references) > _MOST_CORNERS:
        raise InputError(f"{role} takes one range, or one for each of 2 to 4 corners")
    parts = []
    for reference in references:
        default = request.sheet(reference.sheet) if reference.sheet else default or _only(request)
        parts.append(part_at(Sheet(default), _box(default, reference, role)))
    return parts


def _only(request: Request) -> Grid:
    if request.options.sheet is not None:
        return request.sheet(request.options.sheet)
    if len(request.grids) > 1:
        titles = ", ".join(shown(x.title) for x in request.grids)
        raise InputError(
            f"{request.name} has several sheets ({titles}); put one before the range, as in "
            "Sheet!B2:D4"
        )
    return request.grids[0]


def _box(grid: Grid, reference: Reference, role: str) -> Box:
    """Blank lines inside a range only set its parts apart, but one at its edge is a mistake."""
    for noun, places, wanted in zip(
        ("row", "column"), (grid.rows, grid.columns), (reference.rows, reference.columns)
    ):
        for end in wanted[0], wanted[-1]:
            if end not in places:
                raise InputError(
                    f"{grid.name}: the range of the {role} takes in {noun} number {end + 1}, which "
                    "is empty"
                )
    return grid.within(reference.rows, reference.columns)


def part_at(sheet: Sheet, box: Box) -> Part:
    """Some cells, with the names in line with them if there is one for each line."""
    sheet.mark_numeric_labels(outside=box)
    area = Area.of(sheet.grid, *box)
    labels = (_usable(sheet.distant_labels(box, axis)) for axis in (0, 1))
    return Part(area, tuple(labels), [*sheet.captions(box), sheet.grid.title or ""], area)


def _usable(labels: Labels | None) -> Labels | None:
    if not labels or len(set(labels.texts) - {""}) < len(labels.texts):
        return None
    return None if role_of(labels.texts[0])[0] and len(labels.texts) == 1 else labels


def _as_line(part: Part, role: str, costs: Area) -> Part:
    if min(part.area.shape) > 1:
        raise InputError(
            f"{part.area.grid.name}: the {role} must be one row or one column, but is {part.area}; "
            "for corners, give a range for each with commas between them"
        )
    line = part.area.flat()
    own, theirs = (line.j, costs.j[0]) if line.is_across else (line.i, costs.i[:, 0])
    is_margin = line.grid is costs.grid and np.array_equal(own, theirs)
    labels = part.labels[line.is_across] if len(line) > 1 else None
    return replace(part, area=line, labels=(labels,), is_margin=is_margin)


def _check_apart(costs: Sequence[Part], lines: Sequence[Part]) -> None:
    for matrix, line in product(costs, lines):
        first, second = matrix.area, line.area
        is_inside = np.isin(second.i, first.i[:, 0]) & np.isin(second.j, first.j[0])
        if first.grid is second.grid and is_inside.any():
            raise InputError(f"{first.grid.name}: the ranges {first} and {second} overlap")
