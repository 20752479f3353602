//! The cells of a table, which stay on this side so that none needs a Python object.

use std::collections::HashMap;
use std::sync::Arc;

use fuzzytransport_text::{self as text, Notation, Separator, SplitError, Value};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::error::Failure;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Ids<'py> = PyReadonlyArray1<'py, usize>;

#[pyclass(frozen, module = "fuzzytransport._core")]
pub struct Cells {
    cells: Arc<text::Cells>,
    reads_spans: bool,
}

impl From<text::Cells> for Cells {
    fn from(cells: text::Cells) -> Self {
        Self { cells: Arc::new(cells), reads_spans: false }
    }
}

/// 0 for an empty cell, 1 to 4 for so many numbers, 5 for a closed route and 6 for text.
fn kind(value: Value) -> u8 {
    match value {
        Value::Empty => 0,
        Value::Numbers(count, _) => count,
        Value::Closed => 5,
        Value::Text => 6,
    }
}

#[pymethods]
impl Cells {
    /// The cells of a text, their ids row after row, and the lengths of the rows.
    #[staticmethod]
    fn split<'py>(
        py: Python<'py>,
        text: &str,
        separator: &str,
        most_cells: usize,
    ) -> PyResult<(Self, Array<'py, usize>, Array<'py, usize>)> {
        let separator = match separator.as_bytes() {
            [b' '] => Separator::Spaces,
            &[byte] => Separator::Byte(byte),
            _ => Separator::Gaps,
        };
        match py.detach(|| text::split(text, separator, most_cells)) {
            Ok((cells, ids, lengths)) => {
                Ok((cells.into(), ids.into_pyarray(py), lengths.into_pyarray(py)))
            }
            Err(SplitError::OpenQuote(row)) => Err(Failure::new_err(("quote", row))),
            Err(SplitError::TooManyCells) => Err(Failure::new_err(("cells",))),
        }
    }

    /// Cells with these texts, and their ids. The first `labels` of them are never values.
    #[staticmethod]
    #[pyo3(signature = (texts, is_stored_number, labels = 0))]
    fn of(
        py: Python<'_>,
        texts: Vec<PyBackedStr>,
        is_stored_number: Vec<bool>,
        labels: usize,
    ) -> (Self, Array<'_, usize>) {
        let mut cells = text::Cells::default();
        let flags = is_stored_number.into_iter().chain(std::iter::repeat(false));
        let mut ids = Vec::with_capacity(texts.len());
        for (text, flag) in texts.iter().zip(flags) {
            ids.push(cells.push(text, flag));
            if ids.len() <= labels {
                cells.mark_as_labels();
            }
        }
        (cells.into(), ids.into_pyarray(py))
    }

    /// The same cells, with such as `49-70` read as a value and not as text.
    fn with_spans(&self) -> Self {
        Self { cells: Arc::clone(&self.cells), reads_spans: true }
    }

    fn has_spans(&self) -> bool {
        self.cells.has_spans()
    }

    fn texts(&self, ids: Ids<'_>) -> Vec<&str> {
        ids.as_array().iter().map(|&id| self.cells.text(id)).collect()
    }

    /// The kind of each cell, in whichever notation reads it.
    fn kinds<'py>(&self, ids: Ids<'py>) -> Array<'py, u8> {
        ids.as_array()
            .map(|&id| kind(self.cells.any_value(id, self.reads_spans)))
            .into_pyarray(ids.py())
    }

    /// The number of each cell's text among the distinct texts, and where each first stands.
    fn distinct<'py>(&self, ids: Ids<'py>) -> (Array<'py, usize>, Array<'py, usize>) {
        // The keys are copies, which lie close together as the cells of a long file do not.
        let mut known: HashMap<Box<str>, usize> = HashMap::new();
        let (mut firsts, mut codes) = (Vec::new(), Vec::with_capacity(ids.as_array().len()));
        for (k, &id) in ids.as_array().iter().enumerate() {
            let text = self.cells.text(id);
            codes.push(known.get(text).copied().unwrap_or_else(|| {
                known.insert(text.into(), firsts.len());
                firsts.push(k);
                firsts.len() - 1
            }));
        }
        (codes.into_pyarray(ids.py()), firsts.into_pyarray(ids.py()))
    }

    /// Whether the decimal mark, and whether the meaning of spaces, can matter to any cell.
    fn depends_on(&self, ids: Ids<'_>) -> (bool, bool) {
        let (mut has_marks, mut has_spaces) = (false, false);
        for text in ids.as_array().iter().map(|&id| self.cells.text(id)) {
            has_marks = has_marks || text.bytes().any(|byte| matches!(byte, b'.' | b','));
            has_spaces = has_spaces || Value::depends_on_spaces(text);
        }
        (has_marks, has_spaces)
    }

    /// The position of the first cell whose currency sign is not that of the cells before it.
    fn other_currency(&self, ids: Ids<'_>) -> Option<usize> {
        let ids = ids.as_array();
        let mut signs =
            ids.iter().enumerate().filter_map(|(k, &id)| Some((k, self.cells.currency(id)?)));
        let (_, first) = signs.next()?;
        signs.find(|&(_, sign)| sign != first).map(|(k, _)| k)
    }

    /// A row for each cell, up to the first that is text in this notation: one number if all are
    /// crisp, and else four corners. They are NaN for an empty cell and infinite for a closed route.
    fn values<'py>(
        &self,
        ids: Ids<'py>,
        has_decimal_comma: bool,
        has_spaced_thousands: bool,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let notation = Notation { has_decimal_comma, has_spaced_thousands };
        let count = ids.as_array().len();
        let (mut numbers, mut width) = (Vec::with_capacity(count), 1);
        for &id in ids.as_array() {
            let corners = match self.cells.value(id, notation, self.reads_spans) {
                Value::Numbers(_, corners) => corners,
                Value::Closed => [f64::INFINITY; 4],
                Value::Empty => [f64::NAN; 4],
                Value::Text => break,
            };
            if width == 1 && corners.iter().any(|x| x.to_bits() != corners[0].to_bits()) {
                let crisp = std::mem::replace(&mut numbers, Vec::with_capacity(4 * count));
                numbers.extend(crisp.into_iter().flat_map(|x| [x; 4]));
                width = 4;
            }
            if width == 1 { numbers.push(corners[0]) } else { numbers.extend(corners) }
        }
        let shape = [numbers.len() / width, width];
        numbers.into_pyarray(ids.py()).reshape(shape)
    }
}
