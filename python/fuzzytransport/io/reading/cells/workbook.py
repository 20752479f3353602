"""The sheets of a workbook as grids, whether it is .xlsx, .ods or .xls."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np

from .... import _core
from ....errors import InputError
from ... import limits
from ..vocabulary import words
from .grid import Grid, packed, shown
from .spans import for_this_attempt, without_units
from .spreadsheets.stored import Book, DefinedName, Place, Sheet, hidden_notes

_COVERED = "a value that a merged cell hides; unmerge the cells"
_ZIP, _OLD_OFFICE = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((*_ZIP, _OLD_OFFICE))


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._grids: dict[str, Grid] = {}
        self._formulas: dict[str, Mapping[Place, str]] = {}
        self._hidden: dict[str, list[str]] = {}
        self._used: set[str] = set()
        with self._reading():
            self._book = _open(data, name)
        self.titles = list(self._book.is_visible)
        self.visible = [title for title in self.titles if self._book.is_visible[title]]

    def find(self, title: object) -> str | None:
        """The sheet of this name, in any letter case."""
        wanted = title.strip().casefold() if isinstance(title, str) else None
        return next((x for x in self.titles if x.strip().casefold() == wanted), None)

    def titled(self, role: str) -> str | None:
        """The only sheet whose name says that it is the supply, or the demand."""
        found = [title for title in self.visible if words.names(title, role)]
        return found[0] if len(found) == 1 else None

    def grid(self, title: str) -> Grid:
        """A sheet, which from now on counts as used."""
        self._used.add(title)
        return self.peek(title)

    def peek(self, title: str) -> Grid:
        """A sheet, without counting it as used."""
        if title not in self._grids:
            with self._reading():
                sheet = self._book.sheet(title)
            name = f"{self.name}, sheet {shown(title)}" if len(self.titles) > 1 else self.name
            self._grids[title] = replace(_as_grid(sheet, name), title=title)
            self._formulas[title] = sheet.formulas
            self._hidden[title] = hidden_notes(sheet, self._grids[title])
        return self._grids[title]

    def formulas(self, title: str) -> Mapping[Place, str]:
        """Such as `=SUM(B3:D3)`, by the row and the column in the file. An .xls gives none."""
        self.peek(title)
        return self._formulas[title]

    def percentages(self, title: str) -> set[Place]:
        with self._reading():
            return self._book.percentages(title)

    @cached_property
    def defined_names(self) -> list[DefinedName]:
        with self._reading():
            return list(self._book.defined_names())

    def unused(self) -> dict[str, Grid | None]:
        """The sheets that hold something and were not used, each with its grid if it has one."""
        titles = [x for x in self.titles if x not in self._used and not self._is_empty(x)]
        return {x: self._grids.get(x) for x in titles}

    def hidden_notes(self) -> list[str]:
        """On the hidden lines of the sheets that were used."""
        return [note for x in self.titles if x in self._used for note in self._hidden[x]]

    def _is_empty(self, title: str) -> bool:
        try:
            return not (self.peek(title).ids.size or self.formulas(title))
        except InputError:
            # A sheet that is not needed is named, however large or damaged it is.
            return False

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, ImportError, MemoryError, KeyboardInterrupt, SystemExit):
            raise
        # A damaged file can raise nearly anything, and a panic in Rust is not an Exception.
        except BaseException as error:
            cause = f"is damaged, or is not a workbook ({shown(error)})"
            raise InputError(f"{self.name} {cause}") from None


def _open(data: bytes, name: str) -> Book:
    if data.startswith(_OLD_OFFICE):
        from .spreadsheets.xls import Xls

        return Xls(data, name)
    from .spreadsheets.archive import Archive
    from .spreadsheets.ods import Ods
    from .spreadsheets.xlsx import Xlsx

    archive = Archive(data, name)
    return Ods(archive) if "content.xml" in archive or "mimetype" in archive else Xlsx(archive)


def _as_grid(sheet: Sheet, name: str) -> Grid:
    texts = [
        repr(x).removesuffix(".0")
        if type(x) is float
        else x
        if type(x) is str
        else str(x).removesuffix(" 00:00:00")
        for x in sheet.values
    ]
    # A workbook stores a text once, however many cells show it.
    if sum(map(len, texts)) > limits.SHEET_TEXT:
        raise limits.too_large(name, limits.SHEET_TEXT, "characters")
    texts, is_number = without_units(texts), [type(x) is float for x in sheet.values]
    places = [np.array(x, np.intp) for x in (sheet.rows, sheet.columns)]
    if more := sheet.numbers:
        texts, is_number = texts + more.texts, is_number + [True] * len(more.texts)
        places = [np.concatenate(x) for x in zip(places, (more.rows, more.columns))]
    cells, ids = _core.Cells.of(texts, is_number)
    rectangle = packed(name, ids, *places)
    grid = for_this_attempt(Grid(name, cells, *rectangle, merges=sheet.merges))
    faults = {int(ids[k]): x for k, x in sheet.faults.items() if ids[k]}
    return replace(grid, faults=dict.fromkeys(_covered(grid), _COVERED) | faults)


def _covered(grid: Grid) -> Iterator[int]:
    """The cells under a merged one that hold something other than what it shows."""
    count = 0
    for area in map(grid.ids.__getitem__, grid.merged_areas()):
        limits.check_cells(grid.name, count := count + area.size)
        ids = area[area > 0]
        texts = grid.texts(ids)
        yield from (cell for cell, text in zip(ids.tolist(), texts) if text != texts[0])
