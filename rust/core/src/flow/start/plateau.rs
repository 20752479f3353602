//! The start for a matrix in which most routes of a row cost the same, and the others less.
//!
//! Capped distances and overlaps of boxes are like that. No shortlist can guess which of the equal
//! routes will be needed, so they are replaced by a hub that every line can reach. What passes
//! through the hub at the optimum is then shared out among them in any way.

use super::greedy::staircase;
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Goal, Network, Outcome, link_dummy};
use crate::{Control, Result, Routes};

/// The cells by which a row's level is judged, and the rows by which the matrix is.
const CELLS: usize = 8;
const ROWS: usize = 16;
/// The share of those cells that must be at their row's level. With less, the cheaper routes are
/// so many that they hold a plan.
const FLAT: f64 = 0.85;

/// The greatest cost in a sample of a row, and how many of the sample have it.
fn level(net: &Network, i: usize, random: &mut fastrand::Rng) -> (f64, usize) {
    let row = net.costs.matrix_row(i);
    let costs = [(); CELLS].map(|()| row.arc(random.usize(..row.len())).cost);
    let most = costs.into_iter().filter(|cost| cost.is_finite()).fold(f64::NEG_INFINITY, f64::max);
    (most, costs.into_iter().filter(|&cost| cost == most && most.is_finite()).count())
}

pub(super) fn has_plateau(net: &Network) -> bool {
    let mut random = fastrand::Rng::with_seed(0);
    let flat = (0..ROWS).map(|k| level(net, k * net.routes().m / ROWS, &mut random).1);
    flat.sum::<usize>() as f64 >= FLAT * (ROWS * CELLS) as f64
}

/// `inner` is the simplex for the network with the hub. Returns false if that has no plan.
pub(super) fn plant_over_plateau(
    inner: &mut Simplex,
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<bool> {
    let (Routes { m, .. }, hub) = (net.routes(), net.root());
    let (mut links, mut random) = (Vec::new(), fastrand::Rng::with_seed(0));
    link_dummy(&mut links, net.routes(), 0, net.surplus());
    for link in &mut links {
        link.tail += u32::from(link.tail as usize == hub);
        link.head += u32::from(link.head as usize == hub);
    }
    let dummies = links.len();
    for line in 0..hub {
        let (tail, head) = if line < m { (line, hub) } else { (hub, line) };
        let cost = if line < m { level(net, line, &mut random).0 } else { 0.0 };
        links.extend(cost.is_finite().then_some(Arc::link(tail, head, links.len(), cost)));
    }
    let balances = [net.balances, &[0]].concat();
    let with_hub = Network::new(net.costs, &links, &balances, net.scale);
    inner.reset();
    inner.pool.extend(&links[dummies..]);
    inner.tree.plant(&balances, &links[dummies..], &[hub as u32]);
    if inner.run(&with_hub, Goal::Optimal, control)? != Outcome::Optimal {
        return Ok(false);
    }
    let (mut forest, mut senders, mut takers) = (Vec::new(), Vec::new(), Vec::new());
    for node in (0..=hub).filter(|&node| !inner.tree.artificial[node]) {
        let (arc, amount) = (inner.tree.arc(node), inner.tree.flow[node]);
        match arc.ends() {
            _ if arc.is_route() => forest.push(arc),
            _ if arc.index() < dummies => forest.push(net.links[arc.index()]),
            _ if amount == 0 => {}
            (tail, head) if head == hub => senders.push((tail, amount)),
            (_, head) => takers.push((head, amount)),
        }
    }
    forest.extend(staircase(net, senders.into_iter().rev(), takers.into_iter().rev()));
    simplex.tree.plant(net.balances, &forest, &[]);
    simplex.pool.extend(inner.pool.iter().filter(|arc| arc.is_route()));
    simplex.hints[..hub].copy_from_slice(&inner.tree.potentials[..hub]);
    simplex.hints[hub] = 0.0;
    simplex.hold_at_hints(Simplex::NO_LEEWAY);
    Ok(true)
}
