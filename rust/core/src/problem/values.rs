//! Borrowed arrays of numbers or fuzzy numbers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::fuzzy::{Ranking, Trapezoid};
use crate::numeric::simd::vectorised;
use crate::runtime::memory::reserve;
use crate::runtime::{Control, pieces};
use crate::{Error, Result};

/// A flat array of numbers, intervals, triangles or trapezoids.
#[derive(Clone, Copy, Debug)]
pub struct Values<'a> {
    data: &'a [f64],
    width: usize,
    pub(super) epsilon: f64,
}

impl<'a> Values<'a> {
    /// Plain numbers.
    pub fn crisp(data: &'a [f64]) -> Self {
        Self { data, width: 1, epsilon: f64::EPSILON }
    }

    /// Each value is `width` numbers in a row: 1, 2 (interval), 3 (triangle) or 4 corners.
    pub fn new(data: &'a [f64], width: usize) -> Result<Self> {
        if !(1..=4).contains(&width) || !data.len().is_multiple_of(width) {
            return Err(Error::Request("each value must have 1 to 4 corners".into()));
        }
        Ok(Self { width, ..Self::crisp(data) })
    }

    /// Say that these quantities came in a narrower type of float, which has this epsilon. Totals
    /// that agree up to the rounding of that type are then balanced.
    pub fn rounded_to(self, epsilon: f64) -> Self {
        Self { epsilon: epsilon.max(f64::EPSILON), ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.data.len() / self.width
    }

    #[inline(always)]
    pub(crate) fn get(&self, k: usize) -> Trapezoid {
        widen(&self.data[k * self.width..][..self.width])
    }

    /// The `k`th value, or the only one, which then stands for all.
    #[inline]
    pub(crate) fn at(&self, k: usize) -> Trapezoid {
        self.get(if self.data.len() == self.width { 0 } else { k })
    }

    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Trapezoid> + Clone + use<'a> {
        self.data.chunks_exact(self.width).map(widen)
    }

    #[inline]
    pub(crate) fn slice(&self, range: std::ops::Range<usize>) -> Self {
        Self { data: &self.data[range.start * self.width..range.end * self.width], ..*self }
    }

    pub(crate) fn is_crisp(&self) -> bool {
        self.width == 1
    }

    /// The numbers, if they are plain.
    pub(crate) fn plain(&self) -> Option<&'a [f64]> {
        self.is_crisp().then_some(self.data)
    }

    /// Replace each number of `out` by `f` of its value and itself, in a loop compiled for this width.
    #[inline(always)]
    pub(crate) fn update(&self, out: &mut [f64], f: impl Fn(Trapezoid, f64) -> f64) {
        #[inline(always)]
        fn each<const W: usize>(data: &[f64], out: &mut [f64], f: impl Fn(Trapezoid, f64) -> f64) {
            for (slot, value) in out.iter_mut().zip(data.as_chunks::<W>().0) {
                *slot = f(widen(value), *slot);
            }
        }
        match self.width {
            1 => each::<1>(self.data, out, f),
            2 => each::<2>(self.data, out, f),
            3 => each::<3>(self.data, out, f),
            _ => each::<4>(self.data, out, f),
        }
    }

    /// Fill `out` with `f` of each value, on several threads if there are many.
    pub(crate) fn map(
        &self,
        out: &mut [f64],
        control: &Control,
        f: impl Fn(Trapezoid) -> f64 + Sync,
    ) -> Result<()> {
        let items = pieces(self.len(), PIECE).zip(out.chunks_mut(PIECE));
        control.pass((self.data.len(), 0), items, |(range, out)| {
            vectorised(
                #[inline(always)]
                || self.slice(range).update(out, |x, _| f(x)),
            );
            Ok(())
        })
    }

    /// A number for each value, such as its rank.
    pub fn to_numbers(
        &self,
        control: &Control,
        f: impl Fn(Trapezoid) -> f64 + Sync,
    ) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        reserve(&mut numbers, self.len())?;
        self.map(&mut numbers, control, f)?;
        Ok(numbers)
    }

    /// The rank of each value: the array itself if it is crisp, or else `buffer`.
    pub(crate) fn ranks<'b>(
        self,
        ranking: Ranking,
        buffer: &'b mut Vec<f64>,
        control: &Control,
    ) -> Result<&'b [f64]>
    where
        'a: 'b,
    {
        if self.is_crisp() {
            return Ok(self.data);
        }
        reserve(buffer, self.len())?;
        match ranking {
            // Naming the default lets the compiler take the choice out of the loop.
            Ranking::Mean => self.map(buffer, control, |x| Ranking::Mean.rank(x))?,
            _ => self.map(buffer, control, |x| ranking.rank(x))?,
        }
        Ok(buffer)
    }

    /// The first value that is neither in order between two bounds, nor infinite in every corner.
    pub(super) fn first_outside(
        &self,
        bounds: [f64; 2],
        control: &Control,
    ) -> Result<Option<usize>> {
        let first = AtomicUsize::new(usize::MAX);
        control.pass((self.data.len(), 0), pieces(self.len(), PIECE), |range| {
            let valid = |range| {
                vectorised(
                    #[inline(always)]
                    || self.slice(range).are_within(bounds, true),
                )
            };
            if !valid(range.clone()) {
                let found = range.into_iter().find(|&k| !valid(k..k + 1));
                first.fetch_min(found.unwrap_or(usize::MAX), Relaxed);
            }
            Ok(())
        })?;
        Ok(Some(first.into_inner()).filter(|&k| k < usize::MAX))
    }

    /// Whether each value is between two bounds, or if it `may_close` a route, infinite. No
    /// branch depends on the data, so this runs at the speed of memory.
    #[inline(always)]
    pub(super) fn are_within(&self, bounds: [f64; 2], may_close: bool) -> bool {
        #[inline(always)]
        fn all<const W: usize>(data: &[f64], [least, most]: [f64; 2], may_close: bool) -> bool {
            let valid = |x: &[f64; W]| {
                let ordered = (1..W).fold(true, |ordered, k| ordered & (x[k - 1] <= x[k]));
                ordered
                    & ((x[0] >= least) & (x[W - 1] <= most) | may_close & (x[0] == f64::INFINITY))
            };
            data.as_chunks::<W>().0.iter().fold(0, |faults, x| faults | u64::from(!valid(x))) == 0
        }
        match self.width {
            1 => all::<1>(self.data, bounds, may_close),
            2 => all::<2>(self.data, bounds, may_close),
            3 => all::<3>(self.data, bounds, may_close),
            _ => all::<4>(self.data, bounds, may_close),
        }
    }
}

#[inline(always)]
fn widen(value: &[f64]) -> Trapezoid {
    Trapezoid(match *value {
        [a, b, c, d] => [a, b, c, d],
        [a, b, d] => [a, b, b, d],
        [a, d] => [a, a, d, d],
        _ => [value[0]; 4],
    })
}

/// Values in one piece of a pass.
const PIECE: usize = 1 << 16;
