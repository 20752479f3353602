"""Someone's own plan beside the best one: a verdict, the rules that it breaks, and what changes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._data.figures import FIGURES
from ...evaluation.figures import Evaluation, Violation
from ..names import named, named_place, printable, route_labels
from ..phrases import counted
from ..rounding import percent, rounded
from .briefing import Briefing
from .chances import mean_of, risk
from .headline import Finding, Headline
from .listing import MOST_SHOWN, Column, Figures, Listing, Words, as_section, column_of
from .outlook import Simulations
from .sections import Section
from .wording import broken_rules

TITLE = "The given plan"
# Any other rule is a figure, and goes by that figure's title.
_RULES = {
    "balance": "What {} sends on",
    "closed": "No route from {} to {}",
    "max_open": "Sites that may be open",
    "single_source": "Routes that may serve {}",
}


def comparison_listings(briefing: Briefing) -> list[Listing]:
    if (evaluation := briefing.evaluation) is None:
        return []
    return [_violations(briefing, evaluation), _changes(briefing, evaluation)]


def _violations(briefing: Briefing, evaluation: Evaluation) -> Listing:
    """The supplies, demands and limits that the compared plan breaks."""
    problem, broken = briefing.problem, broken_rules(evaluation)

    def rule(x: Violation) -> str:
        ends = named_place(problem, x.source, x.destination)
        place = "at {}" if len(ends) == 1 else "from {} to {}"
        return (_RULES.get(x.rule) or f"{FIGURES[x.rule].title} {place}").format(*ends)

    columns: list[Column] = [
        Words("Rule", [*map(rule, broken)]),
        Figures("Compared plan", column_of(broken, "actual"), "amount"),
        Figures("Should be", column_of(broken, "limit"), "amount"),
        Figures("Off by", column_of(broken, "amount"), "amount"),
    ]
    return Listing("Broken rules", "What the compared plan breaks", columns, most=MOST_SHOWN)


def _changes(briefing: Briefing, evaluation: Evaluation) -> Listing:
    """The routes on which the optimum differs from the compared plan, the largest change first."""
    found = sorted(evaluation.changes, key=lambda x: -abs(x.after - x.before))
    problem, routes = briefing.problem, np.array([x.route or 0 for x in found], np.intp)
    is_proved = evaluation.optimum is not None and evaluation.optimum.is_optimal
    best = "hedged" if briefing.hedge else "best" if is_proved else "new"
    title, parallel = route_labels(problem, routes)
    columns: list[Column] = [
        Words("From", named(problem, 0, (x.source for x in found))),
        Words("To", named(problem, 1, (x.destination for x in found))),
        Words(title, [which * (x.route is not None) for x, which in zip(found, parallel)]),
        Figures("Compared plan", column_of(found, "before"), "amount"),
        Figures(f"{best.title()} plan", column_of(found, "after"), "amount"),
        Figures(f"Change in {briefing.noun}", column_of(found, "cost_change"), "money", True),
    ]
    notes = [f"The {best} plan differs on {counted(len(found), 'route')}."] * bool(found)
    if found and (briefing.table.is_priced or briefing.hedge):
        notes.append("The total is that of the routes, without the prices on what is left over.")
    if found and briefing.table.has("opening_cost"):
        notes.append("No row has the costs of opening sites.")
    return Listing("Changes", "What changes", columns, notes, 5 * MOST_SHOWN)


def comparison_finding(briefing: Briefing) -> Finding | None:
    if (evaluation := briefing.evaluation) is None:
        return None
    topic, money = "Compared plan", Headline(briefing).money
    if broken := broken_rules(evaluation):
        is_partial = any(x.rule == "closed" for x in broken)
        text = (
            f"It cannot be carried out as it stands: it breaks {counted(len(broken), 'rule')}. So "
            f"its {briefing.noun} of {money(evaluation.objective)}"
            f"{', without its closed routes,' * is_partial} is no fair comparison."
        )
        return Finding(topic, text, is_warning=True)
    compared = briefing.outlook.compared if briefing.outlook else ()
    if briefing.hedge:
        sentences = [_by_means(briefing, evaluation, money), risk(compared) if compared else ""]
    elif evaluation.violations:
        sentences = _off_the_ranks(briefing, evaluation, compared)
    else:
        figures = " on the same figures" * briefing.is_uncertain
        sentences = [f"It {briefing.verb} {money(evaluation.objective)}{figures}."]
        cheaper = "more profitable" if briefing.problem.maximize else "cheaper"
        if evaluation.optimum:
            plans = "No plan" if evaluation.is_optimal else "No plan that was found"
            sentences.append(_saving(evaluation, money) or f"{plans} is {cheaper}.")
    ours = briefing.solution.totals if briefing.solution else {}
    for name, total in evaluation.totals.items():
        against = f", against {rounded(ours[name])} after the changes" if name in ours else ""
        sentences.append(f"{name}: {rounded(total)} in all{against * bool(evaluation.changes)}.")
    return Finding(topic, " ".join(filter(None, sentences)))


def _saving(evaluation: Evaluation, money: Callable[[float], str]) -> str:
    if not evaluation.changes or not evaluation.saving or evaluation.saving < 0:
        return ""
    gains = "gains" if evaluation.problem.maximize else "saves"
    share = evaluation.saving / evaluation.objective if evaluation.objective > 0 else 0
    return (
        f"Changing {counted(len(evaluation.changes), 'route')} {gains} "
        f"{money(evaluation.saving)}{f', or {percent(share)}' * (share > 0)}."
    )


def _by_means(briefing: Briefing, evaluation: Evaluation, money: Callable[[float], str]) -> str:
    if evaluation.saving is None:
        return f"It risks what an infinite price forbids, so it has no mean {briefing.noun}."
    text = f"It {briefing.verb} {money(evaluation.objective)} on average."
    if evaluation.saving < 0:
        gap = money(-evaluation.saving)
        why = ", but it takes more risk"
        if briefing.hedge and not briefing.hedge.is_optimal:
            why = ", which is not shown to be optimal"
        return f"{text} That is {gap} better than the hedged plan{why}."
    return f"{text} {_saving(evaluation, money) or 'So does the hedged plan.'}"


def _off_the_ranks(briefing: Briefing, evaluation: Evaluation, compared: Simulations) -> list[str]:
    """Such a plan is not wrong, but the planning figures cannot judge it."""
    sentences, captions = [off_the_ranks(evaluation)], briefing.captions
    theirs, ours = (mean_of(briefing, x) for x in (compared, briefing.simulations))
    if not (theirs and ours):
        return [*sentences, "To judge it by its mean, use simulate, or solve --hedge."]
    means = f"{captions.money(*theirs)}, and this plan {captions.money(*ours)}"
    return [*sentences, f"On average it {briefing.verb} {means}.", risk(compared)]


def off_the_ranks(evaluation: Evaluation) -> str:
    """Why the violations that are no `broken_rules` are none, if there are any."""
    count = len(evaluation.violations) - len(broken_rules(evaluation))
    return (
        f"It differs from the planning figures at {counted(count, 'place')}, but stays within "
        "their ranges, as the buffers of a hedged plan do."
    ) * bool(count)


def comparison_sections(briefing: Briefing) -> list[Section]:
    return [as_section(x, briefing.captions) for x in comparison_listings(briefing)]


def evaluation_sections(evaluation: Evaluation) -> list[Section]:
    """The verdict, the tables, and the notes."""
    briefing = Briefing(evaluation.problem, evaluation.optimum, evaluation=evaluation)
    finding, (low, *_, high) = comparison_finding(briefing), evaluation.cost.corners
    lines = [finding.text] if finding else []
    lines += [f"Its fuzzy {briefing.noun} is {evaluation.cost}."] * (low < high)
    notes = [f"Note: {printable(note)}" for note in evaluation.notes]
    return [Section(lines=lines), *comparison_sections(briefing), Section(lines=notes)]
