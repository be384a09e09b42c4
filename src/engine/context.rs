//! The means that a solve is given.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::Error;
use crate::math::instruction_set::InstructionSet;

/// A request to stop work that nobody waits for. Clones share it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub(crate) fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Long loops call this every few milliseconds.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.0.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// How a solve runs. Nothing here changes an answer beyond rounding.
#[derive(Debug, Clone)]
pub(crate) struct Context {
    pub(crate) instruction_set: InstructionSet,
    pub(crate) cancel: Cancel,
}

impl Default for Context {
    fn default() -> Self {
        Self { instruction_set: InstructionSet::best(), cancel: Cancel::default() }
    }
}
