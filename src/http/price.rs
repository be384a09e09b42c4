//! `/price`: the price, Greeks and hedge at a point, or at many.

use axum::extract::{Request, State};
use axum::http::Uri;
use axum::response::Response;

use super::book_schema::{BookForm, schemas_of};
use super::openapi::query_of;
use super::problem::ProblemDetails;
use super::{Shared, book, single};
use crate::format::query;
use crate::format::results::QuoteSchema;
use crate::format::schema;
use crate::request::{FieldSet, Question};

const QUESTION: Question = Question::Price;

query_of!(PriceQuery, QUESTION.fields(), schema::PAPERS_POINT);
query_of!(BookQuery, QUESTION.table_fields(), FieldSet::NONE);
schemas_of!(PriceRequest, Prices, QUESTION, QuoteSchema);

/// Price one point
///
/// Name the surface by `surface_id`, or by its parameters. With neither, the last `POST /boundary`
/// to this process is meant, unless the service is set to refuse that. A surface that is not in
/// the cache is solved first. The example gives the point alone, so run `POST /boundary` before it.
#[utoipa::path(
    get, path = "/price", operation_id = "price", tag = "pricing", params(PriceQuery),
    responses((status = 200, description = "The price, Greeks and hedge.", body = QuoteSchema)),
)]
pub(super) async fn get(
    State(service): State<Shared>,
    uri: Uri,
) -> Result<Response, ProblemDetails> {
    let fields = query::read(uri.query().unwrap_or_default(), QUESTION.fields());
    single::answer(&service, QUESTION, &fields).await
}

/// Price a book
///
/// A JSON object gives one answer. With `rows`, each row overrides the fields beside it and those
/// of the query, and the answers come in order. A CSV body gives CSV, with the query as its
/// defaults. A bad row has an error in its place and costs no other row. At most 200,000 rows.
#[utoipa::path(
    post, path = "/price", operation_id = "price_book", tag = "pricing", params(BookQuery),
    request_body(content(
        (PriceRequest = "application/json"),
        (String = "text/csv", example = "trade,K,T,sigma,rho,kappa,theta,beta,r,x\nA-1,100,1,0.4,0.5,0.3,0.05,0.01,0.0478,82.11\n"),
        (BookForm = "multipart/form-data"),
    )),
    responses((status = 200, description = "The answers, in the form of the request.",
        content((Prices = "application/json"), (String = "text/csv")),
        headers(
            ("stopline-failed-rows" = u32, description = "With a book, how many rows have an error."),
            ("stopline-encoding" = String, description = "The code page that a CSV book was taken to be in, if it was inferred."),
        ),
    )),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    request: Request,
) -> Result<Response, ProblemDetails> {
    book::post(&service, QUESTION, request).await
}
