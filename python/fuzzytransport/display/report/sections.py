"""The sections of the report, in the order in which a reader needs them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...solution import Solution
from ..content import plan_listings, risk_listings
from ..content.aim_tables import payoff_listing
from ..content.background import background
from ..content.briefing import Briefing
from ..content.chances import (
    chances_listing,
    demand_met,
    mean_of,
    movement,
    shortage_chances,
    spans,
)
from ..content.comparison import comparison_listings
from ..content.headline import Headline
from ..content.hedge_tables import buffers_listing
from ..content.listing import Figures, Listing, Words, alike
from ..content.points import is_too_long
from ..content.site_listings import site_listings
from ..content.summary import findings
from ..content.wording import (
    ADDS_SPREADS,
    APART,
    NO_FORECAST,
    NOTHING_SHIPPED,
    below_zero,
    heading,
    measure_texts,
    provenance,
    verdict,
)
from ..html.charts import distribution_figure, membership_figure, range_figure, service_figure
from ..html.flow_diagram import flow_figure
from ..html.map import map_figure
from ..html.tags import escape, tag, with_options
from ..pictures.flows import flows as flow_layout
from ..pictures.maps.layout import plan_map
from ..rounding import spread
from ..text.grid import digits_wide
from .tables import listing_html
from .tornado import tornado_figure

# A4 in pixels: the room for the picture of the flows on a page of its own, and what the title, the
# totals and each line of the summary take of that. A line holds so many letters at least.
_PAGE, _TOP, _LINE, _LETTERS = 900, 190, 17, 80
# What the cards of the chances take, beyond the finding that they stand for.
_CHANCES = 60
# What a map's key takes beyond a caption.
_KEY = 20
# Any smaller, its names would be hard to read.
_LEAST_ZOOM = 0.72
MOST_ROUTES_FIRST = 100
# Of a table that is too long to give in full.
_FIRST_ROWS = 100
# Sections of this class may hold figures that no scenario produces. In print they start a page,
# so none of those is on the first.
NEW_PAGE = "ft-apart"
# On a screen these come straight after the summary. In print the picture fills the first page.
LEADING = "ft-leading"


# A label, and values each with its remark.
_Card = tuple[str, list[tuple[str, str]]]


class Section(NamedTuple):
    """`name` is a short form of the heading, for the list of contents."""

    anchor: str
    name: str
    heading: str
    content: str
    kind: str = ""

    @property
    def html(self) -> str:
        kind = f' class="{self.kind}"' * bool(self.kind)
        return (
            f'<section id="{self.anchor}"{kind}>{tag("h2", self.heading)}{self.content}</section>'
        )


def summary_html(briefing: Briefing) -> str:
    """The chances, the totals, and the findings under them."""
    headline, found = Headline(briefing), findings(briefing)
    totals = [(x.label, [(headline.money(x.value), x.remark)]) for x in headline.totals]
    measures = briefing.solution.totals if briefing.solution else {}
    for name, total in measure_texts(briefing.problem, measures).items():
        totals.append((f"Total {name}", [(total, f"of this {briefing.thing}")]))
    if briefing.simulations:
        # The cards say all that the first finding does.
        _, assumed, *found = found
        assumption = f'<p class="ft-assumed">{with_options(assumed.text)}</p>'
        top = (
            _cards(_chance_cards(briefing), "ft-chances") + assumption + _cards(totals, "ft-lesser")
        )
    else:
        top = _cards(totals, "ft-central" * any(x.is_central for x in headline.totals))
    items = "".join(
        f'<div class="{"ft-finding ft-alert" if x.is_warning else "ft-finding"}">'
        f"{tag('h3', x.topic)}<p>{escape(x.text)}{_advice(x.advice) * x.is_warning}</p></div>"
        for x in found
    )
    return f'<section id="summary">{top}{items}</section>'


def _chance_cards(briefing: Briefing) -> list[_Card]:
    simulations, cards = briefing.simulations, list[_Card]()
    if mean := mean_of(briefing, simulations):
        remark = f"planned again{briefing.held}, if figures move {movement(simulations[0])}"
        if simulations[0].is_committed:
            met = "" if briefing.is_assignment else demand_met(simulations)
            remark = "; ".join(filter(None, [f"of this {briefing.thing}, fixed beforehand", met]))
        cards.append((f"Mean {briefing.noun}", [(briefing.captions.money(*mean), remark)]))
        if ends := spans(briefing):
            cards.append(("Nine scenarios in ten", ends))
    if not briefing.is_assignment:
        cards.append(("Chance of a shortage somewhere", shortage_chances(simulations)))
    return cards


def _cards(cards: Sequence[_Card], kind: str) -> str:
    def card(label: str, values: list[tuple[str, str]]) -> str:
        lines = (
            tag("dd", x) + tag("dd", remark, "ft-remark") * bool(remark) for x, remark in values
        )
        return f"<div>{tag('dt', label)}{''.join(lines)}</div>"

    words = (word for _, values in cards for x, _ in values for word in x.split(" "))
    style = f"--need:{max(map(digits_wide, words), default=0):.0f}"
    content = "".join(card(*x) for x in cards)
    return f'<dl class="ft-totals {kind}" style="{style}">{content}</dl>' * bool(cards)


def _advice(advice: str) -> str:
    return f' <span class="ft-advice">{with_options(advice)}</span>' * bool(advice)


def sections(briefing: Briefing) -> list[Section]:
    """Those that have something to say."""
    worst = _single(briefing, "worst", "Worst case", risk_listings.worst_case(briefing))
    found = [_chances(briefing), worst, _range(briefing)]
    if briefing.solution:
        found = _round_the_plan(briefing, briefing.solution, *found)
    return [section for section in [*found, _background(briefing)] if section and section.content]


def _round_the_plan(
    briefing: Briefing,
    solution: Solution,
    chances: Section | None,
    worst: Section | None,
    span: Section | None,
) -> list[Section | None]:
    (flows, flows_lead), fuzzy = _flows(briefing, solution), _fuzzy(briefing, solution)
    plan, several = _plan(briefing, solution), partial(_several, briefing)
    is_map = flows is not None and flows.anchor == "map"
    if fuzzy and briefing.has_sound_shipments and flows_lead and not is_map:
        fuzzy, plan = (x._replace(kind=f"{x.kind} {LEADING}".strip()) for x in (fuzzy, plan))
    buffers = buffers_listing(briefing.hedge) if briefing.hedge else None
    tables = [
        _single(briefing, "payoff", "Pay-off", payoff_listing(solution)),
        *_accounts(briefing, solution),
        plan,
        _single(briefing, "buffers", "Buffers", buffers),
    ]
    tables.append(several("Totals", "Totals", plan_listings.totals(briefing, solution)))
    risks = [
        several("Comparison", "Against the compared plan", comparison_listings(briefing)),
        _drivers(briefing),
        worst,
        several("Capacity", "What more capacity is worth", risk_listings.worth_of_more(briefing)),
    ]
    limits = risk_listings.cost_limits(briefing, solution)
    asked = [several("Sensitivity", f"How far each unit {briefing.noun} may move", limits), span]
    opening = [flows, chances] if flows_lead else [chances, flows]
    # A map is never taller than half a page, so it may as well open the second.
    if not (chances or flows_lead or is_map):
        opening, tables = [], [*tables, flows]
    # Nobody would find the chart behind pages of routes.
    is_long = len(solution.shipments) > MOST_ROUTES_FIRST
    body = [*risks, *tables, *asked] if is_long else [*tables, *risks, *asked]
    # The paper's cost curve is the lead where it is sound, but not ahead of who does what.
    fuzzy_leads = briefing.has_sound_shipments and not briefing.is_assignment
    return [*opening, fuzzy, *body] if fuzzy_leads else [*opening, *body, fuzzy]


def _table(briefing: Briefing, listing: Listing) -> str:
    if listing.most is None and is_too_long(briefing.problem, listing.length):
        listing = listing._replace(most=_FIRST_ROWS)
    return listing_html(listing, briefing.captions)


def _single(briefing: Briefing, anchor: str, name: str, listing: Listing | None) -> Section | None:
    return Section(anchor, name, listing.title, _table(briefing, listing)) if listing else None


def _several(briefing: Briefing, name: str, heading: str, listings: Iterable[Listing]) -> Section:
    """A section with a subsection for each listing."""
    content = "".join(
        f'<div id="{x.name.lower().replace(" ", "-")}">{tag("h3", x.title)}{table}</div>'
        for x in listings
        if (table := _table(briefing, x))
    )
    return Section(name.lower(), name, heading, content)


def _flows(briefing: Briefing, solution: Solution) -> tuple[Section | None, bool]:
    """The picture, and whether it can be made small enough to share the first printed page."""
    if chart := plan_map(solution, briefing.captions, is_assignment=briefing.is_assignment):
        heading = "The pairs on a map" if briefing.is_assignment else "Where the goods go"
        section, height = Section("map", "Map", heading, map_figure(chart)), chart.height + _KEY
    elif not briefing.is_assignment and (picture := flow_layout(solution)).ribbons:
        section = Section("flows", "Flows", "Where the goods go", flow_figure(picture))
        height = round(picture.height)
    else:
        return None, False
    above = [*briefing.notes, *(x.text for x in findings(briefing))]
    room = (
        _PAGE
        - _TOP
        - _CHANCES * bool(briefing.simulations)
        - _LINE * sum(math.ceil(len(x) / _LETTERS) + 0.7 for x in above)
    )
    leads = room >= _LEAST_ZOOM * height
    zoom = min((room if leads else _PAGE) / height, 1)
    return section._replace(
        content=f'<div style="--zoom:{zoom:.2f}">{section.content}</div>'
    ), leads


def _plan(briefing: Briefing, solution: Solution) -> Section:
    listing = plan_listings.shipments(briefing, solution)
    content = _table(briefing, listing) if listing.length else tag("p", NOTHING_SHIPPED)
    return Section("plan", listing.title.removeprefix("The ").title(), listing.title, content)


def _accounts(briefing: Briefing, solution: Solution) -> list[Section]:
    places = ("parts", "Parts"), ("sites", "Sites"), ("customers", "Customers")
    return [
        Section(*place, x.title, _table(briefing, x))
        for place, x in zip(places, site_listings(solution))
    ]


def _chances(briefing: Briefing) -> Section | None:
    if not briefing.simulations:
        return None
    charts = f'<div class="ft-pair">{distribution_figure(briefing)}{service_figure(briefing)}</div>'
    content = charts + _table(briefing, chances_listing(briefing))
    return Section("chances", "Chances", f"What the {briefing.noun} is likely to be", content)


def _drivers(briefing: Briefing) -> Section | None:
    if (assessment := briefing.assessment) is None or (optimum := briefing.ranked_optimum) is None:
        return None
    figure = tornado_figure(briefing, assessment.drivers, optimum)
    return Section("drivers", "Drivers", f"What moves the {briefing.noun} most", figure)


def _range(briefing: Briefing) -> Section | None:
    if (span := briefing.span) is None:
        return None
    listing = risk_listings.levels(span)
    content = range_figure(span) + _table(briefing, listing)
    return Section("range", "Range", listing.title, content, NEW_PAGE * (not span.exact.all()))


def _fuzzy(briefing: Briefing, solution: Solution) -> Section | None:
    """The paper's fuzzy cost and, where they are not in the plan's table, its fuzzy shipments."""
    corners, noun, is_sound = solution.cost.corners, briefing.noun, briefing.has_sound_shipments
    if briefing.hedge or (is_sound and corners[0] == corners[3]):
        return None
    parts = [tag("p", _meaning(briefing))]
    parts += [f'<p class="ft-warning">{with_options(x)}</p>' for x in below_zero(solution)]
    if corners[0] < corners[3]:
        unit = f" ({briefing.captions.currency})" * bool(briefing.captions.currency)
        parts.append(
            f"<dl><div>{tag('dt', f'Fuzzy {noun}{unit}')}{tag('dd', spread(corners))}</div></dl>"
        )
        cuts = _table(briefing, _cuts(solution))
        parts.append(f'<div class="ft-pair">{membership_figure(solution)}{cuts}</div>')
    if is_sound:
        kind = NEW_PAGE * briefing.has_uncertain_quantities
        return Section("cost", f"Fuzzy {noun}", f"Fuzzy {noun}", "".join(parts), kind)
    parts.append(_table(briefing, plan_listings.fuzzy_shipments(briefing, solution)))
    return Section("cost", "Fuzzy arithmetic", APART, "".join(parts), NEW_PAGE)


def _meaning(briefing: Briefing) -> str:
    if not briefing.has_uncertain_quantities:
        thing, each = ("pairing", "each") if briefing.is_assignment else ("plan", "each unit")
        return f"What this {thing} comes to as {each} {briefing.noun} moves within its range."
    if briefing.is_feasible_model:
        return f"The {briefing.noun} of this plan, as its shipments grow from low to high."
    if briefing.has_sound_shipments:
        return f"{ADDS_SPREADS}. So its ends can lie beyond the best and the worst case."
    return f"{NO_FORECAST} Use the best and the worst case for a budget."


def _cuts(solution: Solution) -> Listing:
    alphas = 1, 0.75, 0.5, 0.25, 0
    lows, highs = np.array([solution.cost.cut(alpha) for alpha in alphas]).T
    ends = alike(Figures("From", lows, "money"), Figures("To", highs, "money"))
    return Listing("Cuts", "Cuts", [Words("α", [*map(str, alphas)]), *ends])


def _background(briefing: Briefing) -> Section:
    sentences = background(briefing)
    if solution := briefing.solution:
        judged = verdict(solution)
        if briefing.is_assignment:
            # Every assignment is degenerate.
            judged = judged.replace("; the plan is degenerate", "")
        sentences.append(f"{heading(solution)}. {judged}")
    sentences += provenance(*briefing.problems)
    content = "".join(f"<p>{with_options(sentence)}</p>" for sentence in sentences)
    return Section("about", "About", "About these figures", content)
