"""The ranked problem as free MPS, for other solvers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._arguments.options import Corners
from ..._arguments.values import Floats
from ..._data.figures import CHOICES
from ..._data.table import RouteTable
from ..._models.choices.program import ChoiceProgram
from ..._models.choices.rules import Rules
from ..._models.linear_program import LinearProgram, linear_program
from ..._models.ranked import ranked_problem
from ..._models.support import LINEAR_PROGRAM
from .exchange import name_comments, warning_comments

# From here on, HiGHS and others read a cost or a right-hand side as infinite.
MPS_INFINITY = 1e20


def mps_lines(table: RouteTable, ranking: str | Corners) -> Iterator[str]:
    ranked = ranked_problem(LINEAR_PROGRAM.check(table), ranking)
    if table.has(*CHOICES):
        program = ChoiceProgram(Rules(table, ranking), ranked).program
    else:
        program = linear_program(table, ranking, ranked)
    yield from warning_comments("*", _too_large(program))
    yield from name_comments(table, "*", table.letters, 0)
    yield "NAME TRANSPORT"
    yield from ["OBJSENSE", "    MAX"] * program.maximize
    rows, (least, most) = list(program.rows.names()), program.rows.bounds()
    relations = np.where(least == most, "E", np.where(most < np.inf, "L", "G"))
    yield from ["ROWS", " N COST", *(f" {x} {row}" for x, row in zip(relations, rows))]
    yield "COLUMNS"
    bounds = []
    starts, places, values = (x.tolist() for x in program.matrix())
    figures = (x.tolist() for x in (program.costs(), *program.columns.bounds()))
    # The whole numbers come last.
    first_whole = len(starts) - 1 - int(program.is_whole().sum())
    for k, (name, cost, lower, upper) in enumerate(zip(program.columns.names(), *figures)):
        if k == first_whole:
            yield " MARKER 'MARKER' 'INTORG'"
        entries = [f"{rows[places[x]]} {values[x]:.17g}" for x in range(*starts[k : k + 2])]
        yield " ".join(["", name, "COST", repr(cost), *entries[:1]])
        yield from (f" {name} {entry}" for entry in entries[1:])
        if lower:
            bounds.append(f" LO BOUND {name} {lower!r}")
        if upper < np.inf:
            bounds.append(f" UP BOUND {name} {upper!r}")
    if program.is_whole().any():
        yield " MARKER 'MARKER' 'INTEND'"
    sides = np.where(most < np.inf, most, least).tolist()
    yield from ["RHS", *(f" RHS {row} {x!r}" for row, x in zip(rows, sides))]
    yield from ["BOUNDS"] * bool(bounds) + bounds
    yield "ENDATA"


def _too_large(program: LinearProgram) -> list[str]:
    def largest(*arrays: Floats) -> float:
        return max(float(np.abs(x[np.isfinite(x)]).max(initial=0)) for x in arrays)

    sizes = {
        "cost": largest(program.costs()),
        "quantity": largest(*program.rows.bounds(), *program.columns.bounds()),
    }
    return [
        f"a {noun} of {size:g} is written in full, but many solvers take "
        f"{MPS_INFINITY:g} and more for infinity"
        for noun, size in sizes.items()
        if size >= MPS_INFINITY
    ]
