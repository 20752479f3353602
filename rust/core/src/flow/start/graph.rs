//! The first plan for a graph: along shortest paths if few will do, by pushes if paths are short, and
//! else none.

use super::draft::{Draft, median};
use super::paths::Paths;
use crate::flow::Network;
use crate::flow::simplex::{POOL_PER_NODE, Simplex, usual_slack};
use crate::numeric::amounts::Amount;
use crate::runtime::memory::make_room;
use crate::{Control, Result};

/// With fewer nodes, pivots are cheap enough.
const PATHS_FROM: usize = 64;
/// The searches may pass each node so many times, on average. The simplex does the rest.
const MOST_PASSES: usize = 24;

/// From so many nodes on, pushes are quicker than pivots, on arcs up to so many times as wide as a
/// sender's goods.
const PUSHES_FROM: usize = 2000;
const WIDEST: Amount = 4;

pub(crate) fn plant_graph(simplex: &mut Simplex, net: &Network, control: &Control) -> Result<()> {
    // With more routes than this, passes fill the pool.
    if net.costs.count() > 2 * POOL_PER_NODE * net.root() {
        return simplex.plant(net, &[], &[]);
    }
    make_room(&mut simplex.pool, net.costs.count() + 2 * net.links.len())?;
    net.arcs().for_each(|arc| simplex.pool.push(arc));
    let (least, dearest) =
        simplex.pool.iter().fold((0.0, 0.0), |(least, most): (f64, f64), arc| {
            (least.min(arc.cost), most.max(arc.cost.abs()))
        });
    // Goods pass many nodes. Artificial arcs that undercut their paths would only waste a round.
    simplex.hints.resize(net.root() + 1, 0.0);
    simplex.leeway = 2.0 * dearest * net.root().isqrt() as f64;
    let has_paths = net.root() >= PATHS_FROM && least == 0.0;
    let Draft { forest, full, .. } =
        if has_paths { first_plan(simplex, net, control)? } else { Draft::default() };
    simplex.pool.retain(|arc| arc.forward().is_route());
    // The arcs of one node gain or lose together, so a block should hold those of many.
    fastrand::Rng::with_seed(0).shuffle(&mut simplex.pool);
    // A full arc can stay in the tree only if it points away from the top, and so from a sender.
    let joins_root = forest.iter().any(|arc| !arc.is_route());
    let sender = net.balances.iter().position(|&x| x > 0).filter(|_| !joins_root);
    simplex.plant_from(net, (&forest, sender.map(|x| x as u32).as_slice()), &full)
}

/// A plan on the arcs of the pool, by the method that suits them, if any does.
fn first_plan(simplex: &mut Simplex, net: &Network, control: &Control) -> Result<Draft> {
    let (pool, dummy) = (&simplex.pool[..], -net.surplus());
    let balances = || net.balances.iter().chain([&dummy]);
    let total: Amount = balances().filter(|&&x| x > 0).sum();
    let [senders, receivers] =
        [1, -1].map(|side| balances().filter(|x| x.signum() == side).count());
    let (is_turned, rooms) = (receivers < senders, pool.iter().map(|&arc| net.room(arc)));
    if senders.min(receivers) == 1 {
        // One search over the arcs that could carry everything gives a plan, if they reach that far.
        // From there most pivots only fill an arc, where from no plan most would rebuild the tree.
        let wide = rooms.clone().map(|room| if room >= total { room } else { 0 });
        let mut paths = Paths::new(net, (pool, wide), is_turned)?;
        if paths.run((1, total), control)? {
            if rooms.clone().all(|room| room == 0 || room >= total) {
                return Ok(read(&paths, true, simplex, net));
            }
            return Ok(Draft::new(
                net,
                pool,
                paths.standings().map(|(carries, _)| (carries, true)),
            ));
        }
    }
    let usual_room = median(pool, 0, |arc| net.room(arc)).max(1);
    if (senders + receivers) as Amount + total / usual_room <= net.root().isqrt() as Amount {
        let mut paths = Paths::new(net, (pool, rooms), is_turned)?;
        paths.aim(control)?;
        let is_complete = paths.run((MOST_PASSES, usual_room), control)?;
        return Ok(read(&paths, is_complete, simplex, net));
    }
    // Filling an arc that is much wider than a sender's goods would only stir up flow.
    let is_narrow = usual_room / WIDEST <= total / senders.max(1) as Amount;
    if net.root() >= PUSHES_FROM && is_narrow && spreads_quickly(net) {
        return Ok(Draft::by_pushes(simplex, net, control)?.unwrap_or_default());
    }
    Ok(Draft::default())
}

/// The plan of paths over all the arcs, whose potentials become the hints.
fn read(paths: &Paths, is_complete: bool, simplex: &mut Simplex, net: &Network) -> Draft {
    let plan = Draft::new(net, &simplex.pool, paths.standings());
    simplex.hints.clear();
    simplex.hints.extend(paths.potentials());
    if is_complete {
        let leeway = if plan.has_cycles { usual_slack(&simplex.pool, &simplex.hints) } else { 0.0 };
        simplex.hold_at_hints(leeway.max(Simplex::NO_LEEWAY));
    }
    plan
}

/// Whether, from a node in the middle, most routes lead somewhere new for a good while. Paths are then
/// short, which suits pushes; on a map or a grid they are long, which suits pivots.
fn spreads_quickly(net: &Network) -> bool {
    let (mut is_seen, mut seen, mut routes) = (vec![false; net.root()], vec![net.root() / 2], 0);
    for next in 0.. {
        let Some(&node) = seen.get(next).filter(|_| seen.len() < net.root() / 8) else { break };
        for arc in net.costs.row(node).arcs() {
            routes += 1;
            if !std::mem::replace(&mut is_seen[arc.head as usize], true) {
                seen.push(arc.head as usize);
            }
        }
    }
    seen.len() >= net.root() / 8 && 5 * seen.len() > 3 * routes
}
