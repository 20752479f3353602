//! Pivoting on a tree whose loops are too long to walk.
//!
//! For a *spell* of pivots the flows are held in splay trees, and the tree's arrays stand still. The
//! leaving rule is the same, and so the tree stays strongly feasible. But no loop is summed, so a gain
//! is taken on the word of the tour. That is why spells are bounded in length and in number.

use super::splay::Splay;
use super::stepping_stone::{HEAD, TAIL};
use super::tour::Tour;
use super::tree::Tree;
use super::{Arc, Network, Simplex};
use crate::numeric::amounts::UNLIMITED;
use crate::runtime::memory::Room;

/// The memory that a spell takes.
const BYTES_PER_NODE: usize = 256;

#[derive(Clone, Copy)]
struct Member {
    arc: Arc,
    is_artificial: bool,
    /// The tour's gates to the side of its tail, and to that of its head.
    gates: [u32; 2],
}

pub(super) struct Spell {
    splay: Splay,
    /// The arcs of the tree, by their numbers in `splay`.
    members: Vec<Member>,
    /// Each pivot adds to the tour, which must be built again after so many more.
    pivots_left: usize,
}

/// From the order of an arc's ends to that of its lower and upper node, or back.
fn oriented<T>([first, second]: [T; 2], is_up: bool) -> [T; 2] {
    if is_up { [first, second] } else { [second, first] }
}

impl Spell {
    /// `None` if there is no memory for one.
    pub fn begin(tree: &Tree, tour: &Tour) -> Option<Self> {
        let _room = Room::new(BYTES_PER_NODE * tree.root()).ok()?;
        let member = |node| Member {
            arc: tree.arc(node),
            is_artificial: tree.artificial[node],
            gates: oriented(tour.gates(node), tree.up[node]),
        };
        let members = (0..tree.root()).map(member).collect();
        Some(Self { splay: Splay::of(tree), members, pivots_left: tree.root() })
    }

    /// Bring the tree's arrays up to date, but for what `refresh` does.
    pub fn end(mut self, tree: &mut Tree) {
        for (number, Member { arc, is_artificial, .. }) in self.members.into_iter().enumerate() {
            let knot = self.splay.arc(number);
            let [node, parent] = oriented([arc.tail, arc.head], knot.is_up);
            let (node, [flow, free]) = (node as usize, oriented(knot.rooms, knot.is_up));
            (tree.parent[node], tree.up[node], tree.flow[node]) = (parent, knot.is_up, flow);
            (tree.slot[node], tree.artificial[node]) = (arc.slot, is_artificial);
            tree.step[node] = if knot.is_up { -arc.cost } else { arc.cost };
            tree.room.get_mut(node).into_iter().for_each(|room| *room = flow + free);
        }
    }
}

impl Simplex {
    /// As `try_pivot`. Returns false if the spell must end first: it is spent, or nothing blocks the loop.
    pub(super) fn pivot_in_spell(
        &mut self,
        spell: &mut Spell,
        place: usize,
        net: &Network,
    ) -> bool {
        let (Spell { splay, members, pivots_left }, arc) = (spell, self.pool[place]);
        if !self.can_move(net, arc) {
            self.pool[place] = Arc::NOTHING;
            return true;
        }
        let (entering, room) = (arc.forward(), net.room(arc.forward()));
        let least = splay.find_loop(arc.ends());
        let amount = room.min(least[TAIL]).min(least[HEAD]);
        if amount >= UNLIMITED / 2 || *pivots_left == 0 {
            return false;
        }
        if amount == room && amount < least[HEAD] {
            splay.move_flow(amount);
            self.full.set(net, entering, !arc.is_backward());
            self.pool[place] = arc.reversed();
        } else {
            let side = if amount == least[HEAD] { HEAD } else { TAIL };
            let number = splay.find_blocking(side);
            let (left, knot) = (members[number], splay.arc(number));
            let fills = knot.is_up == (side == HEAD);
            if fills && knot.rooms[TAIL] + knot.rooms[HEAD] == UNLIMITED {
                return false;
            }
            let ends = oriented(arc.ends().into(), side == TAIL);
            let (gain, is_up) = (self.tour.reduced(arc), (side == TAIL) != arc.is_backward());
            let shift = if side == TAIL { -gain } else { gain };
            let gates = self.tour.regraft(oriented(left.gates, knot.is_up), ends, shift);
            members[number] =
                Member { arc: entering, is_artificial: false, gates: oriented(gates, is_up) };
            splay.move_flow(amount);
            splay.swap(side, ends[1], oriented([amount, room - amount], side == TAIL), is_up);
            self.full.set(net, entering, false);
            self.pool[place] = if left.is_artificial {
                Arc::NOTHING
            } else {
                self.full.set(net, left.arc, fills);
                if fills { left.arc.reversed() } else { left.arc }
            };
        }
        (self.pivots, *pivots_left) = (self.pivots + 1, *pivots_left - 1);
        true
    }
}
