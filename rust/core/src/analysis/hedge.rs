//! The entry points for the hedged plan, which say why there is none where that is so.

use super::bottleneck::bottleneck;
use crate::flow::Outcome;
use crate::models::hedged::Hedged;
use crate::models::ranked::RankedProblem;
use crate::models::unbounded;
use crate::runtime::memory::Room;
use crate::{Basis, Control, Error, Hedge, Problem, Ranking, Result, Stakes};

/// A line has at most about so many pieces, each of which takes as much memory as a node.
const PIECES: usize = 16;

/// The plan of least mean cost, with `stakes` for the sources and then the destinations in place of
/// the problem's prices. If the work is stopped once there is a plan, that plan says so.
pub fn hedge(
    problem: &Problem,
    ranking: Ranking,
    stakes: &[Stakes],
    warm_start: Option<&Basis>,
    control: &Control,
) -> Result<Hedge> {
    with_model(problem, (ranking, stakes), control, |model| {
        let mut best = None;
        match (model.run(warm_start, &mut best, control), best) {
            (Ok(Outcome::Unbounded), _) => {
                Err(unbounded(model.driver.flow(), &model.given.network(&model.ledger)))
            }
            (Err(Error::Stopped(_)), Some(plan)) => Ok(Hedge { was_stopped: true, ..plan }),
            (Err(error), _) => Err(error),
            // A later round can lack a plan only by rounding, and the last one's gap still holds.
            (_, Some(plan)) => Ok(plan),
            (_, None) => check(model, control)
                .and(Err(Error::Request("the bounds leave a plan only up to rounding".into()))),
        }
    })
}

/// Fail with the bottleneck, unless some plan keeps every line within the bounds of its `stakes`.
pub fn check_hedge(
    problem: &Problem,
    ranking: Ranking,
    stakes: &[Stakes],
    control: &Control,
) -> Result<()> {
    with_model(problem, (ranking, stakes), control, |model| check(model, control))
}

fn with_model<T>(
    problem: &Problem,
    (ranking, stakes): (Ranking, &[Stakes]),
    control: &Control,
    work: impl FnOnce(&mut Hedged) -> Result<T>,
) -> Result<T> {
    let dearest = problem.dearest_allowed();
    let is_sound = |x: &Stakes| {
        let largest = x.under.abs().max(x.over.abs());
        (0.0..=x.most).contains(&x.least)
            && x.most.is_finite()
            && x.under + x.over >= 0.0
            && largest <= dearest
    };
    if stakes.len() != problem.routes.lines() || !stakes.iter().all(is_sound) {
        return Err(Error::Request("a price is so large that the total would overflow".into()));
    }
    let mut buffers = Default::default();
    let given = RankedProblem::new(problem, ranking, &mut buffers, control)?;
    let _room = Room::for_nodes(PIECES * stakes.len())?;
    work(&mut Hedged::new(given, stakes))
}

fn check(model: &mut Hedged, control: &Control) -> Result<()> {
    if model.test(control)? != Outcome::Infeasible {
        return Ok(());
    }
    let (problem, net) = (model.given.problem, model.given.network(&model.ledger));
    let mut proof = bottleneck(problem, model.driver.flow(), &net);
    if problem.routes.is_graph() {
        // The links are no leftovers here, so they excuse no quantity.
        let has = |line| problem.quantity(line).0[3] > 0.0;
        let nodes = proof.evidence.nodes.iter().copied();
        proof.sources = nodes.clone().filter(|&node| has(node)).collect();
        proof.destinations = nodes.filter(|&x| has(problem.routes.destination_at(x))).collect();
    }
    Err(Error::Infeasible(proof))
}
