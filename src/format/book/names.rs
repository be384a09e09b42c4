//! What a header says by its name alone.

use std::sync::LazyLock;

use crate::format::table::ColumnKind;
use crate::request::text::{folded, narrow};
use crate::request::{Field, FieldSet, Kind};

/// A longer cell is a sentence, and no name of anything.
const LONGEST_NAME: usize = 120;

/// Names that other systems give a field. Passed through, such a column would leave the field to
/// its default.
const OTHER_NAMES: [(Field, &str); 5] = [
    (
        Field::OptionType,
        "type cp pc c/p p/c putcall callput put/call call/put right opttype putorcall callorput",
    ),
    (Field::DividendYield, "yield divyield divyld divrate dividendrate"),
    (Field::Dividends, "div divs cashdividend cashdividends"),
    (Field::Volatility, "vol"),
    (Field::Expiry, "expiration expirationdate expirydate maturitydate"),
];

/// Usual names of columns that happen to be one typo from a field's.
const ORDINARY_WORDS: &str = "date mode meta slot rating prime";

/// Whether `word` is in `list`, which has spaces between its words.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// The words of a header or a cell, in lower case: `isCall`, `is_call` and `IS CALL` have the same.
#[derive(Debug)]
pub(super) struct Words(Vec<String>);

impl Words {
    pub(super) fn of(text: &str) -> Self {
        Self(runs(text).into_iter().map(str::to_lowercase).collect())
    }

    pub(super) fn any_of(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_among(word, list))
    }

    pub(super) fn all_of(&self, list: &str) -> bool {
        !self.0.is_empty() && self.0.iter().all(|word| is_among(word, list))
    }
}

/// The runs of letters and of digits at the start of `text`. A capital after a small letter starts one.
pub(super) fn runs(text: &str) -> Vec<&str> {
    let (mut runs, mut start, mut previous) = (Vec::new(), None, ' ');
    let text = &text[..text.floor_char_boundary(LONGEST_NAME)];
    for (index, letter) in text.char_indices().chain([(text.len(), ' ')]) {
        let continues = letter.is_alphanumeric()
            && letter.is_numeric() == previous.is_numeric()
            && !(letter.is_uppercase() && previous.is_lowercase());
        if !continues {
            runs.extend(start.take().map(|start| &text[start..index]));
        }
        start = start.or(letter.is_alphanumeric().then_some(index));
        previous = letter;
    }
    runs
}

/// The field that a header names, in any case or spacing, and perhaps with its unit.
pub(super) fn recognise(accepted: FieldSet, header: &str) -> Option<(Field, ColumnKind)> {
    static FOLDED: LazyLock<Vec<(String, Field)>> = LazyLock::new(|| {
        let fields = FieldSet::QUOTE.with(&[Field::Price]);
        spellings(fields).into_iter().map(|(name, field)| (folded(name), field)).collect()
    });
    if header.is_empty() {
        return None;
    }
    let (name, unit) = name_and_unit(header);
    let is_named = |known: &&(String, Field)| known.0 == name && accepted.contains(known.1);
    let loose = FOLDED.iter().find(is_named)?.1;
    // `T` and `t` alone differ by their case.
    let exact = header.split(['(', '[']).next().and_then(|name| accepted.find(name.trim()));
    let field = exact.unwrap_or(loose);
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

/// Every name of each of `fields`.
pub(super) fn spellings(fields: FieldSet) -> Vec<(&'static str, Field)> {
    fields.iter().flat_map(|field| field.names().iter().map(move |&name| (name, field))).collect()
}

/// What the column holds that a request names for `field`.
pub(super) fn kind_under(field: Field, header: &str) -> ColumnKind {
    let is_percent = header.contains(['%', '％']) || Words::of(header).any_of("pct percent");
    match kind_of(field) {
        ColumnKind::Fraction if is_percent => ColumnKind::Percent,
        kind => kind,
    }
}

/// Both as [`folded`] leaves them.
pub(super) fn name_and_unit(header: &str) -> (String, String) {
    let header = folded(&header.chars().take(LONGEST_NAME).map(narrow).collect::<String>());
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

/// The field that an unknown `header` was probably meant for, among those not `present` as columns.
///
/// `defaulted` are the fields that the request gives for every row.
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
    let (name, _) = name_and_unit(header);
    let by_other_name = || {
        let (field, _) = OTHER_NAMES.iter().find(|(_, names)| is_among(&name, names))?;
        let is_given = |field| present.contains(field) || defaulted.contains(field);
        let is_settled = is_given(*field)
            || (*field == Field::Expiry && is_given(Field::Maturity))
            || (*field == Field::Dividends && is_given(Field::DividendYield));
        Some(*field).filter(|&field| accepted.contains(field) && !is_settled)
    };
    let by_typo =
        || accepted.find(accepted.suggest(&name)?).filter(|&field| !present.contains(field));
    by_other_name().or_else(by_typo).filter(|_| !is_among(&name, ORDINARY_WORDS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_in_any_style() {
        for text in ["isCall2", "is_call_2", "IS CALL (2)", "Is-Call 2?"] {
            assert_eq!(Words::of(text).0, ["is", "call", "2"], "{text}");
        }
    }
}
