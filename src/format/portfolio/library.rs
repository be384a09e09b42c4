//! Portfolios, as the library offers them.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroUsize;

use super::file::{PortfolioOrder, ReadPortfolio};
use super::{answer, json_rows};
use crate::engine::{Cancel, Context};
use crate::error::Error;
use crate::format::chain::BadChain;
use crate::format::json::Unreadable;
use crate::request::portfolio::RISK_FIELDS;
use crate::request::{Notice, RiskFormat};
use crate::valuation::ScopedThreads;
use crate::valuation::portfolio::Risk;

/// The markets of a portfolio, its scenarios, and how to read its file. The fields are those of `POST /risk`.
///
/// ```
/// let report = stopline::RiskRequest::default()
///     .parameters(r#"{"rate": 0.04, "rate_volatility": 0, "spot": 102.4}"#)
///     .field("valuation_date", "2027-01-15")
///     .value("symbol,quantity,mark\nXYZ,200,102.4\nXYZ270319P00100000,2,3.60\n")?;
///
/// let risk = report.risk();
/// assert!((risk.totals.amounts.value - (200.0 * 102.4 + 2.0 * 360.0)).abs() < 0.5);
/// assert!((-200.0..0.0).contains(&risk.underlyings[0].hedge_shares));
/// # Ok::<(), stopline::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct RiskRequest(PortfolioOrder);

impl RiskRequest {
    /// Gives a field as a query would, such as `spot_shifts` and `-8%,0,6%`. Valuing reports any fault.
    pub fn field(mut self, name: &str, value: impl Display) -> Self {
        if let Some(field) = self.0.fields.recognise(RISK_FIELDS, name) {
            self.0.fields.set_text(field, &value.to_string());
        }
        self
    }

    /// Adds one stock's market: a JSON object of fields, or a smile's or a calibration's whole answer.
    pub fn parameters(mut self, json: impl AsRef<[u8]>) -> Self {
        match json_rows::markets(json.as_ref()) {
            Ok(markets) => self.0.markets.extend(markets),
            Err(Unreadable(cause)) => self.0.fields.fail("parameters", cause),
        }
        self
    }

    /// Values the positions in a broker's export, on every core: the bytes of a CSV file, of a workbook, or of JSON.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] lists all that is missing or at fault, with `file` for the file itself. A position that
    /// cannot be valued is no error, and is counted in [`Totals::left_out`](crate::Totals::left_out).
    pub fn value(self, file: impl Into<Vec<u8>>) -> Result<RiskReport, Error> {
        let read = ReadPortfolio::of_bytes(file.into(), self.0, &Cancel::default())
            .map_err(BadChain::into_error)?;
        let ReadPortfolio { mut portfolio, notices, .. } = read;
        let count = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        ScopedThreads { count, context: Context::default(), watch: None }
            .run_stages(&mut portfolio, |_| ())?;
        Ok(RiskReport { risk: portfolio.into_risk(), notices })
    }
}

/// A portfolio that has been valued.
#[derive(Debug)]
pub struct RiskReport {
    risk: Risk,
    notices: Vec<Notice>,
}

impl RiskReport {
    /// Its alerts, totals, hedge, scenarios and positions.
    pub fn risk(&self) -> &Risk {
        &self.risk
    }

    /// How the file was read: what was passed over, and which spot and date were taken.
    pub fn notices(&self) -> impl Iterator<Item = &str> {
        self.notices.iter().map(Notice::as_str)
    }

    /// Writes the report that `stopline risk` does.
    pub fn write_text(&self, mut output: impl Write) -> io::Result<()> {
        answer::write(&self.risk, &self.notices, (RiskFormat::Text, false), &mut output)
    }
}
