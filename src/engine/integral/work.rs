//! A count of a solve's work, so that the solve can give up at the same point on any machine.

use std::cell::Cell;

use crate::engine::Cancel;
use crate::error::Error;

/// Why a solve stopped short.
#[derive(Debug)]
pub(super) enum Halt {
    Failed(Error),
    /// The work passed its limit.
    TooCostly,
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Work is counted in batches of nodes at which the premium's integrand is evaluated, each about a
/// tenth of a microsecond.
pub(super) struct WorkMeter<'a> {
    done: Cell<usize>,
    limit: usize,
    cancel: &'a Cancel,
}

/// Laying out a batch of nodes takes about as long as evaluating it this many times.
const LAYOUT: usize = 3;
/// The work of a panel besides its nodes: its moments, its frame and its rule.
const PANEL: usize = 20;
/// The multiplications of dense linear algebra that take as long as one batch.
const MULTIPLICATIONS: usize = 1500;

impl<'a> WorkMeter<'a> {
    pub(super) fn new(limit: usize, cancel: &'a Cancel) -> Self {
        Self { done: Cell::new(0), limit, cancel }
    }

    pub(super) fn done(&self) -> usize {
        self.done.get()
    }

    /// The work of a new panel with this many batches of nodes.
    pub(super) fn of_panel(nodes: usize) -> usize {
        PANEL + (LAYOUT + 1) * nodes
    }

    pub(super) fn of_algebra(multiplications: usize) -> usize {
        multiplications / MULTIPLICATIONS
    }

    /// Counts `work`, and stops the solve if it is cancelled or past its limit.
    pub(super) fn add(&self, work: usize) -> Result<(), Halt> {
        /// A check can be a call into Python, so it waits for a millisecond's work.
        const BETWEEN_CHECKS: usize = 10_000;
        let before = self.done.replace(self.done() + work);
        if before / BETWEEN_CHECKS != self.done() / BETWEEN_CHECKS {
            self.cancel.check()?;
        }
        if self.done() > self.limit { Err(Halt::TooCostly) } else { Ok(()) }
    }
}
