//! Shares a file's columns between its calls and its puts.

use super::candidates::{Candidate, Rank, best};
use super::names::ChainRole;
use super::symbol;
use crate::choice::Choice;
use crate::error::FieldError;
use crate::format::book::Spelling;
use crate::format::table::Record;
use crate::model::OptionType;
use crate::request::Field;

/// The columns of one contract in a row.
#[derive(Debug, Clone, Default)]
pub(super) struct Side {
    /// `None` where each row says.
    pub(super) option_type: Option<OptionType>,
    columns: [Option<usize>; ChainRole::COUNT],
}

impl Side {
    pub(super) fn column(&self, role: ChainRole) -> Option<usize> {
        self.columns[role as usize]
    }

    /// Leaves `role`'s column unread.
    pub(super) fn forget(&mut self, role: ChainRole) {
        self.columns[role as usize] = None;
    }

    /// Empty if the side has no such column.
    pub(super) fn cell<'a>(&self, row: &'a Record, role: ChainRole) -> &'a str {
        self.column(role).map_or("", |index| row.cell(index))
    }
}

/// One side or two. `headings` are the types that stand over two, from left to right.
pub(super) fn find(
    candidates: &[Candidate],
    sample: &[Record],
    headings: Option<[OptionType; 2]>,
    given_type: Option<OptionType>,
    faults: &mut Vec<FieldError>,
) -> Vec<Side> {
    if candidates.iter().any(|it| it.side.is_some() && ChainRole::QUOTES.contains(&it.role)) {
        return sides_by_name(candidates, sample);
    }
    if !is_twice_over(candidates) {
        return vec![side_of(None, |role| best(candidates, role).next())];
    }
    let mut sides = sides_by_place(candidates);
    let types =
        types_of(&sides, sample).or(headings).or(given_type.map(|left| [left, other(left)]));
    if types.is_none() {
        let message = "is required: the file has two sides, and does not say which is the calls'; \
            give the type of the left one, put or call";
        faults.push(FieldError::new(Field::OptionType.name(), message));
    }
    // Two sides that nothing names still count as a file that gives the type, so it is asked for once.
    let [left, right] = types.unwrap_or([OptionType::Call, OptionType::Put]);
    (sides[0].option_type, sides[1].option_type) = (Some(left), Some(right));
    sides.into()
}

fn side_of(option_type: Option<OptionType>, column: impl Fn(ChainRole) -> Option<usize>) -> Side {
    let mut side = Side { option_type, ..Side::default() };
    ChainRole::all().for_each(|role| side.columns[role as usize] = column(role));
    side
}

/// The type of most of a column's symbols or type cells.
fn type_in(sample: &[Record], index: usize) -> Option<OptionType> {
    let type_of =
        |cell| Spelling::Any.option_type(cell).or_else(|| Some(symbol::parse(cell)?.option_type));
    let types: Vec<_> = sample.iter().filter_map(|row| type_of(row.cell(index))).collect();
    let share = |wanted: &OptionType| types.iter().filter(|&found| found == wanted).count();
    OptionType::ALL.iter().copied().find(|wanted| 10 * share(wanted) > 9 * types.len())
}

/// Headers such as `Call Bid` and `P_ASK`. An unsided quote is then the stock's.
fn sides_by_name(candidates: &[Candidate], sample: &[Record]) -> Vec<Side> {
    let side = |option_type: OptionType| {
        let is_own = |candidate: &&Candidate| match (candidate.side, candidate.role, candidate.rank)
        {
            (Some(side), ..) => side == option_type,
            (None, ChainRole::Type, _) | (None, ChainRole::Symbol, Rank::ByValue) => {
                type_in(sample, candidate.index) == Some(option_type)
            }
            (None, role, _) => !ChainRole::QUOTES.contains(&role),
        };
        let own: Vec<_> = candidates.iter().filter(is_own).copied().collect();
        let is_quoted = own.iter().any(|candidate| ChainRole::QUOTES.contains(&candidate.role));
        is_quoted.then(|| side_of(Some(option_type), |role| best(&own, role).next()))
    };
    [OptionType::Call, OptionType::Put].into_iter().filter_map(side).collect()
}

/// Whether the chief of the quotes has two columns of one name.
fn is_twice_over(candidates: &[Candidate]) -> bool {
    let mut counts = ChainRole::QUOTES.into_iter().map(|role| best(candidates, role).count());
    counts.find(|&count| count > 0) == Some(2)
}

/// The same headers on the left and on the right.
fn sides_by_place(candidates: &[Candidate]) -> [Side; 2] {
    let centre = best(candidates, ChainRole::Strike).next();
    [0, 1].map(|place| {
        side_of(None, |role| {
            let is_own = |index| centre.is_some_and(|centre| (index > centre) == (place == 1));
            let is_by_value =
                |index| candidates.iter().any(|it| it.index == index && it.rank <= Rank::ByValue);
            match best(candidates, role).collect::<Vec<_>>()[..] {
                [left, right] => Some([left, right][place]),
                [only] if role == ChainRole::Type || ChainRole::QUOTES.contains(&role) => {
                    Some(only).filter(|&it| is_by_value(it) && is_own(it))
                }
                [only] if role == ChainRole::Symbol && is_by_value(only) => {
                    Some(only).filter(|&it| is_own(it))
                }
                ref others => {
                    others.first().copied().filter(|_| !ChainRole::QUOTES.contains(&role))
                }
            }
        })
    })
}

/// The types of two sides, if their cells show them.
fn types_of(sides: &[Side; 2], sample: &[Record]) -> Option<[OptionType; 2]> {
    let shown = sides.each_ref().map(|side| {
        [ChainRole::Type, ChainRole::Symbol]
            .into_iter()
            .find_map(|role| type_in(sample, side.column(role)?))
    });
    let left = shown[0].or(shown[1].map(other))?;
    Some([left, shown[1].unwrap_or(other(left))])
}

fn other(option_type: OptionType) -> OptionType {
    if option_type == OptionType::Call { OptionType::Put } else { OptionType::Call }
}
