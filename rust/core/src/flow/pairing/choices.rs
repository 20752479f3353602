//! The routes among which each row chooses: a list, a matrix as it is stored, or a matrix behind a
//! list of its cheapest routes.

use smallvec::SmallVec;

use crate::Result;
use crate::numeric::buckets::Buckets;
use crate::numeric::samples::first_cell;
use crate::numeric::simd::each_below;
use crate::runtime::memory::reserve;

/// A row of a matrix is looked at in spans of this length, so that a search can end after any.
const SPAN: usize = 256;
/// A cell of a row that is stored as a column takes as long to look at as so many others.
const LOOKS_IF_TURNED: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Choices<'a> {
    pub rows: usize,
    pub columns: usize,
    /// Where each row's listed routes start, their columns, and their costs to minimise.
    starts: &'a [usize],
    reached: &'a [u32],
    costs: &'a [f64],
    cells: &'a [f64],
    /// The factor that turns the cells into costs to minimise.
    sign: f64,
    /// The cells are stored column by column.
    is_turned: bool,
    /// Where there are both cells and a list: no route off a row's list costs less than this.
    floors: &'a [f64],
}

impl<'a> Choices<'a> {
    /// The rows are the shorter side of an m×n matrix.
    #[inline]
    pub fn matrix(cells: &'a [f64], (m, n): (usize, usize), sign: f64) -> Self {
        Self { rows: m.min(n), columns: m.max(n), cells, sign, is_turned: m > n, ..Self::default() }
    }

    pub fn list(
        costs: &'a [f64],
        (starts, reached): (&'a [usize], &'a [u32]),
        columns: usize,
    ) -> Self {
        Self { rows: starts.len() - 1, columns, starts, reached, costs, ..Self::default() }
    }

    /// A matrix with a list of its cheapest routes. No price may then be above zero.
    pub fn behind(self, Self { starts, reached, costs, .. }: Self, floors: &'a [f64]) -> Self {
        Self { starts, reached, costs, floors, ..self }
    }

    pub fn count(&self) -> usize {
        self.costs.len().max(self.cells.len())
    }

    /// No route off a row's list costs less than this after its price.
    #[inline(always)]
    pub fn floor(&self, row: usize) -> f64 {
        self.floors.get(row).copied().unwrap_or(f64::INFINITY)
    }

    /// The columns and the costs of a row's list.
    #[inline(always)]
    pub fn listed(&self, row: usize) -> (&'a [u32], &'a [f64]) {
        let span = self.starts[row]..self.starts[row + 1];
        (&self.reached[span.clone()], &self.costs[span])
    }

    /// Visit each of a row's open routes whose cost less price is below the limit. `visit` gets the
    /// column, the cost and that value, and returns the limit from then on. Returns the routes looked at.
    #[inline(always)]
    pub fn each_below(
        &self,
        row: usize,
        prices: &[f64],
        limit: f64,
        visit: impl FnMut(usize, f64, f64) -> f64,
    ) -> usize {
        let is_whole = self.starts.is_empty() || limit > self.floor(row);
        self.each_among((row, is_whole), prices, limit, visit)
    }

    /// The same among the row's cells if it `is_whole`, and else only on its list.
    #[inline(always)]
    pub fn each_among(
        &self,
        (row, is_whole): (usize, bool),
        prices: &[f64],
        mut limit: f64,
        mut visit: impl FnMut(usize, f64, f64) -> f64,
    ) -> usize {
        if !is_whole {
            let (reached, costs) = self.listed(row);
            for (&column, &cost) in reached.iter().zip(costs) {
                let value = cost - prices[column as usize];
                if value < limit {
                    limit = visit(column as usize, cost, value);
                }
            }
            return costs.len();
        }
        let (mut first, mut looks) = (first_cell(row, self.columns), 0);
        let mut gathered = SmallVec::<[f64; SPAN]>::new();
        while looks < self.columns && limit > f64::NEG_INFINITY {
            let span = first..self.columns.min(first + SPAN.min(self.columns - looks));
            let cells = if self.is_turned {
                gathered.clear();
                gathered.extend(span.clone().map(|column| self.cells[column * self.rows + row]));
                &gathered
            } else {
                &self.cells[row * self.columns..][span.clone()]
            };
            each_below((self.sign, cells, &prices[span.clone()]), limit, &mut |k, value| {
                if cells[k] < f64::INFINITY {
                    limit = visit(first + k, self.sign * cells[k], value);
                }
                limit
            });
            (first, looks) = (span.end % self.columns, looks + span.len());
        }
        if self.is_turned { LOOKS_IF_TURNED * looks } else { looks }
    }

    /// The cost of a route, which is open.
    #[inline]
    pub fn cost(&self, row: usize, column: usize) -> f64 {
        if self.cells.is_empty() {
            let (reached, costs) = self.listed(row);
            let place = reached.iter().position(|&x| x as usize == column);
            return place.map_or(f64::INFINITY, |k| costs[k]);
        }
        let place =
            if self.is_turned { column * self.rows + row } else { row * self.columns + column };
        self.sign * self.cells[place]
    }
}

/// Routes that had to be copied to be a list of choices.
#[derive(Default)]
pub(super) struct List {
    rows: Buckets,
    reached: Vec<u32>,
    costs: Vec<f64>,
    columns: usize,
}

impl List {
    /// Each route is a row, a column and a cost.
    pub fn take(
        &mut self,
        routes: impl Iterator<Item = (usize, usize, f64)> + Clone,
        (rows, columns): (usize, usize),
    ) -> Result<()> {
        let count = self.rows.reset(rows, routes.clone().map(|route| route.0));
        reserve(&mut self.reached, count)?;
        reserve(&mut self.costs, count)?;
        routes.for_each(|(row, column, cost)| {
            let place = self.rows.place(row);
            (self.reached[place], self.costs[place]) = (column as u32, cost);
        });
        self.columns = columns;
        Ok(())
    }

    pub fn choices(&self) -> Choices<'_> {
        Choices::list(&self.costs, (self.rows.starts(), &self.reached), self.columns)
    }
}
