"""A trade-off in plain words, and its corners."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._data.figures import REQUIRED
from ...objectives.figures import Tradeoff
from ...problem import table_of
from ..names import printable
from ..rounding import percent, places, rounded
from .captions import Captions
from .listing import MOST_SHOWN, Column, Figures, Listing, Words, as_section
from .sections import Section
from .wording import cost_noun, describe

SHARES = 0.05, 0.1, 0.2


class Saving(NamedTuple):
    """With `share` less than in the optimum, the measure is at `limit`, and the objective is worse
    by `extra`, which is `rate` for each unit saved. Those two are None if no plan gets so low."""

    share: float
    limit: float
    extra: float | None
    rate: float | None


def title(chain: Tradeoff) -> str:
    return f"{cost_noun(chain.problem).title()} against {printable(chain.measure)}"


def savings(chain: Tradeoff) -> list[Saving]:
    """None, if the optimum has none of the measure."""
    (objectives, measures), found = chain.points.T, []
    for share in SHARES if measures[0] else ():
        saved = float(share * abs(measures[0]))
        limit = float(measures[0] - saved)
        extra = float(abs(np.interp(-limit, -measures, objectives) - objectives[0]))
        is_reached = limit >= measures[-1] - 1e-12 * saved
        found.append(
            Saving(share, limit, *((extra, extra / saved) if is_reached else (None, None)))
        )
    return found


def sentences(chain: Tradeoff, captions: Captions) -> list[str]:
    """The optimum, what the first savings cost, and how far they can go."""
    name, maximize = printable(chain.measure), chain.problem.maximize
    (best, most), (worst, least) = chain.points[[0, -1]].tolist()
    decimals = places([best, worst], is_money=True, apart=True)
    digits = places([most, least], apart=True)
    start = "The most profitable plan earns" if maximize else "The cheapest plan costs"
    table = table_of(chain.problem)
    unit = dict(table.provenance.units).get(chain.measure, "unit")

    def amount(total: float, digits: int = digits) -> str:
        return table.provenance.with_unit(chain.measure, rounded(total, digits))

    found = [f"{start} {captions.money(best, decimals)}, and its {name} is {amount(most)}."]
    if table.is_fuzzy(*REQUIRED, *table.numbers, table.measure_keys[chain.measure]):
        found.insert(0, "Each uncertain figure counts at its planning value, which is its rank.")
    if len(chain.points) == 1:
        return [*found, f"No plan has less {name}, so there is nothing to trade."]

    def price(extra: float, saved: float) -> str:
        share = f" ({percent(extra / best)})" if best > 0 else ""
        total = f"{captions.money(extra)} {'of the profit' if maximize else 'more'}{share}"
        rate = extra / saved
        each = captions.money(float(f"{rate:.3g}") if rate < 1 else round(rate, 2))
        return f"{total}: {each} for each {unit} saved"

    for share, limit, extra, _ in savings(chain):
        if extra is None:
            found.append(f"No plan has {share:.0%} less {name}.")
            break
        level = amount(limit, max(digits, places([limit])))
        paid = price(extra, most - limit)
        found.append(f"The first {share:.0%} less {name}, down to {level}, costs {paid}.")
    less = f", or {rounded(100 * (most - least) / abs(most), 1)}% less" if most else ""
    found.append(
        f"The least {name} is {amount(least)}{less}. "
        f"That costs {price(abs(worst - best), most - least)}."
    )
    first, last = (float(chain.solution(k).unmet_demand.sum()) for k in (0, -1))
    if last > first * (1 + 1e-9):
        found.append(
            f"Unmet demand has no {name}, so delivering less counts as a saving: the plan of least "
            f"{name} leaves {captions.amount(last)} unmet, at its price."
        )
    return found


def sections(chain: Tradeoff, captions: Captions | None = None) -> list[Section]:
    captions, listing = captions or Captions(), corners_listing(chain)
    said = [text.replace("\N{NO-BREAK SPACE}", " ") for text in sentences(chain, captions)]
    table = as_section(listing, captions)._replace(lines=listing.notes, is_prose=True)
    chain_itself = [Section(pictured=chain), table] * (len(chain.points) > 1)
    return [
        Section(lines=[describe(chain.problem)]),
        Section(lines=said, is_prose=True),
        *chain_itself,
    ]


def corners_listing(chain: Tradeoff, *, in_full: bool = False) -> Listing:
    """Unless `in_full`, a long chain shows only corners spread evenly over the measure."""
    (objectives, measures), name = chain.points.T, printable(chain.measure)
    shown = np.arange(len(measures))
    notes = ["“Next unit” is what saving one more costs. A plan between two corners mixes theirs."]
    if not in_full and len(shown) > MOST_SHOWN:
        levels = np.linspace(measures[0], measures[-1], MOST_SHOWN)
        shown = np.unique(np.searchsorted(-measures, -levels))
        notes.append(f"These are {len(shown)} of {len(measures):,}. The workbook has them all.")
    saved = 100 * (measures[0] - measures) / (abs(measures[0]) or np.nan)
    rates = np.roll(chain.to_dict()["rate"], -1)
    columns: list[Column] = [
        Words("Corner", [*map(str, shown.tolist())]),
        Figures(cost_noun(chain.problem).title(), objectives[shown], "money"),
        Figures(name, measures[shown], "measure"),
        Figures("Saved", saved[shown], "chance"),
        Figures("Next unit", rates[shown], "money"),
    ]
    return Listing("Corners", "The corners of the curve", columns, notes)
