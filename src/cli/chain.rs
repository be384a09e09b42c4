//! `stopline chain`: the volatilities and Greeks of a downloaded option chain.

use std::error::Error;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::input::{about, read_all};
use super::local::{self, ThreadCount};
use super::{Exit, flags, notices, parameters};
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::error::FaultCode;
use crate::format::chain::{self, BadChain, ChainFile};
use crate::format::json::Unreadable;
use crate::request::chain::{CHAIN_FIELDS, CHAIN_FILE_FIELDS, description};
use crate::request::{Field, Fields};
use crate::service::Pool;
use crate::service::book::MOST_COMPLAINTS;
use crate::valuation::chain::{Chain, ChainStatus};

#[derive(Debug, Args)]
#[command(
    arg_required_else_help = true,
    after_help = "Examples:\n  \
        stopline chain spy_quotedata.csv --parameters market.json --borrow implied > volatilities.csv\n  \
        stopline chain calls.csv --spot 236 --valuation-date 2025-03-04 --rate 0.043 \
        --rate-volatility 0 --format svg > smiles.svg"
)]
pub(super) struct ChainOptions {
    /// The options as CSV, an .xlsx workbook or JSON, perhaps in gzip or zip, or - for standard input
    file: PathBuf,
    /// A JSON object of fields, or the answer of `stopline calibrate`. Flags override it
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadCount,
    #[command(flatten)]
    flags: ChainFlags,
}

#[derive(Debug)]
struct ChainFlags(Fields);

impl Args for ChainFlags {
    fn augment_args(command: Command) -> Command {
        command.args(CHAIN_FIELDS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ChainFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(flags::read(matches, CHAIN_FIELDS)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(field: Field) -> Arg {
    let flag = flags::flag(field).help(description(field).replace('`', ""));
    match field {
        Field::OptionType | Field::Strike | Field::Maturity | Field::Expiry => {
            flag.help_heading("Contracts, where the file does not say")
        }
        Field::Format | Field::Accuracy | Field::Engine | Field::Bom => flag.help_heading("Answer"),
        Field::Encoding
        | Field::Decimal
        | Field::DateOrder
        | Field::Sheet
        | Field::Column
        | Field::Root => flag,
        _ => flag.help_heading("Market"),
    }
}

pub(super) fn run(options: ChainOptions) -> Exit {
    let path = &options.file;
    let beneath =
        options.parameters.map(|path| parameters::read(&path, CHAIN_FILE_FIELDS)).transpose()?;
    let bytes = read_all(path).map_err(|error| about(path, error))?;
    let file = ChainFile::survey(
        bytes,
        options.flags.0,
        beneath.unwrap_or_default(),
        usize::MAX,
        &Cancel::default(),
    )
    .map_err(|fault| refusal(path, fault))?;
    let form = file.form;
    let (mut chain, notices) = file.read().map_err(|fault| refusal(path, fault))?;
    notices::tell(&notices);

    let (service, runtime) = local::start(options.threads)?;
    let ticket = service.pools.admit(Pool::Slow)?;
    let bar = local::progress_bar(chain.len(), "contracts")?;
    runtime.block_on(service.value_chain(&mut chain, &ticket, |count| bar.inc(count as u64)))?;
    bar.finish_and_clear();

    let mut output = BufWriter::new(io::stdout().lock());
    match chain::write(&chain, &notices, form, &mut output).and_then(|()| output.flush()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(ExitCode::SUCCESS),
        Err(error) => Err(error.into()),
        Ok(()) => Ok(close(&chain)),
    }
}

/// Says what became of the contracts.
fn close(chain: &Chain) -> ExitCode {
    let errors = chain.rows().filter_map(|row| row.error()).take(MOST_COMPLAINTS);
    for line in errors.chain([census(chain).as_str()]) {
        let _ = writeln!(io::stderr(), "stopline: {line}");
    }
    if chain.count(ChainStatus::Invalid) == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The counts of statuses and warnings, as in `5 contracts: 4 ok, 1 no_quote; 1 with last_trade_used`.
fn census(chain: &Chain) -> String {
    let statuses = chain.counts().map(|(status, count)| format!("{count} {}", status.name()));
    let warnings =
        chain.warning_counts().map(|(code, count)| format!("; {count} with {}", code.name()));
    let plural = if chain.len() == 1 { "" } else { "s" };
    let (statuses, warnings) = (Vec::from_iter(statuses).join(", "), String::from_iter(warnings));
    format!("{} contract{plural}: {statuses}{warnings}", chain.len())
}

/// A line for each fault, and then the flags that would give what is missing.
fn refusal(path: &Path, fault: BadChain) -> Box<dyn Error> {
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
        let field = CHAIN_FIELDS.find(&fault.field);
        lines.push(format!(
            "{}: {}",
            field.map_or(&*fault.field, |it| it.long_name()),
            fault.message
        ));
        // One strike for every row is hardly ever right, so that flag is not suggested.
        let is_safe = |&field: &Field| fault.code == FaultCode::Required && field != Field::Strike;
        if let Some(field) = field.filter(is_safe) {
            let value = flag(field).get_value_names().unwrap_or_default().concat();
            let value = value.trim_end_matches("[THH:MM]");
            wanted.push(format!("--{} {value}", flags::flag_name(field)));
        }
    }
    lines.extend((!wanted.is_empty()).then(|| format!("add {}", wanted.join(" "))));
    lines.join("\nstopline: ").into()
}
