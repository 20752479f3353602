//! Which arc enters next, and at which λ.
//!
//! Only the arcs nearest to entering are priced at each pivot. The others are passed over for as long
//! as a bound shows that none of them can have caught up.

use super::{Both, Measured};
use crate::flow::Arc;
use crate::flow::simplex::{Simplex, Tree, tolerance};
use crate::numeric::exact::two_sum;
use crate::{Control, Result};

/// More candidates make each pivot slower, and the passes over all routes rarer.
const CANDIDATES_PER_NODE: usize = 2;
/// The relative error of a potential of double length, with room to spare.
const FINE_ROUNDING: f64 = 1e-29;

/// A node's two potentials. They have double length, so that a huge figure in the basis hides no other.
#[derive(Clone, Copy, Default)]
struct Potential {
    high: Both,
    low: Both,
}

impl Potential {
    #[inline(always)]
    fn less(&self, other: &Self) -> Both {
        let (Self { high: a, low: b }, Self { high: c, low: d }) = (self, other);
        [(a[0] - c[0]) + (b[0] - d[0]), (a[1] - c[1]) + (b[1] - d[1])]
    }

    #[inline(always)]
    fn plus(&self, [cost, measure]: Both) -> Self {
        let (cost, measure) = (two_sum(self.high[0], cost), two_sum(self.high[1], measure));
        Self { high: [cost.0, measure.0], low: [self.low[0] + cost.1, self.low[1] + measure.1] }
    }
}

/// An arc outside the basis, in the direction in which it can move.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub arc: Arc,
    pub measure: f64,
}

/// The pricing of arcs at the current λ.
pub(super) struct Prices {
    pub lambda: f64,
    potentials: Vec<Potential>,
    /// A smaller saving in measure is rounding.
    pub least_saving: f64,
    /// Next to nothing, but any saving can be divided by it.
    tiny: f64,
}

impl Prices {
    /// No path's measure is as great as `largest`.
    pub(super) fn new(nodes: usize, largest: f64) -> Self {
        Self {
            lambda: 0.0,
            potentials: vec![Potential::default(); nodes],
            least_saving: FINE_ROUNDING * largest,
            tiny: f64::MIN_POSITIVE * largest.max(1.0),
        }
    }

    /// From a refreshed tree. `rises` are to the measure what its steps are to the cost.
    pub(super) fn update(&mut self, tree: &Tree, rises: &[f64]) {
        for node in tree.forest().downward() {
            let above = self.potentials[tree.parent_of(node)];
            self.potentials[node] = above.plus([tree.step[node], rises[node]]);
        }
    }

    /// An arc's reduced cost at λ, but no less than its rounding; and the measure that it saves.
    #[inline(always)]
    pub(super) fn of(&self, &Candidate { arc, measure }: &Candidate) -> (f64, f64) {
        let apart = self.potentials[arc.tail as usize].less(&self.potentials[arc.head as usize]);
        let (cost, saving) = (arc.cost + apart[0], -(measure + apart[1]));
        let rounding = f64::EPSILON * (arc.cost.abs() + cost.abs()) + self.tiny;
        let slack = cost - self.lambda * saving;
        (if slack > rounding { slack } else { rounding }, saving)
    }

    /// Whether an arc that saves something may enter at this very λ.
    #[inline(always)]
    fn is_tie(&self, x: &Candidate, (slack, saving): (f64, f64)) -> bool {
        slack <= tolerance(x.arc.cost.abs() + self.lambda * saving) + 2.0 * self.tiny
    }

    /// Whether an arc enters before the one whose saving is `urgency` times its slack. Of arcs that
    /// tie at λ, that favours the one that saves most.
    #[inline(always)]
    fn is_sooner(&self, x: &Candidate, (slack, saving): (f64, f64), urgency: f64) -> bool {
        saving > urgency * slack && saving > tolerance(x.measure) + self.least_saving
    }
}

/// The candidates, and what held of all other arcs when those were picked.
#[derive(Default)]
pub(super) struct Shortlist {
    pub candidates: Vec<Candidate>,
    lambda: f64,
    potentials: Vec<Potential>,
    least_slack: f64,
    most_saving: f64,
}

impl Shortlist {
    /// The place of the candidate that enters first, and the λ at which it does.
    pub(super) fn next(&self, prices: &Prices) -> Option<(usize, f64)> {
        let (mut urgency, mut first) = (0.0, None);
        for (place, candidate) in self.candidates.iter().enumerate() {
            let (slack, saving) = prices.of(candidate);
            if prices.is_sooner(candidate, (slack, saving), urgency) {
                (urgency, first) = (saving / slack, Some((place, slack, saving)));
            }
        }
        first.map(|(place, slack, saving)| {
            let is_tie = prices.is_tie(&self.candidates[place], (slack, saving));
            (place, prices.lambda + if is_tie { 0.0 } else { slack / saving })
        })
    }

    /// Whether no other arc can enter before `lambda`. Its slack has shrunk by its own saving, and by
    /// how far the pivots since have moved the potentials at its ends apart.
    pub(super) fn holds_until(&self, lambda: f64, prices: &Prices) -> bool {
        if lambda == prices.lambda {
            return true;
        }
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for (now, then) in prices.potentials.iter().zip(&self.potentials) {
            let [cost, measure] = now.less(then);
            let moved = cost + lambda * measure;
            least = if moved < least { moved } else { least };
            most = if moved > most { moved } else { most };
        }
        (lambda - self.lambda) * self.most_saving + (most - least) <= self.least_slack
    }
}

impl Simplex {
    /// List the arcs of least slack, and the one that enters first.
    pub(super) fn pick(
        &self,
        list: &mut Shortlist,
        given: Measured,
        prices: &Prices,
        control: &Control,
    ) -> Result<()> {
        let (net, count) = (given.net, CANDIDATES_PER_NODE * given.net.root().max(1));
        let (mut kept, mut least_slack) = (Vec::with_capacity(2 * count), f64::INFINITY);
        let (mut urgency, mut first, mut most_saving) = (0.0, None, 0.0);
        let mut weigh = |arc: Arc, measure: f64| {
            let is_full = self.full.has(net, arc);
            let x = match is_full {
                true => Candidate { arc: arc.reversed(), measure: -measure },
                false => Candidate { arc, measure },
            };
            let (slack, saving) = prices.of(&x);
            most_saving = if saving > most_saving { saving } else { most_saving };
            let is_sooner = prices.is_sooner(&x, (slack, saving), urgency);
            // Where more arcs tie than there is room for, those that save most are kept.
            let is_due = prices.is_tie(&x, (slack, saving)) && saving > 0.0;
            let slack_or_saving = if is_due { -saving } else { slack };
            if !(is_sooner || slack_or_saving < least_slack)
                || self.tree.holds(arc)
                || !(is_full || self.full.can_rise(net, arc))
            {
                return;
            }
            if is_sooner {
                (urgency, first) = (saving / slack, Some(x));
            }
            kept.push((slack_or_saving, x));
            if kept.len() == 2 * count {
                let dropped = kept.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0)).1;
                least_slack = least_slack.min(dropped.0);
                kept.truncate(count);
            }
        };
        for i in 0..net.costs.rows() {
            let (row, measures) = (net.costs.row(i), &given.measure[net.routes().row(i).0]);
            control.spend(row.len(), self.pivots)?;
            row.arcs().for_each(|arc| weigh(arc, measures[arc.index()]));
        }
        net.links.iter().for_each(|&link| weigh(link, 0.0));
        list.candidates.clear();
        list.candidates.extend(kept.iter().map(|x| x.1));
        let is_listed = |x: &Candidate| kept.iter().any(|other| other.1.arc == x.arc);
        list.candidates.extend(first.filter(|x| !is_listed(x)));
        list.potentials.clone_from(&prices.potentials);
        (list.lambda, list.least_slack, list.most_saving) =
            (prices.lambda, least_slack, most_saving);
        Ok(())
    }
}
