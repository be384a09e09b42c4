//! Solved surfaces: from the cache, from a solve already under way, or from a new one.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use moka::policy::EvictionPolicy;
use moka::sync::Cache;
use tokio::sync::watch;

use super::log::RequestId;
use super::solve::{self, SolvedEntry};
use super::{Failure, Metrics, Pools, Ticket};
use crate::engine::{Problem, Route};
use crate::lock::lock;
use crate::valuation::SurfaceKey;

/// How long a solve outlives its last caller, so that a prompt retry finds it still running.
const PATIENCE: Duration = Duration::from_millis(500);

/// The cache's own bookkeeping for one entry, rounded up.
const ENTRY_OVERHEAD_BYTES: usize = 512;

/// A solve under way. Each caller holds a receiver, which makes the count of those still waiting.
type Flight = watch::Sender<Option<Landing>>;
/// How a flight ends.
type Landing = Result<SolvedEntry, Failure>;

#[derive(Debug)]
pub(super) struct SurfaceCache {
    cache: Cache<SurfaceKey, SolvedEntry>,
    flights: Mutex<HashMap<SurfaceKey, Flight>>,
    pools: Arc<Pools>,
    metrics: Arc<Metrics>,
}

impl SurfaceCache {
    pub(super) fn new(budget_bytes: u64, pools: Arc<Pools>, metrics: Arc<Metrics>) -> Self {
        let (evictions, holders) = (metrics.cache_evictions.clone(), pools.clone());
        let cache = Cache::builder()
            .max_capacity(budget_bytes)
            .weigher(|_, solved: &SolvedEntry| {
                u32::try_from(solved.surface.bytes() + ENTRY_OVERHEAD_BYTES).unwrap_or(u32::MAX)
            })
            // The default policy may turn a new entry away, and then each of its quotes is a solve.
            .eviction_policy(EvictionPolicy::lru())
            .eviction_listener(move |_, SolvedEntry { surface, .. }, cause| {
                let bytes = surface.bytes();
                holders.uncached.count(Arc::downgrade(&(surface as Arc<_>)), bytes);
                evictions.inc_by(cause.was_evicted().into());
            })
            .build();
        Self { cache, flights: Mutex::default(), pools, metrics }
    }

    /// The surface of `problem`, whose `key` was not in the cache. Callers that ask for it at the
    /// same time share one solve, which runs under `ticket` or else asks for a place of its own.
    pub(super) async fn solve(
        self: &Arc<Self>,
        key: SurfaceKey,
        problem: Problem,
        ticket: Option<&Ticket>,
    ) -> Result<SolvedEntry, Failure> {
        self.metrics.cache_misses.inc();
        loop {
            let mut flight = self.join(key, &problem, ticket)?;
            let outcome = flight.wait_for(Option::is_some).await.ok().and_then(|seen| seen.clone());
            match outcome.ok_or(Failure::Internal)? {
                // Another caller's solve was refused the slow pool, which a ticket never is.
                Err(Failure::Overloaded) if ticket.is_some() => {}
                outcome => return outcome,
            }
        }
    }

    /// The surface of `key`, if it needs no solve.
    pub(super) fn cached(&self, key: &SurfaceKey) -> Option<SolvedEntry> {
        let solved = self.cache.get(key)?;
        self.metrics.cache_hits.inc();
        Some(solved)
    }

    /// Joins the solve of `problem`, and starts it if nobody has.
    fn join(
        self: &Arc<Self>,
        key: SurfaceKey,
        problem: &Problem,
        ticket: Option<&Ticket>,
    ) -> Result<watch::Receiver<Option<Landing>>, Failure> {
        let mut flights = lock(&self.flights);
        if let Some(flight) = flights.get(&key) {
            return Ok(flight.subscribe());
        }
        // A solve may have ended since the caller looked.
        if let Some(solved) = self.cache.get(&key) {
            return Ok(watch::channel(Some(Ok(solved))).1);
        }
        // Refusing here, before there is a flight, keeps a refusal cheap.
        let pool = Route::to_surface(problem).least_cost().into();
        let place = ticket.cloned().map_or_else(|| self.pools.admit(pool), Ok)?;
        let (flight, receiver) = watch::channel(None);
        flights.insert(key, flight.clone());
        // The solve is detached from the request, so that the first caller's leaving does not end it.
        let (this, problem, ticket) = (self.clone(), problem.clone(), ticket.cloned());
        tokio::spawn(RequestId::current().around(async move {
            let outcome = tokio::select! {
                outcome = solve::on_pool(&this.pools, &this.metrics, problem, place, ticket) => outcome,
                () = this.abandoned(key, &flight) => return,
            };
            if let Ok(solved) = &outcome {
                this.cache.insert(key, solved.clone());
                this.cache.run_pending_tasks();
            }
            lock(&this.flights).remove(&key);
            flight.send_replace(Some(outcome));
        }));
        Ok(receiver)
    }

    /// Ends when nobody has waited for `flight` for a while, having closed it to newcomers.
    async fn abandoned(&self, key: SurfaceKey, flight: &Flight) {
        loop {
            flight.closed().await;
            tokio::time::sleep(PATIENCE).await;
            let mut flights = lock(&self.flights);
            if flight.is_closed() {
                flights.remove(&key);
                return;
            }
        }
    }

    /// Brings the cache's gauges up to date.
    pub(super) fn measure(&self) {
        self.cache.run_pending_tasks();
        self.metrics.cache_bytes.set(self.cache.weighted_size() as i64);
        self.metrics.cache_entries.set(self.cache.entry_count() as i64);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Coverage;
    use crate::model::{Accuracy, Parameters};
    use crate::service::{Pool, Service, Settings};
    use crate::valuation::Identified;

    #[tokio::test]
    async fn a_ticket_outlives_the_refusal_of_a_solve_that_it_joined() {
        let settings = Settings::with(&[("solver_threads", "1"), ("slow_queue", "0")]);
        let Service { pools, cache, .. } = Service::new(settings).unwrap();
        let ticket = pools.admit(Pool::Slow).unwrap();
        // The integral engine passes this on, and the PDE engine then says that it would overflow.
        let contract = Parameters::builder().strike(1.0).maturity(50.0).volatility(0.4);
        let rates = contract.mean_reversion(0.0).long_run_rate(0.05).rate_volatility(0.1);
        let parameters = rates.correlation(0.5).accuracy(Accuracy::Fast).build().unwrap();
        let problem = Problem::new(&parameters, Coverage::Core);
        let key = Identified::new(parameters).key;

        let (first, joiner) = tokio::join!(
            biased;
            cache.solve(key, problem.clone(), None),
            cache.solve(key, problem, Some(&ticket)),
        );
        assert_eq!(first.unwrap_err(), Failure::Overloaded);
        assert!(matches!(joiner, Err(Failure::Pricing(_))), "{joiner:?}");
    }
}
