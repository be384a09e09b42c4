//! A surface, read at one strike.

use std::borrow::Cow;

use super::Quote;
use super::quote::{finite, reported_boundary};
use crate::engine::{Excesses, Surface, Valuation, Warning};
use crate::error::Error;
use crate::model::{Bond, OptionType, Parameters, Point};

/// Pairs a surface, which is in units of the strike, with the parameters that give it a currency.
///
/// Callers check times, rates and spots against the parameters first, and pick a surface that
/// covers the rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) parameters: &'a Parameters,
    pub(crate) surface: &'a dyn Surface,
}

impl<'a> View<'a> {
    pub(crate) fn quote(&self, point: Point) -> Result<Quote, Error> {
        let contract = &self.parameters.contract;
        let (valuation, bond) = if point.time == contract.maturity {
            (Valuation::at_expiry(contract, point.spot), Bond { price: 1.0, rate_delta: 0.0 })
        } else {
            let unit_point = Point { spot: point.spot / contract.strike, ..point };
            (self.surface.valuation(unit_point), self.surface.bond(point.time, point.rate))
        };
        let critical_rate = self.critical_rate(point.time, point.spot)?;
        Quote::new(contract, &self.parameters.market, point, valuation, bond, critical_rate)
    }

    /// As [`Quote::boundary`].
    pub(crate) fn boundary(&self, time: f64, rate: f64) -> Result<Option<f64>, Error> {
        let is_expiry = time == self.parameters.contract.maturity;
        let boundary = if is_expiry { Some(1.0) } else { self.surface.boundary(time, rate) };
        reported_boundary(&self.parameters.contract, boundary)
    }

    /// By how much [`View::boundary`] may miss its tolerance.
    pub(crate) fn boundary_excess(&self, time: f64, rate: f64) -> Excesses {
        let is_expiry = time == self.parameters.contract.maturity;
        if is_expiry { Excesses::NONE } else { self.surface.boundary_excess(time, rate) }
    }

    /// What a reader should know of an answer at `rate` that has these `excesses`.
    pub(crate) fn warnings(&self, rate: f64, excesses: Excesses) -> Cow<'a, [Warning]> {
        excesses.added_to(self.surface.warnings_of_quotes(rate))
    }

    /// As [`Quote::critical_rate`].
    pub(crate) fn critical_rate(&self, time: f64, spot: f64) -> Result<Option<f64>, Error> {
        let contract = &self.parameters.contract;
        let rate = if contract.option_type == OptionType::Call || spot >= contract.strike {
            None
        } else if time == contract.maturity {
            // In the money at expiry, every rate triggers exercise.
            Some(*self.surface.rate_band().start())
        } else {
            self.surface.critical_rate(time, spot / contract.strike)
        };
        rate.map(finite).transpose()
    }

    /// The estimate of the price error anywhere on the surface.
    pub(crate) fn error_estimate(&self) -> f64 {
        self.parameters.contract.strike * self.surface.error_estimate()
    }
}
