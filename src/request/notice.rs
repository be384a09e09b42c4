//! What was taken for granted in reading a request.

use std::fmt;

/// A sentence that says how input was read where another reading was possible: which column was
/// taken for what, which order of dates, which default was overridden.
///
/// A notice is about a whole request, where a warning is about one price. It changes neither the
/// answer nor the status. Every door passes it on: see `http::notices` and `cli::notices`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Notice(String);

impl Notice {
    /// `text` starts in lower case and has no full stop. It may quote a user's file, so whatever
    /// could break a line, steer a terminal or reorder the text around it is escaped.
    pub(crate) fn new(text: impl AsRef<str>) -> Self {
        let mut line = String::new();
        for letter in text.as_ref().chars() {
            match letter {
                '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                    line.extend(letter.escape_unicode());
                }
                _ if letter.is_control() => line.extend(letter.escape_default()),
                _ => line.push(letter),
            }
        }
        Self(line)
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notice_is_one_line_that_cannot_steer_a_terminal() {
        let notice = Notice::new("Société\r\n\u{1B}[2J\u{202E}");
        assert_eq!(notice.as_str(), r"Société\r\n\u{1b}[2J\u{202e}");
    }
}
