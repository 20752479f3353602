//! From how a solve ended to what the caller is told.

use super::bottleneck::{blocked_corner, bottleneck};
use super::uniqueness::Uniqueness;
use crate::flow::Outcome;
use crate::models::feasible::Feasible;
use crate::models::ranked::{Ranked, RankedProblem};
use crate::models::unbounded;
use crate::runtime::memory::Room;
use crate::{Control, Error, Problem, Result, Solution};

/// What the lists of the verdict and of the basis may take for each route at its capacity.
const BYTES_PER_FULL_ROUTE: usize = 128;

/// The buffers for judging plans of the ranked model.
#[derive(Default)]
pub(crate) struct Verdict(Uniqueness);

impl Verdict {
    /// The solution that a run of the ranked model ended with, or why there is none.
    pub fn of_ranked(
        &mut self,
        ranked: &mut Ranked,
        given: &RankedProblem,
        ending: Result<Outcome>,
        control: &Control,
    ) -> Result<Solution> {
        let (flow, net) = (ranked.driver.flow(), given.network(&ranked.ledger));
        let _room = Room::new(BYTES_PER_FULL_ROUTE * flow.count_full())?;
        let (outcome, was_stopped) = match ending {
            Ok(Outcome::Infeasible) => {
                return Err(Error::Infeasible(bottleneck(given.problem, flow, &net)));
            }
            Ok(Outcome::Unbounded) => return Err(unbounded(flow, &net)),
            Err(Error::Stopped(_)) if ranked.driver.has_plan() => (Outcome::Unproved, true),
            _ => (ending?, false),
        };
        let mut solution = ranked.plan(given, outcome)?;
        let net = given.network(&ranked.ledger);
        let (zero, mut rest) = (Ranked::zero(&solution, &net), Ok(()));
        if solution.is_optimal {
            rest = self.0.check(ranked.driver.flow(), &net, control).and_then(|is_unique| {
                solution.is_unique = Some(is_unique);
                ranked.driver.shed_dear_arcs(&net, zero, control)
            });
        }
        (solution.potentials, solution.basis) =
            (ranked.potentials(&net, zero), ranked.driver.flow().basis(&net));
        match rest {
            Ok(()) if !was_stopped => Ok(solution),
            Ok(()) | Err(Error::Stopped(_)) => Err(Error::Stopped(Some(Box::new(solution)))),
            Err(error) => Err(error),
        }
    }
}

/// The solution that a run of the feasible model ended with, or why there is none.
pub(crate) fn of_feasible(
    feasible: &mut Feasible,
    problem: &Problem,
    ending: Result<Outcome>,
    control: &Control,
) -> Result<Solution> {
    match ending {
        Ok(Outcome::Infeasible) => {
            let net = feasible.network();
            let simplest = blocked_corner(problem, net.costs.layer(0), control)?;
            Err(Error::Infeasible(
                simplest.unwrap_or_else(|| bottleneck(problem, feasible.driver.flow(), &net)),
            ))
        }
        Ok(Outcome::Unbounded) => Err(unbounded(feasible.driver.flow(), &feasible.network())),
        Err(Error::Stopped(_)) if feasible.driver.has_plan() => {
            Err(Error::Stopped(Some(Box::new(feasible.plan(Outcome::Unproved)))))
        }
        _ => Ok(feasible.plan(ending?)),
    }
}
