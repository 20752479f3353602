//! The basis: a spanning tree in which each node knows only its parent.
//!
//! The tree is strongly feasible: an empty arc points towards the root, and a full one away. With the leaving
//! rule of `stepping_stone`, that rules out cycling.

use std::hint::select_unpredictable;

use super::tolerance;
use crate::flow::{Arc, Forest};
use crate::numeric::amounts::{Amount, UNLIMITED};
use crate::numeric::samples::ranked;
use crate::runtime::memory::refill;

/// Arrays over the nodes. Each entry describes the arc between a node and its parent.
#[derive(Clone, Default)]
pub(crate) struct Tree {
    /// The root is its own parent.
    pub parent: Vec<u32>,
    /// The node's potential minus its parent's: the arc's cost, negated if the arc points up.
    pub step: Vec<f64>,
    pub flow: Vec<Amount>,
    /// What the arc can carry. Empty in a network without limits.
    pub room: Vec<Amount>,
    /// With its tail, the arc's identity.
    pub slot: Vec<u32>,
    /// The arc points from the node to its parent.
    pub up: Vec<bool>,
    /// The arc is not in the network. It holds what the plan cannot yet place.
    pub artificial: Vec<bool>,
    /// Pivots keep these up to date, except for leaves and up to a constant; `refresh` does it all.
    pub potentials: Vec<f64>,
    /// As of the last `plant` or `refresh`: the nodes, each parent before its children.
    pub order: Vec<u32>,
    former_order: Vec<u32>,
    placed: Vec<bool>,
    /// While planting: how many forest arcs a node has left, and the exclusive or of their indices.
    incident: Vec<(u32, u32)>,
}

impl Tree {
    pub fn root(&self) -> usize {
        self.parent.len() - 1
    }

    #[inline]
    pub fn parent_of(&self, node: usize) -> usize {
        self.parent[node] as usize
    }

    /// The arc between a node and its parent.
    #[inline]
    pub fn arc(&self, node: usize) -> Arc {
        let (parent, step, slot) = (self.parent[node], self.step[node], self.slot[node]);
        let (up, down) = ((node as u32, parent, -step), (parent, node as u32, step));
        let (tail, head, cost) = select_unpredictable(self.up[node], up, down);
        Arc { tail, head, slot, cost }
    }

    pub fn forest(&self) -> Forest<'_> {
        Forest { parents: &self.parent, order: &self.order }
    }

    /// A node's potential between refreshes, when the entries of leaves are out of date.
    #[inline]
    pub fn potential(&self, node: usize) -> f64 {
        self.potentials[self.parent_of(node)] + self.step[node]
    }

    pub fn largest_potential(&self) -> f64 {
        self.potentials.iter().fold(0.0, |most, p| if p.abs() > most { p.abs() } else { most })
    }

    /// The same, but for a few that are far beyond all the others, as those of remote points are.
    pub fn usual_potential(&self) -> f64 {
        const SAMPLE: usize = 16;
        const FAR_BEYOND: f64 = 1024.0;
        let size = |k: usize| self.potentials[k * self.potentials.len() / SAMPLE].abs();
        let (largest, bound) = (self.largest_potential(), FAR_BEYOND * ranked::<SAMPLE>(12, size));
        if bound > 0.0 { largest.min(bound) } else { largest }
    }

    /// Which arc has the least reduced cost, if that is below `limit`.
    #[inline]
    pub fn most_negative(&self, arcs: &[Arc], mut limit: f64) -> Option<usize> {
        let nodes = self.parent.len();
        let (parent, step) = (&self.parent[..nodes], &self.step[..nodes]);
        let above = &self.potentials[..nodes];
        let potential = |node: u32| above[parent[node as usize] as usize] + step[node as usize];
        let mut best = usize::MAX;
        for (index, arc) in arcs.iter().enumerate() {
            let reduced = arc.cost + (potential(arc.tail) - potential(arc.head));
            best = select_unpredictable(reduced < limit, index, best);
            limit = if reduced < limit { reduced } else { limit };
        }
        (best < arcs.len()).then_some(best)
    }

    /// Whether the basis holds this arc of the network.
    #[inline(always)]
    pub fn holds(&self, arc: Arc) -> bool {
        let joins = |child: usize, parent: u32, up: bool| {
            self.parent[child] == parent
                && self.slot[child] == arc.slot
                && self.up[child] == up
                && !self.artificial[child]
        };
        joins(arc.tail as usize, arc.head, true) || joins(arc.head as usize, arc.tail, false)
    }

    /// The network's arcs in the basis.
    pub fn basis(&self) -> impl Iterator<Item = Arc> {
        (0..self.root()).filter(|&node| !self.artificial[node]).map(|node| self.arc(node))
    }

    #[inline]
    pub fn room_of(&self, node: usize) -> Amount {
        self.room.get(node).map_or(UNLIMITED, |&room| room)
    }

    pub fn is_feasible(&self) -> bool {
        self.artificial.iter().zip(&self.flow).all(|(&artificial, &flow)| !artificial || flow == 0)
    }

    /// Whether a gain or a loss on a loop through these nodes is only the rounding in the cost of
    /// one of its shipments. That makes a tie, and not a better or a worse plan.
    pub fn explains(&self, gain: f64, mut nodes: impl Iterator<Item = usize>) -> bool {
        nodes.any(|node| self.flow[node] > 0 && gain <= tolerance(self.step[node]))
    }

    /// Replace a node's empty arc with an artificial one.
    pub fn hang_from_root(&mut self, node: usize) {
        (self.parent[node], self.up[node], self.artificial[node]) =
            (self.root() as u32, true, true);
        self.room.get_mut(node).into_iter().for_each(|room| *room = UNLIMITED);
    }

    /// Make room for a tree without limits that will be written node by node. Only the root is set.
    #[inline]
    pub(super) fn resize(&mut self, nodes: usize) {
        let root = nodes - 1;
        self.parent.resize(nodes, root as u32);
        self.step.resize(nodes, 0.0);
        self.flow.resize(nodes, 0);
        self.slot.resize(nodes, 0);
        self.up.resize(nodes, true);
        self.artificial.resize(nodes, false);
        self.potentials.resize(nodes, 0.0);
        self.order.resize(nodes, 0);
        self.room.clear();
        (self.parent[root], self.order[0], self.artificial[root]) =
            (root as u32, root as u32, false);
        (self.step[root], self.potentials[root], self.flow[root]) = (0.0, 0.0, 0);
    }

    /// Build a tree from any arcs at all, with the flows that `balances` force on it.
    ///
    /// Arcs on cycles are dropped, and so is an arc whose flow would be negative or would break
    /// strong feasibility. What is cut loose hangs from the root by an artificial arc, at one of
    /// `anchors` if it holds one. Those arcs cost nothing until `price_artificial`.
    pub fn plant(&mut self, balances: &[Amount], forest: &[Arc], anchors: &[u32]) {
        self.grow(balances, forest, anchors, |up, surplus| up == (surplus >= 0));
    }

    /// Plant a basis as it is, with all its empty arcs, hung from `tops`.
    pub fn plant_whole(&mut self, balances: &[Amount], basis: &[Arc], tops: &[u32]) {
        self.grow(balances, basis, tops, |_, _| true);
    }

    /// `keeps(up, surplus)` says whether to keep an arc that leads up or down from such a subtree.
    #[inline]
    fn grow(
        &mut self,
        balances: &[Amount],
        forest: &[Arc],
        anchors: &[u32],
        keeps: fn(bool, Amount) -> bool,
    ) {
        let root = balances.len();
        refill(&mut self.parent, root + 1, root as u32);
        refill(&mut self.step, root + 1, 0.0);
        self.slot.resize(root + 1, 0);
        refill(&mut self.up, root + 1, true);
        refill(&mut self.artificial, root + 1, true);
        refill(&mut self.incident, root + 1, (0, 0));
        self.room.clear();
        self.flow.clear();
        self.flow.extend(balances.iter().chain(&[0]));
        self.order.clear();
        for (index, arc) in forest.iter().enumerate() {
            for end in [arc.tail, arc.head] {
                let (count, indices) = &mut self.incident[end as usize];
                (*count, *indices) = (*count + 1, *indices ^ index as u32);
            }
        }
        for &anchor in anchors.iter().chain(&[root as u32]) {
            self.incident[anchor as usize].0 += 2;
        }
        for first in 0..root {
            let mut leaf = first;
            while self.incident[leaf].0 == 1 {
                leaf = self.hang(leaf, forest, keeps);
            }
        }
        for node in 0..root {
            if self.incident[node].0 != u32::MAX {
                self.order.push(node as u32);
            }
            if self.artificial[node] {
                self.up[node] = self.flow[node] >= 0;
            }
            self.flow[node] = self.flow[node].abs();
        }
        (self.flow[root], self.artificial[root]) = (0, false);
        self.order.push(root as u32);
        self.order.reverse();
    }

    /// Take a leaf off the forest and hang it from its one neighbour, which is returned.
    #[inline]
    fn hang(&mut self, leaf: usize, forest: &[Arc], keeps: fn(bool, Amount) -> bool) -> usize {
        let index = self.incident[leaf].1;
        let arc = forest[index as usize];
        let (up, surplus) = (arc.tail as usize == leaf, self.flow[leaf]);
        let other = (arc.tail ^ arc.head) as usize ^ leaf;
        self.incident[leaf].0 = u32::MAX;
        self.incident[other] = (self.incident[other].0 - 1, self.incident[other].1 ^ index);
        self.order.push(leaf as u32);
        if keeps(up, surplus) {
            (self.parent[leaf], self.up[leaf], self.artificial[leaf]) = (other as u32, up, false);
            self.step[leaf] = arc.cost * [1.0, -1.0][usize::from(up)];
            self.slot[leaf] = arc.slot;
            self.flow[other] += surplus;
        }
        other
    }

    /// Price each artificial arc so that its node's potential is `penalty` beyond its hint.
    pub fn price_artificial(&mut self, hints: &[f64], penalty: f64) {
        for node in (0..self.root()).filter(|&node| self.artificial[node]) {
            let hint = hints.get(node).copied().filter(|hint| hint.abs() < 1e300).unwrap_or(0.0);
            self.step[node] = if self.up[node] { hint - penalty } else { hint + penalty };
        }
    }

    /// Recompute the potentials (the paper's U and V) from the tree.
    pub fn refresh(&mut self) {
        let nodes = self.parent.len();
        std::mem::swap(&mut self.order, &mut self.former_order);
        refill(&mut self.placed, nodes, false);
        self.order.resize(nodes, 0);
        self.potentials.resize(nodes, 0.0);
        let (parent, step) = (&self.parent[..nodes], &self.step[..nodes]);
        let (order, placed) = (&mut self.order[..nodes], &mut self.placed[..nodes]);
        let potentials = &mut self.potentials[..nodes];
        (order[0], placed[nodes - 1], potentials[nodes - 1]) = (nodes as u32 - 1, true, 0.0);
        let mut next = 1;
        // In the former order nearly every parent still comes first, so the branches predict well.
        for &node in &self.former_order {
            if placed[node as usize] {
                continue;
            }
            // Ancestors that are not yet placed wait at the free end of the order.
            let (mut top, mut waiting) = (node as usize, nodes);
            while !placed[parent[top] as usize] {
                waiting -= 1;
                order[waiting] = top as u32;
                top = parent[top] as usize;
            }
            loop {
                potentials[top] = potentials[parent[top] as usize] + step[top];
                (placed[top], order[next]) = (true, top as u32);
                next += 1;
                if waiting == nodes {
                    break;
                }
                top = order[waiting] as usize;
                waiting += 1;
            }
        }
    }
}
