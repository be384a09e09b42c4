//! The short rate's law, whichever model gives it.
//!
//! A new model is one file that implements [`ShortRate`], a variant here and in `Model`, and the
//! match arms that the compiler then asks for.

use std::ops::RangeInclusive;

use super::cir::Cir;
use super::hull_white::HullWhite;
use super::limits;
use super::short_rate::ShortRate;
use super::tabulated::Tabulated;
use super::vasicek::Vasicek;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum RateModel {
    Vasicek(Vasicek),
    Cir(Cir),
    HullWhite(HullWhite),
    Tabulated(Tabulated),
}

impl RateModel {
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
