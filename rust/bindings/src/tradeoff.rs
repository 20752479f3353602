//! The chain of the objective against a measure.

use fuzzytransport::Tradeoff;
use pyo3::prelude::*;

use crate::arrays::{Flat, flat};
use crate::control::Limits;
use crate::problem::{Arrays, Floats, slice};
use crate::solution::Answer;
use crate::trapezoid::Ranking;

/// The core's `Tradeoff`, with the problem that it was made for.
#[pyclass(frozen, module = "fuzzytransport._core")]
pub struct Chain(Tradeoff, Py<Arrays>);

#[pymethods]
impl Chain {
    #[new]
    fn new(
        py: Python,
        arrays: Py<Arrays>,
        ranking: Ranking,
        measure: Floats,
        limits: Option<Limits>,
    ) -> PyResult<Self> {
        let measure = slice(&measure)?;
        let chain = arrays.get().run_with_sites(py, limits, |problem, control| {
            Tradeoff::new(problem, ranking.0, measure, control)
        })?;
        Ok(Self(chain, arrays))
    }

    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py>> {
        flat(py, 2 * self.0.points().len(), self.0.points().flatten())
    }

    fn answer(&self, py: Python, corner: usize) -> PyResult<Answer> {
        Answer::timed(|| {
            self.1.get().run_with_sites(py, None, |problem, control| {
                self.0.solution(problem, corner, control)
            })
        })
    }
}
