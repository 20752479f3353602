"""What we know by its header, but have no place for. Solving without it would be wrong.

A reader gives such a figure a note, as it does whatever else it passes over. Once the whole input
is read, `checked` turns these notes into a refusal, unless the option `ignore` names the figure.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from ..._data.figures import FIGURES, QUANTITIES, SOURCES, UNHONOURED, Figure
from ...errors import InputError
from ...problem import Problem, table_of, with_account, with_notes
from .cells.grid import quoted, shown
from .options import Options, advice
from .vocabulary import units, words
from .vocabulary.meanings import COSTS, MONEY
from .vocabulary.words import has, known

# No figure, but refused and passed over like one.
_MIXED_UNITS = Figure("units", SOURCES, 0.0, "units", "a difference in units")
# A figure that problems have is refused too, where a layout has no place for it. Only the limits
# and prices of version 2 were released with a mere note. `Fixed production cost` has the words of
# two, and is paid once, so the later declarations come first.
_LATER = [x for x in reversed(FIGURES.values()) if x.version > 2 and not x.is_text]
BY_NAME = {x.name.replace("_", "-"): x for x in (*_LATER, *UNHONOURED, _MIXED_UNITS)}

_COSTS = MONEY | COSTS | known(BY_NAME["surcharge"].hints)
_AT_DEPOTS = frozenset(["handling", "storage", "transit", "inbound", "outbound", "cases", "k"])
# A longer text is a title or a remark.
_MOST_WORDS = 7
_NOTED = "; this is NOT honoured."


def figure_of(header: str, *, at_sites: bool = False, at_depots: bool = False) -> Figure | None:
    """In a table of sites, any cost is the site's own. At depots, any limit is on what passes."""
    parts = set(words.split(header))
    if len(parts) > _MOST_WORDS or words.mentions(header, "title"):
        return None
    is_cost = _is_cost(header)
    for figure in BY_NAME.values():
        is_hinted = not (
            parts.isdisjoint(known(figure.headers)) and parts.isdisjoint(known(figure.hints))
        )
        if (is_hinted and figure.is_money == is_cost) or (
            figure.version > 2 and parts == known(figure.column)
        ):
            return figure
    if at_sites and is_cost and not words.mentions(header, "total"):
        return BY_NAME["handling-cost"]
    if is_cost or not words.mentions(header, "limit") or words.mentions(header, "measure"):
        return None
    if words.mentions(header, "least"):
        return BY_NAME["site-minimum"] if at_sites else None
    # `Max days` and `Truck capacity` limit something else.
    rest = " ".join(x for x in parts if x not in _AT_DEPOTS and not words.mentions(x, "site"))
    is_amount = words.is_filler(rest, "limit", "plan", "quantity")
    return BY_NAME["throughput"] if at_depots and is_amount else None


def _is_cost(header: str) -> bool:
    return words.mentions(header, "cost") or has(header, _COSTS)


def is_lump_sum(header: str) -> bool:
    """Whether a cost is paid once, and so is never that of a unit."""
    return figure_of(header) in (BY_NAME["fixed-cost"], BY_NAME["opening-cost"])


def note(subject: str, figure: Figure) -> str:
    return f"{subject} gives {figure.words}{_NOTED}"


def checked(problem: Problem, options: Options) -> Problem:
    for name in (x for x in options.ignored if x not in BY_NAME):
        raise InputError(f"ignore takes any of {', '.join(BY_NAME)}; got '{shown(name)}'")
    found = {
        name: text.removesuffix(_NOTED)
        for name, x in BY_NAME.items()
        for text in reversed(problem.notes)
        if text.endswith(note("", x))
    }
    if causes := [text for name, text in found.items() if name not in options.ignored]:
        raise InputError(
            f"{', and '.join(causes)}, which cannot be honoured; to solve another problem without "
            f"that say {advice('ignore', ','.join(found))}"
        )
    given = {x: BY_NAME[x] for x in options.ignored if table_of(problem).has(BY_NAME[x].name)}
    if not given:
        return problem
    removed: dict[str, Any] = dict.fromkeys(x.name for x in given.values())
    left = replace(problem, **removed)
    notes = (note("The input", x) for x in given.values())
    return with_account(with_notes(left, *problem.notes, *notes), *problem.provenance)


# Totals that differ by this factor show that a scale which only one side states is not shared.
_FAR = 30


def unit_notes(place: str, headers: Sequence[str], problem: Problem) -> list[str]:
    """On a supply and a demand whose headers state different scales, measures or periods."""
    first, second = map(units.stated, headers)
    totals = [x.mean() * len(x) for x in (problem.supply, problem.demand)]
    is_sure = bool(first.measures and second.measures) or min(first.scale, second.scale) > 1
    is_sure = is_sure or max(totals) > _FAR * min(totals)
    if any(map(_differ, first[:2], second[:2])) or (is_sure and first.scale != second.scale):
        return [_units_note(place, *headers)]
    return []


def _differ(first: set[str], second: set[str]) -> bool:
    return bool(first and second and not first & second)


def _units_note(place: str, first: str, second: str) -> str:
    return note(f"{place}: '{shown(first)}' beside '{shown(second)}'", _MIXED_UNITS)


def price_unit_notes(place: str, headers: Sequence[tuple[str, str]]) -> list[str]:
    """On any other two figures whose units disagree. Each is given by its name and its header."""
    stated = [(name, x, units.stated(x)) for name, x in dict.fromkeys(headers)]
    has_loads = any(name == "load_size" for name, _ in headers)
    lumps = {"opening_cost", "fixed_cost"}
    money = {"costs", *(x.name for x in FIGURES.values() if x.is_money)}
    timeless = (money - lumps) | {"load_size", *(["fixed_cost"] * has_loads)}
    # A cost that is paid once is in the scale of a price times that of an amount.
    amount = max((x.scale for name, _, x in stated if name in QUANTITIES), default=1)
    for (a, first, own), (b, second, other) in combinations(stated, 2):
        pair = {a, b}
        if pair <= {*QUANTITIES} or not pair.isdisjoint(("max_open", "single_source")):
            continue
        # A price `per unit` is for whatever the amounts count, and a load's size is `per truck`.
        vague = {"unit"} if pair & money else set()
        vague |= {"truck", "container"} if "load_size" in pair else set()
        scales = [x.scale * (1 if name in lumps else amount) for name, x in ((a, own), (b, other))]
        is_scaled = pair <= money or (
            not pair & money and any(FIGURES[x].version > 2 for x in pair)
        )
        if (
            (not pair & lumps and _differ(own.measures - vague, other.measures - vague))
            or (not pair & timeless and _differ(own.periods, other.periods))
            or _differ(own.currencies, other.currencies)
            or (is_scaled and scales[0] != scales[1])
        ):
            return [_units_note(place, first, second)]
    return []


# What may part a figure into several, and what to do instead.
_DIVISIONS = {
    "product": "a problem has one kind of goods, so give each its own file",
    "period": "a problem has one period, so give each its own file or add them up",
    "carrier": "give each its own row in a list of routes, with a column called Carrier",
}
_PERIOD = re.compile(r"(?<![^\W_])(20\d\d|(q|w|kw|cw|fy) ?\d+)(?![^\W_])", re.IGNORECASE)


def division_of(header: str) -> str | None:
    """Whether a header speaks of a "product", a "period" or a "carrier"."""
    found = (x for x in _DIVISIONS if words.mentions(header, x))
    return next(found, "period" if _PERIOD.search(header[:100]) else None)


def division_refusal(place: str, headers: Sequence[str], division: str) -> InputError:
    listed = quoted(headers, 4)
    return InputError(
        f"{place}: there are several {division}s, under {listed}; {_DIVISIONS[division]}"
    )


def check_undivided(place: str, headers: Iterable[str]) -> None:
    """Refuses rivals for one figure, such as `Demand week 1` and `Demand week 2`."""
    headers = list(dict.fromkeys(headers))
    shared = set.intersection(*(set(words.split(x)) for x in headers)) if headers else set()
    for division in _DIVISIONS:
        found = [x for x in headers if division_of(x) == division]
        # `Road per week` and `Rail per week` differ in something else.
        if len(found) > 1 and ("per" not in shared or division != "period"):
            raise division_refusal(place, found, division)
