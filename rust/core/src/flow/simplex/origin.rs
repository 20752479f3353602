//! Counting the potentials from among themselves.
//!
//! Without links, only the artificial arcs tie the potentials to the root. If they are counted from
//! a high price, or from a remote point, their differences are lost in rounding. Once the plan is
//! feasible, the tree can as well hang from a node in their midst, at no price.

use super::{Goal, Network, Simplex, Task};
use crate::flow::Arc;

const SAMPLE: usize = 15;
/// Potentials are adrift if they lie so many times as far from zero as from each other.
const ADRIFT: f64 = 1048576.0;
/// How often a run may move the origin. Pivots that move no goods could move it back.
const MOST_MOVES: u32 = 8;

fn sample(net: &Network) -> [usize; SAMPLE] {
    std::array::from_fn(|k| k * net.root() / SAMPLE)
}

impl Simplex {
    /// Whether the origin of a refreshed tree should be moved, and may be.
    pub(super) fn is_adrift(&self, (net, goal): Task) -> bool {
        let is_free = net.links.is_empty() && !net.is_limited() && self.moves < MOST_MOVES;
        if !is_free || net.root() < SAMPLE || !matches!(goal, Goal::Optimal | Goal::Rough) {
            return false;
        }
        let mut values = sample(net).map(|node| self.tree.potentials[node]);
        values.sort_unstable_by(f64::total_cmp);
        let [low, middle, high] = [1, 2, 3].map(|quarter| values[quarter * SAMPLE / 4]);
        middle.abs() > ADRIFT * (high - low) && self.tree.is_feasible()
    }

    /// Hang the tree from a node with about the median potential, which becomes zero.
    pub(super) fn move_origin(&mut self, net: &Network) {
        let (Self { tree, proof, pool, hints, .. }, mut nodes) = (&mut *self, sample(net));
        proof.update(tree);
        nodes.sort_unstable_by(|&a, &b| proof.order(a, b));
        let (top, basis): (_, Vec<Arc>) = (nodes[SAMPLE / 2], tree.basis().collect());
        hints.clear();
        hints.extend((0..net.root()).map(|node| proof.difference(node, top)).chain([0.0]));
        // An empty arc that now points down is cut, and what hung from it stays where it was.
        tree.plant(net.balances, &basis, &[top as u32]);
        tree.price_artificial(hints, 0.0);
        pool.extend(basis.into_iter().filter(|&arc| !tree.holds(arc)));
        self.moves += 1;
        self.refresh();
    }
}
