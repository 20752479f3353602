//! The routes among which each row chooses: a matrix as it is stored, or a list.

use crate::Result;
use crate::numeric::buckets::Buckets;
use crate::numeric::samples::first_cell;
use crate::numeric::simd::each_below;
use crate::runtime::memory::reserve;

/// A row of a matrix is looked at in spans of this length, so that a search can end after any.
const SPAN: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Choices<'a> {
    pub rows: usize,
    pub columns: usize,
    /// The factor that turns a matrix's costs into ones to minimise. A list's need none.
    sign: f64,
    costs: &'a [f64],
    /// Where each row's routes start, and their columns. Both are empty for a matrix.
    starts: &'a [usize],
    reached: &'a [u32],
}

impl<'a> Choices<'a> {
    #[inline]
    pub fn matrix(costs: &'a [f64], (rows, columns): (usize, usize), sign: f64) -> Self {
        Self { rows, columns, sign, costs, starts: &[], reached: &[] }
    }

    pub fn list(
        costs: &'a [f64],
        (starts, reached): (&'a [usize], &'a [u32]),
        columns: usize,
    ) -> Self {
        Self { rows: starts.len() - 1, columns, sign: 1.0, costs, starts, reached }
    }

    pub fn count(&self) -> usize {
        self.costs.len()
    }

    #[inline(always)]
    fn is_matrix(&self) -> bool {
        self.starts.is_empty()
    }

    /// The columns and the costs of a row of a list.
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
        mut limit: f64,
        mut visit: impl FnMut(usize, f64, f64) -> f64,
    ) -> usize {
        if !self.is_matrix() {
            let (reached, costs) = self.listed(row);
            for (&column, &cost) in reached.iter().zip(costs) {
                let value = cost - prices[column as usize];
                if value < limit {
                    limit = visit(column as usize, cost, value);
                }
            }
            return costs.len();
        }
        let costs = &self.costs[row * self.columns..][..self.columns];
        let (mut first, mut looks) = (first_cell(row, self.columns), 0);
        while looks < self.columns && limit > f64::NEG_INFINITY {
            let span = first..self.columns.min(first + SPAN.min(self.columns - looks));
            let part = (self.sign, &costs[span.clone()], &prices[span.clone()]);
            each_below(part, limit, &mut |k, value| {
                if costs[first + k] < f64::INFINITY {
                    limit = visit(first + k, self.sign * costs[first + k], value);
                }
                limit
            });
            (first, looks) = (span.end % self.columns, looks + span.len());
        }
        looks
    }

    /// The cost of a route, which is open.
    #[inline]
    pub fn cost(&self, row: usize, column: usize) -> f64 {
        if self.is_matrix() {
            return self.sign * self.costs[row * self.columns + column];
        }
        let (reached, costs) = self.listed(row);
        reached.iter().position(|&x| x as usize == column).map_or(f64::INFINITY, |k| costs[k])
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
