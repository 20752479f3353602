//! Bidding for columns on listed routes (Bertsekas's auction), which leaves the searches little to do.
//!
//! A row takes its best column from whoever has it, and lowers that column's price until its second
//! best is as good, and then by a *step* more. With no step, every partner stays its row's best, but
//! the bidding may never end. Steps that shrink from round to round give nearly the right prices.

use std::collections::VecDeque;
use std::hint::select_unpredictable;

use super::choices::Choices;
use super::{NOBODY, Pairs};
use crate::{Control, Result};

/// The steps of the rounds, as parts of the usual gap between a row's two best routes.
const STEPS: [f64; 4] = [0.5, 1.0 / 16.0, 1.0 / 128.0, 1.0 / 1024.0];
/// No bid is above so many such gaps, which keeps prohibitive costs out of the prices.
const HIGHEST_BID: f64 = 16.0;
/// Without a step, there are so many bids for each row.
const EXACT_BIDS: usize = 2;
/// If so many bids for each row settle none, there is probably no pairing.
const FRUITLESS_BIDS: usize = 48;

#[derive(Default)]
pub(super) struct Auction {
    /// The rows without a partner.
    waiting: VecDeque<u32>,
    /// A power of two, so that integer costs keep exact prices; or zero if a sample has only ties.
    usual_gap: f64,
}

/// A row's least cost less price, the next, and the place of the least among its routes.
#[inline(always)]
pub(super) fn best_two((reached, costs): (&[u32], &[f64]), prices: &[f64]) -> (f64, f64, usize) {
    let (mut least, mut second, mut place) = (f64::INFINITY, f64::INFINITY, 0);
    for (k, (&column, &cost)) in reached.iter().zip(costs).enumerate() {
        let value = cost - prices[column as usize];
        place = select_unpredictable(value < least, k, place);
        let other = if value > least { value } else { least };
        second = if other < second { other } else { second };
        least = if value < least { value } else { least };
    }
    (least, second, place)
}

impl Auction {
    /// Bid without a step, when no row has a partner yet.
    pub fn open(&mut self, choices: Choices, pairs: &mut Pairs, control: &Control) -> Result<()> {
        const SAMPLE: usize = 32;
        let count = choices.rows.min(SAMPLE);
        let mut gaps: smallvec::SmallVec<[f64; SAMPLE]> = (0..count)
            .map(|k| best_two(choices.listed(k * choices.rows / count), &pairs.prices))
            .map(|(least, second, _)| second - least)
            .filter(|gap| gap.is_normal())
            .collect();
        gaps.sort_unstable_by(f64::total_cmp);
        let median = gaps.get(gaps.len() / 2);
        self.usual_gap = median.map_or(0.0, |gap| f64::from_bits(gap.to_bits() >> 52 << 52));
        self.settle_exactly(choices, pairs, control)
    }

    /// Bid in rounds with ever smaller steps. Each partner is then its row's best again, but some
    /// rows have none. A column may lose its partner and keep a low price, so the sides must be equal.
    pub fn run(&mut self, choices: Choices, pairs: &mut Pairs, control: &Control) -> Result<()> {
        'rounds: for step in STEPS.map(|part| part * self.usual_gap) {
            self.release(choices, pairs, step);
            while let before @ 1.. = self.waiting.len() {
                self.bid(choices, pairs, (step, FRUITLESS_BIDS), control)?;
                if self.waiting.len() == before || step == 0.0 {
                    break 'rounds;
                }
            }
        }
        self.settle_exactly(choices, pairs, control)
    }

    fn settle_exactly(
        &mut self,
        choices: Choices,
        pairs: &mut Pairs,
        control: &Control,
    ) -> Result<()> {
        self.release(choices, pairs, 0.0);
        self.bid(choices, pairs, (0.0, EXACT_BIDS), control)
    }

    /// Part each row from a partner that is worse than its best by more than `slack`.
    fn release(&mut self, choices: Choices, pairs: &mut Pairs, slack: f64) {
        self.waiting.clear();
        for row in 0..choices.rows {
            let column = pairs.column_of[row] as usize;
            if column != NOBODY as usize {
                if pairs.value_of(column) <= best_two(choices.listed(row), &pairs.prices).0 + slack
                {
                    continue;
                }
                (pairs.column_of[row], pairs.row_of[column]) = (NOBODY, NOBODY);
            }
            self.waiting.push_back(row as u32);
        }
    }

    /// Take up to so many bids for each row, with this step.
    fn bid(
        &mut self,
        choices: Choices,
        pairs: &mut Pairs,
        (step, per_row): (f64, usize),
        control: &Control,
    ) -> Result<()> {
        let highest = HIGHEST_BID * self.usual_gap;
        for _ in 0..per_row * choices.rows {
            let Some(row) = self.waiting.pop_front() else { break };
            let (reached, costs) = choices.listed(row as usize);
            let (least, second, place) = best_two((reached, costs), &pairs.prices);
            control.spend(costs.len() + 8, 0)?;
            if !least.is_finite() {
                continue;
            }
            let (column, gap) = (reached[place] as usize, second - least);
            pairs.prices[column] -= step + if gap < highest { gap } else { highest };
            let loser = pairs.row_of[column];
            pairs.join(row as usize, column);
            pairs.paid[column] = costs[place];
            if loser != NOBODY {
                pairs.column_of[loser as usize] = NOBODY;
                self.waiting.push_back(loser);
            }
        }
        Ok(())
    }
}
