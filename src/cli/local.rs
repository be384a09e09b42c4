//! The service's own pool with no server around it, for the commands that solve.

use std::error::Error;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tokio::runtime::Runtime;

use crate::service::{Service, Settings};

#[derive(Debug, Clone, Copy, clap::Args)]
pub(super) struct ThreadCount {
    /// The threads to solve on [default: every core]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// The service, and a runtime to wait for it on.
pub(super) fn start(count: ThreadCount) -> Result<(Arc<Service>, Runtime), Box<dyn Error>> {
    let mut settings = Settings::load(None, None)?;
    settings.solver_threads = count.threads.map_or(settings.solver_threads, usize::from);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    Ok((Arc::new(Service::new(settings)?), runtime))
}

/// It counts `things`, and is drawn only where standard error is a terminal.
pub(super) fn progress_bar(count: usize, things: &str) -> Result<ProgressBar, Box<dyn Error>> {
    let template = format!("{{wide_bar}} {{human_pos}} of {{human_len}} {things}, {{eta}} left");
    let style = ProgressStyle::with_template(&template)?;
    Ok(ProgressBar::new(count as u64).with_style(style).with_finish(ProgressFinish::AndClear))
}
