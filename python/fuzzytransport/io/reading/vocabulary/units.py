"""The units that a header may state: `Handling cost (€/t)`, `fixed_cost_usd_per_year`."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from . import words


def _spellings(*kinds: str) -> dict[str, str]:
    return {word: text.split()[0] for text in kinds for word in text.split()}


_MEASURES = _spellings(
    "t ton tons tonne tonnes tonnen kt ktons",
    "kg kgs kilos kilograms",
    "lb lbs pounds",
    "l litre litres liter liters",
    "hl",
    "gal gallon gallons",
    "m3 cbm",
    "unit units kunits pcs piece pieces",
    "case cases box boxes carton cartons",
    "pallet pallets palette paletten",
    "truck trucks truckload truckloads",
    "container containers teu",
)
_PERIODS = _spellings(
    "day daily",
    "week weekly wk woche",
    "month monthly mo monat",
    "year yearly annual annually annum yr pa jahr",
)
_CURRENCIES = _spellings("eur euro euros €", "usd dollar dollars $", "gbp £", "chf", "inr ₹")
_SCALES = {
    word: scale
    for scale, text in {
        10**2: "hundred hundreds",
        10**3: "k thousand thousands 000 1000 tsd tausend milliers kt ktons kunits keur kusd teur",
        10**6: "mn mio million millions millionen meur musd",
    }.items()
    for word in text.split()
}
# These say how a figure is counted, and not what it is. `l` is also the lowest corner.
WORDS = frozenset([*_MEASURES, *_PERIODS, *_CURRENCIES, *_SCALES, "per", "pro", "in"]) - {"l"}

# The spellings that would fall apart into other words.
_JOINED = {
    r"(?<![^\W_])m[3³](?![^\W_])": " cbm ",
    r"\bp\. ?a\b": " pa ",
    r"[$€£] ?m{1,2}\b|\bm ?(?=[$€£])": " million ",
    r"000s\b": "000",
    r"/": " per ",
    r"(?<=[a-z])[ _]case\b(?<=worst.case)|(?<=best)[ _]case\b|(?<=base)[ _]case\b": "",
}
_PATTERNS = [(re.compile(x, re.IGNORECASE), text) for x, text in _JOINED.items()]


class Units(NamedTuple):
    measures: set[str]
    periods: set[str]
    currencies: set[str]
    scale: int


def split(header: str) -> list[str]:
    """As `words.split`, but each unit is one word, and a slash is `per`."""
    text = header[:200]
    for pattern, spelling in _PATTERNS:
        text = pattern.sub(spelling, text)
    return words.split(text)


def stated(header: str) -> Units:
    parts = split(header)
    # `Per 1000 units` makes a price smaller.
    scales = [
        _SCALES[x] for before, x in pairwise(["", *parts]) if x in _SCALES and before != "per"
    ]
    measures, periods, currencies = (
        {kind[x] for x in [*parts, *(x for x in header if not x.isalnum())] if x in kind}
        for kind in (_MEASURES, _PERIODS, _CURRENCIES)
    )
    return Units(measures, periods, currencies, max(scales, default=1))
