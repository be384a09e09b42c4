//! Tenors as headers spell them.

use crate::request::text::{folded, narrow};

/// The years in a tenor such as the Treasury's `1.5 Month` or `BC_10YEAR`, FRED's `DGS3MO` or `DGS10`,
/// or a trader's `3M`.
pub(crate) fn years(text: &str) -> Option<f64> {
    if text.len() > 40 {
        return None;
    }
    let text: String = text.chars().map(narrow).filter(|c| !"()[]%".contains(*c)).collect();
    let text = folded(&text).replace(',', ".");
    let (prefix, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let (count, unit) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
    let count = count.parse::<f64>().ok().filter(|&count| count > 0.0)?;
    let is_fred = matches!(prefix, "dgs" | "gs");
    if !(is_fred || matches!(prefix, "" | "bc" | "us" | "ust")) {
        return None;
    }
    match unit.trim_end_matches(['s', '.']) {
        "" if is_fred => Some(count),
        "y" | "yr" | "year" => Some(count),
        "m" | "mo" | "mth" | "month" => Some(count / 12.0),
        "w" | "wk" | "week" => Some(count * 7.0 / 365.0),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn publishers_spellings_are_read_and_other_headers_are_not() {
        for text in ["3 Mo", "3M", "3-month", "3 Months (%)", "DGS3MO", "BC_3MONTH", "0,25 Yr"] {
            assert_eq!(years(text), Some(0.25), "{text}");
        }
        assert_eq!(["1.5 Month", "DGS10"].map(years), [Some(0.125), Some(10.0)]);
        for text in ["Date", "5", "5.54", "0 Mo", "DTB3", "30-Day Average SOFR", "BC_30YEARDISPLAY"]
        {
            assert_eq!(years(text), None, "{text}");
        }
    }
}
