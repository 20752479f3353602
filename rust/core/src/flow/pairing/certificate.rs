//! The simplex's proof, for pairs and their prices: no route's exact reduced cost is below its tolerance.
//!
//! It spares an assignment the tree. Whatever it rejects goes to the simplex.

use super::choices::Choices;
use super::{NOBODY, Pairs};
use crate::flow::simplex::{sure_tolerance, tolerance};
use crate::numeric::exact::exact_sum;
use crate::{Control, Result};

/// A price may be mended so many times for each row, on average. Rounding seldom needs any.
const MOST_MENDS_PER_ROW: usize = 2;

#[derive(Default)]
pub(super) struct Certificate {
    /// The rows that are not yet known to have their best column.
    pub doubtful: Vec<u32>,
    /// One row's close calls: each a column and a cost.
    rivals: Vec<(usize, f64)>,
}

impl Certificate {
    /// Judge the doubtful rows, and the columns left over. A price that rounding left a little too
    /// high is lowered, and its row is judged again.
    #[inline]
    pub fn holds(
        &mut self,
        choices: Choices,
        pairs: &mut Pairs,
        control: &Control,
    ) -> Result<bool> {
        let mut mends = 0..MOST_MENDS_PER_ROW * choices.rows;
        while let Some(row) = self.doubtful.pop() {
            if !self.judge(choices, pairs, row as usize, &mut mends) {
                return Ok(false);
            }
            control.spend(choices.count() / choices.rows, 0)?;
        }
        // The columns left over go to the dummy, whose routes cost nothing.
        let is_priced_rightly = |faults: u8, (&row, &price): (&u32, &f64)| {
            faults | u8::from(!((price == 0.0) | (price < 0.0) & (row != NOBODY)))
        };
        Ok(choices.rows == pairs.row_of.len()
            || pairs.row_of.iter().zip(&pairs.prices).fold(0, is_priced_rightly) == 0)
    }

    /// Judge a row's close calls exactly, and lower the prices that fail. Returns false if that
    /// takes more `mends` than are left, or the price of a column left over.
    fn judge(
        &mut self,
        choices: Choices,
        pairs: &mut Pairs,
        row: usize,
        mends: &mut impl Iterator<Item = usize>,
    ) -> bool {
        let partner = pairs.column_of[row] as usize;
        let (own_cost, own_price) = (choices.cost(row, partner), pairs.prices[partner]);
        let own = own_cost - own_price;
        // Rounding never turns the order of two numbers round.
        let limit = own.next_up();
        self.rivals.clear();
        choices.each_below(row, &pairs.prices, limit, |column, cost, value| {
            let is_plain = (value - own) + sure_tolerance(cost) >= 2.0 * f64::EPSILON * own.abs();
            if column != partner && !is_plain {
                self.rivals.push((column, cost));
            }
            limit
        });
        own.is_finite()
            && self.rivals.iter().all(|&(column, cost)| {
                let (terms, price) = ([cost, -own_cost, own_price], &mut pairs.prices[column]);
                // Half the tolerance, so that the simplex would surely agree.
                if exact_sum(terms.into_iter().chain([-*price])) >= -0.5 * tolerance(cost) {
                    return true;
                }
                let owner = pairs.row_of[column];
                if owner == NOBODY || mends.next().is_none() {
                    return false;
                }
                *price = exact_sum(terms.into_iter()).min(price.next_down());
                self.doubtful.extend([row as u32, owner]);
                true
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flow::pairing::DensePairing;

    #[test]
    fn an_exchange_of_partners_that_costs_more_is_rejected() {
        let mut random = fastrand::Rng::with_seed(3);
        for (m, n, base) in [(5, 5, 0.0), (6, 9, 0.0), (9, 6, 0.0), (7, 7, 4e15), (3, 8, -4e15)] {
            let mut rejected = 0;
            for _ in 0..200 {
                let costs: Vec<f64> =
                    (0..m * n).map(|_| base + f64::from(random.u8(..4))).collect();
                let mut pairing = DensePairing::default();
                assert!(pairing.run(&costs, (m, n), 1.0) && pairing.prove());
                let (turned, stride) = (pairing.costs.cells().to_vec(), pairing.pairs.prices.len());
                let cost = |row: usize, column: u32| turned[row * stride + column as usize] - base;
                let [a, b] = [0, 1].map(|row| pairing.pairs.column_of[row]);
                if cost(0, b) + cost(1, a) > cost(0, a) + cost(1, b) {
                    pairing.pairs.join(0, b as usize);
                    pairing.pairs.join(1, a as usize);
                    let choices = Choices::matrix(&turned, (m.min(n), stride), 1.0);
                    let doubtful = (0..m.min(n) as u32).collect();
                    let mut certificate = Certificate { doubtful, ..Certificate::default() };
                    let (mut pairs, control) = (pairing.pairs.clone(), Control::new(1));
                    assert!(!certificate.holds(choices, &mut pairs, &control).unwrap());
                    assert!(!pairing.prove());
                    rejected += 1;
                }
            }
            assert!(rejected > 100);
        }
    }
}
