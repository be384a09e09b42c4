//! Runs the stages of a route on the pools, each in the one that suits its cost, and counts them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::log::{self, RequestId};
use super::{Failure, Metrics, Pools, Ticket};
use crate::choice::Choice;
use crate::engine::{Attempt, Context, Cost, Problem, Reason, Route, Stage, Surface};
use crate::error::Error;

/// A surface as the cache keeps it. A clone stays valid if the cache drops it.
#[derive(Debug, Clone)]
pub(super) struct SolvedEntry {
    pub(super) surface: Arc<dyn Surface>,
    /// What every attempt at it took, whenever they ran.
    pub(super) solve_time: Duration,
}

/// The first attempt runs at `place`, and any other under `ticket` or else a place of its own. A stage
/// that is too costly for the quick pool starts again in the slow one.
pub(super) async fn on_pool(
    pools: &Pools,
    metrics: &Arc<Metrics>,
    problem: Problem,
    place: Ticket,
    ticket: Option<Ticket>,
) -> Result<SolvedEntry, Failure> {
    let (route, problem, mut place) = (Route::to_surface(&problem), Arc::new(problem), Some(place));
    let mut solve_time = Duration::ZERO;
    for &stage in route.stages() {
        for limit in [Cost::Quick, Cost::Slow].into_iter().filter(|&limit| limit >= stage.cost()) {
            let (problem, metrics) = (problem.clone(), metrics.clone());
            let job = move |context: &Context| {
                let mut report = StageReport::start(&metrics, stage);
                let attempt = stage.attempt(limit, &problem, context);
                report.outcome = outcome(&attempt);
                Ok((attempt?, report.start.elapsed()))
            };
            let place = place.take().or_else(|| ticket.clone());
            let (attempt, elapsed) = pools.run(limit.into(), place.as_ref(), job).await?;
            solve_time += elapsed;
            match attempt {
                Attempt::Solved(surface) => {
                    return Ok(SolvedEntry { surface: surface.into(), solve_time });
                }
                Attempt::Declined(Reason::TooCostly) => {}
                Attempt::Declined(_) => break,
            }
        }
    }
    Err(Failure::Internal)
}

/// How the metrics name what came of an attempt.
fn outcome<T>(attempt: &Result<Attempt<T>, Error>) -> &'static str {
    match attempt {
        Ok(Attempt::Solved(_)) => "ok",
        Ok(Attempt::Declined(Reason::TooCostly)) => "deferred",
        Ok(Attempt::Declined(_)) => "fell_back",
        Err(Error::Cancelled) => "cancelled",
        Err(_) => "refused",
    }
}

/// Counts and logs one stage when dropped, so that a panic is counted too.
struct StageReport<'a> {
    metrics: &'a Metrics,
    stage: Stage,
    start: Instant,
    outcome: &'static str,
}

impl<'a> StageReport<'a> {
    fn start(metrics: &'a Metrics, stage: Stage) -> Self {
        Self { metrics, stage, start: Instant::now(), outcome: "panicked" }
    }
}

impl Drop for StageReport<'_> {
    fn drop(&mut self) {
        let (engine, outcome) = (self.stage.engine().name(), self.outcome);
        let elapsed = self.start.elapsed();
        self.metrics.count_solve(engine, outcome, elapsed);
        let (request_id, ms) = (RequestId::current(), log::milliseconds(elapsed));
        tracing::info!(%request_id, engine, outcome, ms, "solve");
    }
}
