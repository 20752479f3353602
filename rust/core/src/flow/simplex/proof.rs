//! Potentials precise enough to prove an optimum, however widely the costs range.

use std::cmp::Ordering;

use super::ties::MANY_TIES;
use super::tree::Tree;
use super::{TOLERANCE, tolerance};
use crate::flow::{Arc, Network};
use crate::numeric::exact::{exact_sum, two_sum};
use crate::runtime::memory::refill;

/// A potential as the sum of two floats, and a bound on what even they leave out.
#[derive(Clone, Copy, Default)]
struct Precise {
    high: f64,
    low: f64,
    error: f64,
    /// What the rounding in the cost of a shipment on the way to the root may come to.
    floor: f64,
    depth: u32,
}

#[derive(Default)]
pub(crate) struct Proof {
    precise: Vec<Precise>,
    /// Each potential, raised by its `doubt`.
    pub raised: Vec<f64>,
    /// For a large matrix: what the tree's own potentials leave out, and how far off a reduced cost
    /// that is corrected by two of these may be.
    pub remainders: Vec<f64>,
    pub remainders_doubt: f64,
    /// The size of the largest cost of an arc with flow.
    pub dearest_shipment: f64,
}

impl Proof {
    /// Recompute the potentials of a refreshed tree, and round its own correctly.
    pub fn update(&mut self, tree: &mut Tree) {
        refill(&mut self.precise, tree.parent.len(), Precise::default());
        let mut dearest = 0.0f64;
        for node in tree.order[1..].iter().map(|&node| node as usize) {
            let (above, step) = (self.precise[tree.parent_of(node)], tree.step[node]);
            let (high, spill) = two_sum(above.high, step);
            let (low, lost) = two_sum(above.low, spill);
            let (high, low) = two_sum(high, low);
            let (error, depth) = (above.error + 2.0 * lost.abs(), above.depth + 1);
            let is_shipment = tree.flow[node] > 0 && !tree.artificial[node];
            let cost = if is_shipment { step.abs() } else { 0.0 };
            let floor = above.floor.max(TOLERANCE * cost);
            self.precise[node] = Precise { high, low, error, floor, depth };
            tree.potentials[node] = high;
            dearest = dearest.max(cost);
        }
        self.dearest_shipment = dearest;
        let mut raised = std::mem::take(&mut self.raised);
        raised.clear();
        raised
            .extend((0..self.precise.len()).map(|node| self.precise[node].high + self.doubt(node)));
        self.raised = raised;
    }

    /// After `update`, and before a pass that may meet many ties.
    #[inline]
    pub fn list_remainders(&mut self, net: &Network) {
        self.remainders.clear();
        if net.routes().n >= 2 * MANY_TIES && net.routes().is_dense() {
            self.remainders.extend(self.precise.iter().map(|precise| precise.low));
            let largest = self.remainders.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
            self.remainders_doubt = 2.0 * self.greatest_error() + 8.0 * f64::EPSILON * largest;
        }
    }

    /// A reduced cost computed in plain floats is clearly positive or negative when it is farther
    /// from zero than the doubts of its two ends.
    #[inline]
    pub fn doubt(&self, node: usize) -> f64 {
        let Precise { high, error, floor, .. } = self.precise[node];
        2.0 * TOLERANCE * high.abs() + error + floor + f64::MIN_POSITIVE
    }

    /// The most by which a node's rounded potential can put a reduced cost off. Unlike the doubt, it
    /// leaves no room for ties.
    #[inline]
    pub fn blur(&self, node: usize) -> f64 {
        let Precise { high, error, .. } = self.precise[node];
        2.0 * f64::EPSILON * high.abs() + error + f64::MIN_POSITIVE
    }

    /// The most that even two floats leave out of any potential.
    fn greatest_error(&self) -> f64 {
        self.precise.iter().fold(0.0, |most, precise| precise.error.max(most))
    }

    /// One node's potential minus another's, without the error of subtracting rounded ones.
    #[inline]
    pub fn difference(&self, node: usize, other: usize) -> f64 {
        let (a, b) = (self.precise[node], self.precise[other]);
        (a.high - b.high) + (a.low - b.low)
    }

    /// How one node's potential compares with another's.
    pub fn order(&self, node: usize, other: usize) -> Ordering {
        let (a, b) = (self.precise[node], self.precise[other]);
        a.high.total_cmp(&b.high).then(a.low.total_cmp(&b.low))
    }

    /// The reduced cost of an arc, right to a small part of the arc's tolerance or of itself.
    #[inline]
    pub fn reduced_cost(&self, tree: &Tree, arc: Arc) -> f64 {
        let (high, low, error) = self.estimate(arc);
        if 16.0 * error <= tolerance(arc.cost) + (high + low).abs() {
            return high + low;
        }
        exact_sum(self.terms(tree, arc))
    }

    /// The reduced cost of an arc as the nearest float and what that leaves out, together right to
    /// within `accuracy`, if two floats can be.
    pub fn reduced_cost_in_two(&self, tree: &Tree, arc: Arc, accuracy: f64) -> (f64, f64) {
        let (high, low, error) = self.estimate(arc);
        if error <= accuracy {
            return two_sum(high, low);
        }
        let high = exact_sum(self.terms(tree, arc));
        two_sum(high, exact_sum(self.terms(tree, arc).chain([-high])))
    }

    /// Two floats that add up to an arc's reduced cost, and how far off that may be.
    #[inline]
    fn estimate(&self, arc: Arc) -> (f64, f64, f64) {
        let (tail, head) = (self.precise[arc.tail as usize], self.precise[arc.head as usize]);
        let (difference, first) = two_sum(tail.high, -head.high);
        let (high, second) = two_sum(difference, arc.cost);
        let third = tail.low - head.low;
        let small = first.abs() + second.abs() + third.abs();
        (high, first + second + third, tail.error + head.error + 2.0 * f64::EPSILON * small)
    }

    /// The costs round an arc's loop, with their signs.
    fn terms(&self, tree: &Tree, arc: Arc) -> impl Iterator<Item = f64> {
        self.path(tree, arc).map(|(node, sign)| sign * tree.step[node]).chain([arc.cost])
    }

    /// The nodes below the join of an arc's loop, with 1 on the tail's side and -1 on the head's.
    pub fn path(&self, tree: &Tree, arc: Arc) -> impl Iterator<Item = (usize, f64)> {
        let (mut tail, mut head) = arc.ends();
        std::iter::from_fn(move || {
            let deeper = self.precise[tail].depth >= self.precise[head].depth;
            let done = tail == head;
            let (end, sign) = if deeper { (&mut tail, 1.0) } else { (&mut head, -1.0) };
            (!done).then(|| (std::mem::replace(end, tree.parent_of(*end)), sign))
        })
    }

    /// Whether an arc's reduced cost is zero but for the rounding in the costs of its loop.
    pub fn is_tight(&self, tree: &Tree, arc: Arc) -> bool {
        let reduced = self.reduced_cost(tree, arc);
        let nodes = self.path(tree, arc).map(|(node, _)| node);
        let floor =
            self.precise[arc.tail as usize].floor.max(self.precise[arc.head as usize].floor);
        reduced <= tolerance(arc.cost) || (reduced <= floor && tree.explains(reduced, nodes))
    }
}
