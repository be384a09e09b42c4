//! The threads that do all heavy work, and the rules for getting onto them.
//!
//! There are two lanes, each with its own threads and queue, so a job of milliseconds never waits
//! for one of seconds. A job waits for its turn on the async side, where leaving costs nothing, and
//! reaches rayon only when a thread is free.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

use super::log::RequestId;
use super::{Failure, Settings};
use crate::engine::{Cancel, Context, Cost};
use crate::error::Error;

/// What a program's main thread usually has, so that the engines run here as they do there.
const STACK_BYTES: usize = 8 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lane {
    /// For jobs of a few milliseconds.
    Quick,
    Slow,
}

impl Lane {
    pub(crate) const ALL: [Self; 2] = [Self::Quick, Self::Slow];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Slow => "slow",
        }
    }
}

impl From<Cost> for Lane {
    fn from(cost: Cost) -> Self {
        match cost {
            Cost::Quick => Self::Quick,
            Cost::Slow => Self::Slow,
        }
    }
}

/// A place in a lane's queue. A request that holds one is not refused again, however many jobs it
/// runs; it should run at most [`Pool::threads`] at a time, so that others get their turns between.
#[derive(Debug, Clone)]
pub(crate) struct Ticket {
    _place: Arc<OwnedSemaphorePermit>,
}

/// The jobs in one lane.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Load {
    pub(crate) waiting: usize,
    pub(crate) running: usize,
}

#[derive(Debug)]
pub(crate) struct Pool {
    lanes: [Workers; 2],
}

#[derive(Debug)]
struct Workers {
    threads: ThreadPool,
    /// One for each thread, and one for each place in the queue.
    places: Arc<Semaphore>,
    /// One for each thread. The semaphore is fair, so jobs start in the order that they came.
    turns: Arc<Semaphore>,
    waiting: AtomicUsize,
}

impl Pool {
    pub(super) fn new(settings: &Settings) -> Result<Self, ThreadPoolBuildError> {
        let workers = |lane: Lane, queue: usize| {
            let count = settings.solver_threads;
            let threads = ThreadPoolBuilder::new()
                .num_threads(count)
                .thread_name(move |index| format!("{}-{index}", lane.name()))
                .stack_size(STACK_BYTES)
                .start_handler(move |_| lower_priority(lane))
                .build()?;
            Ok(Workers {
                threads,
                places: Arc::new(Semaphore::new(count + queue)),
                turns: Arc::new(Semaphore::new(count)),
                waiting: AtomicUsize::new(0),
            })
        };
        let quick = workers(Lane::Quick, settings.quick_queue)?;
        Ok(Self { lanes: [quick, workers(Lane::Slow, settings.slow_queue)?] })
    }

    /// The threads in each lane.
    pub(crate) fn threads(&self) -> usize {
        self.lanes[0].threads.current_num_threads()
    }

    /// A place in `lane`, or [`Failure::Overloaded`] at once.
    pub(crate) fn admit(&self, lane: Lane) -> Result<Ticket, Failure> {
        let place = self.lanes[lane as usize].places.clone().try_acquire_owned();
        place.map(|place| Ticket { _place: Arc::new(place) }).map_err(|_| Failure::Overloaded)
    }

    /// Runs `job` on a thread of `lane`, under `ticket` or else a place of its own.
    ///
    /// Dropping the future, as a deadline or a closed connection does, takes the job out of the
    /// queue, or cancels its [`Context`] if it has started. A panic is [`Failure::Internal`].
    /// Parallel iterators inside `job` spread over the lane's threads.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        lane: Lane,
        ticket: Option<&Ticket>,
        job: impl FnOnce(&Context) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Failure> {
        let ticket = ticket.cloned().map_or_else(|| self.admit(lane), Ok)?;
        let workers = &self.lanes[lane as usize];
        let turn = {
            let _waiting = Waiting::new(&workers.waiting);
            workers.turns.clone().acquire_owned().await.map_err(|_| Failure::Internal)?
        };
        let context = Context::default();
        let _cancel = CancelOnDrop(context.cancel.clone());
        let (sender, receiver) = oneshot::channel();
        let request = RequestId::current();
        workers.threads.spawn(move || {
            // A panic that reached rayon would abort the process.
            let outcome = catch_unwind(AssertUnwindSafe(|| request.within(|| job(&context))));
            drop((turn, ticket));
            let _ = sender.send(outcome);
        });
        match receiver.await {
            Ok(Ok(outcome)) => Ok(outcome?),
            _ => Err(Failure::Internal),
        }
    }

    pub(super) fn load(&self, lane: Lane) -> Load {
        let workers = &self.lanes[lane as usize];
        Load {
            waiting: workers.waiting.load(Ordering::Relaxed),
            running: self.threads() - workers.turns.available_permits(),
        }
    }
}

/// On busy cores, cached prices should go first, then quick jobs, then slow ones. Only Linux keeps
/// a priority for each thread.
fn lower_priority(lane: Lane) {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(if lane == Lane::Quick { 3 } else { 6 });
    let _ = lane;
}

struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Counts one waiting job for as long as it lives.
struct Waiting<'a>(&'a AtomicUsize);

impl<'a> Waiting<'a> {
    fn new(count: &'a AtomicUsize) -> Self {
        count.fetch_add(1, Ordering::Relaxed);
        Self(count)
    }
}

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests;
