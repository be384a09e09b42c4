//! The headers that are a field's own name, and those that were probably meant as one.

use std::sync::LazyLock;

use crate::format::header::{Folded, Words, is_among, resemblance};
use crate::format::table::ColumnKind;
use crate::request::text::folded;
use crate::request::{Field, FieldSet, Kind};

/// Usual names of columns that happen to be one typo from a field's.
const ORDINARY_WORDS: &str = "date mode meta slot rating prime";

/// The field that a header names, in any case or spacing, and perhaps with its unit.
pub(super) fn recognise(accepted: FieldSet, header: &str) -> Option<(Field, ColumnKind)> {
    static FOLDED: LazyLock<Vec<(String, Field)>> = LazyLock::new(|| {
        let fields = FieldSet::QUOTE.with(&[Field::Price]);
        spellings(fields).into_iter().map(|(name, field)| (folded(name), field)).collect()
    });
    let folded = Folded::of(header);
    let is_named = |known: &&(String, Field)| known.0 == folded.name && accepted.contains(known.1);
    let loose = FOLDED.iter().find(is_named)?.1;
    // `T` and `t` alone differ by their case.
    let exact = header.split(['(', '[']).next().and_then(|name| accepted.find(name.trim()));
    let field = exact.unwrap_or(loose);
    let kind = match (kind_of(field), &folded.unit) {
        (kind, unit) if unit.is_empty() => kind,
        (ColumnKind::Fraction, _) if folded.is_percent() => ColumnKind::Percent,
        (kind @ ColumnKind::Plain, unit) if is_among(unit, "y yr yrs year years") => kind,
        (kind @ ColumnKind::Amount, unit) if is_among(unit, "$ € £ ¥ usd eur gbp chf jpy") => {
            kind
        }
        _ => return None,
    };
    Some((field, kind))
}

/// Every name of each of `fields`.
pub(super) fn spellings(fields: FieldSet) -> Vec<(&'static str, Field)> {
    fields.iter().flat_map(|field| field.names().iter().map(move |&name| (name, field))).collect()
}

/// The kind of a column that gives `field` under a `header` that is not the field's own name.
pub(super) fn kind_under(field: Field, header: &str) -> ColumnKind {
    let is_percent = header.contains(['%', '％']) || Words::of(header).any_of("pct percent");
    match kind_of(field) {
        ColumnKind::Fraction if is_percent => ColumnKind::Percent,
        kind => kind,
    }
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

/// The field that an unknown `header` was probably meant for, among those not `present` as columns.
///
/// `defaulted` are the fields that the request gives for every row. A typo is measured against the
/// fields' own names alone, and only those that books have always had, so a new name never refuses a book.
pub(super) fn mistaken_for(
    header: &str,
    accepted: FieldSet,
    present: FieldSet,
    defaulted: FieldSet,
) -> Option<Field> {
    // A column that has a field's very name passes through only where that was intended.
    if recognise(accepted, header).is_some() {
        return None;
    }
    // Such a word makes a header a quote's, and no typo: `ask_volatility` is not `rate_volatility`.
    if Words::of(header).any_of("bid ask") {
        return None;
    }
    let folded = Folded::of(header);
    let name = folded.name.split('%').next().filter(|name| !is_among(name, ORDINARY_WORDS))?;
    let is_given = |field| present.contains(field) || defaulted.contains(field);
    let is_lacking = |&field: &Field| {
        let is_settled = is_given(field)
            || (field == Field::Expiry && is_given(Field::Maturity))
            || (field == Field::Dividends && is_given(Field::DividendYield));
        accepted.contains(field) && !is_settled
    };
    let first = FieldSet::from_iter(accepted.iter().filter(|&it| !FieldSet::LATER.contains(it)));
    let by_typo = || first.find(first.suggest(name)?).filter(|&it| !present.contains(it));
    resemblance::disguised(name).filter(is_lacking).or_else(by_typo)
}
