"""A listing as an HTML table that never scrolls, and never breaks a word or a number.

It says how wide it has to be. Where a small screen is narrower, each row turns into a block of its
own, with every figure under the name of its column. On paper and at a desk the type gets smaller
instead, and a word is broken only if the smallest type is not enough.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from ..content.captions import Captions
from ..content.listing import Column, Figures, Listing, Words
from ..html.tags import escape, tag, with_options
from ..text.grid import digits_wide

# A browser takes seconds to lay out a much longer table, so that starts folded.
MOST_OPEN_ROWS = 2000
# In widths of a digit: the padding of a cell, and how much wider bold type is.
_PADDING, _BOLD = 1.5, 1.13
# The widest cell of a column is looked for among so many of its longest.
_MOST_MEASURED = 2000
# A table of so many rows is not split between two pages.
_KEPT_TOGETHER = 8
# In widths of a digit: A4 in the smallest type, and the most of a name that is worth smaller type.
_PAGE_WIDTH, _NAME_WIDTH = 129, 50


class _Cells(NamedTuple):
    """A column as text."""

    header: str
    legend: str
    texts: Sequence[str]
    total: str
    is_words: bool = False
    is_aside: bool = False

    @property
    def kind(self) -> str:
        return "ft-words" if self.is_words else "ft-range" * self.is_aside

    @property
    def least_width(self) -> float:
        """Names and headers may wrap between their words. Figures stay on one line."""
        return self.width(wraps=self.is_words)

    def width(self, *, wraps: bool) -> float:
        def pieces(texts: Iterable[str]) -> set[str]:
            return {word for x in set(texts) for word in x.split(" ")} if wraps else set(texts)

        longest = heapq.nlargest(_MOST_MEASURED, sorted(pieces(self.texts)), len)
        bold = max(map(digits_wide, [*self.header.split(" "), *pieces([self.total])]))
        return max([_BOLD * bold, *map(digits_wide, longest)]) + _PADDING + self.is_words

    @property
    def easy_width(self) -> float:
        """Enough for names of a usual length to stay on one line."""
        widest = digits_wide(max(self.texts, key=len)) + _PADDING + self.is_words
        return max(self.least_width, min(widest, _NAME_WIDTH))


def listing_html(listing: Listing, captions: Captions) -> str:
    """Its notes and its table."""
    notes = "".join(f"<p>{with_options(note)}</p>" for note in listing.notes)
    if not listing.length:
        return notes
    count = listing.most if listing.most and listing.length > 2 * listing.most else listing.length
    columns = [_cells(column, count, captions) for column in listing.filled]
    table = _table(columns, len(listing.names), has_totals=listing.has_totals)
    if count > MOST_OPEN_ROWS:
        hint = f"Show all {count:,} rows. They are printed only when shown."
        table = f"<details>{tag('summary', hint)}{table}</details>"
    summed = ", and the total is that of all" * listing.has_totals
    more = (
        f"These are the first {count:,} of {listing.length:,}{summed}. The workbook has them all."
    )
    return notes + table + tag("p", more, "ft-quiet") * (count < listing.length)


def _cells(column: Column, count: int, captions: Captions) -> _Cells:
    if isinstance(column, Words):
        return _Cells(column.title, "", column.cells[:count], "", is_words=True)
    texts, (total,) = column.texts(column.values[:count]), column.texts(column.total)
    return _Cells(column.header(captions), _legend(column), texts, total, is_aside=column.is_aside)


def _legend(column: Figures) -> str:
    if not column.is_fuzzy:
        return ""
    return "low / likely / high" if len(column.corners) > 2 else "low to high"


def _table(columns: Sequence[_Cells], names: int, *, has_totals: bool) -> str:
    kinds = ["ft-name"] * names + [x.kind for x in columns[names:]]
    classes = [f' class="{kind}"' * bool(kind) for kind in kinds]
    openings = [
        f"<td{kind}>" if k < names else f'<td{kind} data-label="{escape(x.header)}">'
        for k, (x, kind) in enumerate(zip(columns, classes))
    ]

    escaped = cache(escape)

    def row(cells: Sequence[str], is_continued: bool = False) -> str:
        content = "".join(f"{opening}{escaped(x)}</td>" for opening, x in zip(openings, cells))
        return f'<tr class="ft-again">{content}</tr>' if is_continued else f"<tr>{content}</tr>"

    head = "".join(
        f'<th{kind} scope="col">{escape(x.header)}{tag("small", x.legend) * bool(x.legend)}</th>'
        for x, kind in zip(columns, classes)
    )
    firsts = columns[0].texts
    body = "\n".join(
        row(cells, names > 1 and k > 0 and cells[0] == firsts[k - 1])
        for k, cells in enumerate(zip(*(x.texts for x in columns)))
    )
    foot = f"<tfoot>{row(['Total', *(x.total for x in columns[1:])])}</tfoot>" * has_totals
    kind = (
        "ft-fit" + " ft-few" * (len(columns) <= 3) + " ft-short" * (len(firsts) <= _KEPT_TOGETHER)
    )
    need, ease = sum(x.least_width for x in columns), sum(x.easy_width for x in columns)
    if need > _PAGE_WIDTH:
        kind += " ft-tight" + " ft-broken" * (
            sum(x.width(wraps=True) for x in columns) > _PAGE_WIDTH
        )
    return (
        f'<div class="ft-listing"><div class="{kind}" style="--need:{need:.0f};--ease:{ease:.0f}">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody>{foot}</table></div></div>"
    )
