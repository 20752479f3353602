//! Passes over all the routes, which bring the promising ones into the pool.

use std::ops::Range;

use super::best::Best;
use super::nearby::Heads;
use super::proof::Proof;
use super::ties::{CELLS_PER_TIE, MANY_TIES, each_gain};
use super::tree::Tree;
use super::{TOLERANCE, tolerance};
use crate::flow::costs::Row;
use crate::flow::limits::FullArcs;
use crate::flow::{Arc, Network};
use crate::geometry::Survey;
use crate::numeric::samples::first_cell;
use crate::runtime::memory::make_room;
use crate::runtime::pieces;
use crate::{Control, Result};

/// Rows are priced in blocks of about this many routes. Blocks, unlike threads, depend only on the
/// problem, and so does the answer.
const BLOCK: usize = 1 << 16;

/// Up to this many routes, the branches of a full pass cost more than looking twice.
const SMALL: usize = 1 << 10;

/// What a pass found in one block of rows.
#[derive(Default)]
pub(super) struct Block {
    /// The best few arcs of each row, with their reduced costs.
    pub found: Vec<(f64, Arc)>,
    /// Rows that may have an arc outside the basis whose reduced cost is zero.
    pub tied: Vec<u32>,
    /// A row was full of ties, so the next ones probably are.
    is_crowded: bool,
}

/// Visit a row from a point of its own.
#[inline]
fn sweep(row: &Row, potentials: &[f64], limit: f64, mut visit: impl FnMut(Arc, f64) -> f64) {
    let middle = first_cell(row.tail, row.len()) & !7;
    let limit = row.each_below(middle..row.len(), potentials, limit, &mut visit);
    row.each_below(0..middle, potentials, limit, &mut visit);
}

#[derive(Default)]
pub(crate) struct Pricing {
    blocks: Vec<Block>,
    used: usize,
    /// Between points: each layer's potentials, as of the last pass.
    pub(super) surveys: Vec<Survey>,
    pub(super) heads: Heads,
}

impl Pricing {
    /// After a pass that found nothing: the rows that may have a zero reduced cost off the basis.
    pub fn tied_rows(&self) -> impl Iterator<Item = usize> {
        self.blocks[..self.used].iter().flat_map(|block| &block.tied).map(|&row| row as usize)
    }

    pub fn found(&self) -> impl Iterator<Item = &(f64, Arc)> {
        self.blocks[..self.used].iter().flat_map(|block| &block.found)
    }

    fn pass(
        &mut self,
        net: &Network,
        (control, pivots): (&Control, u64),
        price: impl Fn(usize, &mut Block) + Sync,
    ) -> Result<()> {
        let cells = net.costs.count();
        let rows_per_block = if cells <= BLOCK {
            net.costs.rows()
        } else {
            net.costs.rows().div_ceil(cells / BLOCK)
        };
        let ranges = pieces(net.costs.rows(), rows_per_block);
        self.fill_blocks(ranges, (control, cells, pivots), |rows, block| {
            rows.for_each(|row| price(row, block));
        })
    }

    /// Price each range of rows into a block of its own, on as many threads as so many cells repay.
    #[inline]
    pub(super) fn fill_blocks(
        &mut self,
        ranges: impl ExactSizeIterator<Item = Range<usize>> + Send,
        (control, cells, pivots): (&Control, usize, u64),
        price: impl Fn(Range<usize>, &mut Block) + Sync,
    ) -> Result<()> {
        self.used = ranges.len();
        if self.blocks.len() < self.used {
            self.blocks.resize_with(self.used, Block::default);
        }
        control.pass((cells, pivots), ranges.zip(&mut self.blocks), |(rows, shared)| {
            // Neighbouring blocks share a cache line, so work on a local one.
            let mut block = std::mem::take(shared);
            block.found.clear();
            block.tied.clear();
            block.is_crowded = false;
            price(rows, &mut block);
            *shared = block;
            Ok(())
        })
    }

    /// Find the `keep` cheapest arcs of each row, counting from their heads' potentials. Each
    /// comes with its distance from the cheapest.
    pub fn shortlist(
        &mut self,
        net: &Network,
        potentials: &[f64],
        keep: usize,
        control: (&Control, u64),
    ) -> Result<()> {
        if net.routes().distances().is_some() {
            return self.shortlist_nearby(net, potentials, keep, control);
        }
        self.pass(net, control, |row, block| {
            let mut best = Best::new(&mut block.found, keep, f64::INFINITY);
            sweep(&net.costs.row(row), potentials, f64::INFINITY, |arc, value| {
                best.offer(arc, value)
            });
            let kept = best.finish();
            let least = kept.iter().fold(f64::INFINITY, |least, offer| least.min(offer.0));
            kept.iter_mut().for_each(|offer| offer.0 -= least);
        })
    }

    /// A quick proof for a small network, from a refreshed tree: every arc outside the basis is
    /// positive by more than rounding could explain. If so, that counts as a pass.
    pub fn is_plainly_optimal(&mut self, net: &Network, tree: &Tree) -> bool {
        if net.costs.count() > SMALL || net.routes().distances().is_some() {
            return false;
        }
        let (potentials, nodes) = (&tree.potentials[..], tree.parent.len() as f64);
        // Beyond the tolerances of a whole loop, so no other plan would pass for optimal.
        let margin = (8.0 + 2.0 * nodes) * TOLERANCE * tree.largest_potential() + f64::MIN_POSITIVE;
        let mut close = net.links.iter().filter(|link| link.reduced(potentials) < margin).count();
        for row in (0..net.costs.rows()).map(|row| net.costs.row(row)) {
            close += row.count_below(potentials, margin - potentials[row.tail]);
        }
        self.used = 0;
        close == tree.artificial.iter().filter(|&&artificial| !artificial).count() - 1
    }

    /// Find about `keep` arcs in each row whose reduced cost (the paper's Δ) is negative, and every
    /// full arc whose is positive. If none is found, none exists.
    pub fn negative(
        &mut self,
        net: &Network,
        (tree, proof, full): (&Tree, &Proof, &FullArcs),
        keep: usize,
        control: (&Control, u64),
    ) -> Result<()> {
        if net.routes().distances().is_some() {
            self.negative_nearby(net, (tree, proof), keep, control)?;
        } else {
            self.negative_stored(net, (tree, proof, full), keep, control)?;
        }
        let found = &mut self.blocks[0].found;
        let mut offer = |arc: Arc| {
            let reduced = proof.reduced_cost(tree, arc);
            if reduced < -tolerance(arc.cost) {
                make_room(found, 1)?;
                found.push((reduced, arc));
            }
            Ok(())
        };
        net.links
            .iter()
            .filter(|&&link| full.can_rise(net, link))
            .try_for_each(|&link| offer(link))?;
        full.arcs(*net).try_for_each(|arc| offer(arc.reversed()))?;
        Ok(())
    }

    fn negative_stored(
        &mut self,
        net: &Network,
        (tree, proof, full): (&Tree, &Proof, &FullArcs),
        keep: usize,
        control: (&Control, u64),
    ) -> Result<()> {
        let potentials = &tree.potentials[..];
        self.pass(net, control, |index, block| {
            let row = net.costs.row(index);
            let (own, doubt) = (potentials[row.tail], proof.doubt(row.tail));
            if block.found.last().is_some_and(|offer| offer.0 < -2.0 * doubt) {
                // There are clear gains, so close calls can wait. Where a few columns are best for
                // every row, the best alone would mend only those, so some are taken as they come.
                let start = block.found.len();
                let mut best = Best::new(&mut block.found, keep, -own - 2.0 * doubt);
                sweep(&row, potentials, best.limit, |arc, value| {
                    if full.can_rise(net, arc) {
                        best.offer_or_sample(start, arc, value)
                    } else {
                        best.limit
                    }
                });
                best.finish();
                block.found[start..].iter_mut().for_each(|offer| offer.0 += own);
                return;
            }
            let (mut best, mut ties) = (Best::new(&mut block.found, keep, 0.0), 0);
            // Returns whether the arc is free to enter.
            let judge = |best: &mut Best, arc: Arc| {
                let is_free = !tree.holds(arc) && full.can_rise(net, arc);
                let reduced = if is_free { proof.reduced_cost(tree, arc) } else { 0.0 };
                if reduced < best.limit && reduced < -tolerance(arc.cost) {
                    best.offer(arc, reduced);
                }
                is_free
            };
            let most = match block.is_crowded {
                true => 1,
                false if proof.remainders.is_empty() => usize::MAX,
                false => MANY_TIES.max(row.len() / CELLS_PER_TIE),
            };
            sweep(&row, &proof.raised, doubt - own, |arc, _| {
                ties += usize::from(judge(&mut best, arc));
                if ties < most { best.limit + doubt - own } else { f64::NEG_INFINITY }
            });
            if ties >= most {
                block.is_crowded = true;
                best.clear(0.0);
                each_gain(&row, (potentials, proof), |arc| {
                    judge(&mut best, arc);
                    best.limit
                });
            }
            best.finish();
            if ties > 0 {
                block.tied.push(index as u32);
            }
        })
    }
}
