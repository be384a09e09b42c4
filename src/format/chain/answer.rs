//! A chain's result, in each of its forms.

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::Number;
use utoipa::ToSchema;

use super::kept::is_numeric;
use super::read::ReadChain;
use crate::format::results::{ChainRowSchema, write_cell, write_members};
use crate::format::table::{BYTE_ORDER_MARK, Writer};
use crate::format::{json, svg};
use crate::request::{GridFormat, Notice};
use crate::valuation::chain::ChainEntry;
use crate::valuation::columns::{CHAIN, CHAIN_END};

/// How a result is written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AnswerForm {
    pub(crate) format: GridFormat,
    /// Whether CSV starts with a byte-order mark.
    pub(crate) has_bom: bool,
}

/// The volatilities and Greeks of a chain.
#[derive(Serialize, ToSchema)]
#[schema(as = Chain)]
pub(crate) struct ChainAnswer<'a> {
    /// The spot that was taken. Null if it differs from row to row.
    #[schema(required, example = 102.4)]
    spot: Option<f64>,
    /// The valuation date that was taken, with its time if it has one. Null if it differs from row
    /// to row, or if none was needed.
    #[schema(required, example = "2027-01-15T16:00:00-05:00")]
    valuation_date: Option<String>,
    /// How the chain was read, as in the header `stopline-notices`, but never cut short.
    notices: Vec<&'a str>,
    /// One for each contract, in the order given, and a call before its put.
    #[schema(value_type = Vec<ChainRowSchema>)]
    #[serde(serialize_with = "each_row")]
    rows: &'a ReadChain,
    /// How many rows are `invalid`.
    failed: usize,
}

/// One contract's result, with whether each kept column is of numbers.
struct JsonContract<'a>(&'a ReadChain, &'a ChainEntry, &'a [bool]);

/// Writes the result of `read`, which has been valued. It holds one row in memory at a time.
pub(crate) fn write(read: &ReadChain, form: AnswerForm, output: &mut impl Write) -> io::Result<()> {
    let (chain, notices) = (&read.chain, read.notices());
    match form.format {
        GridFormat::Svg => write!(output, "{}", svg::Smiles::of(chain)),
        GridFormat::Json => json::write_readable(
            output,
            &ChainAnswer {
                spot: chain.spot(),
                valuation_date: chain.valuation().map(|date| date.to_string()),
                notices: notices.iter().map(Notice::as_str).collect(),
                rows: read,
                failed: chain.census().failed(),
            },
        ),
        GridFormat::Csv => {
            let mut bytes = Vec::from(if form.has_bom { BYTE_ORDER_MARK } else { &[] });
            let mut header = Writer::new(&mut bytes);
            chain.extras().of(CHAIN).for_each(|column| header.word(column.name));
            read.kept.iter().for_each(|name| header.text(name));
            CHAIN_END.iter().for_each(|column| header.word(column.name));
            header.end_row();
            output.write_all(&bytes)?;
            write_csv_rows(read, output)
        }
    }
}

/// Writes the rows alone, as of a file's later part.
pub(crate) fn write_csv_rows(read: &ReadChain, output: &mut impl Write) -> io::Result<()> {
    let mut bytes = Vec::new();
    read.chain.entries().iter().try_for_each(|entry| {
        bytes.clear();
        let mut writer = Writer::new(&mut bytes);
        read.chain.extras().of(CHAIN).for_each(|column| write_cell(column, entry, &mut writer));
        (0..read.kept.len()).for_each(|index| writer.text(entry.listing.kept_cell(index)));
        CHAIN_END.iter().for_each(|column| write_cell(column, entry, &mut writer));
        writer.end_row();
        output.write_all(&bytes)
    })
}

fn each_row<S: Serializer>(read: &&ReadChain, serializer: S) -> Result<S::Ok, S::Error> {
    let numeric = Vec::from_iter((0..read.kept.len()).map(|index| is_numeric(&read.chain, index)));
    serializer
        .collect_seq(read.chain.entries().iter().map(|entry| JsonContract(read, entry, &numeric)))
}

impl Serialize for JsonContract<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (&Self(read, entry, numeric), mut object) = (self, serializer.serialize_map(None)?);
        write_members(read.chain.extras().of(CHAIN), entry, &mut object)?;
        for (index, name) in read.kept.iter().enumerate() {
            let cell = Some(entry.listing.kept_cell(index)).filter(|cell| !cell.is_empty());
            match numeric[index] {
                true => {
                    object.serialize_entry(name, &cell.and_then(|it| it.parse::<Number>().ok()))
                }
                false => object.serialize_entry(name, &cell),
            }?;
        }
        write_members(CHAIN_END, entry, &mut object)?;
        object.end()
    }
}
