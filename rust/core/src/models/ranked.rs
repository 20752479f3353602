//! The ranked model, which is the paper's: decide on ranks, then give the plan its corners.

use super::quantities::{Quantities, line_of};
use super::shipments::Spreads;
use crate::flow::{Approach, Costs, Driver, First, Ledger, Limits, Network, Outcome};
use crate::numeric::buckets::Buckets;
use crate::numeric::exact::dot;
use crate::problem::exceeds;
use crate::runtime::memory::{make_room, reserve};
use crate::{
    Control, Error, Fault, Place, Problem, Ranking, Result, Shipment, Solution, Trapezoid, Values,
};

/// From so many lines on, the shipments are read in their order, which spares a copy of them all.
const READ_IN_ORDER_FROM: usize = 2048;

/// Room for the ranks of a problem's costs, capacities and minima, if those are fuzzy.
pub(crate) type RankBuffers = [Vec<f64>; 3];

/// A problem with its costs and limits ranked.
#[derive(Clone, Copy)]
pub(crate) struct RankedProblem<'a> {
    pub problem: &'a Problem<'a>,
    pub ranking: Ranking,
    pub costs: Costs<'a>,
    pub limits: Limits<'a>,
}

impl<'a> RankedProblem<'a> {
    #[inline]
    pub fn new(
        problem: &'a Problem<'a>,
        ranking: Ranking,
        [costs, capacity, minimum]: &'a mut RankBuffers,
        control: &Control,
    ) -> Result<Self> {
        let costs = Costs::new(
            problem.routes,
            problem.sign(),
            problem.costs.ranks(ranking, costs, control)?,
        );
        let mut ranked = Self::unlimited(problem, ranking, costs);
        if problem.terms.has_limits() {
            let ranks = |values: Option<Values<'a>>, buffer| {
                values.map_or(Ok(&[][..]), |x| x.ranks(ranking, buffer, control))
            };
            ranked.limits = Limits {
                capacity: ranks(problem.terms.capacity, capacity)?,
                minimum: ranks(problem.terms.minimum, minimum)?,
            };
            if let Some(route) = first_conflict(costs, ranked.limits) {
                return Err(Error::Value {
                    place: Place::Minimum(route),
                    fault: Fault::AboveCapacity,
                });
            }
        }
        Ok(ranked)
    }

    #[inline]
    pub fn unlimited(problem: &'a Problem<'a>, ranking: Ranking, costs: Costs<'a>) -> Self {
        Self { problem, ranking, costs, limits: Limits::default() }
    }

    #[inline]
    pub fn network<'b>(&'b self, ledger: &'b Ledger) -> Network<'b> {
        ledger.network(self.costs, self.limits)
    }
}

/// The first open route whose minimum is above its capacity.
pub(crate) fn first_conflict(costs: Costs, limits: Limits) -> Option<usize> {
    let count =
        if limits.capacity.is_empty() || limits.minimum.is_empty() { 0 } else { costs.count() };
    let conflicts = |&route: &usize| exceeds(limits.minimum_of(route), limits.capacity_of(route));
    (0..count).filter(conflicts).find(|&route| costs.arc_at(route).cost.is_finite())
}

/// Some items, given with a source and a route, in the order of their routes, each after its route.
fn by_routes(
    items: impl Iterator<Item = (usize, (usize, usize))> + Clone,
    sources: usize,
) -> Result<Vec<[usize; 2]>> {
    let (mut buckets, mut keys) = (Buckets::default(), Vec::new());
    reserve(&mut keys, buckets.reset(sources, items.clone().map(|(_, (source, _))| source)))?;
    items.for_each(|(item, (source, route))| keys[buckets.place(source)] = [route, item]);
    (0..sources).for_each(|source| keys[buckets.span(source)].sort_unstable_by_key(|key| key[0]));
    Ok(keys)
}

/// The shipments from so many sources, in the order of their routes.
#[inline]
fn in_order(shipments: &mut Vec<Shipment>, sources: usize) -> Result<Vec<Shipment>> {
    /// From so many on, it pays to put them in order of their sources first, by counting.
    const MANY: usize = 64;
    if shipments.len() >= MANY && shipments.is_sorted_by_key(|shipment| shipment.route) {
        shipments.shrink_to_fit();
        return Ok(std::mem::take(shipments));
    }
    let mut sorted = Vec::new();
    make_room(&mut sorted, shipments.len())?;
    if shipments.len() < MANY {
        sorted.extend_from_slice(shipments);
        sorted.sort_unstable_by_key(|shipment| shipment.route);
    } else {
        let items = shipments.iter().map(|x| (x.source, x.route)).enumerate();
        sorted.extend(by_routes(items, sources)?.iter().map(|key| shipments[key[1]]));
    }
    Ok(sorted)
}

/// The buffers of the model, and the flow that it found last.
#[derive(Default)]
pub(crate) struct Ranked {
    pub quantities: Quantities,
    pub ledger: Ledger,
    pub driver: Driver,
    /// The shipments of the last plan that was read.
    pub shipments: Vec<Shipment>,
    /// Its leftovers that have a price, and its handling: what a unit adds to the objective, and the amount.
    pub priced: Vec<[Trapezoid; 2]>,
    pub(super) spreads: Spreads,
}

impl Ranked {
    /// Find the plan of ranks.
    pub fn run(
        &mut self,
        given: &RankedProblem,
        approach: Approach,
        control: &Control,
    ) -> Result<Outcome> {
        let RankedProblem { problem, ranking, costs, limits } = *given;
        self.quantities.rank(problem, ranking);
        let count = |ledger: &mut Ledger, reading| {
            self.quantities.count(problem, (costs, limits), ledger, reading)
        };
        let approach = if problem.is_plain {
            approach
        } else {
            Approach { first: First::WithTerms, ..approach }
        };
        self.driver.solve_rounded((&mut self.ledger, costs, limits), count, approach, control)
    }

    /// Read the shipments off the flow, and return the objective.
    pub fn read(&mut self, given: &RankedProblem) -> Result<f64> {
        let (problem, net) = (given.problem, given.network(&self.ledger));
        self.driver.drop_noise(&net, |node| self.ledger.size(node));
        self.shipments.clear();
        self.priced.clear();
        if !problem.is_plain {
            return self.read_with_terms(given);
        }
        make_room(&mut self.shipments, net.root())?;
        let flow = self.driver.flow();
        let ships = |node| flow.amount_above(node) > 0;
        self.spreads.measure(problem, (&self.quantities.ranks, net.scale), flow.forest(), ships);
        let route_above = |node| flow.arc_above(node).filter(|arc| ships(node) && arc.is_route());
        let mut order = None;
        if net.root() >= READ_IN_ORDER_FROM {
            let item = |node| route_above(node).map(|arc| (node, (arc.ends().0, arc.index())));
            order = Some(by_routes((0..net.root()).filter_map(item), problem.routes.m)?);
        }
        for k in 0..order.as_ref().map_or(net.root(), Vec::len) {
            let node = order.as_ref().map_or(k, |order| order[k][1]);
            let Some(arc) = flow.arc_above(node).filter(|arc| ships(node) && arc.is_route()) else {
                continue;
            };
            let quantity = net.scale.value(flow.amount_above(node));
            let fuzzy = self.spreads.shipment(node, node == arc.tail as usize, quantity);
            self.shipments.push(problem.shipment(arc, net.costs.position(arc), quantity, fuzzy));
        }
        Ok(dot(self.shipments.iter().map(|x| (given.ranking.rank(x.unit_cost), x.quantity))))
    }

    /// The plan that the driver holds, as yet without its potentials and its basis.
    pub fn plan(&mut self, given: &RankedProblem, outcome: Outcome) -> Result<Solution> {
        self.driver.sharpen(outcome);
        let objective = self.read(given)?;
        let (routes, net, flow) =
            (given.problem.routes, given.network(&self.ledger), self.driver.flow());
        let mut leftovers = vec![0.0; routes.lines()];
        if !net.links.is_empty() {
            for (link, amount) in flow.amounts(&net).filter(|(arc, _)| !arc.is_route()) {
                // Counting may have cut off a quantity's last digits. All of it is still all of it.
                let (line, is_whole) = (line_of(routes, link), amount == net.room(link));
                leftovers[line] = if is_whole {
                    self.quantities.most_left(line)
                } else {
                    net.scale.value(amount)
                };
            }
        }
        // A basis has an arc above each node, save that none need join the root.
        let (mut free, mut joins_root, forest) = (0, false, flow.forest());
        for node in (0..net.root()).filter(|&node| flow.is_free_above(node)) {
            free += 1;
            joins_root |= forest.parent_of(node) == net.root();
        }
        let shipments = in_order(&mut self.shipments, routes.m)?;
        Ok(Solution {
            objective,
            is_degenerate: Some(free + usize::from(!joins_root) < net.root()),
            shipments,
            leftovers,
            priced: self.priced.clone(),
            is_optimal: outcome == Outcome::Optimal,
            stats: self.driver.stats(),
            ..Solution::default()
        })
    }

    /// The node whose potential is zero: the dummy, or else the first row with the most shipments.
    pub fn zero(plan: &Solution, net: &Network) -> usize {
        let rows = plan.shipments.chunk_by(|a, b| a.source == b.source).rev();
        let busiest = rows.max_by_key(|row| row.len()).map_or(0, |row| row[0].source);
        if net.links.is_empty() { busiest } else { net.root() }
    }

    /// u and v.
    pub fn potentials(&self, net: &Network, zero: usize) -> Vec<f64> {
        let (routes, flow) = (net.routes(), self.driver.flow());
        let potential = |line| {
            routes.signed(line, -net.costs.sign) * flow.potential(routes.node_of(line), zero) + 0.0
        };
        (0..routes.lines()).map(potential).collect()
    }
}
