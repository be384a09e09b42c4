//! An option's symbol, in OCC's form or in one that a broker has made of it.

use jiff::civil::Date;

use crate::format::occ::OccSymbol;
use crate::request::DateOrder;
use crate::request::date::PossibleOrders;
use crate::request::value::option_type;

/// Longer than any symbol, so that a column of notes costs little.
const LONGEST: usize = 48;

pub(super) fn parse(text: &str) -> Option<OccSymbol<'_>> {
    // A spreadsheet's guard against formulas, and a vendor's name for the exchange.
    let text = text.trim_start_matches('\'').trim_end_matches(".US");
    if text.len() > LONGEST || !text.contains(|letter: char| letter.is_ascii_digit()) {
        return None;
    }
    // After an underscore and before a short strike, the month comes first: `AAPL_062025C185`.
    let standard = OccSymbol::parse(text).filter(|_| !text.contains('_') || has_long_strike(text));
    standard.or_else(|| in_words(text))
}

fn has_long_strike(text: &str) -> bool {
    text.bytes().rev().take_while(u8::is_ascii_digit).count() == 8
}

/// A root, a date, and the type and the strike in either order, as in `AAPL 06/20/2025 185.00 C`,
/// `AAPL US 06/20/25 C185 Equity`, `AAPL Jun 20 2025 $185 Call` and `AAPL|20250620|185.00C`.
fn in_words(text: &str) -> Option<OccSymbol<'_>> {
    let (root, rest) = text.split_once([' ', '|', '_'])?;
    let is_root = root.starts_with(|first: char| first.is_ascii_alphabetic())
        && root.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"./".contains(&byte));
    let rest = rest.trim_start().trim_start_matches("US ");
    let rest = rest.trim_end_matches(" Equity").trim_end_matches(" Index");

    let is_letter = |letter: char| letter.is_ascii_alphabetic();
    let is_figure = |letter: char| letter.is_ascii_digit() || letter == '.';
    let (day, kind, strike) = if rest.ends_with(is_letter) {
        let (rest, kind) = split_end(rest, is_letter);
        let (day, strike) = split_end(rest, is_figure);
        (day, kind, strike)
    } else {
        let (rest, strike) = split_end(rest, is_figure);
        let (day, kind) = split_end(rest, is_letter);
        (day, kind, strike)
    };
    let is_short = strike.split('.').next().is_some_and(|whole| whole.len() <= 5);
    Some(OccSymbol {
        root: Some(root).filter(|_| is_root)?,
        option_type: option_type(kind)?,
        strike: strike.parse().ok().filter(|&strike| is_short && strike > 0.0)?,
        expiry: match day.len() == 6 && day.bytes().all(|byte| byte.is_ascii_digit()) {
            true if text.contains('_') => {
                month_first(&[&day[..2], &day[2..4], &day[4..]].join("/"))
            }
            true => month_first(&format!("20{day}")),
            false => month_first(day),
        }?,
    })
}

/// What comes before the run of `is_part` that ends `text`, and that run.
fn split_end(text: &str, is_part: impl Fn(char) -> bool) -> (&str, &str) {
    let (head, run) = text.split_at(text.trim_end_matches(is_part).len());
    (head.trim_end_matches([' ', '|', '$']), run)
}

/// These forms are all American.
fn month_first(day: &str) -> Option<Date> {
    let day = Some(day).filter(|day| day.len() > "46480".len())?;
    PossibleOrders::new(Some(DateOrder::Mdy)).read(day).ok().map(|moment| moment.date)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::OptionType;

    #[test]
    fn every_vendor_names_the_same_contract() {
        let expiry = Date::constant(2027, 6, 11);
        let expected =
            OccSymbol { root: "XYZ", expiry, option_type: OptionType::Put, strike: 87.5 };
        for text in [
            "XYZ270611P00087500",
            "XYZ   270611P00087500",
            "O:XYZ270611P00087500",
            "XYZ270611P00087500.US",
            "XYZ_270611P00087500",
            ".XYZ270611P87.5",
            "'-XYZ270611P87.5",
            "XYZ 270611P87.5",
            "XYZ_061127P87.5",
            "XYZ 06/11/2027 87.50 P",
            "XYZ US 06/11/27 P87.5 Equity",
            "XYZ Jun 11 2027 $87.50 Put",
            "XYZ 11JUN27 87.5 P",
            "XYZ|20270611|87.50P",
        ] {
            assert_eq!(parse(text), Some(expected), "{text}");
        }
        for text in ["XYZ", "Put 87.5", "XYZ 87.5 P", "XYZ Jun 2027 87.5 P", "XYZ_é1 5 C"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
