//! Chains, smiles, portfolios and calibrations, which read files, or data frames as [`super::csv`] wrote them.

use super::array::FIRST_LINE;
use super::call::Call;
use super::results::{Collector, ColumnValues, ResultColumns};
use super::rows::frame_conventions;
use crate::error::Error;
use crate::format::calibration::CalibrationAnswer;
use crate::format::chain::{
    BadChain, ChainFile, ChainOrder, FittedChain, ReadChain, history_named, is_numeric,
};
use crate::format::history::{self, Histories, HistoryFile};
use crate::format::json::Unreadable;
use crate::format::portfolio::{self, PortfolioOrder, ReadPortfolio};
use crate::format::{json, svg};
use crate::request::chain::{CHAIN_FILE_FIELDS, ChainPurpose};
use crate::request::portfolio::RISK_FIELDS;
use crate::request::{Field, Fields, RiskFormat};
use crate::valuation::chain::Place;
use crate::valuation::columns::{CHAIN, CHAIN_END};

/// A chain that has been valued.
#[derive(Debug)]
pub struct ChainOutput {
    /// The columns of the answer of `POST /chain`.
    pub results: ResultColumns,
    /// The spot that was taken, unless it differs from row to row.
    pub spot: Option<f64>,
    /// The valuation date that was taken, unless it differs from row to row.
    pub valuation_date: Option<String>,
    /// The smiles.
    pub svg: String,
    /// The row of the data frame that each contract came from. Empty for a file.
    pub sources: Vec<usize>,
}

/// Values the chain in `file`, unless the call or the file is at fault, or the call is interrupted.
pub fn chain(
    call: &Call<'_>,
    file: Vec<u8>,
    is_frame: bool,
    histories: &[HistorySource<'_>],
) -> Result<ChainOutput, Error> {
    let read = valued(call, ChainPurpose::Contracts, (file, is_frame), histories)?;
    let chain = &read.chain;
    let mut results = Collector::new(chain.extras().of(CHAIN).chain(CHAIN_END), chain.len());
    chain.entries().iter().enumerate().for_each(|(row, entry)| results.fill(row, entry));
    let mut results = results.finish();
    let kept = read.kept.iter().enumerate().map(|(index, name)| {
        let cells = chain.listings().map(|listing| listing.kept_cell(index));
        (name.clone().into(), ColumnValues::of_cells(cells, is_numeric(chain, index)))
    });
    let end = results.columns.len() - CHAIN_END.len();
    results.columns.splice(end..end, kept);
    let sources = chain.listings().filter(|_| is_frame).map(|listing| match listing.place {
        Place::Line(line) => line - FIRST_LINE,
        Place::Row(index) => index,
    });
    let first_failure = chain.rows().position(|row| row.error().is_some());
    Ok(ChainOutput {
        results: ResultColumns { first_failure, ..results },
        spot: chain.spot(),
        valuation_date: chain.valuation().map(|date| date.to_string()),
        svg: svg::Smiles::of(chain).to_string(),
        sources: sources.collect(),
    })
}

/// The answer of `POST /smile` as JSON, and its picture.
pub fn smile(
    call: &Call<'_>,
    file: Vec<u8>,
    is_frame: bool,
    histories: &[HistorySource<'_>],
) -> Result<(Vec<u8>, String), Error> {
    let (read, mut json) =
        (valued(call, ChainPurpose::Smile, (file, is_frame), histories)?, Vec::new());
    FittedChain::of(&read.chain)?.write_json(&mut json).expect("a vector takes every write");
    Ok((json, svg::Smiles::of(&read.chain).to_string()))
}

fn valued(
    call: &Call<'_>,
    purpose: ChainPurpose,
    (file, is_frame): (Vec<u8>, bool),
    histories: &[HistorySource<'_>],
) -> Result<ReadChain, Error> {
    let fields = call.fields(purpose.fields().without(Field::Format).without(Field::Bom));
    let mut beneath = call.parameters(CHAIN_FILE_FIELDS);
    if is_frame {
        beneath.override_with(frame_conventions());
    }
    let history = |source: &HistorySource<'_>| {
        let (name, bytes) = (source.name.map(String::from), source.bytes.to_vec().into());
        Some(HistoryFile { input: history_named(source.input)?, name, bytes })
    };
    let order = ChainOrder {
        fields,
        beneath,
        histories: histories.iter().filter_map(history).collect(),
        purpose,
    };
    let read = ChainFile::of_bytes(file, order, usize::MAX, &call.context().cancel)
        .and_then(ChainFile::read);
    let mut read = read.map_err(|fault| {
        if let BadChain::Fields(_, notices) = &fault {
            call.tell(notices);
        }
        fault.into_error()
    })?;
    call.threads().run_stages(&mut read.chain, |_| ())?;
    call.tell(&read.notices());
    Ok(read)
}

/// The answer of `POST /risk` as JSON, and its report. The keyword `parameters` may be an array of markets.
pub fn risk(call: &Call<'_>, file: Vec<u8>, is_frame: bool) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let mut fields = call.fields(RISK_FIELDS.without(Field::RiskFormat).without(Field::Bom));
    if is_frame {
        fields.fill_from(frame_conventions());
    }
    let markets = call.parameter_file().map(|text| portfolio::markets(text.as_bytes())).transpose();
    let markets = markets
        .map_err(|Unreadable(cause)| Error::invalid("parameters", cause))?
        .unwrap_or_default();
    let read =
        ReadPortfolio::of_bytes(file, PortfolioOrder { fields, markets }, &call.context().cancel);
    let ReadPortfolio { mut portfolio, notices, .. } = read.map_err(BadChain::into_error)?;
    call.tell(&notices);
    call.threads().run_stages(&mut portfolio, |_| ())?;
    let risk = portfolio.into_risk();
    let written = [RiskFormat::Json, RiskFormat::Text].map(|format| {
        let mut bytes = Vec::new();
        portfolio::write(&risk, &notices, (format, false), &mut bytes)
            .expect("a vector takes every write");
        bytes
    });
    Ok(written.into())
}

/// One history, or a part of one.
#[derive(Debug)]
pub struct HistorySource<'a> {
    /// The name of the input, such as `yields`.
    pub input: &'a str,
    /// The name of its file, if it has one.
    pub name: Option<&'a str>,
    /// CSV, a workbook, or a JSON array of rows.
    pub bytes: &'a [u8],
}

/// The answer of `POST /calibration`, as JSON, unless the call or a history is at fault.
pub fn calibrate(call: &Call<'_>, sources: &[HistorySource<'_>]) -> Result<Vec<u8>, Error> {
    let mut fields = Fields::default();
    // This knows the names of the inputs too, so it gives the better advice on a typo.
    call.keywords.iter().for_each(|(name, _)| _ = history::input_named(name, &mut fields));
    if fields.errors().is_empty() {
        fields = call.fields(history::FIELDS);
    }
    let files = Vec::from_iter(sources.iter().filter_map(|source| {
        let input = history::input_named(source.input, &mut fields)?;
        Some(HistoryFile { input, name: source.name.map(String::from), bytes: source.bytes.into() })
    }));
    let histories = Histories::read(&fields, &files, &call.context().cancel)?;
    call.tell(&histories.notices);
    Ok(json::readable(&CalibrationAnswer::from(&histories.calibrate()?)))
}
