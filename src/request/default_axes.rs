//! The times and rates of a grid where the request gives none. The model must accept them all.

use std::ops::RangeInclusive;

use crate::model::{OptionType, Parameters};

/// The default table is small enough to fit a terminal.
const TABLE_TIMES: usize = 5;
const TABLE_RATES: [f64; 5] = [0.01, 0.025, 0.05, 0.075, 0.1];

/// The times of a plot's curves, as shares of the maturity. At the maturity itself the boundary is only the strike.
const PLOT_TIMES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 0.95];
/// The number of times where time is the plot's axis, as it is for a single rate or spot.
const AXIS_TIMES: usize = 401;
/// This many of a call's dividend dates are drawn too, since it may be exercised on no other day.
const MOST_DIVIDEND_DATES: usize = 3;

/// `columns` are the rates or spots that the request gave.
pub(super) fn for_plot(parameters: &Parameters, columns: Option<&[f64]>) -> (Vec<f64>, Vec<f64>) {
    (plot_times(parameters, matches!(columns, Some([_]))), plot_rates(parameters))
}

fn plot_times(parameters: &Parameters, is_axis: bool) -> Vec<f64> {
    if parameters.contract.is_perpetual() {
        return vec![0.0];
    }
    let maturity = parameters.contract.maturity;
    let dates = parameters.market.dividends.iter().map(|dividend| dividend.time);
    let dates = dates.filter(|&time| time < maturity);
    let mut times = PLOT_TIMES.map(|share| share * maturity).to_vec();
    if is_axis {
        // The times crowd toward expiry, where the boundary moves as a square root.
        let roots = evenly(0.0..=1.0, AXIS_TIMES).into_iter().skip(1);
        times.extend(roots.map(|root| (1.0 - root * root) * maturity).chain(dates));
    } else if parameters.contract.option_type == OptionType::Call {
        times.extend(dates.take(MOST_DIVIDEND_DATES));
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

fn plot_rates(parameters: &Parameters) -> Vec<f64> {
    // The rates are 10 basis points apart, and 1 apart near zero, where the boundary is almost vertical.
    let basis_points =
        (-200..=1200).filter(|point| point % 10 == 0 || (-100..=200).contains(point));
    let quotable = parameters.domain().quotable_rates();
    let rates = basis_points.map(|point| f64::from(point) / 1e4);
    let rates: Vec<_> = rates.filter(|rate| quotable.contains(rate)).collect();
    // A table's rates may lie elsewhere.
    if rates.len() < 20 { evenly(quotable, 141) } else { rates }
}

pub(super) fn for_table(parameters: &Parameters) -> (Vec<f64>, Vec<f64>) {
    let quotable = parameters.domain().quotable_rates();
    let rates = match TABLE_RATES.iter().all(|rate| quotable.contains(rate)) {
        true => TABLE_RATES.to_vec(),
        false => evenly(quotable, TABLE_RATES.len()),
    };
    let last = if parameters.contract.is_perpetual() { 0.0 } else { parameters.contract.maturity };
    (evenly(0.0..=last, TABLE_TIMES), rates)
}

/// `count` values from one end of `range` to the other, or one if the ends meet.
fn evenly(range: RangeInclusive<f64>, count: usize) -> Vec<f64> {
    let (low, high) = range.into_inner();
    let value = |index| {
        let share = index as f64 / (count - 1) as f64;
        (low * (1.0 - share) + high * share).clamp(low, high) + 0.0
    };
    let mut values: Vec<_> = (0..count).map(value).collect();
    values.dedup();
    values
}
