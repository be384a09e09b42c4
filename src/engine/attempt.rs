//! What comes of giving an engine its turn.

use crate::error::Error;

/// Giving up is an outcome, and not an error: the next engine of the route may succeed.
#[derive(Debug)]
pub(crate) enum Attempt<T> {
    Solved(T),
    Declined(Reason),
}

/// Why there is no result yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The engine's iteration gave nothing finite.
    Diverged,
    /// The engine has a result, but the next one should come closer.
    Inexact,
    /// What remains of the route costs more than the caller allowed.
    TooCostly,
}

impl Reason {
    /// The error of a caller who has no other engine to turn to.
    pub(crate) fn of_point_engine(self) -> Error {
        match self {
            Self::Diverged => Error::Overflow("the point engine finds no finite value".into()),
            Self::Inexact | Self::TooCostly => Error::WorkLimit(
                "even the point engine's coarsest grids need too many steps; lower mean_reversion or \
                 maturity, or use engine pde"
                    .into(),
            ),
        }
    }
}

impl<T> Attempt<T> {
    /// The point engine's result, or an error for a caller who has no other engine to turn to.
    pub(crate) fn or_fail(self) -> Result<T, Error> {
        match self {
            Self::Solved(result) => Ok(result),
            Self::Declined(reason) => Err(reason.of_point_engine()),
        }
    }

    /// The result of a whole route with no limit on its cost, whose last stage never declines.
    pub(crate) fn expect_solved(self) -> T {
        match self {
            Self::Solved(result) => result,
            Self::Declined(reason) => {
                unreachable!("the last stage of a route declined: {reason:?}")
            }
        }
    }
}
