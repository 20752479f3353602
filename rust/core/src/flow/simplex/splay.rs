//! The tree as paths in splay trees (Sleator and Tarjan's link-cut tree), in which a pivot takes
//! logarithmic time however long its loop is.
//!
//! Each node and each arc of the tree is a *knot*. The knots of a path form a binary tree, with those
//! nearer the root to the left. Each knot knows the least room under it, and passes changes down to
//! the others only when they are looked at.

use super::stepping_stone::{HEAD, TAIL};
use super::tree::Tree;
use crate::numeric::amounts::Amount;

const NONE: u32 = u32::MAX;
/// The rooms of a knot that stands for a node.
const NO_ARC: [Amount; 2] = [Amount::MAX; 2];

#[derive(Clone, Copy)]
pub(super) struct Knot {
    /// What more could go down the arc, as on the tail's side of a loop, and what more could go up.
    pub rooms: [Amount; 2],
    /// The arc points up.
    pub is_up: bool,
    least: [Amount; 2],
    /// Not yet passed down: the path was turned over, and then so much was sent up it.
    is_turned: bool,
    sent: Amount,
    /// The parent in the binary tree, or from its top, the node from which the path hangs.
    above: u32,
    below: [u32; 2],
}

impl Knot {
    fn new(rooms: [Amount; 2], is_up: bool, above: usize) -> Self {
        let (above, below) = (above as u32, [NONE; 2]);
        Self { rooms, is_up, least: rooms, is_turned: false, sent: 0, above, below }
    }

    #[inline]
    fn turn(&mut self) {
        self.below.reverse();
        self.rooms.reverse();
        self.least.reverse();
        (self.is_up, self.is_turned, self.sent) = (!self.is_up, !self.is_turned, -self.sent);
    }

    #[inline]
    fn send_up(&mut self, amount: Amount) {
        if self.least[TAIL] == NO_ARC[TAIL] {
            return;
        }
        let after = |[down, up]: [Amount; 2]| [down + amount, up - amount];
        (self.least, self.sent) = (after(self.least), self.sent + amount);
        if self.rooms[TAIL] != NO_ARC[TAIL] {
            self.rooms = after(self.rooms);
        }
    }
}

/// An arc is known by the node that was below it at first, and an entering arc takes over the number
/// of the one that leaves.
#[derive(Default)]
pub(super) struct Splay {
    /// The nodes, and then the arcs.
    knots: Vec<Knot>,
    first_arc: usize,
    /// The top knot of each side of the last loop.
    sides: [u32; 2],
    trail: Vec<u32>,
}

impl Splay {
    pub fn of(tree: &Tree) -> Self {
        let (root, first_arc) = (tree.root(), tree.root() + 1);
        let nodes = (0..root).map(|node| first_arc + node).chain([NONE as usize]);
        let arcs = (0..root).map(|node| {
            let (flow, free) = (tree.flow[node], tree.room_of(node) - tree.flow[node]);
            let rooms = if tree.up[node] { [flow, free] } else { [free, flow] };
            Knot::new(rooms, tree.up[node], tree.parent_of(node))
        });
        let knots = nodes.map(|above| Knot::new(NO_ARC, false, above)).chain(arcs).collect();
        Self { knots, first_arc, ..Self::default() }
    }

    /// An arc as it stands now.
    pub fn arc(&mut self, number: usize) -> Knot {
        self.splay(self.first_arc + number);
        self.knots[self.first_arc + number]
    }

    /// Make a path of each side of the loop between two nodes. Returns what each lets through.
    pub fn find_loop(&mut self, (tail, head): (usize, usize)) -> [Amount; 2] {
        self.expose(tail);
        let join = self.expose(head);
        self.splay(join);
        self.sides[HEAD] = std::mem::replace(&mut self.knots[join].below[1], NONE);
        self.update(join);
        self.splay(tail);
        self.sides[TAIL] = if tail == join { NONE } else { tail as u32 };
        [TAIL, HEAD].map(|side| self.least(self.sides[side])[side])
    }

    /// Of the arcs of one side that let least through, the last one met when going round from the join.
    pub fn find_blocking(&mut self, side: usize) -> usize {
        let mut at = self.sides[side] as usize;
        let least = self.knots[at].least[side];
        loop {
            self.pass_down(at);
            let Knot { below, rooms, .. } = self.knots[at];
            at = if self.least(below[1 - side])[side] == least {
                below[1 - side] as usize
            } else if rooms[side] == least {
                break;
            } else {
                below[side] as usize
            };
        }
        self.splay(at);
        self.sides[side] = at as u32;
        at - self.first_arc
    }

    pub fn move_flow(&mut self, amount: Amount) {
        for (top, amount) in self.sides.into_iter().zip([-amount, amount]) {
            self.knots.get_mut(top as usize).into_iter().for_each(|top| top.send_up(amount));
        }
    }

    /// Cut the blocking arc of a side, turn over the path below it, and hang that from `parent` by
    /// another arc.
    pub fn swap(&mut self, side: usize, parent: usize, rooms: [Amount; 2], is_up: bool) {
        let at = self.sides[side] as usize;
        self.pass_down(at);
        let Knot { above, below: [rest, stem], .. } = self.knots[at];
        self.knots.get_mut(rest as usize).into_iter().for_each(|rest| rest.above = above);
        self.knots[stem as usize].turn();
        self.knots[at] = Knot { below: [NONE, stem], ..Knot::new(rooms, is_up, parent) };
        self.update(at);
    }

    /// Make one path from the root to a node. Returns where that leaves the root's former path.
    fn expose(&mut self, node: usize) -> usize {
        let (mut at, mut last) = (node as u32, NONE);
        while at != NONE {
            self.splay(at as usize);
            self.knots[at as usize].below[1] = last;
            self.update(at as usize);
            (last, at) = (at, self.knots[at as usize].above);
        }
        self.splay(node);
        last as usize
    }

    /// Bring a knot to the top of its binary tree, which roughly halves the depth of those on its way.
    fn splay(&mut self, at: usize) {
        let mut top = at;
        while let Some((parent, _)) = self.place(top) {
            self.trail.push(top as u32);
            top = parent;
        }
        self.pass_down(top);
        while let Some(knot) = self.trail.pop() {
            self.pass_down(knot as usize);
        }
        while let Some((parent, side)) = self.place(at) {
            if let Some((_, outer)) = self.place(parent) {
                self.rotate(if side == outer { parent } else { at });
            }
            self.rotate(at);
        }
        if top != at {
            self.update(at);
        }
    }

    /// A knot's parent in its binary tree, and the side on which it stands.
    #[inline]
    fn place(&self, at: usize) -> Option<(usize, usize)> {
        let parent = self.knots[at].above as usize;
        let below = self.knots.get(parent)?.below;
        below.contains(&(at as u32)).then_some((parent, usize::from(below[1] == at as u32)))
    }

    /// Put a knot above its parent. Its own least rooms are left out of date.
    #[inline]
    fn rotate(&mut self, at: usize) {
        let Some((parent, side)) = self.place(at) else { return };
        if let Some((above, outer)) = self.place(parent) {
            self.knots[above].below[outer] = at as u32;
        }
        let inner = std::mem::replace(&mut self.knots[at].below[1 - side], parent as u32);
        self.knots.get_mut(inner as usize).into_iter().for_each(|x| x.above = parent as u32);
        self.knots[parent].below[side] = inner;
        self.knots[at].above = std::mem::replace(&mut self.knots[parent].above, at as u32);
        self.update(parent);
    }

    #[inline]
    fn least(&self, at: u32) -> [Amount; 2] {
        self.knots.get(at as usize).map_or(NO_ARC, |knot| knot.least)
    }

    #[inline]
    fn update(&mut self, at: usize) {
        let [left, right] = self.knots[at].below.map(|knot| self.least(knot));
        let knot = &mut self.knots[at];
        knot.least = [TAIL, HEAD].map(|way| knot.rooms[way].min(left[way]).min(right[way]));
    }

    #[inline]
    fn pass_down(&mut self, at: usize) {
        let knot = &mut self.knots[at];
        let (is_turned, sent) =
            (std::mem::take(&mut knot.is_turned), std::mem::take(&mut knot.sent));
        for child in knot.below {
            let Some(child) = self.knots.get_mut(child as usize) else { continue };
            if is_turned {
                child.turn();
            }
            if sent != 0 {
                child.send_up(sent);
            }
        }
    }
}
