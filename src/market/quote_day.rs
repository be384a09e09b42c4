//! The day that a chain's quotes show, which is a check on the day that was given for them.
//!
//! The variance at the money grows about in step with the life. Followed back from the first expiry, it
//! reaches 0 on the day of the quotes. Earnings and weekends bend that line, so only a gross miss counts.

use jiff::ToSpan;
use jiff::civil::Date;

use super::pairs::ExpiryPairs;
use super::series::{DAYS_A_YEAR, days_between};

/// The expiries whose variances are used.
const EXPIRIES: usize = 4;
/// An expiry that has passed leaves less than this many days' variance in its last quotes.
const LEAST_DAYS_ALIVE: f64 = 1.5;
/// The given day is too early if the first expiry has under this share of the variance that the
/// calmest later period would give it, and that comes to more than a long weekend and a calm week.
const LEAST_SHARE: f64 = 0.25;
const LEAST_DAYS_EARLY: f64 = 10.0;

/// About the day of the quotes, if they cannot be of the `given` one. `expiries` have the last day of
/// each, and include those that have passed.
pub(crate) fn other_day(given: Date, expiries: &[(Date, ExpiryPairs)]) -> Option<Date> {
    let quoted = expiries.iter().filter(|(_, pairs)| pairs.are_firm());
    let mut variances = Vec::from_iter(quoted.map(|(day, pairs)| (*day, pairs.total_variance())));
    variances.sort_by_key(|&(day, _)| day);
    variances.dedup_by_key(|&mut (day, _)| day);
    variances.truncate(EXPIRIES);
    let daily = variances.array_windows().map(|[a, b]| (b.1 - a.1) / days_between(a.0, b.0));
    let calmest = daily.reduce(f64::min).filter(|&it| it > 0.0)?;
    let (first, variance) = variances[0];
    let (shown, taken) = (variance / calmest, days_between(given, first));
    let is_late = taken < 0.0 && shown >= LEAST_DAYS_ALIVE;
    let is_early =
        variances.len() > 2 && shown < LEAST_SHARE * taken && taken - shown > LEAST_DAYS_EARLY;
    let days = shown.min(DAYS_A_YEAR).round() as i32;
    (is_late || is_early).then(|| first.saturating_sub(days.days()))
}
