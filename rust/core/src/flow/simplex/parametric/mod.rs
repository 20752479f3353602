//! From the cheapest flow to that of least *measure*, a second figure on the routes.
//!
//! A basis is optimal for cost + λ·measure over a stretch of λ. That ends where the first arc that
//! would lower the measure has no reduced cost left, and this arc enters. So each pivot is also an
//! ordinary one on the measure alone, and the strongly feasible tree rules out cycling.

mod shortlist;
mod tally;

use shortlist::{Candidate, Prices, Shortlist};

use super::{Arc, FullArcs, Leaving, Network, Simplex, Tree};
use crate::runtime::memory::make_room;
use crate::{Control, Error, Result};

/// A cost and a measure.
type Both = [f64; 2];

/// A corner of the chain: its totals, and how many pivots lead to it.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub totals: Both,
    pub pivots: usize,
}

/// The first basis, and the arcs that enter it one after another.
pub(crate) struct Walk {
    first: (Tree, FullArcs),
    entering: Vec<Arc>,
    pub corners: Vec<Corner>,
}

impl Walk {
    /// Add to the cost of every corner what brings the first one's to `cost`.
    pub fn start_at(&mut self, cost: f64) {
        let shift = cost - self.corners[0].totals[0];
        self.corners.iter_mut().for_each(|corner| corner.totals[0] += shift);
    }
}

/// A network with its measure.
#[derive(Clone, Copy)]
struct Measured<'a> {
    net: &'a Network<'a>,
    measure: &'a [f64],
}

impl Measured<'_> {
    fn candidate(&self, arc: Arc) -> Candidate {
        let position = || self.net.costs.position(arc.forward());
        let measure = if arc.is_route() { self.measure[position()] } else { 0.0 };
        Candidate { arc, measure: if arc.is_backward() { -measure } else { measure } }
    }

    fn figures(&self, arc: Arc) -> Both {
        [arc.cost, self.candidate(arc).measure]
    }
}

impl Simplex {
    /// Walk from the optimum that is held. Links have no measure. Gives nothing
    /// if the measure falls without limit, round the `endless` loop.
    pub fn walk(
        &mut self,
        net: &Network,
        measure: &[f64],
        control: &Control,
    ) -> Result<Option<Walk>> {
        self.refresh();
        self.begin_audit(net);
        let (given, root) = (Measured { net, measure }, net.root());
        // No path has such a measure, so no loop that lowers it puts flow on an artificial arc.
        let largest = net.arcs().fold(0.0, |most: f64, x| most.max(given.figures(x)[1].abs()));
        let prohibitive = 2.0 * largest * (root + 1) as f64;
        let rise = |tree: &Tree, node: usize| {
            let measure =
                if tree.artificial[node] { prohibitive } else { given.figures(tree.arc(node))[1] };
            if tree.up[node] { -measure } else { measure }
        };
        // The measure's counterpart of the tree's steps.
        let mut rises: Vec<f64> = (0..root).map(|node| rise(&self.tree, node)).collect();
        let mut prices = Prices::new(root + 1, prohibitive);
        let (first, mut entering) = ((self.tree.clone(), self.full.clone()), Vec::new());
        let (mut tally, mut list) = (self.first_tally(given), Shortlist::default());
        let noise = 4 * net.scale.noise(net.gross());
        loop {
            if !(prohibitive + prices.lambda + tally.totals[1].total()).is_finite() {
                return Err(Error::Request(
                    "the measure is so large or so small that a total would overflow".into(),
                ));
            }
            self.tree.refresh();
            prices.update(&self.tree, &rises);
            control.spend(4 * root + list.candidates.len(), self.pivots)?;
            let mut next = list.next(&prices).filter(|&(_, at)| list.holds_until(at, &prices));
            if next.is_none() {
                self.pick(&mut list, given, &prices, control)?;
                self.passes += 1;
                next = list.next(&prices);
            }
            let Some((place, lambda)) = next else { break };
            let candidate = list.candidates[place];
            let Some(leaving) = self.find_step(net, candidate.arc) else {
                if self.slope(given, candidate.arc).is_some() {
                    let others = self.cycle.nodes().map(|node| self.tree.arc(node));
                    self.endless = [candidate.arc].into_iter().chain(others).collect();
                    return Ok(None);
                }
                // Its saving is only rounding, and so is any that is no greater.
                prices.least_saving = 2.0 * prices.of(&candidate).1;
                continue;
            };
            prices.lambda = lambda;
            make_room(&mut entering, 1)?;
            entering.push(candidate.arc);
            self.count_step(&mut tally, given, candidate.arc, leaving.amount);
            if leaving.amount > noise
                && let Some(slope) = self.slope(given, candidate.arc)
            {
                tally.mark(entering.len(), slope);
            }
            let left = self.take_step(net, candidate.arc, leaving);
            list.candidates[place] = given.candidate(left);
            for node in self.cycle.nodes() {
                rises[node] = rise(&self.tree, node);
            }
        }
        self.check_invariants(net);
        Ok(Some(Walk { first, entering, corners: tally.corners }))
    }

    /// Hold the flow at a corner of a walk on the same network.
    pub fn retrace(&mut self, net: &Network, walk: &Walk, corner: usize) {
        self.reset();
        (self.tree, self.full) = walk.first.clone();
        self.refresh();
        for &arc in &walk.entering[..walk.corners[corner].pivots] {
            if let Some(leaving) = self.find_step(net, arc) {
                self.take_step(net, arc, leaving);
            }
        }
    }

    /// Find an arc's loop, and what blocks it.
    fn find_step(&mut self, net: &Network, arc: Arc) -> Option<Leaving> {
        self.cycle.find(&self.tree, arc);
        if self.tree.room.is_empty() {
            return self.cycle.find_leaving(&self.tree);
        }
        self.find_blocking(net.room(arc.forward()))
    }

    /// Pivot on that loop. Returns the arc that is then outside the basis, as it could move again.
    fn take_step(&mut self, net: &Network, arc: Arc, leaving: Leaving) -> Arc {
        if !self.tree.room.is_empty() {
            return self.pivot_within_limits(net, arc, leaving);
        }
        let node = self.cycle.leaving_node(leaving);
        let left = if self.tree.artificial[node] { Arc::NOTHING } else { self.tree.arc(node) };
        self.pivot(arc, leaving);
        left
    }
}
