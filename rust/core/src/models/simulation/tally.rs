//! What is added up over the scenarios.

use rustc_hash::FxHashMap;

use super::Study;
use crate::runtime::memory::filled;
use crate::{Error, Result};

/// In how many scenarios an amount was positive, and its total over them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    /// The scenarios.
    pub count: u64,
    /// The total. Sums from parts of one study add up without rounding, and so in any order.
    pub total: f64,
}

impl Sum {
    /// Adding the `ceiling` of all totals and taking it away again leaves a multiple of its last
    /// bit, and floats add those exactly.
    #[inline]
    pub(super) fn add(&mut self, amount: f64, ceiling: f64) {
        self.count += u64::from(amount > 0.0);
        self.total += (amount + ceiling) - ceiling;
    }

    fn take(&mut self, other: &mut Self) {
        let Self { count, total } = std::mem::take(other);
        (self.count, self.total) = (self.count + count, self.total + total);
    }
}

/// Sums over the scenarios that have a cost. Lines are numbered sources first.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Each line's drawn quantity.
    pub quantities: Vec<Sum>,
    /// What each line lacked: the goods overdrawn at a source, or the demand left unmet.
    pub lacks: Vec<Sum>,
    /// What each route carried, by its position. Only when planning again, and only those in use.
    pub routes: FxHashMap<usize, Sum>,
    /// The scenarios whose cost has no bound.
    pub unbounded: u64,
    /// The scenarios in which a committed plan overdraws some source.
    pub overdrawn: u64,
    /// Those in which it breaks a limit, or leaves something where the price of that is infinite.
    pub broken: u64,
}

impl Tally {
    /// Make room for the lines, if that has not been done.
    pub(super) fn prepare(&mut self, lines: usize) -> Result<()> {
        if self.lacks.is_empty() {
            self.quantities = filled(lines, Sum::default())?;
            self.lacks = filled(lines, Sum::default())?;
        }
        Ok(())
    }

    pub(super) fn make_room_for_routes(&mut self, more: usize) -> Result<()> {
        self.routes.try_reserve(more).map_err(|_| Error::Memory(more * size_of::<(usize, Sum)>()))
    }

    /// Move another's sums into these.
    pub(super) fn take(&mut self, other: &mut Self) -> Result<()> {
        let lines = self.quantities.iter_mut().chain(&mut self.lacks);
        lines.zip(other.quantities.iter_mut().chain(&mut other.lacks)).for_each(|(x, y)| x.take(y));
        self.make_room_for_routes(other.routes.len())?;
        for (route, mut sum) in other.routes.drain() {
            self.routes.entry(route).or_default().take(&mut sum);
        }
        self.unbounded += std::mem::take(&mut other.unbounded);
        self.overdrawn += std::mem::take(&mut other.overdrawn);
        self.broken += std::mem::take(&mut other.broken);
        Ok(())
    }
}

/// For each line, more than all its quantities in the study can add up to.
pub(super) fn ceilings(study: &Study) -> Vec<f64> {
    let committed = |line: usize| study.plan.map_or(0.0, |plan| plan.amounts[line]);
    let highs = study.problem.quantities().enumerate().map(|(k, x)| x.0[3].max(committed(k)));
    highs.map(|high| ceiling(study, high)).collect()
}

pub(super) fn ceiling(study: &Study, most: f64) -> f64 {
    (2.0 * most * study.samples as f64).min(f64::MAX / 4.0)
}
