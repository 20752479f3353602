//! Keeping the potentials of a large tree current, in about the root of the time that the thread takes.
//!
//! A walk round the tree (Euler's tour) meets each subtree in one stretch, whichever node is taken
//! for the root. The walk is kept as a ring of *legs*, each a range of the walk as it was built, and
//! each with an offset for the potentials of all its nodes. A pivot cuts the ring in four places and
//! shifts whole legs. The legs grow many and short, so now and then the walk is built again.

use super::stepping_stone::{Leaving, Loop};
use super::tree::Tree;
use crate::flow::Arc;
use crate::runtime::memory::refill;

/// Building takes about as long, for each node, as so many steps from leg to leg.
const STEPS_PER_BUILD: usize = 4;
/// There is never more than a leg for so many nodes.
const NODES_PER_LEG: usize = 2;

/// A place on the walk. Stop `x` is the arrival at node `x`, and the others are only marks.
#[derive(Clone, Copy, Default)]
struct Stop {
    /// Without the offset of its leg.
    potential: f64,
    leg: u32,
    position: u32,
}

#[derive(Default)]
pub(super) struct Tour {
    stops: Vec<Stop>,
    /// The stop at each position.
    walk: Vec<u32>,
    /// For each node, the stop with which the stretch of its subtree starts, and the one after it.
    gates: Vec<[u32; 2]>,
    /// For each leg: its positions, its neighbours in the ring, and its offset.
    spans: Vec<[u32; 2]>,
    next: Vec<u32>,
    previous: Vec<u32>,
    offsets: Vec<f64>,
    /// The legs on either side of a cut, as far as they have been followed.
    sides: Vec<[u32; 2]>,
    /// Steps from leg to leg since the walk was built.
    steps: usize,
}

impl Tour {
    /// Walk round a refreshed tree, whose nodes start with these potentials.
    pub fn build(&mut self, tree: &Tree, potential: impl Fn(usize) -> f64) {
        let (nodes, root) = (tree.parent.len(), tree.root());
        let bits = (2 * nodes).isqrt().ilog2();
        // Until a node has its position, its gates hold the length of its stretch and then the
        // position at which its next child's starts.
        refill(&mut self.gates, nodes, [2, 0]);
        for &node in tree.order[1..].iter().rev() {
            self.gates[tree.parent[node as usize] as usize][0] += self.gates[node as usize][0];
        }
        self.stops.clear();
        self.stops.reserve_exact(2 * nodes + nodes / NODES_PER_LEG + 2);
        self.stops.resize(2 * nodes, Stop::default());
        self.walk.clear();
        self.walk.reserve_exact(self.stops.capacity());
        self.walk.resize(2 * nodes, 0);
        for node in tree.order.iter().map(|&node| node as usize) {
            let length = self.gates[node][0];
            let free = &mut self.gates[tree.parent_of(node)][1];
            let first = if node == root { 0 } else { std::mem::replace(free, *free + length) };
            self.gates[node][1] = first + 1;
            for (stop, position) in [(node, first), (nodes + node, first + length - 1)] {
                let potential = potential(node);
                self.stops[stop] = Stop { potential, leg: position >> bits, position };
                self.walk[position as usize] = stop as u32;
            }
        }
        let end = 2 * nodes as u32;
        self.gates.iter_mut().zip(0..).for_each(|(gates, node)| *gates = [node, end / 2 + node]);
        self.lay_legs(bits);
    }

    /// Make the legs few and long again, without the tree. The marks stay.
    pub fn straighten(&mut self) {
        let (root, bits) = (self.stops[self.gates.len() - 1], self.walk.len().isqrt().ilog2());
        let zero = root.potential + self.offsets[root.leg as usize];
        let (mut walk, mut leg) = (Vec::with_capacity(self.walk.capacity()), 0);
        for _ in 0..self.spans.len() {
            let ([start, end], offset) = (self.spans[leg], self.offsets[leg] - zero);
            for &stop in &self.walk[start as usize..end as usize] {
                let (own, position) = (&mut self.stops[stop as usize], walk.len() as u32);
                *own = Stop { potential: own.potential + offset, leg: position >> bits, position };
                walk.push(stop);
            }
            leg = self.next[leg] as usize;
        }
        self.walk = walk;
        self.lay_legs(bits);
    }

    /// Cut the walk into legs whose lengths have so many bits.
    fn lay_legs(&mut self, bits: u32) {
        let end = self.walk.len() as u32;
        let legs = end.div_ceil(1 << bits);
        self.spans.clear();
        self.spans.extend((0..legs).map(|leg| [leg << bits, end.min((leg + 1) << bits)]));
        self.next.clear();
        self.next.extend((1..legs).chain([0]));
        self.previous.clear();
        self.previous.extend([legs - 1].into_iter().chain(0..legs - 1));
        refill(&mut self.offsets, legs as usize, 0.0);
        self.steps = 0;
    }

    /// Whether building again would save more than it takes, or keep the memory bounded.
    pub fn is_worn(&self) -> bool {
        let nodes = self.gates.len();
        self.steps > STEPS_PER_BUILD * nodes || NODES_PER_LEG * self.spans.len() > nodes
    }

    #[inline(always)]
    pub fn reduced(&self, arc: Arc) -> f64 {
        let potential = |node: u32| {
            let stop = &self.stops[node as usize];
            stop.potential + self.offsets[stop.leg as usize]
        };
        arc.cost + (potential(arc.tail) - potential(arc.head))
    }

    pub fn gates(&self, node: usize) -> [u32; 2] {
        self.gates[node]
    }

    /// Follow a pivot. `shift` is what the potentials below the leaving arc gain on the others.
    pub fn pivot(&mut self, cycle: &Loop, leaving: Leaving, shift: f64) {
        let ends = [cycle.end(leaving.side), cycle.end(1 - leaving.side)];
        let mut gates = self.regraft(self.gates[cycle.leaving_node(leaving)], ends, shift);
        // Each arc of the stem passes to the node above it, whose subtree lies on its other side.
        for node in cycle.path(leaving.side).take(leaving.position + 1) {
            let [first, after] = std::mem::replace(&mut self.gates[node], gates);
            gates = [after, first];
        }
    }

    /// Shift the subtree between two gates, and hang it by `child` from `parent`. Returns its new gates.
    #[inline]
    pub fn regraft(
        &mut self,
        gates: [u32; 2],
        [child, parent]: [usize; 2],
        shift: f64,
    ) -> [u32; 2] {
        let gates = gates.map(|stop| stop as usize);
        gates.into_iter().for_each(|stop| self.split(stop, 0));
        [child, parent].into_iter().for_each(|node| self.split(node, 1));
        let [below, above] = gates.map(|stop| self.stops[stop].leg);
        self.shift(below, above, shift);
        let [last_above, last_below] = [below, above].map(|leg| self.previous[leg as usize]);
        self.join(last_below, below);
        self.join(last_above, above);
        let [child, parent] = [child, parent].map(|node| self.stops[node].leg);
        let [after_child, after_parent] = [child, parent].map(|leg| self.next[leg as usize]);
        [self.mark(parent, after_child), self.mark(child, after_parent)]
    }

    /// Make a leg start at a stop, or so many positions after it. The shorter part is the new leg.
    #[inline]
    fn split(&mut self, stop: usize, beyond: u32) {
        let Stop { leg, position, .. } = self.stops[stop];
        let ([start, end], middle) = (self.spans[leg as usize], position + beyond);
        if middle == start || middle == end {
            return;
        }
        let (kept, span, before, after) = if middle - start < end - middle {
            ([middle, end], [start, middle], self.previous[leg as usize], leg)
        } else {
            ([start, middle], [middle, end], leg, self.next[leg as usize])
        };
        self.spans[leg as usize] = kept;
        let new = self.add_leg(span, self.offsets[leg as usize], before, after);
        for &stop in &self.walk[span[0] as usize..span[1] as usize] {
            self.stops[stop as usize].leg = new;
        }
    }

    /// A new stop, as a leg of its own between two others.
    fn mark(&mut self, before: u32, after: u32) -> u32 {
        // The walk has a position for each stop, so this one's is its own number.
        let position = self.stops.len() as u32;
        let leg = self.add_leg([position, position + 1], 0.0, before, after);
        self.stops.push(Stop { potential: 0.0, leg, position });
        self.walk.push(position);
        position
    }

    #[inline]
    fn add_leg(&mut self, span: [u32; 2], offset: f64, before: u32, after: u32) -> u32 {
        let leg = self.spans.len() as u32;
        self.spans.push(span);
        self.offsets.push(offset);
        self.next.push(after);
        self.previous.push(before);
        (self.next[before as usize], self.previous[after as usize]) = (leg, leg);
        leg
    }

    /// Follow both sides of a cut at once, and shift the one that ends first.
    #[inline]
    fn shift(&mut self, below: u32, above: u32, shift: f64) {
        self.sides.resize(self.sides.len().max(self.next.len()), [0; 2]);
        let (mut at, mut count) = ([below, above], 0);
        for legs in &mut self.sides {
            *legs = at;
            at = at.map(|leg| self.next[leg as usize]);
            count += 1;
            if at[0] == above || at[1] == below {
                break;
            }
        }
        let (side, shift) = if at[0] == above { (0, shift) } else { (1, -shift) };
        self.sides[..count].iter().for_each(|legs| self.offsets[legs[side] as usize] += shift);
        self.steps += count;
    }

    #[inline]
    fn join(&mut self, first: u32, second: u32) {
        (self.next[first as usize], self.previous[second as usize]) = (second, first);
    }
}

#[cfg(test)]
mod tests {
    use crate::flow::Arc;
    use crate::flow::simplex::{Keeper, Simplex};

    #[test]
    fn it_keeps_the_potentials_that_the_tree_has() {
        let (mut random, nodes) = (fastrand::Rng::with_seed(2), 300);
        let mut simplex = Simplex::default();
        simplex.tree.plant(&Vec::from_iter((0..nodes).map(|_| random.i128(-9..9))), &[], &[]);
        simplex.prepare();
        simplex.tour.build(&simplex.tree, |node| simplex.tree.potentials[node]);
        simplex.keeper = Keeper::Tour;
        for _ in 0..3000 {
            let [tail, head] = [(); 2].map(|()| random.usize(..nodes));
            let arc = Arc::route(tail, head, 0, f64::from(random.u8(..)));
            simplex.cycle.find(&simplex.tree, arc);
            let Some(leaving) = simplex.cycle.find_leaving(&simplex.tree) else { continue };
            simplex.pivot(arc, leaving);
            simplex.tree.refresh();
            for probe in (0..nodes).map(|node| Arc::route(node, nodes, 0, 0.0)) {
                assert_eq!(simplex.tour.reduced(probe), probe.reduced(&simplex.tree.potentials));
            }
            if simplex.tour.is_worn() {
                simplex.tour.build(&simplex.tree, |node| simplex.tree.potentials[node]);
            }
        }
        assert!(simplex.pivots > 2000);
    }
}
