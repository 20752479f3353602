//! A copy of a small matrix for the processor's vectors: the shorter side as its rows, the costs to
//! be minimised, and each row filled up with closed routes.

use fearless_simd::{Simd, f64x8, prelude::*};

use super::{DEAREST, is_small};
use crate::runtime::memory::{Block, refill};

/// So many rows are copied at a time.
const BAND: usize = 32;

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
        if m > n {
            transpose(given, n, cells, stride);
        }
        self.sign = sign;
        refill(prices, stride, if m == n { DEAREST } else { 0.0 });
        let closed = f64x8::splat(simd, f64::INFINITY);
        let lanes = load(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let mut sizes = f64x8::splat(simd, 0.0);
        // Within a band of rows, a group's least costs stay in a register.
        for (band, first) in cells.chunks_mut(BAND * stride).zip((0..).step_by(BAND * n)) {
            for (k, prices) in prices.as_chunks_mut().0.iter_mut().enumerate() {
                let mut least = load(simd, prices);
                let is_padding = lanes.simd_ge((m.max(n) - 8 * k) as f64);
                let groups = band.as_chunks_mut().0[k..].iter_mut().step_by(stride / 8);
                for (row, group) in groups.enumerate() {
                    let costs = match m > n {
                        true => load(simd, group),
                        false => load_from(simd, &given[first + row * n + 8 * k..]),
                    };
                    let is_closed = costs.simd_eq(closed) | is_padding;
                    let costs = is_closed.select(closed, costs * sign);
                    // A NaN or an infinity stays in the sum.
                    sizes += is_closed.select(f64x8::splat(simd, 0.0), costs.abs());
                    least = least.min(costs);
                    *group = costs.to_array();
                }
                if m == n {
                    *prices = least.to_array();
                }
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

/// The first eight cells, or as many as there are.
#[inline(always)]
fn load_from<S: Simd>(simd: S, cells: &[f64]) -> f64x8<S> {
    match cells.first_chunk() {
        Some(lanes) => load(simd, lanes),
        None => load(simd, &std::array::from_fn(|k| cells[k.min(cells.len() - 1)])),
    }
}

/// Copy a matrix with rows of length `n` into one with rows of length `stride`, turned over.
#[inline(always)]
fn transpose(given: &[f64], n: usize, turned: &mut [f64], stride: usize) {
    /// So many rows at a time fill a cache line of the other matrix.
    const LINE: usize = 8;
    for (band, first) in given.chunks(LINE * n).zip((0..).step_by(LINE)) {
        let height = band.len() / n;
        for (j, row) in turned.chunks_exact_mut(stride).enumerate() {
            row[first..][..height].iter_mut().enumerate().for_each(|(i, x)| *x = band[i * n + j]);
        }
    }
}
