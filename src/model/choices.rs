//! The parameters that take one of a few named values.

use crate::choice::choice;

choice! {
    /// The law of the short rate.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
    #[non_exhaustive]
    pub enum Model {
        /// `dr = κ(θ − r) dt + β dW`.
        #[default]
        Vasicek = "vasicek",
        /// Cox-Ingersoll-Ross: `dr = κ(θ − r) dt + γ √r dW`.
        Cir = "cir",
        /// Vasicek's dynamics, with a drift that fits a given curve exactly.
        HullWhite = "hull_white",
        /// Drift and diffusion read from a table.
        Tabulated = "tabulated",
    }
}

choice! {
    /// The right that the option gives.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
    pub enum OptionType {
        /// To sell at the strike.
        #[default]
        Put = "put",
        /// To buy at the strike.
        Call = "call",
    }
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

choice! {
    /// The price error to aim for, as a fraction of the strike.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
    #[non_exhaustive]
    pub enum Accuracy {
        /// 1e-5 from the integral engine, 1e-4 from the others.
        Fast = "fast",
        /// 1e-6 from the integral engine, 1e-5 from the others.
        #[default]
        Standard = "standard",
        /// 1e-7 from the integral engine, 1e-6 from the others.
        High = "high",
    }
}

choice! {
    /// The numerical method.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
    #[non_exhaustive]
    pub enum Engine {
        /// For a surface, the integral engine where it applies and converges, else the PDE engine. For
        /// a negative yield, a chain or a [`PointPricer`](crate::PointPricer), the point engine.
        #[default]
        Auto = "auto",
        /// The paper's integral equation: Vasicek puts without cash dividends, in milliseconds.
        Integral = "integral",
        /// Finite differences: every model and contract.
        Pde = "pde",
        /// Finite differences for one point, with no surface: Vasicek and Hull-White, in under a
        /// millisecond as a rule. See [`PointPricer`](crate::PointPricer).
        Point = "point",
    }
}

choice! {
    /// When the holder may exercise.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
    #[non_exhaustive]
    pub enum ExerciseStyle {
        /// At any time, or at any from the day that it vests.
        #[default]
        American = "american",
        /// At the expiry alone.
        European = "european",
        /// On given dates, and at the expiry.
        Bermudan = "bermudan",
    }
}

choice! {
    /// What the option is written on.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
    #[non_exhaustive]
    pub enum UnderlyingType {
        /// A stock or an index. A currency is a stock whose yield is the foreign rate.
        #[default]
        Stock = "stock",
        /// A futures price, which has no drift whatever the rate does.
        Future = "future",
    }
}
