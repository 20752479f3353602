"""The problem in an AMPL or MathProg file.

A model says which params are the costs, the supply and the demand. Without one, their names and
their indices must tell.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from ....._arguments.values import Floats
from ....._data.figures import QUANTITIES
from .....errors import CellError, InputError
from .....problem import Problem, table_of, with_notes
from .....routes import Routes
from .... import limits
from ...cells.grid import shown
from ...cells.labels import to_name
from ...options import Options, advice
from ...unused import restriction, unused_names
from ...vocabulary import words
from .data import NUMBER, Data, Key, Param, read_data
from .model import Model, read_model
from .statements import Statement, sections

_SHORT_NAMES = {
    "supply": ("a", "s", "sup", "cap", "avail"),
    "demand": ("b", "d", "dem", "req"),
    "cost": ("c",),
}


@dataclass
class _Reading:
    """Which parts of the data make the problem. Pairs are indexed as in the file."""

    members: list[list[str]]
    quantities: list[Param]
    cost: Callable[[Key], float | None]
    tables: list[Param]
    # The open routes, if a set lists them.
    routes: list[Key] | None = None
    # The first index is the destination.
    is_transposed: bool = False
    maximize: bool = False
    used: set[str] = field(default_factory=set)


def read_ampl(text: str, name: str, options: Options) -> Problem:
    statements, rest = sections(text, name)
    model = read_model(statements)
    data = read_data(rest, model.dimensions, name)
    for key, default in model.defaults.items():
        param = data.params.setdefault(key, Param(statements[0], key))
        param.default = param.default or default
    reading = _by_model(model, data, name) if model.variable else _by_names(data, name, options)
    problem = _problem(reading, name, options)
    if model.variable:
        _check_same_model(model, reading, problem)
    unused = [x for x in data.params if x not in reading.used]
    notes = unused_names(name, "param", [(x, restriction(x)) for x in unused])
    notes += unused_names(name, "set", [(x, None) for x in data.sets if x not in reading.used])
    return with_notes(problem, *notes)


def _by_model(model: Model, data: Data, name: str) -> _Reading:
    if not model.objective or len(model.sides) < 2:
        raise InputError(f"{name}: the model needs an objective, and a constraint for each side")
    used: set[str] = set()

    def param(word: str, statement: Statement, dimension: int) -> Param:
        used.add(word)
        if NUMBER.fullmatch(constant := model.definitions.get(word, ([], word))[1]):
            return Param(statement, word, constant)
        if word not in data.params or data.params[word].dimension not in (None, dimension):
            raise statement.refusal(f"the data do not give {shown(word)} as the model uses it")
        return data.params[word]

    def members(word: str, statement: Statement, dimension: int) -> list[Key]:
        used.add(word)
        first, dots, last = model.definitions.get(word, ([], word))[1].strip("{}").partition("..")
        if dots and dimension == 1:
            a, b = (_needed(param(x, statement, 0), ()) for x in (first, last))
            if b - a > limits.SHEET_ROWS:
                raise limits.too_large(name, limits.SHEET_ROWS, "members of a range")
            if a.is_integer() and b.is_integer():
                return [(str(k),) for k in range(int(a), int(b) + 1)]
        found = data.sets.get(word, [])
        if dimension == 2 and found and len(found[0]) == 1 and len(found) % 2 == 0:
            found = [a + b for a, b in zip(found[::2], found[1::2])]
        if {*map(len, found)} != {dimension}:
            raise statement.refusal(f"the data do not list the set {shown(word)}")
        return found

    sides = [model.sides[0], model.sides[1]]
    factors = [(x, param(x.name, model.objective, len(x.indices))) for x in model.factors]

    def cost(key: Key) -> float | None:
        result = 1.0
        for factor, source in factors:
            if (number := source.number(tuple(key[int(k)] for k in factor.indices))) is None:
                return None
            if factor.is_divisor and not number:
                raise source.statement.refusal(
                    f"the costs are divided by {source.name}, which is 0"
                )
            result = result / number if factor.is_divisor else result * number
        return result

    quantities = [param(x.quantity, x.statement, 1) for x in sides]
    is_demand = [_is_called(x.name, "demand") for x in quantities]
    is_transposed = sides[0].relation == ">=" or is_demand == [True, False]
    return _Reading(
        [[key[0] for key in members(x.members, x.statement, 1)] for x in sides],
        quantities,
        cost,
        [x for factor, x in factors if factor.indices == ("0", "1")],
        members(model.routes, model.objective, 2) if model.routes else None,
        is_transposed and sides[1].relation != ">=",
        model.maximize,
        used,
    )


def _is_called(name: str, role: str) -> bool:
    return words.mentions(name, role) or name.lower() in _SHORT_NAMES[role]


def _only(params: list[Param], role: str, name: str) -> Param | None:
    found = [x for x in params if _is_called(x.name, role)]
    found = [x for x in found if words.names(x.name, role)] or found
    if len(found) > 1:
        listed = " or ".join(shown(x.name) for x in found[:5])
        raise InputError(f"{name}: the {role} may be {listed}; remove one, or put the model first")
    return found[0] if found else None


def _by_names(data: Data, name: str, options: Options) -> _Reading:
    tables = [x for x in data.params.values() if x.dimension == 2]
    unnamed = [x for x in tables if not restriction(x.name)]
    if not (costs := _only(tables, "cost", name) or (unnamed[0] if len(unnamed) == 1 else None)):
        raise InputError(f"{name}: found no one param of costs with two indices; call it `cost`")
    if words.speaks_of_profit(costs.name) and options.maximize is None:
        raise costs.statement.refusal(f"{costs.name} holds profits; say --maximize (maximize=True)")
    lists = [x for x in data.params.values() if x.dimension in (1, None)]
    found = [_only(lists, role, name) for role in QUANTITIES]
    if not all(found) and (options.needs_quantities or any(found)):
        role = QUANTITIES[bool(found[0])]
        raise InputError(f"{name}: found no param of the {role}; call it `{role}`")
    quantities = [x or Param(costs.statement, role, "1") for x, role in zip(found, QUANTITIES)]
    ends = [list(dict.fromkeys(key[k] for key in costs.values)) for k in (0, 1)]
    listed = [{key[0] for key in x.values} for x in quantities]

    def misfits(first: set[str], second: set[str]) -> int:
        return sum(len(x ^ set(end)) for x, end in zip((first, second), ends) if x)

    is_transposed = misfits(*listed[::-1]) < misfits(*listed)
    quantities = quantities[::-1] if is_transposed else quantities
    used = {x.name for x in (costs, *quantities)}
    members = [_side(data, x, end, used) for x, end in zip(quantities, ends)]
    routes = [word for word, x in data.sets.items() if x and set(x) == set(costs.values)]
    if not routes and costs.default and any(x and len(x[0]) == 2 for x in data.sets.values()):
        raise costs.statement.refusal("a set of pairs may limit the default; put the model first")
    used.update(routes[:1])
    open_routes = data.sets[routes[0]] if routes else None
    return _Reading(
        members, quantities, costs.number, [costs], open_routes, is_transposed, used=used
    )


def _side(data: Data, quantity: Param, end: list[str], used: set[str]) -> list[str]:
    """The sources or the destinations. A set may list more of them, which take the defaults."""
    named = [key[0] for key in quantity.values]
    seen = list(dict.fromkeys(named + end)) if quantity.default else named
    keys = {(x,) for x in seen}
    sets = [word for word, x in data.sets.items() if keys <= set(x) and word not in used]
    exact = [word for word in sets if len(data.sets[word]) == len(keys)]
    if exact or (quantity.default and len(sets) == 1):
        used.add(word := (exact or sets)[0])
        return [key[0] for key in data.sets[word]]
    return seen


def _needed(param: Param, key: Key) -> float:
    if (number := param.number(key)) is None:
        raise param.statement.refusal(f"{param.label(key)} has no value")
    return number


def _problem(reading: _Reading, name: str, options: Options) -> Problem:
    indices = [{member: k for k, member in enumerate(x)} for x in reading.members]
    _check_members(reading, indices, name)
    amounts = [[_needed(p, (x,)) for x in side] for p, side in zip(reading.quantities, indices)]
    if reading.routes is None:
        limits.check_cells(name, count := len(indices[0]) * len(indices[1]))
        if count - sum(len(x.values) for x in reading.tables) > limits.REPEATED_CELLS:
            raise limits.too_large(name, limits.REPEATED_CELLS, "costs that are left to a default")
    keys = reading.routes or list(product(*indices))
    values = list(_costs(reading, keys, name, options.empty))
    order = slice(None, None, -1 if reading.is_transposed else 1)
    rows, columns = [[side[key[k]] for key in keys] for k, side in enumerate(indices)][order]
    sources, destinations = reading.members[order]
    shape = len(sources), len(destinations)
    names = [[_name(x) for x in side] for side in (sources, destinations)]
    supply, demand = amounts[order]
    maximize = reading.maximize if options.maximize is None else options.maximize
    try:
        costs: Floats | Routes
        if reading.routes:
            costs = Routes(rows, columns, values, shape=shape)
        else:
            costs = np.empty(shape)
            costs[rows, columns] = values
        return Problem(costs, supply, demand, names[0], names[1], maximize=maximize)
    except CellError as error:
        sides = {"supply": [sources], "demand": [destinations]}.get(error.array)
        whose = " to ".join(x[k] for x, k in zip(sides or [sources, destinations], error.index))
        raise InputError(f"{name}, {error.array} of {shown(whose)}: {error.cause}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _name(member: str) -> str | int:
    return to_name(member) if re.fullmatch(r"-?[0-9]+", member) else member


def _check_members(reading: _Reading, indices: list[dict[str, int]], name: str) -> None:
    """A figure under a name that is not a member would be lost."""
    for side, members in zip(indices, reading.members):
        if len(side) < len(members) or not side:
            raise InputError(
                f"{name}: a set of sources or destinations is empty, or repeats a name"
            )
    sides = [[indices[0]], [indices[1]], *[indices] * len(reading.tables)]
    for param, known in zip([*reading.quantities, *reading.tables], sides):
        for key in param.values:
            for member in (x for x, side in zip(key, known) if x not in side):
                raise param.statement.refusal(
                    f"{param.label(key)}: {shown(member)} is not among the names of its side"
                )
    for key in reading.routes or ():
        if key[0] not in indices[0] or key[1] not in indices[1]:
            raise InputError(f"{name}: the route ({shown(', '.join(key))}) has an unknown end")


def _costs(reading: _Reading, keys: list[Key], name: str, empty: str | None) -> Iterator[float]:
    for key in keys:
        cost = reading.cost(key)
        if cost is None and empty is None:
            raise InputError(
                f"{name}: the cost of ({shown(', '.join(key))}) is not given, which may mean a "
                f"closed route or a free one; give it, or say {advice('empty')}"
            )
        yield cost if cost is not None else math.inf if empty == "closed" else 0


def _check_same_model(model: Model, reading: _Reading, problem: Problem) -> None:
    """We ship the smaller of the two totals, and never more than any quantity."""
    sides = [model.sides[0], model.sides[1]][:: -1 if reading.is_transposed else 1]
    totals = [math.fsum(problem.supply), math.fsum(problem.demand)]
    short, long = sides if totals[0] < totals[1] else sides[::-1]
    costs = table_of(problem).open_routes().costs
    pays_to_ship = bool((costs > 0).any() if problem.maximize else (costs < 0).any())
    if math.isclose(*totals):
        is_same = short.relation != long.relation or short.relation == "="
    else:
        is_filled = short.relation == "=" or (short.relation == ">=" and not pays_to_ship)
        is_same = long.relation == "<=" and is_filled
    if not is_same:
        raise long.statement.refusal(
            f"with a total supply of {totals[0]:g} and a demand of {totals[1]:g}, the model's "
            f"{sides[0].relation} and {sides[1].relation} do not ask for the smaller total to be "
            "shipped exactly, as we do; to solve that problem, give the data section alone"
        )
    quantities = np.concatenate([problem.supply, problem.demand])
    is_binary = min(problem.supply.max(), problem.demand.max()) <= 1
    is_whole = not ((model.is_integer or model.is_binary) and (quantities % 1).any())
    if not is_whole or (model.is_binary and not is_binary):
        raise long.statement.refusal("these quantities do not ensure integer or binary shipments")
