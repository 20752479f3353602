//! Assignments by shortest augmenting paths, which is quicker than pivots where every quantity is one.
//!
//! Here a *row* is a line of the shorter side, and a *column* one of the longer. Each column has a
//! price, and each row with a partner has the one that is cheapest after its price is taken off.
//! A row without one follows the shortest chain of exchanges to a free column, and the prices of the
//! columns that the search passed fall so that this stays true. Where the sides differ, the prices
//! start at zero, and so those of the columns left over end there.

mod auction;
mod certificate;
mod choices;
mod dense;
mod glance;
mod large;
mod padded;
mod search;
mod sweeps;
mod ties;

pub(crate) use dense::DensePairing;
pub(crate) use large::{Found, Pairing};
pub(crate) use padded::Padded;

use super::{Arc, Network, Routes};
use crate::numeric::exact::two_sum;
use crate::runtime::memory::refill;

/// The partner of a line that has none.
pub(crate) const NOBODY: u32 = u32::MAX;
/// No sum of costs up to this size overflows.
pub(crate) const DEAREST: f64 = 1e250;

/// Whether a copy of a matrix stays in the cache, and costs little to keep. A square one needs more
/// searches, and so repays a larger copy.
#[inline]
fn is_small(m: usize, n: usize) -> bool {
    const CELLS: usize = 1 << 17;
    const SIDE_OF_SQUARE: usize = 560;
    m.saturating_mul(n) <= CELLS || (m == n && m <= SIDE_OF_SQUARE)
}

#[derive(Clone, Default)]
pub(crate) struct Pairs {
    pub column_of: Vec<u32>,
    pub row_of: Vec<u32>,
    pub prices: Vec<f64>,
    /// For each column, the cost of the route from its partner. A small matrix keeps none.
    pub paid: Vec<f64>,
}

impl Pairs {
    #[inline]
    fn reset(&mut self, rows: usize, columns: usize) {
        refill(&mut self.column_of, rows, NOBODY);
        refill(&mut self.row_of, columns, NOBODY);
    }

    /// Returns the row's former column.
    #[inline]
    fn join(&mut self, row: usize, column: usize) -> u32 {
        self.row_of[column] = row as u32;
        std::mem::replace(&mut self.column_of[row], column as u32)
    }

    /// Turn the prices into potentials, and give `set` each node with its own, as the sum of two
    /// floats. `cost` gets each column's node and its partner's, and says what the pair costs.
    #[inline]
    pub fn potentials(
        &self,
        Sides { first_row, first_column, sign }: Sides,
        mut cost: impl FnMut(usize, Option<usize>) -> Option<f64>,
        mut set: impl FnMut(usize, (f64, f64)),
    ) {
        for (column, (&row, &price)) in (first_column..).zip(self.row_of.iter().zip(&self.prices)) {
            let row = (row != NOBODY).then(|| first_row + row as usize);
            set(column, (sign * price, 0.0));
            if let Some((row, cost)) = row.zip(cost(column, row)) {
                set(row, two_sum(sign * price, -sign * cost));
            }
        }
    }

    /// What a column costs its partner, less its price.
    #[inline]
    fn value_of(&self, column: usize) -> f64 {
        self.paid[column] - self.prices[column]
    }
}

/// The nodes of the rows and the columns.
#[derive(Clone, Copy)]
pub(crate) struct Sides {
    pub first_row: usize,
    pub first_column: usize,
    /// 1 if the rows are the sources, and else −1. A column's potential is this times its price.
    pub sign: f64,
}

impl Sides {
    pub fn of(Routes { m, n, .. }: Routes) -> Self {
        let (first_row, first_column, sign) = if m <= n { (0, m, 1.0) } else { (m, 0, -1.0) };
        Self { first_row, first_column, sign }
    }

    pub fn row_and_column(self, arc: Arc) -> (usize, usize, f64) {
        let (tail, head) = arc.ends();
        let (row, column) = if self.sign > 0.0 { (tail, head) } else { (head, tail) };
        (row - self.first_row, column - self.first_column, arc.cost)
    }
}

/// Whether every line has the same quantity.
#[inline]
pub(super) fn is_assignment(net: &Network) -> bool {
    let (supply, demand) = net.balances.split_at(net.routes().m);
    let unit = supply[0];
    demand.iter().all(|&x| x == -unit) && supply.iter().all(|&x| x == unit) && unit > 0
}
