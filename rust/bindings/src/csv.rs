//! Rows of cells to lines of CSV.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyString};

/// The lines in UTF-8. `spelled` gives the text of any cell but None, a finite float and plain text.
#[pyfunction]
pub fn csv_lines<'py>(
    rows: Vec<Bound<'py, PyAny>>,
    delimiter: char,
    spelled: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (mut out, between) = (Vec::new(), delimiter.to_string());
    for row in rows {
        let (start, mut count) = (out.len(), 0);
        for cell in row.try_iter()? {
            if count > 0 {
                out.extend(between.bytes());
            }
            add_cell(&cell?, delimiter, spelled, &mut out)?;
            count += 1;
        }
        // A lone empty cell would pass for a blank line.
        out.extend(if count == 1 && out.len() == start { &b"\"\"\n"[..] } else { b"\n" });
    }
    PyBytes::new_with(spelled.py(), out.len(), |bytes| {
        bytes.copy_from_slice(&out);
        Ok(())
    })
}

fn add_cell(
    cell: &Bound<PyAny>,
    delimiter: char,
    spelled: &Bound<PyAny>,
    out: &mut Vec<u8>,
) -> PyResult<()> {
    if let Some(text) = cell.cast_exact::<PyString>().ok().and_then(|x| x.to_str().ok())
        && is_plain(text)
    {
        add_text(text, delimiter, out);
    } else if !cell.is_none()
        && cell.cast::<PyFloat>().ok().and_then(|x| add_number(x.value(), delimiter, out)).is_none()
    {
        add_text(spelled.call1((cell,))?.cast::<PyString>()?.to_str()?, delimiter, out);
    }
    Ok(())
}

/// Whether a text is surely no formula, and holds nothing that acts on a terminal.
fn is_plain(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '[')
        && text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

fn add_text(text: &str, delimiter: char, out: &mut Vec<u8>) {
    if text.contains([delimiter, '"', '\n']) {
        out.push(b'"');
        out.extend(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend(text.as_bytes());
    }
}

/// Python's digits, without `.0`. Fails for a number that is not finite.
fn add_number(number: f64, delimiter: char, out: &mut Vec<u8>) -> Option<()> {
    let start = out.len();
    fuzzytransport_lines::float(number, out)?;
    match out[start..] {
        [.., b'.', b'0'] => out.truncate(out.len() - 2),
        // Unless commas part the cells, 1.125 could be taken for 1125.
        [.., b'.', _, _, _] if delimiter != ',' && (1.0..1000.0).contains(&number.abs()) => {
            out.push(b'0');
        }
        _ => {}
    }
    Some(())
}
