//! Lets many rows advance in step on one thread.
//!
//! A row is a future. It reads as if it were alone: it asks its [`Solver`] for a grid, or for the
//! thread to solve a surface on, and waits. [`Rounds`] polls the rows, packs the grids that they ask
//! for into vectors, and hands back the values. No runtime is involved, and nothing here blocks.

use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{self, Poll, Waker};
use std::time::Instant;

use futures_channel::oneshot;
use futures_util::stream::{FuturesUnordered, StreamExt};

use super::point::{GridQueue, VectorSolve};
use super::{Attempt, Context, Cost};
use crate::error::Error;
use crate::lock::lock;

/// What a row asks for its solves. Clones share one [`Rounds`].
#[derive(Clone, Default)]
pub(crate) struct Solver {
    pub(crate) grids: GridQueue,
    borrowers: Arc<Mutex<Vec<Borrower>>>,
    /// The number of rows that came before this one.
    rank: usize,
}

/// A row that waits for the thread. The first row always goes first, so that one at a time holds surfaces.
struct Borrower {
    rank: usize,
    /// The least that its work costs.
    cost: Cost,
    /// Tells it that it has the thread: how much its work may cost, and the means for it.
    loan: oneshot::Sender<(Cost, Context)>,
}

impl Solver {
    /// Runs one row alone on the calling thread.
    pub(crate) fn alone<T: Send, F: Future<Output = Result<T, Error>> + Send>(
        context: &Context,
        row: impl FnOnce(Self) -> F,
    ) -> Result<T, Error> {
        let (mut rounds, mut answer) = (Rounds::default(), None);
        rounds.add(row);
        rounds.advance(Cost::Slow, None, context, &mut |own| answer = Some(own))?;
        answer.expect("with no limits, the rounds end only when the row has")
    }

    /// Does `work` that cannot be interrupted, such as the solve of a surface, in a turn that may cost
    /// at `least` so much. If it declines that turn's limit, it is given a slow one.
    pub(crate) async fn in_one_piece<T>(
        &self,
        mut least: Cost,
        mut work: impl FnMut(Cost, &Context) -> Result<Attempt<T>, Error>,
    ) -> Result<T, Error> {
        loop {
            let (loan, lent) = oneshot::channel();
            lock(&self.borrowers).push(Borrower { rank: self.rank, cost: least, loan });
            let (limit, context) = lent.await.map_err(|_| Error::Cancelled)?;
            match work(limit, &context)? {
                Attempt::Declined(_) if limit < Cost::Slow => least = Cost::Slow,
                attempt => return Ok(attempt.expect_solved()),
            }
        }
    }
}

/// Rows that are being valued together, each of which ends in a `T`.
pub(crate) struct Rounds<'a, T> {
    solver: Solver,
    rows: FuturesUnordered<Pin<Box<dyn Future<Output = T> + Send + 'a>>>,
    /// The vector whose solve the last turn left unfinished.
    vector: Option<VectorSolve>,
}

impl<T> Default for Rounds<'_, T> {
    fn default() -> Self {
        Self { solver: Solver::default(), rows: FuturesUnordered::new(), vector: None }
    }
}

impl<'a, T> Rounds<'a, T> {
    pub(crate) fn add<F: Future<Output = T> + Send + 'a>(&mut self, row: impl FnOnce(Solver) -> F) {
        self.rows.push(Box::pin(row(self.solver.clone())));
        self.solver.rank += 1;
    }

    /// Whether every row has ended. One that panics ends with no answer.
    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The least that the next turn must be allowed to cost, to get anywhere.
    pub(crate) fn cost(&self) -> Cost {
        let has_grids = self.vector.is_some() || !self.solver.grids.is_empty();
        let borrowers = lock(&self.solver.borrowers);
        let first = borrowers.iter().min_by_key(|borrower| borrower.rank).filter(|_| !has_grids);
        first.map_or(Cost::Quick, |first| first.cost)
    }

    /// Works until every row has ended, the time is past `until`, or all that is left costs more than
    /// `limit`. The only error is a cancellation.
    pub(crate) fn advance(
        &mut self,
        limit: Cost,
        until: Option<Instant>,
        context: &Context,
        receive: &mut dyn FnMut(T),
    ) -> Result<(), Error> {
        let mut waker = task::Context::from_waker(Waker::noop());
        loop {
            // Only the rows that have been answered since their last poll are polled.
            let polled = self.rows.poll_next_unpin(&mut waker).map(|row| row.map(&mut *receive));
            context.cancel.check()?;
            if self.rows.is_empty() || until.is_some_and(|until| Instant::now() >= until) {
                return Ok(());
            }
            match polled {
                Poll::Ready(_) => continue,
                Poll::Pending if self.cost() > limit => return Ok(()),
                Poll::Pending => {}
            }
            let grids = &self.solver.grids;
            match self.vector.take().or_else(|| grids.start_vector(context.instruction_set)) {
                Some(vector) => self.vector = vector.advance(),
                None if grids.start_round() => {}
                None => self.lend_thread(limit, context),
            }
        }
    }

    /// Lets the first row that waits for the thread do its work, when it is next polled.
    fn lend_thread(&self, limit: Cost, context: &Context) {
        let mut borrowers = lock(&self.solver.borrowers);
        if let Some(first) = (0..borrowers.len()).min_by_key(|&index| borrowers[index].rank) {
            _ = borrowers.swap_remove(first).loan.send((limit, context.clone()));
        }
    }
}
