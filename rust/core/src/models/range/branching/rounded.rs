//! A level's scenarios in integers, rounded so that no optimum gets smaller.

use crate::models::range::scenarios::Scenarios;
use crate::numeric::amounts::Amount;

/// Costs stay within 2 to this power, which leaves room for sums of several potentials.
const COST_BITS: i32 = 55;
/// Unless the data are whole, a ceiling proves a worst case that is within this share of it.
const TOLERANCE: f64 = 1e-12;
/// Up to so many steps, an optimum of whole data is right to well within half a step.
const MOST_STEPS: f64 = (1u64 << 50) as f64;

/// A problem with every route open, whose scenarios are the balanced ones in a box.
pub(super) struct Rounded {
    /// The number of sources. The destinations follow, and the dummy, if there is one, is last.
    pub m: usize,
    has_dummy: bool,
    /// A row for each source.
    pub costs: Vec<i64>,
    /// Each line's least net demand, and how far it can rise.
    pub bottoms: Vec<i64>,
    pub widths: Vec<i64>,
    /// What a unit of quantity times a unit of cost is worth.
    unit: f64,
    /// With whole costs and quantities on a grid, every optimum is a multiple of this. Otherwise 0.
    step: f64,
}

impl Rounded {
    /// `None` if the units would be beyond the range of floats.
    pub fn new(scenarios: &Scenarios) -> Option<Self> {
        let (m, arcs) = (scenarios.routes.m, scenarios.costs().arcs());
        let (least, most) =
            arcs.clone().fold((0f64, 0f64), |(a, b), arc| (a.min(arc.cost), b.max(arc.cost)));
        let mut ends: Vec<(Amount, Amount)> =
            scenarios.high.iter().zip(&scenarios.low).map(|(high, low)| (-high, -low)).collect();
        let least_surplus: Amount = scenarios.low.iter().sum();
        let has_dummy = scenarios.allows_surplus && (least < 0.0 || least_surplus > 0);
        ends.extend(has_dummy.then(|| (least_surplus.max(0), scenarios.high.iter().sum())));
        let n = ends.len() - m;

        // A path takes at most min(m, n) routes forwards, and one fewer backwards.
        let detours = if scenarios.all_open { 0 } else { m.min(n) };
        let closed = most + detours as f64 * (most - least);
        let largest = closed.max(-least);
        let power = if largest > 0.0 { largest.log2().floor() + 1.0 } else { 0.0 };
        let cost_unit = (power - f64::from(COST_BITS)).exp2();

        let gross: Amount = ends.iter().map(|(bottom, top)| bottom.abs() + top.abs()).sum();
        let bits = Amount::BITS - gross.leading_zeros() + super::tree::fine_bits(ends.len());
        let shift = bits.saturating_sub(61);
        let unit = cost_unit * scenarios.scale.value(1 << shift);
        if !cost_unit.is_normal() || !unit.is_normal() {
            return None;
        }

        // A cost that is too small for the division must still round up.
        let counted = |cost: f64| match (cost / cost_unit).ceil() as i64 {
            0 => i64::from(cost > 0.0),
            count => count,
        };
        let mut costs = vec![counted(closed); m * n];
        for arc in arcs.clone() {
            let cell = &mut costs[arc.tail as usize * n + arc.head as usize - m];
            *cell = counted(arc.cost).min(*cell);
        }
        if has_dummy {
            costs.chunks_mut(n).for_each(|row| row[n - 1] = 0);
        }
        let (bottoms, widths) = (ends.iter())
            .map(|(bottom, top)| (bottom >> shift, -(-top >> shift)))
            .map(|(bottom, top)| (bottom as i64, (top - bottom) as i64))
            .unzip();
        let is_whole = scenarios.scale.is_exact() && { arcs }.all(|arc| arc.cost.fract() == 0.0);
        let step = if is_whole { scenarios.scale.value(1) } else { 0.0 };
        Some(Self { m, has_dummy, costs, bottoms, widths, unit, step })
    }

    pub fn lines(&self) -> usize {
        self.bottoms.len()
    }

    /// The highest bound that leaves no room for an optimum above this one.
    pub fn cutoff(&self, worst: f64) -> i128 {
        let is_whole = worst.abs() < MOST_STEPS * self.step;
        let slack = if is_whole { 0.5 * self.step } else { TOLERANCE * worst.abs() };
        ((worst + slack) / self.unit).floor() as i128
    }

    /// A bound as a float that is no smaller.
    pub fn ceiling(&self, bound: i128) -> f64 {
        let value = bound as f64 * self.unit;
        value + 4.0 * f64::EPSILON * value.abs()
    }

    /// The most that some potentials value any scenario.
    pub fn greatest_value(&self, potentials: &[i64]) -> i128 {
        let mut fuzzy: Vec<(i64, i64)> =
            potentials.iter().copied().zip(self.widths.iter().copied()).collect();
        fuzzy.retain(|&(_, width)| width > 0);
        let room = -self.bottoms.iter().sum::<i64>();
        product(&self.bottoms, potentials) + knapsack(&mut fuzzy, room).0
    }

    /// Potentials as `Scenarios::most_valued` takes them: a surplus is chosen only below the dummy's.
    pub fn prices(&self, potentials: &[i64]) -> Vec<f64> {
        let (own, dummy) =
            potentials[..self.lines()].split_at(self.lines() - usize::from(self.has_dummy));
        let zero = dummy.first().or(own.iter().min()).copied().unwrap_or(0);
        own.iter().map(|potential| (potential - zero) as f64).collect()
    }
}

pub(super) fn product(amounts: &[i64], rates: &[i64]) -> i128 {
    amounts.iter().zip(rates).map(|(&amount, &rate)| i128::from(amount) * i128::from(rate)).sum()
}

/// Fill `room` from items of a rate and a width, the highest rates first. Returns what that is worth,
/// and the rate of the last item that it draws on.
pub(super) fn knapsack(items: &mut [(i64, i64)], mut room: i64) -> (i128, i64) {
    items.sort_unstable_by_key(|&(rate, _)| -rate);
    let mut value = 0;
    for &(rate, width) in &*items {
        value += i128::from(rate) * i128::from(width.min(room));
        room -= width;
        if room <= 0 {
            return (value, rate);
        }
    }
    unreachable!("the widths cover the room")
}
