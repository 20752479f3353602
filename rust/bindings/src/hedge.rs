//! The hedged plan.

use fuzzytransport::Stakes;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{Flat, flat};
use crate::control::Limits;
use crate::problem::{Arrays, Floats, slice};
use crate::solution::BasisArrays;
use crate::trapezoid::Ranking;

/// The core's `Hedge`, as a dictionary.
#[derive(IntoPyObject)]
pub struct Hedged<'py> {
    routes: Flat<'py, isize>,
    quantities: Flat<'py>,
    amounts: Flat<'py>,
    gap: f64,
    size: f64,
    was_stopped: bool,
}

/// From a row for each line, with the fields in their order.
fn stakes_of(array: &Floats) -> PyResult<Vec<Stakes>> {
    let rows = slice(array)?.as_chunks().0.iter();
    Ok(rows.map(|&[under, over, least, most]| Stakes { under, over, least, most }).collect())
}

#[pyfunction]
pub fn hedge<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    ranking: Ranking,
    stakes: Floats,
    warm_start: Option<BasisArrays>,
    limits: Option<Limits>,
) -> PyResult<Hedged<'py>> {
    let (stakes, basis) = (stakes_of(&stakes)?, warm_start.map(|x| x.basis()).transpose()?);
    let plan = arrays.run(py, limits, |problem, control| {
        fuzzytransport::hedge(problem, ranking.0, &stakes, basis.as_ref(), control)
    })?;
    let (count, shipments) = (plan.shipments.len(), plan.shipments.iter());
    Ok(Hedged {
        routes: flat(py, count, shipments.clone().map(|x| x.0 as isize))?,
        quantities: flat(py, count, shipments.map(|x| x.1))?,
        amounts: PyArray1::from_vec(py, plan.amounts),
        gap: plan.gap,
        size: plan.size,
        was_stopped: plan.was_stopped,
    })
}

#[pyfunction]
pub fn check_hedge(
    py: Python,
    arrays: &Arrays,
    ranking: Ranking,
    stakes: Floats,
    limits: Option<Limits>,
) -> PyResult<()> {
    let stakes = stakes_of(&stakes)?;
    arrays.run(py, limits, |problem, control| {
        fuzzytransport::check_hedge(problem, ranking.0, &stakes, control)
    })
}
