//! The worst case of a problem without limits, prices or depots, by branch and bound.
//!
//! Write b for the lines' net demands: each demand, and each supply negated. They lie in a box. If
//! they add up to 0, the optimum is f(b) = max b·p over the potentials p with p_j − p_i ≤ c_ij. Such
//! potentials form a lattice, so f is supermodular as well as convex, whatever the signs of the costs.
//!
//! **Branching.** For given p, the balanced b that is worth most is found by raising the lines in
//! the order of falling p. Count p from the line at which that ends. So some worst scenario has
//! *high* lines (b at its top, p ≥ 0), *low* lines (b at its bottom, p ≤ 0) and one line *between*
//! (p = 0). The search gives the lines these labels, and `bound` limits what a labelling can cost.
//!
//! **A surplus** is the demand of a dummy line, as uncertain as the totals. Where no cost is negative
//! and the least supplies do not exceed the greatest demands, the dummy is left out: a surplus can
//! then be turned into less supply or more demand, and neither makes the optimum smaller.
//!
//! **Closed routes** are opened at a cost M that no path of open routes can match. Sending goods over
//! one then never pays where a plan without it exists, so the optimum f_M equals f on every
//! admissible scenario, and the greatest f_M is a ceiling on the worst case. If an admissible
//! scenario reaches that ceiling, it is the worst. That is sure to be so where every scenario whose
//! totals fit has a plan, since f_M is then f throughout. Otherwise the greatest f_M usually pays M,
//! and the search gives up on meeting such a scenario. Passing over it would not do: the true worst
//! may then have a line between in each of several regions, and no labelling stands for that.
//!
//! **Rounding.** The bounds are worked in integers, on costs rounded up and a box rounded outwards,
//! so a ceiling holds exactly. Every scenario that counts as found is solved by the simplex, on the
//! true figures. Where costs lie too far apart for the two to meet, there is only a ceiling.

mod bound;
mod differences;
mod rounded;
mod tree;

use std::collections::BinaryHeap;
use std::time::Instant;

use super::scenarios::{Found, Scenarios};
use crate::flow::Driver;
use crate::{Control, Error, Result};
use bound::{Bounder, Node};
use differences::Differences;
use rounded::Rounded;

/// About the work, for each cube of the number of lines, that it takes to reach a first ceiling.
const WORK_PER_CUBE: f64 = 25.0;
/// A proof looks near when the ceiling is within this share of the worst found.
const NEAR: f64 = 0.02;

/// How much a search may do. Work is counted in steps of about a nanosecond, and not timed, so
/// without a deadline a search always ends at the same place.
pub(super) struct Effort {
    pub work: f64,
    /// Further work, granted if the proof looks near when the rest is spent.
    pub overtime: f64,
    pub deadline: Option<Instant>,
}

impl Effort {
    fn spend(&mut self, work: usize, control: &Control) -> Result<()> {
        self.work -= work as f64;
        control.spend(work, 0)
    }

    fn is_spent(&self) -> bool {
        self.work <= 0.0 || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

impl Scenarios<'_> {
    /// Whether a branch and bound applies, and would get anywhere with so much work.
    pub(super) fn can_branch(&self, work: f64) -> bool {
        self.is_plain && !self.is_crisp() && WORK_PER_CUBE * (self.low.len() as f64).powi(3) <= work
    }

    /// Raise `worst`, and return a ceiling. That is its value if it is proved, and may be infinite.
    pub(super) fn branch_and_bound(
        &self,
        worst: &mut Found,
        mut effort: Effort,
        driver: &mut Driver,
        control: &Control,
    ) -> Result<f64> {
        let Some(model) = Rounded::new(self) else { return Ok(f64::INFINITY) };
        let differences = Differences::new(&model, &mut effort, control)?;
        let mut bounder = Bounder::new(&model, &differences);
        let mut queue = BinaryHeap::from([Node::root(&model)]);
        let mut cutoff = model.cutoff(worst.value);
        while let Some(node) = queue.pop().filter(|node| node.ceiling > cutoff) {
            if effort.work <= 0.0
                && model.ceiling(node.ceiling) - worst.value <= NEAR * worst.value.abs()
            {
                effort.work += std::mem::take(&mut effort.overtime);
            }
            let is_root = node.ceiling == i128::MAX;
            if effort.is_spent() && !is_root {
                return Ok(model.ceiling(node.ceiling));
            }
            let children = bounder.split(node, cutoff);
            effort.spend(bounder.take_work(), control)?;
            queue.try_reserve(children.len()).map_err(|_| Error::Memory(64 * queue.len()))?;
            queue.extend(children);
            if let Some((value, potentials)) = bounder.take_find() {
                if let Some(found) = self.follow(&potentials, &worst.basis, driver, control)?
                    && found.value > worst.value
                {
                    *worst = self.climb(found, &|| false, driver, control)?.0;
                }
                cutoff = cutoff.max(value).max(model.cutoff(worst.value));
                if cutoff > model.cutoff(worst.value) && !self.all_open {
                    // No true scenario matches this one, which presumably pays for a closed route.
                    let rest = queue.peek().map_or(value, |next| next.ceiling.max(value));
                    return Ok(model.ceiling(rest));
                }
            }
        }
        Ok(if cutoff > model.cutoff(worst.value) { model.ceiling(cutoff) } else { worst.value })
    }
}
