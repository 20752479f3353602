//! What it costs, on average, to fix a line's amount before its quantity is known.
//!
//! A source draws an amount on its supply, and a destination is handed one for its demand. Each unit
//! by which that is under the quantity has one price, and each unit by which it is over another. So
//! every line is a newsvendor, whose mean cost is convex in its amount.

use crate::{Distribution, Ranking, Trapezoid};

/// The two prices of a line, which are finite and do not add up to less than 0, and its bounds.
#[derive(Clone, Copy, Debug)]
pub struct Stakes {
    /// For each unit by which the amount is under the quantity.
    pub under: f64,
    /// For each unit by which it is over.
    pub over: f64,
    /// The least amount, which is not negative.
    pub least: f64,
    /// The most, which is finite and not less.
    pub most: f64,
}

pub(crate) struct Newsvendor {
    pub stakes: Stakes,
    corners: [f64; 4],
    quantity: Distribution,
    mean: f64,
}

impl Newsvendor {
    pub fn new(x: Trapezoid, ranking: Ranking, stakes: Stakes) -> Self {
        let (quantity, mean) = (Distribution::new(x, ranking), ranking.rank(x));
        Self { stakes, corners: x.0, quantity, mean }
    }

    pub fn within(&self, amount: f64) -> f64 {
        amount.max(self.stakes.least).min(self.stakes.most)
    }

    /// An amount to ten digits of the quantity, so that 120 does not come out as 119.9999999999.
    pub fn tidy(&self, amount: f64) -> f64 {
        let steps = 10f64.powf(9.0 - self.corners[3].log10().floor());
        self.within(if steps.is_finite() { (amount * steps).round() / steps } else { amount })
    }

    /// The amount, or the corner that it misses only by rounding. A certain demand of
    /// 0.1 + 0.2 is handed 0.3, and must not seem to run short every time.
    pub fn snapped(&self, amount: f64) -> f64 {
        let is_near = |x: &f64| (x - amount).abs() <= 8.0 * f64::EPSILON * x;
        self.within(self.corners.into_iter().find(is_near).unwrap_or(amount))
    }

    /// The amount nearest to the mean.
    pub fn usual(&self) -> f64 {
        self.within(self.mean)
    }

    pub fn cost(&self, amount: f64) -> f64 {
        let (under, over) = (self.quantity.excess(amount), self.quantity.deficit(amount));
        self.stakes.under * under + self.stakes.over * over
    }

    /// What one unit more adds to the mean cost.
    pub fn slope(&self, amount: f64) -> f64 {
        let (covered, short) = (self.quantity.cdf(amount), self.quantity.negated().cdf(-amount));
        self.stakes.over * covered - self.stakes.under * short
    }

    pub fn steepest(&self) -> f64 {
        self.stakes.under.abs().max(self.stakes.over.abs())
    }

    /// The amount that the line would choose if each unit earned it `worth`: the critical fractile.
    pub fn best(&self, worth: f64) -> f64 {
        let Stakes { under, over, least, most } = self.stakes;
        let (covered, short) = ((worth + under) / (over + under), (over - worth) / (over + under));
        match worth {
            _ if worth <= -under => least,
            _ if worth >= over => most,
            _ if covered <= short => self.within(self.quantity.quantile(covered)),
            _ => self.within(0.0 - self.quantity.negated().quantile(short)),
        }
    }

    /// Where to cut the cost into straight pieces, in order: at the bounds, at the corners, where it
    /// may bend sharply, and at distances from `centre` that grow from `step` times the spread.
    pub fn cuts(&self, centre: f64, step: f64, growth: f64) -> Vec<f64> {
        let [a, _, _, d] = self.corners;
        let mut cuts = vec![self.stakes.least, self.stakes.most, centre];
        cuts.extend(self.corners);
        let steps = std::iter::successors(Some(step), |step| Some(step * growth));
        for away in steps.take_while(|&step| step < 1.0).map(|step| step * (d - a)) {
            cuts.extend([centre - away, centre + away].map(|cut| cut.clamp(a, d)));
        }
        cuts.iter_mut().for_each(|cut| *cut = self.within(*cut));
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        cuts
    }
}
