//! Pivoting on a large tree, where each pivot is dear and so worth choosing well.
//!
//! The potentials are kept by the tour. The best offers that did not enter are kept too, and priced
//! again beside those of the next block. A long tree has two more troubles, each met once it has cost
//! as much as its remedy: offers are rare (`vicinity`), and loops are long (`long`).

use std::hint::select_unpredictable;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::long::Spell;
use super::vicinity::Vicinity;
use super::{Blocks, DRIFT, Goal, Keeper, Network, Offer, Phase, SHRINKAGE, Simplex, Task};
use crate::{Control, Result};

/// With fewer nodes that are not leaves, the thread is quicker than the tour.
const LARGE: usize = 6000;
/// So many offers are kept from one block to the next, and each is the best of so many arcs.
const KEPT: usize = 8;
const GROUP: usize = 32;
/// Listing the arcs at each node is repaid once each could have been priced so often in vain.
const FRUITLESS_TURNS: usize = 32;
/// Walking a loop of this length takes as long as a pivot in a spell, and a spell takes as long to
/// begin and end as so many steps of a walk for each node.
const LONG: usize = 128;
const EXCESS_PER_NODE: usize = 32;
/// Rounding could mislead a spell, so after this many every loop is walked and summed.
const MOST_SPELLS: usize = 256;

/// Each line of a tableau's long side that is not a leaf has a child on the short side.
#[inline]
pub(super) fn is_large(net: &Network) -> bool {
    let routes = net.routes();
    net.root() >= LARGE && 2 * net.costs.layers * routes.m.min(routes.n) >= LARGE
}

/// What the pivots of a run have cost so far, and the devices that this has paid for.
#[derive(Default)]
pub(super) struct Effort {
    /// The arcs in blocks that had nothing to offer.
    fruitless: usize,
    vicinity: Option<Vicinity>,
    /// By how much the recent loops were longer than `LONG`, in all.
    excess: usize,
    spells: usize,
}

impl Simplex {
    /// As `settle`.
    pub(super) fn settle_on_tour(&mut self, task: Task, control: &Control) -> Result<Phase> {
        // An arc that leaves the basis will take the place of the one that enters.
        self.pool.retain(|&arc| !self.tree.holds(arc));
        if self.pool.is_empty() {
            return Ok(Continue(()));
        }
        let mut spell = None;
        let phase = self.pivot_on_tour(&mut spell, task, control);
        // However that ended, the tree must hold the plan.
        if spell.is_some() {
            self.catch_up(&mut spell);
        }
        phase
    }

    fn pivot_on_tour(
        &mut self,
        spell: &mut Option<Spell>,
        task @ (net, goal): Task,
        control: &Control,
    ) -> Result<Phase> {
        let (len, size) = (self.pool.len(), self.pool.len().isqrt().max(GROUP));
        let (mut blocks, mut noise) = (Blocks::new(len, size), self.start_tour());
        self.offers.clear();
        while let Some(block) = blocks.next() {
            control.spend(block.len(), self.pivots)?;
            let best =
                self.best_offer(block, -noise).or_else(|| self.offer_nearby(net, size, -noise));
            if let Some(place) = best {
                let arc = self.pool[place];
                let offer = if spell.as_mut().is_some_and(|x| self.pivot_in_spell(x, place, net)) {
                    Offer::Taken
                } else {
                    if spell.is_some() {
                        self.catch_up(spell);
                        noise = self.start_tour();
                    }
                    let offer = self.try_pivot(place, task, control)?;
                    let excess = &mut self.effort.excess;
                    *excess = (*excess + self.cycle.length()).saturating_sub(LONG);
                    offer
                };
                match offer {
                    Offer::Ends(outcome) => return Ok(Break(outcome)),
                    Offer::Taken => {
                        blocks.renew();
                        self.effort
                            .vicinity
                            .iter_mut()
                            .for_each(|x| x.restart([arc, self.pool[place]]));
                    }
                    Offer::Declined => {}
                }
            }
            // A pass will cut back a pool that the vicinity has swollen.
            if self.pool.len() > 2 * len + net.root() {
                self.catch_up(spell);
                break;
            }
            if spell.is_some() && !blocks.are_spent() {
                if self.tour.is_worn() {
                    self.tour.straighten();
                }
            } else if self.tour.is_worn() || blocks.are_spent() {
                self.catch_up(spell);
                // A huge cost that has left the basis may have been hiding smaller gains.
                if DRIFT * self.tree.usual_potential() < noise / SHRINKAGE {
                    blocks.renew();
                }
                noise = if blocks.are_spent() { noise } else { self.start_tour() };
            } else if self.effort.excess > EXCESS_PER_NODE * net.root()
                && self.effort.spells < MOST_SPELLS
                && !matches!(goal, Goal::Unmoved(_))
            {
                (self.effort.excess, self.effort.spells) = (0, self.effort.spells + 1);
                *spell = Spell::begin(&self.tree, &self.tour);
            }
        }
        Ok(Continue(()))
    }

    /// End a spell, if there is one, and refresh the tree.
    fn catch_up(&mut self, spell: &mut Option<Spell>) {
        spell.take().into_iter().for_each(|spell| spell.end(&mut self.tree));
        self.tree.refresh();
    }

    /// After a block of this size had nothing: an arc near the last pivot, if one is below the limit.
    fn offer_nearby(&mut self, net: &Network, size: usize, limit: f64) -> Option<usize> {
        let Self { effort: Effort { fruitless, vicinity, .. }, tour, full, pool, .. } = self;
        *fruitless += size;
        if vicinity.is_none() && *fruitless / FRUITLESS_TURNS > net.costs.count() {
            (*fruitless, *vicinity) = (0, net.routes().list().and_then(|_| Vicinity::of(net)));
        }
        let mut best = (limit, None);
        vicinity.as_mut()?.go_on(size, |arc| {
            let arc = if full.has(net, arc) { arc.reversed() } else { arc };
            let reduced = tour.reduced(arc);
            if reduced < best.0 && (arc.is_backward() || full.can_rise(net, arc)) {
                best = (reduced, Some(arc));
            }
        });
        pool.push(best.1?);
        Some(pool.len() - 1)
    }

    /// Let the tour keep the potentials of a refreshed tree. Returns how far they may drift.
    fn start_tour(&mut self) -> f64 {
        self.keeper = Keeper::Tour;
        self.tour.build(&self.tree, |node| self.tree.potentials[node]);
        DRIFT * self.tree.usual_potential()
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
