//! The server accepts connections until a signal comes, and then lets those that are open finish.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use tokio::net::{TcpListener, TcpSocket};
use tokio::sync::Semaphore;
use tokio::time::{Instant, sleep, timeout, timeout_at};

use super::{Shared, connection, routes};
use crate::service::Phase;

/// The system holds this many connections until they are accepted.
const BACKLOG: u32 = 1024;
/// This many connections past the limit may be getting their 503 at once. Any more are just closed.
const MOST_REFUSALS: usize = 256;
/// The requests that a shutdown cuts short have this long to get their 503.
const LAST_WORDS: Duration = Duration::from_millis(500);

/// Serves until SIGTERM or an interrupt.
pub(crate) async fn serve(service: Shared) -> io::Result<()> {
    let settings = &service.settings;
    raise_file_limit();
    let router = routes::router(&service);
    let signal = listen_for_signals(settings.drain)?;
    let listener = listen(settings.bind).map_err(|error| {
        let advice = "choose another address with --bind";
        io::Error::other(format!("cannot listen on {}: {error}; {advice}", settings.bind))
    })?;
    let address = listener.local_addr()?;
    let needs_key = !settings.api_keys.is_empty();
    tracing::info!(%address, version = env!("CARGO_PKG_VERSION"), needs_key, "listening");

    let places = Arc::new(Semaphore::new(settings.max_connections));
    let drained = async {
        let drain = signal.await;
        let deadline = Instant::now() + settings.shutdown_timeout;
        service.enter(Phase::Draining);
        tracing::info!("shutting down");
        sleep(drain.min(settings.shutdown_timeout)).await;
        deadline
    };
    let deadline = tokio::select! {
        deadline = drained => deadline,
        never = accept(listener, &service, &router, &places) => match never {},
    };

    service.enter(Phase::Closing);
    let all_closed = || places.acquire_many(settings.max_connections as u32);
    let is_clean = timeout_at(deadline, all_closed()).await.is_ok();
    service.enter(Phase::OutOfTime);
    let _ = timeout(LAST_WORDS, all_closed()).await;
    tracing::info!(is_clean, "stopped");
    Ok(())
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // On Unix this lets a restart take the port at once; on Windows it would let two share it.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

async fn accept(
    listener: TcpListener,
    service: &Shared,
    router: &Router,
    places: &Arc<Semaphore>,
) -> Infallible {
    let refusals = Arc::new(Semaphore::new(MOST_REFUSALS));
    loop {
        let stream = match listener.accept().await {
            Ok((stream, _)) => stream,
            Err(error) => {
                // Most likely no file descriptor is free, and one soon will be.
                tracing::warn!(%error, "cannot accept a connection");
                sleep(Duration::from_millis(50)).await;
                continue;
            }
        };
        if let Ok(place) = places.clone().try_acquire_owned() {
            let (service, router) = (service.clone(), router.clone());
            tokio::spawn(async move {
                service.metrics.connections.inc();
                connection::serve(&service, router, stream).await;
                service.metrics.connections.dec();
                drop(place);
            });
            continue;
        }
        service.metrics.connections_refused.inc();
        if let Ok(place) = refusals.clone().try_acquire_owned() {
            tokio::spawn(async move {
                connection::refuse(stream).await;
                drop(place);
            });
        }
    }
}

/// Raises the soft limit on open files, whose usual 1,024 would be met before `max_connections`.
fn raise_file_limit() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let limit = getrlimit(Resource::Nofile);
        let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
    }
}

/// A future that ends at a signal, with the time to go on serving. That time is `drain` for
/// SIGTERM, and 0 for Ctrl-C, which comes from a person and not from behind a load balancer.
#[cfg(unix)]
fn listen_for_signals(drain: Duration) -> io::Result<impl Future<Output = Duration>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => drain,
            _ = interrupt.recv() => Duration::ZERO,
        }
    })
}

#[cfg(not(unix))]
fn listen_for_signals(_drain: Duration) -> io::Result<impl Future<Output = Duration>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
        Duration::ZERO
    })
}
