//! This module serves one connection, from its first byte to its close.

mod exchange;
mod socket;

use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

use super::probes;
use super::problem::ProblemDetails;
use crate::service::{Phase, Service};
use exchange::Exchanges;
use socket::Socket;

/// The request line and headers together may take four times the longest query of parameters.
const MOST_HEAD_BYTES: usize = 64 << 10;

/// A closing connection is read from for at most `LINGER`, or until nothing has come for `SILENCE`.
const LINGER: Duration = Duration::from_secs(5);
const SILENCE: Duration = Duration::from_millis(200);

/// A connection past the limit has this long to show that it is a liveness probe.
const PROBE_WAIT: Duration = Duration::from_millis(250);

/// Answers requests until the client leaves or the service closes.
pub(super) async fn serve(service: &Service, router: Router, stream: TcpStream) {
    let _ = stream.set_nodelay(true);
    let (exchanges, router) = (Exchanges::default(), TowerToHyperService::new(router));
    let socket = TokioIo::new(Socket::new(stream, &service.settings, exchanges.clone()));
    let mut connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(service.settings.idle_timeout)
        .max_header_size(MOST_HEAD_BYTES)
        .max_buf_size(2 * MOST_HEAD_BYTES)
        .serve_connection(socket, service_fn(move |request| exchanges.answer(&router, request)));
    tokio::select! {
        biased;
        _ = &mut connection => {}
        () = service.reached(Phase::Closing) => {
            std::pin::Pin::new(&mut connection).graceful_shutdown();
            let _ = (&mut connection).await;
        }
    }
    // Taking the connection apart drops any request that is still running, and so cancels its work.
    let Socket { stream, refusal, .. } = connection.into_parts().io.into_inner();
    close(stream, refusal.map(|status| unparsed(status).to_wire())).await;
}

/// Answers a connection that is past the limit. A liveness probe still passes, because a restart is
/// no cure for being busy.
pub(super) async fn refuse(mut stream: TcpStream) {
    let mut start = [0; "GET /health ".len()];
    let _ = timeout(PROBE_WAIT, stream.read_exact(&mut start)).await;
    let detail = "the service has all the connections that it can take; try again shortly";
    let response = match &start {
        b"GET /health " | b"GET /health?" => probes::health_on_the_wire(),
        _ => ProblemDetails::new(StatusCode::SERVICE_UNAVAILABLE, detail).to_wire(),
    };
    close(stream, Some(response)).await;
}

fn unparsed(status: StatusCode) -> ProblemDetails {
    let detail = match status {
        StatusCode::BAD_REQUEST => "this is not valid HTTP/1.1; check for spaces in the URL".into(),
        _ => format!("the URL and headers may have {MOST_HEAD_BYTES} bytes, in up to 100 lines"),
    };
    ProblemDetails::new(status, detail)
}

/// Closing a socket with unread bytes resets it, and the client may then lose the answer that says
/// why its request was not read. So what is still coming is read first, for a while.
async fn close(mut stream: TcpStream, last_word: Option<Vec<u8>>) {
    let farewell = async {
        if let Some(response) = last_word {
            stream.write_all(&response).await?;
        }
        stream.shutdown().await?;
        let mut unwanted = vec![0; 16 << 10];
        while timeout(SILENCE, stream.read(&mut unwanted)).await?? > 0 {}
        std::io::Result::Ok(())
    };
    let _ = timeout(LINGER, farewell).await;
}
