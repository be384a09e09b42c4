//! `stopline chain`: the volatilities and Greeks of a downloaded option chain.

use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::histories::{self, HistoryPaths};
use super::input::{about, open};
use super::local::{self, ThreadCount};
use super::{Exit, exit, flags, notices, parameters};
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::error::FaultCode;
use crate::format::chain::{self, BadChain, ChainFile, ChainOrder, HISTORIES, ReadChain};
use crate::format::json::Unreadable;
use crate::request::chain::{CHAIN_FIELDS, CHAIN_FILE_FIELDS, ChainPurpose};
use crate::request::{Field, Fields, GridFormat, Notice};
use crate::service::Pool;
use crate::service::book::MOST_COMPLAINTS;
use crate::valuation::chain::Census;

#[derive(Debug, Args)]
#[command(
    arg_required_else_help = true,
    after_help = "Examples:\n  \
        stopline chain spy_quotedata.csv --parameters market.json --borrow implied > volatilities.csv\n  \
        stopline chain calls.csv --spot 236 --valuation-date 2025-03-04 --rate 0.043 \
        --rate-volatility 0 --format svg > smiles.svg"
)]
pub(super) struct ChainOptions {
    #[command(flatten)]
    input: ChainInput,
    #[command(flatten)]
    flags: ChainFlags<false>,
}

/// What `stopline chain` and `stopline smile` take beside their fields.
#[derive(Debug, Args)]
pub(super) struct ChainInput {
    /// The options as CSV, an .xlsx workbook or JSON, perhaps in gzip or zip, or - for standard input
    pub(super) file: PathBuf,
    /// A JSON object of fields, or the answer of `stopline calibrate` or `stopline smile`. Flags override it
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    #[command(flatten)]
    pub(super) threads: ThreadCount,
}

#[derive(Debug)]
pub(super) struct ChainFlags<const IS_SMILE: bool>(Fields, HistoryPaths);

impl<const IS_SMILE: bool> ChainFlags<IS_SMILE> {
    const PURPOSE: ChainPurpose =
        if IS_SMILE { ChainPurpose::Smile } else { ChainPurpose::Contracts };

    /// Goes through the file of `input` once.
    pub(super) fn survey(self, input: &ChainInput) -> Result<ChainFile, Box<dyn Error>> {
        let (Self(fields, histories), path) = (self, &input.file);
        let beneath = input
            .parameters
            .as_ref()
            .map(|path| parameters::read(path, CHAIN_FILE_FIELDS))
            .transpose()?;
        let order = ChainOrder {
            fields,
            beneath: beneath.unwrap_or_default(),
            histories: histories.read()?,
            purpose: Self::PURPOSE,
        };
        let file = Box::new(open(path).map_err(|error| about(path, error))?);
        ChainFile::survey(file, order, usize::MAX, &Cancel::default())
            .map_err(|fault| refusal(path, fault))
    }
}

impl<const IS_SMILE: bool> Args for ChainFlags<IS_SMILE> {
    fn augment_args(command: Command) -> Command {
        let history = |(input, help)| histories::flag(input, help).help_heading("Back-tests");
        command
            .args(Self::PURPOSE.fields().iter().map(|field| flag(field, Self::PURPOSE)))
            .args(HISTORIES.map(history))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const IS_SMILE: bool> FromArgMatches for ChainFlags<IS_SMILE> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(
            flags::read(matches, Self::PURPOSE.fields()),
            HistoryPaths::of(matches, &HISTORIES.map(|it| it.0)),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(field: Field, purpose: ChainPurpose) -> Arg {
    let flag = flags::flag(field).help(purpose.describer()(field).replace('`', ""));
    match field {
        Field::OptionType
        | Field::Strike
        | Field::Maturity
        | Field::Expiry
        | Field::ExerciseStyle
        | Field::ExerciseDates
        | Field::ExerciseFrom
        | Field::UnderlyingType => flag.help_heading("Contracts, where the file does not say"),
        Field::Format
        | Field::Accuracy
        | Field::Engine
        | Field::Bom
        | Field::Greeks
        | Field::Decisions
        | Field::Keep => flag.help_heading("Answer"),
        Field::Encoding
        | Field::Decimal
        | Field::DateOrder
        | Field::Sheet
        | Field::Column
        | Field::RateUnit
        | Field::Root => flag,
        _ => flag.help_heading("Market"),
    }
}

pub(super) fn run(options: ChainOptions) -> Exit {
    let file = options.flags.survey(&options.input)?;
    let refused = |fault| refusal(&options.input.file, fault);
    let (form, (service, runtime)) = (file.form, local::start(options.input.threads)?);
    let (ticket, bar) = (
        service.pools.admit(Pool::Slow)?,
        local::progress_bar(file.most_contracts(), "contracts")?,
    );
    let (mut output, mut report) = (BufWriter::new(io::stdout().lock()), Report::default());
    let mut answer = |mut part: ReadChain| {
        runtime.block_on(
            service.value_chain(&mut part.chain, &ticket, |count| bar.inc(count as u64)),
        )?;
        let is_first = report.census.contracts() == 0;
        bar.suspend(|| {
            report.add(&part);
            if is_first {
                chain::write(&part, form, &mut output)
            } else {
                chain::write_csv_rows(&part, &mut output)
            }?;
            Ok::<_, Box<dyn Error>>(output.flush()?)
        })
    };
    let written = match form.format {
        GridFormat::Csv => {
            let parts = file.into_parts().map_err(refused)?;
            bar.suspend(|| notices::tell(&parts.notices));
            bar.set_length(parts.len() as u64);
            parts.for_each(answer)
        }
        GridFormat::Json | GridFormat::Svg => answer(file.read().map_err(refused)?),
    };
    bar.finish_and_clear();
    exit::unless_cut_short(written.map(|()| report.close()))
}

/// What standard error is told of the contracts.
#[derive(Default)]
struct Report {
    census: Census,
    /// The notices so far. Each is told once.
    told: Vec<Notice>,
    /// The first few errors.
    errors: Vec<String>,
}

impl Report {
    /// The parts of a long back-test tell no more notices than this between them.
    const MOST_NOTICES: usize = 50;

    fn add(&mut self, part: &ReadChain) {
        let mut new = part.notices();
        new.retain(|notice| self.told.len() < Self::MOST_NOTICES && !self.told.contains(notice));
        notices::tell(&new);
        self.told.extend(new);
        self.census.add(part.chain.rows());
        let errors = part.chain.rows().filter_map(|row| row.error().map(String::from));
        self.errors.extend(errors.take(MOST_COMPLAINTS - self.errors.len()));
    }

    /// Ends with the counts, as in `5 contracts: 4 ok, 1 no_quote; 1 with last_trade_used`.
    fn close(self) -> ExitCode {
        let (census, all) = (&self.census, self.census.contracts());
        let statuses =
            census.statuses().map(|(status, count)| format!("{count} {}", status.name()));
        let warnings =
            census.warnings().map(|(code, count)| format!("; {count} with {}", code.name()));
        let (statuses, warnings) =
            (Vec::from_iter(statuses).join(", "), String::from_iter(warnings));
        let counts =
            format!("{all} contract{}: {statuses}{warnings}", if all == 1 { "" } else { "s" });
        for line in self.errors.iter().chain([&counts]) {
            let _ = writeln!(io::stderr(), "stopline: {line}");
        }
        if census.failed() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}

/// A line for each fault, and then the flags that would give what is missing.
pub(super) fn refusal(path: &Path, fault: BadChain) -> Box<dyn Error> {
    let (faults, notices) = match fault {
        BadChain::Fields(crate::Error::Invalid(faults), notices) => (faults, notices),
        BadChain::Json(Unreadable(cause)) => {
            return about(path, format!("the file {cause}")).into();
        }
        other => return about(path, other).into(),
    };
    notices::tell(&notices);
    let (mut lines, mut wanted) = (Vec::new(), Vec::new());
    for fault in &faults {
        let field = CHAIN_FIELDS.with(&[Field::Multiplier]).find(&fault.field);
        lines.push(format!(
            "{}: {}",
            field.map_or(&*fault.field, |it| it.long_name()),
            fault.message
        ));
        // One strike for every row is hardly ever right, so that flag is not suggested.
        let is_safe = |&field: &Field| fault.code == FaultCode::Required && field != Field::Strike;
        if let Some(field) = field.filter(is_safe) {
            let value = flags::flag(field).get_value_names().unwrap_or_default().concat();
            let value = value.trim_end_matches("[THH:MM]");
            wanted.push(format!("--{} {value}", flags::flag_name(field)));
        }
    }
    lines.extend((!wanted.is_empty()).then(|| format!("add {}", wanted.join(" "))));
    lines.join("\nstopline: ").into()
}
