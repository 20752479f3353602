"""Which columns of a table hold the names, and which the costs or the quantities."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice, pairwise

from ....errors import InputError
from ....problem import Name
from ..cells.grid import shown
from ..options import Options, advice
from ..unhonoured import check_undivided, division_of, figure_of
from ..vocabulary import corners, words
from ..vocabulary.corners import corner_tag
from ..vocabulary.words import fold
from .table import Table

# Each candidate is compared with every column of another table, so their number must be small.
_MOST_CANDIDATES = 20
_FIGURES = "cost", "supply", "demand", "quantity"
# As in `Worst case`.
_PADDING = "case", "scenario", "estimate"
# Beside a figure's own word, only these may stand with a number or a letter that is a corner.
_PLAIN = {*_PADDING, "corner", "value", "eur", "usd", "gbp", "tonne", "ton", "pallet", "route"}
_PLAIN |= {"lane", "shortage", "penalty", "holding", "at most", "at least", "transportation"}
# The ways to name the columns of one fuzzy value, from its lowest corner to its highest.
_PATTERNS = [
    ("low", "high"),
    ("low", "mid", "high"),
    ("low", "", "high"),
    ("low", "low mid", "high mid", "high"),
    ("low", "1 mid", "2 mid", "high"),
    *(tuple(tags[:count]) for tags in ("abcd", "1234") for count in (3, 4)),
    *(tuple(f"{k} {x}" for k in "1234"[:count]) for x in "abcd" for count in (3, 4)),
]


def chosen_columns(table: Table, role: str, options: Options, most: int = 4) -> list[int] | None:
    """The columns that a role's option names, if any: one, a list, or a text with commas."""
    if (wanted := options.columns.get(role)) is None:
        return None
    folded = [fold(header) for header in table.headers]
    if isinstance(wanted, str):
        wanted = [wanted] if fold(wanted) in folded else wanted.split(",")
    if not 1 <= len(wanted) <= most:
        raise InputError(f"{role}_column takes {'one column' if most == 1 else '1 to 4 columns'}")
    found = []
    for name in wanted:
        matches = [k for k, header in enumerate(table.headers) if header == name]
        matches = matches or [k for k, header in enumerate(folded) if header == fold(name)]
        if len(matches) != 1:
            amount = "more than one column" if matches else "no column"
            raise InputError(f"{table.name} has {amount} {name!r}; it has {_listed(table)}")
        found += matches
    return found


def _listed(table: Table, columns: Sequence[int] | None = None) -> str:
    columns = range(len(table.headers)) if columns is None else columns
    return ", ".join(shown(table.headers[k]) for k in columns[:20])


def optional_columns(table: Table, role: str, options: Options, most: int = 4) -> list[int] | None:
    """As `chosen_columns`, but `none` names no column."""
    if options.columns.get(role) == "none" and "none" not in table.headers:
        return []
    return chosen_columns(table, role, options, most)


def is_bare_corner(header: str) -> bool:
    return all(corner_tag(x) or x in _PADDING for x in words.split(header))


def corner_groups(headers: Mapping[int, list[str]]) -> list[list[int]]:
    """The columns that have these words, with the corners of one value together and in order."""
    by_stem: dict[tuple[str, ...], list[tuple[str, int]]] = {}
    for k, parts in headers.items():
        tag = " ".join(sorted({x for x in map(corner_tag, parts) if x}))
        stem = (x for x in parts if not corner_tag(x) and not (tag and x in _PADDING))
        if _says_more(parts, tag):
            tag, stem = "", (x for x in parts)
        by_stem.setdefault(tuple(stem), []).append((tag, k))
    groups = []
    for members in _with_middles(by_stem):
        tags = sorted(tag for tag, _ in members)
        if pattern := next((x for x in _PATTERNS if sorted(x) == tags), None):
            groups.append([dict(members)[tag] for tag in pattern])
        else:
            groups += [[k] for _, k in members]
    return groups


def _says_more(parts: list[str], tag: str) -> bool:
    """Whether a corner's word belongs to another: `Demand week 1`, `Rate low season`."""
    rest = [x for x in parts if not corner_tag(x) and x not in _PLAIN]
    if tag and {*tag.split()} <= {*"abcd1234"}:
        roles = *_FIGURES, "profit", "gain", "limit", "plan", "sum"
        last = max(k for k, x in enumerate(parts) if corner_tag(x))
        is_counted = bool(division_of(" ".join(parts[max(last - 1, 0) : last + 1])))
        return is_counted or not all(words.is_filler(x, *roles) for x in rest)
    return any(corner_tag(x) and words.mentions(y, "kind") for x, y in pairwise(parts))


def _with_middles(
    by_stem: dict[tuple[str, ...], list[tuple[str, int]]],
) -> list[list[tuple[str, int]]]:
    """`Cost average` is a corner beside `Cost low` and `Cost high`, and elsewhere a cost."""
    for stem, members in list(by_stem.items()):
        rest = tuple(x for x in stem if not _is_middle(x) and x not in _PADDING)
        is_middle = len(members) == 1 and not members[0][0] and any(map(_is_middle, stem))
        if is_middle and rest and sorted(x for x, _ in by_stem.get(rest, [])) == ["high", "low"]:
            by_stem[rest].append(("mid", by_stem.pop(stem)[0][1]))
    return list(by_stem.values())


def _is_middle(word: str) -> bool:
    return corners.rank(word) == corners.MIDDLE


def _groups(table: Table, taken: Collection[int]) -> list[list[int]]:
    columns = [k for k in range(len(table.headers)) if k not in taken]
    # Columns without a header go by letters, which say nothing about corners.
    return corner_groups(
        {k: words.split(table.headers[k]) if table.has_header else [f"#{k}"] for k in columns}
    )


def value_columns(
    table: Table, role: str, options: Options, taken: Collection[int], *, takes_bare: bool
) -> list[int]:
    """The column of the costs, the supply or the demand, or one column for each corner."""
    option = f"{role}_column"
    if chosen := chosen_columns(table, role, options):
        return chosen
    groups = [x for group in _groups(table, taken) for x in _without_bounds(table, role, group)]
    # A fixed cost is no rival of the cost, nor a plant's minimum of its supply.
    usual = [x for x in groups if not _is_other_figure(table, role, x)]
    stems = {corners.split(table.headers[x[0]])[0] for x in groups if x not in usual}
    headers = [table.headers[x[0]] for x in usual if table.is_numeric(x[0])]
    if any(words.mentions(x, role) or corners.split(x)[0] in stems for x in headers):
        groups = usual
    numeric = [group for group in groups if table.is_numeric(group[0])]

    def called(word: str, among: list[list[int]]) -> list[list[int]]:
        return [group for group in among if words.mentions(table.headers[group[0]], word)]

    # Corners with no other name, such as `Low` and `High`, may well be the value too.
    bare = [x for x in numeric if len(x) > 1 and is_bare_corner(table.headers[x[0]])]
    found = called(role, numeric) + bare * takes_bare or called(role, groups)
    if role != "cost":
        # `Production cost` is no rival of `Production capacity`.
        found = [x for x in found if x not in called("cost", found)] or found
    found = found or (called("quantity", numeric) if role != "cost" else [])
    if not found and (found := [x for x in numeric if not _is_serial(table.headers[x[0]])]):
        found += [x for x in groups if x not in numeric and _may_be_spans(table, x[0])]
    found = found or groups[: len(groups) == 1]
    if len(found) == 1:
        return found[0]
    if found:
        raise rival_columns(table, role, found, option)
    settle = f"add a column of numbers, which --{role}-column ({option}= in Python) may then name"
    raise InputError(
        f"{table.name}: no column looks like the {role} among {_listed(table)}; "
        + (f"name it with {column_advice(table, option, numeric)}" if numeric else settle)
    )


def _without_bounds(table: Table, role: str, group: list[int]) -> list[list[int]]:
    """`Min shifts` and `Max shifts` are limits. `Min demand` and `Max demand` are corners."""
    rest, rank = corners.split(table.headers[group[0]])
    is_own = words.is_filler(rest) or any(words.mentions(rest, x) for x in _FIGURES)
    is_limit = role != "cost" and len(group) == 2 and rank == corners.LEAST
    return (
        [[k] for k in group]
        if is_limit and (words.mentions(rest, "decided") or not is_own)
        else [group]
    )


def _is_other_figure(table: Table, role: str, group: list[int]) -> bool:
    at_sites = role != "cost" and len(group) == 1
    return figure_of(table.headers[group[0]], at_sites=at_sites) is not None


def _may_be_spans(table: Table, k: int) -> bool:
    """Whether cells such as `49-70` may be values. Under `Shift` or `Size` they are names."""
    return table.has_spans(k) and not words.mentions(table.headers[k], "class")


def rival_columns(table: Table, noun: str, groups: list[list[int]], option: str) -> InputError:
    """Offers each group of columns, and all of them as the corners of one value."""
    every = [k for group in groups for k in group]
    check_undivided(table.name, (table.headers[x[0]] for x in groups))
    # Headers such as `Road` and `Rail` say what they are, and that is no corner.
    may_be_corners = len(every) <= 4 and all(
        len(word) == 1 or word in _PLAIN or corners.rank(word) is not None or words.is_known(word)
        for k in every
        for word in words.split(table.headers[k])
    )
    ways = column_advice(table, option, groups + [every] * may_be_corners)
    return InputError(
        f"{table.name}: the {noun} may be in any of {_listed(table, every)}; name its column"
        f"{' (or its corners)' * may_be_corners} with {ways}"
    )


def column_advice(table: Table, option: str, ways: Iterable[Sequence[int]]) -> str:
    """Each way is one column, or the corners of one value."""
    spelled = (",".join(shown(table.headers[k]) for k in columns) for columns in ways)
    return advice(option, *list(islice(spelled, _MOST_CANDIDATES)) or ["none"])


def spare_columns(table: Table, role: str, taken: Collection[int]) -> list[int]:
    """The columns of numbers that are no corner of any value, and whose headers give no role."""
    others = {"source", "destination", "cost", "supply", "demand"} - {role}
    groups = _groups(table, taken)
    return [
        k
        for k, *rest in groups
        if not rest
        and table.is_numeric(k)
        and not _is_other_figure(table, role, [k])
        and not any(words.mentions(table.headers[k], x) for x in others)
    ]


def _is_serial(header: str) -> bool:
    return not {"id", "no", "nr", "index", "zip"}.isdisjoint(words.split(header))


def end_columns(table: Table, side: str, options: Options, taken: Collection[int]) -> list[int]:
    """The columns of a route list that may name its sources, or its destinations."""
    if chosen := chosen_columns(table, side, options, most=1):
        return chosen
    free = [k for k in range(len(table.headers)) if k not in taken and not _is_value(table, k)]
    other = "source" if side == "destination" else "destination"
    # `To depot` is a destination, although a depot alone would be a source.
    own, others = ("from", "to") if side == "source" else ("to", "from")
    parts = {k: words.split(table.headers[k]) for k in free}
    found = [k for k in free if own in parts[k] and others not in parts[k]]
    found = found or [k for k in free if words.mentions(table.headers[k], side)]
    if not found:
        free = [k for k in free if not words.mentions(table.headers[k], other)] or free
        found = [k for k in free if not table.is_numeric(k)] or free[:2]
    if not found:
        raise InputError(
            f"{table.name}: no column looks like the {side} among {_listed(table)}; name it with "
            + column_advice(table, f"{side}_column", ([k] for k in range(len(table.headers))))
        )
    return found[:_MOST_CANDIDATES]


def _is_value(table: Table, k: int) -> bool:
    is_called_so = any(words.mentions(table.headers[k], x) for x in ("cost", "supply", "demand"))
    return is_called_so and table.is_numeric(k)


def matching_columns(routes: Table, ends: list[int], table: Table, side: str) -> tuple[int, int]:
    """The column of the routes and the column of `table` that have the most names in common."""

    def known(of: Table, k: int) -> set[str]:
        return {fold(name) for name in of.names(k)[1] if name is not None}

    keys = [k for k in range(len(table.headers)) if not _is_value(table, k) and table.entries(k)]
    if not keys or len(table.headers) < 2:
        raise InputError(f"{table.name} needs a column of {side} names and one of quantities")
    if len(ends) == len(keys) == 1:
        return ends[0], keys[0]
    listed = {k: known(table, k) for k in keys}
    used = {end: known(routes, end) for end in ends}

    def merit(pair: tuple[int, int]) -> tuple[float, bool, bool, bool]:
        end, k = pair
        share = len(used[end] & listed[k]) / max(1, len(used[end]))
        is_namesake = table.has_header and fold(table.headers[k]) == fold(routes.headers[end])
        return share, is_namesake, not table.is_numeric(k), words.mentions(table.headers[k], side)

    return max(((end, k) for end in ends for k in listed), key=merit)


def positions(names: Sequence[Name | None], among: Sequence[Name], *, loosely: bool) -> list[int]:
    """Where each name stands in `among`, or -1."""
    exact = {str(name): k for k, name in enumerate(among)}
    found = [-1 if name is None else exact.get(str(name), -1) for name in names]
    if loosely and -1 in found:
        folded: dict[str, int] = {}
        for k, key in enumerate(map(fold, among)):
            folded[key] = -1 if key in folded else k
        found = [folded.get(fold(x), -1) if k < 0 and x else k for x, k in zip(names, found)]
    return found
