//! Notices on standard error.

use std::io::{self, Write};

use crate::request::Notice;

/// One line each. They change no exit status, even where standard error is closed.
pub(super) fn tell(notices: &[Notice]) {
    for notice in notices {
        let _ = writeln!(io::stderr(), "stopline: notice: {notice}");
    }
}
