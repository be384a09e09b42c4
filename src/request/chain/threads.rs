//! A chain on threads of its own, for callers that have no pool.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::valuation::Chain;
use crate::engine::Context;
use crate::error::Error;
use crate::request::on_threads;

/// Values every contract of `chain`. The caller's thread does nothing but show `watch` how many are
/// done, and a break from that is [`Error::Cancelled`].
///
/// No thread outlives the call, so a process may fork afterwards.
pub(crate) fn value_on_threads(
    chain: &Chain,
    threads: NonZeroUsize,
    mut watch: impl FnMut(usize) -> ControlFlow<()>,
) -> Result<(), Error> {
    let (context, valued) = (Context::default(), AtomicUsize::new(0));
    let work = || {
        while let Ok(Some(count)) = chain.step(&context) {
            valued.fetch_add(count, Ordering::Relaxed);
        }
    };
    on_threads(threads.get().min(chain.len()), work, || {
        if context.cancel.check().is_ok() && watch(valued.load(Ordering::Relaxed)).is_break() {
            context.cancel.cancel();
        }
    });
    context.cancel.check()
}
