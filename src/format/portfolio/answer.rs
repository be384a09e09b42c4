//! A portfolio's risk, in each of its forms.

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::text::TextReport;
use crate::format::json;
use crate::format::results::{PositionSchema, write_cell, write_members};
use crate::format::table::{BYTE_ORDER_MARK, Writer};
use crate::request::{Notice, RiskFormat};
use crate::valuation::columns::POSITION;
use crate::valuation::portfolio::{
    Alert, KeyRate, PositionRisk, Risk, Scenario, Totals, Underlying,
};

/// A portfolio's risk, and its hedge.
#[derive(Serialize, ToSchema)]
#[schema(as = Risk)]
pub(crate) struct RiskAnswer<'a> {
    /// Long options to exercise, and short ones that may be assigned, the soonest first.
    alerts: &'a [Alert],
    totals: &'a Totals,
    /// One for each stock.
    underlyings: &'a [Underlying],
    /// One for each pillar of the curve, or without a curve one for the short rate.
    key_rates: &'a [KeyRate],
    /// One for each combination of the shifts.
    scenarios: &'a [Scenario],
    /// In the file's order. Cash is none.
    #[schema(value_type = Vec<PositionSchema>)]
    positions: Vec<JsonPosition<'a>>,
    /// How the file was read.
    notices: Vec<&'a str>,
}

struct JsonPosition<'a>(&'a PositionRisk);

impl Serialize for JsonPosition<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        write_members(POSITION, self.0, &mut object)?;
        object.end()
    }
}

/// Only CSV can have a byte-order mark.
pub(crate) fn write(
    risk: &Risk,
    notices: &[Notice],
    (format, has_bom): (RiskFormat, bool),
    output: &mut impl Write,
) -> io::Result<()> {
    let Risk { positions, totals, underlyings, key_rates, scenarios, alerts } = risk;
    match format {
        RiskFormat::Text => write!(output, "{}", TextReport(risk)),
        RiskFormat::Json => {
            let (positions, notices) = (
                positions.iter().map(JsonPosition).collect(),
                notices.iter().map(Notice::as_str).collect(),
            );
            json::write_readable(
                output,
                &RiskAnswer {
                    alerts,
                    totals,
                    underlyings,
                    key_rates,
                    scenarios,
                    positions,
                    notices,
                },
            )
        }
        RiskFormat::Csv => {
            let mut bytes = Vec::from(if has_bom { BYTE_ORDER_MARK } else { &[] });
            let mut writer = Writer::new(&mut bytes);
            POSITION.iter().for_each(|column| writer.word(column.name));
            writer.end_row();
            for position in positions {
                POSITION.iter().for_each(|column| write_cell(column, position, &mut writer));
                writer.end_row();
            }
            output.write_all(&bytes)
        }
    }
}
