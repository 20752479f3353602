"""Telling the kinds of file apart, and handing each to its reader."""

from __future__ import annotations

import os
from functools import partial

import numpy as np

from ..._data.figures import QUANTITIES
from ..._data.table import RouteTable
from ...errors import InputError
from ...problem import Problem, table_of, with_account, with_notes
from .cells.arrow import arrow_grid, is_arrow
from .cells.delimited import split_text
from .cells.grid import Grid, quoted, shown
from .cells.references import Reference, parse_references
from .cells.source import decode, load, loading_once
from .cells.spans import as_names_or_values
from .cells.typed_lines import with_tabs
from .cells.workbook import Workbook, is_workbook
from .formats.documents import read_document
from .layouts.choice import main_table
from .layouts.points.reader import read_points, with_rate_and_metric
from .layouts.request import Request
from .layouts.site_tables import read_with_sites
from .options import Options, Source, unused_options
from .saved_results import refuse_a_result
from .scenarios import SHEET_NOTE, scenario_sheet
from .template import explaining_gaps
from .trials import sparing_measures, with_tried_advice
from .unhonoured import checked
from .unused import announced, sheet_notes


def read_problem(
    source: Source, supply: Source | None, demand: Source | None, options: Options
) -> Problem:
    """Only a refusal makes a file be read more than once."""
    sides = {role: x for role, x in zip(QUANTITIES, (supply, demand)) if x is not None}

    def read(options: Options) -> Problem:
        return checked(as_names_or_values(partial(_read, name, data, sides, options)), options)

    with loading_once():
        name, data = load(source)
        with explaining_gaps(name, data, options):
            problem = with_tried_advice(partial(sparing_measures, read), options, len(data))
    if not options.needs_quantities:
        _check_assignment(name, table_of(problem))
    _check_measures(name, problem, options)
    return announced(problem)


def _check_measures(name: str, problem: Problem, options: Options) -> None:
    """Whatever the layout, a measure that was asked for must not be passed over."""
    known = [*(problem.measures or ())]
    for wanted in (x for x in options.measure_names if x not in known):
        others = f"it has {quoted(known)}, and " * bool(known)
        unused = "".join(f". {x.removesuffix('.')}" for x in problem.notes[:5] if "not used" in x)
        if any("Solver's model says" in x for x in problem.provenance):
            unused += ". Solver's model is read without measures; name the costs with --costs"
        raise InputError(
            f"{name} has no measure {wanted!r}; {others}a measure is a column in a list of routes, "
            f"or a further tableau with its name above it or on its sheet{unused}"
        )


def _check_assignment(name: str, table: RouteTable) -> None:
    if not table.is_plain:
        further = list(table.numbers) or ["depots or parallel routes"]
        raise InputError(
            f"{name}: an assignment has only costs, but this problem has {' and '.join(further)} "
            "too; use solve, with a supply and a demand of 1 for each line"
        )
    for role, names in zip(QUANTITIES, table.names):
        for k in np.nonzero(table.values(role) != 1)[0][:1]:
            raise InputError(
                f"{name}: every quantity of an assignment is 1, but the {role} of "
                f"{shown(names[k])} is not; solve it as a transportation problem"
            )


def _read(name: str, data: bytes | str, sides: dict[str, Source], options: Options) -> Problem:
    book = None
    # By content, since one workbook may be named for several of the tables.
    books: dict[bytes, Workbook] = {}
    if isinstance(data, bytes) and is_workbook(data):
        book = books[data] = Workbook(data, name)
        if not sides and options.costs is None:
            refuse_a_result(book, options.sheet)
        grids = []
    else:
        if options.sheet is not None:
            raise InputError(f"{name} is not a workbook, so it has no sheet {options.sheet!r}")
        text = "" if is_arrow(data) else decode(data, name, options.encoding)
        has_sides = bool(sides) or options.costs is not None
        if problem := read_document(text, name, options, has_sides=has_sides):
            problem = with_rate_and_metric(problem, name, options)
            return problem if problem.provenance else with_account(problem, f"Read from {name}.")
        grids = [arrow_grid(data, name) if is_arrow(data) else _split(text, name, options)]

    ranges = _ranges(sides, book, options)
    tables = {
        role: _quantities(x, role, books, book, options)
        for role, x in sides.items()
        if role not in ranges
    }
    scenarios = [book.grid(title)] if book and (title := scenario_sheet(book)) else []
    grids = _sheets(book, [*tables.values(), *scenarios], options) if book else grids
    request = Request(name, options, grids, book, tables, ranges)
    problem, used = read_points(request) or read_with_sites(request)
    for grid in used:
        if book and grid.title in book.titles and book.peek(grid.title).cells is grid.cells:
            book.grid(grid.title)
    if all(x.separator is None for x in [*grids, *tables.values()]):
        kind = "a workbook" if book else "Parquet or Arrow"
        with_notes(problem, *unused_options(options, ["delimiter", "encoding"], name, kind))
    with_notes(problem, *[SHEET_NOTE] * len(scenarios))
    return with_notes(problem, *(note for x in books.values() for note in sheet_notes(x, problem)))


def _split(text: str, name: str, options: Options) -> Grid:
    typed = None if options.separator else with_tabs(text)
    return split_text(typed or text, name, "\t" if typed else options.separator)


def _ranges(
    sides: dict[str, Source], book: Workbook | None, options: Options
) -> dict[str, list[Reference]]:
    """The roles that are given as cells. A file or a sheet that is called `B2` comes first."""
    found = {}
    if options.costs is not None:
        if not (references := parse_references(options.costs)):
            raise InputError(
                "costs must be a range of cells such as Rates!C4:F6, or one for each corner with "
                f"commas between them; got {options.costs!r}"
            )
        found["costs"] = references
    for role, given in sides.items():
        is_free = isinstance(given, str) and not (
            os.path.exists(given) or (book and book.find(given))
        )
        if is_free and (references := parse_references(str(given))):
            found[role] = references
    return found


def _sheets(book: Workbook, taken: list[Grid], options: Options) -> list[Grid]:
    """The sheets that show and hold something. One that is too large may be passed by name."""
    if not book.titles:
        raise InputError(f"{book.name} has no sheets")
    grids = []
    for title in book.visible or book.titles:
        try:
            grids.append(book.peek(title))
        except InputError:
            if options.sheet is None:
                raise
    free = [x for x in grids if not any(x is table for table in taken)] or grids
    return [x for x in free if x.ids.size] or free[:1]


def _quantities(
    source: Source, role: str, books: dict[bytes, Workbook], book: Workbook | None, options: Options
) -> Grid:
    """The table of the supply or the demand: a sheet beside the costs, or a file of its own."""
    if book and (title := book.find(source)):
        return book.grid(title)
    try:
        name, data = load(source)
    except InputError as error:
        if book is None:
            raise
        sheets = ", ".join(map(shown, book.titles))
        raise InputError(f"{error}; nor is it a sheet of {book.name} ({sheets})") from None
    if isinstance(data, bytes) and is_workbook(data):
        book = books[data] = books.get(data) or Workbook(data, name)
        return book.grid(
            book.titled(role) or main_table(book.name, _sheets(book, [], options), role)
        )
    if is_arrow(data):
        return arrow_grid(data, name)
    return split_text(decode(data, name, options.encoding), name, options.separator)
