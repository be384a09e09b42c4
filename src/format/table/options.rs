//! These options settle how to read a file that is ambiguous.

use encoding_rs::Encoding;

use crate::engine::Cancel;
use crate::request::text::quoted;
use crate::request::{DateOrder, DecimalMark, Field, Validator};

#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) date_order: Option<DateOrder>,
    /// A workbook's sheet, by its name or by its number from 1.
    pub(crate) sheet: Option<String>,
    /// Every pass over the file checks this.
    pub(crate) cancel: Cancel,
}

impl Options {
    /// Reads the fields `encoding`, `decimal`, `date_order` and `sheet`.
    pub(crate) fn read(validator: &mut Validator<'_>, cancel: &Cancel) -> Self {
        let label = validator.text(Field::Encoding);
        let encoding =
            label.and_then(|label| Encoding::for_label_no_replacement(web_label(label).as_bytes()));
        if let (Some(label), None) = (label, encoding) {
            let accepted = "an encoding, such as utf-8, windows-1252 or shift_jis";
            validator
                .fail(Field::Encoding, format!("got {}, but it must be {accepted}", quoted(label)));
        }
        Self {
            encoding,
            decimal: validator.choice(Field::Decimal),
            date_order: validator.choice(Field::DateOrder),
            sheet: validator.text(Field::Sheet).map(String::from),
            cancel: cancel.clone(),
        }
    }
}

/// Windows' numbers for the East Asian code pages are not among the web's labels.
fn web_label(label: &str) -> &str {
    match label.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => label,
    }
}
