"""What an AMPL model says of its data, if it is the transportation model and no more."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .statements import QUOTED, Statement

_BRACES = r"\{([^{}]*)\}"
_DECLARATION = re.compile(rf"(set|param|var) (\w+)(?:{_BRACES})?(.*)")
_OBJECTIVE = re.compile(rf"(minimize|maximize) \w+:(?:sum{_BRACES}){{1,2}}(.*)")
_CONSTRAINT = re.compile(
    rf"(?:subject to |subj to |s\.t\. ?)?\w+{_BRACES}:sum{_BRACES}"
    r"(\w+)\[(\w+),(\w+)\](<=|>=|==?)(?:(\w+)\[(\w+)\]|([0-9.]+))"
)
_FACTOR = re.compile(r"([*/])([\w.]+)(?:\[(\w+),(\w+)\])?")
_INDEX = re.compile(r"(?:(\w+) in |\((\w+),(\w+)\)in )?(\w+(?:\.\.\w+)?)(?:,|$)")
# A default is one word if the declaration ends there, or goes on with another attribute.
_DEFAULT = re.compile(
    r"\bdefault\b ?(?:([-+\w.]+)(?=$|[,<>!]| (?:integer|binary|symbolic|in)\b)|(.*))"
)
_NOT_NEGATIVE = re.compile(r"([ ,]?(>=0|integer|binary))+")
# These check or print, and change nothing. In MathProg `print` and `option` are no keywords, so
# with a colon they name a constraint. `model` with the name of a file would bring in more.
_PASSIVE = re.compile(
    rf"(check|display|printf)\b.*|(print|option)\b({QUOTED}|[^:'\"])*|model|reset"
)
# A script that solves again may have changed the model in between.
_SOLVE = re.compile(r"(^|[{}])solve\b")
_LONGEST = 2000


class Factor(NamedTuple):
    is_divisor: bool
    # A param or a number.
    name: str
    indices: tuple[str, ...]


class Side(NamedTuple):
    statement: Statement
    # The set whose members each have this constraint.
    members: str
    relation: str
    # A param or a number.
    quantity: str


@dataclass
class Model:
    dimensions: dict[str, int] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    # What the model itself sets, as its dummy indices and an expression.
    definitions: dict[str, tuple[list[str], str]] = field(default_factory=dict)
    pair_sets: set[str] = field(default_factory=set)
    variable: str = ""
    # The two sets that the variable ranges over, or the one set of pairs.
    domain: list[str] = field(default_factory=list)
    is_binary: bool = False
    is_integer: bool = False
    objective: Statement | None = None
    maximize: bool = False
    # Their product is a route's cost. The indices are "0" and "1", for those of the variable.
    factors: list[Factor] = field(default_factory=list)
    # By the index of the variable that the constraint holds fixed.
    sides: dict[int, Side] = field(default_factory=dict)

    @property
    def routes(self) -> str | None:
        return self.domain[0] if len(self.domain) == 1 else None


def read_model(statements: Sequence[Statement]) -> Model:
    model = Model()
    is_solved = False
    for statement in statements:
        text = re.sub(r" ?([^\w. ]) ?", r"\1", " ".join(statement.text.split()))
        if is_solved and _SOLVE.search(text):
            raise statement.refusal("the model is solved a second time; keep one `solve`")
        is_solved |= text == "solve"
        if is_solved or _PASSIVE.fullmatch(text):
            continue
        if len(text) < _LONGEST and _take(model, statement, text):
            continue
        raise statement.refusal(
            f"{statement.quoted} is no part of a plain transportation model, and would not be "
            "honoured; remove it, or give the data section alone"
        )
    return model


def _take(model: Model, statement: Statement, text: str) -> bool:
    if match := _DECLARATION.fullmatch(text):
        return _declare(model, *match.groups(""))
    if (match := _OBJECTIVE.fullmatch(text)) and not model.objective:
        model.objective, model.maximize = statement, match[1] == "maximize"
        summed = [members for x in re.findall(_BRACES, text) for _, members in _indices(x)]
        return sorted(summed) == sorted(model.domain) and _take_costs(model, match[3])
    match = _CONSTRAINT.fullmatch(text)
    return match is not None and _take_side(model, statement, match)


def _take_side(model: Model, statement: Statement, match: re.Match[str]) -> bool:
    """A constraint on the sum of all the routes at each source, or at each destination."""
    each, summed, variable, first, second, relation, param, index, number = match.groups()
    outer, inner = _indices(each), _indices(summed)
    if variable != model.variable or len(outer) != 1 or len(inner) != 1 or first == second:
        return False
    dummies, members = outer[0]
    axis = int(dummies == [second])
    if dummies != [(first, second)[axis]] or index not in (None, *dummies):
        return False
    if inner[0][0] != ([first, second] if model.routes else [(second, first)[axis]]):
        return False
    ranges = [inner[0][1]] if model.routes else [members, inner[0][1]][:: -1 if axis else 1]
    side = Side(statement, members, relation.replace("==", "="), param or number)
    return ranges == model.domain and model.sides.setdefault(axis, side) is side


def _indices(text: str) -> list[tuple[list[str], str]]:
    """The dummies and the set of each part of `i in I, j in J`. Nothing if it has a condition."""
    found = list(_INDEX.finditer(text))
    if "".join(x[0] for x in found) != text:
        return []
    return [([dummy for dummy in x.groups()[:3] if dummy], x[4]) for x in found]


def _declare(model: Model, kind: str, name: str, indexing: str, rest: str) -> bool:
    indices = _indices(indexing)
    if indexing and not indices:
        return False
    if kind == "var":
        if model.variable or not (_NOT_NEGATIVE.fullmatch(rest) and re.search(">=0|binary", rest)):
            return False
        model.variable, model.domain = name, [members for _, members in indices]
        model.is_binary, model.is_integer = "binary" in rest, "integer" in rest
        return len(indices) in (1, 2)
    if kind == "set" and re.search(r"cross|dimen 2|within\{.*,", rest):
        model.pair_sets.add(name)
    if kind == "param":
        model.dimensions[name] = sum(1 + (x in model.pair_sets) for _, x in indices)
    if definition := re.search(r"(?<![<>!=]):?=(?!=)(.*)", rest):
        model.definitions[name] = [x for dummies, _ in indices for x in dummies], definition[1]
    elif default := _DEFAULT.search(rest):
        # An expression is kept whole, so that it is refused if it is needed.
        model.defaults[name] = default[1] or default[2]
    return True


def _take_costs(model: Model, expression: str) -> bool:
    factors = _product(expression)
    shipped = [x for x in factors if x.name == model.variable]
    if len(shipped) != 1 or shipped[0].is_divisor or len(set(shipped[0].indices)) != 2:
        return False
    axes = dict(zip(shipped[0].indices, "01"))
    for factor in (x for x in factors if x is not shipped[0]):
        if not set(factor.indices) <= set(axes):
            return False
        factor = factor._replace(indices=tuple(axes[x] for x in factor.indices))
        # One level of definition serves the usual `c[i,j] := rate * distance[i,j] / 1000`.
        dummies, definition = model.definitions.get(factor.name, ([], ""))
        parts = _product(definition) if definition else [Factor(False, *factor[1:])]
        inner = dict(zip(dummies, factor.indices)) if definition else dict(zip("01", "01"))
        if not parts or any(x not in inner for part in parts for x in part.indices):
            return False
        model.factors += [
            Factor(
                x.is_divisor != factor.is_divisor, x.name, tuple(map(inner.__getitem__, x.indices))
            )
            for x in parts
        ]
    return True


def _product(expression: str) -> list[Factor]:
    """The factors of such as `f*d[i,j]/1000`. Nothing if it is anything else."""
    if expression.startswith("(") and expression.endswith(")"):
        expression = expression[1:-1]
    found = list(_FACTOR.finditer("*" + expression))
    if "".join(x[0] for x in found) != "*" + expression:
        return []
    return [Factor(x[1] == "/", x[2], tuple(filter(None, x.groups()[2:]))) for x in found]
