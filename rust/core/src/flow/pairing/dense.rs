//! Pairing the lines of a small matrix, and proving the pairs.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::Pairs;
use super::certificate::Certificate;
use super::choices::Choices;
use super::padded::{Padded, load};
use super::sweeps::Sweeps;
use crate::Control;
use crate::flow::simplex::sure_tolerances;

#[derive(Default)]
pub(crate) struct DensePairing {
    pub costs: Padded,
    pub pairs: Pairs,
    sweeps: Sweeps,
    certificate: Certificate,
}

impl DensePairing {
    /// Pair the lines of an m×n matrix at the least total of `sign` times their costs. Returns false
    /// if the matrix is large, if a cost is not valid, if there is no such pairing, or if this method
    /// is slow to find it.
    #[inline]
    pub fn run(&mut self, given: &[f64], (m, n): (usize, usize), sign: f64) -> bool {
        let Self { costs, pairs, sweeps, .. } = self;
        costs.make_room((m, n)).is_some()
            && dispatch!(Level::new(), simd => {
                pairs.reset(m.min(n), m.max(n));
                costs.take(simd, (given, sign), &mut pairs.prices) && sweeps.pair(simd, costs.cells(), pairs)
            })
    }

    /// What each row's pair costs, with the sign that was given to `run`.
    #[inline]
    pub fn paid(&self) -> impl Iterator<Item = f64> + Clone {
        let rows = self.costs.cells().chunks_exact(self.pairs.prices.len());
        rows.zip(&self.pairs.column_of).map(|(row, &column)| row[column as usize])
    }

    /// Whether the pairs that `run` found are optimal.
    #[inline]
    pub fn prove(&mut self) -> bool {
        let Self { costs, pairs, certificate, .. } = self;
        let shape @ (_, stride) = (pairs.column_of.len(), pairs.prices.len());
        certificate.doubtful.clear();
        dispatch!(Level::new(), simd => {
            let rows = costs.cells().chunks_exact(stride).zip(&pairs.column_of);
            for (row, (costs, &column)) in (0..).zip(rows) {
                if !is_plainly_best(simd, costs, &pairs.prices, column as usize) {
                    certificate.doubtful.push(row);
                }
            }
        });
        let choices = Choices::matrix(costs.cells(), shape, 1.0);
        certificate.holds(choices, pairs, &Control::new(1)).unwrap_or(false)
    }
}

/// Whether plain floats show that a column is a row's best, with room for their rounding.
#[inline(always)]
fn is_plainly_best<S: Simd>(simd: S, costs: &[f64], prices: &[f64], column: usize) -> bool {
    let own = costs[column] - prices[column];
    let mut least = f64x8::splat(simd, f64::INFINITY);
    for (cost, price) in costs.as_chunks().0.iter().zip(prices.as_chunks().0) {
        let cost = load(simd, cost);
        least = least.min((cost - load(simd, price) - own) + sure_tolerances(cost));
    }
    own.is_finite() && least.simd_ge(2.0 * f64::EPSILON * own.abs()).all_true()
}
