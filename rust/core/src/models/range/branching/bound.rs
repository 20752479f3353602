//! The ceiling of a node of the search, and the line on which to split it.
//!
//! The labels confine each potential to an interval. Within those, raise the unsettled lines from
//! bottom to top, one after another, and note what each gains for a unit: a *chain*. The optimum is
//! supermodular, so no set of lines gains more than its members did in the chain. It is convex, so
//! that holds for lines raised part of the way too. A knapsack of those rates is therefore a ceiling,
//! and so is one of any mixture of several chains' rates.

use std::cmp::Ordering;

use super::differences::Differences;
use super::rounded::{Rounded, knapsack, product};
use super::tree::Tree;

const MOST_CHAINS: usize = 4;
/// No further chain is tried once the ceiling can fall by only this share of its height above the cutoff.
const LITTLE_GAIN: f64 = 0.2;
/// A node is bounded again when labels are forced on this share of its unsettled width.
const MUCH_SETTLED: f64 = 0.3;
/// The weight of a chain in a mixture is counted in so many bits.
const WEIGHT_BITS: u32 = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    Free,
    High,
    Low,
    Between,
}

/// The scenarios that agree with some labels.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Node {
    pub ceiling: i128,
    labels: Vec<Label>,
    /// The lines that are free or between, in the order of the next chain.
    order: Vec<u16>,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.cmp(&other.ceiling)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Node {
    pub fn root(model: &Rounded) -> Self {
        let fuzzy = (0..model.lines()).filter(|&line| model.widths[line] > 0);
        let order = fuzzy.map(|line| line as u16).collect();
        Self { ceiling: i128::MAX, labels: vec![Label::Free; model.lines()], order }
    }

    fn lines(&self) -> impl Iterator<Item = usize> {
        self.order.iter().map(|&line| usize::from(line))
    }
}

/// A fuzzy line, and a limit on how far its potential can be from another's.
type Neighbour = (u32, i64);

pub(super) struct Bounder<'a> {
    model: &'a Rounded,
    differences: &'a Differences,
    /// For each line, the fuzzy lines by how little its potential can be above theirs, and below.
    neighbours: [Vec<Vec<Neighbour>>; 2],
    /// The interval of each potential. The root comes after the lines, at 0.
    least: Vec<i64>,
    most: Vec<i64>,
    arcs: Vec<Vec<(u32, i64)>>,
    /// The optimum with the unsettled lines at their bottoms, and on its way along a chain.
    start: Tree,
    tree: Tree,
    /// The potentials before each step of a chain, and after the last.
    trail: Vec<i64>,
    /// The two points of a chain between which the ceiling is held up most.
    supports: [Vec<i64>; 2],
    /// For each line: its rate in the last chain, and in the mixture.
    latest: Vec<i64>,
    rates: Vec<i64>,
    find: Option<(i128, Vec<f64>)>,
    work: usize,
}

impl<'a> Bounder<'a> {
    pub fn new(model: &'a Rounded, differences: &'a Differences) -> Self {
        let (lines, limits) = (model.lines(), &differences.limits);
        let sorted = |limit: &dyn Fn(usize) -> i64| {
            let fuzzy = (0..lines).filter(|&other| model.widths[other] > 0);
            let mut list: Vec<Neighbour> = fuzzy.map(|x| (x as u32, limit(x))).collect();
            list.sort_unstable_by_key(|&(_, limit)| limit);
            list
        };
        let above = (0..lines).map(|line| sorted(&|other| limits[other][line])).collect();
        let below = (0..lines).map(|line| sorted(&|other| limits[line][other])).collect();
        Self {
            model,
            differences,
            neighbours: [above, below],
            least: vec![0; lines + 1],
            most: vec![0; lines + 1],
            arcs: vec![Vec::new(); lines],
            start: Tree::default(),
            tree: Tree::default(),
            trail: Vec::new(),
            supports: Default::default(),
            latest: vec![0; lines],
            rates: vec![0; lines],
            find: None,
            work: 0,
        }
    }

    pub fn take_work(&mut self) -> usize {
        [&mut self.work, &mut self.start.work, &mut self.tree.work].map(std::mem::take).iter().sum()
    }

    /// The highest value above the cutoff that was met, and prices that lead to its scenario.
    pub fn take_find(&mut self) -> Option<(i128, Vec<f64>)> {
        self.find.take()
    }

    /// The parts of a node that may hold a scenario above the cutoff, and above any find.
    pub fn split(&mut self, mut node: Node, mut cutoff: i128) -> Vec<Node> {
        let widths = &self.model.widths;
        let Some((room, unsettled)) = self.confine(&mut node) else { return Vec::new() };
        let (ceiling, last_rate) = self.bound(&mut node, room, &mut cutoff);
        node.ceiling = node.ceiling.min(ceiling);
        if node.ceiling <= cutoff {
            return Vec::new();
        }
        let has_between = node.labels.contains(&Label::Between);
        // By the knapsack's reduced costs, the ceiling if a line had each label.
        let options = |line: usize| {
            let whole = |rate: i64| i128::from(rate) * i128::from(widths[line]);
            let (own, displaced) = (whole(self.rates[line]), whole(last_rate));
            let low = ceiling - (own - displaced).max(0);
            // At a potential of 0 the line is worth the same anywhere, so take its better end.
            let between = if has_between { cutoff } else { low + own.min(0) - displaced.min(0) };
            [(Label::High, low + own - displaced), (Label::Low, low), (Label::Between, between)]
                .into_iter()
                .filter(move |&(_, ceiling)| ceiling > cutoff)
        };
        let (mut settled, mut choice) = (0, None);
        for line in node.order.iter().map(|&line| usize::from(line)) {
            if node.labels[line] == Label::Between {
                continue;
            }
            let mut labels = options(line).map(|(label, _)| label);
            if let (Some(only @ (Label::High | Label::Low)), None) = (labels.next(), labels.next())
            {
                node.labels[line] = only;
                settled += widths[line];
                continue;
            }
            // The ceiling is too high mostly for lines whose potential changes sign between the supports.
            let [before, after] = self.supports.each_ref().map(|support| support[line] as f64);
            let (under, over) = (-before.min(0.0), after.max(0.0));
            let doubt = under * over / (under + over + 1.0) + 1e-3 * (after - before) + 1.0;
            let score = widths[line] as f64 * doubt;
            choice = choice.filter(|&(best, _)| best >= score).or(Some((score, line)));
        }
        match choice.filter(|_| (settled as f64) < MUCH_SETTLED * unsettled as f64) {
            None => vec![node],
            Some((_, line)) => options(line)
                .map(|(label, ceiling)| {
                    let mut child = Node { ceiling: ceiling.min(node.ceiling), ..node.clone() };
                    child.labels[line] = label;
                    child
                })
                .collect(),
        }
    }

    /// Find the potentials' intervals, and label the lines whose sign they settle. Returns how far
    /// the unsettled lines must rise in all, and how far they can, unless no scenario fits.
    fn confine(&mut self, node: &mut Node) -> Option<(i64, i64)> {
        let Rounded { bottoms, widths, .. } = self.model;
        loop {
            let labels = &mut node.labels;
            node.order.retain(|&x| matches!(labels[usize::from(x)], Label::Free | Label::Between));
            let high = labels.iter().zip(widths).filter(|(label, _)| **label == Label::High);
            let room = -bottoms.iter().sum::<i64>() - high.map(|(_, width)| width).sum::<i64>();
            let unsettled = node.order.iter().map(|&line| widths[usize::from(line)]).sum();
            if node.order.is_empty() || !(0..=unsettled).contains(&room) {
                return None;
            }
            // A potential that passed its limit from some lines would make them all high. That
            // cannot be if one has another label, or if they overfill the room. Likewise for low.
            for (side, (label, room)) in
                [(Label::High, room), (Label::Low, unsettled - room)].into_iter().enumerate()
            {
                let weight = |(&own, &width): (&Label, &i64)| match own {
                    Label::Free => width,
                    _ if own == label => 0,
                    _ => room + 1,
                };
                let weights: Vec<i64> = labels.iter().zip(widths).map(weight).collect();
                let (ends, sign) =
                    if side == 0 { (&mut self.most, 1) } else { (&mut self.least, -1) };
                for (end, neighbours) in ends.iter_mut().zip(&self.neighbours[side]) {
                    let mut left = room;
                    let overfills = |&(other, _): &Neighbour| {
                        left -= weights[other as usize];
                        left < 0
                    };
                    let last =
                        neighbours.iter().position(overfills).unwrap_or(neighbours.len() - 1);
                    *end = sign * neighbours[last].1;
                    self.work += 8 + last;
                }
            }
            if self.least.iter().zip(&self.most).any(|(least, most)| least > most) {
                return None;
            }
            let mut is_stable = true;
            for line in node.order.iter().map(|&line| usize::from(line)) {
                if self.most[line] < 0 || self.least[line] > 0 {
                    labels[line] = if self.most[line] < 0 { Label::Low } else { Label::High };
                    is_stable = false;
                }
            }
            if is_stable {
                return Some((room, unsettled));
            }
        }
    }

    /// The ceiling of the mixture that is left in `rates`, and the last rate in its knapsack.
    fn bound(&mut self, node: &mut Node, room: i64, cutoff: &mut i128) -> (i128, i64) {
        let widths = &self.model.widths;
        let base = self.solve_start(node);
        let (mut floor, mut bound) = (f64::NEG_INFINITY, (i128::MAX, 0));
        for chain in 0..MOST_CHAINS {
            if chain == 1 {
                // Every chain runs between the same two optima, so other arcs never become tight.
                let (first, last) = (&self.start.potentials, &self.tree.potentials);
                for (arcs, &most) in self.arcs.iter_mut().zip(last) {
                    arcs.retain(|&(tail, cost)| first[tail as usize] + cost <= most);
                }
            }
            floor = self.walk_chain(node, room, floor);
            // The mixture whose rates are most even tends to have the lowest knapsack.
            let (mut slope, mut curvature) = (0.0, f64::MIN_POSITIVE);
            for line in node.lines() {
                let change = (self.latest[line] - self.rates[line]) as f64;
                slope -= widths[line] as f64 * change * self.rates[line] as f64;
                curvature += widths[line] as f64 * change * change;
            }
            let share = if chain == 0 { 1.0 } else { (slope / curvature).clamp(0.0, 1.0) };
            let weight = (share * (1u64 << WEIGHT_BITS) as f64) as i64;
            for line in node.lines() {
                let fall = i128::from(self.rates[line] - self.latest[line]) * i128::from(weight);
                self.rates[line] -= (fall >> WEIGHT_BITS) as i64;
            }
            node.order.sort_by_key(|&line| -self.rates[usize::from(line)]);
            let mut items: Vec<_> = node.lines().map(|x| (self.rates[x], widths[x])).collect();
            let (gain, last_rate) = knapsack(&mut items, room);
            bound = (base + gain, last_rate);
            node.ceiling = node.ceiling.min(bound.0);
            if node.ceiling <= *cutoff {
                return bound;
            }
            let height = floor - cutoff.saturating_sub(base) as f64;
            if weight == 0 || gain as f64 - floor <= LITTLE_GAIN * height {
                break;
            }
        }
        for support in &self.supports {
            let value = self.model.greatest_value(support);
            if value > *cutoff {
                (*cutoff, self.find) = (value, Some((value, self.model.prices(support))));
            }
            self.work += 20 * support.len();
        }
        bound
    }

    /// The optimum within the potentials' intervals, with the unsettled lines at their bottoms.
    fn solve_start(&mut self, node: &Node) -> i128 {
        let (Rounded { bottoms, widths, .. }, root) = (self.model, self.model.lines());
        for (head, (arcs, all)) in self.arcs.iter_mut().zip(&self.differences.arcs).enumerate() {
            let most = self.most[head];
            arcs.clear();
            arcs.push((root as u32, most));
            arcs.extend(
                all.iter().filter(|&&(tail, cost)| self.least[tail as usize] + cost < most),
            );
            self.work += 2 * all.len();
        }
        let demand =
            |x: usize| bottoms[x] + if node.labels[x] == Label::High { widths[x] } else { 0 };
        let demands: Vec<i64> = (0..root).map(demand).collect();
        self.start.solve(&demands, (&self.least, root), &self.arcs);
        product(&demands, &self.start.potentials)
    }

    /// Note the rates of the node's chain. No knapsack can gain less than a chord between two points
    /// of a chain does at `room`. Returns the highest chord so far, whose ends are the supports.
    fn walk_chain(&mut self, node: &Node, room: i64, floor: f64) -> f64 {
        self.tree.copy(&self.start);
        self.trail.clone_from(&self.tree.potentials);
        let (mut points, mut raised, mut gain) = (vec![(0.0, 0.0)], 0, 0.0);
        // The points before this one are short of the room, or are the first.
        let mut beyond = 1;
        for line in node.lines() {
            let width = self.model.widths[line];
            self.latest[line] = self.tree.raise(line, width, &self.arcs);
            (raised, gain) = (raised + width, gain + width as f64 * self.latest[line] as f64);
            beyond += usize::from(raised < room);
            points.push((raised as f64, gain));
            self.trail.extend(&self.tree.potentials);
        }
        let chord = |(a, b): (usize, usize)| {
            let ((x, y), (far_x, far_y)) = (points[a], points[b]);
            y + (far_y - y) * (room as f64 - x) / (far_x - x).max(1.0)
        };
        // Moving each end in turn to its best place finds the highest.
        let mut ends = (beyond - 1, beyond);
        let mut height = chord(ends);
        loop {
            let (before, (a, b)) = (height, ends);
            for other in (0..beyond).map(|a| (a, b)).chain((beyond..points.len()).map(|b| (a, b))) {
                (height, ends) =
                    if chord(other) > height { (chord(other), other) } else { (height, ends) };
            }
            self.work += 16 * points.len();
            if height <= before {
                break;
            }
        }
        if height > floor {
            let nodes = self.tree.potentials.len();
            for (support, point) in self.supports.iter_mut().zip([ends.0, ends.1]) {
                self.trail[point * nodes..][..nodes].clone_into(support);
            }
        }
        height.max(floor)
    }
}
