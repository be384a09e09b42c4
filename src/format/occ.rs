//! The symbols of listed US options, as the Options Clearing Corporation defines them.

use jiff::civil::Date;

use crate::model::OptionType;

/// What a symbol such as `AAPL250620C00185000` says: a root, `yymmdd`, `C` or `P`, and the strike.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct OccSymbol<'a> {
    /// The stock's ticker as a rule. After a corporate action it has a digit more, as in `AMD1`.
    pub(crate) root: &'a str,
    pub(crate) expiry: Date,
    pub(crate) option_type: OptionType,
    pub(crate) strike: f64,
}

impl<'a> OccSymbol<'a> {
    /// Reads the standard form, whose strike is eight digits of thousandths and whose root may be
    /// padded with spaces, and the brokers' short one, as in `.AAPL250620C187.5`. A vendor's prefix,
    /// such as `O:`, is passed over.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let text = text.rsplit(':').next()?.trim().trim_start_matches(['.', '-']);
        let (head, strike) = text.split_at(text.rfind(['C', 'P', 'c', 'p'])?);
        let (letter, strike) = strike.split_at(1);
        let (root, day) = head.split_at_checked(head.len().checked_sub(6)?)?;
        let root = root.trim_end_matches([' ', '_']);
        let is_root = root.len() <= 7
            && root.starts_with(|first: char| first.is_ascii_alphabetic())
            && root.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"./".contains(&byte));
        if !is_root || !is_digits(day) {
            return None;
        }
        let pair = |start: usize| day[start..start + 2].parse::<i8>().ok();
        Some(Self {
            root,
            expiry: Date::new(2000 + i16::from(pair(0)?), pair(2)?, pair(4)?).ok()?,
            option_type: if matches!(letter, "C" | "c") {
                OptionType::Call
            } else {
                OptionType::Put
            },
            strike: strike_in(strike).filter(|&strike| strike > 0.0)?,
        })
    }
}

fn strike_in(text: &str) -> Option<f64> {
    match text.split_once('.').unwrap_or((text, "0")) {
        (whole, fraction) if !is_digits(whole) || !is_digits(fraction) => None,
        (whole, _) if whole.len() == 8 && whole == text => Some(text.parse::<f64>().ok()? / 1000.0),
        // A standard strike that has lost a digit is not a short one.
        (whole, _) if whole.len() > 5 || (whole.len() > 1 && whole.starts_with('0')) => None,
        _ => text.parse().ok(),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_form_gives_its_four_parts() {
        let (expiry, call, put) = (Date::constant(2025, 6, 20), OptionType::Call, OptionType::Put);
        let cases = [
            ("AAPL250620C00185000", "AAPL", call, 185.0),
            ("SPY   250620P00450500", "SPY", put, 450.5),
            ("O:C250620P00000100", "C", put, 0.1),
            ("AMD1250620C00100000", "AMD1", call, 100.0),
            (".BRK/B250620C187.5", "BRK/B", call, 187.5),
            ("-spxw250620p5000", "spxw", put, 5000.0),
        ];
        for (text, root, option_type, strike) in cases {
            assert_eq!(
                OccSymbol::parse(text),
                Some(OccSymbol { root, expiry, option_type, strike })
            );
        }
    }

    #[test]
    fn anything_else_is_no_symbol() {
        let texts = ["", "AAPL", "C", "250620C00185000", "AAPL251320C00185000", "AAPL250620C"];
        let more = ["AAPL250620C0018500", "AAPL250620X00185000", "満期日C1", "AAPL250620C00000000"];
        for text in texts.into_iter().chain(more) {
            assert_eq!(OccSymbol::parse(text), None, "{text}");
        }
    }
}
