//! The short rate's law, whichever model gives it.
//!
//! A new model is one file that implements [`ShortRate`], a variant here and in `Model`, and the
//! match arms that the compiler then asks for.

use std::ops::RangeInclusive;

use super::cir::Cir;
use super::hull_white::HullWhite;
use super::short_rate::ShortRate;
use super::tabulated::Tabulated;
use super::vasicek::Vasicek;
use super::{CurvePillar, limits};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum RateModel {
    Vasicek(Vasicek),
    Cir(Cir),
    HullWhite(HullWhite),
    Tabulated(Tabulated),
}

impl RateModel {
    /// The rate stays where a point puts it.
    pub(crate) const CONSTANT: Self =
        Self::Vasicek(Vasicek { mean_reversion: 0.0, long_run_rate: 0.0, rate_volatility: 0.0 });

    /// The same model fitted to another `curve`, if it takes one.
    pub(crate) fn on_curve(&self, curve: Vec<CurvePillar>) -> Self {
        match self {
            Self::HullWhite(model) => Self::HullWhite(HullWhite { curve, ..*model }),
            other => other.clone(),
        }
    }

    /// Whether the rate stays where a point puts it.
    pub(crate) fn is_constant(&self) -> bool {
        matches!(
            self,
            Self::Vasicek(Vasicek { mean_reversion: 0.0, rate_volatility: 0.0, .. })
                | Self::Cir(Cir { mean_reversion: 0.0, rate_volatility: 0.0, .. })
        )
    }

    /// The zero rates that it is fitted to, if it takes any.
    pub(crate) fn curve(&self) -> &[CurvePillar] {
        if let Self::HullWhite(model) = self { &model.curve } else { &[] }
    }

    /// The model in which every zero rate is higher by `shift`, once the short rate is. Under CIR that is only
    /// nearly so, and a table stays as it is.
    pub(crate) fn shifted(&self, shift: f64) -> Self {
        let mut shifted = self.clone();
        match &mut shifted {
            Self::Vasicek(model) => model.long_run_rate += shift,
            Self::Cir(model) => model.long_run_rate = (model.long_run_rate + shift).max(0.0),
            Self::HullWhite(model) => model.curve.iter_mut().for_each(|it| it.zero_rate += shift),
            Self::Tabulated(_) => {}
        }
        shifted
    }

    /// The instantaneous forward rate for `time`, where the short rate is now `rate`. Without a bond in closed
    /// form, it is that rate.
    pub(crate) fn forward_rate(&self, rate: f64, time: f64) -> f64 {
        /// Half a minute, over which rounding leaves ten digits.
        const STEP: f64 = 1e-6;
        let bond = |maturity| self.law().closed_form_bond(0.0, maturity, rate);
        let bonds = bond(time).zip(bond(time + STEP)).filter(|_| time > 0.0);
        bonds.map_or(rate, |(near, far)| (near.price / far.price).ln() / STEP)
    }

    /// The same model with a volatility of 0.
    pub(crate) fn without_noise(&self) -> Self {
        let mut quiet = self.clone();
        match &mut quiet {
            Self::Vasicek(Vasicek { rate_volatility, .. })
            | Self::Cir(Cir { rate_volatility, .. })
            | Self::HullWhite(HullWhite { rate_volatility, .. }) => *rate_volatility = 0.0,
            Self::Tabulated(table) => table.rows.iter_mut().for_each(|row| row.diffusion = 0.0),
        }
        quiet
    }

    pub(crate) fn law(&self) -> &dyn ShortRate {
        match self {
            Self::Vasicek(model) => model,
            Self::Cir(model) => model,
            Self::HullWhite(model) => model,
            Self::Tabulated(model) => model,
        }
    }

    pub(super) fn law_mut(&mut self) -> &mut dyn ShortRate {
        match self {
            Self::Vasicek(model) => model,
            Self::Cir(model) => model,
            Self::HullWhite(model) => model,
            Self::Tabulated(model) => model,
        }
    }

    /// The short rates at which a quote may be asked for.
    pub(crate) fn quotable_rates(&self) -> RangeInclusive<f64> {
        let (low, high) = self.law().states().into_inner();
        low.max(limits::RATE.low)..=high.min(limits::RATE.high)
    }
}
