//! First plans for a graph: along shortest paths, or by cost scaling.

use super::draft::{Draft, median};
use super::paths::Paths;
use crate::flow::simplex::{POOL_PER_NODE, Simplex, usual_slack};
use crate::flow::{Arc, Network};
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

/// Put every arc in the pool, unless there are so many that passes should fill it instead.
pub(super) fn list_arcs(simplex: &mut Simplex, net: &Network) -> Result<bool> {
    if net.costs.count() > 2 * POOL_PER_NODE * net.root() {
        return Ok(false);
    }
    make_room(&mut simplex.pool, net.costs.count() + 2 * net.links.len())?;
    net.arcs().for_each(|arc| simplex.pool.push(arc));
    let dearest = simplex.pool.iter().fold(0.0, |most: f64, arc| most.max(arc.cost.abs()));
    // Goods pass many nodes. Artificial arcs that undercut their paths would only waste a round.
    simplex.hints.resize(net.root() + 1, 0.0);
    simplex.leeway = 2.0 * dearest * net.root().isqrt() as f64;
    Ok(true)
}

/// Plant a flow that was found on the arcs of the pool.
pub(super) fn plant_draft(draft: Draft, simplex: &mut Simplex, net: &Network) -> Result<()> {
    let Draft { forest, full, .. } = draft;
    simplex.pool.retain(|arc| arc.forward().is_route());
    // The arcs of one node gain or lose together, so a block should hold those of many.
    fastrand::Rng::with_seed(0).shuffle(&mut simplex.pool);
    // A full arc can stay in the tree only if it points away from the top, and so from a sender.
    let joins_root = forest.iter().any(|arc| !arc.is_route());
    let sender = net.balances.iter().position(|&x| x > 0).filter(|_| !joins_root);
    simplex.plant_from(net, (&forest, sender.map(|x| x as u32).as_slice()), &full)
}

/// The figures of a graph that decide which method suits it.
#[derive(Clone, Copy)]
pub(super) struct Graph {
    /// How many nodes send goods and how many get some, the dummy included.
    senders: usize,
    receivers: usize,
    /// All the goods, and the median capacity.
    total: Amount,
    usual_room: Amount,
}

impl Graph {
    /// `None` if pivots are cheap enough, or if a negative cost rules out Dijkstra's method.
    pub fn of(net: &Network, arcs: &[Arc]) -> Option<Self> {
        if net.root() < PATHS_FROM || arcs.iter().any(|arc| arc.cost < 0.0) {
            return None;
        }
        let dummy = -net.surplus();
        let balances = || net.balances.iter().chain([&dummy]);
        let [senders, receivers] =
            [1, -1].map(|side| balances().filter(|x| x.signum() == side).count());
        let total = balances().filter(|&&x| x > 0).sum();
        let usual_room = median(arcs, 0, |arc| net.room(arc)).max(1);
        Some(Self { senders, receivers, total, usual_room })
    }

    /// Whether one node sends everything, or one gets everything.
    pub fn has_one_terminal(&self) -> bool {
        self.senders.min(self.receivers) == 1
    }

    /// Whether the paths that carry the goods would number no more than the root of the nodes.
    pub fn needs_few_paths(&self, net: &Network) -> bool {
        let paths = (self.senders + self.receivers) as Amount + self.total / self.usual_room;
        paths <= net.root().isqrt() as Amount
    }

    /// Whether it is large, with tight capacities and short paths.
    pub fn suits_cost_scaling(&self, net: &Network) -> bool {
        // Filling an arc that is much wider than a sender's goods would only stir up flow.
        let is_tight = self.usual_room / WIDEST <= self.total / self.senders.max(1) as Amount;
        net.root() >= PUSHES_FROM && is_tight && spreads_quickly(net)
    }

    /// The tree of shortest paths from the one terminal, over the arcs that could carry everything,
    /// if they reach that far. From there most pivots only fill an arc, where from no plan most
    /// would rebuild the tree.
    pub fn path_tree(
        self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<Option<Draft>> {
        let (pool, total) = (&simplex.pool[..], self.total);
        let mut rooms = pool.iter().map(|&arc| net.room(arc));
        let wide = rooms.clone().map(|room| if room >= total { room } else { 0 });
        let mut paths = Paths::new(net, (pool, wide), self.receivers < self.senders)?;
        if !paths.send_along_tree(control)? {
            return Ok(None);
        }
        Ok(Some(if rooms.all(|room| room == 0 || room >= total) {
            read(&paths, true, simplex, net)
        } else {
            Draft::new(net, pool, paths.standings().map(|(carries, _)| (carries, true)))
        }))
    }

    /// Successive shortest paths, as far as their budget goes.
    pub fn successive_paths(
        self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<Draft> {
        let rooms = simplex.pool.iter().map(|&arc| net.room(arc));
        let mut paths = Paths::new(net, (&simplex.pool, rooms), self.receivers < self.senders)?;
        paths.aim(control)?;
        let is_complete = paths.run((MOST_PASSES, self.usual_room), control)?;
        Ok(read(&paths, is_complete, simplex, net))
    }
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
    // Only these nodes have routes. A model may have added others, with links alone.
    let nodes = net.costs.rows();
    let (mut is_seen, mut seen, mut routes) = (vec![false; nodes], vec![nodes / 2], 0);
    for next in 0.. {
        let Some(&node) = seen.get(next).filter(|_| seen.len() < nodes / 8) else { break };
        for arc in net.costs.row(node).arcs() {
            routes += 1;
            if !std::mem::replace(&mut is_seen[arc.head as usize], true) {
                seen.push(arc.head as usize);
            }
        }
    }
    seen.len() >= nodes / 8 && 5 * seen.len() > 3 * routes
}
