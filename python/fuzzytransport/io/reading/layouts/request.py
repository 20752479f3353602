"""What there is to read: the grids of a file, any files beside it, and the options."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

from ....errors import InputError
from ....problem import Problem
from ..cells.grid import Grid, shown
from ..cells.references import Reference
from ..cells.workbook import Workbook
from ..options import Options

# A problem, and the sheets that it was read from.
Found: TypeAlias = tuple[Problem, list[Grid]]
_T = TypeVar("_T")


@dataclass(frozen=True)
class Request:
    name: str
    options: Options
    # The sheets that may hold the problem, or the one grid of a text.
    grids: Sequence[Grid]
    book: Workbook | None = None
    # The files or sheets that were named for the supply and the demand.
    tables: Mapping[str, Grid] = field(default_factory=dict)
    # The ranges that were named for each role, one for each corner.
    ranges: Mapping[str, Sequence[Reference]] = field(default_factory=dict)
    # Beside each result is its grid, whose id is then not used again.
    _found: dict[tuple[object, int], tuple[Grid, Any]] = field(default_factory=dict)

    def once(self, find: Callable[[Grid], _T], grid: Grid) -> _T:
        """What `find` gives for a sheet. Each sheet may search all the others, so it is kept."""
        if (key := (find, id(grid))) not in self._found:
            self._found[key] = grid, find(grid)
        found: _T = self._found[key][1]
        return found

    def sheet(self, title: str) -> Grid:
        if self.book is None:
            raise InputError(f"{self.name} is not a workbook, so it has no sheet {title!r}")
        if (found := self.book.find(title)) is None:
            known = ", ".join(map(shown, self.book.titles))
            raise InputError(f"{self.name} has no sheet {title!r}; it has {known}")
        return next((x for x in self.grids if x.title == found), None) or self.book.peek(found)
