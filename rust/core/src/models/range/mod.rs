//! The range of the optimal cost, if one plans after the uncertainty has resolved.
//!
//! All of this is written for minimising; a problem to maximise has its costs negated.

mod branching;
mod ceiling;
mod choice;
mod duals;
mod enumeration;
mod figures;
mod genetic;
mod scenarios;

use std::time::{Duration, Instant};

use crate::flow::Driver;
use crate::runtime::memory::Room;
use crate::{Basis, Control, Error, Problem, Progress, Result};
use branching::Effort;
use enumeration::Enumeration;
use figures::Figures;
pub use figures::Stance;
use scenarios::{Found, Scenarios};

/// Which totals a scenario may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Balance {
    /// Total supply covers total demand.
    #[default]
    Surplus,
    /// The totals are equal.
    Exact,
}

/// How to look for the worst case, which is NP-hard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Exactly where that takes a few seconds, and otherwise by the genetic search.
    #[default]
    Auto,
    /// As `Auto`, with a small part of its effort, which a `search_time` can only cut short.
    Brief,
    /// Exactly, or not at all.
    Exact,
    /// By a genetic algorithm with local search.
    Genetic,
    /// By the branch and bound alone, with the effort of `Exact`: for tests and benchmarks.
    Branching,
}

/// The choices of [`cost_range`].
#[derive(Clone, Copy, Debug, Default)]
pub struct RangeOptions {
    /// Which scenarios are admissible.
    pub balance: Balance,
    /// How to look for the worst.
    pub method: Method,
    /// Without a time limit, the same seed gives the same answer on any number of threads.
    pub seed: u64,
    /// How long the proofs and searches of all levels may take together, in place of their fixed effort.
    pub search_time: Option<Duration>,
}

/// An optimum, and the quantities of its scenario. The costs are all at one end of their cuts.
#[derive(Clone, Debug, PartialEq)]
pub struct Extreme {
    /// The optimal cost.
    pub value: f64,
    /// The supplies and then the demands.
    pub quantities: Vec<f64>,
    /// Which values the limits take.
    pub limits: Stance,
}

/// The range at one α.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    /// The best optimum, which is always exact.
    pub best: Extreme,
    /// The worst that was found.
    pub worst: Extreme,
    /// Whether that is proved to be the worst.
    pub exact: bool,
    /// No optimum is worse than this.
    pub ceiling: f64,
}

/// The work that a way of proving one level may take, in steps of about a nanosecond: in a brief
/// study, unasked, and when asked for.
const BRIEF: f64 = 3e8;
const QUICK: f64 = 1.5e9;
const BEARABLE: f64 = 1e11;
/// A listing starts only if it will end. A branch and bound may spend all it has in vain, so a brief
/// study gives it less.
const BRIEF_BRANCHING: f64 = 3e7;
/// So little work that nobody waits for it.
const INSTANT: f64 = 1e7;

impl Method {
    /// What a listing and a branch and bound may each take, in a level that `began` and has `time`.
    fn efforts(self, began: Instant, time: Option<Duration>) -> (f64, Effort) {
        let in_time = time.map_or(f64::INFINITY, |time| time.as_secs_f64() * 5e8);
        // The other half of the time is for the search.
        let deadline = time.and_then(|time| began.checked_add(time / 2));
        let (listing, work, deadline) = match self {
            Self::Exact => (BEARABLE, BEARABLE, None),
            Self::Branching => (0.0, BEARABLE, deadline),
            Self::Genetic => (0.0, 0.0, None),
            Self::Brief => (BRIEF.min(in_time), BRIEF_BRANCHING.min(in_time), deadline),
            Self::Auto if time.is_some() => (QUICK.min(in_time), BEARABLE.min(in_time), deadline),
            Self::Auto => (QUICK, QUICK, None),
        };
        let overtime = if matches!(self, Self::Auto | Self::Brief) { 3.0 * work } else { 0.0 };
        (listing, Effort { work, overtime, deadline })
    }
}

/// The range at each α, or `None` where no scenario is admissible.
pub fn cost_range(
    problem: &Problem,
    alphas: &[f64],
    options: &RangeOptions,
    control: &Control,
) -> Result<Vec<Option<Level>>> {
    if !alphas.iter().all(|alpha| (0.0..=1.0).contains(alpha)) {
        return Err(Error::Request("each alpha must be between 0 and 1".into()));
    }
    if options.balance == Balance::Exact && problem.terms.has_prices() {
        return Err(Error::Request("a price on leftovers lets the totals differ, so the balance cannot be exact; use surplus".into()));
    }
    let _room = Room::for_nodes((6 + control.threads()) * problem.routes.lines())?;
    let deadline = options.search_time.and_then(|time| Instant::now().checked_add(time));
    // Going down from the core, each level inherits a scenario from the last, so the ranges nest.
    let mut order: Vec<usize> = (0..alphas.len()).collect();
    order.sort_by(|&a, &b| alphas[b].total_cmp(&alphas[a]));
    let mut study = Study { problem, options, driver: Driver::default(), best: None, worst: None };
    if let (Method::Exact, Some(&widest)) = (options.method, order.last()) {
        // What is sure to be refused should not wait for the narrower levels.
        if let Some((scenarios, _)) = study.best(alphas[widest], control)?
            && !scenarios.can_branch(BEARABLE)
        {
            scenarios
                .plan(BEARABLE, &mut Driver::default(), control)?
                .ok_or_else(|| too_large(alphas[widest]))?;
        }
    }
    let mut levels = vec![None; alphas.len()];
    for (done, &k) in order.iter().enumerate() {
        let progress = Progress { done: done as u64, total: Some(alphas.len() as u64) };
        let hook = |_| control.report(progress).is_ok();
        let time = deadline.map(|end| {
            end.saturating_duration_since(Instant::now()) / (alphas.len() - done) as u32
        });
        levels[k] = match done.checked_sub(1).map(|last| order[last]) {
            Some(last) if alphas[last] == alphas[k] => levels[last].clone(),
            _ => study.level(alphas[k], time, &Control::new(control.threads()).with_hook(&hook))?,
        };
    }
    let mut ceiling = f64::INFINITY;
    for &k in order.iter().rev() {
        let Some(level) = &mut levels[k] else { continue };
        ceiling = ceiling.min(level.ceiling).max(level.worst.value);
        level.exact |= ceiling == level.worst.value;
        level.ceiling = problem.sign() * ceiling + 0.0;
        for extreme in [&mut level.best, &mut level.worst] {
            extreme.value = problem.sign() * extreme.value + 0.0;
        }
    }
    Ok(levels)
}

fn too_large(alpha: f64) -> Error {
    Error::Request(format!(
        "at alpha {alpha} there are too many scenarios to prove the worst, or some have no plan; use the method auto or genetic, or price the shortage"
    ))
}

/// What passes from one level to the next.
struct Study<'a> {
    problem: &'a Problem<'a>,
    options: &'a RangeOptions,
    driver: Driver,
    best: Option<Basis>,
    worst: Option<(Extreme, Basis)>,
}

impl<'a> Study<'a> {
    /// The scenarios of a level, at their high costs, and the best of them.
    fn best(&mut self, alpha: f64, control: &Control) -> Result<Option<(Scenarios<'a>, Found)>> {
        let (problem, balance) = (self.problem, self.options.balance);
        let inherited = self.worst.as_ref().map(|(extreme, _)| extreme.limits);
        let Some(figures) = Figures::new(problem, (alpha, inherited), balance, control)? else {
            return Ok(None);
        };
        let mut scenarios = Scenarios::new(problem, alpha, balance, figures);
        let found = scenarios.best(self.best.as_ref(), &mut self.driver, control)?;
        self.best = found.as_ref().map(|found| found.basis.clone());
        let Some(found) = found else { return Ok(None) };
        scenarios.raise(problem, alpha, control)?;
        Ok(Some((scenarios, found)))
    }

    fn level(
        &mut self,
        alpha: f64,
        time: Option<Duration>,
        control: &Control,
    ) -> Result<Option<Level>> {
        let (began, method) = (Instant::now(), self.options.method);
        let Some((scenarios, best)) = self.best(alpha, control)? else { return Ok(None) };
        let driver = &mut self.driver;
        let warm = self.worst.as_ref().map(|(_, basis)| basis);
        if matches!(method, Method::Auto | Method::Brief | Method::Exact)
            && let Some(worst) = scenarios.worst_if_monotone(warm, driver, control)?
        {
            let (best, found) = (scenarios.extreme(&best), scenarios.extreme(&worst));
            self.worst = Some((found.clone(), worst.basis));
            return Ok(Some(Level { best, ceiling: found.value, worst: found, exact: true }));
        }
        let mut worst = None;
        if let Some((Extreme { quantities, .. }, basis)) = &self.worst {
            worst =
                scenarios.evaluate(scenarios.count(quantities), Some(basis), driver, control)?;
        }
        if worst.is_none() {
            worst = scenarios.evaluate(best.balances.clone(), None, driver, control)?;
        }
        let Some(mut worst) = worst else { return Ok(None) };
        let (listing, mut effort) = method.efforts(began, time);
        let plan = match method {
            Method::Genetic | Method::Branching => {
                scenarios.is_crisp().then_some((Enumeration::Crisp, 0.0))
            }
            _ => scenarios.plan(listing, driver, control)?,
        };
        if let Some((_, work)) = plan {
            // A listing is sure of its time, so it is not kept waiting for longer than that.
            (effort.work, effort.overtime) = (effort.work.min(work.max(INSTANT)), 0.0);
        }
        let mut ceiling = f64::INFINITY;
        if scenarios.can_branch(effort.work) {
            ceiling = scenarios.branch_and_bound(&mut worst, effort, driver, control)?;
        }
        let exact = ceiling == worst.value
            || plan
                .map_or(Ok(false), |(plan, _)| scenarios.enumerate(plan, &mut worst, control))?;
        if exact {
            ceiling = worst.value;
        } else if method == Method::Exact {
            return Err(too_large(alpha));
        } else {
            ceiling = ceiling.min(scenarios.ceiling(&worst.basis, driver, control)?);
            if method != Method::Branching {
                let deadline = time.and_then(|time| began.checked_add(time));
                worst = genetic::search(&scenarios, worst, (self.options, deadline), control)?;
            }
        }
        let (best, found) = (scenarios.extreme(&best), scenarios.extreme(&worst));
        self.worst = Some((found.clone(), worst.basis));
        Ok(Some(Level { best, worst: found, exact, ceiling }))
    }
}
