"""What a problem remembers of its input, and what `dataclasses.replace` keeps of that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from .._arguments.containers import Labelled
from .._arguments.labels import Axis, Name

# For the sources and for the destinations, their labels or names if they have any.
Sides: TypeAlias = tuple[Sequence[Name] | None, ...]


class Provenance(NamedTuple):
    """`kept`, in the methods, says which of costs, supply and demand a changed problem retains."""

    notes: tuple[str, ...] = ()
    # What the arguments called the sources and the destinations, where those have no names.
    labels: Sides = (None, None)
    # The relative rounding of the supply and of the demand, if they were not float64.
    roundings: tuple[float, ...] = (0.0, 0.0)
    # Where in its file the figures stood, and what was passed over there.
    account: tuple[str, ...] = ()
    # The name and the unit of each measure whose header states one.
    units: tuple[tuple[str, str], ...] = ()

    def with_unit(self, measure: str, total: str) -> str:
        return f"{total} {dict(self.units).get(measure, '')}".rstrip()

    def relabelled(self, data: Sequence[Any], kept: Sequence[bool]) -> list[Any]:
        """The arguments of a changed problem, with our labels on those that are still ours."""
        rows, columns = (Axis("the problem", list(x)) if x else None for x in self.labels)
        return [
            Labelled(given, axes) if is_kept else given
            for given, is_kept, axes in zip(data, kept, ((rows, columns), (rows,), (columns,)))
        ]

    def inherited(self, new: Provenance, kept: Sequence[bool], *, same_shape: bool) -> Provenance:
        """`new`, with what we know of the parts that were not replaced."""
        labels = zip(new.labels, self.labels)
        roundings = zip(kept[1:], self.roundings, new.roundings)
        return Provenance(
            notes=new.notes + self.notes if any(kept) else new.notes,
            labels=tuple(theirs or ours for theirs, ours in labels) if same_shape else new.labels,
            roundings=tuple(ours if is_kept else theirs for is_kept, ours, theirs in roundings),
            account=self.account if all(kept) else (),
        )
