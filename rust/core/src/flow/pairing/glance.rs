//! One look at a large matrix: each row's two least costs, and a column that has the least.
//!
//! Where few rows want the same column, most need no second look, not even for the proof.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::{DEAREST, NOBODY};
use crate::flow::Costs;
use crate::numeric::samples::first_cell;
use crate::runtime::memory::refill;
use crate::{Control, Result, Routes};

/// Threads take rows in blocks of about so many cells.
const BLOCK: usize = 1 << 15;
/// The rows by which a matrix is judged.
const SAMPLE: usize = 16;
/// With this many columns for each row, so many of those rows must have a favourite of their own among
/// so many choices. Chance gives about 14.
const OBLONG: usize = 2;
const DIFFERENT: u32 = 11;
const CHOICES: usize = 64;
/// With so many favourites for each row, a pairing of favourites is likely.
const MANY: usize = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Favourite {
    pub least: f64,
    pub second: f64,
    pub column: u32,
}

/// Fill `favourites` for a matrix with no more rows than columns. Returns whether every cost is valid,
/// and none so large that a sum could overflow.
pub(super) fn glance(
    costs: Costs,
    favourites: &mut Vec<Favourite>,
    control: &Control,
) -> Result<bool> {
    let (Routes { m, n, .. }, sign, given) = (costs.routes, costs.sign, costs.stored());
    let is_valid = AtomicBool::new(true);
    refill(favourites, m, Favourite::default());
    let height = BLOCK.div_ceil(n);
    let blocks = favourites.chunks_mut(height).zip((0..m).step_by(height));
    control.pass((m * n, 0), blocks, |(block, first)| {
        for (favourite, row) in block.iter_mut().zip(first..) {
            let (cells, start) = (&given[row * n..][..n], first_cell(row, n));
            match dispatch!(Level::new(), simd => favourite_of(simd, cells, sign, start)) {
                Some(found) => *favourite = found,
                None => is_valid.store(false, Relaxed),
            }
        }
        Ok(())
    })?;
    Ok(is_valid.into_inner())
}

#[inline(always)]
fn favourite_of<S: Simd>(simd: S, row: &[f64], sign: f64, start: usize) -> Option<Favourite> {
    let (groups, rest) = row.as_chunks();
    let mut last = [f64::INFINITY; 8];
    last[..rest.len()].copy_from_slice(rest);
    let closed = f64x8::splat(simd, f64::INFINITY);
    let (mut least, mut second, mut is_valid) = (closed, closed, closed.simd_eq(closed));
    for part in [groups, &[last]] {
        for group in part {
            let costs = f64x8::load_array_ref(simd, group);
            let is_closed = costs.simd_eq(closed);
            is_valid &= costs.abs().simd_le(DEAREST) | is_closed;
            let values = is_closed.select(closed, costs * sign);
            second = second.min(values.max(least));
            least = least.min(values);
        }
    }
    let best = least.reduce_min();
    let is_best = least.simd_eq(best);
    let is_shared = is_best.to_bitmask().count_ones() > 1;
    let second = if is_shared { best } else { is_best.select(second, least).reduce_min() };
    let mut column = NOBODY;
    for k in (start / 8..=groups.len()).chain(0..start / 8) {
        let group = groups.get(k).unwrap_or(&last);
        let hits = f64x8::load_array_ref(simd, group).simd_eq(sign * best).to_bitmask();
        if hits != 0 && best < f64::INFINITY {
            column = 8 * k as u32 + hits.trailing_zeros();
            break;
        }
    }
    is_valid.all_true().then_some(Favourite { least: best, second, column })
}

/// The cost to minimise between a line of a matrix's shorter side and one of its longer.
#[inline]
fn cost_of(costs: Costs, row: usize, column: usize) -> f64 {
    let is_upright = costs.routes.m <= costs.routes.n;
    let cost = if is_upright { costs.given(row, column) } else { costs.given(column, row) };
    if cost.is_finite() { costs.sign * cost } else { f64::INFINITY }
}

fn sample(Routes { m, n, .. }: Routes) -> impl Iterator<Item = (usize, usize)> {
    (0..SAMPLE).map(move |k| (k, k * m.min(n) / SAMPLE))
}

/// Whether, by a sample, the few cheapest routes of each line of a large matrix will hold its pairs.
pub(crate) fn favourites_suffice(costs: Costs) -> bool {
    let Routes { m, n, .. } = costs.routes;
    let (rows, columns) = (m.min(n), m.max(n));
    if columns >= OBLONG * rows {
        // There are partners to spare, unless all want the same. Each row starts its search at a
        // column of its own, since ties go to the first.
        let favourite = |(k, row): (usize, usize)| {
            let choices = (0..CHOICES).map(|x| (x + k * CHOICES / SAMPLE) % CHOICES);
            cheapest(choices, |x| cost_of(costs, row, x * columns / CHOICES))
        };
        let seen = sample(costs.routes).map(favourite).fold(0u64, |seen, x| seen | 1 << x);
        return seen.count_ones() >= DIFFERENT;
    }
    // Two views of the same things: each row is the favourite of its own favourite.
    sample(costs.routes).all(|(_, row)| {
        let column = cheapest(0..columns, |column| cost_of(costs, row, column));
        cheapest(0..rows, |row| cost_of(costs, row, column)) == row
    })
}

/// Whether, by a sample, most rows have many equal favourites, and all at the same cost.
pub(super) fn favourites_abound(costs: Costs) -> bool {
    let n = costs.routes.n;
    let row_of = |row: usize| &costs.stored()[row * n..][..n];
    let least = costs.sign * cost_of(costs, 0, cheapest(0..n, |column| cost_of(costs, 0, column)));
    let has_few = |row: usize| row_of(row).iter().filter(|&&x| x == least).nth(MANY - 1).is_none();
    sample(costs.routes).filter(|&(_, row)| has_few(row)).nth(SAMPLE / 4).is_none()
}

fn cheapest(choices: impl Iterator<Item = usize>, cost: impl Fn(usize) -> f64) -> usize {
    let better = |best: (f64, usize), x: usize| if cost(x) < best.0 { (cost(x), x) } else { best };
    choices.fold((f64::INFINITY, 0), better).1
}
