//! Fuzzy shipments, by the paper's Theorem 4.
//!
//! The shipments form a forest. Cutting one splits its tree in two, and its value is the supplies
//! minus the demands on its source's side, or the reverse on the other. Unlike fuzzy arithmetic
//! round each loop, this does not depend on the pivots that led to the plan.

use std::hint::select_unpredictable;

use super::quantities::Quantities;
use crate::flow::{Arc, Forest};
use crate::numeric::amounts::{Grid, Scale};
use crate::runtime::memory::refill;
use crate::{Problem, Trapezoid};

/// The supplies minus the demands of some lines, less the same sum of their ranks.
#[derive(Clone, Copy, Default)]
struct Spread {
    offsets: Trapezoid,
    /// The fuzzy lines' upper corners added up, which bounds the rounding in `offsets`.
    size: f64,
}

impl Spread {
    #[inline]
    fn of(value: Trapezoid, rank: f64) -> Self {
        let size = if value.width() > 0.0 { value.0[3] } else { 0.0 };
        Self { offsets: Trapezoid(value.0.map(|corner| corner - rank)), size }
    }
}

impl std::ops::Neg for Spread {
    type Output = Self;

    fn neg(self) -> Self {
        Self { offsets: -self.offsets, ..self }
    }
}

impl std::ops::Add for Spread {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { offsets: self.offsets + other.offsets, size: self.size + other.size }
    }
}

#[derive(Default)]
pub(crate) struct Spreads {
    /// For each node: its side of the arc to its parent, and the other side.
    below: Vec<Spread>,
    above: Vec<Spread>,
    /// A parent's `above` and the children met so far.
    running: Vec<Spread>,
    grid: Option<Grid>,
}

impl Spreads {
    /// Work out both sides of each arc of a forest. `ranks` are the lines' ranks, and
    /// `ships(node)` says whether the arc to the node's parent is a shipment.
    pub fn measure(
        &mut self,
        problem: &Problem,
        (ranks, scale): (&[f64], &Scale),
        forest: Forest,
        ships: impl Fn(usize) -> bool,
    ) {
        self.below.clear();
        if problem.supply.is_crisp() && problem.demand.is_crisp() {
            return;
        }
        let own = |(line, (value, &rank))| problem.routes.signed(line, Spread::of(value, rank));
        self.below.extend(problem.quantities().zip(ranks).enumerate().map(own));
        // If the ranks lie on no grid, nor do they with the corners.
        let numbers = problem.quantities().flat_map(|value| value.0).chain(ranks.iter().copied());
        self.grid = if scale.has_grid() { Grid::of(numbers) } else { None };
        self.add_up(forest, ships);
    }

    /// Give each node the spread of its lines, or of the minima of those that are `spent`, less that
    /// of the routes whose fuzzy value and rank are fixed. `add_up` then does the rest of `measure`.
    pub fn start_with_fixed(
        &mut self,
        problem: &Problem,
        (Quantities { ranks, least, .. }, spent): (&Quantities, &[bool]),
        fixed: impl Iterator<Item = (Arc, Trapezoid, f64)> + Clone,
    ) {
        let routes = problem.routes;
        refill(&mut self.below, routes.nodes(), Spread::default());
        let mut add = |node: usize, spread| self.below[node] = self.below[node] + spread;
        for line in (0..routes.lines()).filter(|&line| !spent[line]) {
            add(
                routes.node_of(line),
                routes.signed(line, Spread::of(problem.quantity(line), ranks[line])),
            );
        }
        let floors = (0..least.len()).filter(|&line| spent[line]);
        let floors = floors.map(|line| (line, problem.least(line), least[line]));
        for (line, value, rank) in floors.clone() {
            add(line, routes.signed(line, Spread::of(value, rank)));
        }
        for (arc, value, rank) in fixed.clone() {
            add(arc.tail as usize, -Spread::of(value, rank));
            add(arc.head as usize, Spread::of(value, rank));
        }
        let limits = fixed.map(|x| (x.1, x.2)).chain(floors.map(|x| (x.1, x.2)));
        let limits = limits.flat_map(|(value, rank)| value.0.into_iter().chain([rank]));
        self.grid = Grid::of(
            problem
                .quantities()
                .flat_map(|value| value.0)
                .chain(ranks.iter().copied())
                .chain(limits),
        );
    }

    #[inline]
    pub fn add_up(&mut self, forest: Forest, ships: impl Fn(usize) -> bool) {
        // An infinitely wide dummy is never on the narrower side.
        let offsets = Trapezoid([f64::NEG_INFINITY, 0.0, 0.0, f64::INFINITY]);
        self.below.push(Spread { offsets, size: 0.0 });
        let nodes = forest.len();
        self.below.resize(nodes, Spread::default());
        refill(&mut self.above, nodes, Spread::default());
        refill(&mut self.running, nodes, Spread::default());
        // Both sides are built by adding. Taking one from the total would lose a narrow one.
        let shipping = || forest.downward().filter(|&node| ships(node));
        for node in shipping().rev() {
            let parent = forest.parent_of(node);
            self.above[node] = self.below[parent];
            self.below[parent] = self.below[parent] + self.below[node];
        }
        for node in shipping() {
            let (parent, earlier) = (forest.parent_of(node), self.running[forest.parent_of(node)]);
            self.above[node] = self.above[node] + earlier;
            (self.running[node], self.running[parent]) =
                (self.above[node], earlier + self.below[node]);
        }
    }

    /// The fuzzy value of the shipment between a node and its parent, whose rank is `quantity`.
    #[inline(always)]
    pub fn shipment(&self, node: usize, node_is_source: bool, quantity: f64) -> Trapezoid {
        if self.below.is_empty() {
            return Trapezoid::crisp(quantity);
        }
        let (below, above) = (&self.below[node], &self.above[node]);
        let (source, other) = select_unpredictable(node_is_source, (below, above), (above, below));
        let rounding = 4.0 * f64::EPSILON * (source.size + other.size);
        let other_is_narrower = other.offsets.width() < source.offsets.width() - rounding;
        let offsets = select_unpredictable(other_is_narrower, -other.offsets, source.offsets);
        if offsets.width() == 0.0 {
            return Trapezoid::crisp(quantity);
        }
        let corners = offsets.0.map(|offset| quantity + offset);
        Trapezoid(self.grid.map_or(corners, |grid| corners.map(|corner| grid.snap(corner))))
    }
}
