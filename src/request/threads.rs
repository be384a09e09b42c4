//! Threads of their own, for callers that have no pool.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::engine::STACK_BYTES;

/// Often enough for a progress bar, and for an interrupt to feel prompt.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `work` on each of `count` threads. The caller's thread does nothing but `watch`, at
/// intervals until they end; but if no thread can be started, it does the work itself.
///
/// No thread outlives the call, so a process may fork afterwards.
pub(crate) fn on_threads(count: usize, work: impl Fn() + Sync, mut watch: impl FnMut()) {
    thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last thread ends.
        let (alive, ended) = mpsc::channel::<()>();
        let work = &work;
        let start = |alive| {
            let job = move || {
                work();
                drop(alive);
            };
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, job)
        };
        if std::iter::repeat_n(alive, count).map_while(|alive| start(alive).ok()).count() == 0 {
            work();
        }
        watch();
        while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            watch();
        }
    });
}
