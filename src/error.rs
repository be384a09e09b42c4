//! What can go wrong between a set of parameters and a price.

use std::fmt;

/// Why there is no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault. Every bad field is listed, not only the first.
    #[error("{}", list(.0))]
    Invalid(Vec<FieldError>),
    /// Each field is in range, but together they ask for more work than a solve may take.
    #[error("past the work limit: {0}")]
    WorkLimit(String),
    /// Each field is in range, but together they give numbers too large to represent.
    #[error("prices would overflow: {0}")]
    Overflow(String),
    /// The solve was stopped because nobody was waiting for it any more.
    #[error("the solve was cancelled")]
    Cancelled,
}

impl Error {
    /// An [`Error::Invalid`] with a single bad field.
    pub(crate) fn invalid(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Invalid(vec![FieldError::new(field, message)])
    }
}

/// One bad field: what was given, and what is accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldError {
    /// The field's canonical name, with a path into a list where there is one: `curve[2].time`.
    pub field: String,
    /// The cause, for a person to read.
    pub message: String,
}

impl FieldError {
    pub(crate) fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { field: field.into(), message: message.into() }
    }
}

impl fmt::Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.field, self.message)
    }
}

fn list(errors: &[FieldError]) -> String {
    errors.iter().map(FieldError::to_string).collect::<Vec<_>>().join("; ")
}
