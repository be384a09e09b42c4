//! Notices on the columns that could have been read in another way.

use super::lookalikes::Lookalike;
use super::names;
use super::roles::Role;
use crate::format::header::Folded;
use crate::format::table::{Heading, NamedColumns, Record};
use crate::request::text::{folded, quoted};
use crate::request::{Field, FieldSet, Notice};

/// The columns whose letter or Greek name overrides a default, though it may mean something else.
#[derive(Debug)]
pub(super) struct Overrides {
    /// Each column's place and field, and whether any row has shown a value that matters.
    columns: Vec<(usize, Field, bool)>,
    defaulted: FieldSet,
}

impl Overrides {
    pub(super) fn new(
        header: &Record,
        roles: &[Role],
        named: &NamedColumns<Field>,
        defaulted: FieldSet,
    ) -> Self {
        // For `cir`, `gamma` takes the place of `rate_volatility`.
        let defaulted = match defaulted.contains(Field::RateVolatility) {
            true => defaulted.with(&[Field::CirVolatility]),
            false => defaulted,
        };
        let column = |(index, role): (usize, &Role)| {
            let field = role.field().filter(|&field| !named.names(field))?;
            let is_short = Folded::of(header.cell(index)).name != folded(field.long_name())
                || matches!(field, Field::Time | Field::CirVolatility);
            // The yield and the time are 0 unless they are given.
            let has_default =
                defaulted.contains(field) || matches!(field, Field::DividendYield | Field::Time);
            (is_short && has_default).then_some((index, field, false))
        };
        Self { columns: roles.iter().enumerate().filter_map(column).collect(), defaulted }
    }

    pub(super) fn add(&mut self, row: &Record) {
        for (index, field, matters) in self.columns.iter_mut().filter(|column| !column.2) {
            let cell = row.cell(*index);
            let is_zero = !cell.contains(|digit| ('1'..='9').contains(&digit));
            *matters = !cell.is_empty() && (!is_zero || self.defaulted.contains(*field));
        }
    }

    pub(super) fn notice(&self, header: &Record) -> Option<Notice> {
        let columns = || self.columns.iter().filter(|column| column.2);
        let reading = |&(index, field, _): &(usize, Field, bool)| {
            let meaning = match field {
                Field::Time => "the time now (t)",
                Field::CirVolatility => Field::RateVolatility.name(),
                _ => field.long_name(),
            };
            format!("{} as {meaning}", quoted(header.cell(index)))
        };
        let first = columns().next()?.1.long_name();
        Some(Notice::new(format!(
            "read {}, in place of the default; to pass such a column through, set the option \
             column to {first}=",
            columns().map(reading).collect::<Vec<_>>().join(" and ")
        )))
    }
}

/// The notice that columns with a parameter's short name were not read.
pub(super) fn risk_figures(header: &Record, roles: &[Role]) -> Option<Notice> {
    let figure = |(index, role): (usize, &Role)| match *role {
        Role::RiskFigure(field) => Some((header.cell(index), field)),
        _ => None,
    };
    let figures: Vec<_> = roles.iter().enumerate().filter_map(figure).take(8).collect();
    let (names, (name, field)) = (figures.iter().map(|it| quoted(it.0)), figures.last()?);
    Some(Notice::new(format!(
        "passed {} through, as figures of a risk report; to read one as a parameter, set the \
         option column, as in {}={name}",
        names.collect::<Vec<_>>().join(" and "),
        field.long_name()
    )))
}

/// The notice that a column was not read, though the field that it resembles has a default.
pub(super) fn unread(
    heading: &Heading,
    lookalike: Lookalike,
    defaulted: FieldSet,
) -> Option<Notice> {
    let Lookalike { index, field, is_by_name } = lookalike;
    // Without a default, a required field is an error in every row, and that names the column.
    let has_default = defaulted.contains(field)
        || matches!(field, Field::DividendYield | Field::Dividends)
        || (field == Field::Maturity && defaulted.contains(Field::Expiry))
        || (field == Field::Rate && defaulted.overlaps(FieldSet::NONE.with(&[Field::Curve])))
        || (field != Field::Price && defaulted.contains(Field::SurfaceId));
    has_default.then(|| {
        Notice::new(format!(
            "passed {} through, though {} like the {}, which comes from the defaults; to read it, \
             set the option column to {}",
            quoted(heading.header().cell(index)),
            if is_by_name { "it looks" } else { "its values look" },
            field.long_name(),
            lookalike.remedy(heading)
        ))
    })
}

/// The notices that columns with the names of later fields were not read.
pub(super) fn namesakes<'a>(
    header: &'a Record,
    roles: &'a [Role],
    accepted: FieldSet,
    named: &'a NamedColumns<Field>,
) -> impl Iterator<Item = Notice> + 'a {
    let notice = move |index: usize| {
        let (name, (field, _)) =
            (header.cell(index), names::recognise(accepted, header.cell(index))?);
        (FieldSet::LATER.contains(field) && !named.names(field)).then(|| {
            Notice::new(format!(
                "passed {} through, since its cells are no values of {}, or another column gives that",
                quoted(name),
                field.name()
            ))
        })
    };
    Role::passed(roles).filter_map(notice).take(8)
}

/// The notice that lines with numbers stand above the header, where they are no rows.
pub(super) fn skipped_rows(heading: &Heading) -> Option<Notice> {
    let is_number =
        |cell: &str| cell.replace(',', ".").trim_end_matches('%').parse::<f64>().is_ok();
    let has_numbers = |title: &&Record| title.cells().any(is_number);
    let line = heading.titles().iter().find(has_numbers)?.line;
    Some(Notice::new(format!(
        "the header is in line {}, so the numbers above it, first in line {line}, were not read",
        heading.header().line
    )))
}
