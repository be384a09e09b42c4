//! This module has the threads that do all heavy work, and the rules for getting onto them.
//!
//! Each of the three [`Pool`]s has its own threads and queue, so a job of milliseconds
//! never waits for one of seconds, nor a simulation for a solve. A job waits for its turn on the
//! async side, where leaving costs nothing, and is handed over only when a thread is free.

mod threads;
mod uncached;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

use super::log::RequestId;
use super::{Failure, Settings};
use crate::engine::{Allowance, Cancel, Context, Cost, STACK_BYTES};
use crate::error::Error;
use threads::{Threads, lower_priority};
use uncached::Uncached;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pool {
    /// The pool for jobs of a few milliseconds.
    Quick,
    Slow,
    /// The pool for the paths of hedge simulations. No solve runs on it.
    Simulation,
}

impl Pool {
    pub(crate) const ALL: [Self; 3] = [Self::Quick, Self::Slow, Self::Simulation];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Slow => "slow",
            Self::Simulation => "simulation",
        }
    }

    /// The pool for reading or writing a file with this many `bytes` of memory.
    pub(crate) fn for_file(bytes: usize) -> Self {
        /// Up to this size it takes milliseconds.
        const MOST_QUICK_BYTES: usize = 6 << 20;
        if bytes <= MOST_QUICK_BYTES { Self::Quick } else { Self::Slow }
    }

    /// On busy cores, cached prices should go first, then quick jobs, then the others.
    fn niceness(self) -> i32 {
        if self == Self::Quick { 3 } else { 6 }
    }
}

impl From<Cost> for Pool {
    fn from(cost: Cost) -> Self {
        match cost {
            Cost::Quick => Self::Quick,
            Cost::Slow => Self::Slow,
        }
    }
}

/// A place in a pool's queue. A request that holds one is not refused again, however many jobs it
/// runs. It should run at most [`Pools::threads`] at a time, so that others get their turns between.
#[derive(Debug, Clone)]
pub(crate) struct Ticket {
    _place: Arc<OwnedSemaphorePermit>,
}

/// The numbers of jobs that wait and that run in one pool.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Load {
    pub(crate) waiting: usize,
    pub(crate) running: usize,
}

#[derive(Debug)]
pub(crate) struct Pools {
    workers: [Workers; 3],
    /// The number of threads in each pool.
    threads: usize,
    /// The threads of [`Context::in_parallel`]. No whole job runs on them.
    parallel: Arc<ThreadPool>,
    /// The limit on one job's solves, and on all that is `uncached`.
    solve_memory_bytes: usize,
    pub(super) uncached: Uncached,
}

#[derive(Debug)]
struct Workers {
    threads: Threads,
    /// A permit for each thread, and one for each place in the queue.
    places: Arc<Semaphore>,
    /// A permit for each thread. The semaphore is fair, so jobs start in the order that they came.
    turns: Arc<Semaphore>,
    waiting: AtomicUsize,
}

impl Pools {
    pub(super) fn new(settings: &Settings) -> io::Result<Self> {
        let threads = settings.solver_threads;
        let workers = |pool: Pool, queue: usize| {
            io::Result::Ok(Workers {
                threads: Threads::start(pool.name(), threads, pool.niceness())?,
                places: Arc::new(Semaphore::new(threads + queue)),
                turns: Arc::new(Semaphore::new(threads)),
                waiting: AtomicUsize::new(0),
            })
        };
        let parallel = ThreadPoolBuilder::new()
            .num_threads(threads)
            .thread_name(|index| format!("parallel-{index}"))
            .stack_size(STACK_BYTES)
            .start_handler(|_| lower_priority(Pool::Simulation.niceness()))
            .build();
        Ok(Self {
            workers: [
                workers(Pool::Quick, settings.quick_queue)?,
                workers(Pool::Slow, settings.slow_queue)?,
                workers(Pool::Simulation, settings.slow_queue)?,
            ],
            threads,
            parallel: Arc::new(parallel.map_err(io::Error::other)?),
            solve_memory_bytes: settings.solve_memory_bytes,
            uncached: Uncached::default(),
        })
    }

    /// The number of threads in each pool.
    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// Takes a place in `pool`, or fails at once with [`Failure::Overloaded`].
    pub(crate) fn admit(&self, pool: Pool) -> Result<Ticket, Failure> {
        let place = self.workers[pool as usize].places.clone().try_acquire_owned();
        place.map(|place| Ticket { _place: Arc::new(place) }).map_err(|_| Failure::Overloaded)
    }

    /// Runs `job` on a thread of `pool`, under `ticket` or else a place of its own.
    ///
    /// Dropping the future, as a deadline or a closed connection does, takes the job out of the
    /// queue, or cancels its [`Context`] if it has started. A panic is [`Failure::Internal`].
    /// Parallel iterators inside `job` belong in [`Context::in_parallel`].
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        pool: Pool,
        ticket: Option<&Ticket>,
        job: impl FnOnce(&Context) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Failure> {
        let ticket = ticket.cloned().map_or_else(|| self.admit(pool), Ok)?;
        let workers = &self.workers[pool as usize];
        let turn = {
            let _waiting = Waiting::new(&workers.waiting);
            workers.turns.clone().acquire_owned().await.map_err(|_| Failure::Internal)?
        };
        // Only the slow pool makes large surfaces, so pausing it bounds those that requests hold.
        if pool == Pool::Slow && self.uncached.bytes() > self.solve_memory_bytes {
            return Err(Failure::SurfacesHeld);
        }
        let context = Context {
            memory: Allowance::new(self.solve_memory_bytes),
            parallel: Some(self.parallel.clone()),
            ..Context::default()
        };
        let _cancel = CancelOnDrop(context.cancel.clone());
        let (sender, receiver) = oneshot::channel();
        let request = RequestId::current();
        workers.threads.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| request.within(|| job(&context))));
            drop((turn, ticket));
            let _ = sender.send(outcome);
        });
        match receiver.await {
            Ok(Ok(outcome)) => Ok(outcome?),
            _ => Err(Failure::Internal),
        }
    }

    pub(super) fn load(&self, pool: Pool) -> Load {
        let workers = &self.workers[pool as usize];
        Load {
            waiting: workers.waiting.load(Ordering::Relaxed),
            running: self.threads() - workers.turns.available_permits(),
        }
    }
}

struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// A guard that counts one waiting job for as long as it lives.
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
