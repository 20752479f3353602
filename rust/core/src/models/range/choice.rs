//! Choosing among the scenarios by one flow: the best case, and the next step of a search.

use super::scenarios::{Found, Scenarios, optimum};
use crate::flow::{Approach, Costs, Driver, First, Ledger, Network, Outcome, link_dummy};
use crate::models::quantities::{link_leftovers, place_lines};
use crate::models::unbounded;
use crate::numeric::amounts::{Amount, UNLIMITED};
use crate::{Basis, Control, Result};

/// What came of looking for an admissible scenario.
enum Choice {
    Chosen(Found),
    /// There is none, but rounding may be why.
    NearlyOne,
    None,
}

/// What a choice minimises.
#[derive(Clone, Copy)]
enum Aim<'a> {
    /// The optimum of the scenario.
    Cost,
    /// The sum of each balance times one of these.
    Weights(&'a [f64]),
}

impl Scenarios<'_> {
    /// The scenario with the least optimum at the costs in hand, if any is admissible. If only
    /// rounding stands in the way, the bounds give way.
    pub(super) fn best(
        &mut self,
        warm: Option<&Basis>,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<Option<Found>> {
        let (low, high) = (self.low.clone(), self.high.clone());
        let mut choice = self.choose(Aim::Cost, warm, driver, control)?;
        if matches!(choice, Choice::NearlyOne) {
            let (scale, lines) = (self.scale, low.len());
            let leeway =
                |bound: Amount| scale.noise(bound.abs()) + scale.cut_off(bound.abs(), lines);
            self.low.iter_mut().for_each(|bound| *bound -= leeway(*bound));
            self.high.iter_mut().for_each(|bound| *bound += leeway(*bound));
            choice = self.choose(Aim::Cost, warm, driver, control)?;
        }
        let Choice::Chosen(found) = choice else { return Ok(None) };
        for (line, &chosen) in found.balances.iter().enumerate() {
            let is_crisp = low[line] == high[line];
            self.low[line] = if is_crisp { chosen } else { low[line].min(chosen) };
            self.high[line] = if is_crisp { chosen } else { high[line].max(chosen) };
        }
        Ok(Some(found))
    }

    /// The admissible scenario that some potentials value most, with its optimum.
    pub(super) fn follow(
        &self,
        potentials: &[f64],
        warm: &Basis,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<Option<Found>> {
        let found = self.evaluate(self.most_valued(potentials), Some(warm), driver, control)?;
        if found.is_some() || self.all_open {
            return Ok(found);
        }
        match self.choose(Aim::Weights(potentials), None, driver, control)? {
            Choice::Chosen(found) => self.evaluate(found.balances, Some(warm), driver, control),
            Choice::NearlyOne | Choice::None => Ok(None),
        }
    }

    /// Move to the scenario that the potentials value most, until that is no worse. Returns where
    /// that ends, and how many solves it took.
    pub fn climb(
        &self,
        mut found: Found,
        is_late: &(impl Fn() -> bool + Sync),
        driver: &mut Driver,
        control: &Control,
    ) -> Result<(Found, usize)> {
        let mut solves = 0;
        while !is_late() && self.most_valued(&self.potentials(&found)) != found.balances {
            solves += 1;
            match self.follow(&self.potentials(&found), &found.basis, driver, control)? {
                Some(next) if next.value > found.value => found = next,
                _ => break,
            }
        }
        Ok((found, solves))
    }

    /// The admissible scenario that serves an aim best, at the loose limits.
    ///
    /// Each line starts at its low bound. A node of its own holds what it may gain, and sends that
    /// either to the line or to the root.
    fn choose(
        &self,
        aim: Aim,
        warm: Option<&Basis>,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<Choice> {
        let (routes, lines, limits) =
            (self.routes, self.low.len(), self.figures.limits(self.figures.loosest()));
        let (costs, price): (_, &dyn Fn(usize) -> f64) = match aim {
            Aim::Cost => (self.costs(), &|line| self.figures.prices[line]),
            Aim::Weights(_) => (Costs::new(routes, 1.0, &self.openings), &|line| {
                if self.figures.prices[line].is_finite() { 0.0 } else { f64::INFINITY }
            }),
        };
        // A line that earns by being left over is best at its greatest quantity. For any other, no
        // more than its least quantity need ever be left.
        let (mut low, mut high, mut spare) = (self.low.clone(), self.high.clone(), Vec::new());
        for line in 0..lines {
            let (least, most) = if routes.is_source(line) {
                (low[line], high[line])
            } else {
                (high[line], low[line])
            };
            if price(line) < 0.0 {
                (low[line], high[line]) = (most, most);
            }
            spare.push(if price(line) < 0.0 { most } else { least });
        }
        let mut ledger = Ledger { scale: self.scale, ..Ledger::default() };
        place_lines(&mut ledger, routes, &low);
        ledger.ship_minima(costs, limits);
        ledger.balances.extend(high.iter().zip(&low).map(|(high, low)| high - low));
        let (nodes, root) = (routes.nodes(), routes.nodes() + lines);
        for line in 0..lines {
            let weight = if let Aim::Weights(weights) = aim { weights[line] } else { 0.0 };
            ledger.link(nodes + line, routes.node_of(line), weight, UNLIMITED);
        }
        (nodes..root).for_each(|node| ledger.link(node, root, 0.0, UNLIMITED));
        link_leftovers(&mut ledger, routes, &spare, price);
        let (net, mut dummy) = (ledger.network(costs, limits), Vec::new());
        link_dummy(&mut dummy, routes, 0, high.iter().sum());
        let all_taken = Network::new(costs, &dummy, &high, &self.scale);
        let first = First::Like(&all_taken, &ledger.links[..lines]);
        match driver.solve(&net, Approach { first, ..Approach::quickest(warm) }, control)? {
            Outcome::Optimal => {}
            Outcome::Unbounded => return Err(unbounded(driver.flow(), &net)),
            _ if driver.flow().is_nearly_feasible(&ledger) => return Ok(Choice::NearlyOne),
            _ => return Ok(Choice::None),
        }
        let mut balances: Vec<Amount> = low;
        for (arc, amount) in driver.flow().amounts(&net) {
            if !arc.is_route() && arc.index() < lines {
                balances[arc.index()] += amount;
            }
        }
        let size = |node: usize| match node.checked_sub(nodes) {
            None if !self.is_plain => ledger.size(node),
            line => balances[line.unwrap_or(node)].abs(),
        };
        let (value, basis) = optimum(driver, &net, size);
        Ok(Choice::Chosen(Found { value, balances, rung: self.figures.loosest(), basis }))
    }
}
