//! Successive shortest paths on a graph.
//!
//! Where few paths carry all the goods, nearly every pivot would move nothing, and only find
//! distances by the slowest means.

use std::collections::VecDeque;

use crate::flow::front::Front;
use crate::flow::{Arc, Network};
use crate::numeric::amounts::Amount;
use crate::numeric::buckets::Buckets;
use crate::runtime::memory::filled;
use crate::{Control, Result};

/// One of the two directions of an arc, from the node in whose list it stands.
#[derive(Clone, Copy, Default)]
struct Way {
    cost: f64,
    head: u32,
    /// The place of the other direction.
    back: u32,
}

#[derive(Clone, Copy)]
struct Node {
    /// Reduced costs count from this.
    potential: f64,
    /// Infinite until the search reaches the node, and minus infinity once it has passed.
    distance: f64,
}

pub(super) struct Paths {
    /// The places of each node's ways.
    lists: Buckets,
    ways: Vec<Way>,
    /// For each way, what more it can carry, and whether that is anything.
    rooms: Vec<Amount>,
    is_open: Vec<bool>,
    /// For each arc, the way along which its flow could be taken back.
    returns: Vec<u32>,
    nodes: Vec<Node>,
    via: Vec<u32>,
    /// What each node has still to send, or if negative, to get.
    left: Vec<Amount>,
    /// −1 if every arc is turned round, so that the searches start from the nodes that get goods.
    sign: Amount,
}

impl Paths {
    /// No flow yet on some arcs, none of negative cost, that have these rooms.
    pub fn new(
        net: &Network,
        (arcs, rooms): (&[Arc], impl Iterator<Item = Amount>),
        is_turned: bool,
    ) -> Result<Self> {
        let (count, sign) = (net.root() + 1, if is_turned { -1 } else { 1 });
        let mut paths = Self {
            lists: Buckets::new(count, arcs.iter().flat_map(|arc| <[usize; 2]>::from(arc.ends()))),
            ways: filled(2 * arcs.len(), Way::default())?,
            rooms: filled(2 * arcs.len(), 0)?,
            is_open: filled(2 * arcs.len(), false)?,
            returns: filled(arcs.len(), 0)?,
            nodes: vec![Node { potential: 0.0, distance: f64::INFINITY }; count],
            via: vec![0; count],
            left: net.balances.iter().chain([&-net.surplus()]).map(|x| sign * x).collect(),
            sign,
        };
        for ((arc, room), place) in arcs.iter().zip(rooms).zip(&mut paths.returns) {
            let [tail, head] = if is_turned { [arc.head, arc.tail] } else { [arc.tail, arc.head] };
            let [forth, back] = [tail, head].map(|end| paths.lists.place(end as usize) as u32);
            paths.ways[forth as usize] = Way { cost: arc.cost, head, back };
            paths.ways[back as usize] = Way { cost: -arc.cost, head: tail, back: forth };
            (paths.rooms[forth as usize], paths.is_open[forth as usize]) = (room, room > 0);
            *place = back;
        }
        Ok(paths)
    }

    /// Send the goods, passing no node more than so many times on average. Each search looks for takers
    /// of up to `lot`. Returns whether all arrived.
    pub fn run(&mut self, (passes, lot): (usize, Amount), control: &Control) -> Result<bool> {
        let (mut front, mut budget) = (Front::default(), passes * self.nodes.len());
        let mut senders: VecDeque<usize> =
            (0..self.left.len()).filter(|&x| self.left[x] > 0).collect();
        while let Some(sender) = senders.pop_front() {
            self.search::<true>(
                [sender].into_iter(),
                lot.min(self.left[sender]),
                &mut front,
                control,
            )?;
            let before = self.left[sender];
            for &(node, _) in &front.passed {
                control.spend(8 * self.send(sender, node as usize), 0)?;
            }
            budget = budget.saturating_sub(front.passed.len());
            senders.extend((self.left[sender] > 0).then_some(sender));
            if self.left[sender] == before || budget == 0 {
                break;
            }
        }
        Ok(senders.is_empty())
    }

    /// Serve every node from the only sender, where no open arc is too narrow for all the goods.
    /// Returns whether all arrived.
    ///
    /// The farthest node goes first, and hands its need on to its parent in the tree of shortest
    /// paths. Walking each node's own path instead would take quadratic time on a chain.
    pub fn send_along_tree(&mut self, control: &Control) -> Result<bool> {
        let Some(sender) = self.left.iter().position(|&x| x > 0) else { return Ok(true) };
        let mut front = Front::default();
        self.search::<true>([sender].into_iter(), self.left[sender], &mut front, control)?;
        for &(node, _) in front.passed[1..].iter().rev() {
            let (place, need) = (self.via[node as usize] as usize, -self.left[node as usize]);
            if need > 0 {
                let parent = self.tail_of(place);
                self.carry(place, need);
                (self.left[node as usize], self.left[parent]) = (0, self.left[parent] - need);
            }
        }
        Ok(self.left[sender] == 0)
    }

    /// Count the potentials from the nodes that need something, which leads the searches to them.
    pub fn aim(&mut self, control: &Control) -> Result<()> {
        let receivers: Vec<usize> = (0..self.left.len()).filter(|&x| self.left[x] < 0).collect();
        self.search::<false>(receivers.into_iter(), Amount::MAX, &mut Front::default(), control)
    }

    /// Pass the nodes in order of their distances from some (Dijkstra's search), until those that were
    /// passed need all that there is to spare. Afterwards the paths to them have reduced costs of zero.
    fn search<const FORWARD: bool>(
        &mut self,
        origins: impl Iterator<Item = usize>,
        mut spare: Amount,
        front: &mut Front,
        control: &Control,
    ) -> Result<()> {
        front.clear();
        for origin in origins {
            self.nodes[origin].distance = 0.0;
            front.push(origin as u32, 0.0, 0.0);
            front.reached.push(origin as u32);
        }
        let (mut farthest, sign) = (0.0, if FORWARD { 1.0 } else { -1.0 });
        while spare > 0
            && let Some(node) = front.pop()
        {
            let Node { potential, distance } = self.nodes[node];
            if distance < 0.0 {
                continue;
            }
            (self.nodes[node].distance, farthest) = (f64::NEG_INFINITY, distance);
            front.passed.push((node as u32, distance));
            spare += self.left[node].min(0);
            let span = self.lists.span(node);
            control.spend(8 * span.len(), 0)?;
            for (place, &Way { cost, head, back }) in span.clone().zip(&self.ways[span]) {
                if !self.is_open[if FORWARD { place } else { back as usize }] {
                    continue;
                }
                let next = &mut self.nodes[head as usize];
                // Rounding must not lead backwards.
                let length = distance + (sign * (cost + (potential - next.potential))).max(0.0);
                if length < next.distance {
                    front.reached.extend((next.distance == f64::INFINITY).then_some(head));
                    (next.distance, self.via[head as usize]) = (length, place as u32);
                    front.push(head, length, distance);
                }
            }
        }
        for &(node, own) in &front.passed {
            self.nodes[node as usize].potential += sign * (own - farthest);
        }
        front.reached.iter().for_each(|&node| self.nodes[node as usize].distance = f64::INFINITY);
        Ok(())
    }

    /// Send a node that was passed as much as it needs and its path can carry. Returns the length
    /// of the path, if it was walked.
    fn send(&mut self, sender: usize, receiver: usize) -> usize {
        let (mut amount, mut length) = (self.left[sender].min(-self.left[receiver]), 0);
        let mut node = receiver;
        while amount > 0 && node != sender {
            let place = self.via[node] as usize;
            (amount, node, length) =
                (amount.min(self.rooms[place]), self.tail_of(place), length + 1);
        }
        if amount > 0 {
            node = receiver;
            while node != sender {
                let place = self.via[node] as usize;
                self.carry(place, amount);
                node = self.tail_of(place);
            }
            self.left[sender] -= amount;
            self.left[receiver] += amount;
        }
        length
    }

    #[inline]
    fn tail_of(&self, place: usize) -> usize {
        self.ways[self.ways[place].back as usize].head as usize
    }

    /// Move a positive amount along a way.
    #[inline]
    fn carry(&mut self, place: usize, amount: Amount) {
        let back = self.ways[place].back as usize;
        self.rooms[place] -= amount;
        self.rooms[back] += amount;
        (self.is_open[place], self.is_open[back]) = (self.rooms[place] > 0, true);
    }

    /// For each arc, whether it carries anything, and whether it could carry more.
    pub fn standings(&self) -> impl Iterator<Item = (bool, bool)> {
        let forth = |back: usize| self.ways[back].back as usize;
        self.returns
            .iter()
            .map(move |&x| (self.is_open[x as usize], self.is_open[forth(x as usize)]))
    }

    /// Counted from the root's.
    pub fn potentials(&self) -> impl Iterator<Item = f64> {
        let zero = self.nodes.last().map_or(0.0, |root| root.potential);
        self.nodes.iter().map(move |node| self.sign as f64 * (node.potential - zero))
    }
}
