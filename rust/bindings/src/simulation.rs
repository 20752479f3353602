//! Drawing scenarios, and finding their costs.

use fuzzytransport::{Commitment, Problem, Study, Sum};
use numpy::{PyArray1, PyArrayDyn};
use pyo3::prelude::*;

use crate::arrays::{Flat, collected, flat};
use crate::control::Limits;
use crate::problem::{Arrays, Floats, slice, values};
use crate::trapezoid::Ranking;

/// What decides the scenarios, besides the problem.
#[derive(FromPyObject)]
pub struct Draws {
    ranking: Ranking,
    correlation: [f64; 5],
    seed: u64,
    samples: u64,
}

impl Draws {
    fn of<'a>(&self, problem: &'a Problem<'a>, plan: Option<&'a Commitment<'a>>) -> Study<'a> {
        let Self { ranking: Ranking(ranking), correlation, seed, samples } = *self;
        Study { problem, ranking, correlation, seed, samples, plan }
    }
}

/// The arrays of the core's `Commitment`.
#[derive(FromPyObject)]
pub struct PlanArrays<'py> {
    routes: Bound<'py, PyArrayDyn<usize>>,
    flows: Floats<'py>,
    amounts: Floats<'py>,
    excess_cost: Floats<'py>,
    overdraw_cost: Floats<'py>,
}

impl PlanArrays<'_> {
    fn borrow(&self) -> PyResult<Commitment<'_>> {
        Ok(Commitment {
            routes: slice(&self.routes)?,
            flows: slice(&self.flows)?,
            amounts: slice(&self.amounts)?,
            excess_cost: values(&self.excess_cost, 1)?,
            overdraw_cost: values(&self.overdraw_cost, 1)?,
        })
    }
}

/// The core's `Outcomes`, as a dictionary. Each sum is two numbers: its count and its total.
#[derive(IntoPyObject)]
pub struct Sampled<'py> {
    costs: Flat<'py>,
    unmet: Flat<'py>,
    quantities: Flat<'py>,
    lacks: Flat<'py>,
    /// In no order.
    routes: Flat<'py, usize>,
    carried: Flat<'py>,
    unbounded: u64,
    overdrawn: u64,
    broken: u64,
}

#[pyfunction]
pub fn simulate<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    draws: Draws,
    plan: Option<PlanArrays>,
    span: (u64, u64),
    limits: Option<Limits>,
) -> PyResult<Sampled<'py>> {
    let plan = plan.as_ref().map(PlanArrays::borrow).transpose()?;
    let outcomes = arrays.run(py, limits, |problem, control| {
        draws.of(problem, plan.as_ref()).run(span.0..span.1, control)
    })?;
    let pairs = |sums: &[Sum]| {
        flat(py, 2 * sums.len(), sums.iter().flat_map(|sum| [sum.count as f64, sum.total]))
    };
    let tally = outcomes.tally;
    Ok(Sampled {
        costs: PyArray1::from_vec(py, outcomes.costs),
        unmet: PyArray1::from_vec(py, outcomes.unmet),
        quantities: pairs(&tally.quantities)?,
        lacks: pairs(&tally.lacks)?,
        routes: flat(py, tally.routes.len(), tally.routes.keys().copied())?,
        carried: pairs(&collected(tally.routes.len(), tally.routes.values().copied())?)?,
        unbounded: tally.unbounded,
        overdrawn: tally.overdrawn,
        broken: tally.broken,
    })
}

#[pyfunction]
pub fn scenario<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    draws: Draws,
    index: u64,
) -> PyResult<[Flat<'py>; 7]> {
    let drawn = arrays.run(py, None, |problem, _| draws.of(problem, None).scenario(index))?;
    Ok(drawn.map(|numbers| PyArray1::from_vec(py, numbers)))
}
