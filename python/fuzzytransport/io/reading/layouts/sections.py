"""Costs, supply and demand wherever their words or signs put them, on one sheet or several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, product

import numpy as np

from ...._data.figures import QUANTITIES
from ....errors import InputError
from ..cells.areas import Area
from ..cells.grid import shown
from ..options import Options
from ..survey.headings import Evidence
from ..survey.parts import Part, Survey
from ..unhonoured import check_undivided, figure_of, is_lump_sum, note, price_unit_notes
from ..vocabulary import corners, words
from ..vocabulary.words import fold
from . import solver_sheet, two_stages
from .corner_sets import (
    caption_rank,
    check_no_corners,
    check_plain_names,
    content,
    corner_set,
    not_a_set,
)
from .limit_blocks import charge_heading, limit_kind, limit_sets, with_measures
from .matching import axis_of, common, matched
from .readings import Reading
from .request import Request

_MOST_READINGS = 6


def is_recognised(survey: Survey, needs_quantities: bool) -> bool:
    """Whether words or signs show more than the margins of one plain tableau."""
    lines = [x for x in survey.lines if x.evidence > Evidence.SHAPE]
    blocks = {id(x.block) for x in lines} | {id(x.block) for x in _large(survey.matrices)}
    has_corners = any(x.rank is not None for x in [*survey.matrices, *lines])
    is_stacked = len({x.role for x in lines}) > len({x.area.is_across for x in lines})
    return (bool(survey.lines) or not needs_quantities) and (
        len(blocks) > 1 or has_corners or is_stacked or len(survey.sums) > 1
    )


def _large(matrices: Sequence[Part]) -> list[Part]:
    return [x for x in matrices if min(x.area.shape) > 1]


def is_whole_block(reading: Reading, survey: Survey) -> bool:
    """Whether a reading has named margins, and leaves no figure of their block but their total."""
    block = next(
        x.block for x in survey.matrices if np.isin(reading.costs[0].ids[0, 0], x.area.ids)
    )
    used = sum(x.i.size for x in reading.figures)
    return (
        reading.is_worded and bool(reading.supply) and int(np.count_nonzero(block.ids)) <= used + 1
    )


def readings(request: Request, survey: Survey) -> Iterator[Reading]:
    options, needs_quantities = request.options, request.options.needs_quantities
    for _, fault in survey.faults:
        raise fault
    survey = with_measures(survey, options)
    if stages := two_stages.find_stages(survey, options):
        yield _in_stages(survey, stages, options)
        return
    if not (every := _candidates(survey)):
        return
    # An assignment ships one unit, so there a fixed cost may be the only one.
    matrices = [x for x in every if not is_lump_sum(_cost_caption(x))] or every
    plans = solver_sheet.find_plans(matrices, survey, options)
    usual = [x for x in matrices if x in plans or not figure_of(_cost_caption(x))]
    if any(x not in plans and not limit_kind(x) for x in usual):
        matrices = usual
    charges = [x for x in every if x not in matrices and charge_heading(x)]
    charges *= "fixed-cost" not in options.ignored
    notes = [
        note(f"{x.area.grid.name}: '{shown(_cost_caption(x))}' at {x.area}", figure)
        for x in every
        if x not in matrices + charges and (figure := figure_of(_cost_caption(x)))
    ]
    limits = [x for x in matrices if x not in plans and limit_kind(x)]
    limits *= len(limits) + len(plans) < len(matrices)
    rivals, remarks = _costs([x for x in matrices if x not in plans + limits], plans)
    limits += charges
    for costs in rivals[:_MOST_READINGS]:
        headers = [("costs", _cost_caption(costs[0]))]
        headers += [("fixed_cost", charge_heading(x)) for x in charges]
        on_units = price_unit_notes(costs[0].area.grid.name, headers)
        lines = _with_roles(_parted(survey.lines, costs[0]), costs[0])
        sides = [quantities(lines, role, plans, options) for role in QUANTITIES]
        if not all(sides) and (needs_quantities or any(x.signs for x in lines)):
            if not any(sides):
                return
            lacking = QUANTITIES[bool(sides[0])]
            raise InputError(
                f"{costs[0].area.grid.name}: found the costs in {costs[0].area}, but no {lacking}; "
                f"label it {lacking.title()}"
            )
        if not all(sides) and min(costs[0].area.shape) == 1:
            # Without quantities to measure it by, this may be a scrap of a mistyped row.
            return
        for supply, demand in islice(product(*(x or [[]] for x in sides)), _MOST_READINGS):
            reading = matched(
                _layout(survey, costs, plans), costs, supply, demand, limit_sets(limits)
            )
            check_plain_names(reading.sources)
            check_plain_names(reading.destinations)
            chosen = [costs, supply, demand, limits]
            _check_rest(survey, lines, plans, chosen)
            reading = _with_rest(reading, survey, lines, plans, chosen, options)
            said = [*reading.notes, *notes, *on_units]
            yield replace(reading, remarks=[*remarks, *reading.remarks], notes=said)


def _cost_caption(part: Part) -> str:
    captions = () if part.measure else part.captions
    return next((x for x in captions if words.mentions(x, "cost") or figure_of(x)), "")


def _in_stages(survey: Survey, stages: two_stages.Stages, options: Options) -> Reading:
    """The supply goes by the names of the first stage, and the demand by those of the second."""
    halves, chosen = [], []
    for role, parts in zip(QUANTITIES, stages.halves):
        limits = [x for x in parts if limit_kind(x)]
        rivals = _costs([x for x in parts if x not in limits], stages.plans)[0]
        lines = [x for x in survey.lines if not stages.is_at_depots(x)]
        # A limit with a sign but no word goes by its names.
        lines = [
            replace(x, role=role)
            for x in lines
            if x.role == role
            or (x.signs and not x.role and any(common(x.labels[0], y) for y in parts[0].labels))
        ]
        given = quantities(lines, role, stages.plans, options)
        if len(rivals) != 1 or len(given) != 1:
            raise stages.refusal(f"need one block of costs each, and one {role} labelled so")
        sides = (given[0], []) if role == "supply" else ([], given[0])
        halves.append(matched("two stages", rivals[0], *sides, limit_sets(limits)))
        chosen.append((rivals[0] + limits, given[0]))
    for line in filter(stages.is_at_depots, survey.lines):
        if not _is_plan_sum(line, stages.plans, options):
            raise stages.refusal(
                f"cannot have figures for the depots, as in {line.area}; give such a network as a "
                "list of routes"
            )
    (first, supply), (second, demand) = chosen
    lines = [x for x in survey.lines if not stages.is_at_depots(x)]
    used = [first + second, supply, demand]
    _check_rest(survey, lines, stages.plans, used)
    reading = replace(halves[0], onward=two_stages.in_order(*halves))
    return _with_rest(reading, survey, lines, stages.plans, used, options)


def _layout(survey: Survey, costs: Sequence[Part], plans: Sequence[Part]) -> str:
    if plans or survey.signs:
        return "costs beside a plan"
    return "a table for each corner" if len({id(x.block) for x in costs}) > 1 else "labelled blocks"


def _candidates(survey: Survey) -> list[Part]:
    """The matrices that the costs may be, whether or not the quantities then fit them."""
    sizes = {len(x.area) for x in survey.lines}
    listed = {id(x.block) for x in survey.lines if not x.is_margin}
    free = [x for x in survey.matrices if id(x.block) not in listed]
    large = _large(free)

    def fits(part: Part) -> bool:
        return set(part.area.shape) <= sizes or sum(part.area.shape) in sizes

    found = [x for x in large or free if fits(x)]
    if any(x.area.i.size > 1 for x in found):
        found = [x for x in found if x.area.i.size > 1]

    def is_rival(part: Part) -> bool:
        is_alike = any(all(map(common, part.labels, x.labels)) for x in found)
        return not found or is_alike or solver_sheet.subject(part) == "cost"

    return [x for x in free if x in found or (x in large and is_rival(x))]


def _costs(matrices: list[Part], plans: list[Part]) -> tuple[list[list[Part]], list[str]]:
    """Each way to take the costs from these matrices, and what decided if others would fit."""
    if not matrices:
        raise InputError(
            f"{plans[0].area.grid.name}: the figures in {plans[0].area} are a plan, by their sums "
            "or their caption, and no block of costs was found beside it"
        )
    if ordered := corner_set(matrices):
        return [ordered], []
    check_no_corners(matrices, "costs")
    distinct = list({content(x): x for x in reversed(matrices)}.values())[::-1]
    named = [x for x in distinct if solver_sheet.subject(x) == "cost"]
    for part in distinct if len(distinct) > 1 else ():
        if solver_sheet.subject(part) == "limit":
            raise InputError(
                f"{part.area.grid.name}: the block {part.area} looks like limits on the routes; "
                "head it Capacity or Minimum load if it limits what they carry, or else remove it"
            )
    if len(named) == 1 < len(distinct):
        return [named], ["Several blocks could be the costs; the words above them decided."]
    return [[x] for x in named or distinct], []


def _parted(lines: Sequence[Part], costs: Part) -> Iterator[Part]:
    """The lines, with a list of all constraints cut into those of the rows and the columns."""
    rows, columns = (set(map(fold, x.texts)) if x else set() for x in costs.labels)
    for line in lines:
        labels, (m, n) = line.labels[0], costs.area.shape
        if not (line.signs and len(line.area) == m + n):
            yield line
            continue
        first = set(words.split(labels.texts[0])) if labels else set()
        is_column = any(first >= set(words.split(x)) for x in columns - rows)
        ends = n if is_column or (not labels and line.signs[0] == "≥") else m
        for span in range(ends), range(ends, m + n):
            part = replace(line, area=line.area[span], signs=line.signs[span.start : span.stop])
            yield replace(part, labels=(labels and labels.take(span),), role="", is_margin=False)


def _with_roles(lines: Iterator[Part], costs: Part) -> list[Part]:
    """A line that no word explains is the supply if it runs along the sources."""
    found = [
        replace(x, role="demand") if not x.role and set(x.signs) == {"≥"} else x for x in lines
    ]
    named = [x for x in found if x.role and x.is_margin]
    is_turned = bool(named) and all(axis_of(x, costs) == (x.role == "supply") for x in named)
    return [
        x if x.role else replace(x, role=QUANTITIES[axis_of(x, costs) != is_turned]) for x in found
    ]


def quantities(
    lines: Sequence[Part], role: str, plans: Sequence[Part], options: Options
) -> list[list[Part]]:
    """Each way to take the supply or the demand from the lines, with a line for each corner."""
    found = [x for x in lines if x.role == role]
    # A plan's own margin may be called Supply, and yet only add up what is shipped.
    found = [x for x in found if not _is_plan_sum(x, plans, options)] or found
    if len(found) == 2:
        # `Min production` is a limit, and no corner.
        decided = [x for x in found if words.mentions(x.area.heading, "decided")]
        found = [x for x in found if x not in decided or x.rank != corners.LEAST] or found
    if not found:
        return []
    best = [x for x in found if x.evidence == max(x.evidence for x in found)]
    if ordered := corner_set(found) or corner_set(best):
        return [ordered]
    distinct = {content(x): x for x in reversed(best)}
    check_undivided(best[0].area.grid.name, (x.area.heading for x in distinct.values()))
    if len({content(x) for x in found}) > 1:
        check_no_corners(found, role)
    return [[x] for x in reversed(distinct.values())]


def _is_plan_sum(line: Part, plans: Sequence[Part], options: Options) -> bool:
    is_called_so = any(words.mentions(x, "sum") for x in line.captions[:2])
    for plan in (x for x in plans if is_called_so or x.block is line.block):
        sums, given = (
            plan.area.means(options).sum(1 - line.area.is_across),
            line.area.means(options),
        )
        if np.isnan(given).all() or solver_sheet.are_close(sums, given):
            return True
    return False


def _check_rest(
    survey: Survey, lines: Sequence[Part], plans: Sequence[Part], chosen: list[list[Part]]
) -> None:
    """Refuses what a reading cannot leave out: a constraint, or a corner of its own values."""
    used = [x for parts in chosen for x in parts]
    for line in (x for x in lines if x.signs and x not in used):
        if content(line) not in map(content, used):
            raise InputError(
                f"{line.area.grid.name}: the constraint at {line.area} is neither the supply nor "
                "the demand, and cannot be expressed"
            )
    blocks = {id(x.block) for x in [*used, *plans, *lines]}
    for role, parts in zip(("costs", *QUANTITIES), chosen):
        ranks = set(map(caption_rank, parts))
        for part in survey.matrices if ranks - {None} else ():
            is_alike = len(parts) > 1 or part.area.i.size == parts[0].area.i.size
            if (
                is_alike
                and id(part.block) not in blocks
                and caption_rank(part) not in {None, *ranks}
            ):
                raise not_a_set([*parts, part], role)


def _with_rest(
    reading: Reading,
    survey: Survey,
    lines: Sequence[Part],
    plans: Sequence[Part],
    chosen: list[list[Part]],
    options: Options,
) -> Reading:
    """With all that says nothing new accounted for: the plan, its sums, and repeated figures."""
    costs, supply, demand, *_ = chosen
    used = [x for parts in chosen for x in parts]
    said = set(map(content, used))
    repeats = [x.area for x in [*survey.matrices, *lines] if content(x) in said]
    labels = [area for x in [*used, *plans] for area in survey.labels.get(x.block, ())]
    sizes = [x.area for x in survey.matrices if _is_size(x.area, costs[0].area)]
    passed = [("the plan", x.area) for x in plans]
    limited = supply and demand and solver_sheet.limited_area(supply[0], demand[0])
    if limited and not plans and not np.isin(costs[0].area.ids, limited.ids).any():
        passed = [("the plan", limited)]
    sums = [x.area for x in lines if x not in used and _is_plan_sum(x, plans, options)]
    passed += [("its sums", x) for x in [*survey.sums, *sums] if plans or survey.signs]
    totals = _totals(survey, plans, chosen, options)
    signs = [set(x[0].signs) if x else set() for x in (supply, demand)]
    name = costs[0].area.grid.name
    check = partial(solver_sheet.check_signs, name=name, supply=signs[0], demand=signs[1])
    return replace(
        reading,
        is_worded=all(x.evidence > Evidence.SHAPE for x in [*supply[:1], *demand[:1]]),
        understood=[*reading.understood, *labels, *survey.signs, *repeats, *sizes],
        passed_over=passed + [("totals", x) for x in totals],
        asides=survey.senses,
        check=check if any(signs) else None,
    )


def _is_size(area: Area, costs: Area) -> bool:
    """Whether one or two figures above the costs only count their rows and columns."""
    if area.i.size > 2 or area.grid is not costs.grid or area.i.max() >= costs.i.min():
        return False
    return set(area.grid.texts(area.ids)) <= set(map(str, costs.shape))


def _totals(
    survey: Survey, plans: Sequence[Part], chosen: list[list[Part]], options: Options
) -> Iterator[Area]:
    """Lone figures that are the total of a quantity, of a plan, or of what that plan costs."""
    lone = [x for x in [*survey.sums, *(x.area for x in survey.matrices)] if x.i.size == 1]
    lone = [x for x in lone if not any(x is part.area for part in chosen[0])] + survey.corners
    if not lone:
        return
    known = [x.area.means(options).sum() for x in [*chosen[1], *chosen[2], *plans]]
    for plan, costs in product(plans, chosen[0]):
        if plan.area.shape == costs.area.shape:
            known.append((plan.area.means(options) * costs.area.means(options)).sum())
    yield from (x for x in lone if np.isclose(x.means(options).sum(), known).any())
