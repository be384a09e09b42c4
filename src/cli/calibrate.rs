//! `stopline calibrate`: the market's parameters, from public files.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::input::{about, name_of, read_all};
use super::{Exit, flags, notices};
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::format::calibration::CalibrationAnswer;
use crate::format::history::{self, FIELDS, Histories, HistoryFile};
use crate::format::json;
use crate::market::Input;
use crate::request::{Field, Fields};

const EXAMPLES: &str = "A file is CSV or a workbook, as it was downloaded; - is standard input. \
    Several for one input are joined.\n\nExamples:\n  \
    stopline calibrate --yields treasury.csv --stock-history AAPL.csv > market.json\n  \
    stopline calibrate --model vasicek --rate-history DTB3.csv --years 15";

#[derive(Debug)]
pub(super) struct CalibrateOptions {
    files: Vec<(Input, PathBuf)>,
    fields: Fields,
}

impl Args for CalibrateOptions {
    fn augment_args(command: Command) -> Command {
        let file = |&input: &Input| {
            let (name, long) = (input.name(), input.name().replace('_', "-"));
            Arg::new(name)
                .aliases((long != name).then_some(name))
                .long(long)
                .value_name("FILE")
                .value_parser(value_parser!(PathBuf))
                .num_args(1..)
                .action(ArgAction::Append)
                .help(history::input_description(input))
                .help_heading("Files")
        };
        let option = |field| {
            let flag = flags::flag(field).help(history::description(field).replace('`', ""));
            match field {
                Field::Model => flag.value_name("hull_white|vasicek|cir").help_heading("The fit"),
                Field::ValuationDate => flag.value_name("YYYY-MM-DD").help_heading("The fit"),
                Field::Years => flag.help_heading("The fit"),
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
        let files = Input::ALL.iter().flat_map(|&input| {
            let paths = matches.get_many::<PathBuf>(input.name()).into_iter().flatten();
            paths.map(move |path| (input, path.clone()))
        });
        Ok(Self { files: files.collect(), fields: flags::read(matches, FIELDS) })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}

pub(super) fn run(options: &CalibrateOptions) -> Exit {
    let files = options.files.iter().map(|(input, path)| open(*input, path));
    let files = files.collect::<Result<Vec<_>, _>>()?;
    let histories = Histories::read(&options.fields, &files, &Cancel::default())?;
    drop(files);
    notices::tell(&histories.notices);
    let calibration = histories.calibrate()?;
    // The answer usually goes to a file, where nobody would see them.
    for warning in &calibration.warnings {
        let _ = writeln!(io::stderr(), "stopline: warning: {}", warning.message);
    }
    match io::stdout().write_all(&json::readable(&CalibrationAnswer::from(&calibration))) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn open(input: Input, path: &Path) -> Result<HistoryFile<'static>, String> {
    let bytes =
        read_all(path).map_err(|error| format!("{}: {}", input.name(), about(path, error)))?;
    Ok(HistoryFile { input, name: Some(name_of(path)), bytes: bytes.into() })
}
