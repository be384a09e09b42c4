//! A portfolio's file, from its bytes to its checked positions.

use std::io::Cursor;

use super::json_rows;
use super::section::{Header, NAMED};
use super::statement::StatementReader;
use crate::engine::Cancel;
use crate::error::Error;
use crate::format::chain::{BadChain, ChainFile};
use crate::format::table::{self, Heading, NamedColumns, Options, Record, Table, TableError};
use crate::format::{json, packed};
use crate::request::portfolio::{Statement, read_portfolio};
use crate::request::{DecimalMark, Field, Fields, Notice, RiskFormat, Switch, Validator};
use crate::valuation::portfolio::Portfolio;

/// The most lines of a file. All its positions are in memory at once.
const MOST_LINES: usize = 200_000;
const WANTED: &str = "a quantity, and a symbol or a description";

/// All that goes with a portfolio's file.
#[derive(Debug, Clone, Default)]
pub(crate) struct PortfolioOrder {
    /// They override the members of a JSON portfolio, which override the markets.
    pub(crate) fields: Fields,
    /// The fields of each parameter file.
    pub(crate) markets: Vec<Fields>,
}

/// A portfolio that lacks nothing, and has yet to be valued.
#[derive(Debug)]
pub(crate) struct ReadPortfolio {
    pub(crate) portfolio: Portfolio,
    pub(crate) format: Option<RiskFormat>,
    /// Whether CSV starts with a byte-order mark.
    pub(crate) has_bom: bool,
    /// How the file was read.
    pub(crate) notices: Vec<Notice>,
}

impl ReadPortfolio {
    /// Reads `bytes`, which are CSV, a workbook or JSON, and may be packed.
    pub(crate) fn of_bytes(
        bytes: Vec<u8>,
        order: PortfolioOrder,
        cancel: &Cancel,
    ) -> Result<Self, BadChain> {
        let PortfolioOrder { mut fields, mut markets } = order;
        let mut bytes = packed::contents(&bytes, packed::usual_limit(bytes.len() as u64), cancel)?
            .unwrap_or(bytes);
        let is_json = json::is_json(&bytes);
        if is_json {
            bytes = json_rows::to_table(&bytes, &mut fields, &mut markets, MOST_LINES, cancel)?;
        }
        let (mut validator, mut notices) = (Validator::new(&fields, None), fields.notices());
        let statement =
            statement(Cursor::new(bytes), is_json, &mut validator, &mut notices, cancel);
        let (format, has_bom) =
            (validator.choice(Field::RiskFormat), validator.choice(Field::Bom) == Some(Switch::On));
        // A bad option is the likelier cause of a file that cannot be read.
        validator.finish(Some(())).map_err(|faults: Error| BadChain::Fields(faults, Vec::new()))?;
        match read_portfolio(statement?, &fields, markets, &mut notices) {
            Ok(portfolio) => Ok(Self { portfolio, format, has_bom, notices }),
            Err(faults) => Err(BadChain::Fields(faults, notices)),
        }
    }

    /// The most memory that reading `bytes` takes, beyond themselves.
    pub(crate) fn reading_bytes(bytes: &[u8]) -> usize {
        /// No position takes fewer bytes of a file than `F,1` and a line end.
        const SHORTEST_LINE: usize = 4;
        let lines = bytes
            .iter()
            .filter(|&&byte| b"\n\r{".contains(&byte))
            .count()
            .min(bytes.len() / SHORTEST_LINE);
        let packed = table::workbook_memory(bytes) > 0;
        ChainFile::reading_bytes(bytes, MOST_LINES)
            + if packed { bytes.len() / SHORTEST_LINE } else { lines }.min(MOST_LINES)
                * Portfolio::POSITION_BYTES
    }
}

fn statement(
    mut input: Cursor<Vec<u8>>,
    is_json: bool,
    validator: &mut Validator<'_>,
    notices: &mut Vec<Notice>,
    cancel: &Cancel,
) -> Result<Statement, TableError> {
    let (named, mut options) =
        (NamedColumns::read(validator, &NAMED), Options::read(validator, cancel));
    if is_json {
        (options.encoding, options.decimal) = (Some(encoding_rs::UTF_8), Some(DecimalMark::Point));
    }
    let date_order = options.date_order;
    let heading = Heading::find(&mut input, options, WANTED, |line| {
        Header::of(line, &named).map_or(0, |it| it.score())
    })?;
    named.missing_from(heading.header()).into_iter().for_each(|fault| validator.record(fault));
    let kinds = match Header::of(heading.header(), &named) {
        Some(Header::Positions(section)) => section.kinds(),
        _ => Vec::new(),
    };
    let table = Table::survey(&mut input, heading, &kinds, |_| true)?;
    if table.row_count() > MOST_LINES {
        return Err(TableError::TooLarge(format!(
            "the file has more than the {MOST_LINES} lines that a portfolio may have"
        )));
    }
    notices.extend(table.notices());
    let (mut reader, heading) =
        (StatementReader::new(&table, &named, is_json, date_order), table.heading());
    heading.titles().iter().chain([heading.header()]).for_each(|line| reader.read(line));
    let (mut rows, mut line) = (table.rows(&mut input)?.with_repeated_headers(), Record::default());
    while rows.read(&mut line)? {
        cancel.check().map_err(|_| TableError::Cancelled)?;
        reader.read(&line);
    }
    let statement = reader.finish(notices);
    match statement.rows.is_empty() {
        true => Err(TableError::Unreadable(format!(
            "there is no position: no row under a header with {WANTED}"
        ))),
        false => Ok(statement),
    }
}
