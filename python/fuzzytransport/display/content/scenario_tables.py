"""Scenarios side by side: what each costs, which sites it opens, and where its plan differs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...problem import table_of
from ...scenarios import Comparison
from ..names import printable
from .captions import Captions
from .listing import MOST_SHOWN, Figures, Listing, Words, alike, as_section
from .sections import Section
from .site_listings import part_title
from .wording import bound_text

TITLE = "Scenarios compared"


def comparison_sections(comparison: Comparison, captions: Captions | None = None) -> list[Section]:
    sections = [Section(lines=[f"Note: {note}" for note in input_notes(comparison)])]
    for listing in comparison_listings(comparison):
        section = as_section(listing, captions or Captions(), listing.most or listing.length)
        sections.append(section._replace(lines=listing.notes))
    return sections


def input_notes(comparison: Comparison) -> list[str]:
    return [*dict.fromkeys(printable(note) for x in comparison for note in x.problem.notes)]


def comparison_listings(comparison: Comparison) -> Iterator[Listing]:
    columns, names = comparison.to_dict(), [printable(x.name) for x in comparison]
    noun = "Profit" if comparison[0].problem.maximize else "Cost"
    objective, unmet = columns["objective"], columns["unmet_demand"]
    change = np.r_[np.nan, objective[1:] - objective[0]]
    totals = alike(Figures(noun, objective, "money"), Figures("Change", change, "money"))
    measures = []
    for name in dict.fromkeys(name for x in comparison for name in x.totals):
        total = columns.pop(f"total {name}")
        moved = Figures(f"Change in {name}", np.r_[np.nan, total[1:] - total[0]], "measure")
        measures += alike(Figures(name, total, "measure"), moved)
    yield Listing(
        "Scenarios",
        f"{noun} of each scenario",
        [
            Words("Scenario", names),
            *totals,
            Figures("Unmet demand", unmet, "amount"),
            Words(
                "Status", [x.status.replace("-", " ") * (x.status != "solved") for x in comparison]
            ),
            *measures,
        ],
        [*_warnings(comparison, names)],
    )
    parts = [x for x in [*columns][4:] if np.nan_to_num(columns[x]).any()]
    if len(parts) > 1:
        titles = (part_title(table_of(comparison[0].problem), x) for x in parts)
        figures = alike(*(Figures(title, columns[x], "money") for title, x in zip(titles, parts)))
        yield Listing(
            "Parts", f"What the {noun.lower()} is made of", [Words("Scenario", names), *figures]
        )
    sites = [*dict.fromkeys(name for x in comparison for name in x.problem.sources)]
    sites = [site for site in sites if any(site in x.sent for x in comparison)]
    sent = [[x.solution and x.sent.get(site, 0) for x in comparison] for site in sites]
    yield Listing(
        "Sites",
        "What each site sends",
        [Words("Site", _printed(sites)), *_by_scenario(names, sent)],
        ["A site that sends 0 is not open in that scenario."],
        2 * MOST_SHOWN,
    )
    if lanes := comparison.lanes:
        ends = (Words(*x) for x in zip(("From", "To", "Route"), map(_printed, zip(*lanes))))
        carried = _by_scenario(names, [*lanes.values()])
        yield Listing("Lanes", "The lanes that change most", [*ends, *carried], most=MOST_SHOWN)
    changes = [(name, printable(text)) for name, x in zip(names, comparison) for text in x.changes]
    if changes:
        words = map(Words, ("Scenario", "Change"), zip(*changes))
        yield Listing("Changes", "What each scenario changes", [*words])


def _warnings(comparison: Comparison, names: Sequence[str]) -> Iterator[str]:
    for name, x in zip(names, comparison):
        if x.reason:
            yield f"{name}: {printable(x.reason)}."
        elif x.solution and not x.solution.is_optimal:
            yield f"{name}: {bound_text(x.solution, '{:,.2f}'.format)}"
        if x.unmet_demand and not table_of(x.problem).has("shortage_cost"):
            yield f"{name} leaves demand unmet, which has no price here, so its cost is not all."


def _printed(names: Sequence[Any]) -> list[str]:
    return [printable(str(name)) for name in names]


def _by_scenario(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[Figures]:
    columns = np.array(rows, float).reshape(len(rows), len(names)).T
    return alike(*(Figures(name, column, "amount") for name, column in zip(names, columns)))
