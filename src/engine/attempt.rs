//! What comes of giving an engine its turn.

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

impl<T> Attempt<T> {
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Attempt<U> {
        match self {
            Self::Solved(result) => Attempt::Solved(change(result)),
            Self::Declined(reason) => Attempt::Declined(reason),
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
