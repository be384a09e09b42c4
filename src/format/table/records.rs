//! This file splits text into records and cells, in bounded memory.
//!
//! The format is RFC 4180, made safe for files that people have edited. Any line end counts as one.
//! A space may stand between a separator and a quote. A quote that is never closed is ordinary
//! text, so that it cannot swallow the rows after it.

use std::io::Read;

use super::TableError;
use super::encoding::push_text;
use super::error::LOST_LINE_ENDS;

pub(super) const LONGEST_RECORD: usize = 1 << 18;

/// One row of a table.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    /// The line on which the row starts, counted from 1 as an editor would.
    pub(crate) line: usize,
    /// The line on which the row ends, which is later if a quoted cell holds a line end.
    pub(super) last_line: usize,
    text: String,
    /// The start and end of each cell within `text`.
    bounds: Vec<(u32, u32)>,
}

impl Record {
    pub(crate) fn len(&self) -> usize {
        self.bounds.len()
    }

    /// The memory that this record holds.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.bounds[..])
    }

    /// A cell without the blanks around it. A cell past the end of the record is empty.
    pub(crate) fn cell(&self, index: usize) -> &str {
        let (start, end) = self.bounds.get(index).copied().unwrap_or_default();
        &self.text[start as usize..end as usize]
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.cell(index))
    }

    /// Whether the record is empty, or is only the fence of a Markdown code block.
    pub(super) fn is_blank(&self) -> bool {
        self.cells().all(|cell| cell.is_empty() || cell == "```")
    }

    pub(super) fn start_at(&mut self, line: usize) {
        (self.line, self.last_line) = (line, line);
        self.text.clear();
        self.bounds.clear();
    }

    pub(super) fn pad_to(&mut self, cells: usize) {
        self.bounds.resize(cells, (0, 0));
    }

    pub(super) fn trim_cells(&mut self) {
        let is_blank =
            |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{200B}' | '\u{FEFF}');
        let is_plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        for (start, end) in &mut self.bounds {
            let range = *start as usize..*end as usize;
            let bytes = &self.text.as_bytes()[range.clone()];
            if !(is_plain(bytes.first()) && is_plain(bytes.last())) {
                let rest = self.text[range].trim_start_matches(is_blank);
                *start = *end - rest.len() as u32;
                *end = *start + rest.trim_end_matches(is_blank).len() as u32;
            }
        }
    }

    pub(super) fn push_cell(&mut self, fill: impl FnOnce(&mut String)) {
        let start = self.text.len() as u32;
        fill(&mut self.text);
        self.bounds.push((start, self.text.len() as u32));
    }
}

pub(super) struct Records<R> {
    input: R,
    /// The separator of cells, or `None` for a table of one column.
    delimiter: Option<u8>,
    buffer: Vec<u8>,
    /// The number of bytes of `buffer` that have been read.
    taken: usize,
    is_exhausted: bool,
    line: usize,
}

impl<R: Read> Records<R> {
    pub(super) fn new(input: R, delimiter: Option<u8>) -> Self {
        Self { input, delimiter, buffer: Vec::new(), taken: 0, is_exhausted: false, line: 1 }
    }

    /// Reads the next record into `record`, or returns `false` at the end.
    pub(super) fn read(&mut self, record: &mut Record) -> Result<bool, TableError> {
        self.refill()?;
        let rest = &self.buffer[self.taken..];
        if rest.is_empty() {
            return Ok(false);
        }
        record.line = self.line;
        let window = &rest[..rest.len().min(LONGEST_RECORD)];
        let delimiter = self.delimiter.unwrap_or(b'\n');
        let length = split_plain(window, delimiter, record).unwrap_or_else(|| {
            let length = split_quoted(window, delimiter, record);
            self.line += line_ends(&window[..length]);
            length
        });
        record.last_line = self.line;
        record.trim_cells();
        if length == LONGEST_RECORD {
            let (line, most) = (record.line, LONGEST_RECORD >> 10);
            let is_all = line == 1 && !rest.trim_ascii().iter().any(|byte| b"\r\n".contains(byte));
            return Err(TableError::Unreadable(format!(
                "line {line} is longer than {most} KB, which is the limit{}",
                if is_all { LOST_LINE_ENDS } else { "" }
            )));
        }
        let end = if rest[length..].starts_with(b"\r\n") { 2 } else { 1 };
        self.taken += (length + end).min(rest.len());
        self.line += 1;
        Ok(true)
    }

    /// Keeps the longest record's worth of bytes in view, and its line end.
    fn refill(&mut self) -> Result<(), TableError> {
        if !self.is_exhausted && self.buffer.len() - self.taken <= LONGEST_RECORD {
            self.buffer.drain(..std::mem::take(&mut self.taken));
            let wanted = 4 * LONGEST_RECORD;
            let got = (&mut self.input).take(wanted as u64).read_to_end(&mut self.buffer)?;
            self.is_exhausted = got < wanted;
        }
        Ok(())
    }
}

/// Splits the usual record, which has no quote and no stray byte, and returns its length.
fn split_plain(window: &[u8], delimiter: u8, record: &mut Record) -> Option<usize> {
    record.bounds.clear();
    let (mut start, mut end) = (0, window.len());
    for (index, &byte) in window.iter().enumerate() {
        if byte == b'\n' || byte == b'\r' {
            end = index;
            break;
        } else if byte == delimiter {
            record.bounds.push((start, index as u32));
            start = index as u32 + 1;
        } else if byte == b'"' {
            return None;
        }
    }
    record.bounds.push((start, end as u32));
    record.text.clear();
    record.text.push_str(str::from_utf8(&window[..end]).ok()?);
    Some(end)
}

/// Splits any record, and returns its length.
fn split_quoted(window: &[u8], delimiter: u8, record: &mut Record) -> usize {
    record.text.clear();
    record.bounds.clear();
    let ends_cell = |byte: &u8| [delimiter, b'\n', b'\r'].contains(byte);
    let mut position = 0;
    loop {
        let rest = &window[position..];
        if let Some((inside, length)) = quoted(rest, ends_cell) {
            let mut unescaped = String::new();
            push_text(&mut unescaped, inside);
            record.push_cell(|text| {
                text.push_str(
                    &unescaped.replace("\"\"", "\"").replace("\r\n", "\n").replace('\r', "\n"),
                )
            });
            position += length;
        } else {
            let length = rest.iter().position(ends_cell).unwrap_or(rest.len());
            record.push_cell(|text| push_text(text, &rest[..length]));
            position += length;
        }
        if matches!(window.get(position), None | Some(b'\n' | b'\r')) {
            return position;
        }
        position += 1;
    }
}

/// The content and the full length of the quoted cell that `rest` starts with, if it has a whole one.
fn quoted(rest: &[u8], ends_cell: impl Fn(&u8) -> bool) -> Option<(&[u8], usize)> {
    let past_spaces =
        |from: usize| from + rest[from..].iter().take_while(|&&byte| byte == b' ').count();
    let open = past_spaces(0);
    if rest.get(open) != Some(&b'"') {
        return None;
    }
    let mut close = open + 1;
    loop {
        close += rest[close..].iter().position(|&byte| byte == b'"')?;
        if rest.get(close + 1) != Some(&b'"') {
            let end = past_spaces(close + 1);
            return rest.get(end).is_none_or(&ends_cell).then_some((&rest[open + 1..close], end));
        }
        close += 2;
    }
}

fn line_ends(text: &[u8]) -> usize {
    let ends_line = |index: usize| match text[index] {
        b'\r' => text.get(index + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    (0..text.len()).filter(|&index| ends_line(index)).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn split(text: &[u8]) -> Vec<(usize, Vec<String>)> {
        let (mut records, mut record) = (Records::new(text, Some(b',')), Record::default());
        let mut all = Vec::new();
        while records.read(&mut record).unwrap() {
            all.push((record.line, record.cells().map(String::from).collect()));
        }
        all
    }

    #[test]
    fn lines_are_counted_through_any_line_end_and_through_quotes() {
        let records = split(b"a\r\nb\rc, \"d\r\n\"\"e\"\", f\" \ng");
        let lines: Vec<_> = records.iter().map(|record| record.0).collect();
        assert_eq!(lines, [1, 2, 3, 5]);
        assert_eq!(records[2].1, ["c", "d\n\"e\", f"]);
    }

    #[test]
    fn unclosed_quote_costs_no_later_row() {
        let records = split(b"1,\"open\n2,plain\n3,\"closed\"\n");
        let cells: Vec<_> = records.iter().map(|record| &record.1[1]).collect();
        assert_eq!(cells, ["\"open", "plain", "closed"]);
    }

    #[test]
    fn records_survive_every_refill_of_the_buffer() {
        let text: String = (0..200_000).map(|row| format!("{row},\"é{row}\"\r\n")).collect();
        let records = split(text.as_bytes());
        assert_eq!(records.len(), 200_000);
        for (row, (line, cells)) in records.into_iter().enumerate() {
            assert_eq!((line, cells), (row + 1, vec![row.to_string(), format!("é{row}")]));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn quoted_cells_come_back_as_they_went_in(cells in prop::collection::vec("([a\"é,][a\"é, \n]{0,5}[a\",])?", 2..6)) {
            let quoted: Vec<_> = cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).collect();
            prop_assert_eq!(split(quoted.join(",").as_bytes()), [(1, cells)]);
        }
    }
}
