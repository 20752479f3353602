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
from ...cells.areas import Area
from ...cells.grid import Grid, shown
from ...cells.references import Reference, parse_references
from ...options import SIDE_OF, advice
from ...survey.blocks import cut, window
from ...survey.parts import Survey
from ...vocabulary import words
from ...vocabulary.headers import limit_words
from .. import route_blocks
from ..request import Request
from ..solver_sheet import subject
from .formulas import Cell, Form, FormulaError, Formulas, number

# A sign is that of the left side less the right.
SIGNS = {-1: "≤", 0: "=", 1: "≥"}
_STALE = "Solver's model refers to cells that this workbook does not have"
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

    @property
    def unused_note(self) -> str:
        if self.is_stale:
            return f"{self.grid.name}: {_STALE}, so it was not used."
        return f"{self.grid.name}: with these options, Solver's model is NOT honoured."

    def pass_over(self) -> None:
        if self.is_stale and self.maximize and self.request.options.maximize is None:
            settle = f"reset Solver, or say {advice('maximize', True, False)}"
            raise InputError(f"{self.grid.name}: {_STALE}, and it maximised; {settle}")
        self.notes.append(self.unused_note)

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
            is_nil = self.setting(f"rhs{k}") == "0" or bool(
                limits and not self._values(limits).any()
            )
            self._assume_sums(cells, limits, is_nil=is_nil and not sign)
        left, right = self.forms(f"lhs{k}"), self.forms(f"rhs{k}")
        if len(right) not in (1, len(left)):
            raise FormulaError("the two sides differ in size")
        sides = zip(cells, left, cycle(right), cycle([*limits] or [None]))
        yield from (Constraint(text, cell, x, sign, y, limit) for cell, x, y, limit in sides)

    # Where the file gives no formulas, those are assumed that explain its stored values.

    def _values(self, cells: list[Cell]) -> np.ndarray:
        """Of the one range of the plan, or of the sums of it."""
        if len(self.ranges) > 1 or not (self.is_matrix or self.is_of_routes):
            raise self._unshown()
        stored = self.formulas.stored(around(cells))
        return np.array([np.mean(stored[x].constant.value) if x in stored else 0 for x in cells])

    def _unshown(self) -> FormulaError:
        way = f"; to read the list alone, say {advice('layout', 'routes')}"
        return FormulaError(
            "no formula shows what is meant; if this is an .xls, save it as .xlsx"
            + way * (self.is_of_routes and not self.is_matrix)
        )

    def _listed(self) -> list[tuple[str, Area]]:
        """The header and the cells of each column, in the list of routes that has the plan."""
        grid, rows = self.grid, self.grid.within(self.ranges[0].rows, range(0))[0]
        if len(rows) < len(self.plan):
            raise self._unshown()
        headers = grid.texts(grid.ids[rows.start - 1])
        return [(x, Area.of(grid, rows, [j])) for j, x in enumerate(headers)]

    def _assume_sums(self, cells: list[Cell], limits: list[Cell], *, is_nil: bool) -> None:
        if not self.formulas.plan.isdisjoint(cells + limits):
            columns = self._listed() if limits and self.is_of_routes and not self.is_matrix else []
            headed = {int(self.grid.columns[x.j[0, 0]]) for text, x in columns if limit_words(text)}
            if any(x.column not in headed or x.sheet != self._title for x in limits):
                raise FormulaError("no formula shows that the limits do not change with the plan")
            return
        for side in filter(None, (cells, limits)):
            values, shipped = self._values(side), self._values(self.plan)
            ways = [
                x
                for x in self._sums(side)
                if x.any(axis=1).all() and np.allclose(x @ shipped, values)
            ]
            # Sums of 0 fit either sign. That matters neither at depots whose sums must be 0, nor at
            # places that only send or only receive, which have a plain sum.
            if ways and all(
                np.array_equal(abs(x), abs(ways[0]) if is_nil else ways[0]) for x in ways
            ):
                ways = ways[:1]
            if ways[1:]:
                raise self._unshown()
            for cell, weights in zip(side, ways[0] if ways else ()):
                terms = (f"{weights[k]:+}*{self.plan[k]}" for k in np.flatnonzero(weights))
                self.formulas.assumed[cell] = "".join(terms)
            if ways:
                return
        if not self.is_matrix:
            raise self._unshown()

    def _sums(self, cells: list[Cell]) -> list[np.ndarray]:
        """What some cells may add up. Each way has, for each of them, a weight for each route."""
        if self.is_matrix:
            return [
                np.array(
                    [[x.row == y.row or x.column == y.column for y in self.plan] for x in cells],
                    int,
                )
            ]
        columns = self._listed()
        ends = [next(y for x, y in columns if words.mentions(x, k)) for k in SIDE_OF.values()]
        tails, heads = (np.array([*map(words.fold, x.grid.texts(x.ids))]) for x in ends)
        names, known = [], {*tails, *heads} - {""}
        for cell in cells:
            # A sum in a list of places stands after its place's name.
            row = Reference(cell.sheet, range(cell.row, cell.row + 1), range(cell.column))
            texts = (area := self.formulas.area(row)).grid.texts(area.ids)
            names.append([next((x for x in map(words.fold, texts[::-1]) if x in known), "?")])
        sent, received = ((x == np.array(names)).astype(int) for x in (tails, heads))
        return [sent, received, sent - received, received - sent]

    def _assume_objective(self, cell: Cell) -> None:
        total, own = self._values([cell]).item(), self.formulas.area(self.ranges[0]).ids
        m, n = len(self.ranges[0].rows), len(self.ranges[0].columns)
        shipped, fits = self._values(self.plan).reshape(m, n), []
        if self.is_matrix:
            blocks = [(subject(x) == "cost", x.area) for x in Survey().add(self.grid).matrices]
        else:
            blocks = [(words.mentions(header, "cost"), x) for header, x in self._listed()]
        for is_called_cost, block in blocks:
            # A block may have totals under it or beside it, which only the objective can tell.
            area = block[:m, :n] if total else block
            if area.shape == (m, n) and not np.isin(area.ids, own[own > 0]).any():
                value = (area.means(self.request.options) * shipped).sum()
                if np.isclose(value, total) or not self.formulas.stored(around([cell])):
                    fits.append((is_called_cost, area.reference()))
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
