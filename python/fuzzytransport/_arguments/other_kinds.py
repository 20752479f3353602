"""The literature's other kinds of fuzzy number: how each is written, and what it must satisfy."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from .. import _core
from ..errors import InputError

Components: TypeAlias = tuple[float, ...]

_OPENING, _CLOSING = r"[(\[{<⟨]", r"[)\]}>⟩]"
# Whatever is not made of these is a word, and no list of numbers.
_LIST = re.compile(r"(?P<list>[-+−–\d.eE,;\s()\[\]{}<>⟨⟩]{5,800}?)(?P<lr>_?\{?L-?R\}?)?", re.I)
_BRACKETS = re.compile(rf"[\s,;]*(?:(?:{_OPENING}|{_CLOSING})[\s,;]*)+")
# A leading zero marks a group of thousands.
_NO_COMPONENT = re.compile(r"0\d|.*\s")
# Two trapezoids or triangles with their heights, or one whose corners are fuzzy themselves.
_TYPE_2: set[tuple[int, ...]] = {(k, heights) * 2 for k in (3, 4) for heights in (1, 2)}
_TYPE_2 |= {(5, 5), (6, 6), (3, 3, 3), (4, 4, 4, 4)}


class Written(NamedTuple):
    """The numbers of one value, and how many stand in each of its groups: (4, 1) for a,b,c,d;w."""

    numbers: Components
    groups: tuple[int, ...]
    says_lr: bool = False

    @staticmethod
    def of(groups: Sequence[Sequence[float]], *, says_lr: bool = False) -> Written:
        numbers = tuple(x for group in groups for x in group)
        # Semicolons between all the numbers, as decimal commas need, make no groups.
        sizes = tuple(map(len, groups)) if len(groups) < len(numbers) else (len(numbers),)
        return Written(numbers, sizes, says_lr)


def parse(text: str, *, has_decimal_comma: bool = False) -> Written | None:
    """Such as `(1,2,3,4;0.8)`, `(2,4,5)(1,4,6)` or `(3,4,1,2)LR`. None if it is no such list."""
    match = _LIST.fullmatch(unicodedata.normalize("NFKC", text[:900]).strip())
    if not match or len(re.findall(_OPENING, match[0])) != len(re.findall(_CLOSING, match[0])):
        return None
    groups: list[list[str]] = []
    for bracketed in filter(None, _BRACKETS.split(match["list"].strip())):
        parts = [_split(x.strip(), has_decimal_comma) for x in bracketed.split(";")]
        groups += parts if max(map(len, parts)) > 1 else [[x for (x,) in parts]]
    texts = [x.strip() for group in groups for x in group]
    if len(texts) < 2 or not all(texts) or any(map(_NO_COMPONENT.match, texts)):
        return None
    cells, ids = _core.Cells.of(texts, [])
    numbers = cells.values(ids, has_decimal_comma, False)[:, 0].tolist()
    if len(numbers) < len(texts) or (cells.kinds(ids) != 1).any():
        return None
    ends = pairwise([0, *accumulate(map(len, groups))])
    return Written.of([numbers[a:b] for a, b in ends], says_lr=bool(match["lr"]))


def _split(text: str, has_decimal_comma: bool) -> list[str]:
    if has_decimal_comma and (" " in text or text.count(",") < 2):
        return re.split(r",?\s+", text)
    return text.split(",") if "," in text else text.split() or [""]


def _require(is_met: bool, cause: str) -> None:
    if not is_met:
        raise InputError(cause)


def _rising(numbers: Components) -> Components:
    _require(sorted(numbers) == list(numbers), "components must not decrease")
    return numbers


def _trapezoid(x: Components) -> Components:
    return x if len(x) == 4 else (x[0], x[1], x[1], x[2])


def _generalized(written: Written) -> Components:
    x = written.numbers
    *corners, height = (*x, 1.0) if written.groups in ((3,), (4,)) else x
    _require(0 < height <= 1, "the height must be above 0 and at most 1")
    return *_rising(_trapezoid(tuple(corners))), height


def _lr(written: Written) -> Components:
    x = written.numbers
    _require(min(x[-2:]) >= 0, "the spreads must not be negative")
    _require(x[0] <= x[-3], "m must not be above n in (m, n, left spread, right spread)")
    return x[0], x[-3], *x[-2:]


def _intuitionistic(written: Written) -> Components:
    x = written.numbers
    if written.groups == (5,) and sorted(x) == list(x):
        x = *x[1:4], x[0], x[2], x[4]
    elif len(x) == 5:
        x = *x[:4], x[1], x[4]
    inner, outer = _rising(x[: len(x) // 2]), x[len(x) // 2 :]
    _require(len(x) == 8 or inner[1] == outer[1], "the two triangles must share their peak")
    (a, b, c, d), (p, q, r, s) = _trapezoid(inner), _trapezoid(outer)
    _require(p <= a and q <= b and c <= r and d <= s, "the second part must enclose the first")
    return inner + _rising(outer)


def two_trapezoids(x: Components) -> Components:
    """An intuitionistic number with eight components, even if it is triangular."""
    return _trapezoid(x[: len(x) // 2]) + _trapezoid(x[len(x) // 2 :])


@dataclass(frozen=True)
class Kind:
    """A kind is its components, their order, and its default weights."""

    name: str
    example: str
    # The groups in which it may be written, and what checks those and gives the components.
    forms: tuple[tuple[int, ...], ...]
    checked: Callable[[Written], Components]
    # The components of a plain number.
    plain: Callable[[float], Components]
    # The points on the axis that a ranking weighs, their weights, and those in words.
    points: Callable[[Components], Components]
    weights: tuple[int, ...]
    formula: str

    def components(self, written: Written) -> Components:
        is_form = written.groups in self.forms and (self.name == "lr" or not written.says_lr)
        _require(is_form, f"expected a plain number or one such as {self.example}")
        return self.checked(written)

    def takes(self, written: Written) -> bool:
        with suppress(InputError):
            return bool(self.components(written))
        return False

    def spelled(self, texts: Sequence[str]) -> str:
        """The texts of the components, as papers print them."""
        cut = {"generalized": 4, "intuitionistic": len(texts) // 2}.get(self.name, 0)
        groups = filter(None, map(", ".join, (texts[:cut], texts[cut:])))
        return f"({'; '.join(groups)}){'LR' * (self.name == 'lr')}"


def _polygon(name: str, weights: tuple[int, ...], formula: str) -> Kind:
    count = len(weights)
    return Kind(
        name,
        f"({','.join(map(str, range(1, count + 1)))})",
        ((count,),),
        lambda written: _rising(written.numbers),
        lambda x: (x,) * count,
        tuple,
        weights,
        formula,
    )


_KINDS = (
    Kind(
        "generalized",
        "(1,2,3,4;0.8)",
        ((4, 1), (3, 1), (5,), (4,), (3,)),
        _generalized,
        lambda x: (x, x, x, x, 1.0),
        lambda x: x[:4],
        (1, 1, 1, 1),
        "(a + b + c + d) / 4, whatever the height",
    ),
    Kind(
        "lr",
        "(3,4,1,2)LR",
        ((4,), (3,), (2, 2), (1, 2)),
        _lr,
        lambda x: (x, x, 0.0, 0.0),
        lambda x: (x[0] - x[2], x[0], x[1], x[1] + x[3]),
        (1, 1, 1, 1),
        "the mean of the trapezoid [m - α, m, n, n + β], for (m, n, α, β)",
    ),
    Kind(
        "intuitionistic",
        "(2,4,5;1,4,6)",
        ((3, 3), (3, 2), (4, 4), (5,), (6,), (8,)),
        _intuitionistic,
        lambda x: (x,) * 6,
        two_trapezoids,
        (1,) * 8,
        "the mean of the mean ranks of its two parts",
    ),
    _polygon("pentagonal", (1,) * 5, "the mean of its 5 components"),
    _polygon("hexagonal", (2, 3, 4, 4, 3, 2), "(2a + 3b + 4c + 4d + 3e + 2f) / 18"),
    _polygon("octagonal", (1,) * 8, "the mean of its 8 components"),
)
KINDS = {kind.name: kind for kind in _KINDS}


def fitting(written: Written) -> list[str]:
    return [name for name, kind in KINDS.items() if kind.takes(written)]


def is_other_kind(written: Written) -> bool:
    """Whether it is written as no interval, triangle or trapezoid is."""
    is_marked = written.says_lr or len(written.groups) > 1
    return len(written.numbers) > 4 or (is_marked and bool(fitting(written)))


def refusal(written: Written, got: str, kind: Kind | None = None) -> str:
    """Why `kind`, or without one a `Problem`, does not take this value, and which kinds would."""
    if written.groups in _TYPE_2:
        return f"{got} is a type-2 fuzzy number, and those are not supported"
    cause = "a fuzzy value has 2, 3 or 4 numbers"
    cause += "" if len(written.numbers) > 4 else ", with no height or LR mark"
    try:
        _ = kind and kind.components(written)
    except InputError as error:
        cause = str(error)
    if names := fitting(written) if is_other_kind(written) else []:
        flags = " or ".join(f"--kind {name}" for name in names)
        return f"{cause}, got {got}; it fits solve {flags} (fuzzytransport.kinds in Python)"
    if kind:
        return f"{cause}, got {got}"
    return (
        f"{cause}, got {got}; by the count or the order of its numbers, it fits no kind of "
        "solve --kind either (fuzzytransport.kinds in Python)"
    )
