//! Threads for callers that have no pool: the library, and Python.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::{Plan, Row, Staged, Task};
use crate::engine::{Context, Cost, STACK_BYTES};
use crate::error::Error;
use crate::lock::lock;

/// The caller watches often enough for a progress bar, and for an interrupt to feel prompt.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// Threads that are started for each piece of work. None outlives it, so a process may fork afterwards.
pub(crate) struct ScopedThreads<'a> {
    pub(crate) count: NonZeroUsize,
    /// The caller's thread checks this context's cancellation at intervals, and so notices an interrupt.
    pub(crate) context: Context,
    /// The caller's thread calls this at the same intervals, and a break cancels the work.
    pub(crate) watch: Option<&'a mut dyn FnMut() -> ControlFlow<()>>,
}

impl ScopedThreads<'_> {
    /// Answers every row of `plan`, and gives `receive` each answer with its place, in any order.
    ///
    /// A row that panics gets an error of its own. The only error of the whole is a cancellation.
    pub(crate) fn run<R: Row>(
        &mut self,
        plan: Plan<R>,
        receive: impl FnMut(usize, Result<R::Answer, Error>) + Send,
    ) -> Result<(), Error> {
        let receive = Mutex::new(receive);
        let finish = |mut task: Task<R>, context: &Context| {
            let (mut answered, mut can_go_on) = (Vec::new(), true);
            while can_go_on && !task.is_done() {
                can_go_on = guarded(|| solve_surfaces(&task, context)).is_ok();
                if can_go_on {
                    // The row that panics is lost, and the others go on.
                    _ = guarded(|| task.advance(Cost::Slow, &mut answered, context));
                }
                context.cancel.check()?;
                let mut receive = lock(&receive);
                answered.drain(..).for_each(|row| receive(row.place, row.answer));
            }
            task.places().into_iter().for_each(|lost| lock(&receive)(lost, Err(bug())));
            Ok(())
        };
        self.for_each(plan.into_tasks(self.count.get()).into_iter(), finish)
    }

    /// Runs every stage of `work`, and tells `progress` of each number of rows that it has finished.
    pub(crate) fn run_stages(
        &mut self,
        work: &mut impl Staged,
        progress: impl Fn(usize) + Sync,
    ) -> Result<(), Error> {
        while let Some(plan) = work.next_plan() {
            self.run(plan, |place, answer| progress(work.receive(place, answer)))?;
        }
        Ok(())
    }

    /// Does `work` on each of `items`, in about their order. It may fail only by being cancelled.
    ///
    /// With no watch, a single item stays on the caller's thread: starting another costs more than a quote.
    pub(crate) fn for_each<T>(
        &mut self,
        items: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(T, &Context) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let Self { count, context, watch } = self;
        let (length, items, cancel) = (items.len(), Mutex::new(items), &context.cancel);
        let next = || cancel.check().ok().and_then(|()| lock(&items).next());
        let drain = || std::iter::from_fn(next).for_each(|item| _ = work(item, context));
        if length <= 1 && watch.is_none() {
            drain();
        } else {
            on_threads(count.get().min(length), drain, || {
                if cancel.check().is_ok() && watch.as_mut().is_some_and(|it| it().is_break()) {
                    cancel.cancel();
                }
            });
        }
        cancel.check()
    }
}

fn solve_surfaces<R: Row>(task: &Task<R>, context: &Context) -> Result<(), Error> {
    let Some((option, needs)) = task.lacking() else { return Ok(()) };
    let solve = |need| task.surfaces.solve_missing(&option.parameters, need, context);
    needs.into_iter().try_for_each(solve)
}

/// The result of `work` on one row. A panic becomes an error, so that it costs no other row.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(bug()))
}

fn bug() -> Error {
    Error::invalid("row", "met an internal error, which is a bug")
}

/// Runs `work` on each of `count` threads. The caller's thread does nothing but `watch`, at
/// intervals until they end; but if no thread can be started, it does the work itself.
fn on_threads(count: usize, work: impl Fn() + Sync, mut watch: impl FnMut()) {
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::Solver;
    use crate::pricing::SurfaceSet;

    /// A row whose answer is a hundred over its divisor.
    struct Quotient(usize);

    impl Row for Quotient {
        type Answer = usize;

        fn maturity(&self) -> f64 {
            1.0
        }

        async fn answer(self, _: Arc<SurfaceSet>, _: Solver) -> Result<usize, Error> {
            Ok(100 / self.0)
        }
    }

    #[test]
    fn row_that_panics_costs_no_other_row_of_its_task() {
        let divisors = (0..200).map(|place| Quotient(if place == 3 { 0 } else { 4 }));
        let count = NonZeroUsize::new(2).unwrap();
        let mut threads = ScopedThreads { count, context: Context::default(), watch: None };
        let mut answers = vec![None; 200];
        threads.run(divisors.enumerate().collect(), |at, it| answers[at] = Some(it)).unwrap();
        assert!(answers.remove(3).unwrap().unwrap_err().to_string().contains("internal error"));
        assert_eq!(answers, vec![Some(Ok(25)); 199]);
    }
}
