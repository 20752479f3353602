"""Figures of sites that stand beside any layout: columns of a tableau, or tables of their own.

They are lifted out of the grids, the rest is read as usual, and they are then given to the problem
by name. A list of routes reads those in its own tables of supply and demand for itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any

import numpy as np

from ...._arguments.values import corners
from ...._data.figures import DESTINATIONS, FIGURES, SOURCES
from ....errors import CellError, InputError
from ....problem import Problem, table_of, with_account, with_notes
from ..cells.grid import TEXT, Grid, is_number, shown
from ..options import Options
from ..route_list.fields import read_fields
from ..route_list.optional import fields_of, price_columns, with_defaults
from ..route_list.tiers import is_type_header
from ..survey.blocks import Box, cut, gaps, window
from ..survey.surroundings import trim
from ..tables.columns import corner_groups, positions
from ..tables.table import FileTable, Table
from ..unhonoured import figure_of, note, price_unit_notes
from ..unused import restriction, unused_names
from ..vocabulary import words
from ..vocabulary.corners import split as split_corner
from ..vocabulary.meanings import Meaning, is_max_open, meanings
from ..vocabulary.words import fold
from .choice import read_grids
from .request import Found, Request
from .route_blocks import find_routes, has_ends, read_route_list
from .solver.model import find_model

# So many headers at each end of a block are looked at.
_REACH = 30


class _Block(FileTable):
    """A block whose first line is its header. If it `is_turned`, that is its first column."""

    def __init__(self, sheet: Grid, block: Grid, *, is_turned: bool = False) -> None:
        Table.__init__(self)
        self.sheet, self.block, self.is_turned, self.name = sheet, block, is_turned, sheet.name
        if is_turned:
            block = replace(block, ids=block.ids.T, rows=block.columns, columns=block.rows)
        self.whole = block.ids
        self.headers = block.texts(block.ids[0])
        self.grid = block.take(slice(1, None))

    def place(self, i: int, k: int, label: str = "") -> str:
        if self.is_turned:
            return self.block.place(k, i + 1, self.headers[k], label)
        return self.block.place(i + 1, k, label, self.headers[k])

    def folded(self, k: int) -> set[str]:
        return {fold(x) for x in self.entries(k, len(self.whole)) if x is not None}

    def has(self, role: str, besides: Sequence[int] = ()) -> bool:
        headers = (x for k, x in enumerate(self.headers) if k not in besides)
        return any(words.mentions(x, role) and not words.mentions(x, "cost") for x in headers)


@dataclass(frozen=True)
class _Lifted:
    table: _Block
    found: dict[int, Meaning]
    # Nothing else in the table is part of the problem.
    is_whole: bool

    @property
    def cells(self) -> Any:
        return self.table.whole if self.is_whole else self.table.whole[:, list(self.found)]


def read_with_sites(request: Request) -> Found:
    sheets = list({id(x): x for x in (*request.grids, *request.tables.values())}.values())
    if request.ranges or not request.options.needs_quantities:
        return read_grids(request)
    blocks = [x for sheet in sheets for x in _blocks(sheet)]
    lanes = [x for x in blocks if not x.is_turned and _is_lanes(x)]
    limits = [x for sheet in sheets for x in _max_open(sheet)]
    lifted = [x for block in blocks if (x := _lift(block, blocks, lanes, request))]
    if lifted and not lanes:
        # By themselves, prices beside a matrix were released with a mere note.
        lifted = [x for y in blocks if (x := _lift(y, blocks, lanes, request, has_prices=True))]
    lifted = [x for x in lifted if not find_model(request, x.table.sheet)]
    if not (lifted or limits):
        return _read_rest(request, lanes)
    taken = [(x.table.sheet, x.cells) for x in lifted] + [(x, x.ids[i, j]) for x, i, j in limits]
    left = {id(x): _without(x, [ids for sheet, ids in taken if sheet is x]) for x in sheets}
    grids = [left[id(x)] for x in request.grids if left[id(x)].ids.size]
    tables = {role: left[id(x)] for role, x in request.tables.items()}
    if not grids or not all(x.ids.size for x in tables.values()):
        return read_grids(request)
    problem, used = _read_rest(replace(request, grids=grids, tables=tables), lanes)
    headers = [x for block in blocks if not block.is_turned for x in block.headers[:_REACH]]
    for one in lifted:
        is_used = any(x.cells is one.table.sheet.cells for x in used)
        # Another sheet may hold another problem.
        if is_used or one.is_whole or not one.table.has("supply", list(one.found)):
            problem, is_given = _given(problem, one, request.options, headers, is_used=is_used)
            used = used + [one.table.sheet] * is_given
    for sheet, i, j in limits:
        problem = _with_max_open(problem, sheet, i, j[-1])
        used = used + [sheet] * (not is_number(sheet.kinds(left[id(sheet)].ids)).any())
    return problem, used


def _read_rest(request: Request, lanes: Sequence[_Block]) -> Found:
    """Lists on several sheets are one network if they share depots, and no route."""
    sheets = [x for x in request.grids if any(x.cells is y.sheet.cells for y in lanes)]
    if not 1 < len(sheets) == len(lanes) or request.options.sheet is not None:
        return read_grids(request)
    tails, heads = ([x.folded(_lane_ends(x)[k]) for x in lanes] for k in (0, 1))
    pairs = list(permutations(range(len(lanes)), 2))
    is_chained = any(heads[a] & tails[b] - tails[a] for a, b in pairs)
    if not is_chained or any(tails[a] & tails[b] and heads[a] & heads[b] for a, b in pairs):
        return read_grids(request)
    first = find_routes(sheets[0]) or trim(sheets[0])
    stages = [((find_routes(x) or trim(x)).grid, _lane_ends(y)) for x, y in zip(sheets, lanes)]
    return read_route_list(request, sheets[0], first, stages)


def _blocks(sheet: Grid) -> Iterator[_Block]:
    has_gaps = gaps(sheet.rows).any() or gaps(sheet.columns).any()
    parts = [sheet.take(*window(x)) for x in _boxes(sheet)] if has_gaps else [sheet]
    for part in (x for x in parts if min(x.ids.shape) > 1):
        if len(part.ids) > _REACH and has_ends(part) and part.ids[0].all():
            # A long list of routes need not be gone through.
            yield _Block(sheet, part)
        elif min((block := trim(part).grid).ids.shape) > 1:
            yield _Block(sheet, block)
            if not has_ends(block) or not block.ids[0].all() or not _is_lanes(_Block(sheet, block)):
                yield _Block(sheet, block.take(_ends(len(block.ids))), is_turned=True)


def _boxes(sheet: Grid) -> list[Box]:
    """A table goes on after a blank line, if what follows starts with figures and not a header."""
    boxes: list[Box] = []
    for rows, columns in cut(sheet, sheet.ids > 0):
        first = sheet.ids[rows.start, columns.start : columns.stop]
        label = sheet.texts(first[:1])[0]
        is_data = is_number(sheet.kinds(first)).any() or not {"yes", "no"}.isdisjoint(
            map(fold, sheet.texts(first[1:]))
        )
        is_data &= not (words.mentions(label, "cost") and not figure_of(label))
        for k, (above, span) in enumerate(boxes):
            is_inside = span.start <= columns.start and columns.stop <= span.stop
            if is_data and is_inside and above.start < rows.start <= above.stop:
                boxes[k] = range(above.start, max(above.stop, rows.stop)), span
                break
        else:
            boxes.append((rows, columns))
    return boxes


def _ends(count: int) -> Any:
    return np.unique(np.r_[: min(count, _REACH), max(count - _REACH, 0) : count])


def _is_lanes(block: _Block) -> bool:
    return len(_lane_ends(block)) == 2


def _lane_ends(block: _Block) -> list[int]:
    """The columns From and To. Under other headers, they are the first two that repeat names."""
    count = min(len(block.headers), _REACH)
    if has_ends(block.block):
        # `Customer 1` over a column of costs names no end.
        free = [k for k in range(count) if not block.is_numeric(k)]
        ends = [
            [k for k in range(count) if words.names(block.headers[k], side)]
            + [k for k in free if words.mentions(block.headers[k], side)]
            for side in ("source", "destination")
        ]
        if all(ends) and ends[0][0] != ends[1][0]:
            return [x[0] for x in ends]
    if count < 3 or any(map(is_type_header, block.headers[:count])):
        return []
    firsts = block.grid.texts(block.grid.ids[:200, 0])
    is_repeated = len(set(firsts) - {""}) < len([x for x in firsts if x])
    return [0, 1] if is_repeated and not block.is_numeric(1) else []


def _depots(blocks: Sequence[_Block], lanes: Sequence[_Block]) -> set[str]:
    """The names that routes lead into and out of, in lists or in the matrices of two stages."""
    if lanes:
        tails, heads = ([x.folded(_lane_ends(x)[k]) for x in lanes] for k in (0, 1))
        return set().union(*tails) & set().union(*heads)
    matrices = [(x.folded(0), {*map(fold, x.headers[1:])}) for x in blocks if not x.is_turned]
    stages = [(rows, columns) for rows, columns in matrices if not rows & columns]
    return {x for rows, _ in stages for _, columns in stages for x in rows & columns}


def _lift(
    block: _Block,
    blocks: Sequence[_Block],
    lanes: Sequence[_Block],
    request: Request,
    *,
    has_prices: bool = False,
) -> _Lifted | None:
    if block in lanes or (lanes and block.is_turned):
        return None
    columns = _ends(len(block.headers))[1:].tolist()
    headers = [block.headers[k] for k in columns]
    role = next((x for x, grid in request.tables.items() if grid is block.sheet), "")
    title = f"{role} {block.headers[0] if not block.is_turned else ''}"
    says = [
        block.has(own) or words.mentions(title, own) or words.mentions(title, end)
        for own, end in (("supply", "source"), ("demand", "destination"))
    ]
    says[0] |= words.mentions(title, "site")
    on = [side for side, is_said in zip((SOURCES, DESTINATIONS), says) if is_said or not any(says)]
    found = {columns[k]: x for k, x in meanings(headers, on).items()}
    for side in on if has_prices else ():
        found |= price_columns(block.headers[:_REACH], side, is_shared=len(on) > 1)
    found = {k: x for k, x in found.items() if _has_figures(block, k, x)}
    limits = [k for k in columns if k not in found and _is_limit(block.headers[k])]
    is_at_depots = False
    if limits and not (role or block.is_turned) and _has_other_supply(block, blocks, lanes):
        depots = _depots(blocks, lanes)
        listed = (block.folded(k) - {"total"} for k in range(min(len(block.headers), 3)))
        # A table that also lists the plants has their supply.
        starts = {x for one in lanes for x in one.folded(_lane_ends(one)[0])} - depots
        is_at_depots = any(x & depots and not x & starts and (lanes or x <= depots) for x in listed)
        groups = corner_groups({k: words.split(block.headers[k]) for k in limits})
        if is_at_depots := is_at_depots and len(groups) == 1:
            for tag, k in zip("1234", groups[0]):
                tags = ["low", "high"][int(tag) - 1] if len(groups[0]) == 2 else tag
                found[k] = Meaning(FIGURES["throughput"], [tags] * (len(groups[0]) > 1))
    if not found:
        return None
    has_quantity = bool(role) or any(block.has(x, list(found)) for x in ("supply", "demand"))
    if not (has_quantity or _has_other_supply(block, blocks, lanes)):
        # With no other supply, what a site can handle is what it can send.
        has_quantity = any(x.figure.name == "throughput" for x in found.values())
        found = {k: x for k, x in found.items() if x.figure.name != "throughput"}
    rest = [k for k in range(1, len(block.headers)) if k not in found and block.is_numeric(k)]
    if lanes:
        has_quantity |= any(words.is_filler(block.headers[k], "quantity", "limit") for k in rest)
        has_quantity |= any(x.figure.name.startswith("minimum") for x in found.values()) and bool(
            rest
        )
        return None if has_quantity else _Lifted(block, found, is_whole=True)
    return _Lifted(block, found, is_whole=not (rest or has_quantity))


def _is_limit(header: str) -> bool:
    figure = figure_of(split_corner(header)[0] or header, at_depots=True)
    return bool(figure and figure.name == "throughput")


def _has_other_supply(block: _Block, blocks: Sequence[_Block], lanes: Sequence[_Block]) -> bool:
    others = (x for x in blocks if x.block is not block.block and x not in lanes)
    return any(x.has("supply") or words.names(x.sheet.title or "", "supply") for x in others)


def _has_figures(block: _Block, k: int, meaning: Meaning) -> bool:
    """A caption such as `Fixed costs` may stand over a column of names, or over nothing."""
    return meaning.figure.is_flag or block.is_numeric(k) or not block.grid.ids[:, k].any()


def _max_open(sheet: Grid) -> Iterator[tuple[Grid, int, list[int]]]:
    """A label and a number that stand alone on a line, as on a sheet of settings."""
    rows = _ends(len(sheet.ids))
    for i in rows[np.isin(np.count_nonzero(sheet.ids[rows], axis=1), (2, 3))].tolist():
        label, value, *rest = np.flatnonzero(sheet.ids[i]).tolist()
        is_pair = is_number(sheet.kinds(sheet.ids[i, value]))
        is_pair &= all(sheet.kinds(sheet.ids[i, rest]) == TEXT)
        if is_pair and is_max_open(sheet.texts(sheet.ids[i, label])[0]):
            yield sheet, i, [label, *rest, value]


def _with_max_open(problem: Problem, sheet: Grid, i: int, j: int) -> Problem:
    text = sheet.texts(sheet.ids[i, j])[0]
    if not text.isdecimal() or problem.max_open not in (None, int(text)):
        cause = "is given twice" if text.isdecimal() else "must be a whole number"
        raise InputError(f"{sheet.place(i, j)}: the most sites that may open {cause}")
    changed = _changed(problem, {"max_open": int(text)})
    return with_account(changed, f"The most sites that may open: {sheet.place(i, j)}.")


def _without(sheet: Grid, taken: Sequence[Any]) -> Grid:
    if not taken:
        return sheet
    is_taken = np.isin(sheet.ids, np.concatenate([np.ravel(x) for x in taken]))
    ids = np.where(is_taken, 0, sheet.ids).astype(np.uintp)
    return replace(sheet, ids=ids).take(ids.any(axis=1), ids.any(axis=0))


def _changed(problem: Problem, figures: dict[str, Any]) -> Problem:
    changed = with_notes(replace(problem, **figures), *problem.notes)
    return with_account(changed, *problem.provenance)


def _given(
    problem: Problem, lifted: _Lifted, options: Options, headers: Sequence[str], *, is_used: bool
) -> tuple[Problem, bool]:
    """The problem with the figures of one table, and whether they are about its places at all."""
    table, sides = lifted.table, (problem.sources, problem.destinations)
    known = {fold(x) for side in sides for x in side}
    free = [k for k in range(min(len(table.headers), _REACH)) if k not in lifted.found]
    key = max(free, key=lambda k: len(table.folded(k) & known) * (not k or not table.is_numeric(k)))
    if not (table.folded(key) & known or is_used):
        return problem, False
    fields = {k: replace(x, keys=[key]) for k, x in fields_of(table, lifted.found, options).items()}
    values, figures = read_fields(list(fields.values()), options), dict[str, Any]()
    codes, names = table.names(key)
    notes, rows = [], {}
    for name, field in list(fields.items()):
        figure, given = FIGURES[name], values[field]
        if name == "max_open":
            figures |= with_defaults({name: given})
            continue
        places = np.array(positions(names, sides[figure.on], loosely=True))[codes]
        # A tableau's margins cross the column.
        is_given = ~np.isnan(given[:, 0]) & [not _is_margin(names[x]) for x in codes]
        if not hasattr(problem, name) or (places[is_given] < 0).all():
            del fields[name]
            continue
        for i in np.flatnonzero(is_given & (places < 0))[:1]:
            noun = ("source", "destination")[figure.on]
            raise InputError(f"{field.place(int(i))}: no route has a {noun} of this name")
        rows[name], spread = np.full(len(sides[figure.on]), -1), _so_far(problem, name)
        for i in np.flatnonzero(is_given).tolist():
            if not np.isnan(spread[places[i], 0]):
                raise InputError(f"{field.place(i)}: its {figure.title.lower()} is given twice")
            spread[places[i]], rows[name][places[i]] = given[i], i
        figures |= with_defaults({name: spread})
    taken = {key, *(k for x in fields.values() for k in x.columns)}
    for k in (k for k in lifted.found if k not in taken and table.grid.ids[:, k].any()):
        figure = figure_of(table.headers[k], at_sites=True) or lifted.found[k].figure
        notes.append(note(f"{table.name}: the column '{shown(table.headers[k])}'", figure))
    if lifted.is_whole or not is_used:
        rest = [(k, x) for k, x in enumerate(table.headers) if k not in {*taken, *lifted.found}]
        kinds = [(x, restriction(x, table.entries(k), at_sites=True)) for k, x in rest if x]
        notes += unused_names(table.name, "column", kinds)
    try:
        problem = _changed(problem, figures)
    except CellError as error:
        if error.array not in rows or not error.index:
            raise
        place = fields[error.array].place(int(rows[error.array][error.index[0]]))
        raise InputError(f"{place}: {error.cause}") from None
    own = [(name, x.header) for name, x in fields.items()]
    notes += price_unit_notes(table.name, own + list(_usual(headers)))
    said = [f"{FIGURES[k].title}: {table.name}, '{shown(x)}'." for k, x in own if k in figures]
    return with_account(with_notes(problem, *notes), *said), True


def _is_margin(name: object) -> bool:
    return words.mentions(str(name), "total") or words.names(str(name), "supply", "demand")


def _so_far(problem: Problem, name: str) -> Any:
    """Four corners for each place, with NaN where another table has not given it a value."""
    table, figure = table_of(problem), FIGURES[name]
    values = np.array(corners(table.values(name), 1), float)
    values[(values == figure.default).all(axis=1)] = np.nan
    return values


def _usual(headers: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The headers of the costs and the quantities, whose units the lifted figures must share."""
    for header in (x for x in headers if not figure_of(x)):
        roles = (x for x in ("cost", "supply", "demand") if words.mentions(header, x))
        if role := next(roles, None):
            yield "costs" if role == "cost" else role, header
