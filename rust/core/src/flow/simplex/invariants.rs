//! What must hold of the tree and the thread between pivots. Only debug builds check it.

use super::{Keeper, Network, Simplex, Thread, Tree};
use crate::numeric::amounts::Amount;
use crate::runtime::memory::refill;

/// The buffers of the checks, so that a debug build too allocates nothing once it is warm.
#[derive(Default)]
pub(super) struct Audit {
    /// What each node sent, less what it got, when the run began. No pivot changes that.
    expected: Vec<Amount>,
    balances: Vec<Amount>,
    sizes: Vec<u32>,
    children: Vec<u32>,
    stack: Vec<usize>,
}

impl Simplex {
    /// In a debug build, note what the checks of this run will compare with.
    #[inline]
    pub(super) fn begin_audit(&mut self, net: &Network) {
        if cfg!(debug_assertions) {
            self.count_balances(net);
            self.audit.expected.clone_from(&self.audit.balances);
        }
    }

    /// Panic, in a debug build, if the pivots so far have broken anything.
    #[inline]
    pub(super) fn check_invariants(&mut self, net: &Network) {
        if cfg!(debug_assertions) {
            self.tree.count_subtrees(&mut self.audit);
            self.tree.check_arcs();
            self.count_balances(net);
            assert!(self.audit.balances == self.audit.expected, "flow was made or lost");
            if self.keeper == Keeper::Thread {
                self.thread.check(&self.tree, &mut self.audit);
            }
            let is_full = |arc| self.full.has(net, arc);
            assert!(!self.tree.basis().any(is_full), "a basic arc is marked as full");
        }
    }

    fn count_balances(&mut self, net: &Network) {
        let balances = &mut self.audit.balances;
        refill(balances, net.root() + 1, 0);
        let basic = (0..net.root()).map(|node| (self.tree.arc(node), self.tree.flow[node]));
        for (arc, amount) in basic.chain(self.full.arcs(*net).map(|arc| (arc, net.room(arc)))) {
            let (tail, head) = arc.ends();
            balances[tail] = balances[tail].wrapping_add(amount);
            balances[head] = balances[head].wrapping_sub(amount);
        }
    }
}

impl Tree {
    /// The nodes in each subtree, counted from the parents alone.
    fn count_subtrees(&self, Audit { sizes, children, stack: leaves, .. }: &mut Audit) {
        let root = self.root();
        refill(sizes, root + 1, 1);
        refill(children, root + 1, 0);
        (0..root).for_each(|node| children[self.parent_of(node)] += 1);
        leaves.extend((0..root).filter(|&node| children[node] == 0));
        while let Some(leaf) = leaves.pop() {
            let parent = self.parent_of(leaf);
            sizes[parent] += sizes[leaf];
            children[parent] -= 1;
            leaves.extend((children[parent] == 0 && parent != root).then_some(parent));
        }
        assert_eq!(sizes[root] as usize, root + 1, "the tree does not span the nodes");
    }

    fn check_arcs(&self) {
        for node in 0..self.root() {
            let (flow, room) = (self.flow[node], self.room_of(node));
            assert!((0..=room).contains(&flow), "the flow at node {node} is out of bounds");
            assert!(!self.up[node] || flow < room, "a full arc points up from {node}");
            assert!(self.up[node] || self.flow[node] > 0, "an empty arc points down to {node}");
            let hangs_from_root = self.parent_of(node) == self.root();
            assert!(hangs_from_root || !self.artificial[node], "a stray artificial arc at {node}");
        }
    }
}

impl Thread {
    /// The ring lists the root and the nodes with children, once each and in preorder.
    fn check(&self, tree: &Tree, Audit { sizes, stack: open, .. }: &mut Audit) {
        assert_eq!(&self.size, sizes, "the thread's sizes are wrong");
        let root = tree.root();
        open.push(root);
        let (mut at, mut count) = (root, 1);
        loop {
            let next = self.next[at] as usize;
            assert_eq!(self.previous[next] as usize, at, "the ring is broken after {at}");
            while let Some(ended) =
                open.pop_if(|&mut top| next == root || top != tree.parent_of(next))
            {
                assert_eq!(self.last[ended] as usize, at, "the subtree of {ended} ends elsewhere");
            }
            if next == root {
                break;
            }
            assert!(!open.is_empty() && sizes[next] > 1, "{next} is out of place in the ring");
            open.push(next);
            (at, count) = (next, count + 1);
        }
        assert_eq!(count, sizes.iter().filter(|&&size| size > 1).count(), "the ring lacks a node");
    }
}
