"""What a result says of chances: which plans are simulated, and how often, within bounded work."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._arguments.options import check_ranking
from ..._data.figures import CHOICES, LIMITS, OVERRUNS, QUANTITIES
from ..._data.table import RouteTable
from ..._models.choices.rules import with_fixed_charges
from ...errors import InputError, InputWarning, TimeLimitError, TransportError
from ...evaluation.figures import Evaluation, entries_of
from ...evaluation.judging import judged
from ...hedging.choice import hedge, highest_service, mean_cost
from ...hedging.figures import Hedge
from ...problem import Problem, table_of
from ...simulation.figures import Simulation, charged
from ...simulation.held import hold_choices
from ...simulation.study import simulate
from ...solution import Solution, plan_of
from ..names import printable
from .simulation_tables import Estimate, mean_error
from .wording import broken_rules

# One for each correlation: the one that was given, or else 0 and 1.
Simulations: TypeAlias = tuple[Simulation, ...]

SAMPLES, FEWEST_SAMPLES = 10_000, 100
# The size of a scenario is the figures that it draws, and for a solve so many more for each line.
# That times the scenarios stays within this, which takes a few tenths of a second.
_WORK, _SOLVE_PER_LINE = 10_000_000, 16
# The mean cost is found at so many service levels, in a problem of up to this size.
_LEVELS, _MOST_HEDGED = 9, 60_000
_TOO_LONG = "left out: that would take too long for this problem."


class Sampling(NamedTuple):
    """The user's options for `simulate`. Without `samples`, the problem's size decides."""

    correlation: Any = None
    samples: int | None = None
    seed: int = 0
    excess_cost: Any = 0
    overdraw_cost: Any = None

    @classmethod
    def of(cls, **options: Any) -> Sampling:
        """From options that a user gave, so that a bad one is refused before any work."""
        sampling = cls(**{name: x for name, x in options.items() if x is not None})
        probe = Problem([[0]], [0], [0])
        list(sampling.each(probe, {}, 1 if sampling.samples is None else sampling.samples))
        return sampling

    def each(
        self,
        problem: Problem,
        plan: Any,
        samples: int,
        like: Solution | None = None,
        **options: Any,
    ) -> Iterator[Simulation]:
        """Nobody knows the correlation unless it is given, so both ends are shown.

        Without a plan, any choices of yes or no are made once for both, or are those of `like`.
        """
        if plan is None and table_of(problem).has(*CHOICES):
            notes, limits = list[str](), {"time_limit": None} | options
            ranking = check_ranking(limits.pop("ranking", None) or "mean")
            held = hold_choices(problem, like, ranking, notes, **limits)
            yield from (
                charged(x, held, notes) for x in self.each(held.problem, None, samples, **options)
            )
            return
        options |= self._asdict() | {"samples": samples}
        for rho in (0, 1) if self.correlation is None else [self.correlation]:
            options["correlation"] = rho
            yield simulate(problem, plan, **options)


def affordable(table: RouteTable, *, is_fixed: bool) -> int:
    """How many scenarios the bound on the work allows. A fixed plan draws on few routes."""
    lines = sum(table.shape)
    size = 2 * lines + table.route_count * table.has(*LIMITS) if is_fixed else _solve_size(table)
    count = min(_WORK // size, SAMPLES)
    return count - count % FEWEST_SAMPLES


def _solve_size(table: RouteTable) -> int:
    return table.route_count + _SOLVE_PER_LINE * sum(table.shape)


@dataclass
class Outlook:
    """Each part is worked out when it is first asked for. `omitted` says why one is empty."""

    problem: Problem
    solution: Solution | None = None
    evaluation: Evaluation | None = None
    sampling: Sampling = field(default_factory=Sampling)
    limits: dict[str, Any] = field(default_factory=dict)
    # Those of a result that is itself a simulation.
    given: Simulations = ()
    omitted: list[str] = field(default_factory=list)
    _spent: float = 0

    def __post_init__(self) -> None:
        if isinstance(plan := self.solution, Hedge):
            prices = {name: getattr(plan, name) for name in OVERRUNS}
            self.sampling = self.sampling._replace(**prices)

    @property
    def _is_fixed(self) -> bool:
        """A plan of the feasible model follows the quantities, so it cannot be kept as it is."""
        return self.solution is not None and self.solution.model != "feasible"

    @cached_property
    def lead(self) -> Simulations:
        """What the summary opens with."""
        if self.given or self.solution is None:
            return self.given
        return self._simulated("The chances were", self.solution if self._is_fixed else None)

    @property
    def caveats(self) -> list[str]:
        """Why there is no `lead`, or why it has few scenarios."""
        if not self.lead:
            return self.omitted[:1]
        count = self.lead[0].samples
        sentence = f"The problem is large, so only {count:,} scenarios were drawn (--samples)."
        return [sentence] * (self.sampling.samples is None and count < SAMPLES)

    @cached_property
    def compared(self) -> Simulations:
        evaluation = self.evaluation
        if not self.lead or evaluation is None or broken_rules(evaluation):
            return ()
        return self._simulated("The chances of the compared plan were", entries_of(evaluation))

    @cached_property
    def again(self) -> Simulations:
        """For planning again, as the measure of what it costs to commit."""
        subject, table = "The chances of planning again were", table_of(self.problem)
        if not (self.lead and self._is_fixed):
            return ()
        if not affordable(table, is_fixed=False) or table.has(*CHOICES):
            self.omitted.append(f"{subject} {_TOO_LONG}")
            return ()
        return self._simulated(subject, None)

    @cached_property
    def service_costs(self) -> list[tuple[float, float]]:
        """Service levels up to the highest that can be met, each with its least mean cost."""
        table, solution = table_of(self.problem), self.solution
        if not (solution and self.lead and self._is_fixed and table.is_fuzzy(*QUANTITIES)):
            return []
        subject = "The cost of each service level was"
        if _solve_size(table) > _MOST_HEDGED or table.has(*CHOICES):
            self.omitted.append(f"{subject} {_TOO_LONG}")
            return []
        options = {name: getattr(self.sampling, name) for name in OVERRUNS}
        options["ranking"] = solution.ranking

        def find(limits: dict[str, Any]) -> Iterator[tuple[float, float]]:
            if not (highest := highest_service(self.problem, **options)):
                return
            own = solution.service if isinstance(solution, Hedge) else None
            lowest = min(max(highest - 0.25, 0), 0.5, 1 if own is None else own)
            for level in sorted({*np.linspace(lowest, highest, _LEVELS).tolist(), own or highest}):
                yield level, hedge(self.problem, service=level, **options, **limits).objective

        return list(self._timed(subject, find))

    def mean(self, simulations: Simulations) -> Estimate | None:
        """That of a fixed plan needs no sampling, and is the same under any correlation."""
        first, solution, plan = simulations[0], self.solution, None
        if solution and first.is_committed and simulations is self.lead:
            plan = plan_of(solution)
        elif self.evaluation and simulations is self.compared:
            plan, *_ = judged(table_of(self.problem), entries_of(self.evaluation), first.ranking)
            plan = with_fixed_charges(plan)
        # With prices that no hedge could take, or an infinite one, the sample must do.
        with suppress(InputError):
            prices = self.sampling.overdraw_cost, self.sampling.excess_cost
            if plan and math.isfinite(exact := mean_cost(plan, *prices)):
                return Estimate(exact)
        return None if first.mean is None else Estimate.of(first.mean, mean_error(first))

    def prepare(self, *, in_full: bool) -> None:
        """Work out now what the summary needs, or all that a report does."""
        for part in "lead", "compared", *("again", "service_costs") * in_full:
            getattr(self, part)

    def _simulated(self, subject: str, plan: Any) -> Simulations:
        assert self.solution is not None
        count = affordable(table_of(self.problem), is_fixed=plan is not None)
        if not (samples := self.sampling.samples or count):
            self.omitted.append(
                f"{subject} left out: the problem is too large. --samples adds them."
            )
            return ()
        # Only a fixed plan can send too much, or draw on what is not there.
        sampling = Sampling(*self.sampling[:3]) if plan is None else self.sampling
        ranking = self.solution.ranking
        return self._timed(
            subject,
            lambda x: sampling.each(
                self.problem, plan, samples, self.solution, ranking=ranking, **x
            ),
        )

    def _timed(self, subject: str, find: Callable[..., Iterator[Any]]) -> tuple[Any, ...]:
        """All parts share the time limit. One that cannot be had is left out, with the reason."""
        started, limits, found = time.monotonic(), dict(self.limits), list[Any]()
        if limits.get("time_limit") is not None:
            limits["time_limit"] = max(limits["time_limit"] - self._spent, 0)
        try:
            with warnings.catch_warnings():
                # The result has said the same in its notes.
                warnings.simplefilter("ignore", InputWarning)
                found += find(limits)
        except TransportError as error:
            cause = "the time limit passed" if isinstance(error, TimeLimitError) else error
            self.omitted.append(f"{subject} left out: {printable(str(cause))}.")
            return ()
        finally:
            self._spent += time.monotonic() - started
        return tuple(found)
