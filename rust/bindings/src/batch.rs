//! Solving many problems.

use fuzzytransport::{Batch, Error, Options, Problem, Room};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arrays::{Flat, collected, flat};
use crate::control::{Limits, run};
use crate::error::raise;
use crate::problem::Arrays;
use crate::solution::Answer;
use crate::trapezoid::Ranking;

/// The core's `Optima`, as a dictionary.
#[derive(IntoPyObject)]
pub struct Optima<'py> {
    objectives: Flat<'py>,
    costs: Flat<'py>,
    routes: Flat<'py, u32>,
    quantities: Flat<'py>,
}

#[pyfunction]
pub fn solve_many<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    count: usize,
    ranking: Ranking,
    limits: Option<Limits>,
) -> PyResult<Optima<'py>> {
    let (routes, [costs, supply, demand]) = arrays.parts(py, 1)?;
    let batch = Batch { count, routes, costs, supply, demand, maximize: arrays.maximize };
    let terms = arrays.terms(py)?.unwrap_or_default();
    let optima = run(py, limits, |control| {
        fuzzytransport::solve_many_with(&batch, &terms, ranking.0, control)
    })?;
    Ok(Optima {
        objectives: PyArray1::from_vec(py, optima.objectives),
        costs: PyArray1::from_vec(py, optima.costs),
        routes: PyArray1::from_vec(py, optima.routes),
        quantities: PyArray1::from_vec(py, optima.quantities),
    })
}

/// What `solve_each` found, as a dictionary.
#[derive(IntoPyObject)]
pub struct Outcomes<'py> {
    /// NaN for a problem without a plan, and infinite for one that is unbounded.
    objectives: Flat<'py>,
    costs: Flat<'py>,
    /// None for a problem without an optimum.
    answers: Bound<'py, PyList>,
}

/// The most that the lists of `solve_each` take for each problem, before any is solved.
const BYTES_PER_PROBLEM: usize = 1024;

#[pyfunction]
pub fn solve_each<'py>(
    py: Python<'py>,
    list: Bound<'py, PyList>,
    ranking: Ranking,
    limits: Option<Limits>,
) -> PyResult<Outcomes<'py>> {
    let _room = Room::new(BYTES_PER_PROBLEM * list.len()).map_err(raise)?;
    let held: Vec<Bound<Arrays>> = list.extract()?;
    let terms = held.iter().map(|arrays| arrays.get().terms(py)).collect::<PyResult<Vec<_>>>()?;
    let sites = held.iter().map(|arrays| arrays.get().sites(py)).collect::<PyResult<Vec<_>>>()?;
    let problems = (held.iter().zip(terms.iter().zip(&sites)).enumerate())
        .map(|(index, (arrays, (terms, sites)))| {
            let problem = borrowed(py, arrays.get(), terms.as_deref(), index)?;
            sites.as_deref().map_or(Ok(problem), |x| problem.with_checked_sites(x).map_err(raise))
        })
        .collect::<PyResult<Vec<_>>>()?;
    let options = Options { ranking: ranking.0, ..Options::default() };
    let outcomes =
        run(py, limits, |control| fuzzytransport::solve_each(&problems, &options, control))?;

    // Each problem's objective, and then the corners of its cost.
    let mut figures: Vec<[f64; 5]> = collected(held.len(), std::iter::empty())?;
    let answers = PyList::empty(py);
    for (outcome, arrays) in outcomes.into_iter().zip(&held) {
        figures.push(match &outcome {
            Ok(solution) => {
                let _room = Room::new(size_of_val(&solution.shipments[..])).map_err(raise)?;
                let [a, b, c, d] = solution.cost().corners().0;
                [solution.objective, a, b, c, d]
            }
            Err(Error::Unbounded(_)) if arrays.get().maximize => [f64::INFINITY; 5],
            Err(Error::Unbounded(_)) => [f64::NEG_INFINITY; 5],
            Err(_) => [f64::NAN; 5],
        });
        answers.append(outcome.ok().map(Answer::untimed))?;
    }
    Ok(Outcomes {
        objectives: flat(py, figures.len(), figures.iter().map(|x| x[0]))?,
        costs: flat(py, 4 * figures.len(), figures.iter().flat_map(|x| &x[1..]).copied())?,
        answers,
    })
}

/// The problem at some index of a list, which `Arrays::check` has accepted before.
fn borrowed<'a>(
    py: Python<'a>,
    arrays: &'a Arrays,
    terms: Option<&'a fuzzytransport::Terms<'a>>,
    index: usize,
) -> PyResult<Problem<'a>> {
    let (routes, [costs, supply, demand]) = arrays.parts(py, 0)?;
    Problem::with_checked_costs(routes, costs, supply, demand)
        .and_then(|problem| terms.map_or(Ok(problem), |terms| problem.with_checked_terms(terms)))
        .map(|problem| problem.maximize(arrays.maximize))
        .map_err(|error| raise(Error::InBatch(index, Box::new(error))))
}
