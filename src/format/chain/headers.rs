//! The names of a chain's columns, which may be spread over several lines.
//!
//! A spreadsheet merges `Strike` down two lines, and a data frame writes a line for each level of
//! its columns: `call,call,put,put` over or under `bid,ask,bid,ask`.

use super::roles::{Meaning, QUOTES};
use crate::format::header::{ColumnRole, FileKind, KnownName, side_named};
use crate::format::table::{Heading, NamedColumns, Record};
use crate::model::OptionType;

/// A pivot table has a line of sides, and a line for the names of its index.
const MOST_LINES_BELOW: usize = 2;

#[derive(Debug)]
pub(super) struct Headers<'a> {
    /// The name that was taken for each column, and what that name means.
    pub(super) columns: Vec<(&'a str, Option<KnownName>)>,
    /// How many of the table's first rows belong to the header.
    pub(super) lines_below: usize,
    /// The sides in the order that headings such as `CALLS` and `PUTS` stand in.
    pub(super) sides: Option<[OptionType; 2]>,
}

/// How much like a chain's header `record` is. Title lines may say `Bid` and `Ask` too, of the stock.
pub(super) fn score(record: &Record, named: &NamedColumns<Meaning>) -> usize {
    let known = record.cells().map(|cell| FileKind::Chain.recognise(cell).map(|name| name.role));
    let roles =
        known.zip(named.keys(record)).filter_map(|(known, named)| named.map(|key| key.0).or(known));
    let weight = |role| if role == ColumnRole::Strike { 4 } else { 2 };
    let numbers =
        record.cells().filter(|cell| cell.parse::<f64>().is_ok_and(f64::is_finite)).count();
    roles.map(weight).sum::<usize>().saturating_sub(2 * numbers)
}

impl<'a> Headers<'a> {
    pub(super) fn read(heading: &'a Heading) -> Self {
        let header = heading.header();
        let below =
            heading.sample().iter().take(MOST_LINES_BELOW).take_while(|row| is_of_header(row));
        let others: Vec<_> = below.clone().chain(heading.titles().last()).collect();
        let has_sides = |line: &Record, index| side_named(line.cell(index)).is_some();

        let mut columns: Vec<(&str, Option<KnownName>)> = Vec::with_capacity(header.len());
        for (index, name) in header.cells().enumerate() {
            let is_blank = name.is_empty() || name.starts_with("Unnamed: ");
            let elsewhere = others.iter().map(|line| line.cell(index)).filter(|_| is_blank);
            let known = [name]
                .into_iter()
                .chain(elsewhere)
                .find_map(|name| Some((name, Some(FileKind::Chain.recognise(name)?))));
            // A name that is merged over a call's and a put's column stands in the first alone.
            let is_merged = is_blank && below.clone().any(|line| has_sides(line, index));
            let merged = columns.last().copied().filter(|_| is_merged);
            columns.push(known.or(merged).unwrap_or((name, None)));
        }

        let is_quote = |known: &KnownName| QUOTES.contains(&known.role);
        let quotes: Vec<_> = (0..columns.len())
            .filter(|&index| columns[index].1.as_ref().is_some_and(is_quote))
            .collect();
        let labels_every_quote = |line: &&&Record| {
            quotes.len() > 1 && quotes.iter().all(|&index| has_sides(line, index))
        };
        if let Some(line) = others.iter().find(labels_every_quote) {
            for (index, known) in columns
                .iter_mut()
                .enumerate()
                .filter_map(|(index, column)| Some((index, column.1.as_mut()?)))
            {
                known.side = known.side.or(side_named(line.cell(index)));
            }
        }
        let mut lines =
            [header].into_iter().chain(below.clone()).chain(heading.titles().iter().rev());
        Self { columns, lines_below: below.count(), sides: lines.find_map(sides_in) }
    }
}

/// Whether `row` holds names and sides alone. One side by itself heads a section instead.
fn is_of_header(row: &Record) -> bool {
    let cells = || row.cells().filter(|cell| !cell.is_empty());
    let is_name = |cell| FileKind::Chain.recognise(cell).is_some();
    cells().all(|cell| is_name(cell) || side_named(cell).is_some())
        && (cells().any(is_name) || cells().count() > 1)
}

fn sides_in(line: &Record) -> Option<[OptionType; 2]> {
    let mut sides: Vec<_> = line.cells().filter_map(side_named).collect();
    sides.dedup();
    sides.try_into().ok()
}
