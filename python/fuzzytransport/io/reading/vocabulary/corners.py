"""The words that name the corners of a fuzzy value, and the sets that they may form."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from . import words

# A corner is known by its rank: below the middle, at it, or above it.
LEAST, MIDDLE = -3, 0
_RANKED = {
    LEAST: """lowest min minimum minimal minimo minima minimale mini мин минимум минимальный
        最小 最低 최소""",
    -2: """low lo lower p5 p10 optimistic best niedrig tief unten untere unterer optimistisch
        bas basse faible optimiste bajo baja baixo baixa optimista otimista basso bassa
        ottimistico laag niski lag lav dusuk rendah низкий низкая нижняя 低 下限""",
    MIDDLE: """mid middle medium mode modal likely likeliest probable expected base baseline
        typical average avg mean median normal nominal central core peak p50 realistic mittel
        mittlere wahrscheinlich erwartet realistisch moyen moyenne medio media provavel probabile
        esperado midden gemiddeld waarschijnlijk sredni orta sedang средний средняя вероятный
        中 最可能""",
    2: """high hi upper p90 p95 pessimistic worst hoch oben obere oberer pessimistisch haut haute
        eleve pessimiste alto alta pesimista pessimista pessimistico hoog wysoki hog yuksek tinggi
        высокий высокая верхняя 高 上限""",
    3: """highest max maximum maximal maximo maxima maximale massimo maxi макс максимум
        максимальный 最大 最高 최대""",
}
_RANKS = {word: rank for rank, text in _RANKED.items() for word in text.split()}
# A label without any of these names no corner. `P10` is two words.
_STARTS = frozenset([*_RANKS, "p", "corner"])
# These are low for a cost, but high for a profit or a supply.
_MOODS = ("optimist", "otimist", "ottimist", "best")
# What may stand beside a corner's word, and add nothing to it.
_PADDING = words.known(
    """most case scenario estimate value values bound end corner fall szenario wert cas caso
    escenario cenario plus mas mais piu"""
)
_JOINING = frozenset(("and", "or", "to", "vs", "und", "bis", "et", "y", "e", "и"))
# `Likely from` and `Likely to` are the ends of the core.
_CORE_ENDS = {"from": -1, "1": -1, "to": 1, "2": 1}
_LETTERS = ("abcd", "abc", "lmu", "lmh", "lmr", "lu", "lh")
_NUMBERED = re.compile(r"corner ([1-4a-d])")
_RANKS_BY_COUNT = {2: (-2, 2), 3: (-2, 0, 2), 4: (-2, -1, 1, 2)}
_TOKEN = re.compile(r"[^\W_]+")
# So many names at each end of a side show whether its lines are corners.
_SAMPLE = 8


@lru_cache(maxsize=4096)
def split(label: str) -> tuple[str, int | None]:
    """A label without its corner, and the corner: `Demand (low)` gives `Demand` and -2."""
    if _STARTS.isdisjoint(words.split(label)):
        return label, None
    spaced = words.CAMEL.sub(" ", label)
    tokens = list(_TOKEN.finditer(spaced))
    plain = ["".join(words.split(x[0])) for x in tokens]
    if numbered := _NUMBERED.fullmatch(" ".join(plain)):
        return "", _RANKS_BY_COUNT[4]["1234abcd".index(numbered[1]) % 4]
    found = [k for k, word in enumerate(plain) if word in _RANKS]
    found = [k for k in found if not words.mentions("".join(plain[k + 1 : k + 2]), "kind")]
    if found == [0, len(plain) - 1] and len(plain) > 2 and not _JOINING & {*plain}:
        # As in `Lower Hutt high`, the first is a part of the name.
        found = found[1:] if not {*plain[1:-1]} <= _PADDING else found
    ranks = sorted({_RANKS[plain[k]] for k in found}, key=abs)
    if ranks == [MIDDLE] and plain[-1] in _CORE_ENDS and found[-1] == len(plain) - 2:
        found, ranks = [*found, len(plain) - 1], [_CORE_ENDS[plain[-1]]]
    elif len(ranks) == 2 and ranks[0] == MIDDLE:
        ranks = [1 if ranks[1] > 0 else -1]
    if len(ranks) != 1:
        return label, None
    first, last = found[0], found[-1]
    while first > 0 and plain[first - 1] in _PADDING:
        first -= 1
    while last + 1 < len(plain) and plain[last + 1] in _PADDING:
        last += 1
    before, after = spaced[: tokens[first].start()], spaced[tokens[last].end() :]
    rest = before.rstrip(" _-–:,./([") + " " + after.lstrip(" _-–:,./)]")
    return rest.strip(), ranks[0]


def rank(label: str) -> int | None:
    return split(label)[1]


def is_mood(label: str) -> bool:
    """Whether a corner is named for being welcome, which does not say whether it is low."""
    return any(word.startswith(_MOODS) for word in words.split(label))


def bare_ranks(labels: Sequence[str]) -> list[int | None]:
    """The corner of each label that says nothing else, as in a row of `Low`, `Likely`, `High`."""
    ranks = [found if words.is_filler(rest) else None for rest, found in map(split, labels)]
    if sum(x is not None for x in ranks) < 2:
        return _lettered(labels)
    # Whatever stands between a low and a high one is the middle.
    for k, (before, own, after) in enumerate(zip(ranks, ranks[1:], ranks[2:]), 1):
        if own is None and (before or 0) < MIDDLE < (after or 0):
            ranks[k] = MIDDLE
    return ranks


def _lettered(labels: Sequence[str]) -> list[int | None]:
    """Letters are names as well, so they count as corners only where they come round again."""
    letters = "".join(x.lower() if len(x) == 1 and x.isascii() else " " for x in labels)
    for cycle in _LETTERS:
        if cycle * 2 in letters and not letters.replace(cycle, "").strip():
            ranks = dict(zip(cycle, _RANKS_BY_COUNT[len(cycle)]))
            return list(map(ranks.get, letters))
    return [None] * len(labels)


def order(ranks: Sequence[int | None]) -> list[int] | None:
    """The positions from the lowest corner to the highest, if these are the corners of a value.

    One without a word is the middle of three, as in `Cost min`, `Cost`, `Cost max`.
    """
    known = [x or MIDDLE for x in ranks]
    signs = sorted((x > 0) - (x < 0) for x in known)
    if len(set(known)) < len(known) or signs not in ([-1, 1], [-1, 0, 1], [-1, -1, 1, 1]):
        return None
    return sorted(range(len(known)), key=known.__getitem__)


def are_repeated(labels: Sequence[str]) -> bool:
    """Whether names come round with corners, as `Oslo low`, `Oslo high` and `Lyon low` do."""
    sample = [*labels[:_SAMPLE], *labels[_SAMPLE:][-_SAMPLE:]]
    parts = [x for x in map(split, sample) if x[1] is not None]
    names, ranks = {name for name, _ in parts}, {rank for _, rank in parts}
    is_repeated = len(parts) > max(len(names), len(ranks)) > 1 and len(parts) * 2 > len(sample)
    return is_repeated or any(words.names(name, "supply", "demand") for name in names)


_SYNONYMS = {
    "low": "low lo lower lowest min minimum left l optimistic",
    "mid": "mid middle mode modal likely most peak core centre center m expected",
    "high": "high hi upper highest max maximum right u h r pessimistic",
}


_TAGS = {word: tag for tag, text in _SYNONYMS.items() for word in text.split()}
_TAGS |= {word: word for word in "abcd1234"}


def corner_tag(word: str) -> str | None:
    """The corner that a word names. `average` is none by itself."""
    found = rank(word)
    return _TAGS.get(word) or (("low" if found < 0 else "high") if found else None)
