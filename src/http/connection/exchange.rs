//! An exchange is one request and its answer, as the connection sees them.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::task::{Context, Poll, ready};

use axum::Router;
use axum::http::{HeaderValue, Request, header};
use axum::response::Response;
use hyper::body::{Body, Bytes, Frame, Incoming, SizeHint};
use hyper::service::Service as _;
use hyper_util::service::TowerToHyperService;

/// The count of the requests that a connection has begun and ended. Clones share it.
#[derive(Debug, Clone, Default)]
pub(super) struct Exchanges(Arc<AtomicU64>);

impl Exchanges {
    /// The number of requests that have been answered, or `None` while one is under way.
    pub(super) fn answered(&self) -> Option<u64> {
        let marks = self.0.load(Ordering::Relaxed);
        marks.is_multiple_of(2).then_some(marks / 2)
    }

    fn mark(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    /// Has `router` answer `request`.
    ///
    /// The unread rest of a body stands before the next request, so the connection cannot go on. The
    /// answer then says so (RFC 9110, section 10.1.1), or the client would send into a closed socket.
    pub(super) fn answer(
        &self,
        router: &TowerToHyperService<Router>,
        request: Request<Incoming>,
    ) -> impl Future<Output = Result<Response, Infallible>> + use<> {
        self.mark();
        let is_read = Arc::new(AtomicBool::new(request.body().is_end_stream()));
        let response =
            router.call(request.map(|body| WatchedBody { body, is_read: is_read.clone() }));
        let exchanges = self.clone();
        async move {
            let mut response = response.await?;
            if !is_read.load(Ordering::Relaxed) {
                response
                    .headers_mut()
                    .insert(header::CONNECTION, HeaderValue::from_static("close"));
            }
            exchanges.mark();
            Ok(response)
        }
    }
}

struct WatchedBody {
    body: Incoming,
    /// Whether the body has been read to its end.
    is_read: Arc<AtomicBool>,
}

impl Body for WatchedBody {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, hyper::Error>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(context));
        if frame.is_none() || self.body.is_end_stream() {
            self.is_read.store(true, Ordering::Relaxed);
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
