//! `/risk`: a portfolio's totals, its hedge, its scenarios and its alerts.

use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::response::{IntoResponse, Response};

use super::body::Payload;
use super::chain::refusal;
use super::form::Upload;
use super::problem::ProblemDetails;
use super::{Shared, notices, reply};
use crate::engine::Context;
use crate::format::portfolio::{
    self, PortfolioOrder, ReadPortfolio, RiskAnswer, RiskBody, RiskForm, RiskQuery,
};
use crate::format::query;
use crate::request::RiskFormat;
use crate::request::portfolio::{MARKET_FIELDS, RISK_FIELDS};
use crate::service::Pool;

/// Value a portfolio
///
/// Takes positions in options and shares: a broker's export as it was downloaded, a book with a `quantity`, or
/// JSON `rows`. It gives what to exercise and what will be assigned, the totals, the shares and bonds that hedge
/// them, and the profit in each scenario. A position that cannot be valued has its reason, and is counted in
/// `left_out`. At most 2,000 scenarios, and 1,000,000 of them times the positions.
#[utoipa::path(
    post, path = "/risk", operation_id = "risk", tag = "pricing", params(RiskQuery),
    request_body(content(
        (RiskBody = "application/json"),
        (String = "text/csv", example = "Positions as of 2027-01-15\nsymbol,quantity,mark\nXYZ,200,102.4\nXYZ270319P00100000,2,3.6\n"),
        (RiskForm = "multipart/form-data"),
    )),
    responses((status = 200, description = "The risk; with `format=text` its report, and with `format=csv` the positions.",
        content((RiskAnswer = "application/json"), (String = "text/plain"), (String = "text/csv")),
        headers(("stopline-failed-rows" = u32, description = "How many positions are left out.")),
    )),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, ProblemDetails> {
    let mut fields = query::read(uri.query().unwrap_or_default(), RISK_FIELDS);
    let Upload { file: Payload { bytes, mut room }, parameters: markets, .. } = Upload::read(
        &service,
        (&headers, body),
        [RISK_FIELDS, MARKET_FIELDS],
        |_| false,
        &mut fields,
    )
    .await?;
    let (ticket, reading) =
        (service.pools.admit(Pool::Slow)?, room.bytes() + ReadPortfolio::reading_bytes(&bytes));
    service.enlarge(&mut room, reading)?;
    let job = move |it: &Context| {
        Ok(ReadPortfolio::of_bytes(bytes, PortfolioOrder { fields, markets }, &it.cancel))
    };
    let read = match service
        .pools
        .run(Pool::for_file(reading), Some(&ticket), job)
        .await?
        .map_err(refusal)
    {
        Ok(read) => read,
        Err((problem, notices)) => return Ok(notices::attach(problem.into_response(), &notices)),
    };
    let ReadPortfolio { mut portfolio, format, has_bom, notices } = read;
    room.shrink_to(0);
    service.enlarge(&mut room, portfolio.bytes())?;
    service.run_stages(&mut portfolio, &ticket, |_| ()).await?;

    let (pool, format) = (Pool::for_file(room.bytes()), format.unwrap_or(RiskFormat::Json));
    let answer = move |_: &Context| {
        let (risk, mut bytes) = (portfolio.into_risk(), Vec::new());
        portfolio::write(&risk, &notices, (format, has_bom), &mut bytes)
            .expect("a vector takes every write");
        let content_type = match format {
            RiskFormat::Json => reply::JSON,
            RiskFormat::Csv => reply::CSV,
            RiskFormat::Text => reply::TEXT,
        };
        room.shrink_to(bytes.len());
        let mut response = reply::holding(content_type, bytes, room);
        response.headers_mut().insert("stopline-failed-rows", risk.totals.left_out.into());
        Ok(notices::attach(response, &notices))
    };
    Ok(service.pools.run(pool, Some(&ticket), answer).await?)
}
