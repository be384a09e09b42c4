//! Reasons to read an answer with care.

use crate::choice::choice;
use crate::model::ShortRate;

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

    /// The warning about those of these fields whose estimates are above their tolerances, if any is.
    /// Each comes with its estimate as a multiple of its tolerance.
    pub(crate) fn of_excesses(
        excesses: impl IntoIterator<Item = (&'static str, f64)>,
    ) -> Option<Self> {
        let missed = Vec::from_iter(excesses.into_iter().filter(|&(_, excess)| excess > 1.0));
        let size =
            |&(field, excess): &(_, f64)| format!("{field} by {}", multiple_in_words(excess));
        (!missed.is_empty()).then(|| {
            let sizes = Vec::from_iter(missed.iter().map(size)).join(", ");
            let message = format!("these may miss their tolerances: {sizes}");
            Self::not_met(missed.iter().map(|&(field, _)| field), message)
        })
    }

    /// Somewhere on a surface, the error in `prices` is estimated at this `excess` over the `tolerance`.
    pub(super) fn surface_not_met(prices: &[&'static str], tolerance: f64, excess: f64) -> Self {
        let (names, size) = (prices.join(" and "), multiple_in_words(excess));
        let message = format!(
            "at some times and spots the error in {names} may be above the {tolerance:.0e} of the \
             strike that this accuracy aims for, by up to {size}; each price has its own error_estimate"
        );
        Self::not_met(prices.iter().copied(), message)
    }

    /// The warning of a rate that can reach 0 and move on from it.
    pub(super) fn of_feller(law: &dyn ShortRate) -> Option<Self> {
        let message = "Feller's condition, 2 × mean_reversion × long_run_rate > rate_volatility², fails, \
                       so the rate can reach 0; the price stands, but the hedge is proved only under it";
        law.violates_feller().then(|| Self::new(WarningCode::FellerViolated, message))
    }

    /// `warnings` without those of missed tolerances, which come first.
    pub(super) fn without_misses(warnings: &[Self]) -> &[Self] {
        &warnings
            [warnings.partition_point(|warning| warning.code == WarningCode::ToleranceNotMet)..]
    }

    /// The same warning, where it holds only at some `place`, such as "at rates under 0.03".
    pub(crate) fn placed(self, place: &str) -> Self {
        Self { message: format!("{place}, {}", self.message), ..self }
    }

    /// Puts a `new` warning first among `warnings`, or into the one there that has its code.
    pub(crate) fn merge(warnings: &mut Vec<Self>, new: Option<Self>) {
        let Some(new) = new else { return };
        match warnings.iter_mut().find(|warning| warning.code == new.code) {
            Some(same) => {
                same.message = format!("{}; {}", new.message, same.message);
                same.add_fields(&new);
            }
            None => warnings.insert(0, new),
        }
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

fn multiple_in_words(multiple: f64) -> String {
    // Rounding up keeps a near miss from reading as 1.0.
    match (10.0 * multiple).ceil() / 10.0 {
        multiple @ ..1e4 => format!("{multiple:.1} times"),
        f64::INFINITY => "an unknown amount".into(),
        multiple => format!("{multiple:.0e} times"),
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
        /// The calls and puts of a chain's nearest expiries contradict the spot that was read.
        SpotDisagrees = "spot_disagrees",
        /// An option's payoff lies between its bid and its ask, so the mid says little of the volatility.
        ExerciseValueWithinSpread = "exercise_value_within_spread",
        /// A smile gives the volatility of a strike or an expiry beyond its quotes.
        Extrapolated = "extrapolated",
        /// A smile rests on few quotes, on one expiry, or on options of one type.
        FewQuotes = "few_quotes",
        /// Some quotes are stale or crossed, and had no say in a smile.
        StaleQuotes = "stale_quotes",
        /// A position's mark gives no volatility. It is to be exercised now, so only its scenarios and its critical
        /// spot rest on the one that was assumed.
        VolatilityAssumed = "volatility_assumed",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_warnings_name_each_field_once() {
        let mut merged = vec![Warning::surface_not_met(&["price"], 1e-5, 3.0)];
        Warning::merge(&mut merged, Warning::of_excesses([("price", 2.0), ("boundary", 2.0)]));
        assert!(merged.len() == 1 && merged[0].fields == ["price", "boundary"], "{merged:?}");
        let theta = Warning::of_excesses([("theta", 2.0)]).unwrap();
        let kept = Warning::one_of_each_code([&theta, &merged[0]]);
        assert!(kept.len() == 1 && kept[0].fields == ["theta", "price", "boundary"], "{kept:?}");
    }

    #[test]
    fn every_miss_is_named_with_its_size() {
        let warning =
            Warning::of_excesses([("price", 1.01), ("delta", 0.9), ("theta", 3e5)]).unwrap();
        assert_eq!(warning.fields, ["price", "theta"]);
        assert!(warning.message.ends_with("price by 1.1 times, theta by 3e5 times"), "{warning:?}");
        assert_eq!(Warning::of_excesses([("price", 1.0)]), None);
    }
}
