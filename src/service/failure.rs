//! Why the service has no answer.

use super::UnnamedSurface;
use crate::error::Error;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Pricing(#[from] Error),
    /// With the setting that was in force.
    #[error("no surface is named")]
    Unnamed(UnnamedSurface),
    #[error("the service has all the work that it can take; try again shortly")]
    Overloaded,
    /// Unlike [`Self::Overloaded`], a ticket does not spare a request this.
    #[error("other requests hold all of solve_memory_megabytes in surfaces; try again shortly")]
    SurfacesHeld,
    /// Both are in megabytes. Unlike an overload, this does not pass.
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

/// Tells a failure of the parameters, which is inside, from one of the service.
pub(super) fn of_pricing<T>(outcome: Result<T, Failure>) -> Result<Result<T, Error>, Failure> {
    match outcome {
        Err(Failure::Pricing(error)) => Ok(Err(error)),
        outcome => outcome.map(Ok),
    }
}
