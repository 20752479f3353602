"""The sheet on which a workbook of points keeps its metric, its rate and its sense."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .....distances import METRICS, Distances
from .....errors import InputError
from ...cells.grid import Grid, shown
from ...cells.notation import Block, as_quantities, read_values
from ...options import Options
from ...vocabulary.words import fold

TITLE = "Distances"
STAMP = "fuzzytransport points format 2"
SENSES = {"minimize": False, "maximize": True}
_CHOICES = {"format": (STAMP,), "metric": METRICS, "sense": tuple(SENSES)}


def is_settings(grid: Grid) -> bool:
    """Whether each row is the name of a setting, and beside it a value."""
    height, width = grid.ids.shape
    if not (0 < height <= len(_CHOICES) + 1 and width == 2):
        return False
    keys = set(map(fold, grid.texts(grid.ids[:, 0])))
    return len(keys) == height and keys <= {"rate", *_CHOICES}


def with_settings(options: Options, grid: Grid) -> Options:
    """The options, with what the sheet says in place of those that were not given."""
    said: dict[str, Any] = {}
    for i, (key, text) in enumerate(map(fold, grid.texts(row)) for row in grid.ids):
        if key == "rate":
            said[key] = _rate(grid, i, options)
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
