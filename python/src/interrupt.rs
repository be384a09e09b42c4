//! Work without the GIL that still stops at Ctrl-C.
//!
//! Python runs a signal's handler on the main thread alone, and only when that thread asks. So the
//! calling thread asks at intervals, whether it waits for other threads or does the work itself.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// Prompt to a person, and long beside the 5 ms that taking the GIL from a busy thread can cost.
const INTERVAL: Duration = Duration::from_millis(100);

thread_local! {
    /// When to ask next. `None` on a thread that Python did not call from.
    static DUE: Cell<Option<Instant>> = const { Cell::new(None) };
    /// What a handler raised.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Runs `work` without the GIL. It fails with what a signal's handler raised, or if `work` panics.
pub(crate) fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    // A handler may itself call this module.
    let outer = DUE.replace(Some(Instant::now() + INTERVAL));
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(work)).ok());
    DUE.set(outer);
    match RAISED.take() {
        Some(raised) => Err(raised),
        None => outcome.ok_or_else(|| PyRuntimeError::new_err("an internal error, which is a bug")),
    }
}

/// Whether a signal's handler has raised since [`detached`] began on this thread.
pub(crate) fn is_interrupted() -> bool {
    let Some(due) = DUE.get() else { return false };
    if RAISED.with_borrow(Option::is_none) && Instant::now() >= due {
        RAISED.set(Python::try_attach(|py| py.check_signals().err()).flatten());
        DUE.set(Some(Instant::now() + INTERVAL));
    }
    RAISED.with_borrow(Option::is_some)
}
