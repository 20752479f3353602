//! The standard normal distribution, by arithmetic and square roots alone.
//!
//! So loops over it run in the processor's vectors, and give the same bits on every machine, which
//! the system's `erf` and `log` do not. The tail is formula 26.2.19 of Abramowitz and Stegun,
//! `p(x)⁻¹⁶ / 2` for a polynomial `p`, and is right to 1.5e-7.

/// The coefficients of `p`, from the constant up.
const P: [f64; 7] =
    [1.0, 0.0498673470, 0.0211410061, 0.0032776263, 0.0000380036, 0.0000488906, 0.0000053830];

// Inner loops are written out, since they would keep the callers' loops out of the vectors.

#[inline(always)]
fn polynomial(x: f64) -> f64 {
    P[0] + x * (P[1] + x * (P[2] + x * (P[3] + x * (P[4] + x * (P[5] + x * P[6])))))
}

#[inline(always)]
fn slope(x: f64) -> f64 {
    let high = 4.0 * P[4] + x * (5.0 * P[5] + x * (6.0 * P[6]));
    P[1] + x * (2.0 * P[2] + x * (3.0 * P[3] + x * high))
}

/// The chance of at most `x`.
#[inline(always)]
pub(crate) fn cdf(x: f64) -> f64 {
    let square = |y: f64| y * y;
    let tail = 0.5 / square(square(square(square(polynomial(x.abs())))));
    if x < 0.0 { tail } else { 1.0 - tail }
}

/// The inverse of [`cdf`], for a chance strictly between 0 and 1.
#[inline(always)]
pub(crate) fn quantile(chance: f64) -> f64 {
    /// Newton's method starts on a parabola that leaves 0 as `p` does, and meets it again near 2.5.
    const BEND: f64 = 0.031;
    let tail = if chance < 0.5 { chance } else { 1.0 - chance };
    let wanted = (0.5 / tail).sqrt().sqrt().sqrt().sqrt();
    let start = ((P[1] * P[1] + 4.0 * BEND * (wanted - 1.0)).sqrt() - P[1]) * (0.5 / BEND);
    let step = |x: f64| x - (polynomial(x) - wanted) / slope(x);
    let x = step(step(start));
    if chance < 0.5 { -x } else { x }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_points_and_the_way_back() {
        for (x, chance) in [(0.0, 0.5), (1.0, 0.841344746), (-2.0, 0.022750132), (3.0, 0.998650102)]
        {
            assert!((cdf(x) - chance).abs() < 1.5e-7, "{x}");
        }
        for chance in (1..1000).map(|k| f64::from(k) / 1000.0).chain([1e-16, 1e-9, 1.0 - 1e-6]) {
            assert!((cdf(quantile(chance)) - chance).abs() < 1.5e-7, "{chance}");
        }
    }
}
