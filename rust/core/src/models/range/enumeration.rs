//! The worst case by theory, or by listing vertices where the branch and bound gives no proof: with
//! limits, prices or depots, where some scenarios have no plan, and on very many lines.
//!
//! The optimum is convex in the quantities, so the worst is at a vertex of the scenarios. It is also
//! the most that any dual solution values any scenario, so it goes with a vertex of the duals. The
//! first list is short when few quantities are fuzzy, and the second when there are few lines.

use super::scenarios::{Found, Scenarios};
use crate::flow::Driver;
use crate::numeric::amounts::Amount;
use crate::{Basis, Control, Result, Routes};

pub(super) enum Enumeration {
    /// There is one scenario.
    Crisp,
    /// Put each of these lines at an end of its cut, or just one in between, and the rest low.
    Scenarios(Vec<usize>),
    Duals,
}

impl Scenarios<'_> {
    /// Whether a line's balance may be worse than at its low bound, where every scenario has a plan.
    ///
    /// More supply costs more only if its leftover has a price. Less demand costs more only then, or
    /// if a cost or a price is negative.
    fn may_be_worse_higher(&self) -> impl Fn(usize) -> bool {
        let (surpluses, shortages) = self.figures.prices.split_at(self.routes.m);
        let is_mixed = surpluses.iter().any(|&price| price > 0.0)
            || self.figures.costs.iter().chain(shortages).any(|&cost| cost < 0.0);
        move |line| {
            self.low[line] < self.high[line]
                && surpluses.get(line).map_or(is_mixed, |&price| price > 0.0)
        }
    }

    /// The optimum at the least supplies and capacities and the greatest demands, if a plan for
    /// those shows that every scenario has one.
    fn lowest(
        &self,
        warm: Option<&Basis>,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<Option<Found>> {
        let may_be_left =
            self.figures.prices[..self.routes.m].iter().all(|price| price.is_finite());
        if !may_be_left || self.figures.has_minima() {
            return Ok(None);
        }
        Ok(self.evaluate(self.low.clone(), warm, driver, control)?.filter(|found| found.rung == 0))
    }

    /// The worst case by one solve, where the optimum only grows as figures get worse.
    pub(super) fn worst_if_monotone(
        &self,
        warm: Option<&Basis>,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<Option<Found>> {
        if (0..self.low.len()).any(self.may_be_worse_higher()) {
            return Ok(None);
        }
        self.lowest(warm, driver, control)
    }

    /// The quickest listing and about how many nanoseconds it takes, if that is within `budget`.
    pub(super) fn plan(
        &self,
        budget: f64,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<Option<(Enumeration, f64)>> {
        if self.is_crisp() {
            return Ok(Some((Enumeration::Crisp, 0.0)));
        }
        let (Routes { m, n, .. }, lines) = (self.routes, self.low.len());
        let mut fuzzy: Vec<usize> =
            (0..lines).filter(|&line| self.low[line] < self.high[line]).collect();
        let always = self.lowest(None, driver, control)?.is_some();
        if always {
            let may_be_worse = self.may_be_worse_higher();
            fuzzy.retain(|&line| may_be_worse(line));
        }
        // The times are in nanoseconds, fitted to measurements.
        let solves = (fuzzy.len() as f64).exp2() * (1.0 + 0.25 * fuzzy.len() as f64);
        let by_scenarios = solves * (300.0 * lines as f64 + 2.0 * self.costs().effort() as f64);
        let columns = n + usize::from(self.allows_surplus);
        let trees = (1..m.min(columns))
            .fold(1.0, |count, k| count * (m + columns - 1 - k) as f64 / k as f64);
        let per_tree = lines as f64 * (100.0 + 5.0 * lines as f64 + 0.5 * (m * columns) as f64);
        // Limits and depots give the dual other vertices than these trees.
        let mut by_duals = if self.is_plain { trees * per_tree } else { f64::INFINITY };
        if by_duals <= budget {
            by_duals *= self.precision().slowdown();
        }
        // Closed routes add vertices that the first list lacks. It is complete only if all of it
        // turns out to be admissible.
        let is_complete = self.all_open || always;
        Ok(if fuzzy.is_empty() {
            Some((Enumeration::Scenarios(fuzzy), 0.0))
        } else if by_duals <= budget && !(is_complete && by_scenarios < by_duals) {
            Some((Enumeration::Duals, by_duals))
        } else {
            (by_scenarios <= budget).then_some((Enumeration::Scenarios(fuzzy), by_scenarios))
        })
    }

    /// Raise `worst` by the plan. Returns whether it is then proved.
    pub(super) fn enumerate(
        &self,
        plan: Enumeration,
        worst: &mut Found,
        control: &Control,
    ) -> Result<bool> {
        let driver = &mut Driver::default();
        match plan {
            Enumeration::Crisp => Ok(worst.rung == 0),
            Enumeration::Scenarios(fuzzy) => self.list_scenarios(&fuzzy, worst, driver, control),
            Enumeration::Duals => self.list_duals(worst, driver, control).map(|()| true),
        }
    }

    fn list_scenarios(
        &self,
        fuzzy: &[usize],
        worst: &mut Found,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<bool> {
        let (mut corner, mut basis) = (self.low.clone(), worst.basis.clone());
        // In Gray code order, so that each scenario starts warm from one much like it.
        for step in 1..=1u64 << fuzzy.len() {
            let surplus: Amount = corner.iter().sum();
            let is_vertex =
                surplus == 0 || self.allows_shortage || (surplus > 0 && self.allows_surplus);
            let crosses = |&&x: &&usize| {
                !self.allows_shortage
                    && corner[x] == self.low[x]
                    && 0 < -surplus
                    && -surplus < self.high[x] - self.low[x]
            };
            for between in fuzzy.iter().filter(crosses).map(Some).chain(is_vertex.then_some(None)) {
                let mut balances = corner.clone();
                between.into_iter().for_each(|&line| balances[line] -= surplus);
                let found = self.evaluate(balances, Some(&basis), driver, control)?;
                let Some(found) = found.filter(|found| found.rung == 0) else {
                    return Ok(false);
                };
                if found.value > worst.value {
                    worst.clone_from(&found);
                }
                basis = found.basis;
            }
            if let Some(&line) = fuzzy.get(step.trailing_zeros() as usize) {
                corner[line] = self.low[line] + self.high[line] - corner[line];
            }
            control.spend(corner.len(), 0)?;
        }
        Ok(true)
    }
}
