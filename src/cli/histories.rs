//! The flags that name files of market history.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};

use super::input::{about, name_of, read_all};
use crate::choice::Choice;
use crate::format::history::HistoryFile;
use crate::market::Input;

/// Each file that was named, after its input.
#[derive(Debug)]
pub(super) struct HistoryPaths(Vec<(Input, PathBuf)>);

pub(super) fn flag(input: Input, help: &'static str) -> Arg {
    let (name, long) = (input.name(), input.name().replace('_', "-"));
    Arg::new(name)
        .aliases((long != name).then_some(name))
        .long(long)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .num_args(1..)
        .action(ArgAction::Append)
        .help(help)
}

impl HistoryPaths {
    /// What the flags of `inputs` gave.
    pub(super) fn of(matches: &ArgMatches, inputs: &[Input]) -> Self {
        let paths = |&input: &Input| {
            matches
                .get_many::<PathBuf>(input.name())
                .into_iter()
                .flatten()
                .map(move |path| (input, path.clone()))
        };
        Self(inputs.iter().flat_map(paths).collect())
    }

    pub(super) fn read(&self) -> Result<Vec<HistoryFile<'static>>, String> {
        let file = |(input, path): &(Input, PathBuf)| {
            let bytes = read_all(path)
                .map_err(|error| format!("{}: {}", input.name(), about(path, error)))?;
            Ok(HistoryFile { input: *input, name: Some(name_of(path)), bytes: bytes.into() })
        };
        self.0.iter().map(file).collect()
    }
}
