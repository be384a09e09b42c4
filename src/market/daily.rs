//! The market of each day and stock in a back-test, from histories of yields and of dividends.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::calibration::Input;
use super::series::{LONGEST_CLOSURE_DAYS, days_between};
use super::yields::{self, ParYield, Yields};
use super::{dividends, root};
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};
use crate::model::CurvePillar;

/// What one stock has paid.
#[derive(Debug, Clone, Default)]
pub(crate) struct DividendRecord {
    /// Each ex-date, with its amount for one of the latest shares.
    pub(crate) payments: Vec<(Date, f64)>,
    /// The day of each split, with the shares that one became.
    pub(crate) splits: Vec<(Date, f64)>,
}

/// Histories that take the place of one curve, or of one list of dividends.
#[derive(Debug, Default)]
pub(crate) struct DailyMarket {
    yields: Vec<ParYield>,
    /// The records by stock. That of a file which names no stock is under the empty name.
    dividends: BTreeMap<String, DividendRecord>,
}

impl DailyMarket {
    pub(crate) fn add_yields(&mut self, yields: Vec<ParYield>) {
        self.yields.extend(yields);
        yields::sort(&mut self.yields);
    }

    pub(crate) fn add_dividends(&mut self, root: Option<&str>, more: DividendRecord) {
        let record =
            self.dividends.entry(root.map(root::stock_of).unwrap_or_default()).or_default();
        record.payments.extend(more.payments);
        record.payments.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        record.payments.dedup();
        record.splits.extend(more.splits);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.yields.is_empty() && self.dividends.is_empty()
    }

    /// The last day of the yields, if there are any.
    pub(crate) fn last_curve_day(&self) -> Option<Date> {
        self.yields.last().map(|quote| quote.0)
    }

    pub(crate) fn has_dividends(&self) -> bool {
        !self.dividends.is_empty()
    }

    /// Whether some dividends name no stock, and so can serve only one.
    pub(crate) fn has_unnamed_dividends(&self) -> bool {
        self.dividends.contains_key("")
    }

    /// The zero curve of `day`, or of the last day before it that the bond market was open.
    pub(crate) fn curve_on(&self, day: Date) -> Result<Vec<CurvePillar>, FieldError> {
        let earlier = &self.yields[..self.yields.partition_point(|quote| quote.0 <= day)];
        let quotes = earlier.chunk_by(|a, b| a.0 == b.0).next_back();
        match quotes.filter(|quotes| days_between(quotes[0].0, day) <= LONGEST_CLOSURE_DAYS) {
            Some(quotes) => Yields::by_day(quotes, &(quotes[0].0..=day))?.last_curve(),
            None => {
                let message = format!(
                    "has no curve on {day}, or in the {LONGEST_CLOSURE_DAYS} days before it"
                );
                Err(Input::Yields.fault_as(FaultCode::Conflict, message))
            }
        }
    }

    /// The dividends of `stock` after `day`, for one of that day's shares: those of its history, and then
    /// those that the history projects.
    pub(crate) fn dividends_after(
        &self,
        stock: &str,
        day: Date,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<(Date, f64)>, FieldError> {
        let lone = self.dividends.values().next().filter(|_| self.dividends.len() == 1);
        let record = match self.dividends.get(stock).or(self.dividends.get("")) {
            None if stock.is_empty() => lone.ok_or_else(|| {
                Input::Dividends
                    .fault_as(FaultCode::Conflict, "has several stocks, but this row names none")
            })?,
            None => {
                let message = format!("has no row for {stock}, which is valued with no dividends");
                warnings.push(Input::Dividends.warning(WarningCode::NotEstimated, message));
                return Ok(Vec::new());
            }
            Some(record) => record,
        };
        let Some(&(last, _)) = record.payments.last() else { return Ok(Vec::new()) };
        let mut caveats = Vec::new();
        let projected = dividends::project(&record.payments, last.max(day), &mut caveats)?;
        let stale = caveats.into_iter().filter(|it| it.code == WarningCode::StaleHistory);
        warnings.extend(
            stale.map(|it| if stock.is_empty() { it } else { it.placed(&format!("for {stock}")) }),
        );
        let shares: f64 = record.splits.iter().filter(|it| it.0 > day).map(|it| it.1).product();
        let to_come = record.payments.iter().copied().filter(|it| it.0 > day).chain(projected);
        Ok(to_come.map(|(ex_date, amount)| (ex_date, amount * shares)).collect())
    }
}
