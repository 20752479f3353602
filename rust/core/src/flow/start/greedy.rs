//! A greedy first plan.

use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Network};
use crate::numeric::amounts::Amount;
use crate::runtime::memory::refill;
use crate::{Control, Result, Routes};

/// Looking for destinations may take as long as this many passes over the matrix.
const MOST_PASSES: usize = 4;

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
    /// Places in the pool, each below the first bits of what it is sorted by.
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
        let Routes { m, n, .. } = net.routes();
        self.needy.clear();
        self.needy.extend((0..n as u32).filter(|&j| self.left[m + j as usize] < 0));
        // With few routes each, or very many destinations each, pivots do this job faster.
        let is_matrix = net.routes().is_dense() && net.routes().distances().is_none();
        let mut budget = if is_matrix { MOST_PASSES * m * n } else { 0 };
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

/// The open routes that the north-west corner rule uses between some nodes with their amounts.
pub(super) fn staircase(
    net: &Network,
    senders: impl Iterator<Item = (usize, Amount)>,
    mut takers: impl Iterator<Item = (usize, Amount)>,
) -> Vec<Arc> {
    let (mut arcs, mut head, mut need) = (Vec::new(), 0, 0);
    for (tail, mut left) in senders {
        while left > 0 {
            if need == 0 {
                let Some(next) = takers.next() else { return arcs };
                (head, need) = next;
            }
            arcs.extend(net.costs.between(tail, head));
            (left, need) = ((left - need).max(0), (need - left).max(0));
        }
    }
    arcs
}
