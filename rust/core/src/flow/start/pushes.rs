//! A nearly optimal flow by cost scaling (Goldberg and Tarjan's pushes and relabels).
//!
//! Each node pushes what it has to spare along its best way, and its label rises by a *step* beyond
//! what that way costs. The steps shrink from round to round. It is only ever a guess, so within a
//! round costs and amounts are coarse integers, and arcs that are far from tight are left out.

use std::collections::VecDeque;
use std::hint::select_unpredictable;
use std::ops::Range;

use crate::flow::{Arc, Network};
use crate::numeric::buckets::Buckets;
use crate::runtime::memory::make_room;
use crate::{Control, Result};

/// A step, in the unit of a round's costs.
const STEP: i32 = 16;
/// After the first round, an arc takes part if it is within so many steps of tight.
const NEAR: i32 = 100 * STEP;
/// A node that fills its best way rises towards its second best by no more than this.
const JUMP: i32 = 2 * STEP;
/// No cost or label passes this, so that their sums fit.
const HIGHEST: i32 = 1 << 29;
/// All labels are set afresh after so many pushes for each node.
const PUSHES_PER_SURVEY: usize = 4;
/// A round may look at each arc so many times, on average.
const MOST_LOOKS: usize = 400;
/// Marks a way whose other direction can carry no more.
const ONE_WAY: u32 = 1 << 31;
const END: u32 = u32::MAX;

/// One of the two directions of an arc, from the node in whose list it stands.
#[derive(Clone, Copy, Default)]
struct Way {
    cost: i32,
    head: u32,
    /// The place of the other direction, and perhaps `ONE_WAY`.
    back: u32,
    room: i32,
}

pub(super) struct Pushes<'a> {
    arcs: &'a [Arc],
    /// For each arc, its flow and its room.
    amounts: Vec<[i32; 2]>,
    /// What each node has still to send, or if negative, to get.
    left: Vec<i64>,
    pub potentials: Vec<f64>,
    /// The arcs of this round, each with its cost and then with the place of its way back.
    near: Vec<(u32, i32)>,
    /// The places of each node's ways.
    lists: Buckets,
    ways: Vec<Way>,
    /// About what it costs in this round to send a unit from each node to one that needs it.
    labels: Vec<i32>,
    /// For a survey: each node's distance in steps, and for each distance a linked list of nodes.
    distances: Vec<u32>,
    firsts: Vec<u32>,
    entries: Vec<(u32, u32)>,
}

impl<'a> Pushes<'a> {
    /// Whether there are so few nodes and arcs that the labels and the places fit their integers.
    pub fn suit(net: &Network, arcs: &[Arc]) -> bool {
        net.root() < 1 << 22 && arcs.len() < 1 << 29
    }

    /// No flow yet on some arcs, and a guess at the potentials.
    pub fn new(net: &Network, arcs: &'a [Arc], potentials: Vec<f64>) -> Result<Self> {
        let total = (net.gross() + net.surplus().abs()) / 2;
        let (count, shift) = (net.root() + 1, total.max(1).ilog2().saturating_sub(29));
        // No arc needs more than this, and one unit beyond it shows that the arc is not full.
        let most = |arc: Arc| match net.balances.get(arc.tail.min(arc.head) as usize) {
            Some(own) if !net.routes().is_graph() => own.abs(),
            _ => total,
        };
        let room =
            |arc: Arc| ((net.room(arc).min(most(arc) + (1 << shift)) - 1) >> shift) as i32 + 1;
        let mut amounts = Vec::new();
        make_room(&mut amounts, arcs.len())?;
        amounts.extend(arcs.iter().map(|&arc| [0, room(arc)]));
        let mut left: Vec<i64> = net.balances.iter().map(|x| (x >> shift) as i64).collect();
        left.push((-net.surplus() >> shift) as i64);
        Ok(Self {
            arcs,
            amounts,
            left,
            potentials,
            near: Vec::new(),
            lists: Buckets::default(),
            ways: Vec::new(),
            labels: vec![0; count],
            distances: vec![0; count],
            firsts: vec![END; 4 * count],
            entries: Vec::new(),
        })
    }

    /// Make the flow optimal to within this step for each arc. Returns false if that takes too long.
    pub fn refine(&mut self, step: f64, control: &Control) -> Result<bool> {
        let unit = step / f64::from(STEP);
        self.list_ways(unit)?;
        if !self.push_all(control)? {
            return Ok(false);
        }
        for &(arc, back) in &self.near {
            self.amounts[arc as usize][0] = self.ways[back as usize].room;
        }
        self.potentials.iter_mut().zip(&self.labels).for_each(|(p, &x)| *p -= unit * f64::from(x));
        Ok(true)
    }

    /// For each arc, whether it carries anything, and whether it could carry more.
    pub fn standings(&self) -> impl Iterator<Item = (bool, bool)> {
        self.amounts.iter().map(|&[flow, room]| (flow > 0, flow < room))
    }

    /// Fill or empty each arc that is more than a step on the wrong side, and list those that may move.
    fn list_ways(&mut self, unit: f64) -> Result<()> {
        let near = if self.ways.is_empty() { i32::MAX } else { NEAR };
        let (count, scale) = (self.left.len(), unit.recip());
        self.near.clear();
        make_room(&mut self.near, self.arcs.len())?;
        for (index, (arc, [flow, room])) in (0..).zip(self.arcs.iter().zip(&mut self.amounts)) {
            let cost = ((arc.reduced(&self.potentials) * scale) as i32).clamp(-HIGHEST, HIGHEST);
            if (cost < near || *flow > 0) && (cost > -near || flow < room) {
                let wanted = if cost.abs() <= STEP { *flow } else { *room * i32::from(cost < 0) };
                let (change, (tail, head)) = (i64::from(wanted - *flow), arc.ends());
                self.left[tail] -= change;
                self.left[head] += change;
                *flow = wanted;
                self.near.push((index, cost));
            }
        }
        let ends =
            self.near.iter().flat_map(|x| <[usize; 2]>::from(self.arcs[x.0 as usize].ends()));
        let more = self.lists.reset(count, ends).saturating_sub(self.ways.len());
        make_room(&mut self.ways, more)?;
        self.ways.resize(self.ways.len() + more, Way::default());
        for (index, cost) in &mut self.near {
            let (Arc { tail, head, .. }, [flow, room]) =
                (self.arcs[*index as usize], self.amounts[*index as usize]);
            let [forth, back] = [tail, head].map(|end| self.lists.place(end as usize) as u32);
            let marked = |place: u32, room: i32| place | (ONE_WAY * u32::from(room == 0));
            self.ways[forth as usize] =
                Way { cost: *cost, head, back: marked(back, flow), room: room - flow };
            self.ways[back as usize] =
                Way { cost: -*cost, head: tail, back: marked(forth, room - flow), room: flow };
            *cost = back as i32;
        }
        self.labels.fill(0);
        Ok(())
    }

    /// Push until no node has anything to spare. Returns false if that takes too long.
    fn push_all(&mut self, control: &Control) -> Result<bool> {
        let count = self.left.len();
        let mut active: VecDeque<u32> =
            (0..count as u32).filter(|&x| self.left[x as usize] > 0).collect();
        let (mut budget, mut due) = (MOST_LOOKS * self.arcs.len(), PUSHES_PER_SURVEY * count);
        while let Some(node) = active.pop_front().map(|node| node as usize) {
            if due == 0 {
                due = PUSHES_PER_SURVEY * count;
                self.survey();
            }
            let Range { start: first, end } = self.lists.span(node);
            let (mut spare, mut label) = (std::mem::take(&mut self.left[node]), 0);
            // What has no way out is dropped here, and left to the simplex.
            while spare > 0
                && let Some((place, best, second)) = best_two(&self.ways[first..end], &self.labels)
            {
                let way = &mut self.ways[first + place];
                let amount = spare.min(i64::from(way.room));
                (way.room, way.back) = (way.room - amount as i32, way.back & !ONE_WAY);
                let (head, back, is_full) = (way.head as usize, way.back as usize, way.room == 0);
                self.ways[back].room += amount as i32;
                self.ways[back].back = (first + place) as u32 | (ONE_WAY * u32::from(is_full));
                if (1 - amount..=0).contains(&self.left[head]) {
                    active.push_back(head as u32);
                }
                (spare, self.left[head]) = (spare - amount, self.left[head] + amount);
                label = STEP + select_unpredictable(is_full, second.min(best + JUMP), best);
                (due, budget) = (due.saturating_sub(1), budget.saturating_sub(end - first));
                control.spend(8 * (end - first), 0)?;
            }
            self.labels[node] = self.labels[node].max(label);
            if budget == 0 || label > HIGHEST {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Raise each label by its node's distance from those that need something, in whole steps.
    fn survey(&mut self) {
        let Self { lists, ways, labels, left, distances, firsts, entries, .. } = self;
        let out_of_reach = firsts.len() as u32;
        entries.clear();
        let mut senders = left.iter().filter(|&&x| x > 0).count();
        for (node, distance) in distances.iter_mut().enumerate() {
            *distance = if left[node] < 0 { 0 } else { out_of_reach };
            if left[node] < 0 {
                enter_at(&mut firsts[0], entries, node as u32);
            }
        }
        let (mut distance, mut farthest) = (0, 0);
        while senders > 0 && distance <= farthest {
            let Some(&(node, next)) = entries.get(firsts[distance as usize] as usize) else {
                distance += 1;
                continue;
            };
            let node = node as usize;
            firsts[distance as usize] = next;
            if distances[node] != distance {
                continue;
            }
            senders -= usize::from(left[node] > 0);
            let own = labels[node] + STEP;
            for way in &ways[lists.span(node)] {
                let steps = (own - way.cost - labels[way.head as usize]).max(0) / STEP;
                let length = (distance + steps as u32) | (way.back & ONE_WAY);
                if length < distances[way.head as usize] {
                    (distances[way.head as usize], farthest) = (length, farthest.max(length));
                    enter_at(&mut firsts[length as usize], entries, way.head);
                }
            }
        }
        firsts[..=farthest as usize].fill(END);
        for ((label, spare), &own) in labels.iter_mut().zip(left).zip(&*distances) {
            *label = (*label + STEP * own.min(distance) as i32).min(HIGHEST);
            *spare = if own == out_of_reach { 0 } else { *spare };
        }
    }
}

/// The place of a node's open way with the least cost and label, that sum, and the next.
#[inline]
fn best_two(ways: &[Way], labels: &[i32]) -> Option<(usize, i32, i32)> {
    let (mut least, mut second) = (i64::MAX, i64::MAX);
    for (place, way) in (0..).zip(ways) {
        let key = i64::from(way.cost + labels[way.head as usize]) << 32 | place;
        let key = select_unpredictable(way.room > 0, key, i64::MAX);
        (least, second) = (least.min(key), second.min(least.max(key)));
    }
    (least < i64::MAX).then_some((
        least as u32 as usize,
        (least >> 32) as i32,
        (second >> 32) as i32,
    ))
}

/// Put a node first in a linked list.
#[inline]
fn enter_at(first: &mut u32, entries: &mut Vec<(u32, u32)>, node: u32) {
    entries.push((node, std::mem::replace(first, entries.len() as u32)));
}
