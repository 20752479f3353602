//! The residual network of a flow: the ways in which its amounts can still move.

use crate::flow::{Arc, Flow, Network};
use crate::models::ranked::{Ranked, RankedProblem};
use crate::numeric::amounts::READINGS;
use crate::numeric::buckets::Buckets;
use crate::runtime::memory::filled;
use crate::{Basis, Control, Result};

/// The very flow that a solve of the ranked model ended with.
pub(super) fn restore(given: &RankedProblem, basis: &Basis) -> Result<Ranked> {
    let mut ranked = Ranked::default();
    let Ranked { quantities, ledger, driver, .. } = &mut ranked;
    quantities.rank(given.problem, given.ranking);
    // Rounding decides whether there is a dummy line, so read the quantities as the solve did.
    for reading in READINGS {
        quantities.count(given.problem, (given.costs, given.limits), ledger, reading);
        if basis.fits(&given.network(ledger)) {
            break;
        }
    }
    let net = given.network(ledger);
    driver.restore(basis, &net)?;
    driver.drop_noise(&net, |node| ledger.size(node));
    Ok(ranked)
}

/// Each arc that stands at one of its limits, in the direction in which it can move.
pub(super) fn bound_ways<'a>(flow: Flow<'a>, net: &'a Network) -> impl Iterator<Item = Arc> {
    bound_among(flow, net, net.arcs())
}

/// The same for the basic arcs, and only some of the others.
fn bound_among<'a>(
    flow: Flow<'a>,
    net: &'a Network,
    arcs: impl Iterator<Item = Arc>,
) -> impl Iterator<Item = Arc> {
    let outside = arcs.filter(move |&arc| !flow.is_basic(arc));
    let basic = (0..net.root()).filter_map(move |node| flow.bound_above(node));
    outside
        .filter_map(move |arc| flow.movable(net, arc))
        .chain(basic.filter(|way| net.room(way.forward()) > 0))
}

/// Those, and each arc between its limits in both directions. Between points, where every route can
/// take more, the routes outside the basis are left out.
pub(super) fn stored_ways<'a>(flow: Flow<'a>, net: &'a Network) -> impl Iterator<Item = Arc> {
    let free = (0..net.root()).filter(move |&node| flow.is_free_above(node));
    let free = free.filter_map(move |node| flow.arc_above(node));
    let routes = net.routes().distances().is_none().then(|| net.costs.arcs());
    let arcs = routes.into_iter().flatten().chain(net.links.iter().copied());
    bound_among(flow, net, arcs).chain(free.flat_map(|arc| [arc, arc.reversed()]))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Tail,
    Head,
}

impl End {
    pub fn of(self, way: Arc) -> usize {
        (if self == Self::Tail { way.tail } else { way.head }) as usize
    }
}

/// The stored ways along routes, listed by one of their ends.
pub(super) struct Adjacency {
    lists: Buckets,
    ways: Vec<Arc>,
}

impl Adjacency {
    pub fn new(flow: Flow, net: &Network, end: End, control: &Control) -> Result<Self> {
        let along_routes = || stored_ways(flow, net).filter(Arc::is_route);
        let (mut lists, mut polled) = (Buckets::default(), Ok(()));
        let ends = along_routes().map_while(|way| {
            polled = control.spend(2, 0);
            polled.is_ok().then(|| end.of(way))
        });
        let count = lists.reset(net.root(), ends);
        polled?;
        let mut ways = filled(count, Arc::NOTHING)?;
        for way in along_routes() {
            ways[lists.place(end.of(way))] = way;
            control.spend(2, 0)?;
        }
        Ok(Self { lists, ways })
    }

    pub fn at(&self, node: usize) -> impl Iterator<Item = Arc> {
        self.ways[self.lists.span(node)].iter().copied()
    }
}
