//! The stepping-stone loop of an entering arc: find it, price it, and move flow round it.

use super::tolerance;
use super::tree::Tree;
use crate::flow::Arc;
use crate::numeric::amounts::Amount;
use crate::numeric::exact::exact_sum;

/// The loop that an arc closes with the tree, as the two paths from its ends up to their join.
///
/// Flow runs down the tail's path, along the arc, and up the head's path.
#[derive(Default)]
pub(crate) struct Loop {
    /// Round `k` of the climb: the node reached from each end, and the sum of the steps below it.
    nodes: Vec<[u32; 2]>,
    sums: Vec<[f64; 2]>,
    /// How many nodes of each path lie below the join.
    lengths: [usize; 2],
    /// `epoch + 2k + side` for a node that this climb reached in round `k`; less for any other.
    marks: Vec<u64>,
    epoch: u64,
}

/// The arc that runs empty first: how much it lets through, and where on the loop it is.
#[derive(Clone, Copy)]
pub(crate) struct Leaving {
    pub amount: Amount,
    pub side: usize,
    pub position: usize,
}

pub(super) const TAIL: usize = 0;
pub(super) const HEAD: usize = 1;

impl Loop {
    pub fn resize(&mut self, nodes: usize) {
        self.nodes.resize(nodes + 1, [0; 2]);
        self.sums.resize(nodes + 1, [0.0; 2]);
        self.marks.resize(nodes, 0);
        self.epoch += 2;
    }

    /// Climb from both ends in turn until one meets the other's trail. The two chains of loads do
    /// not wait for each other, as they would if depths had to be compared. Returns the rounds.
    #[inline]
    pub fn find(&mut self, tree: &Tree, arc: Arc) -> usize {
        let nodes = self.marks.len();
        let (parent, step, marks) =
            (&tree.parent[..nodes], &tree.step[..nodes], &mut self.marks[..]);
        let epoch = self.epoch;
        let (mut at, mut sum) = ([arc.tail, arc.head], [0.0; 2]);
        let mut rounds = 0;
        'climb: for (k, (trail, sums)) in self.nodes.iter_mut().zip(&mut self.sums).enumerate() {
            (*trail, *sums) = (at, sum);
            for side in [TAIL, HEAD] {
                let node = at[side] as usize;
                if marks[node] >= epoch {
                    let seen = (marks[node] - epoch) as usize;
                    if seen % 2 != side {
                        (self.lengths[side], self.lengths[1 - side]) = (k, seen / 2);
                        rounds = k + 1;
                        break 'climb;
                    }
                    // This side is waiting at the root.
                    continue;
                }
                marks[node] = epoch + (2 * k + side) as u64;
                sum[side] += step[node];
                at[side] = parent[node];
            }
        }
        self.epoch += 2 * rounds as u64;
        rounds
    }

    /// The longer of the two paths.
    #[inline]
    pub fn length(&self) -> usize {
        self.lengths[TAIL].max(self.lengths[HEAD])
    }

    /// The nodes below the join on one side, from the entering arc upwards.
    #[inline]
    pub fn path(&self, side: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.nodes[..self.lengths[side]].iter().map(move |pair| pair[side] as usize)
    }

    /// The nodes whose arcs to their parents make up the loop, from the arc's head round to its tail.
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.path(HEAD).chain(self.path(TAIL).rev())
    }

    /// The reduced cost of the arc, without rounding error.
    pub fn reduced_cost(&self, tree: &Tree, arc: Arc) -> f64 {
        let (tail, head) = (self.path(TAIL), self.path(HEAD));
        let steps = tail.map(|node| tree.step[node]).chain(head.map(|node| -tree.step[node]));
        exact_sum(steps.chain([arc.cost]))
    }

    /// Whether the loop lowers the cost, beyond doubt. So rounding cannot make the simplex cycle.
    #[inline]
    pub fn improves(&self, tree: &Tree, arc: Arc) -> bool {
        // Half the tolerance of the proof, so that whatever fails the proof can enter.
        let limit = -0.5 * tolerance(arc.cost);
        // Each addition was off by at most half an ulp of its result.
        let sums = &self.sums[..=self.length()];
        let size = sums.iter().fold([0.0; 2], |s, x| [s[0] + x[0].abs(), s[1] + x[1].abs()]);
        let (gain, doubt) =
            (self.gain(arc), 2.0 * f64::EPSILON * (size[0] + size[1] + arc.cost.abs()));
        (if (gain - limit).abs() > doubt { gain } else { self.reduced_cost(tree, arc) }) < limit
    }

    /// Whether the two paths join at this node.
    pub fn passes(&self, join: usize) -> bool {
        self.nodes[self.lengths[TAIL]][TAIL] as usize == join
    }

    /// The entering arc's end on one side.
    #[inline]
    pub fn end(&self, side: usize) -> usize {
        self.nodes[0][side] as usize
    }

    /// The node whose arc to its parent leaves.
    #[inline]
    pub fn leaving_node(&self, leaving: Leaving) -> usize {
        self.nodes[leaving.position][leaving.side] as usize
    }

    /// The arc's reduced cost, in plain floats.
    #[inline]
    pub fn gain(&self, arc: Arc) -> f64 {
        arc.cost + (self.sums[self.lengths[TAIL]][TAIL] - self.sums[self.lengths[HEAD]][HEAD])
    }

    /// Of the minus corners with the least flow, the last one met when going round from the join.
    /// That choice keeps the tree strongly feasible (Cunningham's rule).
    #[inline]
    pub fn find_leaving(&self, tree: &Tree) -> Option<Leaving> {
        let mut least = Leaving { amount: Amount::MAX, side: TAIL, position: 0 };
        for (position, node) in self.path(TAIL).enumerate() {
            if tree.up[node] && tree.flow[node] < least.amount {
                least = Leaving { amount: tree.flow[node], side: TAIL, position };
                // Arcs that point down always carry flow, so the head's side cannot tie with zero.
                if least.amount == 0 {
                    return Some(least);
                }
            }
        }
        for (position, node) in self.path(HEAD).enumerate() {
            if !tree.up[node] && tree.flow[node] <= least.amount {
                least = Leaving { amount: tree.flow[node], side: HEAD, position };
            }
        }
        (least.amount < Amount::MAX).then_some(least)
    }

    #[inline(always)]
    pub fn move_flow(&self, tree: &mut Tree, amount: Amount) {
        if amount == 0 {
            return;
        }
        for (side, changes) in [(TAIL, [amount, -amount]), (HEAD, [-amount, amount])] {
            for node in self.path(side) {
                tree.flow[node] += changes[usize::from(tree.up[node])];
            }
        }
    }

    /// Turn the path from the entering arc to the leaving one upside down.
    #[inline]
    pub fn swap(&self, tree: &mut Tree, arc: Arc, leaving: Leaving) {
        let Leaving { amount, side, position } = leaving;
        let mut up = side == TAIL;
        let (mut parent, mut step) = if up { (arc.head, -arc.cost) } else { (arc.tail, arc.cost) };
        let (mut flow, mut slot) = (amount, arc.slot);
        for node in self.path(side).take(position + 1) {
            tree.parent[node] = std::mem::replace(&mut parent, node as u32);
            step = -std::mem::replace(&mut tree.step[node], step);
            flow = std::mem::replace(&mut tree.flow[node], flow);
            slot = std::mem::replace(&mut tree.slot[node], slot);
            up = !std::mem::replace(&mut tree.up[node], up);
        }
        // An artificial arc ends at the root, so it can only be the last of the path.
        tree.artificial[self.leaving_node(leaving)] = false;
    }
}
