//! The symbols of listed US options, in the Options Clearing Corporation's form or in a broker's.

use jiff::civil::Date;

use crate::model::OptionType;
use crate::request::DateOrder;
use crate::request::date::PossibleOrders;
use crate::request::value::option_type;

/// No symbol is longer, so a column of notes costs little to try.
const LONGEST: usize = 48;

/// The terms of the contract that a symbol names.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct OptionSymbol<'a> {
    /// The stock's ticker as a rule. After a corporate action it has a digit more, as in `AMD1`.
    pub(crate) root: &'a str,
    pub(crate) expiry: Date,
    pub(crate) option_type: OptionType,
    pub(crate) strike: f64,
}

impl<'a> OptionSymbol<'a> {
    /// What a cell must be to be parsed, as a message words it.
    pub(crate) const EXPECTED: &'static str = "an option's symbol, such as AAPL250620C00185000";

    /// Reads a symbol in any known form.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        // A spreadsheet guards against formulas with an apostrophe, and a vendor names the exchange.
        let text = text.trim_start_matches('\'').trim_end_matches(".US");
        if text.len() > LONGEST || !text.contains(|letter: char| letter.is_ascii_digit()) {
            return None;
        }
        // After an underscore and before a short strike, the month comes first: `AAPL_062025C185`.
        let is_year_first = !text.contains('_') || split_end(text, is_digit).1.len() == 8;
        Self::compact(text).filter(|_| is_year_first).or_else(|| Self::in_words(text))
    }

    /// Reads a root, `yymmdd`, `C` or `P`, and the strike. The standard form has eight digits of
    /// thousandths, and may pad its root with spaces. Brokers write `.AAPL250620C187.5`. A vendor's
    /// prefix, such as `O:`, is passed over.
    pub(super) fn compact(text: &'a str) -> Option<Self> {
        let text = text.rsplit(':').next()?.trim().trim_start_matches(['.', '-']);
        let (head, strike) = text.split_at(text.rfind(['C', 'P', 'c', 'p'])?);
        let (letter, strike) = strike.split_at(1);
        let (root, day) = head.split_at_checked(head.len().checked_sub(6)?)?;
        let root = root.trim_end_matches([' ', '_']);
        if root.len() > 7 || !is_root(root) || !are_digits(day) {
            return None;
        }
        let strike = match strike.split_once('.').unwrap_or((strike, "0")) {
            (whole, fraction) if !are_digits(whole) || !are_digits(fraction) => return None,
            (whole, _) if whole.len() == 8 && whole == strike => strike.parse::<f64>().ok()? / 1e3,
            // A standard strike that has lost a digit is not a short one.
            (whole, _) if whole.len() > 1 && whole.starts_with('0') => return None,
            _ => short_strike(strike)?,
        };
        let pair = |start: usize| day[start..start + 2].parse::<i8>().ok();
        let expiry = Date::new(2000 + i16::from(pair(0)?), pair(2)?, pair(4)?).ok()?;
        let is_call = letter.eq_ignore_ascii_case("c");
        let option_type = if is_call { OptionType::Call } else { OptionType::Put };
        (strike > 0.0).then_some(Self { root, expiry, option_type, strike })
    }

    /// Reads a root, a date, and the type and the strike in either order: `AAPL 06/20/2025 185.00 C`,
    /// `AAPL US 06/20/25 C185 Equity`, `AAPL Jun 20 2025 $185 Call` or `AAPL|20250620|185.00C`.
    fn in_words(text: &'a str) -> Option<Self> {
        let splits = text
            .match_indices([' ', '|', '_'])
            .take(2)
            .map(|(at, _)| (&text[..at], &text[at + 1..]));
        let (root, rest) = splits.filter(|(root, _)| is_root(root)).last()?;
        let rest = rest.trim_start().trim_start_matches("US ");
        let rest = rest.trim_end_matches(" Equity").trim_end_matches(" Index");

        let is_letter = |letter: char| letter.is_ascii_alphabetic();
        let is_figure = |letter: char| is_digit(letter) || letter == '.';
        let (day, kind, strike) = if rest.ends_with(is_letter) {
            let (rest, kind) = split_end(rest, is_letter);
            let (day, strike) = split_end(rest, is_figure);
            (day, kind, strike)
        } else {
            let (rest, strike) = split_end(rest, is_figure);
            let (day, kind) = split_end(rest, is_letter);
            (day, kind, strike)
        };
        let (option_type, strike) = (option_type(kind)?, short_strike(strike)?);
        let day = match day.len() == 6 && are_digits(day) {
            true if text.contains('_') => [&day[..2], &day[2..4], &day[4..]].join("/"),
            true => format!("20{day}"),
            // A shorter text could only be read as a spreadsheet's serial number.
            false => Some(day).filter(|day| day.len() > "46480".len())?.into(),
        };
        // These forms are all American, so the month stands before the day.
        let expiry = PossibleOrders::new(Some(DateOrder::Mdy)).read(&day).ok()?.date;
        Some(Self { root, expiry, option_type, strike })
    }
}

fn is_root(text: &str) -> bool {
    // A class of shares may stand after a space or a hyphen: `BRK B`.
    let is_class =
        |class: &str| class.len() == 1 && class.bytes().all(|byte| byte.is_ascii_uppercase());
    let text = text.split_once([' ', '-']).filter(|it| is_class(it.1)).map_or(text, |it| it.0);
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"./".contains(&byte))
}

/// A strike as people write it, with up to five digits before any decimal point.
fn short_strike(text: &str) -> Option<f64> {
    text.parse().ok().filter(|&strike| text.find('.').unwrap_or(text.len()) <= 5 && strike > 0.0)
}

/// The text before the run of `is_part` that ends `text`, and that run.
fn split_end(text: &str, is_part: impl Fn(char) -> bool) -> (&str, &str) {
    let (head, run) = text.split_at(text.trim_end_matches(is_part).len());
    (head.trim_end_matches([' ', '|', '$']), run)
}

fn is_digit(letter: char) -> bool {
    letter.is_ascii_digit()
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_digit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::OptionType::{Call, Put};

    #[test]
    fn every_usual_form_gives_its_four_parts() {
        let expiry = Date::constant(2025, 6, 20);
        for (text, root, option_type, strike) in [
            ("AAPL250620C00185000", "AAPL", Call, 185.0),
            ("SPY   250620P00450500", "SPY", Put, 450.5),
            ("O:C250620P00000100", "C", Put, 0.1),
            ("AMD1250620C00100000", "AMD1", Call, 100.0),
            (".BRK/B250620C187.5", "BRK/B", Call, 187.5),
            ("-spxw250620p5000", "spxw", Put, 5000.0),
        ] {
            let expected = OptionSymbol { root, expiry, option_type, strike };
            assert_eq!(OptionSymbol::parse(text), Some(expected));
        }
    }

    #[test]
    fn every_vendor_names_the_same_contract() {
        let expiry = Date::constant(2027, 6, 11);
        let expected = OptionSymbol { root: "XYZ", expiry, option_type: Put, strike: 87.5 };
        let texts = "XYZ270611P00087500;XYZ   270611P00087500;O:XYZ270611P00087500;\
            XYZ270611P00087500.US;XYZ_270611P00087500;.XYZ270611P87.5;'-XYZ270611P87.5;\
            XYZ 270611P87.5;XYZ_061127P87.5;XYZ 06/11/2027 87.50 P;XYZ US 06/11/27 P87.5 Equity;\
            XYZ Jun 11 2027 $87.50 Put;XYZ 11JUN27 87.5 P;XYZ|20270611|87.50P";
        for text in texts.split(';') {
            assert_eq!(OptionSymbol::parse(text), Some(expected), "{text}");
        }
    }

    #[test]
    fn anything_else_is_no_symbol() {
        let texts = ";AAPL;C;250620C00185000;AAPL251320C00185000;AAPL250620C;AAPL250620C0018500;\
            AAPL250620X00185000;満期日C1;AAPL250620C00000000;XYZ;Put 87.5;XYZ 87.5 P;\
            XYZ Jun 2027 87.5 P;XYZ_é1 5 C";
        for text in texts.split(';') {
            assert_eq!(OptionSymbol::parse(text), None, "{text}");
        }
    }
}
