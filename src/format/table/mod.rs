//! CSV as people save it, read in bounded memory, and CSV that is safe to open.
//!
//! A file is read twice. The first pass finds its encoding, separator and header, and lets every
//! number and date have its say on how the ambiguous ones are meant. The second yields the rows.

mod column_kind;
mod encoding;
mod error;
mod number;
mod records;
mod writer;

use std::io::{Read, Seek};

use encoding_rs::Encoding;

pub(crate) use self::column_kind::ColumnKind;
use self::encoding::{Detected, decoded};
pub(crate) use self::error::TableError;
use self::number::MarkVotes;
pub(crate) use self::records::Record;
use self::records::Records;
pub(crate) use self::writer::Writer;
use crate::request::date::{Moment, PossibleOrders};
use crate::request::{DateOrder, DecimalMark, Notice};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down, and how many bytes in, the header may be.
const MOST_TITLE_LINES: usize = 100;
const MOST_TITLE_BYTES: u64 = 1 << 19;
const LOST_LINE_ENDS: &str =
    "; its line ends may have been stripped, as `curl -d` does: use `curl --data-binary @book.csv`";

/// What settles a file that does not speak for itself.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Options {
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) date_order: Option<DateOrder>,
}

/// What the first pass learns of a file.
#[derive(Debug)]
pub(crate) struct Table {
    encoding: Detected,
    delimiter: Option<u8>,
    header: Record,
    /// For each column of the header, whether it has a name or any row has a value in it.
    is_used: Vec<bool>,
    /// The fewest cells in any row.
    narrowest: usize,
    /// The cells up to the last known column.
    needed: usize,
    rows: usize,
    decimal: Option<DecimalMark>,
    /// Whether `decimal` rests on custom alone.
    is_decimal_assumed: bool,
    orders: PossibleOrders,
}

impl Table {
    /// The first pass. `kind_of` says what a column holds, if it knows the name.
    pub(crate) fn survey(
        input: &mut (impl Read + Seek),
        options: Options,
        kind_of: impl Fn(&str) -> Option<ColumnKind>,
    ) -> Result<Self, TableError> {
        let encoding = encoding::detect(input, options.encoding)?;
        let mut start = Vec::new();
        decoded(&mut *input, encoding.encoding)?.take(MOST_TITLE_BYTES).read_to_end(&mut start)?;
        let (delimiter, header) = find_header(&start, |name| kind_of(name).is_some())?;
        let kinds: Vec<_> = header.cells().map(kind_of).collect();
        let mut table = Self {
            encoding,
            delimiter,
            is_used: header.cells().map(|name| !name.is_empty()).collect(),
            header,
            narrowest: usize::MAX,
            needed: kinds.iter().rposition(Option::is_some).map_or(0, |last| last + 1),
            rows: 0,
            decimal: None,
            is_decimal_assumed: false,
            orders: PossibleOrders::new(options.date_order),
        };

        let mut votes = MarkVotes::default();
        let (mut rows, mut row) = (table.rows(input)?, Record::default());
        while rows.read(&mut row)? {
            table.rows += 1;
            table.narrowest = table.narrowest.min(row.len());
            for (index, kind) in kinds.iter().enumerate() {
                match *kind {
                    Some(ColumnKind::Text) => {}
                    Some(ColumnKind::Date) if options.date_order.is_some() => {}
                    Some(ColumnKind::Date) => table.orders.narrow_by(row.cell(index)),
                    Some(kind) => votes.count(row.cell(index), kind),
                    None => {
                        table.is_used[index] = table.is_used[index] || !row.cell(index).is_empty()
                    }
                }
            }
        }
        // Where the comma is a decimal mark, spreadsheets separate cells with something else.
        let usual = matches!(delimiter, Some(b',') | None).then_some(DecimalMark::Point);
        table.decimal = options.decimal.or(votes.verdict(usual));
        table.is_decimal_assumed = options.decimal.is_none() && votes.is_empty();
        Ok(table)
    }

    /// The second pass.
    pub(crate) fn rows<R: Read + Seek>(
        &self,
        input: R,
    ) -> Result<Rows<impl Read + use<R>>, TableError> {
        let records = Records::new(decoded(input, self.encoding.encoding)?, self.delimiter);
        Ok(Rows { records, header: self.header.clone() })
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows
    }

    pub(crate) fn header_line(&self) -> usize {
        self.header.line
    }

    /// Each column's place and name, but for those with neither a name nor a value.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (usize, &str)> {
        self.header.cells().enumerate().filter(|&(index, _)| self.is_used[index])
    }

    /// The code page that the text was read in, if the file did not say.
    pub(crate) fn guessed_encoding(&self) -> Option<&'static str> {
        self.encoding.is_guess.then(|| self.encoding.encoding.name())
    }

    /// What was taken for granted in reading the file.
    pub(crate) fn notices(&self) -> Vec<Notice> {
        let advice = "if it looks wrong, set the option encoding";
        let notice = |name| Notice::new(format!("read the text as {name}; {advice}"));
        self.guessed_encoding().map(notice).into_iter().chain(self.orders.notice()).collect()
    }

    /// A row with too many or too few cells has them under the wrong names.
    pub(crate) fn check_width(&self, row: &Record) -> Result<(), String> {
        let (cells, columns) = (row.len(), self.header.len());
        // Blank cells past the header are a writer's habit only if every row has them.
        let is_padded = || cells <= self.narrowest && row.cells().skip(columns).all(str::is_empty);
        let advice = match cells {
            _ if cells < self.needed => "",
            _ if cells > columns && !is_padded() => {
                "; a value that holds the separator needs quotes"
            }
            _ => return Ok(()),
        };
        Err(format!("has {cells} cells, but the header has {columns}{advice}"))
    }

    pub(crate) fn number(&self, cell: &str, kind: ColumnKind) -> Result<f64, String> {
        // Custom settles `2.800`, but not `"2,800"`, which comes from both kinds of spreadsheet.
        let is_open = self.is_decimal_assumed && cell.contains(',');
        number::read(cell, kind, self.decimal.filter(|_| !is_open))
    }

    pub(crate) fn date(&self, cell: &str) -> Result<Moment, String> {
        self.orders.read(cell)
    }
}

/// The rows below a header.
pub(crate) struct Rows<R> {
    records: Records<R>,
    header: Record,
}

impl<R: Read> Rows<R> {
    /// Reads the next row into `row`, or returns `false` at the end.
    ///
    /// Blank rows, a Markdown code fence, and the header again where files were joined, are not rows.
    pub(crate) fn read(&mut self, row: &mut Record) -> Result<bool, TableError> {
        while self.records.read(row)? {
            let is_blank = row.cells().all(|cell| cell.is_empty() || cell == "```");
            if row.line > self.header.line && !is_blank && !row.cells().eq(self.header.cells()) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The separator and the record that together give the most known names; of equals, the first.
fn find_header(
    start: &[u8],
    is_known: impl Fn(&str) -> bool,
) -> Result<(Option<u8>, Record), TableError> {
    let (mut most, mut best) = (0, None::<(u8, Record)>);
    for delimiter in DELIMITERS {
        let (mut records, mut record) = (Records::new(start, Some(delimiter)), Record::default());
        while records.read(&mut record)? && record.line <= MOST_TITLE_LINES {
            let known = record.cells().filter(|name| is_known(name)).count();
            let is_higher = best.as_ref().is_some_and(|(_, best)| record.line < best.line);
            if known > most || (known == most && is_higher) {
                (most, best) = (known, Some((delimiter, record.clone())));
            }
        }
    }
    let unreadable = |reason: String| Err(TableError::Unreadable(reason));
    let is_one_line = !start.trim_ascii().iter().any(|byte| b"\r\n".contains(byte));
    let holds_values =
        |header: &Record| header.cells().any(|name| name.ends_with(|c: char| c.is_ascii_digit()));
    match best {
        _ if start.trim_ascii().is_empty() => unreadable("the file is empty".into()),
        Some((_, header)) if is_one_line && holds_values(&header) => {
            unreadable(format!("the file is one line, with values among its names{LOST_LINE_ENDS}"))
        }
        Some((delimiter, header)) => Ok(((header.len() > 1).then_some(delimiter), header)),
        None => unreadable(format!(
            "no header found: one of the first {MOST_TITLE_LINES} lines must name fields such as \
             strike or spot, between commas, semicolons or tabs{}",
            if is_one_line { LOST_LINE_ENDS } else { "" }
        )),
    }
}
