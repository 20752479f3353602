//! The loops that run over a whole matrix, in the vectors that the processor has at run time.

use fearless_simd::{Level, Simd, dispatch, f32x16, f64x4, mask32x16, prelude::*, u32x16};

/// Run `work`, compiled for those vectors. It must be `inline(always)`.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(Level::new(), _simd => work())
}

/// Add only in some places. A choice between the sum and the old number would be compiled to a masked
/// store, which AMD's processors without AVX-512 take many times as long over.
#[inline(always)]
pub(crate) fn add_where<S: Simd>(
    places: mask32x16<S>,
    old: f32x16<S>,
    more: f32x16<S>,
) -> f32x16<S> {
    old + places.select(more, f32x16::splat(old.simd, 0.0))
}

/// Some bits in some places, and none in the others. Combined with the old bits, they too need no
/// masked store.
#[inline(always)]
pub(crate) fn bits_where<S: Simd>(places: mask32x16<S>, bits: u32x16<S>) -> u32x16<S> {
    places.select(bits, u32x16::splat(bits.simd, 0))
}

/// Visit, in order, each `k` whose `sign * costs[k] - potentials[k]` is below the limit.
///
/// `visit` gets `k` and that value, and returns the limit from then on, which must not rise. A
/// closed route may be visited when `sign` is negative. Returns the last limit.
#[inline]
pub(crate) fn each_below(
    row: (f64, &[f64], &[f64]),
    limit: f64,
    visit: &mut impl FnMut(usize, f64) -> f64,
) -> f64 {
    if row.1.len() < 8 {
        return each_below_portable(row, 0, limit, visit);
    }
    dispatch!(Level::new(), simd => each_below_in_vectors(simd, row, limit, visit))
}

#[inline]
fn each_below_portable(
    (sign, costs, potentials): (f64, &[f64], &[f64]),
    first: usize,
    mut limit: f64,
    visit: &mut impl FnMut(usize, f64) -> f64,
) -> f64 {
    for (k, (cost, potential)) in costs.iter().zip(potentials).enumerate().skip(first) {
        let value = sign * cost - potential;
        if value < limit {
            limit = visit(k, value);
        }
    }
    limit
}

#[inline(always)]
fn each_below_in_vectors<S: Simd>(
    simd: S,
    (sign, costs, potentials): (f64, &[f64], &[f64]),
    mut limit: f64,
    visit: &mut impl FnMut(usize, f64) -> f64,
) -> f64 {
    /// A bit for each of up to 32 cells that is below the limit.
    #[inline(always)]
    fn below<S: Simd>(
        simd: S,
        sign: f64,
        costs: &[[f64; 4]],
        potentials: &[[f64; 4]],
        limit: f64,
    ) -> u64 {
        let mut hits = 0;
        for (k, (cost, potential)) in costs.iter().zip(potentials).enumerate() {
            let values =
                f64x4::load_array_ref(simd, cost) * sign - f64x4::load_array_ref(simd, potential);
            hits |= values.simd_lt(limit).to_bitmask() << (4 * k);
        }
        hits
    }
    let mut done = 0;
    for (c, p) in costs.as_chunks().0.chunks(8).zip(potentials.as_chunks().0.chunks(8)) {
        // The same call twice, so that the common case is unrolled.
        let mut hits = match (c.first_chunk::<8>(), p.first_chunk::<8>()) {
            (Some(c), Some(p)) => below(simd, sign, c, p, limit),
            _ => below(simd, sign, c, p, limit),
        };
        while hits != 0 {
            let k = done + hits.trailing_zeros() as usize;
            let value = sign * costs[k] - potentials[k];
            if value < limit {
                limit = visit(k, value);
            }
            hits &= hits - 1;
        }
        done += 4 * c.len();
    }
    each_below_portable((sign, costs, potentials), done, limit, visit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_path_visits_the_same_cells() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut visits = 0;
        for len in 0..200 {
            let mut draw = |_| match random.u8(..20) {
                0 => f64::INFINITY,
                k => f64::from(k % 7) + 0.1 * f64::from(random.u8(..2)),
            };
            let costs: Vec<f64> = (0..len).map(&mut draw).collect();
            let potentials: Vec<f64> = (0..len).map(|k| draw(k).min(9.0)).collect();
            for sign in [1.0, -1.0] {
                let (mut fast, mut portable) = (Vec::new(), Vec::new());
                let record = |seen: &mut Vec<_>, k, value| {
                    seen.push((k, value));
                    2.0 - 0.125 * seen.len() as f64
                };
                let row = (sign, &costs[..], &potentials[..]);
                let last = each_below(row, 2.0, &mut |k, x| record(&mut fast, k, x));
                let same =
                    each_below_portable(row, 0, 2.0, &mut |k, x| record(&mut portable, k, x));
                assert_eq!((&fast, last), (&portable, same));
                visits += fast.len();
            }
        }
        assert!(visits > 1000);
    }
}
