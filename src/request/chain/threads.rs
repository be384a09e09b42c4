//! A chain on threads of its own, for callers that have no pool.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::valuation::Chain;
use crate::engine::{Context, STACK_BYTES};
use crate::error::Error;

/// Often enough for a progress bar, and for an interrupt to feel prompt.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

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
    thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last thread ends.
        let (alive, ended) = mpsc::channel::<()>();
        let start = |alive| {
            let job = move || {
                work();
                drop(alive);
            };
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, job)
        };
        let wanted = std::iter::repeat_n(alive, threads.get().min(chain.len()));
        if wanted.map_while(|alive| start(alive).ok()).count() == 0 {
            work();
        }
        loop {
            if watch(valued.load(Ordering::Relaxed)).is_break() {
                break context.cancel.cancel();
            }
            if ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Disconnected) {
                break;
            }
        }
    });
    context.cancel.check()
}
