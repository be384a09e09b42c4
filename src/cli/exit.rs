//! How a command ends.

use std::process::ExitCode;

/// Its exit status, or its failure in words for its user.
pub(super) type Exit = Result<ExitCode, Box<dyn std::error::Error>>;
