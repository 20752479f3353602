"""A validated transportation problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._arguments.labels import Name as Name
from ._arguments.options import check_flag
from ._arguments.precision import narrow_type
from ._bridge.failures import input_error
from ._bridge.inputs import core_arrays
from ._intake.alignment import NAMES, SIDES, Sides, align_problem, check_shapes
from ._intake.contents import Contents
from ._intake.costs import closing_losses
from ._intake.names import check_names, fit_names
from ._intake.provenance import Provenance
from ._intake.terms import LIMITS, TERMS, take_terms
from .distances import Distances
from .errors import InputError, warn
from .routes import Routes

_ITSELF: Any = property(lambda self: self)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem(Contents):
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

    Series, frames, xarrays and dicts are matched by their labels, with each other and with any
    names. The labels are printed, but are not the names; `from_frame` makes them so.

    Float64 arrays in C order are used as they are, not copied. They are validated here, once, so
    after writing to one, make a new `Problem`.

    >>> Problem([[4, (5, 6, 8)], [None, 3]], [10, 20], [5, 25], sources=["Leeds", "Graz"]).shape
    (2, 2)
    """

    # `dataclasses.replace` reads this and passes it on, so a changed problem sees its original.
    _original: InitVar[Problem | None] = _ITSELF
    if TYPE_CHECKING:

        @property
        def _arrays(self) -> _core.Arrays:
            """The problem as the core takes it."""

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
        _original: Problem | None = None,
    ) -> None:
        if maximize is not False:
            maximize = check_flag("maximize", maximize)
        if sources is not None or destinations is not None:
            sources, destinations = (
                check_names("sources", sources),
                check_names("destinations", destinations),
            )
        fields, shape = self.__dict__, None
        fields["maximize"] = maximize
        # Clean arrays go straight to the core. All else, faults too, takes the longer way.
        if type(costs) is type(supply) is type(demand) is np.ndarray and (
            capacity is minimum is shortage_cost is surplus_cost is _original is None
        ):
            try:
                arrays = _core.Arrays(costs, supply, demand, maximize)
                shape = arrays.check()
            except (TypeError, _core.Failure):
                pass
        if shape is None:
            terms = capacity, minimum, shortage_cost, surplus_cost
            self._take((costs, supply, demand), (sources, destinations), terms, _original)
            return
        m, n = shape
        fields["costs"], fields["supply"], fields["demand"] = costs, supply, demand
        fields["sources"] = range(m) if sources is None else fit_names("sources", sources, m)
        fields["destinations"] = (
            range(n) if destinations is None else fit_names("destinations", destinations, n)
        )
        fields["_arrays"] = arrays

    @staticmethod
    def _unchecked(costs: Any, supply: Any, demand: Any, *, maximize: bool) -> Problem:
        """A problem on clean arrays, to be kept only if `check_and_solve` accepts them."""
        problem, arrays = object.__new__(Problem), _core.Arrays(costs, supply, demand, maximize)
        sides = {"sources": range(len(supply)), "destinations": range(len(demand))}
        problem.__dict__.update(sides, costs=costs, supply=supply, demand=demand)
        problem.__dict__.update(maximize=maximize, _arrays=arrays)
        return problem

    def _take(
        self, data: tuple[Any, ...], names: Sides, terms: tuple[Any, ...], original: Problem | None
    ) -> None:
        """Convert, align and check arguments of any kind."""
        notes: list[str] = []
        kept = [x is getattr(original, name) for x, name in zip(data, NAMES)] if original else []
        labelled = original._provenance.relabelled(data, kept) if original else data
        aligned = align_problem(labelled, names, notes)
        costs, supply, demand = aligned.arrays
        check_shapes(costs.shape, len(supply), len(demand))
        fields = self.__dict__
        fields.update(costs=costs, supply=supply, demand=demand)
        for side, given, count in zip(SIDES, names, costs.shape):
            fields[side] = range(count) if given is None else fit_names(side, given, count)
        new = fields["_provenance"] = Provenance((), aligned.labels, aligned.roundings)
        named = {name: x for name, x in zip(TERMS, terms) if x is not None}
        if named:
            fields.update(take_terms(named, costs, self._shown, notes))
            if isinstance(costs, Routes) and costs._order is not None:
                # From here on the limits are in the sorted order, and must not be sorted again.
                fields["costs"] = costs._with_costs(costs.costs)
        self._settle(new, named, notes, original, data)
        if isinstance(data[0], Distances):
            self._with_notes(*data[0].__dict__["_notes"])

    def _settle(
        self,
        new: Provenance,
        terms: dict[str, Any],
        notes: list[str],
        original: Problem | None,
        data: tuple[Any, ...],
    ) -> None:
        """Check a problem whose fields are set, and say what was assumed in taking its input."""
        for kind in filter(None, map(narrow_type, (terms[x] for x in LIMITS if x in terms))):
            new = new._replace(
                roundings=tuple(max(x, float(np.finfo(kind).eps)) for x in new.roundings)
            )
        self._with_provenance(new)._check()
        if original:
            kept = [x is getattr(original, name) for x, name in zip(data, NAMES)]
            same_shape = self.shape == original.shape
            self._with_provenance(original._provenance.inherited(new, kept, same_shape=same_shape))
        for note in dict.fromkeys(notes):
            if note not in self.notes:
                warn(note)
                self._with_notes(note)

    def _check(self) -> None:
        """Have the core check the numbers."""
        try:
            self._arrays.check()
        except _core.Failure as failure:
            if not self._close_losses():
                raise input_error(failure, self) from None
        else:
            return
        self._with_provenance(self._provenance)._check()

    def _close_losses(self) -> bool:
        """A profit of -inf is no fault: it closes its route. Returns whether there was one."""
        costs = closing_losses(self.costs) if self.maximize else None
        if costs is not None:
            self.__dict__["costs"] = costs
        return costs is not None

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
    ) -> Problem:
        """A problem whose names are the labels of its frames, series, xarrays or dicts.

        The options are those of `Problem`.

        >>> costs = {"Leeds": {"Oslo": 9, "Lyon": 14}, "Graz": {"Lyon": 7}}
        >>> problem = Problem.from_frame(costs, {"Graz": 20, "Leeds": 45}, {"Lyon": 35, "Oslo": 30})
        >>> problem.sources, problem.supply
        (('Leeds', 'Graz'), array([45., 20.]))
        """
        terms: dict[str, Any] = dict(zip(TERMS, (capacity, minimum, shortage_cost, surplus_cost)))
        problem = Problem(costs, supply, demand, maximize=maximize, **terms)
        for side, labels in zip(SIDES, problem._provenance.labels):
            problem.__dict__[side] = check_names(side, labels) or getattr(problem, side)
        return problem._with_provenance(problem._provenance._replace(labels=(None, None)))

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
    ) -> Problem:
        """A sparse problem from pandas, polars or Arrow tables, or dicts of columns.

        `routes` has a row for each open route, and `supply` and `demand` one for each name.
        Columns are found by their headers and their content; the options name them where that
        fails. A fuzzy value is in one column, or in one for each corner, such as `cost_low`,
        `cost_mid` and `cost_high`. Columns of limits, statuses and prices are honoured, unless
        their option says "none". With depots or parallel routes, the result is a `Network`.

        >>> routes = {"from": ["Leeds", "Graz"], "to": ["Oslo", "Oslo"], "cost": [9, 12]}
        >>> supply = {"depot": ["Leeds", "Graz"], "supply": [45, 60]}
        >>> Problem.from_tables(routes, supply, {"city": ["Oslo"], "demand": [70]}).sources
        ('Leeds', 'Graz')
        """
        from .io.reading.frames import read_frames
        from .io.reading.options import Options

        options = Options(
            maximize=check_flag("maximize", maximize),
            decimal=".",
            source_column=source_column,
            destination_column=destination_column,
            cost_column=cost_column,
            supply_column=supply_column,
            demand_column=demand_column,
            capacity_column=capacity_column,
            minimum_column=minimum_column,
            status_column=status_column,
            carrier_column=carrier_column,
            shortage_cost_column=shortage_cost_column,
            surplus_cost_column=surplus_cost_column,
        )
        return read_frames(routes, supply, demand, options)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of sources and destinations."""
        return len(self.sources), len(self.destinations)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was passed over or assumed in taking the input, a sentence each."""
        return self._provenance.notes

    @property
    def provenance(self) -> tuple[str, ...]:
        """Where in a file the figures were read, and what was passed over, a sentence each."""
        return self._provenance.account

    def _with_notes(self, *notes: str) -> Problem:
        """Add notes to a problem that has just been made, each only once, and return it."""
        every = tuple(dict.fromkeys(self.notes + notes))
        self.__dict__["_provenance"] = self._provenance._replace(notes=every)
        return self

    def _with_account(self, *sentences: str) -> Problem:
        """Add to the `provenance` of a problem that has just been read, and return it."""
        every = tuple(dict.fromkeys(self.provenance + sentences))
        self.__dict__["_provenance"] = self._provenance._replace(account=every)
        return self

    def _with_provenance(self, provenance: Provenance) -> Problem:
        """Set the provenance of a problem that has just been made, and what the core is given."""
        arrays = self._core_arrays(max(provenance.roundings))
        self.__dict__.update(_provenance=provenance, _arrays=arrays)
        return self

    def _core_arrays(self, rounding: float) -> _core.Arrays:
        return core_arrays(self, rounding)

    def _as_matrix(self) -> Problem:
        """This problem with a stored cost for each route, if it is one between points."""
        if not isinstance(self.costs, Distances):
            return self
        return replace(self, costs=self.costs.to_matrix())._with_provenance(self._provenance)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """What would make this problem again. One limit for all routes stays one value."""
        given = self.costs, self.supply, self.demand, self.sources, self.destinations
        options: dict[str, Any] = {"maximize": self.maximize}
        for name, values in self._terms.items():
            axes = len(self._route_shape) if name in LIMITS else 1
            is_shared = values.ndim == axes and values.size and not any(values.strides)
            options[name] = float(values.flat[0]) if is_shared else values
        return given, options

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), *self._arguments()), tuple(self._provenance)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._with_provenance(Provenance(*state))

    def __repr__(self) -> str:
        from .display.text import describe

        return f"<{type(self).__name__}: {describe(self)}>"

    def _repr_html_(self) -> str:
        from .display.html import problem_html

        return problem_html(self)

    def __str__(self) -> str:
        from .display.text import problem_text

        return problem_text(self)


def _rebuild(kind: type[Problem], given: tuple[Any, ...], options: dict[str, Any]) -> Problem:
    return kind(*given, **options)


def check_plain(problem: Problem, what: str, instead: str) -> None:
    """Refuse a problem with limits, prices or depots, by name."""
    if not problem._is_plain:
        has = " or ".join(problem._terms) if problem._terms else "a network"
        raise InputError(f"{what} cannot honour {has}; {instead}")


def check_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, got {type(problem).__name__}")
    return problem
