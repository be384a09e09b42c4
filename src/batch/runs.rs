//! Answers the requests that the point engine takes. They share nothing, so they need no grouping.

use std::time::{Duration, Instant};

use super::Outcome;
use crate::engine::{Attempt, Context, Cost};
use crate::request::Request;
use crate::service::{self, Failure, Lane, Service, Ticket};

/// How long a job keeps its quick thread. Handing a thread over takes about a hundredth of this.
const TURN: Duration = Duration::from_millis(5);
/// A few turns' worth, at the usual fraction of a millisecond a row.
const MOST_RUN_ROWS: usize = 64;
/// Rows differ much in cost, so each thread should get several runs, or one would be left to finish alone.
const LEAST_RUNS_A_THREAD: usize = 8;

/// How many of `rows` go in one run, on this many `threads`.
pub(super) fn length(rows: usize, threads: usize) -> usize {
    (rows / (LEAST_RUNS_A_THREAD * threads)).clamp(1, MOST_RUN_ROWS)
}

/// The outcomes of one run, in order. Dropping the future ends the work.
pub(super) async fn answer(
    service: &Service,
    ticket: Option<&Ticket>,
    requests: Vec<Request>,
) -> Result<Vec<Outcome>, Failure> {
    let (mut outcomes, mut waiting) = (Vec::with_capacity(requests.len()), requests.into_iter());
    while waiting.len() > 0 {
        let metrics = service.metrics.clone();
        let turn = move |context: &Context| {
            let start = Instant::now();
            while start.elapsed() < TURN
                && let Some(request) = waiting.next()
            {
                context.cancel.check()?;
                // The limit is on surfaces, and these requests make none.
                let attempt = service::at_point(&metrics, &request, Cost::Slow, context);
                outcomes.push(attempt.map(Attempt::expect_solved).map_err(Failure::from));
            }
            Ok((outcomes, waiting))
        };
        (outcomes, waiting) = service.pool.run(Lane::Quick, ticket, turn).await?;
    }
    Ok(outcomes)
}
