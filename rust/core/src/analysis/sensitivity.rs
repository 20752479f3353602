//! How far each route's cost can move before the optimal basis changes.

use super::marginal::capacity_values;
use super::residual::restore;
use crate::flow::{Arc, Forest, tolerance};
use crate::models::ranked::RankedProblem;
use crate::runtime::memory::{Room, make_room, reserve};
use crate::{Basis, Control, Error, Problem, Ranking, Result};

/// One number for each route, in the order of the costs. NaN for a closed route.
#[derive(Clone, Debug, Default)]
pub struct Sensitivity {
    /// The ranked cost minus u and v.
    pub reduced_costs: Vec<f64>,
    /// The least ranked cost at which the basis stays optimal, all else unchanged.
    pub lower: Vec<f64>,
    /// The greatest.
    pub upper: Vec<f64>,
    /// The rate at which more capacity improves the objective. Empty if there are no capacities.
    pub capacity_values: Vec<f64>,
}

/// How far a cost can move, as the sum of two floats. One would not do: a route priced at 1e15 may
/// fall by 1e15 less 2.06.
type Slack = (f64, f64);
const UNLIMITED: Slack = (f64::INFINITY, 0.0);

/// So many full routes take the memory of one node.
const FULL_ROUTES_PER_NODE: usize = 12;

/// Range the costs of an optimum of the ranked model, given its potentials and its basis.
pub fn sensitivity(
    problem: &Problem,
    ranking: Ranking,
    (potentials, basis): (&[f64], &Basis),
    control: &Control,
) -> Result<Sensitivity> {
    let (routes, sign, mut buffer) = (problem.routes, problem.sign(), Default::default());
    let given = RankedProblem::new(problem, ranking, &mut buffer, control)?;
    let RankedProblem { costs, limits, .. } = given;
    let _room = Room::for_nodes(routes.lines() + basis.basic / FULL_ROUTES_PER_NODE)?;
    let ranked = restore(&given, basis)?;
    let (flow, net) = (ranked.driver.flow(), given.network(&ranked.ledger));
    let stale = || Error::Request("the problem's arrays have changed since it was solved".into());
    if potentials.len() != routes.lines() {
        return Err(stale());
    }
    let signed = potentials.iter().enumerate().map(|(line, p)| routes.signed(line, -sign * p));
    let potentials: Vec<f64> = signed.take(net.root()).chain([0.0]).collect();
    let basic = || (0..net.root()).filter_map(|node| Some((node, flow.arc_above(node)?)));
    let least = |size: f64, arc: Arc| if arc.cost == 0.0 { size } else { size.min(arc.cost.abs()) };
    let least_basic = basic().map(|(_, arc)| arc).fold(f64::MAX, least);

    let mut outside = Vec::new();
    make_room(&mut outside, costs.count() + net.links.len())?;
    let mut result = Sensitivity::default();
    for list in [&mut result.reduced_costs, &mut result.lower, &mut result.upper] {
        reserve(list, costs.count())?;
        list.fill(f64::NAN);
    }
    let mut record = |arc: Arc, reduced: f64, fall: Slack, rise: Slack| {
        if arc.is_route() {
            let (route, cost) = (costs.position(arc), sign * arc.cost);
            let (fall, rise) = if problem.maximize { (rise, fall) } else { (fall, rise) };
            result.reduced_costs[route] = sign * reduced + 0.0;
            (result.lower[route], result.upper[route]) =
                ((cost - fall.0) - fall.1, (cost + rise.0) + rise.1);
        }
    };
    let dearest = net.dearest(control)?;
    for arc in net.arcs() {
        let (tail, head) = arc.ends();
        let (reduced, is_basic, way) =
            (arc.reduced(&potentials), flow.is_basic(arc), flow.movable(&net, arc));
        let sizes = arc.cost.abs() + potentials[tail].abs() + potentials[head].abs();
        // An interval may end at any cost of this arc's loop, and must have that cost's digits.
        let accuracy = tolerance(least(least_basic, arc));
        let rounding = 1e-9 * sizes + 1e-20 * dearest;
        if way.is_some_and(|way| way.reduced(&potentials) < -rounding)
            || (is_basic && reduced > rounding)
        {
            return Err(stale());
        }
        match way {
            _ if is_basic => {}
            // Its limits leave it no choice, at any cost.
            None => record(arc, flow.reduced_cost(arc, accuracy).0, UNLIMITED, UNLIMITED),
            Some(way) => {
                let slack = flow.reduced_cost(way, accuracy);
                let slack = if slack.0 > 0.0 { slack } else { (0.0, 0.0) };
                if way.is_backward() {
                    record(arc, -slack.0, UNLIMITED, slack);
                } else {
                    record(arc, slack.0, slack, UNLIMITED);
                }
                outside.push((slack, [way.tail, way.head]));
            }
        }
        control.spend(8, 0)?;
    }
    let [leaving, entering] = least_crossing(flow.forest(), &mut outside, control)?;
    // Making a basic arc dearer favours the arcs that cross its cut in the same direction.
    for (node, arc) in basic() {
        let (with, against) =
            if arc.tail as usize == node { (&leaving, &entering) } else { (&entering, &leaving) };
        record(arc, 0.0, against[node], with[node]);
    }
    if !limits.capacity.is_empty() {
        let ways = outside.iter().map(|&((slack, _), ends)| (slack, ends));
        result.capacity_values = capacity_values(flow, &net, &result.reduced_costs, ways, control)?;
    }
    Ok(result)
}

/// For each node: the least slack among the arcs that leave its subtree, and among those that enter.
///
/// The tightest arcs go first, and a path skips the nodes that already have their answer.
fn least_crossing(
    forest: Forest,
    arcs: &mut [(Slack, [u32; 2])],
    control: &Control,
) -> Result<[Vec<Slack>; 2]> {
    let nodes = forest.len();
    let (mut size, mut first, mut free) = (vec![1; nodes], vec![0; nodes], vec![1; nodes]);
    forest.downward().rev().for_each(|node| size[forest.parent_of(node)] += size[node]);
    for node in forest.downward() {
        first[node] = free[forest.parent_of(node)];
        free[forest.parent_of(node)] += size[node];
        free[node] = first[node] + 1;
    }
    let mut least = [(); 2].map(|()| vec![UNLIMITED; nodes]);
    let mut skip = [(); 2].map(|()| (0..nodes).collect::<Vec<_>>());
    control.sort(arcs, &|a, b| a.0.0.total_cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)))?;
    for &mut (slack, ends) in arcs {
        control.spend(4, 0)?;
        let [tail, head] = ends.map(|end| end as usize);
        for (side, mut node, other) in [(0, tail, head), (1, head, tail)] {
            let skip = &mut skip[side];
            loop {
                while skip[node] != node {
                    skip[node] = skip[skip[node]];
                    node = skip[node];
                }
                if (first[node]..first[node] + size[node]).contains(&first[other]) {
                    break;
                }
                (least[side][node], skip[node]) = (slack, forest.parent_of(node));
            }
        }
    }
    Ok(least)
}
