//! Looking at a few of many things.

/// The figure that so many of `N` others are below.
#[inline]
pub(crate) fn ranked<const N: usize>(below: usize, figure: impl FnMut(usize) -> f64) -> f64 {
    *std::array::from_fn::<f64, N, _>(figure).select_nth_unstable_by(below, f64::total_cmp).1
}

/// A number that looks unrelated to those of the next few.
#[inline]
pub(crate) fn scrambled(number: u32) -> u32 {
    number.wrapping_mul(0x9e37_79b9)
}

/// Where to start on a row of so many cells. Ties go to the first one seen, and if that were the same
/// in every row, all would want the same few.
#[inline]
pub(crate) fn first_cell(row: usize, cells: usize) -> usize {
    ((u64::from(scrambled(row as u32)) * cells as u64) >> 32) as usize
}
