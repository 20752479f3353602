"""DIMACS files of min-cost flow (`p min`) and of assignment (`p asn`)."""

from __future__ import annotations

import ast
import re
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats
from ...._data.figures import LIMITS
from ....errors import CellError, InputError
from ....network import Network
from ....problem import Name, Problem, with_account, with_notes
from ....routes import Routes
from ... import limits
from ..cells.grid import shown

_FIRST_LINE = re.compile(r"(?<![^\r\n])[ \t]*[^c\s][^\r\n]*")
_PROBLEM = re.compile(r"\s*p\s+(min|asn|max|sp|edge)\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")
# What follows the letter, on each kind of line.
_FIELDS = {
    "min": {"n": ("node", "supply"), "a": ("tail", "head", "minimum", "capacity", "cost")},
    "asn": {"n": ("node",), "a": ("tail", "head", "cost")},
}
# A line of twenty bytes must not ask for gigabytes of nodes.
_MOST_UNUSED_NODES = 1_000_000
# The comments in which our own export says how it was scaled, and names its nodes.
_SCALE = re.compile(r"c (quantity = flow|objective = optimum) / (-?[0-9][0-9.]*(?:e[-+]?[0-9]+)?)")
_NAME = re.compile(r"c node ([0-9]{1,18}): (.{1,70})")


@dataclass
class _Lines:
    """The lines of one kind, without their letter."""

    name: str
    fields: tuple[str, ...]
    texts: list[str] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)

    def fault(self, k: int, cause: str) -> InputError:
        return InputError(f"{self.name}, line {self.numbers[k]}: {cause}")

    def values(self) -> Floats:
        """A row for each line."""
        if not self.texts:
            return np.empty((0, len(self.fields)))
        if (values := self._parsed(self.texts)) is not None:
            return values
        # The first faulty line is found by halving, which keeps to the quick parser.
        low, high = 0, len(self.texts)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (
                (low, middle) if self._parsed(self.texts[low:middle]) is None else (middle, high)
            )
        got = shown(self.texts[low].strip())
        raise self.fault(low, f"expected a number each for {', '.join(self.fields)}; got '{got}'")

    def _parsed(self, texts: list[str]) -> Floats | None:
        with suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # That there is no data.
            values: Floats = np.loadtxt(texts, comments=None, ndmin=2)
            is_read = np.isfinite(values) | np.equal(self.fields, "capacity") & (values > 0)
            return (
                values if values.shape == (len(texts), len(self.fields)) and is_read.all() else None
            )
        return None

    def nodes(self, column: Floats, count: int) -> NDArray[np.intp]:
        """A column of node numbers as indices."""
        for k in np.flatnonzero((column < 1) | (column > count) | (column % 1 != 0))[:1]:
            raise self.fault(int(k), f"the nodes go from 1 to {count}, got {column[k]:.15g}")
        return column.astype(np.intp) - 1


def is_dimacs(text: str) -> bool:
    return _header(text) is not None


def _header(text: str) -> re.Match[str] | None:
    first = _FIRST_LINE.search(text)
    return _PROBLEM.fullmatch(first[0]) if first else None


def read_dimacs(text: str, name: str, maximize: bool | None) -> Problem:
    """A network for `p min`, and a sparse problem for `p asn`. A node's name is its number."""
    header = _header(text)
    if not header or header[1] not in _FIELDS:
        raise InputError(f"{name} is DIMACS, but only its kinds `min` and `asn` can be read")
    kind, count, declared = header[1], int(header[2]), int(header[3])
    limits.check_cells(name, max(text.count("\n"), text.count("\r")) * len(_FIELDS[kind]["a"]))
    nodes, arcs, comments = _split(text, name, kind)
    if len(arcs.texts) != declared:
        raise InputError(f"{name} declares {declared} arcs, but has {len(arcs.texts)}")
    if not 0 < count <= 2 * declared + len(nodes.texts) + _MOST_UNUSED_NODES:
        raise InputError(f"{name} declares {count:,} nodes for {declared:,} arcs")
    listed, table = nodes.values(), arcs.values()
    own = nodes.nodes(listed[:, 0], count)
    for k in np.setdiff1d(np.arange(len(own)), np.unique(own, return_index=True)[1])[:1]:
        raise nodes.fault(int(k), f"node {own[k] + 1} is listed twice")
    ends = np.array([arcs.nodes(table[:, k], count) for k in (0, 1)])
    if kind == "asn":
        return _assignment(np.isin(np.arange(count), own), ends, table[:, 2], arcs, bool(maximize))
    balances = np.zeros(count)
    balances[own] = listed[:, 1]
    return _network(balances, ends, table[:, 2:], arcs, comments, maximize)


def _split(text: str, name: str, kind: str) -> tuple[_Lines, _Lines, list[str]]:
    by_letter = {letter: _Lines(name, fields) for letter, fields in _FIELDS[kind].items()}
    comments, has_header = [], False
    for number, line in enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        line = line.lstrip()
        if lines := by_letter.get(line[:1]):
            lines.texts.append(line[1:])
            lines.numbers.append(number)
        elif line[:1] == "c":
            comments.append(line.rstrip())
        elif line[:1] == "p" and not has_header:
            has_header = True
        elif line:
            raise InputError(
                f"{name}, line {number}: expected a line of c, n or a, got '{shown(line)}'"
            )
    return by_letter["n"], by_letter["a"], comments


def _assignment(
    is_source: NDArray[np.bool_],
    ends: NDArray[np.intp],
    costs: Floats,
    arcs: _Lines,
    maximize: bool,
) -> Problem:
    for k in np.flatnonzero(~is_source[ends[0]] | is_source[ends[1]])[:1]:
        raise arcs.fault(int(k), "an arc must lead from a node that has an n line to one without")
    sources, destinations = np.flatnonzero(is_source), np.flatnonzero(~is_source)
    if not (len(sources) and len(destinations)):
        raise InputError(f"{arcs.name} needs a node with an n line, and one without")
    rows, columns = np.searchsorted(sources, ends[0]), np.searchsorted(destinations, ends[1])
    try:
        routes = Routes(rows, columns, costs, shape=(len(sources), len(destinations)))
        supply, demand = map(np.ones, routes.shape)
        names = (sources + 1).tolist(), (destinations + 1).tolist()
        return Problem(routes, supply, demand, *names, maximize=maximize)
    except CellError as error:
        found = np.flatnonzero((rows == error.index[0]) & (columns == error.index[-1]))
        raise arcs.fault(int(found[-1]), error.cause) from None


def _network(
    balances: Floats,
    ends: NDArray[np.intp],
    figures: Floats,
    arcs: _Lines,
    comments: list[str],
    maximize: bool | None,
) -> Problem:
    name, (minimum, capacity, costs), notes = arcs.name, figures.T, []
    if (capacity == -1).any():
        capacity = np.where(capacity == -1, np.inf, capacity)
        notes.append(f"{name}: a capacity of -1 was read as no limit.")
    flow, optimum = _scales(comments, name)
    try:
        with np.errstate(over="raise"):
            costs = costs / (optimum / flow) + 0.0
            minimum, capacity, amounts = minimum / flow, capacity / flow, balances / flow
            if abs(balances.sum()) > 1e-9 * np.abs(balances).sum():
                notes.append(
                    f"{name}: its supply and demand differ, so the smaller total is shipped."
                )
        network = Network(
            ends[0],
            ends[1],
            costs,
            np.maximum(amounts, 0),
            np.maximum(-amounts, 0) + 0.0,
            _names(comments, len(balances)),
            capacity=capacity,
            minimum=minimum if minimum.any() else None,
            maximize=optimum < 0 if maximize is None else maximize,
            _by_index=True,
        )
    except FloatingPointError:
        raise InputError(f"{name} holds a number that is too large for a float") from None
    except CellError as error:
        if error.array in ("costs", *LIMITS) and error.index:
            raise arcs.fault(error.index[0], error.cause) from None
        raise InputError(f"{name}: {error}") from None
    undone = ", with the scaling in its comments undone" * ((flow, optimum) != (1, 1))
    return with_account(with_notes(network, *notes), f"Read from {name} as DIMACS{undone}.")


def _scales(comments: list[str], name: str) -> tuple[float, float]:
    """What a flow and the optimum are divided by. The second is negative for profits."""
    found = {
        x[1][0]: float(x[2])
        for x in map(_SCALE.fullmatch, comments[:2])
        if x and x[2].count(".") < 2
    }
    flow, optimum = (found["q"], found["o"]) if len(found) == 2 else (1.0, 1.0)
    if not (0 < flow < np.inf and 0 < abs(optimum / flow) < np.inf):
        raise InputError(f"{name}: the scaling in its first two comments is out of range")
    return flow, optimum


def _names(comments: list[str], count: int) -> list[Name]:
    """A name that two nodes have, such as a town on both sides of a tableau, gets their numbers."""
    numbers: list[Name] = list(range(1, count + 1))
    if not (comments and _SCALE.fullmatch(comments[0])):
        return numbers
    names = numbers.copy()
    for match in filter(None, map(_NAME.fullmatch, comments)):
        if 0 < int(match[1]) <= count:
            names[int(match[1]) - 1] = _literal(match[2])
    counts = Counter(map(str, names))
    names = [f"{x} ({k})" if counts[str(x)] > 1 else x for k, x in enumerate(names, 1)]
    return names if len(set(map(str, names))) == count else numbers


def _literal(text: str) -> Name:
    """A name as Python spells it. One that was cut short stays as it stands."""
    with suppress(ValueError, SyntaxError, TypeError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of unknown escapes.
        value = ast.literal_eval(text)
        if type(value) in (str, int):
            return value  # type: ignore[no-any-return]
    return text.lstrip("'\"")
