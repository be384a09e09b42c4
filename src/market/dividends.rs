//! This file projects future dividends from past ones.
//!
//! The last year's ex-dates repeat every 52 weeks, which keeps their weekdays, at the latest regular
//! amount. A special dividend is one that comes between two regular dates and is unlike its
//! neighbours, or one on a regular date that is several times the usual amount.

use jiff::ToSpan;
use jiff::civil::Date;

use super::calibration::Input;
use super::series::days_between;
use super::statistics::median;
use crate::choice::Choice;
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};
use crate::model::limits::{MOST_DIVIDENDS, short};

const YEARS_AHEAD: i32 = 3;
/// The schedule repeats every 52 weeks.
const CYCLE_DAYS: i32 = 364;
/// An ex-date may move by up to half a quarter from one year to the next.
const MOST_SHIFT_DAYS: f64 = 45.0;
/// The schedule is inferred from the payments of this many days up to the last.
const PATTERN_DAYS: f64 = 3.0 * 365.0 + MOST_SHIFT_DAYS;
/// One stock pays at most daily over [`PATTERN_DAYS`].
const MOST_PAYMENTS: usize = 1200;
/// Amounts within this ratio are alike.
const ALIKE: f64 = 1.2;
/// A latest amount past this many times the usual one is special, and not a rise.
const LARGEST_RISE: f64 = 3.0;

/// An ex-date and its amount.
type Payment = (Date, f64);

/// The dividends of the three years after `today`, from a `history` in any order.
pub(super) fn project(
    history: &[Payment],
    today: Date,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Payment>, FieldError> {
    let mut warn = |code, message: String| {
        let fields = [Input::Dividends.name(), "dividends"];
        warnings.push(Input::Dividends.warning(code, message).about(fields));
    };
    let mut paid = recent(history, today)?;
    let period =
        median(paid.array_windows().map(|[a, b]| days_between(a.0, b.0)).filter(|&gap| gap > 0.0));
    let period = period.unwrap_or(CYCLE_DAYS.into());
    let repeated = take_repeats(&mut paid, period);
    let mut specials = take_extras(&mut paid, period);
    let Some(&(last, latest)) = paid.last() else {
        warn(WarningCode::ProjectedDividends, "has no amount above 0, so none is projected".into());
        return Ok(Vec::new());
    };
    let (age, shift) = (days_between(last, today), MOST_SHIFT_DAYS.min(0.5 * period));
    if age > f64::from(CYCLE_DAYS) + MOST_SHIFT_DAYS {
        let message = format!("is stale: its last dividend was on {last}, so none is projected");
        warn(WarningCode::StaleHistory, message);
        return Ok(Vec::new());
    }

    // Counted back from the last payment, a year has each date once, whether it came early or late.
    let in_cycle = |date| days_between(date, last) < f64::from(CYCLE_DAYS) - shift;
    let mut cycle: Vec<_> = paid.iter().map(|paid| paid.0).filter(|&date| in_cycle(date)).collect();
    cycle.dedup();
    let amount = regular_amount(&paid);
    if amount != latest {
        specials.push((last, latest));
    }
    specials.retain(|special| in_cycle(special.0));
    let repeats = (1..=YEARS_AHEAD + 2).flat_map(|year| {
        cycle.iter().filter_map(move |date| date.checked_add((year * CYCLE_DAYS).days()).ok())
    });
    let horizon = today.saturating_add(YEARS_AHEAD.years());
    let (overdue, mut dates): (Vec<_>, Vec<_>) =
        repeats.filter(|&date| date <= horizon).partition(|&date| date <= today);

    let mut message = format!(
        "gives dividends that are projected, not declared: {} a year of {amount}, on the last \
         year's ex-dates every 52 weeks",
        cycle.len()
    );
    let amounts = || paid.iter().filter(|paid| in_cycle(paid.0)).map(|paid| paid.1);
    let (least, most) = (amounts().fold(amount, f64::min), amounts().fold(amount, f64::max));
    if amount == latest && most > ALIKE * least {
        message += &format!("; that year's amounts ran from {least} to {most}");
    }
    if dates.len() > MOST_DIVIDENDS {
        dates.truncate(MOST_DIVIDENDS);
        message += &format!("; only the first {MOST_DIVIDENDS} are kept, which is the limit");
    }
    if let Some((date, _)) = repeated.last() {
        message += &format!("; the one on {date} is left out, as it repeats one just before it");
    }
    let later = history.iter().filter(|it| it.0 > today && it.1 > 0.0).min_by_key(|it| it.0);
    if let Some((date, amount)) = later {
        message += &format!(
            "; {amount} on {date} is left out, as it is after the valuation date: if it was declared by then, put it in dividends"
        );
    }
    warn(WarningCode::ProjectedDividends, message);
    if !specials.is_empty() {
        specials.sort_by_key(|special| special.0);
        let shown =
            specials.iter().rev().take(5).map(|(date, amount)| format!("{amount} on {date}"));
        let shown = shown.collect::<Vec<_>>().join(", ");
        warn(
            WarningCode::SpecialDividend,
            format!("has amounts that are left out as special: {shown}"),
        );
    }
    if let Some(due) = overdue.first() {
        let message = format!(
            "may be stale: it ends on {last}, and lacks the dividend that was due about {due}; if \
             that is still to come, add it to dividends"
        );
        warn(WarningCode::StaleHistory, message);
    }
    Ok(dates.into_iter().map(|date| (date, amount)).collect())
}

/// The last few years' payments up to `today`, oldest first. An amount of 0 is no payment.
fn recent(history: &[Payment], today: Date) -> Result<Vec<Payment>, FieldError> {
    if let Some(first) = history.iter().map(|paid| paid.0).min().filter(|&first| first > today) {
        let message = format!("starts on {first}, after the valuation date, {today}");
        return Err(Input::Dividends.fault_as(FaultCode::Conflict, message));
    }
    let mut paid: Vec<_> =
        history.iter().copied().filter(|paid| paid.0 <= today && paid.1 > 0.0).collect();
    paid.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    paid.dedup();
    let last = paid.last().map_or(today, |last| last.0);
    paid.retain(|paid| days_between(paid.0, last) <= PATTERN_DAYS);
    if paid.len() > MOST_PAYMENTS {
        let message =
            format!("has {} amounts in three years; it must hold one stock's", paid.len());
        return Err(Input::Dividends.fault_as(FaultCode::OutOfRange, message));
    }
    Ok(paid)
}

/// Refuses `projected` dividends whose first year's are worth more than the stock at its `last` close.
pub(super) fn check_unit(projected: &[Payment], last: (Date, f64)) -> Result<(), FieldError> {
    let is_in_first_year =
        |paid: &&Payment| days_between(projected[0].0, paid.0) < CYCLE_DAYS.into();
    let (yearly, (day, close)) =
        (projected.iter().filter(is_in_first_year).map(|paid| paid.1).sum::<f64>(), last);
    if yearly < close || projected.is_empty() {
        return Ok(());
    }
    let message = format!(
        "has dividends of {} a year, but the stock's close on {day} is {close}; give both in one unit",
        short(yearly)
    );
    Err(Input::Dividends.fault_as(FaultCode::Conflict, message))
}

/// Removes and returns the payments that a vendor has listed twice: the same amount, a moment later.
fn take_repeats(paid: &mut Vec<Payment>, period: f64) -> Vec<Payment> {
    /// A repeat comes within this share of the usual time between payments.
    const SOON: f64 = 0.1;
    let mut repeats = Vec::new();
    paid.dedup_by(|later, earlier| {
        let is_repeat = later.1 == earlier.1 && days_between(earlier.0, later.0) < SOON * period;
        repeats.extend(is_repeat.then_some(*later));
        is_repeat
    });
    repeats
}

fn ratio(a: f64, b: f64) -> f64 {
    (a / b).max(b / a)
}

/// Removes and returns the payments that are off the schedule and unlike their neighbours. The
/// greatest outlier goes first, since it makes those neighbours look off the schedule too.
fn take_extras(paid: &mut Vec<Payment>, period: f64) -> Vec<Payment> {
    let mut extras = Vec::new();
    loop {
        let is_extra = |&at: &usize| {
            let (own, before, after) = (paid[at], paid[..at].last(), paid.get(at + 1));
            let is_crowded = match (before, after) {
                (Some(before), Some(after)) => days_between(before.0, after.0) < 1.5 * period,
                (Some(other), None) | (None, Some(other)) => {
                    days_between(other.0, own.0).abs() < 0.75 * period
                }
                (None, None) => false,
            };
            is_crowded && before.into_iter().chain(after).all(|other| ratio(own.1, other.1) > ALIKE)
        };
        let oddness = |&at: &usize| {
            let near = &paid[at.saturating_sub(4)..paid.len().min(at + 3)];
            ratio(paid[at].1, median(near.iter().map(|paid| paid.1)).unwrap_or(paid[at].1))
        };
        let oddest =
            (0..paid.len()).filter(is_extra).max_by(|a, b| oddness(a).total_cmp(&oddness(b)));
        match oddest {
            Some(at) => extras.push(paid.remove(at)),
            None => return extras,
        }
    }
}

/// The amount to project. It is the latest, unless that dwarfs the two before it and so is special.
fn regular_amount(paid: &[Payment]) -> f64 {
    match *paid {
        [.., (_, earlier), (_, before), (_, latest)]
            if latest > LARGEST_RISE * before.max(earlier) =>
        {
            before
        }
        [.., (_, latest)] => latest,
        [] => 0.0,
    }
}
