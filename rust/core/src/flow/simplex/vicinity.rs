//! Looking for the next entering arc near the last pivot.
//!
//! In a long network often only a few arcs gain at any time, at the edge of what the pivots have
//! reached. Going round the pool for each would take quadratic time, and the pool may not even have it.

use super::{Arc, Network};
use crate::numeric::buckets::Buckets;
use crate::runtime::memory::filled;

/// A search through all the arcs of a network, breadth first, that can be taken up again.
pub(super) struct Vicinity {
    /// The arcs at each node, whichever way they point.
    lists: Buckets,
    arcs: Vec<Arc>,
    /// The nodes that the search has reached, of which it has passed so many.
    reached: Vec<u32>,
    passed: usize,
    is_reached: Vec<bool>,
}

impl Vicinity {
    /// `None` if there is no memory for it.
    pub fn of(net: &Network) -> Option<Self> {
        let (mut lists, nodes) = (Buckets::default(), net.root() + 1);
        let count = lists.reset(nodes, net.arcs().flat_map(|arc| <[usize; 2]>::from(arc.ends())));
        let (mut arcs, mut is_reached) = (filled(count, Arc::NOTHING).ok()?, vec![false; nodes]);
        for arc in net.arcs() {
            [arc.tail, arc.head].into_iter().for_each(|end| arcs[lists.place(end as usize)] = arc);
        }
        // The root is near everything.
        is_reached[net.root()] = true;
        Some(Self { lists, arcs, reached: Vec::new(), passed: 0, is_reached })
    }

    /// Start again, from the ends of some arcs.
    pub fn restart(&mut self, arcs: [Arc; 2]) {
        self.reached.drain(..).for_each(|node| self.is_reached[node as usize] = false);
        self.passed = 0;
        arcs.into_iter().filter(|&arc| arc != Arc::NOTHING).for_each(|arc| self.reach(arc));
    }

    #[inline]
    fn reach(&mut self, arc: Arc) {
        for end in [arc.tail, arc.head] {
            if !std::mem::replace(&mut self.is_reached[end as usize], true) {
                self.reached.push(end);
            }
        }
    }

    /// Visit about so many more arcs, a node's at a time.
    #[inline]
    pub fn go_on(&mut self, mut count: usize, mut visit: impl FnMut(Arc)) {
        while count > 0
            && let Some(&node) = self.reached.get(self.passed)
        {
            let span = self.lists.span(node as usize);
            (count, self.passed) = (count.saturating_sub(span.len()), self.passed + 1);
            for place in span {
                self.reach(self.arcs[place]);
                visit(self.arcs[place]);
            }
        }
    }
}
