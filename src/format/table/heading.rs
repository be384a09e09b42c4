//! This file finds the top of a table: its titles, its header and its first rows.

use std::io::{Read, Seek};
use std::sync::Arc;

use super::encoding::{self, decoded};
use super::error::LOST_LINE_ENDS;
use super::records::{Record, Records};
use super::rows::{Rows, Storage};
use super::workbook::{self, Workbook, Worksheet, WorksheetRows};
use super::{Options, TableError, workbook_memory};
use crate::engine::Cancel;
use crate::request::Notice;
use crate::request::text::quoted;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// The header must come within this many lines, and bytes, of the start.
const MOST_TITLE_LINES: usize = 100;
const MOST_TITLE_BYTES: u64 = 1 << 19;
/// A spreadsheet has this many columns.
const MOST_COLUMNS: usize = 1 << 14;
/// How many of a workbook's sheets are searched for a header. Any sheet can be asked for.
const MOST_SEARCHED_SHEETS: usize = 32;
const MOST_SAMPLE_ROWS: usize = 200;
const MOST_SAMPLE_BYTES: usize = 1 << 20;

/// The top of a table, which is all that a reader needs to decide what each column is.
#[derive(Debug)]
pub(crate) struct Heading {
    pub(super) storage: Storage,
    pub(super) options: Options,
    pub(super) notices: Vec<Notice>,
    titles: Vec<Record>,
    header: Record,
    sample: Vec<Record>,
}

/// A header, with its score and the lines above it.
struct HeaderMatch {
    score: usize,
    titles: Vec<Record>,
    header: Record,
}

impl Heading {
    /// Finds the header of a CSV file or a workbook.
    ///
    /// The header is the line near the top with the highest `score`, or the first of several that
    /// tie. A score counts the names that the reader knows, so a line with 0 is no header. `wanted`
    /// completes "a line must name …", for a file that has none.
    pub(crate) fn find(
        input: &mut (impl Read + Seek),
        options: Options,
        wanted: &str,
        score: impl Fn(&Record) -> usize,
    ) -> Result<Self, TableError> {
        let mut notices = Vec::new();
        let (storage, found) = match workbook::is_package(input)? {
            true => in_workbook(
                Workbook::open(&mut *input, &options.cancel)?,
                &options,
                wanted,
                score,
                &mut notices,
            ),
            false => in_text(input, &options, wanted, score, &mut notices),
        }?;
        let HeaderMatch { titles, header, .. } = found;
        if header.len() > MOST_COLUMNS {
            let (line, columns) = (header.line, header.len());
            return Err(TableError::TooLarge(format!(
                "the header in line {line} has {columns} columns, and the limit is {MOST_COLUMNS}"
            )));
        }
        let sample = sample(storage.rows(input, &header, &options.cancel)?)?;
        Ok(Self { storage, options, notices, titles, header, sample })
    }

    /// The lines above the header that are not blank, split at the header's separator.
    pub(crate) fn titles(&self) -> &[Record] {
        &self.titles
    }

    /// The header as it was written, in which a name may be blank or repeated.
    pub(crate) fn header(&self) -> &Record {
        &self.header
    }

    /// The name of the sheet, if the file is a workbook.
    pub(crate) fn sheet(&self) -> Option<&str> {
        if let Storage::Workbook(sheet) = &self.storage { Some(&sheet.name) } else { None }
    }

    /// The rows just below the header: the first 200, unless they are very long.
    pub(crate) fn sample(&self) -> &[Record] {
        &self.sample
    }

    /// One column's cells in the [sample](Self::sample), without the blanks.
    pub(crate) fn values_of(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample().iter().map(move |row| row.cell(index)).filter(|cell| !cell.is_empty())
    }
}

/// Shows `visit` every line that could be a header: the top of each visible sheet of a workbook, or
/// the top of a text as each delimiter splits it. The answer is the names of those sheets.
pub(crate) fn visit_top(
    input: &mut (impl Read + Seek),
    cancel: &Cancel,
    mut visit: impl FnMut(&Record),
) -> Result<Vec<String>, TableError> {
    if workbook::is_package(input)? {
        let mut workbook = Workbook::open(input, cancel)?;
        let names = workbook.shown_sheets();
        for name in names.iter().take(MOST_SEARCHED_SHEETS) {
            let mut rows = WorksheetRows::new(Arc::new(workbook.top_of(name, MOST_TITLE_LINES)?));
            top_lines(|record| Ok(rows.read(record)))?.iter().for_each(&mut visit);
        }
        return Ok(names);
    }
    let (encoding, mut start) = (encoding::detect(input, None)?.encoding, Vec::new());
    decoded(input, encoding)?.take(MOST_TITLE_BYTES).read_to_end(&mut start)?;
    for delimiter in DELIMITERS {
        let mut records = Records::new(&start[..], Some(delimiter));
        top_lines(|record| records.read(record))?.iter().for_each(&mut visit);
    }
    Ok(Vec::new())
}

/// The most memory that reading `file` as a table takes, beyond its own bytes.
pub(crate) fn reading_bytes(file: &[u8]) -> usize {
    /// A cell of one byte takes eight for its bounds, and is kept for each of two separators.
    const GROWTH: usize = 20;
    let top_bytes = file.len().min(MOST_TITLE_BYTES as usize);
    match workbook_memory(file) {
        0 => GROWTH * top_bytes,
        of_workbook => of_workbook,
    }
}

fn in_text(
    input: &mut (impl Read + Seek),
    options: &Options,
    wanted: &str,
    score: impl Fn(&Record) -> usize,
    notices: &mut Vec<Notice>,
) -> Result<(Storage, HeaderMatch), TableError> {
    let encoding = encoding::detect(input, options.encoding)?;
    if encoding.is_guess {
        let (name, advice) =
            (encoding.encoding.name(), "if it looks wrong, set the option encoding");
        notices.push(Notice::new(format!("read the text as {name}; {advice}")));
    }
    let mut start = Vec::new();
    decoded(input, encoding.encoding)?.take(MOST_TITLE_BYTES).read_to_end(&mut start)?;
    let mut matches = Vec::new();
    for delimiter in DELIMITERS {
        let mut records = Records::new(&start[..], Some(delimiter));
        let found = best_header(|record| records.read(record), &score)?;
        matches.extend(found.map(|found| (delimiter, found)));
    }
    let rank = |found: &HeaderMatch| (std::cmp::Reverse(found.score), found.header.line);

    let unreadable = |reason: String| Err(TableError::Unreadable(reason));
    let is_one_line = !start.trim_ascii().iter().any(|byte| b"\r\n".contains(byte));
    let holds_values =
        |header: &Record| header.cells().any(|name| name.ends_with(|c: char| c.is_ascii_digit()));
    match matches.into_iter().min_by_key(|(_, found)| rank(found)) {
        _ if start.trim_ascii().is_empty() => unreadable("the file is empty".into()),
        Some((_, found)) if is_one_line && holds_values(&found.header) => {
            unreadable(match start.ends_with(b"\n") {
                true => "the file is one line, with no rows below it".into(),
                false => {
                    format!("the file is one line, with values among its names{LOST_LINE_ENDS}")
                }
            })
        }
        Some((delimiter, found)) => {
            let delimiter = (found.header.len() > 1).then_some(delimiter);
            Ok((Storage::Text { encoding, delimiter }, found))
        }
        None => unreadable(format!(
            "no header found: one of the first {MOST_TITLE_LINES} lines must name {wanted}, \
             between commas, semicolons or tabs{}",
            if is_one_line { LOST_LINE_ENDS } else { "" }
        )),
    }
}

fn in_workbook(
    mut workbook: Workbook<impl Read + Seek>,
    options: &Options,
    wanted: &str,
    score: impl Fn(&Record) -> usize,
    notices: &mut Vec<Notice>,
) -> Result<(Storage, HeaderMatch), TableError> {
    let header_of = |sheet: Arc<Worksheet>| {
        let mut rows = WorksheetRows::new(sheet);
        best_header(|record| Ok(rows.read(record)), &score)
    };
    let no_header = |place: &str| {
        TableError::Unreadable(format!(
            "no header found: one of the first {MOST_TITLE_LINES} rows of {place} must name {wanted}"
        ))
    };
    let name = match &options.sheet {
        Some(given) => workbook.sheet_named(given)?,
        None => {
            let (names, mut scores) = (workbook.shown_sheets(), Vec::new());
            for name in names.iter().take(MOST_SEARCHED_SHEETS) {
                let found = header_of(Arc::new(workbook.top_of(name, MOST_TITLE_LINES)?))?;
                scores.push(found.map_or(0, |found| found.score));
            }
            let best = scores.iter().max().filter(|&&best| best > 0);
            let first = best.and_then(|best| scores.iter().position(|score| score == best));
            let name = names[first.ok_or_else(|| no_header("a sheet"))?].clone();
            notices.extend(workbook.choice_notice(&name));
            name
        }
    };
    let found = header_of(Arc::new(workbook.top_of(&name, MOST_TITLE_LINES)?))?;
    let found = found.ok_or_else(|| no_header(&format!("the sheet {}", quoted(&name))))?;
    let sheet = workbook.read(&name, found.header.line, options.decimal)?;
    notices.extend(sheet.notice());
    Ok((Storage::Workbook(Arc::new(sheet)), found))
}

/// The lines that are near enough to the top to be a header, without the blank ones.
fn top_lines(
    mut read: impl FnMut(&mut Record) -> Result<bool, TableError>,
) -> Result<Vec<Record>, TableError> {
    let (mut lines, mut record, mut bytes) = (Vec::new(), Record::default(), 0);
    while bytes < MOST_TITLE_BYTES && read(&mut record)? && record.line <= MOST_TITLE_LINES {
        bytes += record.cells().map(|cell| cell.len() as u64 + 1).sum::<u64>();
        lines.extend((!record.is_blank()).then(|| record.clone()));
    }
    Ok(lines)
}

fn best_header(
    read: impl FnMut(&mut Record) -> Result<bool, TableError>,
    score: impl Fn(&Record) -> usize,
) -> Result<Option<HeaderMatch>, TableError> {
    let mut lines = top_lines(read)?;
    let scores = lines.iter().map(score).enumerate().rev();
    let (place, score) = scores.max_by_key(|&(_, score)| score).unwrap_or_default();
    lines.truncate(place + 1);
    let header = lines.pop().filter(|_| score > 0);
    Ok(header.map(|header| HeaderMatch { score, titles: lines, header }))
}

fn sample(mut rows: Rows<impl Read>) -> Result<Vec<Record>, TableError> {
    let (mut sample, mut bytes, mut row) = (Vec::new(), 0, Record::default());
    while sample.len() < MOST_SAMPLE_ROWS && bytes < MOST_SAMPLE_BYTES && rows.read(&mut row)? {
        bytes += row.bytes();
        sample.push(row.clone());
    }
    Ok(sample)
}
