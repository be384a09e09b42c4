//! These tests check that tables are read just as other programs wrote them.

use std::io::Cursor;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{ColumnKind, Heading, Options, Record, Table, Writer, number};
use crate::request::DecimalMark;

const HEADER: [&str; 3] = ["strike", "note", "desk"];
/// A cell's text may be anything without blanks at either end, which a reader trims.
const TEXT: &str = "([a-z0-9é満\",;|'][a-z0-9é満\",;|'\t\n ]{0,8}[a-z0-9\",;|])?";

/// The table in `file`, whose first column is an amount, and its rows.
fn read(file: &[u8]) -> (Table, Vec<Record>) {
    let mut input = Cursor::new(file);
    let score = |line: &Record| line.cells().filter(|name| HEADER.contains(name)).count();
    let heading = Heading::find(&mut input, Options::default(), "", score).unwrap();
    let kinds = [Some(ColumnKind::Amount), None, None];
    let mut rows = Vec::new();
    let table = Table::survey(&mut input, heading, &kinds, |row| {
        rows.push(row.clone());
        true
    })
    .unwrap();
    (table, rows)
}

/// A way of writing numbers: the decimal mark, and what stands between thousands.
fn locale() -> impl Strategy<Value = (DecimalMark, &'static str)> {
    prop_oneof![
        (Just(DecimalMark::Point), select(&["", ",", "'", "’", " "][..])),
        (Just(DecimalMark::Comma), select(&["", ".", " ", "\u{A0}", "\u{202F}"][..])),
    ]
}

/// Writes the number `units × 10^−places` with this decimal mark and thousands separator.
fn written(units: u64, places: u32, (mark, separator): (DecimalMark, &str)) -> String {
    let (whole, fraction) = (units / 10_u64.pow(places), units % 10_u64.pow(places));
    let digits = whole.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
    let whole = groups.collect::<Vec<_>>().join(separator);
    let mark = if mark == DecimalMark::Point { '.' } else { ',' };
    match places as usize {
        0 => whole,
        places => format!("{whole}{mark}{fraction:0places$}"),
    }
}

/// A double holds both `units` and `10^places` exactly, so their quotient is the nearest double.
fn value(units: u64, places: u32) -> f64 {
    units as f64 / 10_u64.pow(places) as f64
}

fn units() -> impl Strategy<Value = u64> {
    (1..13_u32).prop_flat_map(|digits| 0..10_u64.pow(digits))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The file is written by the crate `csv`.
    #[test]
    fn cells_are_read_as_they_were_written(
        rows in vec(("[1-9][0-9]{0,2}", TEXT, TEXT), 1..6),
        delimiter in select(&b",;\t|"[..]),
        line_end in select(vec![csv::Terminator::CRLF, csv::Terminator::Any(b'\n'), csv::Terminator::Any(b'\r')]),
        quotes in select(vec![csv::QuoteStyle::Necessary, csv::QuoteStyle::Always, csv::QuoteStyle::NonNumeric]),
        start in select(&["", "\u{FEFF}", "\u{FEFF}Positions, 15 January\n\n"][..]),
        is_utf16: bool,
    ) {
        let rows: Vec<_> = rows.into_iter().map(<[String; 3]>::from).collect();
        let mut builder = csv::WriterBuilder::new();
        builder.delimiter(delimiter).terminator(line_end).quote_style(quotes);
        let mut writer = builder.from_writer(Vec::from(start));
        writer.write_record(HEADER).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let file = match is_utf16 {
            true => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            false => text.into_bytes(),
        };
        let found = read(&file).1;
        prop_assert_eq!(found.iter().map(|row| row.cells().collect::<Vec<_>>()).collect::<Vec<_>>(), rows);
    }

    /// The result is read by the crate `csv`.
    #[test]
    fn result_is_read_as_we_wrote_it(text in TEXT, number in prop::num::f64::NORMAL) {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        writer.text(&text);
        writer.number(number);
        writer.end_row();
        let mut reader = csv::Reader::from_reader(&bytes[..]);
        let row = reader.headers().unwrap();
        prop_assert_eq!((row.len(), &row[0], row[1].parse()), (2, &text[..], Ok(number)));
    }

    /// An amount whose decimal mark is not given may be refused, but is never read as another number.
    #[test]
    fn amount_is_read_as_it_was_written(
        (units, places, locale) in (units(), 0..7_u32, locale()),
        (form, sign) in select(&[
            ("#", 1.0), ("+#", 1.0), ("$#", 1.0), ("# €", 1.0), ("-#", -1.0), ("−£#", -1.0),
            ("$-#", -1.0), ("(#)", -1.0), ("($#)", -1.0), ("#-", -1.0),
        ][..]),
    ) {
        let text = form.replace('#', &written(units, places, locale));
        let expected = sign * value(units, places);
        prop_assert_eq!(number::read(&text, ColumnKind::Amount, Some(locale.0)), Ok(expected), "{}", text);
        match number::read(&text, ColumnKind::Amount, None) {
            Ok(found) => prop_assert_eq!(found, expected, "{}", text),
            Err(cause) => prop_assert!(cause.contains("ambiguous"), "{}", cause),
        }
    }

    #[test]
    fn fraction_is_read_as_it_was_written(
        (units, places, (mark, _)) in (units(), 0..7_u32, locale()),
        (suffix, kind, shift) in select(&[
            ("", ColumnKind::Fraction, 0), ("%", ColumnKind::Fraction, 2), (" ％", ColumnKind::Fraction, 2),
            ("E-03", ColumnKind::Fraction, 3), ("", ColumnKind::Percent, 2), ("%", ColumnKind::Percent, 2),
        ][..]),
    ) {
        let text = written(units, places, (mark, "")) + suffix;
        prop_assert_eq!(number::read(&text, kind, None), Ok(value(units, places + shift)), "{}", text);
    }

    #[test]
    fn file_settles_its_own_mark_or_refuses_the_number(
        numbers in vec((units(), 0..5_u32), 1..5),
        locale in locale(),
        delimiter in select(&[';', '\t'][..]),
    ) {
        let line = |&(units, places): &_| format!("{}{delimiter}\n", written(units, places, locale));
        let file = format!("strike{delimiter}note\n{}", numbers.iter().map(line).collect::<String>());
        let (table, rows) = read(file.as_bytes());
        prop_assert_eq!(rows.len(), numbers.len());
        let is_shown = numbers.iter().any(|&(_, places)| matches!(places, 1 | 2 | 4));
        for (row, (units, places)) in rows.iter().zip(numbers) {
            match table.number(row.cell(0), ColumnKind::Amount) {
                Ok(found) => prop_assert_eq!(found, value(units, places), "{}", file),
                Err(cause) => prop_assert!(!is_shown && cause.contains("ambiguous"), "{}", file),
            }
        }
    }
}
