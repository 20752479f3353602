//! Chances: draw many scenarios of a fuzzy problem, and find the cost of each.
//!
//! `draws` makes the scenarios. `replanning` solves each afresh, and `committed` prices one fixed
//! plan in each. Nothing about a scenario depends on another, so threads and machines may share
//! them out in any way.

mod committed;
mod draws;
mod guess;
mod replanning;
mod tally;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

pub use committed::Commitment;
pub use tally::{Sum, Tally};

use crate::runtime::memory::{Room, reserve};
use crate::runtime::pieces;
use crate::{Control, Error, Problem, Progress, Ranking, Result};

/// A problem, and how its scenarios are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Study<'a> {
    /// The fuzzy problem.
    pub problem: &'a Problem<'a>,
    /// Each figure has the [`Distribution`](crate::Distribution) whose mean is this rank.
    pub ranking: Ranking,
    /// How the costs, the supplies, the demands, the limits and the prices move together, each kind
    /// among itself, from 0 to 1.
    pub correlation: [f64; 5],
    /// One seed gives one series of scenarios.
    pub seed: u64,
    /// How many scenarios there are in all.
    pub samples: u64,
    /// The plan that holds in every scenario. Without one, each is solved.
    pub plan: Option<&'a Commitment<'a>>,
}

/// What some scenarios came to.
#[derive(Clone, Debug, Default)]
pub struct Outcomes {
    /// Each one's objective, or NaN if it has no optimum.
    pub costs: Vec<f64>,
    /// Its unmet demand, or NaN likewise.
    pub unmet: Vec<f64>,
    /// The sums over them.
    pub tally: Tally,
}

/// Some scenarios, and their part of the `Outcomes`.
struct Lot<'a> {
    first: u64,
    costs: &'a mut [f64],
    unmet: &'a mut [f64],
}

/// Threads take scenarios in lots of about this many figures.
const FIGURES_PER_LOT: usize = 1 << 16;

impl Study<'_> {
    /// Find the cost of some of the scenarios, on all threads.
    pub fn run(&self, scenarios: Range<u64>, control: &Control) -> Result<Outcomes> {
        self.check()?;
        if let Some(plan) = self.plan {
            let model = committed::Committed::new(self, plan)?;
            self.share(scenarios, model.figures(), control, |buffers, lot, tally, control| {
                model.price(buffers, lot, tally, control)
            })
        } else {
            let _room = Room::for_nodes(control.threads() * self.problem.routes.lines())?;
            let model = replanning::Replanning::new(self, control)?;
            self.share(
                scenarios,
                self.problem.routes.count(),
                control,
                |worker, lot, tally, control| model.solve(worker, lot, tally, control),
            )
        }
    }

    /// The costs, supplies, demands, capacities, minima, shortage costs and surplus costs of one
    /// scenario. An array that is missing or holds plain numbers is not drawn, and is empty.
    pub fn scenario(&self, scenario: u64) -> Result<[Vec<f64>; 7]> {
        self.check()?;
        let mut drawn = draws::Scenario::default();
        drawn.draw(self, scenario).map(|()| drawn.0)
    }

    fn check(&self) -> Result<()> {
        if self.correlation.iter().all(|rho| (0.0..=1.0).contains(rho)) {
            return Ok(());
        }
        Err(Error::Request("a correlation must be between 0 and 1".into()))
    }

    fn share<Buffers: Default>(
        &self,
        scenarios: Range<u64>,
        figures: usize,
        control: &Control,
        job: impl Fn(&mut Buffers, Lot, &mut Tally, &Control) -> Result<()> + Sync,
    ) -> Result<Outcomes> {
        let count = scenarios.end.saturating_sub(scenarios.start) as usize;
        let (lines, mut outcomes) = (self.problem.routes.lines(), Outcomes::default());
        reserve(&mut outcomes.costs, count)?;
        reserve(&mut outcomes.unmet, count)?;
        outcomes.tally.prepare(lines)?;
        let size = (FIGURES_PER_LOT / (figures + lines)).max(1);
        let parts = outcomes.costs.chunks_mut(size).zip(outcomes.unmet.chunks_mut(size));
        let lots = pieces(count, size).zip(parts).map(|(span, (costs, unmet))| Lot {
            first: scenarios.start + span.start as u64,
            costs,
            unmet,
        });
        let whole = Mutex::new(&mut outcomes.tally);
        control.share(
            control.threads().min(count.div_ceil(size)),
            lots,
            |_, lots| Progress { done: count.min(lots * size) as u64, total: Some(count as u64) },
            |(buffers, tally): &mut (Buffers, Tally), lot, control| {
                tally.prepare(lines)?;
                job(buffers, lot, tally, control)?;
                whole.lock().unwrap_or_else(PoisonError::into_inner).take(tally)
            },
        )?;
        Ok(outcomes)
    }
}
