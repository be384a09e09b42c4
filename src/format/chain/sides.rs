//! Shares a file's columns between its calls and its puts.

use super::candidates::{Candidate, Rank, best};
use super::roles::{QUOTES, ROLES};
use crate::choice::Choice;
use crate::error::{FaultCode, FieldError};
use crate::format::header::ColumnRole;
use crate::format::symbol::Spelling;
use crate::format::table::Record;
use crate::model::OptionType;
use crate::request::Field;

/// The columns of one contract in a row.
#[derive(Debug, Clone)]
pub(super) struct Side {
    /// The type of the side's contracts, or `None` where each row gives its own.
    pub(super) option_type: Option<OptionType>,
    columns: Vec<(ColumnRole, usize)>,
}

impl Side {
    pub(super) fn column(&self, role: ColumnRole) -> Option<usize> {
        self.columns.iter().find(|column| column.0 == role).map(|column| column.1)
    }

    /// Leaves the columns of these `roles` unread.
    pub(super) fn forget(&mut self, roles: &[ColumnRole]) {
        self.columns.retain(|column| !roles.contains(&column.0));
    }

    /// The cell of `role` in `row`, which is empty if the side has no such column.
    pub(super) fn cell<'a>(&self, row: &'a Record, role: ColumnRole) -> &'a str {
        self.column(role).map_or("", |index| row.cell(index))
    }
}

/// The file's one or two sides. `headings` are the types that stand over two, from left to right.
pub(super) fn find(
    candidates: &[Candidate],
    sample: &[Record],
    headings: Option<[OptionType; 2]>,
    given_type: Option<OptionType>,
    faults: &mut Vec<FieldError>,
) -> Vec<Side> {
    if candidates.iter().any(|it| it.side.is_some() && QUOTES.contains(&it.role)) {
        return sides_by_name(candidates, sample);
    }
    if !has_quotes_twice(candidates) {
        return vec![side_of(None, |role| best(candidates, role).next())];
    }
    let mut sides = sides_by_place(candidates);
    let types =
        types_of(&sides, sample).or(headings).or(given_type.map(|left| [left, other(left)]));
    if types.is_none() {
        let message = "is required: the file has two sides, and does not say which is the calls'; \
            give the type of the left one, put or call";
        faults.push(FieldError::coded(Field::OptionType.name(), FaultCode::Required, message));
    }
    // Two sides that nothing names still count as a file that gives the type, so it is asked for once.
    let [left, right] = types.unwrap_or([OptionType::Call, OptionType::Put]);
    (sides[0].option_type, sides[1].option_type) = (Some(left), Some(right));
    sides.into()
}

fn side_of(option_type: Option<OptionType>, column: impl Fn(ColumnRole) -> Option<usize>) -> Side {
    let columns = ROLES.into_iter().filter_map(|role| Some((role, column(role)?))).collect();
    Side { option_type, columns }
}

/// The type of most of a column's symbols or type cells.
fn type_in(sample: &[Record], index: usize) -> Option<OptionType> {
    let type_of = |cell| Spelling::Any.option_type(cell).or(Spelling::Symbol.option_type(cell));
    let types: Vec<_> = sample.iter().filter_map(|row| type_of(row.cell(index))).collect();
    let share = |wanted: &OptionType| types.iter().filter(|&found| found == wanted).count();
    OptionType::ALL.iter().copied().find(|wanted| 10 * share(wanted) > 9 * types.len())
}

/// The sides that headers such as `Call Bid` and `P_ASK` name. An unsided quote is then the stock's.
fn sides_by_name(candidates: &[Candidate], sample: &[Record]) -> Vec<Side> {
    let side = |option_type: OptionType| {
        let is_own = |candidate: &&Candidate| match (candidate.side, candidate.role, candidate.rank)
        {
            (Some(side), ..) => side == option_type,
            (None, ColumnRole::Type, _) | (None, ColumnRole::Symbol, Rank::ByValue) => {
                type_in(sample, candidate.index) == Some(option_type)
            }
            (None, role, _) => !QUOTES.contains(&role),
        };
        let own: Vec<_> = candidates.iter().filter(is_own).copied().collect();
        let is_quoted = own.iter().any(|candidate| QUOTES.contains(&candidate.role));
        is_quoted.then(|| side_of(Some(option_type), |role| best(&own, role).next()))
    };
    [OptionType::Call, OptionType::Put].into_iter().filter_map(side).collect()
}

/// Whether the first kind of quote that the file has stands in two columns of one name.
fn has_quotes_twice(candidates: &[Candidate]) -> bool {
    let mut counts = QUOTES.into_iter().map(|role| best(candidates, role).count());
    counts.find(|&count| count > 0) == Some(2)
}

/// The two sides of a file that has the same headers on the left and on the right.
fn sides_by_place(candidates: &[Candidate]) -> [Side; 2] {
    let centre = best(candidates, ColumnRole::Strike).next();
    [0, 1].map(|place| {
        side_of(None, |role| {
            let is_own = |index| centre.is_some_and(|centre| (index > centre) == (place == 1));
            let is_by_value =
                |index| candidates.iter().any(|it| it.index == index && it.rank <= Rank::ByValue);
            match best(candidates, role).collect::<Vec<_>>()[..] {
                [left, right] => Some([left, right][place]),
                [only] if role == ColumnRole::Type || QUOTES.contains(&role) => {
                    Some(only).filter(|&it| is_by_value(it) && is_own(it))
                }
                [only] if role == ColumnRole::Symbol && is_by_value(only) => {
                    Some(only).filter(|&it| is_own(it))
                }
                ref others => others.first().copied().filter(|_| !QUOTES.contains(&role)),
            }
        })
    })
}

/// The types of two sides, if their cells show them.
fn types_of(sides: &[Side; 2], sample: &[Record]) -> Option<[OptionType; 2]> {
    let shown = sides.each_ref().map(|side| {
        [ColumnRole::Type, ColumnRole::Symbol]
            .into_iter()
            .find_map(|role| type_in(sample, side.column(role)?))
    });
    let left = shown[0].or(shown[1].map(other))?;
    Some([left, shown[1].unwrap_or(other(left))])
}

fn other(option_type: OptionType) -> OptionType {
    if option_type == OptionType::Call { OptionType::Put } else { OptionType::Call }
}
