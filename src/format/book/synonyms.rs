//! The columns that give a field under another system's name for it, or as an option's symbol.
//!
//! A field's own name is always read. A synonym only fills a gap: it is read if nothing else gives
//! the field, its cells are values of the field, and the book could not be priced by its own names.
//! So a name that joins the table of synonyms never changes the price of a book that had one.

use super::names;
use super::roles::Role;
use crate::format::header::{ColumnRole, FileKind, KnownName, mostly};
use crate::format::symbol::OptionSymbol;
use crate::format::table::{self, ColumnKind, Heading, NamedColumns, Record};
use crate::market::{Calendar, Moment};
use crate::request::date::WrittenDate;
use crate::request::text::{excerpt, quoted};
use crate::request::{Field, FieldSet, Fields, Kind, Notice, Value};

/// The most synonyms that are weighed, which bounds what a header of junk can cost.
const MOST_SYNONYMS: usize = 64;
/// The fields with synonyms that a row may leave out.
const OPTIONAL: FieldSet = FieldSet::NONE.with(&[Field::Time, Field::Dividends, Field::Curve]);

/// What a book gives without any synonym.
pub(super) struct Given<'a> {
    pub(super) accepted: FieldSet,
    pub(super) named: &'a NamedColumns<Field>,
    /// The fields that the request gives for every row.
    pub(super) defaulted: FieldSet,
    /// For a result that is sent again, the parameters that each row's id supplies.
    pub(super) from_id: Option<FieldSet>,
}

/// How a book's synonyms were read.
#[derive(Debug, Default)]
pub(super) struct Synonyms {
    /// The place of the column of symbols, and the terms that are taken from it.
    symbols: Option<usize>,
    pub(super) from_symbol: FieldSet,
    /// Whether a symbol implies New York's calendar, as it does unless the request gives one.
    implies_calendar: bool,
    /// The places of the synonyms that pass through, each of which has its notice.
    pub(super) passed: Vec<usize>,
    pub(super) notices: Vec<Notice>,
}

struct Synonym {
    index: usize,
    field: Field,
    kind: ColumnKind,
    rank: usize,
    has_values: bool,
}

impl Given<'_> {
    /// Why no synonym may give `field`, in a book that has columns for the `present` fields.
    fn reason_to_pass(&self, field: Field, present: FieldSet) -> Option<String> {
        let from_id = self.from_id.unwrap_or_default();
        let has = |field| [present, self.defaulted, from_id].iter().any(|set| set.contains(field));
        let term = [Field::Maturity, Field::Expiry];
        if has(field) || term.contains(&field) && term.into_iter().any(has) {
            return Some(format!("the {} is given already", field.long_name()));
        }
        (FieldSet::PARAMETERS.contains(field) && self.takes_whole_surfaces(present))
            .then(|| "the rows take their parameters from a surface".into())
    }

    /// Whether rows take a surface by its id, or else the latest one, and no parameter can amend it.
    fn takes_whole_surfaces(&self, present: FieldSet) -> bool {
        let has_any = |fields| present.overlaps(fields) || self.defaulted.overlaps(fields);
        match self.from_id {
            Some(_) => !present.overlaps(FieldSet::PARAMETERS),
            None => {
                has_any(FieldSet::NONE.with(&[Field::SurfaceId])) || !has_any(FieldSet::PARAMETERS)
            }
        }
    }

    /// Whether no row can be priced without `field`.
    fn requires(&self, field: Field, present: FieldSet) -> bool {
        let has = |field| present.contains(field) || self.defaulted.contains(field);
        match field {
            Field::Rate => !has(Field::Curve) && !self.takes_whole_surfaces(present),
            Field::ValuationDate => has(Field::Expiry) && !present.contains(Field::Maturity),
            _ => !OPTIONAL.contains(field),
        }
    }
}

impl Synonyms {
    /// Gives a role to each column that is read, among those that `roles` would pass through.
    pub(super) fn read(heading: &Heading, roles: &mut [Role], given: &Given<'_>) -> Self {
        let (header, mut read) = (heading.header(), Self::default());
        let mut found = synonyms(heading, roles, given);
        let mut taken = Vec::from_iter(take_dated_maturity(heading, roles, &found, given));
        let own = Role::fields(roles);
        found.sort_by_key(|it| (!it.has_values, it.rank));
        // Two columns of one rank are both taken, so that the book is refused as ambiguous.
        let is_open = |it: &&Synonym| {
            let best = found.iter().find(|other| other.field == it.field);
            it.has_values
                && best.is_some_and(|best| best.rank == it.rank)
                && given.reason_to_pass(it.field, own).is_none()
        };
        let open: Vec<_> = found.iter().filter(is_open).collect();

        let with_open: FieldSet = own.iter().chain(open.iter().map(|it| it.field)).collect();
        read.find_symbols(heading, roles, given, with_open);
        let all: FieldSet = with_open.iter().chain(read.from_symbol.iter()).collect();
        let is_missed = |it: &&Synonym| {
            given.requires(it.field, all)
                || names::mistaken_for(header.cell(it.index), given.accepted, own, given.defaulted)
                    .is_some()
        };
        let is_needed =
            !taken.is_empty() || read.from_symbol != FieldSet::NONE || open.iter().any(is_missed);
        // A book in years has no use for a date, unless its dividends are dated.
        let is_dated = [all, given.defaulted]
            .iter()
            .any(|set| set.contains(Field::Expiry) || set.contains(Field::Dividends));

        for it in found.iter().filter(|it| is_dated || it.field != Field::ValuationDate) {
            let is_open = open.iter().any(|other| other.index == it.index);
            if is_open && is_needed {
                roles[it.index] = Role::Field(it.field, it.kind);
                taken.push((it.index, it.field));
                continue;
            }
            let (cell, name) = (header.cell(it.index), it.field.long_name());
            let reason = match given.reason_to_pass(it.field, all) {
                _ if is_open => "the book can be priced without it".into(),
                Some(reason) if it.has_values => reason,
                _ => format!("its cells are no values of {name}"),
            };
            read.passed.push(it.index);
            read.notices.push(Notice::new(format!(
                "passed {} through, since {reason}; to read it, set the option column to {name}={}",
                quoted(cell),
                excerpt(cell)
            )));
        }
        taken.sort_by_key(|&(index, _)| index);
        let source = |&(index, field): &(usize, Field)| {
            format!("{} from {}", field.long_name(), quoted(header.cell(index)))
        };
        let sources = Vec::from_iter(taken.iter().map(source)).join(", ");
        read.notices
            .splice(..0, (!taken.is_empty()).then(|| Notice::new(format!("took {sources}"))));
        read
    }

    /// Takes the first column of symbols for the terms that are not `present` as columns, or given.
    fn find_symbols(
        &mut self,
        heading: &Heading,
        roles: &mut [Role],
        given: &Given<'_>,
        present: FieldSet,
    ) {
        let is_symbol = |cell: &str| OptionSymbol::parse(cell).is_some();
        let has_symbols = |&index: &usize| {
            let name = FileKind::Book.recognise(heading.header().cell(index));
            match name.is_some_and(|name| name.role == ColumnRole::Symbol) {
                true => heading.values_of(index).any(is_symbol),
                false => mostly(heading.values_of(index), is_symbol),
            }
        };
        let Some(index) = Role::passed(roles).find(has_symbols) else { return };
        self.symbols = Some(index);
        self.implies_calendar = !given.defaulted.contains(Field::Calendar);
        let is_lacking = |&field: &Field| {
            !given.named.names(field) && given.reason_to_pass(field, present).is_none()
        };
        let terms = Vec::from_iter([Field::Strike, Field::Expiry].into_iter().filter(is_lacking));
        let name = quoted(heading.header().cell(index));
        self.notices.push(Notice::new(if terms.is_empty() {
            format!("passed the symbols in {name} through, since the strike and expiry are given")
        } else {
            self.from_symbol = FieldSet::NONE.with(&terms);
            roles[index] = Role::Symbol;
            let terms = Vec::from_iter(terms.iter().map(|term| term.name())).join(" and ");
            format!("took {terms} from the symbols in {name}")
        }));
    }

    /// Adds the terms that the symbol in `row` gives. The error is a fault of the whole row.
    pub(super) fn complete(&self, row: &Record, fields: &mut Fields) -> Result<(), String> {
        let Some(index) = self.symbols.filter(|&index| !row.cell(index).is_empty()) else {
            return Ok(());
        };
        let symbol = match OptionSymbol::parse(row.cell(index)) {
            Some(symbol) => symbol,
            None if self.from_symbol == FieldSet::NONE => return Ok(()),
            None => {
                let (cell, expected) = (quoted(row.cell(index)), OptionSymbol::EXPECTED);
                return Err(format!(
                    "has {cell} in column {}, but it must be {expected}",
                    index + 1
                ));
            }
        };
        if self.implies_calendar && !fields.given().contains(Field::Calendar) {
            fields.set(Field::Calendar, Ok(Value::of_choice(Calendar::Us)));
        }
        let expiry = Value::Date(Moment::from(symbol.expiry).into());
        let terms = [(Field::Strike, Value::Number(symbol.strike)), (Field::Expiry, expiry)];
        for (field, value) in terms.into_iter().filter(|it| self.from_symbol.contains(it.0)) {
            fields.set(field, Ok(value));
        }
        Ok(())
    }
}

/// Whether `cell` can show a line to be a book's header. A date or a time is as usual in a title.
pub(super) fn marks_a_header(cell: &str, accepted: FieldSet) -> bool {
    let telling = accepted.without(Field::ValuationDate).without(Field::Time);
    FileKind::Book.recognise(cell).is_some_and(|KnownName { role, .. }| {
        role == ColumnRole::Symbol || role.field().is_some_and(|field| telling.contains(field))
    })
}

/// Reads a column `maturity` that holds nothing but dates as the expiry, as a chain does, if
/// there is a valuation date to count from.
fn take_dated_maturity(
    heading: &Heading,
    roles: &mut [Role],
    found: &[Synonym],
    given: &Given<'_>,
) -> Option<(usize, Field)> {
    let mut fields = given.defaulted.iter().chain(Role::fields(roles).iter());
    let has_valuation_date = fields.any(|field| field == Field::ValuationDate)
        || found.iter().any(|it| it.field == Field::ValuationDate && it.has_values);
    let index = roles.iter().position(|role| role.field() == Some(Field::Maturity))?;
    let cells = heading.values_of(index);
    let role = FileKind::Book.recognise(heading.header().cell(index))?.role_with(cells.clone())?;
    let is_taken = role == ColumnRole::Expiry
        && has_valuation_date
        && cells.into_iter().all(|cell| WrittenDate::in_cell(cell).is_ok())
        && !given.named.names(Field::Maturity)
        && !given.named.names(Field::Expiry)
        && !Role::fields(roles).contains(Field::Expiry);
    is_taken.then(|| {
        roles[index] = Role::Field(Field::Expiry, ColumnKind::Date);
        (index, Field::Expiry)
    })
}

/// The passed columns whose header is a synonym of a field for which the request names no column.
fn synonyms(heading: &Heading, roles: &[Role], given: &Given<'_>) -> Vec<Synonym> {
    let synonym = |index: usize| {
        let (header, cells) = (heading.header().cell(index), heading.values_of(index));
        let name = FileKind::Book.recognise(header)?;
        let field = name.role_with(cells.clone())?.field()?;
        let kind = names::kind_under(field, header);
        let is_value = |cell: &str| match field.kind() {
            Kind::Number(limit) => table::readings_of(cell, kind).any(|it| limit.contains(it)),
            Kind::Date => WrittenDate::in_cell(cell).is_ok(),
            _ => Value::parse(field, cell).is_ok(),
        };
        // A bad cell of a required field costs only its row. Any other field must show itself.
        let has_values = match OPTIONAL.contains(field) {
            true => cells.clone().next().is_none() || mostly(cells, is_value),
            false => cells.into_iter().any(is_value),
        };
        (given.accepted.contains(field) && !given.named.names(field)).then_some(Synonym {
            index,
            field,
            kind,
            rank: name.rank,
            has_values,
        })
    };
    Role::passed(roles).filter_map(synonym).take(MOST_SYNONYMS).collect()
}
