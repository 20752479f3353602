//! What capacities change: an arc may enter from full, and leave because it fills up.
//!
//! A network without limits never comes here, and its tree keeps no rooms.

use super::Simplex;
use super::stepping_stone::{HEAD, Leaving, TAIL};
use crate::Result;
use crate::flow::{Arc, Network};
use crate::numeric::amounts::{Amount, UNLIMITED};

/// As the side of a `Leaving`: the entering arc itself reaches its other limit first.
const ITSELF: usize = 2;

impl Simplex {
    /// Plant as much of a forest as fits, with the arcs of `full` at their capacity.
    ///
    /// An arc that would carry too much is filled and cut. Like all that is cut loose, the rest then
    /// hangs from the root by an artificial arc.
    pub fn plant(&mut self, net: &Network, forest: &[Arc], full: &[Arc]) -> Result<()> {
        self.plant_from(net, (forest, &[]), full)
    }

    /// As `plant`, with some parts of the forest hung from `tops`.
    pub fn plant_from(
        &mut self,
        net: &Network,
        (forest, tops): (&[Arc], &[u32]),
        full: &[Arc],
    ) -> Result<()> {
        if !net.is_limited() {
            self.tree.plant(net.balances, forest, tops);
            return Ok(());
        }
        let mut surpluses = self.plant_whole(net, (forest, tops), full)?;
        surpluses.push(0);
        let tree = &mut self.tree;
        for k in (1..tree.order.len()).rev() {
            let node = tree.order[k] as usize;
            if !tree.artificial[node] {
                let (arc, room, sign) =
                    (tree.arc(node), tree.room[node], if tree.up[node] { 1 } else { -1 });
                let wanted = sign * surpluses[node];
                tree.flow[node] = wanted.clamp(0, room);
                surpluses[tree.parent_of(node)] += sign * tree.flow[node];
                if wanted == tree.flow[node] && wanted != if tree.up[node] { room } else { 0 } {
                    continue;
                }
                self.full.set(net, arc, tree.flow[node] > 0);
                self.pool.push(if tree.flow[node] > 0 { arc.reversed() } else { arc });
                surpluses[node] -= sign * tree.flow[node];
                tree.hang_from_root(node);
            }
            (tree.up[node], tree.flow[node]) = (surpluses[node] >= 0, surpluses[node].abs());
        }
        Ok(())
    }

    /// Plant a forest as it is, hung from `tops`. Returns the balances that the full arcs leave.
    pub fn plant_whole(
        &mut self,
        net: &Network,
        (forest, tops): (&[Arc], &[u32]),
        full: &[Arc],
    ) -> Result<Vec<Amount>> {
        self.full.reset(net)?;
        let mut balances = [net.balances, &[0]].concat();
        for &arc in full {
            self.full.set(net, arc, (1..UNLIMITED).contains(&net.room(arc)));
        }
        forest.iter().for_each(|&arc| self.full.set(net, arc, false));
        let mut left = UNLIMITED / 2;
        for arc in self.full.arcs(*net).collect::<Vec<_>>() {
            let ((tail, head), room) = (arc.ends(), net.room(arc));
            // Capacities that have been lifted out of reach since a warm start's time must not overflow.
            if room > left {
                self.full.set(net, arc, false);
                continue;
            }
            left -= room;
            balances[tail] -= room;
            balances[head] += room;
        }
        balances.pop();
        let tree = &mut self.tree;
        tree.plant_whole(&balances, forest, tops);
        if net.is_limited() {
            let room = |x| {
                if x == net.root() || tree.artificial[x] {
                    UNLIMITED
                } else {
                    net.room(tree.arc(x))
                }
            };
            tree.room = (0..=net.root()).map(room).collect();
        }
        Ok(balances)
    }

    /// Whether an arc of the pool still stands at the limit from which it offers to move.
    #[inline]
    pub(super) fn can_move(&self, net: &Network, arc: Arc) -> bool {
        if arc.is_backward() {
            self.full.has(net, arc.reversed())
        } else {
            self.full.can_rise(net, arc)
        }
    }

    /// Of the arcs that let least through, the last one met when going round the loop from the join.
    /// `room` is that of the entering arc.
    #[inline]
    pub(super) fn find_blocking(&self, room: Amount) -> Option<Leaving> {
        let tree = &self.tree;
        let (mut least, mut is_real) =
            (Leaving { amount: Amount::MAX, side: ITSELF, position: 0 }, false);
        for (position, node) in self.cycle.path(TAIL).enumerate() {
            let amount =
                if tree.up[node] { tree.flow[node] } else { tree.room[node] - tree.flow[node] };
            if amount < least.amount {
                least = Leaving { amount, side: TAIL, position };
                is_real = tree.up[node] || tree.room[node] < UNLIMITED;
                // Some flow can always go up the head's side, so nothing there ties with zero.
                if amount == 0 {
                    return is_real.then_some(least);
                }
            }
        }
        if room <= least.amount {
            (least, is_real) =
                (Leaving { amount: room, side: ITSELF, position: 0 }, room < UNLIMITED);
        }
        for (position, node) in self.cycle.path(HEAD).enumerate() {
            let amount =
                if tree.up[node] { tree.room[node] - tree.flow[node] } else { tree.flow[node] };
            if amount <= least.amount {
                least = Leaving { amount, side: HEAD, position };
                is_real = !tree.up[node] || tree.room[node] < UNLIMITED;
            }
        }
        is_real.then_some(least)
    }

    /// Carry out the pivot whose loop was found last. Returns the arc that is outside the basis
    /// afterwards, in the direction in which it could move again.
    #[inline]
    pub(super) fn pivot_within_limits(&mut self, net: &Network, arc: Arc, leaving: Leaving) -> Arc {
        let (entering, room) = (arc.forward(), net.room(arc.forward()));
        if leaving.side == ITSELF {
            self.cycle.move_flow(&mut self.tree, room);
            self.full.set(net, entering, !arc.is_backward());
            self.pivots += 1;
            return arc.reversed();
        }
        let node = self.cycle.leaving_node(leaving);
        let (left, fills) = (self.tree.arc(node), self.tree.up[node] == (leaving.side == HEAD));
        let was_artificial = self.tree.artificial[node];
        self.pivot(arc, leaving);
        let (tree, mut passed) = (&mut self.tree, room);
        for node in self.cycle.path(leaving.side).take(leaving.position + 1) {
            passed = std::mem::replace(&mut tree.room[node], passed);
        }
        if arc.is_backward() {
            // The tree holds each arc as the network has it.
            let below = self.cycle.end(leaving.side);
            (tree.up[below], tree.slot[below]) = (!tree.up[below], entering.slot);
            tree.flow[below] = room - leaving.amount;
            self.full.set(net, entering, false);
        }
        if was_artificial {
            return Arc::NOTHING;
        }
        self.full.set(net, left, fills);
        if fills { left.reversed() } else { left }
    }
}
