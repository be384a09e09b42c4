//! Counts what each column says of the type, over a whole book.

use crate::format::book::roles::Role;
use crate::format::symbol::{Certainty, Spelling, truth};
use crate::format::table::Record;
use crate::model::OptionType;
use crate::request::{Field, value};

/// What one column says.
#[derive(Debug)]
pub(super) struct ColumnTally {
    pub(super) index: usize,
    pub(super) role: Role,
    pub(super) spelling: Spelling,
    /// The numbers of puts and of calls, for each [`Certainty`].
    counts: [[usize; 2]; 3],
    /// The cells that are not blank, and those of them that are a code such as `1`, `-1` or `Y`.
    pub(super) filled: usize,
    pub(super) codes: usize,
    /// The first three distinct cells, in lower case.
    pub(super) distinct: Vec<String>,
    /// Whether every cell is one of the letters by which an old symbol gives the month and the type.
    pub(super) is_of_month_letters: bool,
    /// The first line that may be a call's.
    pub(super) first_call: Option<usize>,
    /// The first line in which this column plainly contradicts the column `option_type`.
    pub(super) first_contradiction: Option<usize>,
}

impl ColumnTally {
    pub(super) fn count(&self, certainty: Certainty, option_type: OptionType) -> usize {
        self.counts[certainty as usize][usize::from(option_type == OptionType::Call)]
    }

    pub(super) fn both(&self, certainty: Certainty) -> usize {
        self.counts[certainty as usize].iter().sum()
    }
}

#[derive(Debug)]
pub(in crate::format::book) struct TypeTally {
    /// The columns that are not fields, in order.
    pub(super) columns: Vec<ColumnTally>,
    /// The place of the column `option_type`.
    pub(super) stated: Option<usize>,
    pub(super) rows: usize,
    /// The number of rows whose `option_type` is not blank, and whether any of them is a call.
    pub(super) stated_rows: usize,
    pub(super) has_stated_call: bool,
}

impl TypeTally {
    pub(in crate::format::book) fn new(header: &Record, roles: &[Role]) -> Self {
        let may_tell = |&(index, role): &(usize, Role)| match role {
            Role::Passed | Role::NamedType | Role::Symbol => true,
            Role::Stale => header.cell(index) == Field::OptionType.name(),
            Role::Field(..) | Role::RiskFigure(_) => false,
        };
        let column = |(index, role)| ColumnTally {
            index,
            role,
            spelling: match role {
                Role::Symbol => Spelling::Symbol,
                _ => Spelling::under(header.cell(index)),
            },
            counts: Default::default(),
            filled: 0,
            codes: 0,
            distinct: Vec::new(),
            is_of_month_letters: true,
            first_call: None,
            first_contradiction: None,
        };
        Self {
            columns: roles.iter().copied().enumerate().filter(may_tell).map(column).collect(),
            stated: roles.iter().position(|role| role.field() == Some(Field::OptionType)),
            rows: 0,
            stated_rows: 0,
            has_stated_call: false,
        }
    }

    pub(in crate::format::book) fn add(&mut self, row: &Record) {
        let stated = self.stated.map_or("", |index| row.cell(index));
        let stated_type = || value::option_type(stated);
        self.rows += 1;
        if !stated.is_empty() {
            self.stated_rows += 1;
            self.has_stated_call = self.has_stated_call
                || (stated != "put" && stated_type() == Some(OptionType::Call));
        }
        for column in self.columns.iter_mut().take_while(|column| column.index < row.len()) {
            let cell = row.cell(column.index);
            if cell.is_empty() {
                continue;
            }
            // Once a cell is no code, the column is none of codes.
            if column.codes == column.filled {
                let is_code = matches!(cell, "-1" | "+1" | "-1.0" | "2") || truth(cell).is_some();
                column.codes += usize::from(is_code);
            }
            column.filled += 1;
            column.is_of_month_letters &= matches!(cell.as_bytes(), [b'A'..=b'X']);
            if column.distinct.len() < 3 && !column.distinct.contains(&cell.to_lowercase()) {
                column.distinct.push(cell.to_lowercase());
            }
            let Some((said, certainty)) = column.spelling.read(cell) else { continue };
            column.counts[certainty as usize][usize::from(said == OptionType::Call)] += 1;
            if said == OptionType::Call {
                column.first_call.get_or_insert(row.line);
            }
            if certainty == Certainty::Plain && stated_type().is_some_and(|stated| stated != said) {
                column.first_contradiction.get_or_insert(row.line);
            }
        }
    }
}
