//! Drawing the figures of a scenario.
//!
//! The generator has no state: a figure's draw is a hash of the seed, the scenario and its own
//! position. So any thread or machine can draw any part of any scenario, and gets the same numbers.

use super::Study;
use crate::Kind::{self, *};
use crate::numeric::normal;
use crate::numeric::simd::vectorised;
use crate::runtime::memory::reserve;
use crate::{Distribution, Ranking, Result, Terms, Trapezoid, Values};

impl Kind {
    /// Its place in `Study::correlation`.
    fn group(self) -> usize {
        match self {
            Cost | Supply | Demand => self as usize,
            Capacity | Minimum => 3,
            _ => 4,
        }
    }
}

/// The key of the `k`th stream or number under a key. This is Steele, Lea and Flood's SplitMix64.
#[inline(always)]
fn child(key: u64, k: u64) -> u64 {
    let x = key.wrapping_add(k.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Uniform, and strictly between 0 and 1.
#[inline(always)]
fn uniform(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | (bits >> 12)) - (1.0 - f64::EPSILON / 2.0)
}

/// `Distribution::quantile` under the default ranking, without a branch, for the vectors.
#[inline(always)]
fn quantile_of_mean(Trapezoid([a, b, c, d]): Trapezoid, chance: f64) -> f64 {
    let (low, high) = (a + 2.0 * chance * (b - a), d - 2.0 * (1.0 - chance) * (d - c));
    // Rounding must not leave the side. An infinite figure gives NaN here, and so its corner.
    let (low, high) = (if low < b { low } else { b }, if high > c { high } else { c });
    if chance <= 0.5 { low } else { high }
}

impl<'a> Study<'a> {
    /// An array's values if it is given, and how many figures they stand for.
    pub(super) fn array(&self, array: Kind) -> (Option<Values<'a>>, usize) {
        let (values, count) = self.problem.figures(array);
        match array {
            ExcessCost => (self.plan.map(|plan| plan.excess_cost), count),
            OverdrawCost => (self.plan.map(|plan| plan.overdraw_cost), count),
            _ => (values, count),
        }
    }

    /// Where in its distribution each figure falls: a Gaussian copula, with one common factor for
    /// each kind of figure.
    #[inline(always)]
    fn chances(
        &self,
        (scenario, array): (u64, Kind),
        positions: impl Iterator<Item = usize>,
        out: &mut [f64],
    ) {
        let key = child(child(child(self.seed, 0), scenario), array.group() as u64);
        let (rho, common) = (self.correlation[array.group()], uniform(child(key, 0)));
        if rho == 1.0 {
            return out.fill(common);
        }
        let key = child(key, 1 + array as u64);
        for (chance, position) in out.iter_mut().zip(positions) {
            *chance = uniform(child(key, position as u64));
        }
        if rho > 0.0 {
            let (shared, own) = (rho.sqrt() * normal::quantile(common), (1.0 - rho).sqrt());
            for chance in out {
                *chance = normal::cdf(shared + own * normal::quantile(*chance));
            }
        }
    }

    #[inline]
    fn quantile(&self, x: Trapezoid, chance: f64) -> f64 {
        match self.ranking {
            Ranking::Mean => quantile_of_mean(x, chance),
            ranking => Distribution::new(x, ranking).quantile(chance),
        }
    }

    /// Draw a whole array, unless it is missing or holds plain numbers. A single value that stands
    /// for many figures is drawn for each apart, as it would be if it were written out.
    pub(super) fn draw(&self, scenario: u64, array: Kind, out: &mut Vec<f64>) -> Result<()> {
        let (Some(values), count) = self.array(array) else { return Ok(()) };
        if values.is_crisp() {
            return Ok(());
        }
        reserve(out, count)?;
        vectorised(
            #[inline(always)]
            || {
                self.chances((scenario, array), 0..count, out);
                if self.ranking == Ranking::Mean && values.len() == count {
                    values.update(out, quantile_of_mean);
                } else {
                    (0..count).for_each(|k| out[k] = self.quantile(values.at(k), out[k]));
                }
            },
        );
        Ok(())
    }

    /// Only some figures of an array, as `draw` gives them. Nothing if the array is missing.
    pub(super) fn draw_at(
        &self,
        (scenario, array): (u64, Kind),
        positions: &[usize],
        out: &mut Vec<f64>,
    ) -> Result<()> {
        let Some(values) = self.array(array).0 else { return Ok(()) };
        reserve(out, positions.len())?;
        if values.is_crisp() {
            out.iter_mut().zip(positions).for_each(|(x, &k)| *x = values.at(k).0[0]);
            return Ok(());
        }
        vectorised(
            #[inline(always)]
            || self.chances((scenario, array), positions.iter().copied(), out),
        );
        out.iter_mut().zip(positions).for_each(|(x, &k)| *x = self.quantile(values.at(k), *x));
        Ok(())
    }
}

/// The arrays of a problem that were drawn for one scenario.
#[derive(Default)]
pub(super) struct Scenario(pub [Vec<f64>; 7]);

impl Scenario {
    pub fn draw(&mut self, study: &Study, scenario: u64) -> Result<()> {
        let mut arrays = Kind::OF_A_PROBLEM.into_iter().zip(&mut self.0);
        arrays.try_for_each(|(array, out)| study.draw(scenario, array, out))
    }

    /// The plain numbers of an array, whether they were drawn or given.
    #[inline]
    fn numbers<'a>(&'a self, study: &Study<'a>, array: Kind) -> Option<&'a [f64]> {
        Some(study.array(array).0?.plain().unwrap_or(&self.0[array as usize]))
    }

    /// The costs, the supplies and the demands.
    #[inline]
    pub fn tableau<'a>(&'a self, study: &Study<'a>) -> [&'a [f64]; 3] {
        [Cost, Supply, Demand].map(|array| self.numbers(study, array).unwrap_or_default())
    }

    #[inline]
    pub fn terms<'a>(&'a self, study: &Study<'a>) -> Terms<'a> {
        let [capacity, minimum, shortage_cost, surplus_cost] =
            [Capacity, Minimum, ShortageCost, SurplusCost]
                .map(|array| self.numbers(study, array).map(Values::crisp));
        Terms { capacity, minimum, shortage_cost, surplus_cost }
    }
}
