"""Checking the options that the entry points share."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..errors import InputError

Corners: TypeAlias = tuple[float, float, float, float]
Ranking: TypeAlias = str | Sequence[float]

RANKINGS = ("mean", "graded-mean", "centroid", "magnitude", "likely", "yager", "robust")
STARTS = ("auto", "vogel", "least-cost", "north-west", "row-minimum", "russell")
MODELS = ("ranked", "feasible")
BALANCES = ("surplus", "exact")
METHODS = ("auto", "exact", "genetic")


@dataclass(frozen=True)
class Progress:
    """What a `progress` callback is given, about twenty times a second and once at the end.

    `done` counts the pivots of a solve, the problems of a batch or the levels of a range. `total`
    is None for pivots. `elapsed` is in seconds. An exception from the callback stops the work.
    With choices of yes or no, `done` counts the plans tried, and `gap` is how far the best may be
    from the optimum, as a share of its objective: None until there is a plan.
    """

    done: int
    total: int | None
    elapsed: float
    gap: float | None = None


class Limits(NamedTuple):
    """The limits of a call, as the core takes them. `report` gets the fields of a `Progress`."""

    threads: int | None = None
    time_limit: float | None = None
    report: Callable[..., object] | None = None


def check_choice(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; got {value!r}")
    return value


def check_ranking(ranking: Any) -> str | Corners:
    """A ranking's name, or its four weights as floats."""
    if isinstance(ranking, str) and ranking in RANKINGS:
        return ranking
    try:
        a, b, c, d = weights = [check_number("weight", weight) for weight in ranking]
    except (TypeError, ValueError):
        raise InputError(
            f"ranking must be {', '.join(RANKINGS)} or four weights; got {ranking!r}"
        ) from None
    total = sum(weights)
    if min(weights) < 0 or abs(total - 1) > 1e-9:
        raise InputError(f"ranking weights must not be negative and must sum to 1; got {weights}")
    return (a, b, c, d) if abs(total - 1) < 1e-15 else (a / total, b / total, c / total, d / total)


def check_number(name: str, value: Any) -> float:
    """Any real number but NaN, as a float."""
    try:
        is_number = hasattr(value, "as_integer_ratio") or isinstance(value, Real)
        # numpy counts its durations among the integers.
        is_number &= not isinstance(value, np.timedelta64)
        number = float(value) if is_number else math.nan
    except OverflowError:
        raise InputError(f"{name} is too large for a float") from None
    if math.isnan(number):
        raise InputError(f"{name} must be a number; got {value!r}")
    return number


def check_alpha(alpha: object, name: str = "alpha") -> float:
    """A level of membership, or under another name any number from 0 to 1."""
    number = check_number(name, alpha)
    if not 0 <= number <= 1:
        raise InputError(f"{name} must be between 0 and 1; got {alpha!r}")
    return number


def check_gap(gap: object) -> float:
    number = check_number("gap", gap)
    if not 0 <= number < 1:
        raise InputError(f"gap is a share from 0 to below 1, such as 0.01 for 1%; got {number:g}")
    return number


def check_whole(name: str, value: Any, least: int) -> int:
    is_whole = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    if not (is_whole and least <= int(value) < 2**63):
        raise InputError(f"{name} must be a whole number from {least} up; got {value!r}")
    return int(value)


def check_flag(name: str, value: Any) -> bool:
    if getattr(value, "ndim", 0) or value not in (True, False):
        raise InputError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def check_limits(
    threads: int | None, time_limit: float | None, progress: Callable[[Progress], object] | None
) -> Limits | None:
    if threads is None and time_limit is None and progress is None:
        return None
    if threads is not None:
        threads = check_whole("threads", threads, 1)
    if time_limit is not None and (time_limit := check_number("time_limit", time_limit)) < 0:
        raise InputError(f"time_limit must not be negative; got {time_limit!r}")
    if progress is None:
        return Limits(threads, time_limit)
    if not callable(progress):
        raise InputError(f"progress must be callable; got {progress!r}")
    return Limits(threads, time_limit, lambda *figures: progress(Progress(*figures)))
