"""Accounting for every filled cell: where the figures came from, and what became of the rest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....problem import Problem, table_of, with_account, with_notes
from ..cells.areas import Area
from ..cells.grid import TEXT, Grid, quoted, shown
from ..options import NO_MEASURES
from ..survey.blocks import Box, Mask, cut, window
from ..survey.limit_frames import limit_heading
from ..survey.surroundings import without_rules
from ..unhonoured import note, unit_notes
from ..unused import figure_among, has_figures, load_notes, matters, unused_row
from ..vocabulary import corners, words
from ..vocabulary.measures import heading, with_unit_in
from .readings import Reading

# So many titles and remarks are quoted, and so many lines get a note each. The rest are counted.
_MOST_QUOTED, _MOST_LINES = 5, 50


def accounted(problem: Problem, reading: Reading, name: str, grids: Sequence[Grid]) -> Problem:
    """The problem with its provenance, and with notes on the cells of `grids` that are left."""
    areas = [*reading.figures, *reading.framing, *(area for _, area in reading.passed_over)]
    titles = {key: f"the measure {x}" for x, key in table_of(problem).measure_keys.items()}
    titles |= {f"onward {key}": f"onward {x}" for x, key in table_of(problem).measure_keys.items()}
    places = (f"{titles.get(x, x)} {located(some, name)}" for x, some in reading.areas.items())
    with_account(problem, f"Read from {name} as {reading.layout}: {', '.join(places)}.")
    with_account(problem, *reading.remarks)
    heeded = [*reading.heeded, *(reading.onward.heeded if reading.onward else ())]
    for own in problem.measures or ():
        with_unit_in(problem, own, (x for x in heeded if heading(x, [own, NO_MEASURES])))
    for caption in heeded if "minimum" in reading.limits else ():
        if words.mentions(caption, "least"):
            with_notes(problem, *load_notes(name, caption))
    if {"supply", "demand"} <= reading.areas.keys():
        headers = [
            reading.areas[role][0].heading
            or next((x for x in heeded if words.mentions(x, role)), "")
            for role in ("supply", "demand")
        ]
        with_notes(problem, *unit_notes(name, headers, problem))
    return with_rest(problem, grids, areas, reading.passed_over, heeded)


def located(areas: Sequence[Area], name: str) -> str:
    """The ranges of some corners, with their file unless that is `name`."""
    text = " / ".join(map(str, areas))
    return text if areas[0].grid.name.startswith(name) else f"{text} of {areas[0].grid.name}"


def whole_sheets(areas: Iterable[Area], sheets: Sequence[Grid]) -> list[Grid]:
    """The sheets that some areas lie on, each once. An area's own grid may be a part of one."""
    every = {id(x.cells): x for x in sheets}
    return list({id(x.grid.cells): every.get(id(x.grid.cells), x.grid) for x in areas}.values())


def with_rest(
    problem: Problem,
    grids: Sequence[Grid],
    used: Sequence[Area],
    passed_over: Sequence[tuple[str, Area]] = (),
    heeded: Sequence[str] = (),
) -> Problem:
    """Figures outside the `used` areas get a note. Mere words are named in the provenance.

    The `heeded` captions were used, and so are neither.
    """
    by_kind: dict[str, list[str]] = {}
    for place, kind in {str(area): kind for kind, area in passed_over}.items():
        by_kind.setdefault(kind, []).append(place)
    remarks: list[str] = []
    # The digits in a corner's name or a measure's, such as `P10` and `CO2`, are no figures.
    named = {
        x
        for x in filter(has_figures, heeded)
        if not has_figures(corners.split(x)[0]) or heading(x, [*(problem.measures or ())])
    }
    for grid in map(without_rules, grids):
        is_left = _left(grid, used)
        if named:
            is_left[is_left] = [x not in named for x in grid.texts(grid.ids[is_left])]
        with_notes(problem, *_notes(grid, is_left, problem))
        # Spaces cut a caption into cells.
        known = {*heeded, *(word for x in heeded if grid.is_aligned for word in x.split())}
        left = dict.fromkeys(grid.texts(grid.ids[is_left]))
        remarks += [x for x in left if x not in known and not _is_said(x, problem)]
    parts = [f"{kind} in {', '.join(x)}" for kind, x in by_kind.items()]
    parts += [f"the words {quoted([*dict.fromkeys(remarks)], _MOST_QUOTED)}"] * bool(remarks)
    return with_account(problem, f"Passed over: {'; '.join(parts)}.") if parts else problem


def _is_said(text: str, problem: Problem) -> bool:
    """Whether words only say what the problem has: `Demand`, `Plant`, or its sense."""
    if words.speaks_of_profit(text) or words.says_maximize(text):
        return problem.maximize
    return words.names(text, "cost", "supply", "demand", "source", "destination")


def _left(grid: Grid, used: Sequence[Area]) -> Mask:
    used = [x for x in used if x.grid.cells is grid.cells]
    if any(x.shape == x.grid.ids.shape == grid.ids.shape for x in used):
        return np.zeros(grid.ids.shape, bool)
    is_left: Mask = grid.ids > 0
    for area in used:
        # The area may be in a part of this grid, whose lines have other indices.
        rows = np.searchsorted(grid.rows, area.grid.rows)
        columns = np.searchsorted(grid.columns, area.grid.columns)
        is_kept = grid.rows.take(rows, mode="clip") == area.grid.rows
        if (box := area.window()) and is_kept.all():
            moved = Area.of(grid, rows[box[0]], columns[box[1]])
            is_left[moved.window() or (moved.i, moved.j)] = False
        else:
            i, j = (x[is_kept[area.i]] for x in (area.i, area.j))
            is_left[rows[i], columns[j]] = False
    return is_left


def _notes(grid: Grid, is_left: Mask, problem: Problem) -> Iterator[str]:
    """Notes on the cells that matter, which are then taken out of `is_left`."""
    if not is_left.any():
        return
    rest = replace(grid, ids=grid.ids * is_left)
    whole = (range(len(grid.rows)), range(len(grid.columns)))
    for box in cut(grid, is_left) or [whole]:
        area = Area.of(rest, *box)
        cells = area.ids[area.ids > 0]
        if len(cells) <= _MOST_LINES**2 and not matters(grid, cells):
            continue
        # Its headers stand above it, or before it if it is one row, and may have passed for labels.
        headed = grid.take(slice(max(box[0].start - 1, 0), box[0].stop), slice(box[1].stop))
        if found := figure_among(headed, problem, start=max(box[1].start - (len(box[0]) == 1), 0)):
            yield note(f"{grid.name}: '{shown(found[0])}' at {area}", found[1])
            is_left[window(box)] = False
        elif min(area.shape) > 1 and limit_heading(grid.texts(cells[:1])):
            yield (
                f"{grid.name}: the cells {area} look like limits, but they were not used and are "
                "NOT honoured: the plan may break them."
            )
            is_left[window(box)] = False
        elif len(box[0]) <= 2:
            part = _with_labels(grid, rest, box)
            noted = {i: unused_row(part, i) for i in range(len(part.rows))}
            yield from (note for notes in noted.values() for note in notes)
            is_left[window(box)][[i for i, notes in noted.items() if notes]] = False
        else:
            start = shown(", ".join(grid.texts(cells[:_MOST_QUOTED])))
            # Titles and labels may lie round figures that were used.
            is_whole = np.array_equal(area.ids, grid.ids[window(box)])
            which = f"the cells {area}" if is_whole else f"some cells in {area}"
            yield f"{grid.name}: {which} ('{start}', ...) were not used."
            is_left[window(box)] = False


def _with_labels(grid: Grid, rest: Grid, box: Box) -> Grid:
    """Some cells of the `rest`, after any words to their left, which say what they are."""
    rows, columns = window(box)
    part = rest.take(rows, columns)
    if not columns.start:
        return part
    labels = grid.ids[rows, columns.start - 1 : columns.start]
    return replace(part, ids=np.hstack([labels * (grid.kinds(labels) == TEXT), part.ids]))
