"""A comparison of scenarios as a page, a workbook, text, a table or JSON."""

from __future__ import annotations

import json
from typing import Any, BinaryIO

from ...display.content.captions import Captions
from ...display.content.scenario_tables import (
    TITLE,
    comparison_listings,
    comparison_sections,
    input_notes,
)
from ...display.report import listings_page
from ...display.text import sections_text
from ...scenarios import Comparison, Outcome
from .csv import write_csv
from .rows import as_rows

SUFFIXES = ".csv", ".tsv", ".json", ".xlsx", ".html", ".txt"


def write_comparison(
    comparison: Comparison, stream: BinaryIO, suffix: str, captions: Captions
) -> None:
    notes, title = input_notes(comparison), captions.title or TITLE
    if suffix in (".csv", ".tsv"):
        write_csv(stream, as_rows(comparison.to_dict()), "," if suffix == ".csv" else "\t")
    elif suffix == ".xlsx":
        from .workbook import write_listings

        first, *rest = comparison_listings(comparison)
        first = first._replace(notes=[*first.notes, *notes])
        write_listings(stream, [first, *rest], captions, {"Data": as_rows(comparison.to_dict())})
    elif suffix == ".html":
        stream.write(
            listings_page(title, notes, comparison_listings(comparison), captions).encode()
        )
    else:
        stream.write(comparison_text(comparison, captions, as_json=suffix == ".json").encode())


def comparison_text(comparison: Comparison, captions: Captions, *, as_json: bool) -> str:
    if as_json:
        return json.dumps(_record(comparison), allow_nan=False) + "\n"
    return sections_text(captions.title or TITLE, comparison_sections(comparison, captions)) + "\n"


def _record(comparison: Comparison) -> dict[str, Any]:
    return {
        "format": "fuzzytransport-comparison",
        "version": 3,
        "scenarios": [*map(_scenario, comparison)],
        "lanes": [
            {"source": source, "destination": end, "which": which or None, "quantities": carried}
            for (source, end, which), carried in comparison.lanes.items()
        ],
    }


def _scenario(outcome: Outcome) -> dict[str, Any]:
    fields = "name", "objective", "status", "reason", "changes", "parts", "unmet_demand"
    totals = {"totals": outcome.totals} if outcome.problem.measures else {}
    return {name: getattr(outcome, name) for name in fields} | {
        "bound": outcome.solution and outcome.solution.bound,
        "is_optimal": bool(outcome.solution and outcome.solution.is_optimal),
        "open_sites": [*outcome.sent],
        "sent": [*outcome.sent.values()],
        "notes": outcome.problem.notes,
        **totals,
    }
