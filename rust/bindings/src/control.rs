//! Running the core without the GIL, while still answering to Ctrl-C, a time limit and `progress`.

use std::cell::Cell;
use std::time::{Duration, Instant};

use fuzzytransport::{Control, Progress};
use pyo3::prelude::*;

use crate::error::raise;

#[derive(Default, FromPyObject)]
pub struct Limits {
    threads: Option<usize>,
    /// In seconds.
    time_limit: Option<f64>,
    /// A callable of `(done, total, elapsed)`.
    report: Option<Py<PyAny>>,
}

/// With fewer cells, letting other threads run would take longer than the work keeps them waiting.
pub const CELLS_WITH_THE_GIL: usize = 1 << 12;
/// How often the calling thread takes the GIL back.
const INTERVAL: Duration = Duration::from_millis(50);

pub fn run<T: Send>(
    py: Python,
    limits: Option<Limits>,
    work: impl FnOnce(&Control) -> fuzzytransport::Result<T> + Send,
) -> PyResult<T> {
    let Limits { threads, time_limit, report: callback } = limits.unwrap_or_default();
    let (result, interruption) = py.detach(|| {
        // A small solve ends before its first poll, and need not read the clock.
        let began = Cell::new((time_limit.is_some() || callback.is_some()).then(Instant::now));
        let elapsed = || {
            began.set(began.get().or_else(|| Some(Instant::now())));
            began.get().map_or(Duration::ZERO, |began| began.elapsed())
        };
        let due = Cell::new(if callback.is_some() { Duration::ZERO } else { INTERVAL });
        let (latest, interruption) =
            (Cell::new(Progress { done: 0, total: None }), Cell::new(None));
        let report = |Progress { done, total }| {
            let outcome = Python::attach(|py| {
                py.check_signals()?;
                callback.iter().try_for_each(|call| {
                    call.call1(py, (done, total, elapsed().as_secs_f64())).map(drop)
                })
            });
            due.set(elapsed() + INTERVAL);
            outcome.map_err(|error| interruption.set(Some(error))).is_ok()
        };
        let hook = |progress: Progress| {
            // The phases of a solve count their pivots apart.
            latest.set(Progress { done: progress.done.max(latest.get().done), ..progress });
            let now = elapsed();
            (now < due.get() || report(latest.get()))
                && time_limit.is_none_or(|limit| now.as_secs_f64() < limit)
        };
        let result = work(&threads.map_or_else(Control::default, Control::new).with_hook(&hook));
        if result.is_ok() && callback.is_some() {
            let Progress { done, total } = latest.get();
            report(Progress { done: total.unwrap_or(done), total });
        }
        (result, interruption.take())
    });
    interruption.map_or_else(|| result.map_err(raise), Err)
}
