//! What uncertainty does to a plan.

use fuzzytransport::{Coverage, Kind, Shortfall, Stability, Swing};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Flat;
use crate::control::Limits;
use crate::problem::Arrays;
use crate::solution::BasisArrays;
use crate::trapezoid::Ranking;

/// The core's `Shortfall`, as a dictionary.
#[derive(IntoPyObject)]
pub struct Lack<'py> {
    unmet: Flat<'py>,
    destinations: Vec<usize>,
    sources: Vec<usize>,
    routes: Vec<usize>,
}

#[pyfunction]
pub fn coverage<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    limits: Option<Limits>,
) -> PyResult<(Option<f64>, Option<Lack<'py>>)> {
    let Coverage { covered_from, shortfall } = arrays.run(py, limits, fuzzytransport::coverage)?;
    let lack = |Shortfall { unmet, destinations, sources, routes }| Lack {
        unmet: PyArray1::from_vec(py, unmet),
        destinations,
        sources,
        routes,
    };
    Ok((covered_from, shortfall.map(lack)))
}

#[pyfunction]
pub fn marginal_values<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    ranking: Ranking,
    basis: BasisArrays,
    limits: Option<Limits>,
) -> PyResult<Flat<'py>> {
    let basis = basis.basis()?;
    let values = arrays.run(py, limits, |problem, control| {
        fuzzytransport::marginal_values(problem, ranking.0, &basis, control)
    })?;
    Ok(PyArray1::from_vec(py, values))
}

#[pyfunction]
pub fn stability(
    py: Python,
    arrays: &Arrays,
    ranking: Ranking,
    basis: BasisArrays,
    limits: Option<Limits>,
) -> PyResult<(Option<f64>, bool)> {
    let basis = basis.basis()?;
    let Stability { optimal_from, is_exact } =
        arrays.run_with_sites(py, limits, |problem, control| {
            fuzzytransport::stability(problem, ranking.0, &basis, control)
        })?;
    Ok((optimal_from, is_exact))
}

/// The core's `Swing`, as a dictionary.
#[derive(IntoPyObject)]
pub struct Row {
    figure: &'static str,
    index: usize,
    ends: [f64; 2],
    optima: [f64; 2],
    unmet: [f64; 2],
    size: f64,
}

#[pyfunction]
pub fn drivers(
    py: Python,
    arrays: &Arrays,
    ranking: Ranking,
    basis: BasisArrays,
    counts: (usize, usize),
    limits: Option<Limits>,
) -> PyResult<(Vec<Row>, usize)> {
    let basis = basis.basis()?;
    let found = arrays.run(py, limits, |problem, control| {
        fuzzytransport::drivers(problem, ranking.0, &basis, counts, control)
    })?;
    let row = |Swing { kind, index, ends, optima, unmet, size }| {
        let figure = match kind {
            Kind::Cost => "cost",
            Kind::Supply => "supply",
            Kind::Demand => "demand",
            Kind::Capacity => "capacity",
            Kind::Minimum => "minimum",
            Kind::ShortageCost => "shortage_cost",
            Kind::SurplusCost => "surplus_cost",
            Kind::ExcessCost | Kind::OverdrawCost => unreachable!("a problem has neither"),
        };
        Row { figure, index, ends, optima, unmet, size }
    };
    Ok((found.swings.into_iter().map(row).collect(), found.untried))
}
