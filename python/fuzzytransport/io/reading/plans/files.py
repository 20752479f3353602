"""A plan for a known problem, from a list of routes, a tableau, or a result that we wrote."""

from __future__ import annotations

import html
import re

from ...._arguments.options import Corners
from ....display.content.wording import NOTHING_SHIPPED
from ....display.names import printable
from ....display.text.grid import width
from ....errors import InputError
from ....evaluation.entries import Entries
from ....evaluation.plans import take_plan
from ....problem import Problem
from ..cells.arrow import arrow_grid, is_arrow
from ..cells.delimited import split_text
from ..cells.grid import Grid, shown
from ..cells.source import decode, load
from ..cells.workbook import Workbook, is_workbook
from ..formats.json.problem import parse_json
from ..options import Options, Source
from ..unused import sheet_notes
from ..vocabulary import words
from .table import PlanTable

# An HTML report rounds its figures, so it carries the plan as JSON in a `meta` of this name.
META = "fuzzytransport-plan"
_EMBEDDED = re.compile(f'<meta name="{META}" content="([^"]*)">')
_JSON_START = re.compile(r"\s*(\{\s*[\"}]|\[\s*[\[{\]])")
_DOCUMENT = re.compile(r"\s*<(!doctype|html)|(?s:.{0,4000}?)^(\\begin\{|\| ?:?-)", re.I | re.M)
_PRINTED = re.compile(r"^From {2,}To {2,}.*Unit (cost|profit).*\n(.+\n?)*", re.MULTILINE)
_CUT_SHORT = re.compile(r"^(…|\.\.\.) and [\d,]+ more", re.MULTILINE)
_CELL = re.compile(r"\S+(?: \S+)*")
_BETTER = "give the plan as .csv, .json or .xlsx"


def read_plan(
    source: Source, problem: Problem, ranking: str | Corners, options: Options, notes: list[str]
) -> Entries:
    """The plan as `take_plan` gives it. `options` are the problem's, and settle what is open."""
    name, data = load(source)
    if isinstance(data, bytes) and is_workbook(data):
        grid = _sheet(Workbook(data, name), notes)
    elif is_arrow(data):
        grid = arrow_grid(data, name)
    else:
        text = _text(data, name, options)
        if embedded := _EMBEDDED.search(text):
            return _from_json(html.unescape(embedded[1]), name, problem, ranking, notes)
        if _JSON_START.match(text):
            return _from_json(text, name, problem, ranking, notes)
        if NOTHING_SHIPPED in text.splitlines():
            return take_plan(problem, {}, ranking, notes)
        grid = _split(text, name)
    entries = PlanTable(grid, problem, options, notes).entries(ranking)
    return take_plan(problem, entries, ranking, notes)


def _text(data: bytes | str, name: str, options: Options) -> str:
    try:
        return decode(data, name)
    except InputError:
        return decode(data, name, options.encoding)


def _from_json(
    text: str, name: str, problem: Problem, ranking: str | Corners, notes: list[str]
) -> Entries:
    plan = parse_json(text, name)
    if isinstance(plan, dict) and str(plan.get("format")).startswith("fuzzytransport"):
        if "shipments" not in plan:
            raise InputError(f"{name} holds no plan: its format is {shown(plan['format'])}")
        plan = plan["shipments"]
    elif isinstance(plan, dict) and plan.keys() == {"shipments"}:
        plan = plan["shipments"]
    try:
        return take_plan(problem, plan, ranking, notes)
    except InputError as error:
        raise InputError(f"{name}: {printable(str(error))}") from None


def _split(text: str, name: str) -> Grid:
    text = text.replace("\r\n", "\n")
    if printed := _PRINTED.search(text):
        if _CUT_SHORT.search(printed[0]):
            raise InputError(f"{name} lists only the largest shipments; {_BETTER}")
        return _printed_grid(printed[0], name, text.count("\n", 0, printed.start()))
    if _DOCUMENT.match(text):
        raise InputError(f"{name} is a document, with no plan that can be read; {_BETTER}")
    return split_text(text, name, None)


def _printed_grid(table: str, name: str, top: int) -> Grid:
    """The ends, carriers and quantities of our printed table, whose other cells may be blank."""
    header, *lines = table.splitlines()
    places = {x[0]: x.span() for x in _CELL.finditer(header) if x[0] in ("Carrier", "Quantity")}
    # An assignment's table has no quantities.
    rows = [["From", "To", *places, *["Quantity"] * ("Quantity" not in places)]]
    for line in lines:
        cells = {
            (width(line[: x.start()]), width(line[: x.end()])): x[0] for x in _CELL.finditer(line)
        }
        under = (
            next((x for (a, b), x in cells.items() if a < stop and start < b), "")
            for start, stop in places.values()
        )
        rows.append([*list(cells.values())[:2], *under, "1"][: len(rows[0])])
    return split_text("\n" * top + "\n".join(map("\t".join, rows)), name, "\t")


def _sheet(book: Workbook, notes: list[str]) -> Grid:
    title = book.find("Plan")
    if title is None:
        filled = [x for x in book.visible if book.peek(x).ids.size]
        titled = [x for x in filled if words.mentions(x, "plan")]
        if len(titled) != 1 and len(filled) != 1:
            sheets = ", ".join(map(shown, book.titles))
            raise InputError(f"{book.name}: name the sheet with the plan Plan; it has {sheets}")
        title = (titled or filled)[0]
    grid = book.grid(title)
    # The other sheets of a result that we wrote only describe its plan.
    notes += [] if book.find("Summary") and book.find("Leftovers") else sheet_notes(book)
    return grid
