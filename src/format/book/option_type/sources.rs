//! Decides which columns give the type, and reads a row's type from them.

use super::tally::{ColumnTally, TypeTally};
use crate::choice::Choice;
use crate::error::{FaultCode, FieldError};
use crate::format::book::roles::Role;
use crate::format::header::{Words, is_among};
use crate::format::symbol::{Certainty, Spelling};
use crate::format::table::Record;
use crate::model::OptionType;
use crate::request::Notice;
use crate::request::text::{excerpt, quoted};

/// A header of these words alone is about the type.
const OF_TYPES: &str = "type typ tipo kind side right art flag ind code option opt contract \
    instrument call put cp pc c p or genre 类型 種類";
/// Under any of these words, a column of nothing but `C` is something else.
const OF_OTHER_THINGS: &str = "rating grade tier book desk account acct status group region ticker \
    symbol underlying root stock currency ccy id ref trade isin cusip trader client portfolio \
    sector series settlement exchange note notes comment";
/// Books have columns of just two of these words, which are no types.
const OTHER_PAIRS: &str = "buy sell b s bought sold long short yes no y n true false open closed \
    american european otc listed itm otm atm usd eur gbp ok error new old";
/// The most columns that give the type, which bounds the work for a row.
const MOST_SOURCES: usize = 8;

/// A column that gives the type.
#[derive(Debug)]
struct TypeColumn {
    index: usize,
    spelling: Spelling,
    /// Whether the column is about nothing else, so that a cell which is no type is an error.
    is_strict: bool,
}

/// Where a row's type is, when it has none under `option_type`.
#[derive(Debug)]
pub(in crate::format::book) struct TypeSources {
    columns: Vec<TypeColumn>,
    /// Whether a row that says nothing stands among calls, with no default to make it a put.
    pub(in crate::format::book) is_blank_doubtful: bool,
    pub(in crate::format::book) notices: Vec<Notice>,
}

impl TypeSources {
    /// `default` is the request's own type, and `is_named` is whether it names a column for it.
    pub(in crate::format::book) fn new(
        tally: &TypeTally,
        header: &Record,
        default: Option<OptionType>,
        is_named: bool,
    ) -> Result<Self, FieldError> {
        let words = |column: &ColumnTally| Words::of(header.cell(column.index));
        let is_wanted = tally.stated_rows < tally.rows;
        let considered =
            || tally.columns.iter().filter(|it| !is_named || it.role == Role::NamedType);
        let pick = |judge: &dyn Fn(&ColumnTally) -> Option<bool>| -> Vec<(&ColumnTally, bool)> {
            let judged = considered().filter_map(|column| Some((column, judge(column)?)));
            judged.filter(|_| is_wanted).take(MOST_SOURCES).collect()
        };
        let mut chosen = pick(&gives_plainly);
        if !chosen.iter().any(|(column, is_strict)| *is_strict && column.role != Role::Stale) {
            let usual = default.unwrap_or_default();
            chosen.extend(pick(&|it| gives_initials(it, &words(it), usual).then_some(true)));
        }

        let (name, mut notices) = (|index| quoted(header.cell(index)), Vec::new());
        let found = chosen.iter().filter(|(column, _)| column.role == Role::Passed);
        let found: Vec<_> = found.map(|(column, _)| name(column.index)).collect();
        if !found.is_empty() {
            notices.push(Notice::new(format!(
                "took the option_type, and nothing else, from the values in {}; to ignore them, set \
                 the option column to option_type=",
                found.join(" and ")
            )));
        }
        let has_calls = tally.has_stated_call || chosen.iter().any(|it| it.0.first_call.is_some());
        // In a strict column, a cell that is no type fails its row.
        let typed = |&(column, is_strict): &(&ColumnTally, bool)| match is_strict {
            true => column.filled,
            false => typed_cells(column),
        };
        let is_all_typed = chosen.iter().map(typed).sum::<usize>() + tally.stated_rows
            >= tally.rows
            && (chosen.len() < 2 || chosen.iter().any(|it| it.1));
        if has_calls && !is_all_typed && default != Some(OptionType::Call) {
            notices.push(Notice::new("some rows give no type, among calls; they are read as puts"));
        }
        for column in considered() {
            if let Some(line) = column.first_contradiction {
                notices.push(Notice::new(format!(
                    "{} contradicts option_type, first in line {line}; option_type was taken",
                    name(column.index)
                )));
            }
        }
        if chosen.is_empty() && is_wanted {
            let coded = considered().find(|it| is_coded(it, &words(it)));
            if let Some(column) = coded.filter(|_| default.is_none() && tally.stated.is_none()) {
                let place = format!("in line {}, column {}", header.line, column.index + 1);
                let advice =
                    "systems differ on which is a call, so write call or put under option_type";
                let message = format!("{place}, looks like option_type in codes; {advice}");
                let name = excerpt(header.cell(column.index));
                return Err(FieldError::coded(name, FaultCode::InFile, message));
            }
            let doubtful = coded.or_else(|| considered().find(|it| may_mean_calls(it, &words(it))));
            notices.extend(doubtful.filter(|_| default != Some(OptionType::Call)).map(|column| {
                Notice::new(format!(
                    "{} may speak of calls, but was not taken for the type, so rows with no \
                     option_type are read as puts",
                    name(column.index)
                ))
            }));
        }
        notices.truncate(MOST_SOURCES);
        let column = |(column, is_strict): (&ColumnTally, bool)| TypeColumn {
            index: column.index,
            spelling: column.spelling,
            is_strict,
        };
        let columns = chosen.into_iter().map(column).collect();
        Ok(Self { columns, is_blank_doubtful: has_calls && default.is_none(), notices })
    }

    pub(in crate::format::book) fn includes(&self, index: usize) -> bool {
        self.columns.iter().any(|column| column.index == index)
    }

    /// The type that `row` gives. The error completes "option_type: …".
    pub(in crate::format::book) fn read(&self, row: &Record) -> Result<Option<OptionType>, String> {
        let (mut found, mut fault) = (None::<(OptionType, usize)>, None);
        for &TypeColumn { index, spelling, is_strict } in &self.columns {
            let (cell, place) = (row.cell(index), index + 1);
            let is_enough = |(_, certainty): &(OptionType, Certainty)| match certainty {
                Certainty::Plain => true,
                Certainty::Initial => is_strict,
                Certainty::Passing => false,
            };
            // Were a blank under `is_put` left to the default, it would be a put too.
            let must_say = !cell.is_empty() || spelling == Spelling::Flag(OptionType::Put);
            match (spelling.read(cell).filter(is_enough), found) {
                (Some((said, _)), Some((other, first))) if said != other => {
                    let (said, other) = (said.name(), other.name());
                    return Err(format!(
                        "is {other} in column {first}, but {said} in column {place}; only a chain \
                         may have both in one row"
                    ));
                }
                (Some((said, _)), _) => found = Some((said, place)),
                (None, _) if is_strict && must_say => fault = fault.or(Some((cell, place))),
                (None, _) => {}
            }
        }
        match (found, fault) {
            (None, Some((cell, place))) => {
                Err(format!("got {} in column {place}, but it must say call or put", quoted(cell)))
            }
            _ => Ok(found.map(|found| found.0)),
        }
    }
}

fn typed_cells(column: &ColumnTally) -> usize {
    column.both(Certainty::Plain) + column.both(Certainty::Initial)
}

/// Whether a column with plain words is about nothing else, or `None` if it has no such word.
fn gives_plainly(column: &ColumnTally) -> Option<bool> {
    let is_mostly_types = 2 * typed_cells(column) >= column.filled;
    match (column.role, column.spelling) {
        (Role::NamedType | Role::Symbol, _) => Some(true),
        _ if column.both(Certainty::Plain) == 0 => None,
        // Under `Call`, a 1 among other numbers is a price or a count.
        (_, Spelling::Flag(_)) => (2 * typed_cells(column) > column.filled).then_some(true),
        (_, spelling) => Some(is_mostly_types && spelling != Spelling::Remark),
    }
}

/// Whether a column's `C` and `P` are types. `usual` is what a row would be without them.
fn gives_initials(column: &ColumnTally, header: &Words, usual: OptionType) -> bool {
    let count = |option_type| column.count(Certainty::Initial, option_type);
    let initials = column.both(Certainty::Initial);
    let (others, unusual) = (column.filled - initials, initials - count(usual));
    match (count(OptionType::Put), count(OptionType::Call)) {
        _ if initials == 0 || gives_plainly(column).is_some() => false,
        // A `P` may be a purchase among sales. It changes nothing, and the sales are no error.
        _ if unusual == 0 && others > 0 => false,
        _ if header.all_of(OF_TYPES) => true,
        (1.., 1..) => initials >= others,
        _ => initials >= 2 * others && !header.any_of(OF_OTHER_THINGS),
    }
}

/// Whether a column gives types as codes. `1` is a call to QuantLib and to FIX, and a put to others.
fn is_coded(column: &ColumnTally, header: &Words) -> bool {
    let names_both = header.any_of("call calls") && header.any_of("put puts");
    let is_type = names_both
        || header.any_of("cp pc cpflag pcflag callput putcall phi")
        || header.all_of("c p")
        || (header.any_of("option opt") && header.any_of("type kind flag code sign"))
        || matches!(column.spelling, Spelling::Flag(_));
    is_type && column.filled > 0 && column.codes == column.filled
}

fn may_mean_calls(column: &ColumnTally, header: &Words) -> bool {
    let is_named_so = header.all_of(OF_TYPES)
        && header.any_of("type typ tipo kind right art genre cp pc call put 类型 種類");
    let calls = |certainty| column.count(certainty, OptionType::Call);
    (is_named_so && column.filled > typed_cells(column))
        || !header.any_of(OF_OTHER_THINGS) && may_be_unknown_spelling(column)
        || calls(Certainty::Passing) > 0
        || (calls(Certainty::Initial) > 0 && 2 * column.both(Certainty::Initial) >= column.filled)
}

/// Whether a column has the shape of the types, in a code or a language that we do not know: the letters
/// `A` to `L` for calls and `M` to `X` for puts, or two words and no others.
fn may_be_unknown_spelling(column: &ColumnTally) -> bool {
    let is_word = |cell: &String| {
        cell.chars().all(|letter| letter.is_alphabetic() || " '’".contains(letter))
            && (cell.len() > 2 || !cell.is_ascii())
            && !is_among(cell, OTHER_PAIRS)
    };
    match &column.distinct[..] {
        cells if column.is_of_month_letters => {
            cells.iter().any(|cell| !is_among(cell, OTHER_PAIRS))
        }
        cells => cells.len() == 2 && cells.iter().all(is_word),
    }
}
