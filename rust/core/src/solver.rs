//! The entry points for one problem, and for a list of them.

use std::cell::RefCell;

use crate::analysis::verdict::{self, Verdict};
use crate::flow::pairing::DEAREST;
use crate::flow::{Approach, First, Goal, Outcome};
use crate::models::feasible::{Feasible, LAYERS};
use crate::models::paired::solve_by_pairs;
use crate::models::ranked::{Ranked, RankedProblem};
use crate::runtime::memory::{Room, make_room};
use crate::runtime::pieces;
use crate::{Basis, Control, Error, Problem, Progress, Ranking, Result, Solution, Start};

/// What a plan for fuzzy quantities means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    /// The paper's: the best plan for the ranks. Its fuzzy shipments may reach below zero.
    #[default]
    Ranked,
    /// Shipments that are never negative, and respect every supply and demand at every α.
    Feasible,
}

/// The choices of a solve.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// How trapezoids are compared.
    pub ranking: Ranking,
    /// The first plan, unless there is a warm start.
    pub start: Start,
    /// Which question to answer.
    pub model: Model,
    /// The basis of an earlier solution of the same size and model.
    pub warm_start: Option<&'a Basis>,
}

/// Find an optimal plan.
pub fn solve(problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
    match options.model {
        Model::Ranked => ranked(problem, options, (Goal::Optimal, true), control),
        Model::Feasible => feasible(problem, options, control),
    }
}

/// Check the costs of a problem from [`Problem::with_checked_costs`] after all, and solve it with the
/// default options. A large assignment may need only one pass over its matrix for both.
pub fn check_and_solve(problem: &Problem, control: &Control) -> Result<Solution> {
    let is_put_off = problem.costs.is_crisp()
        && problem.routes.is_dense()
        && problem.dearest_allowed() >= DEAREST;
    if !is_put_off {
        problem.check_costs(control)?;
    }
    ranked(problem, &Options::default(), (Goal::Optimal, !is_put_off), control)
}

/// The plan that a start gives, in the ranked model. Where closed routes leave the start with no
/// open cell, pivots mend it until it is feasible.
pub fn initial_solution(
    problem: &Problem,
    start: Start,
    ranking: Ranking,
    control: &Control,
) -> Result<Solution> {
    let options = Options { ranking, start, ..Options::default() };
    ranked(problem, &options, (Goal::Feasible, true), control)
}

/// Up to this many lines, allocating the buffers would be much of a solve, so each thread keeps a set.
const SMALL: usize = 256;

fn ranked(
    problem: &Problem,
    options: &Options,
    (goal, is_checked): (Goal, bool),
    control: &Control,
) -> Result<Solution> {
    thread_local! {
        static SPARE: RefCell<Option<Box<(Ranked, Verdict)>>> = const { RefCell::new(None) };
    }
    let is_small = problem.routes.lines() <= SMALL;
    if !problem.is_plain && (options.start != Start::Auto || goal != Goal::Optimal) {
        return Err(Error::Request(
            "the textbook starts know no limits, prices or depots; solve with the automatic one"
                .into(),
        ));
    }
    let mut buffer = Default::default();
    let given = RankedProblem::new(problem, options.ranking, &mut buffer, control)?;
    let _room = Room::for_nodes(problem.routes.lines())?;
    // Taken and not borrowed: the hook may start another solve on this thread.
    let mut buffers = is_small.then(|| SPARE.take()).flatten().unwrap_or_default();
    let (ranked, verdict) = &mut *buffers;
    let is_usual = (options.warm_start, options.start, goal) == (None, Start::Auto, Goal::Optimal);
    let paired = if is_usual { solve_by_pairs(&mut ranked.driver, &given, control)? } else { None };
    let solution = if let Some(solution) = paired {
        Ok(solution)
    } else {
        if !is_checked {
            problem.check_costs(control)?;
        }
        let first = First::Start(options.start);
        let mut ending =
            ranked.run(&given, Approach { warm: options.warm_start, first, goal }, control);
        if matches!(ending, Ok(Outcome::Unproved)) {
            ending = ranked.driver.test(&given.network(&ranked.ledger), control);
        }
        verdict.of_ranked(ranked, &given, ending, control)
    };
    if is_small {
        SPARE.set(Some(buffers));
    }
    solution
}

fn feasible(problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
    if options.start != Start::Auto {
        return Err(Error::Request("the textbook starts belong to the ranked model; the feasible model has only the automatic one".into()));
    }
    let mut feasible = Feasible::new(problem, options.ranking, control)?;
    let _room = Room::for_nodes(LAYERS * problem.routes.lines())?;
    let ending = feasible.run(options.warm_start, control);
    verdict::of_feasible(&mut feasible, problem, ending, control)
}

/// Threads take up to this many problems at a time, so that they seldom meet at the queue.
const LARGEST_LOT: usize = 64;
/// Lots shrink until each thread has so many, since one problem may take far longer than another.
const LOTS_PER_THREAD: usize = 64;

/// Solve problems of any sizes and kinds, each on one thread.
///
/// One that is infeasible or unbounded has that error in its place. Any other error ends the call.
pub fn solve_each(
    problems: &[Problem],
    options: &Options,
    control: &Control,
) -> Result<Vec<Result<Solution>>> {
    let (count, mut outcomes) = (problems.len(), Vec::new());
    make_room(&mut outcomes, count)?;
    outcomes.resize_with(count, || Err(Error::Stopped(None)));
    let lot = (count / control.threads() / LOTS_PER_THREAD).clamp(1, LARGEST_LOT);
    let threads = control.threads().min(count);
    // A small solve asks for no room of its own, but here many run at once.
    let lines = problems.iter().map(|problem| problem.routes.lines()).max().unwrap_or(0);
    let _room = Room::for_nodes(threads * lines.min(SMALL))?;
    control.share(
        threads,
        pieces(count, lot).zip(outcomes.chunks_mut(lot)),
        |_, lots| Progress { done: count.min(lots * lot) as u64, total: Some(count as u64) },
        |(): &mut (), (span, outcomes), control| {
            for (index, outcome) in span.zip(outcomes) {
                *outcome = match solve(&problems[index], options, control) {
                    kept @ (Ok(_) | Err(Error::Infeasible(_) | Error::Unbounded(_))) => kept,
                    Err(error) => return Err(error.in_batch(index)),
                };
            }
            Ok(())
        },
    )?;
    Ok(outcomes)
}
