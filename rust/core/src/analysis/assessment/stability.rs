//! From which α on a plan stays optimal, wherever the costs lie in their cuts.
//!
//! It does so while no loop of the residual network gains, even with low costs where the loop adds
//! and high costs where it takes away. What a loop costs at those ends is linear in α, so each
//! loop has a level from which it is harmless, and the answer is the highest of those.
//!
//! The arcs between their limits form trees. Any other arc with both ends in one tree closes a single
//! loop, and if the plan is not degenerate there is no more to it. Loops through several trees are
//! found by Bellman and Ford's method. What that finds may pass an arc in both directions, at a
//! different cost each time. Such an arc is then tried at each of its two ends in turn, which can
//! take exponential time, so after a while the false loop is taken as a safe bound instead.

use crate::analysis::residual::{bound_ways, restore};
use crate::flow::{Arc, Flow, Network};
use crate::models::quantities::line_of;
use crate::models::ranked::RankedProblem;
use crate::runtime::memory::{Room, make_room};
use crate::{Basis, Control, Problem, Ranking, Result};

/// How firm a plan is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stability {
    /// The least α from which the plan is optimal for all costs and prices in their cuts, if any.
    pub optimal_from: Option<f64>,
    /// Otherwise that is a safe bound, and the true level may be lower.
    pub is_exact: bool,
}

/// A gain of no more than this share of the costs that make it up is put down to rounding.
const ROUNDING: f64 = 1e-14;
/// After so many arcs have been looked at, or with so many pinned, no more are tried at both ends.
const MOST_WORK: usize = 20_000_000;
const MOST_PINNED: usize = 32;

/// Judge an optimum of the ranked model, with the quantities and limits at their ranks.
pub fn stability(
    problem: &Problem,
    ranking: Ranking,
    basis: &Basis,
    control: &Control,
) -> Result<Stability> {
    let mut buffers = Default::default();
    let given = RankedProblem::new(problem, ranking, &mut buffers, control)?;
    let _room = Room::for_nodes(2 * problem.routes.lines())?;
    let ranked = restore(&given, basis)?;
    let (flow, net) = (ranked.driver.flow(), given.network(&ranked.ledger));
    let least = |way| least_cost(problem, &net, way);
    let trees = Trees::new(flow, least);
    let (mut alpha, mut bridges) = (0f64, Vec::new());
    for way in bound_ways(flow, &net) {
        let ((tail, head), mut cost, mut steps) = (way.ends(), least(way), 0);
        if trees.tops[tail] == trees.tops[head] {
            steps = trees.walk(head, tail, |node, step| cost.add(trees.costs[node][step], 1.0));
            alpha = alpha.max(cost.harmless_from());
        } else {
            make_room(&mut bridges, 1)?;
            bridges.push(Bridge { tail, head, cost });
        }
        if alpha > 1.0 {
            break;
        }
        control.spend(32 + 4 * steps, 0)?;
    }
    let pins = vec![None; trees.tops.len()];
    let mut search = Search { trees, bridges, pins, alpha, is_exact: true, work: 0 };
    search.settle(0, control)?;
    let optimal_from = (search.alpha <= 1.0).then_some(search.alpha);
    Ok(Stability { optimal_from, is_exact: search.is_exact })
}

/// The least that a unit along some ways can cost, at α = 0 and at α = 1.
#[derive(Clone, Copy, Default)]
struct Least {
    wide: f64,
    core: f64,
    /// The costs that make it up, added without their signs.
    size: f64,
}

impl Least {
    fn add(&mut self, other: Self, times: f64) {
        self.wide += times * other.wide;
        self.core += times * other.core;
        self.size += times * other.size;
    }

    fn at(self, alpha: f64) -> f64 {
        self.wide + alpha * (self.core - self.wide)
    }

    /// The least α from which a loop of this cost gains nothing; infinite if there is none.
    fn harmless_from(self) -> f64 {
        if self.wide >= -ROUNDING * self.size {
            0.0
        } else if self.core >= -ROUNDING * self.size {
            self.wide / (self.wide - self.core.max(0.0))
        } else {
            f64::INFINITY
        }
    }
}

fn least_cost(problem: &Problem, net: &Network, way: Arc) -> Least {
    let arc = way.forward();
    let (cost, is_gain) = if arc.is_route() {
        (problem.cost_at(net.costs.position(arc)), problem.maximize)
    } else {
        let line = line_of(problem.routes, arc);
        let price = problem.price(line).unwrap_or_default();
        (price - problem.handling(line).unwrap_or_default(), false)
    };
    let [wide, core, ..] = if is_gain == way.is_backward() { cost.0 } else { (-cost).0 };
    Least { wide, core, size: wide.abs().max(core.abs()) }
}

/// The two steps along the arc above a node.
const UP: usize = 0;
const DOWN: usize = 1;

/// The trees of the arcs that can both rise and fall.
struct Trees {
    tops: Vec<u32>,
    parents: Vec<usize>,
    depths: Vec<u32>,
    /// The nodes that are not tops, each parent before its children.
    downward: Vec<usize>,
    /// For each of those, the cost of each step.
    costs: Vec<[Least; 2]>,
}

impl Trees {
    fn new(flow: Flow, least: impl Fn(Arc) -> Least) -> Self {
        let (forest, mut tops) = (flow.forest(), Vec::new());
        flow.label_free_trees(&mut tops);
        let parents: Vec<usize> = (0..flow.root()).map(|node| forest.parent_of(node)).collect();
        let downward: Vec<usize> = forest.downward().filter(|&x| flow.is_free_above(x)).collect();
        let (mut depths, mut costs) = (vec![0; tops.len()], vec![Default::default(); tops.len()]);
        for (node, arc) in downward.iter().filter_map(|&node| Some((node, flow.arc_above(node)?))) {
            let up = if arc.ends().0 == node { arc } else { arc.reversed() };
            costs[node] = [least(up), least(up.reversed())];
            depths[node] = depths[parents[node]] + 1;
        }
        Self { tops, parents, depths, downward, costs }
    }

    /// Visit each step of the path between two nodes of one tree, by the node below it. Returns
    /// how many there are.
    fn walk(&self, mut from: usize, mut to: usize, mut visit: impl FnMut(usize, usize)) -> usize {
        let mut steps = 0;
        while from != to {
            let (end, step) = if self.depths[from] >= self.depths[to] {
                (&mut from, UP)
            } else {
                (&mut to, DOWN)
            };
            visit(*end, step);
            *end = self.parents[*end];
            steps += 1;
        }
        steps
    }
}

/// A way from one tree to another.
#[derive(Clone, Copy)]
struct Bridge {
    tail: usize,
    head: usize,
    cost: Least,
}

/// The cheapest walk so far to a node: where it entered the node's tree, and its last node but one.
#[derive(Clone, Copy)]
struct Label {
    cost: f64,
    entry: usize,
    previous: usize,
}

/// A closed walk: each of its bridges, with the node at which it entered the tree before it.
type Walk = Vec<(Bridge, usize)>;

struct Search {
    trees: Trees,
    bridges: Vec<Bridge>,
    /// For each arc of a tree whose cost is held at one end, the step for which that end is the least.
    pins: Vec<Option<usize>>,
    /// The highest level that any walk has called for, and whether that was a true loop.
    alpha: f64,
    is_exact: bool,
    work: usize,
}

impl Search {
    /// Raise α until no walk gains. `pinned` counts the pins.
    fn settle(&mut self, pinned: usize, control: &Control) -> Result<()> {
        while self.alpha <= 1.0
            && let Some(walk) = self.gaining_walk(control)?
        {
            let (true_cost, false_cost, twice) = self.price(&walk);
            if true_cost.harmless_from() > self.alpha {
                (self.alpha, self.is_exact) = (true_cost.harmless_from(), true);
            } else if let Some(node) = twice
                && self.work < MOST_WORK
                && pinned < MOST_PINNED
            {
                // The costs at which a plan is optimal form a convex set, so two ends are enough.
                for step in [UP, DOWN] {
                    self.pins[node] = Some(step);
                    self.settle(pinned + 1, control)?;
                }
                self.pins[node] = None;
                break;
            } else if false_cost.harmless_from() > self.alpha {
                (self.alpha, self.is_exact) = (false_cost.harmless_from(), false);
            } else {
                // The gain was rounding.
                break;
            }
        }
        Ok(())
    }

    /// A walk's cost once its opposite steps have cancelled, and before. Also the most uncertain
    /// arc that it passes both ways, and that is not pinned.
    fn price(&self, walk: &Walk) -> (Least, Least, Option<usize>) {
        let (mut passes, mut true_cost) = (vec![[0f64; 2]; self.pins.len()], Least::default());
        for &(bridge, entry) in walk {
            true_cost.add(bridge.cost, 1.0);
            self.trees.walk(entry, bridge.tail, |node, step| passes[node][step] += 1.0);
        }
        let (mut false_cost, mut twice, mut widest) = (true_cost, None, 0.0);
        for (node, (times, costs)) in passes.iter().zip(&self.trees.costs).enumerate() {
            let both = times[UP].min(times[DOWN]);
            for step in [UP, DOWN] {
                true_cost.add(costs[step], times[step] - both);
                false_cost.add(costs[step], times[step]);
            }
            let width = -both * (costs[UP].at(self.alpha) + costs[DOWN].at(self.alpha));
            if width > widest && self.pins[node].is_none() {
                (twice, widest) = (Some(node), width);
            }
        }
        (true_cost, false_cost, twice)
    }

    /// A closed walk that gains at the present α, and never turns straight back within a tree.
    fn gaining_walk(&mut self, control: &Control) -> Result<Option<Walk>> {
        let nodes = self.pins.len();
        let (mut entered, mut by) = (vec![0.0; nodes], vec![None; nodes]);
        loop {
            let (labels, mut has_changed) = (self.spread(&entered), false);
            for &bridge in &self.bridges {
                let Label { cost, entry, .. } = labels[bridge.tail][0];
                let cost = add_up(cost, bridge.cost.at(self.alpha), bridge.cost.size);
                if cost < entered[bridge.head] {
                    (entered[bridge.head], by[bridge.head]) = (cost, Some((bridge, entry)));
                    has_changed = true;
                }
            }
            let work = self.bridges.len() + 8 * nodes;
            self.work += work;
            control.spend(work, 0)?;
            match closed_walk(&by) {
                None if has_changed => {}
                walk => return Ok(walk),
            }
        }
    }

    /// Carry the costs of entering at each node through its tree. A node keeps its two best labels,
    /// so that it has one for the neighbour from which the best came.
    fn spread(&self, entered: &[f64]) -> Vec<[Label; 2]> {
        let own = |(node, &cost)| {
            [cost, f64::INFINITY].map(|cost| Label { cost, entry: node, previous: node })
        };
        let mut labels: Vec<[Label; 2]> = entered.iter().enumerate().map(own).collect();
        let downward = self.trees.downward.iter();
        let steps = downward.clone().rev().map(|&x| (x, UP)).chain(downward.map(|&x| (x, DOWN)));
        for (node, step) in steps {
            let parent = self.trees.parents[node];
            let (from, to) = if step == UP { (node, parent) } else { (parent, node) };
            let label = labels[from][usize::from(labels[from][0].previous == to)];
            let end = self.pins[node].unwrap_or(step);
            let (least, sign) = (self.trees.costs[node][end], if end == step { 1.0 } else { -1.0 });
            let cost = add_up(label.cost, sign * least.at(self.alpha), least.size);
            let (offer, [best, second]) = (Label { cost, previous: from, ..label }, labels[to]);
            if cost < second.cost {
                labels[to] = if cost < best.cost { [offer, best] } else { [best, offer] };
            }
        }
        labels
    }
}

/// A sum that errs upwards, so that a loop which only ties is never taken for a gain.
fn add_up(sum: f64, term: f64, size: f64) -> f64 {
    sum + term + 2.0 * ROUNDING * (sum.abs() + size)
}

/// A circle among the last steps by which the nodes were entered.
fn closed_walk(by: &[Option<(Bridge, usize)>]) -> Option<Walk> {
    let mut seen_from = vec![None; by.len()];
    for start in 0..by.len() {
        let mut node = start;
        while let (None, Some((_, entry))) = (seen_from[node], by[node]) {
            (seen_from[node], node) = (Some(start), entry);
        }
        if seen_from[node] == Some(start) {
            let before = |&(_, entry): &(Bridge, usize)| by[entry].filter(|_| entry != node);
            return Some(std::iter::successors(by[node], before).collect());
        }
    }
    None
}
