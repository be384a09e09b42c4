//! What each column of a book is, as far as its header and its first rows show.

use super::chain_result::{self, Finding};
use super::{names, resent};
use crate::format::header::{Folded, Words, is_among, mostly};
use crate::format::table::{ColumnKind, Heading, NamedColumns, Record};
use crate::request::{Field, FieldSet, Question, Value};

/// What a book does with one of its columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Field(Field, ColumnKind),
    /// The column goes into the result as it is.
    Passed,
    /// The column passes through as a figure of a risk report, though it has this field's short name.
    RiskFigure(Field),
    /// The request names the column for the option's type, which it may spell in any way.
    NamedType,
    /// The column holds symbols, which give the type and the terms that nothing else does.
    Symbol,
    /// An earlier result added the column, and the new result replaces it.
    Stale,
}

impl Role {
    /// The fields that have a column.
    pub(super) fn fields(roles: &[Self]) -> FieldSet {
        roles.iter().filter_map(|role| role.field()).collect()
    }

    /// The places of the columns that pass through.
    pub(super) fn passed(roles: &[Self]) -> impl Iterator<Item = usize> {
        (0..roles.len()).filter(|&index| roles[index] == Self::Passed)
    }

    pub(super) fn field(self) -> Option<Field> {
        if let Self::Field(field, _) = self { Some(field) } else { None }
    }

    pub(super) fn kind(self) -> Option<ColumnKind> {
        match self {
            Self::Field(_, kind) => Some(kind),
            Self::NamedType | Self::Symbol => Some(ColumnKind::Text),
            _ => None,
        }
    }
}

/// The roles that the names in `header` give, the request's own names first.
pub(super) fn by_name(
    header: &Record,
    accepted: FieldSet,
    named: &NamedColumns<Field>,
) -> Vec<Role> {
    let role = |(name, key): (&str, Option<Field>)| {
        let recognised = names::recognise(accepted, name);
        match (key, recognised) {
            (Some(key), Some((field, kind))) if key == field => Role::Field(field, kind),
            (Some(Field::OptionType), _) => Role::NamedType,
            (Some(field), _) => Role::Field(field, names::kind_under(field, name)),
            (None, Some((field, kind))) if !named.names(field) => Role::Field(field, kind),
            (None, _) => Role::Passed,
        }
    };
    header.cells().zip(named.keys(header)).map(role).collect()
}

/// The role of each column by the fields' own names. Synonyms pass through until they are weighed.
pub(super) fn judge(
    heading: &Heading,
    question: Question,
    named: &NamedColumns<Field>,
) -> Vec<Role> {
    let (header, keys) = (heading.header(), named.keys(heading.header()));
    let mut roles = by_name(header, question.row_fields(), named);
    let (earlier, present) = (resent::earlier_results(header), Role::fields(&roles));
    let others = || header.cells().enumerate().filter(|cell| !earlier.contains(&cell.0));
    let is_risk_report = others().any(|(_, name)| is_greek(name))
        && !others().any(|(_, name)| Folded::of(name).name == "kappa");

    for (index, role) in roles.iter_mut().enumerate().filter(|role| keys[role.0].is_none()) {
        let name = header.cell(index);
        let finding =
            chain_result::finding(header, name, question, named).filter(|_| earlier.is_empty());
        *role = match *role {
            _ if let Some(Finding::Volatility) = finding => {
                Role::Field(Field::Volatility, ColumnKind::Fraction)
            }
            _ if let Some(Finding::Stale) = finding => Role::Stale,
            _ if earlier.contains(&index) && resent::is_replaced(name, question) => Role::Stale,
            Role::Field(Field::Price, _) => *role,
            _ if earlier.contains(&index) => Role::Passed,
            Role::Field(field, _)
                if FieldSet::LATER.contains(field) && !gives(heading, index, field, present) =>
            {
                Role::Passed
            }
            Role::Field(field, kind) if is_risk_report && is_risk_figure(heading, index, kind) => {
                Role::RiskFigure(field)
            }
            role => role,
        };
    }
    roles
}

/// Whether the column at `index` gives `field`, which came later than some books' own columns of that name.
/// `present` are the fields that have a column.
fn gives(heading: &Heading, index: usize, field: Field, present: FieldSet) -> bool {
    // A book may give some rows a curve, and others one volatility.
    let is_beside = |other: Field| {
        let place = heading
            .header()
            .cells()
            .position(|name| names::recognise(present, name).is_some_and(|it| it.0 == other));
        place.is_some_and(|place| {
            heading
                .sample()
                .iter()
                .any(|row| !row.cell(place).is_empty() && !row.cell(index).is_empty())
        })
    };
    let cells = heading.values_of(index);
    (cells.clone().next().is_none() || mostly(cells, |cell| Value::parse(field, cell).is_ok()))
        && !field.with_rivals().without(field).iter().any(is_beside)
}

/// Whether `header` names a Greek that shares its letter with no parameter.
fn is_greek(header: &str) -> bool {
    let words = Words::of(header);
    words.any_of("delta vega vanna volga vomma charm δ") && !words.any_of("t time days date")
}

/// A risk report has its own `gamma`, `theta` and `rho`, the stock's `beta`, and a quantity `Q`.
fn is_risk_figure(heading: &Heading, index: usize, kind: ColumnKind) -> bool {
    /// Hardly any stock yields more, and hardly any position is smaller.
    const HIGHEST_USUAL_YIELD: f64 = 0.25;
    let may_be_yield = |cell: &str| {
        let number = cell.replace(',', ".").parse::<f64>();
        cell.ends_with('%') || number.is_ok_and(|q| q.abs() < HIGHEST_USUAL_YIELD)
    };
    match Folded::of(heading.header().cell(index)).name.as_str() {
        "q" => kind != ColumnKind::Percent && !heading.values_of(index).all(may_be_yield),
        name => is_among(name, "gamma theta rho beta"),
    }
}
