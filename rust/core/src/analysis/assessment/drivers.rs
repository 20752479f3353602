//! The uncertain figures that move the optimum most, each by itself.
//!
//! A figure is put at each end of its support, all others stay at their ranks, and the problem is
//! solved again from the optimal basis. The potentials bound how far most figures can move the
//! optimum, so those that cannot reach the list are never tried.

use crate::Kind::{self, *};
use crate::flow::{Approach, Outcome};
use crate::models::ranked::{Ranked, RankedProblem};
use crate::runtime::memory::{Room, make_room, reserve};
use crate::{Basis, Control, Error, Problem, Ranking, Result, Solution, Terms, Values};

/// What one figure does to the optimum. Each pair is for its low end and then its high end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swing {
    /// The list that it is in.
    pub kind: Kind,
    /// Its place there.
    pub index: usize,
    /// The ends of its support.
    pub ends: [f64; 2],
    /// NaN where there is no plan, and infinite where a loop gains without limit.
    pub optima: [f64; 2],
    /// The demand that each optimum leaves unmet.
    pub unmet: [f64; 2],
    /// How far apart the optima are. That of the ranks stands in for one that is NaN.
    pub size: f64,
}

/// The figures with the largest swings, the largest first.
#[derive(Clone, Debug, PartialEq)]
pub struct Drivers {
    /// None of them leaves the optimum as it is.
    pub swings: Vec<Swing>,
    /// How many others might belong among them, but were not tried.
    pub untried: usize,
}

/// Optima that differ by no more than this share are the same.
const ROUNDING: f64 = 1e-14;

/// Find up to `count` drivers of the ranked model, trying at most `most_tried` figures.
pub fn drivers(
    problem: &Problem,
    ranking: Ranking,
    basis: &Basis,
    (count, most_tried): (usize, usize),
    control: &Control,
) -> Result<Drivers> {
    problem.check_stored("the search for drivers")?;
    let _room = Room::for_nodes(2 * problem.routes.lines())?;
    let mut scenario = Scenario::new(problem, ranking, control)?;
    let plan = scenario.solve(basis, control)?;
    let mut candidates = scenario.candidates(&plan, control)?;
    control.sort(&mut candidates, &|a, b| {
        let promise = b.estimate.total_cmp(&a.estimate).then(b.bound.total_cmp(&a.bound));
        promise.then((a.kind, a.index).cmp(&(b.kind, b.index)))
    })?;
    let (mut found, mut tried) = (Drivers { swings: Vec::new(), untried: 0 }, 0);
    for candidate in candidates {
        let last = found.swings.last().filter(|_| found.swings.len() == count);
        if last.is_some_and(|last| candidate.bound <= last.size) {
            continue;
        }
        if tried == most_tried {
            found.untried += 1;
            continue;
        }
        tried += 1;
        if let Some(swing) = scenario.swing(candidate, (&plan, basis), control)? {
            found.swings.insert(found.swings.partition_point(|x| x.size >= swing.size), swing);
            found.swings.truncate(count);
        }
    }
    Ok(found)
}

/// A figure that may move the optimum.
#[derive(Clone, Copy)]
struct Candidate {
    kind: Kind,
    index: usize,
    ends: [f64; 2],
    /// Its swing if the basis were to stay.
    estimate: f64,
    /// Its swing is no more than this.
    bound: f64,
}

/// The estimate and the bound for the cost of an arc, which has an amount and can carry at most so
/// much. At the better end of its cost, each further unit gains no more than `gain`.
fn promise_of_cost((amount, most): (f64, f64), width: f64, gain: f64) -> (f64, f64) {
    let drawn = if gain > 0.0 && most > amount { gain * (most - amount) } else { 0.0 };
    (amount * width, amount * width + drawn)
}

/// The ranks of a problem, of which any one can be changed.
struct Scenario<'a> {
    problem: &'a Problem<'a>,
    /// For each kind. A plain value that stands for all routes or lines is kept only once.
    lists: [Vec<f64>; 7],
    ranked: Ranked,
}

impl<'a> Scenario<'a> {
    fn new(problem: &'a Problem<'a>, ranking: Ranking, control: &Control) -> Result<Self> {
        let mut lists: [Vec<f64>; 7] = Default::default();
        for (list, kind) in lists.iter_mut().zip(Kind::OF_A_PROBLEM) {
            let (Some(values), count) = problem.figures(kind) else { continue };
            *list = values.to_numbers(control, |x| ranking.rank(x))?;
            if list.len() < count && !values.is_crisp() {
                let rank = list[0];
                reserve(list, count)?;
                list.fill(rank);
            }
        }
        Ok(Self { problem, lists, ranked: Ranked::default() })
    }

    /// The optimum, with its potentials. The errors do not say where the fault lies.
    fn solve(&mut self, warm: &Basis, control: &Control) -> Result<Solution> {
        let list = |kind| Values::crisp(&self.lists[kind as usize]);
        let term = |kind| self.problem.figures(kind).0.map(|_| list(kind));
        let terms = Terms {
            capacity: term(Capacity),
            minimum: term(Minimum),
            shortage_cost: term(ShortageCost),
            surplus_cost: term(SurplusCost),
        };
        let [supply, demand] = [Supply, Demand].map(|x| list(x).rounded_to(self.problem.epsilon()));
        let crisp = Problem { costs: list(Cost), supply, demand, terms: &terms, ..*self.problem };
        let mut buffers = Default::default();
        let given = RankedProblem::new(&crisp, Ranking::Mean, &mut buffers, control)?;
        // A small solve may end before it ever asks the hook.
        control.spend(crisp.routes.count(), 0)?;
        match self.ranked.run(&given, Approach::quickest(Some(warm)), control)? {
            Outcome::Infeasible => Err(Error::Infeasible(Default::default())),
            Outcome::Unbounded => Err(Error::Unbounded(Vec::new())),
            outcome => {
                let plan = self.ranked.plan(&given, outcome)?;
                let net = given.network(&self.ranked.ledger);
                let potentials = self.ranked.potentials(&net, Ranked::zero(&plan, &net));
                Ok(Solution { potentials, ..plan })
            }
        }
    }

    fn rank(&self, kind: Kind, index: usize) -> Option<f64> {
        let list = &self.lists[kind as usize];
        list.get(index).or(list.first()).copied()
    }

    fn candidates(&self, plan: &Solution, control: &Control) -> Result<Vec<Candidate>> {
        let (mut candidates, m) = (Vec::new(), self.problem.routes.m);
        for kind in Kind::OF_A_PROBLEM {
            let (Some(values), count) = self.problem.figures(kind) else { continue };
            for index in 0..if values.is_crisp() { 0 } else { count } {
                let [low, _, _, high] = values.at(index).0;
                let line = if matches!(kind, Supply | SurplusCost) { index } else { m + index };
                let (estimate, bound) = match kind {
                    _ if low == high => continue,
                    Cost | Capacity | Minimum => self.promise(plan, kind, index, [low, high]),
                    Supply | Demand => (plan.potentials[line].abs() * (high - low), f64::INFINITY),
                    _ => self.promise_of_price(plan, kind, (index, line), [low, high]),
                };
                if bound > 0.0 {
                    make_room(&mut candidates, 1)?;
                    candidates.push(Candidate { kind, index, ends: [low, high], estimate, bound });
                }
                control.spend(16, 0)?;
            }
        }
        Ok(candidates)
    }

    /// The estimate and the bound for a figure of a route.
    fn promise(&self, plan: &Solution, kind: Kind, route: usize, ends: [f64; 2]) -> (f64, f64) {
        let (problem, [low, high]) = (self.problem, ends);
        let ((i, j), cost) = (problem.routes.ends(route), self.lists[Cost as usize][route]);
        if cost.is_infinite() {
            return (0.0, 0.0);
        }
        let shipment = plan.shipments.binary_search_by_key(&route, |x| x.route);
        let amount = shipment.map_or(0.0, |k| plan.shipments[k].quantity);
        let potentials = plan.potentials[i] + plan.potentials[problem.routes.m + j];
        let (reduced, rank) =
            (problem.sign() * (cost - potentials), self.lists[kind as usize][route]);
        // What each unit that the route takes on loses, and each that it gives up.
        let (rising, falling) = (reduced.max(0.0), (-reduced).max(0.0));
        match kind {
            Capacity if amount <= low => (falling * (high - low), falling * (high - rank)),
            Minimum if amount >= high => (rising * (high - low), rising * (rank - low)),
            Capacity => (falling * (high - low), f64::INFINITY),
            Minimum => (rising * (high - low), f64::INFINITY),
            _ => {
                let gain = if problem.maximize { high - rank } else { rank - low } - rising;
                promise_of_cost((amount, self.most_carried(route, (i, j))), high - low, gain)
            }
        }
    }

    /// The same for the price of a line's leftover, which is the cost of its link to the root.
    fn promise_of_price(
        &self,
        plan: &Solution,
        kind: Kind,
        (index, line): (usize, usize),
        [low, high]: [f64; 2],
    ) -> (f64, f64) {
        let rank = self.lists[kind as usize][index];
        let most = self.lists[if kind == SurplusCost { Supply } else { Demand } as usize][index];
        let rising = (rank - self.problem.sign() * plan.potentials[line]).max(0.0);
        promise_of_cost((plan.leftovers[line], most), high - low, rank - low - rising)
    }

    fn most_carried(&self, route: usize, (i, j): (usize, usize)) -> f64 {
        let is_tableau = !self.problem.routes.is_graph();
        let lines = [self.rank(Supply, i), self.rank(Demand, j)].map(|x| x.filter(|_| is_tableau));
        lines
            .into_iter()
            .chain([self.rank(Capacity, route)])
            .flatten()
            .fold(f64::INFINITY, f64::min)
    }

    /// What a figure does, unless that is nothing.
    fn swing(
        &mut self,
        Candidate { kind, index, ends, .. }: Candidate,
        (plan, basis): (&Solution, &Basis),
        control: &Control,
    ) -> Result<Option<Swing>> {
        let (rank, m) = (self.lists[kind as usize][index], self.problem.routes.m);
        let unmet_in = |plan: &Solution| plan.leftovers[m..].iter().sum::<f64>();
        let is_same = |a: f64, b: f64| (a - b).abs() <= ROUNDING * b.abs();
        let (mut optima, mut unmet) = ([f64::NAN; 2], [0.0; 2]);
        for (side, end) in ends.into_iter().enumerate() {
            self.lists[kind as usize][index] = end;
            match self.solve(basis, control) {
                Ok(other) => (optima[side], unmet[side]) = (other.objective, unmet_in(&other)),
                Err(Error::Unbounded(_)) => optima[side] = -self.problem.sign() * f64::INFINITY,
                // The second is a minimum above its capacity.
                Err(Error::Infeasible(_) | Error::Value { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        self.lists[kind as usize][index] = rank;
        let [low, high] = optima.map(|x| if x.is_nan() { plan.objective } else { x });
        let is_idle = optima.iter().all(|&x| is_same(x, plan.objective))
            && (is_same(unmet[0], unmet[1]) || matches!(kind, Cost | ShortageCost | SurplusCost));
        Ok((!is_idle).then_some(Swing {
            kind,
            index,
            ends,
            optima,
            unmet,
            size: (high - low).abs(),
        }))
    }
}
