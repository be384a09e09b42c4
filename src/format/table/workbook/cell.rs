//! This file turns a workbook's value into the text that a CSV file would hold.

use std::fmt::Write;

use calamine::{DataRef, ExcelDateTime};

/// Appends `value`. A number keeps every digit, however few its cell shows.
pub(super) fn push_value(text: &mut String, value: &DataRef<'_>, is_percentage: bool) {
    let written = match value {
        DataRef::Float(number) if is_percentage && number.is_finite() => {
            text.write_str(&percentage(*number))
        }
        DataRef::Float(number) => {
            let mut buffer = zmij::Buffer::new();
            let digits = buffer.format(*number);
            text.write_str(digits.strip_suffix(".0").unwrap_or(digits))
        }
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Bool(is_true) => text.write_str(if *is_true { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(moment) => text.write_str(&date_and_time(moment)),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::SharedString(words) => text.write_str(words),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            text.write_str(words)
        }
        DataRef::Empty => Ok(()),
    };
    written.expect("a string takes every write");
}

/// Whether a number format multiplies by 100. A quoted or escaped `%` is only a label.
pub(super) fn shows_percentage(format: &str) -> bool {
    let (mut letters, mut is_quoted) = (format.chars(), false);
    while let Some(letter) = letters.next() {
        match letter {
            '"' => is_quoted = !is_quoted,
            '\\' | '_' | '*' if !is_quoted => drop(letters.next()),
            '%' if !is_quoted => return true,
            _ => {}
        }
    }
    false
}

/// The decimal point is moved in the text, because 0.07 × 100 is not exactly 7.
fn percentage(number: f64) -> String {
    let digits = number.abs().to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let (moved, fraction) = fraction.split_at(fraction.len().min(2));
    let whole = format!("{whole}{moved:0<2}");
    let whole = Some(whole.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0");
    let (sign, point) = (if number < 0.0 { "-" } else { "" }, ".".repeat(fraction.len().min(1)));
    format!("{sign}{whole}{point}{fraction}%")
}

fn date_and_time(moment: &ExcelDateTime) -> String {
    const SECONDS_A_DAY: f64 = 86_400.0;
    /// The serial number of the last day of the year 9999, in either date system.
    const LAST_DAY: f64 = 2_957_003.0;
    let days = moment.as_f64();
    if !(0.0..=LAST_DAY).contains(&days) {
        return days.to_string();
    }
    // A time is a fraction of a day, so 16:00 is stored a little off.
    let seconds = (days * SECONDS_A_DAY).round() as i64;
    let clock = |all: i64| format!("{:02}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60);
    if moment.is_duration() || days < 1.0 {
        return clock(seconds);
    }
    let (year, month, day, hour, ..) = moment.to_ymd_hms_milli();
    let Ok(date) = jiff::civil::Date::new(year as i16, month as i8, day as i8) else {
        return days.to_string();
    };
    match seconds % SECONDS_A_DAY as i64 {
        0 if hour > 0 => date.tomorrow().unwrap_or(date).to_string(),
        0 => date.to_string(),
        time => format!("{date} {}", clock(time)),
    }
}

#[cfg(test)]
mod tests {
    use calamine::ExcelDateTimeType;

    use super::*;

    #[test]
    fn percentage_keeps_the_digits() {
        let cases = [(0.07, "7%"), (0.0478, "4.78%"), (-0.5, "-50%"), (1.0, "100%"), (0.0, "0%")];
        for (number, text) in cases.into_iter().chain([(5e-5, "0.005%")]) {
            assert_eq!(percentage(number), text);
        }
        assert!(["0%", "0.00%;[Red]-0.00%", "\"up \"0%"].into_iter().all(shows_percentage));
        assert!(!["General", "0.0\"%\"", "0\\%", "0.00_%"].into_iter().any(shows_percentage));
    }

    #[test]
    fn dates_of_both_systems_are_written_to_the_second() {
        let cases = [
            (46_402.0, false, "2027-01-15"),
            (44_940.0, true, "2027-01-15"),
            (46_402.666_666_666_6, false, "2027-01-15 16:00:00"),
            (46_401.999_999_9, false, "2027-01-15"),
            (46_401.999_999_999_99, false, "2027-01-15"),
            (0.395_833_333_3, false, "09:30:00"),
            (-1.0, false, "-1"),
        ];
        for (days, is_1904, text) in cases {
            let moment = ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_1904);
            assert_eq!(date_and_time(&moment), text);
        }
    }
}
