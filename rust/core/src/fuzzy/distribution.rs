//! The probability distribution that we assume for a trapezoid: the one whose mean is its rank.
//!
//! A fuzzy number is not a distribution, but chances need one. Under a weighted ranking each side
//! of the trapezoid gets the weight of its two corners, and leans towards the heavier of them.
//! Under the centroid, the density is the membership function.

use crate::{Ranking, Trapezoid};

/// The distribution of a figure under a ranking. A plain number is certain, also if infinite.
#[derive(Clone, Copy, Debug)]
pub struct Distribution {
    left: Side,
    /// The chance that is spread evenly between the two sides.
    core: f64,
    /// Mirrored: this is the left side of the negated figure.
    right: Side,
}

/// With some chance the figure is `foot + (top - foot) * u^power`, for `u` uniform on [0, 1].
#[derive(Clone, Copy, Debug)]
struct Side {
    chance: f64,
    foot: f64,
    top: f64,
    power: f64,
}

impl Side {
    /// From the weights of its corners. If either has none, the whole chance sits on the other.
    fn weighted([foot, top]: [f64; 2], [on_foot, on_top]: [f64; 2]) -> Self {
        let chance = on_foot + on_top;
        match (on_foot > 0.0, on_top > 0.0) {
            (true, true) => Self { chance, foot, top, power: on_foot / on_top },
            (true, false) => Self { chance, foot, top: foot, power: 1.0 },
            (false, _) => Self { chance, foot: top, top, power: 1.0 },
        }
    }

    /// The value that has the chance `p` below it, which is at most the side's own.
    #[inline]
    fn quantile(&self, p: f64) -> f64 {
        let u = p / self.chance;
        let alpha = match self.power {
            1.0 => u,
            0.5 => u.sqrt(),
            power => u.powf(power),
        };
        if u >= 1.0 { self.top } else { (self.foot + alpha * (self.top - self.foot)).min(self.top) }
    }

    /// The chance of lying on this side and below `t`, which is strictly inside it.
    fn below(&self, t: f64) -> f64 {
        self.chance * ((t - self.foot) / (self.top - self.foot)).powf(self.power.recip())
    }

    /// This side's part of E(t − X)⁺.
    fn deficit(&self, t: f64) -> f64 {
        if t >= self.top {
            self.chance * ((t - self.foot) - (self.top - self.foot) / (1.0 + self.power))
        } else if t > self.foot {
            self.below(t) * (t - self.foot) * self.power / (1.0 + self.power)
        } else {
            0.0
        }
    }

    /// This side's part of E(X − t)⁺.
    fn excess(&self, t: f64) -> f64 {
        if t >= self.top {
            return 0.0;
        }
        let mean = self.foot + (self.top - self.foot) / (1.0 + self.power);
        // Near the top the two terms cancel, and what rounding leaves must not pass for a risk.
        let most = (self.chance - if t > self.foot { self.below(t) } else { 0.0 }) * (self.top - t);
        (self.chance * (mean - t) + self.deficit(t)).min(most).max(0.0)
    }
}

impl Distribution {
    /// The distribution whose mean is the rank of `x`.
    #[inline]
    pub fn new(x: Trapezoid, ranking: Ranking) -> Self {
        let [a, b, c, d] = x.0;
        let (weights, core) = match ranking.weights() {
            _ if a == d => ([1.0, 0.0, 0.0, 0.0], 0.0),
            Some(weights) => (weights, 0.0),
            None => {
                // A triangle's centre is a third of the way from its tall end.
                let area = (d - a) + (c - b);
                let (left, right) = ((b - a) / area / 3.0, (d - c) / area / 3.0);
                ([left, 2.0 * left, 2.0 * right, right], 2.0 * (c - b) / area)
            }
        };
        let left = Side::weighted([a, b], [weights[0], weights[1]]);
        let right = Side::weighted([-d, -c], [weights[3], weights[2]]);
        Self { left, core, right }
    }

    /// The least value that the figure stays within with chance `p`; at 0, the least it can be.
    #[inline]
    pub fn quantile(&self, p: f64) -> f64 {
        let Self { left, core, right } = self;
        if left.foot == left.top && left.chance == 1.0 {
            left.foot
        } else if left.chance > 0.0 && (p <= left.chance || core + right.chance == 0.0) {
            left.quantile(p)
        } else if *core > 0.0 && (1.0 - p > right.chance || right.chance == 0.0) {
            let (b, c) = (left.top, -right.top);
            if p >= 1.0 { c } else { (b + (p - left.chance) / core * (c - b)).min(c) }
        } else {
            0.0 - right.quantile(1.0 - p)
        }
    }

    /// The chance that the figure is at most `t`.
    pub fn cdf(&self, t: f64) -> f64 {
        let Self { left, core, right } = self;
        let (b, c) = (left.top, -right.top);
        if t >= -right.foot {
            1.0
        } else if t > c {
            1.0 - right.below(-t)
        } else if t >= b {
            left.chance + if *core > 0.0 { core * (t - b) / (c - b) } else { 0.0 }
        } else if t > left.foot {
            left.below(t)
        } else {
            0.0
        }
    }

    /// The mean excess over a finite `t`, E(X − t)⁺.
    pub fn excess(&self, t: f64) -> f64 {
        let Self { left, core, right } = self;
        if left.foot == -right.foot {
            return (left.foot - t).max(0.0);
        }
        let between = Side { chance: *core, foot: left.top, top: -right.top, power: 1.0 };
        left.excess(t) + between.excess(t) + right.deficit(-t)
    }

    /// The mean deficit under a finite `t`, E(t − X)⁺.
    pub fn deficit(&self, t: f64) -> f64 {
        self.negated().excess(-t)
    }

    /// The distribution of −X. Its lower tail is this one's upper tail, without the digits that
    /// 1 − p loses, which matter beside a prohibitive price.
    pub(crate) fn negated(&self) -> Self {
        Self { left: self.right, core: self.core, right: self.left }
    }
}
