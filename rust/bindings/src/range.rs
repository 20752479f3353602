//! The range of the optimal cost.

use std::time::Duration;

use fuzzytransport::{Balance, Extreme, Level, Method, RangeOptions};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Flat;
use crate::control::Limits;
use crate::error::refuse;
use crate::problem::Arrays;

/// An optimum and the quantities of its scenario.
#[derive(IntoPyObject)]
struct Scenario<'py> {
    value: f64,
    quantities: Flat<'py>,
    /// The limits are at this end of their cuts at this α.
    limits_alpha: f64,
    is_tight: bool,
}

/// The core's `Level`, as a dictionary.
#[derive(IntoPyObject)]
pub struct Row<'py> {
    best: Scenario<'py>,
    worst: Scenario<'py>,
    exact: bool,
    ceiling: f64,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Search {
    allows_surplus: bool,
    method: String,
    seed: u64,
    /// How long the searches may take.
    seconds: Option<f64>,
}

#[pyfunction]
pub fn cost_range<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    alphas: Vec<f64>,
    search: Search,
    limits: Option<Limits>,
) -> PyResult<Vec<Option<Row<'py>>>> {
    let method = match search.method.as_str() {
        "auto" => Method::Auto,
        "brief" => Method::Brief,
        "exact" => Method::Exact,
        "genetic" => Method::Genetic,
        "branching" => Method::Branching,
        _ => return refuse("unknown method"),
    };
    let balance = if search.allows_surplus { Balance::Surplus } else { Balance::Exact };
    let search_time = search.seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let options = RangeOptions { balance, method, seed: search.seed, search_time };
    let levels = arrays.run(py, limits, |problem, control| {
        fuzzytransport::cost_range(problem, &alphas, &options, control)
    })?;
    let scenario = |Extreme { value, quantities, limits }| Scenario {
        limits_alpha: limits.alpha,
        is_tight: limits.is_tight,
        value,
        quantities: PyArray1::from_vec(py, quantities),
    };
    let row = |Level { best, worst, exact, ceiling }| Row {
        best: scenario(best),
        worst: scenario(worst),
        exact,
        ceiling,
    };
    Ok(levels.into_iter().map(|level| level.map(row)).collect())
}
