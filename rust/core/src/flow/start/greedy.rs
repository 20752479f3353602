//! A greedy first plan.

use super::hints::tight_below;
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Network};
use crate::numeric::amounts::Amount;
use crate::numeric::simd::vectorised;
use crate::runtime::memory::{filled, refill};
use crate::{Control, Result, Routes};

/// Looking for destinations may take as long as this many passes over the matrix.
const MOST_PASSES: usize = 4;
/// Nearly everything is placed if no more than one part in so many is left.
const MOST_LEFT: Amount = 8;

#[derive(Default)]
pub(super) struct Greedy {
    /// What each line, and the dummy, has still to send, or if negative, to get.
    left: Vec<Amount>,
    /// The destinations that still need something.
    needy: Vec<u32>,
    forest: Vec<Arc>,
    anchors: Vec<u32>,
    /// For each node, the mean cost of its arcs, and their number.
    means: Vec<(f64, f64)>,
    /// Places in the pool, or sources, each below the first bits of what it is sorted by.
    order: Vec<i64>,
}

impl Greedy {
    /// Send all that an arc can take. Each such arc uses up one of its ends, so they form a forest.
    #[inline]
    fn ship(&mut self, arc: Arc) {
        let (tail, head) = arc.ends();
        let amount = self.left[tail].min(-self.left[head]);
        if amount > 0 {
            self.left[tail] -= amount;
            self.left[head] += amount;
            self.forest.push(arc);
        }
    }

    /// Ship along the `preferred` arcs in turn, let each source send the rest by its best open
    /// routes under the simplex's hints, and plant that plan.
    pub fn plant(
        &mut self,
        preferred: impl Iterator<Item = Arc>,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<()> {
        self.begin(preferred, net);
        self.list_needy(net);
        self.finish(simplex, net, control)
    }

    fn finish(&mut self, simplex: &mut Simplex, net: &Network, control: &Control) -> Result<()> {
        let Routes { m, n, .. } = net.routes();
        // With few routes each, or very many destinations each, pivots do this job faster.
        let mut budget = if net.routes().is_matrix() { MOST_PASSES * m * n } else { 0 };
        for i in 0..m {
            while self.left[i] > 0 && budget >= self.needy.len().max(1) {
                let row = net.costs.matrix_row(i);
                let Some(best) = row.cheapest(&self.needy, &simplex.hints) else { break };
                let j = self.needy[best];
                budget -= self.needy.len();
                control.spend(self.needy.len(), 0)?;
                self.ship(row.arc(j as usize));
                if self.left[m + j as usize] == 0 {
                    self.needy.swap_remove(best);
                }
            }
        }
        net.links.iter().for_each(|&link| self.ship(link));
        self.end(simplex, net);
        Ok(())
    }

    /// The same where the hints leave many routes of a matrix tight. The source with the fewest of
    /// those goes first, to the destinations with the fewest, which leaves the others the most choice.
    /// The `likely` routes go before that, if they place nearly everything.
    pub fn plant_among_ties(
        &mut self,
        preferred: impl Iterator<Item = Arc> + Clone,
        likely: &[Arc],
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<()> {
        self.begin(preferred.clone().chain(likely.iter().copied()), net);
        let left = self.left.iter().map(|left| left.abs()).sum::<Amount>();
        if left > net.gross() / MOST_LEFT {
            self.begin(preferred, net);
        }
        let (m, limit) = (net.routes().m, tight_below(&simplex.hints, net));
        let (hints, mut counts) = (&simplex.hints[m..], filled(net.routes().n, 0)?);
        self.order.clear();
        for i in (0..m).filter(|&i| self.left[i] > 0) {
            let row = net.costs.matrix_row(i);
            let own = vectorised(
                #[inline(always)]
                || row.tally_below(&simplex.hints, limit(i), &mut counts),
            );
            self.order.push((own << 32) | i as i64);
            control.spend(row.len(), 0)?;
        }
        self.order.sort_unstable();
        self.list_needy(net);
        self.needy.sort_unstable_by_key(|&j| (-counts[j as usize], j));
        for k in 0..self.order.len() {
            let i = self.order[k] as u32 as usize;
            let (row, limit, mut place) = (net.costs.matrix_row(i), limit(i), self.needy.len());
            while self.left[i] > 0 && place > 0 {
                place -= 1;
                let arc = row.arc(self.needy[place] as usize);
                if arc.cost - hints[arc.index()] < limit && arc.cost.is_finite() {
                    self.ship(arc);
                }
            }
            control.spend(self.needy.len() - place, 0)?;
            self.needy.extract_if(place.., |j| self.left[m + *j as usize] == 0).for_each(drop);
        }
        self.finish(simplex, net, control)
    }

    fn list_needy(&mut self, net: &Network) {
        let Routes { m, n, .. } = net.routes();
        self.needy.clear();
        self.needy.extend((0..n as u32).filter(|&j| self.left[m + j as usize] < 0));
    }

    /// Ship along the arcs of the pool, first those that cost least beside the others at their two
    /// ends, and plant that plan.
    pub fn plant_bargains(&mut self, simplex: &mut Simplex, net: &Network) {
        let (pool, means, mut order) =
            (&simplex.pool, &mut self.means, std::mem::take(&mut self.order));
        refill(means, net.root() + 1, (0.0, 0.0));
        for arc in pool {
            for end in [arc.tail, arc.head] {
                let (sum, count) = &mut means[end as usize];
                (*sum, *count) = (*sum + arc.cost, *count + 1.0);
            }
        }
        means.iter_mut().for_each(|(sum, count)| *sum /= *count);
        order.clear();
        order.extend(pool.iter().zip(0..).map(|(arc, place)| {
            let excess = arc.cost - means[arc.tail as usize].0 - means[arc.head as usize].0;
            // With those of a negative float turned over, the bits are in the order of the floats.
            let bits = (excess.to_bits() >> 32) as i32;
            i64::from(bits ^ ((bits >> 31) & i32::MAX)) << 32 | place
        }));
        order.sort_unstable();
        let in_order = order.iter().map(|&key| pool[key as u32 as usize]);
        self.begin(in_order, net);
        self.order = order;
        net.links.iter().for_each(|&link| self.ship(link));
        self.end(simplex, net);
    }

    #[inline]
    fn begin(&mut self, arcs: impl Iterator<Item = Arc>, net: &Network) {
        self.left.clear();
        self.left.extend(net.balances.iter().chain([&-net.surplus()]));
        self.forest.clear();
        arcs.for_each(|arc| self.ship(arc));
    }

    #[inline]
    fn end(&mut self, simplex: &mut Simplex, net: &Network) {
        self.anchors.clear();
        self.anchors.extend((0..net.root() as u32).filter(|&node| self.left[node as usize] != 0));
        simplex.tree.plant(net.balances, &self.forest, &self.anchors);
        // Any hints are too rough to hold the potentials to.
        simplex.hints.clear();
    }
}
