//! The search for a good plan with fixed costs on routes.

use fuzzytransport::FixedCharges;
use numpy::PyArray1;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::arrays::Flat;
use crate::control::Limits;
use crate::problem::{Arrays, Floats, slice};

/// The amounts of the plan, if one was found, and whether Ctrl-C ended the search.
#[pyfunction]
pub fn search_fixed_charges<'py>(
    py: Python<'py>,
    arrays: &Arrays,
    charges: [Floats; 3],
    seconds: Option<f64>,
    limits: Option<Limits>,
) -> PyResult<(Option<Flat<'py>>, bool)> {
    let [fixed_cost, load_size, ceiling] = charges.each_ref().map(slice);
    let charges =
        FixedCharges { fixed_cost: fixed_cost?, load_size: load_size?, ceiling: ceiling? };
    let mut found = None;
    let ending = arrays.run(py, limits, |problem, control| {
        charges.search(problem, seconds, control).map(|amounts| found = amounts)
    });
    match ending {
        Err(error) if found.is_none() || !error.is_instance_of::<PyKeyboardInterrupt>(py) => {
            Err(error)
        }
        _ => Ok((found.map(|amounts| PyArray1::from_vec(py, amounts)), ending.is_err())),
    }
}
