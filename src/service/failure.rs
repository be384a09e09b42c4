//! Why the service has no answer.

use super::UnnamedSurface;
use crate::error::Error;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Pricing(#[from] Error),
    /// The request names no surface. The setting that was in force says why none was assumed.
    #[error("no surface is named")]
    Unnamed(UnnamedSurface),
    #[error("the service has all the work that it can take; try again shortly")]
    Overloaded,
    /// Surfaces outside the cache fill their memory. Unlike an overload, this befalls a ticket too.
    #[error("other requests hold all of solve_memory_megabytes in surfaces; try again shortly")]
    SurfacesHeld,
    /// The request needs more megabytes than any may have, so trying again cannot help.
    #[error(
        "the request and its answer need about {needed} MB, and the service's \
         request_memory_megabytes is {limit}"
    )]
    PastRequestMemory { needed: usize, limit: usize },
    #[error("the service is shutting down; try again, or ask another replica")]
    ShuttingDown,
    /// A job panicked.
    #[error("the fault is ours; the service's log has the cause, under this request's id")]
    Internal,
}

/// Separates a failure of the parameters, the inner error, from one of the service, the outer.
pub(super) fn of_pricing<T>(outcome: Result<T, Failure>) -> Result<Result<T, Error>, Failure> {
    match outcome {
        Err(Failure::Pricing(error)) => Ok(Err(error)),
        outcome => outcome.map(Ok),
    }
}
