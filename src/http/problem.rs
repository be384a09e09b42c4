//! The one shape of every error: RFC 9457's problem details.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use super::reply;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::answer::FieldErrorAnswer;
use crate::format::json::{self, Unreadable};
use crate::service::{Failure, UnnamedSurface};

pub(super) const CONTENT_TYPE: &str = "application/problem+json";
const RETRY_AFTER_SECONDS: &str = "1";

/// Why a request has no answer.
#[derive(Debug)]
pub(super) struct ProblemDetails {
    status: StatusCode,
    detail: String,
    errors: Vec<FieldError>,
}

/// Why there is no answer, as RFC 9457 problem details.
#[derive(Serialize, ToSchema)]
#[schema(as = Problem)]
pub(super) struct ProblemAnswer<'a> {
    /// The HTTP status.
    #[schema(example = 422)]
    status: u16,
    /// The status in words.
    #[schema(example = "Unprocessable Entity")]
    title: &'a str,
    /// The cause, and what to do about it.
    #[schema(example = "r: got 4.78, but it must be from -0.5 to 1")]
    detail: &'a str,
    /// Every bad field. Empty where no one field is at fault.
    errors: Vec<FieldErrorAnswer<'a>>,
}

impl ProblemDetails {
    pub(super) fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self { status, detail: detail.into(), errors: Vec::new() }
    }

    /// The whole response, for a connection that hyper is not serving and that closes next.
    pub(super) fn to_wire(&self) -> Vec<u8> {
        let retry = self.retry_after().map(|seconds| format!("retry-after: {seconds}\r\n"));
        reply::to_wire(self.status, CONTENT_TYPE, &retry.unwrap_or_default(), self.to_json())
    }

    fn retry_after(&self) -> Option<&'static str> {
        (self.status == StatusCode::SERVICE_UNAVAILABLE).then_some(RETRY_AFTER_SECONDS)
    }

    fn to_json(&self) -> Vec<u8> {
        json::readable(&self.answer())
    }

    pub(super) fn answer(&self) -> ProblemAnswer<'_> {
        ProblemAnswer {
            status: self.status.as_u16(),
            title: self.status.canonical_reason().unwrap_or_default(),
            detail: &self.detail,
            errors: self.errors.iter().map(FieldErrorAnswer::from).collect(),
        }
    }
}

impl IntoResponse for ProblemDetails {
    fn into_response(self) -> Response {
        let mut response = reply::with_type(CONTENT_TYPE, self.to_json());
        *response.status_mut() = self.status;
        if let Some(seconds) = self.retry_after() {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static(seconds));
        }
        response
    }
}

impl From<Error> for ProblemDetails {
    fn from(error: Error) -> Self {
        let problem = Self::new(StatusCode::UNPROCESSABLE_ENTITY, error.to_string());
        match error {
            Error::Invalid(errors) => Self { errors, ..problem },
            Error::Cancelled => Self { status: StatusCode::GATEWAY_TIMEOUT, ..problem },
            _ => problem,
        }
    }
}

impl From<Failure> for ProblemDetails {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Pricing(error) => error.into(),
            Failure::Unnamed(policy) => unnamed(policy),
            Failure::Overloaded | Failure::SurfacesHeld | Failure::ShuttingDown => {
                Self::new(StatusCode::SERVICE_UNAVAILABLE, failure.to_string())
            }
            Failure::PastRequestMemory { .. } => {
                Self::new(StatusCode::PAYLOAD_TOO_LARGE, failure.to_string())
            }
            Failure::Internal => Self::new(StatusCode::INTERNAL_SERVER_ERROR, failure.to_string()),
        }
    }
}

impl From<Unreadable> for ProblemDetails {
    fn from(unreadable: Unreadable) -> Self {
        Self::new(StatusCode::BAD_REQUEST, unreadable.to_string())
    }
}

fn unnamed(policy: UnnamedSurface) -> ProblemDetails {
    const BODY: &str =
        r#"{"K":100,"T":1,"sigma":0.4,"kappa":0.3,"theta":0.05,"beta":0.01,"rho":0.5}"#;
    let (cause, then) = match policy {
        UnnamedSurface::Latest => ("none has been posted yet", "ask again"),
        UnnamedSurface::Refuse => {
            ("this service does not assume the latest", "add its surface_id to this request")
        }
    };
    let detail = format!(
        "no surface is named, and {cause}; give the parameters here, or POST /boundary with a body \
         such as {BODY} and then {then}"
    );
    let message = "is required, or the parameters in its place";
    let error = FieldError::coded("surface_id", FaultCode::Required, message);
    ProblemDetails { errors: vec![error], ..ProblemDetails::new(StatusCode::CONFLICT, detail) }
}
