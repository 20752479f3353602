"""A trade-off as a page, a workbook, text, a table of its corners or JSON."""

from __future__ import annotations

import json
from typing import Any, BinaryIO

from ...display.content.captions import Captions
from ...display.content.tradeoff_tables import corners_listing, savings, sections, sentences, title
from ...display.content.wording import describe
from ...display.html.charts import chain_figure
from ...display.html.tags import tag
from ...display.report import listings_page
from ...display.text import noted, sections_text
from ...objectives import Tradeoff
from .csv import write_csv
from .json_records import header
from .rows import as_rows

SUFFIXES = ".csv", ".tsv", ".json", ".xlsx", ".html", ".txt"


def write_tradeoff(chain: Tradeoff, stream: BinaryIO, suffix: str, captions: Captions) -> None:
    if suffix in (".csv", ".tsv"):
        write_csv(stream, as_rows(chain.to_dict()), "," if suffix == ".csv" else "\t")
    elif suffix == ".xlsx":
        from .workbook import write_listings

        listing = corners_listing(chain, in_full=True)
        notes = [*sentences(chain, captions), *listing.notes, *chain.problem.notes]
        write_listings(
            stream, [listing._replace(notes=notes)], captions, {"Data": as_rows(chain.to_dict())}
        )
    else:
        stream.write(document(chain, suffix, captions).encode("utf-8", "backslashreplace"))


def document(chain: Tradeoff, suffix: str, captions: Captions) -> str:
    if suffix == ".json":
        return json.dumps(_record(chain), allow_nan=False) + "\n"
    heading, problem = captions.title or title(chain), chain.problem
    if suffix != ".html":
        return noted(sections_text(heading, sections(chain, captions)), problem) + "\n"
    lead = [
        tag("p", describe(problem), "ft-quiet"),
        *(tag("p", x) for x in sentences(chain, captions)),
    ]
    lead += [chain_figure(chain)] if len(chain.points) > 1 else []
    return listings_page(heading, problem.notes, [corners_listing(chain)], captions, "".join(lead))


def _record(chain: Tradeoff) -> dict[str, Any]:
    return header("tradeoff", chain.problem) | {
        "ranking": chain.ranking,
        "measure": chain.measure,
        "points": chain.points.tolist(),
        "savings": [x._asdict() for x in savings(chain)],
    }
