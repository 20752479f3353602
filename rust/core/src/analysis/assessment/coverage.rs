//! Whether goods may run short, where, and from which α on they cannot.
//!
//! The leanest scenario of a level has the low supplies and capacities and the high demands and
//! minima. One flow finds what it lacks, and the bottleneck: the nodes that nothing more can enter.
//! What a given bottleneck lacks is linear in α, so the next level to try is where that reaches
//! zero. This is Newton's method, and ends at the exact level after a few flows.
//!
//! Minima can also leave a scenario without a plan by bringing some nodes more than they want and can
//! pass on. That is the same search in a mirror, with the low demands.

use crate::analysis::residual::{Adjacency, End};
use crate::flow::{Approach, Arc, Costs, Driver, First, Ledger, Limits};
use crate::models::quantities::{fit_with_limits, place_lines};
use crate::numeric::amounts::{Amount, UNLIMITED};
use crate::numeric::exact::exact_sum;
use crate::problem::exceeds;
use crate::runtime::memory::Room;
use crate::{Control, Problem, Ranking, Result, Trapezoid, Values};

/// The demand that the leanest scenario at α = 0 cannot meet.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shortfall {
    /// For each destination, what it lacks in one of the plans that serve most.
    pub unmet: Vec<f64>,
    /// The destinations that go short in any of those plans.
    pub destinations: Vec<usize>,
    /// The sources that send them all that they can.
    pub sources: Vec<usize>,
    /// The full routes by which any others reach them.
    pub routes: Vec<usize>,
}

/// The risk of a shortage.
#[derive(Clone, Debug, PartialEq)]
pub struct Coverage {
    /// The least α from which every scenario can meet all demand, if there is one.
    pub covered_from: Option<f64>,
    /// `None` if some scenario cannot even carry its minima.
    pub shortfall: Option<Shortfall>,
}

/// What a unit costs that is not placed: one of a node's own demand, and one that a minimum moves.
const UNMET: f64 = 1.0;
const UNFORCED: f64 = 2.0;

/// Find the risk of a shortage. Costs and prices play no part in it.
pub fn coverage(problem: &Problem, control: &Control) -> Result<Coverage> {
    let _room = Room::for_nodes(2 * problem.routes.lines())?;
    let mut buffer = Vec::new();
    let ranks = problem.costs.ranks(Ranking::Mean, &mut buffer, control)?;
    let costs = Costs::new(problem.routes, 1.0, ranks).free();
    let (mut alpha, mut shortfall) = (limits_agree_from(problem, costs), None);
    // Cuts narrow as α rises, so a risk that has gone does not come back.
    let risks = problem.terms.minimum.map(|_| Risk::Excess).into_iter().chain([Risk::Shortage]);
    for risk in risks {
        while alpha <= 1.0 {
            let worst = Scenario::worst(problem, costs, (risk, alpha), control)?;
            let next = worst.relieved_from(problem, costs);
            if risk == Risk::Shortage && alpha == 0.0 && worst.has_plan {
                let is_short = next > 0.0;
                shortfall =
                    Some(if is_short { worst.shortfall(problem, costs) } else { none(problem) });
            }
            if next <= alpha {
                break;
            }
            alpha = next;
        }
    }
    Ok(Coverage { covered_from: (alpha <= 1.0).then_some(alpha), shortfall })
}

fn none(problem: &Problem) -> Shortfall {
    Shortfall { unmet: vec![0.0; problem.routes.n], ..Shortfall::default() }
}

/// The least α from which no minimum can be above its capacity; infinite if there is none.
fn limits_agree_from(problem: &Problem, costs: Costs) -> f64 {
    let (Some(capacity), Some(minimum)) = (problem.terms.capacity, problem.terms.minimum) else {
        return 0.0;
    };
    let agrees_from = |arc: Arc| {
        let (most, least) = (capacity.at(costs.position(arc)), minimum.at(costs.position(arc)));
        let is_above = exceeds(least.0[3], most.0[0]);
        if is_above { vanishes_from(&[least, -most], f64::EPSILON) } else { 0.0 }
    };
    costs.arcs().map(agrees_from).fold(0.0, f64::max)
}

/// The least α from which a sum cannot be positive; infinite if there is none.
fn vanishes_from(terms: &[Trapezoid], epsilon: f64) -> f64 {
    let sum = |corner: usize| {
        let noise = epsilon * terms.iter().map(|x| x.0[corner].abs()).sum::<f64>();
        Some(exact_sum(terms.iter().map(|x| x.0[corner]))).filter(|sum| sum.abs() > noise)
    };
    match (sum(3).unwrap_or(0.0), sum(2).unwrap_or(0.0)) {
        (..=0.0, _) => 0.0,
        (wide, core @ ..=0.0) => wide / (wide - core),
        _ => f64::INFINITY,
    }
}

/// The two ways in which a set of nodes can be a bottleneck.
#[derive(Clone, Copy, PartialEq)]
enum Risk {
    /// It needs more than it has and can be sent.
    Shortage,
    /// Minima bring it more than it wants and can pass on.
    Excess,
}

impl Risk {
    /// What a line's quantity adds to the trouble of its node. Supply may always stay unused.
    fn burden(self, problem: &Problem, line: usize) -> Trapezoid {
        let balance = problem.routes.signed(line, problem.quantity(line));
        match self {
            Self::Shortage => -balance,
            Self::Excess if problem.routes.is_source(line) => Trapezoid::default(),
            Self::Excess => balance,
        }
    }
}

/// The scenario of a level in which a risk is greatest, served as well as it can be.
struct Scenario {
    risk: Risk,
    /// For each node, the demand that it does not get.
    unmet: Vec<f64>,
    /// For each node, whether it is in the bottleneck.
    is_inside: Vec<bool>,
    /// The minima can be carried.
    has_plan: bool,
}

impl Scenario {
    fn worst(
        problem: &Problem,
        costs: Costs,
        (risk, alpha): (Risk, f64),
        control: &Control,
    ) -> Result<Self> {
        let ends = |values: Option<Values>, end: fn((f64, f64)) -> f64| {
            values.map_or(Ok(Vec::new()), |x| x.to_numbers(control, |x| end(x.cut(alpha))))
        };
        let capacity = ends(problem.terms.capacity, |cut| cut.0)?;
        let minimum = ends(problem.terms.minimum, |cut| cut.1)?;
        let limits = Limits { capacity: &capacity, minimum: &minimum };
        let ledger = worst_ledger(problem, (costs, limits), (risk, alpha));
        if problem.routes.distances().is_some() {
            return Ok(Self::by_totals(&ledger));
        }
        let (net, mut driver) = (ledger.network(costs, limits), Driver::default());
        let approach = Approach { first: First::Forest(&[]), ..Approach::quickest(None) };
        driver.solve(&net, approach, control)?;
        driver.drop_noise(&net, |node| ledger.size(node));

        let (flow, root) = (driver.flow(), net.root());
        let (mut unmet, mut is_inside, mut has_plan) = (vec![0.0; root], vec![false; root], true);
        let priced = flow.amounts(&net).filter(|(arc, _)| !arc.is_route() && arc.cost > 0.0);
        for (link, amount) in priced {
            let node = link.tail.min(link.head) as usize;
            unmet[node] += net.scale.value(amount);
            is_inside[node] = true;
            has_plan &= link.cost == UNMET;
        }
        // Whatever could pass a unit on to a node that lacks one shares its trouble, and so does
        // whatever could take a unit from a node that has too many.
        let (near, far) =
            if risk == Risk::Shortage { (End::Head, End::Tail) } else { (End::Tail, End::Head) };
        let mut pending: Vec<usize> = (0..root).filter(|&node| is_inside[node]).collect();
        if !pending.is_empty() {
            let ways = Adjacency::new(flow, &net, near, control)?;
            while let Some(node) = pending.pop() {
                for other in ways.at(node).map(|way| far.of(way)) {
                    if !std::mem::replace(&mut is_inside[other], true) {
                        pending.push(other);
                    }
                }
            }
        }
        Ok(Self { risk, unmet, is_inside, has_plan })
    }

    /// Where every source reaches every destination without limit, only the totals count.
    fn by_totals(ledger: &Ledger) -> Self {
        let gross = ledger.balances.iter().map(|balance| balance.abs()).sum();
        let lack = -ledger.balances.iter().sum::<Amount>();
        let (is_short, mut left) = (lack > ledger.scale.noise(gross), lack);
        let mut take = |balance: &Amount| {
            let unmet = if is_short { left.min(-balance).max(0) } else { 0 };
            left -= unmet;
            ledger.scale.value(unmet)
        };
        let unmet: Vec<f64> = ledger.balances.iter().map(&mut take).collect();
        Self { risk: Risk::Shortage, is_inside: vec![is_short; unmet.len()], unmet, has_plan: true }
    }

    /// The routes that enter the bottleneck, or those that leave it.
    fn crossing(&self, costs: Costs, enters: bool) -> impl Iterator<Item = usize> {
        let crosses = move |arc: &Arc| {
            let (tail, head) = arc.ends();
            self.is_inside[head] == enters && self.is_inside[tail] != enters
        };
        // Between points the bottleneck is everything or nothing.
        let arcs = costs.routes.distances().is_none().then(|| costs.arcs());
        arcs.into_iter().flatten().filter(crosses).map(move |arc| costs.position(arc))
    }

    /// The least α from which this bottleneck is none.
    fn relieved_from(&self, problem: &Problem, costs: Costs) -> f64 {
        let routes = problem.routes;
        let lines = (0..routes.lines()).filter(|&line| self.is_inside[routes.node_of(line)]);
        let mut needs: Vec<Trapezoid> = lines.map(|line| self.risk.burden(problem, line)).collect();
        let relief_enters = self.risk == Risk::Shortage;
        if let Some(capacity) = problem.terms.capacity {
            needs.extend(self.crossing(costs, relief_enters).map(|route| -capacity.at(route)));
        }
        if let Some(minimum) = problem.terms.minimum {
            needs.extend(self.crossing(costs, !relief_enters).map(|route| minimum.at(route)));
        }
        vanishes_from(&needs, problem.epsilon())
    }

    fn shortfall(&self, problem: &Problem, costs: Costs) -> Shortfall {
        let routes = problem.routes;
        let counts =
            |line| self.is_inside[routes.node_of(line)] && problem.quantity(line).0[3] > 0.0;
        Shortfall {
            unmet: self.unmet[routes.first_head()..].to_vec(),
            destinations: (0..routes.n).filter(|j| counts(routes.m + j)).collect(),
            sources: (0..routes.m).filter(|&i| counts(i)).collect(),
            routes: self.crossing(costs, true).collect(),
        }
    }
}

/// A network that always has a flow: any node may leave what it has or go without, and the one of
/// those that is the risk has a price.
fn worst_ledger(
    problem: &Problem,
    (costs, limits): (Costs, Limits),
    (risk, alpha): (Risk, f64),
) -> Ledger {
    let routes = problem.routes;
    let balances = (0..routes.lines()).map(|line| risk.burden(problem, line).cut(alpha).1);
    let scale =
        fit_with_limits(balances.clone().map(f64::abs), costs, &[limits], problem.epsilon());
    let amounts: Vec<Amount> =
        balances.enumerate().map(|(line, x)| routes.signed(line, scale.amount(x.abs()))).collect();
    let (mut ledger, root) = (Ledger { scale, ..Ledger::default() }, routes.nodes());
    place_lines(&mut ledger, routes, &amounts);
    ledger.ship_minima(costs, limits);
    for node in 0..root {
        if risk == Risk::Excess {
            match ledger.balances[node] {
                1.. => ledger.link(node, root, UNFORCED, UNLIMITED),
                0 => {}
                balance => ledger.link(root, node, 0.0, -balance),
            }
            continue;
        }
        let is_destination = node >= routes.first_head();
        let demand = if is_destination { -amounts[routes.destination_at(node)] } else { 0 };
        let spare = ledger.balances[node] + demand;
        if ledger.balances[node] > 0 {
            ledger.link(node, root, 0.0, UNLIMITED);
        }
        if demand > 0 {
            ledger.link(root, node, UNMET, demand);
        }
        if spare < 0 {
            ledger.link(root, node, UNFORCED, -spare);
        }
    }
    ledger
}
