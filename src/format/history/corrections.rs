//! What only a whole history shows: days that a time zone has shifted, and amounts from before a split.

use jiff::civil::{Date, Weekday};

/// A date, a tenor if it is a yield's and otherwise 0, and a value. Rates are decimals.
pub(super) type DatedValue = (Date, f64, f64);

/// Moves each value to the next day, if all fall from Sunday to Thursday. Their stamps were in UTC,
/// where the midnight of a place further east is the evening before.
pub(super) fn shift_eves(values: &mut [DatedValue]) -> Option<String> {
    let has = |days: &[Weekday]| values.iter().any(|it| days.contains(&it.0.weekday()));
    if !has(&[Weekday::Sunday]) || has(&[Weekday::Friday, Weekday::Saturday]) {
        return None;
    }
    values.iter_mut().for_each(|it| it.0 = it.0.tomorrow().unwrap_or(it.0));
    Some("took each time in UTC for the next day's local midnight, since they fall from Sunday to Thursday".into())
}

/// Divides the dividends from before each of the `splits`, so that all are of today's shares.
pub(super) fn adjust_for_splits(
    dividends: &mut [DatedValue],
    splits: &mut [(Date, f64)],
) -> Option<String> {
    splits.sort_by_key(|split| split.0);
    let &(day, ratio) = splits.last()?;
    dividends.sort_by_key(|paid| paid.0);
    let (mut later, mut shares) = (splits.iter().rev().peekable(), 1.0);
    for paid in dividends.iter_mut().rev() {
        while let Some(split) = later.next_if(|split| split.0 > paid.0) {
            shares *= split.1;
        }
        paid.2 /= shares;
    }
    Some(format!(
        "divided the dividends from before each split, of which the last was {ratio} for 1 on {day}"
    ))
}
