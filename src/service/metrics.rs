//! What the service counts, for Prometheus.

use std::time::Duration;

use prometheus_client::encoding::{EncodeLabelSet, prometheus_text, text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::{Metric, Registry};

use super::Pool;
use super::log::DROPPED_LINES;
use super::pool::Load;
use crate::choice::Choice;
use crate::model::Engine;
use crate::valuation::chain::ChainStatus;

/// The histograms' buckets reach from a cached quote to the longest solve.
const SECONDS: [f64; 14] =
    [1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 5e-3, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 60.0];

const SOLVE_OUTCOMES: [&str; 5] = ["ok", "fell_back", "refused", "cancelled", "panicked"];

type Label = [(&'static str, &'static str); 1];
type Timings<L> = Family<L, Histogram, fn() -> Histogram>;

#[derive(Debug, Clone, PartialEq, Eq, Hash, EncodeLabelSet)]
struct RequestLabels {
    route: &'static str,
    method: &'static str,
    status: u16,
}

/// The two formats of metrics. They name a counter differently, so neither can pass for the other.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Exposition {
    OpenMetrics,
    PrometheusText,
}

impl Exposition {
    pub(crate) fn content_type(self) -> &'static str {
        match self {
            Self::OpenMetrics => "application/openmetrics-text; version=1.0.0; charset=utf-8",
            Self::PrometheusText => prometheus_text::CONTENT_TYPE,
        }
    }
}

/// Every label takes one of a few fixed values, so no client can make the set of series grow.
#[derive(Debug)]
pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<RequestLabels, Counter>,
    request_seconds: Timings<Label>,
    solves: Family<[(&'static str, &'static str); 2], Counter>,
    solve_seconds: Timings<Label>,
    contracts: Family<Label, Counter>,
    queue_depth: Family<Label, Gauge>,
    jobs_running: Family<Label, Gauge>,
    pub(super) cache_hits: Counter,
    pub(super) cache_misses: Counter,
    pub(super) cache_evictions: Counter,
    pub(super) cache_bytes: Gauge,
    pub(super) cache_entries: Gauge,
    pub(super) uncached_bytes: Gauge,
    pub(super) reserved_bytes: Gauge,
    pub(crate) connections: Gauge,
    pub(crate) connections_refused: Counter,
}

impl Metrics {
    pub(super) fn new() -> Self {
        let mut registry = Registry::with_prefix("stopline");
        let all = &mut registry;
        all.register("log_lines_dropped", "Lines lost to a slow reader", DROPPED_LINES.clone());
        let metrics = Self {
            requests: add(all, "requests", "Answers by route, method and status"),
            request_seconds: timings(all, "request_duration_seconds", "Time to answer, by route"),
            solves: add(all, "solves", "Solves of a surface or a point, by engine and outcome"),
            solve_seconds: timings(all, "solve_duration_seconds", "Time on a thread, by engine"),
            contracts: add(all, "chain_contracts", "Contracts of valued chains, by status"),
            queue_depth: add(all, "queue_depth", "Jobs waiting for a thread, by lane"),
            jobs_running: add(all, "jobs_running", "Jobs on a thread, by lane"),
            cache_hits: add(all, "cache_hits", "Surfaces found in the cache"),
            cache_misses: add(all, "cache_misses", "Surfaces not found in the cache"),
            cache_evictions: add(all, "cache_evictions", "Surfaces dropped to make room"),
            cache_bytes: add(all, "cache_bytes", "Memory that cached surfaces hold"),
            cache_entries: add(all, "cache_entries", "Surfaces in the cache"),
            uncached_bytes: add(
                all,
                "uncached_surface_bytes",
                "Memory of surfaces that only requests hold",
            ),
            reserved_bytes: add(all, "request_memory_bytes", "Memory that large requests hold"),
            connections: add(all, "connections", "Open connections"),
            connections_refused: add(all, "connections_refused", "Connections past the limit"),
            registry,
        };
        for engine in [Engine::Integral, Engine::Pde, Engine::Point].map(Engine::name) {
            drop(metrics.solve_seconds.get_or_create(&[("engine", engine)]));
            for outcome in SOLVE_OUTCOMES {
                drop(metrics.solves.get_or_create(&[("engine", engine), ("outcome", outcome)]));
            }
        }
        ChainStatus::ALL.iter().for_each(|&status| metrics.count_contracts(status, 0));
        metrics
    }

    /// Starts the series of such requests, at 0.
    pub(crate) fn expect_request(&self, route: &'static str, method: &'static str, status: u16) {
        drop(self.requests.get_or_create(&RequestLabels { route, method, status }));
        drop(self.request_seconds.get_or_create(&[("route", route)]));
    }

    pub(crate) fn count_request(
        &self,
        route: &'static str,
        method: &'static str,
        status: u16,
        elapsed: Duration,
    ) {
        self.requests.get_or_create(&RequestLabels { route, method, status }).inc();
        self.request_seconds.get_or_create(&[("route", route)]).observe(elapsed.as_secs_f64());
    }

    pub(super) fn count_solve(&self, engine: &'static str, outcome: &'static str, took: Duration) {
        self.solves.get_or_create(&[("engine", engine), ("outcome", outcome)]).inc();
        self.solve_seconds.get_or_create(&[("engine", engine)]).observe(took.as_secs_f64());
    }

    pub(crate) fn count_contracts(&self, status: ChainStatus, count: usize) {
        self.contracts.get_or_create(&[("status", status.name())]).inc_by(count as u64);
    }

    pub(super) fn set_load(&self, pool: Pool, load: Load) {
        // Dashboards know this label by its released name.
        let label = [("lane", pool.name())];
        self.queue_depth.get_or_create(&label).set(load.waiting as i64);
        self.jobs_running.get_or_create(&label).set(load.running as i64);
    }

    pub(super) fn encode(&self, exposition: Exposition) -> String {
        let encode = match exposition {
            Exposition::OpenMetrics => text::encode,
            Exposition::PrometheusText => prometheus_text::encode,
        };
        let mut encoded = String::new();
        encode(&mut encoded, &self.registry).expect("a string takes every write");
        encoded
    }
}

fn add<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
    let metric = M::default();
    registry.register(name, help, metric.clone());
    metric
}

fn timings(registry: &mut Registry, name: &str, help: &str) -> Timings<Label> {
    let family = Timings::new_with_constructor(|| Histogram::new(SECONDS));
    registry.register(name, help, family.clone());
    family
}
