//! Gathers the requests of a round that share their solves, and answers them.

use std::collections::HashMap;
use std::sync::Arc;

use tokio::sync::Mutex;

use super::Outcome;
use crate::pricing::SurfaceSet;
use crate::request::{Answer, Request};
use crate::service::{CacheKey, Failure, Lane, Service, Ticket};

/// The most rows of one job, which then takes milliseconds.
const JOB_ROWS: usize = 1 << 10;

/// Requests, each with its place in the round.
type Placed = Vec<(usize, Request)>;

/// Requests by the problem that they share, in order of first appearance.
#[derive(Default)]
pub(super) struct Groups {
    index_of: HashMap<CacheKey, usize>,
    groups: Vec<(Option<CacheKey>, Placed)>,
    latest: usize,
    pub(super) count: usize,
}

/// Some requests of one group, or a single one that reads no surface.
pub(super) struct GroupJob {
    shared: Option<Arc<SharedSurfaces>>,
    requests: Placed,
}

/// They stay here even if the cache drops them.
#[derive(Default)]
struct SharedSurfaces {
    surfaces: SurfaceSet,
    /// Held by the job that solves, so that the group's other jobs do not solve the same.
    solving: Mutex<()>,
}

impl Groups {
    pub(super) fn add(&mut self, key: Option<CacheKey>, place: usize, request: Request) {
        let new = self.groups.len();
        if key.is_none() || self.groups.get(self.latest).is_none_or(|group| group.0 != key) {
            self.latest = key.map_or(new, |key| *self.index_of.entry(key).or_insert(new));
        }
        if self.latest == new {
            self.groups.push((key, Vec::new()));
        }
        self.groups[self.latest].1.push((place, request));
        self.count += 1;
    }

    /// A group's jobs follow one another, so its surfaces are let go as soon as it is done.
    pub(super) fn into_jobs(self) -> Vec<GroupJob> {
        let jobs = self.groups.into_iter().flat_map(|(key, requests)| {
            let shared = key.map(|_| Arc::default());
            let job = move |requests| GroupJob { shared: shared.clone(), requests };
            in_jobs(requests).into_iter().map(job)
        });
        jobs.collect()
    }
}

impl GroupJob {
    /// The outcome of each request, with its place.
    pub(super) async fn answer(self, service: &Service, ticket: &Ticket) -> Vec<(usize, Outcome)> {
        let places: Vec<_> = self.requests.iter().map(|&(place, _)| place).collect();
        let outcomes = self.outcomes(service, Some(ticket)).await;
        let outcomes = outcomes.unwrap_or_else(|failure| vec![Err(failure); places.len()]);
        places.into_iter().zip(outcomes).collect()
    }

    async fn outcomes(
        self,
        service: &Service,
        ticket: Option<&Ticket>,
    ) -> Result<Vec<Outcome>, Failure> {
        let Self { shared, requests } = self;
        let Some(shared) = shared else {
            let mut outcomes = Vec::new();
            for (_, request) in requests {
                outcomes.push(service.answer(request, ticket).await);
            }
            return Ok(outcomes);
        };
        let needs: Vec<_> = requests.iter().filter_map(|(_, request)| request.need()).collect();
        let parameters = &requests[0].1.surface.parameters;
        let solving = shared.solving.lock().await;
        service.solve_missing(&shared.surfaces, parameters, needs, ticket).await?;
        drop(solving);
        let quote = move |(_, request): &_| Ok(Answer::quoted(request, &shared.surfaces)?);
        service
            .pool
            .run(Lane::Quick, ticket, move |_| Ok(requests.iter().map(quote).collect()))
            .await
    }
}

pub(super) fn in_jobs<T>(items: Vec<T>) -> Vec<Vec<T>> {
    let (count, mut items) = (items.len().div_ceil(JOB_ROWS), items.into_iter());
    (0..count).map(|_| items.by_ref().take(JOB_ROWS).collect()).collect()
}
