//! Planning again: the optimum of each scenario.

use super::draws::Scenario;
use super::guess::Guess;
use super::tally::{ceiling, ceilings};
use super::{Lot, Study, Tally};
use crate::flow::{Approach, Arc, Basis, First, LANES, Outcome, Tableaux};
use crate::models::quantities::line_of;
use crate::models::ranked::{RankBuffers, Ranked, RankedProblem};
use crate::numeric::amounts::Reading;
use crate::numeric::exact::dot;
use crate::runtime::pieces;
use crate::{Control, Error, Fault, Problem, Ranking, Result, Values};

/// So many scenarios are solved once more, to learn where to start the others.
const PILOTS: u64 = 16;

pub(super) struct Replanning<'a> {
    study: &'a Study<'a>,
    /// The optimum of the ranks, from which each scenario starts. Starting from the scenario before
    /// would let the sharing of the work choose among tied plans.
    basis: Option<Basis>,
    /// Scenarios are guessed several at a time, in the processor's vectors.
    is_tiny: bool,
    ceilings: Vec<f64>,
    /// In a graph, that of every route. Else a route has its destination's.
    through: Option<f64>,
}

/// The buffers of one thread.
#[derive(Default)]
pub(super) struct Worker {
    scenarios: [Scenario; LANES],
    tableaux: Tableaux,
    solver: Solver,
}

#[derive(Default)]
struct Solver {
    ranked: Ranked,
    guess: Guess,
    /// The arcs of the last optimum, and what each carries.
    carried: Vec<(Arc, f64)>,
}

impl<'a> Replanning<'a> {
    pub fn new(study: &'a Study<'a>, control: &Control) -> Result<Self> {
        let (problem, routes) = (study.problem, study.problem.routes);
        let is_tiny = problem.is_plain && routes.distances().is_none() && Tableaux::suit(routes);
        let (mut ranked, mut buffers) = (Ranked::default(), RankBuffers::default());
        let mut basis = None;
        if let Some(given) = unless_conflict(problem, study.ranking, &mut buffers, control)?
            && !is_tiny
            && ranked.run(&given, Approach::quickest(None), control)? == Outcome::Optimal
        {
            basis = Some(ranked.driver.flow().basis(&given.network(&ranked.ledger)));
        }
        let through = routes.is_graph().then(|| {
            let minimum = problem.terms.minimum;
            let minima = minimum.iter().flat_map(|x| (0..routes.count()).map(|route| x.at(route)));
            ceiling(study, problem.quantities().chain(minima).map(|x| x.0[3]).sum())
        });
        let mut model = Self { study, basis, is_tiny, ceilings: ceilings(study), through };
        if !problem.terms.has_limits() && Guess::suits(routes) {
            model.pilot(control)?;
        }
        Ok(model)
    }

    /// Take the mean potentials of the first scenarios. Each destination of a scenario picks among
    /// costs that were drawn, so these are nearer to the rest than those of the ranks are.
    fn pilot(&mut self, control: &Control) -> Result<()> {
        let Some(nodes) = self.basis.as_ref().map(|basis| basis.potentials.len()) else {
            return Ok(());
        };
        let (mut scenario, mut solver) = (Scenario::default(), Solver::default());
        let (mut totals, mut count, mut tally) = (vec![0.0; nodes], 0.0, Tally::default());
        tally.prepare(self.ceilings.len())?;
        for k in 0..PILOTS {
            scenario.draw(self.study, k)?;
            let approach = Approach::quickest(self.basis.as_ref());
            if self.optimum(&scenario, approach, &mut solver, &mut tally, control)?.is_some() {
                let driver = &mut solver.ranked.driver;
                driver.sharpen(Outcome::Optimal);
                (0..nodes)
                    .for_each(|node| totals[node] += driver.flow().potential(node, nodes - 1));
                count += 1.0;
            }
        }
        if let Some(basis) = self.basis.as_mut().filter(|_| count > 0.0) {
            basis.potentials = totals.iter().map(|total| total / count).collect();
        }
        Ok(())
    }

    pub fn solve(
        &self,
        Worker { scenarios, tableaux, solver }: &mut Worker,
        lot: Lot,
        tally: &mut Tally,
        control: &Control,
    ) -> Result<()> {
        let (study, mut tree) = (self.study, Default::default());
        for group in pieces(lot.costs.len(), if self.is_tiny { LANES } else { 1 }) {
            let scenarios = &mut scenarios[..group.len()];
            for (k, scenario) in group.clone().zip(scenarios.iter_mut()) {
                scenario.draw(study, lot.first + k as u64)?;
            }
            if self.is_tiny {
                let each = scenarios.iter().map(|scenario| scenario.tableau(study));
                tableaux.solve(study.problem.routes, study.problem.sign(), each);
            }
            for (lane, k) in group.enumerate() {
                let mut approach = Approach::quickest(self.basis.as_ref());
                if self.is_tiny {
                    approach.first = First::Guess(tableaux.tree(lane, &mut tree));
                }
                let figures = self.optimum(&scenarios[lane], approach, solver, tally, control)?;
                [lot.costs[k], lot.unmet[k]] = figures.unwrap_or([f64::NAN; 2]);
            }
        }
        Ok(())
    }

    /// The objective and the unmet demand of a scenario, if it has an optimum. That is tallied.
    fn optimum(
        &self,
        scenario: &Scenario,
        approach: Approach,
        Solver { ranked, guess, carried }: &mut Solver,
        tally: &mut Tally,
        control: &Control,
    ) -> Result<Option<[f64; 2]>> {
        let (fuzzy, routes) = (self.study.problem, self.study.problem.routes);
        let [costs, supply, demand] = scenario.tableau(self.study).map(Values::crisp);
        let (supply, terms) = (supply.rounded_to(fuzzy.epsilon()), scenario.terms(self.study));
        let problem = Problem { costs, supply, demand, terms: &terms, ..*fuzzy };
        let mut buffers = RankBuffers::default();
        let Some(given) = unless_conflict(&problem, Ranking::Mean, &mut buffers, control)? else {
            return Ok(None);
        };
        let mut outcome = Outcome::Unproved;
        if let Some(basis) = approach.warm
            && given.limits.is_empty()
            && Guess::suits(routes)
        {
            let Ranked { quantities, ledger, driver, .. } = ranked;
            quantities.rank(&problem, Ranking::Mean);
            quantities.count(&problem, (given.costs, given.limits), ledger, Reading::Strict);
            let net = given.network(ledger);
            let first = First::Forest(guess.forest(&net, &quantities.ranks, &basis.potentials));
            outcome =
                driver.solve(&net, Approach { first, ..Approach::quickest(None) }, control)?;
        }
        // Where there seems to be no plan, rounding may be the cause, which `run` allows for.
        if outcome != Outcome::Optimal {
            outcome = ranked.run(&given, approach, control)?;
        }
        if outcome != Outcome::Optimal {
            tally.unbounded += u64::from(outcome == Outcome::Unbounded);
            return Ok(None);
        }
        let net = given.network(&ranked.ledger);
        ranked.driver.drop_noise(&net, |node| ranked.ledger.size(node));
        carried.clear();
        let amounts = ranked.driver.flow().amounts(&net).chain(net.floors());
        amounts.for_each(|(arc, amount)| carried.push((arc, net.scale.value(amount))));
        if !net.limits.minimum.is_empty() {
            // A route above its minimum came twice.
            carried.sort_unstable_by_key(|(arc, _)| (arc.tail, arc.slot));
            carried.dedup_by(|next, kept| {
                kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
                next.0 == kept.0
            });
        }

        tally.make_room_for_routes(carried.len())?;
        let mut unmet = 0.0;
        for &(arc, amount) in carried.iter() {
            if arc.is_route() {
                let ceiling = self.through.unwrap_or_else(|| self.ceilings[arc.head as usize]);
                tally.routes.entry(net.costs.position(arc)).or_default().add(amount, ceiling);
            } else if let line = line_of(routes, arc)
                && !routes.is_source(line)
            {
                unmet += amount;
                tally.lacks[line].add(amount, self.ceilings[line]);
            }
        }
        let lines = tally.quantities.iter_mut().zip(&self.ceilings);
        lines.zip(&ranked.quantities.ranks).for_each(|((sum, &ceiling), &x)| sum.add(x, ceiling));
        let cost = dot(carried.iter().map(|&(arc, amount)| (arc.cost, amount)));
        Ok(Some([problem.sign() * cost + 0.0, unmet]))
    }
}

/// The problem with its ranks, unless some route's minimum is then above its capacity.
#[inline]
fn unless_conflict<'a>(
    problem: &'a Problem<'a>,
    ranking: Ranking,
    buffers: &'a mut RankBuffers,
    control: &Control,
) -> Result<Option<RankedProblem<'a>>> {
    match RankedProblem::new(problem, ranking, buffers, control) {
        Err(Error::Value { fault: Fault::AboveCapacity, .. }) => Ok(None),
        given => given.map(Some),
    }
}
