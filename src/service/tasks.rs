//! Lends the pools' threads to a plan.
//!
//! A request has no more jobs out than a pool has threads, and each job is one short turn of a task.
//! So other requests get their turns between, and dropping a future here ends all of its work.

use std::collections::VecDeque;

use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::sync::Mutex;

use super::failure::of_pricing;
use super::{Failure, Pool, Service, Ticket};
use crate::choice::Choice;
use crate::engine::Context;
use crate::model::Engine;
use crate::valuation::chain::Chain;
use crate::valuation::{Plan, Row, Staged, Task};

/// What became of some rows, each with its place.
type Outcomes<R> = Vec<(usize, Result<<R as Row>::Answer, Failure>)>;

impl Service {
    /// Answers every row of `plan`, and gives `receive` each outcome with its place, in any order.
    /// A failure of the service befalls the rows of one task; `receive` may make it the whole plan's.
    pub(crate) async fn run<R: Row>(
        &self,
        plan: Plan<R>,
        ticket: Option<&Ticket>,
        mut receive: impl FnMut(usize, Result<R::Answer, Failure>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut waiting = VecDeque::from(plan.into_tasks(self.pools.threads()));
        // The task that solves a group's surfaces holds its lock, so that the others do not solve the same.
        let solving = Vec::from_iter(waiting.iter().map(|_| Mutex::new(())));
        let mut running = FuturesUnordered::new();
        loop {
            while running.len() < self.pools.threads()
                && let Some(task) = waiting.pop_front()
            {
                running.push(self.turn(&solving[task.group], task, ticket));
            }
            let Some((rest, outcomes)) = running.next().await else { return Ok(()) };
            if let Some(rest) = rest {
                waiting.push_front(rest);
            }
            outcomes.into_iter().try_for_each(|(place, outcome)| receive(place, outcome))?;
        }
    }

    /// Runs every stage of `work`, and tells `progress` of each number of rows that it has finished.
    pub(crate) async fn run_stages(
        &self,
        work: &mut impl Staged,
        ticket: &Ticket,
        progress: impl Fn(usize),
    ) -> Result<(), Failure> {
        while let Some(plan) = work.next_plan() {
            let receive = |place, outcome| {
                progress(work.receive(place, of_pricing(outcome)?));
                Ok(())
            };
            self.run(plan, Some(ticket), receive).await?;
        }
        Ok(())
    }

    /// Values every contract of `chain`, and tells `progress` of each number that it has done.
    pub(crate) async fn value_chain(
        &self,
        chain: &mut Chain,
        ticket: &Ticket,
        progress: impl Fn(usize),
    ) -> Result<(), Failure> {
        progress(chain.settled());
        self.run_stages(chain, ticket, progress).await?;
        chain
            .census()
            .statuses()
            .for_each(|(status, count)| self.metrics.count_contracts(status, count));
        Ok(())
    }

    /// The result of each of `jobs`, in order. They take milliseconds each, in the quick pool.
    pub(super) async fn run_quick<T: Send + 'static>(
        &self,
        jobs: Vec<impl FnOnce() -> T + Send + 'static>,
        ticket: &Ticket,
    ) -> Result<Vec<T>, Failure> {
        let mut waiting = jobs.into_iter().enumerate();
        let (mut running, mut done) = (FuturesUnordered::new(), Vec::new());
        loop {
            for (index, job) in waiting.by_ref().take(self.pools.threads() - running.len()) {
                running
                    .push(self.pools.run(Pool::Quick, Some(ticket), move |_| Ok((index, job()))));
            }
            let Some(result) = running.next().await else { break };
            done.push(result?);
        }
        done.sort_by_key(|&(index, _)| index);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    /// One turn of `task`: what is left of it, and the rows that it answered.
    async fn turn<R: Row>(
        &self,
        solving: &Mutex<()>,
        mut task: Task<R>,
        ticket: Option<&Ticket>,
    ) -> (Option<Task<R>>, Outcomes<R>) {
        let places = task.places();
        let turn = async move {
            if let Some((option, needs)) = task.lacking() {
                let (surfaces, _solving) = (task.surfaces.clone(), solving.lock().await);
                self.solve_missing(&surfaces, &option, needs, ticket).await?;
            }
            let (cost, metrics) = (task.cost(), self.metrics.clone());
            let job = move |context: &Context| {
                let mut answered = Vec::new();
                task.advance(cost, &mut answered, context)?;
                // The point engine's solves are counted, but are too many to log.
                for row in answered.iter().filter(|row| row.took_a_lane) {
                    let outcome = if row.answer.is_ok() { "ok" } else { "refused" };
                    metrics.count_solve(Engine::Point.name(), outcome, row.elapsed);
                }
                Ok((task, answered))
            };
            self.pools.run(cost.into(), ticket, job).await
        };
        match turn.await {
            Ok((task, answered)) => {
                let outcomes =
                    answered.into_iter().map(|it| (it.place, it.answer.map_err(Into::into)));
                (Some(task).filter(|task| !task.is_done()), outcomes.collect())
            }
            Err(failure) => {
                (None, places.into_iter().map(|at| (at, Err(failure.clone()))).collect())
            }
        }
    }
}
