//! The parameters that take one of a few named values.

use crate::error::FaultCode;

/// An enum whose variants have names in the public vocabulary.
pub(crate) trait Choice: Copy + 'static {
    const ALL: &[Self];
    fn name(self) -> &'static str;
}

/// The names of a choice, in the order of [`Choice::ALL`].
pub(crate) fn names<C: Choice>() -> Vec<&'static str> {
    C::ALL.iter().map(|choice| choice.name()).collect()
}

/// The law of the short rate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Model {
    /// `dr = κ(θ − r) dt + β dW`.
    #[default]
    Vasicek,
    /// Cox-Ingersoll-Ross: `dr = κ(θ − r) dt + γ √r dW`.
    Cir,
    /// Vasicek's dynamics, with a drift that fits a given curve exactly.
    HullWhite,
    /// Drift and diffusion read from a table.
    Tabulated,
}

impl Choice for Model {
    const ALL: &[Self] = &[Self::Vasicek, Self::Cir, Self::HullWhite, Self::Tabulated];
    fn name(self) -> &'static str {
        match self {
            Self::Vasicek => "vasicek",
            Self::Cir => "cir",
            Self::HullWhite => "hull_white",
            Self::Tabulated => "tabulated",
        }
    }
}

/// The right that the option gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum OptionType {
    /// To sell at the strike.
    #[default]
    Put,
    /// To buy at the strike.
    Call,
}

impl OptionType {
    /// The payoff's slope in the spot, in the money.
    pub(crate) fn slope(self) -> f64 {
        match self {
            Self::Put => -1.0,
            Self::Call => 1.0,
        }
    }
}

impl Choice for OptionType {
    const ALL: &[Self] = &[Self::Put, Self::Call];
    fn name(self) -> &'static str {
        match self {
            Self::Put => "put",
            Self::Call => "call",
        }
    }
}

/// The price error to aim for, as a fraction of the strike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Accuracy {
    /// 1e-5 from the integral engine, 1e-4 from the others.
    Fast,
    /// 1e-6 from the integral engine, 1e-5 from the others.
    #[default]
    Standard,
    /// 1e-7 from the integral engine, 1e-6 from the others.
    High,
}

impl Choice for Accuracy {
    const ALL: &[Self] = &[Self::Fast, Self::Standard, Self::High];
    fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Standard => "standard",
            Self::High => "high",
        }
    }
}

/// The numerical method.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Engine {
    /// For a surface, the integral engine where it applies and converges, else the PDE engine. For
    /// a negative yield, a chain or a [`PointPricer`](crate::PointPricer), the point engine.
    #[default]
    Auto,
    /// The paper's integral equation: Vasicek puts without cash dividends, in milliseconds.
    Integral,
    /// Finite differences: every model and contract.
    Pde,
    /// Finite differences for one point, with no surface: Vasicek and Hull-White, in under a
    /// millisecond as a rule. See [`PointPricer`](crate::PointPricer).
    Point,
}

impl Choice for Engine {
    const ALL: &[Self] = &[Self::Auto, Self::Integral, Self::Pde, Self::Point];
    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Integral => "integral",
            Self::Pde => "pde",
            Self::Point => "point",
        }
    }
}

impl Choice for FaultCode {
    const ALL: &[Self] = &[
        Self::Required,
        Self::Unknown,
        Self::Repeated,
        Self::Conflict,
        Self::Unused,
        Self::OutOfRange,
        Self::Unsupported,
        Self::NoVolatility,
        Self::InFile,
        Self::Invalid,
    ];
    fn name(self) -> &'static str {
        match self {
            Self::Required => "required",
            Self::Unknown => "unknown",
            Self::Repeated => "repeated",
            Self::Conflict => "conflict",
            Self::Unused => "unused",
            Self::OutOfRange => "out_of_range",
            Self::Unsupported => "unsupported",
            Self::NoVolatility => "no_volatility",
            Self::InFile => "in_file",
            Self::Invalid => "invalid",
        }
    }
}
