//! The core's errors as exceptions with named attributes. The Python side knows the names of the
//! lines, so it writes the message.

use fuzzytransport::{Error, Growth, Place};
use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, create_exception};

use crate::solution::Answer;

create_exception!(fuzzytransport._core, Failure, PyException);
create_exception!(fuzzytransport._core, BadRequest, Failure);
create_exception!(fuzzytransport._core, BadValue, Failure);
create_exception!(fuzzytransport._core, Infeasible, Failure);
create_exception!(fuzzytransport._core, Stopped, Failure);
create_exception!(fuzzytransport._core, Unbounded, Failure);

#[derive(IntoPyObject)]
struct ValueDetails {
    array: &'static str,
    index: Vec<usize>,
    cause: String,
    /// Which problem of a batch.
    problem: usize,
}

#[derive(IntoPyObject)]
struct InfeasibleDetails {
    sources: Vec<usize>,
    destinations: Vec<usize>,
    stranded_supply: bool,
    growth: Vec<GrowthDetails>,
    nodes: Vec<usize>,
    full_routes: Vec<usize>,
    forced_routes: Vec<usize>,
    missing: f64,
}

#[derive(IntoPyObject)]
struct UnboundedDetails {
    routes: Vec<usize>,
}

#[derive(IntoPyObject)]
struct GrowthDetails {
    line: usize,
    start: Option<usize>,
    end: usize,
}

#[derive(IntoPyObject)]
struct StoppedDetails {
    best: Option<Answer>,
}

pub fn raise(error: Error) -> PyErr {
    Python::attach(|py| raise_in(py, error, 0).unwrap_or_else(|failure| failure))
}

fn raise_in(py: Python, error: Error, problem: usize) -> PyResult<PyErr> {
    let (exception, details) = match error {
        Error::InBatch(index, error) => return raise_in(py, *error, index),
        Error::Request(message) => return Ok(BadRequest::new_err(message)),
        Error::Memory(_) => return Ok(PyMemoryError::new_err(error.to_string())),
        Error::Value { place, fault } => {
            let (array, index) = match place {
                Place::Cost(i, j) => ("costs", vec![i, j]),
                Place::Supply(i) => ("supply", vec![i]),
                Place::Demand(j) => ("demand", vec![j]),
                Place::Route(k) => ("costs", vec![k]),
                Place::Capacity(k) => ("capacity", vec![k]),
                Place::Minimum(k) => ("minimum", vec![k]),
                Place::ShortageCost(j) => ("shortage_cost", vec![j]),
                Place::SurplusCost(i) => ("surplus_cost", vec![i]),
                Place::SourcePoint(i) => ("source_points", vec![i]),
                Place::DestinationPoint(j) => ("destination_points", vec![j]),
                Place::Rate => ("rate", vec![]),
            };
            let details = ValueDetails { array, index, cause: fault.to_string(), problem };
            (BadValue::new_err(()), details.into_py_any(py)?)
        }
        Error::Infeasible(proof) => {
            let growth =
                |&Growth { line, from, to }: &Growth| GrowthDetails { line, start: from, end: to };
            let details = InfeasibleDetails {
                growth: proof.evidence.growth.iter().map(growth).collect(),
                sources: proof.sources,
                destinations: proof.destinations,
                stranded_supply: proof.stranded_supply,
                nodes: proof.evidence.nodes,
                full_routes: proof.evidence.full_routes,
                forced_routes: proof.evidence.forced_routes,
                missing: proof.evidence.missing,
            };
            (Infeasible::new_err(()), details.into_py_any(py)?)
        }
        Error::Unbounded(routes) => {
            (Unbounded::new_err(()), UnboundedDetails { routes }.into_py_any(py)?)
        }
        Error::Stopped(best) => (
            Stopped::new_err(()),
            StoppedDetails { best: best.map(|best| Answer::untimed(*best)) }.into_py_any(py)?,
        ),
    };
    exception.value(py).getattr("__dict__")?.call_method1("update", (details,))?;
    Ok(exception)
}

pub fn refuse<T>(message: impl Into<String>) -> PyResult<T> {
    Err(raise(Error::Request(message.into())))
}
