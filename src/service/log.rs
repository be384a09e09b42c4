//! The log is JSON on standard output, and a request id ties its lines together.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use std::{fmt, panic, thread};

use prometheus_client::metrics::counter::Counter;
use tracing::level_filters::LevelFilter;

/// This many lines may wait for a slow reader. Later ones are dropped, since a request must not wait.
const BACKLOG_LINES: usize = 8192;
const MOST_ID_BYTES: usize = 64;

pub(super) static DROPPED_LINES: LazyLock<Counter> = LazyLock::new(Counter::default);

tokio::task_local! {
    static CURRENT: RequestId;
}

/// The name of one request in its answer and in the log. It follows the request onto the pool.
#[derive(Debug, Clone, Default)]
pub(crate) struct RequestId(Arc<str>);

impl RequestId {
    /// A new id, which is unique within this process, and almost certainly across replicas.
    pub(crate) fn generate() -> Self {
        static NEXT: LazyLock<AtomicU64> =
            LazyLock::new(|| AtomicU64::new(RandomState::new().hash_one(std::process::id())));
        Self(format!("{:016x}", NEXT.fetch_add(1, Ordering::Relaxed)).into())
    }

    /// A client's own id, if it is short and plain enough to repeat in headers and logs.
    pub(crate) fn accept(id: &str) -> Option<Self> {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte);
        let is_fit = (1..=MOST_ID_BYTES).contains(&id.len()) && id.bytes().all(is_plain);
        is_fit.then(|| Self(id.into()))
    }

    /// The id of the request that this code runs for, or an empty one if there is none.
    pub(crate) fn current() -> Self {
        CURRENT.try_with(Self::clone).unwrap_or_default()
    }

    /// Makes this the current id while `future` runs.
    pub(crate) fn around<F: Future>(self, future: F) -> impl Future<Output = F::Output> {
        CURRENT.scope(self, future)
    }

    /// Makes this the current id while `work` runs.
    pub(super) fn within<T>(self, work: impl FnOnce() -> T) -> T {
        CURRENT.sync_scope(self, work)
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for RequestId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The duration in milliseconds, in whole microseconds.
pub(crate) fn milliseconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1000.0
}

enum Message {
    Line(Vec<u8>),
    /// A request for a reply once every earlier line is written.
    Flush(mpsc::Sender<()>),
}

/// The running log. Dropping it writes out the lines that are still waiting.
pub(crate) struct Log(SyncSender<Message>);

impl Log {
    /// Sends this process's events, and its panics, to standard output.
    pub(crate) fn start(level: LevelFilter) -> Self {
        let (sender, receiver) = mpsc::sync_channel(BACKLOG_LINES);
        thread::spawn(move || {
            for message in receiver {
                match message {
                    Message::Line(line) => drop(io::stdout().write_all(&line)),
                    Message::Flush(done) => drop(done),
                }
            }
        });
        let lines = sender.clone();
        tracing_subscriber::fmt()
            .json()
            .flatten_event(true)
            .with_target(false)
            .with_max_level(level)
            .with_writer(move || Lines(lines.clone()))
            .init();
        panic::set_hook(Box::new(|panic| {
            tracing::error!(request_id = %RequestId::current(), cause = %panic, "panic");
        }));
        Self(sender)
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        let (done, written) = mpsc::channel();
        if self.0.try_send(Message::Flush(done)).is_ok() {
            let _ = written.recv_timeout(Duration::from_millis(500));
        }
    }
}

/// The subscriber's writer, which gets one write for each line.
struct Lines(SyncSender<Message>);

impl Write for Lines {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        if self.0.try_send(Message::Line(line.to_vec())).is_err() {
            DROPPED_LINES.inc();
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
