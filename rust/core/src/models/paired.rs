//! The solution of an assignment, read off its pairs and their prices without a tree.

use super::ranked::RankedProblem;
use crate::flow::pairing::{NOBODY, Pairs, Sides};
use crate::flow::{AUGMENTING_PATHS, Driver};
use crate::numeric::exact::dot;
use crate::runtime::memory::make_room;
use crate::{Basis, Control, Problem, Result, Routes, Shipment, Solution, Stats, Trapezoid};

/// The optimum, if the problem is an assignment whose pairs can be proved as they are found.
#[inline]
pub(crate) fn solve_by_pairs(
    driver: &mut Driver,
    given: &RankedProblem,
    control: &Control,
) -> Result<Option<Solution>> {
    let Some(unit) = common_quantity(given.problem) else { return Ok(None) };
    let proved = driver.prove_pairs(given.costs, control)?;
    proved.map(|(pairs, is_unique)| solution(given, pairs, unit, is_unique)).transpose()
}

/// The quantity that every line has, if it is one plain number.
#[inline]
fn common_quantity(problem: &Problem) -> Option<f64> {
    let (supply, demand) = (problem.supply.plain()?, problem.demand.plain()?);
    let unit = supply[0];
    let is_common = [supply, demand].iter().all(|side| side.iter().all(|&x| x == unit));
    (is_common && unit > 0.0 && problem.is_plain).then_some(unit)
}

fn solution(given: &RankedProblem, pairs: &Pairs, unit: f64, is_unique: bool) -> Result<Solution> {
    let (problem, routes @ Routes { m, n, .. }) = (given.problem, given.problem.routes);
    let (mut shipments, mut leftovers) = (Vec::new(), vec![unit; m + n]);
    make_room(&mut shipments, m.min(n))?;
    let partners = if m <= n { &pairs.column_of } else { &pairs.row_of };
    for (source, &destination) in partners.iter().enumerate().filter(|x| *x.1 != NOBODY) {
        let destination = destination as usize;
        let Some(route) = routes.find(source, destination) else { continue };
        let (fuzzy, unit_cost) = (Trapezoid::crisp(unit), problem.cost_at(route));
        shipments.push(Shipment { source, destination, route, quantity: unit, fuzzy, unit_cost });
        (leftovers[source], leftovers[m + destination]) = (0.0, 0.0);
    }
    // The dummy's potential comes last.
    let (sides, mut precise) = (Sides::of(routes), vec![(0.0, 0.0); m + n + 1]);
    let paid = |column, row: Option<_>| row.map(|_| pairs.paid[column - sides.first_column]);
    pairs.potentials(sides, paid, |node, potential| precise[node] = potential);
    // As in any plan, potentials count from the dummy's, or else from the first source's.
    let zero = precise[if m == n { 0 } else { m + n }];
    let counted = |(line, (high, low)): (usize, &(f64, f64))| {
        routes.signed(line, -given.costs.sign) * ((high - zero.0) + (low - zero.1)) + 0.0
    };
    let costs = pairs.column_of.iter().map(|&x| (given.costs.sign * pairs.paid[x as usize], unit));
    Ok(Solution {
        objective: dot(costs) + 0.0,
        shipments,
        leftovers,
        potentials: precise[..m + n].iter().enumerate().map(counted).collect(),
        is_optimal: true,
        is_unique: Some(is_unique),
        is_degenerate: Some(m + n > 2),
        basis: basis(routes, pairs, precise.iter().map(|x| x.0).collect()),
        stats: Stats { start: AUGMENTING_PATHS, ..Stats::default() },
        ..Solution::default()
    })
}

/// Each pair hangs by its column, whose potential was never rounded. The dummy has the other columns.
fn basis(routes: Routes, pairs: &Pairs, potentials: Vec<f64>) -> Basis {
    let (sides, root) = (Sides::of(routes), routes.lines() as u32);
    let arc = |row, column| if sides.sign > 0.0 { [row, column] } else { [column, row] };
    let mut arcs = Vec::with_capacity(routes.lines());
    for (&row, column) in pairs.row_of.iter().zip(sides.first_column as u32..) {
        match row {
            NOBODY => arcs.push(arc(root, column)),
            _ => arcs.extend([arc(sides.first_row as u32 + row, column), [column; 2]]),
        }
    }
    Basis { basic: arcs.len(), arcs, potentials }
}
