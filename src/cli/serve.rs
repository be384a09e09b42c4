//! `stopline serve`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use super::Exit;
use crate::engine::STACK_BYTES;
use crate::http;
use crate::service::log::Log;
use crate::service::{Service, Settings};

#[derive(Debug, clap::Args)]
pub(super) struct ServiceOptions {
    /// The service's address and port [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDR")]
    bind: Option<String>,
    /// A TOML file of settings, which STOPLINE_* variables override [default: $STOPLINE_CONFIG]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl ServiceOptions {
    pub(super) fn settings(&self) -> Result<Settings, impl std::error::Error + use<>> {
        Settings::load(self.config.as_deref(), self.bind.as_deref())
    }
}

pub(super) fn run(options: &ServiceOptions) -> Exit {
    let settings = options.settings()?;
    let _log = Log::start(settings.log_level);
    let service = Arc::new(Service::new(settings)?);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .thread_stack_size(STACK_BYTES)
        .build()?;
    runtime.block_on(http::serve(service))?;
    Ok(ExitCode::SUCCESS)
}
