//! `/implied-volatility`: the volatility that reproduces a price, or many.

use axum::extract::{Request, State};
use axum::http::Uri;
use axum::response::Response;

use super::book_schema::{BookForm, schemas_of};
use super::openapi::query_of;
use super::problem::ProblemDetails;
use super::{Shared, book, single};
use crate::format::query;
use crate::format::results::VolatilitySchema;
use crate::format::schema;
use crate::request::{FieldSet, Question};

const QUESTION: Question = Question::ImpliedVolatility;

query_of!(VolatilityQuery, QUESTION.fields(), schema::PAPER);
query_of!(BookQuery, QUESTION.table_fields(), FieldSet::NONE);
schemas_of!(ImpliedVolatilityRequest, ImpliedVolatilities, QUESTION, VolatilitySchema);

/// Find one implied volatility
///
/// As `GET /price`, with `price` in place of `volatility`; the volatility inside a `surface_id` is
/// ignored. Where no volatility fits, or too many do, a 422 on the field `price` gives the reason.
#[utoipa::path(
    get, path = "/implied-volatility", operation_id = "implied_volatility", tag = "pricing",
    params(VolatilityQuery),
    responses((status = 200, description = "The volatility.", body = VolatilitySchema)),
)]
pub(super) async fn get(
    State(service): State<Shared>,
    uri: Uri,
) -> Result<Response, ProblemDetails> {
    let fields = query::read(uri.query().unwrap_or_default(), QUESTION.fields());
    single::answer(&service, QUESTION, &fields).await
}

/// Find a chain's implied volatilities
///
/// As `POST /price`, with `price` in place of `volatility`. Each row takes about four solves.
#[utoipa::path(
    post, path = "/implied-volatility", operation_id = "implied_volatility_book", tag = "pricing",
    params(BookQuery),
    request_body(content(
        (ImpliedVolatilityRequest = "application/json"),
        (String = "text/csv", example = "K,T,rho,kappa,theta,beta,r,x,price\n100,1,0.5,0.3,0.05,0.01,0.0478,82.11,22.6687\n"),
        (BookForm = "multipart/form-data"),
    )),
    responses((status = 200, description = "The answers, in the form of the request, with the headers of `POST /price`.",
        content((ImpliedVolatilities = "application/json"), (String = "text/csv")),
    )),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    request: Request,
) -> Result<Response, ProblemDetails> {
    book::post(&service, QUESTION, request).await
}
