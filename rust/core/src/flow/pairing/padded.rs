//! A copy of a small matrix for the processor's vectors: the shorter side as its rows, the costs to
//! be minimised, and each row filled up with closed routes.

use fearless_simd::{Simd, f64x4, f64x8, prelude::*};

use super::{DEAREST, is_small};
use crate::runtime::memory::{Block, refill};

pub(super) type Lanes = [f64; 8];

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes) -> f64x8<S> {
    f64x8::load_array_ref(simd, lanes)
}

#[derive(Default)]
pub(crate) struct Padded {
    buffer: Vec<f64>,
    /// The cells start here, at a cache line.
    first: usize,
    stride: usize,
    /// That of the matrix as it was given.
    shape: (usize, usize),
    sign: f64,
}

impl Padded {
    /// Get the memory for an m×n matrix, if it is small and the system has it to give.
    #[inline]
    pub(super) fn make_room(&mut self, (m, n): (usize, usize)) -> Option<()> {
        /// Bytes for each column, in all the lists of a pairing but the matrix.
        const PER_COLUMN: usize = 64;
        /// Less than this, the system has to give or nothing else would work either.
        const TRIFLE: usize = 1 << 14;
        (m.min(n) > 0 && is_small(m, n)).then_some(())?;
        let stride = m.max(n).next_multiple_of(8);
        let more = (m.min(n) * stride + 7).saturating_sub(self.buffer.len());
        self.buffer.try_reserve_exact(more).ok()?;
        self.buffer.resize(self.buffer.len() + more, 0.0);
        if PER_COLUMN * stride > TRIFLE && stride > self.stride {
            Block::new(2 * PER_COLUMN * stride)?;
        }
        (self.first, self.stride) = (self.buffer.as_ptr().align_offset(64).min(7), stride);
        self.shape = (m, n);
        Some(())
    }

    /// Copy the matrix that there is room for, and give each column its first price: its least cost
    /// in a square, and else zero. Returns whether every cost is valid and far from overflow.
    #[inline(always)]
    pub(super) fn take<S: Simd>(
        &mut self,
        simd: S,
        (given, sign): (&[f64], f64),
        prices: &mut Vec<f64>,
    ) -> bool {
        let ((m, n), stride) = (self.shape, self.stride);
        let cells = &mut self.buffer[self.first..][..m.min(n) * stride];
        self.sign = sign;
        refill(prices, stride, if m == n { DEAREST } else { 0.0 });
        let closed = f64x8::splat(simd, f64::INFINITY);
        let lanes = load(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let mut sizes = f64x4::splat(simd, 0.0);
        let (cells, groups) = (cells.as_chunks_mut().0, stride / 8);
        if m > n {
            for k in 0..groups {
                let lines: [_; 8] =
                    std::array::from_fn(|i| &given[(8 * k + i).min(m - 1) * n..][..n]);
                let is_padding = lanes.simd_ge((m - 8 * k) as f64);
                for (j, row) in (0..n).zip(cells.chunks_exact_mut(groups)) {
                    let costs = load(simd, &std::array::from_fn(|i| lines[i][j]));
                    row[k] = signed(is_padding.select(closed, costs), sign, &mut sizes).to_array();
                }
            }
        } else {
            let is_padding = lanes.simd_ge((n + 8 - stride) as f64);
            for (i, row) in cells.chunks_exact_mut(groups).enumerate() {
                for (group, given) in row[..groups - 1].iter_mut().zip(given[i * n..].as_chunks().0)
                {
                    *group = signed(load(simd, given), sign, &mut sizes).to_array();
                }
                let last = is_padding.select(closed, load_from(simd, &given[i * n + stride - 8..]));
                row[groups - 1] = signed(last, sign, &mut sizes).to_array();
            }
        }
        if m == n {
            for (k, prices) in prices.as_chunks_mut().0.iter_mut().enumerate() {
                let mut least = load(simd, prices);
                for row in cells.chunks_exact(groups) {
                    least = least.min(load(simd, &row[k]));
                }
                *prices = least.to_array();
            }
        }
        sizes.simd_le(DEAREST).all_true()
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> &[f64] {
        &self.buffer[self.first..]
    }

    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    pub fn is_empty(&self) -> bool {
        self.buffer.is_empty()
    }

    /// The cost from a source to a destination, as it was given.
    pub fn given(&self, i: usize, j: usize) -> f64 {
        let (row, column) = if self.shape.0 <= self.shape.1 { (i, j) } else { (j, i) };
        let cost = self.cells()[row * self.stride + column];
        if cost == f64::INFINITY { cost } else { self.sign * cost }
    }
}

/// Costs times their sign. The open ones are added to `sizes`, in which a NaN or an infinity stays.
#[inline(always)]
pub(super) fn signed<S: Simd>(costs: f64x8<S>, sign: f64, sizes: &mut f64x4<S>) -> f64x8<S> {
    let is_closed = costs.simd_eq(f64::INFINITY);
    let (low, high) = is_closed.select(f64x8::splat(costs.simd, 0.0), costs.abs()).split();
    *sizes += low + high;
    is_closed.select(costs, costs * sign)
}

/// The first eight cells, or as many as there are.
#[inline(always)]
pub(super) fn load_from<S: Simd>(simd: S, cells: &[f64]) -> f64x8<S> {
    match cells.first_chunk() {
        Some(lanes) => load(simd, lanes),
        None => load(simd, &std::array::from_fn(|k| cells[k.min(cells.len() - 1)])),
    }
}
