//! Shortest augmenting paths on listed routes. A search touches only what is nearer than a free column.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{NOBODY, Pairs};
use crate::runtime::memory::{make_room, refill};
use crate::{Control, Result};

/// The searches may look at each route so many times, on average. The simplex does the rest.
const MOST_LOOKS: usize = 128;

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Route {
    cost: f64,
    column: u32,
}

/// All that a search needs of a column, in one cache line.
#[derive(Clone, Copy)]
struct Column {
    price: f64,
    /// Infinite until the search reaches it, and minus infinity once it has passed.
    distance: f64,
    /// The cost of the route from its partner.
    paid: f64,
    partner: u32,
    /// The row by which it was reached.
    via: u32,
}

#[derive(Default)]
pub(crate) struct SparsePairing {
    pub pairs: Pairs,
    /// Where each row's routes start.
    starts: Vec<usize>,
    routes: Vec<Route>,
    columns: Vec<Column>,
    /// The columns reached, by the bits of their distances, which are not negative.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    reached: Vec<u32>,
    passed: Vec<(u32, f64)>,
}

impl SparsePairing {
    /// Pair as many rows as can be paired quickly, over some routes: each a row, a column and a cost.
    /// Returns whether that is all of them.
    pub fn run(
        &mut self,
        routes: impl Iterator<Item = (usize, usize, f64)> + Clone,
        (rows, columns): (usize, usize),
        control: &Control,
    ) -> Result<bool> {
        self.take(routes, rows, columns)?;
        // The first round takes only a column that is free and the row's best.
        let (mut budget, mut paired) = (MOST_LOOKS * self.routes.len(), 0);
        for is_patient in [false, true] {
            for row in 0..rows {
                if self.pairs.column_of[row] == NOBODY && (!is_patient || budget > 0) {
                    let looks = self.augment(row, is_patient);
                    paired += usize::from(self.pairs.column_of[row] != NOBODY);
                    budget = budget.saturating_sub(looks);
                    control.spend(4 * looks + 1, 0)?;
                }
            }
        }
        self.pairs.prices.clear();
        self.pairs.prices.extend(self.columns.iter().map(|column| column.price));
        Ok(paired == rows)
    }

    /// The least cost less price among a row's routes.
    pub fn best_of(&self, row: usize) -> f64 {
        let value = |route: &Route| route.cost - self.columns[route.column as usize].price;
        self.routes_of(row).iter().map(value).fold(f64::INFINITY, |a, b| if b < a { b } else { a })
    }

    #[inline]
    fn routes_of(&self, row: usize) -> &[Route] {
        &self.routes[self.starts[row]..self.starts[row + 1]]
    }

    fn take(
        &mut self,
        routes: impl Iterator<Item = (usize, usize, f64)> + Clone,
        rows: usize,
        columns: usize,
    ) -> Result<()> {
        refill(&mut self.starts, rows + 2, 0);
        routes.clone().for_each(|(row, ..)| self.starts[row + 2] += 1);
        (2..rows + 2).for_each(|row| self.starts[row] += self.starts[row - 1]);
        self.routes.clear();
        make_room(&mut self.routes, self.starts[rows + 1])?;
        self.routes.resize(self.starts[rows + 1], Route::default());
        let price = if rows == columns { f64::INFINITY } else { 0.0 };
        let blank = Column { price, distance: f64::INFINITY, paid: 0.0, partner: NOBODY, via: 0 };
        refill(&mut self.columns, columns, blank);
        routes.for_each(|(row, column, cost)| {
            self.routes[self.starts[row + 1]] = Route { cost, column: column as u32 };
            self.starts[row + 1] += 1;
            if rows == columns {
                self.columns[column].price = self.columns[column].price.min(cost);
            }
        });
        self.pairs.reset(rows, columns);
        Ok(())
    }

    /// Find a row a partner (Dijkstra's search), if it can have one. Returns the routes looked at.
    fn augment(&mut self, start: usize, is_patient: bool) -> usize {
        let (mut row, mut distance, mut offset) = (start, 0.0, -self.best_of(start));
        let (mut goal, mut bound, mut looks) = (NOBODY, f64::INFINITY, 0);
        'search: loop {
            let routes = &self.routes[self.starts[row]..self.starts[row + 1]];
            looks += routes.len();
            for &Route { cost, column: j } in routes {
                let column = &mut self.columns[j as usize];
                let length = (cost - column.price) + offset;
                // Rounding must not lead backwards.
                let length = if length > distance { length } else { distance };
                if length < bound && length < column.distance {
                    if column.distance == f64::INFINITY {
                        self.reached.push(j);
                    }
                    (column.distance, column.via) = (length, row as u32);
                    if column.partner == NOBODY {
                        (goal, bound) = (j, length);
                    } else if is_patient {
                        self.queue.push(Reverse((length.to_bits(), j)));
                    }
                }
            }
            loop {
                let Some(Reverse((bits, j))) = self.queue.pop() else { break 'search };
                let column = &mut self.columns[j as usize];
                distance = f64::from_bits(bits);
                if distance >= bound {
                    break 'search;
                }
                if column.distance == distance {
                    self.passed.push((j, distance));
                    column.distance = f64::NEG_INFINITY;
                    (row, offset) =
                        (column.partner as usize, distance - (column.paid - column.price));
                    break;
                }
            }
        }
        if goal != NOBODY && (is_patient || bound == 0.0) {
            self.passed.iter().for_each(|&(j, own)| self.columns[j as usize].price += own - bound);
            self.exchange(goal);
        }
        self.reached.drain(..).for_each(|j| self.columns[j as usize].distance = f64::INFINITY);
        self.passed.clear();
        self.queue.clear();
        looks
    }

    /// Give each column on the path to a free one to the row by which it was reached.
    fn exchange(&mut self, mut j: u32) {
        while j != NOBODY {
            let row = self.columns[j as usize].via;
            let route = self.routes_of(row as usize).iter().find(|route| route.column == j);
            let paid = route.map_or(0.0, |route| route.cost);
            (self.columns[j as usize].partner, self.columns[j as usize].paid) = (row, paid);
            j = self.pairs.join(row as usize, j as usize);
        }
    }
}
