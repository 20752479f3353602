//! Whether optimal pairs are the only ones: they are unless some routes that tie form a cycle of exchanges.

use super::choices::Choices;
use super::{NOBODY, Pairs};
use crate::flow::Visit;
use crate::flow::simplex::tolerance;
use crate::numeric::exact::exact_sum;
use crate::runtime::memory::refill;
use crate::{Control, Result};

/// So many ties for each column may wait to be followed. More would take memory in the order of a matrix.
const MOST_WAITING: usize = 16;

/// A row that another takes the column of, or the dummy, which has the free ones; and at what cost.
type Exchange = (u32, f64);

#[derive(Default)]
pub(super) struct Ties {
    visits: Vec<Visit>,
    /// The exchanges so far, each with how many were waiting before it.
    path: Vec<(Exchange, usize)>,
    waiting: Vec<Exchange>,
}

impl Ties {
    /// A route may tie if it is within `doubt` of its row's partner. `None` means that it takes the
    /// simplex to tell.
    pub fn is_unique(
        &mut self,
        (choices, pairs): (Choices, &Pairs),
        doubt: f64,
        control: &Control,
    ) -> Result<Option<bool>> {
        let dummy = choices.rows;
        refill(&mut self.visits, dummy + 1, Visit::New);
        self.path.clear();
        self.waiting.clear();
        self.waiting.extend((0..dummy as u32).map(|row| (row, 0.0)));
        loop {
            while let Some(&((row, _), before)) = self.path.last()
                && before == self.waiting.len()
            {
                self.visits[row as usize] = Visit::Done;
                self.path.pop();
            }
            let Some(exchange) = self.waiting.pop() else { return Ok(Some(true)) };
            let row = exchange.0 as usize;
            if self.visits[row] == Visit::Done {
                continue;
            }
            self.visits[row] = Visit::Open;
            self.path.push((exchange, self.waiting.len()));
            let (mut closing, mut looks) = (None, 1);
            let mut offer = |next: u32, cost: f64| match self.visits[next as usize] {
                Visit::New => self.waiting.push((next, cost)),
                Visit::Open => closing = Some((next, cost)),
                Visit::Done => {}
            };
            if row == dummy {
                let ties = pairs.row_of.iter().zip(&pairs.prices).filter(|x| *x.1 >= -doubt);
                ties.filter(|x| *x.0 != NOBODY).for_each(|(&next, _)| offer(next, 0.0));
            } else {
                let partner = pairs.column_of[row] as usize;
                let limit = pairs.value_of(partner) + doubt;
                looks = choices.each_below(row, &pairs.prices, limit, |column, cost, _| {
                    if column != partner {
                        offer(pairs.row_of[column].min(dummy as u32), cost);
                    }
                    limit
                });
            }
            control.spend(looks, 0)?;
            if let Some(closing) = closing {
                return Ok(self.is_tie(closing, pairs).then_some(false));
            }
            if self.waiting.len() > MOST_WAITING * choices.columns {
                return Ok(None);
            }
        }
    }

    /// Whether the cycle that an exchange closes costs nothing, but for the rounding in its costs.
    fn is_tie(&self, closing: Exchange, pairs: &Pairs) -> bool {
        let exchanges = self.path.iter().rev().map(|step| step.0).take_while(|x| x.0 != closing.0);
        let terms = exchanges.chain([closing]).flat_map(|(row, cost)| {
            [cost, pairs.column_of.get(row as usize).map_or(0.0, |&x| -pairs.paid[x as usize])]
        });
        exact_sum(terms.clone()) <= terms.map(tolerance).fold(0.0, f64::max)
    }
}
