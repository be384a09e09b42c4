//! The means that a solve is given.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::ThreadPool;

use super::Allowance;
use crate::error::Error;
use crate::math::instruction_set::InstructionSet;

/// The usual stack of a program's main thread, so that the engines run on any thread as they do there.
/// Unoptimised, one quote takes more than the usual 2 MB.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// A request to stop work that nobody waits for. Clones share it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cancel {
    is_cancelled: Arc<AtomicBool>,
    is_interrupted: Option<fn() -> bool>,
}

impl Cancel {
    /// A token whose every check also asks `is_interrupted`, for work on a caller's own thread.
    pub(crate) fn asking(is_interrupted: fn() -> bool) -> Self {
        Self { is_interrupted: Some(is_interrupted), ..Self::default() }
    }

    pub(crate) fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Long loops call this every few milliseconds.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_interrupted.is_some_and(|ask| ask()) {
            self.cancel();
        }
        if self.is_cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// How a solve runs. Nothing here changes an answer beyond rounding.
#[derive(Debug, Clone)]
pub(crate) struct Context {
    pub(crate) instruction_set: InstructionSet,
    pub(crate) cancel: Cancel,
    pub(crate) memory: Allowance,
    /// The threads for parallel iterators. Without any, they run on the caller's own rayon pool.
    pub(crate) parallel: Option<Arc<ThreadPool>>,
}

impl Context {
    /// Runs `work`, a parallel iterator of milliseconds. A thread that waits inside one takes up
    /// any other, so a long one would hold up its neighbours.
    pub(crate) fn in_parallel<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.parallel {
            Some(threads) => threads.install(work),
            None => work(),
        }
    }
}

impl Default for Context {
    fn default() -> Self {
        Self {
            instruction_set: InstructionSet::best(),
            cancel: Cancel::default(),
            memory: Allowance::default(),
            parallel: None,
        }
    }
}
