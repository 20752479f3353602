//! Optimal potentials that follow a net demand as it rises: a parametric dual simplex.
//!
//! A bound takes hundreds of solves, each a pivot or two from the last, on arcs between any two
//! lines. A warm start of the main simplex takes longer than those pivots, and would round.
//!
//! Every node asks for a little more than it is told to, so little that all of it together is less
//! than a unit. No two arcs of a path then run empty at once, which rules out cycling, and of all
//! optimal potentials the tree holds the greatest.

const NONE: u32 = u32::MAX;
/// Above any difference of potentials, and small enough to be added to itself.
pub(super) const FAR: i64 = 1 << 61;
/// The work of a pivot for each node that moves, besides a step for each of its arcs.
const WORK_PER_NODE: usize = 12;

/// A unit of flow is 2 to this power of those little amounts.
pub(super) fn fine_bits(lines: usize) -> u32 {
    (lines + 1).ilog2() + 1
}

/// For each node, the tails and costs of the arcs into it. Each says p[node] − p[tail] ≤ cost.
pub(super) type Arcs = [Vec<(u32, i64)>];

#[derive(Clone, Copy)]
struct Place {
    /// What comes down from the parent, or if negative, goes up to it.
    inflow: i64,
    parent: u32,
    first_child: u32,
    previous: u32,
    next: u32,
}

#[derive(Default)]
pub(super) struct Tree {
    pub potentials: Vec<i64>,
    pub work: usize,
    places: Vec<Place>,
    root: u32,
    fine_bits: u32,
    subtree: Vec<u32>,
}

impl Tree {
    /// Solve for some net demands. `least` are the least potentials that the arcs allow, with the
    /// root's at 0. The root takes or gives the balance, and need have no demand listed.
    pub fn solve(&mut self, demands: &[i64], (least, root): (&[i64], usize), arcs: &Arcs) {
        let alone =
            Place { inflow: 0, parent: NONE, first_child: NONE, previous: NONE, next: NONE };
        (self.root, self.fine_bits) = (root as u32, fine_bits(demands.len()));
        least.clone_into(&mut self.potentials);
        self.places.clear();
        self.places.resize(least.len(), alone);
        // The least potentials are optimal while every node is a source.
        let others = || demands.iter().enumerate().filter(|&(node, _)| node != root);
        for (node, &demand) in others() {
            self.hang(node as u32, root as u32, (demand.min(-1) << self.fine_bits) + 1);
        }
        for (node, &demand) in others().filter(|&(_, &demand)| demand >= 0) {
            self.raise(node, demand + 1, arcs);
        }
    }

    pub fn copy(&mut self, other: &Self) {
        self.potentials.clone_from(&other.potentials);
        self.places.clone_from(&other.places);
        (self.root, self.fine_bits) = (other.root, other.fine_bits);
    }

    /// Let another node take or give the balance, and the old root have a net demand of its own.
    pub fn move_root(&mut self, new: usize, demands: &[i64], arcs: &Arcs) {
        let old = std::mem::replace(&mut self.root, new as u32);
        self.turn_over(self.root, old, NONE);
        let total = (demands.iter().sum::<i64>() << self.fine_bits) + demands.len() as i64;
        self.push(old, total, arcs);
        let zero = self.potentials[new];
        self.potentials.iter_mut().for_each(|potential| *potential -= zero);
    }

    /// Raise a node's net demand. Returns what the optimum gains for each unit, rounded up.
    pub fn raise(&mut self, node: usize, amount: i64, arcs: &Arcs) -> i64 {
        let before = self.potentials[node];
        match self.push(node as u32, amount << self.fine_bits, arcs) {
            0 => before,
            extra => before + extra.div_ceil(amount as u128) as i64,
        }
    }

    /// Send a fine amount from the root. Returns what it costs beyond the node's present potential.
    fn push(&mut self, node: u32, mut left: i64, arcs: &Arcs) -> u128 {
        let mut extra = 0;
        loop {
            let (mut step, mut emptied, mut at) = (left, NONE, node);
            while at != self.root {
                let Place { inflow, parent, .. } = self.places[at as usize];
                // As an unsigned number, a flow that goes down is beyond any step.
                if (-inflow - 1).cast_unsigned() < step.cast_unsigned() {
                    (step, emptied) = (-inflow, at);
                }
                at = parent;
            }
            at = node;
            while at != self.root {
                let place = &mut self.places[at as usize];
                (place.inflow, at) = (place.inflow + step, place.parent);
                self.work += 6;
            }
            if emptied == NONE {
                return extra;
            }
            left -= step;
            extra += self.pivot(emptied, arcs) as u128 * (left >> self.fine_bits) as u128;
        }
    }

    /// Lift the subtree below an empty arc until an arc into it is tight. Returns by how much.
    fn pivot(&mut self, top: u32, arcs: &Arcs) -> i64 {
        let Self { potentials, places, subtree, work, .. } = self;
        subtree.clear();
        subtree.push(top);
        let mut done = 0;
        while let Some(&node) = subtree.get(done) {
            // This hides the arcs within the subtree.
            potentials[node as usize] += FAR;
            let mut child = places[node as usize].first_child;
            while child != NONE {
                subtree.push(child);
                child = places[child as usize].next;
            }
            done += 1;
        }
        let reach = |&(tail, cost): &(u32, i64)| potentials[tail as usize] + cost;
        let (mut rise, mut head) = (i64::MAX, top);
        for &node in &*subtree {
            let entering = &arcs[node as usize];
            let slack = least_reach(entering, potentials) - potentials[node as usize];
            (rise, head) = if slack < rise { (slack, node) } else { (rise, head) };
            *work += WORK_PER_NODE + entering.len();
        }
        let level = potentials[head as usize] + rise;
        let tight = arcs[head as usize].iter().find(|arc| reach(arc) == level);
        let &(tail, _) = tight.expect("the root reaches every node");
        subtree.iter().for_each(|&node| potentials[node as usize] += rise);
        self.turn_over(head, top, tail);
        rise + FAR
    }

    /// Hang `node` from a new parent, and reverse the path from it up to `top`.
    fn turn_over(&mut self, mut node: u32, top: u32, mut parent: u32) {
        let mut inflow = 0;
        loop {
            let old = self.places[node as usize];
            if old.previous != NONE {
                self.places[old.previous as usize].next = old.next;
            } else if old.parent != NONE {
                self.places[old.parent as usize].first_child = old.next;
            }
            if old.next != NONE {
                self.places[old.next as usize].previous = old.previous;
            }
            self.hang(node, parent, inflow);
            if node == top {
                return;
            }
            (node, parent, inflow) = (old.parent, node, -old.inflow);
        }
    }

    fn hang(&mut self, node: u32, parent: u32, inflow: i64) {
        let above = self.places.get_mut(parent as usize);
        let next = above.map_or(NONE, |above| std::mem::replace(&mut above.first_child, node));
        if next != NONE {
            self.places[next as usize].previous = node;
        }
        let place = &mut self.places[node as usize];
        *place = Place { inflow, parent, previous: NONE, next, ..*place };
    }
}

/// The most that some arcs allow their head's potential to be.
#[inline(always)]
fn least_reach(arcs: &[(u32, i64)], potentials: &[i64]) -> i64 {
    // A loop, since `fold` is not inlined here.
    let mut least = i64::MAX;
    for &(tail, cost) in arcs {
        least = least.min(potentials[tail as usize] + cost);
    }
    least
}
