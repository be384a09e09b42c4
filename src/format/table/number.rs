//! This file reads numbers as people and spreadsheets write them.

use super::ColumnKind;
use crate::choice::Choice;
use crate::format::header::{CURRENCIES, is_among};
use crate::request::DecimalMark;
use crate::request::text::{narrow, quoted};

/// The counts of a file's numbers that can only have a decimal point, and only a decimal comma.
#[derive(Debug, Default)]
pub(super) struct MarkVotes([usize; 2]);

impl MarkVotes {
    pub(super) fn count(&mut self, text: &str, kind: ColumnKind) {
        match readings(text, kind, |_| Some(())) {
            [Some(()), None] => self.0[0] += 1,
            [None, Some(())] => self.0[1] += 1,
            _ => {}
        }
    }

    /// The file's decimal mark, or `usual` if no number shows one. An occasional typo is outvoted.
    pub(super) fn verdict(&self, usual: Option<DecimalMark>) -> Option<DecimalMark> {
        match self.0 {
            [0, 0] => usual,
            [points, commas] if points >= 10 * commas => Some(DecimalMark::Point),
            [points, commas] if commas >= 10 * points => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0 == [0, 0]
    }
}

/// The numbers that `text` may be, with either decimal mark.
pub(crate) fn readings_of(text: &str, kind: ColumnKind) -> impl Iterator<Item = f64> {
    readings(text, kind, |plain| plain.parse().ok()).into_iter().flatten()
}

/// Reads the finite number in `text`. If the decimal `mark` is not known, the text must be unambiguous.
pub(super) fn read(text: &str, kind: ColumnKind, mark: Option<DecimalMark>) -> Result<f64, String> {
    let parse = |plain: &str| plain.parse().ok().filter(|value: &f64| value.is_finite());
    let got = || format!("got {}", quoted(text));
    match (readings(text, kind, parse), mark) {
        ([Some(value), _], Some(DecimalMark::Point))
        | ([_, Some(value)], Some(DecimalMark::Comma)) => Ok(value),
        ([None, None], _)
            if text.contains('%') && matches!(kind, ColumnKind::Amount | ColumnKind::Plain) =>
        {
            Err(format!("{}, but it cannot be a percentage", got()))
        }
        ([None, None], _) => Err(format!("{}, but it must be a finite number", got())),
        (_, Some(mark)) => {
            Err(format!("{}, but the file's numbers have a decimal {}", got(), mark.name()))
        }
        ([Some(point), Some(comma)], None) if point != comma => Err(format!(
            "{}, which is ambiguous: {point} with a decimal point, or {comma} with a decimal \
             comma; set the option decimal to point or comma",
            got()
        )),
        ([Some(value), _] | [_, Some(value)], None) => Ok(value),
    }
}

/// The results of `parse` on `text` in plain form, assuming a decimal point and assuming a comma.
fn readings<T: Copy>(
    text: &str,
    kind: ColumnKind,
    parse: impl Fn(&str) -> Option<T>,
) -> [Option<T>; 2] {
    // Nearly every cell is plain already, and a book can have millions.
    let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let whole = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match &unsigned[whole..] {
        _ if whole == 0 || kind == ColumnKind::Percent => {}
        [] => return [parse(text); 2],
        [b'.', fraction @ ..]
            if fraction.iter().all(u8::is_ascii_digit)
                && (fraction.len() != 3 || kind != ColumnKind::Amount) =>
        {
            return [parse(text), None];
        }
        _ => {}
    }
    let Some(number) = NumberText::new(text, kind) else { return [None; 2] };
    ['.', ','].map(|mark| parse(&number.plainly(mark)?))
}

/// A number split into its parts, with its decimal mark and thousands separators still unresolved.
struct NumberText {
    is_negative: bool,
    digits: String,
    exponent: i32,
    may_be_grouped: bool,
}

impl NumberText {
    fn new(text: &str, kind: ColumnKind) -> Option<Self> {
        let text: String = text.chars().map(narrow).collect();
        let is_ornament = |c: char| c == ' ' || (kind == ColumnKind::Amount && "$€£¥".contains(c));
        let text = if kind == ColumnKind::Amount { without_currency(&text) } else { &text };
        let text = text.trim_matches(is_ornament);
        let negative = (text.strip_prefix('(').and_then(|text| text.strip_suffix(')')))
            .or_else(|| text.strip_prefix('-'))
            .or_else(|| text.strip_suffix('-'));
        let unsigned = negative.or_else(|| text.strip_prefix('+')).unwrap_or(text);
        let (unsigned, shift) = match (unsigned.strip_suffix('%'), kind) {
            (Some(percent), ColumnKind::Fraction | ColumnKind::Percent) => (percent, -2),
            (None, ColumnKind::Percent) => (unsigned, -2),
            _ => (unsigned, 0),
        };
        let unsigned = unsigned.trim_matches(is_ornament);
        let (digits, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse::<i16>().ok()?)),
            None => (unsigned, None),
        };
        Some(Self {
            is_negative: negative.is_some(),
            digits: digits.into(),
            // A percentage shifts the exponent, because 4.78 / 100 is not the double nearest to 0.0478.
            exponent: i32::from(exponent.unwrap_or(0)) + shift,
            may_be_grouped: kind == ColumnKind::Amount && exponent.is_none(),
        })
    }

    /// The number in Rust's syntax, if it makes sense with this decimal mark.
    fn plainly(&self, mark: char) -> Option<String> {
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((&self.digits, ""));
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let whole = match whole.chars().find(|c| !c.is_ascii_digit()) {
            None => whole.to_owned(),
            Some(separator @ ('.' | ',' | ' ' | '\'')) if self.may_be_grouped => {
                ungrouped(whole, separator)?
            }
            Some(_) => return None,
        };
        let sign = if self.is_negative { "-" } else { "" };
        (is_digits(&whole) && is_digits(fraction) && whole.len() + fraction.len() > 0)
            .then(|| format!("{sign}{whole}.{fraction}e{}", self.exponent))
    }
}

/// An amount without the code of its currency, as in `0.42 USD` and `EUR 1,10`.
fn without_currency(text: &str) -> &str {
    // LibreOffice, in German, saves a cell that it read with a dollar sign as `5,80 DM`.
    let is_code = |word: &str| word == "DM" || is_among(&word.to_ascii_lowercase(), CURRENCIES);
    match text.trim().split_once(' ') {
        Some((code, amount)) if is_code(code) => amount,
        _ => text.trim().rsplit_once(' ').filter(|(_, code)| is_code(code)).map_or(text, |it| it.0),
    }
}

/// Removes the thousands separators. Digits go in threes, or in India's twos before the last three.
fn ungrouped(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let fits =
        |size| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    (!first.starts_with('0') && last.len() == 3 && (fits(3) || fits(2))).then(|| groups.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn number_that_reads_one_way_needs_no_mark() {
        let amounts = [
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1\u{A0}234,5", 1234.5),
            ("1'234.5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("1,23,456", 123_456.0),
            ("0,125", 0.125),
            ("$82.11", 82.11),
            ("82,11 €", 82.11),
            ("1.155,00 DM", 1155.0),
            ("1.234E+03", 1234.0),
            ("１００", 100.0),
            ("+.5", 0.5),
        ];
        for (text, value) in amounts {
            assert_eq!(read(text, ColumnKind::Amount, None), Ok(value), "{text}");
        }
        let fractions = [
            ("4.78%", 0.0478),
            ("4,78 %", 0.0478),
            ("1,234", 1.234),
            ("−0.5", -0.5),
            ("(0.5)", -0.5),
            ("0.5-", -0.5),
            ("(2.5%)", -0.025),
            ("5e-2", 0.05),
        ];
        for (text, value) in fractions {
            assert_eq!(read(text, ColumnKind::Fraction, None), Ok(value), "{text}");
        }
        assert_eq!(read("40", ColumnKind::Percent, None), Ok(0.4));
        assert_eq!(read("40%", ColumnKind::Percent, None), Ok(0.4));
    }

    #[test]
    fn three_digits_after_a_mark_need_the_files_convention() {
        assert!(read("2.800", ColumnKind::Amount, None).unwrap_err().contains("option decimal"));
        assert_eq!(read("2.800", ColumnKind::Amount, Some(DecimalMark::Point)), Ok(2.8));
        assert_eq!(read("2.800", ColumnKind::Amount, Some(DecimalMark::Comma)), Ok(2800.0));
    }

    #[test]
    fn anything_else_is_refused() {
        let texts = [
            "NaN", "inf", "1e999", "#N/A", "-", ".", "--1", "1,2,3", "12 34", "ca. 100", "5%",
            "1,23",
        ];
        for text in texts {
            assert!(read(text, ColumnKind::Amount, Some(DecimalMark::Point)).is_err(), "{text}");
        }
    }
}
