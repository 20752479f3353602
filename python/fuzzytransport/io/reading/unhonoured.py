"""What we know by its header, but have no place for. Solving without it would be wrong.

A reader gives such a figure a note, as it does whatever else it passes over. Once the whole input
is read, `checked` turns these notes into a refusal, unless the option `ignore` names the figure.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from ..._data.figures import FIGURES, SOURCES, UNHONOURED, Figure
from ...errors import InputError
from ...problem import Problem, table_of, with_account, with_notes
from .cells.grid import shown
from .options import Options, advice
from .vocabulary import words
from .vocabulary.corners import corner_tag
from .vocabulary.headers import ENDS
from .vocabulary.words import has, known

# No figure, but refused and passed over like one.
_MIXED_UNITS = Figure("units", SOURCES, 0.0, "units", "a difference in units")
# A figure that problems have is refused too, where a layout has no place for it. Only the limits
# and prices of version 2 were released with a mere note. `Fixed production cost` has the words of
# two, and is paid once, so the later declarations come first.
_LATER = [x for x in reversed(FIGURES.values()) if x.version > 2 and not x.is_text]
BY_NAME = {x.name.replace("_", "-"): x for x in (*_LATER, *UNHONOURED, _MIXED_UNITS)}

_MONEY = frozenset(["charge", "charges", "fee", "fees", "expense", "expenses", "eur", "usd", "gbp"])
# These need no further word for money.
_COSTS = known("rent lease overhead fixcost fixedcost " + BY_NAME["surcharge"].hints)
# These add nothing to the name of a figure. `Per year` would.
_IDLE = known("per unit units t tonne ton") | _MONEY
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
    return words.mentions(header, "cost") or has(header, _MONEY | _COSTS)


def corner_words(header: str, figure: Figure) -> list[str] | None:
    """The rest of a header that names a figure and at most a corner or a unit, or else None."""
    parts, own = words.split(header), known(figure.column)
    if has(header, known(figure.headers)) and figure.is_money == _is_cost(header):
        own |= known(figure.headers) | words.of("cost")
    elif not own <= {*parts}:
        return None
    rest = [x for x in parts if x not in own and x not in _IDLE]
    # `Min throughput` is a limit of another kind.
    return rest if all(corner_tag(x) and x not in ENDS for x in rest) else None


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


_SCALES = {
    10**2: "hundred hundreds",
    10**3: "k thousand thousands 000 1000 tsd tausend milliers miles kt ktons kunits",
    10**6: "mn mio million millions millionen",
}
_UNITS = (
    (
        "t ton tons tonne tonnes tonnen kt ktons",
        "kg kgs kilos kilograms",
        "lb lbs pounds",
        "l litres liters",
        "hl",
        "gal gallons",
        "m3 cbm",
        "unit units kunits pcs pieces",
        "case cases box boxes cartons",
        "pallet pallets paletten",
        "truck trucks truckloads",
        "containers teu",
    ),
    ("day daily", "week weekly wk", "month monthly", "year yearly annual yr"),
)
# Totals that differ by this factor show that a scale which only one side states is not shared.
_FAR = 30


def unit_notes(place: str, headers: Sequence[str], problem: Problem) -> list[str]:
    """On a supply and a demand whose headers state different scales, measures or periods."""
    parts = [{*words.split(x), *re.findall(r"\bm3\b", x)} for x in headers]
    scales = [
        max((k for k, x in _SCALES.items() if own & {*x.split()}), default=1) for own in parts
    ]
    stated = [[{x for x in kind if own & {*x.split()}} for own in parts] for kind in _UNITS]
    totals = [x.mean() * len(x) for x in (problem.supply, problem.demand)]
    is_sure = all(stated[0]) or min(scales) > 1 or max(totals) > _FAR * min(totals)
    if any(a and b and not a & b for a, b in stated) or (is_sure and scales[0] != scales[1]):
        supply, demand = map(shown, headers)
        return [note(f"{place}: '{supply}' beside '{demand}'", _MIXED_UNITS)]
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
    listed = ", ".join(f"'{shown(x)}'" for x in headers[:4]) + ", ..." * (len(headers) > 4)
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
