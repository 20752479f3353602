//! Good plans for a network whose routes have a fixed cost, paid once or for each load begun.
//!
//! Slope scaling (`slopes.rs`) gives a first plan. Simulated annealing (`annealing.rs`) improves it
//! by pivots on a basis tree that knows the fixed costs (`tree.rs`). Nothing is proved of the result.

mod annealing;
mod slopes;
mod tree;

use std::time::Instant;

use self::annealing::{Annealing, Effort};
use self::slopes::Scaling;
use crate::runtime::memory::Room;
use crate::{Control, Error, Problem, Result};

/// The annealing sees so many routes at each node, besides those that slope scaling has used.
const ROUTES_PER_NODE: usize = 8;
/// Routes are chosen for it by what they would cost with this share of their ceiling.
const USUAL_SHARE: f64 = 0.6;
/// Without a time limit, so many chains anneal, whatever the number of threads.
const CHAINS: usize = 2;
/// Each then has so many rounds for each node, up to a limit. Loops grow longer with the problem,
/// so a large one has fewer again: `ROUNDS_TIMES_NODES` over its nodes.
const ROUNDS_TIMES_NODES: usize = 15_000;
const ROUNDS_PER_NODE: usize = 4;
const MOST_ROUNDS: usize = 100;

/// The fixed costs of a network. Each list has a number for each route.
#[derive(Clone, Copy, Debug)]
pub struct FixedCharges<'a> {
    /// What is paid for each load begun.
    pub fixed_cost: &'a [f64],
    /// Infinite where all that goes is one load.
    pub load_size: &'a [f64],
    /// The most that a route need ever carry.
    pub ceiling: &'a [f64],
}

/// A route, or the link by which a node's leftover reaches the root.
#[derive(Clone, Copy)]
struct Route {
    tail: usize,
    head: usize,
    cost: f64,
    fixed_cost: f64,
    load_size: f64,
    minimum: f64,
    capacity: f64,
    ceiling: f64,
}

impl Route {
    /// The fixed cost of an amount.
    fn charge(&self, amount: f64) -> f64 {
        /// An amount that is this share above a whole number of loads is so only by rounding.
        const ROUNDING: f64 = 1e-12;
        let loads = (amount / self.load_size * (1.0 - ROUNDING)).ceil().max(1.0);
        if amount > 0.0 { self.fixed_cost * loads } else { 0.0 }
    }
}

impl FixedCharges<'_> {
    /// The amount on each route of a cheap plan, if one was found. `problem` is a graph in plain
    /// numbers, without closed routes, whose cost is to be least.
    ///
    /// The search takes up to `seconds`, or else a fixed effort that gives the same plan on any
    /// number of threads. When it is stopped, it returns the best plan so far.
    pub fn search(
        &self,
        problem: &Problem,
        seconds: Option<f64>,
        control: &Control,
    ) -> Result<Option<Vec<f64>>> {
        let (began, count) = (Instant::now(), problem.routes.count());
        let lists = [self.fixed_cost, self.load_size, self.ceiling];
        if !problem.routes.is_graph() || problem.maximize || lists.iter().any(|x| x.len() != count)
        {
            return Err(Error::Request("fixed costs need a graph, and one for each route".into()));
        }
        let _room = Room::new(256 * (count + problem.routes.lines()))?;
        let mut scaling = Scaling::default();
        let searched = scaling.run(problem, self, control).and_then(|()| {
            let nodes = problem.routes.nodes();
            let (chains, rounds) = match seconds {
                // A small problem is not worth all the time that there is.
                Some(_) => (control.threads(), nodes.saturating_mul(ROUNDS_PER_NODE * nodes)),
                None => {
                    let most = ROUNDS_TIMES_NODES.div_ceil(nodes.max(1)).min(MOST_ROUNDS);
                    (CHAINS, most.min(ROUNDS_PER_NODE * nodes))
                }
            };
            improve(&mut scaling, nodes, Effort { chains, rounds, began, seconds }, control)
        });
        match searched {
            Ok(()) | Err(Error::Stopped(_)) => Ok(scaling.best.map(|mut amounts| {
                amounts.truncate(count);
                amounts
            })),
            Err(error) => Err(error),
        }
    }
}

/// Anneal the best plan of slope scaling, on the routes that are likely to matter.
fn improve(scaling: &mut Scaling, nodes: usize, effort: Effort, control: &Control) -> Result<()> {
    let Scaling { routes, was_used, best: Some(best) } = scaling else { return Ok(()) };
    let mut at_nodes = vec![Vec::new(); nodes + 1];
    for (k, route) in routes.iter().enumerate().filter(|(_, route)| route.ceiling > 0.0) {
        let amount = USUAL_SHARE * route.ceiling;
        let cost = route.cost * amount + route.charge(amount);
        at_nodes[route.tail].push((cost, k));
        at_nodes[route.head].push((cost, k));
        control.spend(1, 0)?;
    }
    for (node, ranked) in at_nodes.iter_mut().enumerate() {
        // The root keeps all its links.
        if node < nodes && ranked.len() > ROUTES_PER_NODE {
            ranked.select_nth_unstable_by(ROUTES_PER_NODE, |a, b| a.0.total_cmp(&b.0));
            ranked.truncate(ROUTES_PER_NODE);
        }
        ranked.iter().for_each(|&(_, k)| was_used[k] = true);
    }
    // Where the totals agree, leftovers on only one side must be 0. Their links would only let a
    // round hide an imbalance for nothing.
    let is_link = |k: usize| routes[k].tail.max(routes[k].head) == nodes;
    let mut links = (0..routes.len()).filter(|&k| is_link(k));
    let has_leftovers = links.clone().any(|k| best[k] > 0.0)
        || (links.clone().any(|k| routes[k].tail == nodes)
            && links.any(|k| routes[k].head == nodes));
    let kept: Vec<usize> =
        (0..routes.len()).filter(|&k| was_used[k] && (has_leftovers || !is_link(k))).collect();
    let (shortlist, mut amounts): (Vec<_>, Vec<_>) =
        kept.iter().map(|&k| (routes[k], best[k])).unzip();
    let Some(annealing) = Annealing::new(&shortlist, &amounts, nodes) else { return Ok(()) };
    let ending = annealing.run(&mut amounts, effort, control);
    kept.iter().zip(amounts).for_each(|(&k, amount)| best[k] = amount);
    ending
}
