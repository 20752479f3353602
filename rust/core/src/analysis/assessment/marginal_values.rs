//! What one more unit of each supply and each demand does to the optimum.
//!
//! A unit more of supply must find its way to the root, where leftovers go, and a unit more of
//! demand must come from there. So the rates are shortest paths in the residual network. The
//! potentials of a degenerate basis are only bounds on them.

use crate::analysis::residual::{Adjacency, End, restore, stored_ways};
use crate::flow::{Arc, Flow, Front, Network};
use crate::models::ranked::RankedProblem;
use crate::runtime::memory::Room;
use crate::{Basis, Control, Problem, Ranking, Result};

/// For each line, the rate at which the optimum of the ranked model changes as its quantity rises.
/// It is infinitely bad for a demand of which no more can be served, and for a supply that would
/// have to be shipped and cannot be.
pub fn marginal_values(
    problem: &Problem,
    ranking: Ranking,
    basis: &Basis,
    control: &Control,
) -> Result<Vec<f64>> {
    let (routes, mut buffers) = (problem.routes, Default::default());
    let given = RankedProblem::new(problem, ranking, &mut buffers, control)?;
    let _room = Room::for_nodes(routes.lines())?;
    let ranked = restore(&given, basis)?;
    let (flow, net, quantities) =
        (ranked.driver.flow(), given.network(&ranked.ledger), &ranked.quantities);
    let root = net.root();
    let (mut from_root, mut to_root): (Vec<Arc>, Vec<Arc>) =
        stored_ways(flow, &net).filter(|way| !way.is_route()).partition(|way| way.ends().0 == root);
    let mut prices = quantities.prices.clone();
    if prices.is_empty() {
        // Without prices, going short serves nobody, and supply may be left once all are served.
        from_root.retain(Arc::is_backward);
        prices.resize(routes.lines(), f64::INFINITY);
        if !to_root.iter().any(Arc::is_backward) {
            prices[..routes.m].fill(0.0);
        }
        // Where the totals balance, the network has no links yet by which to leave it.
        if to_root.is_empty() && net.links.iter().all(|link| link.ends().0 == root) {
            let suppliers = (0..routes.m).filter(|&i| quantities.ranks[i] > 0.0);
            to_root = suppliers.map(|i| Arc::link(i, root, i, 0.0)).collect();
        }
    }
    let outward = distances(flow, &net, &from_root, (End::Tail, End::Head), control)?;
    let inward = distances(flow, &net, &to_root, (End::Head, End::Tail), control)?;
    let rate = |line: usize| {
        let paths = if routes.is_source(line) { &inward } else { &outward };
        // The new unit may itself be left over, whatever else its line has.
        problem.sign() * paths[routes.node_of(line)].min(prices[line]) + 0.0
    };
    Ok((0..routes.lines()).map(rate).collect())
}

/// The cost of the cheapest path between the root and each node, through one of `links`. Each way
/// of it has its `near` end towards the root.
///
/// Dijkstra's method goes by the reduced costs, which are not negative. The true costs are added up
/// beside them, so that no potential has to be taken off again.
fn distances(
    flow: Flow,
    net: &Network,
    links: &[Arc],
    (near, far): (End, End),
    control: &Control,
) -> Result<Vec<f64>> {
    let adjacency = Adjacency::new(flow, net, near, control)?;
    let (mut keys, mut costs) = (vec![f64::INFINITY; net.root()], vec![f64::INFINITY; net.root()]);
    let reduced = |way: Arc| way.cost + flow.potential(way.tail as usize, way.head as usize);
    let least = links.iter().map(|&link| reduced(link)).fold(0.0, f64::min);
    let mut front = Front::default();
    for &link in links {
        let (node, key) = (far.of(link), (reduced(link) - least).abs());
        if key < keys[node] {
            (keys[node], costs[node]) = (key, link.cost);
            front.push(node as u32, key, 0.0);
        }
    }
    // Between points only the basic routes are stored, and they lead to most nodes at no reduced cost.
    // So the others are tried only when those lead no further, and only into the nodes that are left.
    let (routes, is_computed) = (net.routes(), net.routes().distances().is_some());
    let is_far_side = |node: usize| is_computed && routes.is_source(node) == (far == End::Tail);
    let mut left: Vec<usize> = (0..net.root()).filter(|&node| is_far_side(node)).collect();
    let (mut waiting, mut own) = (Vec::new(), 0.0);
    while let Some(node) = front.pop() {
        // A node that has been passed gets a key that nothing can beat.
        let key = std::mem::replace(&mut keys[node], f64::NEG_INFINITY);
        let is_new = key >= 0.0;
        own = if is_new { key } else { own };
        let mut follow = |way: Arc, length: f64, keys: &mut [f64], front: &mut Front| {
            let (next, key) = (far.of(way), own + length.max(0.0));
            if key < keys[next] {
                (keys[next], costs[next]) = (key, costs[near.of(way)] + way.cost);
                front.push(next as u32, key, own);
            }
            control.spend(4, 0)
        };
        for way in adjacency.at(node).take_while(|_| is_new) {
            follow(way, if is_computed { 0.0 } else { reduced(way) }, &mut keys, &mut front)?;
        }
        waiting.extend((is_new && is_computed && !is_far_side(node)).then_some(node));
        if front.is_level_done() && !waiting.is_empty() {
            left.retain(|&other| keys[other] >= 0.0);
            for (a, b) in waiting.drain(..).flat_map(|a| left.iter().map(move |&b| (a, b))) {
                if let Some(way) = net.costs.between(a.min(b), a.max(b)) {
                    follow(way, reduced(way), &mut keys, &mut front)?;
                }
            }
        }
    }
    Ok(costs)
}
