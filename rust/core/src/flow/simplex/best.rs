//! The few best arcs of a row.

use super::near_tie;
use crate::flow::Arc;

/// Up to so many of a row's best arcs are kept sorted as they come. More are quicker to select.
const MOST_SORTED: usize = 16;

/// Put an offer in its place among sorted ones, of which the last is lost.
#[inline]
fn insert_sorted(sorted: &mut [(f64, Arc)], offer: (f64, Arc)) {
    let mut slot = sorted.len() - 1;
    while slot > 0 && sorted[slot - 1].0 > offer.0 {
        sorted[slot] = sorted[slot - 1];
        slot -= 1;
    }
    sorted[slot] = offer;
}

/// Rounding must not break a tie, or every row would pick the few columns that it favours.
#[inline]
fn to_beat((value, arc): (f64, Arc)) -> f64 {
    value - near_tie(value.abs() + arc.cost.abs())
}

/// Keeps the `keep` least of the values offered for one row, at the end of a list.
pub(super) struct Best<'a> {
    list: &'a mut Vec<(f64, Arc)>,
    first: usize,
    keep: usize,
    pub limit: f64,
}

impl<'a> Best<'a> {
    pub fn new(list: &'a mut Vec<(f64, Arc)>, keep: usize, limit: f64) -> Self {
        Self { first: list.len(), list, keep, limit }
    }

    /// Returns the value that the next offer must beat.
    #[inline]
    pub fn offer(&mut self, arc: Arc, value: f64) -> f64 {
        let count = self.list.len() - self.first;
        if self.keep > MOST_SORTED {
            self.list.push((value, arc));
            if count + 1 == 2 * self.keep {
                self.trim();
            }
            return self.limit;
        }
        if count < self.keep {
            self.list.push((value, arc));
        }
        let sorted = &mut self.list[self.first..];
        insert_sorted(sorted, (value, arc));
        if sorted.len() == self.keep {
            self.limit = self.limit.min(to_beat(sorted[self.keep - 1]));
        }
        self.limit
    }

    /// As `offer`, but the first few since `start` are kept whatever their values.
    #[inline]
    pub fn offer_or_sample(&mut self, start: usize, arc: Arc, value: f64) -> f64 {
        if self.first - start >= self.keep / 2 {
            return self.offer(arc, value);
        }
        self.list.push((value, arc));
        self.first += 1;
        self.limit
    }

    /// Forget the offers so far.
    pub fn clear(&mut self, limit: f64) {
        self.list.truncate(self.first);
        self.limit = limit;
    }

    fn trim(&mut self) {
        let offers = &mut self.list[self.first..];
        if offers.len() > self.keep {
            let worst = *offers.select_nth_unstable_by(self.keep - 1, |a, b| a.0.total_cmp(&b.0)).1;
            self.limit = self.limit.min(to_beat(worst));
            self.list.truncate(self.first + self.keep);
        }
    }

    /// The kept offers.
    pub fn finish(mut self) -> &'a mut [(f64, Arc)] {
        self.trim();
        &mut self.list[self.first..]
    }
}
