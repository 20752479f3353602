//! The textbook starts: allocate to one cell, strike one line, repeat.

use super::russell::Russell;
use super::shortlist::Listed;
use super::{Penalties, Start};
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Network, tolerance};
use crate::numeric::amounts::Amount;
use crate::runtime::memory::Room;
use crate::{Control, Result};

/// Give the simplex the plan of a textbook start.
pub(super) fn plant_textbook(
    start: Start,
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<()> {
    let mut forest = Vec::new();
    Tableau::new(net)?.allocate(start, control, |round, _| forest.push(round.cell))?;
    forest.retain(|cell| cell.cost.is_finite());
    simplex.tree.plant(net.balances, &forest, &[]);
    simplex.pool.extend(forest);
    Ok(())
}

/// A network seen as a balanced tableau, whose last row or column may be the dummy.
///
/// Lines are numbered as the network's nodes, so the dummy is the root.
pub(crate) struct Tableau<'a> {
    pub net: &'a Network<'a>,
    /// Supply minus demand.
    pub surplus: Amount,
    /// For each destination of a sparse problem, the sources that reach it.
    reaching: Vec<Vec<u32>>,
}

/// One round of a start.
#[derive(Clone, Copy)]
pub(crate) struct Allocation {
    /// The line that Vogel's rule chose.
    pub line: Option<usize>,
    /// The cell, from its row to its column. The cost is infinite if its route is closed.
    pub cell: Arc,
    pub amount: Amount,
    pub struck: usize,
}

impl<'a> Tableau<'a> {
    pub fn new(net: &'a Network<'a>) -> Result<Self> {
        let mut reaching = Vec::new();
        if !net.routes().is_dense() {
            let _room = Room::new(2 * size_of::<u32>() * net.costs.count())?;
            reaching.resize(net.routes().n, Vec::new());
            for arc in net.costs.arcs() {
                reaching[arc.head as usize - net.routes().m].push(arc.tail);
            }
        }
        Ok(Self { net, surplus: net.surplus(), reaching })
    }

    pub fn is_row(&self, line: usize) -> bool {
        self.net.routes().is_source(line) || (line == self.net.root() && self.surplus < 0)
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.net.routes().m).chain((self.surplus < 0).then_some(self.net.root()))
    }

    pub fn columns(&self) -> std::ops::Range<usize> {
        self.net.routes().m..self.net.root() + usize::from(self.surplus > 0)
    }

    /// The cell where two lines cross, whichever of them is the row.
    pub fn cell(&self, line: usize, other: usize) -> Arc {
        let (row, column) = if self.is_row(line) { (line, other) } else { (other, line) };
        let is_dummy = row.max(column) == self.net.root();
        let open = if is_dummy {
            self.net.dummy_link(row.min(column))
        } else {
            self.net.costs.between(row, column)
        };
        open.unwrap_or(Arc::route(row, column, 0, f64::INFINITY))
    }

    /// Visit the open cells of a line in order, as the crossing line and the cost.
    pub fn each_open(&self, line: usize, mut visit: impl FnMut(usize, f64)) {
        let (net, m, root) = (self.net, self.net.routes().m, self.net.root());
        let mut from =
            |i: usize| net.costs.between(i, line).into_iter().for_each(|arc| visit(i, arc.cost));
        if line == root {
            let crossing = if self.surplus > 0 { 0..m } else { m..root };
            return crossing.for_each(|other| visit(other, 0.0));
        } else if net.routes().is_source(line) {
            net.costs.row(line).arcs().for_each(|arc| visit(arc.head as usize, arc.cost));
        } else if net.routes().is_dense() {
            (0..m).for_each(from);
        } else {
            self.reaching[line - m].iter().for_each(|&i| from(i as usize));
        }
        if net.routes().signed(line, self.surplus) > 0 {
            visit(root, 0.0);
        }
    }

    /// Run a start, and show each round to `observe` before its line is struck.
    ///
    /// There is one round fewer than there are lines. Closed cells are used only when no open one
    /// is live, from the north-west.
    pub fn allocate(
        &self,
        start: Start,
        control: &Control,
        mut observe: impl FnMut(Allocation, Option<&Penalties>),
    ) -> Result<()> {
        let quantities = self.net.balances.iter().chain([&self.surplus]);
        let quantities: Vec<Amount> = quantities.map(|balance| balance.abs()).collect();
        let (mut left, gross) = (quantities.clone(), quantities.iter().sum());
        let mut live = vec![true; left.len()];
        live[self.net.root()] = self.surplus != 0;
        let mut rule = Rule::new(start, self, &live, control)?;
        let (mut rows, mut columns) = (self.rows().peekable(), self.columns().peekable());
        let (mut rows_live, mut columns_live) = (self.rows().count(), self.columns().len());
        while columns_live > 0 {
            while rows.next_if(|&row| !live[row]).is_some() {}
            while columns.next_if(|&column| !live[column]).is_some() {}
            let (Some(&row), Some(&column)) = (rows.peek(), columns.peek()) else { break };
            let choice = rule.choose(self, &live, control)?;
            let (line, other) = choice.unwrap_or((row, column));
            let cell = self.cell(line, other);
            let (row, column) = cell.ends();
            let amount = left[row].min(left[column]);
            let smaller = quantities[row].min(quantities[column]);
            let row_runs_out = self.net.scale.is_noise((left[row] - amount).max(0), gross, smaller);
            let strike_row = rows_live > 1 && (row_runs_out || columns_live == 1);
            let struck = if strike_row { row } else { column };
            let line = (choice.is_some() && start == Start::Vogel).then_some(line);
            observe(Allocation { line, cell, amount, struck }, rule.penalties());
            (left[row], left[column]) = (left[row] - amount, left[column] - amount);
            live[struck] = false;
            *if strike_row { &mut rows_live } else { &mut columns_live } -= 1;
            rule.strike(self, &live, struck, control)?;
            control.spend(live.len(), 0)?;
        }
        Ok(())
    }
}

/// How a start picks its cell, with what it keeps from round to round.
enum Rule {
    /// The north-west corner and the row minimum.
    RowByRow(RowByRow),
    /// Vogel's approximation and least cost.
    Penalties(Penalties),
    Russell(Russell),
}

impl Rule {
    fn new(start: Start, tableau: &Tableau, live: &[bool], control: &Control) -> Result<Self> {
        Ok(match start {
            Start::NorthWest | Start::RowMinimum => Self::RowByRow(RowByRow {
                rows: tableau.rows().collect::<Vec<_>>().into_iter(),
                row: 0,
                cells: Vec::new(),
                by_cost: start == Start::RowMinimum,
            }),
            Start::Auto | Start::Vogel | Start::LeastCost => {
                Self::Penalties(Penalties::new(tableau, live, start != Start::LeastCost, control)?)
            }
            Start::Russell => Self::Russell(Russell::new(tableau, live, control)?),
        })
    }

    /// Two lines that cross at the cell to fill, if any open cell is live.
    fn choose(
        &mut self,
        tableau: &Tableau,
        live: &[bool],
        control: &Control,
    ) -> Result<Option<(usize, usize)>> {
        match self {
            Self::RowByRow(rows) => rows.choose(tableau, live, control),
            Self::Penalties(penalties) => Ok(penalties.choose(tableau, live)),
            Self::Russell(russell) => Ok(russell.choose()),
        }
    }

    fn strike(
        &mut self,
        tableau: &Tableau,
        live: &[bool],
        struck: usize,
        control: &Control,
    ) -> Result<()> {
        match self {
            Self::RowByRow(_) => Ok(()),
            Self::Penalties(penalties) => penalties.strike(tableau, live, struck, control),
            Self::Russell(russell) => russell.strike(tableau, live, struck, control),
        }
    }

    fn penalties(&self) -> Option<&Penalties> {
        if let Self::Penalties(penalties) = self { Some(penalties) } else { None }
    }
}

/// Fills the first row that has a live open cell: from the left, or from its cheapest cell up.
struct RowByRow {
    /// The rows that are yet to come.
    rows: std::vec::IntoIter<usize>,
    row: usize,
    /// The open cells of that row, with the next to fill last.
    cells: Vec<Listed>,
    by_cost: bool,
}

impl RowByRow {
    fn choose(
        &mut self,
        tableau: &Tableau,
        live: &[bool],
        control: &Control,
    ) -> Result<Option<(usize, usize)>> {
        loop {
            while self.cells.pop_if(|cell| !live[cell.1 as usize] || !live[self.row]).is_some() {}
            if let Some(&(_, column)) = self.cells.last() {
                return Ok(Some((self.row, column as usize)));
            }
            let Some(row) = self.rows.next() else { return Ok(None) };
            self.row = row;
            tableau.each_open(row, |column, cost| {
                self.cells.extend(live[column].then_some((cost, column as u32)))
            });
            if self.by_cost {
                control.sort(&mut self.cells, &|a, b| a.0.total_cmp(&b.0))?;
                // Costs that differ only by rounding tie, and the lower column goes first.
                for tied in self.cells.chunk_by_mut(|a, b| b.0 - a.0 <= tolerance(a.0)) {
                    tied.sort_unstable_by_key(|cell| cell.1);
                }
            }
            self.cells.reverse();
        }
    }
}
