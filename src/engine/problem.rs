//! What an engine is asked to solve.

use std::ops::RangeInclusive;

use crate::model::{Parameters, limits};

/// The rates that every surface covers, as far as its model allows them.
pub(super) const CORE_RATES: RangeInclusive<f64> = -0.05..=0.25;

/// Which short rates a surface must answer for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Coverage {
    Core,
    /// The core, and every rate below it.
    Below,
    /// The core, and every rate above it.
    Above,
}

/// Everything that determines a surface, and nothing else: equal problems share one.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Problem {
    /// The parameters, with a strike of 1.
    pub(crate) parameters: Parameters,
    pub(crate) coverage: Coverage,
}

impl Problem {
    pub(crate) fn new(parameters: &Parameters, coverage: Coverage) -> Self {
        Self { parameters: parameters.per_unit_strike(), coverage }
    }

    /// The rates that the surface must cover at every time.
    pub(crate) fn rate_band(&self) -> RangeInclusive<f64> {
        let (low, high) = match self.coverage {
            Coverage::Core => CORE_RATES.into_inner(),
            Coverage::Below => (limits::RATE.low, *CORE_RATES.end()),
            Coverage::Above => (*CORE_RATES.start(), limits::RATE.high),
        };
        let (least, most) = self.parameters.domain().quotable_rates().into_inner();
        low.clamp(least, most)..=high.clamp(least, most)
    }
}
