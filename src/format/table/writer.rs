//! This file writes CSV for any spreadsheet: UTF-8, commas, decimal points, and never a formula.

/// This mark tells Excel that a file is in UTF-8, and not in the code page of its machine.
pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Rows of CSV, built cell by cell.
#[derive(Debug)]
pub(crate) struct Writer<'a> {
    /// Every cell is followed by a comma, which the row's end then replaces.
    bytes: &'a mut Vec<u8>,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { bytes }
    }

    /// Writes untrusted text, with an apostrophe before it where a spreadsheet would run it as a
    /// formula.
    pub(crate) fn text(&mut self, text: &str) {
        let is_special = |byte: u8| matches!(byte, b'"' | b',' | b';' | b'\t' | b'\n' | b'\r');
        let is_quoted = text.bytes().any(is_special);
        if !is_quoted && !is_formula(text) {
            return self.word(text);
        }
        self.bytes.extend(is_quoted.then_some(b'"'));
        // A spreadsheet that expects another separator starts a cell after each of these characters.
        for piece in text.split_inclusive([';', '\t', '\n', '\r']) {
            self.bytes.extend(is_formula(piece).then_some(b'\''));
            self.bytes.extend_from_slice(piece.replace('"', "\"\"").as_bytes());
        }
        self.bytes.extend(is_quoted.then_some(b'"'));
        self.blank();
    }

    /// Writes our own text, which needs neither quotes nor an apostrophe.
    pub(crate) fn word(&mut self, word: &str) {
        self.bytes.extend_from_slice(word.as_bytes());
        self.blank();
    }

    /// Writes a finite number, in the fewest digits that give it back exactly.
    pub(crate) fn number(&mut self, number: f64) {
        // Zeros are common in a result, and formatting numbers is most of a row's cost.
        if number == 0.0 {
            return self.bytes.extend_from_slice(b"0,");
        }
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(number);
        self.word(digits.strip_suffix(".0").unwrap_or(digits));
    }

    pub(crate) fn blank(&mut self) {
        self.bytes.push(b',');
    }

    pub(crate) fn end_row(&mut self) {
        self.bytes.pop();
        self.bytes.push(b'\n');
    }
}

/// A signed number, such as a short position's quantity, is harmless and stays a number.
fn is_formula(text: &str) -> bool {
    if text.as_bytes().first().is_none_or(u8::is_ascii_alphanumeric) {
        return false;
    }
    let mut letters = text.trim_start_matches([' ', '"']).chars().map(crate::request::text::narrow);
    match letters.next() {
        Some('=' | '@') => true,
        Some('+' | '-') => {
            !letters.all(|c| c.is_ascii_digit() || ".,% ".contains(c))
                && !text.parse().is_ok_and(f64::is_finite)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_become_a_formula_and_numbers_stay_numbers() {
        let cells = [
            ("=1+1", "'=1+1"),
            ("@SUM(A1)", "'@SUM(A1)"),
            ("+A1", "'+A1"),
            ("-2+3", "'-2+3"),
            ("＝A1", "'＝A1"),
            ("a;=A1", "\"a;'=A1\""),
            ("=\"a\"", "\"'=\"\"a\"\"\""),
            ("-250", "-250"),
            ("-1e-3", "-1e-3"),
            ("-1,5", "\"-1,5\""),
            ("A-1", "A-1"),
        ];
        for (text, written) in cells {
            let mut bytes = Vec::new();
            let mut writer = Writer::new(&mut bytes);
            writer.text(text);
            writer.end_row();
            assert_eq!(String::from_utf8(bytes).unwrap(), format!("{written}\n"));
        }
    }
}
