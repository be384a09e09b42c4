//! Tenors as headers spell them, and the kinds of yield that they may name.

use crate::format::header::{is_among, runs};
use crate::request::text::narrow;

/// Words that publishers put around a tenor, and that say nothing of the kind of yield.
const FILLERS: &str = "bc us ust usgg gt cmt tcm yield yld rate treasury bill note bond constant \
    maturity benchmark govt index bd cdn dq n b pct percent";
/// The names of series that have their tenor's unit in them: FRED's, and the Federal Reserve's.
const IN_YEARS: &str = "dgs gs riflgfcy svenpy sveny";
const IN_MONTHS: &str = "riflgfcm";
const OF_PAR: &str = "par py svenpy";
const OF_ZERO: &str = "zero spot sr sveny";

/// What a yield is the rate of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum YieldKind {
    /// The coupon of a bond that is worth par.
    Par,
    /// The rate of one payment.
    Zero,
}

/// A tenor, and the kind of yield if its name says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Tenor {
    pub(super) years: f64,
    pub(super) kind: Option<YieldKind>,
}

/// The years of the tenor that `text` names.
pub(crate) fn years(text: &str) -> Option<f64> {
    Tenor::read(text).map(|tenor| tenor.years)
}

impl Tenor {
    /// Reads one number and its unit, such as the Treasury's `1.5 Month` or `BC_10YEAR`, FRED's `DGS3MO`,
    /// the ECB's `SR_2Y` or a trader's `3M`. Any unknown word may make it something else, such as a
    /// forward rate or an average.
    pub(super) fn read(text: &str) -> Option<Self> {
        if text.len() > 40 {
            return None;
        }
        let text = String::from_iter(text.chars().map(narrow)).to_lowercase();
        let start = text.find(|c: char| c.is_ascii_digit())?;
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        // Where a name can hold no point, an underscore stands for it: `BC_1_5MONTH`.
        let count =
            text[start..end].replace([',', '_'], ".").parse::<f64>().ok().filter(|&it| it > 0.0)?;
        let (before, after) = (runs(&text[..start]), runs(&text[end..]));
        let of_series = |word: &str| {
            is_among(word, IN_YEARS).then_some(1.0).or(is_among(word, IN_MONTHS).then_some(12.0))
        };
        // A letter before a number, as in `M1`, is more often a label than a unit.
        let leading =
            before.last().and_then(|it| of_series(it).or(per_year(it).filter(|_| it.len() > 2)));
        let per_year_of = after.first().and_then(|it| per_year(it)).or(leading)?;
        let words = || before.iter().chain(&after);
        let is_known = |word: &&str| {
            per_year(word).is_some()
                || [FILLERS, IN_YEARS, IN_MONTHS, OF_PAR, OF_ZERO]
                    .iter()
                    .any(|list| is_among(word, list))
        };
        let has = |list| words().any(|word| is_among(word, list));
        let kind =
            has(OF_PAR).then_some(YieldKind::Par).or(has(OF_ZERO).then_some(YieldKind::Zero));
        let years =
            if per_year_of == WEEKS_A_YEAR { count * 7.0 / 365.0 } else { count / per_year_of };
        words().all(is_known).then_some(Self { years, kind })
    }
}

const WEEKS_A_YEAR: f64 = 365.0 / 7.0;

/// How many of the unit `word` make a year.
pub(super) fn per_year(word: &str) -> Option<f64> {
    match word.trim_end_matches('s') {
        "y" | "yr" | "year" => Some(1.0),
        "m" | "mo" | "mth" | "month" => Some(12.0),
        "w" | "wk" | "week" => Some(WEEKS_A_YEAR),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn publishers_spellings_are_read_and_other_headers_are_not() {
        for text in [
            "3 Mo",
            "3M",
            "3-month",
            "3 Months (%)",
            "DGS3MO",
            "BC_3MONTH",
            "0,25 Yr",
            "month_3",
            "CMT_3M",
            "RIFLGFCM03_N.B",
        ] {
            assert_eq!(years(text), Some(0.25), "{text}");
        }
        assert_eq!(
            ["1.5 Month", "BC_1_5MONTH", "DGS10"].map(years),
            [Some(0.125), Some(0.125), Some(10.0)]
        );
        for text in [
            "Date",
            "5",
            "5.54",
            "0 Mo",
            "DTB3",
            "30-Day Average SOFR",
            "BC_30YEARDISPLAY",
            "SVENF01",
            "IF_1Y",
            "1YTO3Y",
        ] {
            assert_eq!(years(text), None, "{text}");
        }
    }
}
