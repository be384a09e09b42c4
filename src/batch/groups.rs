//! Gathers the requests of a round that share their solves, and answers them.

use std::collections::HashMap;
use std::sync::Arc;

use tokio::sync::Mutex;

use super::{Outcome, runs};
use crate::engine::Route;
use crate::pricing::SurfaceSet;
use crate::request::{Answer, Notice, Request};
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
    /// Those that the point engine takes.
    points: Placed,
    latest: usize,
    pub(super) count: usize,
}

/// Some requests that are answered together.
pub(super) struct GroupJob {
    kind: JobKind,
    requests: Placed,
}

#[derive(Clone)]
enum JobKind {
    /// They are of one group.
    Quotes(Arc<SharedSurfaces>),
    /// One search for a volatility, which solves its own surfaces.
    Search,
    /// A run for the point engine.
    Points,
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
        self.count += 1;
        if request.route().ends_at_point() {
            return self.points.push((place, request));
        }
        let new = self.groups.len();
        if key.is_none() || self.groups.get(self.latest).is_none_or(|group| group.0 != key) {
            self.latest = key.map_or(new, |key| *self.index_of.entry(key).or_insert(new));
        }
        if self.latest == new {
            self.groups.push((key, Vec::new()));
        }
        self.groups[self.latest].1.push((place, request));
    }

    /// That the point engine would be far quicker, if nearly each of a round's `rows` is a group.
    pub(super) fn advice(&self, rows: usize) -> Option<Notice> {
        /// Fewer take a few seconds at worst.
        const LEAST_GROUPS: usize = 10;
        let could_be_point = |(_, requests): &&(_, Placed)| {
            let parameters = &requests[0].1.surface.parameters;
            Route::point_engine_applies(&parameters.market) && parameters.contract.maturity > 0.0
        };
        let groups = self.groups.iter().filter(could_be_point).count();
        (groups >= LEAST_GROUPS && 4 * groups >= 3 * rows).then(|| {
            Notice::new(
                "nearly every row needs a surface of its own; engine=point would be far quicker, \
                 though it gives no boundary or critical_rate",
            )
        })
    }

    /// A group's jobs follow one another, so its surfaces are let go as soon as it is done.
    pub(super) fn into_jobs(self, threads: usize) -> Vec<GroupJob> {
        let jobs = |kind: JobKind, requests, length| {
            cut(requests, length)
                .into_iter()
                .map(move |requests| GroupJob { kind: kind.clone(), requests })
        };
        let grouped = self.groups.into_iter().flat_map(|(key, requests)| {
            jobs(
                key.map_or(JobKind::Search, |_| JobKind::Quotes(Arc::default())),
                requests,
                JOB_ROWS,
            )
        });
        let length = runs::length(self.points.len(), threads);
        grouped.chain(jobs(JobKind::Points, self.points, length)).collect()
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
        let mut requests: Vec<_> = self.requests.into_iter().map(|(_, request)| request).collect();
        let shared = match self.kind {
            JobKind::Quotes(shared) => shared,
            JobKind::Search => return Ok(vec![service.answer(requests.remove(0), ticket).await]),
            JobKind::Points => return runs::answer(service, ticket, requests).await,
        };
        let needs: Vec<_> = requests.iter().filter_map(Request::need).collect();
        let parameters = &requests[0].surface.parameters;
        let solving = shared.solving.lock().await;
        service.solve_missing(&shared.surfaces, parameters, needs, ticket).await?;
        drop(solving);
        let quote = move |request: &_| Ok(Answer::quoted(request, &shared.surfaces)?);
        service
            .pool
            .run(Lane::Quick, ticket, move |_| Ok(requests.iter().map(quote).collect()))
            .await
    }
}

pub(super) fn in_jobs<T>(items: Vec<T>) -> Vec<Vec<T>> {
    cut(items, JOB_ROWS)
}

fn cut<T>(items: Vec<T>, length: usize) -> Vec<Vec<T>> {
    let (count, mut items) = (items.len().div_ceil(length), items.into_iter());
    (0..count).map(|_| items.by_ref().take(length).collect()).collect()
}
