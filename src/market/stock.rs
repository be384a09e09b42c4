//! This file estimates a stock's volatility, and its correlation with a rate, from its closes.

use jiff::civil::Date;

use super::calibration::{Basis, Measure, ParameterEstimate};
use super::series::{FEWEST_DATES, History};
use super::statistics::{self, centred, changes, mean_product, median};
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};

/// The median absolute value of a standard normal variable.
const MEDIAN_SIZE: f64 = 0.6745;

/// Log closes, and the dates on which the stock seems to have split.
#[derive(Debug)]
pub(super) struct Closes {
    logs: History,
    splits: Vec<Date>,
}

impl Closes {
    /// Takes the logs of `history`, whose closes must be above 0, and warns of apparent splits.
    pub(super) fn new(
        mut history: History,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, FieldError> {
        history.require_enough("a volatility or a correlation")?;
        history.check_movement(warnings);
        history.values.iter_mut().for_each(|close| *close = close.ln());
        let returns = changes(&history.values);
        let usual = median(returns.iter().map(|size| size.abs())).unwrap_or(0.0) / MEDIAN_SIZE;
        let splits = history.dates[1..].iter().zip(returns).filter(|day| is_split(day.1, usual));
        let splits: Vec<_> = splits.collect();
        if !splits.is_empty() {
            let describe = |(date, size): &(&Date, f64)| match *size < 0.0 {
                true => format!("falls to 1/{:.1} on {date}", (-size).exp()),
                false => format!("rises {:.1} times on {date}", size.exp()),
            };
            let shown: Vec<_> = splits.iter().take(5).map(describe).collect();
            let message = format!(
                "{}, as at a split in closes that are not adjusted; such returns are left out, {} in all",
                shown.join(", and "),
                splits.len()
            );
            warnings.push(history.input.warning(WarningCode::PossibleSplit, message));
        }
        let splits = splits.into_iter().map(|split| *split.0).collect();
        Ok(Self { logs: history, splits })
    }

    pub(super) fn volatility(&self) -> Result<ParameterEstimate, FieldError> {
        let returns = self.logs.dates.array_windows().zip(changes(&self.logs.values));
        let kept = returns.filter(|&(&[from, to], _)| !self.splits_between(from, to));
        let returns = centred(&kept.map(|(_, size)| size).collect::<Vec<_>>());
        let count = returns.len() as f64;
        let variance = mean_product(&returns, &returns) * count / (count - 1.0) / self.logs.step();
        if variance < 1e-20 {
            return Err(self.logs.input.fault("never moves at random, so it shows no volatility"));
        }
        let interval = statistics::volatility_interval(variance.sqrt(), &returns);
        Ok(self.logs.basis().estimate(interval, Measure::Both, "the deviation of log returns"))
    }

    /// The correlation of the log returns with the changes of `rates`, between the dates that both have.
    pub(super) fn correlation(
        &self,
        rates: &History,
        method: &'static str,
    ) -> Result<ParameterEstimate, FieldError> {
        let History { input, dates, values } = &self.logs;
        let shared = dates.iter().zip(values).filter_map(|(&date, &log)| {
            Some((date, (log, rates.values[rates.dates.binary_search(&date).ok()?])))
        });
        let (dates, values): (Vec<_>, Vec<_>) = shared.unzip();
        let steps = dates.array_windows().zip(values.array_windows());
        let steps = steps.filter(|&(&[from, to], _)| !self.splits_between(from, to));
        let (returns, moves): (Vec<_>, Vec<_>) =
            steps.map(|(_, [from, to])| (to.0 - from.0, to.1 - from.1)).unzip();
        if returns.len() + 1 < FEWEST_DATES {
            let span = |Basis { first_date, last_date, .. }| format!("{first_date} to {last_date}");
            let count =
                if dates.is_empty() { "no".into() } else { format!("only {}", dates.len()) };
            let message = format!(
                "has {count} dates in common with {}, but a correlation takes {FEWEST_DATES}; in the \
                 years that are used, it runs from {}, and the other from {}",
                rates.basis().input,
                span(self.logs.basis()),
                span(rates.basis()),
            );
            return Err(input.fault_as(FaultCode::Conflict, message));
        }
        let interval = statistics::correlation(&returns, &moves).ok_or_else(|| {
            input.fault(
                "has no correlation with the rate: one of them never moves on their common dates",
            )
        })?;
        Ok(History { input: *input, dates, values }.basis().estimate(
            interval,
            Measure::Both,
            method,
        ))
    }

    fn splits_between(&self, from: Date, to: Date) -> bool {
        let next = self.splits.partition_point(|&split| split <= from);
        self.splits.get(next).is_some_and(|&split| split <= to)
    }
}

/// Whether a log return is far beyond the `usual` deviation, and within an ordinary day's move of a
/// split: 3 for 2, 5 for 2, a whole number for 1, or their reverse.
fn is_split(log_return: f64, usual: f64) -> bool {
    let size = log_return.abs();
    let ratios = [1.5, 2.5, size.exp().round().max(2.0)];
    let slack = (4.0 * usual).clamp(0.02, 0.15);
    size > 6.0 * usual && ratios.iter().any(|ratio| (size - ratio.ln()).abs() < slack)
}
