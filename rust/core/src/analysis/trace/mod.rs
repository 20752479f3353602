//! The paper's working, step by step, in fuzzy numbers.
//!
//! The starts, the tree, the loops and the pivots are the engine's own. Only the pricing differs:
//! every Δ is computed, and the most negative enters.

mod modi;
mod start;
mod working;

use working::Working;

use super::bottleneck::bottleneck;
use super::verdict::Verdict;
use crate::flow::{Approach, Costs, First, Outcome};
use crate::models::ranked::{Ranked, RankedProblem};
use crate::numeric::amounts::Grid;
use crate::runtime::memory::Room;
use crate::{Control, Error, Problem, Ranking, Result, Solution, Start, Trapezoid};

/// A row and a column of the balanced tableau, in which a dummy line comes last.
pub type Cell = (usize, usize);

/// A fuzzy number, with the plain number on which decisions are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Figure {
    /// The trapezoid.
    pub fuzzy: Trapezoid,
    /// The same calculation done on ranks.
    pub rank: f64,
    /// How many times M, the prohibitive cost of a closed cell, is to be added.
    pub big: i32,
}

/// One round of a start. Lists over the lines hold the rows and then the columns.
#[derive(Clone, Debug)]
pub struct StartRound {
    /// Vogel's penalty of each line that has a live open cell. Empty for the other starts.
    pub penalties: Vec<Option<Figure>>,
    /// The line with the largest penalty.
    pub line: Option<usize>,
    /// Russell's u or v of each line that has a live open cell. Empty for the other starts.
    pub dearest: Vec<Option<Figure>>,
    /// Russell's Δ for each live open cell, in order.
    pub deltas: Vec<(Cell, Figure)>,
    /// The cell that is allocated to.
    pub cell: Cell,
    /// The smaller of its two remainders.
    pub amount: Figure,
    /// What each line has left afterwards.
    pub remainders: Vec<Figure>,
    /// The line that is struck.
    pub struck: usize,
}

/// One round of MODI. The last has no loop.
#[derive(Clone, Debug)]
pub struct ModiRound {
    /// The basic cells in order, empty ones included, with their amounts.
    pub basis: Vec<(Cell, Figure)>,
    /// U for each row and then V for each column.
    pub potentials: Vec<Figure>,
    /// The row that holds the fuzzy zero.
    pub zero_row: usize,
    /// Δ for each open cell outside the basis, in order.
    pub deltas: Vec<(Cell, Figure)>,
    /// The loop: the entering cell, then along its row, with signs that alternate from plus.
    pub corners: Vec<Cell>,
    /// The minus corner that leaves the basis.
    pub leaving: Option<Cell>,
}

/// The whole working.
#[derive(Clone, Debug)]
pub struct Trace {
    /// The rows of the balanced tableau.
    pub rows: usize,
    /// The quantity of each row and then each column.
    pub quantities: Vec<Figure>,
    /// The start.
    pub start: Vec<StartRound>,
    /// The improvement.
    pub rounds: Vec<ModiRound>,
    /// The plan of the last round.
    pub solution: Solution,
}

/// Solve as the paper does, and record every step. `zero` is the fuzzy zero that U starts from.
/// The record grows with the square of the tableau, so this is for small problems.
///
/// A `basis` takes the place of the start. So that pivots cannot cycle, it must be strongly
/// feasible: seen from the row of its last cell, each empty cell leads from a row to a column,
/// or to a row with nothing to send and no other cell.
pub fn explain(
    problem: &Problem,
    start: Start,
    basis: Option<&[Cell]>,
    ranking: Ranking,
    zero: Trapezoid,
    control: &Control,
) -> Result<Trace> {
    // Room for a few tableaux: the record is checked as it grows.
    let cells = (problem.routes.m + 1).saturating_mul(problem.routes.n + 1);
    let _room = Room::new(cells.saturating_mul(8 * size_of::<(Cell, Figure)>()))?;
    let mut buffer = Vec::new();
    let ranks = problem.costs.ranks(ranking, &mut buffer, control)?;
    let priced = |costs| {
        RankedProblem::unlimited(
            problem,
            ranking,
            Costs::new(problem.routes, problem.sign(), costs),
        )
    };
    let mut ranked = counted(&priced(ranks), control)?;
    // Decimal costs are counted in whole units too, so that a Δ of 0.1 + 0.2 − 0.3 is zero.
    let grid = Grid::of(ranks.iter().filter(|rank| rank.is_finite()).map(|rank| rank.abs()));
    let unit = grid.map_or(1.0, |grid| grid.steps);
    let whole = |rank: &f64| if grid.is_some() { (rank * unit).round() } else { *rank };
    let costs: Vec<f64> = ranks.iter().map(whole).collect();
    let given = priced(&costs);
    let net = given.network(&ranked.ledger);
    let working = Working { unit, zero, ..Working::new(problem, &ranked.quantities.ranks, &net)? };
    let quantities = working.lines.iter().map(|&line| working.quantity(line)).collect();
    let misfit = || Error::Request("the plan's cells cannot carry the exact quantities".into());
    let (start, plan) = match basis {
        Some(cells) => (Vec::new(), working.plan_on(cells).ok_or_else(misfit)?),
        None => working.start(if start == Start::Auto { Start::Vogel } else { start }, control)?,
    };
    let (rounds, basis) = working.improve(&plan, control)?;
    let rows = working.tableau.rows().count();
    ranked.driver.solve(
        &net,
        Approach { first: First::Forest(&basis), ..Approach::quickest(None) },
        control,
    )?;
    let ending = ranked.driver.move_to(&basis, &net, control);
    let mut solution = Verdict::default().of_ranked(&mut ranked, &given, ending, control)?;
    solution.potentials.iter_mut().chain(&mut solution.basis.potentials).for_each(|p| *p /= unit);
    Ok(Trace { rows, quantities, start, rounds, solution })
}

/// The fuzzy amounts of the one plan that uses only `cells`, which must form no loop.
pub fn amounts_on(
    problem: &Problem,
    ranking: Ranking,
    cells: &[Cell],
    control: &Control,
) -> Result<Vec<(Cell, Figure)>> {
    let mut buffer = Default::default();
    let given = RankedProblem::new(problem, ranking, &mut buffer, control)?;
    let ranked = counted(&given, control)?;
    let net = given.network(&ranked.ledger);
    let amounts = Working::new(problem, &ranked.quantities.ranks, &net)?.amounts_on(cells);
    amounts.ok_or_else(|| Error::Request("a cell is outside the tableau".into()))
}

/// Find out whether a plan exists, and how the quantities must be counted for it.
fn counted(given: &RankedProblem, control: &Control) -> Result<Ranked> {
    given.problem.check_stored("the paper's working")?;
    if !given.problem.is_plain {
        return Err(Error::Request("the paper's working has no limits, prices or depots".into()));
    }
    let mut ranked = Ranked::default();
    if ranked.run(given, Approach::quickest(None), control)? == Outcome::Infeasible {
        let net = given.network(&ranked.ledger);
        return Err(Error::Infeasible(bottleneck(given.problem, ranked.driver.flow(), &net)));
    }
    Ok(ranked)
}

impl std::ops::Sub for Figure {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            fuzzy: self.fuzzy - other.fuzzy,
            rank: self.rank - other.rank,
            big: self.big - other.big,
        }
    }
}
