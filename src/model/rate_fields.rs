//! The parameters from which the rate models are built.

use super::Model;

/// One point of the zero curve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CurvePillar {
    /// Years from time 0.
    pub time: f64,
    /// The continuously compounded yield of the zero-coupon bond that matures then.
    pub zero_rate: f64,
}

/// The short rate's coefficients at one rate. They are linear between rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CoefficientRow {
    /// The short rate.
    pub rate: f64,
    /// `α(r)`, the expected change of the rate a year.
    pub drift: f64,
    /// `β(r)`, the rate's volatility.
    pub diffusion: f64,
}

/// A rate model as the builder spells it. What the model does not use is `None`.
#[derive(Debug, Default)]
pub(crate) struct RateFields {
    pub(crate) model: Model,
    pub(crate) mean_reversion: Option<f64>,
    pub(crate) long_run_rate: Option<f64>,
    pub(crate) rate_volatility: Option<f64>,
    pub(crate) curve: Option<Vec<CurvePillar>>,
    pub(crate) coefficients: Option<Vec<CoefficientRow>>,
}
