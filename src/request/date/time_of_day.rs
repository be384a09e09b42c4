//! This file reads the time of day that may follow a date.

use jiff::civil::Time;
use jiff::tz::Offset;

use crate::market::TimeOfDay;

/// Each zone's name, and its hours ahead of UTC. `CST`, `IST` and `BST` are left out, since each
/// names several zones.
const ZONES: [(&str, i32); 14] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("est", -5),
    ("edt", -4),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
    ("cet", 1),
    ("cest", 2),
    ("hkt", 8),
    ("jst", 9),
];
/// The Line Islands are the furthest from UTC.
const MOST_OFFSET_HOURS: i32 = 14;

/// Splits `text`, which must be in lower case, into its day and the time after it. The result is
/// `None` if the time cannot be read.
pub(super) fn split(text: &str) -> Option<(&str, Option<TimeOfDay>)> {
    let Some(colon) = text.find(':') else { return Some((text, None)) };
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let time = read(&text[day.len()..])?;
    // ISO's `T` follows a digit, which tells it from the last letter of a month.
    let before_t = day.strip_suffix('t').filter(|day| day.ends_with(|c: char| c.is_ascii_digit()));
    let day = before_t.or(Some(day).filter(|day| day.ends_with([' ', '日', '일'])))?;
    Some((day, Some(time)))
}

/// Reads a time of day that stands alone, in lower case.
pub(super) fn read(text: &str) -> Option<TimeOfDay> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (clock, rest) = text.split_at(end.unwrap_or(text.len()));
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let (hour, minute, second) = match clock.split(':').collect::<Vec<_>>()[..] {
        [hour, minute] if fraction.bytes().all(|digit| digit == b'0') => (hour, minute, "00"),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    let half = ["am", "a.m.", "pm", "p.m."]
        .iter()
        .find_map(|half| Some((half.starts_with('p'), rest.trim_start().strip_prefix(half)?)));
    let (hour, zone) = match (digits(hour, 1..=2)?, half) {
        (hour, None) => (hour, rest),
        (hour @ 1..=12, Some((is_afternoon, zone))) => {
            (hour % 12 + if is_afternoon { 12 } else { 0 }, zone)
        }
        _ => return None,
    };
    let nanosecond = digits(format!("{fraction:0<9}").get(..9)?, 9..=9)?;
    let (minute, second) = (digits(minute, 1..=2)?, digits(second, 1..=2)?);
    let time = Time::new(hour as i8, minute as i8, second as i8, nanosecond).ok()?;
    let offset = if zone.trim().is_empty() { None } else { Some(offset(zone.trim())?) };
    Some(TimeOfDay { time, offset })
}

fn offset(zone: &str) -> Option<Offset> {
    // A name may follow, as in `-05:00[America/New_York]` and `GMT-0500 (Eastern Standard Time)`.
    let zone = zone.split(['[', '(']).next()?.trim_end();
    if let Some(&(_, hours)) = ZONES.iter().find(|(name, _)| *name == zone) {
        return Offset::from_seconds(hours * 3600).ok();
    }
    let zone = zone.strip_prefix("utc").or(zone.strip_prefix("gmt")).unwrap_or(zone);
    let (sign, size) = match zone.split_at_checked(1)? {
        ("-", size) => (-1, size),
        ("+", size) => (1, size),
        // A query string turns the plus of `+01:00` into a space.
        _ if zone.len() == 5 && zone.contains(':') => (1, zone),
        _ => return None,
    };
    let packed = || size.split_at_checked(2).filter(|_| size.len() == 4);
    let (hours, minutes) = size.split_once(':').or_else(packed).unwrap_or((size, "00"));
    let hours = digits(hours, 1..=2).filter(|&hours| hours <= MOST_OFFSET_HOURS)?;
    let minutes = digits(minutes, 2..=2).filter(|&minutes| minutes < 60)?;
    Offset::from_seconds(sign * (hours * 3600 + minutes * 60)).ok()
}

fn digits(text: &str, count: std::ops::RangeInclusive<usize>) -> Option<i32> {
    let is_plain = count.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| is_plain)
}
