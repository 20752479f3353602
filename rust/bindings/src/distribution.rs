//! The assumed distributions of an array of figures.

use fuzzytransport::{Distribution, Trapezoid};
use pyo3::prelude::*;

use crate::arrays::{Flat, flat};
use crate::error::refuse;
use crate::problem::{Floats, slice};
use crate::trapezoid::Ranking;

/// One function of each figure's distribution. `corners` has the shape (n, 4), and the last axis of
/// `at` is n long.
#[pyfunction]
pub fn distribution<'py>(
    py: Python<'py>,
    corners: Floats,
    ranking: Ranking,
    function: &str,
    at: Floats,
) -> PyResult<Flat<'py>> {
    let function = match function {
        "quantile" => Distribution::quantile,
        "cdf" => Distribution::cdf,
        "excess" => Distribution::excess,
        "deficit" => Distribution::deficit,
        _ => return refuse("unknown function"),
    };
    let (figures, at) = (slice(&corners)?.as_chunks::<4>().0, slice(&at)?);
    let each = figures.iter().cycle().map(|&x| Distribution::new(Trapezoid(x), ranking.0));
    flat(py, at.len(), each.zip(at).map(|(distribution, &x)| function(&distribution, x)))
}
