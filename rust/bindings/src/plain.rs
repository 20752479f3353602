//! Plain arguments to clean arrays, for every verb.
//!
//! A small solve takes less time than Python needs to look at its arguments. Plain are numpy's own
//! arrays of numbers, and nested lists or tuples of Python's own. Anything else, faults included,
//! gives `None`, and the package takes the longer way, which words the errors.

use numpy::{PyArray1, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

use crate::arrays::{Flat, collected, flat};
use crate::problem::{Floats, slice};

/// Floats in C order, with `axes` axes and perhaps one of corners. Those that are so are not copied.
#[pyfunction]
#[pyo3(signature = (data, axes, /))]
pub fn floats<'py>(data: &Bound<'py, PyAny>, axes: usize) -> PyResult<Option<Floats<'py>>> {
    // A subclass may hide a mask.
    let found = match data.cast_exact::<PyUntypedArray>() {
        Ok(array) => from_array(array)?,
        Err(_) => from_lists(data, axes + 1)?,
    };
    Ok(found.filter(|x| !x.is_empty() && matches!(x.shape().get(axes..), Some([] | [2..=4]))))
}

/// The same for a supply or a demand, unless it has a narrow type, whose rounding must be known.
pub fn quantities<'py>(data: &Bound<'py, PyAny>) -> PyResult<Option<Floats<'py>>> {
    let is_narrow =
        |x: &Bound<PyUntypedArray>| x.dtype().kind() == b'f' && x.dtype().itemsize() < 8;
    Ok(floats(data, 1)?.filter(|x| x.is(data) || !data.cast().is_ok_and(is_narrow)))
}

fn from_array<'py>(array: &Bound<'py, PyUntypedArray>) -> PyResult<Option<Floats<'py>>> {
    if let Ok(clean) = array.cast()
        && array.is_c_contiguous()
        && array.is_aligned()
    {
        return Ok(Some(clean.clone()));
    }
    let (py, kind) = (array.py(), array.dtype());
    if !b"biuf".contains(&kind.kind()) || kind.itemsize() > size_of::<f64>() {
        return Ok(None);
    }
    let arguments = (numpy::dtype::<f64>(py), intern!(py, "C"));
    Ok(array.call_method1(intern!(py, "astype"), arguments)?.cast_into().ok())
}

fn from_lists<'py>(data: &Bound<'py, PyAny>, most_axes: usize) -> PyResult<Option<Floats<'py>>> {
    let (mut shape, mut first) = (Vec::new(), data.clone());
    while shape.len() < most_axes
        && (first.is_exact_instance_of::<PyList>() || first.is_exact_instance_of::<PyTuple>())
        && let count @ 1.. = first.len()?
    {
        shape.push(count);
        first = first.get_item(0)?;
    }
    let mut numbers = Vec::new();
    let count = shape.iter().fold(1, |count: usize, &x| count.saturating_mul(x));
    if shape.is_empty()
        || numbers.try_reserve_exact(count).is_err()
        || add_numbers(data, &shape, &mut numbers).is_none()
    {
        return Ok(None);
    }
    shaped(PyArray1::from_vec(data.py(), numbers), &shape).map(Some)
}

fn add_numbers(item: &Bound<PyAny>, shape: &[usize], numbers: &mut Vec<f64>) -> Option<()> {
    let Some((&count, inner)) = shape.split_first() else {
        numbers.push(match item.cast_exact::<PyFloat>() {
            Ok(number) => number.value(),
            Err(_) => item.cast_exact::<PyInt>().ok()?.extract::<i64>().ok()? as f64,
        });
        return Some(());
    };
    let add = |entry: Bound<PyAny>| add_numbers(&entry, inner, numbers);
    match item.cast_exact::<PyList>() {
        Ok(list) => (list.len() == count).then(|| list.iter().try_for_each(add))?,
        Err(_) => {
            let tuple = item.cast_exact::<PyTuple>().ok()?;
            (tuple.len() == count).then(|| tuple.iter().try_for_each(add))?
        }
    }
}

fn shaped<'py>(array: Flat<'py>, shape: &[usize]) -> PyResult<Floats<'py>> {
    if shape.len() == 1 { Ok(array.to_dyn().clone()) } else { array.reshape(shape) }
}

/// A copy of a flat array of signed indices, if all are below `count`.
fn indices(data: &Bound<PyAny>, count: isize) -> PyResult<Option<Vec<isize>>> {
    fn copied<T: numpy::Element + Copy + TryInto<isize>>(
        data: &Bound<PyAny>,
    ) -> Option<PyResult<Vec<isize>>> {
        data.cast_exact::<PyUntypedArray>().ok().filter(|x| x.ndim() == 1)?;
        let items = slice::<T>(data.cast().ok()?).ok()?;
        Some(collected(items.len(), items.iter().map(|&x| x.try_into().unwrap_or(-1))))
    }
    let found = copied::<i64>(data).or_else(|| copied::<i32>(data)).transpose()?;
    Ok(found.filter(|list| list.iter().all(|x| (0..count).contains(x))))
}

/// Copies of a list of routes, in the order of their ends.
#[derive(IntoPyObject)]
pub struct SortedRoutes<'py>(
    /// The rows, the columns and the costs.
    Flat<'py, isize>,
    Flat<'py, isize>,
    Floats<'py>,
    /// Where each route stood, if any has moved.
    Option<Flat<'py, isize>>,
    /// The first route that has the ends of the next.
    Option<usize>,
);

/// `None` unless the rows and the columns are plain indices within the shape, with a cost for each.
#[pyfunction]
#[pyo3(signature = (rows, columns, costs, shape, /))]
pub fn sorted_routes<'py>(
    rows: &Bound<'py, PyAny>,
    columns: &Bound<'py, PyAny>,
    costs: &Bound<'py, PyAny>,
    shape: (isize, isize),
) -> PyResult<Option<SortedRoutes<'py>>> {
    let (py, ends) = (rows.py(), (indices(rows, shape.0)?, indices(columns, shape.1)?));
    let ((Some(mut rows), Some(mut columns)), Some(costs)) = (ends, floats(costs, 1)?) else {
        return Ok(None);
    };
    let (count, numbers) = (rows.len(), slice(&costs)?);
    if columns.len() != count || costs.shape()[0] != count {
        return Ok(None);
    }
    let (mut sorted, mut order) = (collected(numbers.len(), [].into_iter())?, None);
    if rows.iter().zip(&columns).is_sorted() {
        sorted.extend(numbers);
    } else {
        let ends = rows.iter().zip(&columns).enumerate();
        let key = |row: isize, column| row.wrapping_mul(shape.1).wrapping_add(column);
        let mut keys = collected(count, ends.map(|(k, (&i, &j))| (key(i, j), k)))?;
        py.detach(|| keys.sort_unstable_by_key(|x| x.0));
        let (width, places) = (numbers.len() / count, || keys.iter().map(|x| x.1));
        places().for_each(|k| sorted.extend(&numbers[k * width..][..width]));
        rows = collected(count, places().map(|k| rows[k]))?;
        columns = collected(count, places().map(|k| columns[k]))?;
        order = Some(flat(py, count, places().map(|k| k as isize))?);
    }
    let repeated = (0..count - 1).find(|&k| (rows[k], columns[k]) == (rows[k + 1], columns[k + 1]));
    let [rows, columns] = [rows, columns].map(|x| PyArray1::from_vec(py, x));
    let costs = shaped(PyArray1::from_vec(py, sorted), costs.shape())?;
    Ok(Some(SortedRoutes(rows, columns, costs, order, repeated)))
}
