//! Solving one problem.

use fuzzytransport::{Model, Options, Start};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arrays::Flat;
use crate::control::Limits;
use crate::error::refuse;
use crate::problem::Arrays;
use crate::solution::{Answer, BasisArrays};
use crate::trapezoid::Ranking;

pub fn start_named(name: &str) -> PyResult<Start> {
    Start::ALL
        .into_iter()
        .find(|start| start.name() == name)
        .map_or_else(|| refuse("unknown start"), Ok)
}

#[pyfunction]
pub fn solve(
    py: Python,
    arrays: &Arrays,
    ranking: Ranking,
    start: &str,
    feasible: bool,
    warm_start: Option<BasisArrays>,
    limits: Option<Limits>,
) -> PyResult<Answer> {
    let basis = warm_start.map(|arrays| arrays.basis()).transpose()?;
    let model = if feasible { Model::Feasible } else { Model::Ranked };
    let options = Options {
        ranking: ranking.0,
        start: start_named(start)?,
        model,
        warm_start: basis.as_ref(),
    };
    Answer::timed(|| {
        arrays.run_with_sites(py, limits, |problem, control| {
            fuzzytransport::solve(problem, &options, control)
        })
    })
}

/// For arrays that have not been checked.
#[pyfunction]
pub fn check_and_solve(py: Python, arrays: &Arrays) -> PyResult<Answer> {
    Answer::timed(|| arrays.run(py, None, fuzzytransport::check_and_solve))
}

#[pyfunction]
pub fn initial_solution(
    py: Python,
    arrays: &Arrays,
    ranking: Ranking,
    start: &str,
) -> PyResult<Answer> {
    let start = start_named(start)?;
    Answer::timed(|| {
        arrays.run(py, None, |problem, control| {
            fuzzytransport::initial_solution(problem, start, ranking.0, control)
        })
    })
}

/// The core's `Sensitivity`, as a dictionary.
#[derive(IntoPyObject)]
pub struct Intervals<'py> {
    reduced_costs: Flat<'py>,
    lower: Flat<'py>,
    upper: Flat<'py>,
    capacity_values: Flat<'py>,
}

#[pyfunction]
pub fn sensitivity<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    ranking: Ranking,
    potentials: PyReadonlyArray1<f64>,
    basis: BasisArrays,
) -> PyResult<Intervals<'py>> {
    let optimum = (potentials.as_slice()?, &basis.basis()?);
    let found = arrays.run_with_sites(py, None, |problem, control| {
        fuzzytransport::sensitivity(problem, ranking.0, optimum, control)
    })?;
    let flat = |list| PyArray1::from_vec(py, list);
    Ok(Intervals {
        reduced_costs: flat(found.reduced_costs),
        lower: flat(found.lower),
        upper: flat(found.upper),
        capacity_values: flat(found.capacity_values),
    })
}
