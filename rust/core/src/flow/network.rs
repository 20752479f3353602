//! The flow network that a model states.

use super::{Arc, Costs, Limits, Routes};
use crate::numeric::amounts::{Amount, Scale, UNLIMITED};
use crate::{Control, Result};

/// Routes with their costs, any further arcs, and what each node puts in or takes out.
///
/// The routes' nodes come first, and others may follow. The root comes last, and takes or gives
/// whatever the others leave: it is the dummy line.
#[derive(Clone, Copy)]
pub(crate) struct Network<'a> {
    pub costs: Costs<'a>,
    /// The arcs that are not routes, each at its own index.
    pub links: &'a [Arc],
    pub limits: Limits<'a>,
    /// The capacity of each link, or nothing if none has one.
    pub link_rooms: &'a [Amount],
    /// What each node but the root supplies once the minima are shipped; negative for a demand.
    pub balances: &'a [Amount],
    /// The unit of the amounts.
    pub scale: &'a Scale,
}

/// The parts of a network that come from counting a problem's quantities.
#[derive(Clone, Default)]
pub(crate) struct Ledger {
    pub scale: Scale,
    pub balances: Vec<Amount>,
    pub links: Vec<Arc>,
    pub link_rooms: Vec<Amount>,
    /// The quantities and minima that make up each balance, added without their signs. Empty where
    /// each balance is a single quantity.
    pub sizes: Vec<Amount>,
}

impl Ledger {
    #[inline]
    pub fn network<'a>(&'a self, costs: Costs<'a>, limits: Limits<'a>) -> Network<'a> {
        Network {
            limits,
            link_rooms: &self.link_rooms,
            ..Network::new(costs, &self.links, &self.balances, &self.scale)
        }
    }

    /// The size to which the rounding in a node's balance is relative.
    #[inline]
    pub fn size(&self, node: usize) -> Amount {
        self.sizes.get(node).map_or_else(|| self.balances[node].abs(), |&size| size)
    }

    pub fn link(&mut self, tail: usize, head: usize, cost: f64, room: Amount) {
        if room < UNLIMITED || !self.link_rooms.is_empty() {
            self.link_rooms.resize(self.links.len(), UNLIMITED);
            self.link_rooms.push(room);
        }
        self.links.push(Arc::link(tail, head, self.links.len(), cost));
    }

    /// Ship every route's minimum, which leaves the rest to be placed.
    pub fn ship_minima(&mut self, costs: Costs, limits: Limits) {
        for (arc, floor) in
            (Network { limits, ..Network::new(costs, &[], &[], &self.scale) }).floors()
        {
            let (tail, head) = arc.ends();
            self.balances[tail] -= floor;
            self.balances[head] += floor;
            self.sizes[tail] += floor;
            self.sizes[head] += floor;
        }
    }
}

/// Add the arcs of the dummy line, for the layer whose nodes start at `first`: from each source to
/// the root if there is a surplus, or from the root to each destination if there is a shortage.
pub(crate) fn link_dummy(links: &mut Vec<Arc>, routes: Routes, first: usize, surplus: Amount) {
    let (root, next) = (first + routes.nodes(), links.len());
    if surplus > 0 {
        links.extend((0..routes.m).map(|i| Arc::link(first + i, root, next + i, 0.0)));
    } else if surplus < 0 {
        let heads = first + routes.first_head();
        links.extend((0..routes.n).map(|j| Arc::link(root, heads + j, next + j, 0.0)));
    }
}

impl<'a> Network<'a> {
    /// A network without limits.
    #[inline]
    pub fn new(
        costs: Costs<'a>,
        links: &'a [Arc],
        balances: &'a [Amount],
        scale: &'a Scale,
    ) -> Self {
        Self { costs, links, limits: Limits::default(), link_rooms: &[], balances, scale }
    }

    pub fn root(&self) -> usize {
        self.balances.len()
    }

    pub fn routes(&self) -> Routes<'a> {
        self.costs.routes
    }

    /// Whether the routes stand once, and no arc has a limit.
    #[inline]
    pub fn is_one_unlimited_layer(&self) -> bool {
        self.costs.layers == 1 && !self.is_limited()
    }

    /// Supply minus demand.
    pub fn surplus(&self) -> Amount {
        self.balances.iter().sum()
    }

    /// Supply plus demand.
    pub fn gross(&self) -> Amount {
        self.balances.iter().map(|balance| balance.abs()).sum()
    }

    /// A line's arc to or from the root, where the links are just those of a dummy line.
    #[inline]
    pub fn dummy_link(&self, line: usize) -> Option<Arc> {
        let first = self.links.first()?;
        self.links.get(line.checked_sub(first.tail.min(first.head) as usize)?).copied()
    }

    /// A way to find an open route or a link by its ends.
    pub fn finder(&self) -> impl Fn(usize, usize) -> Option<Arc> + use<'a> {
        let (costs, mut links) = (self.costs, self.links.to_vec());
        links.sort_unstable_by_key(Arc::ends);
        move |tail, head| {
            let link = || links.binary_search_by_key(&(tail, head), Arc::ends).ok();
            costs.between(tail, head).or_else(|| link().map(|k| links[k]))
        }
    }

    /// The size of the largest cost, or between points a bound on it; never quite zero.
    pub fn dearest(&self, control: &Control) -> Result<f64> {
        if let Some(bound) = self.costs.bound() {
            let links = self.links.iter().map(|link| link.cost.abs());
            return Ok(links.fold(bound.max(f64::MIN_POSITIVE), f64::max));
        }
        self.arcs().try_fold(f64::MIN_POSITIVE, |most, arc| {
            control.spend(1, 0).map(|()| most.max(arc.cost.abs()))
        })
    }

    /// Every open route and link.
    pub fn arcs(&self) -> impl Iterator<Item = Arc> + use<'a> {
        self.costs.arcs().chain(self.links.iter().copied())
    }
}
