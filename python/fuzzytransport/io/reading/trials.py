"""A refusal suggests only options that have been tried on the file, and work."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from ...errors import InputError
from ...problem import Problem, with_notes
from .cells.grid import shown
from .layouts.verdict import summary
from .options import NO_MEASURES, SENSES, Options, Way, offer
from .vocabulary.measures import has_unasked

_FLAG = r"""--m..imize|--[a-z-]+ (?:'[^']*'(?:"'"'[^']*')*|[^\s']+)"""
# What `offer` writes, with the words that lead up to it.
_ADVICE = re.compile(
    r"(?P<lead>(?:; |, (?:or|and) )[^;,]*?)"
    rf"(?P<flags>(?:{_FLAG})(?:(?: or)? (?:{_FLAG}))*) \((?:\w+=(?:, )?)+ in Python\)\Z"
)
# These name cells or files that only the user knows.
_UNKNOWABLE = {"costs", "supply", "demand"}
# These cut the table in another place, so what they give is shown for the user to judge.
_SHAPING = {"layout", "labels"}
# A file may leave so many questions open at once, and so many answers are shown.
_MOST_OPTIONS, _MOST_WAYS = 4, 8
# Each trial reads the file again, so a large one gets fewer.
_LEAST_TRIALS, _MOST_TRIALS, _TRIED_BYTES = 6, 60, 2**16

Reader = Callable[[Options], Problem]
LEFT_OUT = "No measure is totalled unless --measure names it, since one could not be read: "


def sparing_measures(read: Reader, options: Options) -> Problem:
    """A measure that nobody asked for changes no plan, so a fault in it is only noted."""
    has_unasked.set(False)
    try:
        return read(options)
    except InputError as error:
        if not has_unasked.get():
            raise
        try:
            problem = read(replace(options, measures=(*options.measures, NO_MEASURES)))
        except InputError:
            raise error from None
        return with_notes(problem, f"{LEFT_OUT}{error}.")


def with_tried_advice(read: Reader, options: Options, size: int) -> Problem:
    try:
        return read(options)
    except InputError as error:
        message = str(error)
        if not (match := _ADVICE.search(message)) or not (ways := _suggested(message)):
            raise
    trials = _Trials(read, min(_MOST_TRIALS, _LEAST_TRIALS + _TRIED_BYTES // max(size, 1)))
    found = (x for x in trials.working(options, ways, _MOST_OPTIONS) if _is_whole(*x))
    working = list(islice(found, _MOST_WAYS))
    start = message[: match.start()]
    if not working:
        # The next fault is a true one too, unless it comes of cutting the table wrongly.
        is_shaping = any(_SHAPING & way.keys() for way in ways)
        later = [x for x in trials.faults if not x.startswith(start)] * (not is_shaping)
        raise InputError(". Also, ".join([start, *(_ADVICE.sub("", x) for x in later[:1])]))
    remarks = [_remark(*x) for x in working]
    raise InputError(start + match["lead"] + offer(*(x for x, _ in working), remarks=remarks))


def _is_whole(way: Way, problem: Problem) -> bool:
    """A way that says what kind of file this is must account for all of it."""
    is_kind = not way.keys().isdisjoint({*_SHAPING, "carrier_column"})
    return not (is_kind and any("NOT honoured" in x for x in problem.notes))


def _remark(way: Way, problem: Problem) -> str:
    if "encoding" in way:
        # Most code pages read any bytes, so it takes the user to see which gives true names.
        names = (str(x) for side in (problem.sources, problem.destinations) for x in side)
        return shown(next((x for x in names if not x.isascii()), ""))
    return summary(problem) if _SHAPING & way.keys() else ""


def _suggested(message: str) -> list[Way]:
    match = _ADVICE.search(message)
    ways: list[dict[str, str | bool]] = [{}]
    words = iter(shlex.split(match["flags"]) if match else ())
    for word in words:
        if word == "or":
            ways.append({})
        elif word in SENSES:
            ways[-1]["maximize"] = SENSES[word]
        else:
            ways[-1][word[2:].replace("-", "_")] = next(words)
    return [x for x in ways if x and _UNKNOWABLE.isdisjoint(x)]


class _Trials:
    def __init__(self, read: Reader, count: int) -> None:
        self._read, self._left = read, count
        # Why the ways that were given up do not work.
        self.faults: list[str] = []

    def working(
        self, options: Options, ways: list[Way], depth: int
    ) -> Iterator[tuple[Way, Problem]]:
        """Each way that gives a problem, with any further options that it turns out to need."""
        for way in ways:
            if self._left <= 0 or all(options.keywords.get(k) == x for k, x in way.items()):
                continue
            self._left -= 1
            changed = options.updated(way)
            try:
                yield way, self._read(changed)
            except InputError as error:
                more = [x for x in _suggested(str(error)) if way.keys().isdisjoint(x)]
                for further, problem in self.working(changed, more * (depth > 1), depth - 1):
                    yield {**way, **further}, problem
                self.faults.append(str(error))
