//! A problem's quantities, as the balances and the dummy's links of a network.

use smallvec::SmallVec;

use crate::flow::{Arc, Costs, Ledger, Limits, Routes, link_dummy};
use crate::numeric::amounts::{Amount, Reading, Scale, UNLIMITED, are_whole};
use crate::{Problem, Ranking};

/// A capacity this large is a way of writing that there is none.
const NO_CAPACITY: f64 = 1e300;

#[derive(Default)]
pub(crate) struct Quantities {
    /// The rank of each line's quantity: supplies and then demands.
    pub ranks: Vec<f64>,
    /// The rank of each line's price on its leftover. Empty if the problem has no prices.
    pub prices: Vec<f64>,
    /// The ranks of each source's handling cost and of each line's minimum. Empty without `Sites`.
    pub handling: Vec<f64>,
    pub least: Vec<f64>,
}

impl Quantities {
    pub fn rank(&mut self, problem: &Problem, ranking: Ranking) {
        self.ranks.clear();
        self.ranks.extend(problem.quantities().map(|quantity| ranking.rank(quantity)));
        self.prices.clear();
        self.handling.clear();
        self.least.clear();
        if !problem.is_plain {
            self.prices.extend(
                (0..self.ranks.len()).map_while(|line| Some(ranking.rank(problem.price(line)?))),
            );
            let (lines, rank) =
                (0..problem.sites.map_or(0, |_| self.ranks.len()), |x| ranking.rank(x));
            self.handling.extend(lines.clone().map_while(|line| problem.handling(line)).map(rank));
            self.least.extend(lines.map(|line| rank(problem.least(line))));
        }
    }

    /// The most that a line may leave.
    pub fn most_left(&self, line: usize) -> f64 {
        self.ranks[line] - self.least.get(line).unwrap_or(&0.0)
    }

    /// Count the ranks in whole units. Read strictly, totals that agree up to rounding are made equal.
    #[inline]
    pub fn count(
        &self,
        problem: &Problem,
        (costs, limits): (Costs, Limits),
        ledger: &mut Ledger,
        reading: Reading,
    ) {
        let (Ledger { scale, balances, links, link_rooms, sizes }, ranks) =
            (&mut *ledger, self.ranks.iter().copied());
        *scale = if problem.sites.is_some() {
            let all = ranks.clone().chain(self.least.iter().copied());
            fit_with_limits(
                all,
                costs,
                &[limits][..usize::from(!limits.is_empty())],
                problem.epsilon(),
            )
        } else if limits.is_empty() {
            Scale::fit(ranks.clone(), problem.epsilon())
        } else {
            fit_with_limits(ranks.clone(), costs, &[limits], problem.epsilon())
        };
        balances.clear();
        balances.extend(ranks.map(|rank| scale.amount(rank)));
        let (supply, demand) = balances.split_at_mut(problem.routes.m);
        match reading {
            Reading::Strict => scale.reconcile(supply, demand),
            _ if problem.is_plain => scale.relax(supply, demand, reading, 1),
            _ => {}
        }
        demand.iter_mut().for_each(|amount| *amount = -*amount);
        links.clear();
        link_rooms.clear();
        sizes.clear();
        let surplus: Amount = balances.iter().sum();
        if problem.is_plain {
            return link_dummy(links, problem.routes, 0, surplus);
        }
        let amounts = std::mem::take(balances);
        let is_tie = surplus.abs() <= scale.noise(amounts.iter().map(|amount| amount.abs()).sum());
        let surplus = if reading == Reading::Flipped && is_tie { -surplus } else { surplus };
        let free =
            |line| if problem.routes.signed(line, surplus) > 0 { 0.0 } else { f64::INFINITY };
        place_lines(ledger, problem.routes, &amounts);
        let price = |line: usize| self.prices.get(line).map_or_else(|| free(line), |&price| price);
        if problem.sites.is_some() {
            self.link_sites(ledger, problem.routes, &amounts, price);
        } else {
            link_leftovers(ledger, problem.routes, &amounts, price);
        }
        ledger.ship_minima(costs, limits);
    }

    /// As `link_leftovers`. A unit that is left saves its handling, and a minimum cannot be left.
    fn link_sites(
        &self,
        ledger: &mut Ledger,
        routes: Routes,
        amounts: &[Amount],
        price: impl Fn(usize) -> f64,
    ) {
        let root = ledger.balances.len();
        for (line, amount) in amounts.iter().enumerate() {
            let least = ledger.scale.amount(self.least[line]);
            let room = if least > 0 { amount.abs() - least } else { UNLIMITED };
            if price(line).is_finite() && room > 0 {
                let (tail, head) = if routes.is_source(line) { (line, root) } else { (root, line) };
                ledger.link(
                    tail,
                    head,
                    price(line) - self.handling.get(line).unwrap_or(&0.0),
                    room,
                );
            }
        }
    }
}

/// The scale for some quantities and the limits that can matter beside them.
pub(crate) fn fit_with_limits(
    quantities: impl Iterator<Item = f64> + Clone,
    costs: Costs,
    sets: &[Limits],
    epsilon: f64,
) -> Scale {
    // One figure for all routes counts once for each where they may all carry it at once.
    let each = |list: &[f64]| if list.is_empty() { 0 } else { costs.count() };
    let minima =
        sets.iter().flat_map(move |x| (0..each(x.minimum)).map(|route| x.minimum_of(route)));
    let may_circulate = costs.routes.is_graph() && costs.arcs().any(|arc| arc.cost < 0.0);
    let total: f64 = quantities.clone().chain(minima.clone()).sum();
    // With nothing to ship the unit would be 1, in which a smaller capacity would close its route.
    // Else a capacity beyond reach is over a unit above any flow, and cannot be rounded down to one.
    let reach = match total {
        _ if may_circulate => NO_CAPACITY,
        0.0 => 1.0,
        _ => 2.0 * total,
    };
    // Whole numbers within reach lie on any grid that the rest does, and are quick to tell.
    let matters = |x: &&Limits| may_circulate || !are_whole(x.capacity);
    let sets_that_matter: SmallVec<[&Limits; 2]> = sets.iter().filter(matters).collect();
    let capacities = sets_that_matter.iter().flat_map(move |x| {
        let count = if may_circulate { each(x.capacity) } else { x.capacity.len() };
        (0..count).map(|route| x.capacity_of(route))
    });
    Scale::fit(quantities.chain(minima).chain(capacities.filter(move |&x| x <= reach)), epsilon)
}

/// Give the nodes of an empty ledger the signed amounts of their lines.
pub(crate) fn place_lines(ledger: &mut Ledger, routes: Routes, amounts: &[Amount]) {
    ledger.balances.resize(routes.nodes(), 0);
    ledger.sizes.resize(routes.nodes(), 0);
    for (line, &amount) in amounts.iter().enumerate() {
        ledger.balances[routes.node_of(line)] += amount;
        ledger.sizes[routes.node_of(line)] += amount.abs();
    }
}

/// Link each line that may have a leftover to the root, at its price.
///
/// In a graph the link carries at most the line's own amount, or a cheap shortage would become a
/// source for other nodes. In a tableau it has nothing else to carry.
pub(crate) fn link_leftovers(
    ledger: &mut Ledger,
    routes: Routes,
    amounts: &[Amount],
    price: impl Fn(usize) -> f64,
) {
    let root = ledger.balances.len();
    for (line, amount) in amounts.iter().enumerate() {
        let (node, room) =
            (routes.node_of(line), if routes.is_graph() { amount.abs() } else { UNLIMITED });
        if price(line).is_finite() && room > 0 {
            let (tail, head) = if routes.is_source(line) { (node, root) } else { (root, node) };
            ledger.link(tail, head, price(line), room);
        }
    }
}

/// The line whose leftover a link carries, to the root or to a later layer.
#[inline]
pub(crate) fn line_of(routes: Routes, link: Arc) -> usize {
    let (tail, head) = link.ends();
    if tail < head { tail % routes.nodes() } else { routes.destination_at(head % routes.nodes()) }
}
