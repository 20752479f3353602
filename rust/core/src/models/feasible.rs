//! The feasible model: four nested plans, one for each corner, as one flow in their increments.
//!
//! Layer k holds every line with the growth of its quantity from corner k − 1 to corner k. A unit
//! shipped there stays shipped at all later corners, and is priced accordingly. What a corner
//! leaves over is carried to the next layer, and the dummy settles what the last one leaves.

use std::collections::BTreeMap;

use super::quantities::line_of;
use crate::flow::{Approach, Costs, Driver, Ledger, Limits, Network, Outcome};
use crate::numeric::amounts::{Amount, Reading, Scale, UNLIMITED};
use crate::numeric::exact::dot;
use crate::runtime::memory::reserve;
use crate::{Basis, Control, Error, Problem, Ranking, Result, Shipment, Solution, Trapezoid};

/// One layer for each corner.
pub(crate) const LAYERS: usize = 4;

/// The layered network of a problem, and the flow that was found in it.
pub(crate) struct Feasible<'a> {
    problem: &'a Problem<'a>,
    ranking: Ranking,
    weights: [f64; 4],
    layer_costs: Vec<f64>,
    ledger: Ledger,
    pub driver: Driver,
}

impl<'a> Feasible<'a> {
    pub fn new(problem: &'a Problem<'a>, ranking: Ranking, control: &Control) -> Result<Self> {
        if problem.terms.has_limits() || problem.terms.has_prices() {
            return Err(Error::Request(
                "the feasible model takes no limits or prices; use the ranked model".into(),
            ));
        }
        let refusal =
            "the feasible model needs a ranking that is a weighted sum, which the centroid is not";
        let weights = ranking.weights().ok_or_else(|| Error::Request(refusal.into()))?;
        let layer_costs = layer_costs(problem, weights, control)?;
        let (ledger, driver) = Default::default();
        Ok(Self { problem, ranking, weights, layer_costs, ledger, driver })
    }

    pub fn network(&self) -> Network<'_> {
        self.ledger.network(layered(self.problem, &self.layer_costs), Limits::default())
    }

    pub fn run(&mut self, warm: Option<&Basis>, control: &Control) -> Result<Outcome> {
        let network =
            (&mut self.ledger, layered(self.problem, &self.layer_costs), Limits::default());
        let count = |ledger: &mut Ledger, reading| count(self.problem, ledger, reading);
        self.driver.solve_rounded(network, count, Approach::quickest(warm), control)
    }

    /// The plan that the driver holds.
    pub fn plan(&mut self, outcome: Outcome) -> Solution {
        let (problem, nodes) = (self.problem, self.problem.routes.nodes());
        let net = self.ledger.network(layered(problem, &self.layer_costs), Limits::default());
        self.driver.sharpen(outcome);
        let mut sizes = vec![0; net.root()];
        for (line, quantity) in problem.quantities().enumerate() {
            let layers = sizes.iter_mut().skip(problem.routes.node_of(line)).step_by(nodes);
            layers.zip(quantity.0).for_each(|(size, corner)| *size += net.scale.amount(corner));
        }
        self.driver.drop_noise(&net, |node| sizes[node]);
        let mut routes = BTreeMap::<usize, [Amount; 4]>::new();
        let mut leftover_corners = vec![[0.0; 4]; problem.routes.lines()];
        for (arc, amount) in self.driver.flow().amounts(&net) {
            let layer = arc.tail.min(arc.head) as usize / nodes;
            if arc.is_route() {
                let corners = routes.entry(net.costs.position(arc)).or_default();
                corners[layer..].iter_mut().for_each(|corner| *corner += amount);
            } else {
                leftover_corners[line_of(problem.routes, arc)][layer] = net.scale.value(amount);
            }
        }
        let shipment = |(route, amounts): (usize, [Amount; 4])| {
            let fuzzy = Trapezoid(amounts.map(|amount| net.scale.value(amount)));
            let (source, destination) = problem.routes.ends(route);
            let (quantity, unit_cost) = (self.ranking.rank(fuzzy), problem.cost_at(route));
            Shipment { source, destination, route, quantity, fuzzy, unit_cost }
        };
        // Leftovers need not grow from corner to corner, so they are not trapezoids.
        let weigh = |corners: &[f64; 4]| dot(self.weights.into_iter().zip(*corners));
        let mut solution = Solution {
            shipments: routes.into_iter().map(shipment).collect(),
            leftovers: leftover_corners.iter().map(weigh).collect(),
            leftover_corners,
            is_optimal: outcome == Outcome::Optimal,
            basis: self.driver.flow().basis(&net),
            stats: self.driver.stats(),
            ..Solution::default()
        };
        solution.objective = self.ranking.rank(solution.cost().corners());
        solution
    }
}

fn layered<'a>(problem: &Problem<'a>, costs: &'a [f64]) -> Costs<'a> {
    Costs::in_layers(LAYERS, problem.routes, problem.sign(), costs)
}

/// What a unit shipped in each layer adds to the rank of the total cost.
fn layer_costs(problem: &Problem, weights: [f64; 4], control: &Control) -> Result<Vec<f64>> {
    let (mut costs, count) = (Vec::new(), problem.costs.len());
    reserve(&mut costs, LAYERS * count)?;
    for (layer, out) in costs.chunks_mut(count.max(1)).enumerate() {
        // A corner of the total is that corner of the cost times the same corner of the amount, or
        // the opposite one if the cost's corner is negative.
        let weight = |counts: bool, k: usize| if counts { weights[k] } else { 0.0 };
        let same: [f64; 4] = std::array::from_fn(|k| weight(k >= layer, k));
        let opposite: [f64; 4] = std::array::from_fn(|k| weight(3 - k >= layer, k));
        problem.costs.map(out, control, |Trapezoid(c)| {
            let term = |k: usize| c[k] * if c[k] < 0.0 { opposite[k] } else { same[k] };
            if c[0] == f64::INFINITY { c[0] } else { (term(0) + term(3)) + (term(1) + term(2)) }
        })?;
    }
    Ok(costs)
}

/// Give each node the growth of its line's quantity, and link the layers.
fn count(problem: &Problem, ledger: &mut Ledger, reading: Reading) {
    let (routes, nodes) = (problem.routes, problem.routes.nodes());
    let scale = Scale::fit(problem.quantities().flat_map(|quantity| quantity.0), problem.epsilon());
    *ledger = Ledger { scale, balances: vec![0; LAYERS * nodes], ..Ledger::default() };
    let mut earlier = vec![0; routes.lines()];
    for corner in 0..LAYERS {
        let mut totals: Vec<Amount> =
            problem.quantities().map(|x| scale.amount(x.0[corner])).collect();
        // Earlier corners give more, since later ones must hold them.
        let (supply, demand) = totals.split_at_mut(routes.m);
        scale.relax(supply, demand, reading, 2 * (LAYERS - corner) as Amount);
        demand.iter_mut().for_each(|amount| *amount = -*amount);
        let (first, surplus) = (corner * nodes, totals.iter().sum::<Amount>());
        for (line, &total) in totals.iter().enumerate() {
            let node = first + routes.node_of(line);
            ledger.balances[node] += total - earlier[line];
            // A node carries forward at most its own quantity. In a tableau it has nothing else.
            let (next, room) = (
                (node + nodes).min(LAYERS * nodes),
                if routes.is_graph() { total.abs() } else { UNLIMITED },
            );
            if routes.signed(line, surplus) > 0 && room > 0 {
                let (tail, head) = if surplus > 0 { (node, next) } else { (next, node) };
                ledger.link(tail, head, 0.0, room);
            }
        }
        earlier = totals;
    }
}
