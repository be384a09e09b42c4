//! One connection, from its first byte to its close.

mod socket;

use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

use super::problem::ProblemDetails;
use crate::service::{Phase, Service};
use socket::Socket;

/// The request line and headers together: four times the longest query of parameters.
const MOST_HEAD_BYTES: usize = 64 << 10;

/// How long a closing connection is read from: in all, and with nothing coming.
const LINGER: Duration = Duration::from_secs(5);
const SILENCE: Duration = Duration::from_millis(200);

/// Answers requests until the client leaves or the service closes.
pub(super) async fn serve(service: &Service, router: Router, stream: TcpStream) {
    let _ = stream.set_nodelay(true);
    let socket = TokioIo::new(Socket::new(stream, service.settings.body_timeout));
    let mut connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(service.settings.header_timeout)
        .max_header_size(MOST_HEAD_BYTES)
        .max_buf_size(2 * MOST_HEAD_BYTES)
        .serve_connection(socket, TowerToHyperService::new(router));
    tokio::select! {
        biased;
        _ = &mut connection => {}
        () = service.reached(Phase::Closing) => {
            std::pin::Pin::new(&mut connection).graceful_shutdown();
            let _ = (&mut connection).await;
        }
    }
    // This drops any request that is still running, and so cancels its work.
    let Socket { stream, refusal, .. } = connection.into_parts().io.into_inner();
    close(stream, refusal.map(unparsed)).await;
}

/// Answers a connection that is past the limit.
pub(super) async fn refuse(stream: TcpStream) {
    let detail = "the service has all the connections that it can take; try again shortly";
    close(stream, Some(ProblemDetails::new(StatusCode::SERVICE_UNAVAILABLE, detail))).await;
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
async fn close(mut stream: TcpStream, last_word: Option<ProblemDetails>) {
    let farewell = async {
        if let Some(problem) = last_word {
            stream.write_all(&problem.to_wire()).await?;
        }
        stream.shutdown().await?;
        let mut unwanted = vec![0; 16 << 10];
        while timeout(SILENCE, stream.read(&mut unwanted)).await?? > 0 {}
        std::io::Result::Ok(())
    };
    let _ = timeout(LINGER, farewell).await;
}
