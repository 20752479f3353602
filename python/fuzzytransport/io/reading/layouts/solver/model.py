"""The linear program that Excel's Solver keeps in a sheet's defined names.

`solver_adj` is the plan and `solver_opt` the objective. Constraint N compares `solver_lhsN` with
`solver_rhsN` by `solver_relN`. Those past `solver_num` were deleted, but their names stay.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import count, cycle, takewhile

import numpy as np

from .....errors import InputError
from ...cells.grid import Grid, shown
from ...cells.references import Reference, parse_references
from ...options import advice
from ...survey.blocks import cut, window
from ...survey.parts import Survey
from .. import route_blocks
from ..request import Request
from ..solver_sheet import subject
from .formulas import Cell, Form, FormulaError, Formulas, number

# A sign is that of the left side less the right.
SIGNS = {-1: "≤", 0: "=", 1: "≥"}
_KINDS = {"4": "integer", "5": "binary", "6": "all different"}


@dataclass(frozen=True)
class Constraint:
    """One cell of a constraint."""

    # The whole constraint, as Solver shows it.
    text: str
    cell: Cell
    left: Form
    sign: int
    right: Form
    # The cell on the right, if that is one.
    limit: Cell | None = None


def find_model(request: Request, grid: Grid) -> Model | None:
    if request.book is None or grid.title is None:
        return None
    for name in request.book.defined_names:
        if name.name.casefold() == "solver_adj":
            home = name.sheet or name.formula.partition("!")[0].strip("'").replace("''", "'")
            if home == grid.title:
                return Model(request, grid, Formulas(request.book, request.options))
    return None


class Model:
    def __init__(self, request: Request, grid: Grid, formulas: Formulas) -> None:
        self.request, self.grid, self.formulas = request, grid, formulas
        self._title = grid.title or ""
        # Whether any constraint that has been read asks for whole shipments.
        self.is_integer = False
        self.notes: list[str] = []
        self.ranges: list[Reference] = []
        with suppress(FormulaError, RecursionError):
            self.ranges = formulas.references(self.setting("adj"), self._title)
            formulas.plan = {x for at in self.ranges for x in formulas.cells(at)}
        self.plan = sorted(formulas.plan)
        # Solver's names outlive cells that were deleted, or were left in another workbook.
        text = self.setting("adj")
        self.is_stale = not self.plan and ("#REF!" in text or bool(parse_references(text)))
        rows, columns = (Counter(x[k] for x in self.plan) for k in (1, 2))
        self.is_matrix = any(rows[x.row] > 1 < columns[x.column] for x in self.plan)

    @property
    def is_of_routes(self) -> bool:
        """Whether the plan is a matrix, or is headed in line with the ends of routes."""
        above = self.grid.rows < (self.plan[0].row if self.plan else 0)
        header = self.grid.take(np.flatnonzero(above)[-1:])
        return self.is_matrix or (bool(above.any()) and route_blocks.has_ends(header))

    def setting(self, name: str) -> str:
        return self.formulas.named(f"solver_{name}", self._title) or ""

    def spelled(self, name: str) -> str:
        return shown(self.setting(name).replace("$", "") or "nothing")

    def refusal(self, cause: str) -> InputError:
        if not self.is_of_routes:
            kinds = "neither a matrix of shipments nor a column in a list of routes"
            cause = f"its variables {self.spelled('adj')} are {kinds}; {cause}"
        return InputError(f"{self.grid.name}: Solver's model cannot be expressed: {cause}")

    def pass_over(self) -> None:
        cause = f"{self.grid.name}: Solver's model refers to cells that this workbook does not have"
        if self.is_stale and self.maximize and self.request.options.maximize is None:
            settle = advice("maximize", True, False)
            raise InputError(f"{cause}, and it maximised; reset Solver, or say {settle}")
        overruled = f"{self.grid.name}: with these options, Solver's model is NOT honoured."
        self.notes.append(f"{cause}, so it was not used." if self.is_stale else overruled)

    def rest(self) -> Grid:
        """The sheet without the blocks that the model has a hand in."""
        for name in "opt", *(f"{side}{k}" for k in self._numbers() for side in ("lhs", "rhs")):
            with suppress(FormulaError, RecursionError):
                self.formulas.varies(self.setting(name), self._title)
        grid, is_used = self.grid, np.zeros(self.grid.ids.shape, bool)
        for area in map(self.formulas.area, [*self.ranges, *self.formulas.referred]):
            if area.grid is grid:
                is_used[area.i, area.j] = True
        ids = grid.ids.copy()
        for box in map(window, cut(grid, ids > 0)):
            ids[box] *= not is_used[box].any()
        if not ids.any() or np.array_equal(ids, grid.ids):
            raise self.refusal("there is nothing else on the sheet")
        return replace(grid, ids=ids).take(ids.any(axis=1), ids.any(axis=0))

    @contextmanager
    def reading(self, subject: str) -> Iterator[None]:
        try:
            yield
        except FormulaError as error:
            raise self.refusal(f"in {subject}, {error}") from None
        except RecursionError:
            raise self.refusal(f"in {subject}, formulas refer to each other without end") from None

    @property
    def maximize(self) -> bool:
        if self.setting("typ") not in ("", "1", "2"):
            raise self.refusal("the objective is to reach a value, not a minimum or a maximum")
        stated = self.request.options.maximize
        return self.setting("typ") == "1" if stated is None else stated

    def cells(self, name: str) -> list[Cell]:
        found = self.formulas.references(self.setting(name), self._title)
        return [x for at in found for x in self.formulas.cells(at)]

    def forms(self, name: str) -> list[Form]:
        return list(self.formulas.evaluate(self.setting(name), self._title).flat)

    def objective(self) -> Form:
        with self.reading(f"the objective {self.spelled('opt')}"):
            if not self.cells("opt"):
                raise FormulaError("no cell is named")
            if not self.formulas.formula(cell := self.cells("opt")[0]) and cell not in self.plan:
                self._assume_objective(cell)
            form = self.forms("opt")[0]
            if not form.varies:
                raise FormulaError("no formula depends on the plan")
            # Terms that cancel leave some rounding.
            if not np.allclose(constant := form.constant.value, 0, atol=1e-9):
                raise FormulaError(f"{np.mean(constant):g} is added whatever the plan; take it out")
        return form

    def _numbers(self) -> Iterator[int]:
        last = self.setting("num")
        numbers = range(1, int(last[:9]) + 1) if last.isdecimal() else count(1)
        return takewhile(lambda k: self.setting(f"lhs{k}"), numbers)

    def constraints(self) -> Iterator[Constraint]:
        for k in self._numbers():
            code = self.setting(f"rel{k}")
            sign = {"1": -1, "2": 0, "3": 1}.get(code)
            text = f"{self.spelled(f'lhs{k}')} " + (
                f"is {_KINDS.get(code, 'of an unknown kind')}"
                if sign is None
                else f"{SIGNS[sign]} {self.spelled(f'rhs{k}')}"
            )
            with self.reading(f"the constraint {text}"):
                yield from self._constraint(k, text, sign)

    def _constraint(self, k: int, text: str, sign: int | None) -> Iterator[Constraint]:
        cells, code = self.cells(f"lhs{k}"), self.setting(f"rel{k}")
        if sign is None:
            if code not in ("4", "5") or not self.formulas.plan.issuperset(cells):
                raise self.refusal(f"it has the constraint {text}")
            self.is_integer = True
            for cell, form in zip(cells, self.forms(f"lhs{k}")) if code == "5" else ():
                yield Constraint(text, cell, form, 1, number(0))
                yield Constraint(text, cell, form, -1, number(1))
            return
        limits: list[Cell] = []
        with suppress(FormulaError):
            limits = self.cells(f"rhs{k}")
        if self.request.book and not self.request.book.formulas(self._title):
            self._assume_sums(cells, limits)
        left, right = self.forms(f"lhs{k}"), self.forms(f"rhs{k}")
        if len(right) not in (1, len(left)):
            raise FormulaError("the two sides differ in size")
        sides = zip(cells, left, cycle(right), cycle([*limits] or [None]))
        yield from (Constraint(text, cell, x, sign, y, limit) for cell, x, y, limit in sides)

    # Where the file gives no formulas, those are assumed that explain its stored values.

    def _values(self, cells: list[Cell]) -> np.ndarray:
        """Of the one matrix of the plan, or of cells in line with it."""
        if len(self.ranges) > 1 or not self.is_matrix:
            way = f"; to read the list alone, say {advice('layout', 'routes')}"
            raise FormulaError(
                "no formula shows what is meant; if this is an .xls, save it as .xlsx"
                + way * (self.is_of_routes and not self.is_matrix)
            )
        stored = self.formulas.stored(around(cells))
        return np.array([np.mean(stored[x].constant.value) if x in stored else 0 for x in cells])

    def _assume_sums(self, cells: list[Cell], limits: list[Cell]) -> None:
        if not self.formulas.plan.isdisjoint(cells + limits):
            if limits:
                raise FormulaError("no formula shows that the limits do not change with the plan")
            return
        for side in filter(None, (cells, limits)):
            lines = [[y for y in self.plan if x.row == y.row or x.column == y.column] for x in side]
            values = self._values(side)
            if all(lines) and np.allclose(values, [self._values(x).sum() for x in lines]):
                self.formulas.assumed |= {x: f"SUM({y[0]}:{y[-1]})" for x, y in zip(side, lines)}
                return

    def _assume_objective(self, cell: Cell) -> None:
        total, own = self._values([cell]).item(), self.formulas.area(self.ranges[0]).ids
        m, n = len(self.ranges[0].rows), len(self.ranges[0].columns)
        shipped, fits = self._values(self.plan).reshape(m, n), []
        for part in Survey().add(self.grid).matrices:
            # A block may have totals under it or beside it, which only the objective can tell.
            area = part.area[:m, :n] if total else part.area
            if area.shape == (m, n) and not np.isin(area.ids, own[own > 0]).any():
                value = (area.means(self.request.options) * shipped).sum()
                if np.isclose(value, total) or not self.formulas.stored(around([cell])):
                    fits.append((subject(part) == "cost", area.reference()))
        found = [x for is_called_cost, x in fits if is_called_cost or len(fits) == 1]
        if len(found) != 1:
            raise FormulaError("no formula says which cells are the costs, nor does its value")
        self.formulas.assumed[cell] = f"SUMPRODUCT({found[0]},{self.plan[0]}:{self.plan[-1]})"
        if not total or fits[1:]:
            self.notes.append(
                f"{self.grid.name}: Solver's objective {cell} has neither a formula nor a value "
                f"that shows the costs, so they were taken to be {shown(found[0])}."
            )


def around(cells: list[Cell]) -> Reference:
    """The smallest range round some cells, on the sheet of the first."""
    rows, columns = [x.row for x in cells], [x.column for x in cells]
    return Reference(cells[0].sheet, *(range(min(x), max(x) + 1) for x in (rows, columns)))
