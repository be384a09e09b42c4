//! Columns that pass through, though they may hold a field that has no column.

use super::roles::Role;
use crate::format::header::{Words, mostly, resemblance};
use crate::format::table::{self, ColumnKind, Heading};
use crate::request::text::excerpt;
use crate::request::{Field, FieldSet};

/// A column that may hold `field`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lookalike {
    pub(super) index: usize,
    pub(super) field: Field,
    /// Whether the column's name suggests the field, and not only its values.
    pub(super) is_by_name: bool,
}

/// The lookalikes of the `lacking` fields, in the order of their columns.
pub(super) fn find(heading: &Heading, roles: &[Role], lacking: FieldSet) -> Vec<Lookalike> {
    /// A user can act on this many, and the limit bounds the work.
    const MOST: usize = 12;
    let judge = |index: usize| {
        // A ticker under `underlying` is no spot.
        if !mostly(heading.values_of(index), |cell| cell.contains(|c: char| c.is_ascii_digit())) {
            return None;
        }
        let words = Words::of(heading.header().cell(index));
        let by_name = resemblance::suggested(&words);
        let is_rate =
            resemblance::is_silent(&words) && heading.values_of(index).all(is_like_a_rate);
        let field = by_name.or(is_rate.then_some(Field::Rate))?;
        lacking.contains(field).then_some(Lookalike { index, field, is_by_name: by_name.is_some() })
    };
    let mut found: Vec<_> = Role::passed(roles).filter_map(judge).take(MOST).collect();
    if found.iter().any(|it| it.field == Field::Rate && it.is_by_name) {
        found.retain(|it| it.is_by_name);
    }
    found
}

/// Whether `cell` is from −2% to 15% and not 0, as a decimal or as a percentage.
fn is_like_a_rate(cell: &str) -> bool {
    let mut rates = table::readings_of(cell, ColumnKind::Fraction);
    rates.any(|rate| rate != 0.0 && (-0.02..=0.15).contains(&rate))
}

impl Lookalike {
    /// The value of the option `column` that would read this column, with any caution.
    pub(super) fn remedy(self, heading: &Heading) -> String {
        let is_number = |cell: &str| cell.replace(',', ".").parse::<f64>().is_ok();
        let header = excerpt(heading.header().cell(self.index));
        match self.field {
            Field::Maturity if heading.values_of(self.index).any(is_number) => {
                format!("maturity={header}, if it is in years")
            }
            Field::Maturity => format!("expiry={header}"),
            field => format!("{}={header}", field.long_name()),
        }
    }
}
