"""The cells of a plan: a list of routes, or a tableau, under the names of a known problem."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...._arguments.options import Corners
from ...._arguments.values import Floats
from ....display.names import labels
from ....errors import InputError
from ....evaluation.entries import UNKNOWN, Entries, unknown_note
from ....evaluation.forms import OUR_COLUMNS, balanced_shape, with_texts
from ....problem import Problem, table_of
from ..cells.grid import CLOSED, EMPTY, TEXT, Grid, shown
from ..cells.labels import to_name
from ..cells.notation import Block, read_values
from ..options import Options
from ..unused import unused_names, unused_row
from ..vocabulary import words
from ..vocabulary.words import fold

_HEADER_REACH = 20
_ENDS = "source", "destination"
# Of the marks that close a route, those that in a plan say that nothing goes.
_NOTHING = re.compile("[-–—−.xX×]+|closed")


class _Names:
    """One side's lines, by their names as they may stand in a cell."""

    def __init__(self, problem: Problem, side: int) -> None:
        self.noun = table_of(problem).nouns[side]
        names = [str(x) for x in (problem.sources, problem.destinations)[side]]
        printed = labels(problem)[side]
        # Each name that was asked for in vain, with the first cell that has it.
        self.unknown: dict[str, tuple[int, int]] = {}
        self._spellings = [_unique(x) for x in (names, printed, [*map(fold, printed)])]

    def find(self, text: str) -> int | None:
        exact, printed, folded = self._spellings
        name = str(to_name(text))
        found = exact.get(text), exact.get(name), printed.get(name), folded.get(fold(name))
        return next((k for k in found if k is not None), None)


def _unique(names: Sequence[str]) -> dict[str, int | None]:
    """The place of each name, or None where two lines share it."""
    places: dict[str, int | None] = {}
    for k, name in enumerate(names):
        places[name] = None if name in places else k
    return places


class PlanTable:
    """Every cell is a name, a quantity, or is passed over with a note, or else is refused."""

    def __init__(self, grid: Grid, problem: Problem, options: Options, notes: list[str]) -> None:
        self.grid, self.problem, self.options, self.notes = grid, problem, options, notes
        self.names = _Names(problem, 0), _Names(problem, 1)

    def row(self, i: int) -> list[str]:
        return self.grid.texts(self.grid.ids[i])

    def entries(self, ranking: str | Corners) -> Entries:
        """Names that the problem lacks get a note, unless it has none of those on their side."""
        found = self.in_any_layout(balanced_shape(table_of(self.problem), ranking))
        for names, lines in zip(self.names, (found.rows, found.columns)):
            for text, cell in names.unknown.items() if (lines == UNKNOWN).all() else ():
                cause = f"the problem has no {names.noun} '{shown(text)}'"
                raise InputError(f"{self.grid.place(*cell)}: {cause}")
            self.notes += [unknown_note(names.noun, names.unknown)] * bool(names.unknown)
        return found

    def in_any_layout(self, with_dummy: tuple[int, int]) -> Entries:
        grid, (height, width) = self.grid, self.grid.ids.shape
        if not grid.ids.size:
            raise InputError(f"{grid.name} is empty")
        tops = range(min(height, _HEADER_REACH))
        for top in tops:
            if columns := self.route_columns(top):
                return self.route_list(top + 1, columns)
        is_bare = (grid.kinds(grid.ids) < TEXT).all()
        if is_bare and (height, width) == self.problem.shape:
            return self.matrix()
        if (height - 1, width) == self.problem.shape and self.is_headed_by_destinations():
            across = self.lines(1, {j: (0, j) for j in range(width)})
            return self.cells({i + 1: i for i in range(height - 1)}, across)
        if width == 3 and self.starts_with_a_route():
            return self.route_list(0, [0, 1, 2])
        # A tableau whose names are numbers has an empty corner.
        is_named = not grid.ids[0, 0] and self.count_names(0)
        if is_bare and (height, width) == with_dummy and not is_named:
            return self.matrix()
        for top in tops:
            if counts := self.count_names(top):
                return self.tableau(top, is_turned=counts[0] > counts[1])
        m, n = self.problem.shape
        raise InputError(
            f"{grid.name} is no plan for this problem: it needs the columns source, destination "
            f"and quantity, a tableau with the problem's names, or {m} rows of {n} numbers"
        )

    def matrix(self) -> Entries:
        down, across = (dict(enumerate(range(count))) for count in self.grid.ids.shape)
        return self.cells(down, across)

    def route_columns(self, top: int) -> list[int] | None:
        """Those of the source, the destination and the quantity, if this row heads them."""
        headers = self.row(top)

        def column(what: str, *roles: str) -> int | None:
            found = [j for j, x in enumerate(headers) if fold(x) == what]
            found = found or [j for j, x in enumerate(headers) if words.names(x, *roles)]
            if len(found) > 1:
                both = " and ".join(f"'{shown(headers[j])}'" for j in found[:2])
                raise InputError(f"{self.grid.place(top, None)}: both {both} may be the {what}")
            return found[0] if found else None

        if not all(any(words.names(x, role) for x in headers) for role in _ENDS):
            return None
        found = [*(column(x, x) for x in _ENDS), column("quantity", "quantity", "plan")]
        rest = [j for j in range(len(headers)) if j not in found]
        if found[2] is None and len(rest) == 1 and not words.mentions(headers[rest[0]], "cost"):
            found[2] = rest[0]
            if not words.is_filler(header := headers[rest[0]]):
                self.notes.append(
                    f"{self.grid.name}: '{shown(header)}' was taken for the quantity."
                )
        if found[2] is None:
            raise InputError(f"{self.grid.place(top, None)}: no column is headed quantity")
        return [j for j in found if j is not None]

    def is_headed_by_destinations(self) -> bool:
        return all(self.names[1].find(text) is not None for text in self.row(0))

    def starts_with_a_route(self) -> bool:
        """Without a header. The corner of a tableau is no source."""
        (first, second, third), (sources, destinations) = self.row(0), self.names
        # Its source may have closed, but a tableau may have numbers for names.
        is_named = sources.find(first) is not None or (
            bool(first)
            and destinations.find(second) is not None
            and destinations.find(third) is None
        )
        return is_named and bool(self.grid.kinds(self.grid.ids[0, 2]) < TEXT)

    def route_list(self, first: int, columns: list[int]) -> Entries:
        grid = self.grid
        headers = self.row(first - 1) if first else [""] * 3
        self.pass_over(range(first - 1))
        table = table_of(self.problem)
        named = {fold(x): j for j, x in enumerate(headers) if fold(x) in table.text_columns}
        used = {*columns, *named.values()}
        others = [x for j, x in enumerate(headers) if j not in used and x not in OUR_COLUMNS]
        self.notes += unused_names(grid.name, "column", [(x, None) for x in others])
        rows, ends = [], []
        for i in range(first, len(grid.ids)):
            texts = grid.texts(grid.ids[i, columns[:2]])
            if not all(texts) and (not grid.ids[i, columns[2]] or _is_margin("".join(texts))):
                self.pass_over([i])
                continue
            rows.append(i)
            ends.append([self.index(side, i, columns[side]) for side in (0, 1)])
        amounts = self.amounts(rows, columns[2:])
        indices = np.reshape(ends, (-1, 2))
        entries = Entries.of(indices[:, 0], indices[:, 1], amounts, self.routes(rows, headers))
        cells = {key: [*map(to_name, grid.texts(grid.ids[rows, j]))] for key, j in named.items()}
        return with_texts(table, entries, cells)

    def routes(self, rows: list[int], headers: list[str]) -> list[int] | None:
        """Our column that tells parallel routes apart."""
        if "route" not in headers:
            return None
        texts = self.grid.texts(self.grid.ids[rows, headers.index("route")])
        return [int(x) if x.isdecimal() and len(x) < 10 else -1 for x in texts]

    def count_names(self, top: int) -> list[int] | None:
        """How many sources and how many destinations a row names, if it may head a tableau."""
        counts = [sum(x.find(text) is not None for text in self.row(top)[1:]) for x in self.names]
        return counts if any(counts) else None

    def tableau(self, top: int, *, is_turned: bool) -> Entries:
        height, width = self.grid.ids.shape
        self.pass_over(range(top))
        down = self.lines(int(is_turned), {i: (i, 0) for i in range(top + 1, height)})
        across = self.lines(int(not is_turned), {j: (top, j) for j in range(1, width)})
        found = self.cells(down, across)
        return found._replace(rows=found.columns, columns=found.rows) if is_turned else found

    def lines(self, side: int, places: dict[int, tuple[int, int]]) -> dict[int, int]:
        """The problem's line for each row or column, by the cell that labels it."""
        found: dict[int, int] = {}
        seen = set()
        for k, (i, j) in places.items():
            (text,) = self.grid.texts(self.grid.ids[i, j])
            if self.names[side].find(text) is None and _is_margin(text) and not _is_dummy(text):
                self.notes.append(
                    f"{self.grid.place(i, j)}: the line '{shown(text)}' was not used."
                )
                continue
            found[k] = self.index(side, i, j)
            if found[k] in seen and found[k] != UNKNOWN and not _is_dummy(text):
                raise InputError(f"{self.grid.place(i, j)}: '{shown(text)}' is named twice")
            seen.add(found[k])
        return found

    def cells(self, down: dict[int, int], across: dict[int, int]) -> Entries:
        rows, columns = np.meshgrid([*down.values()], [*across.values()], indexing="ij")
        return Entries.of(rows.ravel(), columns.ravel(), self.amounts([*down], [*across]))

    def index(self, side: int, i: int, j: int) -> int:
        (text,), names = self.grid.texts(self.grid.ids[i, j]), self.names[side]
        if (found := names.find(text)) is None:
            if _is_dummy(text):
                return self.problem.shape[side]
            if not text:
                raise InputError(f"{self.grid.place(i, j)}: a name is missing")
            names.unknown.setdefault(text, (i, j))
            return UNKNOWN
        return found

    def amounts(self, rows: list[int], columns: list[int]) -> Floats:
        """The corners of some cells, row by row. A blank or a dash ships nothing."""
        grid = self.grid
        ids = grid.ids[np.ix_(rows, columns)].ravel()
        width = len(columns)
        block = Block(grid, ids, lambda k: grid.place(rows[k // width], columns[k % width]))
        try:
            (values,) = read_values([block], Options())
        except InputError:
            (values,) = read_values([block], self.options)
        kinds = grid.kinds(ids)
        values[(kinds == EMPTY) | (kinds == CLOSED)] = 0
        is_faulty = (values[:, 0] < 0) & (values[:, 3] <= 0) | (np.diff(values) < 0).any(1)
        is_faulty[kinds == CLOSED] = [
            not _NOTHING.fullmatch(x) for x in grid.texts(ids[kinds == CLOSED])
        ]
        for k in np.flatnonzero(is_faulty)[:1].tolist():
            raise InputError(f"{block.place(k)}: '{shown(block.text(k))}' cannot be a quantity")
        return values

    def pass_over(self, rows: Sequence[int]) -> None:
        self.notes += [note for i in rows for note in unused_row(self.grid, i)]


def _is_margin(label: str) -> bool:
    """Whether a line holds totals, quantities or the dummy's share, and so no shipments."""
    return words.names(label, "supply", "demand") or words.names_sum(label) or _is_dummy(label)


def _is_dummy(label: str) -> bool:
    return "dummy" in fold(label)
