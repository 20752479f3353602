//! Slope scaling, after Kim and Pardalos: spread each fixed cost over the amount that its route
//! carried last, solve that flow problem, and repeat.

use super::{FixedCharges, Route};
use crate::flow::{Approach, Arc, Basis, Costs, Outcome};
use crate::models::ranked::{Ranked, RankedProblem};
use crate::{Control, Problem, Ranking, Result};

/// It has mostly settled by then, and the annealing makes better use of the time.
const MOST_SOLVES: usize = 12;

/// What slope scaling has found. Each list is over the routes and then the links.
#[derive(Default)]
pub(super) struct Scaling {
    /// Their costs are reduced by the potentials of the problem with only full loads and no other
    /// fixed costs. That changes the cost of every plan alike, and makes it no gain to ship less.
    pub routes: Vec<Route>,
    /// Whether any of the plans has used it.
    pub was_used: Vec<bool>,
    /// The amounts of the cheapest plan.
    pub best: Option<Vec<f64>>,
}

impl Scaling {
    pub fn run(
        &mut self,
        problem: &Problem,
        charges: &FixedCharges,
        control: &Control,
    ) -> Result<()> {
        let (mut buffers, mut model) = (Default::default(), Ranked::default());
        let given = RankedProblem::new(problem, Ranking::default(), &mut buffers, control)?;
        let (costs, count) = (given.costs.stored(), given.costs.count());
        let slope = |k: usize| costs[k] + charges.fixed_cost[k] / charges.load_size[k];
        let mut slopes: Vec<f64> = (0..count).map(slope).collect();
        let (mut basis, mut last, mut least) = (None::<Basis>, Vec::new(), f64::INFINITY);
        for solves in 0..MOST_SOLVES {
            let sloped = RankedProblem { costs: Costs::new(problem.routes, 1.0, &slopes), ..given };
            // The slopes after the first are so different that its basis is no help.
            let approach = Approach::quickest(basis.as_ref().filter(|_| solves > 1));
            if model.run(&sloped, approach, control)? != Outcome::Optimal {
                break;
            }
            model.driver.sharpen(Outcome::Optimal);
            if solves == 0 {
                self.routes = reduced_routes(&model, &given, charges);
                self.was_used = vec![false; self.routes.len()];
            }
            let net = sloped.network(&model.ledger);
            model.driver.drop_noise(&net, |node| model.ledger.size(node));
            let mut amounts: Vec<f64> = self.routes.iter().map(|route| route.minimum).collect();
            for (arc, amount) in model.driver.flow().amounts(&net) {
                let k = if arc.is_route() { net.costs.position(arc) } else { count + arc.index() };
                amounts[k] += net.scale.value(amount);
            }
            basis = Some(model.driver.flow().basis(&net));
            let mut total = 0.0;
            for (k, (route, &amount)) in self.routes.iter().zip(&amounts).enumerate() {
                total += route.cost * amount + route.charge(amount);
                self.was_used[k] |= amount > 0.0;
                let over = if solves == 0 { route.ceiling.min(route.load_size) } else { amount };
                if k < count && over > 0.0 {
                    slopes[k] = (costs[k] + route.charge(over) / over).min(f64::MAX.sqrt());
                }
            }
            if total < least {
                (least, self.best) = (total, Some(amounts.clone()));
            }
            if solves > 1 && amounts == last {
                break;
            }
            last = amounts;
            control.spend(count, 0)?;
        }
        Ok(())
    }
}

/// The routes and the links, with their costs reduced by the potentials that the model holds.
fn reduced_routes(model: &Ranked, given: &RankedProblem, charges: &FixedCharges) -> Vec<Route> {
    let (net, flow) = (given.network(&model.ledger), model.driver.flow());
    let (mut sends, mut gets) = (vec![false; net.root() + 1], vec![false; net.root() + 1]);
    for (tail, head) in net.costs.arcs().map(|arc| arc.ends()) {
        (sends[tail], gets[head]) = (true, true);
    }
    let route = |arc: Arc| {
        let (tail, head) = arc.ends();
        let cost = arc.cost + flow.potential(tail, head);
        if !arc.is_route() {
            let ceiling = net.scale.value(net.room(arc));
            // Only where other goods pass could a node leave more than its own.
            let capacity = if gets[tail] || sends[head] { ceiling } else { f64::INFINITY };
            let (fixed_cost, load_size, minimum) = (0.0, f64::INFINITY, 0.0);
            return Route { tail, head, cost, fixed_cost, load_size, minimum, capacity, ceiling };
        }
        let k = net.costs.position(arc);
        let (fixed_cost, load_size) = (charges.fixed_cost[k], charges.load_size[k]);
        let (minimum, capacity) = (net.limits.minimum_of(k), net.limits.capacity_of(k));
        let ceiling = charges.ceiling[k];
        Route { tail, head, cost, fixed_cost, load_size, minimum, capacity, ceiling }
    };
    net.arcs().map(route).collect()
}
