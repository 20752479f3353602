//! Quantities as whole numbers of a small unit, so that moving flow never rounds.

use super::simd::vectorised;

/// A quantity, in the unit of some [`Scale`].
pub(crate) type Amount = i128;

/// The room of an arc without a capacity. No flow is allowed to pass it, so sums cannot overflow.
pub(crate) const UNLIMITED: Amount = 1 << 125;

/// The relative error that a quantity may carry from being typed, computed or ranked.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// On a grid of at most this many steps, rounding error stays far below half a step.
const MOST_STEPS: f64 = (1u64 << 46) as f64;
/// On a grid of more steps than this, an ordinary fraction such as 1/27 may lie by chance. Below
/// it, no fraction with a denominator under a million does.
const CERTAIN_STEPS: f64 = (1u64 << 30) as f64;
/// Each step of such a doubtful grid is 2 to this power of units, so that rounding can be counted.
const FINE_BITS: u32 = 44;
const LAST_EXACT_INTEGER: f64 = (1u64 << 53) as f64;
/// Shifting an amount right by this many bits leaves nothing.
const NO_NOISE: u32 = Amount::BITS - 1;

/// The unit in which one problem's quantities are counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The decimal grid on which the quantities lie, if there is one.
    grid: Option<Grid>,
    /// A step of the grid is 2 to this power of units.
    fine_bits: u32,
    units_per_one: f64,
    /// An amount may be off by itself shifted right by this many bits.
    noise_bits: u32,
}

impl Default for Scale {
    /// Whole numbers.
    fn default() -> Self {
        Self { grid: None, fine_bits: 0, units_per_one: 1.0, noise_bits: NO_NOISE }
    }
}

impl Scale {
    /// The scale for some quantities, which are finite and not negative. `epsilon` is that of the
    /// type of float that they came in.
    ///
    /// People type decimals, and on a decimal grid 0.1 + 0.2 is 0.3. All else is counted in a power
    /// of two near 2^-120 of the total.
    pub fn fit(values: impl Iterator<Item = f64> + Clone, epsilon: f64) -> Self {
        let noise_bits = (-exponent(4.0 * epsilon)).max(1) as u32;
        if let Some(grid) = Grid::of(values.clone()) {
            let is_certain = if grid.is_whole {
                grid.most_steps * epsilon <= 2.0
            } else {
                grid.most_steps <= CERTAIN_STEPS && epsilon <= f64::EPSILON
            };
            if is_certain {
                return Self { grid: Some(grid), units_per_one: grid.steps, ..Self::default() };
            }
            // Snapping to a doubtful grid must leave room in the noise for the input's own error.
            if values.clone().all(|value| grid.miss(value) <= 0.5 * ROUNDING * value * grid.steps) {
                let units_per_one = grid.steps * (1u64 << FINE_BITS) as f64;
                return Self { grid: Some(grid), fine_bits: FINE_BITS, units_per_one, noise_bits };
            }
        }
        let power = (119 - exponent(values.sum())).min(1023);
        let units_per_one = f64::from_bits(((power + 1023) as u64) << 52);
        Self { grid: None, fine_bits: 0, units_per_one, noise_bits }
    }

    #[inline]
    pub fn amount(&self, value: f64) -> Amount {
        match self.grid {
            Some(grid) => Amount::from(rounded(value * grid.steps) as i64) << self.fine_bits,
            None => (value * self.units_per_one) as Amount,
        }
    }

    /// The amount of a capacity, which may be far above the quantities that the scale was fitted to.
    #[inline]
    pub fn limit(&self, value: f64) -> Amount {
        match self.grid {
            _ if value * self.units_per_one >= (UNLIMITED / 2) as f64 => UNLIMITED,
            Some(grid) if value * grid.steps <= LAST_EXACT_INTEGER => self.amount(value),
            _ => (value * self.units_per_one) as Amount,
        }
    }

    #[inline]
    pub fn value(&self, amount: Amount) -> f64 {
        to_float(amount) / self.units_per_one
    }

    pub fn has_grid(&self) -> bool {
        self.grid.is_some()
    }

    /// Whether the quantities are known to carry no rounding error.
    pub fn is_exact(&self) -> bool {
        self.noise_bits == NO_NOISE
    }

    /// The most that rounding can contribute to a signed sum of quantities that add up to `gross`.
    #[inline]
    pub fn noise(&self, gross: Amount) -> Amount {
        if self.is_exact() { 0 } else { gross >> self.noise_bits }
    }

    /// Whether `amount`, a signed sum of quantities that add up to `gross`, is only rounding error.
    /// It never is if it matters to `line`, the smaller quantity at the two ends of its route: that
    /// is, if it shows in the first three fifths of that quantity's digits.
    #[inline]
    pub fn is_noise(&self, amount: Amount, gross: Amount, line: Amount) -> bool {
        amount == 0
            || (amount <= 4 * self.noise(gross) && amount <= line >> (3 * self.noise_bits / 5))
    }

    /// Make totals that agree up to rounding agree exactly. Each quantity on the larger side gives
    /// in proportion to its size, so a small one is not swallowed.
    pub fn reconcile(&self, supply: &mut [Amount], demand: &mut [Amount]) {
        let (have, need): (Amount, Amount) = (supply.iter().sum(), demand.iter().sum());
        let mut gap = (have - need).abs();
        if gap == 0 || gap > self.noise(have + need) {
            return;
        }
        let larger = if have > need { supply } else { demand };
        let share = to_float(gap) / to_float(have.max(need));
        for amount in larger.iter_mut() {
            let part = ((to_float(*amount) * share) as Amount).min(gap);
            *amount -= part;
            gap -= part;
        }
        if let Some(largest) = larger.iter_mut().max() {
            *largest -= gap;
        }
    }

    /// Shrink the side that must ship in full by `times` its rounding error, unless `reading` is
    /// strict. If closed routes leave no plan in any reading, rounding is not to blame.
    pub fn relax(
        &self,
        supply: &mut [Amount],
        demand: &mut [Amount],
        reading: Reading,
        times: Amount,
    ) {
        let (have, need): (Amount, Amount) = (supply.iter().sum(), demand.iter().sum());
        let is_flipped =
            reading == Reading::Flipped && (have - need).abs() <= self.noise(have + need);
        let times =
            if reading == Reading::Strict { 0 } else { 2 * times + 2 * Amount::from(is_flipped) };
        let lines = supply.len() + demand.len();
        for amount in if (have < need) != is_flipped { supply } else { demand } {
            *amount -= times * self.noise(*amount) + times.min(1) * self.cut_off(*amount, lines);
        }
    }

    /// How much a tiny amount may be out of step with so many others, since counting them may have
    /// cut off a unit of each. It is never a significant part of the amount.
    pub fn cut_off(&self, amount: Amount, others: usize) -> Amount {
        /// That is the amount shifted right by so many bits.
        const SIGNIFICANT: u32 = 30;
        if self.is_exact() { 0 } else { (amount >> SIGNIFICANT).min(others as Amount) }
    }
}

/// Ways to read quantities that carry rounding error, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Strict,
    /// The smaller total need only ship in full up to rounding.
    Relaxed,
    /// Of two totals that agree up to rounding, it is the larger that must ship, up to rounding.
    Flipped,
}

pub(crate) const READINGS: [Reading; 3] = [Reading::Strict, Reading::Relaxed, Reading::Flipped];

/// The multiples of a power of ten, or of a third of one, since the graded mean divides by six.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// The steps in 1.
    pub steps: f64,
    /// The steps in the largest value.
    most_steps: f64,
    /// Every value is exactly an integer.
    is_whole: bool,
}

impl Grid {
    /// The coarsest grid that holds some values, which are not negative, up to their rounding.
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        Self::from(1.0, values.clone()).or_else(|| Self::from(3.0, values))
    }

    fn from(steps: f64, values: impl Iterator<Item = f64>) -> Option<Self> {
        /// Beyond this, a float no longer holds three times a power of ten exactly.
        const FINEST: f64 = 4e21;
        let (mut grid, mut largest) =
            (Self { steps, most_steps: 0.0, is_whole: steps == 1.0 }, 0.0);
        for value in values {
            if value > largest {
                largest = value;
            }
            let mut miss = grid.miss(value);
            grid.is_whole &= miss == 0.0;
            if largest * grid.steps > if grid.is_whole { LAST_EXACT_INTEGER } else { MOST_STEPS } {
                return None;
            }
            while miss > ROUNDING * (value * grid.steps) {
                grid.steps *= 10.0;
                if largest * grid.steps > MOST_STEPS || grid.steps > FINEST {
                    return None;
                }
                miss = grid.miss(value);
            }
        }
        Some(Self { most_steps: largest * grid.steps, ..grid })
    }

    /// How far a value is from the grid, in steps.
    #[inline]
    fn miss(&self, value: f64) -> f64 {
        let steps = value * self.steps;
        (steps - rounded(steps)).abs()
    }

    /// Take the rounding error out of a signed sum of values on the grid.
    #[inline]
    pub fn snap(&self, value: f64) -> f64 {
        let steps = value.abs() * self.steps;
        if steps > LAST_EXACT_INTEGER {
            return value;
        }
        (rounded(steps) / self.steps).copysign(value) + 0.0
    }
}

/// Whether numbers that are not negative are all integers or infinite.
pub(crate) fn are_whole(values: &[f64]) -> bool {
    vectorised(
        #[inline(always)]
        || values.iter().fold(0, |faults, &x| faults | u64::from(rounded(x) != x)) == 0,
    )
}

/// The power of two at or below a number that is not negative.
#[inline]
fn exponent(x: f64) -> i32 {
    (x.abs().to_bits() >> 52) as i32 - 1023
}

/// The integer nearest to a number that is not negative. `f64::round` would be a library call on
/// baseline x86-64.
#[inline]
fn rounded(x: f64) -> f64 {
    const WHOLE_FROM: f64 = LAST_EXACT_INTEGER / 2.0;
    if x < WHOLE_FROM { (x + WHOLE_FROM) - WHOLE_FROM } else { x }
}

/// An amount as a float. The built-in conversion from 128 bits is a slow library call.
#[inline]
pub(crate) fn to_float(amount: Amount) -> f64 {
    #[inline(never)]
    fn wide(amount: Amount) -> f64 {
        // Keep 62 bits, and a last one that says whether any was cut off, which rounds the same.
        let shift = Amount::BITS - 62 - amount.unsigned_abs().leading_zeros();
        let top = (amount >> shift) as i64 | i64::from(amount.trailing_zeros() < shift);
        top as f64 * f64::from_bits(u64::from(1023 + shift) << 52)
    }
    i64::try_from(amount).map_or_else(|_| wide(amount), |small| small as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_amounts_round_as_the_built_in_conversion_does() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..100_000 {
            // Few bits in all, so that many lie exactly between two floats.
            let amount =
                (random.i128(-(1 << 55)..1 << 55) << random.u32(..70)) + random.i128(-1..=1);
            assert_eq!(to_float(amount), amount as f64, "{amount}");
        }
    }
}
