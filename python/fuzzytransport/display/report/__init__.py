"""The report: one HTML page that needs no network and no scripts."""

from __future__ import annotations

from collections.abc import Iterable

from ..._core import VERSION
from ...errors import InputError
from ...ranges import CostRange
from ...sensitivities import Sensitivity
from ...solution import Solution
from .. import styles
from ..content.background import extent
from ..content.briefing import Briefing
from ..content.captions import Captions
from ..content.listing import Listing
from ..content.outlook import Outlook
from ..html.tags import escape, tag
from .sections import LEADING, sections, summary_html
from .tables import listing_html

_HEAD = """<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
"""


def report_html(
    solution: Solution | None,
    *,
    span: CostRange | None = None,
    steps_html: str | None = None,
    title: str | None = None,
    ranges: Sensitivity | None = None,
) -> str:
    """The page for a solution, a cost range or both. Write it as UTF-8.

    `steps_html` is trusted, and goes in as it is. `title` is plain text.
    """
    if (first := solution or span) is None:
        raise InputError("a report needs a solution or a cost range")
    captions = Captions.of(title)
    briefing = Briefing(first.problem, solution, span=span, ranges=ranges, captions=captions)
    return page(briefing.assessed().looking_ahead(Outlook(first.problem, solution)), steps_html)


def page(briefing: Briefing, steps_html: str | None = None) -> str:
    found = sections(briefing)
    on_screen = sorted(found, key=lambda section: LEADING not in section.kind)
    links = [(x.anchor, x.name) for x in on_screen] + [("steps", "Working")] * bool(steps_html)
    contents = "".join(f'<a href="#{anchor}">{escape(name)}</a>' for anchor, name in links)
    parts = [
        f"<header>{tag('h1', briefing.title)}{tag('p', extent(briefing), 'ft-quiet')}</header>",
        *(tag("p", f"Note: {note}", "ft-warning") for note in briefing.notes),
        summary_html(briefing),
        f'<nav aria-label="Contents">{contents}</nav>',
        *(section.html for section in found),
    ]
    # The steps bring their own styles, so they stay outside the scope of these.
    steps = f'<section id="steps">{steps_html}</section>' if steps_html else ""
    return _document(briefing.title, parts, steps)


def listings_page(
    title: str,
    notes: Iterable[str],
    listings: Iterable[Listing],
    captions: Captions,
    lead: str = "",
) -> str:
    """A page of tables, after a `lead` that is HTML already."""
    parts = [f"<header>{tag('h1', title)}</header>"]
    parts += [tag("p", f"Note: {note}", "ft-warning") for note in notes] + [lead] * bool(lead)
    parts += [
        f"<section>{tag('h2', x.title)}{listing_html(x, captions)}</section>" for x in listings
    ]
    return _document(title, parts)


def _document(title: str, parts: Iterable[str], steps: str = "") -> str:
    body = "\n".join(parts)
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n{_HEAD}{tag("title", title)}\n'
        f"<style>{styles.RESULT}{styles.PAGE}</style>\n</head>\n<body>\n"
        f'<main><div class="ft-result">\n{body}\n</div>{steps}</main>\n'
        f"<footer>fuzzytransport {VERSION}</footer>\n</body>\n</html>\n"
    )
