//! The start for costs that are a figure of the source plus one of the destination.
//!
//! All plans on the same lines then tie but for rounding, and only the rounding would be left to
//! optimise. Pairing cheap lines with cheap ones keeps that of the dear routes out of the potentials
//! of the cheap ones, whose tolerance is small. It also leaves the dearest lines to the dummy.

use super::greedy::{Greedy, staircase};
use crate::flow::Network;
use crate::flow::simplex::{Simplex, TOLERANCE, tolerance};
use crate::numeric::amounts::Amount;
use crate::{Control, Result, Routes};

/// Whether a matrix is so, by a sample, and has few closed routes.
fn seems_additive(net: &Network) -> bool {
    const SAMPLE: usize = 96;
    let (Routes { m, n, .. }, mut random, mut open) =
        (net.routes(), fastrand::Rng::with_seed(0), 0);
    (0..SAMPLE).all(|_| {
        let [i, j, k, l] = [m, n, m, n].map(|count| random.usize(..count));
        let [a, b, c, d] = [(i, j), (k, l), (i, l), (k, j)].map(|(i, j)| net.costs.given(i, j));
        let size = a.abs() + b.abs() + c.abs() + d.abs();
        open += usize::from(size.is_finite());
        !size.is_finite() || ((a + b) - (c + d)).abs() <= tolerance(size)
    }) && 3 * open > SAMPLE
}

/// The figures of one side's lines, each from an open route to a line whose figure is known.
fn figures(count: usize, others: &[f64], cost: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let figure =
        |line| others.iter().zip(0..).map(|(x, k)| cost(line, k) - x).find(|x| x.is_finite());
    (0..count).map(|line| figure(line).unwrap_or(f64::NAN)).collect()
}

/// If the matrix is so, plant the north-west corner rule's plan, with each side's lines in order of
/// their figures. Returns whether it is.
pub(super) fn plant_additive(
    greedy: &mut Greedy,
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<bool> {
    if !seems_additive(net) {
        return Ok(false);
    }
    let Routes { m, n, .. } = net.routes();
    let (across, down) = (|i, j| net.costs.given(i, j), |j, i| net.costs.given(i, j));
    let u = figures(m, &figures(n, &[0.0], down), across);
    let v = figures(n, &u, down);
    let doubt = TOLERANCE * u.iter().chain(&v).fold(0.0, |most: f64, x| most.max(x.abs()));
    for (row, own) in net.costs.stored().chunks_exact(n).zip(&u) {
        let misses = row.iter().zip(&v).fold(0, |misses, (cost, other)| {
            let is_off = (cost - own - other).abs() > doubt;
            misses | u64::from(is_off & cost.is_finite())
        });
        control.spend(n, 0)?;
        if misses != 0 {
            return Ok(false);
        }
    }
    let arcs = staircase(net, in_order(net, 0, &u), in_order(net, m, &v));
    simplex.hints.fill(0.0);
    greedy.plant(arcs.iter().copied(), simplex, net, control)?;
    if let Some(last) = arcs.last().filter(|_| simplex.tree.is_feasible()) {
        // The figures are the potentials, counted from the last line to be used of the larger side.
        let potentials = u.iter().map(|x| -x).chain(v).map(|x| net.costs.sign * x);
        simplex.hints.extend(potentials.chain([0.0]));
        let zero = simplex.hints[if net.surplus() > 0 { last.tail } else { last.head } as usize];
        simplex.hints[..m + n].iter_mut().for_each(|hint| *hint -= zero);
        simplex.hold_at_hints(Simplex::NO_LEEWAY);
    }
    Ok(true)
}

/// The nodes of one side, whose first is given, with their amounts and in order of their figures.
fn in_order(net: &Network, first: usize, figures: &[f64]) -> impl Iterator<Item = (usize, Amount)> {
    let mut lines: Vec<_> = figures.iter().map(|x| net.costs.sign * x).zip(first..).collect();
    lines.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    lines.into_iter().map(|(_, node)| (node, net.balances[node].abs()))
}
