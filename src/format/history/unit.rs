//! Whether a file's rates are percentages or decimals. Where it does not show which, we ask.

use super::tenor;
use crate::format::header::Folded;
use crate::request::RateUnit;
use crate::request::text::quoted;

/// Series that FRED, the New York Fed and the ECB publish in percent, by the start of their names.
const PERCENT_SERIES: &str =
    "dtb tb3ms tb6ms dff effr fedfunds sofr obfr ecbestr euroshorttermrate";
/// No such series has been this high as a decimal: the federal funds rate peaked near 22%.
const HIGHEST_DECIMAL: f64 = 0.25;

/// Whether `header` names one of the short rates that are published in percent.
pub(crate) fn is_published_rate(header: &str) -> bool {
    let key = Folded::of(header).key();
    PERCENT_SERIES.split(' ').any(|series| key.starts_with(series))
}

/// What a reader should know of the series `header`, if it is no day's continuously compounded rate.
pub(super) fn convention(header: &str) -> Option<String> {
    const CONVENTIONS: [(&str, &str); 3] = [
        (
            "tb3ms tb6ms fedfunds",
            "is a monthly average, which makes the rate's volatility about a fifth too low",
        ),
        ("dtb", "is a discount rate, about 0.1 points under the continuous rate at 5%"),
        (
            "sofr effr dff obfr",
            "counts Actual/360, about 0.07 points under the continuous rate at 5%",
        ),
    ];
    let key = Folded::of(header).key();
    let (_, fact) =
        CONVENTIONS.iter().find(|it| it.0.split(' ').any(|name| key.starts_with(name)))?;
    Some(format!("{} {fact}; it is taken as it stands", quoted(header)))
}

/// Whether a column's header says percent, or is that of a series that is published so.
pub(super) fn is_percent_header(header: &str) -> bool {
    let lower = header.to_lowercase();
    ["%", "percent", "pct"].iter().any(|sign| lower.contains(sign))
        || is_published_rate(header)
        || tenor::years(header).is_some()
}

/// What a file shows of its unit.
#[derive(Debug, Default)]
pub(super) struct UnitSigns {
    pub(super) has_percent_header: bool,
    has_percent_sign: bool,
    /// The size of the largest number.
    largest: f64,
    /// Whether a number is finer than a basis point would be, in percent.
    has_third_digit: bool,
}

impl UnitSigns {
    /// Takes in a `number` as it was written, without any percent sign that followed it.
    pub(super) fn count(&mut self, number: f64, has_percent_sign: bool) {
        self.has_percent_sign |= has_percent_sign;
        self.largest = self.largest.max(number.abs());
        self.has_third_digit |= (100.0 * number - (100.0 * number).round()).abs() > 1e-6;
    }

    /// The file's unit. `given` settles it, unless the file proves otherwise.
    pub(super) fn unit(&self, given: Option<RateUnit>) -> Result<RateUnit, String> {
        let largest = self.largest;
        if largest > 100.0 {
            return Err(format!("has {largest}, which is no rate, in percent or as a decimal"));
        }
        // People divide a download by 100 and keep its header.
        let may_be_divided = largest < HIGHEST_DECIMAL && self.has_third_digit;
        match given {
            _ if self.has_percent_sign || largest > 1.0 => Ok(RateUnit::Percent),
            Some(unit) => Ok(unit),
            None if self.has_percent_header && !may_be_divided => Ok(RateUnit::Percent),
            None => Err(format!(
                "does not show its unit: its largest rate, {largest}, could be {largest}% or {}%; \
                 set rate_unit to percent or decimal",
                (largest * 1e10).round() / 1e8
            )),
        }
    }
}

/// Whether two rates that follow each other look like a percentage and a decimal.
pub(super) fn are_mixed(first: f64, second: f64) -> bool {
    let (small, large) = (first.abs().min(second.abs()), first.abs().max(second.abs()));
    large > 1.0 && (80.0 * small..125.0 * small).contains(&large)
}

/// The decimal nearest to `percent`, which a bare division by 100 may miss by a digit.
pub(super) fn from_percent(percent: f64) -> f64 {
    (percent * 1e12).round() / 1e14
}
