//! Assignments, where only the pairs are wanted.

use fuzzytransport::{CostsCopy, Matrix, Paired, Values};
use numpy::npyffi::{_PyArray_GET_ITEM_DATA, NPY_ARRAY_WRITEABLE};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyList, PyString, PyTuple, PyType};
use pyo3::{ffi, intern};

use crate::arrays::{Flat, collected, flat};
use crate::control::{CELLS_WITH_THE_GIL, Limits, run};
use crate::plain::floats;
use crate::problem::{Floats, slice};
use crate::trapezoid::Ranking;

/// Up to this length, the array 0, 1, 2… is made once and shared.
const SHARED_RANGES: usize = 64;

/// What an `Assignment` needs to work out the rest of itself later.
#[pyclass(frozen, module = "fuzzytransport._core")]
pub struct Snapshot {
    costs: CostsCopy,
    #[pyo3(get)]
    maximize: bool,
}

#[pymethods]
impl Snapshot {
    #[getter]
    fn costs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let (m, n) = self.costs.shape();
        flat(py, m * n, self.costs.values())?.reshape([m, n])
    }
}

/// A read-only array of `count` indices.
fn indices(py: Python<'_>, count: usize, items: impl Iterator<Item = usize>) -> Flat<'_, isize> {
    let array = PyArray1::zeros(py, count, false);
    // SAFETY: the array is new and contiguous, and nothing else has it yet. numpy's own ways to
    // fill it and to lock it would take as long as a small solve.
    unsafe {
        let places = std::slice::from_raw_parts_mut(array.data(), count);
        places.iter_mut().zip(items).for_each(|(place, index)| *place = index as isize);
        (*_PyArray_GET_ITEM_DATA(array.as_array_ptr())).flags &= !NPY_ARRAY_WRITEABLE;
    }
    array
}

/// The array 0, 1, 2…. A shared one lies on bytes, which numpy lets nobody unlock.
fn range(py: Python<'_>, count: usize) -> PyResult<Flat<'_, isize>> {
    static RANGES: [PyOnceLock<Py<PyArray1<isize>>>; SHARED_RANGES] =
        [const { PyOnceLock::new() }; SHARED_RANGES];
    let new = || indices(py, count, 0..count);
    let Some(slot) = RANGES.get(count) else { return Ok(new()) };
    let shared = slot.get_or_try_init(py, || {
        let arguments = (new().call_method0("tobytes")?, numpy::dtype::<isize>(py));
        PyResult::Ok(py.import("numpy")?.call_method1("frombuffer", arguments)?.extract()?)
    })?;
    // Its shape can still be set.
    Ok(if shared.bind(py).shape() == [count] { shared.bind(py).clone() } else { new() })
}

/// Stands in front of `assign`. A small solve takes less time than Python does to call a function, so
/// this answers by itself for a small matrix of plain numbers, with no option but `maximize`.
#[pyclass(frozen, dict, weakref, module = "fuzzytransport._core")]
pub struct Shortcut {
    function: Py<PyAny>,
    /// The class of the answer.
    kind: Py<PyType>,
}

#[pymethods]
impl Shortcut {
    #[new]
    fn new(function: Py<PyAny>, kind: Py<PyType>) -> Self {
        Self { function, kind }
    }

    #[pyo3(signature = (*args, **kwargs))]
    fn __call__<'py>(
        &self,
        args: &Bound<'py, PyTuple>,
        kwargs: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = args.py();
        let maximize = kwargs.map_or(Some(false), |options| {
            let flag = options.get_item(intern!(py, "maximize")).ok()??;
            flag.cast_exact::<PyBool>().ok().filter(|_| options.len() == 1).map(|x| x.is_true())
        });
        if let (1, Some(maximize)) = (args.len(), maximize)
            && let Some(costs) = floats(&*args.get_borrowed_item(0)?, 2)?
        {
            let pairs = self.small(&costs, maximize)?;
            return pairs.map_or_else(|| self.function.bind(py).call((costs,), kwargs), Ok);
        }
        self.function.bind(py).call(args, kwargs)
    }

    /// The answer for a small matrix of crisp costs. None for anything else, faults included.
    #[pyo3(signature = (array, maximize, /))]
    fn small<'py>(
        &self,
        array: &Floats<'py>,
        maximize: bool,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let py = array.py();
        let (&[m, n], Ok(costs)) = (array.shape(), slice(array)) else { return Ok(None) };
        let read = |py: Python, paired: Paired| self.answer(py, paired, (m, n), maximize);
        let pairs = if m * n < CELLS_WITH_THE_GIL {
            fuzzytransport::assign_small(costs, (m, n), maximize, |paired| read(py, paired))
        } else {
            let attached = |paired: Paired| Python::attach(|py| read(py, paired));
            py.detach(|| fuzzytransport::assign_small(costs, (m, n), maximize, attached))
        };
        Ok(pairs.transpose()?.map(|pairs| pairs.into_bound(py)))
    }

    /// In all else it is the function, so that `help`, `inspect` and `isinstance` see no difference.
    #[getter(__class__)]
    fn class<'py>(&self, py: Python<'py>) -> Bound<'py, PyType> {
        self.function.bind(py).get_type()
    }

    /// On a class, it makes a method as the function would.
    fn __get__<'py>(
        this: Bound<'py, Self>,
        instance: Option<Bound<'py, PyAny>>,
        _owner: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        match instance {
            Some(instance) => {
                this.get().function.bind(this.py()).call_method1("__get__", (instance,))
            }
            None => Ok(this.into_any()),
        }
    }

    fn __getattr__<'py>(&self, name: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyAny>> {
        self.function.bind(name.py()).getattr(name)
    }

    /// Pickles by name, as the function would.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.function.bind(py).getattr("__qualname__")
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        self.function.bind(py).repr()
    }
}

impl Shortcut {
    /// An instance of the class with its first fields, made as `object.__new__` would make it.
    fn answer(
        &self,
        py: Python,
        paired: Paired,
        (m, n): (usize, usize),
        maximize: bool,
    ) -> PyResult<Py<PyAny>> {
        let fields = PyDict::new(py);
        let rows = if m <= n { range(py, m)? } else { indices(py, n, paired.pairs().map(|x| x.0)) };
        fields.set_item(intern!(py, "rows"), rows)?;
        let columns = indices(py, m.min(n), paired.pairs().map(|x| x.1));
        fields.set_item(intern!(py, "columns"), columns)?;
        fields.set_item(intern!(py, "objective"), paired.objective())?;
        let snapshot = Snapshot { costs: paired.into_costs(), maximize };
        fields.set_item(intern!(py, "_snapshot"), snapshot)?;
        // SAFETY: both calls get live objects and check the rest themselves, and the first returns a
        // new reference or null. The class is a plain Python one, which needs no more than zeroed memory.
        unsafe {
            let blank = ffi::PyType_GenericAlloc(self.kind.bind(py).as_type_ptr(), 0);
            let pairs = Bound::from_owned_ptr_or_err(py, blank)?;
            match ffi::PyObject_GenericSetDict(blank, fields.as_ptr(), std::ptr::null_mut()) {
                0 => Ok(pairs.unbind()),
                _ => Err(PyErr::fetch(py)),
            }
        }
    }
}

/// An array of floats, but not of a subclass, which may hide a mask.
fn bare<'a, 'py>(item: &'a Bound<'py, PyAny>) -> Option<&'a Floats<'py>> {
    item.is_exact_instance_of::<PyUntypedArray>().then(|| item.cast().ok()).flatten()
}

/// The core's `Assignments`, as a dictionary.
#[derive(IntoPyObject)]
pub struct Assignments<'py> {
    objectives: Flat<'py>,
    width: usize,
    pairs: Flat<'py, i32>,
}

/// The matrices of an array that has `leading` axes before theirs, unless it is not clean.
fn add_matrices<'a>(
    array: &'a Floats,
    leading: usize,
    matrices: &mut Vec<Matrix<'a>>,
) -> Option<()> {
    let (counts, shape) = array.shape().split_at_checked(leading)?;
    let (m, n, width) = match *shape {
        [m, n] => (m, n, 1),
        [m, n, width @ 2..=4] => (m, n, width),
        _ => return None,
    };
    let (data, size, count) = (slice(array).ok()?, m * n * width, counts.iter().product());
    for k in 0..count {
        let costs = Values::new(&data[k * size..][..size], width).ok()?;
        matrices.push(Matrix { shape: (m, n), costs });
    }
    Some(())
}

/// `costs` is a list of matrices, or an array of them along its first axis. None unless they are
/// plain arrays of floats in C order.
#[pyfunction]
pub fn assign_many<'py>(
    costs: &Bound<'py, PyAny>,
    maximize: bool,
    ranking: Ranking,
    limits: Option<Limits>,
) -> PyResult<Option<Assignments<'py>>> {
    let (py, count, is_list) = (costs.py(), costs.len()?, costs.is_instance_of::<PyList>());
    let items = if is_list {
        collected(count, costs.cast::<PyList>()?.iter())?
    } else {
        vec![costs.clone()]
    };
    let mut matrices = collected(count, [].into_iter())?;
    for item in &items {
        if bare(item).and_then(|x| add_matrices(x, usize::from(!is_list), &mut matrices)).is_none()
        {
            return Ok(None);
        }
    }
    let found = run(py, limits, |control| {
        fuzzytransport::assign_many(&matrices, maximize, ranking.0, control)
    })?;
    Ok(Some(Assignments {
        objectives: PyArray1::from_vec(py, found.objectives),
        width: found.width,
        pairs: PyArray1::from_vec(py, found.pairs.into_flattened()),
    }))
}
