//! `/chain` and `/smile`: the volatilities and Greeks of a downloaded option chain, and its smile.

use std::io::{self, Write};

use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::body::Payload;
use super::form::{Part, Upload, merged};
use super::problem::ProblemDetails;
use super::rows::MOST_ROWS;
use super::{Shared, notices, reply};
use crate::engine::{Cancel, Context};
use crate::format::chain::{
    self, AnswerForm, BadChain, ChainAnswer, ChainBody, ChainFile, ChainForm, ChainOrder,
    ChainQuery, FittedChain, ReadChain, SmileAnswer, SmileQuery, history_named,
};
use crate::format::history::{Histories, HistoryFile};
use crate::format::query;
use crate::request::chain::{CHAIN_FILE_FIELDS, ChainPurpose};
use crate::request::{GridFormat, Notice};
use crate::service::{Pool, Room, Service};
use crate::valuation::chain::Chain;

/// The usual size of a result's row in JSON, which is the longer form, rounded up.
const USUAL_ROW_BYTES: usize = 800;

/// Value an option chain
///
/// Takes options as they were downloaded, in CSV, a workbook or JSON, perhaps packed by
/// gzip or zip. Each contract gets its bid, mid and ask volatilities and its Greeks, or a `status`
/// that says why not. The query gives the market, and overrides the members of a JSON body or a form's
/// `parameters`. With `yields` and a `dividend_history`, each day and stock has its own market. A 422
/// lists all that is missing under `errors`. At most 200,000 contracts.
#[utoipa::path(
    post, path = "/chain", operation_id = "chain", tag = "pricing", params(ChainQuery),
    request_body(content(
        (ChainBody = "application/json"),
        (String = "text/csv", example = "XYZ,Last: 102.4,Date: 2027-01-15\nsymbol,bid,ask\nXYZ270319P00100000,3.55,3.65\n"),
        (ChainForm = "multipart/form-data"),
    )),
    responses((status = 200, description = "A row for each contract, or with `format=svg` the smiles.",
        content((ChainAnswer = "application/json"), (String = "text/csv"), (String = "image/svg+xml")),
        headers(
            ("stopline-failed-rows" = u32, description = "How many rows are `invalid`."),
            ("stopline-spot" = f64, description = "The spot that was taken, unless it differs from row to row."),
            ("stopline-valuation-date" = String, description = "The valuation date that was taken, likewise."),
        ),
    )),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, ProblemDetails> {
    answer(service, ChainPurpose::Contracts, uri, headers, body).await
}

/// Fit a chain's smile
///
/// Takes one stock's chain of one day, as `/chain` does, implies the borrow, and fits one surface of volatilities
/// that is free of arbitrage. Where no spot is given it implies that too. The answer's `parameters`, with a
/// `strike` and an `expiry`, price any option on the stock.
#[utoipa::path(
    post, path = "/smile", operation_id = "smile", tag = "pricing", params(SmileQuery),
    request_body(content(
        (ChainBody = "application/json", example = json!({
            "spot": 102.4, "valuation_date": "2027-01-15", "rate": 0.04, "rate_volatility": 0,
            "rows": [
                {"symbol": "XYZ270319P00090000", "bid": 0.95, "ask": 1.05},
                {"symbol": "XYZ270319P00100000", "bid": 3.55, "ask": 3.65},
                {"symbol": "XYZ270319C00110000", "bid": 1.95, "ask": 2.05},
            ],
        })),
        (String = "text/csv", example = "XYZ,Last: 102.4,Date: 2027-01-15\nsymbol,bid,ask\nXYZ270319P00090000,0.95,1.05\nXYZ270319P00100000,3.55,3.65\nXYZ270319C00110000,1.95,2.05\n"),
        (ChainForm = "multipart/form-data"),
    )),
    responses((status = 200, description = "The smile; with `format=csv` its curves, and with `format=svg` its picture.",
        content((SmileAnswer = "application/json"), (String = "text/csv"), (String = "image/svg+xml")),
    )),
)]
pub(super) async fn smile(
    State(service): State<Shared>,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, ProblemDetails> {
    answer(service, ChainPurpose::Smile, uri, headers, body).await
}

async fn answer(
    service: Shared,
    purpose: ChainPurpose,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, ProblemDetails> {
    let mut fields = query::read(uri.query().unwrap_or_default(), purpose.fields());
    let (accepted, is_history) =
        ([purpose.fields(), CHAIN_FILE_FIELDS], |key: &str| history_named(key).is_some());
    let Upload { file: payload, parameters, others } =
        Upload::read(&service, (&headers, body), accepted, is_history, &mut fields).await?;
    let history = |part: Part| {
        Some(HistoryFile {
            input: history_named(&part.key)?,
            name: part.file_name,
            bytes: part.bytes.into(),
        })
    };
    let order = ChainOrder {
        fields,
        beneath: merged(parameters),
        histories: others.into_iter().filter_map(history).collect(),
        purpose,
    };
    let ticket = service.pools.admit(Pool::Slow)?;

    // A small chain is read and written in the quick pool, where it never waits behind a surface.
    let pool = Pool::for_file(payload.bytes.len() + reading_bytes(&payload, &order));
    let shared = service.clone();
    let job = move |it: &Context| Ok(PostedChain::read(&shared, payload, order, &it.cancel));
    let mut posted = match service.pools.run(pool, Some(&ticket), job).await? {
        Ok(posted) => posted,
        Err((problem, notices)) => return Ok(notices::attach(problem.into_response(), &notices)),
    };
    service.value_chain(&mut posted.read.chain, &ticket, |_| ()).await?;
    let (pool, shared) = (Pool::for_file(posted.room.bytes()), service.clone());
    service.pools.run(pool, Some(&ticket), move |_| Ok(posted.answer(&shared, purpose))).await?
}

struct PostedChain {
    read: ReadChain,
    form: AnswerForm,
    /// The request's share of the service's memory.
    room: Room,
}

/// A problem, and what the file showed all the same.
pub(super) type RefusedChain = (ProblemDetails, Vec<Notice>);

impl PostedChain {
    fn read(
        service: &Service,
        payload: Payload,
        order: ChainOrder,
        cancel: &Cancel,
    ) -> Result<Self, RefusedChain> {
        let (reading, of_histories) = (reading_bytes(&payload, &order), history_bytes(&order));
        let Payload { bytes, mut room } = payload;
        let mut take = |more: usize| {
            let total = room.bytes() + more;
            service.enlarge(&mut room, total).map_err(|failure| (failure.into(), Vec::new()))
        };
        take(reading)?;
        let file = ChainFile::of_bytes(bytes, order, MOST_ROWS, cancel).map_err(refusal)?;
        let (contracts, form) = (file.most_contracts(), file.form);
        if contracts > MOST_ROWS {
            let detail = format!(
                "the chain has more than {MOST_ROWS} contracts; send it in parts, or use the \
                 command, which has no such limit"
            );
            return Err((ProblemDetails::new(StatusCode::PAYLOAD_TOO_LARGE, detail), Vec::new()));
        }
        // A chain whose answer cannot fit is refused before it is valued.
        let held = contracts * (Chain::CONTRACT_BYTES + USUAL_ROW_BYTES)
            + file.kept_bytes()
            + of_histories;
        take(held)?;
        let read = file.read().map_err(refusal)?;
        room.shrink_to(held);
        Ok(Self { read, form, room })
    }

    fn answer(self, service: &Service, purpose: ChainPurpose) -> Result<Response, ProblemDetails> {
        let Self { read, form, mut room } = self;
        let chain = &read.chain;
        let fitted =
            match (purpose == ChainPurpose::Smile).then(|| FittedChain::of(chain)).transpose() {
                Ok(fitted) => fitted,
                Err(error) => {
                    return Ok(notices::attach(
                        ProblemDetails::from(error).into_response(),
                        &read.notices(),
                    ));
                }
            };
        let write = |mut output: &mut dyn Write| match fitted {
            Some(fitted) => fitted.write(form.format, &mut output),
            None => chain::write(&read, form, &mut output),
        };
        // Writing is quick beside valuing, so the answer is measured before any memory is taken.
        let mut length = ByteCount(0);
        write(&mut length).expect("a count takes every write");
        service.enlarge(&mut room, chain.len() * Chain::CONTRACT_BYTES + length.0)?;
        let mut bytes = Vec::with_capacity(length.0);
        write(&mut bytes).expect("a vector takes every write");

        let content_type = match form.format {
            GridFormat::Json => reply::JSON,
            GridFormat::Csv => reply::CSV,
            GridFormat::Svg => reply::SVG,
        };
        room.shrink_to(bytes.len());
        let mut response = reply::holding(content_type, bytes, room);
        let headers = response.headers_mut();
        headers.insert("stopline-failed-rows", chain.census().failed().into());
        let taken = [
            ("stopline-spot", chain.spot().map(|spot| spot.to_string())),
            ("stopline-valuation-date", chain.valuation().map(|date| date.to_string())),
        ];
        for (name, text) in taken {
            if let Some(Ok(value)) = text.map(HeaderValue::try_from) {
                headers.insert(name, value);
            }
        }
        Ok(notices::attach(response, &read.notices()))
    }
}

/// The most memory that reading a chain and its histories takes, beyond their own bytes.
fn reading_bytes(payload: &Payload, order: &ChainOrder) -> usize {
    ChainFile::reading_bytes(&payload.bytes, MOST_ROWS) + history_bytes(order)
}

fn history_bytes(ChainOrder { histories, .. }: &ChainOrder) -> usize {
    let bytes = histories.iter().map(|file| file.bytes.len()).sum();
    Histories::working_bytes(bytes, Histories::unpacked_bytes(histories))
}

pub(super) fn refusal(fault: BadChain) -> RefusedChain {
    match fault {
        BadChain::Json(error) => (error.into(), Vec::new()),
        BadChain::File(error) => (error.into(), Vec::new()),
        BadChain::Fields(error, notices) => (error.into(), notices),
    }
}

struct ByteCount(usize);

impl Write for ByteCount {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
