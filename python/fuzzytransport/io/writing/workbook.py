"""A result as a workbook to send on: the summary, the tables for people, and then the data."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from openpyxl.worksheet.pagebreak import Break

from ..._arguments.values import Floats
from ...display.content import plan_listings, risk_listings
from ...display.content.aim_tables import payoff_listing
from ...display.content.background import background, extent
from ...display.content.briefing import Briefing
from ...display.content.captions import Captions
from ...display.content.chances import chances_listing, service_listing
from ...display.content.comparison import comparison_listings
from ...display.content.headline import Finding, Headline
from ...display.content.hedge_tables import buffers_listing
from ...display.content.listing import NO_LIMIT, Figures, Listing, Words
from ...display.content.site_listings import site_listings
from ...display.content.summary import findings
from ...display.rounding import LARGEST, SMALLEST, places, rounded
from ...display.text.grid import width
from .result_tables import Rows, data_sheets, details
from .rows import Cell
from .styled_sheet import AMBER, BLUE, GREY, PALE, Look, StyledSheet
from .xlsx import new_book

_HEADER = Look(is_bold=True, colour="FFFFFF", fill=BLUE, wraps=True)
_HEADING = Look(is_bold=True, size=13, colour=BLUE)
_QUIET = Look(colour=GREY, wraps=True)
# In digits: the columns of the summary, and the bounds on all others.
_SUMMARY_WIDTHS = 30, 18, 18, 18, 18
_DEFAULT_WIDTH, _NARROWEST, _WIDEST = 8.4, 11, 60
# In points.
_LINE, _TALLEST_ROW = 15, 409


def write_workbook(stream: BinaryIO, briefing: Briefing) -> None:
    listings = [*_listings(briefing)]
    write_listings(stream, listings, briefing.captions, data_sheets(briefing), briefing)


def write_listings(
    stream: BinaryIO,
    listings: Sequence[Listing],
    captions: Captions,
    data: dict[str, Rows],
    briefing: Briefing | None = None,
) -> None:
    """A sheet for each listing and each table of data, after any briefing's summary."""
    with new_book(stream) as book:
        book.properties.creator = "fuzzytransport"
        if briefing:
            _write_summary(book, briefing, list(data))
        for listing in (x for x in listings if x.length):
            _write_listing(book, listing, captions)
        for title, rows in data.items():
            _write_data(book, title, rows)


def _listings(briefing: Briefing) -> Iterator[Listing]:
    if solution := briefing.solution:
        yield plan_listings.shipments(briefing, solution)
        yield from site_listings(solution)
        yield payoff_listing(solution)
        yield from plan_listings.totals(briefing, solution)
        yield from comparison_listings(briefing)
    if briefing.assessment:
        yield risk_listings.drivers(briefing, briefing.assessment)
    if worst := risk_listings.worst_case(briefing):
        yield worst
    if solution:
        yield from risk_listings.worth_of_more(briefing)
        yield from risk_listings.cost_limits(briefing, solution)
    if briefing.span:
        yield risk_listings.levels(briefing.span)
    if briefing.hedge:
        yield buffers_listing(briefing.hedge)


def _write_summary(book: Any, briefing: Briefing, data: Sequence[str]) -> None:
    sheet = StyledSheet(book, "Summary", _SUMMARY_WIDTHS)
    sheet.sheet.sheet_view.showGridLines = False
    _add_text(sheet, [briefing.title], Look(is_bold=True, size=18, wraps=True))
    _add_text(sheet, [extent(briefing)], _QUIET)
    for note in briefing.notes:
        _add_text(sheet, ["Note", note], Look(fill=AMBER, wraps=True))
    sheet.add()
    found, leading = findings(briefing), 2 * bool(briefing.simulations)
    _add_findings(sheet, found[:leading], PALE)
    _add_totals(sheet, briefing)
    _add_findings(sheet, found[leading:])
    # Programs may count sheets from either end, so these small tables get none of their own.
    tables = plan_listings.measure_totals, chances_listing, service_listing
    for listing in (x for table in tables if (x := table(briefing)).length):
        sheet.add()
        sheet.add([listing.name], [_HEADING])
        # They also read a row of the summary as a label and four corners.
        columns = _sheet_columns(listing, briefing.captions)[: len(_SUMMARY_WIDTHS)]
        _add_table(sheet, columns, _SUMMARY_WIDTHS, len(listing.names))
        for note in listing.notes:
            _add_text(sheet, [note], _QUIET)
    sheet.add()
    sheet.add(["About these figures"], [_HEADING])
    sheets = f"The sheets with grey tabs ({', '.join(data)}) hold the result as data for programs."
    for sentence in [*background(briefing), sheets]:
        _add_text(sheet, [sentence], _QUIET)
    sheet.add()
    _add_details(sheet, details(briefing), is_folded=not briefing.has_sound_shipments)


def _add_findings(sheet: StyledSheet, found: Sequence[Finding], fill: str | None = None) -> None:
    for topic, text, advice, is_warning in found:
        look = Look(fill=AMBER if is_warning else fill, wraps=True, is_ruled=True)
        _add_text(sheet, [topic, f"{text} {advice}".strip()], look)


def _add_totals(sheet: StyledSheet, briefing: Briefing) -> None:
    headline, currency = Headline(briefing), briefing.captions.currency
    for total in headline.totals:
        look = Look(is_bold=True, size=13 if total.is_central else 11, fill=PALE)
        number = look._replace(number_format=_number_format(total.value, headline.decimals))
        label = f"{total.label} ({currency})" if currency else total.label
        cells = label, total.value, f"  {total.remark}", None, None
        height = _LINE * (1 + width(label) // _SUMMARY_WIDTHS[0]) + 8
        looks = look._replace(wraps=True), number, *[Look(colour=GREY, fill=PALE)] * 3
        sheet.add(cells, looks, height=height)
    sheet.add()


def _add_details(sheet: StyledSheet, rows: Rows, *, is_folded: bool) -> None:
    """The fuzzy cost is among them, so they are folded where it misleads, or else start a page."""
    if not is_folded:
        sheet.sheet.row_breaks.append(Break(sheet.rows))
    sheet.add([f"Technical details{' (unfold with +)' * is_folded}"], [_HEADING])
    group = {"outlineLevel": 1, "hidden": is_folded}
    for name, *values in rows:
        if isinstance(values[0], str):
            _add_text(sheet, [str(name), values[0]], _QUIET, **group)
        else:
            decimals = places(np.array(values), is_money=True, apart=True)
            looks = [Look(_number_format(x, decimals), "left", colour=GREY) for x in values]
            sheet.add([name, *values], [_QUIET._replace(is_bold=True), *looks], **group)


def _add_text(sheet: StyledSheet, texts: Sequence[str], look: Look, **row: Any) -> None:
    """A paragraph across the summary, with or without a label before it."""
    first, count = len(texts) - 1, len(_SUMMARY_WIDTHS)
    height = _height(texts[-1], sum(_SUMMARY_WIDTHS[first:]), look)
    looks = [look._replace(is_bold=True)] * first + [look] * (count - first)
    sheet.add([*texts, *[None] * (count - len(texts))], looks, height=height, **row)
    sheet.merge(first, count - 1)


def _height(text: str, room: float, look: Look) -> float:
    """No spreadsheet fits the height of a row to merged cells by itself."""
    scale = look.size / 11
    letters = room / scale * len(text) / max(width(text), len(text), 1)
    lines = len(textwrap.wrap(text, max(int(letters), 1))) or 1
    return min(_LINE * scale * lines + 6, _TALLEST_ROW)


class _Column(NamedTuple):
    header: str
    cells: Sequence[Cell]
    looks: Sequence[Look]
    width: float
    total: Cell = None


def _sheet_columns(listing: Listing, captions: Captions) -> list[_Column]:
    names = len(listing.names)
    parts = (_columns(x, captions, is_name=k < names) for k, x in enumerate(listing.filled))
    return [column for part in parts for column in part]


def _add_table(
    sheet: StyledSheet, columns: Sequence[_Column], widths: Sequence[float], names: int
) -> None:
    lines = max(len(textwrap.wrap(x.header, int(room) - 3)) for x, room in zip(columns, widths))
    # Centred, a header is not hidden by the button of its filter.
    looks = (_HEADER._replace(align="left" if k < names else "center") for k in range(len(columns)))
    sheet.add([x.header for x in columns], looks, height=_LINE * lines + 6)
    for cells, row_looks in zip(zip(*(x.cells for x in columns)), zip(*(x.looks for x in columns))):
        sheet.add(cells, row_looks)


def _write_listing(book: Any, listing: Listing, captions: Captions) -> None:
    columns, names = _sheet_columns(listing, captions), len(listing.names)
    widths = [_fitted(x.width, *x.header.split(" ")) for x in columns]
    sheet = StyledSheet(book, listing.name, widths, frozen=names)
    _add_table(sheet, columns, widths, names)
    sheet.filter(len(columns))
    if listing.has_totals:
        # The gap keeps the totals out of a sort.
        sheet.add(height=4)
        looks = (x.looks[0]._replace(is_bold=True, fill=PALE) for x in columns)
        sheet.add(["Total", *(x.total for x in columns[1:])], looks)
    sheet.add()
    # Beside a narrow table, a note runs on over columns of the default width.
    beyond = max(math.ceil((_WIDEST - sum(widths)) / _DEFAULT_WIDTH), 0)
    for note in listing.notes:
        room = sum(widths) + beyond * _DEFAULT_WIDTH
        sheet.add([note], [_QUIET], height=_height(note, room, _QUIET))
        sheet.merge(0, len(columns) + beyond - 1)


def _fitted(least: float, *words: str) -> float:
    """The width of a column, with room for a filter's button beside each word of its header."""
    return min(max(least + 2, *(width(word) + 5 for word in words), _NARROWEST), _WIDEST)


def _columns(column: Words | Figures, captions: Captions, *, is_name: bool) -> Iterator[_Column]:
    """A column of fuzzy values becomes one for each corner."""
    if isinstance(column, Words):
        widest = 1.1 * max(map(width, set(column.cells)))
        look = Look(align="left" if is_name else "center", wraps=widest > _WIDEST - 2)
        cells = [x or None for x in column.cells]
        yield _Column(column.title, cells, [look] * len(cells), widest)
    elif not column.is_fuzzy:
        yield _numbers(column, column.decimals, captions)
    else:
        for name, k in column.corners.items():
            title = f"{column.title.removesuffix(' range')}, {name}"
            corner = column._replace(title=title, values=column.values[:, k])
            yield _numbers(corner, column.decimals, captions)


def _numbers(column: Figures, decimals: int, captions: Captions) -> _Column:
    values, colour = column.values.tolist(), GREY if column.is_aside else "000000"
    each = (places([x]) for x in values) if column.kind == "mixed" else repeat(decimals)
    formats = list(map(_number_format, values, each))
    looks = {x: Look(x, "right", colour=colour) for x in set(formats)}
    finite = np.append(column.values, column.total)
    finite = np.append(finite[np.isfinite(finite)], 0)
    widest = max(len(rounded(x, decimals)) for x in (finite.min(), finite.max()))
    cells, (total,) = _cells(column.values), _cells(column.total)
    header = column.header(captions)
    return _Column(header, cells, [looks[x] for x in formats], 1.1 * widest, total=total)


def _cells(values: Floats) -> list[Cell]:
    return [x if math.isfinite(x) else None if math.isnan(x) else NO_LIMIT for x in values.tolist()]


def _number_format(x: Any, decimals: int) -> str:
    """With separators and these decimals, unless that would show 0 or an endless row of digits."""
    if x and math.isfinite(x) and not max(SMALLEST, 0.5 * 10.0**-decimals) <= abs(x) < LARGEST:
        return "General"
    return f"#,##0{'.' * bool(decimals)}{'0' * decimals}"


def _write_data(book: Any, title: str, rows: Rows) -> None:
    header, *body = rows
    texts = ({x for x in column if isinstance(x, str)} for column in zip(*rows))
    sheet = StyledSheet(book, title, [_fitted(max(map(width, x)), "") for x in texts], frozen=0)
    sheet.sheet.sheet_properties.tabColor = GREY
    sheet.add(header, repeat(_HEADER._replace(fill=GREY, align="center")))
    for row in body:
        sheet.add(row, repeat(None))
