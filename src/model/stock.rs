//! The stock's dynamics, as the engines and the closed forms take them.

/// The stock's diffusion between cash dividends: `dX = (r − q) X dt + σ X dB`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stock {
    pub(crate) volatility: f64,
    /// The correlation between `B` and the rate's Brownian motion.
    pub(crate) correlation: f64,
    pub(crate) dividend_yield: f64,
}
