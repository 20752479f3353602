//! The start for costs that are a figure of the source plus one of the destination.
//!
//! All plans on the same lines then tie but for rounding, and only the rounding would be left to
//! optimise. Pairing cheap lines with cheap ones keeps that of the dear routes out of the potentials
//! of the cheap ones, whose tolerance is small. It also leaves the dearest lines to the dummy.

use crate::Routes;
use crate::flow::simplex::tolerance;
use crate::flow::{Arc, Network};

/// Whether a matrix is so, by a sample, and has few closed routes.
pub(super) fn is_additive(net: &Network) -> bool {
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

/// The routes of the north-west corner rule, with the lines of each side in order of their figures.
pub(super) fn staircase(net: &Network) -> Vec<Arc> {
    let Routes { m, n, .. } = net.routes();
    let (across, down) = (|i, j| net.costs.given(i, j), |j, i| net.costs.given(i, j));
    let u = figures(m, &figures(n, &[0.0], down), across);
    let sorted = |figures: &[f64]| {
        let mut lines: Vec<_> = figures.iter().map(|x| net.costs.sign * x).zip(0..).collect();
        lines.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        lines.into_iter().map(|line: (f64, usize)| line.1)
    };
    let mut destinations = sorted(&figures(n, &u, down)).map(|j| m + j);
    let (mut arcs, mut head, mut need) = (Vec::new(), m, 0);
    for tail in sorted(&u) {
        let mut left = net.balances[tail];
        while left > 0 {
            if need == 0 {
                let Some(next) = destinations.next() else { return arcs };
                (head, need) = (next, -net.balances[next]);
            }
            arcs.extend(net.costs.between(tail, head));
            (left, need) = ((left - need).max(0), (need - left).max(0));
        }
    }
    arcs
}
