//! What each column of a CSV book is, and what it is called in the result.

use std::collections::HashSet;

use crate::error::FieldError;
use crate::format::table::{ColumnKind, NamedColumns, Record, Table};
use crate::request::text::{excerpt, folded, narrow};
use crate::request::{Field, FieldSet, Kind};

/// Names that other systems give a field. Passed through, such a column would leave the field to
/// its default, and a call could be priced as a put.
const OTHER_NAMES: [(Field, &[&str]); 5] = [
    (
        Field::OptionType,
        &[
            "type",
            "cp",
            "pc",
            "c/p",
            "p/c",
            "putcall",
            "callput",
            "put/call",
            "call/put",
            "right",
            "opttype",
            "putorcall",
            "callorput",
        ],
    ),
    (Field::DividendYield, &["yield", "divyield", "divyld", "divrate", "dividendrate"]),
    (Field::Dividends, &["div", "divs", "cashdividend", "cashdividends"]),
    (Field::Volatility, &["vol"]),
    (Field::Expiry, &["expiration", "expirationdate", "expirydate", "maturitydate"]),
];

/// Usual names of columns that happen to be one typo from a field's.
const ORDINARY_WORDS: [&str; 6] = ["date", "mode", "meta", "slot", "rating", "prime"];

#[derive(Debug, Clone)]
pub(super) struct Column {
    /// Its place in the input, from 0.
    pub(super) index: usize,
    /// In the result.
    pub(super) name: String,
    /// `None` for a column that is passed through.
    pub(super) field: Option<(Field, ColumnKind)>,
}

/// The field that a header names, in any case or spacing, and perhaps with its unit.
pub(super) fn recognise(accepted: FieldSet, header: &str) -> Option<(Field, ColumnKind)> {
    let (name, unit) = name_and_unit(header);
    let named = |field: &Field| field.names().iter().any(|known| folded(known) == name);
    // `T` and `t` alone differ by their case.
    let exact = header.split(['(', '[']).next().and_then(|name| accepted.find(name.trim()));
    let field = exact.or_else(|| accepted.iter().find(named))?;
    let kind = match (kind_of(field), unit.as_str()) {
        (kind, "") => kind,
        (ColumnKind::Fraction, "%" | "pct" | "percent") => ColumnKind::Percent,
        (ColumnKind::Plain, "y" | "yr" | "yrs" | "year" | "years") => ColumnKind::Plain,
        (ColumnKind::Amount, "$" | "€" | "£" | "¥" | "usd" | "eur" | "gbp" | "chf" | "jpy") => {
            ColumnKind::Amount
        }
        _ => return None,
    };
    Some((field, kind))
}

/// What each column of `header` is named for, by the request or else by the file.
pub(super) fn fields_of(
    header: &Record,
    accepted: FieldSet,
    named: &NamedColumns<Field>,
) -> Vec<Option<(Field, ColumnKind)>> {
    let field = |(name, key): (&str, Option<Field>)| match key {
        Some(field) => Some((field, kind_of(field))),
        None => recognise(accepted, name).filter(|found| !named.names(found.0)),
    };
    header.cells().zip(named.keys(header)).map(field).collect()
}

fn name_and_unit(header: &str) -> (String, String) {
    let header = folded(&header.chars().map(narrow).collect::<String>());
    let (name, unit) = header.split_at(header.find(['(', '[', '%']).unwrap_or(header.len()));
    (name.into(), unit.trim_matches(['(', ')', '[', ']']).into())
}

fn kind_of(field: Field) -> ColumnKind {
    match (field, field.kind()) {
        (Field::Strike | Field::Spot | Field::Price, _) => ColumnKind::Amount,
        (Field::Maturity | Field::Time, _) => ColumnKind::Plain,
        (_, Kind::Number(_)) => ColumnKind::Fraction,
        (_, Kind::Date) => ColumnKind::Date,
        _ => ColumnKind::Text,
    }
}

/// The columns of `table`, named so that none clashes with another or with one of `results`.
///
/// `defaulted` are the fields that the request gives for every row.
pub(super) fn columns(
    table: &Table,
    fields: &[Option<(Field, ColumnKind)>],
    accepted: FieldSet,
    defaulted: FieldSet,
    results: &[&str],
) -> Result<Vec<Column>, Vec<FieldError>> {
    let has = |name: &str| table.columns().any(|(_, header)| folded(header) == name);
    // Beside `delta`, and away from `kappa`, these are a risk report's Greeks and not parameters.
    let greeks: &[&str] =
        if has("delta") && !has("kappa") { &["gamma", "theta", "rho"] } else { &[] };
    let mut columns: Vec<_> = (table.columns())
        .map(|(index, header)| Column {
            index,
            name: header.into(),
            field: fields[index].filter(|_| !greeks.contains(&folded(header).as_str())),
        })
        .collect();

    let fields: Vec<_> = columns.iter().filter_map(|column| Some(column.field?.0)).collect();
    let present = FieldSet::NONE.with(&fields);
    let (mut seen, mut errors) = (FieldSet::NONE, Vec::new());
    for Column { index, name, field } in &columns {
        let fault = match *field {
            Some((field, _)) if seen.contains(field) => {
                Some(format!("is a second column for {}", field.name()))
            }
            Some((field, _)) => {
                seen = seen.with(&[field]);
                None
            }
            None if greeks.contains(&folded(name).as_str()) => None,
            None => mistaken_for(name, accepted, present, defaulted).map(|field| {
                format!(
                    "looks like {}; give it that name, or one less like it to pass it through",
                    field.name()
                )
            }),
        };
        let place = format!("in line {}, column {}", table.header_line(), index + 1);
        errors
            .extend(fault.map(|fault| FieldError::new(excerpt(name), format!("{place}, {fault}"))));
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    rename(&mut columns, present, results);
    Ok(columns)
}

/// The field that an unknown `header` was probably meant for, among those that have no column.
fn mistaken_for(
    header: &str,
    accepted: FieldSet,
    present: FieldSet,
    defaulted: FieldSet,
) -> Option<Field> {
    let (name, _) = name_and_unit(header);
    let by_other_name = || {
        let (field, _) = OTHER_NAMES.iter().find(|(_, names)| names.contains(&name.as_str()))?;
        let is_given = |field| present.contains(field) || defaulted.contains(field);
        let is_settled = is_given(*field)
            || (*field == Field::Expiry && is_given(Field::Maturity))
            || (*field == Field::Dividends && is_given(Field::DividendYield));
        Some(*field).filter(|&field| accepted.contains(field) && !is_settled)
    };
    let by_typo =
        || accepted.find(accepted.suggest(&name)?).filter(|&field| !present.contains(field));
    by_other_name().or_else(by_typo).filter(|_| !ORDINARY_WORDS.contains(&name.as_str()))
}

/// Ours take their canonical names. The others keep theirs, behind `input_` if that is taken.
fn rename(columns: &mut [Column], present: FieldSet, results: &[&str]) {
    let mut taken: HashSet<_> = results.iter().map(|name| name.to_string()).collect();
    for column in columns.iter_mut() {
        let Some((field, _)) = column.field else { continue };
        column.name = match field {
            Field::CirVolatility if present.contains(Field::RateVolatility) => "input_gamma",
            Field::CirVolatility => Field::RateVolatility.name(),
            _ => field.name(),
        }
        .into();
        taken.insert(column.name.clone());
    }
    for column in columns.iter_mut().filter(|column| column.field.is_none()) {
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
