//! `stopline smile`: one surface of volatilities for a downloaded option chain.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::Args;

use super::chain::{ChainFlags, ChainInput, refusal};
use super::{Exit, exit, local, notices};
use crate::choice::Choice;
use crate::format::chain::{BadChain, FittedChain};
use crate::service::Pool;

#[derive(Debug, Args)]
#[command(
    arg_required_else_help = true,
    after_help = "Examples:\n  \
        stopline smile spy_quotedata.csv --parameters market.json > smile.json\n  \
        stopline price --parameters smile.json --strike 437.5 --expiry 2023-11-17\n  \
        stopline chain spy_quotedata.csv --parameters smile.json > marks.csv"
)]
pub(super) struct SmileOptions {
    #[command(flatten)]
    input: ChainInput,
    #[command(flatten)]
    flags: ChainFlags<true>,
}

pub(super) fn run(SmileOptions { input, flags }: SmileOptions) -> Exit {
    let (file, refused) = (flags.survey(&input)?, |fault| refusal(&input.file, fault));
    let (format, mut read) = (file.form.format, file.read().map_err(refused)?);
    let (service, runtime) = local::start(input.threads)?;
    let (ticket, bar) =
        (service.pools.admit(Pool::Slow)?, local::progress_bar(read.chain.len(), "contracts")?);
    runtime
        .block_on(service.value_chain(&mut read.chain, &ticket, |count| bar.inc(count as u64)))?;
    bar.finish_and_clear();
    let fitted = FittedChain::of(&read.chain)
        .map_err(|error| refused(BadChain::Fields(error, read.notices())))?;
    notices::tell(&read.notices());

    let (expiries, mut report) = (&fitted.fit.expiries, io::stderr());
    for warning in &fitted.fit.warnings {
        let _ = writeln!(report, "stopline: {}: {}", warning.code.name(), warning.message);
    }
    let (quotes, inside) =
        expiries.iter().fold((0, 0), |sum, it| (sum.0 + it.quotes, sum.1 + it.inside));
    let _ = writeln!(
        report,
        "stopline: {inside} of {quotes} quotes are inside their spreads; expiries: {}",
        expiries.len()
    );
    let mut output = BufWriter::new(io::stdout().lock());
    let written = fitted.write(format, &mut output).and_then(|()| output.flush());
    exit::unless_cut_short(written.map(|()| ExitCode::SUCCESS).map_err(Into::into))
}
