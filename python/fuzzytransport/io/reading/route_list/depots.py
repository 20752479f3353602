"""Whether goods pass through some of the names, which makes the problem a network.

A list whose every route goes from a name with a supply to a name with a demand is a tableau, even
if the same towns stand on both sides. Any other is a network or a mistake.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats
from ....errors import InputError
from ....problem import Name
from ..cells.grid import quoted, shown
from ..options import Options, advice
from ..tables.columns import positions
from ..unhonoured import BY_NAME, figure_of, note
from ..vocabulary import words
from .sides import Side
from .spelling import near_names
from .tiers import is_split_by_type, types_of

_AS_NETWORK = advice("layout", "network")


@dataclass(frozen=True)
class Nodes:
    names: list[Name]
    # The node of each source, and of each destination.
    of: tuple[NDArray[np.intp], NDArray[np.intp]]

    def spread(self, side: int, values: Floats) -> Floats:
        """A side's values by node, with NaN for the nodes that it lacks."""
        spread = np.full((len(self.names), 4), np.nan)
        is_given = ~np.isnan(values[:, 0])
        spread[self.of[side][is_given]] = values[is_given]
        return spread


def joined_nodes(sources: Side, destinations: Side, *, loosely: bool) -> Nodes:
    """A name on both sides is one node."""
    found = np.array(positions(destinations.names, sources.names, loosely=loosely), np.intp)
    shared = Counter(found.tolist())
    for k, (name, node) in enumerate(zip(destinations.names, found.tolist())):
        # The destinations list both spellings, so they are two.
        if node >= 0 and shared[node] > 1 and str(name) != str(sources.names[node]):
            found[k] = -1
    new = np.flatnonzero(found < 0)
    found[new] = len(sources.names) + np.arange(len(new))
    names = sources.names + [destinations.names[k] for k in new]
    return Nodes(names, (np.arange(len(sources.names)), found))


def separate_nodes(sources: Side, destinations: Side) -> Nodes:
    """A tableau's lines as nodes. A town on both sides is two, or goods could pass through it."""
    both = set(map(str, sources.names)) & set(map(str, destinations.names))
    names = [
        f"{name} ({end})" if str(name) in both else name
        for side, end in ((sources, "from"), (destinations, "to"))
        for name in side.names
    ]
    m = len(sources.names)
    return Nodes(names, (np.arange(m), np.arange(m, len(names))))


class Passage:
    """What each name has, and whether routes lead into it and out of it."""

    def __init__(
        self,
        sources: Side,
        destinations: Side,
        listed: NDArray[np.intp],
        options: Options,
        *,
        loosely: bool,
    ) -> None:
        self.sides, self.options = (sources, destinations), options
        self.nodes = nodes = joined_nodes(sources, destinations, loosely=loosely)
        self.tails, self.heads = (of[x.on(listed)] for of, x in zip(nodes.of, self.sides))
        supply, demand = (nodes.spread(k, x.quantities) for k, x in enumerate(self.sides))
        self.supplies, self.demands = supply.max(axis=1) > 0, demand.max(axis=1) > 0
        self.is_listed = ~(np.isnan(supply[:, 0]) & np.isnan(demand[:, 0]))
        moves = self.tails != self.heads
        sends, gets = (
            np.bincount(x if moves.all() else x[moves], minlength=len(nodes.names)) > 0
            for x in (self.tails, self.heads)
        )
        self.gets, self.passes = gets, sends & gets
        self.is_depot = self.passes & ~self.supplies & ~self.demands
        self.notes: list[str] = []

    def is_network(self, *, has_node_table: bool) -> bool:
        """What is neither tableau nor network is refused."""
        has_both = bool((self.supplies & self.demands).any())
        if self.options.layout == "network" or (has_node_table and not has_both):
            self._check_gaps(self.is_listed | self.passes)
            self._check_spelling()
            self._take_throughput()
            return True
        if all(side.is_given.all() for side in self.sides):
            if (self.supplies & self.passes & ~self.demands).any() and not has_both:
                return self._take_throughput() or self._has_idle_depots()
            return self._has_idle_depots()
        self._check_gaps(self.passes)
        self._check_spelling()
        self._check_meaning()
        self._take_throughput()
        return True

    def handling_notes(self) -> list[str]:
        """Handling is paid on what leaves a place, so a customer's would silently count as 0."""
        sources, name = self.sides[0], "handling_cost"
        if name not in sources.optional:
            return []
        is_end = (self.gets & ~self.passes)[self.nodes.of[0]]
        charged = np.flatnonzero(is_end & (np.nan_to_num(sources.optional[name]) != 0).any(axis=1))
        places = (sources.place(int(k), sources.columns.optional[name]) for k in charged[:1])
        return [note(f"{x}, which no route leaves,", BY_NAME["handling-cost"]) for x in places]

    def _gaps(self) -> list[tuple[Side, int, int]]:
        """The names that lack a quantity on a side where they stand, each with its node."""
        return [
            (side, k, int(of[k]))
            for side, of in zip(self.sides, self.nodes.of)
            for k in np.flatnonzero(~side.is_given).tolist()
        ]

    def _check_gaps(self, is_excused: NDArray[np.bool_]) -> None:
        for side, k, node in self._gaps():
            if not is_excused[node]:
                raise InputError(side.missing(k))

    def _check_spelling(self) -> None:
        """A name that is misspelt on a route in and on a route out would pass for a depot."""
        unlisted = np.flatnonzero(~self.is_listed).tolist()
        if pair := near_names(self.nodes.names, unlisted):
            side, k = next((side, k) for side, k, node in self._gaps() if node == pair[0])
            name, other = (shown(self.nodes.names[x]) for x in pair)
            raise InputError(
                f"{side.place(k)}: '{name}' may be a depot, or a misspelling of '{other}'; correct "
                "it, or list it with a supply of 0"
            )

    def _has_idle_depots(self) -> bool:
        """Names with a supply and a demand of 0 are depots only if no plan can do without them."""
        if not self.is_depot.any():
            return False
        sources = self.sides[0]
        is_direct = self.supplies[self.tails] & self.demands[self.heads]
        is_needed = self.supplies.any() and self.demands.any() and not is_direct.any()
        # We write a tableau's quantities in rows of their own, and it must read back as one.
        has_own_rows = any(x.has_own_rows for x in self.sides)
        if is_needed and not has_own_rows:
            self._take_throughput()
            return True
        # There, too, a line without a name goes by its index, on both sides alike.
        if has_own_rows and sources.names == list(range(len(sources.names))):
            return False
        self.notes.append(
            f"{sources.routes.name}: no goods pass through {self._listed(self.is_depot)}, since a "
            f"supply and a demand of 0 are limits too; for depots, say {_AS_NETWORK}."
        )
        return False

    def _listed(self, chosen: NDArray[np.bool_]) -> str:
        return quoted([str(self.nodes.names[k]) for k in np.flatnonzero(chosen)])

    def _check_meaning(self) -> None:
        """Refuses a network that may be a tableau with a slip, or have its figures misread."""
        side, k, _ = self._gaps()[0]
        has_both = self.supplies & self.demands
        is_backward = ~self.supplies[self.tails] & self.demands[self.tails]
        is_backward &= self.supplies[self.heads] & ~self.demands[self.heads]
        if not self.is_depot.any() and (has_both.any() or is_backward.any()):
            raise InputError(f"{side.missing(k)}; if goods may pass through it, say {_AS_NETWORK}")
        name = side.routes.name
        looped = self.tails[self.tails == self.heads]
        for node in np.flatnonzero(has_both).tolist():
            if isinstance(self.nodes.names[node], int) or node in looped:
                raise InputError(
                    f"{name} has depots, and '{shown(self.nodes.names[node])}' is both a source "
                    "and a destination; rename one of them, or if it is one place that serves "
                    f"itself at no cost then say {_AS_NETWORK}"
                )
        if not self.is_depot.any():
            self.notes.append(
                f"{name} was read as a network: goods may pass through {self._listed(self.passes)}."
            )

    def _take_throughput(self) -> bool:
        """Where routes lead in, a `Capacity` limits what passes, and is no supply."""
        (sources, destinations), options = self.sides, self.options
        field, nodes = sources.columns.quantities, self.nodes.of[0]
        is_fed = (self.gets & self.is_listed)[nodes] & sources.is_given
        has_goods = sources.quantities[:, 3] > 0
        if not (field and is_fed.any() and has_goods.any()):
            return False
        types = types_of(sources)
        # A plant that another plant may send to is still a plant.
        makers = {x for x, is_maker in zip(types, has_goods & ~is_fed) if is_maker and x}
        is_fed &= [x not in makers for x in types]
        if not figure_of(field.header, at_depots=True):
            is_vague = is_split_by_type(sources, destinations)
            for k in np.flatnonzero(is_fed & has_goods & is_vague)[:1]:
                raise InputError(
                    f"{sources.place(int(k))}: this may be a stock or the most that may pass; "
                    "give the table the columns Supply, Demand and Throughput"
                )
            return False
        rivals = [x for x in field.table.headers if words.mentions(x, "supply")]
        if "supply" in options.columns and len(rivals) <= len(field.columns):
            return False
        # A capacity of 0 closes a depot that has a type. By itself it only says "no supply".
        if not (is_fed & (has_goods | (any(types) & self.passes[nodes]))).any():
            return False
        limited = np.flatnonzero(is_fed & (has_goods | self.passes[nodes]))
        names = quoted([str(sources.names[k]) for k in limited])
        subject = f"{field.table.name}: routes lead into {names}, so '{shown(field.header)}'"
        if not (has_goods & ~is_fed).any():
            if options.layout == "network":
                return False
            # All the goods start at such places, so these may be plants that pass goods on.
            raise InputError(
                f"{subject} may be a limit on what passes there; if it is a supply then say "
                + advice("layout", "network")
            )
        limits = np.where(is_fed[:, None], sources.quantities, np.nan)
        sources.quantities[is_fed] = 0
        key = field.table.headers[field.keys[0]]
        are_plants = words.mentions(key, "source") and not words.mentions(key, "site")
        if (are_plants and not any(types)) or "throughput" in sources.optional:
            subject += ", unless it is renamed Supply,"
            self.notes.append(note(subject, BY_NAME["throughput"]))
            return True
        # What a customer can take limits nothing that leaves it.
        demands = self.nodes.spread(1, destinations.quantities)[nodes, 3]
        for k in np.flatnonzero(has_goods & (limits[:, 0] < demands))[:1]:
            raise InputError(
                f"{sources.place(int(k))}: this capacity is less than the demand there; "
                "lower the demand, or leave the capacity empty"
            )
        limits[~self.passes[nodes]] = np.nan
        sources.optional["throughput"] = limits
        self.notes.append(f"{subject} was read as the most that may pass there, not as a supply.")
        return True
