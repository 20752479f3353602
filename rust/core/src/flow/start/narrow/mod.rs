//! The start for a long and narrow network, such as a line of towns or a run of periods.
//!
//! The net flow past any point of it is known beforehand, and given that, what happens far away
//! hardly matters. So each stretch is solved by itself, on any thread, with a margin on both sides.
//! The stretches' trees all lead towards the far end, and where two agree on the routes that cross
//! their seam, they fit together. Two that do not are solved again as one. The whole is then
//! feasible, and most often optimal.

mod band;
mod stretch;

use std::ops::Range;

use band::Band;
use stretch::{Seam, Stretch};

use crate::flow::pairing::is_assignment;
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Network};
use crate::numeric::amounts::Amount;
use crate::runtime::memory::filled;
use crate::runtime::pieces;
use crate::{Control, Progress, Result};

/// The band may be so wide. Beyond that, the margins would be too long for pivots to be cheap.
const WIDEST: usize = 64;
/// The margins that are tried, in widths of the band.
const MARGINS: [usize; 3] = [4, 8, 16];
/// A margin is enough if the seams fit at so many points.
const PROBES: usize = 8;
/// The length of a stretch, in margins, and the fewest stretches that repay the probes.
const LENGTH: usize = 8;
const FEWEST: usize = 16;
/// With fewer nodes, the usual start is as quick.
const FEWEST_NODES: usize = 2048;
/// With fewer nodes, a thread takes longer to start than it saves.
const NODES_PER_THREAD: usize = 1024;
/// The start is given up if a part outgrows so many stretches.
const LONGEST: usize = 8;

/// Whether a network is worth searching for a band.
#[inline]
pub(super) fn may_be_narrow(net: &Network) -> bool {
    net.root() >= FEWEST_NODES
        && !net.routes().is_graph()
        && net.is_one_unlimited_layer()
        && !is_assignment(net)
}

/// Give the simplex a feasible tree, and no pool. Returns whether the stretches fitted, or `None`
/// if the network is not narrow.
pub(super) fn plant_narrow(
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<Option<bool>> {
    let Some(band) = Band::of(net, WIDEST, control)? else { return Ok(None) };
    let Some(mut above) = Whole::new(net, &band).solve(control)? else { return Ok(Some(false)) };
    let tops = band.nodes.iter().zip(&above).filter(|x| *x.1 == Arc::NOTHING);
    let tops: Vec<u32> = tops.map(|x| *x.0).collect();
    above.retain(|&arc| arc != Arc::NOTHING);
    simplex.tree.plant(net.balances, &above, &tops);
    // Goods that are not placed would be sent far and wide, over loops as long as the network.
    Ok(Some(simplex.tree.is_feasible()))
}

/// Some places of the band that were solved together.
struct Part {
    places: Range<usize>,
    seams: [Seam; 2],
}

struct Whole<'a> {
    net: &'a Network<'a>,
    band: &'a Band,
    /// For each place in the band, the balances of all the nodes before it.
    before: Vec<Amount>,
}

impl<'a> Whole<'a> {
    fn new(net: &'a Network, band: &'a Band) -> Self {
        let add = |sum: &mut Amount, &node: &u32| {
            Some(std::mem::replace(sum, *sum + net.balances[node as usize]))
        };
        let mut before = Vec::with_capacity(net.root());
        before.extend(band.nodes.iter().scan(0, add));
        Self { net, band, before }
    }

    /// Some places with so many more on both sides.
    fn widened(&self, places: &Range<usize>, by: usize) -> Range<usize> {
        places.start.saturating_sub(by)..self.net.root().min(places.end + by)
    }

    /// The arc above the node at each place, or `Arc::NOTHING`; unless too few seams fit.
    fn solve(&self, control: &Control) -> Result<Option<Vec<Arc>>> {
        let (root, mut stretch) = (self.net.root(), Stretch::default());
        let Some(margin) = self.find_margin(&mut stretch, control)? else { return Ok(None) };
        let (length, mut above) = (LENGTH * margin, filled(root, Arc::NOTHING)?);
        let mut parts: Vec<_> =
            pieces(root, length).map(|places| Part { places, seams: [0; 2] }).collect();
        control.share(
            control.threads().min(root / NODES_PER_THREAD),
            parts.iter_mut().zip(above.chunks_mut(length)),
            |_, _| Progress { done: 0, total: None },
            |stretch: &mut Stretch, (part, above), control| {
                part.seams = stretch.solve(self, (part.places.clone(), margin), above, control)?;
                Ok(())
            },
        )?;
        let (mut fitted, mut budget) = (Vec::<Part>::new(), root);
        for Part { mut places, mut seams } in parts {
            while let Some(last) = fitted.pop_if(|last| last.seams[1] != seams[0]) {
                places.start = last.places.start;
                if places.len() > budget.min(LONGEST * length) {
                    return Ok(None);
                }
                budget -= places.len();
                let above = &mut above[places.clone()];
                seams = stretch.solve(self, (places.clone(), 2 * margin), above, control)?;
            }
            fitted.push(Part { places, seams });
        }
        Ok(Some(above))
    }

    /// The shortest margin that is enough, if any is.
    fn find_margin(&self, stretch: &mut Stretch, control: &Control) -> Result<Option<usize>> {
        let (root, width) = (self.net.root(), self.band.width.max(2));
        'margins: for margin in MARGINS.map(|widths| widths * width) {
            if FEWEST * LENGTH * margin > root {
                break;
            }
            for seam in (1..=PROBES).map(|k| k * root / (PROBES + 1)) {
                let mut seams = |places| stretch.solve(self, (places, margin), &mut [], control);
                if seams(seam - margin..seam)?[1] != seams(seam..seam + margin)?[0] {
                    continue 'margins;
                }
            }
            return Ok(Some(margin));
        }
        Ok(None)
    }
}
