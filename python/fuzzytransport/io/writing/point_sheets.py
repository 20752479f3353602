"""A problem between points as a workbook: a sheet for each side, and one for the settings."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle

from ..._arguments.values import Floats
from ..._data.figures import FIGURES, PROBLEM
from ..._data.table import RouteTable
from ...display.content.points import axis_names
from ...distances import Distances
from ...problem import Name
from .. import limits
from ..reading.layouts.points import settings
from .rows import Cell, Rows

# Values as cells, given the word for an infinite one.
Spelling = Callable[[Floats, str], list[Cell]]


def point_sheets(
    table: RouteTable, costs: Distances, labels: Sequence[list[Name]], cells: Spelling
) -> dict[str, Rows]:
    axes = axis_names(costs)
    limits.check_cells("a table of this problem", max(table.shape) * (len(axes) + 3))

    def side(k: int, noun: str, role: str, points: Floats) -> Iterator[list[Cell]]:
        # A figure of the whole problem is repeated for each source.
        names = [role, *table.given(k), *(() if k else table.given(PROBLEM))]
        yield [noun, *map(str.title, axes), *(FIGURES[name].title for name in names)]
        figures = (cycle(cells(table.values(name), "inf")) for name in names)
        for label, point, *rest in zip(labels[k], points.tolist(), *figures):
            yield [label, *point, *rest]

    return {
        "Sources": side(0, "Source", "supply", costs.source_points),
        "Destinations": side(1, "Destination", "demand", costs.destination_points),
        settings.TITLE: [
            ["Metric", costs.metric],
            ["Rate", *cells(costs.rate[None], "inf")],
            ["Sense", "maximize" if table.maximize else "minimize"],
            ["Format", settings.STAMP.format(table.version)],
            *(
                [
                    settings.MEASURES[bool(table.by_length(x))] + name,
                    *cells(table.compact(x), "inf"),
                ]
                for name, x in table.measure_keys.items()
            ),
        ],
    }
