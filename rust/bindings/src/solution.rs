//! A solution, whose arrays are made only when Python asks for them.

use std::time::Instant;

use fuzzytransport::{Basis, Room, Solution, Stats};
use numpy::PyArrayMethods;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::arrays::{Flat, collected, copied, flat};
use crate::error::raise;
use crate::trapezoid::Corners;

/// A solution, and the seconds that it took if it was timed by itself.
#[pyclass(frozen, module = "fuzzytransport._core")]
pub struct Answer(Solution, Option<f64>);

impl Answer {
    pub fn untimed(solution: Solution) -> Self {
        Self(solution, None)
    }

    #[inline]
    pub fn timed(solve: impl FnOnce() -> PyResult<Solution>) -> PyResult<Self> {
        let began = Instant::now();
        Ok(Self(solve()?, Some(began.elapsed().as_secs_f64())))
    }
}

/// The core's `Basis`, as a dictionary.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct BasisArrays<'py> {
    arcs: Flat<'py, u32>,
    basic: usize,
    potentials: Flat<'py>,
}

impl BasisArrays<'_> {
    pub fn basis(&self) -> PyResult<Basis> {
        let (arcs, potentials) = (self.arcs.readonly(), self.potentials.readonly());
        let (arcs, potentials) = (arcs.as_slice()?.as_chunks().0, potentials.as_slice()?);
        Ok(Basis {
            arcs: collected(arcs.len(), arcs.iter().copied())?,
            basic: self.basic,
            potentials: collected(potentials.len(), potentials.iter().copied())?,
        })
    }
}

#[pymethods]
impl Answer {
    #[getter]
    fn objective(&self) -> f64 {
        self.0.objective
    }

    #[getter]
    fn corners(&self) -> PyResult<Corners> {
        let _room = Room::new(size_of_val(&self.0.shipments[..])).map_err(raise)?;
        Ok(self.0.cost().corners().0.into())
    }

    #[getter]
    fn is_optimal(&self) -> bool {
        self.0.is_optimal
    }

    #[getter]
    fn is_unique(&self) -> Option<bool> {
        self.0.is_unique
    }

    #[getter]
    fn is_degenerate(&self) -> Option<bool> {
        self.0.is_degenerate
    }

    #[getter]
    fn cells<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py, isize>> {
        let ends =
            self.0.shipments.iter().flat_map(|s| [s.source as isize, s.destination as isize]);
        flat(py, 2 * self.0.shipments.len(), ends)
    }

    #[getter]
    fn routes<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py, isize>> {
        flat(py, self.0.shipments.len(), self.0.shipments.iter().map(|s| s.route as isize))
    }

    #[getter]
    fn quantities<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py>> {
        flat(py, self.0.shipments.len(), self.0.shipments.iter().map(|s| s.quantity))
    }

    #[getter]
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py>> {
        let factors = self.0.shipments.iter().map(|s| [s.unit_cost.0, s.fuzzy.0]);
        let priced = self.0.priced.iter().map(|term| term.map(|factor| factor.0));
        flat(
            py,
            8 * (self.0.shipments.len() + priced.len()),
            factors.chain(priced).flatten().flatten(),
        )
    }

    #[getter]
    fn leftovers<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py>> {
        copied(py, &self.0.leftovers)
    }

    #[getter]
    fn leftover_corners<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py>> {
        copied(py, self.0.leftover_corners.as_flattened())
    }

    #[getter]
    fn potentials<'py>(&self, py: Python<'py>) -> PyResult<Flat<'py>> {
        copied(py, &self.0.potentials)
    }

    #[getter]
    fn basis<'py>(&self, py: Python<'py>) -> PyResult<BasisArrays<'py>> {
        let Basis { arcs, basic, potentials } = &self.0.basis;
        Ok(BasisArrays {
            arcs: copied(py, arcs.as_flattened())?,
            basic: *basic,
            potentials: copied(py, potentials)?,
        })
    }

    #[getter]
    fn stats(&self) -> (&'static str, u64, u64, Option<f64>) {
        let Stats { start, pivots, passes } = self.0.stats;
        (start, pivots, passes, self.1)
    }

    /// Pickles as a plain namespace with the same attributes.
    fn __reduce__<'py>(
        this: &Bound<'py, Self>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>, Bound<'py, PyDict>)> {
        let state = PyDict::new(this.py());
        for name in this.dir()?.iter().filter(|name| !name.to_string().starts_with('_')) {
            state.set_item(&name, this.getattr(name.to_string())?)?;
        }
        Ok((
            this.py().import("types")?.getattr("SimpleNamespace")?,
            PyTuple::empty(this.py()),
            state,
        ))
    }
}
