//! The field vocabulary as flags.

use clap::{Arg, ArgMatches, Args, Command, Error, FromArgMatches};

use crate::request::{Field, FieldSet, Fields, Kind, Question};

/// Those of either question.
pub(super) const FIELDS: FieldSet = Question::Price.table_fields().with(&[Field::Price]);

/// The fields that flags gave.
#[derive(Debug)]
pub(super) struct Flags(pub(super) Fields);

impl Args for Flags {
    fn augment_args(command: Command) -> Command {
        command.args(FIELDS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut fields = Fields::default();
        for field in FIELDS.iter() {
            if let Some(text) = matches.get_one::<String>(field.name()) {
                fields.set_text(field, text);
            }
        }
        Ok(Self(fields))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// Named by its longest name, with hyphens. Every name in the vocabulary works too.
fn flag(field: Field) -> Arg {
    let longest = field
        .names()
        .iter()
        .max_by_key(|name| name.len())
        .unwrap_or(&field.name())
        .replace('_', "-");
    let (hidden, shown): (Vec<_>, Vec<_>) = field
        .names()
        .iter()
        .copied()
        .filter(|name| **name != longest)
        .partition(|name| name.contains('_'));
    let value_name = match field.kind() {
        Kind::Choice(names) => names().join("|"),
        Kind::List { columns, .. } => {
            columns.iter().map(|column| column.0).collect::<Vec<_>>().join(":") + ",…"
        }
        Kind::Date => "YYYY-MM-DD".into(),
        Kind::Text => "TEXT".into(),
        Kind::Number(_) | Kind::Whole(_) | Kind::Axis(_) => "NUMBER".into(),
    };
    let heading = match field {
        _ if FieldSet::SURFACE.contains(field) => {
            "Parameters (for a book, the defaults of its rows)"
        }
        Field::Time | Field::Rate | Field::Spot | Field::Price => "Point",
        Field::Greeks => "Answer",
        _ => "Validator a book",
    };
    Arg::new(field.name())
        .long(longest)
        .aliases(hidden)
        .visible_aliases(shown)
        .value_name(value_name)
        .allow_hyphen_values(true)
        .help(field.description().replace('`', ""))
        .help_heading(heading)
}
