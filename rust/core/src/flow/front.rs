//! What the searches of a graph keep track of.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// How far a depth-first search for a cycle has got with a node. An open one is on its path.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Visit {
    New,
    Open,
    Done,
}

/// The nodes that a search for shortest paths (Dijkstra's) has reached.
#[derive(Default)]
pub(crate) struct Front {
    /// Those that are no farther than the last one passed, which need no sorting.
    level: VecDeque<u32>,
    /// The others, each below the bits of its distance, which is not negative.
    queue: BinaryHeap<Reverse<u128>>,
    /// All that have a distance, and those that were passed, with theirs.
    pub reached: Vec<u32>,
    pub passed: Vec<(u32, f64)>,
}

impl Front {
    /// Queue a node, while passing one at the distance `level`. It may be queued already.
    #[inline]
    pub fn push(&mut self, node: u32, distance: f64, level: f64) {
        if distance == level {
            self.level.push_back(node);
        } else {
            self.queue.push(Reverse(u128::from(distance.to_bits()) << 32 | u128::from(node)));
        }
    }

    /// The nearest node. It may have been passed already.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let node = self.level.pop_front().or_else(|| self.queue.pop().map(|x| x.0 as u32));
        node.map(|node| node as usize)
    }

    /// Whether all that are queued lie farther than the last one passed.
    pub fn is_level_done(&self) -> bool {
        self.level.is_empty()
    }

    pub fn count_queued(&self) -> usize {
        self.queue.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.level.clear();
        self.queue.clear();
        self.reached.clear();
        self.passed.clear();
    }
}
