//! The totals along a walk, and which of its bases are corners of the chain.

use super::{Both, Corner, Measured};
use crate::flow::simplex::{HEAD, Simplex, TAIL};
use crate::flow::{Arc, Flow, Network};
use crate::numeric::amounts::Amount;
use crate::numeric::exact::Compensated;

/// The relative error that a figure may carry from being typed, computed or ranked.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The totals of the flow, and the corners so far.
pub(super) struct Tally {
    pub totals: [Compensated; 2],
    pub corners: Vec<Corner>,
    /// The most that the last edge of the chain may cost for each unit saved, given rounding.
    slope: f64,
}

impl Tally {
    fn add(&mut self, figures: Both, quantity: f64) {
        self.totals.iter_mut().zip(figures).for_each(|(sum, x)| sum.add(x * quantity));
    }

    /// Note the flow after so many pivots, of which the last had a slope within these bounds. One that
    /// goes straight on only moves the last corner.
    pub(super) fn mark(&mut self, pivots: usize, [least, most]: Both) {
        let corner = Corner { totals: self.totals.map(|sum| sum.total() + 0.0), pivots };
        let Some(last) = self.corners.last_mut() else { return self.corners.push(corner) };
        if corner.totals[1] >= last.totals[1] {
            return;
        }
        if least <= self.slope || corner.totals[0] <= last.totals[0] {
            *last = corner;
        } else {
            self.corners.push(corner);
            self.slope = most;
        }
    }
}

impl Simplex {
    /// The arcs of the loop that was found last, as the network has them: what each carries, and whether that would rise.
    fn on_loop(&self, net: &Network, arc: Arc) -> impl Iterator<Item = (Arc, Amount, bool)> {
        let (tree, is_full) = (&self.tree, arc.is_backward());
        let side = |side| {
            let step = move |x| (tree.arc(x), tree.flow[x], tree.up[x] == (side == HEAD));
            self.cycle.path(side).map(step)
        };
        let own = (arc.forward(), if is_full { net.room(arc.forward()) } else { 0 }, !is_full);
        side(TAIL).chain(side(HEAD)).chain([own])
    }

    /// The least and the most that the loop may cost for each unit that it saves, unless all that it
    /// saves is rounding. Whole numbers have none.
    pub(super) fn slope(&self, given: Measured, arc: Arc) -> Option<Both> {
        let (mut sums, mut doubts) = ([Compensated::default(); 2], [0.0; 2]);
        for (arc, _, rises) in self.on_loop(given.net, arc) {
            for (k, x) in given.figures(arc).into_iter().enumerate() {
                sums[k].add(if rises { x } else { -x });
                doubts[k] += if x as i64 as f64 == x { 0.0 } else { ROUNDING * x.abs() };
            }
        }
        let (cost, saving) = (sums[0].total(), -sums[1].total());
        let slope = |side: f64| (cost + side * doubts[0]) / (saving - side * doubts[1]);
        (saving > doubts[1]).then(|| [slope(-1.0), slope(1.0)])
    }

    pub(super) fn first_tally(&self, given: Measured) -> Tally {
        let mut tally = Tally { totals: Default::default(), corners: Vec::new(), slope: 0.0 };
        for (arc, amount) in Flow::new(self).amounts(given.net).chain(given.net.floors()) {
            tally.add(given.figures(arc), given.net.scale.value(amount));
        }
        tally.mark(0, [0.0; 2]);
        tally
    }

    /// Each arc's former product is taken off as it was added, so that no rounding piles up.
    pub(super) fn count_step(&self, tally: &mut Tally, given: Measured, arc: Arc, amount: Amount) {
        for (arc, before, rises) in self.on_loop(given.net, arc).take_while(|_| amount > 0) {
            let (figures, scale) = (given.figures(arc), given.net.scale);
            tally.add(figures, -scale.value(before));
            tally.add(figures, scale.value(if rises { before + amount } else { before - amount }));
        }
    }
}
