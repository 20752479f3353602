from typing import Any, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from ._arguments.options import Limits
from .routes import CompressedRows

__all__ = [
    "VERSION",
    "Answer",
    "Arrays",
    "BadRequest",
    "BadValue",
    "Cells",
    "Chain",
    "Failure",
    "Infeasible",
    "Points",
    "Shortcut",
    "Snapshot",
    "Stopped",
    "Unbounded",
    "add",
    "amounts_on",
    "answer_lines",
    "assign_many",
    "check_and_solve",
    "check_hedge",
    "cost_cut",
    "cost_membership",
    "cost_range",
    "cost_sides",
    "coverage",
    "csv_lines",
    "cut",
    "cut_ends",
    "distribution",
    "drivers",
    "explain",
    "floats",
    "hedge",
    "initial_solution",
    "marginal_values",
    "membership",
    "multiply",
    "plain_problem",
    "rank",
    "ranks",
    "scenario",
    "search_fixed_charges",
    "sensitivity",
    "simulate",
    "solve",
    "solve_each",
    "solve_many",
    "sorted_routes",
    "stability",
    "subtract",
]

_Floats: TypeAlias = NDArray[np.float64]
_Corners: TypeAlias = tuple[float, float, float, float]
_Ranking: TypeAlias = str | _Corners
_Ids: TypeAlias = NDArray[np.uintp]

VERSION: str

@type_check_only
class _Basis(TypedDict):
    arcs: NDArray[np.uint32]
    basic: int
    potentials: _Floats

@type_check_only
class _Growth(TypedDict):
    line: int
    start: int | None
    end: int

@type_check_only
class _Figure(TypedDict):
    fuzzy: _Corners
    rank: float
    big: int

@type_check_only
class _Intervals(TypedDict):
    reduced_costs: _Floats
    lower: _Floats
    upper: _Floats
    capacity_values: _Floats

@type_check_only
class _Assignments(TypedDict):
    objectives: _Floats
    width: int
    pairs: NDArray[np.int32]

@type_check_only
class _Optima(TypedDict):
    objectives: _Floats
    costs: _Floats
    routes: NDArray[np.uint32]
    quantities: _Floats

@type_check_only
class _Outcomes(TypedDict):
    objectives: _Floats
    costs: _Floats
    answers: list[Answer | None]

@type_check_only
class _LineSettings(TypedDict):
    ranking: _Ranking
    start: str
    feasible: bool
    maximize: bool | None
    time_limit: float | None
    ranking_json: str
    below_zero_json: str

@type_check_only
class _Answered(TypedDict):
    answers: bytes
    solved: int
    unanswered: _Ids

@type_check_only
class _Search(TypedDict):
    allows_surplus: bool
    method: str
    seed: int
    seconds: float | None

@type_check_only
class _Scenario(TypedDict):
    value: float
    quantities: _Floats
    limits_alpha: float
    is_tight: bool

@type_check_only
class _Level(TypedDict):
    best: _Scenario
    worst: _Scenario
    exact: bool
    ceiling: float

@type_check_only
class _Shortfall(TypedDict):
    unmet: _Floats
    destinations: list[int]
    sources: list[int]
    routes: list[int]

@type_check_only
class _Swing(TypedDict):
    figure: str
    index: int
    ends: list[float]
    optima: list[float]
    unmet: list[float]
    size: float

@type_check_only
class _Hedged(TypedDict):
    routes: NDArray[np.intp]
    quantities: _Floats
    amounts: _Floats
    gap: float
    size: float
    was_stopped: bool

class Failure(Exception): ...
class BadRequest(Failure): ...

class BadValue(Failure):
    array: str
    index: list[int]
    cause: str
    problem: int

class Infeasible(Failure):
    sources: list[int]
    destinations: list[int]
    stranded_supply: bool
    growth: list[_Growth]
    nodes: list[int]
    full_routes: list[int]
    forced_routes: list[int]
    missing: float

class Unbounded(Failure):
    routes: list[int]

class Stopped(Failure):
    best: Answer | None

@final
class Arrays:
    def __new__(
        cls,
        costs: _Floats,
        supply: _Floats,
        demand: _Floats,
        maximize: bool,
        *,
        rows: CompressedRows | Points | None = None,
        rounding: float = 0.0,
        terms: dict[str, _Floats | None] | None = None,
        sites: dict[str, _Floats | None] | None = None,
        is_graph: bool = False,
    ) -> Self: ...
    def check(self) -> None: ...

@final
class Shortcut:
    def __new__(cls, function: object, kind: type) -> Self: ...
    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...
    def __get__(self, instance: object, owner: type | None = None, /) -> Any: ...
    def small(self, array: _Floats, maximize: bool, /) -> Any: ...

@final
class Snapshot:
    @property
    def costs(self) -> _Floats: ...
    @property
    def maximize(self) -> bool: ...

@final
class Points:
    def __new__(cls, sources: _Floats, destinations: _Floats, metric: str) -> Self: ...
    def along(self, routes: _Ids) -> _Floats: ...

@final
class Chain:
    def __new__(
        cls, arrays: Arrays, ranking: _Ranking, measure: _Floats, limits: Limits | None
    ) -> Chain: ...
    @property
    def points(self) -> _Floats: ...
    def answer(self, corner: int) -> Answer: ...

@final
class Answer:
    @property
    def objective(self) -> float: ...
    @property
    def corners(self) -> _Corners: ...
    @property
    def is_optimal(self) -> bool: ...
    @property
    def is_unique(self) -> bool | None: ...
    @property
    def is_degenerate(self) -> bool | None: ...
    @property
    def cells(self) -> NDArray[np.intp]: ...
    @property
    def routes(self) -> NDArray[np.intp]: ...
    @property
    def quantities(self) -> _Floats: ...
    @property
    def terms(self) -> _Floats: ...
    @property
    def leftovers(self) -> _Floats: ...
    @property
    def leftover_corners(self) -> _Floats: ...
    @property
    def potentials(self) -> _Floats: ...
    @property
    def basis(self) -> _Basis: ...
    # The start's name, pivots, passes, and seconds unless it was not timed by itself.
    @property
    def stats(self) -> tuple[str, int, int, float | None]: ...

@final
class Cells:
    @staticmethod
    def split(text: str, separator: str, most_cells: int) -> tuple[Cells, _Ids, _Ids]: ...
    @staticmethod
    def of(
        texts: list[str], is_stored_number: list[bool], labels: int = 0
    ) -> tuple[Cells, _Ids]: ...
    def with_spans(self) -> Cells: ...
    def has_spans(self) -> bool: ...
    def texts(self, ids: _Ids) -> list[str]: ...
    def kinds(self, ids: _Ids) -> NDArray[np.uint8]: ...
    def distinct(self, ids: _Ids) -> tuple[_Ids, _Ids]: ...
    def depends_on(self, ids: _Ids) -> tuple[bool, bool]: ...
    def other_currency(self, ids: _Ids) -> int | None: ...
    def values(self, ids: _Ids, has_decimal_comma: bool, has_spaced_thousands: bool) -> _Floats: ...

def add(x: _Corners, y: _Corners) -> _Corners: ...
def subtract(x: _Corners, y: _Corners) -> _Corners: ...
def multiply(x: _Corners, y: _Corners) -> _Corners: ...
def rank(x: _Corners, ranking: _Ranking) -> float: ...
def cut(x: _Corners, alpha: float) -> tuple[float, float]: ...
def membership(x: _Corners, value: float) -> float: ...
def cost_cut(terms: _Floats, alpha: float) -> tuple[float, float]: ...
def cost_membership(terms: _Floats, value: float) -> float: ...
def cost_sides(terms: _Floats) -> list[list[list[float]]]: ...
def floats(data: object, axes: int, /) -> _Floats | None: ...
def sorted_routes(
    rows: object, columns: object, costs: object, shape: tuple[int, int], /
) -> (
    tuple[NDArray[np.intp], NDArray[np.intp], _Floats, NDArray[np.intp] | None, int | None] | None
): ...
def plain_problem(
    costs: object, supply: object, demand: object, maximize: bool, rows: CompressedRows | None, /
) -> tuple[Arrays, _Floats, _Floats, _Floats] | None: ...
def csv_lines(rows: list[Any], delimiter: str, spelled: object) -> bytes: ...
def ranks(array: _Floats, axes: int, ranking: _Ranking) -> _Floats: ...
def cut_ends(array: _Floats, axes: int, alpha: float, upper: bool) -> _Floats: ...
def distribution(corners: _Floats, ranking: _Ranking, function: str, at: _Floats) -> _Floats: ...
def solve(
    arrays: Arrays,
    ranking: _Ranking,
    start: str,
    feasible: bool,
    warm_start: _Basis | None,
    limits: Limits | None,
) -> Answer: ...
def check_and_solve(arrays: Arrays) -> Answer: ...
def hedge(
    arrays: Arrays,
    ranking: _Ranking,
    stakes: _Floats,
    warm_start: _Basis | None,
    limits: Limits | None,
) -> _Hedged: ...
def check_hedge(
    arrays: Arrays, ranking: _Ranking, stakes: _Floats, limits: Limits | None
) -> None: ...
def initial_solution(arrays: Arrays, ranking: _Ranking, start: str) -> Answer: ...
def sensitivity(
    arrays: Arrays, ranking: _Ranking, potentials: _Floats, basis: _Basis
) -> _Intervals: ...
def coverage(arrays: Arrays, limits: Limits | None) -> tuple[float | None, _Shortfall | None]: ...
def marginal_values(
    arrays: Arrays, ranking: _Ranking, basis: _Basis, limits: Limits | None
) -> _Floats: ...
def stability(
    arrays: Arrays, ranking: _Ranking, basis: _Basis, limits: Limits | None
) -> tuple[float | None, bool]: ...
def drivers(
    arrays: Arrays, ranking: _Ranking, basis: _Basis, counts: tuple[int, int], limits: Limits | None
) -> tuple[list[_Swing], int]: ...
def solve_many(arrays: Arrays, count: int, ranking: _Ranking, limits: Limits | None) -> _Optima: ...
def solve_each(list: list[Arrays], ranking: _Ranking, limits: Limits | None) -> _Outcomes: ...
def answer_lines(
    chunk: bytes, first_number: int, settings: _LineSettings, limits: Limits | None
) -> _Answered: ...
def assign_many(
    costs: object, maximize: bool, ranking: _Ranking, limits: Limits | None
) -> _Assignments | None: ...
def cost_range(
    arrays: Arrays, alphas: list[float], search: _Search, limits: Limits | None
) -> list[_Level | None]: ...
def search_fixed_charges(
    arrays: Arrays,
    charges: tuple[_Floats, _Floats, _Floats],
    seconds: float | None,
    limits: Limits | None,
) -> tuple[_Floats | None, bool]: ...
def amounts_on(
    arrays: Arrays, ranking: _Ranking, cells: list[tuple[int, int]]
) -> list[tuple[tuple[int, int], _Figure]]: ...
def explain(
    arrays: Arrays,
    ranking: _Ranking,
    start: str,
    zero: _Corners,
    basis: list[tuple[int, int]] | None = None,
) -> dict[str, Any]: ...

@type_check_only
class _Sampled(TypedDict):
    costs: _Floats
    unmet: _Floats
    quantities: _Floats
    lacks: _Floats
    routes: _Ids
    carried: _Floats
    unbounded: int
    overdrawn: int
    broken: int

def simulate(
    arrays: Arrays, draws: Any, plan: Any, span: tuple[int, int], limits: Limits | None
) -> _Sampled: ...
def scenario(arrays: Arrays, draws: Any, index: int) -> list[_Floats]: ...
