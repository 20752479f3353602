"""A result in a few plain sentences, for the report, the workbook and the terminal alike.

They ask for no knowledge of α, ranks or potentials.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..._arguments.values import Floats, corners
from ..._data.figures import FIGURES, OVERRUNS, PRICES
from ..._data.table import ranks
from ...assessment import Assessment, Shortfall
from ...hedging.figures import Hedge
from ...solution import Solution, plan_of
from ..names import labels, named
from ..phrases import OF_THE_WAY, counted, listed, part_of_the_way
from ..rounding import percent, rounded
from .accounts import sites
from .aim_tables import aim_text
from .briefing import Briefing, Extremes, driver_name, proof_advice
from .chances import assumed_text, chances_text
from .comparison import comparison_finding
from .headline import Finding, Headline
from .hedge_tables import saving_text, shortage_text
from .sections import Section
from .wording import bound_text, centroid_leftover, measure_texts, service_words

_PRICE_IT = "To count unmet demand, give it a price (--shortage-cost)."
_REPLANNED = "If you plan again once the figures are known"
MAIN_DRIVER, ASSUMED = "Main driver", "Assumed"
_PAID = {
    "handling_cost": "handling",
    "opening_cost": "opening sites",
    "fixed_cost": "fixed costs on routes",
    "surplus_cost": "unused supply",
    "shortage_cost": "unmet demand",
    **{name: FIGURES[name].words for name in OVERRUNS},
}
_MOST_SITES = 8
_AVERAGE = "a weighted average of each low, likely and high value"


def findings(briefing: Briefing) -> list[Finding]:
    """What the plan costs, its best and worst case, any risk of a shortage, and how firm it is."""
    summary, found = _Summary(briefing), list[Finding | None]()
    if briefing.simulations:
        found.append(Finding(f"Mean {briefing.noun}", *chances_text(briefing)))
        found.append(Finding(ASSUMED, " ".join([assumed_text(briefing), *_unsampled(briefing)])))
    elif omitted := _unsampled(briefing):
        found.append(Finding("Chances", " ".join(omitted)))
    if (solution := briefing.solution) is None:
        return list(filter(None, [*found, summary.extremes()]))
    plan = [
        summary.likely(),
        summary.plan(solution),
        summary.sites(solution),
        summary.measures(solution),
    ]
    if briefing.hedge and briefing.is_uncertain:
        plan.append(Finding("Hedging", saving_text(briefing.hedge, summary.money)))
    found += [summary.extremes(), *plan] if briefing.simulations else [*plan, summary.extremes()]
    found.append(summary.shortage(solution))
    if (assessment := briefing.assessment) and not briefing.hedge:
        found += [summary.firmness(assessment), summary.driver(assessment)]
    return list(filter(None, [*found, summary.held(), comparison_finding(briefing)]))


def _unsampled(briefing: Briefing) -> list[str]:
    """Why the leading chances are from few scenarios, or missing."""
    return briefing.outlook.caveats if briefing.outlook else []


def _fullness(share: float) -> str:
    """Only a site with no room left is 100% full."""
    return "over 99%" if 0.995 <= share < 1 - 1e-9 else percent(share)


class _Summary:
    def __init__(self, briefing: Briefing) -> None:
        self.briefing, self.problem, self.noun = briefing, briefing.problem, briefing.noun
        self.headline = Headline(briefing)
        self.money: Callable[[float], str] = self.headline.money
        self.amount = briefing.captions.amount
        self.costs, self.thing = briefing.verb, briefing.thing
        self.cheapest = "most profitable" if self.problem.maximize else "cheapest"
        self.cheaper = "more profitable" if self.problem.maximize else "cheaper"
        self.rates = f"{self.noun}s" if briefing.is_assignment else f"unit {self.noun}s"

    def likely(self) -> Finding | None:
        """Only where that is not what the plan itself was made for."""
        likely = self.headline.likely
        if likely is None or self.briefing.plans_for_likely:
            return None
        subject = (
            f"the {self.cheapest} plan{self.briefing.held}"
            if likely.is_replanned
            else f"this {self.thing}"
        )
        text = f"If the likely figures come true, {subject} {self.costs} {self.money(likely.value)}"
        unmet = f", and leaves {self.amount(likely.unmet)} of demand unmet" * (likely.unmet > 0)
        return Finding(f"Likely {self.noun}", f"{text}{unmet}.")

    def plan(self, solution: Solution) -> Finding:
        briefing, topic = self.briefing, f"This {self.thing}"
        if (unmet := solution.unmet_demand_corners) is not None and briefing.is_uncertain:
            return Finding(topic, self._growing_plan(solution, unmet))
        if briefing.hedge:
            return Finding(topic, self._hedged(briefing.hedge), is_warning=not solution.is_optimal)
        total = self.money(solution.objective) + self._charges(solution)
        text = f"{self._extent(solution)} and {self.costs} {total}"
        # Fewer pairs would cost less.
        sized = " of its size" * briefing.is_partial
        as_much = " that delivers as much" * self._is_short_for_free(solution)
        verdict = f"No {self.thing}{sized}{as_much} is {self.cheaper}"
        if aimed := aim_text(solution):
            verdict = aimed.removesuffix(".")
        elif not solution.is_optimal:
            verdict = f"A {self.cheaper} {self.thing} may exist. {bound_text(solution, self.money)}"
            verdict = verdict.rstrip(". ")
        if not briefing.is_uncertain:
            ties = ", though others are as good" * (solution.is_unique is False)
            text = f"It {text}. {verdict}{ties}."
        elif briefing.plans_for_likely:
            text = f"If the likely figures come true, it {text}. {verdict}."
        elif not solution.is_optimal:
            text = f"At the planning figures, {_AVERAGE}, it {text}. {verdict}."
        else:
            text = (
                f"To allow for the uncertainty, it is the {self.cheapest}{sized} for {_AVERAGE}. "
                f"At those planning figures it {text}."
            )
        is_proved = aim.is_proved if (aim := plan_of(solution).aim) else solution.is_optimal
        return Finding(topic, text, is_warning=not is_proved)

    def _hedged(self, hedged: Hedge) -> str:
        routes, total = counted(len(hedged.shipments), "route"), self.money(hedged.objective)
        if paid := self._paid(hedged):
            freight = self.money(plan_of(hedged).charges().routes)
            total += (
                f": {freight} on the routes, {'less' if self.problem.maximize else 'plus'} {paid}"
            )
        delivered = self.amount(math.fsum(x.delivered for x in hedged.buffers))
        text = f"It delivers {delivered} over {routes}, and on average {self.costs} {total}."
        if hedged.bound is None or not hedged.is_optimal:
            return (
                f"{text} A {self.cheaper} plan may exist. {bound_text(hedged, self.money)}".strip()
            )
        side = "more" if self.problem.maximize else "less"
        bound = self.money(hedged.bound)
        return f"{text} No plan{service_words(hedged)} averages {side} than {bound}."

    def _is_short_for_free(self, solution: Solution) -> bool:
        """Whether demand goes unmet at no charge, so that losing a plant lowers the cost."""
        is_priced = self.briefing.is_assignment or self.problem.shortage_cost is not None
        return not is_priced and bool(solution.unmet_demand.any())

    def _extent(self, solution: Solution) -> str:
        if self.briefing.is_assignment:
            return f"makes {counted(len(solution.shipments), 'pair')}"
        if not solution.shipments:
            return "ships nothing"
        routes = counted(len(solution.shipments), "route")
        demand = math.fsum(ranks(self.problem.demand, solution.ranking))
        delivered = demand - math.fsum(solution.unmet_demand)
        if delivered <= 1e-12 * demand:
            return f"uses {routes}"
        short = f", of {self.amount(demand)} demanded," * bool(solution.unmet_demand.any())
        return f"delivers {'only ' * bool(short)}{self.amount(delivered)}{short} over {routes}"

    def _charges(self, solution: Solution) -> str:
        paid = self._paid(solution)
        return f", {'after' if self.problem.maximize else 'including'} {paid}" * bool(paid)

    def _paid(self, solution: Solution) -> str:
        """All that is paid beside the routes."""
        plan = plan_of(solution)
        if not (plan.table.is_priced or plan.further):
            return ""
        totals = {name: plan.sign(name) * x for name, x in plan.parts().items()}
        parts = [f"{self.money(totals[x])} for {y}" for x, y in _PAID.items() if totals.get(x)]
        return listed(parts, most=len(_PAID))

    def sites(self, solution: Solution) -> Finding | None:
        if not self.briefing.table.has("opening_cost", "max_open", "throughput"):
            return None
        found, names = sites(plan_of(solution)), labels(self.problem)[0]
        opened = [
            names[k] + ("" if math.isnan(x) else f" ({_fullness(x)} full)")
            for k, x, sent in zip(found.lines.tolist(), found.fullness, found.sent)
            if sent > 0
        ]
        closed = [names[k] for k in found.lines[found.sent == 0].tolist()]
        text = f"It uses {len(opened):,} of {counted(len(found.lines), 'site')}"
        text += f": {listed(opened, most=_MOST_SITES)}." if opened else "."
        stay = "stays" if len(closed) == 1 else "stay"
        return Finding("Sites", text + f" {listed(closed)} {stay} closed." * bool(closed))

    def measures(self, solution: Solution) -> Finding | None:
        spans = {
            name: f" at the planning figures, and anywhere from {rounded(low)} to {rounded(high)}"
            for name, (low, high) in plan_of(solution).spans().items()
        }
        totals = measure_texts(solution.problem, solution.totals).items()
        text = " ".join(f"{x}: {y} in all{spans.get(x, '')}." for x, y in totals)
        return Finding("Measures", text) if text else None

    def held(self) -> Finding | None:
        briefing, table = self.briefing, self.briefing.table
        studies = {
            "the chances": briefing.simulations,
            "the assessment of what could change": briefing.assessment,
            "the sensitivity": briefing.ranges,
        }
        if not (briefing.held and (shown := [name for name, x in studies.items() if x])):
            return None
        loads = ", and no route gets another load" * table.has("load_size")
        text = (
            f"In {listed(shown)}, the plan's choices are held fixed: the sites and routes that it "
            f"leaves closed stay closed{loads}. Where figures move, other choices may do better."
        )
        if briefing.simulations and table.is_fuzzy("opening_cost", "fixed_cost"):
            text += " The chances take opening and fixed costs at their planning figures."
        return Finding("Choices", text)

    def _growing_plan(self, solution: Solution, unmet: Floats) -> str:
        """A plan of the feasible model is one plan for each corner."""
        low, *_, high = (
            self.money(total) + f" ({self.amount(lack)} of demand unmet)" * (lack > 0)
            for total, lack in zip(self.headline.by_corner, unmet.sum(0).tolist())
        )
        return (
            f"Its shipments grow with supply and demand. It {self.costs} {low} with every figure "
            f"at its low, and {high} with every figure at its high."
        ) + f" A {self.cheaper} plan may exist." * (not solution.is_optimal)

    def extremes(self) -> Finding | None:
        topic, extremes, sentences = "Best and worst", self.briefing.extremes, []
        if kept := self.headline.kept:
            best, worst = map(self.money, kept)
            sentences.append(
                f"If you keep this {self.thing} whatever the {self.rates} turn out to be, it "
                f"{self.costs} {best} at best and {worst} at worst."
            )
        if extremes is None or (extremes.is_empty and kept):
            return Finding(topic, sentences[0]) if kept else None
        if extremes.is_empty:
            return Finding(topic, *self._no_scenario(extremes), is_warning=True)
        if kept and extremes.is_exact and [*map(self.money, kept)] == self._ends(extremes):
            return Finding(topic, sentences[0])
        sentences.append(self._replanned(extremes))
        if rule := self._admissible(extremes):
            sentences.append(f"This counts only cases in which {rule}.")
        return Finding(topic, " ".join(sentences), proof_advice(self.briefing, extremes))

    def _ends(self, extremes: Extremes) -> list[str]:
        return [self.money(extremes.best), self.money(extremes.worst)]

    def _replanned(self, extremes: Extremes) -> str:
        best, worst = self._ends(extremes)
        text = f"If you plan {'again ' * bool(self.briefing.solution)}once the figures are known"
        text += self.briefing.held and f",{self.briefing.held}"
        if extremes.alpha == 1:
            text += ", and all turn out as likely"
        elif extremes.alpha > 0:
            text += f", and none moves more than {percent(1 - extremes.alpha)} {OF_THE_WAY}"
        if not extremes.is_exact:
            return (
                f"{text}, the {self.noun} is {best} at best, and {worst} in the worst case that "
                "was found. A worse one may exist."
            )
        if best == worst:
            return f"{text}, the {self.noun} is {best}."
        return f"{text}, the {self.noun} is {best} at best and {worst} at worst."

    def _admissible(self, extremes: Extremes) -> str:
        """What holds in each scenario that the range counts, if it may leave some out."""
        problem, assessment = self.problem, self.briefing.assessment
        if not self.briefing.has_uncertain_quantities:
            return ""
        if extremes.span.balance == "exact":
            return "total supply equals total demand"
        is_covered = assessment is not None and assessment.covered_from == 0
        if not is_covered and problem.shortage_cost is None:
            return "all demand can be met"
        surplus, shortage = (np.isfinite(x).all() for x in map(self.briefing.table.values, PRICES))
        has_a_plan = (is_covered or shortage) and surplus and not self.briefing.has_minima
        return "" if has_a_plan else "a plan exists"

    def _no_scenario(self, extremes: Extremes) -> tuple[str, str]:
        """Why the range is empty, and what to do."""
        alpha = extremes.alpha
        supply, demand = (
            (1 - alpha) * x[[0, 3]] + alpha * x[[1, 2]]
            for x in (corners(x, 1).sum(0) for x in (self.problem.supply, self.problem.demand))
        )
        priced = "or put a price on unmet demand (--shortage-cost)."
        if supply[1] < demand[0] and self.problem.shortage_cost is None:
            cause = (
                f"supply is at most {self.amount(supply[1])}, and demand at least "
                f"{self.amount(demand[0])}"
            )
            advice = f"Add supply, {priced}"
        elif extremes.span.balance == "exact" and supply[0] > demand[1]:
            cause = (
                f"the totals must be equal, but supply is at least {self.amount(supply[0])}, and "
                f"demand at most {self.amount(demand[1])}"
            )
            advice = "Let supply exceed demand (--balance surplus)."
        else:
            cause = "whatever the figures, the open routes cannot carry all that must be shipped"
            advice = f"Open more routes or ease their limits, {priced}"
        return f"No best or worst case can be given: {cause}.", advice

    def shortage(self, solution: Solution) -> Finding | None:
        briefing, assessment = self.briefing, self.briefing.assessment
        if briefing.is_assignment:
            return self._unpaired(solution)
        sentences = [self._unmet(solution), *(f"{x}." for x in centroid_leftover(solution))]
        is_warning = bool(sentences[0] and solution.unmet_demand.any())
        # For a hedge, the sentence on what is assumed has said so.
        is_said = bool(briefing.hedge and briefing.simulations)
        if is_free := self._is_short_for_free(solution) and not is_said:
            sentences.append(
                "The profit bears no charge for unmet demand."
                if self.problem.maximize
                else "Unmet demand adds nothing to the cost, so a lower cost is no saving."
            )
        shortfall = assessment and assessment.shortfall
        if assessment and shortfall and briefing.has_uncertain_quantities:
            sentences.append("Goods can run short." * (shortfall.amount > 0 and not sentences[0]))
            is_warning |= shortfall.amount > 0
            sentences.append(self._shortfall(shortfall))
            sentences.append("" if briefing.hedge else self._cover(assessment, shortfall))
        elif not is_warning and not briefing.has_uncertain_quantities:
            sentences.append("All demand is met.")
        text = " ".join(filter(None, sentences))
        # The feasible model takes no prices.
        advice = _PRICE_IT * (is_free and not briefing.is_feasible_model)
        return Finding("Shortage", text, advice, is_warning or is_free) if text else None

    def _unpaired(self, solution: Solution) -> Finding | None:
        sides = zip(labels(self.problem), (solution.unused_supply, solution.unmet_demand))
        parts = [
            f"the {kind}{'s' * (len(idle) > 1)} {listed(idle)}"
            for kind, (names, left) in zip(("row", "column"), sides)
            if (idle := [names[k] for k in np.flatnonzero(left).tolist()])
        ]
        text = f"There is no partner for {', nor for '.join(parts)}."
        return Finding("Left out", text) if parts else None

    def _unmet(self, solution: Solution) -> str:
        if self.briefing.hedge and self.briefing.has_uncertain_quantities:
            return shortage_text(self.briefing.hedge, self.amount)
        unmet = solution.unmet_demand
        if not unmet.any() or (
            self.briefing.is_feasible_model and self.briefing.has_uncertain_quantities
        ):
            return ""
        lines = np.argsort(-unmet, kind="stable")[: np.count_nonzero(unmet)]
        names = labels(self.problem)[1]
        places = listed([names[j] for j in lines.tolist()])
        return f"This plan leaves {self.amount(unmet.sum())} of demand unmet, at {places}."

    def _shortfall(self, shortfall: Shortfall) -> str:
        worst = "supply low and demand high"
        if self.briefing.has_uncertain_limits:
            worst = f"supply low, demand high and the {self.briefing.limits_noun} tight"
        if shortfall.amount == 0:
            return f"{_REPLANNED}, all demand can be met, even with {worst}."
        customers = np.count_nonzero(corners(self.problem.demand, 1)[:, 3])
        places = listed(named(self.problem, 1, shortfall.destinations), "or")
        if 1 < customers <= len(shortfall.destinations):
            places = "any destination"
        return (
            f"With {worst}, {self.amount(shortfall.amount)} cannot be delivered by any plan"
            f"{self.briefing.held}. "
            f"That could hit {places}."
        )

    def _cover(self, assessment: Assessment, shortfall: Shortfall) -> str:
        if shortfall.amount == 0 or "covered_from" in assessment.omitted_fields:
            return ""
        if assessment.covered_from is None:
            return "Even the likely figures can bring a shortage."
        if way := part_of_the_way(assessment.covered_from):
            return f"If you plan again, there is enough while no figure moves more than {way}."
        return "A plan for the likely figures covers them, with little or nothing to spare."

    def firmness(self, assessment: Assessment) -> Finding | None:
        if "optimal_from" in assessment.omitted_fields or not self.briefing.has_uncertain_costs:
            return None
        alpha, is_exact = assessment.optimal_from, assessment.optimal_from_is_exact
        stays = f"this {self.thing} stays the {self.cheapest}{self.briefing.held}"
        other = f"another {self.thing} {'can' if is_exact else 'may'} be {self.cheaper}"
        if alpha == 0:
            text = f"{stays} whatever the {self.rates} turn out to be"
        elif alpha is None:
            text = f"{other} even at the likely {self.rates}"
        elif way := part_of_the_way(alpha):
            rate = self.rates.removesuffix("s")
            text = f"{stays} while no {rate} moves more than {way}. Beyond that, {other}"
        else:
            text = f"{stays} at the likely {self.rates}, but {other} if they move even a little"
        if self.briefing.has_uncertain_quantities:
            text = f"with supply and demand as planned, {text}"
        return Finding("How firm", f"{text[0].upper()}{text[1:]}.")

    def driver(self, assessment: Assessment) -> Finding | None:
        if not assessment.drivers or (driver := assessment.drivers[0]).swing == 0:
            return None
        text = f"{driver_name(self.briefing, driver)} matters most. "
        # Of a large problem's figures, only the most promising are tried.
        if assessment.omitted and not self.briefing.is_feasible_model:
            text = f"Of the figures tried, {text[0].lower()}{text[1:]}"
        ends = {"low": driver.at_low, "high": driver.at_high}
        if lost := [end for end, optimum in ends.items() if math.isnan(optimum)]:
            text += f"At its {listed(lost)}, no plan exists."
            return Finding(MAIN_DRIVER, text, is_warning=True)
        low, high = map(self.money, ends.values())
        text += f"On its own, it moves the {self.noun} from {low} at its low to {high} at its high"
        unmet = max(driver.unmet_at_low, driver.unmet_at_high)
        # A shortage without a price makes the total look better than it is.
        if unmet > self.briefing.unmet_anyway and self.problem.shortage_cost is None:
            text += f", with up to {self.amount(unmet)} of demand unmet"
        return Finding(MAIN_DRIVER, f"{text}.")


def summary_section(briefing: Briefing) -> Section:
    """For a terminal or a notebook. The drivers have a table there."""
    found = (x for x in findings(briefing) if x.topic != MAIN_DRIVER)
    return Section(findings=[(x.topic, f"{x.text} {x.advice}".strip()) for x in found])
