//! The chain of the ranked model's objective against a measure of the routes, such as CO₂.

use super::verdict::Verdict;
use crate::flow::{Approach, Ledger, Outcome, Walk};
use crate::models::ranked::{Ranked, RankedProblem};
use crate::models::unbounded;
use crate::runtime::memory::Room;
use crate::{Control, Error, Problem, Ranking, Result, Solution};

/// The corners of that convex chain, from the best objective to the least measure. It keeps the pivots
/// between them, and no plans.
pub struct Tradeoff {
    ranking: Ranking,
    sign: f64,
    ledger: Ledger,
    walk: Walk,
}

impl Tradeoff {
    /// `measure` has a number for each route, in the order of the costs. Leftovers have none.
    pub fn new(
        problem: &Problem,
        ranking: Ranking,
        measure: &[f64],
        control: &Control,
    ) -> Result<Self> {
        if measure.len() != problem.routes.count() {
            return Err(Error::Request("the measure does not have the size of the routes".into()));
        }
        let (mut buffers, mut ranked) = (Default::default(), Ranked::default());
        let given = RankedProblem::new(problem, ranking, &mut buffers, control)?;
        let _room = Room::for_nodes(2 * problem.routes.lines())?;
        let outcome = ranked.run(&given, Approach::quickest(None), control)?;
        if outcome != Outcome::Optimal {
            Verdict::default().of_ranked(&mut ranked, &given, Ok(outcome), control)?;
        }
        let (ledger, sign) = (ranked.ledger.clone(), problem.sign());
        let net = given.network(&ledger);
        let Some(mut walk) = ranked.driver.walk(&net, measure, control)? else {
            return Err(unbounded(ranked.driver.flow(), &net));
        };
        // The walk counts only the arcs, and not the handling of all supply, which their costs leave out.
        ranked.driver.retrace(&net, &walk, 0);
        walk.start_at(sign * ranked.plan(&given, Outcome::Unproved)?.objective);
        Ok(Self { ranking, sign, ledger, walk })
    }

    /// The objective and the measure at each corner.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        self.walk.corners.iter().map(|x| [self.sign * x.totals[0] + 0.0, x.totals[1]])
    }

    /// The plan at a corner, for the problem that this was made for. Only the first is optimal.
    pub fn solution(
        &self,
        problem: &Problem,
        corner: usize,
        control: &Control,
    ) -> Result<Solution> {
        if corner >= self.walk.corners.len() {
            return Err(Error::Request("the chain has no such corner".into()));
        }
        let mut buffers = Default::default();
        let given = RankedProblem::new(problem, self.ranking, &mut buffers, control)?;
        let _room = Room::for_nodes(problem.routes.lines())?;
        let mut ranked = Ranked::default();
        ranked.ledger.clone_from(&self.ledger);
        ranked.quantities.rank(problem, self.ranking);
        let net = given.network(&self.ledger);
        ranked.driver.retrace(&net, &self.walk, corner);
        let ending =
            if corner == 0 { ranked.driver.test(&net, control) } else { Ok(Outcome::Unproved) };
        Verdict::default().of_ranked(&mut ranked, &given, ending, control)
    }
}
