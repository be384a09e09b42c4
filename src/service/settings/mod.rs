//! This module reads and checks the service's settings. `config/default.toml` says what each one means.

mod sources;

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::Path;
use std::time::Duration;

use subtle::ConstantTimeEq;
use tracing::level_filters::LevelFilter;

pub(crate) use sources::BadSettings;
use sources::Sources;

const MEGABYTE: usize = 1 << 20;

/// The policy for a request that names no surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum UnnamedSurface {
    Latest,
    Refuse,
}

#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) bind: SocketAddr,
    pub(crate) unnamed_surface: UnnamedSurface,
    pub(crate) api_keys: ApiKeys,
    pub(crate) cors_origins: Vec<String>,
    pub(crate) log_level: LevelFilter,
    pub(crate) cache_bytes: u64,
    /// The number of threads in each pool, which is at least 1.
    pub(crate) solver_threads: usize,
    pub(crate) solve_memory_bytes: usize,
    pub(crate) quick_queue: usize,
    pub(crate) slow_queue: usize,
    pub(crate) max_connections: usize,
    pub(crate) max_body_bytes: usize,
    pub(crate) request_memory_bytes: usize,
    pub(crate) request_timeout: Duration,
    pub(crate) header_timeout: Duration,
    /// A connection's longest rest between requests, which is at least `header_timeout`.
    pub(crate) idle_timeout: Duration,
    pub(crate) body_timeout: Duration,
    pub(crate) drain: Duration,
    pub(crate) shutdown_timeout: Duration,
}

impl Settings {
    /// The defaults, overridden in turn by `file`, the `STOPLINE_*` variables and `bind`.
    pub(crate) fn load(file: Option<&Path>, bind: Option<&str>) -> Result<Self, BadSettings> {
        let mut sources = Sources::defaults();
        let named_file = std::env::var_os(sources::FILE_VARIABLE).filter(|path| !path.is_empty());
        if let Some(file) = file.or(named_file.as_deref().map(Path::new)) {
            sources.add_file(file);
        }
        sources.add_variables(std::env::vars_os());
        if let Some(bind) = bind {
            sources.add_text("bind", bind, "--bind");
        }
        Self::read(sources)
    }

    /// The defaults with these changes, whatever the environment holds.
    #[cfg(test)]
    pub(crate) fn with(changes: &[(&str, &str)]) -> Self {
        let mut sources = Sources::defaults();
        changes.iter().for_each(|(name, text)| sources.add_text(name, text, "a test"));
        Self::read(sources).unwrap()
    }

    fn read(mut from: Sources) -> Result<Self, BadSettings> {
        let policies = [("latest", UnnamedSurface::Latest), ("refuse", UnnamedSurface::Refuse)];
        let levels = [
            ("info", LevelFilter::INFO),
            ("error", LevelFilter::ERROR),
            ("warn", LevelFilter::WARN),
            ("debug", LevelFilter::DEBUG),
            ("off", LevelFilter::OFF),
        ];
        let address = from.text("bind", "an address and a port, such as 127.0.0.1:8080", |text| {
            text.to_socket_addrs().ok()?.min_by_key(SocketAddr::is_ipv6)
        });
        let keys = from.list("api_keys", "letters, digits and punctuation, with no space", is_key);
        let origin = "* or a scheme and a host with no path, such as https://risk.example.com";
        let origins = from.list("cors_origins", origin, is_origin);
        let header_timeout = from.seconds("header_timeout_seconds", 0.001);
        let settings = Self {
            bind: address.unwrap_or(([127, 0, 0, 1], 0).into()),
            unnamed_surface: from.choice("unnamed_surface", &policies),
            api_keys: ApiKeys(keys.iter().map(|key| digest(key.as_bytes())).collect()),
            cors_origins: origins
                .iter()
                .map(|origin| without_default_port(origin).into())
                .collect(),
            log_level: from.choice("log_level", &levels),
            cache_bytes: from.whole("cache_megabytes", 1..=1 << 20) as u64 * MEGABYTE as u64,
            solver_threads: match from.whole("solver_threads", 0..=1024) {
                0 => std::thread::available_parallelism().map_or(1, usize::from),
                threads => threads,
            },
            solve_memory_bytes: from.whole("solve_memory_megabytes", 1..=1 << 20) * MEGABYTE,
            quick_queue: from.whole("quick_queue", 0..=100_000),
            slow_queue: from.whole("slow_queue", 0..=100_000),
            max_connections: from.whole("max_connections", 1..=1_000_000),
            max_body_bytes: from.whole("max_body_megabytes", 1..=1024) * MEGABYTE,
            request_memory_bytes: from.whole("request_memory_megabytes", 1..=1 << 20) * MEGABYTE,
            request_timeout: from.seconds("request_timeout_seconds", 0.001),
            header_timeout,
            idle_timeout: from.seconds("idle_timeout_seconds", 0.001).max(header_timeout),
            body_timeout: from.seconds("body_timeout_seconds", 0.001),
            drain: from.seconds("drain_seconds", 0.0),
            shutdown_timeout: from.seconds("shutdown_timeout_seconds", 0.0),
        };
        from.finish().map(|()| settings)
    }
}

fn is_key(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_graphic())
}

/// A browser sends its origin in exactly this form, so no other could ever match.
fn is_origin(origin: &str) -> bool {
    let is_host = |host: &str| {
        let is_plain =
            |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9') || b".-_:[]".contains(&byte);
        !host.is_empty() && host.bytes().all(is_plain)
    };
    let host = origin.strip_prefix("https://").or(origin.strip_prefix("http://"));
    origin == "*" || host.is_some_and(is_host)
}

/// A browser leaves its scheme's own port out of an origin.
fn without_default_port(origin: &str) -> &str {
    let port = if origin.starts_with("https:") { ":443" } else { ":80" };
    origin.strip_suffix(port).unwrap_or(origin)
}

/// The digests of the bearer keys. The keys themselves are not kept, so nothing can log them.
#[derive(Clone)]
pub(crate) struct ApiKeys(Vec<[u8; 32]>);

impl ApiKeys {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `key` is one of the keys. The time taken is the same whichever matches, and however
    /// nearly.
    pub(crate) fn accepts(&self, key: &[u8]) -> bool {
        let offered = digest(key);
        self.0.iter().fold(subtle::Choice::from(0), |any, key| any | key.ct_eq(&offered)).into()
    }
}

impl std::fmt::Debug for ApiKeys {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} keys", self.0.len())
    }
}

fn digest(key: &[u8]) -> [u8; 32] {
    blake3::hash(key).into()
}
