//! The first pass over a book, which settles what each column is.

use std::io::{Read, Seek};

use super::columns::{self, Column};
use super::doubts::{self, Overrides};
use super::option_type::{TypeSources, TypeTally};
use super::resent::Resent;
use super::roles::{self, Role};
use super::styles::StyleSources;
use super::synonyms::{self, Given, Synonyms};
use super::{chain_result, lookalikes, names};
use crate::engine::Cancel;
use crate::error::{Error, FieldError};
use crate::format::table::{Heading, NamedColumns, Options, Record, Table, TableError};
use crate::request::text::quoted;
use crate::request::{Field, FieldSet, Fields, Notice, Question, Validator};

/// A short row is filled with blanks to the header's width. Past both limits, the blanks would
/// make the result out of all proportion to the book.
const MOST_BLANKS_A_ROW: usize = 250;
const MOST_BLANKS: usize = 4_000_000;

/// Why no row of a book can be priced.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadBook {
    #[error(transparent)]
    File(#[from] TableError),
    /// The header or an option is at fault.
    #[error(transparent)]
    Fields(#[from] Error),
}

/// What the first pass learns.
#[derive(Debug)]
pub(super) struct Survey {
    pub(super) table: Table,
    /// The columns that go into the result.
    pub(super) columns: Vec<Column>,
    /// The fields that have a column.
    pub(super) present: FieldSet,
    pub(super) types: TypeSources,
    pub(super) styles: StyleSources,
    pub(super) synonyms: Synonyms,
    pub(super) resent: Option<Resent>,
    /// The advice to add to the error of a required field that has no column.
    pub(super) hints: Vec<(Field, String)>,
    pub(super) notices: Vec<Notice>,
}

impl Survey {
    /// Reads `input` through once. `defaults` hold the request's options too.
    pub(super) fn new(
        input: &mut (impl Read + Seek),
        question: Question,
        defaults: &Fields,
        cancel: &Cancel,
    ) -> Result<Self, BadBook> {
        let (accepted, defaulted) = (question.row_fields(), defaults.given());
        let mut validator = Validator::new(defaults, None);
        let options = Options::read(&mut validator, cancel);
        let named = NamedColumns::read(&mut validator, &names::spellings(accepted));
        let default_type = validator.choice(Field::OptionType);
        validator.finish(Some(()))?;

        let score = |line: &Record| score(line, accepted, &named);
        let heading = Heading::find(input, options, "fields such as strike or spot", score)?;
        let header = heading.header().clone();
        refuse_for(named.missing_from(&header))?;
        let mut roles = roles::judge(&heading, question, &named);
        let resent = Resent::new(&heading, question, Role::fields(&roles), defaulted);
        let from_id = resent.as_ref().map(|resent| resent.from_id);
        let given = Given { accepted, named: &named, defaulted, from_id };
        let synonyms = Synonyms::read(&heading, &mut roles, &given);

        let mut tally = TypeTally::new(&header, &roles);
        let (mut overrides, mut cells) = (Overrides::new(&header, &roles, &named, defaulted), 0);
        let is_settled = |&field: &Field| {
            Role::fields(&roles).contains(field) || defaulted.contains(field) || named.names(field)
        };
        let mut styles =
            StyleSources::new(&heading, &roles, accepted.iter().filter(is_settled).collect());
        let kinds: Vec<_> = roles.iter().map(|role| role.kind()).collect();
        let table = Table::survey(input, heading, &kinds, |row| {
            tally.add(row);
            overrides.add(row);
            styles.add(row);
            cells += row.len();
            resent.as_ref().is_none_or(|resent| !resent.had_failed(row))
        })?;
        let columns = columns::kept(&table, &roles);
        check_proportion(table.row_count(), columns.len(), cells)?;

        let types = TypeSources::new(&tally, &header, default_type, named.names(Field::OptionType))
            .map_err(|fault| Error::Invalid(vec![fault]))?;
        let present = Role::fields(&roles);
        let has_types = (0..header.len()).any(|index| types.includes(index));
        let settled = FieldSet::from_iter(accepted.iter().filter(|&field| {
            present.contains(field)
                || synonyms.from_symbol.contains(field)
                || named.names(field)
                || (field == Field::OptionType && has_types)
        }));
        refuse_for(columns::faults(&columns, header.line, accepted, settled, defaulted))?;

        let mut notices = [defaults.notices(), table.notices()].concat();
        notices.extend(types.notices.iter().chain(&synonyms.notices).cloned());
        notices.extend(resent.as_ref().map(|it| it.notice(present.overlaps(FieldSet::PARAMETERS))));
        let volatilities = roles.iter().position(|role| role.field() == Some(Field::Volatility));
        notices.extend(chain_result::notice(&header, volatilities));
        notices.extend(overrides.notice(&header));
        notices.extend(doubts::risk_figures(&header, &roles));
        notices.extend(doubts::namesakes(&header, &roles, accepted, &named));
        notices.extend(styles.notices(&header));
        notices.extend(doubts::skipped_rows(table.heading()));
        let mut survey = Self {
            table,
            columns,
            present,
            types,
            styles,
            synonyms,
            resent,
            hints: Vec::new(),
            notices,
        };
        let is_lacking = |&field: &Field| {
            !(settled.contains(field)
                || field == Field::Maturity && settled.contains(Field::Expiry))
        };
        survey.note_lookalikes(
            &roles,
            FieldSet::from_iter(accepted.iter().filter(is_lacking)),
            defaulted,
        );
        Ok(survey)
    }

    fn note_lookalikes(&mut self, roles: &[Role], lacking: FieldSet, defaulted: FieldSet) {
        let heading = self.table.heading();
        let found = lookalikes::find(heading, roles, lacking);
        for field in lacking.iter() {
            let of_field = || found.iter().filter(|lookalike| lookalike.field == field);
            let Some(&first) = of_field().next() else { continue };
            if !self.synonyms.passed.contains(&first.index) {
                self.notices.extend(doubts::unread(heading, first, defaulted));
            }
            let names = of_field().take(3).map(|it| quoted(heading.header().cell(it.index)));
            let (names, remedy) = (names.collect::<Vec<_>>().join(" or "), first.remedy(heading));
            self.hints.push((
                field,
                format!("if {names} holds it, set the option column, as in {remedy}"),
            ));
        }
    }
}

/// How much `line` looks like the header. A field's own name outweighs any number of synonyms, but
/// not on a line of values, such as a title or a row whose ticker is `T`.
fn score(line: &Record, accepted: FieldSet, named: &NamedColumns<Field>) -> usize {
    const OWN_NAME: usize = 1 << 16;
    let roles = roles::by_name(line, accepted, named);
    let own = roles.iter().filter_map(|role| role.kind()).count();
    let is_synonym = |&index: &usize| synonyms::marks_a_header(line.cell(index), accepted);
    let synonyms = Role::passed(&roles).filter(is_synonym).count();
    let values = line.cells().filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit())).count();
    if values >= own + synonyms { own } else { OWN_NAME * own + 2 * synonyms }
}

fn refuse_for(faults: Vec<FieldError>) -> Result<(), Error> {
    if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(faults)) }
}

fn check_proportion(rows: usize, columns: usize, cells: usize) -> Result<(), TableError> {
    let blanks = rows.saturating_mul(columns).saturating_sub(cells);
    if blanks > MOST_BLANKS && blanks / rows > MOST_BLANKS_A_ROW {
        return Err(TableError::TooLarge(format!(
            "the header has {columns} columns, but a row has {} on average; the limit is \
             {MOST_BLANKS_A_ROW} missing cells a row, or {MOST_BLANKS} in all, so remove the \
             columns that are not used",
            cells / rows
        )));
    }
    Ok(())
}
