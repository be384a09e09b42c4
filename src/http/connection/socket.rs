//! A [`Socket`] wraps a client's stream for hyper.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::http::StatusCode;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep, sleep_until};

use super::exchange::Exchanges;
use crate::service::Settings;

/// A stream that gives up on a client that is slow with its headers or has stopped reading. It holds
/// back hyper's own errors so that they can be given a body, and leaves the closing to its owner.
pub(super) struct Socket {
    pub(super) stream: TcpStream,
    /// The status with which hyper meant to refuse a request that it could not parse.
    pub(super) refusal: Option<StatusCode>,
    patience: Duration,
    stall: Option<Pin<Box<Sleep>>>,
    exchanges: Exchanges,
    header_timeout: Duration,
    head: Option<AwaitedHead>,
}

/// The request line and headers of a request that has begun to come, or of a connection's first.
///
/// hyper's own timer for them runs from the last answer, so it serves as the idle timeout.
struct AwaitedHead {
    /// The number of requests that were answered before this one.
    after: u64,
    deadline: Instant,
    /// The timer is made only when a head comes in parts, as few do.
    timer: Option<Pin<Box<Sleep>>>,
}

impl AwaitedHead {
    fn new(after: u64, timeout: Duration) -> Self {
        Self { after, deadline: Instant::now() + timeout, timer: None }
    }
}

impl Socket {
    pub(super) fn new(stream: TcpStream, settings: &Settings, exchanges: Exchanges) -> Self {
        let (patience, header_timeout) = (settings.body_timeout, settings.header_timeout);
        let head = Some(AwaitedHead::new(0, header_timeout));
        Self { stream, refusal: None, patience, stall: None, exchanges, header_timeout, head }
    }
}

/// The status of `bytes`, if they are the whole of an error with no body. Our own errors all have one.
fn bare_error(bytes: &[u8]) -> Option<StatusCode> {
    const EMPTY: &[u8] = b"\r\ncontent-length: 0\r\n";
    let status = StatusCode::from_bytes(bytes.strip_prefix(b"HTTP/1.1 ")?.get(..3)?).ok()?;
    let is_bare = status.is_client_error()
        && bytes.ends_with(b"\r\n\r\n")
        && bytes.windows(EMPTY.len()).any(|window| window == EMPTY);
    is_bare.then_some(status)
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let (answered, timeout) = (self.exchanges.answered(), self.header_timeout);
        self.head.take_if(|head| Some(head.after) != answered);
        let read = Pin::new(&mut self.stream).poll_read(context, buffer);
        if read.is_ready() {
            self.head = self.head.take().or_else(|| Some(AwaitedHead::new(answered?, timeout)));
            return read;
        }
        let Some(AwaitedHead { deadline, timer, .. }) = &mut self.head else {
            return Poll::Pending;
        };
        ready!(
            timer.get_or_insert_with(|| Box::pin(sleep_until(*deadline))).as_mut().poll(context)
        );
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }
}

impl AsyncWrite for Socket {
    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffers: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        if let [bytes] = buffers
            && let Some(status) = bare_error(bytes)
        {
            self.refusal = Some(status);
            return Poll::Ready(Ok(bytes.len()));
        }
        let written = Pin::new(&mut self.stream).poll_write_vectored(context, buffers);
        if written.is_ready() {
            self.stall = None;
            return written;
        }
        let patience = self.patience;
        ready!(self.stall.get_or_insert_with(|| Box::pin(sleep(patience))).as_mut().poll(context));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
