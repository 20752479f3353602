//! Keeping prohibitive costs out of the potentials.
//!
//! In a degenerate optimum, a route that the user priced at 1e15 to forbid it may stay in the basis,
//! empty. Every potential beyond it then carries that 1e15, and has no digits left for the real
//! costs. Other bases of the same plan do without it.

use super::{Goal, Network, Outcome, Penalty, Simplex};
use crate::{Control, Result};

/// A cost is dear if it is this many times that of any shipment.
pub(crate) const DEAR: f64 = 1024.0;
/// The parts of the plan are held apart by about these multiples of the dearest shipment's cost, in
/// turn. If none will do, the dear costs are needed.
const DISTANCES: [f64; 3] = [1.0, 32.0, DEAR];

impl Simplex {
    /// Exchange the dear empty arcs of an optimal basis for others, by pivots that move nothing.
    /// Potentials will be counted from that of `zero`.
    pub fn shed_dear_arcs(&mut self, net: &Network, zero: usize, control: &Control) -> Result<()> {
        let (usual, tree) = (self.usual_cost(), &self.tree);
        if tree.largest_potential() <= 0.5 * DEAR * usual {
            return Ok(());
        }
        let is_far =
            |node: usize| (tree.potentials[node] - tree.potentials[zero]).abs() > DEAR * usual;
        let is_dear = |node: usize| tree.flow[node] == 0 && tree.step[node].abs() > DEAR * usual;
        if !(0..tree.root()).any(is_dear) || !(0..tree.root()).any(is_far) {
            return Ok(());
        }
        // Pivots could cycle on an arc that points up and was filled to make up for rounding.
        if (0..tree.root()).any(|node| tree.up[node] && tree.flow[node] == tree.room_of(node)) {
            return Ok(());
        }
        // An arc that was emptied as rounding error may point down, which no empty arc may.
        let is_cut = |&node: &usize| is_dear(node) || (tree.flow[node] == 0 && !tree.up[node]);
        let (cut, former): (Vec<_>, _) =
            ((0..tree.root()).filter(is_cut).collect(), (tree.clone(), self.full.clone()));
        cut.into_iter().for_each(|node| self.tree.hang_from_root(node));
        let mut outcome = Ok(Outcome::Unproved);
        for distance in DISTANCES {
            if matches!(outcome, Ok(Outcome::Unproved)) {
                outcome =
                    self.run_at(Penalty::fixed(distance * usual), net, Goal::Unmoved(0), control);
            }
        }
        if !matches!(outcome, Ok(Outcome::Optimal)) {
            (self.tree, self.full) = former;
        }
        self.proof.update(&mut self.tree);
        outcome.map(drop)
    }

    /// The size of the dearest shipment's cost, or if they are all free, of the cheapest other.
    fn usual_cost(&self) -> f64 {
        if self.proof.dearest_shipment > 0.0 {
            return self.proof.dearest_shipment;
        }
        let sizes = self.pool.iter().map(|arc| arc.cost.abs());
        sizes.filter(|&size| size > 0.0).fold(1.0, f64::min)
    }
}
