//! Borrowing a problem's numpy arrays.

use fuzzytransport::{Control, Problem, Routes, Sites, Terms, Trapezoid, Values};
use numpy::{Element, PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::control::{CELLS_WITH_THE_GIL, Limits, run};
use crate::distances::Points;
use crate::error::{Failure, raise};
use crate::plain::{floats, quantities};
use crate::trapezoid::Ranking;

type Array<'py, T> = Bound<'py, PyArrayDyn<T>>;
pub type Floats<'py> = Array<'py, f64>;

type Held<T> = Py<PyArrayDyn<T>>;

/// The routes, where they are not the cells of a matrix.
#[derive(FromPyObject)]
pub enum Rows {
    /// Those of a sparse problem, as compressed rows.
    Listed { starts: Held<usize>, reached: Held<u32> },
    /// The costs are then one rate.
    Between(Py<Points>),
}

/// Limits and prices, each with one axis, and one more for its corners.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct TermArrays {
    capacity: Option<Held<f64>>,
    minimum: Option<Held<f64>>,
    shortage_cost: Option<Held<f64>>,
    surplus_cost: Option<Held<f64>>,
}

/// The figures of a tableau's sites, in the same form.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SiteArrays {
    handling_cost: Option<Held<f64>>,
    minimum_sent: Option<Held<f64>>,
    minimum_received: Option<Held<f64>>,
}

/// The arrays of a problem, or with one more leading axis, of a batch.
#[pyclass(frozen, module = "fuzzytransport._core")]
pub struct Arrays {
    costs: Held<f64>,
    supply: Held<f64>,
    demand: Held<f64>,
    pub maximize: bool,
    rows: Option<Rows>,
    /// The epsilon of the quantities, if they came in a narrower type.
    rounding: f64,
    terms: Option<TermArrays>,
    sites: Option<SiteArrays>,
    /// The sources and the destinations are the same nodes.
    is_graph: bool,
}

pub fn slice<'a, T: Element>(array: &'a Array<T>) -> PyResult<&'a [T]> {
    // `as_slice` alone would accept Fortran order, and the matrix would be read transposed.
    let is_plain = array.is_c_contiguous() && array.is_aligned();
    // SAFETY: the reference to the array keeps its data alive, and nothing here writes to it. Python
    // code on another thread could, which numpy's borrow flags would not prevent either, and they
    // cost a sixth of a small solve. The core checks every index, so the worst that can come of such
    // a write is a meaningless answer.
    let slice = is_plain.then(|| unsafe { array.as_slice() }.ok()).flatten();
    slice.ok_or_else(|| PyTypeError::new_err("expected an aligned array in C order"))
}

/// An array with `axes` axes of plain numbers, or one more for their corners.
pub fn values<'a>(array: &'a Floats, axes: usize) -> PyResult<Values<'a>> {
    match array.shape().get(axes..) {
        Some([]) => Ok(Values::crisp(slice(array)?)),
        Some(&[width @ 2..=4]) => Values::new(slice(array)?, width).map_err(raise),
        _ => Err(PyTypeError::new_err("the array has the wrong axes")),
    }
}

fn optional<'a>(py: Python<'a>, array: &'a Option<Held<f64>>) -> PyResult<Option<Values<'a>>> {
    array.as_ref().map(|x| values(x.bind(py), 1)).transpose()
}

#[pymethods]
impl Arrays {
    #[new]
    #[pyo3(signature = (costs, supply, demand, maximize, *, rows = None, rounding = 0.0, terms = None, sites = None, is_graph = false))]
    #[expect(clippy::too_many_arguments, reason = "Python names the last five")]
    fn new(
        costs: Held<f64>,
        supply: Held<f64>,
        demand: Held<f64>,
        maximize: bool,
        rows: Option<Rows>,
        rounding: f64,
        terms: Option<TermArrays>,
        sites: Option<SiteArrays>,
        is_graph: bool,
    ) -> Self {
        Self { costs, supply, demand, maximize, rows, rounding, terms, sites, is_graph }
    }

    /// Validate a problem.
    fn check(&self, py: Python) -> PyResult<()> {
        let (routes, [costs, supply, demand]) = self.parts(py, 0)?;
        let terms = self.terms(py)?;
        let check = |control: &Control| {
            let problem = Problem::new(routes, costs, supply, demand, control)?;
            terms.as_deref().map_or(Ok(()), |terms| problem.with_terms(terms, control).map(drop))
        };
        // Points are few numbers, but many routes.
        let is_between = matches!(self.rows, Some(Rows::Between(_)));
        let size: usize =
            [&self.costs, &self.supply, &self.demand].map(|x| x.bind(py).len()).iter().sum();
        if size < CELLS_WITH_THE_GIL && !is_between {
            return check(&Control::new(1)).map_err(raise);
        }
        run(py, None, check)
    }
}

impl Arrays {
    /// The routes, and the costs, supplies and demands, which have so many leading axes.
    pub fn parts<'a>(
        &'a self,
        py: Python<'a>,
        leading: usize,
    ) -> PyResult<(Routes<'a>, [Values<'a>; 3])> {
        let (costs, demand) = (self.costs.bind(py), self.demand.bind(py));
        let all = [
            values(costs, leading + if self.rows.is_some() { 1 } else { 2 })?,
            values(self.supply.bind(py), leading + 1)?.rounded_to(self.rounding),
            values(demand, leading + 1)?.rounded_to(self.rounding),
        ];
        let routes = match &self.rows {
            None => Routes::dense(costs.shape()[leading], costs.shape()[leading + 1]),
            Some(Rows::Between(points)) => Routes::between(&points.get().0),
            Some(Rows::Listed { starts, reached }) if self.is_graph => {
                Routes::graph(slice(starts.bind(py))?, slice(reached.bind(py))?)
            }
            Some(Rows::Listed { starts, reached }) => Routes::listed(
                demand.shape()[leading],
                slice(starts.bind(py))?,
                slice(reached.bind(py))?,
            ),
        };
        Ok((routes.map_err(raise)?, all))
    }

    /// Boxed, so that a problem without any pays nothing to pass them on.
    pub fn terms<'a>(&'a self, py: Python<'a>) -> PyResult<Option<Box<Terms<'a>>>> {
        let Some(terms) = &self.terms else { return Ok(None) };
        let borrow = |array| optional(py, array);
        Ok(Some(Box::new(Terms {
            capacity: borrow(&terms.capacity)?,
            minimum: borrow(&terms.minimum)?,
            shortage_cost: borrow(&terms.shortage_cost)?,
            surplus_cost: borrow(&terms.surplus_cost)?,
        })))
    }

    /// Boxed likewise.
    pub fn sites<'a>(&'a self, py: Python<'a>) -> PyResult<Option<Box<Sites<'a>>>> {
        let Some(sites) = &self.sites else { return Ok(None) };
        Ok(Some(Box::new(Sites {
            handling_cost: optional(py, &sites.handling_cost)?,
            minimum_sent: optional(py, &sites.minimum_sent)?,
            minimum_received: optional(py, &sites.minimum_received)?,
        })))
    }

    /// Work on the problem, which `check` has accepted before.
    pub fn run<T: Send>(
        &self,
        py: Python,
        limits: Option<Limits>,
        work: impl FnOnce(&Problem, &Control) -> fuzzytransport::Result<T> + Send,
    ) -> PyResult<T> {
        if self.sites.is_some() {
            return Err(PyTypeError::new_err("this needs a network in which the sites are split"));
        }
        self.run_with_sites(py, limits, work)
    }

    /// The same for work that honours the figures of sites.
    pub fn run_with_sites<T: Send>(
        &self,
        py: Python,
        limits: Option<Limits>,
        work: impl FnOnce(&Problem, &Control) -> fuzzytransport::Result<T> + Send,
    ) -> PyResult<T> {
        let ((routes, [costs, supply, demand]), terms) = (self.parts(py, 0)?, self.terms(py)?);
        let mut problem = Problem::with_checked_costs(routes, costs, supply, demand)
            .map_err(raise)?
            .maximize(self.maximize);
        if let Some(terms) = &terms {
            problem = problem.with_checked_terms(terms).map_err(raise)?;
        }
        let sites = self.sites(py)?;
        if let Some(sites) = &sites {
            problem = problem.with_checked_sites(sites).map_err(raise)?;
        }
        run(py, limits, |control| work(&problem, control))
    }
}

/// The checked problem, with its costs, supply and demand. `None` unless those are plain and valid.
#[pyfunction]
#[pyo3(signature = (costs, supply, demand, maximize, rows, /))]
pub fn plain_problem<'py>(
    costs: &Bound<'py, PyAny>,
    supply: &Bound<'py, PyAny>,
    demand: &Bound<'py, PyAny>,
    maximize: bool,
    rows: Option<Rows>,
) -> PyResult<Option<(Arrays, Floats<'py>, Floats<'py>, Floats<'py>)>> {
    let (py, axes) = (costs.py(), if rows.is_some() { 1 } else { 2 });
    let (Some(supply), Some(demand)) = (quantities(supply)?, quantities(demand)?) else {
        return Ok(None);
    };
    let Some(costs) = floats(costs, axes)? else { return Ok(None) };
    let [c, s, d] = [&costs, &supply, &demand].map(|x| x.clone().unbind());
    let arrays = Arrays::new(c, s, d, maximize, rows, 0.0, None, None, false);
    match arrays.check(py) {
        Ok(()) => Ok(Some((arrays, costs, supply, demand))),
        Err(error) if error.is_instance_of::<Failure>(py) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The rank of each value of an array with `axes` axes, as a flat array.
#[pyfunction]
pub fn ranks<'py>(
    py: Python<'py>,
    array: Floats,
    axes: usize,
    ranking: Ranking,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let values = values(&array, axes)?;
    Ok(PyArray1::from_vec(
        py,
        run(py, None, |control| values.to_numbers(control, |x| ranking.0.rank(x)))?,
    ))
}

/// The lower or the upper end of each value's cut, as a flat array.
#[pyfunction]
pub fn cut_ends<'py>(
    py: Python<'py>,
    array: Floats,
    axes: usize,
    alpha: f64,
    upper: bool,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let values = values(&array, axes)?;
    let end = |x: Trapezoid| if upper { x.cut(alpha).1 } else { x.cut(alpha).0 };
    Ok(PyArray1::from_vec(py, run(py, None, |control| values.to_numbers(control, end))?))
}
