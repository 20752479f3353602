"""A workbook's formulas, each reduced to a linear form in the cells of a plan.

A formula that does not depend on the plan counts by its stored value, whatever it calls. The
others are evaluated here, on arrays of forms in place of numbers.
"""

from __future__ import annotations

import operator
import re
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, reduce
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...cells.areas import Area
from ...cells.grid import EMPTY, TEXT, column_letters, shown
from ...cells.notation import Block, read_values
from ...cells.references import Reference, parse_references
from ...cells.workbook import Workbook
from ...options import Options

# The values of a range, or of one cell, in rows and columns.
Forms: TypeAlias = NDArray[Any]

_COLUMNS = re.compile(r"(?<![^!])(\$?[A-Z]{1,3}):(\$?[A-Z]{1,3})$")
# These reach cells that the formula does not name.
_INDIRECT = re.compile(r"(OFFSET|INDIRECT|.*ANCHORARRAY|.*:.*)\(", re.IGNORECASE)
_MOST_STEPS = 3_000_000


class FormulaError(Exception):
    """Why a formula has no linear form."""


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{column_letters(self.column)}{self.row + 1}"


class Term(NamedTuple):
    # A number, or an array of four corners if a cell holds a fuzzy one.
    value: Any
    # The first cell that the value was taken from.
    origin: Cell | None = None


@dataclass(frozen=True)
class Form:
    """A term for each cell of the plan that counts, and the constant under `None`."""

    terms: dict[Cell | None, Term]
    # What a cell of data shows, and why that is no number, if it is none.
    text: str | None = None
    fault: str | None = None

    @property
    def varies(self) -> bool:
        return len(self.terms) > (None in self.terms)

    @property
    def constant(self) -> Term:
        if self.fault:
            raise FormulaError(self.fault)
        return self.terms.get(None, Term(0.0))

    @property
    def key(self) -> object:
        """What a comparison sees: a number, or else a text in any letter case."""
        if self.varies:
            raise FormulaError("a condition depends on the plan")
        if self.fault or self.text == "" or np.ndim(x := self.constant.value) or abs(x) == np.inf:
            return (self.text or "").casefold()
        return x

    def __add__(self, other: Form) -> Form:
        return _total([self, other])

    def __sub__(self, other: Form) -> Form:
        return self + other * number(-1)

    def __mul__(self, other: Form) -> Form:
        if self.varies and other.varies:
            raise FormulaError("it multiplies the plan by itself")
        form, factor = (other, self.constant) if other.varies else (self, other.constant)
        terms = form.terms.items() if form.varies else [(None, form.constant)]
        return Form({k: Term(_times(x, factor.value), at or factor.origin) for k, (x, at) in terms})

    def __truediv__(self, other: Form) -> Form:
        if other.varies or np.ndim(divisor := other.constant.value):
            raise FormulaError("it divides by the plan, or by a fuzzy number")
        return self * number(1 / divisor)


def _times(first: Any, second: Any) -> Any:
    if not isinstance(first, float):
        if not isinstance(second, float):
            raise FormulaError("it multiplies two fuzzy numbers")
        first, second = second, first
    if isinstance(second, float):
        return first * second if first and second else 0.0
    return first * second[:: -1 if first < 0 else 1]


def number(value: float) -> Form:
    return Form({None: Term(float(value))})


def _total(forms: Iterable[Form]) -> Form:
    terms: dict[Cell | None, Term] = {}
    for form in forms:
        for k, term in form.terms.items() if form.varies else [(None, form.constant)]:
            known = terms.get(k)
            terms[k] = (
                Term(known.value + term.value, known.origin or term.origin) if known else term
            )
    return Form(terms)


def _sum(forms: Iterable[Form]) -> Forms:
    """As in a spreadsheet, the words in a range are left out."""
    return np.array([[_total(x for x in forms if not (x.fault and x.text))]])


def _sumproduct(first: Forms, *others: Forms) -> Forms:
    """A word among the costs would make its route free, so that is a fault."""
    if any(x.shape != first.shape for x in others):
        raise FormulaError("its ranges differ in shape")
    rows = zip(first.flat, *(x.flat for x in others))
    kept = (x for x in rows if any(y.varies for y in x) or not any(y.fault and y.text for y in x))
    return _sum(reduce(operator.mul, x) for x in kept)


def _subtotal(kind: Forms, *ranges: Forms) -> Forms:
    """As the last row of a table has it."""
    if kind.item().key not in (9, 109):
        raise FormulaError("only a subtotal that adds up is linear")
    return _FUNCTIONS["SUM("](*ranges)


def _sumifs(added: Forms, *tests: Forms) -> Forms:
    is_kept = np.ones(added.shape, bool)
    for cells, wanted in zip(tests[::2], tests[1::2], strict=True):
        key = wanted.item().key
        if cells.shape != added.shape or re.search(r"^[<>=]|[*?~]", str(key)):
            raise FormulaError("only a plain name can be looked for, in ranges of one shape")
        is_kept &= np.reshape([x.key == key for x in cells.flat], cells.shape)
    return _sum(added[is_kept])


_FUNCTIONS: dict[str, Callable[..., Forms]] = {
    "(": lambda x: x,
    "SUM(": lambda *ranges: _sum(x for cells in ranges for x in cells.flat),
    "SUBTOTAL(": _subtotal,
    "SUMPRODUCT(": _sumproduct,
    "SUMIF(": lambda cells, wanted, added: _sumifs(added, cells, wanted),
    "SUMIFS(": _sumifs,
    "MMULT(": np.dot,
    "TRANSPOSE(": np.transpose,
}
# Each with how tightly it binds.
_OPERATORS: dict[str, tuple[int, Any]] = {
    "=": (1, np.frompyfunc(lambda x, y: number(x.key == y.key), 2, 1)),
    "+": (2, operator.add),
    "-": (2, operator.sub),
    "*": (3, operator.mul),
    "/": (3, operator.truediv),
}


def _tokens(formula: str) -> deque[Any]:
    from openpyxl.formula import Tokenizer

    try:
        tokens = Tokenizer("=" + formula.removeprefix("=")).items
    except Exception:  # It has no one error for a formula that it cannot follow.
        raise FormulaError(f"{shown(formula)} is not a formula") from None
    return deque(x for x in tokens if x.type != "WHITE-SPACE")


class Formulas:
    def __init__(self, book: Workbook, options: Options) -> None:
        self._book, self._options = book, options
        self._names = {(x.sheet, x.name.casefold()): x.formula for x in book.defined_names}
        self.plan: set[Cell] = set()
        # Formulas that the file does not give, and all the ranges that have been referred to.
        self.assumed: dict[Cell, str] = {}
        self.referred: set[Reference] = set()
        self._steps = 0
        self._reaches, self._range = cache(self._find_plan), cache(self._read_range)
        self.stored = cache(self._read_stored)
        self._computed = cache(self._compute)

    def named(self, text: str, title: str) -> str | None:
        """What a name stands for on a sheet, whose own names hide those of the workbook."""
        sheet, _, name = text.rpartition("!")
        scope = self._book.find(sheet.strip("'").replace("''", "'")) if sheet else title
        return self._names.get((scope, name.casefold()), self._names.get((None, name.casefold())))

    def references(self, text: str, title: str) -> list[Reference]:
        """The ranges in a list of ranges and names, each with its sheet."""
        found = []
        for part in (x.value for x in _tokens(text) if x.value not in ",;()"):
            named = self.named(part, title)
            found += self.references(named, title) if named else [self._reference(part, title)]
        return found

    def _reference(self, text: str, title: str) -> Reference:
        found = parse_references(_COLUMNS.sub(r"\g<1>1:\g<2>1", text))
        if not found or (sheet := self._book.find(found[0].sheet or title)) is None:
            raise FormulaError(f"{shown(text)} is not a range of cells in this workbook")
        rows = found[0].rows
        if _COLUMNS.search(text):
            last = self._book.peek(sheet).rows.max(initial=0)
            rows = range(max([int(last), *(x.row for x in self.plan)]) + 1)
        return Reference(sheet, rows, found[0].columns)

    def cells(self, reference: Reference) -> list[Cell]:
        self._spend(reference.size)
        return [Cell(reference.sheet or "", *x) for x in product(reference.rows, reference.columns)]

    def area(self, reference: Reference) -> Area:
        """The cells of a range that are in filled rows and columns."""
        grid = self._book.peek(reference.sheet or "")
        return Area.of(grid, *grid.within(reference.rows, reference.columns))

    def formula(self, cell: Cell) -> str | None:
        return self.assumed.get(cell) or self._book.formulas(cell.sheet).get(cell[1:])

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise FormulaError("the model is too large")

    def varies(self, formula: str, title: str) -> bool:
        """Whether a formula depends on the plan, or may. All that it refers to is visited."""
        self._spend(len(formula))
        found = False
        for token in _tokens(formula):
            found |= token.type == "FUNC" and bool(_INDIRECT.fullmatch(token.value))
            # Another workbook, such as `[1]Rates!B2`, cannot follow the plan.
            if token.subtype == "RANGE" and not re.match(r"'?\[\d+\]", token.value):
                if named := self.named(token.value, title):
                    found |= self.varies(named, title)
                else:
                    found |= self._reaches(self._reference(token.value, title))
        return found

    def _find_plan(self, reference: Reference) -> bool:
        self.referred.add(reference)
        cells = set(self.cells(reference))
        found = [self.varies(text, x.sheet) for x in cells - self.plan if (text := self.formula(x))]
        return any(found) or not self.plan.isdisjoint(cells)

    def _read_range(self, reference: Reference) -> Forms:
        self.referred.add(reference)
        stored = self.stored(reference)
        forms = []
        for cell in self.cells(reference):
            form = stored.get(cell) or Form({None: Term(0.0, cell)}, "")
            if cell in self.plan:
                form = Form({cell: Term(1.0)})
            elif (formula := self.formula(cell)) and self.varies(formula, cell.sheet):
                form = self._computed(cell)
            elif formula and (form.text is None or len(_tokens(formula)) == 1):
                # It has no stored value, or repeats a cell whose caption may say what it is.
                with suppress(FormulaError):
                    form = self._computed(cell)
            forms.append(form)
        return np.array(forms).reshape(len(reference.rows), -1)

    def _read_stored(self, reference: Reference) -> dict[Cell, Form]:
        """What the filled cells of a range show."""
        area = self.area(reference)
        area = area[area.ids > 0]
        grid, ids = area.grid, area.ids
        kinds = np.where(np.isin(ids, list(grid.faults)), TEXT, grid.kinds(ids))
        is_read = (kinds != EMPTY) & (kinds != TEXT)
        block = Block(grid, ids[is_read], area[is_read].place)
        values = iter(read_values([block], self._options)[0].tolist())
        places = zip(grid.rows[area.i].tolist(), grid.columns[area.j].tolist())
        found = {}
        for place, k, text, has_value in zip(places, ids.tolist(), grid.texts(ids), is_read):
            cell = Cell(reference.sheet or "", *place)
            if has_value and (corners := next(values)) == sorted(corners):
                value = corners[0] if corners[0] == corners[3] else np.array(corners)
                found[cell] = Form({None: Term(value, cell)}, text)
            else:
                got = grid.faults.get(k, f"'{shown(text)}'")
                wanted = "corners that do not decrease" if has_value else "a number"
                fault = f"expected {wanted} in {shown(cell.sheet)}!{cell}, got {got}"
                found[cell] = Form({}, None if k in grid.faults or has_value else text, fault)
        return found

    def _compute(self, cell: Cell) -> Form:
        formula = self.formula(cell) or ""
        try:
            forms = self.evaluate(formula, cell.sheet)
            if forms.size != 1:
                raise FormulaError("it does not give one value")
        except FormulaError as error:
            # The innermost formula is the one to name.
            if error.__cause__:
                raise
            raise FormulaError(
                f"{shown(cell.sheet)}!{cell} is {shown(formula)}: {error}"
            ) from error
        form: Form = forms.item()
        self._spend(len(form.terms))
        return form

    def evaluate(self, formula: str, title: str) -> Forms:
        self._spend(len(formula))
        tokens = _tokens(formula)
        try:
            with np.errstate(all="ignore"):
                forms = self._expression(tokens, title)
        except (ArithmeticError, IndexError, TypeError, ValueError):
            raise FormulaError("it cannot be calculated") from None
        if tokens:
            raise FormulaError(f"{shown(tokens[0].value)} is not understood here")
        return forms

    def _expression(self, tokens: deque[Any], title: str, binding: int = 0) -> Forms:
        """Takes tokens up to the first operator that binds no more tightly than `binding`."""
        left = self._operand(tokens, title)
        while tokens and tokens[0].value == "%":
            tokens.popleft()
            left = left * np.array([[number(0.01)]])
        while tokens and (found := _OPERATORS.get(tokens[0].value)) and found[0] > binding:
            tokens.popleft()
            right = self._expression(tokens, title, found[0])
            pairs = np.broadcast(left, right)
            self._spend(pairs.size)
            self._spend(sum(len(x.terms) + len(y.terms) for x, y in pairs) // 8)
            left = found[1](left, right)
        return left

    def _operand(self, tokens: deque[Any], title: str) -> Forms:
        token = tokens.popleft()
        text: str = token.value
        if token.type == "OPERATOR-PREFIX":
            return np.array(self._operand(tokens, title) * np.array(number(float(text + "1"))))
        if token.subtype == "NUMBER":
            return np.array([[number(float(text))]])
        if token.subtype == "TEXT":
            with suppress(ValueError):
                return np.array([[number(float(text[1:-1]))]])
            return np.array([[Form({}, text[1:-1].replace('""', '"'), f"{shown(text)} is a text")]])
        if token.subtype == "RANGE":
            named = self.named(text, title)
            return (
                self.evaluate(named, title) if named else self._range(self._reference(text, title))
            )
        if text.upper() not in _FUNCTIONS:
            raise FormulaError(f"{shown(text.rstrip('('))} is not known to be linear")
        arguments = [self._expression(tokens, title)]
        while (token := tokens.popleft()).type == "SEP":
            arguments.append(self._expression(tokens, title))
        if token.subtype != "CLOSE":
            raise FormulaError(f"{shown(token.value)} is not understood here")
        self._spend(sum(x.size for x in arguments) // 8)
        return _FUNCTIONS[text.upper()](*arguments)
