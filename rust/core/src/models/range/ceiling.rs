//! A loose limit on the worst optimum, for problems that the branch and bound cannot take on.

use super::scenarios::Scenarios;
use crate::flow::Driver;
use crate::flow::{Approach, Arc, First, Network, link_dummy};
use crate::{Basis, Control, Result, Routes};

impl Scenarios<'_> {
    /// The most that some way of serving every scenario can cost.
    ///
    /// No unit costs more than its destination's dearest open route. With all routes open, do
    /// better: ship the least supplies, which are always there, towards the greatest demands, and
    /// fill the rest at that dearest cost. Scaling each destination's share down serves any
    /// scenario, so it gives each destination a price a unit.
    pub(super) fn ceiling(
        &self,
        warm: &Basis,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<f64> {
        if !self.is_plain {
            return self.crude_ceiling(control);
        }
        let (Routes { m, .. }, root) = (self.routes, self.low.len());
        let mut prices = self.costs().dearest_into(control)?;
        prices.push(0.0);
        prices.iter_mut().filter(|price| !price.is_finite()).for_each(|price| *price = 0.0);
        let crude = self.greatest_value(&prices);
        if !self.all_open {
            return Ok(crude);
        }
        let mut links: Vec<Arc> =
            (m..root).map(|line| Arc::link(root, line, line - m, prices[line])).collect();
        link_dummy(&mut links, self.routes, 0, 1);
        let net = Network { links: &links, ..self.network(&self.low) };
        driver.solve(
            &net,
            Approach { first: First::Forest(&[]), ..Approach::quickest(Some(warm)) },
            control,
        )?;
        let mut averages = vec![0.0; root + 1];
        for (arc, amount) in driver.flow().amounts(&net) {
            if let Some(&demand) = self.low.get(arc.head as usize) {
                averages[arc.head as usize] +=
                    arc.cost * (self.scale.value(amount) / self.scale.value(-demand));
            }
        }
        Ok(crude.min(self.greatest_value(&averages)))
    }

    /// With limits, prices or depots: every unit goes the dearest way, or is left at its price.
    fn crude_ceiling(&self, control: &Control) -> Result<f64> {
        let (routes, costs) = (self.routes, self.costs());
        let most = |line: usize| self.greatest[line];
        let dearest: Vec<f64> = costs.dearest_into(control)?.iter().map(|x| x.max(0.0)).collect();
        let demands = routes.m..routes.lines();
        let transport: f64 = if routes.is_graph() {
            // Some plan is made of paths to the demands and loops that minima force, and none of
            // those enters a node twice.
            let forced = (0..costs.count()).map(|route| self.figures.limits(0).minimum_of(route));
            demands.map(most).chain(forced).sum::<f64>() * dearest.iter().sum::<f64>()
        } else {
            demands.map(|line| most(line) * dearest[line]).sum()
        };
        let prices =
            self.figures.prices.iter().enumerate().filter(|(_, x)| x.is_finite() && **x > 0.0);
        let total = transport + prices.map(|(line, price)| most(line) * price).sum::<f64>();
        let terms = if routes.is_graph() { costs.count() } else { 0 } + 2 * routes.lines();
        Ok(total * (1.0 + f64::EPSILON * terms as f64))
    }
}
