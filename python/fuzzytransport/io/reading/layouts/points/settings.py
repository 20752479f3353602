"""The sheet on which a workbook of points keeps its metric, rate, sense and measures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ....._data.figures import LATEST_VERSION
from .....distances import METRICS, Distances, at_rate
from .....errors import InputError
from ...cells.grid import Grid, shown
from ...cells.notation import Block, as_quantities, read_values
from ...options import Options
from ...vocabulary.words import fold

TITLE = "Distances"
STAMP = "fuzzytransport points format {}"
_VERSIONS = {STAMP.format(k): k for k in range(2, LATEST_VERSION + 1)}
# What stands before a measure's name, if its value is each route's and if it is for each distance.
MEASURES = "Measure: ", "Measure by distance: "
SENSES = {"minimize": False, "maximize": True}
_CHOICES = {"format": tuple(_VERSIONS), "metric": METRICS, "sense": tuple(SENSES)}
_MOST_ROWS = 1000


def is_settings(grid: Grid) -> bool:
    """Whether each row is the name of a setting, and beside it a value."""
    height, width = grid.ids.shape
    if not (0 < height <= _MOST_ROWS and width == 2):
        return False
    labels = grid.texts(grid.ids[:, 0])
    keys = {fold(x) for x in labels if not x.startswith(MEASURES)}
    return len({*map(fold, labels)}) == height and keys <= {"rate", *_CHOICES}


def measures_on(grid: Grid, costs: Distances, options: Options) -> dict[str, Any]:
    found = {}
    for i, label in enumerate(grid.texts(grid.ids[:, 0])):
        if label.startswith(MEASURES):
            rate = _rate(grid, i, options)
            value = tuple(rate) if rate.ndim else rate
            is_rate = label.startswith(MEASURES[1])
            found[label.partition(": ")[2]] = at_rate(costs, rate) if is_rate else value
    return found


def version_of(settings: Sequence[Grid]) -> int | None:
    """That of the format, if we saved the workbook."""
    return next((_VERSIONS[x] for y in settings for x in y.texts(y.ids) if x in _VERSIONS), None)


def with_settings(options: Options, grid: Grid) -> Options:
    """The options, with what the sheet says in place of those that were not given."""
    said: dict[str, Any] = {}
    for i, (key, text) in enumerate(map(fold, grid.texts(row)) for row in grid.ids):
        if key == "rate":
            said[key] = _rate(grid, i, options)
        elif key not in _CHOICES:
            continue
        elif text not in _CHOICES[key]:
            raise InputError(
                f"{grid.place(i, 1)}: the {key} must be {' or '.join(_CHOICES[key])}; "
                f"got '{shown(text)}'"
            )
        elif key != "format":
            said |= {"maximize": SENSES[text]} if key == "sense" else {key: text}
    return replace(options, **{x: value for x, value in said.items() if vars(options)[x] is None})


def _rate(grid: Grid, i: int, options: Options) -> Any:
    block = Block(grid, grid.ids[i, 1:], lambda _: grid.place(i, 1))
    (rate,) = as_quantities(read_values([block], options)[0], block.place, "rate")
    try:
        return Distances([0], [0], rate=rate).rate
    except InputError as error:
        raise InputError(f"{block.place(0)}: {error}") from None
