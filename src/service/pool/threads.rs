//! Each of a pool's threads runs one job from start to end.
//!
//! The threads are not rayon's. A rayon thread that waits inside a parallel iterator takes up any other
//! work of its pool, and the iterator would then wait for the whole of another request's solve.

use std::io;
use std::sync::{Arc, Mutex, mpsc};

use crate::engine::STACK_BYTES;
use crate::lock::lock;

type Work = Box<dyn FnOnce() + Send>;

/// The threads end once this is dropped.
#[derive(Debug)]
pub(super) struct Threads(mpsc::Sender<Work>);

impl Threads {
    pub(super) fn start(name: &str, count: usize, niceness: i32) -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel::<Work>();
        let receiver = Arc::new(Mutex::new(receiver));
        for index in 0..count {
            let receiver = receiver.clone();
            let thread = std::thread::Builder::new().name(format!("{name}-{index}"));
            thread.stack_size(STACK_BYTES).spawn(move || {
                lower_priority(niceness);
                std::iter::from_fn(|| lock(&receiver).recv().ok()).for_each(|work| work());
            })?;
        }
        Ok(Self(sender))
    }

    /// `work` must not panic, which would end its thread.
    pub(super) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        let _ = self.0.send(Box::new(work));
    }
}

/// Lowers the priority of the calling thread. Only Linux keeps a priority for each thread.
pub(super) fn lower_priority(niceness: i32) {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(niceness);
    let _ = niceness;
}
