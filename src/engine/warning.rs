//! Reasons to read an answer with care.

use std::borrow::Cow;

use super::ToleranceFlags;
use crate::choice::choice;

/// Something that the reader of an answer should know. The answer stands, within its error estimate.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The kind of warning, for a program to act on.
    pub code: WarningCode,
    /// The canonical names of the fields that it is about. It is empty if it is about none in particular.
    pub fields: Vec<&'static str>,
    /// The cause, for a person to read. Its wording may change.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl Into<String>) -> Self {
        Self { code, fields: Vec::new(), message: message.into() }
    }

    /// The same warning, about these `fields`.
    pub(crate) fn about(self, fields: impl IntoIterator<Item = &'static str>) -> Self {
        Self { fields: fields.into_iter().collect(), ..self }
    }

    /// The warning that these `fields` may be outside their tolerances.
    pub(super) fn not_met(
        fields: impl IntoIterator<Item = &'static str>,
        message: impl Into<String>,
    ) -> Self {
        Self::new(WarningCode::ToleranceNotMet, message).about(fields)
    }

    /// Refinement of a price `field` ended with `estimate` above `tolerance`, both as fractions of
    /// the strike.
    pub(super) fn price_not_met(field: &'static str, estimate: f64, tolerance: f64) -> Self {
        let message = format!(
            "the error in {field} is estimated at {estimate:.1e} of the strike, above the \
             {tolerance:.0e} that this accuracy aims for; see error_estimate"
        );
        Self::not_met([field], message)
    }

    /// The price meets its tolerance, but `greek`'s estimate is `excess` times its bound.
    pub(super) fn greek_not_met(greek: &'static str, excess: f64) -> Self {
        let message = format!(
            "the price is within its tolerance, but the error in {greek} is estimated at \
             {excess:.1} times what this accuracy aims for"
        );
        Self::not_met([greek], message)
    }

    /// A surface is outside `tolerance` in the flagged `prices`, somewhere. The message has no
    /// estimate, since it goes with answers at many points, each with its own.
    pub(super) fn surface_not_met(prices: ToleranceFlags, tolerance: f64) -> Self {
        let message = format!(
            "at some times and spots the error in {prices} may be above the {tolerance:.0e} of \
             the strike that this accuracy aims for; each price has its own error_estimate"
        );
        Self::not_met(prices.fields(), message)
    }

    /// The warning of an answer with these flags, if any is set.
    pub(crate) fn of_flags(flags: ToleranceFlags) -> Option<Self> {
        (flags != ToleranceFlags::NONE).then(|| {
            let message = format!("{flags} may be further off than this accuracy aims for");
            Self::not_met(flags.fields(), message)
        })
    }

    /// Adds the warning of these flags to `warnings`. If its code is there already, the two are merged.
    pub(crate) fn adding(warnings: &[Self], flags: ToleranceFlags) -> Cow<'_, [Self]> {
        let Some(own) = Self::of_flags(flags) else { return Cow::Borrowed(warnings) };
        let mut all = warnings.to_vec();
        match all.iter_mut().find(|warning| warning.code == own.code) {
            Some(same) => {
                same.message = format!("{}; {}", own.message, same.message);
                same.add_fields(&own);
            }
            None => all.insert(0, own),
        }
        Cow::Owned(all)
    }

    /// Keeps the first warning of each code, and gives it the fields of all that have that code.
    pub(crate) fn one_of_each_code<'a>(warnings: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let mut kept = Vec::<Self>::new();
        for warning in warnings {
            match kept.iter_mut().find(|first| first.code == warning.code) {
                Some(first) => first.add_fields(warning),
                None => kept.push(warning.clone()),
            }
        }
        kept
    }

    fn add_fields(&mut self, other: &Self) {
        for field in &other.fields {
            if !self.fields.contains(field) {
                self.fields.push(field);
            }
        }
    }
}

choice! {
    /// The kinds of [`Warning`].
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum WarningCode {
        /// The error estimate is above the tolerance of the accuracy that was asked for.
        ToleranceNotMet = "tolerance_not_met",
        /// CIR's `2κθ > γ²` fails, so the rate can reach 0. The price stands; the hedge is not proved.
        FellerViolated = "feller_violated",
        /// A lower volatility gives the same price as the one reported.
        MultipleVolatilities = "multiple_volatilities",
        /// An option has no bid or ask, so its price is the last trade.
        LastTradeUsed = "last_trade_used",
        /// The calls and puts of an expiry imply no borrow, so the given yield stands.
        BorrowNotImplied = "borrow_not_implied",
        /// The dividends repeat past ones. Nobody has declared them.
        ProjectedDividends = "projected_dividends",
        /// A dividend was taken for a special one, and does not repeat.
        SpecialDividend = "special_dividend",
        /// The interval of the estimated mean reversion includes 0.
        ReversionMayBeZero = "reversion_may_be_zero",
        /// The long-run rate comes from history, and not from today's curve.
        RealWorldLevel = "real_world_level",
        /// An estimate was outside its parameter's limits, and was moved to the nearer one.
        HeldToLimit = "held_to_limit",
        /// The model describes the data badly.
        PoorFit = "poor_fit",
        /// A parameter had no data to be estimated from.
        NotEstimated = "not_estimated",
        /// An input has no part in the model that was fitted.
        UnusedInput = "unused_input",
        /// A history lacks the dates of a long stretch.
        GapInHistory = "gap_in_history",
        /// A history ends early, or stands still.
        StaleHistory = "stale_history",
        /// A stock's closes jump as at a split. That return is left out.
        PossibleSplit = "possible_split",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_warnings_name_each_field_once() {
        let surface = [Warning::surface_not_met(ToleranceFlags::PRICE, 1e-5)];
        let merged = Warning::adding(&surface, ToleranceFlags::PRICE | ToleranceFlags::BOUNDARY);
        assert!(merged.len() == 1 && merged[0].fields == ["price", "boundary"], "{merged:?}");
        let kept = Warning::one_of_each_code([&Warning::greek_not_met("theta", 2.0), &merged[0]]);
        assert!(kept.len() == 1 && kept[0].fields == ["theta", "price", "boundary"], "{kept:?}");
    }
}
