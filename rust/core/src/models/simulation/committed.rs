//! The cost of a plan that is fixed before the figures are known.
//!
//! It pays for its routes, and at each line for the gap between what it counted on and what was
//! drawn. Only the routes that matter to it are drawn.

use super::tally::ceilings;
use super::{Lot, Study, Tally};
use crate::Kind::{self, *};
use crate::numeric::exact::dot;
use crate::{Control, Error, Result, Values};

/// Quantities that differ by no more than this share agree. It allows for a plan that was printed.
const ROUNDING: f64 = 1e-9;

/// A plan, and the prices of being wrong that a problem does not have.
#[derive(Clone, Copy, Debug)]
pub struct Commitment<'a> {
    /// The positions of the open routes that it uses, in rising order.
    pub routes: &'a [usize],
    /// What each of them carries.
    pub flows: &'a [f64],
    /// What each source draws on its supply, and then what each destination is handed.
    pub amounts: &'a [f64],
    /// For all destinations or for each: the price of a unit that arrives and is not wanted.
    pub excess_cost: Values<'a>,
    /// For all sources or for each: the price of a unit that was promised and is not there.
    pub overdraw_cost: Values<'a>,
}

pub(super) struct Committed<'a> {
    study: &'a Study<'a>,
    plan: &'a Commitment<'a>,
    ceilings: Vec<f64>,
    /// The cost that each route of the plan pays, and how many times. Between points it is the rate.
    payments: (Vec<usize>, Vec<f64>),
    /// The open routes that may have a minimum, and what they carry.
    floored: (Vec<usize>, Vec<f64>),
    /// 0, 1, 2 and so on.
    every: Vec<usize>,
    rounding: f64,
}

/// Room for the figures that are drawn at one time.
pub(super) type Buffers = [Vec<f64>; 3];

impl<'a> Committed<'a> {
    pub fn new(study: &'a Study<'a>, plan: &'a Commitment<'a>) -> Result<Self> {
        let (problem, routes) = (study.problem, study.problem.routes);
        let is_open = |route| route < routes.count() && problem.cost_at(route).0[0].is_finite();
        if (plan.flows.len(), plan.amounts.len()) != (plan.routes.len(), routes.lines())
            || !plan.routes.is_sorted()
            || !plan.routes.iter().all(|&route| is_open(route))
            || ![1, routes.n].contains(&plan.excess_cost.len())
            || ![1, routes.m].contains(&plan.overdraw_cost.len())
        {
            return Err(Error::Request("the plan does not fit the problem".into()));
        }
        let payments = match routes.distances() {
            None => (plan.routes.to_vec(), plan.flows.to_vec()),
            Some(points) => {
                let lengths =
                    plan.routes.iter().map(|x| points.between(x / routes.n, x % routes.n));
                (vec![0], vec![dot(lengths.zip(plan.flows.iter().copied()))])
            }
        };
        let flow = |route| plan.routes.binary_search(&route).map_or(0.0, |k| plan.flows[k]);
        let floored = problem.terms.minimum.iter().flat_map(|minimum| {
            (0..routes.count()).filter(|&route| minimum.at(route).0[3] > 0.0 && is_open(route))
        });
        Ok(Self {
            study,
            plan,
            ceilings: ceilings(study),
            payments,
            floored: floored.map(|route| (route, flow(route))).unzip(),
            every: (0..routes.m.max(routes.n)).collect(),
            rounding: ROUNDING.max(4.0 * problem.epsilon()),
        })
    }

    /// About how many figures of routes a scenario draws.
    pub fn figures(&self) -> usize {
        self.plan.routes.len() + self.floored.0.len()
    }

    pub fn price(
        &self,
        buffers: &mut Buffers,
        lot: Lot,
        tally: &mut Tally,
        control: &Control,
    ) -> Result<()> {
        for (scenario, (cost, unmet)) in (lot.first..).zip(lot.costs.iter_mut().zip(lot.unmet)) {
            control.spend(self.figures() + self.ceilings.len(), 0)?;
            let drawn = &mut buffers[0];
            let breaks_a_limit = self.breaks_a_limit(scenario, drawn)?;
            self.study.draw_at((scenario, Cost), &self.payments.0, drawn)?;
            let freight = dot(drawn.iter().copied().zip(self.payments.1.iter().copied()));
            let sources =
                self.gaps(scenario, [Supply, SurplusCost, OverdrawCost], buffers, tally)?;
            let destinations =
                self.gaps(scenario, [Demand, ShortageCost, ExcessCost], buffers, tally)?;
            *cost = freight + self.study.problem.sign() * (sources.cost + destinations.cost);
            *unmet = destinations.lack;
            tally.overdrawn += u64::from(sources.lack > 0.0);
            tally.broken +=
                u64::from(breaks_a_limit || sources.is_broken || destinations.is_broken);
        }
        Ok(())
    }

    fn breaks_a_limit(&self, scenario: u64, limits: &mut Vec<f64>) -> Result<bool> {
        let (used, floored) = ((self.plan.routes, self.plan.flows), &self.floored);
        for (array, sign, (routes, flows)) in
            [(Capacity, 1.0, used), (Minimum, -1.0, (&floored.0[..], &floored.1[..]))]
        {
            limits.clear();
            self.study.draw_at((scenario, array), routes, limits)?;
            if limits.iter().zip(flows).any(|(x, flow)| sign * (flow - x) > self.rounding * x) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// At the sources or the destinations, whose quantities and two prices are in these arrays.
    fn gaps(
        &self,
        scenario: u64,
        arrays: [Kind; 3],
        buffers: &mut Buffers,
        tally: &mut Tally,
    ) -> Result<Gaps> {
        let (routes, are_sources) = (self.study.problem.routes, arrays[0] == Supply);
        let (first, count) = if are_sources { (0, routes.m) } else { (routes.m, routes.n) };
        for (array, buffer) in arrays.into_iter().zip(buffers.iter_mut()) {
            buffer.clear();
            self.study.draw_at((scenario, array), &self.every[..count], buffer)?;
        }
        let ([quantities, if_left, if_beyond], mut gaps) = (&*buffers, Gaps::default());
        for (k, line) in (first..first + count).enumerate() {
            let gap = quantities[k] - self.plan.amounts[line];
            let gap = if gap.abs() > self.rounding * quantities[k] { gap } else { 0.0 };
            // A price that was not given is 0. An infinite one is a rule, which is counted apart.
            let price = if gap > 0.0 { if_left.get(k).map_or(0.0, |&x| x) } else { if_beyond[k] };
            gaps.is_broken |= price.is_infinite() && gap != 0.0;
            gaps.cost += if price.is_finite() { price * gap.abs() } else { 0.0 };
            let lack = if are_sources { -gap } else { gap }.max(0.0);
            gaps.lack += lack;
            tally.quantities[line].add(quantities[k], self.ceilings[line]);
            tally.lacks[line].add(lack, self.ceilings[line]);
        }
        Ok(gaps)
    }
}

/// What the gaps on one side come to.
#[derive(Default)]
struct Gaps {
    cost: f64,
    lack: f64,
    is_broken: bool,
}
