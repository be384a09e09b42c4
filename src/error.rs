//! What can go wrong between a set of parameters and a price.

use std::fmt;

use crate::choice::choice;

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
        FieldError::new(field, message).into()
    }

    /// Both values, or else the bad fields of both. Any other error stands alone.
    pub(crate) fn both<A, B>(a: Result<A, Self>, b: Result<B, Self>) -> Result<(A, B), Self> {
        match (a, b) {
            (Err(Self::Invalid(first)), Err(Self::Invalid(second))) => {
                Err(Self::Invalid([first, second].concat()))
            }
            (a, b) => Ok((a?, b?)),
        }
    }
}

/// One bad field: what was given, and what is accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldError {
    /// The field's canonical name, with a path into a list where there is one: `curve[2].time`.
    pub field: String,
    /// The kind of fault, for a program to act on.
    pub code: FaultCode,
    /// The cause, for a person to read. Its wording may change.
    pub message: String,
}

choice! {
    /// The kinds of [`FieldError`].
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum FaultCode {
        /// The field is needed, and was not given.
        Required = "required",
        /// The request takes no field of that name.
        Unknown = "unknown",
        /// The field is given more than once.
        Repeated = "repeated",
        /// The field cannot go with another that was given.
        Conflict = "conflict",
        /// The rate model has no use for the field.
        Unused = "unused",
        /// A number, or the length of a list, is outside its limits.
        OutOfRange = "out_of_range",
        /// The engine that is asked for, or that is needed, cannot price the option.
        Unsupported = "unsupported",
        /// No volatility gives the price, or too many do.
        NoVolatility = "no_volatility",
        /// The fault lies in a file's own lines or columns, and not in a field that came beside it.
        InFile = "in_file",
        /// The value cannot be read, or is wrong in some other way.
        Invalid = "invalid",
    }
}

impl FieldError {
    /// A fault with the code [`FaultCode::Invalid`].
    pub(crate) fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self::coded(field, FaultCode::Invalid, message)
    }

    pub(crate) fn coded(
        field: impl Into<String>,
        code: FaultCode,
        message: impl Into<String>,
    ) -> Self {
        Self { field: field.into(), code, message: message.into() }
    }

    /// The field's name, without any path into its list.
    pub(crate) fn field_name(&self) -> &str {
        self.field.split('[').next().unwrap_or_default()
    }
}

impl From<FieldError> for Error {
    fn from(fault: FieldError) -> Self {
        Self::Invalid(vec![fault])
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
