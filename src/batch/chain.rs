//! A chain on the pool.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::JoinSet;

use crate::engine::Context;
use crate::error::Error;
use crate::request::chain::Chain;
use crate::service::log::RequestId;
use crate::service::{Failure, Lane, Service, Ticket};

/// How long a job keeps its thread. Handing a thread over takes about a thousandth of this.
const TURN: Duration = Duration::from_millis(25);

/// Values every contract of `chain`, and tells `progress` of each number that it has done.
///
/// The lane is the slow one, since a contract may need a surface. Dropping the future ends the work.
pub(crate) async fn value(
    service: &Arc<Service>,
    ticket: &Ticket,
    chain: &Arc<Chain>,
    progress: impl Fn(usize),
) -> Result<(), Failure> {
    let start = |turns: &mut JoinSet<_>| {
        let (service, ticket, chain) = (service.clone(), ticket.clone(), chain.clone());
        let job = move |context: &_| turn(&chain, context);
        let run = async move { service.pool.run(Lane::Slow, Some(&ticket), job).await };
        turns.spawn(RequestId::current().around(run));
    };
    let mut turns = JoinSet::new();
    (0..service.pool.threads().min(chain.len())).for_each(|_| start(&mut turns));
    while let Some(outcome) = turns.join_next().await {
        let Turn { valued, is_last } = outcome.map_err(|_| Failure::Internal)??;
        if !is_last {
            start(&mut turns);
        }
        progress(valued);
    }
    chain.counts().for_each(|(status, count)| service.metrics.count_contracts(status, count));
    Ok(())
}

/// What one job did.
struct Turn {
    valued: usize,
    /// Whether it found no step left.
    is_last: bool,
}

fn turn(chain: &Chain, context: &Context) -> Result<Turn, Error> {
    let (start, mut valued) = (Instant::now(), 0);
    while let Some(count) = chain.step(context)? {
        valued += count;
        if start.elapsed() >= TURN {
            return Ok(Turn { valued, is_last: false });
        }
    }
    Ok(Turn { valued, is_last: true })
}
