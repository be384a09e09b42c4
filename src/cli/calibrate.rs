//! `stopline calibrate`: the market's parameters, from public files.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::histories::{self, HistoryPaths};
use super::{Exit, exit, flags, notices};
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::format::calibration::CalibrationAnswer;
use crate::format::history::{self, FIELDS, Histories};
use crate::format::json;
use crate::market::Input;
use crate::request::{Field, Fields};

const EXAMPLES: &str = "A file is CSV or a workbook, as it was downloaded; - is standard input. \
    Several for one input are joined.\n\nExamples:\n  \
    stopline calibrate --yields treasury.csv --stock-history AAPL.csv > market.json\n  \
    stopline calibrate --model vasicek --rate-history DTB3.csv --years 15";

#[derive(Debug)]
pub(super) struct CalibrateOptions {
    files: HistoryPaths,
    fields: Fields,
}

impl Args for CalibrateOptions {
    fn augment_args(command: Command) -> Command {
        let file = |&input: &Input| {
            histories::flag(input, history::input_description(input)).help_heading("Files")
        };
        let option = |field| {
            let flag = flags::flag(field).help(history::description(field).replace('`', ""));
            match field {
                Field::Model => flag.value_name("hull_white|vasicek|cir").help_heading("The fit"),
                Field::ValuationDate => flag.value_name("YYYY-MM-DD").help_heading("The fit"),
                Field::Years | Field::MeanReversion | Field::RateVolatility => {
                    flag.help_heading("The fit")
                }
                _ => flag,
            }
        };
        let command = command.arg_required_else_help(true).after_help(EXAMPLES);
        command.args(Input::ALL.iter().map(file)).args(FIELDS.iter().map(option))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for CalibrateOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self {
            files: HistoryPaths::of(matches, Input::ALL),
            fields: flags::read(matches, FIELDS),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}

pub(super) fn run(options: &CalibrateOptions) -> Exit {
    let files = options.files.read()?;
    let histories = Histories::read(&options.fields, &files, &Cancel::default())?;
    drop(files);
    notices::tell(&histories.notices);
    let calibration = histories.calibrate()?;
    // The answer usually goes to a file, where nobody would see them.
    for warning in &calibration.warnings {
        let _ = writeln!(io::stderr(), "stopline: warning: {}", warning.message);
    }
    let written = io::stdout().write_all(&json::readable(&CalibrationAnswer::from(&calibration)));
    exit::unless_cut_short(written.map(|()| ExitCode::SUCCESS).map_err(Into::into))
}
