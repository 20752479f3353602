"""The steps of the working, as data.

Cells and lines are those of the balanced tableau, counted from 0, with any dummy last.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias, cast

from ..assignment import Assignment
from ..solution import Solution
from ..trapezoid import Trapezoid

Cell: TypeAlias = tuple[int, int]
Line: TypeAlias = tuple[Literal["row", "column"], int]
# A closed cell is None.
Matrix: TypeAlias = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True, slots=True)
class Figure:
    """A trapezoid, and the result of the same calculation on ranks, which is what decides.

    `big_m` is how many times M, the prohibitive cost of a closed route, is to be added.
    """

    fuzzy: Trapezoid
    rank: float
    big_m: int = 0


@dataclass(frozen=True)
class Balance:
    """The balanced tableau. A closed cell's cost is None, and the totals leave out the dummy."""

    costs: tuple[tuple[Figure | None, ...], ...]
    supply: tuple[Figure, ...]
    demand: tuple[Figure, ...]
    total_supply: Figure
    total_demand: Figure
    dummy: Line | None
    why: str = ""


@dataclass(frozen=True)
class StartRound:
    """One allocation of the start: `cell` gets `amount`, and the line `struck` drops out.

    `penalties` has an entry for each line with a live open cell, and `line` is the one they select;
    only Vogel's start has either. Only Russell's has `dearest`, the u or v of each such line, and
    `deltas`, for each live open cell. `remainders` is what each line has left afterwards.
    """

    penalties: dict[Line, Figure]
    line: Line | None
    cell: Cell
    amount: Figure
    remainders: dict[Line, Figure]
    struck: Line
    why: str = ""
    dearest: dict[Line, Figure] = field(default_factory=dict)
    deltas: dict[Cell, Figure] = field(default_factory=dict)


@dataclass(frozen=True)
class ModiRound:
    """One plan, its test for optimality, and the pivot that follows unless it is the last.

    `basis` includes its empty cells. `cost` is None while a closed cell ships; its rank is the
    objective. `deltas` covers the open cells outside the basis. `loop` starts at the entering cell,
    and its signs alternate from plus.
    """

    basis: dict[Cell, Figure]
    cost: Figure | None
    zero_row: int
    u: tuple[Figure, ...]
    v: tuple[Figure, ...]
    deltas: dict[Cell, Figure]
    loop: tuple[Cell, ...]
    leaving: Cell | None
    why: str = ""

    @property
    def entering(self) -> Cell | None:
        return self.loop[0] if self.loop else None

    @property
    def moved(self) -> Figure | None:
        """The amount that goes round the loop."""
        return None if self.leaving is None else self.basis[self.leaving]

    @property
    def is_degenerate(self) -> bool:
        """Whether fewer than m + n − 1 cells ship, so that some basic cell is empty."""
        return any(amount.rank == 0 for amount in self.basis.values())

    @property
    def zero_deltas(self) -> list[Cell]:
        """The cells whose Δ has rank zero."""
        return [cell for cell, delta in self.deltas.items() if delta.rank == 0 and not delta.big_m]


@dataclass(frozen=True)
class Alternative:
    """Another optimal plan, which results from moving `moved` round `loop` in the last round.

    `shipments` holds its positive amounts, the dummy's included.
    """

    loop: tuple[Cell, ...]
    moved: Figure
    shipments: dict[Cell, Figure]
    cost: Figure | None
    why: str = ""


@dataclass(frozen=True)
class StartResult:
    """How one start fares: its plan's `cost`, and the `pivots` that MODI then needs.

    `gap` is how far its objective is from the optimum. Both are None if a closed cell ships.
    """

    start: str
    cost: Figure | None
    gap: float | None
    pivots: int


@dataclass(frozen=True)
class GivenPlan:
    """What MODI found of the plan that it was given to start from.

    `zeros` are the empty cells that completed it to a basis, in the order in which they were
    reached from `first_row`, and `why` says how. `saving` is how much better the optimum's
    objective is, and `verdict` says so in words.
    """

    zeros: tuple[Cell, ...]
    first_row: int
    is_optimal: bool
    saving: float
    why: str = ""
    verdict: str = ""


class Rendered:
    """The forms in which a working is shown."""

    def to_markdown(self) -> str:
        """The working as Markdown with pipe tables."""
        return self._rendered("markdown")

    def to_latex(self) -> str:
        """The working as a complete document for pdflatex."""
        return self._rendered("latex")

    def to_html(self) -> str:
        """The working as one self-contained `<div>`, with each loop or cover drawn on its table."""
        return self._rendered("html")

    def _repr_html_(self) -> str:
        return self.to_html()

    def __str__(self) -> str:
        return self._rendered("text")

    def _rendered(self, form: str) -> str:
        from . import outline
        from .render import html, latex, markdown, text

        renderers = {"html": html, "latex": latex, "markdown": markdown, "text": text}
        blocks = outline.outline(cast("Steps | AssignmentSteps", self))
        document: str = renderers[form].render(blocks)
        return document


@dataclass(frozen=True, repr=False)
class Steps(Rendered):
    """The working that leads to `solution`. Each step says `why` it was taken, in one sentence.

    The first of `modi_rounds` holds the initial solution, and the last the optimum. `alternative`
    is another optimum, if there is one. `comparison` has every start, if that was asked for.
    From a plan of one's own, `start` is "given", and `given` takes the place of `start_rounds`.
    `str(steps)` is the working as text for a terminal.
    """

    solution: Solution
    start: str
    zero: Trapezoid
    balance: Balance
    start_rounds: tuple[StartRound, ...]
    modi_rounds: tuple[ModiRound, ...]
    alternative: Alternative | None
    comparison: tuple[StartResult, ...] = ()
    given: GivenPlan | None = None

    def __repr__(self) -> str:
        start = "a given plan" if self.given else f"{len(self.start_rounds)} {self.start}"
        rounds = f"{start} and {len(self.modi_rounds)} MODI rounds"
        return f"<Steps: {rounds}, objective {self.solution.objective:.12g}>"


@dataclass(frozen=True)
class HungarianRound:
    """A reduced `matrix`, and the fewest lines that cover its zeros.

    `least_uncovered` leads to the next matrix. It is None in the last round, which needs n lines.
    """

    matrix: Matrix
    covered: tuple[Line, ...]
    least_uncovered: float | None


@dataclass(frozen=True, repr=False)
class AssignmentSteps(Rendered):
    """The Hungarian method's way to `assignment`, on the ranks of its `costs`.

    `matrix` is what is minimised: the ranks, or what each profit lacks of the largest, made square
    with dummy lines. Less its `row_minima` it is `row_reduced`, and that less its `column_minima`
    opens the `rounds`. `pairs` are the zeros chosen in the last of them, the dummies' included.
    """

    assignment: Assignment
    costs: tuple[tuple[Figure | None, ...], ...]
    matrix: Matrix
    row_minima: tuple[float, ...]
    row_reduced: Matrix
    column_minima: tuple[float, ...]
    rounds: tuple[HungarianRound, ...]
    pairs: tuple[Cell, ...]

    @property
    def solution(self) -> Solution:
        return self.assignment.solution

    def __repr__(self) -> str:
        objective = f"objective {self.assignment.objective:.12g}"
        return f"<AssignmentSteps: {len(self.rounds)} Hungarian rounds, {objective}>"
