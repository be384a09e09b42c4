//! What a chain's options are, as far as its file shows: their style of exercise, and their underlying.

use super::layout::Layout;
use super::roles::SHARES;
use super::roots::Roots;
use crate::format::header::{ColumnRole, whole_key};
use crate::format::style::{StyleColumn, is_indian_type, underlying_in};
use crate::format::table::{ColumnKind, Record, Table};
use crate::market::root::is_index;
use crate::model::{ExerciseStyle, UnderlyingType};
use crate::request::text::{excerpt, quoted};
use crate::request::{Field, FieldSet, Notice};

/// The signs that a chain's options are not American ones on a stock.
#[derive(Debug)]
pub(super) struct Signs {
    styles: Option<StyleColumn>,
    /// Why all the options are European, and why they are on futures, if they are.
    european: Option<String>,
    futures: Option<String>,
}

impl Signs {
    pub(super) fn find(table: &Table, layout: &Layout) -> Self {
        let heading = table.heading();
        let styles = StyleColumn::find(heading, 0..heading.header().len());
        let futures = futures(table, layout);
        // Options on an index's futures are American as a rule.
        Self { styles, european: european(table, layout).filter(|_| futures.is_none()), futures }
    }

    pub(super) fn underlying(&self) -> UnderlyingType {
        if self.futures.is_some() { UnderlyingType::Future } else { UnderlyingType::Stock }
    }

    /// The style of the contract in `row`, which has this `root`.
    pub(super) fn style(&self, row: &Record, root: Option<&str>) -> ExerciseStyle {
        let is_european = self.european.is_some() || root.is_some_and(is_index);
        let own = self.styles.and_then(|column| column.read(row.cell(column.index)));
        own.unwrap_or(if is_european { ExerciseStyle::European } else { ExerciseStyle::American })
    }

    /// How the options are valued for these signs, unless one of the `given` fields overrules them.
    pub(super) fn notices(&self, table: &Table, roots: &Roots, given: FieldSet) -> Vec<Notice> {
        let of_column = self.styles.map(|it| {
            format!(
                "{} gives each row's style, such as European",
                quoted(table.heading().header().cell(it.index))
            )
        });
        let of_root = roots
            .all()
            .find(|root| is_index(root))
            .map(|root| format!("{root} options are European, on an index"));
        let signs = [
            (of_column.or(of_root).or(self.european.clone()), Field::ExerciseStyle),
            (self.futures.clone(), Field::UnderlyingType),
        ];
        let notice = |(sign, field): (Option<String>, Field)| {
            let sign = sign.filter(|_| !given.contains(field))?;
            Some(Notice::new(format!(
                "{sign}; they are valued so, unless {} says otherwise",
                field.name()
            )))
        };
        signs.into_iter().filter_map(notice).collect()
    }
}

/// The cells of the title lines and of the header.
fn top(table: &Table) -> impl Iterator<Item = &str> {
    table.heading().titles().iter().chain([table.heading().header()]).flat_map(Record::cells)
}

fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|letter: char| !letter.is_alphanumeric())
}

fn european(table: &Table, layout: &Layout) -> Option<String> {
    let heading = table.heading();
    let mut titles = heading.titles().iter().flat_map(Record::cells);
    let is_fund =
        |cell: &str| words(cell).any(|word| ["ETF", "ETN", "Fund", "Trust"].contains(&word));
    let names_index =
        |cell: &&str| words(cell).any(|word| is_index(word) || word.eq_ignore_ascii_case("index"));
    if let Some(title) = titles.find(|cell| names_index(cell) && !is_fund(cell)) {
        return Some(format!(
            "the title {} is that of an index, whose options are European as a rule",
            quoted(title)
        ));
    }
    let mut cells = heading.sample().iter().flat_map(Record::cells);
    if cells.any(|cell| cell == "OPTIDX") {
        return Some("the file says that its options are European".into());
    }
    let type_cells = heading
        .sample()
        .iter()
        .flat_map(|row| layout.sides.iter().map(|side| side.cell(row, ColumnRole::Type)));
    // Alone in a title, `PE` is a price-earnings ratio.
    let has_calls = top(table).any(|cell| cell == "CE");
    let mut marks = top(table).filter(|&cell| has_calls || cell != "PE").chain(type_cells);
    let mark = marks.find(|cell| {
        is_indian_type(cell) || ["chnginoi", "chginoi"].contains(&whole_key(cell).as_str())
    })?;
    Some(format!("{} is a mark of India's exchanges, whose options are European", quoted(mark)))
}

fn futures(table: &Table, layout: &Layout) -> Option<String> {
    let (heading, side) = (table.heading(), &layout.sides[0]);
    let is_telling = |word: &str| {
        ["future", "futures", "globex", "optfut"].contains(&word.to_lowercase().as_str())
    };
    let symbols =
        heading.sample().iter().take(1).flat_map(|row| {
            [ColumnRole::Symbol, ColumnRole::Root].map(|role| side.cell(row, role))
        });
    let mut marks = top(table)
        .filter(|cell| words(cell).any(is_telling))
        .chain(symbols.filter(|cell| is_futures_code(cell)))
        .chain(
            heading
                .sample()
                .iter()
                .take(1)
                .flat_map(Record::cells)
                .filter(|cell| underlying_in(cell).is_some()),
        );
    if let Some(mark) = marks.next() {
        return Some(format!("\"{}\" suggests options on futures", excerpt(mark)));
    }
    // A contract's premium over its price is the size of what it delivers.
    let premium = heading.header().cells().position(|name| whole_key(name) == "premium")?;
    let number = |cell: &str| {
        table.number(cell.trim_end_matches('s'), ColumnKind::Amount).ok().filter(|&it| it > 0.0)
    };
    let size = |row: &Record| {
        Some((number(row.cell(premium))? / number(side.cell(row, ColumnRole::Last))?).round())
    };
    let sizes: Vec<_> = heading.sample().iter().filter_map(size).collect();
    let size = *sizes.first().filter(|&&first| {
        first > 1.0 && first != SHARES && sizes.iter().all(|&size| size == first)
    })?;
    Some(format!(
        "each premium is {size} times the price, not {SHARES}, which suggests options on futures"
    ))
}

/// Whether `cell` is `/ES`, or a root, a month's letter and a year's two digits, as in `ESU27`.
fn is_futures_code(cell: &str) -> bool {
    let code = cell.split([' ', '|']).next().unwrap_or_default().as_bytes();
    let is_month = |letter| b"FGHJKMNQUVXZ".contains(letter);
    cell.trim_start_matches('.').starts_with('/')
        || matches!(code, [b'A'..=b'Z', .., month, b'0'..=b'9', b'0'..=b'9'] if is_month(month) && (5..=6).contains(&code.len()))
}
