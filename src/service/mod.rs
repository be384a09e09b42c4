//! Settings, the cache, the pools and metrics: all that a server shares between requests.
//!
//! The service runs the tasks of `valuation` on its pools, and gives them their surfaces from its cache.
//! The commands use it too, with no server around it.

mod answer;
pub(crate) mod book;
mod bumped;
mod cache;
mod failure;
pub(crate) mod log;
mod memory;
mod metrics;
mod pool;
mod settings;
mod simulate;
mod solve;
mod tasks;

use std::sync::{Arc, Mutex};

use tokio::sync::watch;

use crate::lock::lock;
use crate::request::Validator;
use crate::valuation::Identified;

pub(crate) use answer::Provenance;
use cache::SurfaceCache;
pub(crate) use failure::Failure;
pub(crate) use memory::Room;
pub(crate) use metrics::{Exposition, Metrics};
pub(crate) use pool::{Pool, Pools, Ticket};
pub(crate) use settings::{Settings, UnnamedSurface};

/// The steps of a shutdown, in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Serving,
    /// Load balancers are asked to send no more, but what they send is served.
    Draining,
    /// Requests under way finish, and no other starts.
    Closing,
    /// Requests that are still under way are cut short.
    OutOfTime,
}

/// The state of one running service.
#[derive(Debug)]
pub(crate) struct Service {
    pub(crate) settings: Settings,
    pub(crate) metrics: Arc<Metrics>,
    pub(crate) pools: Arc<Pools>,
    cache: Arc<SurfaceCache>,
    memory: memory::Budget,
    latest: Mutex<Option<Arc<Identified>>>,
    phase: watch::Sender<Phase>,
}

impl Service {
    /// Starts the pools' threads.
    pub(crate) fn new(settings: Settings) -> std::io::Result<Self> {
        let metrics = Arc::new(Metrics::new());
        let pools = Arc::new(Pools::new(&settings)?);
        let cache = SurfaceCache::new(settings.cache_bytes, pools.clone(), metrics.clone());
        Ok(Self {
            memory: memory::Budget::new(settings.request_memory_bytes),
            settings,
            metrics,
            pools,
            cache: Arc::new(cache),
            latest: Mutex::default(),
            phase: watch::Sender::new(Phase::Serving),
        })
    }

    /// The surface that `validator` names, or else the latest. `None` is a fault in `validator`.
    pub(crate) fn named_or_latest(
        &self,
        validator: &mut Validator<'_>,
    ) -> Result<Option<Arc<Identified>>, Failure> {
        if validator.names_a_surface() {
            return Ok(validator.surface().map(Arc::new));
        }
        let policy = self.settings.unnamed_surface;
        match lock(&self.latest).clone().filter(|_| policy == UnnamedSurface::Latest) {
            // A misspelt `surface_id` is better told as such.
            None if !validator.has_faults() => Err(Failure::Unnamed(policy)),
            latest => Ok(latest),
        }
    }

    pub(crate) fn set_latest(&self, surface: Arc<Identified>) {
        *lock(&self.latest) = Some(surface);
    }

    /// A share of the memory for large bodies and answers, or [`Failure::Overloaded`] at once.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<Room, Failure> {
        let mut room = Room::default();
        self.enlarge(&mut room, bytes).map(|()| room)
    }

    /// Makes a request's share at least `bytes`. One past the whole budget is refused for good.
    pub(crate) fn enlarge(&self, room: &mut Room, bytes: usize) -> Result<(), Failure> {
        self.memory.enlarge(room, bytes)
    }

    pub(crate) fn is_ready(&self) -> bool {
        *self.phase.borrow() == Phase::Serving
    }

    pub(crate) fn enter(&self, phase: Phase) {
        self.phase.send_replace(phase);
    }

    /// Ends when the service is at or past `phase`.
    pub(crate) async fn reached(&self, phase: Phase) {
        let _ = self.phase.subscribe().wait_for(|&now| now >= phase).await;
    }

    /// Every metric, as OpenMetrics text.
    pub(crate) fn metrics_text(&self, exposition: Exposition) -> String {
        self.cache.measure();
        self.metrics.reserved_bytes.set(self.memory.reserved() as i64);
        self.metrics.uncached_bytes.set(self.pools.uncached.bytes() as i64);
        for pool in Pool::ALL {
            self.metrics.set_load(pool, self.pools.load(pool));
        }
        self.metrics.encode(exposition)
    }
}
