//! A chain's result, in each of its forms.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use crate::format::results::{ChainRowSchema, JsonRow, write_cell};
use crate::format::table::{BYTE_ORDER_MARK, Writer};
use crate::format::{json, svg};
use crate::request::{GridFormat, Notice};
use crate::valuation::chain::{Chain, ChainStatus};
use crate::valuation::columns::CHAIN;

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
    rows: &'a Chain,
    /// How many rows are `invalid`.
    failed: usize,
}

/// Writes the result of `chain`, which has been valued. It holds one row in memory at a time.
pub(crate) fn write(
    chain: &Chain,
    notices: &[Notice],
    AnswerForm { format, has_bom }: AnswerForm,
    output: &mut impl Write,
) -> io::Result<()> {
    match format {
        GridFormat::Svg => write!(output, "{}", svg::Smiles::of(chain)),
        GridFormat::Json => json::write_readable(
            output,
            &ChainAnswer {
                spot: chain.spot(),
                valuation_date: chain.valuation().map(|date| date.to_string()),
                notices: notices.iter().map(Notice::as_str).collect(),
                rows: chain,
                failed: chain.count(ChainStatus::Invalid),
            },
        ),
        GridFormat::Csv => {
            let mut bytes = Vec::from(if has_bom { BYTE_ORDER_MARK } else { &[] });
            let mut header = Writer::new(&mut bytes);
            CHAIN.iter().for_each(|column| header.word(column.name));
            header.end_row();
            output.write_all(&bytes)?;
            chain.entries().iter().try_for_each(|entry| {
                bytes.clear();
                let mut writer = Writer::new(&mut bytes);
                CHAIN.iter().for_each(|column| write_cell(column, entry, &mut writer));
                writer.end_row();
                output.write_all(&bytes)
            })
        }
    }
}

fn each_row<S: Serializer>(chain: &&Chain, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(chain.entries().iter().map(JsonRow::from))
}
