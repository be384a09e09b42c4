//! The safety factors, which turn the differences between resolutions into an estimate of the error.

use crate::engine::ContinuationValue;

/// The end of the core domain. Past it, the factors along the rate would grow without bound.
const MOST_CORRELATION: f64 = 0.95;

/// The sizes of the differences between resolutions, or what goes with each of them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Differences<T> {
    /// Between the extrapolation of the two finer grids and that of the two coarser.
    pub(super) extrapolations: T,
    /// Between the finest grid and its extrapolation. The first difference can vanish by chance.
    pub(super) grids: T,
    /// Between the last two rate axes that were tried.
    pub(super) rates: T,
    /// The sum of those between earlier rate axes, which were measured on a coarse grid only.
    pub(super) corrections: T,
}

/// How many times each difference counts towards the error of each quantity.
#[derive(Debug, Clone, Copy)]
pub(super) struct SafetyFactors {
    pub(super) price: Differences<f64>,
    /// Delta, gamma and theta.
    pub(super) spot_greeks: Differences<f64>,
    pub(super) rate_delta: Differences<f64>,
    /// The same where [it is rough](super::option::PointOption::has_rough_rate_delta).
    pub(super) rough_rate_delta: Differences<f64>,
}

/// The safety factors that apply to one option.
#[derive(Debug, Clone, Copy)]
pub(super) struct OptionFactors<'a> {
    all: &'a SafetyFactors,
    rate_delta: &'a Differences<f64>,
    /// How many times further apart the rates are, against that part of their noise which the spot does
    /// not share. At a given spot, only that part smooths the value between them.
    rate_spacing: f64,
}

impl SafetyFactors {
    pub(super) fn of_option(&self, is_rough: bool, correlation: f64) -> OptionFactors<'_> {
        let own_variance = 1.0 - correlation.abs().min(MOST_CORRELATION).powi(2);
        OptionFactors {
            all: self,
            rate_delta: if is_rough { &self.rough_rate_delta } else { &self.rate_delta },
            rate_spacing: own_variance.sqrt().recip(),
        }
    }
}

impl OptionFactors<'_> {
    /// The error that all the `differences` stand for.
    pub(super) fn total(self, differences: &Differences<ContinuationValue>) -> ContinuationValue {
        self.weigh(differences.extrapolations, |factors| factors.extrapolations)
            + self.weigh(differences.grids, |factors| factors.grids)
            + self.of_rates(differences.rates)
            + self.of_corrections(differences.corrections)
    }

    /// The error that the `difference` of the last pair of rates stands for.
    pub(super) fn of_rates(self, difference: ContinuationValue) -> ContinuationValue {
        self.weigh(difference, |factors| factors.rates * self.rate_spacing)
    }

    /// The same for that of the earlier pairs.
    pub(super) fn of_corrections(self, difference: ContinuationValue) -> ContinuationValue {
        self.weigh(difference, |factors| factors.corrections * self.rate_spacing)
    }

    fn weigh(
        self,
        difference: ContinuationValue,
        factor: impl Fn(&Differences<f64>) -> f64,
    ) -> ContinuationValue {
        ContinuationValue {
            price: difference.price * factor(&self.all.price),
            rate_delta: difference.rate_delta * factor(self.rate_delta),
            ..difference * factor(&self.all.spot_greeks)
        }
    }
}
