//! Pivoting on a large tree, where each pivot is dear and so worth choosing well.
//!
//! The potentials are kept by the tour. The best offers that did not enter are kept too, and priced
//! again beside those of the next block.

use std::hint::select_unpredictable;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::{Blocks, DRIFT, Keeper, Network, Offer, Phase, SHRINKAGE, Simplex, Task};
use crate::{Control, Result};

/// With fewer nodes that are not leaves, the thread is quicker than the tour.
const LARGE: usize = 6000;
/// So many offers are kept from one block to the next, and each is the best of so many arcs.
const KEPT: usize = 8;
const GROUP: usize = 32;

/// Each line of a tableau's long side that is not a leaf has a child on the short side.
#[inline]
pub(super) fn is_large(net: &Network) -> bool {
    let routes = net.routes();
    net.root() >= LARGE && 2 * net.costs.layers * routes.m.min(routes.n) >= LARGE
}

impl Simplex {
    /// As `settle`.
    pub(super) fn settle_on_tour(&mut self, task: Task, control: &Control) -> Result<Phase> {
        // An arc that leaves the basis will take the place of the one that enters.
        self.pool.retain(|&arc| !self.tree.holds(arc));
        if self.pool.is_empty() {
            return Ok(Continue(()));
        }
        let mut blocks = Blocks::new(self.pool.len(), self.pool.len().isqrt().max(GROUP));
        let mut noise = self.start_tour();
        self.offers.clear();
        while let Some(block) = blocks.next() {
            control.spend(block.len(), self.pivots)?;
            let best = self.best_offer(block, -noise);
            match best.map(|place| self.try_pivot(place, task, control)).transpose()? {
                Some(Offer::Ends(outcome)) => return Ok(Break(outcome)),
                Some(Offer::Taken) => blocks.renew(),
                Some(Offer::Declined) | None => {}
            }
            if self.tour.is_worn() || blocks.are_spent() {
                self.tree.refresh();
                // A huge cost that has left the basis may have been hiding smaller gains.
                if DRIFT * self.tree.largest_potential() < noise / SHRINKAGE {
                    blocks.renew();
                }
                noise = if blocks.are_spent() { noise } else { self.start_tour() };
            }
        }
        Ok(Continue(()))
    }

    /// Let the tour keep the potentials of a refreshed tree. Returns how far they may drift.
    fn start_tour(&mut self) -> f64 {
        self.keeper = Keeper::Tour;
        self.tour.build(&self.tree, |node| self.tree.potentials[node]);
        DRIFT * self.tree.largest_potential()
    }

    /// Take out the best of the kept offers and those of a block, if it is below the limit.
    #[inline]
    fn best_offer(&mut self, block: Range<usize>, limit: f64) -> Option<usize> {
        let Self { tour, pool, offers, .. } = self;
        offers.retain_mut(|(reduced, place)| {
            *reduced = tour.reduced(pool[*place]);
            *reduced < limit
        });
        for (arcs, first) in pool[block.clone()].chunks(GROUP).zip(block.step_by(GROUP)) {
            let (mut best, mut least) = (0, limit);
            for (index, &arc) in arcs.iter().enumerate() {
                let reduced = tour.reduced(arc);
                best = select_unpredictable(reduced < least, index, best);
                least = if reduced < least { reduced } else { least };
            }
            offers.extend((least < limit).then_some((least, first + best)));
        }
        let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
        if offers.len() > 2 * KEPT {
            offers.select_nth_unstable_by(KEPT, order);
            offers.truncate(KEPT + 1);
        }
        let best = (0..offers.len()).min_by(|&a, &b| order(&offers[a], &offers[b]))?;
        Some(offers.swap_remove(best).1)
    }
}
