//! The working, as dictionaries with the keys of the core's fields.

use fuzzytransport::Cell;
use pyo3::prelude::*;

use crate::problem::Arrays;
use crate::solution::Answer;
use crate::solver::start_named;
use crate::trapezoid::{Corners, Ranking, trapezoid};

#[derive(IntoPyObject)]
pub struct Figure {
    fuzzy: Corners,
    rank: f64,
    big: i32,
}

fn figure(figure: fuzzytransport::Figure) -> Figure {
    Figure { fuzzy: figure.fuzzy.0.into(), rank: figure.rank, big: figure.big }
}

fn figures(list: Vec<fuzzytransport::Figure>) -> Vec<Figure> {
    list.into_iter().map(figure).collect()
}

fn by_line(list: Vec<Option<fuzzytransport::Figure>>) -> Vec<Option<Figure>> {
    list.into_iter().map(|value| value.map(figure)).collect()
}

fn by_cell(list: Vec<(Cell, fuzzytransport::Figure)>) -> Vec<(Cell, Figure)> {
    list.into_iter().map(|(cell, value)| (cell, figure(value))).collect()
}

#[derive(IntoPyObject)]
struct StartRound {
    penalties: Vec<Option<Figure>>,
    line: Option<usize>,
    dearest: Vec<Option<Figure>>,
    deltas: Vec<(Cell, Figure)>,
    cell: Cell,
    amount: Figure,
    remainders: Vec<Figure>,
    struck: usize,
}

#[derive(IntoPyObject)]
struct ModiRound {
    basis: Vec<(Cell, Figure)>,
    potentials: Vec<Figure>,
    zero_row: usize,
    deltas: Vec<(Cell, Figure)>,
    corners: Vec<Cell>,
    leaving: Option<Cell>,
}

#[derive(IntoPyObject)]
pub struct Trace {
    rows: usize,
    quantities: Vec<Figure>,
    start: Vec<StartRound>,
    rounds: Vec<ModiRound>,
    answer: Answer,
}

#[pyfunction]
#[pyo3(signature = (arrays, ranking, start, zero, basis = None))]
pub fn explain(
    py: Python,
    arrays: &Arrays,
    ranking: Ranking,
    start: &str,
    zero: Corners,
    basis: Option<Vec<Cell>>,
) -> PyResult<Trace> {
    let (start, basis) = (start_named(start)?, basis.as_deref());
    let trace = arrays.run(py, None, |problem, control| {
        fuzzytransport::explain(problem, start, basis, ranking.0, trapezoid(zero), control)
    })?;
    let start = trace.start.into_iter().map(|round| StartRound {
        penalties: by_line(round.penalties),
        line: round.line,
        dearest: by_line(round.dearest),
        deltas: by_cell(round.deltas),
        cell: round.cell,
        amount: figure(round.amount),
        remainders: figures(round.remainders),
        struck: round.struck,
    });
    let rounds = trace.rounds.into_iter().map(|round| ModiRound {
        basis: by_cell(round.basis),
        potentials: figures(round.potentials),
        zero_row: round.zero_row,
        deltas: by_cell(round.deltas),
        corners: round.corners,
        leaving: round.leaving,
    });
    let (quantities, answer) = (figures(trace.quantities), Answer::untimed(trace.solution));
    Ok(Trace {
        rows: trace.rows,
        quantities,
        start: start.collect(),
        rounds: rounds.collect(),
        answer,
    })
}

#[pyfunction]
pub fn amounts_on(
    py: Python,
    arrays: &Arrays,
    ranking: Ranking,
    cells: Vec<Cell>,
) -> PyResult<Vec<(Cell, Figure)>> {
    arrays
        .run(py, None, |problem, control| {
            fuzzytransport::amounts_on(problem, ranking.0, &cells, control)
        })
        .map(by_cell)
}
