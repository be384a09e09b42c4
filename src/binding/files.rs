//! Chains and calibrations, which read files, or data frames as [`super::csv`] wrote them.

use std::ops::ControlFlow;

use super::array::FIRST_LINE;
use super::call::Call;
use super::rows::frame_conventions;
use crate::error::Error;
use crate::format::calibration::CalibrationAnswer;
use crate::format::chain::{self, AnswerForm, BadChain, ChainFile};
use crate::format::history::{self, Histories, HistoryFile};
use crate::format::{json, svg};
use crate::request::chain::{CHAIN_FIELDS, Place, value_on_threads};
use crate::request::{Field, Fields, GridFormat};

/// A chain that has been valued.
#[derive(Debug)]
pub struct ChainOutput {
    /// The answer of `POST /chain`.
    pub json: Vec<u8>,
    /// The smiles.
    pub svg: String,
    /// The row of the data frame that each contract came from. Empty for a file.
    pub sources: Vec<usize>,
}

/// Values the chain in `file`, unless the call or the file is at fault, or the call is interrupted.
pub fn chain(call: &Call<'_>, file: Vec<u8>, is_frame: bool) -> Result<ChainOutput, Error> {
    let fields = call.fields(CHAIN_FIELDS.without(Field::Format).without(Field::Bom));
    let beneath = if is_frame { frame_conventions() } else { Fields::default() };
    let read = ChainFile::survey(file, fields, beneath, usize::MAX).and_then(|it| Ok(it.read()?));
    let (chain, notices) = read.map_err(|fault| {
        if let BadChain::Fields(_, notices) = &fault {
            call.tell(notices);
        }
        fault.into_error()
    })?;
    call.tell(&notices);
    value_on_threads(&chain, call.thread_count(), |_| match (call.is_interrupted)() {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    })?;

    let (form, mut json) = (AnswerForm { format: GridFormat::Json, has_bom: false }, Vec::new());
    chain::write(&chain, &notices, form, &mut json).expect("a vector takes any bytes");
    let sources = chain.rows().filter(|_| is_frame).map(|row| match row.listing.place {
        Place::Line(line) => line - FIRST_LINE,
        Place::Row(index) => index,
    });
    Ok(ChainOutput { json, svg: svg::Smiles::of(&chain).to_string(), sources: sources.collect() })
}

/// One history, or a part of one.
#[derive(Debug)]
pub struct HistorySource<'a> {
    /// Such as `yields`.
    pub input: &'a str,
    /// That of its file, if it has one.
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
