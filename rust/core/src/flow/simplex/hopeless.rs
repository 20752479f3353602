//! Telling early that a large network has no plan.
//!
//! As the artificial arcs grow dearer, what cannot be placed is sent ever farther, each time by the
//! cheapest way. Where no plan exists that is wasted, for only the amounts tell why.

use super::penalty::Penalty;
use super::{Arc, Goal, Network, Outcome, Simplex, is_large};
use crate::runtime::memory::{Room, make_room};
use crate::{Control, Result};

impl Simplex {
    /// Place all that can be placed, at no cost and on a copy. If some is left, that tree is kept as
    /// the proof.
    #[cold]
    pub(super) fn is_hopeless(&mut self, net: &Network, control: &Control) -> Result<bool> {
        if !is_large(net) || net.routes().list().is_none() {
            return Ok(false);
        }
        let _room = Room::for_nodes(net.root())?;
        let free = |&arc: &Arc| Arc { cost: 0.0, ..arc };
        let links: Vec<Arc> = net.links.iter().map(free).collect();
        let mut trial = Self {
            tree: self.tree.clone(),
            full: self.full.clone(),
            pivots: self.pivots,
            ..Self::default()
        };
        trial.tree.step.fill(0.0);
        make_room(&mut trial.pool, self.pool.len() + links.len())?;
        trial.pool.extend(self.pool.iter().filter(|arc| arc.is_route()).map(free));
        let net = Network { costs: net.costs.free(), links: &links, ..*net };
        let outcome = trial.run_at(Penalty::fixed(1.0), &net, Goal::Feasible, control)?;
        (self.pivots, self.passes) = (trial.pivots, self.passes + trial.passes);
        if outcome == Outcome::Infeasible {
            (self.tree, self.full) = (trial.tree, trial.full);
            self.refresh();
        }
        Ok(outcome == Outcome::Infeasible)
    }
}
