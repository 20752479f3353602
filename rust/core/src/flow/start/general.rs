//! First plans for networks that are more than a tableau with a dummy line.

use super::Workspace;
use super::draft::{Draft, median};
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Network, link_dummy};
use crate::numeric::amounts::{Amount, UNLIMITED};
use crate::runtime::memory::{Room, make_room};
use crate::{Control, Result};

/// Pushes help from so many routes needed for each line, and get a shortlist of so many times that.
const NEEDED_FROM: Amount = 8;
const SPARE: usize = 6;
/// The memory that finding such a shortlist takes.
const BYTES_PER_ROUTE: usize = 128;

/// The first tree of the tableau without its limits and prices. The simplex keeps its hints and pool.
pub(super) fn relax(
    start: &mut Workspace,
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<Vec<Arc>> {
    let routes = net.routes();
    // A line whose minima pass its quantity has no plan, which the simplex will find.
    let own = |line: usize| routes.signed(line, routes.signed(line, net.balances[line]).max(0));
    let (balances, mut dummy): (Vec<Amount>, _) =
        ((0..routes.lines()).map(own).collect(), Vec::new());
    link_dummy(&mut dummy, routes, 0, balances.iter().sum());
    start.plant_subproblem(
        simplex,
        &Network::new(net.costs, &dummy, &balances, net.scale),
        control,
    )?;
    simplex.pool.retain(Arc::is_route);
    let find = net.finder();
    let real = |arc: Arc| {
        if arc.is_route() { Some(arc) } else { find(arc.tail as usize, arc.head as usize) }
    };
    let forest: Vec<Arc> = simplex.tree.basis().filter_map(real).collect();
    // The hints took leftovers to be free. Their price moves every potential but the root's.
    let shift = match forest.iter().find(|arc| !arc.is_route()) {
        Some(link) if link.tail as usize == net.root() => link.cost,
        Some(link) => -link.cost,
        None => middle_shift(simplex, net),
    };
    simplex.hints.iter_mut().take(net.root()).for_each(|hint| *hint += shift);
    Ok(forest)
}

/// Where each line needs many routes, a plan that heeds no limits is no help, but its hints still are:
/// they pick a long shortlist for cost scaling. Returns whether that planted a tree.
pub(super) fn plant_with_limits(
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<bool> {
    let (routes, Simplex { pool, hints, pricing, .. }) = (net.routes(), &mut *simplex);
    if !net.is_limited() || hints.is_empty() || routes.distances().is_some() {
        return Ok(false);
    }
    let usual_room = median(pool, UNLIMITED, |arc| net.room(arc)).max(1);
    let needed = net.gross() / usual_room / routes.lines() as Amount;
    if needed < NEEDED_FROM {
        return Ok(false);
    }
    let keep = net.costs.per_row(SPARE * needed.min(routes.n as Amount) as usize);
    let _room = Room::new(BYTES_PER_ROUTE * routes.count().min(keep * routes.m))?;
    pricing.shortlist(net, hints, keep, (control, 0))?;
    pool.clear();
    make_room(pool, pricing.found().count() + net.links.len())?;
    pool.extend(pricing.found().map(|offer| offer.1).chain(net.links.iter().copied()));
    let draft = Draft::by_pushes(simplex, net, control)?;
    simplex.pool.retain(|arc| arc.forward().is_route());
    let Some(Draft { forest, full, .. }) = draft else { return Ok(false) };
    simplex.plant(net, &forest, &full).map(|()| true)
}

/// The shift of the hints at which leaving anything over looks least attractive.
fn middle_shift(simplex: &Simplex, net: &Network) -> f64 {
    /// Far enough from a link for the hints' errors not to favour it, in multiples of their leeway.
    const CLEAR: f64 = 64.0;
    let (mut least, mut most, clear) = (f64::NEG_INFINITY, f64::INFINITY, CLEAR * simplex.leeway);
    for link in net.links.iter().filter(|_| !simplex.hints.is_empty()) {
        let (tail, head) = link.ends();
        if tail == net.root() {
            most = most.min(link.cost - simplex.hints[head]);
        } else {
            least = least.max(-link.cost - simplex.hints[tail]);
        }
    }
    let shift =
        if least.is_finite() { (least + clear).min(0.5 * (least + most)) } else { most - clear };
    if shift.is_finite() { shift } else { 0.0 }
}

/// Take the routes with which a simpler tableau on the same costs would start, and some links.
pub(super) fn plant_like(
    start: &mut Workspace,
    simplex: &mut Simplex,
    (net, simpler): (&Network, &Network),
    links: &[Arc],
    control: &Control,
) -> Result<()> {
    start.plant_subproblem(simplex, simpler, control)?;
    simplex.pool.retain(Arc::is_route);
    simplex.hints.clear();
    let routes = simplex.tree.basis().filter(Arc::is_route);
    simplex.plant(net, &routes.chain(links.iter().copied()).collect::<Vec<_>>(), &[])
}
