"""From grids to a problem: which sheets hold it, and in which layout."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....errors import InputError
from ....problem import Problem, with_notes
from ..cells.grid import TEXT, Grid, is_number, shown
from ..options import NO_MEASURES
from ..survey.blocks import cut, find_figures, gaps
from ..survey.parts import Survey
from ..survey.surroundings import trim
from ..unhonoured import check_undivided, figure_of, is_lump_sum
from ..vocabulary import corners, words
from ..vocabulary.headers import limit_words
from ..vocabulary.measures import heading
from . import cell_ranges, corner_sheets, plain_numbers, route_blocks, sections, tableau
from .request import Found, Request
from .solver.model import find_model
from .solver.reader import read_model
from .verdict import Attempt, attempt, decide, sheets_of, summary

# The sheets that Solver adds to a workbook, such as `Answer Report 1`.
_REPORT = re.compile(
    r"(.*(report|bericht)|(rapport|informe|relat.rio|отч.т) .*) ?\d+", re.IGNORECASE
)
_SAMPLE = 100


def read_grids(request: Request) -> Found:
    if request.ranges:
        problem, sheets = _settled(
            [attempt(partial(cell_ranges.readings, request), request)], request
        )
        models = filter(None, (find_model(request, x) for x in sheets))
        return with_notes(problem, *(x.unused_note for x in models)), sheets
    try:
        return _read_unaided(request)
    except InputError as error:
        # Margins for several weeks or products fit no layout, and each would blame something else.
        for grid in (*request.grids, *request.tables.values()):
            ids = grid.ids[:_SAMPLE, :_SAMPLE]
            texts = grid.texts(ids[grid.kinds(ids) == TEXT])
            for role in ("supply", "demand") * (not str(error).endswith("in Python)")):
                if grid.name in str(error) or f"no {role}" in str(error):
                    check_undivided(grid.name, (x for x in texts if words.mentions(x, role)))
        raise


def _read_unaided(request: Request) -> Found:
    if request.options.sheet is not None:
        sheet, named = (
            request.sheet(request.options.sheet),
            [*request.options.measures, NO_MEASURES],
        )
        if more := [x for x in request.grids if x is not sheet and heading(x.title or "", named)]:
            return _settled([_in_sections(request, _surveyed(request, [sheet, *more]))], request)
        return _read_sheet(request, sheet)
    sheets = [
        x
        for x in request.grids
        if not (_REPORT.fullmatch(x.title or "") or is_lump_sum(x.title or ""))
    ] or request.grids
    if any(is_lump_sum(x.title or "") for x in request.grids if x not in sheets):
        # Such a sheet lists what the sites cost, or else has a fixed cost for each route.
        found = _in_sections(request, _surveyed(request, request.grids))
        if any("fixed_cost" in x.reading.limits for x in found.fits):
            return decide(found.fits, request)
    if len(sheets) == 1:
        return _read_sheet(request, sheets[0])
    request = replace(request, grids=sheets)
    modelled = [x for x in sheets if (model := find_model(request, x)) and model.is_of_routes]
    if len(modelled) == 1:
        # Its formulas say which other sheets belong to it.
        return _read_sheet(request, modelled[0])
    titles = [x.title or "" for x in sheets]
    has_measure = any(heading(x, request.options.measures) for x in titles)
    if has_measure or any(limit_words(x) and corners.rank(x) is None for x in titles):
        # A sheet called `Capacity` lists the supply, or else has a limit for each route.
        found = _in_sections(request, _surveyed(request, sheets))
        if any(x.reading.limits for x in found.fits) or (has_measure and found.is_worded):
            return _settled([found], request)
    rest = [x for x in sheets if not words.names(x.title or "", "supply", "demand")] or sheets
    tables = _with_figures(rest)
    if len(tables) == 1:
        return _read_sheet(request, tables[0])
    return _read_book(request, tables)


def main_table(name: str, grids: Sequence[Grid], role: str) -> str:
    """The title of the only sheet with figures, in a workbook of the supply or the demand."""
    tables = _with_figures(grids)
    if len(tables) > 1:
        titles = ", ".join(shown(x.title) for x in tables)
        raise InputError(f"{name} has tables on several sheets ({titles}); call one {role.title()}")
    return tables[0].title or ""


def _with_figures(grids: Sequence[Grid]) -> list[Grid]:
    """The sheets with enough numbers for a table, or else the one with the most."""
    return [x for x in grids if _count_numbers(x) > 2] or [max(grids, key=_count_numbers)]


def _count_numbers(grid: Grid) -> int:
    return int(is_number(grid.kinds(grid.ids[:_SAMPLE, :_SAMPLE])).sum())


def _settled(attempts: Sequence[Attempt], request: Request) -> Found:
    """The attempts come in the order in which their faults are likely to be the true cause."""
    fits = [x for found in attempts for x in found.fits]
    if not any(x.reading.is_worded for x in fits) and any(x.is_worded for x in attempts):
        fits = []
    if not fits:
        raise next(x.fault for x in attempts if x.fault)
    return decide(fits, request)


def _read_sheet(request: Request, grid: Grid) -> Found:
    """As Solver's model says, if the sheet has one and no option says otherwise."""
    if not (model := find_model(request, grid)):
        return _read_layout(request, grid)
    options = request.options
    is_overruled = options.layout or options.labels or options.columns
    if model.is_stale or is_overruled or request.tables:
        model.pass_over()
        options = replace(options, maximize=model.maximize or options.maximize)
        problem, sheets = _read_layout(replace(request, options=options), grid)
    else:
        problem, sheets = read_model(model, partial(_read_layout, request))
    return with_notes(problem, *model.notes), sheets


def _read_layout(request: Request, grid: Grid) -> Found:
    options = request.options
    is_tableau = bool(options.layout and not options.says_routes) or options.labels is not None
    is_list = options.says_routes or bool(options.columns)
    if is_tableau and (is_list or request.tables):
        raise InputError("the options are partly for a tableau and partly for a route list")
    if is_tableau:
        return _settled([attempt(partial(tableau.readings, request, grid), request)], request)
    routes = route_blocks.find_routes(grid)
    if not (routes or is_list or request.tables):
        return _settled(_tried(request, grid), request)
    try:
        return route_blocks.read_route_list(request, grid, routes or trim(grid))
    except InputError as error:
        if is_list or (routes and route_blocks.has_full_header(routes.grid)):
            raise
        return _after_all(request, grid, error, is_list=bool(routes))


def _after_all(request: Request, grid: Grid, fault: InputError, *, is_list: bool) -> Found:
    """What does not read as a list of routes may be a matrix with captions beside its names."""
    survey = _surveyed(request, [grid])
    found = _in_sections(request, survey)
    found.fits = [x for x in found.fits if not is_list or min(x.problem.shape) > 1]
    has_matrix = any(min(x.area.shape) > 1 for x in survey.matrices)
    is_listed = is_list or any(x.ids.shape[1] > 1 < len(x.ids) for x in request.tables.values())
    has_names = any(all(x.labels) for x in survey.matrices if min(x.area.shape) > 1)
    is_matrix = has_matrix and (not is_listed or (has_names and (survey.signs or not is_list)))
    attempts = [found, Attempt([], fault)]
    return _settled(attempts if is_matrix or found.is_worded else attempts[::-1], request)


def _tried(request: Request, grid: Grid) -> list[Attempt]:
    """What each layout makes of one sheet."""
    whole = attempt(partial(tableau.readings, request, grid), request)
    if any(x.reading.is_worded for x in whole.fits):
        # Every line has a place between two named margins, so no other layout can fit as well.
        return [whole]
    numbers = attempt(partial(plain_numbers.readings, request, grid), request)
    if whole.fits and not (gaps(grid.rows).any() or gaps(grid.columns).any()):
        # It is all one block, so there are no sections.
        return [whole, numbers]
    survey = _surveyed(request, [grid])
    if sections.is_recognised(survey, request.options.needs_quantities):
        return [_in_sections(request, survey), replace(whole, is_worded=False), numbers]
    if whole.fits or numbers.fits:
        return [whole, numbers]
    # Other figures round a tableau leave it whole, as a block.
    block = _in_sections(request, survey)
    block.fits = [x for x in block.fits if sections.is_whole_block(x.reading, survey)]
    if block.fits:
        return [block]
    return [numbers, whole] if numbers.fault else [whole]


def _surveyed(request: Request, grids: Sequence[Grid]) -> Survey:
    """The parts of some sheets, with the lists of quantities that are given or stand elsewhere."""
    survey = _filled(Survey(), request, grids)
    sizes = sorted(n for _, n in {(x.role, len(x.area)) for x in survey.lines if x.role})
    if any(sorted(x.shape) == sizes for x in survey.notched):
        # The quantities are as long as the whole block, so its last cost is merely empty.
        return _filled(Survey(whole=sizes), request, grids)
    return survey


def _survey_of(grid: Grid) -> Survey:
    return Survey().add(grid)


def _filled(survey: Survey, request: Request, grids: Sequence[Grid]) -> Survey:
    lists = {role: Survey().add(table, role) for role, table in request.tables.items()}
    labels = (line.labels[0] for listed in lists.values() for line in listed.lines)
    numbers = {name for x in labels if x for name in x.texts if name.isdecimal()}
    for grid in grids:
        if survey.whole or numbers:
            survey.add(grid, "", numbers)
        else:
            survey.extend(request.once(_survey_of, grid))
    for role, listed in lists.items():
        survey.labels |= listed.labels
        survey.lines = [x for x in survey.lines if x.role != role]
        survey.lines += [x for x in listed.lines if x.role == role]
    lacking = {"supply", "demand"} - {x.role for x in survey.lines} - set(request.tables)
    for grid in request.grids if lacking and not survey.signs else ():
        if not any(grid is x for x in grids):
            other = request.once(_survey_of, grid)
            survey.lines += [
                x
                for x in other.lines
                if x.role in lacking and (not x.is_margin or words.names(grid.title or "", x.role))
            ]
            survey.labels |= other.labels
    return survey


def _in_sections(request: Request, survey: Survey) -> Attempt:
    return attempt(partial(sections.readings, request, survey), request)


def _read_book(request: Request, tables: Sequence[Grid]) -> Found:
    """Several sheets hold figures: parts of one problem, or problems of their own."""
    if cornered := corner_sheets.cornered(tables):
        return _read_corners(request, tables, cornered)
    found: dict[int, Found] = {}
    faults: dict[int, InputError] = {}
    for k, grid in enumerate(tables):
        try:
            found[k] = _read_sheet(request, grid)
        except InputError as error:
            faults[k] = error
    models = {k: x for k, grid in enumerate(tables) if (x := find_model(request, grid))}
    binding = [k for k, x in models.items() if x.is_of_routes]
    unrelated = {k for k, x in models.items() if x.plan and k not in binding}
    faults = {k: x for k, x in faults.items() if k not in unrelated} or ({} if found else faults)
    used = {id(x) for _, sheets in found.values() for x in sheets}
    first = next(iter(found.values()), None)
    if first and all(problem == first[0] for problem, _ in found.values()):
        others = (tables[k] for k in faults if id(tables[k]) not in used)
        if not any(_may_hold(x, first[0]) for x in others if not figure_of(x.title or "")):
            return first
    together = Attempt() if binding else _in_sections(request, _surveyed(request, tables))
    if len(together.fits) == 1:
        sheets = set(map(id, sheets_of(together.fits[0].reading, request)))
        if all(id(tables[k]) in sheets for k in found) and (len(sheets) > 1 or not found):
            return decide(together.fits, request)
    if not found:
        lists = [k for k in faults if route_blocks.find_routes(tables[k])]
        largest = max(binding or lists or faults, key=lambda k: _count_numbers(tables[k]))
        if lists or not together.fits:
            raise (
                faults[largest]
                if lists or not together.is_worded
                else together.fault or faults[largest]
            )
        return decide(together.fits, request)
    ways = " or ".join(
        f"--sheet {shlex.quote(shown(tables[k].title))} ({summary(x)})"
        for k, (x, _) in found.items()
    )
    raise InputError(
        f"{request.name} has tables on several sheets ({', '.join(shown(x.title) for x in tables)})"
        f"; choose one with {ways} (sheet= in Python)"
        + ", or name one that holds a measure with --measure" * bool(faults)
        + "".join(f". Not readable is {x}" for x in list(faults.values())[:1])
    )


def _may_hold(grid: Grid, problem: Problem) -> bool:
    """Whether a sheet that could not be read may be another version of the problem."""
    header = grid.texts(grid.ids[:_SAMPLE, :_SAMPLE])
    if all(any(words.names(x, role) for x in header) for role in ("supply", "demand")):
        return True
    shapes = (sorted(map(len, box)) for box in cut(grid, find_figures(grid)))
    short, long = sorted(problem.shape)
    return bool(route_blocks.find_routes(grid)) or any(a >= short and b >= long for a, b in shapes)


def _read_corners(request: Request, tables: Sequence[Grid], sheets: Sequence[Grid]) -> Found:
    are_lists = all(map(route_blocks.find_routes, sheets))
    together = Attempt() if are_lists else _in_sections(request, _surveyed(request, tables))
    if together.fits or together.is_worded:
        return _settled([together], request)
    try:
        apart = [_read_sheet(request, x) for x in sheets]
    except InputError as error:
        raise together.fault or error from None
    if problem := corner_sheets.stacked(request.name, sheets, [x for x, _ in apart]):
        return problem, [x for _, sheets in apart for x in sheets]
    raise together.fault or InputError(
        f"{request.name}: the sheets {', '.join(shown(x.title) for x in sheets)} are not the "
        "corners of one problem, with the same names and routes and one number in each cell"
    )
