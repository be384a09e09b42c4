//! `stopline risk`: a portfolio's totals, its hedge, its scenarios and its alerts.

use std::fs;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::chain::refusal;
use super::input::{about, open};
use super::local::{self, ThreadCount};
use super::{Exit, exit, flags, notices};
use crate::engine::Cancel;
use crate::format::json::Unreadable;
use crate::format::portfolio::{self, PortfolioOrder, ReadPortfolio};
use crate::request::portfolio::{MARKET_FIELDS, RISK_FIELDS, description};
use crate::request::{Field, Fields, Kind, RiskFormat};
use crate::service::Pool;

#[derive(Debug, Args)]
#[command(
    arg_required_else_help = true,
    after_help = "Examples:\n  \
        stopline risk Portfolio_Positions.csv --parameters smile.json\n  \
        stopline risk positions.csv --parameters spy.json --parameters qqq.json \
        --spot-shifts=-8%,0,6% --volatility-shifts=-3%,0,5% --format json"
)]
pub(super) struct RiskOptions {
    /// The positions as a broker exports them: CSV, an .xlsx workbook or JSON, or - for standard input
    file: PathBuf,
    /// One stock's market: a JSON object of fields, or the answer of `stopline smile`. Repeat it for each stock
    #[arg(long, value_name = "FILE")]
    parameters: Vec<PathBuf>,
    #[command(flatten)]
    threads: ThreadCount,
    #[command(flatten)]
    flags: RiskFlags,
}

#[derive(Debug)]
struct RiskFlags(Fields);

impl Args for RiskFlags {
    fn augment_args(command: Command) -> Command {
        command.args(RISK_FIELDS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for RiskFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(flags::read(matches, RISK_FIELDS)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(field: Field) -> Arg {
    let flag = flags::flag(field).help(description(field).replace('`', ""));
    match field {
        _ if matches!(field.kind(), Kind::Axis(_)) => {
            flag.value_name("NUMBER,…").help_heading("Scenarios")
        }
        Field::RiskFormat | Field::Bom | Field::Accuracy | Field::Engine => {
            flag.help_heading("Answer")
        }
        _ if MARKET_FIELDS.without(Field::DateOrder).contains(field) => flag.help_heading("Market"),
        _ => flag,
    }
}

pub(super) fn run(RiskOptions { file, parameters, threads, flags }: RiskOptions) -> Exit {
    let mut order = PortfolioOrder { fields: flags.0, markets: Vec::new() };
    for path in &parameters {
        let markets = portfolio::markets(&fs::read(path).map_err(|error| about(path, error))?);
        order
            .markets
            .extend(markets.map_err(|Unreadable(fault)| format!("{} {fault}", path.display()))?);
    }
    let mut bytes = Vec::new();
    open(&file)
        .map_err(|error| about(&file, error))?
        .read_to_end(&mut bytes)
        .map_err(|error| about(&file, error))?;
    let read = ReadPortfolio::of_bytes(bytes, order, &Cancel::default())
        .map_err(|fault| refusal(&file, fault))?;
    let ReadPortfolio { mut portfolio, format, has_bom, notices } = read;
    notices::tell(&notices);

    let (service, runtime) = local::start(threads)?;
    let (ticket, bar) = (
        service.pools.admit(Pool::Slow)?,
        local::progress_bar(portfolio.options().count(), "options")?,
    );
    runtime.block_on(service.run_stages(&mut portfolio, &ticket, |count| bar.inc(count as u64)))?;
    bar.finish_and_clear();

    let (risk, mut output) = (portfolio.into_risk(), BufWriter::new(io::stdout().lock()));
    let written = portfolio::write(
        &risk,
        &notices,
        (format.unwrap_or(RiskFormat::Text), has_bom),
        &mut output,
    );
    let written = written.and_then(|()| output.flush());
    let (left_out, all) = (risk.totals.left_out, risk.positions.len());
    if left_out > 0 {
        let _ = writeln!(
            io::stderr(),
            "stopline: {left_out} of {all} positions could not be valued, and are left out of every total"
        );
    }
    let status = if left_out == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    exit::unless_cut_short(written.map(|()| status).map_err(Into::into))
}
