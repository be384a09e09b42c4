//! The commands. They translate, and compute nothing.

mod calibrate;
mod chain;
mod exit;
mod flags;
mod healthcheck;
mod histories;
mod input;
mod local;
mod notices;
mod parameters;
mod price;
mod risk;
mod serve;
mod smile;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use exit::Exit;
use serve::ServiceOptions;

/// With no command, it serves.
#[derive(Debug, Parser)]
#[command(version, about, long_about = None, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    options: ServiceOptions,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Run the HTTP service (the default)
    Serve(ServiceOptions),
    /// Price a CSV book, or one point, with no server
    Price(price::PriceOptions),
    /// Turn a downloaded option chain into volatilities and Greeks
    Chain(chain::ChainOptions),
    /// Fit a chain's smile, from which any option on the stock can be priced
    Smile(smile::SmileOptions),
    /// Report a portfolio's risk, its hedge and its assignments, from a broker's export
    Risk(risk::RiskOptions),
    /// Fit the market's parameters to files of yields, rates, closes and dividends
    Calibrate(calibrate::CalibrateOptions),
    /// Exit with 0 if the service with these settings is ready
    Healthcheck(ServiceOptions),
}

/// The whole of the `stopline` binary. Not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| {
        let (program, name) =
            (Arguments::command(), std::env::args_os().nth(1).unwrap_or_default());
        flags::with_advice(error, program.find_subcommand(name).unwrap_or(&program)).exit()
    });
    let outcome: Exit = match arguments.command.unwrap_or(Command::Serve(arguments.options)) {
        Command::Serve(options) => serve::run(&options),
        Command::Price(options) => price::run(options),
        Command::Chain(options) => chain::run(options),
        Command::Smile(options) => smile::run(options),
        Command::Risk(options) => risk::run(options),
        Command::Calibrate(options) => calibrate::run(&options),
        Command::Healthcheck(options) => healthcheck::run(&options),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("stopline: {error}");
        ExitCode::FAILURE
    })
}
