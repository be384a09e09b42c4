//! The columns of a book as its result has them.

use std::collections::HashSet;

use super::names::mistaken_for;
use super::roles::Role;
use crate::error::{FaultCode, FieldError};
use crate::format::table::Table;
use crate::request::text::excerpt;
use crate::request::{Field, FieldSet};

#[derive(Debug, Clone)]
pub(super) struct Column {
    /// The column's place in the input, from 0.
    pub(super) index: usize,
    /// The column's name in the result.
    pub(super) name: String,
    pub(super) role: Role,
}

/// The columns that go into the result, under their names in the input.
pub(super) fn kept(table: &Table, roles: &[Role]) -> Vec<Column> {
    let column =
        |(index, name): (usize, &str)| Column { index, name: name.into(), role: roles[index] };
    table.columns().map(column).filter(|column| column.role != Role::Stale).collect()
}

/// The faults that refuse a book: a second column for a field, and a field's column in disguise.
///
/// `settled` are the fields whose column is known, and `defaulted` those that the request gives.
pub(super) fn faults(
    columns: &[Column],
    header_line: usize,
    accepted: FieldSet,
    settled: FieldSet,
    defaulted: FieldSet,
) -> Vec<FieldError> {
    /// The limit bounds what a header of junk can cost.
    const MOST: usize = 64;
    let mut seen = FieldSet::NONE;
    let fault = |Column { index, name, role }: &Column| {
        let fault = match *role {
            Role::Field(field, _) if seen.contains(field) => {
                format!("is a second column for {}", field.name())
            }
            Role::Field(field, _) => {
                seen = seen.with(&[field]);
                return None;
            }
            Role::Passed => format!(
                "looks like {0}; give it that name, or to pass it through, one less like it or the \
                 option column set to {0}=",
                mistaken_for(name, accepted, settled, defaulted)?.name()
            ),
            _ => return None,
        };
        let place = format!("in line {header_line}, column {}", index + 1);
        Some(FieldError::coded(excerpt(name), FaultCode::InFile, format!("{place}, {fault}")))
    };
    columns.iter().filter_map(fault).take(MOST).collect()
}

/// Gives each field's column its canonical name. Any other column keeps its name, behind `input_`
/// if that name is `reserved`.
pub(super) fn rename(columns: &mut [Column], present: FieldSet, reserved: &[&str]) {
    let mut taken: HashSet<_> = reserved.iter().map(|name| name.to_string()).collect();
    for column in columns.iter_mut() {
        let Some(field) = column.role.field() else { continue };
        column.name = match field {
            Field::CirVolatility if present.contains(Field::RateVolatility) => "input_gamma",
            Field::CirVolatility => Field::RateVolatility.name(),
            _ => field.name(),
        }
        .into();
        taken.insert(column.name.clone());
    }
    for column in columns.iter_mut().filter(|column| column.role.field().is_none()) {
        if column.name.is_empty() {
            column.name = format!("column_{}", column.index + 1);
        }
        // Spreadsheets look names up without regard to case.
        if taken.contains(&column.name.to_lowercase()) {
            column.name.insert_str(0, "input_");
        }
        while !taken.insert(column.name.to_lowercase()) {
            column.name += &format!("_{}", column.index + 1);
        }
    }
}
