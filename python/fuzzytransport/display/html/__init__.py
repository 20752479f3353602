"""Problems and results as HTML fragments, for notebooks. Large ones are summarised."""

from __future__ import annotations

from collections.abc import Iterator

from ...objectives import Tradeoff
from ...ranges import CostRange
from ...solution import Solution
from ..content.sections import MOST_ROWS, Section
from ..content.views import view
from ..content.wording import input_notes, provenance
from ..pictures.flows import flows
from ..pictures.maps.layout import plan_map
from .charts import chain_figure, range_figure
from .flow_diagram import flow_figure
from .map import map_figure
from .tags import escape, figures, fragment, table, tag


def as_html(item: object) -> str:
    """It opens with where the input was read, and what was passed over or assumed in taking it."""
    title, sections, problem = view(item, MOST_ROWS)
    problems = [problem] if problem else []
    parts = [tag("p", sentence, "ft-quiet") for sentence in provenance(*problems)]
    parts += [tag("p", note, "ft-warning") for note in input_notes(*problems)]
    parts += [part for x in sorted(sections, key=lambda x: not x.totals) for part in _parts(x)]
    return fragment(title, parts)


# Its released name.
problem_html = as_html


def _parts(section: Section) -> Iterator[str]:
    yield f"<p>{tag('strong', section.title)}</p>" * bool(section.title)
    yield table(section.rows, section.left) if section.rows else ""
    yield figures(section.totals) if section.totals else ""
    yield from (f"<p>{tag('strong', f'{x}.')} {escape(text)}</p>" for x, text in section.findings)
    yield from (tag("p", line) for line in section.lines)
    yield from (tag("p", line, "ft-quiet") for line in section.more)
    if isinstance(item := section.pictured, CostRange):
        yield range_figure(item)
    elif isinstance(item, Tradeoff):
        yield chain_figure(item)
    elif isinstance(item, Solution):
        yield map_figure(chart) if (chart := plan_map(item)) else flow_figure(flows(item))
