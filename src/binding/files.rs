//! Chains and calibrations, which read files, or data frames as [`super::csv`] wrote them.

use super::array::FIRST_LINE;
use super::call::Call;
use super::results::{Collector, ResultColumns};
use super::rows::frame_conventions;
use crate::error::Error;
use crate::format::calibration::CalibrationAnswer;
use crate::format::chain::{BadChain, ChainFile};
use crate::format::history::{self, Histories, HistoryFile};
use crate::format::{json, svg};
use crate::request::chain::CHAIN_FIELDS;
use crate::request::{Field, Fields};
use crate::valuation::chain::Place;
use crate::valuation::columns::CHAIN;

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
pub fn chain(call: &Call<'_>, file: Vec<u8>, is_frame: bool) -> Result<ChainOutput, Error> {
    let fields = call.fields(CHAIN_FIELDS.without(Field::Format).without(Field::Bom));
    let beneath = if is_frame { frame_conventions() } else { Fields::default() };
    let read = ChainFile::survey(file, fields, beneath, usize::MAX, &call.context().cancel)
        .and_then(ChainFile::read);
    let (mut chain, notices) = read.map_err(|fault| {
        if let BadChain::Fields(_, notices) = &fault {
            call.tell(notices);
        }
        fault.into_error()
    })?;
    call.tell(&notices);
    call.threads().value_chain(&mut chain, |_| ())?;

    let mut results = Collector::new(CHAIN.iter(), chain.len());
    chain.entries().iter().enumerate().for_each(|(row, entry)| results.fill(row, entry));
    let sources = chain.listings().filter(|_| is_frame).map(|listing| match listing.place {
        Place::Line(line) => line - FIRST_LINE,
        Place::Row(index) => index,
    });
    let first_failure = chain.rows().position(|row| row.error().is_some());
    Ok(ChainOutput {
        results: ResultColumns { first_failure, ..results.finish() },
        spot: chain.spot(),
        valuation_date: chain.valuation().map(|date| date.to_string()),
        svg: svg::Smiles::of(&chain).to_string(),
        sources: sources.collect(),
    })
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
