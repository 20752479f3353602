"""A validated transportation problem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import InitVar, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments.labels import Name as Name
from ._arguments.options import Corners, check_flag
from ._arguments.precision import narrow_type
from ._arguments.values import Floats
from ._bridge.failures import input_error
from ._bridge.infeasible import check_minima
from ._data.figures import AT_SITES, LIMITS, REQUIRED, as_keywords, given_figures
from ._data.intake.alignment import SIDES, align_problem, check_shapes
from ._data.intake.names import check_names, fit_names
from ._data.intake.values import as_attribute, check_measures, measure_figures, take_figure
from ._data.provenance import Provenance, Sides
from ._data.sites import check_sizes, for_optimum
from ._data.stores import table_for
from ._data.table import RouteTable
from ._models.support import Model
from ._tables import Shown
from .distances import Distances, notes_on_points
from .errors import InputError, warn
from .routes import CompressedRows, Routes, plain_routes

_ITSELF: Any = property(lambda self: self)
# Making two ranges is a tenth of a small solve.
_indices = lru_cache(range)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem(Shown):
    """What it costs to send a unit from each source to each destination, and how much each has.

    `costs` has shape (m, n), or a last axis of 2 (intervals), 3 (triangles) or 4 corners. `supply`
    and `demand` are the same with one axis fewer. Nested lists may mix numbers, tuples and
    `Trapezoid`s. None or `inf` closes a route, and so does `-inf` when maximising. For a sparse
    problem, `costs` is a scipy sparse matrix or `Routes`, and for one between points, `Distances`.
    Without names, a line goes by its index.

    `capacity` and `minimum` limit what a route carries: one value for all routes, or one for each,
    shaped like `costs`. `shortage_cost` is the price of each unit that a destination does not get,
    and `surplus_cost` of each that a source does not send: one value, or one for each line. All
    four may be fuzzy. With neither price, the smaller total ships in full. With either, a missing
    `surplus_cost` is 0 and a missing `shortage_cost` is `inf`, which allows no shortage.
    `carriers` names who runs each route. It is given as `capacity` is, and shown in the plan.

    `measures` are further figures for each unit on each route, by name: `{"CO2": …}`. Each is given
    as `capacity` is, and every open route needs a value. They change no plan, and each plan has
    their `totals`. Between points, a measure is one value, or `Distances` at its own rate.

    For each source: `handling_cost` is paid on each unit that leaves it, `opening_cost` if any
    does, and `minimum_sent` must leave it. At most `max_open` of them may send. For each
    destination: `minimum_received` must arrive, and with `single_source` all by one route. For each
    route: `fixed_cost` is paid if it is used, or for each load of `load_size` begun, and it carries
    nothing or at least `minimum_if_used`.

    Series, frames, xarrays and dicts are matched by their labels, with each other and with any
    names. The labels are printed, but are not the names; `from_frame` makes them so.

    Float64 arrays in C order are used as they are, not copied. They are validated here, once, so
    after writing to one, make a new `Problem`.

    >>> Problem([[4, (5, 6, 8)], [None, 3]], [10, 20], [5, 25], sources=["Leeds", "Graz"]).shape
    (2, 2)
    """

    costs: Floats | Routes | Distances
    supply: Floats
    demand: Floats
    sources: Sequence[Name]
    destinations: Sequence[Name]
    maximize: bool
    capacity: Floats | None = None
    minimum: Floats | None = None
    shortage_cost: Floats | None = None
    surplus_cost: Floats | None = None
    carriers: NDArray[np.object_] | None = None
    handling_cost: Floats | None = None
    minimum_sent: Floats | None = None
    minimum_received: Floats | None = None
    opening_cost: Floats | None = None
    max_open: int | None = None
    fixed_cost: Floats | None = None
    load_size: Floats | None = None
    minimum_if_used: Floats | None = None
    single_source: NDArray[np.bool_] | None = None
    measures: Mapping[str, Floats | Distances] | None = None
    # `dataclasses.replace` reads this and passes it on, so a changed problem sees its original.
    _original: InitVar[Problem | None] = _ITSELF
    # Not a field. Only a problem of plain numbers has them, and every model honours that.
    _arrays = cast("_core.Arrays | None", None)

    def __init__(
        self,
        costs: Any,
        supply: Any,
        demand: Any,
        sources: Iterable[Name] | None = None,
        destinations: Iterable[Name] | None = None,
        *,
        maximize: bool = False,
        capacity: Any = None,
        minimum: Any = None,
        shortage_cost: Any = None,
        surplus_cost: Any = None,
        carriers: Any = None,
        handling_cost: Any = None,
        minimum_sent: Any = None,
        minimum_received: Any = None,
        opening_cost: Any = None,
        max_open: int | None = None,
        fixed_cost: Any = None,
        load_size: Any = None,
        minimum_if_used: Any = None,
        single_source: Any = None,
        measures: Mapping[str, Any] | None = None,
        _original: Problem | None = None,
    ) -> None:
        if maximize is not False:
            maximize = check_flag("maximize", maximize)
        if sources is not None or destinations is not None:
            sources, destinations = (
                check_names("sources", sources),
                check_names("destinations", destinations),
            )
        fields, plain = self.__dict__, None
        fields["maximize"] = maximize
        # Plain numbers go straight to the core. All else, faults too, takes the longer way.
        if (
            capacity is minimum is shortage_cost is surplus_cost is carriers is _original is None
            and handling_cost is minimum_sent is minimum_received is opening_cost is None
            and fixed_cost is load_size is minimum_if_used is single_source is None
            and max_open is None
            and measures is None
        ):
            plain = _core.plain_problem(costs, supply, demand, maximize, None)
            plain = plain or _plain_sparse(costs, supply, demand, maximize)
        if plain is None:
            figures = given_figures(locals()) | measure_figures(measures)
            self._take((costs, supply, demand), (sources, destinations), figures, _original)
            return
        fields["_arrays"], fields["costs"], supply, demand = plain
        fields["supply"], fields["demand"], m, n = supply, demand, len(supply), len(demand)
        fields["sources"] = _indices(m) if sources is None else fit_names("sources", sources, m)
        fields["destinations"] = (
            _indices(n) if destinations is None else fit_names("destinations", destinations, n)
        )

    @cached_property
    def _table(self) -> RouteTable:
        """Plain numbers get theirs only now, since a small solve is quicker than making one."""
        sides = self.supply, self.demand, self.sources, self.destinations
        table = table_for(self.costs, *sides, self.maximize)
        table.arrays = self.__dict__["_arrays"]
        return table

    def _take(
        self, data: tuple[Any, ...], names: Sides, figures: dict[str, Any], original: Problem | None
    ) -> None:
        """Convert and align arguments of any kind."""
        notes: list[str] = []
        kept = self._kept(data, original)
        labelled = original._table.provenance.relabelled(data, kept) if original else data
        aligned = align_problem(labelled, names, notes)
        costs, supply, demand = aligned.arrays
        check_shapes(costs.shape, len(supply), len(demand))
        sides = (
            range(count) if given is None else fit_names(side, given, count)
            for side, given, count in zip(SIDES, names, costs.shape)
        )
        provenance = Provenance((), aligned.labels, aligned.roundings)
        table = table_for(costs, supply, demand, *sides, self.maximize, provenance)
        self._settle(table, figures, notes, original, kept)
        with_notes(self, *notes_on_points(data[0]))

    @staticmethod
    def _kept(data: tuple[Any, ...], original: Problem | None) -> list[bool]:
        """Which of costs, supply and demand a changed problem retains."""
        return [x is getattr(original, name) for x, name in zip(data, REQUIRED)] if original else []

    def _settle(
        self,
        table: RouteTable,
        figures: dict[str, Any],
        notes: list[str],
        original: Problem | None,
        kept: list[bool],
    ) -> None:
        """Add the optional figures, have the core check all, and say what was assumed."""
        if figures:
            table.figures = {x: take_figure(x, data, table, notes) for x, data in figures.items()}
            table.forget_given_order()
        for kind in filter(None, map(narrow_type, (figures[x] for x in LIMITS if x in figures))):
            roundings = (max(x, float(np.finfo(kind).eps)) for x in table.provenance.roundings)
            table.set_provenance(table.provenance._replace(roundings=tuple(roundings)))
        _check(table)
        check_measures(table)
        if table.has(*AT_SITES):
            check_sizes(table)
        if original:
            earlier, same_shape = original._table.provenance, table.shape == original.shape
            inherited = earlier.inherited(table.provenance, kept, same_shape=same_shape)
            # Other figures under a measure's name may be in another unit.
            units = tuple(
                (name, unit)
                for name, unit in earlier.units
                if name in table.measure_keys
                and np.array_equal(table.measures[name], original._table.measures[name])
            )
            table.set_provenance(inherited._replace(units=units))
        fields = self.__dict__
        fields.update(as_keywords({k: as_attribute(k, x) for k, x in table.figures.items()}))
        fields.update(costs=table.costs, supply=table.supply, demand=table.demand)
        fields.update(sources=table.sources, destinations=table.destinations, _table=table)
        for note in dict.fromkeys(notes):
            if note not in self.notes:
                warn(note)
                with_notes(self, note)

    @staticmethod
    def from_frame(
        costs: Any,
        supply: Any,
        demand: Any,
        *,
        maximize: bool = False,
        capacity: Any = None,
        minimum: Any = None,
        shortage_cost: Any = None,
        surplus_cost: Any = None,
        carriers: Any = None,
        handling_cost: Any = None,
        minimum_sent: Any = None,
        minimum_received: Any = None,
        opening_cost: Any = None,
        max_open: int | None = None,
        fixed_cost: Any = None,
        load_size: Any = None,
        minimum_if_used: Any = None,
        single_source: Any = None,
        measures: Mapping[str, Any] | None = None,
    ) -> Problem:
        """A problem whose names are the labels of its frames, series, xarrays or dicts.

        The options are those of `Problem`.

        >>> costs = {"Leeds": {"Oslo": 9, "Lyon": 14}, "Graz": {"Lyon": 7}}
        >>> problem = Problem.from_frame(costs, {"Graz": 20, "Leeds": 45}, {"Lyon": 35, "Oslo": 30})
        >>> problem.sources, problem.supply
        (('Leeds', 'Graz'), array([45., 20.]))
        """
        figures = given_figures(locals())
        problem = Problem(costs, supply, demand, maximize=maximize, measures=measures, **figures)
        table = problem._table
        for side, labels in zip(SIDES, table.provenance.labels):
            names = check_names(side, labels) or getattr(problem, side)
            problem.__dict__[side] = vars(table)[side] = names
        return with_provenance(problem, labels=(None, None))

    @staticmethod
    def from_tables(
        routes: Any,
        supply: Any,
        demand: Any,
        *,
        maximize: bool = False,
        source_column: str | None = None,
        destination_column: str | None = None,
        cost_column: str | Sequence[str] | None = None,
        supply_column: str | Sequence[str] | None = None,
        demand_column: str | Sequence[str] | None = None,
        capacity_column: str | Sequence[str] | None = None,
        minimum_column: str | Sequence[str] | None = None,
        status_column: str | None = None,
        carrier_column: str | Sequence[str] | None = None,
        shortage_cost_column: str | Sequence[str] | None = None,
        surplus_cost_column: str | Sequence[str] | None = None,
        ignore: str | Sequence[str] | None = None,
        measures: str | Sequence[str] | None = None,
        **columns: Any,
    ) -> Problem:
        """A sparse problem from pandas, polars or Arrow tables, or dicts of columns.

        `routes` has a row for each open route, and `supply` and `demand` one for each name.
        Columns are found by their headers and their content; the options name them where that
        fails. A fuzzy value is in one column, or in one for each corner, such as `cost_low`,
        `cost_mid` and `cost_high`. Columns of limits, statuses, prices and carriers are kept,
        unless their option says "none". With depots or parallel routes, the result is a `Network`.
        `measures` names further columns to total; one headed CO2 or Emissions needs no name.

        >>> routes = {"from": ["Leeds", "Graz"], "to": ["Oslo", "Oslo"], "cost": [9, 12]}
        >>> supply = {"depot": ["Leeds", "Graz"], "supply": [45, 60]}
        >>> Problem.from_tables(routes, supply, {"city": ["Oslo"], "demand": [70]}).sources
        ('Leeds', 'Graz')
        """
        keywords = {k: x for k, x in locals().items() if k != "columns"}
        from .io.reading.formats.frames import read_frames

        return read_frames(None, **keywords, **columns)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of sources and destinations."""
        return len(self.sources), len(self.destinations)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was passed over or assumed in taking the input, a sentence each."""
        return self._table.provenance.notes

    @property
    def provenance(self) -> tuple[str, ...]:
        """Where in a file the figures were read, and what was passed over, a sentence each."""
        return self._table.provenance.account

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """What would make this problem again. One value for all routes stays one value."""
        given = self.costs, self.supply, self.demand, self.sources, self.destinations
        options: dict[str, Any] = {"maximize": self.maximize}
        for name, values in self._table.figures.items():
            options[name] = shown = as_attribute(name, values)
            if isinstance(values, np.ndarray) and values.shape == self._table.shape_of(name):
                is_single = values.size and not any(values.strides)
                options[name] = np.asarray(shown).item(0) if is_single else shown
            elif getattr(values, "strides", ())[:-1] == (0, 0) and values.size:
                options[name] = tuple(values[0, 0].tolist())
        return given, as_keywords(options)

    def __eq__(self, other: object) -> bool:
        """The same names, sense and values, however those are stored."""
        return self._table == other._table if isinstance(other, Problem) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), *self._arguments()), tuple(self._table.provenance)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        with_provenance(self, **Provenance(*state)._asdict())

    def __repr__(self) -> str:
        from .display.content.wording import describe

        return f"<{type(self).__name__}: {describe(self)}>"


def _plain_sparse(costs: Any, supply: Any, demand: Any, maximize: bool) -> tuple[Any, ...] | None:
    """As `_core.plain_problem`, for a list of routes."""
    sides = _core.floats(supply, 1), _core.floats(demand, 1)
    if sides[0] is None or sides[1] is None or (routes := plain_routes(costs)) is None:
        return None
    if routes.shape != (len(sides[0]), len(sides[1])):
        return None
    rows = CompressedRows.of(routes.rows, routes.columns, routes.shape[0])
    plain = _core.plain_problem(routes.costs, supply, demand, maximize, rows)
    return plain and (plain[0], routes, *plain[2:])


def _rebuild(kind: type[Problem], given: tuple[Any, ...], options: dict[str, Any]) -> Problem:
    return kind(*given, **options)


def _check(table: RouteTable) -> None:
    """Have the core check the numbers. A profit of -inf is no fault: it closes its route."""
    try:
        table.arrays.check()
    except _core.Failure as failure:
        if not table.maximize or (closed := table.closing_losses()) is None:
            raise input_error(failure, table) from None
    else:
        return
    table.costs = closed
    del table.arrays
    _check(table)


def table_of(problem: Problem) -> RouteTable:
    """The one description of a problem, which all code but its constructors reads."""
    return problem._table


def arrays_for(problem: Problem, model: Model, ranking: str | Corners = "mean") -> _core.Arrays:
    """The problem as the core solves it, unless it has a figure that `model` cannot honour."""
    if problem._arrays is not None:
        return problem._arrays
    table = model.check(problem._table)
    if not table.has(*AT_SITES):
        return table.arrays
    check_minima(table, ranking)
    return for_optimum(table, ranking).arrays


def unchecked(costs: Floats, supply: Floats, demand: Floats, *, maximize: bool) -> Problem:
    """A problem on clean arrays, to be kept only if `_core.check_and_solve` accepts them."""
    problem, arrays = object.__new__(Problem), _core.Arrays(costs, supply, demand, maximize)
    sides = {"sources": range(len(supply)), "destinations": range(len(demand))}
    problem.__dict__.update(sides, costs=costs, supply=supply, demand=demand)
    problem.__dict__.update(maximize=maximize, _arrays=arrays)
    return problem


def with_values(problem: Problem, **values: NDArray[Any]) -> Problem:
    """Another problem, in which some figures have new values like those of `RouteTable.compact`."""
    table = problem._table
    figures = {key: table.figures[key] for key in table.measure_keys.values()}
    figures |= {name: table.expanded(name, x) for name, x in values.items()}
    changed = replace(problem, **as_keywords(figures))
    return with_provenance(changed, roundings=table.provenance.roundings)


def as_matrix(problem: Problem) -> Problem:
    """This problem with a stored cost for each route, if it is one between points."""
    if not isinstance(problem.costs, Distances):
        return problem
    stored = replace(problem, costs=problem.costs.to_matrix())
    return with_provenance(stored, **problem._table.provenance._asdict())


def with_provenance(problem: Problem, **parts: Any) -> Problem:
    """Set parts of the `Provenance` of a problem that has just been made, and return it."""
    table = problem._table
    table.set_provenance(table.provenance._replace(**parts))
    if "roundings" in parts:
        # Those that plain numbers came with know of no rounding.
        problem.__dict__.pop("_arrays", None)
    return problem


def with_notes(problem: Problem, *notes: str) -> Problem:
    """Add notes to a problem that has just been made, each only once, and return it."""
    return with_provenance(problem, notes=tuple(dict.fromkeys(problem.notes + notes)))


def with_account(problem: Problem, *sentences: str) -> Problem:
    """Add to the `provenance` of a problem that has just been read, and return it."""
    return with_provenance(problem, account=tuple(dict.fromkeys(problem.provenance + sentences)))


def check_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, got {type(problem).__name__}")
    return problem
