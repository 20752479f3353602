"""The sets and the params of an AMPL data section."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

from .... import limits
from ...cells.grid import shown
from ...vocabulary import words
from .statements import QUOTED, Statement

Key: TypeAlias = tuple[str, ...]

NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][-+]?[0-9]+)?|\+?Infinity")
# Commas are optional everywhere, and mean nothing.
_TOKEN = re.compile(rf"{QUOTED}|:\s?=|\(\s*tr\s*\)|[\w.+-]+|[^\s,]")
_MARKS = {":=", ":", "(tr)", "[", "]", "(", ")", "*"}
_WORD = re.compile(r"""[\w.+-]|['"].""")
_ABSENT = "."


@dataclass
class Param:
    statement: Statement
    name: str
    default: str | None = None
    # As they were written. `_ABSENT` takes the default.
    values: dict[Key, str] = field(default_factory=dict)

    @property
    def dimension(self) -> int | None:
        return next(map(len, self.values), None)

    def put(self, key: Key, value: str) -> None:
        if key in self.values:
            raise self.statement.refusal(f"{self.label(key)} is given twice")
        if self.values and len(key) != self.dimension:
            raise self.statement.refusal(f"{self.label(key)} has the wrong number of indices")
        self.values[key] = value

    def number(self, key: Key) -> float | None:
        text = self.values.get(key, _ABSENT)
        if (given := self.default if text == _ABSENT else text) is None:
            return None
        if NUMBER.fullmatch(given):
            number = float(given.replace("d", "e").replace("D", "e"))
            if abs(number) < float("inf") or given.endswith("Infinity"):
                return number
        raise self.statement.refusal(f"{self.label(key)}: expected a number, got '{shown(given)}'")

    def label(self, key: Key) -> str:
        return shown(self.name + f"[{', '.join(key)}]" * bool(key))


@dataclass
class Data:
    sets: dict[str, list[Key]] = field(default_factory=dict)
    params: dict[str, Param] = field(default_factory=dict)


def read_data(statements: Sequence[Statement], dimensions: Mapping[str, int], name: str) -> Data:
    """`dimensions` gives the number of indices of each param that a model declares."""
    if sum(len(x.text) for x in statements) > limits.CELLS:
        limits.check_cells(name, sum(1 for x in statements for _ in _TOKEN.finditer(x.text)))
    data = Data()
    for statement in statements:
        keyword, *tokens = _tokens(statement) or [""]
        if keyword == "set" and tokens:
            _add(data, statement, tokens[0], _members(statement, tokens[1:]))
        elif keyword == "param" and tokens and tokens[0] in (":", "default"):
            _read_columns(data, statement, tokens, dimensions)
        elif keyword == "param" and tokens:
            _add(data, statement, tokens[0], _read_param(statement, tokens, dimensions))
        else:
            raise statement.refusal(f"expected a set or a param, got {statement.quoted}")
    return data


def _tokens(statement: Statement) -> list[str]:
    tokens = [x if x[0] not in ":(" else "".join(x.split()) for x in _TOKEN.findall(statement.text)]
    for token in tokens:
        if token not in _MARKS and not _WORD.match(token):
            raise statement.refusal(f"'{shown(token)}' has no meaning in {statement.quoted}")
    return tokens


def _add(data: Data, statement: Statement, name: str, item: Param | list[Key]) -> None:
    if name in data.sets or name in data.params:
        raise statement.refusal(f"{shown(name)} is given twice")
    if isinstance(item, Param):
        data.params[name] = item
    else:
        data.sets[name] = item


def _key(tokens: Sequence[str]) -> Key:
    return tuple(x[1:-1].replace(x[0] * 2, x[0]) if x[0] in "'\"" else x for x in tokens)


def _plain(statement: Statement, tokens: list[str]) -> list[str]:
    for mark in (x for x in tokens if x in _MARKS):
        raise statement.refusal(
            f"'{mark}' is out of place, or not supported, in {statement.quoted}"
        )
    return tokens


def _members(statement: Statement, tokens: list[str]) -> list[Key]:
    """Plain names, or pairs in brackets."""
    tokens = tokens[tokens[:1] == [":="] :]
    if "(" not in tokens:
        return [_key([x]) for x in _plain(statement, tokens)]
    if len(tokens) % 4 or {*tokens[0::4]} != {"("} or {*tokens[3::4]} != {")"}:
        raise statement.refusal(f"expected names, or pairs such as (A, B), in {statement.quoted}")
    return [_key(_plain(statement, tokens[k + 1 : k + 3])) for k in range(0, len(tokens), 4)]


def _default(statement: Statement, tokens: list[str]) -> tuple[str | None, list[str]]:
    if tokens[:1] != ["default"] or not tokens[1:]:
        return None, tokens
    if ":=" in tokens and tokens[2:3] and tokens[2] not in _MARKS:
        raise statement.refusal(f"the default must be one number in {statement.quoted}")
    return tokens[1], tokens[2:]


def _read_param(statement: Statement, tokens: list[str], dimensions: Mapping[str, int]) -> Param:
    """One param, in any number of lists and tables. A slice such as `[A, *]` fixes some indices."""
    default, rest = _default(statement, tokens[1:])
    param = Param(statement, tokens[0], default)
    template: list[str] | None = None
    is_transposed = False
    for mark, items in _pieces(rest):
        if mark == "[":
            if "]" not in items:
                raise statement.refusal(f"a bracket never closes in {statement.quoted}")
            template, items = items[: items.index("]")], items[items.index("]") + 1 :]
            is_transposed = False
        is_transposed |= mark == "(tr)"
        if mark in (":", "(tr)") and ":=" in items:
            entries = _table(param, items, is_transposed)
        else:
            items = _plain(statement, [x for x in items if x != ":="])
            count = dimensions.get(param.name) if template is None else template.count("*")
            entries = ((key, x) for key, (x,) in _records([param], items, count))
        for key, value in entries:
            param.put(_filled(param, template, key), value)
    return param


def _pieces(tokens: list[str]) -> Iterator[tuple[str, list[str]]]:
    """The tokens cut before each slice and each table, with the mark that opens the piece."""
    marked = ["", *tokens]
    starts = [k for k, x in enumerate(marked) if x in ("", "[", ":", "(tr)")]
    return ((marked[a], marked[a + 1 : b]) for a, b in pairwise([*starts, len(marked)]))


def _filled(param: Param, template: list[str] | None, key: Key) -> Key:
    if template is None:
        return key
    if template.count("*") != len(key):
        raise param.statement.refusal(f"a table of {shown(param.name)} needs a slice with two *")
    free = iter(key)
    return tuple(next(free) if x == "*" else _key([x])[0] for x in template)


def _table(param: Param, items: list[str], is_transposed: bool) -> Iterator[tuple[Key, str]]:
    columns = _key(_plain(param.statement, items[: items.index(":=")]))
    cells, width = _plain(param.statement, items[len(columns) + 1 :]), len(columns) + 1
    for k in range(0, len(cells), width):
        (row,), values = _key(cells[k : k + 1]), cells[k + 1 : k + width]
        if len(values) < len(columns) or not all(map(_is_value, values)):
            raise param.statement.refusal(
                f"the row {shown(row)} of {shown(param.name)} should have {len(columns)} numbers, "
                f"but it reads '{shown(' '.join(values))}'"
            )
        for column, value in zip(columns, values):
            yield (column, row) if is_transposed else (row, column), value


def _is_value(token: str) -> bool:
    return token == _ABSENT or bool(NUMBER.fullmatch(token))


def _read_columns(
    data: Data, statement: Statement, tokens: list[str], dimensions: Mapping[str, int]
) -> None:
    """Params side by side, as in `param: PLANTS: supply rent := ...`, which also gives the set."""
    default, tokens = _default(statement, tokens)
    if ":=" not in tokens or tokens[0] != ":":
        raise statement.refusal(f"expected `param: names := values`, got {statement.quoted}")
    names, items = tokens[1 : tokens.index(":=")], tokens[tokens.index(":=") + 1 :]
    set_name, names = (names[0], names[2:]) if names[1:2] == [":"] else (None, names)
    params = [Param(statement, x, default) for x in _plain(statement, names)]
    if not params:
        raise statement.refusal(f"no param is named in {statement.quoted}")
    for key, values in _records(params, _plain(statement, items), dimensions.get(names[0])):
        for param, value in zip(params, values):
            param.put(key, value)
    for param in params:
        _add(data, statement, param.name, param)
    if set_name:
        _add(data, statement, set_name, list(params[0].values))


def _records(
    params: list[Param], items: list[str], dimension: int | None
) -> list[tuple[Key, list[str]]]:
    """A list of indices and values. Only its look tells how many indices an undeclared one has."""

    def cut(count: int) -> list[tuple[Key, list[str]]]:
        width = count + len(params)
        rows = (items[k : k + width] for k in range(0, len(items), width))
        return [(_key(row[:count]), row[count:]) for row in rows]

    def fits(count: int) -> bool:
        if len(items) % (count + len(params)):
            return False
        records = cut(count)
        is_distinct = len(dict(records)) == len(records)
        return is_distinct and all(_is_value(x) for _, values in records for x in values)

    if not items or (len(items) == 1 == len(params) and not dimension):
        return cut(0)
    name, statement = params[0].name, params[0].statement
    if dimension is None and any(words.mentions(name, x) for x in ("supply", "demand")):
        dimension = 1 if fits(1) or not fits(2) else 2
    elif dimension is None:
        counts = [count for count in (0, 1, 2) if fits(count)]
        if len(counts) != 1 and words.mentions(name, "cost"):
            counts = [2]
        if len(counts) != 1:
            cause = "may have one index or two" if counts else "is no list of names and numbers"
            raise statement.refusal(f"{shown(name)} {cause}; check it, or put the model first")
        dimension = counts[0]
    if len(items) % (dimension + len(params)):
        raise statement.refusal(f"the list of {shown(name)} has an entry too many or too few")
    return cut(dimension)
