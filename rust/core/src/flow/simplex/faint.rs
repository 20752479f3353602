//! Gains that are too small beside the potentials for plain floats to see.

use std::ops::ControlFlow::{Break, Continue};

use super::{Arc, Blocks, DRIFT, Keeper, Offer, Phase, Simplex, Task, tolerance};
use crate::runtime::memory::make_room;
use crate::{Control, Result};

/// From so many offers on, it pays to follow how each pivot changes the others.
const MANY_OFFERS: usize = 8;

impl Simplex {
    /// Whether the last pass found a gain that `settle` could not see.
    pub(super) fn overlooked(&self) -> bool {
        let noise = 4.0 * DRIFT * self.tree.usual_potential();
        self.pricing.found().any(|offer| offer.0 > -noise)
    }

    /// As `settle`, for such gains. Each round prices the pool precisely, and tries the negative arcs.
    pub(super) fn insist(&mut self, task: Task, control: &Control) -> Result<Phase> {
        loop {
            self.proof.update(&mut self.tree);
            control.spend(8 * self.pool.len(), self.pivots)?;
            self.offers.clear();
            self.residues.clear();
            make_room(&mut self.residues, self.pool.len())?;
            for (place, &arc) in self.pool.iter().enumerate() {
                let reduced = self.proof.reduced_cost(&self.tree, arc);
                self.offers.extend((reduced < -tolerance(arc.cost)).then_some((reduced, place)));
                // This much is allowed to enter, and what is nearly negative would soon be.
                self.residues.push(reduced + 0.5 * tolerance(arc.cost));
            }
            let (before, mut phase) = (self.pivots, Continue(()));
            if self.offers.len() >= MANY_OFFERS {
                phase = self.settle_on_residues(task, control)?;
            }
            if phase.is_continue() && self.pivots == before {
                phase = self.try_offers(task, control)?;
            }
            if phase.is_break() || self.pivots == before {
                return Ok(phase);
            }
            self.tree.refresh();
            if self.is_adrift(task) {
                return Ok(phase);
            }
        }
    }

    /// Try each offer once, the best first.
    fn try_offers(&mut self, task: Task, control: &Control) -> Result<Phase> {
        self.keep_by_thread();
        self.offers.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for index in 0..self.offers.len() {
            if let Offer::Ends(outcome) = self.try_pivot(self.offers[index].1, task, control)? {
                return Ok(Break(outcome));
            }
        }
        Ok(Continue(()))
    }

    /// Pivot as if the pool's precise reduced costs were its costs. The tour keeps only what the
    /// potentials have changed by since, which plain floats hold well.
    fn settle_on_residues(&mut self, task: Task, control: &Control) -> Result<Phase> {
        self.keeper = Keeper::Changes;
        self.tour.build(&self.tree, |_| 0.0);
        let mut blocks = Blocks::new(self.pool.len(), self.pool.len().isqrt());
        while let Some(block) = blocks.next().filter(|_| !self.tour.is_worn()) {
            control.spend(block.len(), self.pivots)?;
            let mut best = (0.0, None);
            for place in block {
                let reduced =
                    self.tour.reduced(Arc { cost: self.residues[place], ..self.pool[place] });
                best = if reduced < best.0 { (reduced, Some(place)) } else { best };
            }
            let Some(place) = best.1 else { continue };
            // Another arc may take its place, so it waits for the next round.
            self.residues[place] = f64::INFINITY;
            if let Offer::Ends(outcome) = self.try_pivot(place, task, control)? {
                return Ok(Break(outcome));
            }
            blocks.renew();
        }
        Ok(Continue(()))
    }
}
