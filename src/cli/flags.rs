//! The field vocabulary as flags.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};

use crate::request::{DatedList, Field, FieldSet, Fields, Kind, Question, text};

/// The fields of either question.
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
        Ok(Self(read(matches, FIELDS)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// What the flags of `accepted` gave.
pub(super) fn read(matches: &ArgMatches, accepted: FieldSet) -> Fields {
    let mut fields = Fields::default();
    for field in accepted.iter() {
        for text in matches.get_many::<String>(field.name()).into_iter().flatten() {
            fields.set_text(field, text);
        }
    }
    fields
}

/// `error`, with a better guess at an unknown flag. clap's own favours names as short as `--t`.
pub(super) fn with_advice(mut error: Error, command: &Command) -> Error {
    let Some(ContextValue::String(given)) = error.get(ContextKind::InvalidArg) else {
        return error;
    };
    let given = text::folded(given.split('=').next().unwrap_or(given));
    let flags: Vec<_> = command.get_arguments().filter_map(Arg::get_long).collect();
    let begins = |word: &str| given.len() > 2 && word.starts_with(&given);
    let meant = text::nearest(&given, flags.iter().copied())
        .or_else(|| flags.iter().copied().find(|flag| begins(&text::folded(flag))))
        .or_else(|| flags.iter().copied().find(|flag| flag.split('-').any(begins)));
    let is_far_fetched = |guess: &ContextValue| {
        text::folded(&guess.to_string()).len().abs_diff(given.len()) > given.len() / 2
    };
    if error.kind() == ErrorKind::UnknownArgument {
        if let Some(flag) = meant {
            error.insert(ContextKind::SuggestedArg, ContextValue::String(format!("--{flag}")));
        } else if error.get(ContextKind::SuggestedArg).is_some_and(is_far_fetched) {
            error.remove(ContextKind::SuggestedArg);
        }
        // clap's line of usage repeats its guess.
        error.remove(ContextKind::Usage);
    }
    error
}

/// The longest of a field's names, with hyphens.
pub(super) fn flag_name(field: Field) -> String {
    field.long_name().replace('_', "-")
}

/// The flag of `field`, under every name that the vocabulary has for it.
pub(super) fn flag(field: Field) -> Arg {
    let longest = flag_name(field);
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
        Kind::Date => "YYYY-MM-DD[THH:MM]".into(),
        Kind::Dated(DatedList { value: Some((name, _)), .. }) => format!("time|date:{name},…"),
        Kind::Dated(list) => if list.most == 1 { "time|date" } else { "time|date,…" }.into(),
        Kind::Text if field == Field::Column => "FIELD=HEADER".into(),
        Kind::Text => "TEXT".into(),
        Kind::Smile => "JSON|fit".into(),
        Kind::Number(_) | Kind::Whole(_) | Kind::Axis(_) => "NUMBER".into(),
    };
    let heading = match field {
        _ if FieldSet::OPTION.with(FieldSet::SMILE).contains(field) => {
            "Parameters (for a book, the defaults of its rows)"
        }
        Field::Time | Field::Rate | Field::Spot | Field::Price => "Point",
        Field::Greeks | Field::Decisions | Field::Bom => "Answer",
        _ => "Reading a file",
    };
    let flag = Arg::new(field.name())
        .long(longest)
        .aliases(hidden)
        .visible_aliases(shown)
        .visible_aliases((field == Field::OptionType).then_some("type"))
        .value_name(value_name)
        .allow_hyphen_values(true)
        .help(field.description().replace('`', ""))
        .help_heading(heading);
    match field {
        _ if field.is_switch() => {
            flag.allow_hyphen_values(false).num_args(0..=1).default_missing_value("true")
        }
        _ if field.is_repeatable() => flag.action(ArgAction::Append),
        _ => flag,
    }
}
